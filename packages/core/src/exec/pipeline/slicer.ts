// Evaluates expressions over a view in slices that are small enough to stay within memory and to end soon.
//
// Nearly every view is one slice. When a kernel spends its budget (see columns/slice-budget.ts), the work is thrown
// away, other work is let in, and a quarter of the rows are tried. Slices grow again while they are cheap:
//
//   repeat(x, 100000) over 8192 rows:   8192 ✗   2048 ✗   512 ✗   128 ✗   32 ✓   32 ✓   …
//
// A single row cannot be split. If it runs out of time it starts again with twice as long, so a signal is heard after
// no longer than the row has already taken.
//
// A volatile function, such as `rand` or a user's, must not see a row twice. Its slices start small and follow the
// cost of the slice before, and are repeated only where the alternative is to fail the job.

import { MAX_GROWTH, SLICE_BYTES, withinBudget } from "../../columns/slice-budget.js";
import { isVolatile } from "../../functions/evaluate.js";
import type { Expression } from "../../plan/expression.js";
import type { View } from "./view.js";

const SLICE_MS = 200;
/** How much a slice shrinks after a failure, and how far under its budget it must be to grow. */
const FACTOR = 4;
const FIRST_VOLATILE_ROWS = 16;
/** A single value may be this large under any memory limit. */
const MIN_GROWTH_LIMIT = 128 * 2 ** 20;

/** Remembers, for one step on one thread, how many rows its expressions can take at once. */
export class Slicer {
  private readonly canRepeat: boolean;
  private readonly maxGrowth: number;
  private maxRows: number;
  private singleRowMs = SLICE_MS;

  constructor(expressions: readonly Expression[], memoryLimit: number) {
    this.canRepeat = !expressions.some((expression) => expression.kind !== "attribute" && isVolatile(expression));
    this.maxGrowth = Math.min(MAX_GROWTH, Math.max(MIN_GROWTH_LIMIT, memoryLimit));
    this.maxRows = this.canRepeat ? Infinity : FIRST_VOLATILE_ROWS;
  }

  /** The result for the whole view, or `undefined` if it has to go through `slices`. */
  whole<Result>(view: View, compute: (view: View) => Result): Result | undefined {
    if (view.length > this.maxRows) return undefined;
    const { canRepeat, maxGrowth } = this;
    const isSingle = view.length === 1;
    const start = performance.now();
    const budget = {
      maxBytes: isSingle ? Infinity : canRepeat ? SLICE_BYTES : maxGrowth,
      maxGrowth,
      deadline: canRepeat ? start + (isSingle ? this.singleRowMs : SLICE_MS) : Infinity,
      peakBytes: 0,
    };
    const result = withinBudget(budget, () => compute(view));
    const elapsed = performance.now() - start;
    const spent = Math.max(budget.peakBytes / SLICE_BYTES, elapsed / SLICE_MS);
    if (isSingle) this.singleRowMs = Math.max(SLICE_MS, 2 * elapsed);
    if (result === undefined || spent > 1) this.maxRows = Math.ceil(view.length / FACTOR);
    else if (spent * FACTOR < 1) this.maxRows = Math.max(this.maxRows, 2 * view.length);
    return result;
  }

  /** The result for each slice in turn. `undefined` stands for a failed try, after which the caller takes turns. */
  *slices<Result>(view: View, compute: (slice: View, start: number) => Result): Generator<Result | undefined> {
    for (let start = 0; start < view.length; ) {
      const slice = view.slice(start, start + this.maxRows);
      const result = this.whole(slice, () => compute(slice, start));
      if (result !== undefined) start += slice.length;
      yield result;
    }
  }
}
