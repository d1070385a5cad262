// The grammar of strict JSON. A function takes the address at which something starts, and gives the address after it,
// or STOP for anything that is wrong or merely unusual. The general reader then takes the whole record, so the kernels
// word no error and know no option.
//
// The text must be followed by 64 zeros. No token holds a zero, so every scan ends there without a test for the end.
import { RecordGap } from "../../src/json-kinds";
import { byteAt, COLON, CR, LF, LOWER_CASE, LOWER_E, MINUS, PLUS, POINT, SPACE, TAB, ZERO } from "../text/ascii";
import {
  ALSE_WORD,
  BACKSLASH,
  CLOSE_BRACE,
  CLOSE_BRACKET,
  COMMA,
  LOWER_F,
  LOWER_U,
  NULL_WORD,
  OPEN_BRACE,
  OPEN_BRACKET,
  QUOTE,
  SLASH,
  specialBytes,
  TRUE_WORD,
} from "./marks";

export const STOP: usize = 0;
/** The general reader takes deeper records, and holds them to its own limit. */
export const MAX_DEPTH: u32 = 100;
/** What `escapedUnit` gives for an escape that JSON does not have. */
export const NO_UNIT: u32 = u32.MAX_VALUE;

const BLANKS: u64 = (u64(1) << SPACE) | (u64(1) << TAB);
const LINE_BREAKS: u64 = (u64(1) << LF) | (u64(1) << CR);

let spaces: u64 = 0;
/** The address after the last record that a run has taken. */
let runEnd: usize = 0;

// @inline
function isIn(bytes: u64, byte: u32): bool {
  return byte <= SPACE && ((bytes >> byte) & 1) !== 0;
}

/** A bit for each byte that is white space within the records of this run. */
// @inline
export function allowedSpaces(): u64 {
  return spaces;
}

// @inline
export function skipSpace(start: usize): usize {
  if (byteAt(start) > SPACE) return start;
  let at = start;
  while (isIn(spaces, byteAt(at))) at++;
  return at;
}

/** Passes over the colon after a key, and the white space around it. */
// @inline
export function skipColon(start: usize): usize {
  const at = skipSpace(start);
  return byteAt(at) === COLON ? skipSpace(at + 1) : STOP;
}

function hexDigit(byte: u32): u32 {
  if (byte - ZERO <= 9) return byte - ZERO;
  const letter = (byte | LOWER_CASE) - 0x61;
  return letter < 6 ? letter + 10 : NO_UNIT;
}

/** The UTF-16 unit that the escape at a backslash stands for, or NO_UNIT. */
export function escapedUnit(at: usize): u32 {
  const letter = byteAt(at + 1);
  if (letter === QUOTE || letter === BACKSLASH || letter === SLASH) return letter;
  if (letter === 0x6e) return LF; // n
  if (letter === 0x72) return CR; // r
  if (letter === 0x74) return TAB; // t
  if (letter === 0x62) return 0x08; // b
  if (letter === LOWER_F) return 0x0c;
  if (letter !== LOWER_U) return NO_UNIT;
  let unit: u32 = 0;
  for (let index: usize = 2; index < 6; index++) unit = (unit << 4) | hexDigit(byteAt(at + index));
  return unit > 0xffff ? NO_UNIT : unit;
}

// @inline
export function escapeLength(at: usize): usize {
  return byteAt(at + 1) === LOWER_U ? 6 : 2;
}

/** `start` is at the opening quote. */
// @inline
export function skipString(start: usize): usize {
  let at = start + 1;
  while (true) {
    const special = specialBytes(v128.load(at));
    if (special === 0) {
      at += 16;
      continue;
    }
    at += ctz(special);
    if (byteAt(at) === QUOTE) return at + 1;
    if (byteAt(at) !== BACKSLASH || escapedUnit(at) === NO_UNIT) return STOP;
    at += escapeLength(at);
  }
}

/** Passes over any number of digits, so it never stops. */
// @inline
export function skipDigits(start: usize): usize {
  let at = start;
  let count: u32;
  do {
    const digits = i8x16.lt_u(i8x16.sub(v128.load(at), i8x16.splat(i8(ZERO))), i8x16.splat(10));
    count = ctz(~i8x16.bitmask(digits));
    at += count;
  } while (count === 16);
  return at;
}

