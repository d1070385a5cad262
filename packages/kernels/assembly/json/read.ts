// Reads ordinary JSON records into a tree of columns, in one pass over the text. A scalar in a spelling that the
// parsers decline goes to the general code alone. The kernel stops before a record that has anything else of note: bad
// or lenient syntax, a key that is new or repeated, a value of the wrong kind, or a list that needs more room.
import { RecordGap } from "../../src/json-kinds";
import { ValueKind } from "../../src/value-kind";
import { storeWord, wordAt } from "../bits";
import { declineValue } from "../host";
import { append, Buffer } from "../memory";
import { byteAt, COLON, POINT } from "../text/ascii";
import { parseDouble } from "../text/parse-double";
import { takeValue } from "../text/value-column";
import { childOf, JsonColumn } from "./column";
import { Key, KeySet, skipLead } from "./keys";
import { CLOSE_BRACE, CLOSE_BRACKET, COMMA, NULL_WORD, OPEN_BRACE, OPEN_BRACKET, QUOTE } from "./marks";
import { appendString } from "./strings";
import {
  MAX_DEPTH,
  nextRecord,
  STOP,
  skipBoolean,
  skipColon,
  skipNumber,
  skipSpace,
  skipString,
  skipValue,
  startRun,
  takeRecord,
} from "./syntax";

/** The bits of a double that a float lacks, and their value where it lies just between two floats. */
const BEYOND_FLOAT: u64 = (1 << 29) - 1;
const HALF_WAY: u64 = 1 << 28;

let objectCount: u64 = 0;
/** How many values the batch holds inside arrays and maps. */
let nestedValues: u32 = 0;
let maxNestedValues: u32 = 0;

function storeNull(column: JsonColumn, row: u32): void {
  store<u8>(column.validity + row, 0);
  if (column.kind === ValueKind.Struct) {
    for (let index: u32 = 0; index < column.childCount; index++) storeNull(childOf(column, index), row);
  } else if (column.text !== null || column.childCount > 0) {
    storeWord(column.values, row + 1, wordAt(column.values, row));
  }
}

/** A value that is not a string is stored as the text that it is written with. */
// @inline
function readText(column: JsonColumn, start: usize, row: u32, depth: u32): usize {
  const text = changetype<Buffer>(column.text);
  text.length = wordAt(column.values, row);
  let end: usize;
  if (byteAt(start) === QUOTE) end = appendString(text, start);
  else {
    end = skipValue(start, depth);
    if (end !== STOP) append(text, start, end - start);
  }
  storeWord(column.values, row + 1, text.length);
  return end;
}

/** Rounding twice, first to a double, gives the nearest float unless the double lies just between two. */
// @inline
function takeFloat(column: JsonColumn, start: usize, end: usize, row: u32): bool {
  const value = parseDouble(start, end, POINT);
  store<f32>(column.values + (row << 2), f32(value));
  return value === 0 || (abs(value) >= f32.MIN_NORMAL_VALUE && (reinterpret<u64>(value) & BEYOND_FLOAT) !== HALF_WAY);
}

// @inline
function takeNumber(column: JsonColumn, start: usize, end: usize, row: u32): bool {
  const kind = column.kind;
  if (kind === ValueKind.Int64) return takeValue(ValueKind.Int64, column, start, end, row);
  if (kind === ValueKind.Double) return takeValue(ValueKind.Double, column, start, end, row);
  if (kind === ValueKind.Int32) return takeValue(ValueKind.Int32, column, start, end, row);
  if (kind === ValueKind.Decimal) return takeValue(ValueKind.Decimal, column, start, end, row);
  if (kind === ValueKind.Int16) return takeValue(ValueKind.Int16, column, start, end, row);
  if (kind === ValueKind.Int8) return takeValue(ValueKind.Int8, column, start, end, row);
  return kind === ValueKind.Float && takeFloat(column, start, end, row);
}

/** The text is that between the quotes. */
// @inline
function takeTime(column: JsonColumn, start: usize, end: usize, row: u32): bool {
  if (column.kind === ValueKind.Date) return takeValue(ValueKind.Date, column, start, end, row);
  return column.kind === ValueKind.Timestamp && takeValue(ValueKind.Timestamp, column, start, end, row);
}

// @inline
function readScalar(column: JsonColumn, start: usize, row: u32): usize {
  let end: usize;
  if (byteAt(start) === QUOTE) {
    end = skipString(start);
    if (end === STOP || takeTime(column, start + 1, end - 1, row)) return end;
  } else if (byteAt(start) < COLON) {
    end = skipNumber(start);
    if (end === STOP || takeNumber(column, start, end, row)) return end;
  } else {
    if (column.kind !== ValueKind.Boolean) return STOP;
    end = skipBoolean(start);
    store<u8>(column.values + row, u8(end - start === 4));
    return end;
  }
  return declineValue(column.id, start, end, row) ? end : STOP;
}

