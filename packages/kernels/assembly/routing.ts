// Sends rows to partitions. A row's key is made as a byte array in plain form, which a dictionary then numbers.
import { bitAt, storeWord, wordAt } from "./bits";
import { Buffer, copyVectors, reserve } from "./memory";

/** A key column. `src/router.ts` fills in these fields by position. */
@unmanaged
class KeyColumn {
  hasNulls: u32 = 0;
  validity: usize = 0;
  /** For a dictionary vector, the row of the values for each row; else 0. */
  indices: usize = 0;
  /** The bytes of one value, or BITS, or VARIABLE. */
  width: i32 = 0;
  /** The values, or the offsets of byte arrays. */
  values: usize = 0;
  data: usize = 0;
}

const BITS = 0;
const VARIABLE = -1;
const MAX_FIXED_BYTES: u32 = 16;

/** Appends a byte that tells null from other values, and then the value. */
// @inline
function appendKeyPart(column: KeyColumn, row: u32, keys: Buffer): void {
  const index = column.indices === 0 ? row : wordAt(column.indices, row);
  const to = reserve(keys, 1 + MAX_FIXED_BYTES);
  const isPresent = column.hasNulls === 0 || bitAt(column.validity, row) === 1;
  store<u8>(to, isPresent);
  keys.length++;
  if (!isPresent) return;
  if (column.width === BITS) {
    store<u8>(to, 1 + bitAt(column.values, index));
  } else if (column.width === VARIABLE) {
    const start = wordAt(column.values, index);
    const length = wordAt(column.values, index + 1) - start;
    store<u32>(to, length, 1);
    keys.length += 4;
    copyVectors(reserve(keys, length), column.data + start, length);
    keys.length += length;
  } else {
    v128.store(to + 1, v128.load(column.values + index * column.width));
    keys.length += column.width;
  }
}

/** Appends the key of each of `rows`. Two keys are equal exactly if their values have the same bits. */
export function appendKeys(columns: usize, columnCount: u32, rows: usize, count: u32, keys: Buffer): void {
  for (let index: u32 = 0; index < count; index++) {
    const row = wordAt(rows, index);
    const start = keys.length;
    reserve(keys, 4);
    keys.length += 4;
    for (let column: u32 = 0; column < columnCount; column++) {
      appendKeyPart(changetype<KeyColumn>(columns + column * offsetof<KeyColumn>()), row, keys);
    }
    store<u32>(keys.data + start, keys.length - start - 4);
  }
}

/** The first position from `start` at which `ids` has `id`. There must be one. */
export function findWord(ids: usize, start: u32, id: u32): u32 {
  let position = start;
  while (wordAt(ids, position) !== id) position++;
  return position;
}

/**
 * A counting sort of `rows` by `(ids[i] >> shift) - first`, which is below `groups`. Rows keep their order within a
 * group. `ends` has a zero word for each group, and gets the position in `sorted` after the group's last row.
 */
export function groupRows(
  ids: usize,
  rows: usize,
  count: u32,
  shift: u32,
  first: u32,
  groups: u32,
  ends: usize,
  sorted: usize,
): void {
  for (let index: u32 = 0; index < count; index++) {
    const group = (wordAt(ids, index) >> shift) - first;
    storeWord(ends, group, wordAt(ends, group) + 1);
  }
  let total: u32 = 0;
  for (let group: u32 = 0; group < groups; group++) {
    const size = wordAt(ends, group);
    storeWord(ends, group, total);
    total += size;
  }
  for (let index: u32 = 0; index < count; index++) {
    const group = (wordAt(ids, index) >> shift) - first;
    const position = wordAt(ends, group);
    storeWord(sorted, position, wordAt(rows, index));
    storeWord(ends, group, position + 1);
  }
}
