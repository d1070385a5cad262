// String functions that cut, join and search UTF-8. Core's `functions/string` says what each means in Spark.

import { storeBit, storeWord, wordAt } from "../bits";
import { Column } from "../engine/column";
import { keyLength, keyStart } from "../engine/compare-keys";
import { byteAt, SPACE } from "../text/ascii";
import {
  addText,
  beginResult,
  countCharacters,
  endRow,
  findBytes,
  hasBytesAt,
  hasText,
  intAt,
  isContinuation,
  roomFor,
  skipCharacters,
  textBytes,
  textEnd,
  textStart,
} from "./text-column";

/** Positions count from 1, or back from the end if negative. `isBinary` makes every byte a character. */
export function substring(
  result: Column,
  count: u32,
  text: Column,
  positions: Column,
  lengths: Column,
  isBinary: bool,
): void {
  let to = beginResult(result, count, textBytes(text));
  for (let row: u32 = 0; row < count; row++) {
    const start = textStart(text, row);
    const end = textEnd(text, row);
    const position = i64(intAt(positions, row));
    const first =
      position < 0 ? position + (isBinary ? end - start : countCharacters(start, end)) : max(0, position - 1);
    const skipped = u32(max(0, first));
    const kept = u32(max(0, first + intAt(lengths, row) - skipped));
    const from = isBinary ? start + min(end - start, skipped) : skipCharacters(start, end, skipped);
    to = addText(result, to, from, isBinary ? from + min(end - from, kept) : skipCharacters(from, end, kept));
    endRow(result, row, to);
  }
}

export function trimSpaces(result: Column, count: u32, text: Column, trimsStart: bool, trimsEnd: bool): void {
  let to = beginResult(result, count, textBytes(text));
  for (let row: u32 = 0; row < count; row++) {
    let start = textStart(text, row);
    let end = textEnd(text, row);
    while (trimsStart && start < end && byteAt(start) === SPACE) start++;
    while (trimsEnd && start < end && byteAt(end - 1) === SPACE) end--;
    to = addText(result, to, start, end);
    endRow(result, row, to);
  }
}

/** Stores each row's number of characters. */
export function characterLengths(text: Column, lengths: usize): void {
  for (let row: u32 = 0; row < text.length; row++) {
    storeWord(lengths, row, countCharacters(textStart(text, row), textEnd(text, row)));
  }
}

// @inline
function findDelimiter(from: usize, end: usize, delimiter: usize, size: u32): usize {
  return size === 0 ? 0 : findBytes(from, end, delimiter, size);
}

/** Parts count from 1, or back from -1. A part that does not exist is empty. */
export function splitPart(result: Column, count: u32, text: Column, delimiters: Column, numbers: Column): void {
  let to = beginResult(result, count, textBytes(text));
  for (let row: u32 = 0; row < count; row++) {
    const end = textEnd(text, row);
    const delimiter = textStart(delimiters, row);
    const size = textEnd(delimiters, row) - delimiter;
    let start = textStart(text, row);
    let number = intAt(numbers, row);
    let next = findDelimiter(start, end, delimiter, size);
    if (number < 0) {
      number += 2;
      for (let at = next; at !== 0; at = findBytes(at + size, end, delimiter, size)) number++;
    }
    for (; number > 1 && next !== 0; number--) {
      start = next + size;
      next = findBytes(start, end, delimiter, size);
    }
    if (number === 1) to = addText(result, to, start, next === 0 ? end : next);
    endRow(result, row, to);
  }
}

