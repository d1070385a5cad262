// What the engine asks about normalized keys: their bucket, their range, and where runs of equal keys begin.

import { storeBit, storeWord, wordAt } from "../bits";
import { compareBytes, firstDifference, hashBytes, hashWord, leadingWord } from "../bytes";
import { allocate, free } from "../memory";
import { Column, isPresent } from "./column";

// @inline
export function keyStart(keys: Column, row: u32): usize {
  return keys.data + wordAt(keys.values, row);
}

// @inline
export function keyLength(keys: Column, row: u32): u32 {
  return wordAt(keys.values, row + 1) - wordAt(keys.values, row);
}

// @inline
export function haveEqualKeys(a: Column, aRow: u32, b: Column, bRow: u32): bool {
  const length = keyLength(a, aRow);
  return length === keyLength(b, bRow) && firstDifference(keyStart(a, aRow), keyStart(b, bRow), length) >= length;
}

/** Eight bytes of a key from `depth` on, as a number that orders as they do. Bytes past its end count as 0. */
// @inline
export function keyPrefix(keys: Column, row: u32, depth: u32): u64 {
  const length = keyLength(keys, row);
  const word = leadingWord(keyStart(keys, row) + depth, length - min(length, depth));
  const reversal = i8x16(7, 6, 5, 4, 3, 2, 1, 0, 7, 6, 5, 4, 3, 2, 1, 0);
  return i64x2.extract_lane(i8x16.swizzle(i64x2.splat(word), reversal), 0);
}

/**
 * Stores a bucket below `count` for each key. Each seed divides the keys anew, and unlike any hash table does. A column
 * of strings can stand for its own normalized keys.
 */
export function hashPartition(keys: Column, count: u32, seed: u32, buckets: usize): void {
  for (let row: u32 = 0; row < keys.length; row++) {
    const keyHash = isPresent(keys, row) ? hashBytes(keyStart(keys, row), keyLength(keys, row)) : 0;
    const hash = hashWord(hashWord((u64(seed + 1) << 32) | keyHash));
    storeWord(buckets, row, u32((u64(hash) * count) >> 32));
  }
}

/** How many of the ascending numbers are below `prefix`. The loop has no branch that depends on the data. */
// @inline
function countBelow(prefixes: usize, count: u32, prefix: u64): u32 {
  let low: u32 = 0;
  for (let size = count; size > 1; size -= size >> 1) {
    low += (size >> 1) & (0 - u32(load<u64>(prefixes + ((low + (size >> 1) - 1) << 3)) < prefix));
  }
  return low + u32(load<u64>(prefixes + (low << 3)) < prefix);
}

function searchBounds(keys: Column, row: u32, bounds: Column, low: u32): u32 {
  let high = bounds.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    const order = compareBytes(
      keyStart(keys, row),
      keyLength(keys, row),
      keyStart(bounds, middle),
      keyLength(bounds, middle),
    );
    if (order === 0) return 2 * middle + 1;
    if (order > 0) low = middle + 1;
    else high = middle;
  }
  return 2 * low;
}

/** Stores `2i + 1` for a key that equals bound `i`, and `2i` for one above `i` of the bounds. There is at least one. */
export function rangePartition(keys: Column, bounds: Column, buckets: usize): void {
  const count = bounds.length;
  const prefixes = allocate(count << 3);
  for (let bound: u32 = 0; bound < count; bound++) store<u64>(prefixes + (bound << 3), keyPrefix(bounds, bound, 0));
  for (let row: u32 = 0; row < keys.length; row++) {
    const prefix = keyPrefix(keys, row, 0);
    const below = countBelow(prefixes, count, prefix);
    const isTie = load<u64>(prefixes + (below << 3)) === prefix;
    storeWord(buckets, row, isTie ? searchBounds(keys, row, bounds, below) : 2 * below);
  }
  free(prefixes);
}

/** Sets the bit of each row whose key differs from that of the row before it. */
export function markKeyChanges(keys: Column, bitmap: usize): void {
  for (let row: u32 = 1; row < keys.length; row++) {
    if (!haveEqualKeys(keys, row - 1, keys, row)) storeBit(bitmap, row, 1);
  }
}

const ROW_NUMBER: u32 = 0;
const RANK: u32 = 1;

/**
 * Keeps, of the sorted row numbers in `order`, those whose rank within their group is at most `limit`, and gives their
 * count. `groups` has each row's group, and `keys` its group and sort keys. `ranking` is ROW_NUMBER, RANK, or else the
 * dense rank.
 */
export function limitGroups(order: usize, groups: Column, keys: Column, ranking: u32, limit: u32): u32 {
  let kept: u32 = 0;
  let previous: u32 = 0;
  let groupStart: u32 = 0;
  let rank: u32 = 0;
  for (let index: u32 = 0; index < keys.length; index++) {
    const row = wordAt(order, index);
    if (index === 0 || !haveEqualKeys(groups, previous, groups, row)) {
      groupStart = index;
      rank = 1;
    } else if (rank <= limit && (ranking === ROW_NUMBER || !haveEqualKeys(keys, previous, keys, row))) {
      rank = ranking === RANK ? index - groupStart + 1 : rank + 1;
    }
    storeWord(order, kept, row);
    kept += u32(rank <= limit);
    previous = row;
  }
  return kept;
}
