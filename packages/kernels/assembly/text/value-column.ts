// One column of a batch that is being read from text, and what is done with the text of one of its values.
import { ValueKind } from "../../src/value-kind";
import { storeBit } from "../bits";
import { allocateZeros, Buffer } from "../memory";
import { byteAt, ZERO } from "./ascii";
import { findMark, parseDecimal } from "./parse-decimal";
import { parseDouble } from "./parse-double";
import { DECLINED, NOT_DIGITS, parseBoolean, parseDigits, parseInteger, signLength } from "./parse-integer";
import { parseDate, parseTimestamp } from "./parse-time";
import { Zone } from "./zone";

/** A double holds every integer of this many digits. */
const EXACT_DIGITS: u32 = 15;
/** A fraction with more digits than EXACT_DIGITS is still an ordinary double within these bounds. */
const MAX_SHORTEST_DIGITS: u32 = 17;
const MAX_ORDINARY_WHOLE_DIGITS: u32 = 10;
const GROUP_DIGITS: u32 = 3;

@unmanaged
export class ValueColumn {
  kind: ValueKind = ValueKind.General;
  isNullable: bool = false;
  validity: usize = 0;
  /** The values of a fixed width, or the offsets of text. */
  values: usize = 0;
  text: Buffer | null = null;
  mark: u32 = 0;
  precision: u32 = 0;
  scale: u32 = 0;
  /** `null` for a wall clock. */
  zone: Zone | null = null;
  /** For a check: an integer up to this magnitude is no news. */
  maxMagnitude: u64 = 0;
  /** For a check: a fraction is no news if it has this many places, and no more than the other if it ends in 0. */
  fewestPlaces: u32 = 0;
  mostPaddedPlaces: u32 = 0;
  /** For a check: whether a fraction such as `1.234`, whose mark could set thousands apart, is no news. */
  passesDoubtful: bool = false;
}

/** A column that `free` frees. */
export function newValueColumn(isNullable: bool, validity: usize, values: usize, text: Buffer | null): ValueColumn {
  const column = changetype<ValueColumn>(allocateZeros(offsetof<ValueColumn>()));
  column.isNullable = isNullable;
  column.validity = validity;
  column.values = values;
  column.text = text;
  return column;
}

/** Says how the column's values are read. `mark` is the byte of the decimal mark. */
export function setValueKind(
  column: ValueColumn,
  kind: i32,
  mark: u32,
  precision: u32,
  scale: u32,
  zone: Zone | null,
): void {
  column.kind = kind;
  column.mark = mark;
  column.precision = precision;
  column.scale = scale;
  column.zone = zone;
}

/** Says which numbers a check passes. */
export function setCheckBounds(
  column: ValueColumn,
  maxMagnitude: u64,
  fewestPlaces: u32,
  mostPaddedPlaces: u32,
  passesDoubtful: bool,
): void {
  column.maxMagnitude = maxMagnitude;
  column.fewestPlaces = fewestPlaces;
  column.mostPaddedPlaces = mostPaddedPlaces;
  column.passesDoubtful = passesDoubtful;
}

// @inline
function storeInteger<T>(column: ValueColumn, row: u32, value: i64): bool {
  store<T>(column.values + row * sizeof<T>(), value as T);
  return sizeof<T>() === 8 ? value !== DECLINED : i64(value as T) === value;
}

// @inline
function storeFloating<T>(column: ValueColumn, row: u32, value: f64): bool {
  store<T>(column.values + row * sizeof<T>(), value as T);
  return value === value;
}

// @inline
function storeBoolean(column: ValueColumn, row: u32, value: i64): bool {
  storeBit(column.values, row, u32(value) & 1);
  return value !== DECLINED;
}

/** Whether the text is digits with no needless leading zero, of a magnitude that is no news. */
// @inline
function isKnownWhole(column: ValueColumn, start: usize, end: usize): bool {
  const hasLeadingZero = u32(byteAt(start) === ZERO) & u32(end - start > 1);
  return parseDigits(start, end) <= column.maxMagnitude && hasLeadingZero === 0;
}

/** Whether digits that are too many to be exact look like the shortest text of a double. */
function isOrdinaryDouble(start: usize, point: usize, end: usize): bool {
  let lead = start;
  while (lead < end && (lead === point || byteAt(lead) === ZERO)) lead++;
  return point - start <= MAX_ORDINARY_WHOLE_DIGITS && end - lead - u32(lead < point) <= MAX_SHORTEST_DIGITS;
}

// @inline
function areDigits(start: usize, end: usize): bool {
  const middle = start + min<usize>(end - start, 16);
  return parseDigits(start, middle) !== NOT_DIGITS && (middle === end || parseDigits(middle, end) !== NOT_DIGITS);
}

// @inline
function isKnownFraction(column: ValueColumn, start: usize, end: usize): bool {
  const point = findMark(start, end, column.mark);
  if (!isKnownWhole(column, start, point)) return false;
  if (point === end) return true;
  const places = u32(end - point) - 1;
  if (!areDigits(point + 1, end) || places < column.fewestPlaces) return false;
  const couldBeThousands =
    u32(places === GROUP_DIGITS) & u32(point - start <= GROUP_DIGITS) & u32(byteAt(start) !== ZERO);
  if (couldBeThousands > u32(column.passesDoubtful)) return false;
  if (places > column.mostPaddedPlaces && byteAt(end - 1) === ZERO) return false;
  return end - start <= EXACT_DIGITS + 1 || isOrdinaryDouble(start, point, end);
}

/**
 * Stores or checks a value of any kind but text, and gives false if it declines the value. The text must not be empty.
 * `kind` is the column's. Where a caller passes a constant, only that case is compiled into its loop.
 */
// @inline
export function takeValue(kind: ValueKind, column: ValueColumn, start: usize, end: usize, row: u32): bool {
  if (kind === ValueKind.Boolean) return storeBoolean(column, row, parseBoolean(start, end));
  if (kind === ValueKind.Int8) return storeInteger<i8>(column, row, parseInteger(start, end));
  if (kind === ValueKind.Int16) return storeInteger<i16>(column, row, parseInteger(start, end));
  if (kind === ValueKind.Int32) return storeInteger<i32>(column, row, parseInteger(start, end));
  if (kind === ValueKind.Int64) return storeInteger<i64>(column, row, parseInteger(start, end));
  if (kind === ValueKind.Float) return storeFloating<f32>(column, row, parseDouble(start, end, column.mark));
  if (kind === ValueKind.Double) return storeFloating<f64>(column, row, parseDouble(start, end, column.mark));
  if (kind === ValueKind.Date) return storeInteger<i32>(column, row, parseDate(start, end));
  if (kind === ValueKind.Timestamp) return storeInteger<i64>(column, row, parseTimestamp(start, end, column.zone));
  if (kind === ValueKind.Decimal) {
    return parseDecimal(start, end, column.mark, column.precision, column.scale, column.values + (row << 4));
  }
  if (kind === ValueKind.CheckInteger) return isKnownWhole(column, start + signLength(start), end);
  if (kind === ValueKind.CheckFraction) return isKnownFraction(column, start + signLength(start), end);
  if (kind === ValueKind.CheckBoolean) return parseBoolean(start, end) !== DECLINED;
  if (kind === ValueKind.CheckDate) return parseDate(start, end) !== DECLINED;
  if (kind === ValueKind.CheckTimestamp) return parseTimestamp(start, end, column.zone) !== DECLINED;
  return kind === ValueKind.Ignored;
}
