import { bothSet, getBit, isValid } from "../../../columns/bitmap.js";
import { KeyNumbering } from "../../../columns/key-table.js";
import { asFixed } from "../../../columns/layouts.js";
import { flatten, takeWords } from "../../../columns/take.js";
import type { FixedVector, FlatVector, Vector } from "../../../columns/vector.js";
import { wordsOf } from "../../../columns/words.js";

/** Whole numbers are found by a bitmap if it has at most this many bits for each row, or is small anyway. */
const BITS_PER_ROW = 64;
const SMALL_BITMAP = 2 ** 23;
/** In rows of the batch at hand. */
const LONGEST_DICTIONARY = 6;

/** Numbers the distinct keys of a join's build side. */
export interface KeyIndex {
  readonly size: number;
  /** The id of each row's key, or -1 if no built row matches it. */
  find(keys: readonly Vector[], length: number): Int32Array;
}

function bitCount(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** The least and the greatest of 32-bit or 64-bit integers, if all of them fit 32 bits. */
function narrowRange({ values, validity, length }: FixedVector): { least: number; greatest: number } | undefined {
  const words = wordsOf(values);
  const width = values.BYTES_PER_ELEMENT / 4;
  let least = 2 ** 31 - 1;
  let greatest = -(2 ** 31);
  for (let row = 0; row < length; row++) {
    if (!isValid(validity, row)) continue;
    const value = words[row * width];
    if (width === 2 && words[row * 2 + 1] !== value >> 31) return undefined;
    least = Math.min(least, value);
    greatest = Math.max(greatest, value);
  }
  return least <= greatest ? { least, greatest } : undefined;
}

/** For integers that lie close together. A key's id is the number of keys below it, which takes no hashing. */
class BitmapIndex implements KeyIndex {
  readonly size: number;
  /** Pairs of words: 32 bits of the bitmap, and the number of bits set before them. */
  private readonly entries: Int32Array;

  constructor(
    { values, validity, length }: FixedVector,
    private readonly least: number,
    private readonly span: number,
  ) {
    const words = wordsOf(values);
    const width = values.BYTES_PER_ELEMENT / 4;
    const entries = new Int32Array(2 * ((span + 31) >>> 5));
    for (let row = 0; row < length; row++) {
      const offset = words[row * width] - least;
      if (isValid(validity, row)) entries[2 * (offset >>> 5)] |= 1 << (offset & 31);
    }
    let size = 0;
    for (let at = 0; at < entries.length; at += 2) {
      entries[at + 1] = size;
      size += bitCount(entries[at]);
    }
    this.entries = entries;
    this.size = size;
  }

  find([key]: readonly Vector[], length: number): Int32Array {
    const { entries, least, span } = this;
    const { values, validity } = asFixed(flatten(key));
    const words = wordsOf(values);
    const width = values.BYTES_PER_ELEMENT >>> 2;
    const ids = new Int32Array(length).fill(-1);
    for (let row = 0; row < length; row++) {
      const value = words[row * width];
      const offset = (value - least) | 0;
      if (offset < 0 || offset >= span || (width === 2 && words[2 * row + 1] !== value >> 31)) continue;
      const at = 2 * (offset >>> 5);
      const bit = 1 << (offset & 31);
      if ((entries[at] & bit) !== 0) ids[row] = entries[at + 1] + bitCount(entries[at] & (bit - 1));
    }
    return withoutNulls(ids, validity);
  }
}

function withoutNulls(ids: Int32Array, present: Uint8Array | null): Int32Array {
  for (let row = 0; present !== null && row < ids.length; row++) {
    if (!getBit(present, row)) ids[row] = -1;
  }
  return ids;
}

function bitmapIndex(key: FlatVector): KeyIndex | undefined {
  if (key.layout !== "fixed" || !(key.values instanceof Int32Array || key.values instanceof BigInt64Array)) {
    return undefined;
  }
  const range = narrowRange(key);
  const span = range === undefined ? Infinity : range.greatest - range.least + 1;
  const widest = Math.min(2 ** 30, Math.max(BITS_PER_ROW * key.length, Math.min(SMALL_BITMAP, 4096 * key.length)));
  return range !== undefined && span <= widest ? new BitmapIndex(key, range.least, span) : undefined;
}

/** For one key: a dictionary's entries are looked up once, for all the batches that share it. */
function rememberingEntries(index: KeyIndex, isNullSafe: boolean): KeyIndex {
  let known: { dictionary: FlatVector; ids: Int32Array } | undefined;
  const find = ([key]: readonly Vector[], length: number): Int32Array => {
    if (key.layout !== "dictionary" || (isNullSafe && key.validity !== null)) return index.find([key], length);
    const { dictionary, indices, validity } = key;
    if (dictionary !== known?.dictionary) {
      if (dictionary.length > LONGEST_DICTIONARY * length) return index.find([key], length);
      known = { dictionary, ids: index.find([dictionary], dictionary.length) };
    }
    const ids = new Int32Array(length);
    takeWords(known.ids, 1, indices.subarray(0, length), ids);
    return withoutNulls(ids, validity);
  };
  return { size: index.size, find };
}

/** Indexes the keys, and gives the id of each row's key, or -1. Without keys, all rows have the one id. */
export function indexKeys(
  keys: readonly FlatVector[],
  length: number,
  isNullSafe: readonly boolean[],
): { index: KeyIndex; ids: Int32Array } {
  if (keys.length === 0) {
    return { index: { size: 1, find: (_, count) => new Int32Array(count) }, ids: new Int32Array(length) };
  }
  const bitmap = keys.length === 1 && !isNullSafe[0] ? bitmapIndex(keys[0]) : undefined;
  if (bitmap !== undefined) return { index: rememberingEntries(bitmap, false), ids: bitmap.find(keys, length) };
  const numbering = new KeyNumbering(keys.map((key) => key.type));
  const identify = (columns: readonly Vector[], count: number, add: boolean): Int32Array => {
    const strict = columns.filter((_, i) => !isNullSafe[i]);
    const present = strict.reduce<Uint8Array | null>((bits, key) => bothSet(bits, key.validity, count), null);
    return withoutNulls(numbering.identify(columns, count, add), present);
  };
  const ids = identify(keys, length, true);
  const index: KeyIndex = { size: numbering.size, find: (columns, count) => identify(columns, count, false) };
  return { index: keys.length === 1 ? rememberingEntries(index, isNullSafe[0]) : index, ids };
}
