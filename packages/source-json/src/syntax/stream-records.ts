import { RecordGap } from "@millrace/kernels";
import { CLOSE_BRACKET, COMMA, OPEN_BRACE, OPEN_BRACKET } from "./bytes.js";
import { endOfDamage } from "./damage.js";
import { asFault, type Fault } from "./fault.js";
import { notAnObject, type Records, type RecordVisitor, readObject, strayMarkLength } from "./records.js";
import type { Scanner } from "./scanner.js";
import type { Window } from "./window.js";

/** The longest token that can seem wrong only because it is cut short: a pair of `\uXXXX`. */
const CUT_TOKEN_BYTES = 12;

/** Whether a fault may be no more than the end of the window. */
export function mayBeCutShort(fault: Fault, { mayContinue, limit }: Scanner): boolean {
  return mayContinue && fault.at >= limit - CUT_TOKEN_BYTES;
}

/** Outside any array; or in one: after its opening, after a comma, after a record, or after damage. */
type Place = "outside" | "opened" | "comma" | "record" | "damage";

/** Objects and arrays of objects, over any number of lines. An array is never held whole. */
export class StreamRecords implements Records {
  private readonly window: Window;
  private place: Place;
  private hasEndedValue = false;

  constructor(
    private readonly scanner: Scanner,
    /** Whether to pass over what follows the first value, as Spark does. */
    private readonly ignoresRest: boolean,
    /** Whether the text is a piece of an array that starts after a comma, and whether it ends after one. */
    private readonly cuts = { atStart: false, atEnd: false },
  ) {
    this.place = cuts.atStart ? "comma" : "outside";
    this.window = scanner.window;
  }

  attach(): void {
    this.scanner.attach(true);
  }

  seek(visitor: RecordVisitor): number {
    const { scanner, window } = this;
    if (this.ignoresRest && this.hasEndedValue) window.position = window.filled;
    scanner.moveTo(window.position);
    for (;;) {
      let next: number;
      try {
        next = scanner.peek();
      } catch (thrown) {
        // A comment that is cut short or broken.
        return mayBeCutShort(asFault(thrown), scanner) ? -1 : window.position;
      }
      const { at } = scanner;
      window.position = at;
      if (at >= window.filled) return this.endOfWindow(visitor);
      const length = this.punctuation(next, visitor);
      if (length === 0) return at;
      if (this.ignoresRest && this.hasEndedValue) return this.seek(visitor);
      window.position = scanner.at = at + length;
    }
  }

  get gap(): RecordGap | undefined {
    if (this.place !== "outside") return RecordGap.Comma;
    return this.ignoresRest ? undefined : RecordGap.Space;
  }

  pass(end: number): void {
    this.window.position = end;
    if (this.place === "outside") this.hasEndedValue = true;
    else this.place = "record";
  }

  visit(visitor: RecordVisitor): boolean {
    const { scanner, window } = this;
    const start = window.position;
    const isObject = window.bytes[start] === OPEN_BRACE;
    try {
      scanner.moveTo(start);
      if (isObject) readObject(scanner, start, visitor);
      else scanner.skipValue();
    } catch (thrown) {
      const fault = asFault(thrown);
      return !mayBeCutShort(fault, scanner) && this.skipDamage(fault, start, visitor);
    }
    const end = scanner.at;
    this.pass(end);
    if (isObject) visitor.accept(start, end);
    else visitor.reject(notAnObject(scanner, start, end), start, end);
    return true;
  }

  /** How many bytes to pass over here; 0 at the start of a value. */
  private punctuation(next: number, visitor: RecordVisitor): number {
    const { place, scanner } = this;
    if (place === "outside") {
      if (next === OPEN_BRACKET) this.place = "opened";
      if (next === OPEN_BRACKET || (next === COMMA && this.hasEndedValue)) return 1;
      return strayMarkLength(scanner, scanner.at);
    }
    if (next === CLOSE_BRACKET) {
      if (place === "comma") visitor.remark(scanner.unexpected("a record after the comma"));
      this.place = "outside";
      this.hasEndedValue = true;
      return 1;
    }
    if (next === COMMA) {
      if (place === "opened" || place === "comma") visitor.remark(scanner.unexpected("a record"));
      this.place = "comma";
      return 1;
    }
    if (place !== "record") return 0;
    visitor.remark(scanner.unexpected("a comma or ]"));
    this.place = "comma";
    return 0;
  }

  private endOfWindow(visitor: RecordVisitor): number {
    const { window, place } = this;
    if (!window.isAtEnd || place === "outside") return -1;
    this.place = "outside";
    const endsAsCut = this.cuts.atEnd && place === "comma";
    if (place !== "damage" && !endsAsCut) visitor.remark(this.scanner.unexpected("the ] that closes the array"));
    return -1;
  }

  private skipDamage(fault: Fault, start: number, visitor: RecordVisitor): boolean {
    const { window } = this;
    // Where any fault ends the job, this throws, and the end of the damage is never looked for.
    visitor.remark(fault);
    const end = endOfDamage(window, start, this.place !== "outside");
    if (end === undefined) return false;
    this.pass(end);
    if (this.place === "record") this.place = "damage";
    visitor.reject(fault, start, end === window.filled ? end - 1 : end);
    return true;
  }
}
