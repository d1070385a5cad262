// Comparing, adding, multiplying, rescaling and summing whole columns of numbers.
//
// An operand is the address of its values and their stride, which is 0 for a constant. A function that gives false has
// met a value beyond its quick arithmetic, perhaps under a null, and the general code computes that batch.

import { bitAt, storeBit, storeWord, wordAt } from "../bits";
import { compareBytes } from "../bytes";
import { Column } from "../engine/column";
import { byteAt } from "../text/ascii";
import { textEnd, textStart } from "./text-column";

const ADD = 0;
const SUBTRACT = 1;

/** 0, 1 or 2 as the first value is below, equal to or above the second. NaN is above every number. */
// @inline
function orderOf<T>(left: usize, right: usize): u32 {
  const a = load<T>(left);
  const b = load<T>(right);
  if (isFloat<T>()) return u32(a > b || (a !== a && b === b)) + u32(a >= b || a !== a);
  return u32(a > b) + u32(a >= b);
}

// @inline
function orderOfWide(left: usize, right: usize): u32 {
  const high = orderOf<i64>(left + 8, right + 8);
  return select(orderOf<u64>(left, right), high, high === 1);
}

function compareAll<T>(
  left: usize,
  leftStride: u32,
  right: usize,
  rightStride: u32,
  count: u32,
  accepted: u32,
  bitmap: usize,
): void {
  // Rows are taken four at a time, so up to three values past the end are read, within the slack of their blocks.
  for (let done: u32 = 0; done < count; done += 4) {
    let bits: u32 = 0;
    for (let bit: u32 = 0; bit < 4; bit++, left += leftStride, right += rightStride) {
      const order = isVector<T>() ? orderOfWide(left, right) : orderOf<T>(left, right);
      bits |= ((accepted >> order) & 1) << bit;
    }
    store<u8>(bitmap + (done >> 3), done & 4 ? byteAt(bitmap + (done >> 3)) | (bits << 4) : bits);
  }
}

/** Sets the bit of each row whose outcome is in `accepted`: 1 for below, 2 for equal and 4 for above. */
export function compareColumns(
  width: u32,
  isFloating: bool,
  left: usize,
  leftStride: u32,
  right: usize,
  rightStride: u32,
  count: u32,
  accepted: u32,
  bitmap: usize,
): void {
  if (isFloating) compareAll<f64>(left, leftStride, right, rightStride, count, accepted, bitmap);
  else if (width === 4) compareAll<i32>(left, leftStride, right, rightStride, count, accepted, bitmap);
  else if (width === 8) compareAll<i64>(left, leftStride, right, rightStride, count, accepted, bitmap);
  else compareAll<v128>(left, leftStride, right, rightStride, count, accepted, bitmap);
}

/** As `compareColumns`, for strings. */
export function compareStrings(left: Column, right: Column, count: u32, accepted: u32, bitmap: usize): void {
  for (let row: u32 = 0; row < count; row++) {
    const a = textStart(left, row);
    const b = textStart(right, row);
    const order = compareBytes(a, textEnd(left, row) - a, b, textEnd(right, row) - b);
    storeBit(bitmap, row, (accepted >> (u32(order > 0) + u32(order >= 0))) & 1);
  }
}

/** Stores the positions of the set bits among the first `count`, and gives their number. */
export function listSetBits(bitmap: usize, count: u32, positions: usize): u32 {
  let found: u32 = 0;
  for (let done: u32 = 0; done < count; done += 32) {
    let bits = load<u32>(bitmap + (done >> 3)) & (u32.MAX_VALUE >> (32 - min(32, count - done)));
    for (; bits !== 0; bits &= bits - 1) storeWord(positions, found++, done + ctz(bits));
  }
  return found;
}

/** Stores the rows whose dictionary entry has a 1 in `passes`, and gives their number. `rows` selects rows, unless 0. */
export function listPassingRows(indices: usize, rows: usize, count: u32, passes: usize, positions: usize): u32 {
  let found: u32 = 0;
  for (let row: u32 = 0; row < count; row++) {
    storeWord(positions, found, row);
    found += byteAt(passes + wordAt(indices, rows === 0 ? row : wordAt(rows, row)));
  }
  return found;
}

/** An integer of 4, 8 or 16 bytes, cut to 64 bits. */
// @inline
function loadInteger(at: usize, width: u32): i64 {
  return width === 4 ? i64(load<i32>(at)) : load<i64>(at);
}

/** Not 0 if the integer does not fit 64 bits. */
// @inline
function excessOf(at: usize, width: u32): u64 {
  return width === 16 ? u64(load<i64>(at, 8) ^ (load<i64>(at) >> 63)) : 0;
}

/** The value without its sign, less one if it is negative. Such numbers can be combined by OR into a bound. */
// @inline
function magnitudeOf(value: i64): u64 {
  return u64(value ^ (value >> 63));
}

/** The bits that a value of this magnitude may need, its sign aside. */
// @inline
function bitsOf(magnitude: u64): u64 {
  return 64 - clz(magnitude);
}

// @inline
function storeInteger(at: usize, width: u32, value: i64): void {
  if (width === 4) store<i32>(at, i32(value));
  else store<i64>(at, value);
  if (width === 16) store<i64>(at, value >> 63, 8);
}

