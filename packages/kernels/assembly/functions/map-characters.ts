// Replaces each character by what a table gives for it: `upper`, `lower`, `initcap` and `translate`.
//
// A table has a word for each code point below 2^16: the bytes of its replacement, first byte lowest, or one of the
// marks below. JavaScript fills in the words as they are first needed.

import { wordAt } from "../bits";
import { Column } from "../engine/column";
import { byteAt, LOWER_CASE, SPACE } from "../text/ascii";
import { beginResult, endRow, hasText, roomFor, textBytes, textEnd, textStart } from "./text-column";

const UNKNOWN: u32 = 0;
const REMOVED: u32 = u32.MAX_VALUE;
/** The general code must map this character, since its replacement is long or depends on its neighbours. */
const DECLINED_CHARACTER: u32 = u32.MAX_VALUE - 1;

/** What `mapCharacters` gives, unless it gives a code point whose word is UNKNOWN. */
const MAPPED = -1;
const NOT_MAPPED = -2;

/** No character from here on, such as an emoji, has a case. */
const FIRST_CASELESS: u32 = 0x1f000;
const LETTERS: i8 = 26;

/** The number of bytes of the character whose first byte is `lead`. */
// @inline
export function characterSize(lead: u32): u32 {
  return max(1, clz(~(lead << 24)));
}

/** The code point of a valid character of 2 to 4 bytes. */
// @inline
export function decodeCharacter(at: usize, size: u32): u32 {
  let code = byteAt(at) & (0x7f >> size);
  for (let index: u32 = 1; index < size; index++) code = (code << 6) | (byteAt(at + index) & 0x3f);
  return code;
}

/**
 * Maps valid UTF-8. A character after a space, or at the start, is mapped by `wordStarts`. If `firstLetter` is not 0,
 * the tables do to ASCII just what flipping the case of the 26 letters from that one does.
 */
export function mapCharacters(
  result: Column,
  count: u32,
  text: Column,
  table: usize,
  wordStarts: usize,
  firstLetter: u32,
): i32 {
  let to = beginResult(result, count, textBytes(text) + 16);
  const first = i8x16.splat(i8(firstLetter));
  for (let row: u32 = 0; row < count; row++) {
    const start = textStart(text, row);
    const end = hasText(text, row) ? textEnd(text, row) : start;
    for (let at = start; at < end; ) {
      to = roomFor(result, to, 16);
      if (firstLetter !== 0) {
        const bytes = v128.load(at);
        const isLetter = i8x16.lt_u(i8x16.sub(bytes, first), i8x16.splat(LETTERS));
        v128.store(to, v128.xor(bytes, v128.and(isLetter, i8x16.splat(i8(LOWER_CASE)))));
        const plain = min(u32(ctz(i8x16.bitmask(bytes) | 0x10000)), end - at);
        at += plain;
        to += plain;
        if (plain > 0) continue;
      }
      const size = characterSize(byteAt(at));
      const code = size === 1 ? byteAt(at) : decodeCharacter(at, size);
      let word = code >= FIRST_CASELESS ? load<u32>(at) : DECLINED_CHARACTER;
      if (size < 4) word = wordAt(at === start || byteAt(at - 1) === SPACE ? wordStarts : table, code);
      if (word === UNKNOWN) return code;
      if (word === DECLINED_CHARACTER) return NOT_MAPPED;
      store<u32>(to, word);
      to += word === REMOVED ? 0 : 4 - (clz(word) >> 3);
      at += size;
    }
    endRow(result, row, to);
  }
  return MAPPED;
}
