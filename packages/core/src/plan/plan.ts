import type { Batch } from "../columns/vector.js";
import type { FileStatus } from "../connector/file-system.js";
import type { Predicate } from "../connector/predicate.js";
import type { Aggregation, LoadRequest, OrderKey } from "../connector/source.js";
import type { AggregateCall, Attribute, Expression, SortOrder, WindowFunction } from "./expression.js";
import type { UserCode } from "./user-code.js";

/** What a user asked to load. */
export interface Relation extends LoadRequest {
  readonly format: string;
  /** @internal The bytes of a stream, which stand in for the paths. */
  readonly spooled?: FileStatus;
  /** @internal For `readStream`: the most files in one batch. */
  readonly maxFilesPerTrigger?: number | undefined;
  /** @internal For rows that were computed earlier: what they were computed from. */
  readonly lineage?: readonly Relation[];
}

/** What the optimizer has handed over to a scan. */
export interface Pushdown {
  readonly partitionFilters: readonly Expression[];
  readonly predicates: readonly Predicate[];
  /** The conditions that the exact predicates stand for. */
  readonly applied?: readonly Expression[];
  readonly limit?: number;
  readonly orderBy?: readonly OrderKey[];
  readonly aggregation?: Aggregation;
}

interface Node {
  readonly output: readonly Attribute[];
}

export interface ScanPlan extends Node {
  readonly kind: "scan";
  readonly relation: Relation;
  readonly pushdown?: Pushdown;
}

/** Rows that are in memory. */
export interface LocalPlan extends Node {
  readonly kind: "local";
  readonly batches: readonly Batch[];
}

/** `output[i]` is `expressions[i]`. A column that passes through keeps its id. */
export interface ProjectPlan extends Node {
  readonly kind: "project";
  readonly child: Plan;
  readonly expressions: readonly Expression[];
}

export interface FilterPlan extends Node {
  readonly kind: "filter";
  readonly child: Plan;
  readonly condition: Expression;
}

export interface LimitPlan extends Node {
  readonly kind: "limit";
  readonly child: Plan;
  readonly count: number;
}

/** The output is the keys and then the aggregates. Without keys there is exactly one row. */
export interface AggregatePlan extends Node {
  readonly kind: "aggregate";
  readonly child: Plan;
  readonly keys: readonly Expression[];
  readonly aggregates: readonly AggregateCall[];
}

/** One long column, from `start` up to but not including `end`. */
export interface RangePlan extends Node {
  readonly kind: "range";
  readonly start: bigint;
  readonly end: bigint;
  readonly step: bigint;
  readonly partitions?: number | undefined;
}

export interface OffsetPlan extends Node {
  readonly kind: "offset";
  readonly child: Plan;
  readonly count: number;
}

/** `existence` gives each left row once, with a last boolean column that tells whether it has a match. */
export type JoinType = "inner" | "left" | "right" | "full" | "semi" | "anti" | "existence";

/** The output is the left's columns and then the right's. The two sides share no attribute id. */
export interface JoinPlan extends Node {
  readonly kind: "join";
  readonly type: JoinType;
  readonly left: Plan;
  readonly right: Plan;
  /** Without one, every pair matches. */
  readonly condition: Expression | undefined;
}

/** Advice that changes no row. */
export interface HintPlan extends Node {
  readonly kind: "hint";
  readonly child: Plan;
  readonly name: "broadcast";
}

export interface SortPlan extends Node {
  readonly kind: "sort";
  readonly child: Plan;
  readonly order: readonly SortOrder[];
  /** False sorts within each partition. */
  readonly isGlobal: boolean;
}

/** All the rows of each input in turn. Columns match by position and have the same types; the output's ids are new. */
export interface UnionPlan extends Node {
  readonly kind: "union";
  readonly inputs: readonly Plan[];
}

/** The output is the left's. Columns match by position and have the same types, and the sides share no id. */
export interface SetOperationPlan extends Node {
  readonly kind: "setOperation";
  readonly operation: "intersect" | "except";
  readonly keepsDuplicates: boolean;
  readonly left: Plan;
  readonly right: Plan;
}

