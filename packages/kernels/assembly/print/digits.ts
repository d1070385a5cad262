// Integers and decimals as text. Here and in the other printers, a function stores text at `to` and gives the address
// after it. It may overwrite up to 32 more bytes.
import { copyVectors } from "../memory";
import { byteAt, MINUS, POINT, ZERO } from "../text/ascii";
import { powerOfTen } from "../text/wide";

export const ZEROS: u64 = 0x3030303030303030;
export const EIGHT_DIGITS: u64 = 100000000;
const WIDE_DIGITS: u32 = 40;
/** Room for WIDE_DIGITS, and for a vector that starts at the last of them. */
const WIDE_TEXT = memory.data(64);

/** The eight digit values of a number below 10^8, the first in the lowest byte. Each step halves all groups at once. */
// @inline
export function digitWord(value: u32): u64 {
  const high = value / 10000;
  const fours = u64(high) | (u64(value - high * 10000) << 32);
  const hundreds = ((fours * 10486) >> 20) & 0x0000007f0000007f;
  const pairs = hundreds | ((fours - hundreds * 100) << 16);
  const tens = ((pairs * 103) >> 10) & 0x000f000f000f000f;
  return tens | ((pairs - tens * 10) << 8);
}

/** A number below 10^8. */
// @inline
export function printSmall(to: usize, value: u32): usize {
  const word = digitWord(value);
  const zeroBits = ctz(word | (u64(1) << 56)) & 56;
  store<u64>(to, (word | ZEROS) >> zeroBits);
  return to + 8 - usize(zeroBits >> 3);
}

/** The last `count` digits, from 1 to 8, of a number below 10^8. */
// @inline
export function printPadded(to: usize, value: u32, count: u32): usize {
  store<u64>(to, (digitWord(value) | ZEROS) >> u64(64 - (count << 3)));
  return to + count;
}

function printLarge(to: usize, value: u64): usize {
  const upper = value / EIGHT_DIGITS;
  let at: usize;
  if (upper < EIGHT_DIGITS) at = printSmall(to, u32(upper));
  else {
    const top = upper / EIGHT_DIGITS;
    at = printPadded(printSmall(to, u32(top)), u32(upper - top * EIGHT_DIGITS), 8);
  }
  return printPadded(at, u32(value - upper * EIGHT_DIGITS), 8);
}

// @inline
export function printUnsigned(to: usize, value: u64): usize {
  return value < EIGHT_DIGITS ? printSmall(to, u32(value)) : printLarge(to, value);
}

/** A minus sign, if `isNegative`. It is stored either way, which costs less than a branch. */
// @inline
export function printSign(to: usize, isNegative: bool): usize {
  store<u8>(to, MINUS);
  return to + usize(isNegative);
}

// @inline
export function printInteger(to: usize, value: i64): usize {
  return printUnsigned(printSign(to, value < 0), u64(abs(value)));
}

/** Any 128-bit magnitude, by long division of its 32-bit words. */
function printWideDecimal(to: usize, lowWord: u64, highWord: u64, scale: u32): usize {
  let low = lowWord;
  let high = highWord;
  for (let place = WIDE_DIGITS; place > 0; place -= 8) {
    const upper = ((high % EIGHT_DIGITS) << 32) | (low >> 32);
    const lower = ((upper % EIGHT_DIGITS) << 32) | (low & 0xffffffff);
    high /= EIGHT_DIGITS;
    low = ((upper / EIGHT_DIGITS) << 32) | (lower / EIGHT_DIGITS);
    printPadded(WIDE_TEXT + place - 8, u32(lower % EIGHT_DIGITS), 8);
  }
  const point = WIDE_DIGITS - scale;
  let first: u32 = 0;
  while (first < point - 1 && byteAt(WIDE_TEXT + first) === ZERO) first++;
  copyVectors(to, WIDE_TEXT + first, point - first);
  const at = to + point - first;
  if (scale === 0) return at;
  store<u8>(at, POINT);
  copyVectors(at + 1, WIDE_TEXT + point, scale);
  return at + 1 + scale;
}

/** The 128-bit unscaled value at `source`, with all its places and without an exponent. */
// @inline
export function printDecimal(to: usize, source: usize, scale: u32): usize {
  const signMask = u64(load<i64>(source, 8) >> 63);
  const low = (load<u64>(source) ^ signMask) - signMask;
  const high = (load<u64>(source, 8) ^ signMask) + (u64(low === 0) & signMask);
  const start = printSign(to, signMask !== 0);
  if (high !== 0 || scale > 8) return printWideDecimal(start, low, high, scale);
  const unit = powerOfTen(scale);
  const whole = low / unit;
  const point = printUnsigned(start, whole);
  store<u8>(point, POINT);
  return scale === 0 ? point : printPadded(point + 1, u32(low - whole * unit), scale);
}
