import { bufferOf, timeZone, valueFormatter } from "@millrace/core/connector";
import { MILLIS_PER_DAY } from "../serial-date.js";

/** What a cell holds. Each is a bit, so that a column can note all that it has seen. */
export const Kind = {
  empty: 0,
  number: 1,
  boolean: 2,
  text: 4,
  date: 8,
  dateTime: 16,
  /** A time of day, which is read as text. */
  time: 32,
  duration: 64,
  /** Such as `#N/A`. */
  error: 128,
  /** A formula that has never been computed. */
  formula: 256,
} as const;

const formatWallClock = valueFormatter({ kind: "timestamp_ntz" }, timeZone("UTC"));

/** Hours, minutes and seconds, with any milliseconds. */
function clockText(millis: number): string {
  const size = Math.abs(millis);
  const hours = String(Math.floor(size / 3_600_000)).padStart(2, "0");
  const rest = new Date(size % 3_600_000)
    .toISOString()
    .slice(13, 23)
    .replace(/\.?0*$/, (zeros) => (zeros.length < 4 ? zeros : ""));
  return `${millis < 0 ? "-" : ""}${hours}${rest}`;
}

/** One cell. The object is used again for each row. */
export class Cell {
  kind: number = Kind.empty;
  /** As stored, also for a date or a boolean. */
  number = 0;
  /** A date's wall clock since 1970, or the length of a time or a duration. */
  millis = 0;
  /** The UTF-8 of a text or an error lies in `text`, from `start` up to `end`. */
  text: Uint8Array = new Uint8Array(0);
  start = 0;
  end = 0;
  isBold = false;

  /** Whether it shows nothing. */
  get isBlank(): boolean {
    return this.kind === Kind.empty || (this.kind === Kind.text && this.start === this.end);
  }

  /** The value as text, with every digit, and with dates in ISO's order. */
  value(): string {
    switch (this.kind) {
      case Kind.text:
      case Kind.error:
        return bufferOf(this.text).toString("utf8", this.start, this.end);
      case Kind.number:
        return String(this.number);
      case Kind.boolean:
        return String(this.number !== 0);
      case Kind.date:
      case Kind.dateTime: {
        const text = formatWallClock(BigInt(this.millis) * 1000n);
        return this.kind === Kind.date && this.millis % MILLIS_PER_DAY === 0
          ? text.slice(0, -" 00:00:00".length)
          : text;
      }
      case Kind.time:
      case Kind.duration:
        return clockText(this.millis);
      default:
        return "";
    }
  }

  /** Makes it a text cell with bytes of its own. */
  setText(text: string): void {
    this.kind = Kind.text;
    this.text = new TextEncoder().encode(text);
    this.start = 0;
    this.end = this.text.length;
  }

  /** A cell with the same value, which outlives the row. */
  copy(): Cell {
    const isText = this.kind === Kind.text || this.kind === Kind.error;
    const text = isText ? this.text.slice(this.start, this.end) : new Uint8Array(0);
    return Object.assign(new Cell(), this, { text, start: 0, end: text.length });
  }
}

/** One row of a sheet. The object is used again for the next. */
export class Row {
  /** From 1. */
  number = 0;
  /** By column. Only the first `width` belong to this row. */
  readonly cells: Cell[] = [];
  width = 0;

  /** The cell of a column. The row grows to hold it, with empty cells between. */
  reach(column: number): Cell {
    const { cells } = this;
    for (; this.width <= column; this.width++) {
      if (this.width === cells.length) cells.push(new Cell());
      cells[this.width].kind = Kind.empty;
    }
    return cells[column];
  }

  /** The texts of some columns. */
  texts(first: number, count: number): string[] {
    return Array.from({ length: count }, (_, index) =>
      first + index < this.width ? this.cells[first + index].value() : "",
    );
  }
}
