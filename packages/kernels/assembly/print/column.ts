// One column of a batch that is being printed, or a part of one. `src/line-printer.ts` builds a tree of these.
import { PrintKind } from "../../src/print-kind";
import { storeWord } from "../bits";
import { allocateZeros, Buffer } from "../memory";
import { Zone } from "../text/zone";
import { CsvQuoting } from "./csv-text";

/** In place of a quote, or of a child's position. */
export const NONE: i32 = -1;

/** A cell is 8 bytes: where its text starts in the column's `text`, and its length. In memory, the children follow. */
@unmanaged
export class PrintColumn {
  kind: PrintKind = PrintKind.General;
  /** The number by which the general code knows the column. */
  id: i32 = 0;
  childCount: u32 = 0;

  hasNulls: bool = false;
  validity: usize = 0;
  isDictionary: bool = false;
  indices: usize = 0;
  /** The values of a fixed width, or the offsets of text or of lists. */
  values: usize = 0;
  data: usize = 0;

  /** What stands before the column's cell in a record, and what stands after a record's last cell. */
  lead: usize = 0;
  leadLength: u32 = 0;
  closing: usize = 0;
  closingLength: u32 = 0;
  /** The text of null is the first of `text`. */
  nullLength: u32 = 0;
  /** The byte that stands around a value of a fixed width. */
  quote: i32 = NONE;
  scale: u32 = 0;
  zone: Zone | null = null;
  keepsMicros: bool = false;
  quoting: CsvQuoting | null = null;
  /** In a record of nulls, the child that gets `mark` in place of its empty cell. */
  markedChild: i32 = NONE;
  mark: usize = 0;
  markLength: u32 = 0;

  text: Buffer = changetype<Buffer>(0);
  /** Holds the cells, and the lists of rows that lead to them. */
  work: Buffer = changetype<Buffer>(0);
  cells: usize = 0;
}

// @inline
export function childOf(column: PrintColumn, index: u32): PrintColumn {
  return load<PrintColumn>(changetype<usize>(column) + (index << 2), offsetof<PrintColumn>());
}

/** A column that `free` frees. `text` holds the text of null. All texts that it is given must stay where they are. */
export function newPrintColumn(kind: i32, id: i32, childCount: u32, text: Buffer, work: Buffer): PrintColumn {
  const column = changetype<PrintColumn>(allocateZeros(offsetof<PrintColumn>() + (childCount << 2)));
  column.kind = kind;
  column.id = id;
  column.childCount = childCount;
  column.nullLength = u32(text.length);
  column.markedChild = NONE;
  column.text = text;
  column.work = work;
  return column;
}

/** Says where the column's staged vector is. */
export function setPrintVector(
  column: PrintColumn,
  hasNulls: bool,
  validity: usize,
  isDictionary: bool,
  indices: usize,
  values: usize,
  data: usize,
): void {
  column.hasNulls = hasNulls;
  column.validity = validity;
  column.isDictionary = isDictionary;
  column.indices = indices;
  column.values = values;
  column.data = data;
}

/** Says how single values are spelled. */
export function setPrintStyle(
  column: PrintColumn,
  quote: i32,
  scale: u32,
  zone: Zone | null,
  keepsMicros: bool,
  quoting: CsvQuoting | null,
): void {
  column.quote = quote;
  column.scale = scale;
  column.zone = zone;
  column.keepsMicros = keepsMicros;
  column.quoting = quoting;
}

/** Makes `child` a part of `column`. */
export function setPrintChild(column: PrintColumn, index: u32, child: PrintColumn, lead: usize, leadLength: u32): void {
  storeWord(changetype<usize>(column) + offsetof<PrintColumn>(), index, changetype<u32>(child));
  child.lead = lead;
  child.leadLength = leadLength;
}

/** Says how a record ends, and how one of nulls is marked. */
export function setPrintClosing(
  column: PrintColumn,
  closing: usize,
  closingLength: u32,
  markedChild: i32,
  mark: usize,
  markLength: u32,
): void {
  column.closing = closing;
  column.closingLength = closingLength;
  column.markedChild = markedChild;
  column.mark = mark;
  column.markLength = markLength;
}

// @inline
export function storeCell(cells: usize, index: u32, start: usize, end: usize): void {
  store<u32>(cells + (index << 3), start);
  store<u32>(cells + (index << 3), end - start, 4);
}
