import type { TableDefinition } from "../connector/catalog.js";
import type { Options } from "../connector/options.js";
import type { Buckets, SaveMode, WriteResult } from "../connector/write.js";
import type { StructType } from "../types/data-type.js";
import type { JobContext } from "./executor.js";
import type { Plan, Relation } from "./plan.js";

/** What a user said of a table. What is left out comes from the table if it exists, or else has its default. */
export interface TableRequest {
  readonly name: string;
  readonly format?: string | undefined;
  /** Makes the table external. */
  readonly path?: string | undefined;
  readonly options: Options;
  readonly partitionBy?: readonly string[] | undefined;
  readonly sortBy?: readonly string[] | undefined;
  readonly buckets?: Buckets | undefined;
  readonly comment?: string | undefined;
  readonly properties?: Readonly<Record<string, string>> | undefined;
}

export interface InsertRequest {
  readonly name: string;
  readonly overwrite: boolean;
  readonly options: Options;
  /** The table's columns that the plan's columns go to, in turn; the rest get their defaults. Default: all but `partition`. */
  readonly columns?: readonly string[] | undefined;
  /** Fixed values of partition columns, as text. An overwrite then replaces only the partitions that have them. */
  readonly partition?: Readonly<Record<string, string | null>> | undefined;
  /** The session's `partitionOverwriteMode` is dynamic. It counts for a partitioned table, unless an option is set. */
  readonly prefersDynamic?: boolean | undefined;
}

/** Every call on named tables. Names come as the user wrote them, such as `orders` or ``default.`orders` ``. */
export interface Tables {
  list(context: JobContext): Promise<TableDefinition[]>;
  find(name: string, context: JobContext): Promise<TableDefinition | undefined>;
  /** What `Executor.load` is to be given, to read the table as it is now. */
  relation(name: string, context: JobContext): Promise<Relation>;
  /** A table over the data that is at `path`, or an empty one. Without a schema, it is inferred. */
  create(request: TableRequest, schema: StructType | undefined, context: JobContext): Promise<void>;
  /** `saveAsTable`: an append matches columns by name, and an overwrite replaces the definition too. */
  save(plan: Plan, request: TableRequest, mode: SaveMode, context: JobContext): Promise<WriteResult>;
  /** `insertInto`: columns match by position. */
  insert(plan: Plan, request: InsertRequest, context: JobContext): Promise<WriteResult>;
  /** False if there was no such table. */
  drop(name: string, context: JobContext): Promise<boolean>;
}
