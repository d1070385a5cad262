import { isOrderFree } from "../../optimizer/plan-facts.js";
import type { Job } from "../job.js";
import { groupRouting } from "../operators/aggregate.js";
import type { AggregationSpec, Part } from "../scheduler/stage.js";
import { bucketParts, bucketsFor, inTurn, isShared, runStoring, storedPart, withStep } from "./parts.js";

/** Each lane aggregates what it reads, and then the lanes merge the partial results, a bucket of groups each. */
export async function aggregateParts(
  parts: readonly Part[],
  spec: AggregationSpec,
  bytes: number,
  job: Job,
): Promise<Part[]> {
  if (!isShared(parts, job)) return withStep(inTurn(parts), { kind: "aggregate", spec, isMerging: false });
  const keepsOrder = spec.carried.length > 0 || !spec.aggregates.every(isOrderFree);
  const routing = groupRouting(spec, bucketsFor(bytes, job), 0);
  const { buckets } = await runStoring(parts, { kind: "aggregate", spec, routing, keepsOrder }, job);
  const stored = spec.keys.length === 0 ? [storedPart(buckets[0])] : bucketParts(buckets, job);
  return withStep(stored, { kind: "aggregate", spec, isMerging: true });
}
