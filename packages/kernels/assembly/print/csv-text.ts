// Text as a field of CSV. What depends on more than the bytes in a value, such as trimming, is declined.
import { allocateZeros, copyVectors } from "../memory";
import { byteAt, CR, LF, SPACE } from "../text/ascii";

/** In place of a quote, for a dialect whose quoting is left to the general code. */
const NO_QUOTE = -1;
const STARTS_WITH_SPACE: u32 = 1;
const ENDS_WITH_SPACE: u32 = 2;

/** How a writer quotes text. In memory, a byte for each possible first byte follows, which is 1 to decline it. */
@unmanaged
export class CsvQuoting {
  /** The first bytes of these three marks. A value that holds one of them needs quotes. */
  separator: u32 = 0;
  lineBreak: u32 = 0;
  quoteStart: u32 = 0;
  quote: i32 = NO_QUOTE;
  escape: u32 = 0;
  escapeOfEscape: u32 = 0;
  quotesAll: bool = false;
  /** The ends at which white space is trimmed. */
  trimmedEnds: u32 = 0;
  emptyText: usize = 0;
  emptyLength: u32 = 0;
}

/** Rules that `free` frees. `declinedStarts` has 256 bytes, and `emptyText` must stay where it is. */
export function newCsvQuoting(
  separator: u32,
  lineBreak: u32,
  quoteStart: u32,
  declinedStarts: usize,
  emptyText: usize,
  emptyLength: u32,
): CsvQuoting {
  const address = allocateZeros(offsetof<CsvQuoting>() + 256);
  memory.copy(address + offsetof<CsvQuoting>(), declinedStarts, 256);
  const quoting = changetype<CsvQuoting>(address);
  quoting.separator = separator;
  quoting.lineBreak = lineBreak;
  quoting.quoteStart = quoteStart;
  quoting.emptyText = emptyText;
  quoting.emptyLength = emptyLength;
  return quoting;
}

/** `quote` is a byte, or -1 to decline every value that may need quotes. */
export function setCsvQuotes(
  quoting: CsvQuoting,
  quote: i32,
  escapeMark: u32,
  escapeOfEscape: u32,
  quotesAll: bool,
  trimsStart: bool,
  trimsEnd: bool,
): void {
  quoting.quote = quote;
  quoting.escape = escapeMark;
  quoting.escapeOfEscape = escapeOfEscape;
  quoting.quotesAll = quotesAll;
  quoting.trimmedEnds = u32(trimsStart) * STARTS_WITH_SPACE + u32(trimsEnd) * ENDS_WITH_SPACE;
}

// @inline
function equalTo(bytes: v128, mark: u32): v128 {
  return i8x16.eq(bytes, i8x16.splat(i8(mark)));
}

function printQuoted(quoting: CsvQuoting, target: usize, start: usize, end: usize): usize {
  const quote = u32(quoting.quote);
  store<u8>(target, quote);
  let to = target + 1;
  let from = start;
  while (true) {
    const bytes = v128.load(from);
    v128.store(to, bytes);
    const plain = u32(ctz(i8x16.bitmask(v128.or(equalTo(bytes, quote), equalTo(bytes, quoting.escape))) | (1 << 16)));
    if (plain >= end - from) break;
    to += plain;
    from += plain;
    if (plain === 16) continue;
    const special = byteAt(from++);
    store<u8>(to, special === quote ? quoting.escape : quoting.escapeOfEscape);
    store<u8>(to, special, 1);
    to += 2;
  }
  to += end - from;
  store<u8>(to, quote);
  return to + 1;
}

/** The most bytes that `printCsvText` stores for a value of this length. */
// @inline
export function csvTextBytes(quoting: CsvQuoting, length: usize): usize {
  return 2 * length + 2 + quoting.emptyLength;
}

/** Gives 0 for a value that it declines. It copies while it looks, since most values need nothing more. */
// @inline
export function printCsvText(quoting: CsvQuoting, to: usize, start: usize, length: u32): usize {
  if (length === 0) {
    copyVectors(to, quoting.emptyText, quoting.emptyLength);
    return to + quoting.emptyLength;
  }
  const first = byteAt(start);
  const spacedEnds =
    u32(first <= SPACE) * STARTS_WITH_SPACE + u32(byteAt(start + length - 1) <= SPACE) * ENDS_WITH_SPACE;
  const mayBeBlank = u32(spacedEnds === STARTS_WITH_SPACE + ENDS_WITH_SPACE);
  const isDeclinedStart = byteAt(changetype<usize>(quoting) + offsetof<CsvQuoting>() + first);
  if (mayBeBlank | isDeclinedStart | (spacedEnds & quoting.trimmedEnds)) return 0;

  if (!quoting.quotesAll) {
    let done: u32 = 0;
    let found: i32;
    do {
      const bytes = v128.load(start + done);
      v128.store(to + done, bytes);
      const breaks = v128.or(v128.or(equalTo(bytes, LF), equalTo(bytes, CR)), equalTo(bytes, quoting.lineBreak));
      const marks = v128.or(equalTo(bytes, quoting.separator), equalTo(bytes, quoting.quoteStart));
      found = i8x16.bitmask(v128.or(breaks, marks));
      done += 16;
    } while (found === 0 && done < length);
    if (done - 16 + u32(ctz(found)) >= length) return to + length;
  }
  return quoting.quote === NO_QUOTE ? 0 : printQuoted(quoting, to, start, start + length);
}
