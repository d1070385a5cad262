import { type DataType, type FlatVector, newBitmap, typeName } from "@millrace/core/connector";
import { notNullHint, valueHint } from "@millrace/inference";
import { excerpt, Fault } from "../syntax/fault.js";
import type { Scanner, Token } from "../syntax/scanner.js";
import { type Reading, saysNull } from "./conversions.js";

const LONGEST_HINTED_TEXT = 100;

/** What the columns of one scan share. */
export interface Decoding extends Reading {
  /** The first value of the record that does not fit its column. */
  fault: Fault | undefined;
  /** The first null of the record where the schema forbids one. */
  forbiddenNull: Fault | undefined;
  /** How many values the batch holds inside arrays and maps. */
  nestedValues: number;
}

export interface Place {
  readonly type: DataType;
  readonly nullable: boolean;
  /** For messages. */
  readonly path: string;
}

/** Bits, from a byte for each. */
export function packBits(flags: Uint8Array, length: number): Uint8Array {
  const bits = newBitmap(length);
  for (let row = 0; row < length; row++) bits[row >>> 3] |= flags[row] << (row & 7);
  return bits;
}

/**
 * One column of the batch being read, or a part of one. Rows are stored in order, and storing one again replaces
 * it: that is all it takes to drop a record, or to read it anew.
 */
export abstract class Column {
  readonly type: DataType;
  /** A byte for each row: 0 if it is null. */
  valid = new Uint8Array(0);
  /** How many values a row takes, leaving aside those in arrays and maps. */
  weight = 1;
  protected readonly scanner: Scanner;

  constructor(
    readonly place: Place,
    protected readonly decoding: Decoding,
  ) {
    this.type = place.type;
    this.scanner = decoding.scanner;
  }

  /** Reads the scanner's next value. If it does not fit, stores null, notes the fault and gives false. */
  read(row: number): boolean {
    const { scanner } = this;
    const token = scanner.next();
    const start = scanner.tokenStart;
    if (token !== "null" && this.store(token, row)) {
      this.valid[row] = 1;
      return true;
    }
    if (token === "null" || (token === "string" && this.decoding.settings.defaults !== "spark" && saysNull(scanner))) {
      this.storeMissing(row, start);
      return true;
    }
    // An array or a map whose element was at fault has been read to its end.
    if (scanner.at === start + 1) scanner.finish(token);
    this.refuse(token, start);
    this.storeNull(row);
    return false;
  }

  /** Stores the null that a record gives or implies at `at`. */
  storeMissing(row: number, at: number): void {
    this.storeNull(row);
    if (!this.place.nullable) this.refuseNull(at);
  }

  storeNull(row: number): void {
    this.valid[row] = 0;
  }

  /** Makes room for this many rows. May replace the column's arrays. */
  reserve(rows: number): void {
    if (rows <= this.valid.length) return;
    const larger = new Uint8Array(Math.max(rows, 2 * this.valid.length));
    larger.set(this.valid);
    this.valid = larger;
    this.grow(larger.length);
  }

  /** Copies the first rows out. */
  drain(length: number): FlatVector {
    const hasNulls = this.valid.subarray(0, length).includes(0);
    return this.copy(length, hasNulls ? packBits(this.valid, length) : null);
  }

  /** Notes that the value from `start` up to the scanner's place does not fit. */
  refuse(token: Token, start: number): void {
    const { scanner, type, decoding } = this;
    const { bytes, at } = scanner;
    const describe = (): string => `cannot read ${excerpt(bytes, start, at)} as ${typeName(type)}`;
    if (!this.place.nullable) this.refuseNull(start, describe);
    if (decoding.fault !== undefined) return;
    // Only the fault that ends the job needs its hint, and the scanner has moved on by then.
    const text = token === "string" && scanner.end - scanner.start <= LONGEST_HINTED_TEXT ? scanner.string() : "";
    const wayOut = (): string => valueHint(this.place, text, decoding.rules);
    decoding.fault = new Fault(start, () => `${describe()}.`, { column: this.place.path, wayOut });
  }

  /** Stores a value that is not null, given its first token. False if it is not of the column's type. */
  abstract store(token: Token, row: number): boolean;
  protected abstract grow(rows: number): void;
  protected abstract copy(length: number, validity: Uint8Array | null): FlatVector;

  /** `describe` tells of the value that could not be read, if there was one. */
  private refuseNull(at: number, describe?: () => string): void {
    const reason = (): string =>
      `${describe === undefined ? "found no value" : `${describe()}, which leaves null`} where the schema says not null.`;
    this.decoding.forbiddenNull ??= new Fault(at, reason, {
      code: "NOT_NULL_ASSERT_VIOLATION",
      column: this.place.path,
      hint: notNullHint(describe !== undefined),
    });
  }
}
