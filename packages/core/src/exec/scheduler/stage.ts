import type { SortDirection } from "../../columns/sort-rows.js";
import type { Batch } from "../../columns/vector.js";
import type { AggregateCall, Attribute, Expression, WindowFunction } from "../../plan/expression.js";
import type { JoinType } from "../../plan/plan.js";
import type { StructType } from "../../types/data-type.js";
import type { Block } from "../memory/block-store.js";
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

/** The output is the keys, the aggregates, and then `carried` as it is in each group's first row. */
export interface AggregationSpec {
  readonly input: readonly Attribute[];
  readonly keys: readonly Expression[];
  readonly aggregates: readonly AggregateCall[];
  readonly carried: readonly Expression[];
}

export interface JoinSide {
  readonly columns: readonly Attribute[];
  /** The places of the keys among the columns. */
  readonly keys: readonly number[];
}

export interface JoinSpec {
  readonly type: JoinType;
  readonly left: JoinSide;
  readonly right: JoinSide;
  /** For each key, whether null matches null. */
  readonly isNullSafe: readonly boolean[];
  /** What a pair with equal keys must pass as well. */
  readonly residual: Expression | undefined;
}

/** Joins a part with rows of which each lane builds its own table. */
export interface BroadcastJoin {
  readonly spec: JoinSpec;
  readonly buildSide: "left" | "right";
  readonly build: readonly Block[];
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
  | { readonly kind: "blocks"; readonly blocks: readonly Block[]; readonly isShared?: boolean }
  /** The rows of each part in turn. */
  | { readonly kind: "parts"; readonly parts: readonly Part[] }
  | {
      readonly kind: "join";
      readonly spec: JoinSpec;
      readonly left: readonly Block[];
      readonly right: readonly Block[];
      /** Whether no other part reads these blocks. */
      readonly frees: boolean;
    }
  /** The output of other stages. It keeps its own stage on the main thread. */
  | { readonly kind: "local"; readonly open: () => AsyncIterable<Batch> };

/** An operator within one part. One that holds rows keeps within the lane's budget by itself. */
export type Step =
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
  | { readonly kind: "sort"; readonly keys: readonly SortKey[] }
  | { readonly kind: "top"; readonly keys: readonly SortKey[]; readonly count: number }
  | ({ readonly kind: "join" } & BroadcastJoin)
  | ({ readonly kind: "asyncCall" } & AsyncCallSpec)
  | ({ readonly kind: "userMap" } & UserMapSpec)
  | ({ readonly kind: "window" } & WindowSpec);

/** One partition of a plan's output. It is run at most once. */
export interface Part {
  readonly input: Input;
  readonly steps: readonly Step[];
}

/** Which bucket a row goes to. */
export type Routing =
  /** One bucket. `sampled` names the columns of which some rows are given back as well. */
  | { readonly kind: "single"; readonly sampled?: readonly number[] }
  | { readonly kind: "hash"; readonly count: number; readonly columns: readonly number[]; readonly seed: number }
  | { readonly kind: "even"; readonly count: number }
  /** With `n` bounds there are `2n + 1` buckets: the odd ones for keys that equal a bound, the even for the rest. */
  | { readonly kind: "range"; readonly keys: readonly SortKey[]; readonly bounds: Batch };

/** What becomes of a stage's batches, and so what its outputs are. */
export type Terminal =
  /** Outputs: the batches, in order. */
  | { readonly kind: "stream" }
  /** Outputs: the stored rows of each task. */
  | { readonly kind: "exchange"; readonly routing: Routing }
  /** Outputs: the stored partial results of each lane, or of each task if the order of rows matters. */
  | {
      readonly kind: "aggregate";
      readonly spec: AggregationSpec;
      readonly routing: Routing;
      readonly keepsOrder: boolean;
    }
  /** Outputs: the commit messages. */
  | { readonly kind: "write"; readonly format: string; readonly job: unknown; readonly writerPerTask: boolean };

/** Work that threads share. Each thread is a lane, and takes the next free task until none is left. */
export interface Stage {
  readonly tasks: readonly (readonly Part[])[];
  readonly terminal: Terminal;
}

/** The parts, and those that they run in turn. */
export function partsWithin(parts: readonly Part[]): Part[] {
  return parts.flatMap((part) => (part.input.kind === "parts" ? [part, ...partsWithin(part.input.parts)] : [part]));
}
