import type { SortDirection } from "../../columns/normalized-keys.js";
import type { Batch, BytesVector } from "../../columns/vector.js";
import type { RankLimit } from "../../optimizer/rank-limit.js";
import type { AggregateCall, Attribute, Expression, WindowFunction } from "../../plan/expression.js";
import type { JoinType } from "../../plan/plan.js";
import type { StructType } from "../../types/data-type.js";
import type { Block, StoredRows } from "../memory/block-store.js";
import type { BuildTask, SharedTable } from "../operators/join/shared-table.js";
import type { AsyncCallSpec } from "../operators/user/async-call.js";
import type { UserMapSpec } from "../operators/user/user-map.js";

/** One scan of a job. All its partitions share this object. */
export interface ScanSpec {
  /** The scan's place among the job's scans. */
  readonly index: number;
  readonly format: string;
  readonly schema: StructType;
  /** What the source gives, where that is more than `schema`. */
  readonly given: StructType | undefined;
}

export interface SortKey extends SortDirection {
  readonly column: number;
}

/** Only the first rows of each group are wanted. The first `groupKeyCount` sort keys tell the groups. */
export interface GroupLimit extends RankLimit {
  readonly groupKeyCount: number;
}

export interface SortSpec {
  readonly keys: readonly SortKey[];
  /** Lets the sort drop rows beyond the limit. It need not drop them all. */
  readonly limit?: GroupLimit | undefined;
}

/** The output is the keys, the aggregates, and then `carried` as it is in each group's first row. */
export interface AggregationSpec {
  readonly input: readonly Attribute[];
  readonly keys: readonly Expression[];
  readonly aggregates: readonly AggregateCall[];
  readonly carried: readonly Expression[];
}

export interface JoinSide {
  readonly columns: readonly Attribute[];
  /** The place of the one column by which rows are matched, if the join has keys. */
  readonly key: number | undefined;
}

/** The columns that make up a join's key, and for each, whether null matches null. */
export interface JoinKeySpec {
  readonly columns: readonly number[];
  readonly isNullSafe: readonly boolean[];
}

export interface JoinSpec {
  readonly type: JoinType;
  readonly left: JoinSide;
  readonly right: JoinSide;
  /** What a pair with equal keys must pass as well. */
  readonly residual: Expression | undefined;
}

/** Joins a part with a table that all lanes share, or with rows of which each lane builds its own. */
export interface BroadcastJoin {
  readonly spec: JoinSpec;
  readonly buildSide: "left" | "right";
  readonly build: SharedTable | readonly Block[];
  /** Shared by all lanes: which built rows have a match, and how many parts are still to be joined. */
  readonly matched: Uint8Array;
  readonly partsLeft: Int32Array;
}

/** Its input is sorted by the partition columns and then by `order`. */
export interface WindowSpec {
  readonly input: readonly Attribute[];
  readonly partitionColumns: readonly number[];
  readonly order: readonly SortKey[];
  readonly functions: readonly WindowFunction[];
}

export interface ExplodeSpec {
  readonly input: readonly Attribute[];
  readonly collection: Expression;
  readonly hasPosition: boolean;
  readonly isOuter: boolean;
}

export interface SampleSpec {
  readonly fraction: number;
  readonly withReplacement: boolean;
  readonly seed: bigint;
}

export type Input =
  | { readonly kind: "scan"; readonly scan: ScanSpec; readonly partition: unknown }
  | { readonly kind: "batches"; readonly batches: readonly Batch[] }
  | { readonly kind: "range"; readonly start: bigint; readonly step: bigint; readonly count: number }
  /** Freed as they are read, unless another part reads them too. */
  | { readonly kind: "blocks"; readonly blocks: StoredRows; readonly isShared?: boolean }
  /** The rows of each part in turn. */
  | { readonly kind: "parts"; readonly parts: readonly Part[] }
  | {
      readonly kind: "join";
      readonly spec: JoinSpec;
      readonly left: StoredRows;
      readonly right: StoredRows;
      /** Whether no other part reads these blocks. */
      readonly frees: boolean;
    }
  /** Gives no rows. */
  | { readonly kind: "buildTable"; readonly table: SharedTable; readonly task: BuildTask }
  /** The output of other stages. It keeps its own stage on the main thread. */
  | { readonly kind: "local"; readonly open: () => AsyncIterable<Batch> };

