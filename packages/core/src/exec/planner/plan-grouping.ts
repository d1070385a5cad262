// The physical plans of aggregations and of `dropDuplicates`.

import type { Sizes } from "../../optimizer/sizes.js";
import type { Attribute } from "../../plan/expression.js";
import type { DeduplicatePlan } from "../../plan/plan.js";
import type { AggregationSpec } from "../scheduler/stage.js";
import {
  exchangeNode,
  nextNodeId,
  partialNode,
  singlePartition,
  stepNode,
  withKeys,
  withOutput,
} from "./physical-nodes.js";
import type { PartialAggregateNode, Partitioning, PhysicalPlan } from "./physical-plan.js";
import { groupingKeys } from "./plan-ordering.js";

/** `output` is that of `spec`. */
export function planAggregation(
  child: PhysicalPlan,
  spec: AggregationSpec,
  output: readonly Attribute[],
  expectedBytes: number,
): PhysicalPlan {
  const partial: PartialAggregateNode = { kind: "partialAggregate", id: nextNodeId(), child, spec, output };
  const columns = spec.keys.map((_, index) => index);
  const partitioning: Partitioning =
    columns.length === 0 ? { kind: "single" } : { kind: "hash", columns, expectedBytes };
  return { kind: "finalAggregate", id: nextNodeId(), child: exchangeNode(partial, partitioning), output };
}

/** The first row of each key. */
export function planDeduplication(plan: DeduplicatePlan, input: PhysicalPlan, sizes: Sizes): PhysicalPlan {
  if (plan.keys.length === 0) return planLimit(input, 1);
  const { plan: child, places } = withKeys(input, plan.keys);
  const columns = [...new Set(places)];
  const keys = columns.map((place) => child.output[place]);
  const carried = child.output.filter((_, place) => !columns.includes(place));
  const spec = { input: child.output, keys, aggregates: [], carried };
  const output = [...keys, ...carried];
  const expectedBytes = sizes.bytes(plan.child);
  if (carried.length === 0) return withOutput(planAggregation(child, spec, output, expectedBytes), plan.output);
  // Whole rows are costly to keep in a table twice, so a group limit, which gives up where keys are unique, goes first.
  const limit = { ranking: "row_number", count: 1, groupKeyCount: columns.length } as const;
  const reduced = partialNode(child, { kind: "groupLimit", keys: groupingKeys(columns), limit });
  const exchanged = exchangeNode(reduced, { kind: "hash", columns, expectedBytes });
  return withOutput(stepNode(exchanged, { kind: "aggregate", spec, isMerging: false }, output), plan.output);
}

/** The first rows of the input. */
export function planLimit(child: PhysicalPlan, count: number): PhysicalPlan {
  const step = { kind: "limit", count } as const;
  return stepNode(singlePartition(partialNode(child, step)), step);
}
