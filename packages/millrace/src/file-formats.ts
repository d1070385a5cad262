// The file formats that `millrace` offers. The session, SQL and the command line all learn of a format from its line here.
import type { Plugin } from "@millrace/core";
import type { Options } from "@millrace/core/connector";

export interface OfferedFormat {
  /** Imports the package, on the format's first use. */
  load(): Promise<Plugin>;
  /** The extensions that name the format, each with the options that it implies for a write. */
  readonly extensions?: Readonly<Record<string, Options>>;
  /** Matches the start of a file, read as Latin-1, for a file whose name says nothing. */
  readonly magic?: RegExp;
  /** Whether it may be written to a terminal. */
  readonly isText?: boolean;
}

const loadText = async (): Promise<Plugin> => (await import("@millrace/source-text")).text();

/** By name, in lower case. */
export const FILE_FORMATS: ReadonlyMap<string, OfferedFormat> = new Map(
  Object.entries<OfferedFormat>({
    csv: {
      load: async () => (await import("@millrace/source-csv")).csv(),
      extensions: { csv: {}, tsv: { sep: "\t" } },
      isText: true,
    },
    json: {
      load: async () => (await import("@millrace/source-json")).json(),
      extensions: { json: {}, jsonl: {}, ndjson: {} },
      magic: /^(\xef\xbb\xbf)?\s*(\{|\[\s*[{\]])/,
      isText: true,
    },
    parquet: {
      load: async () => (await import("@millrace/source-parquet")).parquet(),
      extensions: { parquet: {}, pq: {} },
      magic: /^PAR1/,
    },
    // A CSV header may start with the same letters as a binary file, but holds no control bytes.
    orc: {
      load: async () => (await import("@millrace/source-orc")).orc(),
      extensions: { orc: {} },
      magic: /^ORC.*[\0-\b]/s,
    },
    avro: {
      load: async () => (await import("@millrace/source-avro")).avro(),
      extensions: { avro: {} },
      magic: /^Obj[\0-\b]/,
    },
    arrow: {
      load: async () => (await import("@millrace/source-arrow")).arrow(),
      extensions: { arrow: {}, feather: {}, ipc: {}, arrows: { stream: true } },
      magic: /^(ARROW1\0|\xff{4})/,
    },
    excel: {
      load: async () => (await import("@millrace/source-excel")).excel(),
      extensions: { xlsx: {} },
      magic: /^(PK[\0-\b]{2}|\xd0\xcf.\xe0)/s,
    },
    text: { load: loadText, isText: true },
    binaryfile: { load: loadText },
  }),
);
