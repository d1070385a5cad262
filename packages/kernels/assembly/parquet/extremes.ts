// Each function takes at least one value in plain form, and appends the least and then the greatest in that form.
import { compareBytes, leadingWord } from "../bytes";
import { append, Buffer, reserve } from "../memory";

function appendPair<T>(least: T, greatest: T, output: Buffer): void {
  const target = reserve(output, 2 * sizeof<T>());
  store<T>(target, least);
  store<T>(target + sizeof<T>(), greatest);
  output.length += 2 * sizeof<T>();
}

function appendExtremes<T>(plain: usize, bytes: u32, output: Buffer): void {
  let least = load<T>(plain);
  let greatest = least;
  let hasNaN = false;
  for (let at = plain; at < plain + bytes; at += sizeof<T>()) {
    // A new extreme is rare, or else regular, so these branches are predicted.
    const value = load<T>(at);
    if (value >= least && value <= greatest) continue;
    if (value < least) least = value;
    else if (value > greatest) greatest = value;
    else hasNaN = true;
  }
  if (isFloat<T>()) {
    // The format wants a least zero to be negative, and a greatest zero to be positive.
    if (least === 0) least = -0.0 as T;
    if (greatest === 0) greatest = 0.0 as T;
    if (hasNaN) least = greatest = NaN as T;
  }
  appendPair<T>(least, greatest, output);
}

/** For booleans as a byte each. */
export function appendFlagExtremes(plain: usize, bytes: u32, output: Buffer): void {
  appendExtremes<u8>(plain, bytes, output);
}

/** For signed 32-bit integers. */
export function appendInt32Extremes(plain: usize, bytes: u32, output: Buffer): void {
  appendExtremes<i32>(plain, bytes, output);
}

/** For signed 64-bit integers. */
export function appendInt64Extremes(plain: usize, bytes: u32, output: Buffer): void {
  appendExtremes<i64>(plain, bytes, output);
}

/** Both are NaN if any value is. */
export function appendFloatExtremes(plain: usize, bytes: u32, output: Buffer): void {
  appendExtremes<f32>(plain, bytes, output);
}

/** Both are NaN if any value is. */
export function appendDoubleExtremes(plain: usize, bytes: u32, output: Buffer): void {
  appendExtremes<f64>(plain, bytes, output);
}

// @inline
function compareInt128(a: usize, b: usize): i32 {
  const bySign = i32(load<i8>(a)) - i32(load<i8>(b));
  return bySign !== 0 ? bySign : compareBytes(a, 16, b, 16);
}

/** For signed 128-bit integers with the most significant byte first. */
export function appendInt128Extremes(plain: usize, bytes: u32, output: Buffer): void {
  let least = plain;
  let greatest = plain;
  for (let at = plain + 16; at < plain + bytes; at += 16) {
    if (compareInt128(at, least) < 0) least = at;
    else if (compareInt128(at, greatest) > 0) greatest = at;
  }
  append(output, least, 16);
  append(output, greatest, 16);
}

/** A byte array's first 8 bytes as a number that orders as they do. */
// @inline
function prefixOf(value: usize): u64 {
  return bswap<u64>(leadingWord(value + 4, load<u32>(value)));
}

// @inline
function compareByteArrays(a: usize, b: usize): i32 {
  return compareBytes(a + 4, load<u32>(a), b + 4, load<u32>(b));
}

/** For byte arrays. Most lie strictly between the extremes by their prefix alone, and need no comparing. */
export function appendByteArrayExtremes(plain: usize, bytes: u32, output: Buffer): void {
  let least = plain;
  let greatest = plain;
  let leastPrefix = prefixOf(plain);
  let greatestPrefix = leastPrefix;
  for (let at = plain; at < plain + bytes; at += 4 + load<u32>(at)) {
    const prefix = prefixOf(at);
    if (prefix >= greatestPrefix && compareByteArrays(at, greatest) > 0) {
      greatest = at;
      greatestPrefix = prefix;
    } else if (prefix <= leastPrefix && compareByteArrays(at, least) < 0) {
      least = at;
      leastPrefix = prefix;
    }
  }
  append(output, least, 4 + load<u32>(least));
  append(output, greatest, 4 + load<u32>(greatest));
}
