// Comparing and hashing runs of bytes. Each function may load up to 16 bytes past the end of a run.

const MULTIPLIER: u64 = 0x9e3779b97f4a7c15;

/** The first 8 bytes of a run, with zeros for those that it lacks. */
// @inline
export function leadingWord(start: usize, length: u32): u64 {
  // A shift by 64 would be no shift at all, so it is made in two halves.
  const half = u64(min(length, 8) << 2);
  return load<u64>(start) & ~((u64.MAX_VALUE << half) << half);
}

/** The position of the first of `length` bytes at which two runs differ, or a number of at least `length`. */
// @inline
export function firstDifference(a: usize, b: usize, length: u32): u32 {
  let position: u32 = 0;
  let differing = i8x16.bitmask(i8x16.ne(v128.load(a), v128.load(b)));
  while (differing === 0 && position + 16 < length) {
    position += 16;
    differing = i8x16.bitmask(i8x16.ne(v128.load(a + position), v128.load(b + position)));
  }
  return position + u32(ctz(differing));
}

/** Negative, zero or positive, by the order of unsigned bytes. */
export function compareBytes(a: usize, aLength: u32, b: usize, bLength: u32): i32 {
  const shared = min(aLength, bLength);
  const position = firstDifference(a, b, shared);
  if (position >= shared) return i32(aLength) - i32(bLength);
  return i32(load<u8>(a + position)) - i32(load<u8>(b + position));
}

/** A hash whose high bits are the good ones. */
// @inline
export function hashWord(word: u64): u32 {
  return u32(((word ^ (word >> 32)) * MULTIPLIER) >> 32);
}

/** A hash whose high bits are the good ones. */
// @inline
export function hashBytes(start: usize, length: u32): u32 {
  let hash = u64(length);
  let position: u32 = 0;
  for (; position + 16 < length; position += 8) hash = rotl((hash ^ load<u64>(start + position)) * MULTIPLIER, 29);
  const rest = length - position;
  hash = rotl((hash ^ leadingWord(start + position, rest)) * MULTIPLIER, 29);
  return hashWord(hash ^ leadingWord(start + position + 8, rest - min(rest, 8)));
}