type Operation =
  | { readonly kind: "filter"; readonly input: readonly Attribute[]; readonly condition: Expression }
  | { readonly kind: "project"; readonly input: readonly Attribute[]; readonly expressions: readonly Expression[] }
  /** Tells later steps which partition they work on. */
  | { readonly kind: "number"; readonly partition: number }
  | { readonly kind: "pick"; readonly columns: readonly number[] }
  | { readonly kind: "limit" | "offset"; readonly count: number }
  | {
      readonly kind: "expand";
      readonly input: readonly Attribute[];
      readonly projections: readonly (readonly Expression[])[];
    }
  | ({ readonly kind: "explode" } & ExplodeSpec)
  | ({ readonly kind: "sample" } & SampleSpec)
  /** `isMerging` if the input is partial results. */
  | { readonly kind: "aggregate"; readonly spec: AggregationSpec; readonly isMerging: boolean }
  | ({ readonly kind: "sort" | "groupLimit" } & SortSpec)
  | ({ readonly kind: "joinKey" } & JoinKeySpec)
  /** Changes nothing. It is only in jobs that are being profiled. */
  | { readonly kind: "count" }
  | { readonly kind: "top"; readonly keys: readonly SortKey[]; readonly count: number }
  | ({ readonly kind: "join" } & BroadcastJoin)
  | ({ readonly kind: "asyncCall" } & AsyncCallSpec)
  | ({ readonly kind: "userMap" } & UserMapSpec)
  | ({ readonly kind: "window" } & WindowSpec);

/** The id of the physical plan's node that some work is charged to. */
interface Charged {
  readonly operator?: number;
}

/** An operator within one part. One that holds rows keeps within the lane's budget by itself. */
export type Step = Operation & Charged;

/** One partition of a plan's output. It is run at most once. */
export interface Part {
  readonly input: Input;
  readonly steps: readonly Step[];
  /** True for rows from a range exchange that all have the same sort keys. */
  readonly isSorted?: boolean;
}

/** Which bucket a row goes to. */
export type Routing =
  /** One bucket. With `sampled`, those keys of some rows are given back as well. */
  | { readonly kind: "single"; readonly sampled?: readonly SortKey[] }
  | { readonly kind: "hash"; readonly count: number; readonly columns: readonly number[]; readonly seed: number }
  | { readonly kind: "even"; readonly count: number }
  /** With `n` normalized keys as bounds there are `2n + 1` buckets: the odd ones for keys that equal a bound, the even for the rest. */
  | { readonly kind: "range"; readonly keys: readonly SortKey[]; readonly bounds: BytesVector };

/** What becomes of a stage's batches, and so what its outputs are. */
export type Terminal =
  /** Outputs: the batches, in order. */
  | { readonly kind: "stream" }
  /** Outputs: the stored rows of each task. */
  | { readonly kind: "exchange"; readonly routing: Routing; readonly operator: number }
  /** Outputs: the stored partial results of each lane, or of each task if the order of rows matters. */
  | {
      readonly kind: "aggregate";
      readonly spec: AggregationSpec;
      readonly routing: Routing;
      readonly keepsOrder: boolean;
      readonly operator: number;
    }
  /** Outputs: the commit messages. */
  | { readonly kind: "write"; readonly format: string; readonly job: unknown; readonly writerPerTask: boolean };

/** Work that threads share. Each thread is a lane, and takes the next free task until none is left. */
export interface Stage {
  readonly tasks: readonly (readonly Part[])[];
  readonly terminal: Terminal;
  readonly isProfiled?: boolean;
}

/** The parts, and those that they run in turn. */
export function partsWithin(parts: readonly Part[]): Part[] {
  return parts.flatMap((part) => (part.input.kind === "parts" ? [part, ...partsWithin(part.input.parts)] : [part]));
}
