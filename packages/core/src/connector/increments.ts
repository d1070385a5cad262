import type { Context } from "./context.js";
import type { Table } from "./source.js";

/**
 * How `readStream` reads a table bit by bit. An increment names some rows that have arrived. It is plain JSON, which a
 * checkpoint stores, so a later release of the source must still understand it. All calls are on the main thread.
 */
export interface Increments<Partition = unknown, Increment = unknown> {
  /** What has arrived beyond `done`, oldest first, in increments of at most `maxFiles` files. */
  find(done: Increment | undefined, maxFiles: number, context: Context): Promise<Increment[]>;
  /** A table with only an increment's rows, and at least this table's columns. It is asked again after a crash. */
  load(increment: Increment, context: Context): Promise<Table<Partition>>;
  /** One increment that stands for all of these, as `done` or in a later call of `merge`. It is never loaded. */
  merge(increments: readonly Increment[]): Increment;
}
