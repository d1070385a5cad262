// Finds the build rows of a join by their key, which is one column of 32-bit or 64-bit integers, or of bytes.
//
// An index gives the first build row that has a key, and `nextRows` leads from each row to the next with that key.
// It is a hash table, or for integers that lie close together a bitmap, in which a key's rank finds its first row.
//
// These functions also run on the memory that all threads share. So they allocate nothing and keep no state.

import { bitAt, storeWord, wordAt } from "../bits";
import { firstDifference, hashBytes, hashWord } from "../bytes";

const NONE: u32 = u32.MAX_VALUE;
/** A probe wraps around within a section of this many slots, so threads can fill different sections at once. */
const SECTION_MASK: u32 = (1 << 16) - 1;
const CHUNK_ROWS: u32 = 512;
/** The keys of a table with more rows than this do not stay in the processor's cache. */
const CACHED_ROWS: u32 = 1 << 14;

/** Core's `exec/operators/join/key-index.ts` fills in these fields by position. */
@unmanaged
export class JoinIndex {
  /** The bytes of an integer key, or 0 for a key of bytes. */
  width: u32 = 0;
  length: u32 = 0;
  /** 0 if no key is null. */
  validity: usize = 0;
  /** The integers, or the offsets into `data`. */
  values: usize = 0;
  data: usize = 0;
  nextRows: usize = 0;
  /** A slot is a hash and a row plus one. For a bitmap, it is 32 bits and the number of bits set before them. */
  slots: usize = 0;
  /** A power of two, or a multiple of the size of a section. */
  slotCount: u32 = 0;
  /** For a bitmap, the number of its bits; else 0. */
  span: u32 = 0;
  hasDuplicates: u32 = 0;
  least: i64 = 0;
}

// @inline
function integerAt(values: usize, width: u32, row: u32): i64 {
  return width === 8 ? load<i64>(values + (row << 3)) : i64(load<i32>(values + (row << 2)));
}

// @inline
function hasKey(index: JoinIndex, row: u32): bool {
  return index.validity === 0 || bitAt(index.validity, row) === 1;
}

// @inline
function matches(index: JoinIndex, buildRow: u32, values: usize, data: usize, row: u32): bool {
  const width = index.width;
  if (width !== 0) return integerAt(index.values, width, buildRow) === integerAt(values, width, row);
  const buildStart = wordAt(index.values, buildRow);
  const start = wordAt(values, row);
  const length = wordAt(values, row + 1) - start;
  if (wordAt(index.values, buildRow + 1) - buildStart !== length) return false;
  return firstDifference(index.data + buildStart, data + start, length) >= length;
}

// @inline
function homeSlot(index: JoinIndex, hash: u32): u32 {
  return u32((u64(hash) * index.slotCount) >> 32);
}

// @inline
function nextSlot(index: JoinIndex, slot: u32): u32 {
  const mask = min(SECTION_MASK, index.slotCount - 1);
  return (slot & ~mask) | ((slot + 1) & mask);
}

/** Stores the hashes of the keys from `start` up to `end`. */
export function hashJoinKeys(width: u32, values: usize, data: usize, start: u32, end: u32, hashes: usize): void {
  for (let row = start; row < end; row++) {
    if (width !== 0) storeWord(hashes, row, hashWord(integerAt(values, width, row)));
    else storeWord(hashes, row, hashBytes(data + wordAt(values, row), wordAt(values, row + 1) - wordAt(values, row)));
  }
}

/** The slot that holds a key, or the free slot for it. NONE if the key is absent and its section is full. */
// @inline
function slotOf(index: JoinIndex, hash: u32, values: usize, data: usize, row: u32): u32 {
  const home = homeSlot(index, hash);
  let slot = home;
  do {
    const entry = load<u32>(index.slots + (slot << 3), 4);
    if (entry === 0) return slot;
    if (load<u32>(index.slots + (slot << 3)) === hash && matches(index, entry - 1, values, data, row)) return slot;
    slot = nextSlot(index, slot);
  } while (slot !== home);
  return NONE;
}

