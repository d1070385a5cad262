import { type Buckets, Partitioner } from "../exchange/partitioner.js";
import { piecesOf, type View, type Views } from "../pipeline/view.js";
import { type LaneContext, readBlocks } from "../scheduler/lane-context.js";
import type { AggregationSpec, Routing } from "../scheduler/stage.js";
import { HashAggregation } from "./hash-aggregation.js";

const SPILL_BUCKETS = 32;
/** Groups that are still too large after this many rounds are few, and cannot be parted. */
const MOST_ROUNDS = 6;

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
  ) {
    this.groups = new HashAggregation(spec, lane.context.settings);
  }

  get hasSpilled(): boolean {
    return this.partitioner !== undefined;
  }

  add(view: View, isMerging: boolean): void {
    if (this.groups.size > 1 && this.groups.byteLength > this.budget) this.spill();
    if (isMerging) this.groups.merge(view.toBatch());
    else this.groups.add(view);
  }

  /** The results, if nothing has been spilled. */
  finish(): Iterable<View> {
    const results = this.groups.finish();
    this.groups = new HashAggregation(this.spec, this.lane.context.settings);
    return piecesOf(results);
  }

  /** Stores all that is left, and gives the partial results. */
  store(): Buckets {
    return this.spill().finish();
  }

  private spill(): Partitioner {
    const partial = this.groups.partial();
    this.groups = new HashAggregation(this.spec, this.lane.context.settings);
    this.partitioner ??= new Partitioner(this.routing, this.lane);
    for (const piece of piecesOf(partial)) this.partitioner.add(piece.toBatch());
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
  const budget = round > MOST_ROUNDS ? Infinity : lane.budget;
  const aggregation = new SpillingAggregation(spec, groupRouting(spec, SPILL_BUCKETS, round), lane, budget);
  for await (const view of views) aggregation.add(view, isMerging);
  if (!aggregation.hasSpilled) return yield* aggregation.finish();
  for (const blocks of aggregation.store().buckets) {
    if (blocks.length > 0) yield* aggregateViews(readBlocks(blocks, true, lane), spec, true, lane, round + 1);
  }
}
