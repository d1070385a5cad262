// Rows that do not fit are stored, cut into ranges at keys taken from a sample, and each range is sorted by itself.
// Rows that equal such a key need no sorting, so every round makes progress, however skewed the keys are.
import { chainComparators, rowComparator } from "../../columns/compare.js";
import { joinBatches } from "../../columns/concat.js";
import { sortRows } from "../../columns/sort-rows.js";
import { flatten, takeBatch } from "../../columns/take.js";
import { BATCH_ROWS, type Batch, batchBytes } from "../../columns/vector.js";
import { type Buckets, Partitioner } from "../exchange/partitioner.js";
import { Bounds, keyColumns } from "../exchange/range-bounds.js";
import { type Block, totalBytes, totalRows } from "../memory/block-store.js";
import { piecesOf, type View, type Views } from "../pipeline/view.js";
import { type LaneContext, readBlocks } from "../scheduler/lane-context.js";
import type { Routing, SortKey } from "../scheduler/stage.js";

/** What sorting takes for each row, besides the row. */
const SORTING_BYTES = 16;
const MOST_RANGES = 512;
/** Sorting is quickest while a range fits the processor's cache. */
const BEST_RANGE_BYTES = 8 * 2 ** 20;
/** One sort cannot be interrupted, so more than this goes into ranges even if it would fit. */
const LARGEST_SORT_BYTES = 128 * 2 ** 20;

function flatBatch(view: View): Batch {
  return { length: view.length, columns: view.toBatch().columns.map(flatten) };
}

function sortedPieces(batches: Batch[], keys: readonly SortKey[]): Iterable<View> {
  if (batches.length === 0) return [];
  const all = joinBatches(batches.splice(0));
  return piecesOf(all, sortRows(keyColumns(all, keys), keys, all.length));
}

export function samplingRouting(keys: readonly SortKey[]): Routing {
  return { kind: "single", sampled: keys.map((key) => key.column) };
}

/** Ranges of stored rows that are small enough to sort. There must be some rows. */
export function rangeRouting(
  { buckets: [blocks], samples }: Buckets,
  keys: readonly SortKey[],
  budget: number,
): Routing {
  const bytes = totalBytes(blocks) + SORTING_BYTES * totalRows(blocks);
  const ranges = Math.min(MOST_RANGES, Math.max(2, Math.ceil(bytes / Math.min(BEST_RANGE_BYTES, budget / 3))));
  const sample = joinBatches(samples);
  const order = sortRows(sample.columns, keys, sample.length);
  const compare = chainComparators(sample.columns.map((column) => rowComparator(column, column)));
  const cuts = new Int32Array(ranges - 1).map((_, i) => order[Math.floor(((i + 1) * order.length) / ranges)]);
  const distinct = cuts.filter((row, i) => i === 0 || compare(row, cuts[i - 1]) !== 0);
  return { kind: "range", keys, bounds: takeBatch(sample, distinct) };
}

export function holdsEqualKeys(rangeBucket: number): boolean {
  return rangeBucket % 2 === 1;
}

async function cutIntoRanges(stored: Buckets, keys: readonly SortKey[], lane: LaneContext): Promise<Block[][]> {
  const ranges = new Partitioner(rangeRouting(stored, keys, lane.budget), lane);
  for await (const view of readBlocks(stored.buckets[0], true, lane)) ranges.add(view.toBatch());
  return ranges.finish().buckets;
}

/** Rows that tie keep their order. */
export async function* sortViews(views: Views, keys: readonly SortKey[], lane: LaneContext): AsyncGenerator<View> {
  const held: Batch[] = [];
  let bytes = 0;
  let overflow: Partitioner | undefined;
  for await (const view of views) {
    const batch = flatBatch(view);
    held.push(batch);
    bytes += batchBytes(batch) + SORTING_BYTES * batch.length;
    // A single batch is in memory already, and storing it would gain nothing.
    if (bytes <= Math.min(lane.budget, LARGEST_SORT_BYTES) || (held.length === 1 && overflow === undefined)) continue;
    overflow ??= new Partitioner(samplingRouting(keys), lane);
    for (const each of held.splice(0)) overflow.add(each);
  }
  if (overflow === undefined) return yield* sortedPieces(held, keys);
  for (const [bucket, blocks] of (await cutIntoRanges(overflow.finish(), keys, lane)).entries()) {
    const rows = readBlocks(blocks, true, lane);
    yield* holdsEqualKeys(bucket) ? rows : sortViews(rows, keys, lane);
  }
}

/** The first `count` rows in order. Once it has that many, it keeps only rows that come before the last of them. */
export async function* topViews(views: Views, keys: readonly SortKey[], count: number): AsyncGenerator<View> {
  let held: Batch[] = [];
  let heldRows = 0;
  let last: Bounds | undefined;
  const cut = (): Batch => {
    const all = joinBatches(held);
    return takeBatch(all, sortRows(keyColumns(all, keys), keys, all.length).subarray(0, count));
  };
  for await (const view of views) {
    const places = last?.place(keys.map(({ column }) => flatten(view.column(column))));
    const better = places === undefined ? view : view.select(rowsBefore(places));
    if (better.length === 0) continue;
    held.push(flatBatch(better));
    heldRows += better.length;
    if (heldRows < count + Math.max(count, BATCH_ROWS / 8)) continue;
    [held, heldRows] = [[cut()], count];
    last = new Bounds(keyColumns(takeBatch(held[0], Int32Array.of(count - 1)), keys), keys);
  }
  if (held.length > 0) yield* piecesOf(cut());
}

function rowsBefore(places: Int32Array): Int32Array {
  let count = 0;
  for (let row = 0; row < places.length; row++) {
    if (places[row] === 0) places[count++] = row;
  }
  return places.subarray(0, count);
}