/** These loads depend on nothing, so their cache misses overlap. The result only keeps them from being dropped. */
// @inline
function touchSlots(index: JoinIndex, hashes: usize, rows: usize, count: u32): u32 {
  let touched: u32 = 0;
  for (let at: u32 = 0; at < count; at++) {
    touched |= load<u32>(index.slots + (homeSlot(index, wordAt(hashes, wordAt(rows, at))) << 3));
  }
  if (index.hasDuplicates === 0) return touched;
  for (let at: u32 = 0; at < count; at++) touched |= touchKey(index, wordAt(hashes, wordAt(rows, at)));
  return touched;
}

/**
 * Enters those of the rows from `start` up to `end` that belong in the slots from `from` up to `to`, which are whole
 * sections. Rows are taken from the last to the first, also across calls, so each key's rows end up in their order.
 * `chunk` has room for CHUNK_ROWS + 1 words. False if a section has overflowed.
 */
export function fillHashIndex(
  index: JoinIndex,
  hashes: usize,
  start: u32,
  end: u32,
  from: u32,
  to: u32,
  chunk: usize,
): bool {
  if (end === index.length) memory.fill(index.slots + (from << 3), 0, (to - from) << 3);
  for (let row = end; row > start; ) {
    let count: u32 = 0;
    while (row > start && count < CHUNK_ROWS) {
      storeWord(chunk, count, --row);
      count += u32(homeSlot(index, wordAt(hashes, row)) - from < to - from) & u32(hasKey(index, row));
    }
    storeWord(chunk, CHUNK_ROWS, touchSlots(index, hashes, chunk, count));
    for (let at: u32 = 0; at < count; at++) {
      const added = wordAt(chunk, at);
      const hash = wordAt(hashes, added);
      const slot = slotOf(index, hash, index.values, index.data, added);
      if (slot === NONE) return false;
      const later = load<u32>(index.slots + (slot << 3), 4);
      if (later !== 0 && index.hasDuplicates === 0) index.hasDuplicates = 1;
      storeWord(index.nextRows, added, later - 1);
      store<u64>(index.slots + (slot << 3), (u64(added + 1) << 32) | hash);
    }
  }
  return true;
}

/** The number of bits set before a key's bit, which is set. */
// @inline
function rankOf(slots: usize, offset: u32): u32 {
  const slot = slots + ((offset >> 5) << 3);
  return load<u32>(slot, 4) + popcnt(load<u32>(slot) & ((1 << offset) - 1));
}

/** The first rows follow the bitmap, by rank. */
// @inline
function firstRowsOf(index: JoinIndex): usize {
  return index.slots + (((index.span + 31) >> 5) << 3);
}

/** Makes the index a bitmap, if its integers lie close enough for that to fit the slots. */
export function fillBitmapIndex(index: JoinIndex): bool {
  const width = index.width;
  let least = i64.MAX_VALUE;
  let greatest = i64.MIN_VALUE;
  for (let row: u32 = 0; row < index.length; row++) {
    if (!hasKey(index, row)) continue;
    least = min(least, integerAt(index.values, width, row));
    greatest = max(greatest, integerAt(index.values, width, row));
  }
  const maxSpan = min(u64(index.slotCount - 1 - ((index.length + 1) >> 1)) << 5, u64(i32.MAX_VALUE));
  if (least > greatest || u64(greatest - least) >= maxSpan) return false;
  index.least = least;
  index.span = u32(greatest - least) + 1;
  const slots = index.slots;
  const firstRows = firstRowsOf(index);
  memory.fill(slots, 0, firstRows - slots);
  for (let row: u32 = 0; row < index.length; row++) {
    if (!hasKey(index, row)) continue;
    const offset = u32(integerAt(index.values, width, row) - least);
    const slot = slots + ((offset >> 5) << 3);
    store<u32>(slot, load<u32>(slot) | (1 << offset));
  }
  let size: u32 = 0;
  for (let slot = slots; slot < firstRows; slot += 8) {
    store<u32>(slot, size, 4);
    size += popcnt(load<u32>(slot));
  }
  memory.fill(firstRows, 0xff, size << 2);
  let duplicates: u32 = 0;
  for (let row = index.length; row-- > 0; ) {
    if (!hasKey(index, row)) continue;
    const rank = rankOf(slots, u32(integerAt(index.values, width, row) - least));
    duplicates |= u32(wordAt(firstRows, rank) !== NONE);
    storeWord(index.nextRows, row, wordAt(firstRows, rank));
    storeWord(firstRows, rank, row);
  }
  index.hasDuplicates = duplicates;
  return true;
}

