// Prints a morsel of rows a column at a time. Each column first prints the cell of every row into its own buffer, and
// a record or a list then joins the cells of its children:
//
//   id      1|2|3                      1,Ada⏎
//   name    Ada|"Li, Bo"|     ──▶      2,"Li, Bo"⏎
//                                      3,⏎
//
// Nulls and dictionaries are dealt with here, so that the loops over values see neither.
import { PrintKind } from "../../src/print-kind";
import { bitAt, storeWord, wordAt } from "../bits";
import { CLOSE_BRACE, CLOSE_BRACKET, COMMA, OPEN_BRACE, OPEN_BRACKET } from "../json/marks";
import { copyVectors, endAt, reserve } from "../memory";
import { childOf, NONE, PrintColumn, storeCell } from "./column";
import { printValueCells } from "./values";

/** A morsel ends early once one column has this much text, or a list this many items. */
const MORSEL_BYTES: u32 = 256 * 1024;
const MORSEL_ITEMS: u32 = 4096;
/** A list's items cannot end early. */
const NO_BUDGET: u32 = u32.MAX_VALUE;

/** A size that is too large must stay so, for `reserve` to refuse it. */
// @inline
function clamped(bytes: u64): usize {
  return usize(min<u64>(bytes, u32.MAX_VALUE));
}

// @inline
function copyCell(to: usize, column: PrintColumn, index: u32): usize {
  const cell = column.cells + (index << 3);
  const length = load<u32>(cell, 4);
  copyVectors(to, column.text.data + load<u32>(cell), length);
  return to + length;
}

function areAllNull(record: PrintColumn, row: u32): bool {
  for (let place: u32 = 0; place < record.childCount; place++) {
    const child = childOf(record, place);
    if (!child.hasNulls || bitAt(child.validity, row) === 1) return false;
  }
  return true;
}

function printMarkedRecord(record: PrintColumn, start: usize): usize {
  let to = start;
  for (let place: u32 = 0; place < record.childCount; place++) {
    const child = childOf(record, place);
    copyVectors(to, child.lead, child.leadLength);
    to += child.leadLength;
    if (i32(place) !== record.markedChild) continue;
    copyVectors(to, record.mark, record.markLength);
    to += record.markLength;
  }
  return to;
}

// @inline
function joinRecords(isObject: bool, record: PrintColumn, rows: usize, count: u32, cells: usize): void {
  const childCount = record.childCount;
  let bytes = u64(count) * u64(1 + record.closingLength + record.markLength);
  for (let place: u32 = 0; place < childCount; place++) {
    const child = childOf(record, place);
    bytes += u64(child.text.length) + u64(count) * u64(child.leadLength + child.nullLength);
  }
  let to = reserve(record.text, clamped(bytes));
  const base = record.text.data;
  for (let index: u32 = 0; index < count; index++) {
    const start = to;
    for (let place: u32 = 0; place < childCount; place++) {
      const child = childOf(record, place);
      copyVectors(to, child.lead, child.leadLength);
      const afterLead = to + child.leadLength;
      const end = copyCell(afterLead, child, index);
      to = isObject ? select(to, end, end === afterLead) : end;
    }
    if (isObject) {
      // The first field's comma becomes the opening.
      store<u8>(start, OPEN_BRACE);
      to = max(to, start + 1);
    } else if (record.markedChild !== NONE && areAllNull(record, wordAt(rows, index))) {
      to = printMarkedRecord(record, start);
    }
    copyVectors(to, record.closing, record.closingLength);
    to += record.closingLength;
    storeCell(cells, index, start - base, to - base);
  }
  endAt(record.text, to);
}

function printRecords(record: PrintColumn, rows: usize, wanted: u32, cells: usize, budget: u32): u32 {
  let count = wanted;
  for (let place: u32 = 0; place < record.childCount; place++) {
    count = printCells(childOf(record, place), rows, count, budget);
  }
  if (record.kind === PrintKind.JsonObject) joinRecords(true, record, rows, count, cells);
  else joinRecords(false, record, rows, count, cells);
  return count;
}

