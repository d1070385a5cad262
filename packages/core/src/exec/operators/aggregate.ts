import { isOrderFree } from "../../optimizer/plan-facts.js";
import { MillraceError } from "../../types/errors.js";
import { type Buckets, Partitioner } from "../exchange/partitioner.js";
import { readBlocks } from "../exchange/read-blocks.js";
import { piecesOf, type View, type Views } from "../pipeline/view.js";
import type { LaneContext } from "../scheduler/lane-context.js";
import type { AggregationSpec, Routing } from "../scheduler/stage.js";
import { HashAggregation } from "./hash-aggregation.js";

const SPILL_BUCKETS = 32;
/** Groups that are still too large after this many rounds are few, and cannot be parted. */
const MAX_ROUNDS = 6;

/** Making a group's result takes about twice its state again, so one group may hold this share of `memoryLimit`. */
const GROUP_SHARE = 1 / 4;
const MIN_GROUP_LIMIT = 16 * 2 ** 20;
const MAX_GROUP_LIMIT = 768 * 2 ** 20;

function checkGroupSize(bytes: number, { aggregates }: AggregationSpec, { context, budget }: LaneContext): void {
  const limit = Math.max(
    budget,
    Math.min(MAX_GROUP_LIMIT, Math.max(MIN_GROUP_LIMIT, GROUP_SHARE * context.memoryLimit)),
  );
  if (bytes <= limit) return;
  const names = new Set(aggregates.filter((call) => !isOrderFree(call)).map((call) => call.name));
  // A `min` or a `max` holds one value, which has its own limit.
  if (names.size === 0) return;
  const reason = `one group of ${[...names].join(", ")} holds more than ${Math.floor(limit / 2 ** 20)} MB of values.`;
  const raising = limit < MAX_GROUP_LIMIT ? "raise memoryLimit, " : "";
  throw new MillraceError("GROUP_TOO_LARGE", reason, {
    hint: `Group by more keys, ${raising}or use an aggregate that keeps no values, such as approx_percentile.`,
  });
}

/** A table of partial results stays in the processor's cache up to this size. */
const CACHED_BYTES = 2 * 2 ** 20;
/** It grows beyond that only while at least this share of rows belong to the groups of earlier batches. */
const MIN_HIT_SHARE = 0.1;
const HIT_SAMPLE_STEP = 13;

/** About what share of the rows belong to the first `known` groups. */
function hitShare(groups: Int32Array, known: number): number {
  let hits = 0;
  for (let row = 0; row < groups.length; row += HIT_SAMPLE_STEP) hits += Number(groups[row] < known);
  return (hits * HIT_SAMPLE_STEP) / groups.length;
}

/** The routing of partial results, whose first columns are the keys. */
export function groupRouting({ keys }: AggregationSpec, count: number, seed: number): Routing {
  return keys.length === 0 ? { kind: "single" } : { kind: "hash", count, seed, columns: keys.map((_, i) => i) };
}

/** An aggregation that stores its partial results and starts afresh whenever it outgrows its budget. */
export class SpillingAggregation {
  private groups: HashAggregation;
  private partitioner: Partitioner | undefined;

  constructor(
    private readonly spec: AggregationSpec,
    private readonly routing: Routing,
    private readonly lane: LaneContext,
    private readonly budget: number,
    /** True if its results will be merged later, so that even a single group can be stored in pieces. */
    private readonly isPartial: boolean,
  ) {
    this.groups = new HashAggregation(spec, lane.context.settings);
  }

  get hasSpilled(): boolean {
    return this.partitioner !== undefined;
  }

  add(view: View, isMerging: boolean): void {
    if ((this.isPartial || this.groups.size > 1) && this.groups.byteLength > this.budget) this.spill();
    const known = this.groups.size;
    const groups = isMerging ? this.groups.merge(view.toBatch()) : this.groups.add(view);
    const { byteLength, size } = this.groups;
    this.lane.profiler?.noteMemory(byteLength);
    if (!this.isPartial && (size === 1 || this.budget === Infinity)) checkGroupSize(byteLength, this.spec, this.lane);
    if (this.isPartial && byteLength > CACHED_BYTES && hitShare(groups, known) < MIN_HIT_SHARE) this.spill();
  }

  /** The results, if nothing has been spilled. */
  finish(): Iterable<View> {
    const results = this.groups.finish();
    this.restart();
    return piecesOf(results);
  }

  /** Stores all that is left, and gives the partial results. */
  store(): Buckets {
    return this.spill().finish();
  }

  /** Frees its memory. It cannot be used again. */
  release(): void {
    this.groups.release();
    this.partitioner?.release();
  }

  private restart(): void {
    this.groups.release();
    this.groups = new HashAggregation(this.spec, this.lane.context.settings);
  }

  private spill(): Partitioner {
    this.partitioner ??= new Partitioner(this.routing, this.lane);
    for (const piece of piecesOf(this.groups.partial())) this.partitioner.add(piece);
    this.restart();
    return this.partitioner;
  }
}

/** Aggregates rows, or merges partial results. Each group sees its rows in their order. */
export async function* aggregateViews(
  views: Views,
  spec: AggregationSpec,
  isMerging: boolean,
  lane: LaneContext,
  round = 1,
): AsyncGenerator<View> {
  const budget = round > MAX_ROUNDS ? Infinity : lane.budget;
  const aggregation = new SpillingAggregation(spec, groupRouting(spec, SPILL_BUCKETS, round), lane, budget, false);
  let stored: Buckets;
  try {
    for await (const view of views) aggregation.add(view, isMerging);
    if (!aggregation.hasSpilled) return yield* aggregation.finish();
    stored = aggregation.store();
  } finally {
    aggregation.release();
  }
  for (const [bucket, size] of stored.bytes.entries()) {
    if (size === 0) continue;
    const partials = readBlocks({ runs: stored.blocks, from: bucket, to: bucket + 1 }, { frees: true }, lane);
    yield* aggregateViews(partials, spec, true, lane, round + 1);
  }
}