/** One whole row for each distinct value of `keys`, which are columns of the child. */
export interface DeduplicatePlan extends Node {
  readonly kind: "deduplicate";
  readonly child: Plan;
  readonly keys: readonly Expression[];
}

/** The output is the child's columns and then one for each function. */
export interface WindowPlan extends Node {
  readonly kind: "window";
  readonly child: Plan;
  readonly partitionBy: readonly Expression[];
  readonly order: readonly SortOrder[];
  readonly functions: readonly WindowFunction[];
}

/** Gives a row for each projection and input row, for grouping sets and unpivot. The output's ids are new. */
export interface ExpandPlan extends Node {
  readonly kind: "expand";
  readonly child: Plan;
  readonly projections: readonly (readonly Expression[])[];
}

/**
 * Gives a row for each item of an array or a map. The output is the child's columns; then the position, if
 * `hasPosition`; and then the element, or the key and the value.
 */
export interface ExplodePlan extends Node {
  readonly kind: "explode";
  readonly child: Plan;
  readonly collection: Expression;
  readonly hasPosition: boolean;
  /** Whether a null or empty collection gives one row of nulls. */
  readonly isOuter: boolean;
}

export interface SamplePlan extends Node {
  readonly kind: "sample";
  readonly child: Plan;
  readonly fraction: number;
  readonly withReplacement: boolean;
  readonly seed: bigint;
}

/** Rows with equal `keys` go to one partition. Without keys a shuffle spreads rows evenly. */
export interface RepartitionPlan extends Node {
  readonly kind: "repartition";
  readonly child: Plan;
  /** `undefined` leaves it to the engine. */
  readonly count: number | undefined;
  readonly keys: readonly Expression[];
  /** For `repartitionByRange`: how each key is ordered. The partitions are then consecutive ranges of the keys. */
  readonly directions?: readonly Omit<SortOrder, "expression">[];
  /** False for `coalesce`, which only joins neighbouring partitions. */
  readonly shuffles: boolean;
}

/** Passes the rows through a user's function: one by one, as Arrow batches, or as groups. The output's ids are new. */
export interface UserMapPlan extends Node {
  readonly kind: "userMap";
  readonly form: "map" | "flatMap" | "mapBatches" | "mapPartitions" | "applyInArrow";
  readonly child: Plan;
  readonly code: UserCode;
  /** For groups. Rows with equal keys follow one another in one partition of the child. */
  readonly keys: readonly Expression[];
}

/** A resolved logical plan, as plain data. */
export type Plan =
  | ScanPlan
  | LocalPlan
  | RangePlan
  | ProjectPlan
  | FilterPlan
  | LimitPlan
  | OffsetPlan
  | AggregatePlan
  | JoinPlan
  | HintPlan
  | SortPlan
  | UnionPlan
  | SetOperationPlan
  | DeduplicatePlan
  | WindowPlan
  | ExpandPlan
  | ExplodePlan
  | SamplePlan
  | RepartitionPlan
  | UserMapPlan;

export function filterPlan(child: Plan, condition: Expression): FilterPlan {
  return { kind: "filter", child, condition, output: child.output };
}

export function limitPlan(child: Plan, count: number): LimitPlan {
  return { kind: "limit", child, count, output: child.output };
}

function nullableIf(isNullable: boolean, columns: readonly Attribute[]): readonly Attribute[] {
  return isNullable ? columns.map((column) => ({ ...column, nullable: true })) : columns;
}

/** An existence join needs `exists`, its last column. */
export function joinPlan(
  type: JoinType,
  left: Plan,
  right: Plan,
  condition?: Expression,
  exists?: Attribute,
): JoinPlan {
  const givesRight = type !== "semi" && type !== "anti" && type !== "existence";
  const output = [
    ...nullableIf(type === "right" || type === "full", left.output),
    ...(givesRight ? nullableIf(type !== "inner" && type !== "right", right.output) : []),
    ...(type === "existence" && exists !== undefined ? [exists] : []),
  ];
  return { kind: "join", type, left, right, condition, output };
}
