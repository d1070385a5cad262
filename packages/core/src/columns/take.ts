import { type KernelMemory, kernelMemory, type StagedVector, stageVector, withArena } from "@millrace/kernels";
import { INT } from "../types/data-type.js";
import { MillraceError } from "../types/errors.js";
import {
  copyResult,
  fillResult,
  fillValues,
  MIN_KERNEL_ROWS,
  resultValues,
  stageBuffer,
  stageValues,
} from "./batch-memory.js";
import { takeBits } from "./bitmap.js";
import { copyBytes } from "./bytes.js";
import { asFlat, asNumbers, valuesOf } from "./layouts.js";
import { checkBytes } from "./slice-budget.js";
import { stagedDictionary } from "./staged-dictionaries.js";
import {
  allocateValues,
  type Batch,
  type BytesVector,
  bytesVector,
  DECIMAL_WORDS,
  type FixedValues,
  type FixedVector,
  type FlatVector,
  fixedVector,
  type ListVector,
  type Vector,
  valueWidth,
} from "./vector.js";
import { viewOf, wordsOf } from "./words.js";

// V8 loads each array's address and length again on every turn of a loop, so these take several rows a turn.
function takeSingles(source: Int32Array, rows: Int32Array, target: Int32Array, at: number): void {
  let i = 0;
  for (; i + 3 < rows.length; i += 4) {
    target[at + i] = source[rows[i]];
    target[at + i + 1] = source[rows[i + 1]];
    target[at + i + 2] = source[rows[i + 2]];
    target[at + i + 3] = source[rows[i + 3]];
  }
  for (; i < rows.length; i++) target[at + i] = source[rows[i]];
}

function takePairs(source: Int32Array, rows: Int32Array, target: Int32Array, at: number): void {
  const last = rows.length - 1;
  for (let i = 0; i <= last; i += 2) {
    const next = Math.min(i + 1, last);
    const from = rows[i] << 1;
    const nextFrom = rows[next] << 1;
    target[at + 2 * i] = source[from];
    target[at + 2 * i + 1] = source[from + 1];
    target[at + 2 * next] = source[nextFrom];
    target[at + 2 * next + 1] = source[nextFrom + 1];
  }
}

function takeFours(source: Int32Array, rows: Int32Array, target: Int32Array, at: number): void {
  for (let i = 0, to = at; i < rows.length; i++, to += 4) {
    const from = rows[i] << 2;
    target[to] = source[from];
    target[to + 1] = source[from + 1];
    target[to + 2] = source[from + 2];
    target[to + 3] = source[from + 3];
  }
}

/** Copies the items at `rows`, each `width` words wide, to `target` from word `at`. */
export function takeWords(source: Int32Array, width: number, rows: Int32Array, target: Int32Array, at = 0): void {
  if (width === 1) takeSingles(source, rows, target, at);
  else if (width === 2) takePairs(source, rows, target, at);
  else if (width === DECIMAL_WORDS) takeFours(source, rows, target, at);
  else {
    for (let i = 0; i < rows.length; i++) {
      for (let word = 0; word < width; word++) target[at + width * i + word] = source[width * rows[i] + word];
    }
  }
}

/** The kernels gather from a source that lies in their memory, or that is cheap to copy there. */
function isWorthKernels(source: ArrayBufferView, sourceRows: number, { length }: Int32Array): boolean {
  if (length < MIN_KERNEL_ROWS || length > MAX_KERNEL_ROWS) return false;
  return sourceRows <= length || kernelMemory().holds(source);
}

function takeValues(vector: FixedVector, rows: Int32Array): FixedValues {
  const { type, values } = vector;
  const { length } = rows;
  const width = valueWidth(type);
  if (type.kind === "boolean") return takeBitmap(valuesOf(values, Uint8Array), vector.length, rows);
  if (width === 0 || length === 0) return allocateValues(type, length);
  if (isWorthKernels(values, vector.length, rows)) {
    return withArena((arena) => {
      const source = stageValues(arena, vector);
      const gather = (target: number): void =>
        arena.kernels.gatherFixed(source, width, stageBuffer(arena, rows), length, target);
      return fillValues(arena, type, length, gather) as FixedValues;
    });
  }
  const taken = resultValues(type, length);
  if (width >= 4) takeWords(wordsOf(values), width / 4, rows, wordsOf(taken));
  else {
    const source = asNumbers(values);
    const target = asNumbers(taken);
    for (let i = 0; i < length; i++) target[i] = source[rows[i]];
  }
  return taken;
}

