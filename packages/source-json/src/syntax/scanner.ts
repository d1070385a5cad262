import { bufferOf, TextBuilder } from "@millrace/core/connector";
import type { ReadOptions } from "../options.js";
import * as byte from "./bytes.js";
import { isDigit, isLineBreak } from "./bytes.js";
import { addEscape } from "./escapes.js";
import { excerpt, Fault } from "./fault.js";
import type { Window } from "./window.js";

/** `fraction` is a number with a point or an exponent; `nonFinite` is NaN or an infinity, without quotes. */
export type Token = "object" | "array" | "string" | "integer" | "fraction" | "nonFinite" | "true" | "false" | "null";

export const NON_FINITE: ReadonlyMap<string, number> = new Map([
  ["NaN", Number.NaN],
  ...["Infinity", "+Infinity", "+INF"].map((word) => [word, Infinity] as const),
  ...["-Infinity", "-INF"].map((word) => [word, -Infinity] as const),
]);

const DEEPEST = 500;
const NAME_BYTE = Uint8Array.from({ length: 256 }, (_, code) =>
  Number(code >= 0x80 || /[\w$@#*+-]/.test(String.fromCharCode(code))),
);

/** Reads a window's JSON token by token, and throws a Fault where it is not JSON. */
export class Scanner {
  bytes: Uint8Array;
  view: DataView;
  at = 0;
  /** Where the data ends; a zero is there. */
  limit = 0;
  /** Whether more data may follow `limit`, so that a token which touches it may be cut short. */
  mayContinue = false;
  /** 1 for each byte that is white space. */
  private readonly spaces = new Uint8Array(256);
  /** Where the last token starts in `bytes`. */
  tokenStart = 0;
  /** Where the last key is written in `bytes`, with its quotes. */
  keyStart = 0;
  keyEnd = 0;
  /** The last string or key, without its quotes and escapes, or the last number: `text` from `start` to `end`. */
  text: Uint8Array;
  start = 0;
  end = 0;
  private depth = 0;
  private readonly unescaped = new TextBuilder();

  constructor(
    readonly window: Window,
    private readonly options: ReadOptions,
    /** What stands for half a surrogate pair, which UTF-8 cannot hold. */
    private readonly replacement: string,
  ) {
    this.bytes = this.text = window.bytes;
    this.view = window.view;
    this.spaces[byte.SPACE] = this.spaces[byte.TAB] = 1;
  }

  /** To be called after each refill of the window. */
  attach(spansLines: boolean): void {
    const { window } = this;
    this.bytes = window.bytes;
    this.view = window.view;
    this.limit = window.filled;
    this.mayContinue = !window.isAtEnd;
    this.spaces[byte.LF] = this.spaces[byte.CR] = Number(spansLines);
  }

  /** Goes to a place that is taken to be outside any object or array. */
  moveTo(at: number): void {
    this.at = at;
    this.depth = 0;
  }

  /** The last token's text. */
  string(): string {
    return (this.text === this.bytes ? this.window.buffer : bufferOf(this.text)).toString("utf8", this.start, this.end);
  }

  /** The next byte that is not white space or a comment. */
  peek(): number {
    const next = this.bytes[this.at];
    return next > byte.SPACE && next !== byte.SLASH ? next : this.skipSpace();
  }

  private skipSpace(): number {
    const { bytes, spaces } = this;
    for (;;) {
      let { at } = this;
      while (spaces[bytes[at]] === 1) at++;
      this.at = at;
      if (bytes[at] !== byte.SLASH || !this.options.allowComments) return bytes[at];
      this.skipComment();
    }
  }

  /** Reads a whole value; of an object or an array, only the opening. */
  next(): Token {
    const first = this.peek();
    const { at } = this;
    this.tokenStart = at;
    if (first === byte.QUOTE || (first === byte.APOSTROPHE && this.options.allowSingleQuotes !== false)) {
      this.readString(first);
      return "string";
    }
    if (isDigit(first) || (first === byte.MINUS && isDigit(this.bytes[at + 1]))) return this.readNumber();
    if (first !== byte.OPEN_BRACE && first !== byte.OPEN_BRACKET) return this.readWord();
    if (++this.depth > DEEPEST) {
      const details = { code: "NESTING_TOO_DEEP", hint: "Look for brackets that are never closed." };
      throw new Fault(at, () => `a record is nested more than ${DEEPEST} levels deep.`, details);
    }
    this.at++;
    return first === byte.OPEN_BRACE ? "object" : "array";
  }

  /** Inside an object: reads the next key and its colon, or the end of the object. */
  nextKey(isFirst: boolean): boolean {
    if (!this.nextItem(isFirst, byte.CLOSE_BRACE)) return false;
    const first = this.peek();
    this.keyStart = this.at;
    if (first === byte.QUOTE || (first === byte.APOSTROPHE && this.options.allowSingleQuotes !== false)) {
      this.readString(first);
    } else this.readBareKey();
    this.keyEnd = this.at;
    if (this.peek() !== byte.COLON) throw this.unexpected("a colon");
    this.at++;
    return true;
  }

  /** Inside an array: whether an element follows, or else reads the end of the array. */
  nextElement(isFirst: boolean): boolean {
    return this.nextItem(isFirst, byte.CLOSE_BRACKET);
  }

  /** Passes over what is left of the value that `token` began. */
  finish(token: Token): void {
    if (token === "object") for (let more = this.nextKey(true); more; more = this.nextKey(false)) this.skipValue();
    if (token !== "array") return;
    for (let more = this.nextElement(true); more; more = this.nextElement(false)) this.skipValue();
  }

  skipValue(): void {
    this.finish(this.next());
  }

  unexpected(wanted: string, option?: string): Fault {
    const { at, bytes, limit, spaces } = this;
    const isAtLineEnd = isLineBreak(bytes[at]) && spaces[byte.LF] === 0;
    const reason = (): string => {
      let end = at;
      while (end < Math.min(limit, at + 24) && !isLineBreak(bytes[end])) end++;
      const shown = bytes[at] < byte.SPACE ? `the control character ${bytes[at]}` : `\`${excerpt(bytes, at, end)}\``;
      const found = isLineBreak(bytes[at]) ? "the end of the line" : at >= limit ? "the end of the text" : shown;
      return `this is not JSON: expected ${wanted}, and found ${found}.`;
    };
    const helps = option ?? (isAtLineEnd ? "multiLine" : this.optionFor(bytes[at]));
    return new Fault(at, reason, { hint: helps && `If the file is meant so, set the option ${helps} to true.` });
  }

  /** The option that is off, and would allow a token to start with this byte. */
  private optionFor(first: number): string | undefined {
    const { allowComments, allowSingleQuotes } = this.options;
    if (first === byte.SLASH && !allowComments) return "allowComments";
    return first === byte.APOSTROPHE && allowSingleQuotes === false ? "allowSingleQuotes" : undefined;
  }

  private nextItem(isFirst: boolean, closing: number): boolean {
    const next = this.peek();
    if (next === closing) {
      this.at++;
      this.depth--;
      return false;
    }
    if (isFirst) return true;
    if (next !== byte.COMMA) throw this.unexpected(`a comma or ${String.fromCharCode(closing)}`);
    this.at++;
    return true;
  }

  private take(start: number, end: number): void {
    this.text = this.bytes;
    this.start = start;
    this.end = end;
  }

  private readString(quote: number): void {
    const { bytes } = this;
    const start = this.at + 1;
    let at = start;
    while (bytes[at] !== quote && bytes[at] !== byte.BACKSLASH && bytes[at] >= byte.SPACE) at++;
    this.take(start, at);
    this.at = at + 1;
    if (bytes[at] !== quote) this.readEscapedString(start, at, quote);
  }

  private readEscapedString(start: number, from: number, quote: number): void {
    const { bytes, unescaped, options } = this;
    unescaped.length = 0;
    let run = start;
    let at = from;
    while (bytes[at] !== quote) {
      if (bytes[at] === byte.BACKSLASH) {
        unescaped.addBytes(this.view, run, at);
        this.at = at;
        const next = bytes[at + 1];
        const length = addEscape(bytes, at, unescaped, this.replacement);
        const isPlain =
          (next === byte.APOSTROPHE && options.allowSingleQuotes !== false) ||
          (options.allowBackslashEscapingAnyCharacter && next !== byte.LETTER_U && next >= byte.SPACE);
        if (length === 0 && !isPlain) throw this.unexpected("an escape", "allowBackslashEscapingAnyCharacter");
        run = at + (length || 1);
        at += length || 2;
      } else if (bytes[at] >= byte.SPACE || (options.allowUnquotedControlChars && !this.endsAt(at))) at++;
      else {
        this.at = at;
        if (!this.endsAt(at)) throw this.unexpected("the rest of a string", "allowUnquotedControlChars");
        throw new Fault(at, () => "this is not JSON: a string is not closed.");
      }
    }
    unescaped.addBytes(this.view, run, at);
    this.text = unescaped.bytes;
    this.start = 0;
    this.end = unescaped.length;
    this.at = at + 1;
  }

  /** Whether no record can go on past this place. */
  private endsAt(at: number): boolean {
    return at >= this.limit || (isLineBreak(this.bytes[at]) && this.spaces[byte.LF] === 0);
  }

  private readDigits(): void {
    const { bytes } = this;
    let { at } = this;
    if (!isDigit(bytes[at])) throw this.unexpected("a digit");
    while (isDigit(bytes[at])) at++;
    this.at = at;
  }

  private readNumber(): Token {
    const { bytes, at: start } = this;
    if (bytes[start] === byte.MINUS) this.at++;
    if (bytes[this.at] === byte.ZERO && isDigit(bytes[this.at + 1]) && !this.options.allowNumericLeadingZeros) {
      throw this.unexpected("a number with no zero in front", "allowNumericLeadingZeros");
    }
    this.readDigits();
    const wholeEnd = this.at;
    if (bytes[this.at] === byte.POINT) {
      this.at++;
      this.readDigits();
    }
    if ((bytes[this.at] | byte.LOWER_CASE_BIT) === byte.LETTER_E) {
      this.at += bytes[this.at + 1] === byte.PLUS || bytes[this.at + 1] === byte.MINUS ? 2 : 1;
      this.readDigits();
    }
    if (this.at >= this.limit && this.mayContinue) throw this.unexpected("the rest of a number");
    this.take(start, this.at);
    return this.at === wholeEnd ? "integer" : "fraction";
  }

  private readWord(): Token {
    const { at, bytes } = this;
    const word = this.view.getInt32(at, true);
    if (word === byte.NULL_WORD || word === byte.TRUE_WORD) {
      this.at += 4;
      return word === byte.NULL_WORD ? "null" : "true";
    }
    if (word === byte.FALS_WORD && bytes[at + 4] === byte.LETTER_E) {
      this.at += 5;
      return "false";
    }
    let end = at;
    while (end < at + 10 && NAME_BYTE[bytes[end]] === 1) end++;
    this.take(at, end);
    if (!NON_FINITE.has(this.string())) throw this.unexpected("a value");
    if (this.options.allowNonNumericNumbers === false) throw this.unexpected("a value", "allowNonNumericNumbers");
    this.at = end;
    return "nonFinite";
  }

  private readBareKey(): void {
    const { at: start, bytes } = this;
    if (bytes[start] === byte.CLOSE_BRACE) throw this.unexpected("another field after the comma");
    if (NAME_BYTE[bytes[start]] === 0) throw this.unexpected("a name in quotes");
    if (!this.options.allowUnquotedFieldNames) throw this.unexpected("a name in quotes", "allowUnquotedFieldNames");
    while (NAME_BYTE[bytes[this.at]] === 1) this.at++;
    this.take(start, this.at);
  }

  private skipComment(): void {
    const { bytes } = this;
    const kind = bytes[++this.at];
    if (kind !== byte.SLASH && kind !== byte.STAR) throw this.unexpected("a comment");
    for (this.at++; !this.endsAt(this.at); this.at++) {
      if (kind === byte.SLASH && isLineBreak(bytes[this.at])) return;
      if (kind === byte.STAR && bytes[this.at] === byte.STAR && bytes[this.at + 1] === byte.SLASH) {
        this.at += 2;
        return;
      }
    }
    if (kind === byte.STAR || (this.at >= this.limit && this.mayContinue)) throw this.unexpected("the comment's end");
  }
}
