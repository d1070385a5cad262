// A stable radix sort of normalized keys, most significant digit first. It moves only row numbers and prefixes.
//
// Each row has an entry: eight bytes of its key as a number, and its row number. A run of entries is split by the
// highest bits in which its numbers differ, into about as many parts as it has entries, so most keys settle in one or
// two passes. Short runs are finished by insertion. Entries whose numbers tie load the next eight bytes of their keys.

import { storeWord, wordAt } from "../bits";
import { compareBytes } from "../bytes";
import { allocate, Buffer, free, reserve } from "../memory";
import { Column, checkedSize } from "./column";
import { keyLength, keyPrefix, keyStart } from "./compare-keys";

const SHORT_RUN: u32 = 24;
const FEW_TIES: u32 = 6;
const MAX_DIGIT_BITS: u32 = 11;
const ENTRY_BYTES: usize = 16;

/** The state of the sort in progress. */
let entries: usize = 0;
let spare: usize = 0;
let counts: usize = 0;

// @inline
function entryAt(index: u32): usize {
  return entries + index * ENTRY_BYTES;
}

// @inline
function prefixAt(index: u32): u64 {
  return load<u64>(entryAt(index));
}

// @inline
function rowAt(index: u32): u32 {
  return load<u32>(entryAt(index), 8);
}

/** Runs wait in a list, since long keys would overflow the stack. */
// @inline
function pushRun(pending: Buffer, from: u32, to: u32, depth: u32, isLoaded: bool): void {
  v128.store(reserve(pending, 16), i32x4(from, to, depth, isLoaded));
  pending.length += 16;
}

/** Sorts a few entries by all the bytes of their keys from `depth` on. */
function sortByRest(keys: Column, from: u32, to: u32, depth: u32): void {
  for (let index = from + 1; index < to; index++) {
    const row = rowAt(index);
    const rest = keyStart(keys, row) + depth;
    const length = keyLength(keys, row) - depth;
    let at = index;
    for (; at > from; at--) {
      const earlier = rowAt(at - 1);
      if (compareBytes(keyStart(keys, earlier) + depth, keyLength(keys, earlier) - depth, rest, length) <= 0) break;
      store<u32>(entryAt(at), earlier, 8);
    }
    store<u32>(entryAt(at), row, 8);
  }
}

/** No key is the beginning of another, so if one of the tied keys ends here, all of them do. */
// @inline
function settleTies(keys: Column, pending: Buffer, from: u32, to: u32, depth: u32): void {
  if (keyLength(keys, rowAt(from)) <= depth + 8) return;
  if (to - from <= FEW_TIES) sortByRest(keys, from, to, depth + 8);
  else pushRun(pending, from, to, depth + 8, false);
}

function sortShortRun(keys: Column, pending: Buffer, from: u32, to: u32, depth: u32): void {
  for (let index = from + 1; index < to; index++) {
    const entry = v128.load(entryAt(index));
    const prefix = prefixAt(index);
    let at = index;
    for (; at > from && prefixAt(at - 1) > prefix; at--) v128.store(entryAt(at), v128.load(entryAt(at - 1)));
    v128.store(entryAt(at), entry);
  }
  for (let start = from, end = from + 1; start < to; start = end++) {
    while (end < to && prefixAt(end) === prefixAt(start)) end++;
    if (end - start > 1) settleTies(keys, pending, start, end, depth);
  }
}

/** Orders the run by the digit `(prefix - least) >> shift`. `counts` gets the end of each digit's entries. */
function distribute(from: u32, to: u32, least: u64, shift: u64, digits: u32): void {
  memory.fill(counts, 0, digits << 2);
  for (let index = from; index < to; index++) {
    const digit = u32((prefixAt(index) - least) >> shift);
    storeWord(counts, digit, wordAt(counts, digit) + 1);
  }
  for (let digit: u32 = 0, start = from; digit < digits; digit++) {
    const count = wordAt(counts, digit);
    storeWord(counts, digit, start);
    start += count;
  }
  for (let index = from; index < to; index++) {
    const digit = u32((prefixAt(index) - least) >> shift);
    const place = wordAt(counts, digit);
    storeWord(counts, digit, place + 1);
    v128.store(spare + place * ENTRY_BYTES, v128.load(entryAt(index)));
  }
  memory.copy(entryAt(from), spare + from * ENTRY_BYTES, (to - from) * ENTRY_BYTES);
}

function sortLongRun(keys: Column, pending: Buffer, from: u32, to: u32, depth: u32): void {
  let least = u64.MAX_VALUE;
  let greatest: u64 = 0;
  for (let index = from; index < to; index++) {
    least = min(least, prefixAt(index));
    greatest = max(greatest, prefixAt(index));
  }
  if (least === greatest) {
    settleTies(keys, pending, from, to, depth);
    return;
  }
  const digitBits = u64(min(MAX_DIGIT_BITS, 32 - clz(to - from)));
  const shift = max(64 - clz(greatest - least), digitBits) - digitBits;
  const digits = u32((greatest - least) >> shift) + 1;
  distribute(from, to, least, shift, digits);
  for (let digit: u32 = 0, start = from; digit < digits; digit++) {
    const end = wordAt(counts, digit);
    if (end - start > SHORT_RUN) pushRun(pending, start, end, depth, true);
    else if (end - start > 1) sortShortRun(keys, pending, start, end, depth);
    start = end;
  }
}

/** Stores the row numbers in the order of their keys. Rows that tie keep their order. `pending` is an empty buffer. */
export function sortKeys(keys: Column, order: usize, pending: Buffer): void {
  const count = keys.length;
  const entryBytes = checkedSize(u64(count) * ENTRY_BYTES);
  entries = allocate(entryBytes);
  spare = allocate(entryBytes);
  counts = allocate(4 << MAX_DIGIT_BITS);
  for (let row: u32 = 0; row < count; row++) store<u32>(entryAt(row), row, 8);
  if (count > 1) pushRun(pending, 0, count, 0, false);
  while (pending.length > 0) {
    pending.length -= 16;
    const run = pending.data + pending.length;
    const from = wordAt(run, 0);
    const to = wordAt(run, 1);
    const depth = wordAt(run, 2);
    if (wordAt(run, 3) === 0) {
      for (let index = from; index < to; index++) store<u64>(entryAt(index), keyPrefix(keys, rowAt(index), depth));
    }
    if (to - from > SHORT_RUN) sortLongRun(keys, pending, from, to, depth);
    else sortShortRun(keys, pending, from, to, depth);
  }
  for (let index: u32 = 0; index < count; index++) storeWord(order, index, rowAt(index));
  free(entries);
  free(spare);
  free(counts);
}
