// Turns keys of one column, or of several, into numbers.

import { type DataType, isFloating, isNested, STRING } from "../types/data-type.js";
import { getBit, isValid } from "./bitmap.js";
import { withRoom } from "./bytes.js";
import { BytesInterner, WordInterner } from "./interners.js";
import { asBytes, asFixed, asNumbers } from "./layouts.js";
import { allRows, flatten, take } from "./take.js";
import { type Value, valueReader, vectorFromValues } from "./values.js";
import {
  allocateValues,
  type BytesVector,
  type DictionaryVector,
  type FixedVector,
  type FlatVector,
  layoutOf,
  type NumberValues,
  type Vector,
} from "./vector.js";
import { viewOf, wordsOf } from "./words.js";

const NOT_FOUND = -1;
const UNSEEN = -2;

/** One NaN and one zero, so that values that are equal have equal bits. */
function normalizedFloats({ type, length, values }: FixedVector): NumberValues {
  const source = asNumbers(values);
  const normal = asNumbers(allocateValues(type, length));
  for (let row = 0; row < length; row++) normal[row] = Number.isNaN(source[row]) ? Number.NaN : source[row] + 0;
  return normal;
}

/** The keys as Spark shows them, with -0.0 as 0.0. */
export function withPlainZeros(vector: FlatVector): FlatVector {
  return vector.layout === "fixed" && isFloating(vector.type)
    ? { ...vector, values: normalizedFloats(vector) }
    : vector;
}

/** Fixed-layout values as words that are equal where the values are. */
function keyWords(vector: FixedVector): Int32Array {
  const { type, length, values } = vector;
  if (isFloating(type)) return wordsOf(normalizedFloats(vector));
  if (values.BYTES_PER_ELEMENT >= 4) return wordsOf(values);
  const words = new Int32Array(length);
  if (type.kind === "void") return words;
  if (!(values instanceof Uint8Array)) words.set(asNumbers(values).subarray(0, length));
  else for (let row = 0; row < length; row++) words[row] = Number(getBit(values, row));
  return words;
}

function keyWidth(type: DataType): number {
  return Math.max(1, allocateValues(type, 1).byteLength >>> 2);
}

function keyText(value: Value): string {
  if (typeof value === "string") return JSON.stringify(value);
  return Array.isArray(value) ? `[${value.map(keyText).join(";")}]` : `<${value}>`;
}

/** Strings as they are, and nested values as text that is equal where they are. */
function keyBytes(vector: FlatVector): BytesVector {
  if (!isNested(vector.type)) return asBytes(vector);
  const read = valueReader(vector);
  const texts = Array.from({ length: vector.length }, (_, row) => keyText(read(row)));
  return asBytes(vectorFromValues(STRING, texts));
}

function encodeStrings(interner: BytesInterner, vector: BytesVector, rows: Int32Array): Int32Array {
  const codes = new Int32Array(rows.length);
  interner.internRows(vector, rows, codes);
  return codes;
}

/** Gives the first row whose entry has no code yet. This loop is apart so that V8 can compile it without the rest. */
function copyKnownCodes(indices: Int32Array, entryCodes: Int32Array, codes: Int32Array, start: number): number {
  let row = start;
  for (; row < codes.length && entryCodes[indices[row]] !== UNSEEN; row++) codes[row] = entryCodes[indices[row]];
  return row;
}

/** Numbers the distinct values of one column, null among them, in order of first appearance. */
export class ColumnCoder {
  private readonly interner: BytesInterner | WordInterner;
  private nullCode = NOT_FOUND;
  private lastDictionary: FlatVector | undefined;
  private entryCodes: Int32Array = new Int32Array(0);

  constructor(type: DataType) {
    this.interner = layoutOf(type) === "fixed" ? new WordInterner(keyWidth(type)) : new BytesInterner();
  }

  get size(): number {
    return this.interner.size;
  }

  get byteLength(): number {
    return this.interner.byteLength;
  }

  encode(vector: Vector, add: boolean): Int32Array {
    const { interner } = this;
    if (vector.layout === "dictionary") {
      const isKnown = add && vector.dictionary === this.lastDictionary;
      if (isKnown || vector.dictionary.length <= 2 * vector.length) return this.encodeDictionary(vector, add);
    }
    if (interner instanceof WordInterner) return this.encodeWords(interner, asFixed(flatten(vector)), add);
    const values = vector.layout === "dictionary" ? vector.dictionary : vector;
    if (add && vector.validity === null && values.layout === "bytes") {
      const rows = vector.layout === "dictionary" ? vector.indices.subarray(0, vector.length) : allRows(vector.length);
      return encodeStrings(interner, values, rows);
    }
    const { offsets, data, length } = keyBytes(flatten(vector));
    const bytes = viewOf(data);
    const { validity } = vector;
    const codes = new Int32Array(length);
    for (let row = 0; row < length; row++) {
      codes[row] = isValid(validity, row)
        ? interner.intern(bytes, offsets[row], offsets[row + 1], add)
        : this.ofNull(add);
    }
    return codes;
  }

