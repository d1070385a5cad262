// Text taken 64 bytes at a time, with a bit for each byte.

export const BLOCK_BYTES: usize = 64;

/** A bit for each byte of the block that equals `first` or `second`, which hold one byte 16 times. */
// @inline
export function findEither(block: usize, first: v128, second: v128): u64 {
  return (
    u64(u32(matches(v128.load(block), first, second) | (matches(v128.load(block, 16), first, second) << 16))) |
    (u64(u32(matches(v128.load(block, 32), first, second) | (matches(v128.load(block, 48), first, second) << 16))) <<
      32)
  );
}

// @inline
function matches(bytes: v128, first: v128, second: v128): i32 {
  return i8x16.bitmask(v128.or(i8x16.eq(bytes, first), i8x16.eq(bytes, second)));
}

/** Sets each bit that has an odd number of set bits at or below it. */
// @inline
export function runningXor(bits: u64): u64 {
  let result = bits ^ (bits << 1);
  result ^= result << 2;
  result ^= result << 4;
  result ^= result << 8;
  result ^= result << 16;
  return result ^ (result << 32);
}
