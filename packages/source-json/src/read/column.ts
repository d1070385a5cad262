import { type DataType, type FlatVector, typeName } from "@millrace/core/connector";
import { notNullHint, valueHint } from "@millrace/inference";
import { type Arena, type KernelBuffer, ValueKind } from "@millrace/kernels";
import { excerpt, Fault } from "../syntax/fault.js";
import type { Scanner, Token } from "../syntax/scanner.js";
import { type Reading, saysNull } from "./conversions.js";

const LONGEST_HINTED_TEXT = 100;

/** What the columns of one scan share. */
export interface Decoding extends Reading {
  /** Every column and every part of one, by the number that the kernel knows it by. */
  readonly columns: Column[];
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

/** Lengthens a buffer with zeros, and gives its new address. */
export function lengthen({ memory }: Arena, buffer: KernelBuffer, length: number): number {
  const known = buffer.length;
  buffer.reserve(length - known);
  buffer.length = length;
  memory.bytes.fill(0, buffer.data + known, buffer.data + length);
  return buffer.data;
}

/**
 * One column of the batch being read, or a part of one. It lies in the kernels' memory, where the kernel and the
 * general code fill it. Rows are stored in order, and storing one again replaces it: that is all it takes to drop a
 * record, or to read it anew.
 */
export abstract class Column {
  readonly type: DataType;
  /** The address of its `JsonColumn`. */
  readonly address: number;
  /** A byte for each row: 0 if it is null. */
  valid: Uint8Array = new Uint8Array(0);
  /** How many values a row takes, leaving aside those in arrays and maps. */
  weight = 1;
  protected readonly scanner: Scanner;
  protected readonly arena: Arena;
  private readonly flags: KernelBuffer;

  constructor(
    readonly place: Place,
    protected readonly decoding: Decoding,
    kind = ValueKind.General,
    children: readonly Column[] = [],
  ) {
    const { arena } = decoding.scanner.window;
    const { kernels } = arena;
    this.type = place.type;
    this.scanner = decoding.scanner;
    this.arena = arena;
    this.flags = arena.buffer();
    this.address = arena.adopt(kernels.newJsonColumn(decoding.columns.length, place.nullable, children.length));
    decoding.columns.push(this);
    kernels.setValueKind(this.address, kind, 0, 0, 0, 0);
    for (const [index, child] of children.entries()) {
      kernels.setJsonChild(this.address, index, child.address, child.weight);
    }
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
    const capacity = Math.max(rows, 2 * this.valid.length);
    lengthen(this.arena, this.flags, capacity);
    this.valid = this.flags.view();
    this.arena.kernels.setJsonArrays(this.address, capacity, this.flags.data, this.grow(capacity));
  }

  /** Ends a batch, and gives its rows: a copy, or if they are only lent, the column's own buffers. */
  drain(length: number, isLent: boolean): FlatVector {
    const { kernels, memory } = this.arena;
    const { data } = this.flags;
    const hasNulls = !kernels.packFlags(data, length);
    return this.vector(length, hasNulls ? memory.handOut(data, (length + 7) >>> 3, isLent) : null, isLent);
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
  /** Makes room for the values or the offsets of this many rows, and gives their address. */
  protected abstract grow(rows: number): number;
  protected abstract vector(length: number, validity: Uint8Array | null, isLent: boolean): FlatVector;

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

/** A column whose rows are runs of something else: of bytes, or of the rows of its children. */
export abstract class OffsetsColumn extends Column {
  protected offsets: Int32Array = new Int32Array(1);
  private readonly offsetBuffer = this.arena.buffer();

  override storeNull(row: number): void {
    this.valid[row] = 0;
    this.offsets[row + 1] = this.offsets[row];
  }

  protected grow(rows: number): number {
    const address = lengthen(this.arena, this.offsetBuffer, 4 * (rows + 1));
    this.offsets = new Int32Array(this.arena.memory.bytes.buffer, address, rows + 1);
    return address;
  }

  protected drainOffsets(length: number, isLent: boolean): Int32Array {
    const { buffer, byteOffset } = this.arena.memory.handOut(this.offsetBuffer.data, 4 * (length + 1), isLent);
    return new Int32Array(buffer, byteOffset, length + 1);
  }
}
