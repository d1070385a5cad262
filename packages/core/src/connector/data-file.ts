import type { Value } from "../columns/values.js";

/** One of the files that make up a table. */
export interface DataFile {
  readonly path: string;
  readonly size: number;
  /** As it was listed. */
  readonly version?: string | undefined;
  /** Milliseconds since 1970. */
  readonly modified?: number | undefined;
  /** Its place among the table's files. A scan sets it where it is needed. */
  readonly number?: number | undefined;
  /** One for each partition column. */
  readonly partitionValues: readonly Value[];
  /** Plain data from a table format, which its reader gets back as `fileDetails`. */
  readonly details?: unknown;
}
