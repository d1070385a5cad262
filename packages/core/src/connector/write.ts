import type { Batch } from "../columns/vector.js";
import type { StructType } from "../types/data-type.js";
import type { TableDefinition } from "./catalog.js";
import type { Context } from "./context.js";
import type { OptionSpec, Options } from "./options.js";
import type { Rewrite } from "./rewrite.js";

export type SaveMode = "error" | "append" | "overwrite" | "ignore";

export interface Buckets {
  readonly count: number;
  readonly columns: readonly string[];
}

export interface WriteRequest {
  /** The schema of the batches, partition columns included. */
  readonly schema: StructType;
  readonly path: string | undefined;
  readonly options: Options;
  readonly mode: SaveMode;
  /** Spelt as in `schema`. */
  readonly partitionBy: readonly string[];
  /** The order of the rows within each file. A sink that cannot honour it, or `buckets`, must refuse. */
  readonly sortBy?: readonly string[] | undefined;
  readonly buckets?: Buckets | undefined;
  /**
   * Limits an overwrite to the partitions that have these values, which every row has too. Values are text, as
   * CAST reads it. A sink that cannot honour it must refuse.
   */
  readonly replacePartition?: Readonly<Record<string, string | null>> | undefined;
  /** The catalog's table that is being written, as it will be once the write has committed. */
  readonly table?: TableDefinition | undefined;
  /**
   * Every data set that the job reads, with its table's `version`. A sink uses them so as not to block its own input,
   * nor to replace rows that were added after the input was loaded. If unset, the job may read any.
   */
  readonly inputs?:
    | readonly { readonly format: string; readonly paths: readonly string[]; readonly version?: unknown }[]
    | undefined;
  /** Set only for a table that is `rewritable`. The mode is then `append`. */
  readonly rewrite?: Rewrite | undefined;
}

export interface WriteResult {
  readonly rows: number;
  readonly files: number;
  readonly bytes: number;
  /** The number of partition directories written to. */
  readonly partitions: number;
  /** The records that went to `badRecordsPath`, if a read has that option. */
  readonly badRecords?: number;
  /** What a MERGE, an UPDATE, a DELETE or an upsert did to the table's rows. */
  readonly changes?: { readonly inserted: number; readonly updated: number; readonly deleted: number };
}

/** The writing half of a source. `Job` and `Message` must survive `structuredClone`. */
export interface Sink<Job = unknown, Message = unknown> {
  /** If given, `begin` gets only these of the options that a catalog keeps for a table. */
  readonly writeOptions?: OptionSpec;
  /** True if the source's tables are `rewritable`. The engine then carries out the option `upsertKeys` as a MERGE. */
  readonly takesRewrites?: boolean;
  /** Called once on the main thread, before any row is read. `null` means that there is nothing to do. */
  begin(request: WriteRequest, context: Context): Promise<Write<Job, Message> | null>;
  /** Called on any thread. `task` is unique within the job, and tasks are never retried. */
  openTask(job: Job, task: number, context: Context): Promise<TaskWriter<Message>>;
}

export interface Write<Job = unknown, Message = unknown> {
  /** All that the tasks need to know. */
  readonly job: Job;
  /**
   * `ordered`, the default: tasks get consecutive runs of the rows, in the order of their numbers.
   * `fewest`: one task for each thread. `single`: one task, on the main thread, with all the rows in order.
   */
  readonly tasks?: "ordered" | "fewest" | "single";
  /** Columns by which the engine sorts the rows, ascending with nulls first, before `ordered` tasks get them. */
  readonly orderBy?: readonly string[] | undefined;
  /** Makes every task's output visible, or none of it. Called once; if it throws, `abort` follows. */
  commit(messages: readonly Message[]): Promise<WriteResult>;
  /** Leaves the target as it was. Called once, after every task has stopped. */
  abort(): Promise<void>;
}

/** Calls never overlap. */
export interface TaskWriter<Message = unknown> {
  /**
   * The engine reads this before each partition of its input. If it is true, the buffers of that partition's batches
   * may be used again as soon as the call that wrote them has settled.
   */
  readonly borrowsBatches?: boolean;
  write(batch: Batch): Promise<void>;
  /**
   * Writes only these rows, in this order. If a writer has it, the engine may call it in place of `write`, to save
   * copying the rows that passed a filter. The batch's other rows may hold any value of their types.
   */
  writeRows?(batch: Batch, rows: Int32Array): Promise<void>;
  /** Finishes the task's output and publishes nothing. If it throws, `abort` follows. */
  commit(): Promise<Message>;
  /** Releases what the task holds. */
  abort(): Promise<void>;
}
