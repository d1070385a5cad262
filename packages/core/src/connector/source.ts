import type { Value } from "../columns/values.js";
import type { Batch } from "../columns/vector.js";
import type { DataType, StructType } from "../types/data-type.js";
import type { Context, ScanContext } from "./context.js";
import type { DataFile } from "./data-file.js";
import type { Increments } from "./increments.js";
import type { OptionSpec, Options } from "./options.js";
import type { ColumnReference, Predicate } from "./predicate.js";
import type { CommandResult, Rewritable, TableCommand } from "./rewrite.js";
import type { Buckets, Sink } from "./write.js";

export interface LoadRequest {
  /** As the user gave them; may be empty. */
  readonly paths: readonly string[];
  readonly options: Options;
  /** The user's schema. Without one, the source infers it. */
  readonly schema?: StructType | undefined;
  /** How a catalog's table is bucketed. */
  readonly buckets?: Buckets | undefined;
  /** True for `readStream`, which needs the table's `increments` and never scans the table itself. */
  readonly isStreaming?: boolean | undefined;
}

/** What `format(name)` names. `Partition` must survive `structuredClone`. */
export interface Source<Partition = unknown> {
  readonly name: string;
  readonly contractVersion: 1;
  /** Whether its data is a folder. If so, a catalog gives a table of this source a folder in the warehouse. */
  readonly takesPath?: boolean;
  /** If given, `load` gets only these of the options that a catalog keeps for a table. */
  readonly readOptions?: OptionSpec;
  /** Called once for each `load`, on the main thread. Must refuse options that it does not know. */
  load(request: LoadRequest, context: Context): Promise<Table<Partition>>;
  /**
   * Called on any thread, maybe on another instance of this source, so it may rely on the partition alone.
   * The engine pulls batches as it needs them and may stop early: release what you hold in a `finally`.
   */
  read(partition: Partition, context: ScanContext): AsyncIterable<Batch>;
  /** Present if the source can be written. */
  readonly sink?: Sink;
  /** Carries out a statement such as VACUUM on the table at a path. Called on the main thread. */
  runCommand?(path: string, command: TableCommand, context: Context): Promise<CommandResult>;
}

/** `exact`: the scan gives only rows that pass. `inexact`: it skips some others, and the engine tests again. */
export type Verdict = "exact" | "inexact" | "unsupported";

export interface SizeEstimate {
  readonly rows?: number | undefined;
  readonly bytes?: number | undefined;
}

export interface ColumnRange {
  readonly min: Value;
  readonly max: Value;
}

/** For choosing between plans. It may be rough, and no answer depends on it. */
export interface TableStatistics extends SizeEstimate {
  /** By the name of a top-level column. */
  readonly ranges?: ReadonlyMap<string, ColumnRange> | undefined;
}

/** A loaded data set. It may be scanned many times, also at once. */
export interface Table<Partition = unknown> {
  readonly schema: StructType;
  /** Columns that are constant in each file. Conditions on them alone arrive as `partitionFilter`. */
  readonly partitionColumns?: readonly string[];
  readonly estimate?: SizeEstimate;
  /** The state of the data that was loaded, in the source's own terms. A sink gets it in `WriteRequest.inputs`. */
  readonly version?: unknown;
  /**
   * For a table whose scans come from `fileScan`: the files, which gives it `inputFiles()` and the column `_metadata`.
   * `numbersRows` says that its format's batches have `firstRow`.
   */
  readonly files?: { readonly list: readonly DataFile[]; readonly numbersRows: boolean };
  /** Present if `readStream` can read it. */
  readonly increments?: Increments<Partition>;
  /** Present if MERGE, UPDATE and DELETE can change it, which also needs `files` that number their rows. */
  readonly rewritable?: Rewritable<Partition>;
  /** A better estimate, which may take a little I/O. Called before a plan that joins the table first runs. */
  statistics?(context: Context): Promise<TableStatistics | undefined>;
  /** Must depend on the predicate alone. Without it, nothing is pushed. */
  verdict?(predicate: Predicate): Verdict;
  /** Whether a scan can take `orderBy`, and order exactly as `compareValues` does. */
  canOrder?(orderBy: readonly OrderKey[]): boolean;
  /** Whether a scan can take `aggregation`, and give exactly what the engine would. */
  canAggregate?(aggregation: Aggregation): boolean;
  /** Does no I/O: a plan may be explained and never run. */
  scan(request: ScanRequest): Scan<Partition>;
}

export interface ScanRequest {
  /** The columns that are needed, in the table's order, with structs cut down to the needed fields. May be none. */
  readonly schema: StructType;
  /** Those with the verdict `exact` or `inexact`. An exact one may name a column that `schema` lacks. */
  readonly predicates: readonly Predicate[];
  /** Given a batch of the partition columns, tells which rows pass. The scan must apply it exactly. */
  readonly partitionFilter?: ((values: Batch) => Int32Array) | undefined;
  /** No partition need give more rows than this. Only set where every predicate is exact. */
  readonly limit?: number | undefined;
  /** Only with `limit`: each partition gives its first rows in this order. The engine sorts what they give. */
  readonly orderBy?: readonly OrderKey[] | undefined;
  /**
   * Only where every predicate is exact. Each partition then gives a row for each of its groups, and `schema`
   * holds the keys and then the aggregates. The engine combines the partitions' rows.
   */
  readonly aggregation?: Aggregation | undefined;
}

export interface OrderKey {
  readonly column: ColumnReference;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

export interface PushedAggregate {
  readonly name: "count" | "sum" | "min" | "max";
  /** `undefined` for `count(*)`. */
  readonly column: ColumnReference | undefined;
  /** Of the result. */
  readonly type: DataType;
}

export interface Aggregation {
  readonly keys: readonly ColumnReference[];
  readonly aggregates: readonly PushedAggregate[];
}

/** Used once, on the main thread. */
export interface Scan<Partition = unknown> {
  /** What the batches hold, if that is more than was requested. The engine then picks columns by name. */
  readonly schema?: StructType;
  /** Rows come out in the order of this list. */
  partitions(context: ScanContext): Promise<readonly Partition[]>;
  /** Lines for `explain()`. Must hold no secret. */
  describe?(context: Context): Promise<Readonly<Record<string, string>>>;
  /** Called when the job ends, however it ends, if `partitions` was called. */
  close?(): Promise<void>;
}