function probeBitmap<T>(index: JoinIndex, values: usize, count: u32, probeRows: usize, buildRows: usize): u32 {
  const slots = index.slots;
  const span = u64(index.span);
  const least = index.least;
  let found: u32 = 0;
  // Every row is written and only the matches are kept, so there is no branch to mispredict.
  for (let row: u32 = 0; row < count; row++) {
    const distance = u64(i64(load<T>(values + row * sizeof<T>())) - least);
    const isInside = u32(distance < span);
    const offset = u32(distance) & (0 - isInside);
    storeWord(probeRows, found, row);
    storeWord(buildRows, found, offset);
    found += (load<u32>(slots + ((offset >> 5) << 3)) >> offset) & isInside;
  }
  const firstRows = firstRowsOf(index);
  for (let at: u32 = 0; at < found; at++) {
    storeWord(buildRows, at, wordAt(firstRows, rankOf(slots, wordAt(buildRows, at))));
  }
  return found;
}

/** Looks up `count` keys. Stores the rows that have a match and their first build rows, and gives their number. */
export function probeIndex(
  index: JoinIndex,
  values: usize,
  data: usize,
  count: u32,
  probeRows: usize,
  buildRows: usize,
): u32 {
  if (index.span !== 0) {
    if (index.width === 8) return probeBitmap<i64>(index, values, count, probeRows, buildRows);
    return probeBitmap<i32>(index, values, count, probeRows, buildRows);
  }
  // Each pass replaces what the one before left in `buildRows`, and has cache misses that can overlap.
  hashJoinKeys(index.width, values, data, 0, count, buildRows);
  let candidates: u32 = 0;
  for (let row: u32 = 0; row < count; row++) {
    const hash = wordAt(buildRows, row);
    storeWord(probeRows, candidates, row);
    storeWord(buildRows, candidates, hash);
    candidates += u32(load<u32>(index.slots + (homeSlot(index, hash) << 3), 4) !== 0);
  }
  let found: u32 = 0;
  for (let start: u32 = 0; start < candidates; start += CHUNK_ROWS) {
    const end = min(candidates, start + CHUNK_ROWS);
    if (index.length > CACHED_ROWS) storeWord(probeRows, count, touchKeys(index, buildRows, start, end));
    for (let at = start; at < end; at++) {
      const row = wordAt(probeRows, at);
      const slot = slotOf(index, wordAt(buildRows, at), values, data, row);
      const entry = slot === NONE ? 0 : load<u32>(index.slots + (slot << 3), 4);
      storeWord(probeRows, found, row);
      storeWord(buildRows, found, entry - 1);
      found += u32(entry !== 0);
    }
  }
  return found;
}

/** Loads from the build key in a hash's home slot, if that has this hash, and else from the first key. */
// @inline
function touchKey(index: JoinIndex, hash: u32): u32 {
  const slot = index.slots + (homeSlot(index, hash) << 3);
  const row = (max(1, load<u32>(slot, 4)) - 1) & (0 - u32(load<u32>(slot) === hash));
  if (index.width !== 0) return load<u32>(index.values + row * index.width);
  return load<u32>(index.data + wordAt(index.values, row)) | load<u32>(index.data + wordAt(index.values, row + 1));
}

/** As `touchSlots`, for the keys that some hashes are likely to be compared with. */
function touchKeys(index: JoinIndex, hashes: usize, start: u32, end: u32): u32 {
  let touched: u32 = 0;
  for (let at = start; at < end; at++) touched |= touchKey(index, wordAt(hashes, at));
  return touched;
}
