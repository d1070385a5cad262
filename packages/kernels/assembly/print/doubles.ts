// Doubles and floats as Java prints them: with the fewest digits that read back as the same value, plainly from 0.001
// up to 10^7, and otherwise as `1.25E-7`.
//
// The digits come from Giulietti's Schubfach method. A value stands for the interval of numbers that round to it.
// Scaled by the right power of ten, that interval holds at least one integer, and at most one multiple of ten. The
// multiple of ten is the answer if there is one, and otherwise the integer that is nearest to the value.
import { MIN_POWER, POWER_SIGNIFICANDS } from "../generated/powers-of-ten";
import { byteAt, POINT, ZERO } from "../text/ascii";
import { multiplyHigh } from "../text/wide";
import { digitWord, EIGHT_DIGITS, printSign, printSmall, printUnsigned, ZEROS } from "./digits";

const UPPER_E: u32 = 0x45;
/** "0.000000" */
const ZERO_POINT_ZEROS: u64 = 0x3030303030302e30;
/** 128 bits hold the powers of ten from 0 up to this one exactly. */
const MAX_EXACT_POWER: u32 = 55;
/** A plain number has at most this many digits before its point, or this many zeros after it. */
const MAX_WHOLE_DIGITS = 7;
const MAX_LEADING_ZEROS = 2;

/** The top 64 bits of a 192-bit product, made odd if the product is no integer at that scale. */
// @inline
function scaledToOdd(high: u64, low: u64, factor: u64): u64 {
  const carried = multiplyHigh(low, factor);
  const middle = high * factor + carried;
  return (multiplyHigh(high, factor) + u64(middle < carried)) | u64(middle > 1);
}

/** The address after the last digit before `end` that is not a zero. There must be such a digit. */
// @inline
function withoutZeros(end: usize): usize {
  let at = end;
  while (byteAt(at - 1) === ZERO) at--;
  return at;
}

/** `digits * 10^power`, where `digits` is not 0 and has at most 17 digits. */
// @inline
function printScaled(to: usize, digits: u64, power: i32): usize {
  const end = printUnsigned(to, digits);
  const wholeDigits = i32(end - to) + power;
  const last = withoutZeros(end);
  if (wholeDigits <= 0 && wholeDigits >= -MAX_LEADING_ZEROS) {
    const leading = v128.load(to);
    const rest = load<u8>(to, 16);
    const shift = usize(2 - wholeDigits);
    store<u64>(to, ZERO_POINT_ZEROS);
    v128.store(to + shift, leading);
    store<u8>(to + shift, rest, 16);
    return last + shift;
  }
  const isPlain = wholeDigits > 0 && wholeDigits <= MAX_WHOLE_DIGITS;
  const point = to + usize(isPlain ? wholeDigits : 1);
  store<u64>(end, ZEROS);
  v128.store(point + 1, v128.load(point));
  store<u8>(point, POINT);
  const at = max(last, point + 1) + 1;
  if (isPlain) return at;
  store<u8>(at, UPPER_E);
  return printSmall(printSign(at + 1, wholeDigits <= 0), abs(wholeDigits - 1));
}

/** `significand * 2^exponent`. Below a power of two, the next value is half as far away as the next above it. */
function printShortest(to: usize, significand: u64, exponent: i32, isPowerOfTwo: bool): usize {
  // 1262611 / 2^22 is the logarithm of 2 to the base 10, and 1741647 / 2^19 that of 10 to the base 2.
  const power = (exponent * 1262611 - (isPowerOfTwo ? 524031 : 0)) >> 22;
  const shift = u64(exponent + ((-power * 1741647) >> 19) + 1);
  const entry = POWER_SIGNIFICANDS + ((-power - MIN_POWER) << 4);
  const high = load<u64>(entry);
  const low = load<u64>(entry, 8) + u64(u32(-power) > MAX_EXACT_POWER);

  // These count quarters. The interval of an even significand includes its ends.
  const quarters = significand << 2;
  const isOdd = significand & 1;
  const lower = scaledToOdd(high, low, (quarters - 2 + u64(isPowerOfTwo)) << shift) + isOdd;
  const value = scaledToOdd(high, low, quarters << shift);
  const upper = scaledToOdd(high, low, (quarters + 2) << shift) - isOdd;

  const below = value >> 2;
  const tens = below / 10;
  const hasTenBelow = lower <= 40 * tens;
  const hasTenAbove = 40 * tens + 40 <= upper;
  const hasBelow = lower <= 4 * below;
  const hasAbove = 4 * below + 4 <= upper;
  const isNearerAbove = value + (below & 1) > 4 * below + 2;
  const closest = below + u64(select(hasAbove, isNearerAbove, hasBelow !== hasAbove));
  const isShort = hasTenBelow !== hasTenAbove;
  return printScaled(to, select(tens + u64(hasTenAbove), closest, isShort), power + i32(isShort));
}

/** Gives 0 for a value that it declines: NaN, an infinity or a subnormal one. */
// @inline
function printBits(to: usize, bits: u64, fractionBits: u64, maxBiased: i32): usize {
  const biased = i32(bits >> fractionBits);
  const fraction = bits & ((u64(1) << fractionBits) - 1);
  if (biased === 0 || biased === maxBiased) return 0;
  const exponent = biased - (maxBiased >> 1) - i32(fractionBits);
  return printShortest(to, fraction | (u64(1) << fractionBits), exponent, fraction === 0 && biased > 1);
}

/** As `printBits`. Amounts and measures have few places, and one multiplication finds those. */
// @inline
export function printDouble(to: usize, value: f64): usize {
  const start = printSign(to, reinterpret<i64>(value) < 0);
  const size = abs(value);
  const scaled = nearest(size * 1e8);
  // A number of up to 15 digits is the only one of that length which gives its double.
  if (scaled / 1e8 !== size || size >= 1e7 || (size < 1e-3 && size !== 0)) {
    return printBits(start, reinterpret<u64>(size), 52, 0x7ff);
  }
  const whole = u32(i32(size));
  const places = digitWord(u32(u64(i64(scaled)) - u64(whole) * EIGHT_DIGITS));
  const point = printSmall(start, whole);
  store<u8>(point, POINT);
  store<u64>(point, places | ZEROS, 1);
  return point + 9 - usize(clz(places | 1) >> 3);
}

/** As `printBits`. */
// @inline
export function printFloat(to: usize, value: f32): usize {
  if (value === 0) return printDouble(to, value);
  // Java 17 gives three such powers of two a digit more than they need, and so does the general code.
  if (reinterpret<u32>(value) << 9 === 0 && (abs(value) < 1e-20 || abs(value) > 1e20)) return 0;
  return printBits(printSign(to, value < 0), u64(reinterpret<u32>(abs(value))), 23, 0xff);
}
