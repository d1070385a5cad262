import type { Plugin } from "@millrace/core";
import { deltaSource } from "./source.js";

export { type DeltaOptimizeBuilder, DeltaTable } from "./delta-table.js";
export type { DeltaMergeBuilder } from "./merge-builder.js";
export type { VacuumOptions, VacuumResult } from "./vacuum.js";

export interface DeltaReadOptions {
  /** Reads the table as this commit left it. */
  versionAsOf?: number | bigint;
  /** Reads the table as it was at this time. Text without a zone is in the session's. */
  timestampAsOf?: string | Date;
  /** Gives the rows that were inserted, updated and deleted, from a version or a time on. */
  readChangeFeed?: boolean;
  /** The first version of a change feed or of a stream. A stream also takes `latest`, for only what is yet to come. */
  startingVersion?: number | bigint | "latest";
  startingTimestamp?: string | Date;
  /** The last version of a change feed. Default: the latest. */
  endingVersion?: number | bigint;
  endingTimestamp?: string | Date;
  /** A stream passes over the commits that update or delete rows. */
  skipChangeCommits?: boolean;
  /** A stream passes over the commits that only remove whole files. */
  ignoreDeletes?: boolean;
  /** A stream gives all the rows of the files that a change writes, the unchanged ones too. */
  ignoreChanges?: boolean;
  /** Passes over data files that are gone, with a warning. */
  ignoreMissingFiles?: boolean;
  ignoreCorruptFiles?: boolean;
}

export interface DeltaWriteOptions {
  /** With mode `overwrite`: a SQL condition. Only the rows that meet it are replaced, and every new row must. */
  replaceWhere?: string;
  /** `dynamic` overwrites only the partitions that get rows. Default: `static`, the whole table. */
  partitionOverwriteMode?: "static" | "dynamic" | "STATIC" | "DYNAMIC";
  /** With mode `append`: a row whose keys are in the table updates it. A list, or names with commas. */
  upsertKeys?: string | readonly string[];
  /** Adds the columns that the table lacks. */
  mergeSchema?: boolean;
  /** With mode `overwrite`: replaces the schema and the partitioning too. */
  overwriteSchema?: boolean;
  /** With `txnVersion`: the write does nothing if this application has committed that version, or a later one. */
  txnAppId?: string;
  txnVersion?: number | bigint;
  /** A note that `history()` shows. */
  userMetadata?: string;
  /** `false` says that an overwrite only rearranges the rows, as in a compaction. */
  dataChange?: boolean;
  /** Default: the table's, or snappy. */
  compression?: "none" | "uncompressed" | "snappy" | "gzip" | "brotli" | "zstd" | "lz4" | "lz4_raw";
  maxRecordsPerFile?: number;
  targetFileSize?: number | string;
  /** A property of a new table. */
  [property: `delta.${string}`]: string | number | boolean;
}

declare module "@millrace/core" {
  interface ReadOptionsByFormat {
    delta: DeltaReadOptions;
  }
  interface WriteOptionsByFormat {
    delta: DeltaWriteOptions;
  }
}

/** Reads and writes Delta Lake tables. It needs no other plugin. */
export function delta(): Plugin {
  return { name: "delta", module: { url: import.meta.url, exportName: "delta" }, sources: [deltaSource] };
}
