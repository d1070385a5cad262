// Spark's `hash`: 32-bit Murmur3, in which each column's hash is the seed for the next.

import { getBit, isValid } from "./bitmap.js";
import { signedBytes } from "./decimal.js";
import { asNumbers } from "./layouts.js";
import { flatten } from "./take.js";
import type { FixedVector, FlatVector, Vector } from "./vector.js";
import { decimalAt, viewOf, wordsOf } from "./words.js";

const SPARK_SEED = 42;
export const LONG_DECIMAL_DIGITS = 18;

type RowHasher = (row: number, seed: number) => number;

function mix(hash: number, word: number): number {
  const scrambled = Math.imul(word, 0xcc9e2d51);
  const mixed = hash ^ Math.imul((scrambled << 15) | (scrambled >>> 17), 0x1b873593);
  return (Math.imul((mixed << 13) | (mixed >>> 19), 5) + 0xe6546b64) | 0;
}

function finish(hash: number, length: number): number {
  let h = hash ^ length;
  h = Math.imul(h ^ (h >>> 16), 0x85ebca6b);
  h = Math.imul(h ^ (h >>> 13), 0xc2b2ae35);
  return h ^ (h >>> 16);
}

export function murmurLong(low: number, high: number, seed: number): number {
  return finish(mix(mix(seed, low), high), 8);
}

/** Unlike standard Murmur3, Spark mixes each trailing byte as a whole signed word. */
function murmurBytes(bytes: DataView, start: number, end: number, seed: number): number {
  let hash = seed;
  let at = start;
  for (; at + 4 <= end; at += 4) hash = mix(hash, bytes.getInt32(at, true));
  for (; at < end; at++) hash = mix(hash, bytes.getInt8(at));
  return finish(hash, end - start);
}

/** Floats as words, with one zero and Java's one NaN. */
function canonicalFloatWords({ values, length }: FixedVector): Int32Array {
  const source = asNumbers(values);
  const copy = source.slice(0, length);
  const words = wordsOf(copy);
  for (let row = 0; row < length; row++) {
    if (copy[row] === 0) copy[row] = 0;
    else if (!Number.isNaN(copy[row])) continue;
    else if (copy instanceof Float32Array) words[row] = 0x7fc00000;
    else words.set([0, 0x7ff80000], 2 * row);
  }
  return words;
}

function fixedHasher(vector: FixedVector): RowHasher {
  const { type, values } = vector;
  if (values instanceof Uint8Array) return (row, seed) => finish(mix(seed, Number(getBit(values, row))), 4);
  if (type.kind === "decimal") {
    const words = wordsOf(values);
    if (type.precision <= LONG_DECIMAL_DIGITS) {
      return (row, seed) => murmurLong(words[4 * row], words[4 * row + 1], seed);
    }
    return (row, seed) => {
      const bytes = signedBytes(decimalAt(words, row));
      return murmurBytes(viewOf(bytes), 0, bytes.length, seed);
    };
  }
  const isFloat = type.kind === "float" || type.kind === "double";
  if (values.BYTES_PER_ELEMENT === 8) {
    const words = isFloat ? canonicalFloatWords(vector) : wordsOf(values);
    return (row, seed) => murmurLong(words[2 * row], words[2 * row + 1], seed);
  }
  const numbers = isFloat ? canonicalFloatWords(vector) : asNumbers(values);
  return (row, seed) => finish(mix(seed, numbers[row]), 4);
}

function presentHasher(vector: FlatVector): RowHasher {
  switch (vector.layout) {
    case "fixed":
      return fixedHasher(vector);
    case "bytes": {
      const [bytes, { offsets }] = [viewOf(vector.data), vector];
      return (row, seed) => murmurBytes(bytes, offsets[row], offsets[row + 1], seed);
    }
    case "list": {
      const [hashItem, { offsets }] = [rowHasher(vector.child), vector];
      return (row, seed) => {
        let hash = seed;
        for (let at = offsets[row]; at < offsets[row + 1]; at++) hash = hashItem(at, hash);
        return hash;
      };
    }
    case "struct": {
      const hashers = vector.children.map(rowHasher);
      return (row, seed) => hashers.reduce((hash, hashField) => hashField(row, hash), seed);
    }
  }
}

function rowHasher(vector: FlatVector): RowHasher {
  const hashPresent = presentHasher(vector);
  const { validity } = vector;
  return validity === null ? hashPresent : (row, seed) => (isValid(validity, row) ? hashPresent(row, seed) : seed);
}

/** Spark's `hash(columns…)` of each row. A row's bucket is this hash modulo the bucket count, made positive. */
export function murmur3Hash(columns: readonly Vector[], length: number): Int32Array {
  const hashes = new Int32Array(length).fill(SPARK_SEED);
  for (const column of columns) {
    const hashRow = rowHasher(flatten(column));
    for (let row = 0; row < length; row++) hashes[row] = hashRow(row, hashes[row]);
  }
  return hashes;
}