function takeBitmap(bits: Uint8Array, bitCount: number, rows: Int32Array): Uint8Array {
  if (!isWorthKernels(bits, bitCount / 64, rows)) return takeBits(bits, rows);
  return withArena((arena) => {
    const size = (rows.length + 7) >>> 3;
    const taken = arena.allocate(size);
    const source = stageBuffer(arena, bits.subarray(0, (bitCount + 7) >>> 3));
    arena.kernels.gatherBits(source, stageBuffer(arena, rows), rows.length, taken, 0);
    return copyResult(arena, taken, size);
  });
}

/** The numbers at `rows`, such as a dictionary's indices or an earlier selection vector. */
export function takeNumbers(numbers: Int32Array, rows: Int32Array): Int32Array {
  return wordsOf(takeValues(fixedVector(INT, numbers.length, null, numbers), rows));
}

/** `itemBytes` is the size of what an offset counts. Rows that are taken many times make a column grow. */
function takeOffsets({ offsets, length }: BytesVector | ListVector, rows: Int32Array, itemBytes: number): Int32Array {
  const taken = new Int32Array(rows.length + 1);
  let total = 0;
  for (let i = 0; i < rows.length; i++) {
    total += offsets[rows[i] + 1] - offsets[rows[i]];
    taken[i + 1] = total;
  }
  checkBytes(itemBytes * (total - (offsets[length] - offsets[0])));
  checkOffsetRange(total);
  return taken;
}

/** The kernels need a copy of the whole source, which pays if at least one row in this many is taken. */
const MAX_STAGED_PER_ROW = 8;
/** The kernels' memory never shrinks, so larger columns stay out of it. */
const MAX_KERNEL_BYTES = 16 * 2 ** 20;
const MAX_KERNEL_ROWS = 2 ** 18;

/**
 * Whether the vector's largest buffer lies in the kernels' memory, so that they can read it without a copy.
 * @internal
 */
export function isResident(memory: KernelMemory, vector: Vector): boolean {
  switch (vector.layout) {
    case "fixed":
      return memory.holds(vector.values);
    case "bytes":
      return memory.holds(vector.data);
    case "dictionary":
      return memory.holds(vector.indices);
    case "list":
      return isResident(memory, vector.child);
    case "struct":
      return vector.children.every((child) => isResident(memory, child));
  }
}

function takeBytesInKernels(vector: BytesVector, rows: Int32Array, validity: Uint8Array | null): BytesVector {
  return withArena((arena) => {
    const { kernels, memory } = arena;
    const { length } = rows;
    const source = stageVector(arena, { ...vector, validity: null }) as StagedVector & { layout: "bytes" };
    const rowsAddress = stageBuffer(arena, rows);
    const offsets = arena.allocate(4 * length + 4);
    memory.words[offsets / 4] = 0;
    const total = kernels.gatherOffsets(source.offsets, rowsAddress, length, offsets);
    checkBytes(total - (vector.offsets[vector.length] - vector.offsets[0]));
    checkOffsetRange(total);
    if (total > MAX_KERNEL_BYTES) return copyStrings(vector, rows, validity);
    const taken = wordsOf(copyResult(arena, offsets, 4 * length + 4));
    const gather = (data: number): void =>
      kernels.gatherStrings(source.offsets, source.data, rowsAddress, length, offsets, data);
    return bytesVector(vector.type, length, validity, taken, fillResult(arena, total, gather) as Uint8Array);
  });
}

function takeBytes(vector: BytesVector, rows: Int32Array, validity: Uint8Array | null): BytesVector {
  const isDense = vector.length <= MAX_STAGED_PER_ROW * rows.length && vector.data.length <= MAX_KERNEL_BYTES;
  const usesKernels = rows.length >= MIN_KERNEL_ROWS && (isDense || isResident(kernelMemory(), vector));
  return (usesKernels ? takeBytesInKernels : copyStrings)(vector, rows, validity);
}

function copyStrings(vector: BytesVector, rows: Int32Array, validity: Uint8Array | null): BytesVector {
  const offsets = takeOffsets(vector, rows, 1);
  const data = new Uint8Array(offsets[rows.length]);
  const source = viewOf(vector.data);
  const target = viewOf(data);
  const starts = vector.offsets;
  for (let i = 0; i < rows.length; i++) {
    copyBytes(source, starts[rows[i]], target, offsets[i], offsets[i + 1] - offsets[i]);
  }
  return bytesVector(vector.type, rows.length, validity, offsets, data);
}

