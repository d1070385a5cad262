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

/** This many bits lie within one unaligned word, wherever in a byte they start. */
export const WORD_BITS: u32 = 56;

/** Stores the low `count` bits at bit `at`, and zeros in the rest of that word. */
// @inline
export function appendWord(bitmap: usize, at: u32, bits: u64, count: u32): void {
  const address = bitmap + (at >> 3);
  const kept = u64(load<u8>(address)) & ((1 << u64(at & 7)) - 1);
  store<u64>(address, kept | ((bits & ((1 << u64(count)) - 1)) << u64(at & 7)));
}

/** Copies `count` bits to the end of a bitmap that has `length` bits so far. */
export function appendBits(source: usize, firstBit: u32, count: u32, bitmap: usize, length: u32): void {
  for (let done: u32 = 0; done < count; done += WORD_BITS) {
    const from = firstBit + done;
    appendWord(bitmap, length + done, load<u64>(source + (from >> 3)) >> u64(from & 7), min(WORD_BITS, count - done));
  }
}

/** Adds `count` equal bits to the end of a bitmap that has `length` bits so far. */
export function appendEqualBits(bit: bool, count: u32, bitmap: usize, length: u32): void {
  for (let done: u32 = 0; done < count; done += WORD_BITS) {
    appendWord(bitmap, length + done, 0 - u64(bit), min(WORD_BITS, count - done));
  }
}

/** How many of the bits from `start` up to `end` are set. */
export function countSetBits(bitmap: usize, start: u32, end: u32): u32 {
  let count: u64 = 0;
  for (let at = start; at < end; at += WORD_BITS) {
    const bits = load<u64>(bitmap + (at >> 3)) >> u64(at & 7);
    count += popcnt(bits & ((1 << u64(min(WORD_BITS, end - at))) - 1));
  }
  return u32(count);
}

/** Stores one number `count` times. */
export function fillWords(array: usize, value: u32, count: u32): void {
  for (let index: u32 = 0; index < count; index++) storeWord(array, index, value);
}

/** How many of the numbers equal `value`. */
export function countWord(array: usize, count: u32, value: u32): u32 {
  let found: u32 = 0;
  for (let index: u32 = 0; index < count; index++) found += u32(wordAt(array, index) === value);
  return found;
}
