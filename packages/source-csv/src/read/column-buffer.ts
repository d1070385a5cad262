import {
  allocateValues,
  bytesVector,
  clearBit,
  countBits,
  type Field,
  type FixedValues,
  type FlatVector,
  fixedVector,
  getBit,
  newBitmap,
  setBit,
  withRoom,
} from "@millrace/core/connector";
import type { Spelling } from "@millrace/inference";
import type { Cell } from "../values/cell.js";
import { type Converter, converterFor } from "../values/converters.js";
import type { Rules } from "./rules.js";

/** One column of the batch being read. Its arrays are reused, so that generated code can hold on to them. */
export abstract class ColumnBuffer {
  readonly validity: Uint8Array;

  constructor(
    readonly field: Field,
    rows: number,
  ) {
    this.validity = newBitmap(rows, true);
  }

  /** False if the cell is not of the column's type. */
  store(row: number, cell: Cell): boolean {
    setBit(this.validity, row);
    return this.convert(cell, row);
  }

  storeNull(row: number): void {
    clearBit(this.validity, row);
  }

  isNull(row: number): boolean {
    return !getBit(this.validity, row);
  }

  /** Forgets a row that is not kept. */
  discard(row: number): void {
    setBit(this.validity, row);
  }

  /** Copies the first rows out. */
  vector(length: number): FlatVector {
    const hasNulls = countBits(this.validity, length) < length;
    return this.copy(length, hasNulls ? this.validity.slice(0, (length + 7) >>> 3) : null);
  }

  clear(): void {
    this.validity.fill(0xff);
  }

  protected abstract readonly convert: Converter;
  protected abstract copy(length: number, validity: Uint8Array | null): FlatVector;
}

export class TextBuffer extends ColumnBuffer {
  readonly offsets: Int32Array;
  data: Uint8Array;

  constructor(field: Field, rows: number, bytes: number) {
    super(field, rows);
    this.offsets = new Int32Array(rows + 1);
    this.data = new Uint8Array(bytes);
  }

  override storeNull(row: number): void {
    super.storeNull(row);
    this.offsets[row + 1] = this.offsets[row];
  }

  protected readonly convert: Converter = ({ text, start, end }, row) => {
    let to = this.offsets[row];
    const data = withRoom(this.data, to + end - start);
    for (let at = start; at < end; at++) data[to++] = text[at];
    this.data = data;
    this.offsets[row + 1] = to;
    return true;
  };

  protected copy(length: number, validity: Uint8Array | null): FlatVector {
    const offsets = this.offsets.slice(0, length + 1);
    return bytesVector(this.field.type, length, validity, offsets, this.data.slice(0, offsets[length]));
  }
}

export class FixedBuffer extends ColumnBuffer {
  readonly values: FixedValues;
  protected readonly convert: Converter;

  /** `rows` is a multiple of 8. */
  constructor(
    field: Field,
    private readonly rows: number,
    readonly spelling: Spelling,
    rules: Rules,
  ) {
    super(field, rows);
    this.values = allocateValues(field.type, rows);
    this.convert = converterFor(field, this.values, spelling, rules);
  }

  protected copy(length: number, validity: Uint8Array | null): FlatVector {
    const values = this.values.slice(0, Math.ceil((length * this.values.length) / this.rows));
    return fixedVector(this.field.type, length, validity, values);
  }
}
