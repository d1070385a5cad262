// The steps that hold no rows between views, such as filters and projections, run together in one loop.

import { BatchMemory, withBatchMemory } from "../../columns/batch-memory.js";
import { largestRowBytes, rangeBytes } from "../../columns/row-sizes.js";
import { SLICE_BYTES } from "../../columns/slice-budget.js";
import { flatten } from "../../columns/take.js";
import type { Vector } from "../../columns/vector.js";
import type { Expression } from "../../plan/expression.js";
import { isTurnOver, type LaneContext, takeTurns } from "../scheduler/lane-context.js";
import { Slicer } from "./slicer.js";
import { type LazyColumn, View, type Views } from "./view.js";

/** The views that a transform makes one at a time. `undefined` only gives the engine a chance to take turns. */
export type Pieces = IterableIterator<View | undefined>;

/** Makes one view, or several, from a view that is not empty. */
export type Transform = (view: View) => View | Pieces;

/** A transform that evaluates `expressions`, and takes a view in slices where the whole would cost too much. */
export function evaluating(
  expressions: readonly Expression[],
  compute: (view: View) => View,
  lane: LaneContext,
): Transform {
  const slicer = new Slicer(expressions, lane.context.memoryLimit);
  return (view) => slicer.whole(view, compute) ?? slicer.slices(view, compute);
}

function* piecesBySize(view: View): Generator<View> {
  const picked = view.sources.filter(({ vector, rows }) => rows !== undefined && vector.layout !== "fixed");
  let start = 0;
  let bytes = 0;
  for (let row = 0; row < view.length; row++) {
    if (bytes > SLICE_BYTES) {
      yield view.slice(start, row);
      start = row;
      bytes = 0;
    }
    for (const { vector, rows } of picked) {
      const sourceRow = rows?.[row] ?? row;
      bytes += rangeBytes(vector, sourceRow, sourceRow + 1);
    }
  }
  yield view.slice(start, view.length);
}

/**
 * Splits a view whose columns would be too large once they are copied. A join or a generator repeats rows without
 * copying them, so one large value may be waiting to be copied thousands of times.
 */
export const boundingCopies: Transform = (view) => {
  let rowBytes = 0;
  for (const { vector, rows } of view.sources) {
    if (rows !== undefined && vector.layout !== "fixed") rowBytes += largestRowBytes(vector);
  }
  return rowBytes * view.length <= SLICE_BYTES ? view : piecesBySize(view);
};

/**
 * The views after all the transforms, in order, without the empty ones. It does not recurse, as chains may be long.
 * If it `lends` them, what is computed from one of the given views is valid only until the next of those is taken.
 */
export async function* transformViews(
  views: Views,
  transforms: readonly Transform[],
  lane: LaneContext,
  lends = false,
): AsyncGenerator<View> {
  const memory = lends && transforms.length > 0 ? new BatchMemory() : undefined;
  try {
    for await (const given of views) {
      memory?.reset();
      // The transforms that have more to give, each with the number of the transform that its views go to.
      const open: { pieces: Pieces; step: number }[] = [
        { pieces: [memory ? given.detached() : given].values(), step: 0 },
      ];
      while (open.length > 0) {
        if (isTurnOver() || lane.context.signal.aborted) await takeTurns(lane);
        let { pieces, step } = open[open.length - 1];
        const next = withBatchMemory(memory, () => pieces.next());
        if (next.done) open.pop();
        let made: View | Pieces | undefined = next.done ? undefined : next.value;
        while (made instanceof View && made.length > 0 && step < transforms.length) {
          const input: View = made;
          made = withBatchMemory(memory, () => transforms[step++](input));
          if (isTurnOver()) await takeTurns(lane);
        }
        if (made === undefined) continue;
        if (!(made instanceof View)) open.push({ pieces: made, step });
        else if (made.length > 0) yield made;
      }
    }
  } finally {
    memory?.release();
  }
}

/**
 * Gathers some columns now, while their results can be lent, for an operator that is going to read them. It wants
 * those at `flat` without dictionaries.
 */
export function gathering(columns: readonly number[], flat: readonly number[] = []): Transform {
  return (view) => {
    for (const column of columns) view.column(column);
    const flattened = new Map<Vector, LazyColumn>();
    const sources = [...view.sources];
    for (const column of flat) {
      const vector = view.column(column);
      sources[column] = flattened.get(vector) ?? { vector: flatten(vector), rows: undefined };
      flattened.set(vector, sources[column]);
    }
    return new View(view.length, sources, view.task);
  };
}
