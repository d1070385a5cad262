import type { FileReadOptions, FileWriteOptions, Plugin } from "@millrace/core";
import { parquetFormat } from "./format.js";

export { parquetFormat };

type Engine = "millrace" | "parquet-wasm";
type RebaseMode = "CORRECTED" | "LEGACY" | "EXCEPTION";

export interface ParquetReadOptions extends FileReadOptions {
  /** What decodes the pages. `parquet-wasm` needs the package of that name. Default: millrace. */
  engine?: Engine;
  /** The calendar of old dates and timestamps in a file that does not name one. Default: CORRECTED (Gregorian). */
  datetimeRebaseMode?: RebaseMode;
  /** The same, for INT96 timestamps. */
  int96RebaseMode?: RebaseMode;
  /** Infers string for binary columns that have no annotation, as old Impala and Hive files need. */
  binaryAsString?: boolean;
  /** Infers long for nanosecond timestamps, which keeps their last three digits. */
  nanosAsLong?: boolean;
  /** Finds a field that has `parquet.field.id` in its metadata by that id, not by its name. */
  matchByFieldId?: boolean;
  /** `false` passes over a named RangeIndex that pandas has left in the footer. Default: true. */
  pandasIndex?: boolean;
  /** Whether a page with a wrong checksum is an error. Unset: an error in Millrace's files, a warning in others. */
  verifyChecksums?: boolean;
  /** `false` reads every page of a row group, whatever the page index says. Default: true. */
  usePageIndex?: boolean;
  /** `false` passes over bloom filters. Default: true. */
  useBloomFilters?: boolean;
}

export interface ParquetWriteOptions extends FileWriteOptions {
  /** What encodes the pages. `parquet-wasm` needs the package of that name. Default: millrace. */
  engine?: Engine;
  /** Default: snappy. */
  compression?: "none" | "uncompressed" | "snappy" | "gzip" | "brotli" | "zstd" | "lz4" | "lz4_raw";
  /** The most rows in a row group. */
  rowGroupRows?: number;
  /** A row group ends once it holds about this many bytes. */
  rowGroupBytes?: number;
  /** A page ends once it holds about this many bytes. */
  pageBytes?: number;
  /** `false` writes no dictionaries. Default: one for each column whose values repeat. */
  dictionary?: boolean;
  /** Writes a bloom filter for each column, or with `#column` after the name for that one. Default: false. */
  [option: `parquet.bloom.filter.enabled${string}`]: boolean;
  /** Sizes a filter for this many distinct values in a row group. Default: as many as there are. */
  [option: `parquet.bloom.filter.expected.ndv${string}`]: number;
  /** The share of absent values that a filter may fail to rule out. Default: 0.01. */
  [option: `parquet.bloom.filter.fpp${string}`]: number;
  /** The largest size of one filter. Default: 1 MB. */
  "parquet.bloom.filter.max.bytes"?: number;
}

declare module "@millrace/core" {
  interface ReadOptionsByFormat {
    parquet: ParquetReadOptions;
  }
  interface WriteOptionsByFormat {
    parquet: ParquetWriteOptions;
  }
}

/** Reads and writes Apache Parquet files. */
export function parquet(): Plugin {
  return { name: "parquet", module: { url: import.meta.url, exportName: "parquet" }, formats: [parquetFormat] };
}
