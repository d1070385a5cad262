import { RecordGap } from "@millrace/kernels";
import { COMMA, CR, isLineBreak, LF, OPEN_BRACE, OPEN_BRACKET } from "./bytes.js";
import { asFault } from "./fault.js";
import { notAnObject, type Records, type RecordVisitor, readObject, strayMarkLength } from "./records.js";
import type { Scanner, Token } from "./scanner.js";
import type { Window } from "./window.js";

/** JSON Lines. A line may also hold an array of records, or several records. */
export class LineRecords implements Records {
  private readonly window: Window;
  private readonly separator: Buffer | undefined;
  /** The end of the last whole line. */
  private limit = 0;
  /** The starts of the records on the line before the window's position that are still to be read, last first. */
  private waiting: number[] = [];

  constructor(
    private readonly scanner: Scanner,
    lineSep: string | undefined,
    /** Whether to pass over what follows a line's first value, as Spark does. */
    private readonly ignoresRest: boolean,
  ) {
    this.window = scanner.window;
    this.separator = lineSep === undefined || /^(\r|\n|\r\n)$/.test(lineSep) ? undefined : Buffer.from(lineSep);
  }

  attach(): void {
    const { window, separator } = this;
    const data = window.buffer.subarray(0, window.filled);
    this.scanner.attach(separator !== undefined);
    this.scanner.mayContinue = false;
    if (window.isAtEnd) this.limit = window.filled;
    else if (separator !== undefined) this.limit = Math.max(0, data.lastIndexOf(separator));
    else {
      const afterLineFeed = data.lastIndexOf(LF) + 1;
      this.limit = afterLineFeed + data.subarray(afterLineFeed).lastIndexOf(CR) + 1;
    }
  }

  seek(): number {
    const { window, limit, separator } = this;
    const { bytes } = window;
    if (this.waiting.length > 0) return this.waiting[this.waiting.length - 1];
    let at = window.position;
    while (at < limit && (bytes[at] !== OPEN_BRACE || separator !== undefined)) {
      const isSeparator = separator?.every((byte, index) => bytes[at + index] === byte);
      const length = isSeparator
        ? separator?.length
        : Number(isLineBreak(bytes[at])) || strayMarkLength(this.scanner, at);
      if (!length) break;
      at += length;
    }
    window.position = at;
    return at < limit ? at : -1;
  }

  get gap(): RecordGap | undefined {
    return this.separator === undefined && this.waiting.length === 0 ? RecordGap.LineBreak : undefined;
  }

  pass(end: number): void {
    this.window.position = end + 1;
  }

  visit(visitor: RecordVisitor): boolean {
    const { scanner, window } = this;
    const start = this.waiting.at(-1) ?? window.position;
    if (this.waiting.length > 0) {
      const end = readObject(scanner, start, visitor);
      this.waiting.pop();
      visitor.accept(start, end);
      return true;
    }
    if (this.separator === undefined && window.bytes[start] === OPEN_BRACE) {
      let end = -1;
      try {
        end = readObject(scanner, start, visitor);
      } catch (thrown) {
        asFault(thrown);
      }
      if (end >= 0 && isLineBreak(window.bytes[end])) {
        this.pass(end);
        visitor.accept(start, end);
        return true;
      }
    }
    this.visitUnusualLine(start, visitor);
    return true;
  }

  private lineEnd(start: number): number {
    const { bytes, buffer, filled } = this.window;
    if (this.separator !== undefined) {
      const found = buffer.subarray(0, filled).indexOf(this.separator, start);
      return found < 0 ? filled : found;
    }
    let end = start;
    while (!isLineBreak(bytes[end])) end++;
    return end;
  }

  /** A line stands or falls as a whole, so all of it is checked before any record of it is read. */
  private visitUnusualLine(start: number, visitor: RecordVisitor): void {
    const { scanner, window } = this;
    const end = this.lineEnd(start);
    const terminator = window.bytes[end];
    window.position = end;
    scanner.limit = end;
    if (this.separator !== undefined) window.bytes[end] = 0;
    try {
      this.waiting = this.recordStarts(start, end).reverse();
    } catch (thrown) {
      visitor.reject(asFault(thrown), start, end === window.filled ? end - 1 : end);
    } finally {
      window.bytes[end] = terminator;
      scanner.limit = window.filled;
    }
  }

  private recordStarts(start: number, end: number): number[] {
    const { scanner } = this;
    const starts: number[] = [];
    const add = (token: Token): void => {
      const from = scanner.tokenStart;
      scanner.finish(token);
      if (token !== "object") throw notAnObject(scanner, from, scanner.at);
      starts.push(from);
    };
    scanner.moveTo(start);
    for (scanner.peek(); scanner.at < end; scanner.peek()) {
      const token = scanner.next();
      if (token !== "array") add(token);
      else for (let more = scanner.nextElement(true); more; more = scanner.nextElement(false)) add(scanner.next());
      if (this.ignoresRest) break;
      if (scanner.peek() === COMMA && scanner.at < end) scanner.at++;
      const next = scanner.peek();
      if (scanner.at < end && next !== OPEN_BRACE && next !== OPEN_BRACKET) throw scanner.unexpected("the line's end");
    }
    return starts;
  }
}
