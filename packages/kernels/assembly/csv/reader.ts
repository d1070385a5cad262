import { storeWord } from "../bits";
import { allocateZeros } from "../memory";
import { ValueColumn } from "../text/value-column";

/** In place of a byte, for a mark that the dialect does not use. */
export const NONE: i32 = -1;
/** A morsel's index has about this many fields, so that the index and the text stay in the processor's cache. */
const MORSEL_FIELDS: u32 = 8192;
const MIN_MORSEL_RECORDS: u32 = 16;
/** One block of text can add this many entries to an index that was not yet full. */
const INDEX_SLACK: u32 = 80;

/** The state of reading CSV with one dialect into one set of columns. */
@unmanaged
export class CsvReader {
  separator: i32 = 0;
  quote: i32 = NONE;
  escape: i32 = NONE;
  escapeOfEscape: i32 = NONE;
  comment: i32 = NONE;
  isMultiLine: bool = false;
  skipsEmptyLines: bool = false;
  trimsStart: bool = false;
  trimsEnd: bool = false;
  /** The text that stands for null. Its length is NONE if there is no such text. */
  nullText: usize = 0;
  nullLength: i32 = NONE;

  fieldCount: u32 = 0;
  /** How many empty fields may follow the last. */
  padding: u32 = 0;
  /** For each field, its `ValueColumn`, or 0 if it is not read. */
  columns: usize = 0;

  /** The address of the next record. */
  position: usize = 0;
  /** How many records the next morsel should have. */
  morselRecords: u32 = 0;
  /** The three arrays that `fields.ts` explains, each with room for `capacity` entries. */
  capacity: u32 = 0;
  ends: usize = 0;
  breaks: usize = 0;
  records: usize = 0;
}

/** A reader that `free` frees. It reads no field until it is given columns. */
export function newCsvReader(fieldCount: u32, padding: u32): CsvReader {
  const capacity = max(MORSEL_FIELDS, MIN_MORSEL_RECORDS * (fieldCount + padding + 1));
  const arrayBytes = (capacity + INDEX_SLACK) << 2;
  const address = allocateZeros(offsetof<CsvReader>() + (fieldCount << 2) + 3 * arrayBytes);
  const reader = changetype<CsvReader>(address);
  reader.fieldCount = fieldCount;
  reader.padding = padding;
  reader.capacity = capacity;
  reader.nullLength = NONE;
  reader.columns = address + offsetof<CsvReader>();
  reader.ends = reader.columns + (fieldCount << 2);
  reader.breaks = reader.ends + arrayBytes;
  reader.records = reader.breaks + arrayBytes;
  return reader;
}

/** Each mark is an ASCII byte, or -1. */
export function setCsvMarks(
  reader: CsvReader,
  separator: i32,
  quote: i32,
  escapeMark: i32,
  escapeOfEscape: i32,
  comment: i32,
): void {
  reader.separator = separator;
  reader.quote = quote;
  reader.escape = escapeMark;
  reader.escapeOfEscape = escapeOfEscape;
  reader.comment = comment;
}

/** Says how lines and white space are treated. */
export function setCsvRules(
  reader: CsvReader,
  isMultiLine: bool,
  skipsEmptyLines: bool,
  trimsStart: bool,
  trimsEnd: bool,
): void {
  reader.isMultiLine = isMultiLine;
  reader.skipsEmptyLines = skipsEmptyLines;
  reader.trimsStart = trimsStart;
  reader.trimsEnd = trimsEnd;
}

/** Sets the text that stands for null, which must stay where it is. */
export function setCsvNullText(reader: CsvReader, text: usize, length: i32): void {
  reader.nullText = text;
  reader.nullLength = length;
}

/** Has a field read into a column. */
export function setCsvColumn(reader: CsvReader, field: u32, column: ValueColumn): void {
  storeWord(reader.columns, field, changetype<u32>(column));
}

/** The address of the first record that the last call of `readCsvRecords` did not take. */
export function csvPosition(reader: CsvReader): usize {
  return reader.position;
}
