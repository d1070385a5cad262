import type { Batch } from "../columns/vector.js";
import type { Settings, Warning } from "../types/settings.js";
import type { FileSystem } from "./file-system.js";
import type { Quarantine } from "./quarantine.js";

/** What a scan counts for `profile()`. A stripe or a like unit counts as a row group. */
export interface ScanMetrics {
  rows: number;
  filesRead: number;
  filesSkipped: number;
  rowGroupsRead: number;
  rowGroupsSkipped: number;
  bytesRead: number;
  bytesSkipped: number;
  /** Malformed records that were left out. The job gives one warning with the total. */
  recordsDropped: number;
  /** Malformed records that were kept with nulls, and without their text. Likewise. */
  recordsNulled: number;
}

/** What the engine lends a connector for one call, on whichever thread it runs. */
export interface Context {
  readonly settings: Settings;
  readonly fileSystem: FileSystem;
  /** How many threads the session may use. */
  readonly threads: number;
  /** The bytes that all the session's threads together should keep within. The engine may hold most of them. */
  readonly memoryLimit: number;
  /** Fires when the work is no longer wanted. Whatever waits for long must listen to it. */
  readonly signal: AbortSignal;
  /** Reports to the user. Repeats within one job are dropped. */
  warn(warning: Warning): void;
  /**
   * In a task: copies a batch to the job's spill file in `tempDir`, and gives a function that reads it back on this
   * thread. The engine frees the file when the job ends.
   */
  spill?(batch: Batch): () => Batch;
}

export interface ScanContext extends Context {
  /** Add to these. The engine counts `rows` itself. */
  readonly metrics: ScanMetrics;
  /** In `decode` of a format that `reportsBadRecords`: it is to get each record that counts as dropped. */
  readonly quarantine?: Quarantine | undefined;
}

export function emptyMetrics(): ScanMetrics {
  return {
    rows: 0,
    filesRead: 0,
    filesSkipped: 0,
    rowGroupsRead: 0,
    rowGroupsSkipped: 0,
    bytesRead: 0,
    bytesSkipped: 0,
    recordsDropped: 0,
    recordsNulled: 0,
  };
}
