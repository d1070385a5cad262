// Spark's order: null first, NaN above every number and equal to itself, -0.0 equal to 0.0, strings by UTF-8 bytes.

import { getBit, isValid } from "./bitmap.js";
import { compareBytes } from "./bytes.js";
import { asBooleans, asBytes, asFixed, asList, asNumbers, asStruct } from "./layouts.js";
import type { Value } from "./values.js";
import { DECIMAL_WORDS, type FixedVector, type FlatVector, type ListVector } from "./vector.js";
import { wordsOf } from "./words.js";

/** Negative, zero or positive as a row of one vector is below, equal to or above a row of another. */
export type RowComparator = (left: number, right: number) => number;

export function compareNumbers(a: number, b: number): number {
  if (a < b) return -1;
  if (a > b) return 1;
  return a === b ? 0 : Number(Number.isNaN(a)) - Number(Number.isNaN(b));
}

const FIRST_SURROGATE = 0xd800;
const LAST_SURROGATE = 0xdfff;

/** UTF-16 order differs from UTF-8 order only in that surrogates belong above all other units. */
function unitRank(unit: number): number {
  return unit >= FIRST_SURROGATE && unit <= LAST_SURROGATE ? unit + 0x10000 : unit;
}

function compareStrings(a: string, b: string): number {
  const shared = Math.min(a.length, b.length);
  for (let i = 0; i < shared; i++) {
    if (a.charCodeAt(i) !== b.charCodeAt(i)) return unitRank(a.charCodeAt(i)) - unitRank(b.charCodeAt(i));
  }
  return a.length - b.length;
}

/** Orders two values of one type. */
export function compareValues(a: Value, b: Value): number {
  if (a === null || b === null) return Number(a !== null) - Number(b !== null);
  if (typeof a === "number") return compareNumbers(a, b as number);
  if (typeof a === "string") return compareStrings(a, b as string);
  if (typeof a !== "object") return a === b ? 0 : a < b ? -1 : 1;
  const other = b as Uint8Array | readonly Value[];
  for (let i = 0; i < Math.min(a.length, other.length); i++) {
    const order = compareValues(a[i], other[i]);
    if (order !== 0) return order;
  }
  return a.length - other.length;
}

function wideComparator(a: Int32Array, b: Int32Array, width: number): RowComparator {
  return (left, right) => {
    let word = width - 1;
    if (a[left * width + word] !== b[right * width + word]) {
      return a[left * width + word] < b[right * width + word] ? -1 : 1;
    }
    while (--word >= 0) {
      const x = a[left * width + word] >>> 0;
      const y = b[right * width + word] >>> 0;
      if (x !== y) return x < y ? -1 : 1;
    }
    return 0;
  };
}

function fixedComparator(a: FixedVector, b: FixedVector): RowComparator {
  if (a.type.kind === "boolean") {
    const [x, y] = [asBooleans(a).values, asBooleans(b).values];
    return (left, right) => Number(getBit(x, left)) - Number(getBit(y, right));
  }
  if (a.type.kind === "decimal") return wideComparator(wordsOf(a.values), wordsOf(b.values), DECIMAL_WORDS);
  if (a.values instanceof BigInt64Array) return wideComparator(wordsOf(a.values), wordsOf(b.values), 2);
  if (a.type.kind === "void") return () => 0;
  const [x, y] = [a.values, asNumbers(b.values)];
  return (left, right) => compareNumbers(x[left], y[right]);
}

function listComparator(a: ListVector, b: ListVector): RowComparator {
  const compareItems = rowComparator(a.child, b.child);
  return (left, right) => {
    const leftLength = a.offsets[left + 1] - a.offsets[left];
    const rightLength = b.offsets[right + 1] - b.offsets[right];
    for (let i = 0; i < Math.min(leftLength, rightLength); i++) {
      const order = compareItems(a.offsets[left] + i, b.offsets[right] + i);
      if (order !== 0) return order;
    }
    return leftLength - rightLength;
  };
}

/** The first comparator that tells two rows apart decides. */
function chainComparators(comparators: readonly RowComparator[]): RowComparator {
  if (comparators.length === 1) return comparators[0];
  return (left, right) => {
    for (const compare of comparators) {
      const order = compare(left, right);
      if (order !== 0) return order;
    }
    return 0;
  };
}

/** Compares rows, known not to be null, of two vectors of one type. */
export function presentComparator(a: FlatVector, b: FlatVector): RowComparator {
  switch (a.layout) {
    case "fixed":
      return fixedComparator(a, asFixed(b));
    case "bytes": {
      const { data, offsets } = asBytes(b);
      return (left, right) =>
        compareBytes(a.data, a.offsets[left], a.offsets[left + 1], data, offsets[right], offsets[right + 1]);
    }
    case "list":
      return listComparator(a, asList(b));
    case "struct":
      return chainComparators(a.children.map((child, i) => rowComparator(child, asStruct(b).children[i])));
  }
}

/** Compares rows of two vectors of one type, with null first. */
export function rowComparator(a: FlatVector, b: FlatVector): RowComparator {
  const comparePresent = presentComparator(a, b);
  if (a.validity === null && b.validity === null) return comparePresent;
  return (left, right) => {
    const hasLeft = isValid(a.validity, left);
    const hasRight = isValid(b.validity, right);
    return hasLeft && hasRight ? comparePresent(left, right) : Number(hasLeft) - Number(hasRight);
  };
}