/** `start` is at the letter. */
function skipExponent(start: usize): usize {
  const first = start + 1 + usize(byteAt(start + 1) === PLUS || byteAt(start + 1) === MINUS);
  const end = skipDigits(first);
  return end === first ? STOP : end;
}

// @inline
export function skipNumber(start: usize): usize {
  const first = start + usize(byteAt(start) === MINUS);
  return skipFraction(first, skipDigits(first));
}

/** Passes over the rest of a number whose whole digits lie between `first` and `wholeEnd`. */
// @inline
export function skipFraction(first: usize, wholeEnd: usize): usize {
  let at = wholeEnd;
  if ((u32(at === first) | (u32(byteAt(first) === ZERO) & u32(at - first > 1))) !== 0) return STOP;
  if (byteAt(at) === POINT) {
    const point = at;
    at = skipDigits(point + 1);
    if (at === point + 1) return STOP;
  }
  return (byteAt(at) | LOWER_CASE) === LOWER_E ? skipExponent(at) : at;
}

// @inline
export function skipBoolean(start: usize): usize {
  const isFalse = u32(byteAt(start) === LOWER_F);
  return load<u32>(start + isFalse) === select<u32>(ALSE_WORD, TRUE_WORD, isFalse) ? start + 4 + isFalse : STOP;
}

function skipItems(start: usize, closing: u32, depth: u32): usize {
  if (depth > MAX_DEPTH) return STOP;
  let at = skipSpace(start + 1);
  if (byteAt(at) === closing) return at + 1;
  while (true) {
    if (closing === CLOSE_BRACE) {
      at = byteAt(at) === QUOTE ? skipString(at) : STOP;
      if (at !== STOP) at = skipColon(at);
    }
    if (at !== STOP) at = skipValue(at, depth + 1);
    if (at === STOP) return STOP;
    at = skipSpace(at);
    if (byteAt(at) !== COMMA) return byteAt(at) === closing ? at + 1 : STOP;
    at = skipSpace(at + 1);
  }
}

/** Checks the syntax of any value, which lies inside `depth` others. */
export function skipValue(start: usize, depth: u32): usize {
  const first = byteAt(start);
  if (first === QUOTE) return skipString(start);
  if (first < COLON) return skipNumber(start);
  if (first === OPEN_BRACE) return skipItems(start, CLOSE_BRACE, depth);
  if (first === OPEN_BRACKET) return skipItems(start, CLOSE_BRACKET, depth);
  return load<u32>(start) === NULL_WORD ? start + 4 : skipBoolean(start);
}

/** Begins a run of records, and gives the address of the first. */
export function startRun(start: usize, gap: RecordGap): usize {
  spaces = gap === RecordGap.LineBreak ? BLANKS : BLANKS | LINE_BREAKS;
  runEnd = STOP;
  return skipSpace(start);
}

/** Takes the object that ends at `end` into the run. False if it is no whole record, or `end` is STOP. */
// @inline
export function takeRecord(end: usize, gap: RecordGap): bool {
  if (end === STOP) return false;
  const at = gap === RecordGap.LineBreak ? skipSpace(end) : end;
  if (gap === RecordGap.LineBreak && !isIn(LINE_BREAKS, byteAt(at))) return false;
  runEnd = at;
  return true;
}

/** Where the run's next record should start. Anything but an opening brace there ends the run. */
// @inline
export function nextRecord(gap: RecordGap): usize {
  let at = runEnd;
  while (isIn(BLANKS | LINE_BREAKS, byteAt(at))) at++;
  if (gap !== RecordGap.Comma) return at;
  // A record that lacks its comma must not be taken, so the run is shown the last record's closing brace.
  return byteAt(at) === COMMA ? skipSpace(at + 1) : runEnd - 1;
}

/** The address after the last record that the last run took, or 0 if it took none. In lines, a line break is there. */
export function jsonRunEnd(): usize {
  return runEnd;
}