// @inline
function itemCount(list: PrintColumn, row: u32): u32 {
  return wordAt(list.values, row + 1) - wordAt(list.values, row);
}

function printLists(list: PrintColumn, rows: usize, wanted: u32, cells: usize, budget: u32): u32 {
  const mostItems = budget === NO_BUDGET ? NO_BUDGET : MORSEL_ITEMS;
  let count: u32 = 0;
  let items: u32 = 0;
  while (count < wanted && items < mostItems) items += itemCount(list, wordAt(rows, count++));

  // The list's text is not needed yet, so its room holds the rows of the items.
  const itemRows = reserve(list.text, clamped(u64(items) << 2));
  let item: u32 = 0;
  for (let index: u32 = 0; index < count; index++) {
    const row = wordAt(rows, index);
    for (let at = wordAt(list.values, row); at < wordAt(list.values, row + 1); at++) storeWord(itemRows, item++, at);
  }
  const child = childOf(list, 0);
  printCells(child, itemRows, items, NO_BUDGET);

  const isMap = list.kind === PrintKind.JsonMap;
  let to = reserve(
    list.text,
    clamped(u64(child.text.length) + u64(items) * u64(1 + child.nullLength) + 2 * u64(count)),
  );
  const base = list.text.data;
  item = 0;
  for (let index: u32 = 0; index < count; index++) {
    const start = to;
    for (let left = itemCount(list, wordAt(rows, index)); left > 0; left--) {
      store<u8>(to, COMMA);
      to = copyCell(to + 1, child, item++);
    }
    store<u8>(start, isMap ? OPEN_BRACE : OPEN_BRACKET);
    to = max(to, start + 1);
    store<u8>(to++, isMap ? CLOSE_BRACE : CLOSE_BRACKET);
    storeCell(cells, index, start - base, to - base);
  }
  endAt(list.text, to);
  return count;
}

function printPresentCells(column: PrintColumn, rows: usize, count: u32, cells: usize, budget: u32): u32 {
  const kind = column.kind;
  if (kind === PrintKind.Record || kind === PrintKind.JsonObject)
    return printRecords(column, rows, count, cells, budget);
  if (kind === PrintKind.JsonArray || kind === PrintKind.JsonMap) return printLists(column, rows, count, cells, budget);
  return printValueCells(column, rows, count, cells, budget);
}

/** Lists the rows that are not null, as rows of the dictionary if there is one, and gives their number. */
function listPresentRows(column: PrintColumn, rows: usize, count: u32, present: usize): u32 {
  let found: u32 = 0;
  for (let index: u32 = 0; index < count; index++) {
    const row = wordAt(rows, index);
    storeWord(present, found, column.isDictionary ? wordAt(column.indices, row) : row);
    found += column.hasNulls ? bitAt(column.validity, row) : u32(1);
  }
  return found;
}

/** Makes `column.cells` the cells of the first of `rows`, and gives their number: at least one, unless there is none. */
function printCells(column: PrintColumn, rows: usize, count: u32, budget: u32): u32 {
  column.text.length = column.nullLength;
  const isPlain = !column.hasNulls && !column.isDictionary;
  const cells = reserve(column.work, clamped(u64(count) * (isPlain ? 8 : 20)));
  column.cells = cells;
  if (isPlain) return printPresentCells(column, rows, count, cells, budget);

  const present = cells + 16 * count;
  const printed = printPresentCells(column, present, listPresentRows(column, rows, count, present), cells, budget);
  if (!column.hasNulls) return printed;
  const spread = cells + 8 * count;
  const nullCell = u64(column.nullLength) << 32;
  column.cells = spread;
  let used: u32 = 0;
  for (let index: u32 = 0; index < count; index++) {
    const bit = bitAt(column.validity, wordAt(rows, index));
    store<u64>(spread + (index << 3), select(load<u64>(cells + (used << 3)), nullCell, bit !== 0));
    used += bit;
    if (used > printed) return index;
  }
  return count;
}

/** Replaces the text of `line`, a record, by the lines of the first of `rows`, and gives their number. */
export function printLines(line: PrintColumn, rows: usize, count: u32): u32 {
  return printCells(line, rows, count, MORSEL_BYTES);
}
