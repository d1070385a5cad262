// Decimal text to the nearest double. The text is first read as an integer of up to 19 digits and a power of ten.
// If a double holds both exactly, one division or multiplication rounds correctly. Otherwise the integer is multiplied
// by the first 128 bits of the power, as in the method of Eisel and Lemire. In the rare case that those bits leave
// the rounding open, the text is declined.
import { MAX_POWER, MIN_POWER, POWER_SIGNIFICANDS } from "../generated/powers-of-ten";
import { byteAt, LOWER_CASE, LOWER_E, MINUS, PLUS, ZERO } from "./ascii";
import { findMark } from "./parse-decimal";
import { NOT_DIGITS, parseDigits, signLength } from "./parse-integer";
import { MAX_WORD_DIGITS, multiplyHigh, powerOfTen } from "./wide";

// biome-ignore format: A table.
const EXACT_POWERS = memory.data<f64>([
  1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20,
  1e21, 1e22,
]);
const MAX_EXACT_POWER = 22;
const MAX_EXACT_INTEGER: u64 = u64(1) << 53;
const FRACTION_BITS: u64 = 52;
const EXPONENT_BIAS = 1023;
const MAX_BIASED_EXPONENT = 2046;
const MAX_EXPONENT_DIGITS: usize = 4;

/** The double nearest to `digits * 10^power`, or NaN where it is in doubt, subnormal or infinite. */
function scaleInexactly(digits: u64, power: i32): f64 {
  if (digits === 0) return 0;
  if (power < MIN_POWER || power > MAX_POWER) return NaN;
  const shift = clz(digits);
  const normalized = digits << shift;
  const entry = POWER_SIGNIFICANDS + ((power - MIN_POWER) << 4);
  const carried = multiplyHigh(normalized, load<u64>(entry, 8));
  const low = normalized * load<u64>(entry) + carried;
  const high = multiplyHigh(normalized, load<u64>(entry)) + u64(low < carried);

  // The product has 127 or 128 bits, and is too small by less than two units. Its first 54 bits are the result and
  // the rounding bit. The bits after those decide nothing, unless the value may lie exactly half way.
  const droppedBits = 9 + (high >> 63);
  const droppedMask = (u64(1) << droppedBits) - 1;
  const dropped = high & droppedMask;
  const kept = high >> droppedBits;
  const isJustBelowHalf = (kept & 1) === 0 && dropped === droppedMask && low >= u64.MAX_VALUE - 1;
  const isJustAboveHalf = (kept & 1) === 1 && dropped === 0 && low === 0;
  if (isJustBelowHalf || isJustAboveHalf) return NaN;

  // 217706 / 2^16 is the logarithm of 10 to the base 2.
  const exponent = ((217706 * power) >> 16) + 63 + i32(high >> 63) - i32(shift) + EXPONENT_BIAS;
  if (exponent < 1 || exponent >= MAX_BIASED_EXPONENT) return NaN;
  // The significand's leading bit adds one to the exponent, and so does a carry from rounding up.
  return reinterpret<f64>((u64(exponent - 1) << FRACTION_BITS) + ((kept + 1) >> 1));
}

// @inline
function scale(digits: u64, power: i32): f64 {
  if (digits > MAX_EXACT_INTEGER || abs(power) > MAX_EXACT_POWER) return scaleInexactly(digits, power);
  const factor = load<f64>(abs(power) << 3, EXACT_POWERS);
  return power <= 0 ? f64(i64(digits)) / factor : f64(i64(digits)) * factor;
}

/** The value of text such as `e-7`, or `i32.MIN_VALUE`. */
function parseExponent(start: usize, end: usize): i32 {
  if ((byteAt(start) | LOWER_CASE) !== LOWER_E || end - start < 2) return i32.MIN_VALUE;
  const sign = byteAt(start + 1);
  const first = start + 1 + usize(sign === MINUS || sign === PLUS);
  const value = end - first > MAX_EXPONENT_DIGITS ? NOT_DIGITS : parseDigits(first, end);
  if (value === NOT_DIGITS) return i32.MIN_VALUE;
  return sign === MINUS ? -i32(value) : i32(value);
}

/** Reads unsigned text a byte at a time, for an exponent or many digits. */
function parseAnyDouble(start: usize, end: usize, mark: u32): f64 {
  let digits: u64 = 0;
  let power = 0;
  let isCut = false;
  let point: usize = 0;
  let at = start;
  for (; at < end; at++) {
    const digit = byteAt(at) - ZERO;
    if (digit > 9) {
      if (byteAt(at) !== mark || point !== 0) break;
      point = at;
    } else if (digits < powerOfTen(MAX_WORD_DIGITS - 1)) {
      digits = digits * 10 + digit;
      power -= i32(point !== 0);
    } else {
      isCut = isCut || digit !== 0;
      power += i32(point === 0);
    }
  }
  if (at === start || point === start || point === at - 1) return NaN;
  const exponent = at === end ? 0 : parseExponent(at, end);
  if (exponent === i32.MIN_VALUE) return NaN;
  const value = scale(digits, power + exponent);
  // Digits that were cut off put the value between this integer and the next.
  return isCut && value !== scaleInexactly(digits + 1, power + exponent) ? NaN : value;
}

/**
 * The double nearest to text such as `-12.5` or `1.5e-7`, with `mark` as its decimal mark; or NaN if it declines the
 * text. There must be digits on both sides of a mark. The text must not be empty.
 */
// @inline
export function parseDouble(start: usize, end: usize, mark: u32): f64 {
  const sign = signLength(start);
  const first = start + sign;
  const point = findMark(first, end, mark);
  const whole = parseDigits(first, point);
  const places: u32 = point === end ? 0 : u32(end - point) - 1;
  const fraction: u64 = point === end ? 0 : parseDigits(point + 1, end);
  const isPlain = whole !== NOT_DIGITS && fraction !== NOT_DIGITS && u32(point - first) + places <= MAX_WORD_DIGITS;
  const value = isPlain ? scale(whole * powerOfTen(places) + fraction, -i32(places)) : parseAnyDouble(first, end, mark);
  return reinterpret<f64>(reinterpret<u64>(value) | (u64(sign) << 63));
}
