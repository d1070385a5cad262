// The general scanner of CSV fields. The CSV reader uses it for the records that a kernel declines, and from_csv for all.

const TAB = 0x09;
const LF = 0x0a;
const CR = 0x0d;
const SPACE = 0x20;

/** The field runs past the window's whole lines. */
export const INCOMPLETE = -1;

/** The bytes that mark fields. A mark that is not used is -1. */
export interface CsvFieldSyntax {
  /** In UTF-8. */
  readonly separator: readonly number[];
  readonly quote: number;
  readonly escape: number;
  readonly escapeOfEscape: number;
  /** Whether a line break inside quotes belongs to the value. */
  readonly multiLine: boolean;
  readonly trimsStart: boolean;
  readonly trimsEnd: boolean;
  /** Whether a quote that follows spaces still opens a quoted field. */
  readonly spaceBeforeQuote: boolean;
  /** What text after a closing quote means. With RAISE_ERROR, a quote that is never closed is a fault too. */
  readonly strayQuote:
    | "STOP_AT_CLOSING_QUOTE"
    | "BACK_TO_DELIMITER"
    | "STOP_AT_DELIMITER"
    | "SKIP_VALUE"
    | "RAISE_ERROR";
}

/** The bytes up to `limit` are whole lines. */
export interface CsvLines {
  readonly bytes: Uint8Array;
  readonly limit: number;
  readonly isAtEnd: boolean;
}

export function isLineBreak(byte: number): boolean {
  return byte === LF || byte === CR;
}

/** Finds fields one at a time, whatever they hold. After `field`, the value is `text` from `start` up to `end`. */
export class CsvFieldScanner<Syntax extends CsvFieldSyntax = CsvFieldSyntax> {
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
    protected readonly window: CsvLines,
    protected readonly dialect: Syntax,
  ) {}

  /** Reads the field at `from`, and gives the place of the separator or line break after it. */
  field(from: number): number {
    const first = this.dialect.spaceBeforeQuote ? this.afterSpaces(from) : from;
    this.isBroken = false;
    if (this.window.bytes[first] === this.dialect.quote) return this.quotedField(first);
    return this.plainField(from);
  }

  protected isSeparator(at: number): boolean {
    const { bytes } = this.window;
    const { separator } = this.dialect;
    for (let index = 0; index < separator.length; index++) if (bytes[at + index] !== separator[index]) return false;
    return true;
  }

  protected afterSpaces(from: number): number {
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
    if (this.end === this.text.length) {
      const larger = new Uint8Array(2 * this.end);
      larger.set(this.unescaped);
      this.text = this.unescaped = larger;
    }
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
