// Operators that keep only the first rows in some order: of their whole input, or of each group.

import { Arena } from "@millrace/kernels";
import { copyWordsOut, stageColumn } from "../../columns/kernel-column.js";
import { withKeysOf } from "../../columns/normalized-keys.js";
import { takeBatch } from "../../columns/take.js";
import { BATCH_ROWS, type BytesVector } from "../../columns/vector.js";
import { keyColumns } from "../exchange/partitioner.js";
import type { View, Views } from "../pipeline/view.js";
import { type LaneContext, prepareOnce } from "../scheduler/lane-context.js";
import type { SortKey, SortSpec } from "../scheduler/stage.js";
import { Sorter } from "./sorter.js";

/** A group limit looks for rows to drop within about this many bytes of its input at a time. */
const GROUP_LIMIT_BYTES = 8 * 2 ** 20;
/** A group limit that keeps more than this share of its rows costs more than it saves. */
const MAX_KEPT_SHARE = 0.6;
/** After a try that kept too many rows, this many times as many pass untouched. */
const BYPASS_FACTOR = 32;

/** The view's rows whose keys come before `bound`. */
function rowsBefore(view: View, keys: readonly SortKey[], bound: BytesVector): Int32Array {
  const columns = keys.map(({ column }) => view.column(column));
  const places = withKeysOf({ length: view.length, columns }, keys, (normalized, scratch) => {
    const buckets = scratch.allocate(4 * view.length);
    scratch.kernels.rangePartition(normalized.address, stageColumn(scratch, bound), buckets);
    return copyWordsOut(scratch.memory, buckets, view.length);
  });
  let count = 0;
  for (let row = 0; row < places.length; row++) {
    if (places[row] === 0) places[count++] = row;
  }
  return places.subarray(0, count);
}

/** The first `count` rows in order. Once it has that many, it keeps only rows that come before the last of them. */
export async function* topViews(
  views: Views,
  keys: readonly SortKey[],
  count: number,
  lane: LaneContext,
): AsyncGenerator<View> {
  const arena = new Arena();
  let sorter: Sorter | undefined;
  let bound: BytesVector | undefined;
  try {
    for await (const view of views) {
      const better = bound === undefined ? view : view.select(rowsBefore(view, keys, bound));
      if (better.length === 0) continue;
      sorter ??= new Sorter(arena, view.types, keys);
      sorter.add(better);
      lane.profiler?.noteMemory(sorter.byteLength);
      if (sorter.length < count + Math.max(count, BATCH_ROWS / 8)) continue;
      sorter.keepFirst(count);
      const last = takeBatch(keyColumns(sorter.unsorted(), keys), Int32Array.of(count - 1));
      bound = withKeysOf(last, keys, (normalized) => normalized.copy());
    }
    sorter?.keepFirst(count);
    yield* sorter?.sorted(undefined, false) ?? [];
  } finally {
    arena.release();
  }
}

/**
 * Drops rows that cannot be among the first of their group, before an exchange has to move them. It looks at a stretch
 * of its input at a time, so it may keep more. Rows of one group that tie keep their order.
 */
export async function* groupLimitViews(
  views: Views,
  spec: SortSpec,
  lends: boolean,
  lane: LaneContext,
): AsyncGenerator<View> {
  const bypass = prepareOnce(lane, spec, () => ({ rowsLeft: 0 }));
  const arena = new Arena();
  let sorter: Sorter | undefined;
  function* flush(held: Sorter): Generator<View> {
    lane.profiler?.noteMemory(held.byteLength);
    let kept = 0;
    for (const view of held.sorted(spec.limit, lends)) {
      kept += view.length;
      yield view;
    }
    if (kept > MAX_KEPT_SHARE * held.length) bypass.rowsLeft = BYPASS_FACTOR * held.length;
    held.clear();
  }
  try {
    for await (const view of views) {
      if (bypass.rowsLeft > 0) {
        bypass.rowsLeft -= view.length;
        yield view;
        continue;
      }
      sorter ??= new Sorter(arena, view.types, spec.keys);
      sorter.add(view);
      if (sorter.byteLength >= Math.min(GROUP_LIMIT_BYTES, lane.budget)) yield* flush(sorter);
    }
    if (sorter !== undefined && sorter.length > 0) yield* flush(sorter);
  } finally {
    arena.release();
  }
}
