// Numbers as people spell them: with either decimal mark, and with their thousands set apart.
import { bufferOf, withRoom } from "@millrace/core/connector";
import type { ByteSpan } from "./cell.js";

export const COMMA = 0x2c;
export const POINT = 0x2e;
export type DecimalMark = typeof COMMA | typeof POINT;

export const SPACE = 0x20;
export const ZERO = 0x30;
export const PLUS = 0x2b;
export const MINUS = 0x2d;
const APOSTROPHE = 0x27;
const LOWER_E = 0x65;
const LOWER_CASE_BIT = 0x20;
/** A no-break space, a narrow one, a thin space and a curly apostrophe. */
const WIDE_GROUP_MARKS = ["\u00a0", "\u202f", "\u2009", "’"].map((mark) => [...Buffer.from(mark)]);

const TYPESET_MINUS = [...Buffer.from("\u2212")];

function hasAt(text: Uint8Array, at: number, mark: readonly number[]): boolean {
  return text[at] === mark[0] && mark.every((byte, index) => text[at + index] === byte);
}

function isDigit(byte: number): boolean {
  return (byte - ZERO) >>> 0 <= 9;
}

function groupMarkLength(text: Uint8Array, at: number, decimalMark: DecimalMark): number {
  const byte = text[at];
  if (byte === SPACE || byte === APOSTROPHE || byte === (decimalMark === POINT ? COMMA : POINT)) return 1;
  if (byte < 0x80) return 0;
  return WIDE_GROUP_MARKS.find((mark) => hasAt(text, at, mark))?.length ?? 0;
}

/** Rewrites a number plainly, as in `-1234.5e3`. The fields tell of the cell last scanned. */
export class SpelledNumber {
  plain: Uint8Array = new Uint8Array(64);
  length = 0;
  /** The digits before the decimal mark. */
  wholeDigits = 0;
  /** The digits after the decimal mark. */
  places = 0;
  hasLeadingZero = false;
  hasDecimalMark = false;
  hasExponent = false;
  /** The first byte of what sets the thousands apart, or 0. */
  groupMark = 0;
  private startsWithZero = false;
  private groups = 0;
  private at = 0;

  get isInteger(): boolean {
    return !this.hasDecimalMark && !this.hasExponent;
  }

  text(): string {
    return bufferOf(this.plain).toString("latin1", 0, this.length);
  }

  /** Whether the cell is a number with this decimal mark. */
  scan(cell: ByteSpan, decimalMark: DecimalMark): boolean {
    const { text, end } = cell;
    this.plain = withRoom(this.plain, end - cell.start);
    this.at = cell.start;
    this.length = this.groupMark = this.groups = 0;
    this.copySign(cell);
    const startsWithZero = text[this.at] === ZERO;
    this.wholeDigits = this.copyDigits(cell);
    if (this.wholeDigits > 0 && this.wholeDigits <= 3 && !startsWithZero && !this.copyGroups(cell, decimalMark)) {
      return false;
    }
    this.hasLeadingZero = startsWithZero && this.wholeDigits > 1;
    this.hasDecimalMark = this.at < end && text[this.at] === decimalMark;
    if (this.hasDecimalMark) this.put(POINT);
    this.startsWithZero = startsWithZero;
    this.places = this.copyDigits(cell);
    if (this.wholeDigits + this.places === 0) return false;
    this.hasExponent = this.at < end && (text[this.at] | LOWER_CASE_BIT) === LOWER_E;
    if (this.hasExponent) {
      this.put(LOWER_E);
      this.copySign(cell);
      if (this.copyDigits(cell) === 0) return false;
    }
    return this.at === end;
  }

  /** Whether the cell is like `1,234` scanned with a point, or `1.234` with a comma: the other mark reads it too. */
  get couldBeFraction(): boolean {
    return (
      (this.groupMark === COMMA || this.groupMark === POINT) &&
      this.isInteger &&
      this.wholeDigits <= 6 &&
      this.groups === 1
    );
  }

  /** Whether the cell is like `1.234` scanned with a point, or `1,234` with a comma. */
  get couldBeThousands(): boolean {
    const startsLikeGroup = this.wholeDigits >= 1 && this.wholeDigits <= 3 && !this.startsWithZero;
    return this.places === 3 && startsLikeGroup && !this.hasExponent;
  }

  /** Turns `12.0` into `12`. False if the number has another fraction, or an exponent. */
  dropZeroFraction(): boolean {
    const fraction = this.plain.subarray(this.length - this.places, this.length);
    if (this.hasExponent || this.wholeDigits === 0 || fraction.some((digit) => digit !== ZERO)) return false;
    this.length -= this.places + 1;
    return true;
  }

  private put(byte: number): void {
    this.plain[this.length++] = byte;
    this.at++;
  }

  private copySign({ text, end }: ByteSpan): void {
    if (this.at < end && (text[this.at] === MINUS || text[this.at] === PLUS)) this.put(text[this.at]);
    else if (this.at + 2 < end && hasAt(text, this.at, TYPESET_MINUS)) {
      this.put(MINUS);
      this.at += TYPESET_MINUS.length - 1;
    }
  }

  private copyDigits({ text, end }: ByteSpan): number {
    const from = this.at;
    while (this.at < end && isDigit(text[this.at])) this.put(text[this.at]);
    return this.at - from;
  }

  /** Groups have three digits; or, as in India, all but the last have two. */
  private copyGroups(cell: ByteSpan, decimalMark: DecimalMark): boolean {
    const mayBeIndian = this.wholeDigits <= 2;
    let digits = 3;
    while (this.at < cell.end) {
      const mark = cell.text[this.at];
      const markLength = groupMarkLength(cell.text, this.at, decimalMark);
      if (markLength === 0) break;
      if (this.groupMark !== 0 && mark !== this.groupMark) return false;
      const mayBeShort = mayBeIndian && mark === COMMA && (this.groupMark === 0 || digits === 2);
      this.groupMark = mark;
      this.groups++;
      this.at += markLength;
      digits = this.copyDigits(cell);
      if (digits !== 3 && !(digits === 2 && mayBeShort)) return false;
      this.wholeDigits += digits;
    }
    return digits === 3;
  }
}
