// Copies rows of any column to the end of a builder: a range of them, or those in a selection vector.

import {
  appendBits,
  appendEqualBits,
  appendWord,
  bitAt,
  fillSequence,
  lookUpWords,
  storeWord,
  WORD_BITS,
  wordAt,
} from "../bits";
import { allocate, copyVectors, free } from "../memory";
import {
  BITS,
  BYTES,
  Column,
  checkedSize,
  childOf,
  FIXED,
  LIST,
  reserveData,
  reserveValidity,
  reserveValues,
  STRUCT,
} from "./column";

/** From this length on, a call to `memory.copy` beats a loop. */
const LONG_COPY: usize = 256;

/** It may read and overwrite up to 16 bytes past the ends. */
// @inline
export function copyRun(target: usize, source: usize, count: usize): void {
  if (count < LONG_COPY) copyVectors(target, source, count);
  else memory.copy(target, source, count);
}

// @inline
function gatherNumber<T>(source: usize, rows: usize, index: u32, target: usize): void {
  store<T>(target + index * sizeof<T>(), load<T>(source + wordAt(rows, index) * sizeof<T>()));
}

/** The loop's own test costs as much as one value, so it takes four a turn. */
function gatherNumbers<T>(source: usize, rows: usize, count: u32, target: usize): void {
  let index: u32 = 0;
  for (; index + 4 <= count; index += 4) {
    gatherNumber<T>(source, rows, index, target);
    gatherNumber<T>(source, rows, index + 1, target);
    gatherNumber<T>(source, rows, index + 2, target);
    gatherNumber<T>(source, rows, index + 3, target);
  }
  for (; index < count; index++) gatherNumber<T>(source, rows, index, target);
}

/** Copies the values at `rows`, each `width` bytes wide. */
export function gatherFixed(source: usize, width: u32, rows: usize, count: u32, target: usize): void {
  if (width === 8) gatherNumbers<u64>(source, rows, count, target);
  else if (width === 4) gatherNumbers<u32>(source, rows, count, target);
  else if (width === 16) gatherNumbers<v128>(source, rows, count, target);
  else if (width === 2) gatherNumbers<u16>(source, rows, count, target);
  else if (width === 1) gatherNumbers<u8>(source, rows, count, target);
}

/** Adds the bits at `rows` to a bitmap that has `length` bits so far. */
export function gatherBits(source: usize, rows: usize, count: u32, bitmap: usize, length: u32): void {
  for (let done: u32 = 0; done < count; done += WORD_BITS) {
    const size = min(WORD_BITS, count - done);
    let bits: u64 = 0;
    for (let index: u32 = 0; index < size; index++) bits |= u64(bitAt(source, wordAt(rows, done + index))) << index;
    appendWord(bitmap, length + done, bits, size);
  }
}

/** Stores the offsets that the values at `rows` get after the offset at `target`. Gives the last, in full. */
export function gatherOffsets(offsets: usize, rows: usize, count: u32, target: usize): f64 {
  let end = u64(load<u32>(target));
  for (let index: u32 = 0; index < count; index++) {
    const pair = load<u64>(offsets + (wordAt(rows, index) << 2));
    end += u64(u32(pair >> 32) - u32(pair));
    storeWord(target, index + 1, u32(end));
  }
  return f64(end);
}

/** Copies the strings at `rows` to the places that `gatherOffsets` has given them. */
export function gatherStrings(
  offsets: usize,
  data: usize,
  rows: usize,
  count: u32,
  targetOffsets: usize,
  target: usize,
): void {
  for (let index: u32 = 0; index < count; index++) {
    const from = data + wordAt(offsets, wordAt(rows, index));
    const start = wordAt(targetOffsets, index);
    const length = wordAt(targetOffsets, index + 1) - start;
    // Most strings fit two vectors, and copying both whatever the length leaves no branch to mispredict.
    v128.store(target + start, v128.load(from));
    v128.store(target + start, v128.load(from, 16), 16);
    if (length > 32) copyRun(target + start + 32, from + 32, length - 32);
  }
}

