// Kernels are synchronous and compute a whole batch, so while one runs, nothing looks at the job's signal or at its
// memory. For most kernels that is harmless, since their cost is bounded by the size of their input. The others, such
// as `repeat`, `sequence` and `levenshtein`, call the checks below as they go.
//
// The engine evaluates expressions inside `withinBudget`. A check that finds the budget spent throws `OverBudget`, and
// the engine lets other work in and tries again with fewer rows: see exec/pipeline/slicer.ts. A thread evaluates one
// expression at a time, so the budget is held here and not handed through every kernel.

import { MillraceError } from "../types/errors.js";

/** What one evaluation over some rows may spend. */
export interface SliceBudget {
  /** A larger column makes the evaluation give up, to be repeated with fewer rows. */
  readonly maxBytes: number;
  /** A function that would add more than this to its input fails the job. */
  readonly maxGrowth: number;
  /** When the evaluation gives up, on the clock of `performance.now()`. */
  readonly deadline: number;
  /** The largest size that has been checked so far. */
  peakBytes: number;
}

/** The size that a computed column should stay under. */
export const SLICE_BYTES = 8 * 2 ** 20;

/** The most that a function may add to its input, whatever the memory limit. */
export const MAX_GROWTH = 2 ** 30;

/** What an array's element takes on the heap, roughly, in a kernel that works on single values. */
export const ELEMENT_BYTES = 32;

/** Not a MillraceError, so that nothing takes it for a row's failure. It never reaches a user. */
export class OverBudget extends Error {}

/** Outside the engine's pipelines, as for a constant that the analyzer needs, nothing can be repeated. */
let current: SliceBudget = { maxBytes: Infinity, maxGrowth: MAX_GROWTH, deadline: Infinity, peakBytes: 0 };

/** The result of `compute`, or `undefined` if it spent the budget. */
export function withinBudget<Result>(budget: SliceBudget, compute: () => Result): Result | undefined {
  const outer = current;
  current = budget;
  try {
    return compute();
  } catch (error) {
    if (error instanceof OverBudget) return undefined;
    throw error;
  } finally {
    current = outer;
  }
}

/** Call before copying rows into a column of this size. A single row is always allowed. */
export function checkBytes(bytes: number): void {
  if (bytes > current.peakBytes) current.peakBytes = bytes;
  if (bytes > current.maxBytes) throw new OverBudget();
}

/** Call before a function makes a result that is this much larger than its input. Even a single row may be refused. */
export function checkGrowth(bytes: number): void {
  checkBytes(bytes);
  if (bytes <= current.maxGrowth) return;
  const [needed, allowed] = [bytes, current.maxGrowth].map((size) => Math.ceil(size / 2 ** 20));
  throw new MillraceError("BATCH_TOO_LARGE", `one value would take ${needed} MB or more, and may take ${allowed} MB.`, {
    hint: bytes <= MAX_GROWTH ? `Make the value smaller, or set memoryLimit to "1GB".` : "Make the value smaller.",
  });
}

/** Call every millisecond or so from a loop whose length is not bounded by the size of its input. */
export function checkTime(): void {
  if (performance.now() > current.deadline) throw new OverBudget();
}
