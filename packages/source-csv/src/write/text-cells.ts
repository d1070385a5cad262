import { MillraceError, type TextBuilder, viewOf } from "@millrace/core/connector";
import type { CsvQuoting } from "@millrace/kernels";
import { CR, LF, type Marks, SPACE } from "../marks.js";
import type { WriteOptions } from "../options.js";

const APOSTROPHE = 0x27;
const FORMULA_STARTS = new Set(Buffer.from("=+-@\t\r"));
const BYTE_ORDER_MARK = bytesOf("\ufeff");

export function bytesOf(text: string): Uint8Array {
  return new TextEncoder().encode(text);
}

function hasAt(data: Uint8Array, at: number, end: number, mark: Uint8Array): boolean {
  if (mark.length === 0 || at + mark.length > end) return false;
  for (let index = 0; index < mark.length; index++) if (data[at + index] !== mark[index]) return false;
  return true;
}

/** Adds a short run to a builder that has room for it. */
function put(out: TextBuilder, mark: Uint8Array, length = mark.length): void {
  for (let index = 0; index < length; index++) out.bytes[out.length++] = mark[index];
}

/** Writes text as one field, in quotes where it needs them. The kernels do the usual cases, and decline the rest. */
export class TextCells {
  readonly quoting: CsvQuoting;
  private readonly quote: Uint8Array;
  private readonly escape: Uint8Array;
  private readonly escapeOfEscape: Uint8Array;
  private readonly comment: Uint8Array;
  private readonly separator: Uint8Array;
  private readonly emptyValue: Uint8Array;
  private readonly trimsStart: boolean;
  private readonly trimsEnd: boolean;
  /** The bytes at which a closer look is needed. */
  private readonly isSpecial = new Uint8Array(256);
  /** The bytes that make a value need quotes wherever they stand. */
  private readonly isBreak = new Uint8Array(256);

  constructor(
    marks: Marks,
    private readonly options: WriteOptions,
    private readonly isSpark: boolean,
  ) {
    this.quote = bytesOf(marks.quote);
    this.escape = bytesOf(marks.escape);
    this.escapeOfEscape = bytesOf(marks.escapeOfEscape);
    this.comment = bytesOf(marks.comment || (isSpark ? "#" : ""));
    this.separator = bytesOf(marks.separator ?? ",");
    this.emptyValue = bytesOf(options.emptyValue ?? marks.quote + marks.quote);
    this.trimsStart = options.ignoreLeadingWhiteSpace ?? isSpark;
    this.trimsEnd = options.ignoreTrailingWhiteSpace ?? isSpark;
    for (const byte of [LF, CR, bytesOf(options.lineSep ?? "\n")[0]]) this.isBreak[byte] = this.isSpecial[byte] = 1;
    for (const mark of [this.separator, this.quote]) if (mark.length > 0) this.isSpecial[mark[0]] = 1;
    this.quoting = this.kernelRules();
  }

  /** For the text of a number or a time, which is never trimmed and is no formula. */
  addValue(data: Uint8Array, end: number, out: TextBuilder): void {
    if (this.needsQuotes(data, 0, end, false)) this.addQuoted(data, 0, end, out, false);
    else {
      out.reserve(end);
      put(out, data, end);
    }
  }

  add(data: Uint8Array, from: number, to: number, out: TextBuilder, isFirstColumn: boolean): void {
    let start = from;
    let end = to;
    if (this.trimsStart) while (start < end && data[start] <= SPACE) start++;
    if (this.trimsEnd) while (end > start && data[end - 1] <= SPACE) end--;
    const isFormula = this.options.excel === true && FORMULA_STARTS.has(data[start]);
    if (start === end) out.addBytes(viewOf(this.emptyValue), 0, this.emptyValue.length);
    else if (this.needsQuotes(data, start, end, isFirstColumn)) this.addQuoted(data, start, end, out, isFormula);
    else {
      if (isFormula) out.addByte(APOSTROPHE);
      out.reserve(end - start);
      put(out, data.subarray(start, end));
    }
  }

  private kernelRules(): CsvQuoting {
    const { quote, escape: escapeMark, escapeOfEscape, separator, options, trimsStart, trimsEnd } = this;
    const declinedStarts = new Uint8Array(256);
    for (const byte of [...this.comment, BYTE_ORDER_MARK[0], ...(options.excel ? FORMULA_STARTS : [])]) {
      declinedStarts[byte] = 1;
    }
    const quotesAll = options.quoteAll === true;
    const quotesAtEveryMark = quotesAll || (separator.length === 1 && options.escapeQuotes !== false);
    // An escape that is the quote itself needs no escape of its own.
    const ownEscape = escapeMark[0] === quote[0] ? escapeMark : escapeOfEscape;
    const isPlain = quotesAtEveryMark && [quote, escapeMark, ownEscape].every((mark) => mark.length === 1);
    return {
      separator: separator[0],
      lineBreak: bytesOf(options.lineSep ?? "\n")[0],
      quoteStart: quote[0] ?? LF,
      marks: isPlain ? { quote: quote[0], escape: escapeMark[0], escapeOfEscape: ownEscape[0] } : undefined,
      quotesAll,
      trimsStart,
      trimsEnd,
      declinedStarts,
      emptyText: this.emptyValue,
    };
  }

  private needsQuotes(data: Uint8Array, start: number, end: number, isFirstColumn: boolean): boolean {
    const { isSpecial, isBreak, separator, quote, options } = this;
    if (options.quoteAll || hasAt(data, start, end, quote)) return true;
    let isBlank = true;
    for (let at = start; at < end; at++) {
      const byte = data[at];
      isBlank &&= byte <= SPACE;
      if (isSpecial[byte] === 0) continue;
      // The start of a long separator at the end of a value would run into the real one.
      const isSeparator = hasAt(
        data,
        at,
        end,
        separator.length > end - at ? separator.subarray(0, end - at) : separator,
      );
      if (isBreak[byte] || isSeparator || (options.escapeQuotes !== false && hasAt(data, at, end, quote))) return true;
    }
    // A reader would take these for a blank line, a comment or the file's own mark.
    if (quote.length === 0) return false;
    if (isBlank && !this.isSpark) return true;
    return isFirstColumn && (hasAt(data, start, end, this.comment) || hasAt(data, start, end, BYTE_ORDER_MARK));
  }

  private addQuoted(data: Uint8Array, start: number, end: number, out: TextBuilder, isFormula: boolean): void {
    const { quote, escape: escapeMark, escapeOfEscape } = this;
    if (quote.length === 0) {
      throw new MillraceError("UNQUOTABLE_VALUE", "a value needs quotes, and the option quote is empty.", {
        hint: "Set a quote, or a separator that no value holds.",
      });
    }
    out.reserve((end - start) * (1 + Math.max(escapeMark.length, escapeOfEscape.length)) + 2 * quote.length + 1);
    put(out, quote);
    if (isFormula) out.addByte(APOSTROPHE);
    const { bytes } = out;
    const quoteStart = quote[0];
    const escapeStart = escapeMark.length > 0 ? escapeMark[0] : quoteStart;
    let to = out.length;
    for (let at = start; at < end; at++) {
      const byte = data[at];
      if (byte === quoteStart || byte === escapeStart) {
        out.length = to;
        if (hasAt(data, at, end, quote)) put(out, escapeMark);
        else if (hasAt(data, at, end, escapeMark)) put(out, escapeOfEscape);
        to = out.length;
      }
      bytes[to++] = byte;
    }
    out.length = to;
    put(out, quote);
  }
}