  /** Adds the values at `rows`. Strings without nulls need no copying for that. */
  encodeRows(vector: Vector, rows: Int32Array): Int32Array {
    const { interner } = this;
    if (vector.layout !== "bytes" || vector.validity !== null || interner instanceof WordInterner) {
      return this.encode(take(vector, rows), true);
    }
    return encodeStrings(interner, vector, rows);
  }

  private ofNull(add: boolean): number {
    if (add && this.nullCode === NOT_FOUND) this.nullCode = this.interner.reserve();
    return this.nullCode;
  }

  private encodeWords(interner: WordInterner, vector: FixedVector, add: boolean): Int32Array {
    const { validity, length } = vector;
    const words = keyWords(vector);
    if (validity === null) return interner.internAll(words, length, add);
    const codes = new Int32Array(length);
    for (let row = 0; row < length; row++) {
      codes[row] = getBit(validity, row) ? interner.intern(words, row * interner.width, add) : this.ofNull(add);
    }
    return codes;
  }

  /** An entry is looked up when a row first uses it, since a dictionary may hold entries that no row uses. */
  private encodeDictionary({ dictionary, indices, validity, length }: DictionaryVector, add: boolean): Int32Array {
    const isKnown = add && dictionary === this.lastDictionary;
    const entryCodes = isKnown ? this.entryCodes : new Int32Array(dictionary.length).fill(UNSEEN);
    if (add) [this.lastDictionary, this.entryCodes] = [dictionary, entryCodes];
    let codeOf: ((entry: number) => number) | undefined;
    const codes = new Int32Array(length);
    for (let row = 0; row < length; row++) {
      if (validity === null) row = copyKnownCodes(indices, entryCodes, codes, row);
      if (row === length) break;
      if (!isValid(validity, row)) {
        codes[row] = this.ofNull(add);
        continue;
      }
      const entry = indices[row];
      if (entryCodes[entry] === UNSEEN) {
        codeOf ??= this.entryCoder(dictionary, add);
        entryCodes[entry] = codeOf(entry);
      }
      codes[row] = entryCodes[entry];
    }
    return codes;
  }

  private entryCoder(dictionary: FlatVector, add: boolean): (entry: number) => number {
    const { interner } = this;
    if (interner instanceof WordInterner) {
      const words = keyWords(asFixed(dictionary));
      return (entry) => interner.intern(words, entry * interner.width, add);
    }
    const { offsets, data } = keyBytes(dictionary);
    const bytes = viewOf(data);
    return (entry) => interner.intern(bytes, offsets[entry], offsets[entry + 1], add);
  }
}

/** Numbers keys of several columns. A key is a row of words: fixed values as they are, others as their codes. */
export class TupleCoder {
  private readonly coders: (ColumnCoder | undefined)[];
  private readonly widths: number[];
  /** Where the words begin that have a bit set for each null among the fixed values. */
  private readonly nullsAt: number;
  private readonly tuples: WordInterner;
  private words: Int32Array = new Int32Array(0);

  constructor(types: readonly DataType[]) {
    this.coders = types.map((type) => (layoutOf(type) === "fixed" ? undefined : new ColumnCoder(type)));
    this.widths = types.map((type, column) => (this.coders[column] ? 1 : keyWidth(type)));
    this.nullsAt = this.widths.reduce((sum, width) => sum + width, 0);
    const nullWords = this.coders.includes(undefined) ? Math.ceil(types.length / 32) : 0;
    this.tuples = new WordInterner(Math.max(1, this.nullsAt + nullWords));
  }

  get size(): number {
    return this.tuples.size;
  }

  get byteLength(): number {
    return this.coders.reduce((sum, coder) => sum + (coder?.byteLength ?? 0), this.tuples.byteLength);
  }

  encode(keys: readonly Vector[], length: number, add: boolean): Int32Array {
    const stride = this.tuples.width;
    this.words = withRoom(this.words, length * stride).fill(0, 0, length * stride);
    let at = 0;
    for (const [column, coder] of this.coders.entries()) {
      const key = keys[column];
      const width = this.widths[column];
      const source = coder?.encode(key, add) ?? keyWords(asFixed(flatten(key)));
      for (let word = 0; word < width; word++) spread(source, word, width, this.words, at + word, stride, length);
      if (coder === undefined && key.validity !== null) this.markNulls(key.validity, column, at, length);
      at += width;
    }
    return this.tuples.internAll(this.words, length, add);
  }

  private markNulls(validity: Uint8Array, column: number, at: number, length: number): void {
    const { words } = this;
    const stride = this.tuples.width;
    for (let row = 0; row < length; row++) {
      if (getBit(validity, row)) continue;
      for (let word = 0; word < this.widths[column]; word++) words[row * stride + at + word] = 0;
      words[row * stride + this.nullsAt + (column >>> 5)] |= 1 << (column & 31);
    }
  }
}

function spread(
  source: Int32Array,
  from: number,
  sourceStride: number,
  target: Int32Array,
  to: number,
  targetStride: number,
  count: number,
): void {
  for (let i = 0; i < count; i++) target[to + i * targetStride] = source[from + i * sourceStride];
}