/** What lies before the nth delimiter, or for a negative number after the nth from the end. Delimiters may overlap. */
export function substringIndex(result: Column, count: u32, text: Column, delimiters: Column, numbers: Column): void {
  let to = beginResult(result, count, textBytes(text));
  for (let row: u32 = 0; row < count; row++) {
    const start = textStart(text, row);
    const end = textEnd(text, row);
    const delimiter = textStart(delimiters, row);
    const size = textEnd(delimiters, row) - delimiter;
    const wanted = intAt(numbers, row);
    let at = findDelimiter(start, end, delimiter, size);
    let number = wanted;
    if (wanted < 0) {
      number++;
      for (let other = at; other !== 0; other = findBytes(other + 1, end, delimiter, size)) number++;
    }
    for (; number > 1 && at !== 0; number--) at = findBytes(at + 1, end, delimiter, size);
    if (size > 0 && wanted !== 0) {
      if (at === 0 || number < 1) to = addText(result, to, start, end);
      else to = addText(result, to, wanted > 0 ? start : at + size, wanted > 0 ? at : end);
    }
    endRow(result, row, to);
  }
}

/** Joins the columns whose addresses are at `parts`. With a `separator`, it leaves out nulls, as `concat_ws` does. */
export function concatenate(
  result: Column,
  count: u32,
  parts: usize,
  partCount: u32,
  separator: Column | null,
  expectedBytes: usize,
): void {
  let to = beginResult(result, count, expectedBytes);
  for (let row: u32 = 0; row < count; row++) {
    let isFirst = true;
    for (let index: u32 = 0; index < partCount; index++) {
      const part = changetype<Column>(wordAt(parts, index));
      if (separator !== null) {
        if (!hasText(part, row)) continue;
        if (!isFirst) to = addText(result, to, textStart(separator, row), textEnd(separator, row));
        isFirst = false;
      }
      to = addText(result, to, textStart(part, row), textEnd(part, row));
    }
    endRow(result, row, to);
  }
}

export function replaceText(result: Column, count: u32, text: Column, searches: Column, replacements: Column): void {
  let to = beginResult(result, count, textBytes(text));
  for (let row: u32 = 0; row < count; row++) {
    const end = textEnd(text, row);
    const search = textStart(searches, row);
    const size = hasText(text, row) && hasText(replacements, row) ? textEnd(searches, row) - search : 0;
    let at = textStart(text, row);
    for (let found = findDelimiter(at, end, search, size); found !== 0; found = findBytes(at, end, search, size)) {
      to = addText(result, to, at, found);
      to = addText(result, to, textStart(replacements, row), textEnd(replacements, row));
      at = found + size;
    }
    to = addText(result, to, at, end);
    endRow(result, row, to);
  }
}

// @inline
function matchesPieces(start: usize, limit: usize, pieces: Column): bool {
  const last = pieces.length - 1;
  const headSize = keyLength(pieces, 0);
  if (last === 0) return limit - start === headSize && hasBytesAt(start, keyStart(pieces, 0), headSize);
  const tailSize = keyLength(pieces, last);
  if (limit - start < headSize + tailSize || !hasBytesAt(start, keyStart(pieces, 0), headSize)) return false;
  const end = limit - tailSize;
  if (!hasBytesAt(end, keyStart(pieces, last), tailSize)) return false;
  for (let index: u32 = 1, at = start + headSize; index < last; index++) {
    const size = keyLength(pieces, index);
    if (size === 0) continue;
    at = findBytes(at, end, keyStart(pieces, index), size);
    if (at === 0) return false;
    at += size;
  }
  return true;
}

/** Sets the bit of each row that is the pieces in their order, with anything between them. The bits start clear. */
export function likePieces(text: Column, pieces: Column, bitmap: usize): void {
  for (let row: u32 = 0; row < text.length; row++) {
    if (matchesPieces(textStart(text, row), textEnd(text, row), pieces)) storeBit(bitmap, row, 1);
  }
}

/** Each row's characters, from the last to the first. The text is valid UTF-8. */
export function reverseText(result: Column, count: u32, text: Column): void {
  let to = beginResult(result, count, textBytes(text));
  for (let row: u32 = 0; row < count; row++) {
    const start = textStart(text, row);
    for (let end = textEnd(text, row); end > start; ) {
      let first = end - 1;
      while (first > start && isContinuation(first)) first--;
      to = roomFor(result, to, 4);
      store<u32>(to, load<u32>(first));
      to += min(4, end - first);
      end = first;
    }
    endRow(result, row, to);
  }
}