function takeList(vector: ListVector, rows: Int32Array, validity: Uint8Array | null): ListVector {
  const offsets = takeOffsets(vector, rows, Float64Array.BYTES_PER_ELEMENT);
  const childRows = new Int32Array(offsets[rows.length]);
  for (let i = 0; i < rows.length; i++) {
    const shift = vector.offsets[rows[i]] - offsets[i];
    for (let at = offsets[i]; at < offsets[i + 1]; at++) childRows[at] = at + shift;
  }
  const child = take(vector.child, childRows);
  return { layout: "list", type: vector.type, length: rows.length, validity, offsets, child };
}

/** The vector's rows at `rows`, in that order and in the same layout. */
export function take<Of extends Vector>(vector: Of, rows: Int32Array): Of;
export function take(vector: Vector, rows: Int32Array): Vector {
  const { type } = vector;
  const { length } = rows;
  const validity = vector.validity === null ? null : takeBitmap(vector.validity, vector.length, rows);
  switch (vector.layout) {
    case "fixed":
      return fixedVector(type, length, validity, takeValues(vector, rows));
    case "bytes":
      return takeBytes(vector, rows, validity);
    case "list":
      return takeList(vector, rows, validity);
    case "struct":
      return { layout: "struct", type, length, validity, children: vector.children.map((child) => take(child, rows)) };
    case "dictionary":
      return { ...vector, length, validity, indices: takeNumbers(vector.indices, rows) };
  }
}

export function takeBatch(batch: Batch, rows: Int32Array): Batch {
  return { length: rows.length, columns: batch.columns.map((column) => take(column, rows)) };
}

/** The row numbers from `start` up to `end`. */
export function rowRange(start: number, end: number): Int32Array {
  const rows = new Int32Array(end - start);
  for (let i = 0; i < rows.length; i++) rows[i] = start + i;
  return rows;
}

/** The most row numbers that are kept for `allRows`. */
const KEPT_ROWS = 2 ** 16;
let keptRows: Int32Array = new Int32Array(0);

/** As `rowRange` from 0, but shared, and so only to be read. */
export function allRows(length: number): Int32Array {
  if (length > KEPT_ROWS) return rowRange(0, length);
  if (length > keptRows.length) keptRows = rowRange(0, length);
  return keptRows.subarray(0, length);
}

/** Rows from `start`, a multiple of 8, up to `end`. They share the vector's memory where they can. */
export function sharedSlice(vector: Vector, start: number, end: number): Vector {
  const length = end - start;
  const validity = vector.validity?.subarray(start >>> 3, (end + 7) >>> 3) ?? null;
  if (vector.layout === "struct") {
    return {
      ...vector,
      length,
      validity,
      children: vector.children.map((child) => asFlat(sharedSlice(child, start, end))),
    };
  }
  if (vector.layout === "bytes") {
    const offsets = vector.offsets.slice(start, end + 1);
    const [first] = offsets;
    for (let i = 0; i <= length; i++) offsets[i] -= first;
    return bytesVector(vector.type, length, validity, offsets, vector.data.subarray(first, first + offsets[length]));
  }
  if (vector.layout !== "fixed" || vector.type.kind === "boolean") return take(vector, rowRange(start, end));
  const width = vector.type.kind === "decimal" ? DECIMAL_WORDS : 1;
  return fixedVector(vector.type, length, validity, vector.values.subarray(start * width, end * width));
}

export function sliceBatch(batch: Batch, start: number, end: number): Batch {
  return start === 0 && end >= batch.length ? batch : takeBatch(batch, rowRange(start, Math.min(end, batch.length)));
}

/** The same values without a dictionary. */
export function flatten(vector: Vector): FlatVector {
  if (vector.layout !== "dictionary") return vector;
  const { type, length, validity } = vector;
  const dictionary = stagedDictionary(vector);
  const rows = vector.indices.length === length ? vector.indices : vector.indices.subarray(0, length);
  if (dictionary.layout === "fixed") return fixedVector(type, length, validity, takeValues(dictionary, rows));
  return { ...take(dictionary, rows), type, validity };
}

export function checkOffsetRange(total: number): void {
  if (total >= 2 ** 31) {
    throw new MillraceError("BATCH_TOO_LARGE", "one column of one batch would hold more than 2 GB.");
  }
}
