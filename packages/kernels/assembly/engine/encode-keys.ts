// Turns the key columns of each row into one string of bytes: a normalized key.
//
// Two keys have equal bytes exactly if they are equal as in GROUP BY, and their bytes compare as the keys do in
// ORDER BY. No key is the beginning of another. So one hash table, one sort and one binary search serve all types.
//
//   null      one byte, below or above PRESENT
//   number    PRESENT, then big-endian with the sign flipped; one NaN, above all numbers, and one zero
//   string    PRESENT, then its bytes, with 0 as 1 1 and 1 as 1 2, then 0
//   list      PRESENT, then each item, then 0
//   struct    PRESENT, then each field, then 0
//
// For descending order, the bytes after the first are inverted.

import { bitAt, storeWord, wordAt } from "../bits";
import { BYTES, Column, checkedSize, childOf, FIXED, isPresent, LIST, reserveData, reserveValues } from "./column";

const END: u8 = 0;
const ESCAPE: u8 = 1;
const NULL_FIRST: u8 = 1;
const PRESENT: u8 = 2;
const NULL_LAST: u8 = 3;

/** The bits of a key's direction. */
const DESCENDING: u8 = 1;
const NULLS_LAST: u8 = 2;

/** Gives `to`, moved if the builder's data has had to move to hold `count` more bytes. */
// @inline
function withRoom(keys: Column, to: usize, count: usize): usize {
  const used = to - keys.data;
  if (used + count > keys.dataCapacity) {
    reserveData(keys, checkedSize(u64(used) + count));
    return keys.data + used;
  }
  return to;
}

// @inline
function encodeInteger(source: usize, width: u32, to: usize): usize {
  const reversal = i8x16.sub(i8x16.splat(i8(width - 1)), i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15));
  v128.store(to, v128.xor(i8x16.swizzle(v128.load(source), reversal), i64x2(0x80, 0)));
  return to + width;
}

// @inline
function encodeFloating(value: f64, to: usize): usize {
  const bits = value === value ? reinterpret<i64>(value + 0) : i64.MAX_VALUE;
  // The bits of a negative number grow as it falls.
  store<i64>(to, bits ^ i64(u64(bits >> 63) >> 1));
  return encodeInteger(to, 8, to);
}

function encodeEscaped(source: usize, length: u32, to: usize): usize {
  for (let index: u32 = 0; index < length; index++) {
    const byte = load<u8>(source + index);
    if (byte <= ESCAPE) store<u8>(to++, ESCAPE);
    store<u8>(to++, byte + u8(byte <= ESCAPE));
  }
  store<u8>(to, END);
  return to + 1;
}

// @inline
function encodeString(source: usize, length: u32, to: usize): usize {
  for (let done: u32 = 0; done < length; done += 16) {
    const bytes = v128.load(source + done);
    v128.store(to + done, bytes);
    const special = i8x16.bitmask(i8x16.le_u(bytes, i8x16.splat(ESCAPE)));
    if (u32(ctz(special)) < min(length - done, 16)) return encodeEscaped(source, length, to);
  }
  store<u8>(to + length, END);
  return to + length + 1;
}

/** Room for a marker and the widest number. The slack of a block takes what a vector writes beyond that. */
const FIXED_ROOM: usize = 18;

// @inline
function encodeMarker(marker: u8, keys: Column, start: usize): usize {
  const to = withRoom(keys, start, FIXED_ROOM);
  store<u8>(to, marker);
  return to + 1;
}

// @inline
function encodeAtom(column: Column, row: u32, keys: Column, to: usize): usize {
  if (column.layout === FIXED) {
    const source = column.values + row * column.width;
    if (column.isFloating === 0) return encodeInteger(source, column.width, to);
    return encodeFloating(column.width === 8 ? load<f64>(source) : f64(load<f32>(source)), to);
  }
  if (column.layout === BYTES) {
    const first = wordAt(column.values, row);
    const length = wordAt(column.values, row + 1) - first;
    return encodeString(column.data + first, length, withRoom(keys, to, 2 * length + 1));
  }
  store<u8>(to, bitAt(column.values, row));
  return to + 1;
}

function encodeNested(column: Column, row: u32, keys: Column, to: usize): usize {
  const isList = column.layout === LIST;
  const count = isList ? wordAt(column.values, row + 1) - wordAt(column.values, row) : column.childCount;
  for (let index: u32 = 0; index < count; index++) {
    const child = childOf(column, isList ? 0 : index);
    const childRow = isList ? wordAt(column.values, row) + index : row;
    const hasValue = isPresent(child, childRow);
    to = encodeMarker(hasValue ? PRESENT : NULL_FIRST, keys, to);
    if (!hasValue) continue;
    to = child.layout < LIST ? encodeAtom(child, childRow, keys, to) : encodeNested(child, childRow, keys, to);
  }
  return encodeMarker(END, keys, to);
}

/** The bytes after `end` are not yet in use, so whole vectors may be inverted. */
// @inline
function invert(start: usize, end: usize): void {
  for (let at = start; at < end; at += 16) v128.store(at, v128.not(v128.load(at)));
}

/** Replaces the contents of `keys`, a builder of bytes, by the batch's keys. `directions` has a byte for each column. */
export function encodeKeys(batch: Column, directions: usize, keys: Column): void {
  const count = batch.length;
  reserveValues(keys, count);
  reserveData(keys, 0);
  let to = keys.data;
  for (let row: u32 = 0; row < count; row++) {
    for (let index: u32 = 0; index < batch.childCount; index++) {
      const direction = load<u8>(directions + index);
      const column = childOf(batch, index);
      if (!isPresent(column, row)) {
        to = encodeMarker(direction & NULLS_LAST ? NULL_LAST : NULL_FIRST, keys, to);
        continue;
      }
      to = encodeMarker(PRESENT, keys, to);
      const start = to - keys.data;
      const entry = column.indices === 0 ? row : wordAt(column.indices, row);
      to = column.layout < LIST ? encodeAtom(column, entry, keys, to) : encodeNested(column, entry, keys, to);
      if (direction & DESCENDING) invert(keys.data + start, to);
    }
    storeWord(keys.values, row + 1, to - keys.data);
  }
  keys.length = count;
}
