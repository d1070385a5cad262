// The physical plans of sorts and windows.

import { nodeBelowRowSteps } from "../../optimizer/plan-facts.js";
import type { RankLimit } from "../../optimizer/rank-limit.js";
import type { Sizes } from "../../optimizer/sizes.js";
import type { Expression, SortOrder } from "../../plan/expression.js";
import type { Plan, SortPlan, WindowPlan } from "../../plan/plan.js";
import type { SortKey, SortSpec } from "../scheduler/stage.js";
import { exchangeNode, partialNode, singlePartition, stepNode, withKeys, withOutput } from "./physical-nodes.js";
import type { PhysicalPlan } from "./physical-plan.js";

function sortKeys(order: readonly SortOrder[], places: readonly number[]): SortKey[] {
  return order.map(({ descending, nullsFirst }, i) => ({ column: places[i], descending, nullsFirst }));
}

/** Keys whose order does not matter, as long as equal ones come together. */
export function groupingKeys(columns: readonly number[]): SortKey[] {
  return columns.map((column) => ({ column, descending: false, nullsFirst: true }));
}

function sortedGlobally(child: PhysicalPlan, spec: SortSpec): PhysicalPlan {
  if (spec.keys.length === 0) return child;
  return stepNode(exchangeNode(child, { kind: "range", keys: spec.keys }), { kind: "sort", ...spec });
}

/** With `count`, only that many of the first rows. */
export function planSort(plan: SortPlan, input: PhysicalPlan, count?: number): PhysicalPlan {
  const { plan: child, places } = withKeys(
    input,
    plan.order.map((key) => key.expression),
  );
  const keys = sortKeys(plan.order, places);
  if (count !== undefined) {
    const step = { kind: "top", keys, count } as const;
    return withOutput(stepNode(singlePartition(partialNode(child, step)), step), plan.output);
  }
  return withOutput(
    plan.isGlobal ? sortedGlobally(child, { keys }) : stepNode(child, { kind: "sort", keys }),
    plan.output,
  );
}

/** Whether an earlier window has left the rows that are equal in `keys` in one partition. */
function keepsTogether(plan: Plan, keys: readonly Expression[]): boolean {
  const earlier = nodeBelowRowSteps(plan);
  if (earlier.kind !== "window" || earlier.partitionBy.length === 0) return false;
  return earlier.partitionBy.every(
    (own) => own.kind === "attribute" && keys.some((key) => key.kind === "attribute" && key.id === own.id),
  );
}

/**
 * A window's partitions are exchanged by hash and sorted. Without partition keys, all threads sort and one computes.
 * With a `rankLimit`, rows beyond it are dropped before the exchange and again in the sort.
 */
export function planWindow(plan: WindowPlan, input: PhysicalPlan, sizes: Sizes, rankLimit?: RankLimit): PhysicalPlan {
  const { partitionBy, functions } = plan;
  const { plan: child, places } = withKeys(input, [...partitionBy, ...plan.order.map((key) => key.expression)]);
  const partitionColumns = places.slice(0, partitionBy.length);
  const order = sortKeys(plan.order, places.slice(partitionBy.length));
  const limit = rankLimit && { ...rankLimit, groupKeyCount: partitionBy.length };
  const spec = { keys: [...groupingKeys(partitionColumns), ...order], limit };
  const reduced = limit === undefined ? child : partialNode(child, { kind: "groupLimit", ...spec });
  let sorted: PhysicalPlan;
  if (keepsTogether(plan.child, partitionBy)) sorted = stepNode(child, { kind: "sort", ...spec });
  else if (partitionBy.length === 0) sorted = singlePartition(sortedGlobally(reduced, spec));
  else {
    const partitioning = { kind: "hash", columns: partitionColumns, expectedBytes: sizes.bytes(plan.child) } as const;
    sorted = stepNode(exchangeNode(reduced, partitioning), { kind: "sort", ...spec });
  }
  const output = [...child.output, ...plan.output.slice(plan.child.output.length)];
  const step = { kind: "window", input: child.output, partitionColumns, order, functions } as const;
  return withOutput(stepNode(sorted, step, output), plan.output);
}