function readMapKey(key: JsonColumn, start: usize, row: u32): usize {
  if (key.kind !== ValueKind.Text || byteAt(start) !== QUOTE) return STOP;
  store<u8>(key.validity + row, 1);
  const end = readText(key, start, row, 0);
  return end === STOP ? STOP : skipColon(end);
}

/** Reads an array, or an object as a map. */
function readList(column: JsonColumn, start: usize, row: u32, depth: u32): usize {
  const isMap = column.kind === ValueKind.Map;
  const closing = isMap ? CLOSE_BRACE : CLOSE_BRACKET;
  if (byteAt(start) !== (isMap ? OPEN_BRACE : OPEN_BRACKET) || depth > MAX_DEPTH) return STOP;
  const item = childOf(column, 0);
  let count = wordAt(column.values, row);
  let at = skipSpace(start + 1);
  let hasMore = byteAt(at) !== closing;
  while (hasMore) {
    nestedValues += item.weight;
    if (count === item.capacity || nestedValues > maxNestedValues) return STOP;
    if (isMap) at = readMapKey(childOf(column, 1), at, count);
    if (at !== STOP) at = readValue(item, at, count++, depth + 1);
    if (at === STOP) return STOP;
    at = skipSpace(at);
    hasMore = byteAt(at) === COMMA;
    if (hasMore) at = skipSpace(at + 1);
  }
  storeWord(column.values, row + 1, count);
  return byteAt(at) === closing ? at + 1 : STOP;
}

/** False if one of the fields that the object lacked must not be null. */
function storeMissing(struct: JsonColumn, row: u32, object: u64): bool {
  for (let index: u32 = 0; index < struct.childCount; index++) {
    const field = childOf(struct, index);
    if (field.lastObject === object) continue;
    if (!field.isNullable) return false;
    storeNull(field, row);
  }
  return true;
}

function readStruct(struct: JsonColumn, start: usize, row: u32, depth: u32): usize {
  if (byteAt(start) !== OPEN_BRACE || depth > MAX_DEPTH) return STOP;
  const keys = changetype<KeySet>(struct.keys);
  const object = ++objectCount;
  let previous: Key = keys;
  let found: u32 = 0;
  let at = start + 1;
  while (byteAt(at) !== CLOSE_BRACE) {
    at = skipLead(keys, previous, at);
    if (at === STOP) return STOP;
    const key = previous.follower;
    if (key === null) break;
    previous = key;
    if (key.target === 0) at = skipValue(at, depth + 1);
    else {
      const field = changetype<JsonColumn>(key.target);
      if (field.lastObject === object) return STOP;
      field.lastObject = object;
      found++;
      at = readValue(field, at, row, depth + 1);
    }
    if (at === STOP) return STOP;
  }
  return found === struct.childCount || storeMissing(struct, row, object) ? at + 1 : STOP;
}

// @inline
function readValue(column: JsonColumn, start: usize, row: u32, depth: u32): usize {
  if (load<u32>(start) === NULL_WORD) {
    storeNull(column, row);
    return column.isNullable ? start + 4 : STOP;
  }
  store<u8>(column.validity + row, 1);
  const kind = column.kind;
  if (kind === ValueKind.Text) return readText(column, start, row, depth);
  if (kind === ValueKind.Struct) return readStruct(column, start, row, depth);
  if (kind === ValueKind.List || kind === ValueKind.Map) return readList(column, start, row, depth);
  return readScalar(column, start, row);
}

/**
 * Reads a run of records from `start` as the rows from `firstRow`, and gives the next row. It stops when the root is
 * full, or before a record that would bring more than `nestedRoom` values inside arrays and maps into this call's rows.
 */
export function readJsonRecords(root: JsonColumn, start: usize, gap: i32, firstRow: u32, nestedRoom: u32): u32 {
  nestedValues = 0;
  maxNestedValues = nestedRoom;
  let row = firstRow;
  for (let at = startRun(start, gap as RecordGap); row < root.capacity; at = nextRecord(gap as RecordGap)) {
    const valuesBefore = nestedValues;
    if (!takeRecord(readStruct(root, at, row, 0), gap as RecordGap)) {
      nestedValues = valuesBefore;
      break;
    }
    row++;
  }
  return row;
}

/** How many values inside arrays and maps the last call of `readJsonRecords` has added. */
export function jsonNestedValues(): u32 {
  return nestedValues;
}
