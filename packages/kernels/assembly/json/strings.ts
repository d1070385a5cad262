import { Buffer, reserve } from "../memory";
import { byteAt } from "../text/ascii";
import { BACKSLASH, QUOTE, specialBytes } from "./marks";
import { escapedUnit, escapeLength, NO_UNIT, STOP } from "./syntax";

const HIGH_SURROGATE: u32 = 0xd800;
const LOW_SURROGATE: u32 = 0xdc00;
const SURROGATE_BITS: u32 = 10;

function appendCodePoint(text: Buffer, code: u32): void {
  const target = reserve(text, 4);
  const following = u32(code >= 0x80) + u32(code >= 0x800) + u32(code >= 0x10000);
  const lead: u32 = following === 0 ? 0 : 0xff80 >> following;
  store<u8>(target, lead | (code >> (6 * following)));
  for (let index: u32 = 1; index <= following; index++) {
    store<u8>(target + index, 0x80 | ((code >> (6 * (following - index))) & 0x3f));
  }
  text.length += 1 + following;
}

/** Half a surrogate pair is left to the general reader. */
function appendEscape(text: Buffer, start: usize): usize {
  let code = escapedUnit(start);
  let end = start + escapeLength(start);
  if (code === NO_UNIT || (code - LOW_SURROGATE) >> SURROGATE_BITS === 0) return STOP;
  if ((code - HIGH_SURROGATE) >> SURROGATE_BITS === 0) {
    const low = byteAt(end) === BACKSLASH ? escapedUnit(end) : NO_UNIT;
    if ((low - LOW_SURROGATE) >> SURROGATE_BITS !== 0) return STOP;
    code = 0x10000 + ((code - HIGH_SURROGATE) << SURROGATE_BITS) + (low - LOW_SURROGATE);
    end += escapeLength(end);
  }
  appendCodePoint(text, code);
  return end;
}

/** Appends the string whose opening quote is at `start`, without its quotes and escapes. Gives its end, or STOP. */
// @inline
export function appendString(text: Buffer, start: usize): usize {
  let at = start + 1;
  while (true) {
    const bytes = v128.load(at);
    v128.store(reserve(text, 16), bytes);
    const plain = u32(ctz(specialBytes(bytes) | (1 << 16)));
    text.length += plain;
    at += plain;
    if (plain === 16) continue;
    if (byteAt(at) === QUOTE) return at + 1;
    at = byteAt(at) === BACKSLASH ? appendEscape(text, at) : STOP;
    if (at === STOP) return STOP;
  }
}
