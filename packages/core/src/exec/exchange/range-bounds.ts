// Places rows among given rows, for range partitioning and top-N.

import { getBit, isValid } from "../../columns/bitmap.js";
import { chainComparators, presentComparator, type RowComparator } from "../../columns/compare.js";
import { keyWidth, keyWords } from "../../columns/key-coders.js";
import { asNumbers } from "../../columns/layouts.js";
import type { SortDirection } from "../../columns/sort-rows.js";
import { flatten } from "../../columns/take.js";
import type { Batch, BytesVector, FixedVector, FlatVector } from "../../columns/vector.js";
import type { SortKey } from "../scheduler/stage.js";

/** As many as a double holds exactly. */
const PREFIX_BYTES = 6;

export function keyColumns({ columns }: Batch, keys: readonly SortKey[]): FlatVector[] {
  return keys.map(({ column }) => flatten(columns[column]));
}

function directedComparator(a: FlatVector, b: FlatVector, { descending, nullsFirst }: SortDirection): RowComparator {
  const compare = presentComparator(a, b);
  const sign = descending ? -1 : 1;
  return (left, right) => {
    const hasLeft = isValid(a.validity, left);
    const hasRight = isValid(b.validity, right);
    if (hasLeft && hasRight) return sign * compare(left, right);
    return (Number(hasLeft) - Number(hasRight)) * (nullsFirst ? 1 : -1);
  };
}

function fillFixedPrefixes(vector: FixedVector, prefixes: Float64Array): void {
  if (vector.type.kind === "double" || vector.type.kind === "float") {
    const values = asNumbers(vector.values);
    for (let row = 0; row < prefixes.length; row++) prefixes[row] = Number.isNaN(values[row]) ? Infinity : values[row];
    return;
  }
  const words = keyWords(vector);
  const width = keyWidth(vector.type);
  for (let row = 0; row < prefixes.length; row++) {
    let value = words[row * width + width - 1];
    for (let word = width - 2; word >= 0; word--) value = value * 2 ** 32 + (words[row * width + word] >>> 0);
    prefixes[row] = value;
  }
}

/** Strings that do not begin with `stem` lie below or above all that do. */
function fillBytesPrefixes({ offsets, data }: BytesVector, stem: Uint8Array, prefixes: Float64Array): void {
  for (let row = 0; row < prefixes.length; row++) {
    const end = offsets[row + 1];
    let at = offsets[row];
    let shared = 0;
    while (shared < stem.length && at < end && data[at] === stem[shared]) {
      shared++;
      at++;
    }
    if (shared < stem.length) {
      prefixes[row] = at < end && data[at] > stem[shared] ? Infinity : -Infinity;
      continue;
    }
    let value = 0;
    for (const stop = at + PREFIX_BYTES; at < stop; at++) value = value * 256 + (at < end ? data[at] : 0);
    prefixes[row] = value;
  }
}

/** The bytes with which all the strings begin. */
function stemOf({ offsets, data, validity, length }: BytesVector): Uint8Array {
  let stem: Uint8Array | undefined;
  for (let row = 0; row < length; row++) {
    if (!isValid(validity, row)) continue;
    const value = data.subarray(offsets[row], offsets[row + 1]);
    const differsAt = (stem ?? value).findIndex((byte, i) => byte !== value[i]);
    stem = differsAt < 0 ? (stem ?? value) : value.subarray(0, differsAt);
  }
  return stem ?? new Uint8Array(0);
}

/** Distinct keys in ascending order of the sort. */
export class Bounds {
  private readonly stem: Uint8Array;
  private readonly prefixes: Float64Array;

  constructor(
    private readonly columns: readonly FlatVector[],
    private readonly directions: readonly SortDirection[],
  ) {
    this.stem = columns[0].layout === "bytes" ? stemOf(columns[0]) : new Uint8Array(0);
    this.prefixes = this.prefixesOf(columns[0]);
  }

  /** For each row, `2i + 1` if it equals bound `i`, and `2i` if it comes after `i` of the bounds. */
  place(keys: readonly FlatVector[]): Int32Array {
    const bounds = this.prefixes;
    const prefixes = this.prefixesOf(keys[0]);
    const compare = chainComparators(
      keys.map((key, i) => directedComparator(key, this.columns[i], this.directions[i])),
    );
    const places = new Int32Array(prefixes.length);
    for (let row = 0; row < places.length; row++) {
      const prefix = prefixes[row];
      let low = 0;
      let high = bounds.length;
      let isEqual = 0;
      while (low < high) {
        const middle = (low + high) >>> 1;
        const order = prefix === bounds[middle] ? compare(row, middle) : prefix - bounds[middle];
        if (order === 0) isEqual = 1;
        if (order > 0) low = middle + 1;
        else high = middle;
      }
      places[row] = 2 * low + isEqual;
    }
    return places;
  }

  /** A number for each row that never falls as the order goes on, and so settles most comparisons. */
  private prefixesOf(vector: FlatVector): Float64Array {
    const { descending, nullsFirst } = this.directions[0];
    const prefixes = new Float64Array(vector.length);
    if (vector.layout === "fixed") fillFixedPrefixes(vector, prefixes);
    else if (vector.layout === "bytes") fillBytesPrefixes(vector, this.stem, prefixes);
    if (descending) for (let row = 0; row < prefixes.length; row++) prefixes[row] = -prefixes[row];
    const { validity } = vector;
    for (let row = 0; validity !== null && row < prefixes.length; row++) {
      if (!getBit(validity, row)) prefixes[row] = nullsFirst ? -Infinity : Infinity;
    }
    return prefixes;
  }
}
