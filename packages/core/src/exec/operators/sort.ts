// Rows that do not fit are stored and cut into ranges, and each range is then sorted by itself.

import { Arena } from "@millrace/kernels";
import { type Buckets, Partitioner } from "../exchange/partitioner.js";
import { holdsEqualKeys, rangeRouting } from "../exchange/range-routing.js";
import { readBlocks } from "../exchange/read-blocks.js";
import { piecesOf, type View, type Views } from "../pipeline/view.js";
import type { LaneContext } from "../scheduler/lane-context.js";
import type { SortKey, SortSpec } from "../scheduler/stage.js";
import { Sorter } from "./sorter.js";

/** One sort cannot be interrupted, so more than this goes into ranges even if it would fit. */
const MAX_SORT_BYTES = 128 * 2 ** 20;

async function cutIntoRanges(stored: Buckets, keys: readonly SortKey[], lane: LaneContext): Promise<Buckets> {
  const ranges = new Partitioner(rangeRouting(stored, keys, lane.budget), lane);
  try {
    for await (const view of readBlocks(stored.blocks, { frees: true, lends: true }, lane)) ranges.add(view);
    return ranges.finish();
  } finally {
    ranges.release();
  }
}

/** Rows that tie keep their order. If it `lends` them, each view is valid only until the next one is asked for. */
export async function* sortViews(
  views: Views,
  spec: SortSpec,
  lends: boolean,
  lane: LaneContext,
): AsyncGenerator<View> {
  const { keys, limit } = spec;
  const arena = new Arena();
  let sorter: Sorter | undefined;
  let overflow: Partitioner | undefined;
  let stored: Buckets;
  try {
    for await (const view of views) {
      sorter ??= new Sorter(arena, view.types, keys);
      // Rows that came as one batch are in memory already, and storing them would gain nothing.
      if (overflow === undefined && sorter.byteLength > Math.min(lane.budget, MAX_SORT_BYTES)) {
        overflow = new Partitioner({ kind: "single", sampled: keys }, lane);
        for (const piece of piecesOf(sorter.unsorted())) overflow.add(piece);
        arena.release();
      }
      (overflow ?? sorter).add(view);
      if (overflow === undefined) lane.profiler?.noteMemory(sorter.byteLength);
    }
    if (overflow === undefined) return yield* sorter?.sorted(limit, lends) ?? [];
    stored = overflow.finish();
  } finally {
    overflow?.release();
    arena.release();
  }
  const { blocks: runs, bytes } = await cutIntoRanges(stored, keys, lane);
  for (const [bucket, size] of bytes.entries()) {
    if (size === 0) continue;
    const isSorted = holdsEqualKeys(bucket);
    const rows = readBlocks({ runs, from: bucket, to: bucket + 1 }, { frees: true, lends: lends || !isSorted }, lane);
    yield* isSorted ? rows : sortViews(rows, spec, lends, lane);
  }
}
