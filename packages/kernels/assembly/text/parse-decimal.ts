import { NOT_DIGITS, parseDigits, signLength } from "./parse-integer";
import { MAX_WORD_DIGITS, multiplyHigh, powerOfTen } from "./wide";

/** The address of the first `mark` within the text's first 32 bytes, or else `end`. */
// @inline
export function findMark(start: usize, end: usize, mark: u32): usize {
  const marks = i8x16.splat(i8(mark));
  const near = i8x16.bitmask(i8x16.eq(v128.load(start), marks));
  const far = i8x16.bitmask(i8x16.eq(v128.load(start, 16), marks));
  const found = near | (far << 16);
  return found === 0 ? end : min(end, start + usize(ctz(found)));
}

/**
 * Stores text such as `-12.50` as a 128-bit unscaled value. It declines, by giving false, a value that would need
 * rounding or does not fit, and one with more than 19 digits on either side of the mark. The text must not be empty.
 */
// @inline
export function parseDecimal(start: usize, end: usize, mark: u32, precision: u32, scale: u32, target: usize): bool {
  const sign = signLength(start);
  const point = findMark(start, end, mark);
  const whole = parseDigits(start + sign, point);
  const places: u32 = point === end ? 0 : u32(end - point) - 1;
  const fraction: u64 = point === end ? 0 : parseDigits(point + 1, end);
  if (whole === NOT_DIGITS || fraction === NOT_DIGITS || places > scale || scale > MAX_WORD_DIGITS) return false;
  if (whole >= powerOfTen(min(precision - scale, MAX_WORD_DIGITS))) return false;

  const scaledFraction = fraction * powerOfTen(scale - places);
  const low = whole * powerOfTen(scale) + scaledFraction;
  const high: u64 =
    precision <= MAX_WORD_DIGITS ? 0 : multiplyHigh(whole, powerOfTen(scale)) + u64(low < scaledFraction);
  const signMask: u64 = 0 - u64(sign);
  store<u64>(target, (low ^ signMask) - signMask);
  store<u64>(target, (high ^ signMask) + (u64(low === 0) & signMask), 8);
  return true;
}