/** `T` gives the width of the integers. The results are right if the bounds that it gives are small enough. */
// @inline
function combineAll<T>(
  multiplies: bool,
  left: usize,
  leftStride: u32,
  leftFactor: i64,
  right: usize,
  rightStride: u32,
  rightFactor: i64,
  count: u32,
  results: usize,
): v128 {
  let excess: u64 = 0;
  let aBound: u64 = 0;
  let bBound: u64 = 0;
  const end = results + count * sizeof<T>();
  for (; results < end; results += sizeof<T>()) {
    const a = loadInteger(left, sizeof<T>());
    const b = loadInteger(right, sizeof<T>());
    excess |= excessOf(left, sizeof<T>()) | excessOf(right, sizeof<T>());
    aBound |= magnitudeOf(a);
    bBound |= magnitudeOf(b);
    storeInteger(results, sizeof<T>(), multiplies ? a * b : a * leftFactor + b * rightFactor);
    left += leftStride;
    right += rightStride;
  }
  return f64x2(excess === 0 ? f64(aBound) + 1 : Infinity, f64(bBound) + 1);
}

/**
 * Adds, subtracts or multiplies integers of one width, each first multiplied by its factor. False unless every result
 * surely lies within `limit`, which is at most 2^62.
 */
export function combineIntegers(
  operator: i32,
  width: u32,
  left: usize,
  leftStride: u32,
  leftFactor: f64,
  right: usize,
  rightStride: u32,
  rightFactor: f64,
  count: u32,
  limit: f64,
  results: usize,
): bool {
  const a = i64(leftFactor);
  const b = operator === SUBTRACT ? -i64(rightFactor) : i64(rightFactor);
  const multiplies = operator !== ADD && operator !== SUBTRACT;
  let bounds: v128;
  if (width === 4) bounds = combineAll<i32>(multiplies, left, leftStride, a, right, rightStride, b, count, results);
  else if (width === 8)
    bounds = combineAll<i64>(multiplies, left, leftStride, a, right, rightStride, b, count, results);
  else if (multiplies) bounds = combineAll<v128>(true, left, leftStride, a, right, rightStride, b, count, results);
  else bounds = combineAll<v128>(false, left, leftStride, a, right, rightStride, b, count, results);
  const aMost = f64x2.extract_lane(bounds, 0) * leftFactor;
  const bMost = f64x2.extract_lane(bounds, 1) * rightFactor;
  return (multiplies ? aMost * bMost : aMost + bMost) < limit;
}

const HALF_UP = 0;
const HALF_EVEN = 1;
const CEILING = 2;
const FLOOR = 3;

// @inline
function divideRounding(value: i64, divisor: i64, rounding: i32): i64 {
  const quotient = value / divisor;
  const rest = value - quotient * divisor;
  if (rounding === CEILING) return quotient + i64(rest > 0);
  if (rounding === FLOOR) return quotient - i64(rest < 0);
  if (rounding !== HALF_UP && rounding !== HALF_EVEN) return quotient;
  const beyondHalf = 2 * abs(rest) - divisor + (rounding === HALF_UP ? 1 : quotient & 1);
  return quotient + (((rest >> 63) | 1) & (0 - i64(beyondHalf > 0)));
}

/** Divides integers by one power of ten, rounding, and multiplies them by another. False unless all lie within `limit`. */
export function rescaleIntegers(
  source: usize,
  width: u32,
  count: u32,
  divisor: f64,
  rounding: i32,
  factor: f64,
  limit: f64,
  results: usize,
  resultWidth: u32,
): bool {
  const wholeDivisor = i64(divisor);
  const wholeFactor = i64(factor);
  let excess: u64 = 0;
  let largest: u64 = 0;
  for (let row: u32 = 0; row < count; row++, source += width, results += resultWidth) {
    const value = loadInteger(source, width);
    const rounded = wholeDivisor === 1 ? value : divideRounding(value, wholeDivisor, rounding);
    excess |= excessOf(source, width);
    largest = max(largest, u64(abs(rounded)));
    storeInteger(results, resultWidth, rounded * wholeFactor);
  }
  return excess === 0 && f64(largest) * factor < limit;
}

/** Divides integers by a power of ten, as doubles. False unless a double holds each of them exactly. */
export function integersToDoubles(source: usize, width: u32, count: u32, divisor: f64, results: usize): bool {
  let excess: u64 = 0;
  for (let row: u32 = 0; row < count; row++, source += width) {
    const value = loadInteger(source, width);
    excess |= excessOf(source, width) | (magnitudeOf(value) >> 53);
    store<f64>(results + (row << 3), f64(value) / divisor);
  }
  return excess === 0;
}

// @inline
function sumAll<T>(values: usize, validity: usize, groups: usize, count: u32, totals: usize): bool {
  let excess: u64 = 0;
  let bound: u64 = 0;
  for (let row: u32 = 0; row < count; row++, values += sizeof<T>()) {
    if (validity !== 0 && bitAt(validity, row) === 0) continue;
    const value = loadInteger(values, sizeof<T>());
    const total = totals + (wordAt(groups, row) << 4);
    excess |= excessOf(values, sizeof<T>());
    bound |= magnitudeOf(value);
    store<i64>(total, load<i64>(total) + value);
    store<i64>(total, load<i64>(total, 8) + 1, 8);
  }
  return excess === 0 && bitsOf(bound) + bitsOf(count) < 63;
}

/**
 * Adds each row's integer, and 1, to its group's two 64-bit totals, which start at 0. Nulls are left out.
 * False if a sum might not fit.
 */
export function sumByGroup(values: usize, width: u32, validity: usize, groups: usize, count: u32, totals: usize): bool {
  if (width === 4) return sumAll<i32>(values, validity, groups, count, totals);
  if (width === 8) return sumAll<i64>(values, validity, groups, count, totals);
  return validity === 0
    ? sumAll<v128>(values, 0, groups, count, totals)
    : sumAll<v128>(values, validity, groups, count, totals);
}
