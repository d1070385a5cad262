import {
  allocateValues,
  bytesVector,
  clearBit,
  type Field,
  type FixedValues,
  type FlatVector,
  fixedVector,
  getBit,
  setBit,
} from "@millrace/core/connector";
import { type Converter, converterFor, POINT, type Spelling } from "@millrace/inference";
import { type Arena, type KernelBuffer, kernelZone, plainValueKind, ValueKind } from "@millrace/kernels";
import type { Cell } from "../values/cell.js";
import type { Rules } from "./rules.js";

type ValuesClass = new (buffer: ArrayBufferLike, byteOffset?: number, length?: number) => FixedValues;

/** One column of the batch being read. It lies in the kernels' memory, where the kernel and the general code fill it. */
export abstract class ColumnBuffer {
  /** The address of its `ValueColumn`. */
  abstract readonly address: number;
  protected readonly validity: Uint8Array;

  /** `rows` is a multiple of 8. */
  constructor(
    protected readonly arena: Arena,
    readonly field: Field,
    rows: number,
  ) {
    this.validity = arena.memory.view(arena.allocate(rows / 8), rows / 8);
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

  /** The first rows: a copy, or if they are only lent, the buffer itself. */
  vector(length: number, isLent: boolean): FlatVector {
    const { kernels, memory } = this.arena;
    const { byteOffset } = this.validity;
    const hasNulls = !kernels.areAllSet(byteOffset, length);
    return this.withValidity(length, hasNulls ? memory.handOut(byteOffset, (length + 7) >>> 3, isLent) : null, isLent);
  }

  /** Forgets what the values of the last file have shown. */
  startFile(): void {}

  /** Starts a batch. */
  clear(): void {
    const { byteOffset, length } = this.validity;
    this.arena.memory.bytes.fill(0xff, byteOffset, byteOffset + length);
  }

  protected newValueColumn(values: number, text?: KernelBuffer): number {
    const { arena, field, validity } = this;
    return arena.adopt(arena.kernels.newValueColumn(field.nullable, validity.byteOffset, values, text?.address ?? 0));
  }

  protected abstract convert(cell: Cell, row: number): boolean;
  protected abstract withValidity(length: number, validity: Uint8Array | null, isLent: boolean): FlatVector;
}

/** A column of strings or of binary values. */
export class TextBuffer extends ColumnBuffer {
  readonly address: number;
  private readonly offsets: Int32Array;
  private readonly text: KernelBuffer;

  constructor(arena: Arena, field: Field, rows: number) {
    super(arena, field, rows);
    const offsets = arena.allocate(4 * (rows + 1));
    this.offsets = new Int32Array(arena.memory.bytes.buffer, offsets, rows + 1);
    this.offsets[0] = 0;
    this.text = arena.buffer();
    this.address = this.newValueColumn(offsets, this.text);
    arena.kernels.setValueKind(this.address, ValueKind.Text, 0, 0, 0, 0);
  }

  override storeNull(row: number): void {
    super.storeNull(row);
    this.offsets[row + 1] = this.offsets[row];
  }

  protected convert({ text, start, end }: Cell, row: number): boolean {
    this.text.length = this.offsets[row];
    let to = this.text.reserve(end - start);
    const { bytes } = this.arena.memory;
    for (let at = start; at < end; at++) bytes[to++] = text[at];
    this.offsets[row + 1] = this.offsets[row] + end - start;
    return true;
  }

  protected withValidity(length: number, validity: Uint8Array | null, isLent: boolean): FlatVector {
    const { memory } = this.arena;
    const { buffer, byteOffset } = memory.handOut(this.offsets.byteOffset, 4 * (length + 1), isLent);
    const offsets = new Int32Array(buffer, byteOffset, length + 1);
    return bytesVector(
      this.field.type,
      length,
      validity,
      offsets,
      memory.handOut(this.text.data, offsets[length], isLent),
    );
  }
}

/** A column of values of one width. */
export class FixedBuffer extends ColumnBuffer {
  readonly address: number;
  private readonly Values: ValuesClass;
  private readonly values: FixedValues;
  /** Made on first need: the kernel reads most columns without it. */
  private converter: Converter | undefined;

  constructor(
    arena: Arena,
    field: Field,
    private readonly rows: number,
    private readonly spelling: Spelling,
    private readonly rules: Rules,
  ) {
    super(arena, field, rows);
    const { type } = field;
    const eightRows = allocateValues(type, 8);
    const values = arena.allocateZeros((rows / 8) * eightRows.byteLength);
    this.Values = eightRows.constructor as ValuesClass;
    this.values = new this.Values(arena.memory.bytes.buffer, values, (rows / 8) * eightRows.length);
    this.address = this.newValueColumn(values);
    const { precision, scale } = type.kind === "decimal" ? type : { precision: 0, scale: 0 };
    const zone = type.kind === "timestamp" ? kernelZone(arena, rules.zone).address : 0;
    const mark = spelling.decimalMark ?? POINT;
    arena.kernels.setValueKind(this.address, plainValueKind(type.kind, rules.patterns), mark, precision, scale, zone);
  }

  override startFile(): void {
    this.converter = undefined;
  }

  protected convert(cell: Cell, row: number): boolean {
    this.converter ??= converterFor(this.field, this.values, this.spelling, this.rules);
    return this.converter(cell, row);
  }

  protected withValidity(length: number, validity: Uint8Array | null, isLent: boolean): FlatVector {
    const { values } = this;
    const count = Math.ceil((length * values.length) / this.rows);
    const bytes = this.arena.memory.handOut(values.byteOffset, count * values.BYTES_PER_ELEMENT, isLent);
    return fixedVector(this.field.type, length, validity, new this.Values(bytes.buffer, bytes.byteOffset, count));
  }
}
