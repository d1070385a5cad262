import { bufferOf, MillraceError } from "@millrace/core/connector";
import { CsvFieldScanner, INCOMPLETE, isLineBreak } from "@millrace/kernels";
import { CR, LF } from "../marks.js";
import type { Cell } from "../values/cell.js";
import type { Dialect } from "./dialect.js";

export { INCOMPLETE, isLineBreak };

const SHORT_TEXT = 12;

/** The place after the line break at `at`. */
function afterLineBreak(bytes: Uint8Array, at: number): number {
  return bytes[at] === CR && bytes[at + 1] === LF ? at + 2 : at + 1;
}

export function endOfLine(bytes: Uint8Array, from: number): number {
  let at = from;
  while (!isLineBreak(bytes[at])) at++;
  return afterLineBreak(bytes, at);
}

/** Finds fields one at a time, and the records that they make up. After `field`, it is the cell that it found. */
export class Tokenizer extends CsvFieldScanner<Dialect> implements Cell {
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
}
