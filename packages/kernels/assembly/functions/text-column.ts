// What the string functions share: reading an argument's row, writing a result, and searching bytes.
//
// An argument is a column without a dictionary. One that has a single row stands for a constant. A result is a builder
// of bytes, which gets a value for every row, whether or not the row is null.

import { storeWord, wordAt } from "../bits";
import { firstDifference } from "../bytes";
import { copyRun } from "../engine/append";
import { Column, checkedSize, isPresent, reserveData, reserveValues } from "../engine/column";
import { checkResultSize, checkTime } from "../host";

/** A search may compare its pattern at every place of the text, so a search for a longer one watches the clock. */
const LONG_PATTERN: u32 = 256;

// @inline
function rowIn(column: Column, row: u32): u32 {
  return column.length === 1 ? 0 : row;
}

// @inline
export function textStart(column: Column, row: u32): usize {
  return column.data + wordAt(column.values, rowIn(column, row));
}

// @inline
export function textEnd(column: Column, row: u32): usize {
  return column.data + wordAt(column.values, rowIn(column, row) + 1);
}

// @inline
export function intAt(column: Column, row: u32): i32 {
  return i32(wordAt(column.values, rowIn(column, row)));
}

// @inline
export function hasText(column: Column, row: u32): bool {
  return isPresent(column, rowIn(column, row));
}

/** Makes room for `count` rows and for about so many bytes, and gives the address of the first byte. */
export function beginResult(result: Column, count: u32, expectedBytes: usize): usize {
  reserveValues(result, count);
  reserveData(result, expectedBytes);
  result.length = count;
  return result.data;
}

/** The bytes of all of a column's rows. */
// @inline
export function textBytes(column: Column): usize {
  return wordAt(column.values, column.length) - wordAt(column.values, 0);
}

function growResult(result: Column, to: usize, count: usize): usize {
  const used = to - result.data;
  checkResultSize(f64(used) + f64(count));
  reserveData(result, checkedSize(u64(used) + count));
  return result.data + used;
}

/** Gives `to`, moved if the result has had to move to hold `count` more bytes. */
// @inline
export function roomFor(result: Column, to: usize, count: usize): usize {
  return count > result.dataCapacity - (to - result.data) ? growResult(result, to, count) : to;
}

/** Adds the bytes from `start` up to `end` at `to`, and gives the address after them. */
// @inline
export function addText(result: Column, to: usize, start: usize, end: usize): usize {
  const target = roomFor(result, to, end - start);
  copyRun(target, start, end - start);
  return target + end - start;
}

// @inline
export function endRow(result: Column, row: u32, to: usize): void {
  storeWord(result.values, row + 1, to - result.data);
}

// @inline
export function isContinuation(at: usize): bool {
  return load<i8>(at) < -64;
}

/** A bit for each of the 16 bytes at `at` that begins a character. */
// @inline
function characterStarts(at: usize): u32 {
  return i8x16.bitmask(i8x16.ge_s(v128.load(at), i8x16.splat(-64)));
}

export function countCharacters(start: usize, end: usize): u32 {
  let count: u32 = 0;
  for (let at = start; at < end; at += 16) count += popcnt(characterStarts(at) & ((1 << min(16, end - at)) - 1));
  return count;
}

/** The address `count` characters after `start`, or `end`. */
// @inline
export function skipCharacters(start: usize, end: usize, count: u32): usize {
  if (count >= end - start) return end;
  if (count < 16 && (i8x16.bitmask(v128.load(start)) & ((2 << count) - 1)) === 0) return start + count;
  let at = start;
  for (let left = count; left > 0 && at < end; left--) {
    at++;
    while (at < end && isContinuation(at)) at++;
  }
  return at;
}

// @inline
export function hasBytesAt(at: usize, part: usize, size: u32): bool {
  return firstDifference(at, part, size) >= size;
}

/** Where `size` bytes at `part`, at least one, first lie between `from` and `end`; or 0. */
export function findBytes(from: usize, end: usize, part: usize, size: u32): usize {
  if (from > end || end - from < size) return 0;
  const last = end - size;
  const firstByte = v128.load8_splat(part);
  const lastByte = v128.load8_splat(part + size - 1);
  for (let at = from; at <= last; at += 16) {
    const ends = i8x16.eq(v128.load(at + size - 1), lastByte);
    for (let hits = i8x16.bitmask(v128.and(i8x16.eq(v128.load(at), firstByte), ends)); hits !== 0; hits &= hits - 1) {
      const place = at + ctz(hits);
      if (place > last) return 0;
      if (size <= 2 || hasBytesAt(place, part, size)) return place;
      if (size > LONG_PATTERN) checkTime();
    }
  }
  return 0;
}
