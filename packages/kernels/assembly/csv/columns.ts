// The second pass over a morsel of CSV: one small loop for each column converts that field of every record.
import { ValueKind } from "../../src/value-kind";
import { storeBit, storeWord, wordAt } from "../bits";
import { firstDifference } from "../bytes";
import { declineValue } from "../host";
import { Buffer, copyVectors, reserve } from "../memory";
import { byteAt, SPACE } from "../text/ascii";
import { takeValue, ValueColumn } from "../text/value-column";
import { indexFields, listRecords } from "./fields";
import { CsvReader } from "./reader";

/** After a record that needed a closer look, morsels start this small, so that little of the work can be wasted. */
const FIRST_MORSEL_RECORDS: u32 = 4;

// @inline
function isNullText(reader: CsvReader, start: usize, length: u32): bool {
  return i32(length) === reader.nullLength && firstDifference(start, reader.nullText, length) >= length;
}

/** False if the column must not be null. A check has no validity, and passes every null. */
// @inline
function storeNull(column: ValueColumn, row: u32): bool {
  if (column.validity !== 0) storeBit(column.validity, row, 0);
  return column.isNullable;
}

/** Reads a field of `count` records, and gives the number of those before the first that needs a closer look. */
// @inline
function readValues(kind: ValueKind, reader: CsvReader, field: u32, firstRow: u32, count: u32): u32 {
  const column = changetype<ValueColumn>(wordAt(reader.columns, field));
  const records = reader.records;
  const quote = reader.quote;
  let index: u32 = 0;
  for (; index < count; index++) {
    const entry = wordAt(records, index) + (field << 2);
    const start: usize = load<u32>(entry) + 1;
    const end: usize = load<u32>(entry, 4);
    const quoting = u32(i32(byteAt(start)) === quote);
    const length = u32(end - start) - 2 * quoting;
    const row = firstRow + index;
    if (start === end || (quoting === 0 && isNullText(reader, start, length))) {
      if (!storeNull(column, row)) break;
      continue;
    }
    // Quoted text that is as long as the null text is left to the general code to compare.
    const isPlain = length !== 0 && (quoting === 0 || i32(length) !== reader.nullLength);
    if (isPlain && takeValue(kind, column, start + quoting, end - quoting, row)) continue;
    if (!declineValue(field, start, end, row)) break;
  }
  return index;
}

/** Copies text in which every quote is doubled, with one quote for each pair, and gives the length of the copy. */
// @inline
function copyUnquoted(target: usize, start: usize, end: usize, quotes: v128): u32 {
  let from = start;
  let to = target;
  while (true) {
    const bytes = v128.load(from);
    v128.store(to, bytes);
    const plain = u32(ctz(i8x16.bitmask(i8x16.eq(bytes, quotes)) | (1 << 16)));
    if (plain >= end - from) return u32(to - target + (end - from));
    const pairs = u32(plain < 16);
    to += plain + pairs;
    from += plain + 2 * pairs;
  }
}

/** As `readValues`, for a text column. */
function readText(reader: CsvReader, field: u32, firstRow: u32, count: u32): u32 {
  const column = changetype<ValueColumn>(wordAt(reader.columns, field));
  const text = changetype<Buffer>(column.text);
  const quotes = i8x16.splat(i8(reader.quote));
  const trims = reader.trimsStart || reader.trimsEnd;
  text.length = wordAt(column.values, firstRow);
  for (let index: u32 = 0; index < count; index++) {
    const entry = wordAt(reader.records, index) + (field << 2);
    let start: usize = load<u32>(entry) + 1;
    let end: usize = load<u32>(entry, 4);
    const target = reserve(text, end - start);
    const isQuoted = i32(byteAt(start)) === reader.quote;
    let length: u32;
    if (isQuoted) length = copyUnquoted(target, start + 1, end - 1, quotes);
    else {
      if (trims) {
        while (reader.trimsStart && start < end && byteAt(start) <= SPACE) start++;
        while (reader.trimsEnd && start < end && byteAt(end - 1) <= SPACE) end--;
      }
      length = u32(end - start);
      copyVectors(target, start, length);
    }
    if ((length === 0 && !isQuoted) || isNullText(reader, target, length)) {
      if (!storeNull(column, firstRow + index)) return index;
    } else text.length += length;
    storeWord(column.values, firstRow + index + 1, text.length);
  }
  return count;
}

