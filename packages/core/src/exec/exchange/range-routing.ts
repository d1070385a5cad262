// Cuts rows into ranges of their sort keys, at keys taken from a sample. Rows that equal such a key get a bucket of
// their own and need no sorting, so every round of cutting makes progress, however skewed the keys are.

import { withArena } from "@millrace/kernels";
import { presentComparator } from "../../columns/compare.js";
import { concatVectors } from "../../columns/concat.js";
import { copyWordsOut, stageColumn } from "../../columns/kernel-column.js";
import { asBytes } from "../../columns/layouts.js";
import { sortKeyColumn } from "../../columns/normalized-keys.js";
import { take } from "../../columns/take.js";
import { BINARY } from "../../types/data-type.js";
import { totalBytes, totalRows } from "../memory/block-store.js";
import type { Routing, SortKey } from "../scheduler/stage.js";
import type { Buckets } from "./partitioner.js";

/** What sorting takes for each row, besides the row. */
export const SORTING_BYTES = 48;
const MAX_RANGES = 512;
/** Sorting is quickest while a range fits the processor's cache. */
const BEST_RANGE_BYTES = 6 * 2 ** 20;

/** Ranges of sampled rows that are small enough to sort, and at least `minRanges`. There must be some rows. */
export function rangeRouting(
  { blocks, samples }: Buckets,
  keys: readonly SortKey[],
  budget: number,
  minRanges = 2,
): Routing {
  const bytes = totalBytes(blocks) + SORTING_BYTES * totalRows(blocks);
  const ranges = Math.min(MAX_RANGES, Math.max(minRanges, Math.ceil(bytes / Math.min(BEST_RANGE_BYTES, budget / 3))));
  const sample = asBytes(concatVectors(BINARY, samples));
  const order = withArena((arena) =>
    copyWordsOut(arena.memory, sortKeyColumn(arena, stageColumn(arena, sample)), sample.length),
  );
  const compare = presentComparator(sample, sample);
  const cuts = new Int32Array(ranges - 1).map((_, i) => order[Math.floor(((i + 1) * order.length) / ranges)]);
  const distinct = cuts.filter((row, i) => i === 0 || compare(row, cuts[i - 1]) !== 0);
  return { kind: "range", keys, bounds: take(sample, distinct) };
}

export function holdsEqualKeys(rangeBucket: number): boolean {
  return rangeBucket % 2 === 1;
}
