// Turns an optimized plan into a physical plan.

import { isVolatile } from "../../functions/evaluate.js";
import { isAsyncCall } from "../../optimizer/isolate-async-calls.js";
import { topOf } from "../../optimizer/plan-facts.js";
import { rankLimitOf } from "../../optimizer/rank-limit.js";
import { rewriteSetOperation } from "../../optimizer/rewrite-set-operations.js";
import type { Sizes } from "../../optimizer/sizes.js";
import type { Attribute, Expression } from "../../plan/expression.js";
import type { FilterPlan, LimitPlan, Plan, RepartitionPlan } from "../../plan/plan.js";
import { expressionsOf } from "../../plan/traverse.js";
import type { Step } from "../scheduler/stage.js";
import { exchangeNode, nextNodeId, singlePartition, stepNode, withKeys, withOutput } from "./physical-nodes.js";
import type { Partitioning, PhysicalPlan } from "./physical-plan.js";
import { planAggregation, planDeduplication, planLimit } from "./plan-grouping.js";
import { planJoin } from "./plan-join.js";
import { planSort, planWindow } from "./plan-ordering.js";

export interface PlannerContext {
  readonly sizes: Sizes;
  /** For each part of the plan that is repeated, the first of its kind. */
  readonly repeats: ReadonlyMap<Plan, Plan>;
}

/** The plans that a node reads, and how to put the node on top of their physical plans. */
interface Lowering {
  readonly inputs: readonly Plan[];
  build(inputs: readonly PhysicalPlan[]): PhysicalPlan;
}

/** The partitions know their numbers if one of the node's functions, such as `rand`, may ask. */
function numberedFor(plan: Plan, child: PhysicalPlan): PhysicalPlan {
  const asks = expressionsOf(plan).some((expression) => expression.kind !== "attribute" && isVolatile(expression));
  return asks ? { kind: "numbering", id: nextNodeId(), child, output: child.output } : child;
}

function unary(plan: Plan & { child: Plan }, build: (child: PhysicalPlan) => PhysicalPlan): Lowering {
  return { inputs: [plan.child], build: ([child]) => build(numberedFor(plan, child)) };
}

function oneStep(plan: Plan & { child: Plan }, step: Step): Lowering {
  return unary(plan, (child) => stepNode(child, step, plan.output));
}

/** The optimizer has given each async call a projection that only adds it. */
function projectStep(input: readonly Attribute[], expressions: readonly Expression[]): Step {
  const last = expressions.at(-1);
  return isAsyncCall(last) ? { kind: "asyncCall", input, call: last } : { kind: "project", input, expressions };
}

function lowerFilter(plan: FilterPlan, { sizes }: PlannerContext): Lowering {
  const { child, condition } = plan;
  const step: Step = { kind: "filter", input: child.output, condition };
  const limit = child.kind === "window" ? rankLimitOf(condition, child) : undefined;
  if (child.kind !== "window" || limit === undefined) return oneStep(plan, step);
  return unary(child, (input) => stepNode(numberedFor(plan, planWindow(child, input, sizes, limit)), step));
}

function lowerLimit(plan: LimitPlan): Lowering {
  const { count, output } = plan;
  if (count === 0) return { inputs: [], build: () => ({ kind: "union", id: nextNodeId(), inputs: [], output }) };
  const sort = topOf(plan);
  if (sort !== undefined) return unary(sort, (child) => planSort(sort, child, count));
  return unary(plan, (child) => planLimit(child, count));
}

function planRepartition(plan: RepartitionPlan, input: PhysicalPlan, sizes: Sizes): PhysicalPlan {
  const { count, keys } = plan;
  if (count === 1) return singlePartition(input);
  if (!plan.shuffles) return { ...exchangeNode(input, { kind: "coalesce", count }), isRequested: true };
  const { plan: child, places: columns } = withKeys(input, keys);
  const ranges = plan.directions?.map((direction, index) => ({ ...direction, column: columns[index] }));
  if (ranges !== undefined) {
    const node = exchangeNode(child, { kind: "range", keys: ranges, count: count ?? "threads" });
    return withOutput({ ...node, isRequested: true }, plan.output);
  }
  const partitioning: Partitioning =
    keys.length === 0
      ? { kind: "even", count }
      : { kind: "hash", columns, count, expectedBytes: sizes.bytes(plan.child) };
  return withOutput({ ...exchangeNode(child, partitioning), isRequested: true }, plan.output);
}

function lower(plan: Plan, context: PlannerContext): Lowering {
  const { sizes } = context;
  const { output } = plan;
  switch (plan.kind) {
    case "scan":
    case "local":
    case "range":
      return { inputs: [], build: () => ({ kind: "source", id: nextNodeId(), source: plan, output }) };
    case "filter":
      return lowerFilter(plan, context);
    case "project":
      return oneStep(plan, projectStep(plan.child.output, plan.expressions));
    case "limit":
      return lowerLimit(plan);
    case "offset":
      return unary(plan, (child) => stepNode(singlePartition(child), { kind: "offset", count: plan.count }));
    case "aggregate": {
      const spec = { input: plan.child.output, keys: plan.keys, aggregates: plan.aggregates, carried: [] };
      return unary(plan, (child) => planAggregation(child, spec, output, sizes.bytes(plan)));
    }
    case "join":
      return { inputs: [plan.left, plan.right], build: (inputs) => planJoin(plan, inputs, sizes) };
    case "hint":
      return unary(plan, (child) => child);
    case "sort":
      return unary(plan, (child) => planSort(plan, child));
    case "union":
      return { inputs: plan.inputs, build: (inputs) => ({ kind: "union", id: nextNodeId(), inputs, output }) };
    case "setOperation":
      return { inputs: [rewriteSetOperation(plan)], build: ([rewritten]) => rewritten };
    case "deduplicate":
      return unary(plan, (child) => planDeduplication(plan, child, sizes));
    case "window":
      return unary(plan, (child) => planWindow(plan, child, sizes));
    case "expand":
      return oneStep(plan, { kind: "expand", input: plan.child.output, projections: plan.projections });
    case "explode": {
      const { child, collection, hasPosition, isOuter } = plan;
      return oneStep(plan, { kind: "explode", input: child.output, collection, hasPosition, isOuter });
    }
    case "sample": {
      const { fraction, withReplacement, seed } = plan;
      return oneStep(plan, { kind: "sample", fraction, withReplacement, seed });
    }
    case "userMap": {
      const { child, ...spec } = plan;
      return oneStep(plan, { ...spec, input: child.output });
    }
    case "repartition":
      return unary(plan, (child) => planRepartition(plan, child, sizes));
  }
}

/** The physical plan for an optimized plan. It does not recurse, since a plan may be thousands of nodes deep. */
export function createPhysicalPlan(root: Plan, context: PlannerContext): PhysicalPlan {
  const visit = (plan: Plan) => ({ plan, lowering: lower(plan, context), done: [] as PhysicalPlan[] });
  const open = [visit(root)];
  for (;;) {
    const { plan, lowering, done } = open[open.length - 1];
    if (done.length < lowering.inputs.length) {
      open.push(visit(lowering.inputs[done.length]));
      continue;
    }
    open.pop();
    const child = lowering.build(done);
    const key = context.repeats.get(plan);
    const node: PhysicalPlan = key ? { kind: "reuse", id: nextNodeId(), child, key, output: child.output } : child;
    if (open.length === 0) return node;
    open[open.length - 1].done.push(node);
  }
}