/** Each case is a copy of the loop with its kind as a constant. */
function readField(reader: CsvReader, field: u32, firstRow: u32, count: u32): u32 {
  const column = changetype<ValueColumn | null>(wordAt(reader.columns, field));
  if (column === null) return count;
  switch (column.kind) {
    case ValueKind.Ignored:
      return count;
    case ValueKind.Text:
      return readText(reader, field, firstRow, count);
    case ValueKind.Boolean:
      return readValues(ValueKind.Boolean, reader, field, firstRow, count);
    case ValueKind.Int8:
      return readValues(ValueKind.Int8, reader, field, firstRow, count);
    case ValueKind.Int16:
      return readValues(ValueKind.Int16, reader, field, firstRow, count);
    case ValueKind.Int32:
      return readValues(ValueKind.Int32, reader, field, firstRow, count);
    case ValueKind.Int64:
      return readValues(ValueKind.Int64, reader, field, firstRow, count);
    case ValueKind.Float:
      return readValues(ValueKind.Float, reader, field, firstRow, count);
    case ValueKind.Double:
      return readValues(ValueKind.Double, reader, field, firstRow, count);
    case ValueKind.Decimal:
      return readValues(ValueKind.Decimal, reader, field, firstRow, count);
    case ValueKind.Date:
      return readValues(ValueKind.Date, reader, field, firstRow, count);
    case ValueKind.Timestamp:
      return readValues(ValueKind.Timestamp, reader, field, firstRow, count);
    case ValueKind.CheckInteger:
      return readValues(ValueKind.CheckInteger, reader, field, firstRow, count);
    case ValueKind.CheckFraction:
      return readValues(ValueKind.CheckFraction, reader, field, firstRow, count);
    case ValueKind.CheckBoolean:
      return readValues(ValueKind.CheckBoolean, reader, field, firstRow, count);
    case ValueKind.CheckDate:
      return readValues(ValueKind.CheckDate, reader, field, firstRow, count);
    case ValueKind.CheckTimestamp:
      return readValues(ValueKind.CheckTimestamp, reader, field, firstRow, count);
    default:
      return readValues(ValueKind.General, reader, field, firstRow, count);
  }
}

/** The columns before the one that stopped have stored more rows, whose nulls must not stay. */
function forgetRows(reader: CsvReader, firstRow: u32, endRow: u32): void {
  for (let field: u32 = 0; field < reader.fieldCount; field++) {
    const column = changetype<ValueColumn | null>(wordAt(reader.columns, field));
    if (column === null || column.validity === 0) continue;
    for (let row = firstRow; row < endRow; row++) storeBit(column.validity, row, 1);
  }
}

/**
 * Reads ordinary records from `start` as the rows from `firstRow`, and gives the next row. It stops at `endRow`, at
 * `limit`, which is the end of a line, or at a record that the general reader must take. Every validity bit from
 * `firstRow` on must be set.
 */
export function readCsvRecords(reader: CsvReader, start: usize, limit: usize, firstRow: u32, endRow: u32): u32 {
  let row = firstRow;
  reader.position = start;
  while (row < endRow && reader.position < limit) {
    const morselStart = reader.position;
    const wanted = min(max(reader.morselRecords, FIRST_MORSEL_RECORDS), endRow - row);
    const listed = listRecords(reader, indexFields(reader, limit, wanted), wanted);
    let count = listed;
    for (let field: u32 = 0; field < reader.fieldCount && count > 0; field++)
      count = readField(reader, field, row, count);
    if (count < listed) {
      forgetRows(reader, row + count, row + listed);
      reader.position = load<u32>(wordAt(reader.records, count)) + 1;
    }
    row += count;
    if (count < listed || reader.position === morselStart) {
      reader.morselRecords = 0;
      break;
    }
    reader.morselRecords = min(max(reader.morselRecords, 4 * count), reader.capacity);
  }
  return row;
}
