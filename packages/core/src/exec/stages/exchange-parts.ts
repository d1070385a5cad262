// Runs the stage below an exchange, and gives the parts that read its buckets.

import { isOrderFree } from "../../optimizer/plan-facts.js";
import type { Buckets } from "../exchange/partitioner.js";
import { holdsEqualKeys, rangeRouting } from "../exchange/range-routing.js";
import type { Job } from "../job.js";
import { totalBytes, totalRows } from "../memory/block-store.js";
import { groupRouting } from "../operators/aggregate.js";
import type { ExchangeNode, FinalAggregateNode } from "../planner/physical-plan.js";
import type { Part, Routing, SortKey } from "../scheduler/stage.js";
import {
  blockParts,
  bucketParts,
  bucketRanges,
  bucketsFor,
  consecutiveRuns,
  countedAs,
  exchange,
  gather,
  heldBytes,
  inTurn,
  isShared,
  runStoring,
  storedPart,
  taskBytes,
  withStep,
} from "./parts.js";

/** Less than this is sorted before it could be shared out. */
const ONE_THREAD_BYTES = 4 * 2 ** 20;
const MIN_RANGE_BYTES = 2 ** 20;

const FINE_RANGES_PER_PART = 16;

/** A bucket of equal keys needs no sorting, so however large it is, it is shared out among many parts. */
function equalKeyParts({ blocks, bytes }: Buckets, bucket: number, job: Job): Part[] {
  return consecutiveRuns(blocks, Math.ceil(bytes[bucket] / taskBytes(bytes[bucket], job))).map((runs) => ({
    ...storedPart({ runs, from: bucket, to: bucket + 1 }),
    isSorted: true,
  }));
}

/** Stores the rows, and then cuts them into ranges by a sample of their keys. */
async function rangeParts(parts: readonly Part[], keys: readonly SortKey[], id: number, job: Job): Promise<Part[]> {
  const stored = await exchange(parts, { kind: "single", sampled: keys }, id, job);
  const bytes = totalBytes(stored.blocks);
  if (bytes < Math.min(ONE_THREAD_BYTES, job.budget)) return [storedPart(stored.blocks)];
  const routing = rangeRouting(
    stored,
    keys,
    job.budget,
    Math.min(4 * job.lanes, Math.max(2, Math.floor(bytes / MIN_RANGE_BYTES))),
  );
  const ranges = await exchange(blockParts(stored.blocks, job), routing, id, job);
  // The order is cut at buckets of equal keys, which are mostly tiny. Those are sorted along with their neighbours.
  const isLarge = (bucket: number): boolean => holdsEqualKeys(bucket) && ranges.bytes[bucket] > taskBytes(bytes, job);
  return bucketRanges(ranges.bytes, job).flatMap(({ from, to }) =>
    to - from === 1 && isLarge(from)
      ? equalKeyParts(ranges, from, job)
      : [storedPart({ runs: ranges.blocks, from, to })],
  );
}

/** Cuts the rows into finer ranges than are asked for, and joins those into `count` of about equal size. */
async function countedRangeParts(
  parts: readonly Part[],
  keys: readonly SortKey[],
  count: number,
  id: number,
  job: Job,
): Promise<Part[]> {
  const stored = await exchange(parts, { kind: "single", sampled: keys }, id, job);
  if (totalRows(stored.blocks) === 0) return [storedPart(stored.blocks)];
  const routing = rangeRouting(stored, keys, job.budget, FINE_RANGES_PER_PART * count);
  const { blocks: runs, bytes } = await exchange(blockParts(stored.blocks, job), routing, id, job);
  const total = bytes.reduce((sum, own) => sum + own, 0);
  const joined: Part[] = [];
  for (let from = 0, to = 0, before = 0; from < bytes.length; from = to) {
    const share = (total * (joined.length + 1)) / count;
    const isLast = joined.length === count - 1;
    do before += bytes[to++];
    while (to < bytes.length && (isLast || before + bytes[to] / 2 <= share));
    joined.push(storedPart({ runs, from, to }));
  }
  return joined;
}

async function storedParts(node: ExchangeNode, parts: readonly Part[], job: Job): Promise<Part[]> {
  const { partitioning, id } = node;
  switch (partitioning.kind) {
    case "single":
      return gather(parts, job);
    case "coalesce":
      return consecutiveRuns(parts, partitioning.count ?? Infinity).flatMap(inTurn);
    case "range":
      if (partitioning.count === undefined) return rangeParts(parts, partitioning.keys, id, job);
      return countedRangeParts(
        parts,
        partitioning.keys,
        partitioning.count === "threads" ? job.lanes : partitioning.count,
        id,
        job,
      );
    case "even":
    case "hash": {
      const routing: Routing =
        partitioning.kind === "even"
          ? { kind: "even", count: partitioning.count ?? job.lanes }
          : {
              kind: "hash",
              columns: partitioning.columns,
              seed: 0,
              count: partitioning.count ?? bucketsFor(partitioning.expectedBytes, job),
            };
      const buckets = await exchange(parts, routing, id, job);
      if (partitioning.count === undefined) return bucketParts(buckets, job);
      return Array.from(buckets.bytes, (_, from) => storedPart({ runs: buckets.blocks, from, to: from + 1 }));
    }
  }
}

/** The parts that follow an exchange of these parts. */
export async function exchangeParts(node: ExchangeNode, parts: readonly Part[], job: Job): Promise<Part[]> {
  const isNeeded = node.isRequested || isShared(parts, job);
  return countedAs(isNeeded ? await storedParts(node, parts, job) : inTurn(parts), node.id, job);
}

/** Each lane aggregates what it reads, and then the lanes merge the partial results, some buckets of groups each. */
export async function aggregateParts(node: FinalAggregateNode, parts: readonly Part[], job: Job): Promise<Part[]> {
  const { partitioning, child: partial, id: exchangeId } = node.child;
  const { spec } = partial;
  const step = { kind: "aggregate", spec, operator: node.id } as const;
  if (!isShared(parts, job)) return withStep(inTurn(parts), { ...step, isMerging: false });
  const keepsOrder = !spec.aggregates.every(isOrderFree);
  const routing = groupRouting(spec, partitioning.kind === "hash" ? bucketsFor(partitioning.expectedBytes, job) : 1, 0);
  const buckets = await runStoring(parts, { kind: "aggregate", spec, routing, keepsOrder, operator: partial.id }, job);
  job.noteOperator(partial.id, { rows: totalRows(buckets.blocks) });
  job.noteOperator(exchangeId, { peakBytes: heldBytes(buckets.blocks) });
  const stored = spec.keys.length === 0 ? [storedPart(buckets.blocks)] : bucketParts(buckets, job);
  return withStep(countedAs(stored, exchangeId, job), { ...step, isMerging: true });
}