/** `rows` are rows of the values, so a dictionary's indices have been applied. */
function gatherValues(builder: Column, source: Column, rows: usize, count: u32): void {
  const length = builder.length;
  reserveValues(builder, length + count);
  if (source.layout === FIXED) {
    gatherFixed(source.values, source.width, rows, count, builder.values + length * source.width);
  } else if (source.layout === BITS) {
    gatherBits(source.values, rows, count, builder.values, length);
  } else if (source.layout === STRUCT) {
    for (let index: u32 = 0; index < source.childCount; index++) {
      appendRows(childOf(builder, index), childOf(source, index), rows, count);
    }
  } else {
    const offsets = builder.values + (length << 2);
    const end = checkedSize(u64(gatherOffsets(source.values, rows, count, offsets)));
    if (source.layout === BYTES) {
      reserveData(builder, end);
      gatherStrings(source.values, source.data, rows, count, offsets, builder.data);
    } else gatherItems(builder, source, rows, count, u32(end) - load<u32>(offsets));
  }
  builder.length = length + count;
}

function gatherItems(builder: Column, source: Column, rows: usize, count: u32, itemCount: u32): void {
  const items = allocate(checkedSize(u64(itemCount) << 2));
  for (let index: u32 = 0, at = items; index < count; index++) {
    const row = wordAt(rows, index);
    const size = wordAt(source.values, row + 1) - wordAt(source.values, row);
    fillSequence(at, wordAt(source.values, row), size);
    at += size << 2;
  }
  appendRows(childOf(builder, 0), childOf(source, 0), items, itemCount);
  free(items);
}

function appendPresent(builder: Column, count: u32): void {
  if (builder.hasNulls === 0) return;
  reserveValidity(builder, builder.length + count);
  appendEqualBits(true, count, builder.validity, builder.length);
}

/** Adds the source's rows at `rows` to the builder. */
export function appendRows(builder: Column, source: Column, rows: usize, count: u32): void {
  if (source.hasNulls === 0) appendPresent(builder, count);
  else {
    reserveValidity(builder, builder.length + count);
    gatherBits(source.validity, rows, count, builder.validity, builder.length);
  }
  if (source.indices === 0) {
    gatherValues(builder, source, rows, count);
    return;
  }
  const entries = allocate(count << 2);
  lookUpWords(source.indices, rows, count, entries);
  gatherValues(builder, source, entries, count);
  free(entries);
}

/** Continues the offset at `target` with the sizes of `count` values, whose first offset is at `offsets`. */
export function appendOffsets(offsets: usize, count: u32, target: usize): void {
  const shift = i32x4.splat(load<u32>(target) - load<u32>(offsets));
  for (let at: usize = 4; at <= count << 2; at += 16) {
    v128.store(target + at, i32x4.add(v128.load(offsets + at), shift));
  }
}

function copyValues(builder: Column, source: Column, start: u32, count: u32): void {
  const length = builder.length;
  reserveValues(builder, length + count);
  if (source.layout === FIXED) {
    copyRun(builder.values + length * source.width, source.values + start * source.width, count * source.width);
  } else if (source.layout === BITS) {
    appendBits(source.values, start, count, builder.values, length);
  } else if (source.layout === STRUCT) {
    for (let index: u32 = 0; index < source.childCount; index++) {
      appendRange(childOf(builder, index), childOf(source, index), start, count);
    }
  } else {
    const first = wordAt(source.values, start);
    const size = wordAt(source.values, start + count) - first;
    const end = wordAt(builder.values, length);
    appendOffsets(source.values + (start << 2), count, builder.values + (length << 2));
    if (source.layout === LIST) appendRange(childOf(builder, 0), childOf(source, 0), first, size);
    else {
      reserveData(builder, checkedSize(u64(end) + size));
      copyRun(builder.data + end, source.data + first, size);
    }
  }
  builder.length = length + count;
}

/** Adds `count` of the source's rows, from `start` on, to the builder. */
export function appendRange(builder: Column, source: Column, start: u32, count: u32): void {
  if (source.hasNulls === 0) appendPresent(builder, count);
  else {
    reserveValidity(builder, builder.length + count);
    appendBits(source.validity, start, count, builder.validity, builder.length);
  }
  if (source.indices === 0) copyValues(builder, source, start, count);
  else gatherValues(builder, source, source.indices + (start << 2), count);
}
