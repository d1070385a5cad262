// Text as a JSON string. Only what must be escaped is.
import { BACKSLASH, QUOTE, specialBytes } from "../json/marks";
import { Buffer, endAt, reserve } from "../memory";
import { byteAt, SPACE, ZERO } from "../text/ascii";

/** For each control character, the letter of its short escape, or 0. */
const ESCAPE_LETTERS = memory.data<u8>([0, 0, 0, 0, 0, 0, 0, 0, 0x62, 0x74, 0x6e, 0, 0x66, 0x72]);
const LAST_SHORT_ESCAPE: u32 = 0x0d;
/** A backslash and "u00". */
const UNICODE_ESCAPE: u32 = 0x3030755c;
const LONGEST_ESCAPE: usize = 6;
const UPPER_A: u32 = 0x41;

function printEscape(to: usize, special: u32): usize {
  let letter = special;
  if (special < SPACE) letter = special <= LAST_SHORT_ESCAPE ? byteAt(ESCAPE_LETTERS + special) : u32(0);
  if (letter !== 0) {
    store<u16>(to, BACKSLASH | (letter << 8));
    return to + 2;
  }
  const lastDigit = special & 15;
  store<u32>(to, UNICODE_ESCAPE);
  store<u8>(to, ZERO + (special >> 4), 4);
  store<u8>(to, lastDigit < 10 ? ZERO + lastDigit : UPPER_A + lastDigit - 10, 5);
  return to + LONGEST_ESCAPE;
}

/** Appends the string, with its quotes. */
// @inline
export function appendJsonText(text: Buffer, start: usize, length: u32): void {
  const end = start + length;
  let from = start;
  let to = reserve(text, length + 2);
  store<u8>(to++, QUOTE);
  while (true) {
    const bytes = v128.load(from);
    v128.store(to, bytes);
    const plain = u32(ctz(specialBytes(bytes) | (1 << 16)));
    if (plain >= end - from) break;
    to += plain;
    from += plain;
    if (plain === 16) continue;
    endAt(text, to);
    to = printEscape(reserve(text, end - from + LONGEST_ESCAPE), byteAt(from));
    from++;
  }
  to += end - from;
  store<u8>(to, QUOTE);
  endAt(text, to + 1);
}
