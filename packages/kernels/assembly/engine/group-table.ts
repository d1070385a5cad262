// Numbers distinct normalized keys 0, 1, 2, … in order of first appearance.
//
// The table is a builder that holds each distinct key, and a buffer of slots that are probed linearly. A slot is a
// key's hash and its id plus one, so the table grows without looking at a key.

import { bitAt, storeWord, wordAt } from "../bits";
import { hashBytes } from "../bytes";
import { allocateZeros, Buffer, copyVectors, free } from "../memory";
import { Column, checkedSize, reserveData, reserveValues } from "./column";
import { haveEqualKeys, keyLength, keyStart } from "./compare-keys";

const MIN_SLOTS: u32 = 256;
/** Rows are taken so many at a time, so that the table needs room for only a few keys that may not come. */
const CHUNK_ROWS: u32 = 1024;
/** A table of more bytes than this does not stay in the processor's cache. */
const CACHED_BYTES: usize = 1 << 18;

/** Replaces the slots by a table that `size` keys fill at most half. */
function growSlots(slots: Buffer, size: u32): void {
  const count = max(MIN_SLOTS, u32(2) << (32 - clz(size - 1)));
  const table = allocateZeros(checkedSize(u64(count) << 3));
  const shift = clz(count) + 1;
  for (let at = slots.data; at < slots.data + slots.length; at += 8) {
    if (load<u32>(at, 4) === 0) continue;
    let slot = load<u32>(at) >> shift;
    while (load<u32>(table + (slot << 3), 4) !== 0) slot = (slot + 1) & (count - 1);
    store<u64>(table + (slot << 3), load<u64>(at));
  }
  free(slots.data);
  slots.data = table;
  slots.length = slots.capacity = count << 3;
}

/** The builder has room for it. */
// @inline
function addKey(known: Column, keys: Column, row: u32): u32 {
  const end = wordAt(known.values, known.length);
  copyVectors(known.data + end, keyStart(keys, row), keyLength(keys, row));
  storeWord(known.values, ++known.length, end + keyLength(keys, row));
  return known.length;
}

/** `ids` holds the hashes of the rows from `start` up to `end`, and gets their ids. */
function internChunk(
  known: Column,
  slots: Buffer,
  keys: Column,
  start: u32,
  end: u32,
  ids: usize,
  firstRows: usize,
): void {
  const table = slots.data;
  const mask = u32(slots.length >> 3) - 1;
  const shift = clz(mask);
  if (slots.length > CACHED_BYTES) {
    // These loads depend on nothing, so their cache misses overlap.
    let touched: u32 = 0;
    for (let row = start; row < end; row++) touched |= load<u32>(table + ((wordAt(ids, row) >> shift) << 3));
    store<u32>(table + slots.length, touched);
  }
  for (let row = start; row < end; row++) {
    const hash = wordAt(ids, row);
    let slot = hash >> shift;
    let entry = load<u32>(table + (slot << 3), 4);
    while (entry !== 0 && !(load<u32>(table + (slot << 3)) === hash && haveEqualKeys(known, entry - 1, keys, row))) {
      slot = (slot + 1) & mask;
      entry = load<u32>(table + (slot << 3), 4);
    }
    if (entry === 0) {
      storeWord(firstRows, known.length, row);
      entry = addKey(known, keys, row);
      store<u64>(table + (slot << 3), (u64(entry) << 32) | hash);
    }
    storeWord(ids, row, entry - 1);
  }
}

/** Stores the id of each key, and adds the keys that are new. `newRows` gets the row at which each of those came first. */
export function internKeys(known: Column, slots: Buffer, keys: Column, ids: usize, newRows: usize): void {
  const firstRows = newRows - (known.length << 2);
  for (let start: u32 = 0; start < keys.length; start += CHUNK_ROWS) {
    const end = min(keys.length, start + CHUNK_ROWS);
    const size = known.length + end - start;
    if (size << 4 > slots.length) growSlots(slots, size);
    reserveValues(known, size);
    reserveData(known, wordAt(known.values, known.length) + wordAt(keys.values, end) - wordAt(keys.values, start));
    for (let row = start; row < end; row++) storeWord(ids, row, hashBytes(keyStart(keys, row), keyLength(keys, row)));
    internChunk(known, slots, keys, start, end, ids, firstRows);
  }
}

/** Adds one more key to each row's combination of dictionary entries. The last of the `size` entries stands for null. */
export function combineEntries(codes: usize, count: u32, indices: usize, validity: usize, size: u32): void {
  for (let at: usize = 0; at < count << 2; at += 16) {
    v128.store(codes + at, i32x4.add(i32x4.mul(v128.load(codes + at), i32x4.splat(size)), v128.load(indices + at)));
  }
  for (let row: u32 = 0; validity !== 0 && row < count; row++) {
    if (bitAt(validity, row) === 0) storeWord(codes, row, wordAt(codes, row) - wordAt(indices, row) + size - 1);
  }
}

/** Replaces codes by their groups, from row `start` on, and gives the first row whose code has a negative group. */
export function replaceKnownCodes(codes: usize, start: u32, count: u32, groupsByCode: usize): u32 {
  let row = start;
  for (; row < count; row++) {
    const group = wordAt(groupsByCode, wordAt(codes, row));
    if (i32(group) < 0) break;
    storeWord(codes, row, group);
  }
  return row;
}
