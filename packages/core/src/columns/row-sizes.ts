// How many bytes rows of varying size take once they are copied.

import type { Vector } from "./vector.js";

/** What a value of fixed width, or an offset, counts for. */
const SLOT_BYTES = 8;

/** The size of the rows from `start` up to `end` in a flat copy, roughly. */
export function rangeBytes(vector: Vector, start: number, end: number): number {
  const slots = SLOT_BYTES * (end - start);
  switch (vector.layout) {
    case "fixed":
      return slots;
    case "bytes":
      return slots + vector.offsets[end] - vector.offsets[start];
    case "list":
      return slots + rangeBytes(vector.child, vector.offsets[start], vector.offsets[end]);
    case "struct":
      return vector.children.reduce((sum, child) => sum + rangeBytes(child, start, end), 0);
    case "dictionary": {
      let sum = 0;
      for (let row = start; row < end; row++) {
        sum += rangeBytes(vector.dictionary, vector.indices[row], vector.indices[row] + 1);
      }
      return sum;
    }
  }
}

/** A join's build side and a dictionary serve many batches, and are measured once. */
const largestRows = new WeakMap<Vector, number>();

function measureLargestRow(vector: Vector): number {
  let largest = 0;
  if (vector.layout === "bytes") {
    const { offsets, length } = vector;
    for (let row = 0; row < length; row++) largest = Math.max(largest, offsets[row + 1] - offsets[row]);
    return SLOT_BYTES + largest;
  }
  for (let row = 0; row < vector.length; row++) largest = Math.max(largest, rangeBytes(vector, row, row + 1));
  return largest;
}

/** A size that no row of the vector exceeds. */
export function largestRowBytes(vector: Vector): number {
  if (vector.layout === "fixed") return SLOT_BYTES;
  if (vector.layout === "dictionary") return largestRowBytes(vector.dictionary);
  const largest = largestRows.get(vector) ?? measureLargestRow(vector);
  largestRows.set(vector, largest);
  return largest;
}
