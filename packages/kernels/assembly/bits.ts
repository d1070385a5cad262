// Bitmaps in Arrow's layout, and arrays of 32-bit numbers.

/** 1 or 0. */
// @inline
export function bitAt(bitmap: usize, index: u32): u32 {
  return (u32(load<u8>(bitmap + (index >> 3))) >> (index & 7)) & 1;
}

/** Sets the bit to `bit`, which is 1 or 0. */
// @inline
export function storeBit(bitmap: usize, index: u32, bit: u32): void {
  const address = bitmap + (index >> 3);
  store<u8>(address, (u32(load<u8>(address)) & ~(1 << (index & 7))) | (bit << (index & 7)));
}

/** Item `index` of an array of 32-bit numbers. */
// @inline
export function wordAt(array: usize, index: u32): u32 {
  return load<u32>(array + (index << 2));
}

/** Sets item `index` of an array of 32-bit numbers. */
// @inline
export function storeWord(array: usize, index: u32, value: u32): void {
  store<u32>(array + (index << 2), value);
}

/** Whether the first `count` bits are all set. */
export function areAllSet(bitmap: usize, count: u32): bool {
  let index: u32 = 0;
  for (; index + 64 <= count; index += 64) {
    if (load<i64>(bitmap + (index >> 3)) !== -1) return false;
  }
  for (; index < count; index++) {
    if (!bitAt(bitmap, index)) return false;
  }
  return true;
}

/** Stores the numbers from `first` on. */
export function fillSequence(array: usize, first: u32, count: u32): void {
  for (let index: u32 = 0; index < count; index++) storeWord(array, index, first + index);
}

/** Sets `target[i]` to `table[indices[i]]`. The target may be the indices. */
export function lookUpWords(table: usize, indices: usize, count: u32, target: usize): void {
  for (let index: u32 = 0; index < count; index++) storeWord(target, index, wordAt(table, wordAt(indices, index)));
}
