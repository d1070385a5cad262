import { nodeBelowRowSteps } from "../../optimizer/plan-facts.js";
import type { Expression, SortOrder } from "../../plan/expression.js";
import type { Plan, SortPlan, WindowPlan } from "../../plan/plan.js";
import type { Job } from "../job.js";
import { totalBytes } from "../memory/block-store.js";
import { holdsEqualKeys, rangeRouting, samplingRouting } from "../operators/sort.js";
import type { Part, SortKey } from "../scheduler/stage.js";
import {
  blockParts,
  bucketParts,
  bucketsFor,
  exchange,
  gather,
  inTurn,
  isShared,
  picked,
  storedPart,
  withKeys,
  withStep,
} from "./parts.js";

/** Less than this is sorted before it could be shared out. */
const ONE_THREAD_BYTES = 4 * 2 ** 20;

function sortKeys(order: readonly SortOrder[], places: readonly number[]): SortKey[] {
  return order.map(({ descending, nullsFirst }, i) => ({ column: places[i], descending, nullsFirst }));
}

/** Stores the rows, cuts them into ranges by a sample of their keys, and gives parts that each sort a range. */
async function sortAll(parts: readonly Part[], keys: readonly SortKey[], job: Job): Promise<Part[]> {
  if (keys.length === 0) return [...parts];
  if (!isShared(parts, job)) return withStep(inTurn(parts), { kind: "sort", keys });
  const step = { kind: "sort", keys } as const;
  const stored = await exchange(parts, samplingRouting(keys), job);
  const [blocks] = stored.buckets;
  if (totalBytes(blocks) < Math.min(ONE_THREAD_BYTES, job.budget)) return withStep([storedPart(blocks)], step);
  const { buckets } = await exchange(blockParts(blocks, job), rangeRouting(stored, keys, job.budget), job);
  return buckets.flatMap((range, bucket) => {
    if (holdsEqualKeys(bucket) || range.length === 0) return blockParts(range, job);
    return withStep([storedPart(range)], step);
  });
}

/** With `count`, only that many of the first rows. */
export async function sortParts(plan: SortPlan, input: readonly Part[], job: Job, count?: number): Promise<Part[]> {
  const expressions = plan.order.map((key) => key.expression);
  const { parts, columns, places } = withKeys(input, plan.output, expressions);
  const keys = sortKeys(plan.order, places);
  let sorted: Part[];
  if (count !== undefined) {
    const step = { kind: "top", keys, count } as const;
    sorted = withStep(isShared(parts, job) ? gather(withStep(parts, step), job) : inTurn(parts), step);
  } else sorted = plan.isGlobal ? await sortAll(parts, keys, job) : withStep(parts, { kind: "sort", keys });
  return picked(sorted, columns, plan.output);
}

/** Whether an earlier window has left the rows that are equal in `keys` in one part. */
function keepsTogether(plan: Plan, keys: readonly Expression[]): boolean {
  const earlier = nodeBelowRowSteps(plan);
  if (earlier.kind !== "window" || earlier.partitionBy.length === 0) return false;
  return earlier.partitionBy.every(
    (own) => own.kind === "attribute" && keys.some((key) => key.kind === "attribute" && key.id === own.id),
  );
}

/** Partitions are shared out by hash and sorted. Without partition keys, all threads sort and one computes. */
export async function windowParts(plan: WindowPlan, input: readonly Part[], bytes: number, job: Job): Promise<Part[]> {
  const { child, partitionBy, functions } = plan;
  const expressions = [...partitionBy, ...plan.order.map((key) => key.expression)];
  const { parts, columns, places } = withKeys(input, child.output, expressions);
  const partitionColumns = places.slice(0, partitionBy.length);
  const order = sortKeys(plan.order, places.slice(partitionBy.length));
  const keys = [...partitionColumns.map((column) => ({ column, descending: false, nullsFirst: true })), ...order];
  let sorted: Part[];
  if (keepsTogether(child, partitionBy)) sorted = withStep(parts, { kind: "sort", keys });
  else if (partitionBy.length > 0 && isShared(parts, job)) {
    const routing = { kind: "hash", count: bucketsFor(bytes, job), columns: partitionColumns, seed: 0 } as const;
    sorted = withStep(bucketParts((await exchange(parts, routing, job)).buckets, job), { kind: "sort", keys });
  } else sorted = gather(await sortAll(parts, keys, job), job);
  const computed = withStep(sorted, { kind: "window", input: columns, partitionColumns, order, functions });
  return picked(computed, [...columns, ...plan.output.slice(child.output.length)], plan.output);
}
