// A backtracking matcher for regular expressions over valid UTF-8. Core's `functions/string/kernel-regex.ts` writes
// its programs. It counts its steps, and gives up on a batch that takes too many, which the general code then matches.
//
// An instruction is three words: an operation and two operands. The stack has three words for each choice that is
// still open: where to go on, at which position, and the lowest position that a RUN may give back to. An entry whose
// first word is negative undoes a SAVE instead.

import { storeBit, storeWord, wordAt } from "../bits";
import { Column, reserveValues } from "../engine/column";
import { keyStart } from "../engine/compare-keys";
import { byteAt } from "../text/ascii";
import { characterSize, decodeCharacter } from "./map-characters";
import { addText, beginResult, endRow, hasText, isContinuation, textBytes, textEnd, textStart } from "./text-column";

const CHARACTER = 0;
const CHARACTER_BEFORE = 1;
/** As many characters of a class as there are, and then the instruction at the second operand. */
const RUN = 2;
const FORK = 3;
const JUMP = 4;
const SAVE = 5;
const CLEAR = 6;
/** Fails if no text has been matched since the SAVE of this slot. */
const PROGRESS = 7;
const LOOK = 8;
const AT_START = 9;
const AT_END = 10;

const INSTRUCTION_BYTES = 12;
const ENTRY_BYTES = 12;
const STACK_BYTES: usize = 1 << 18;
/** A class is a byte for each ASCII character, the number of its bounds, and the bounds beyond ASCII. */
const BOUND_COUNT_OFFSET = 128;
/** As the number of bounds: only the general code knows the class beyond ASCII. */
const UNKNOWN_BOUNDS: u32 = u32.MAX_VALUE;

/** Core fills in the first five fields by position. */
@unmanaged
export class Regex {
  program: usize = 0;
  classes: usize = 0;
  /** A byte for each byte, which is 1 if a match can begin with it. */
  firstBytes: usize = 0;
  /** Slots 0 and 1 get the match's start and end, and `2n` and `2n + 1` those of group `n`. 0 means none. */
  slots: usize = 0;
  slotCount: u32 = 0;
  stack: usize = 0;
  /** Below zero once the matcher has given up. */
  stepsLeft: i32 = 0;
  start: usize = 0;
  end: usize = 0;
}

function holdsWideCharacter(regex: Regex, set: usize, at: usize): bool {
  const count = load<u32>(set, BOUND_COUNT_OFFSET);
  if (count === UNKNOWN_BOUNDS) {
    regex.stepsLeft = -1;
    return false;
  }
  const code = decodeCharacter(at, characterSize(byteAt(at)));
  let passed: u32 = 0;
  while (passed < count && load<u32>(set + (passed << 2), BOUND_COUNT_OFFSET + 4) <= code) passed++;
  return (passed & 1) === 1;
}

/** The size of the character at `at` if it is in the class, and else 0. */
// @inline
function matchCharacter(regex: Regex, set: usize, at: usize): u32 {
  const lead = byteAt(at);
  if (lead < 0x80) return byteAt(set + lead);
  return holdsWideCharacter(regex, set, at) ? characterSize(lead) : 0;
}

// @inline
function previousCharacter(position: usize): usize {
  let at = position - 1;
  while (isContinuation(at)) at--;
  return at;
}

// @inline
function push(top: usize, first: i32, second: usize, third: usize): usize {
  v128.store(top, i32x4(first, second, third, 0));
  return top + ENTRY_BYTES;
}

/** Runs the program from `first` at a position, with the stack from `bottom`. Gives the end of the match, or 0. */
function runProgram(regex: Regex, first: i32, position: usize, bottom: usize): usize {
  const end = regex.end;
  const slots = regex.slots;
  let next = first;
  let at = position;
  let top = bottom;
  while (--regex.stepsLeft >= 0) {
    if (top - regex.stack > STACK_BYTES - ENTRY_BYTES) regex.stepsLeft = 0;
    const instruction = regex.program + next++ * INSTRUCTION_BYTES;
    const a = load<i32>(instruction, 4);
    const b = load<i32>(instruction, 8);
    let holds = true;
    switch (load<i32>(instruction)) {
      case CHARACTER: {
        const size = at < end ? matchCharacter(regex, regex.classes + a, at) : 0;
        at += size;
        holds = size !== 0;
        break;
      }
      case CHARACTER_BEFORE:
        holds = at > regex.start;
        if (holds) at = previousCharacter(at);
        holds = holds && matchCharacter(regex, regex.classes + a, at) !== 0;
        break;
      case RUN: {
        const lowest = at;
        for (let size: u32 = 1; at < end && size !== 0; at += size) size = matchCharacter(regex, regex.classes + a, at);
        regex.stepsLeft -= i32((at - lowest) >> 2);
        if (at > lowest) top = push(top, b, at, lowest);
        next = b;
        break;
      }
      case FORK:
        top = push(top, b, at, 0);
        next = a;
        break;
      case JUMP:
        next = a;
        break;
      case SAVE:
      case CLEAR:
        top = push(top, ~a, wordAt(slots, a), 0);
        storeWord(slots, a, load<i32>(instruction) === SAVE ? at : 0);
        break;
      case PROGRESS:
        holds = wordAt(slots, a) !== at;
        break;
      case LOOK:
        holds = (runProgram(regex, next, at, top) !== 0) !== (a !== 0);
        next = b;
        break;
      case AT_START:
        holds = at === regex.start;
        break;
      case AT_END:
        holds = at === end;
        break;
      default:
        return at;
    }
    while (!holds) {
      if (top === bottom) return 0;
      top -= ENTRY_BYTES;
      next = load<i32>(top);
      at = load<usize>(top, 4);
      holds = next >= 0;
      const lowest = load<usize>(top, 8);
      if (!holds) storeWord(slots, ~next, at);
      else if (lowest !== 0) {
        at = previousCharacter(at);
        if (at > lowest) top = push(top, next, at, lowest);
      }
    }
  }
  return 0;
}

