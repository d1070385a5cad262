// The first pass over a morsel of CSV, which finds its fields and its ordinary records.
//
// The text is taken 64 bytes at a time, with a bit for each byte. A running exclusive or of the quotes' bits marks
// the bytes that are inside quotes. Each separator and line break outside quotes ends a field.
//
//     text      a,"b,c"⏎d,e⏎
//     inside    001111000000
//     ends      -1, 1, 7, 9, 11     the address of each field's end, after that of the byte before the text
//     breaks    &ends[2], &ends[4]  the entries of `ends` that are line breaks
//     records   &ends[0], &ends[2]  for each record, the entry before its first field
//
// That is right only while every quote opens a field, closes one or is doubled. The index stops at any other quote,
// and at an escape mark. The general reader takes the record that holds it.
import { storeWord, wordAt } from "../bits";
import { byteAt, CR, LF, SPACE, TAB } from "../text/ascii";
import { BLOCK_BYTES, findEither, runningXor } from "../text/blocks";
import { CsvReader, NONE } from "./reader";

/** Stores the addresses of the lowest four bits, and gives the other bits. Entries past the last bit are garbage. */
// @inline
function storeFourEnds(target: usize, block: usize, bits: u64): u64 {
  let rest = bits;
  store<u32>(target, block + u32(ctz(rest)));
  rest &= rest - 1;
  store<u32>(target, block + u32(ctz(rest)), 4);
  rest &= rest - 1;
  store<u32>(target, block + u32(ctz(rest)), 8);
  rest &= rest - 1;
  store<u32>(target, block + u32(ctz(rest)), 12);
  return rest & (rest - 1);
}

/** Fills `ends` and `breaks` from the reader's position, until about `wanted` line breaks. Gives their number. */
export function indexFields(reader: CsvReader, limit: usize, wanted: u32): u32 {
  const separators = i8x16.splat(i8(reader.separator));
  const quoteMarks = i8x16.splat(i8(reader.quote));
  const hasQuotes = reader.quote !== NONE;
  const doublesQuotes = reader.escape === reader.quote;
  const escapeMark = doublesQuotes ? reader.escapeOfEscape : reader.escape;
  const otherEscapeMark = reader.escapeOfEscape === NONE ? escapeMark : reader.escapeOfEscape;
  const hasEscapes = escapeMark !== NONE || otherEscapeMark !== NONE;
  const forbidsBreaks: u64 = reader.isMultiLine ? 0 : u64.MAX_VALUE;
  const lastEntry = reader.ends + (reader.capacity << 2);
  const lastBreak = reader.breaks + (wanted << 2);

  store<u32>(reader.ends, reader.position - 1);
  let entry = reader.ends + 4;
  let nextBreak = reader.breaks;
  // What the last byte of the block before was: all ones if inside quotes; 1 if a quote may follow; 1 if it closed.
  let wasInside: u64 = 0;
  let wasBoundary: u64 = 1;
  let wasClosing: u64 = 0;
  for (let block = reader.position; entry < lastEntry && nextBreak < lastBreak; block += BLOCK_BYTES) {
    let breaks = findEither(block, i8x16.splat(i8(LF)), i8x16.splat(i8(CR)));
    let ends = findEither(block, separators, separators) | breaks;
    const quotes: u64 = hasQuotes ? findEither(block, quoteMarks, quoteMarks) : 0;
    const inside = runningXor(quotes) ^ wasInside;
    const boundaries = doublesQuotes ? ends | quotes : ends;
    const closing = quotes & ~inside;
    let stops = quotes & inside & ~((boundaries << 1) | wasBoundary);
    stops |= ((closing << 1) | wasClosing) & ~boundaries;
    stops |= breaks & inside & forbidsBreaks;
    if (hasEscapes) stops |= inside & findEither(block, i8x16.splat(i8(escapeMark)), i8x16.splat(i8(otherEscapeMark)));
    if (limit - block < BLOCK_BYTES) stops |= u64(1) << u64(limit - block);
    wasInside = u64(i64(inside) >> 63);
    wasBoundary = boundaries >> 63;
    wasClosing = closing >> 63;

    ends &= ~inside & ~stops & (stops - 1);
    // Storing a fixed number of entries at a time spares a branch that could not be predicted.
    let rest = storeFourEnds(entry + 16, block, storeFourEnds(entry, block, ends));
    for (let target = entry + 32; rest !== 0; target += 16) rest = storeFourEnds(target, block, rest);
    breaks &= ends;
    do {
      store<u32>(nextBreak, entry + (u32(popcnt(ends & ~breaks & (breaks - 1))) << 2));
      nextBreak += u32(breaks !== 0) << 2;
      breaks &= breaks - 1;
    } while (breaks !== 0);
    entry += u32(popcnt(ends)) << 2;
    if (stops !== 0) break;
  }
  return u32(nextBreak - reader.breaks) >> 2;
}

/** Whether the line may be one that the dialect skips: a comment, or nothing but white space and separators. */
// @inline
function mayBeSkipped(reader: CsvReader, start: usize, end: usize): bool {
  if (i32(byteAt(start)) === reader.comment) return true;
  let at = start;
  while (at < end && (byteAt(at) === SPACE || byteAt(at) === TAB || i32(byteAt(at)) === reader.separator)) at++;
  return at === end;
}

/** Whether a record has all the fields, and after them nothing but the empty fields of padding. */
// @inline
function hasAllFields(reader: CsvReader, before: usize, last: usize): bool {
  const extra = (u32(last - before) >> 2) - reader.fieldCount;
  return extra <= reader.padding && load<u32>(last) - wordAt(before, reader.fieldCount) === extra;
}

/** Fills `records` with at most `wanted` ordinary records, moves the position past them, and gives their number. */
export function listRecords(reader: CsvReader, breakCount: u32, wanted: u32): u32 {
  let count: u32 = 0;
  let before = reader.ends;
  let start = reader.position;
  for (let index: u32 = 0; index < breakCount && count < wanted; index++) {
    const last: usize = wordAt(reader.breaks, index);
    const end: usize = load<u32>(last);
    // The LF of a CRLF has an entry of its own, which lies before the start of the next record.
    if (end >= start) {
      if (end > start || !reader.skipsEmptyLines) {
        if (!hasAllFields(reader, before, last) || mayBeSkipped(reader, start, end)) break;
        storeWord(reader.records, count++, before);
      }
      start = end + 1 + u32(load<u16>(end) === (CR | (LF << 8)));
    }
    before = last;
  }
  reader.position = start;
  return count;
}
