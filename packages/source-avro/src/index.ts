import type { FileReadOptions, FileWriteOptions, Plugin } from "@millrace/core";
import { avroFormat } from "./format.js";

export interface AvroReadOptions extends FileReadOptions {
  /** A reader's schema, as JSON. Each file is resolved against it, with its aliases, defaults and promotions. */
  avroSchema?: string;
  /** Matches the columns of a declared schema to the file's fields by their place. */
  positionalFieldMatching?: boolean;
  /** For files that do not say which calendar their dates before 1582 are in. Default: "corrected". */
  datetimeRebaseMode?: "corrected" | "legacy";
  /** Names the members of a union by their types, as `member_int`, and not `member0`. */
  enableStableIdentifiersForUnionType?: boolean;
  /** Default: `member_`. */
  stableIdentifierPrefixForUnionType?: string;
  /** How often a record may occur within itself. Deeper fields are left out. Default: such a record is refused. */
  recursiveFieldMaxDepth?: number;
}

export interface AvroWriteOptions extends FileWriteOptions {
  /** The schema to write, as JSON. Default: made from the columns. */
  avroSchema?: string;
  /** Default: `topLevelRecord`. */
  recordName?: string;
  recordNamespace?: string;
  /** Default: snappy. */
  compression?: "none" | "uncompressed" | "snappy" | "deflate" | "zstandard" | "zstd";
  /** Matches the columns to the fields of `avroSchema` by their place. */
  positionalFieldMatching?: boolean;
}

declare module "@millrace/core" {
  interface ReadOptionsByFormat {
    avro: AvroReadOptions;
  }
  interface WriteOptionsByFormat {
    avro: AvroWriteOptions;
  }
}

/**
 * Reads and writes Avro container files.
 *
 * ```ts
 * const events = await createSession({ plugins: [avro()] }).read.avro("events");
 * ```
 */
export function avro(): Plugin {
  return { name: "avro", module: { url: import.meta.url, exportName: "avro" }, formats: [avroFormat] };
}
