import { bufferOf, MillraceError, withRoom } from "@millrace/core/connector";
import { CR, LF, SPACE, TAB } from "../marks.js";
import type { Cell } from "../values/cell.js";
import type { Dialect } from "./dialect.js";
import type { Window } from "./window.js";

/** The field runs past the window's whole lines. */
export const INCOMPLETE = -1;

const SHORT_TEXT = 12;

export function isLineBreak(byte: number): boolean {
  return byte === LF || byte === CR;
}

/** The place after the line break at `at`. */
function afterLineBreak(bytes: Uint8Array, at: number): number {
  return bytes[at] === CR && bytes[at + 1] === LF ? at + 2 : at + 1;
}

export function endOfLine(bytes: Uint8Array, from: number): number {
  let at = from;
  while (!isLineBreak(bytes[at])) at++;
  return afterLineBreak(bytes, at);
}

/** Finds fields one at a time, whatever they hold. After `field`, it is the cell that it found. */
export class Tokenizer implements Cell {
  text: Uint8Array = new Uint8Array(0);
  start = 0;
  end = 0;
  isQuoted = false;
  /** Set where a quote is never closed, or text follows the closing one, and the dialect does not allow that. */
  isBroken = false;
  /** Before this place, a line break ends even a quoted field. */
  singleLinesUntil = 0;
  private unescaped: Uint8Array = new Uint8Array(256);

  constructor(
    private readonly window: Window,
    private readonly dialect: Dialect,
  ) {}

  /** Reads the field at `from`, and gives the place of the separator or line break after it. */
  field(from: number): number {
    const first = this.dialect.spaceBeforeQuote ? this.afterSpaces(from) : from;
    this.isBroken = false;
    if (this.window.bytes[first] === this.dialect.quote) return this.quotedField(first);
    return this.plainField(from);
  }

  value(): string {
    const { text, start, end } = this;
    if (end - start > SHORT_TEXT) return bufferOf(text).toString("utf8", start, end);
    // Short ASCII is done before a native call would have started.
    let value = "";
    for (let at = start; at < end; at++) {
      if (text[at] >= 0x80) return bufferOf(text).toString("utf8", start, end);
      value += String.fromCharCode(text[at]);
    }
    return value;
  }

  /** Calls `visit` for each field of the record at `from`, and gives the place after its line break. */
  record(from: number, visit: (index: number) => void): number {
    const { bytes } = this.window;
    const { separator, maxColumns } = this.dialect;
    for (let index = 0, at = from; index < maxColumns; index++, at += separator.length) {
      at = this.field(at);
      if (at === INCOMPLETE) return INCOMPLETE;
      visit(index);
      if (isLineBreak(bytes[at])) return afterLineBreak(bytes, at);
    }
    throw new MillraceError("TOO_MANY_COLUMNS", `a record has more than ${maxColumns} fields.`, {
      hint: "If the file has that many columns, raise the option maxColumns.",
    });
  }

  /** The place after the line at `from` if that is blank or a comment; or else `from`. */
  afterSkippedLine(from: number): number {
    const { bytes } = this.window;
    const { comment, skips, separator } = this.dialect;
    if (bytes[from] === comment) return endOfLine(bytes, from);
    if (skips === "nothing") return from;
    let at = this.afterSpaces(from);
    while (skips === "separators" && this.isSeparator(at)) at = this.afterSpaces(at + separator.length);
    return isLineBreak(bytes[at]) ? afterLineBreak(bytes, at) : from;
  }

  /**
   * A stray quote can swallow the lines after it. If the broken record just read has several lines, this makes
   * each of them a record of its own, and says that it must be read again.
   */
  splitsIntoLines(start: number, end: number): boolean {
    if (start < this.singleLinesUntil || endOfLine(this.window.bytes, start) >= end) return false;
    this.singleLinesUntil = end;
    return true;
  }

  private isSeparator(at: number): boolean {
    const { bytes } = this.window;
    const { separator } = this.dialect;
    for (let index = 0; index < separator.length; index++) if (bytes[at + index] !== separator[index]) return false;
    return true;
  }

  private afterSpaces(from: number): number {
    const { bytes } = this.window;
    let at = from;
    while ((bytes[at] === SPACE || bytes[at] === TAB) && !this.isSeparator(at)) at++;
    return at;
  }

  private plainEnd(from: number): number {
    const { bytes } = this.window;
    const first = this.dialect.separator[0];
    for (let at = from; ; at++) {
      const byte = bytes[at];
      if (byte === LF || byte === CR || (byte === first && this.isSeparator(at))) return at;
    }
  }

  private plainField(from: number): number {
    const { bytes } = this.window;
    const end = this.plainEnd(from);
    this.isQuoted = false;
    this.text = bytes;
    this.start = from;
    this.end = end;
    if (this.dialect.trimsStart) while (this.start < end && bytes[this.start] <= SPACE) this.start++;
    if (this.dialect.trimsEnd) while (this.end > this.start && bytes[this.end - 1] <= SPACE) this.end--;
    return end;
  }

  private append(byte: number): void {
    if (this.end === this.text.length) this.text = this.unescaped = withRoom(this.unescaped, this.end + 1);
    this.text[this.end++] = byte;
  }

  private quotedField(opening: number): number {
    const { bytes, limit, isAtEnd } = this.window;
    const { quote, escape: escapeByte, escapeOfEscape, strayQuote } = this.dialect;
    const spansLines = this.dialect.multiLine && opening >= this.singleLinesUntil;
    this.isQuoted = true;
    this.text = this.unescaped;
    // The opening quote is kept before the value, for the case that it turns out to be text.
    this.text[0] = quote;
    this.start = this.end = 1;
    for (let at = opening + 1; at < limit; at++) {
      const byte = bytes[at];
      const next = bytes[at + 1];
      if ((byte === escapeByte && next === quote) || (byte === escapeOfEscape && next === escapeByte)) at++;
      else if (byte === quote && next !== quote) {
        const after = this.afterSpaces(at + 1);
        if (isLineBreak(bytes[after]) || this.isSeparator(after)) return after;
        if (strayQuote === "BACK_TO_DELIMITER") {
          if (this.plainEnd(opening) < at) return this.plainField(opening);
          continue;
        }
        if (strayQuote !== "STOP_AT_CLOSING_QUOTE") return this.afterStrayQuote(at);
      } else if (!spansLines && isLineBreak(byte)) return this.unclosed(at);
      this.append(bytes[at]);
    }
    if (!isAtEnd) return INCOMPLETE;
    this.end = Math.max(this.start, this.end - 1);
    return this.unclosed(limit - 1);
  }

  private afterStrayQuote(stray: number): number {
    const { strayQuote } = this.dialect;
    const end = this.plainEnd(stray);
    for (let at = stray; at < end; at++) this.append(this.window.bytes[at]);
    this.start = strayQuote === "SKIP_VALUE" ? this.end : 0;
    this.isQuoted = false;
    this.isBroken = strayQuote === "RAISE_ERROR";
    return end;
  }

  private unclosed(end: number): number {
    this.isBroken = this.dialect.strayQuote === "RAISE_ERROR";
    return end;
  }
}