/** Finds the first match at or after `from`, and leaves its bounds in the slots. */
// @inline
function findMatch(regex: Regex, from: usize): bool {
  const end = regex.end;
  const firstBytes = regex.firstBytes;
  for (let slot: u32 = 2; slot < regex.slotCount; slot++) storeWord(regex.slots, slot, 0);
  // No continuation byte can begin a match, so that entry of the table tells whether a match can be empty.
  const limit = end + byteAt(firstBytes + 0x80);
  for (let at = from; at < limit; at++) {
    if (at < end && (byteAt(firstBytes + byteAt(at)) === 0 || isContinuation(at))) continue;
    const matchEnd = runProgram(regex, 0, at, regex.stack);
    if (matchEnd !== 0) {
      storeWord(regex.slots, 0, at);
      storeWord(regex.slots, 1, matchEnd);
      return true;
    }
    if (regex.stepsLeft < 0) break;
  }
  return false;
}

/** Where to look after a match. After an empty one, that is a character further on. */
// @inline
function afterMatch(regex: Regex): usize {
  const end = wordAt(regex.slots, 1);
  return end + usize(end === wordAt(regex.slots, 0));
}

/** A null row is matched as an empty text. */
// @inline
function beginRow(regex: Regex, text: Column, row: u32): void {
  regex.start = textStart(text, row);
  regex.end = hasText(text, row) ? textEnd(text, row) : regex.start;
}

/** The size of the block whose address `beginMatching` needs. */
export function regexStackBytes(): usize {
  return STACK_BYTES + ENTRY_BYTES;
}

/** Call before each batch. The functions below give false if they needed more steps. */
export function beginMatching(regex: Regex, stack: usize, steps: i32): void {
  regex.stack = stack;
  regex.stepsLeft = steps;
}

/** Sets the bit of each row that has a match. The bits start clear. */
export function regexTest(regex: Regex, text: Column, bitmap: usize): bool {
  for (let row: u32 = 0; row < text.length && regex.stepsLeft >= 0; row++) {
    beginRow(regex, text, row);
    if (findMatch(regex, regex.start)) storeBit(bitmap, row, 1);
  }
  return regex.stepsLeft >= 0;
}

// @inline
function addGroup(regex: Regex, group: u32, result: Column, to: usize): usize {
  const start = wordAt(regex.slots, 2 * group);
  const end = wordAt(regex.slots, 2 * group + 1);
  return start === 0 || end === 0 ? to : addText(result, to, start, end);
}

/** The text of a group of each row's first match. */
export function regexExtract(regex: Regex, text: Column, group: u32, result: Column): bool {
  let to = beginResult(result, text.length, textBytes(text));
  for (let row: u32 = 0; row < text.length && regex.stepsLeft >= 0; row++) {
    beginRow(regex, text, row);
    if (findMatch(regex, regex.start)) to = addGroup(regex, group, result, to);
    endRow(result, row, to);
  }
  return regex.stepsLeft >= 0;
}

/** Replaces every match by the `pieces`, with the group whose number is in `groups` between each two of them. */
export function regexReplace(regex: Regex, text: Column, pieces: Column, groups: usize, result: Column): bool {
  let to = beginResult(result, text.length, textBytes(text));
  for (let row: u32 = 0; row < text.length && regex.stepsLeft >= 0; row++) {
    beginRow(regex, text, row);
    let copied = regex.start;
    for (let from = copied; findMatch(regex, from); from = afterMatch(regex)) {
      to = addText(result, to, copied, wordAt(regex.slots, 0));
      for (let piece: u32 = 0; piece < pieces.length; piece++) {
        if (piece > 0) to = addGroup(regex, wordAt(groups, piece - 1), result, to);
        to = addText(result, to, keyStart(pieces, piece), keyStart(pieces, piece + 1));
      }
      copied = wordAt(regex.slots, 1);
    }
    to = addText(result, to, copied, regex.end);
    endRow(result, row, to);
  }
  return regex.stepsLeft >= 0;
}

// @inline
function addItem(items: Column, to: usize, start: usize, end: usize): usize {
  if ((items.length + 2) << 2 > items.valuesCapacity) reserveValues(items, items.length + 1);
  const after = addText(items, to, start, end);
  endRow(items, items.length++, after);
  return after;
}

/** Splits each row at its matches into at most `limit` items, if that is positive. `offsets` gets the lists' offsets. */
export function regexSplit(regex: Regex, text: Column, limit: i32, offsets: usize, items: Column): bool {
  let to = beginResult(items, 0, textBytes(text));
  storeWord(offsets, 0, 0);
  for (let row: u32 = 0; row < text.length && regex.stepsLeft >= 0; row++) {
    beginRow(regex, text, row);
    const first = items.length;
    let copied = regex.start;
    for (
      let from = copied;
      i32(items.length - first) !== limit - 1 && findMatch(regex, from);
      from = afterMatch(regex)
    ) {
      if (wordAt(regex.slots, 1) === regex.start) continue;
      to = addItem(items, to, copied, wordAt(regex.slots, 0));
      copied = wordAt(regex.slots, 1);
    }
    to = addItem(items, to, copied, regex.end);
    storeWord(offsets, row + 1, items.length);
  }
  return regex.stepsLeft >= 0;
}
