// Arithmetic beyond 64 bits, and exact powers of ten.

// biome-ignore format: A table.
const POWERS = memory.data<u64>([
  1, 10, 100, 1000, 10000, 100000, 1000000, 10000000, 100000000, 1000000000, 10000000000, 100000000000,
  1000000000000, 10000000000000, 100000000000000, 1000000000000000, 10000000000000000, 100000000000000000,
  1000000000000000000, 10000000000000000000,
]);

/** An unsigned 64-bit word holds every number of this many digits. */
export const MAX_WORD_DIGITS: u32 = 19;

/** 10 to a power of at most MAX_WORD_DIGITS. */
// @inline
export function powerOfTen(power: u32): u64 {
  return load<u64>(power << 3, POWERS);
}

/** The high 64 bits of the 128-bit product. */
// @inline
export function multiplyHigh(a: u64, b: u64): u64 {
  const aLow = a & 0xffffffff;
  const bLow = b & 0xffffffff;
  const middle = (a >> 32) * bLow + ((aLow * bLow) >> 32);
  const other = aLow * (b >> 32) + (middle & 0xffffffff);
  return (a >> 32) * (b >> 32) + (middle >> 32) + (other >> 32);
}
