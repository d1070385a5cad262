// The physical plan: plain data that names each scan, exchange and operator. `explain("formatted")` prints it.
//
// It says nothing of threads or of sizes. Those are settled as it runs (see ../stages), when the real sizes are known:
// how many buckets an exchange has, whether a small input needs one at all, and which side of a join is built.

import type { JoinKeys } from "../../optimizer/join-keys.js";
import type { Attribute } from "../../plan/expression.js";
import type { JoinPlan, LocalPlan, RangePlan, ScanPlan } from "../../plan/plan.js";
import type { AggregationSpec, JoinSide, SortKey, Step } from "../scheduler/stage.js";

interface Node {
  /** Unique within a job. Metrics are kept by it. */
  readonly id: number;
  readonly output: readonly Attribute[];
}

/** Rows that come from outside the plan. */
export interface SourceNode extends Node {
  readonly kind: "source";
  readonly source: ScanPlan | LocalPlan | RangePlan;
}

/** An operator that works on each partition by itself. */
export interface StepNode extends Node {
  readonly kind: "step";
  readonly child: PhysicalPlan;
  readonly step: Step;
  /** True if it only saves work for the exchange above it, and so is left out when that exchange is. */
  readonly isPartial?: boolean;
}

/** Tells each partition its number, which functions such as `rand` ask for. */
export interface NumberingNode extends Node {
  readonly kind: "numbering";
  readonly child: PhysicalPlan;
}

/** How an exchange divides rows among the partitions that follow it. */
export type Partitioning =
  /** One partition, with the rows in their order. */
  | { readonly kind: "single" }
  /** Neighbouring partitions are joined, and no row is moved. */
  | { readonly kind: "coalesce"; readonly count: number | undefined }
  | { readonly kind: "even"; readonly count: number | undefined }
  /** With a count, equal keys stay in one partition. Without one, the partitions are the right size for sorting. */
  | { readonly kind: "range"; readonly keys: readonly SortKey[]; readonly count?: number | "threads" }
  | {
      readonly kind: "hash";
      readonly columns: readonly number[];
      /** Without a count, it follows from `expectedBytes` and the number of threads. */
      readonly count?: number | undefined;
      readonly expectedBytes: number;
    };

export interface ExchangeNode extends Node {
  readonly kind: "exchange";
  readonly child: PhysicalPlan;
  readonly partitioning: Partitioning;
  /** True for the user's own `repartition`. Any other exchange is left out when one thread has all the rows. */
  readonly isRequested?: boolean;
}

/** Aggregates what each thread reads, for the exchange above it to bring each group's partial results together. */
export interface PartialAggregateNode extends Node {
  readonly kind: "partialAggregate";
  readonly child: PhysicalPlan;
  readonly spec: AggregationSpec;
}

export interface FinalAggregateNode extends Node {
  readonly kind: "finalAggregate";
  readonly child: ExchangeNode & { readonly child: PartialAggregateNode };
}

/** One side of a join, with its keys among its columns. */
export interface JoinInput extends JoinSide {
  readonly plan: PhysicalPlan;
  /** The places of the keys as they are written. `key` is the place of the one column that stands for them all. */
  readonly places: readonly number[];
}

/** A hash join, or without keys a nested loop join. Its inputs and its strategy are revised as it runs. */
export interface JoinNode extends Node {
  readonly kind: "join";
  /** The join as the optimizer left it. The probe side is planned again once the build side's keys are known. */
  readonly logical: JoinPlan;
  readonly keys: JoinKeys;
  left: JoinInput;
  right: JoinInput;
  buildSide: "left" | "right";
  /** How the table was built, once it has been. */
  strategy?: "shared table" | "table on each thread" | "partitioned";
}

export interface UnionNode extends Node {
  readonly kind: "union";
  readonly inputs: readonly PhysicalPlan[];
}

/** Rows that the plan needs in several places. The first such node to run computes and stores them. */
export interface ReuseNode extends Node {
  readonly kind: "reuse";
  readonly child: PhysicalPlan;
  /** The same for all the nodes that give these rows. */
  readonly key: object;
}

export type PhysicalPlan =
  | SourceNode
  | StepNode
  | NumberingNode
  | ExchangeNode
  | PartialAggregateNode
  | FinalAggregateNode
  | JoinNode
  | UnionNode
  | ReuseNode;

/** The nodes that give this one its rows. */
export function inputsOf(node: PhysicalPlan): readonly PhysicalPlan[] {
  if (node.kind === "source") return [];
  if (node.kind === "join") return [node.left.plan, node.right.plan];
  return node.kind === "union" ? node.inputs : [node.child];
}
