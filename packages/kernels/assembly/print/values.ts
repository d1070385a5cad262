// One small loop for each kind of value prints the cells of a column's rows, none of which is null.
import { PrintKind } from "../../src/print-kind";
import { bitAt, wordAt } from "../bits";
import { printValue } from "../host";
import { endAt, reserve } from "../memory";
import { NONE, PrintColumn, storeCell } from "./column";
import { CsvQuoting, csvTextBytes, printCsvText } from "./csv-text";
import { printDecimal, printInteger } from "./digits";
import { printDouble, printFloat } from "./doubles";
import { appendJsonText } from "./json-text";
import { printDate, printTimestamp } from "./times";

/** A decimal in quotes is the longest. */
const MAX_FIXED_BYTES: u32 = 48;
const TRUE_LETTERS: u64 = 0x65757274;
const FALSE_LETTERS: u64 = 0x65736c6166;

// @inline
function printBoolean(to: usize, bit: u32): usize {
  store<u64>(to, select(TRUE_LETTERS, FALSE_LETTERS, bit !== 0));
  return to + 5 - bit;
}

/** Gives 0 for a value that it declines. */
// @inline
function printFixed(kind: PrintKind, column: PrintColumn, to: usize, values: usize, row: u32): usize {
  if (kind === PrintKind.Boolean) return printBoolean(to, bitAt(values, row));
  if (kind === PrintKind.Int8) return printInteger(to, load<i8>(values + row));
  if (kind === PrintKind.Int16) return printInteger(to, load<i16>(values + (row << 1)));
  if (kind === PrintKind.Int32) return printInteger(to, load<i32>(values + (row << 2)));
  if (kind === PrintKind.Int64) return printInteger(to, load<i64>(values + (row << 3)));
  if (kind === PrintKind.Float) return printFloat(to, load<f32>(values + (row << 2)));
  if (kind === PrintKind.Double) return printDouble(to, load<f64>(values + (row << 3)));
  if (kind === PrintKind.Decimal) return printDecimal(to, values + (row << 4), column.scale);
  if (kind === PrintKind.Date) return printDate(to, load<i32>(values + (row << 2)));
  return printTimestamp(to, load<i64>(values + (row << 3)), column.zone, column.keepsMicros);
}

// @inline
function printFixedCells(kind: PrintKind, column: PrintColumn, rows: usize, count: u32, cells: usize): u32 {
  const text = column.text;
  const values = column.values;
  const quote = column.quote;
  const quoteLength = usize(quote !== NONE);
  for (let index: u32 = 0; index < count; index++) {
    const start = text.length;
    const to = reserve(text, MAX_FIXED_BYTES);
    store<u8>(to, quote);
    const end = printFixed(kind, column, to + quoteLength, values, wordAt(rows, index));
    if (end === 0) printValue(column.id, wordAt(rows, index));
    else {
      store<u8>(end, quote);
      endAt(text, end + quoteLength);
    }
    storeCell(cells, index, start, text.length);
  }
  return count;
}

// @inline
function appendText(kind: PrintKind, column: PrintColumn, row: u32): void {
  const start = wordAt(column.values, row);
  const length = wordAt(column.values, row + 1) - start;
  if (kind === PrintKind.JsonText) appendJsonText(column.text, column.data + start, length);
  else {
    const quoting = changetype<CsvQuoting>(column.quoting);
    const end = printCsvText(quoting, reserve(column.text, csvTextBytes(quoting, length)), column.data + start, length);
    if (end === 0) printValue(column.id, row);
    else endAt(column.text, end);
  }
}

// @inline
function printTextCells(kind: PrintKind, column: PrintColumn, rows: usize, count: u32, cells: usize, budget: u32): u32 {
  const text = column.text;
  for (let index: u32 = 0; index < count; index++) {
    const start = text.length;
    if (kind === PrintKind.General) printValue(column.id, wordAt(rows, index));
    else appendText(kind, column, wordAt(rows, index));
    storeCell(cells, index, start, text.length);
    if (text.length > budget) return index + 1;
  }
  return count;
}

/** Gives the number of cells, which is less than `count` only once the text has passed `budget` bytes. */
export function printValueCells(column: PrintColumn, rows: usize, count: u32, cells: usize, budget: u32): u32 {
  // Each case is a copy of a loop with its kind as a constant.
  switch (column.kind) {
    case PrintKind.Boolean:
      return printFixedCells(PrintKind.Boolean, column, rows, count, cells);
    case PrintKind.Int8:
      return printFixedCells(PrintKind.Int8, column, rows, count, cells);
    case PrintKind.Int16:
      return printFixedCells(PrintKind.Int16, column, rows, count, cells);
    case PrintKind.Int32:
      return printFixedCells(PrintKind.Int32, column, rows, count, cells);
    case PrintKind.Int64:
      return printFixedCells(PrintKind.Int64, column, rows, count, cells);
    case PrintKind.Float:
      return printFixedCells(PrintKind.Float, column, rows, count, cells);
    case PrintKind.Double:
      return printFixedCells(PrintKind.Double, column, rows, count, cells);
    case PrintKind.Decimal:
      return printFixedCells(PrintKind.Decimal, column, rows, count, cells);
    case PrintKind.Date:
      return printFixedCells(PrintKind.Date, column, rows, count, cells);
    case PrintKind.Timestamp:
      return printFixedCells(PrintKind.Timestamp, column, rows, count, cells);
    case PrintKind.CsvText:
      return printTextCells(PrintKind.CsvText, column, rows, count, cells, budget);
    case PrintKind.JsonText:
      return printTextCells(PrintKind.JsonText, column, rows, count, cells, budget);
    default:
      return printTextCells(PrintKind.General, column, rows, count, cells, budget);
  }
}
