// Columns that grow a value at a time, and are emptied for each batch.
import { isAscii, isUtf8 } from "node:buffer";
import {
  allocateValues,
  bytesVector,
  childType,
  clearBit,
  copyBytes,
  type DataType,
  type FlatVector,
  fixedVector,
  newBitmap,
  nullVector,
  type StructType,
  setBit,
  viewOf,
  withRoom,
  wordsOf,
} from "@millrace/core/connector";
import { corrupt } from "../errors.js";

const FIRST_CAPACITY = 64;
const MAX_DATA_BYTES = 2 ** 30;

export abstract class Column {
  length = 0;
  private nullRows: number[] = [];

  constructor(readonly type: DataType) {}

  addNull(): void {
    this.nullRows.push(this.length);
    this.addPlaceholder();
  }

  /** Gives the rows so far as a vector of their own, and starts again. */
  take(): FlatVector {
    const validity = this.nullRows.length === 0 ? null : newBitmap(this.length).fill(0xff);
    if (validity !== null) for (const row of this.nullRows) clearBit(validity, row);
    const vector = this.vector(validity);
    this.length = 0;
    this.nullRows = [];
    return vector;
  }

  /** Adds the row that lies under a null. */
  protected abstract addPlaceholder(): void;
  protected abstract vector(validity: Uint8Array | null): FlatVector;
}

/** Holds values of any fixed width as 32-bit words. A boolean takes a word until the vector is made. */
export class FixedColumn extends Column {
  words: Int32Array = new Int32Array(FIRST_CAPACITY);
  private readonly width: number;

  constructor(type: DataType) {
    super(type);
    this.width = Math.max(1, allocateValues(type, 1).byteLength >>> 2);
  }

  /** Adds a row, and gives the place of its first word. May replace `words`. */
  add(): number {
    const at = this.width * this.length++;
    if (at + this.width > this.words.length) this.words = withRoom(this.words, at + this.width);
    return at;
  }

  protected addPlaceholder(): void {
    const at = this.add();
    for (let word = 0; word < this.width; word++) this.words[at + word] = 0;
  }

  protected vector(validity: Uint8Array | null): FlatVector {
    const { type, length, words } = this;
    if (type.kind === "void") return nullVector(type, length);
    if (type.kind === "boolean") {
      const bits = newBitmap(length);
      for (let row = 0; row < length; row++) if (words[row] !== 0) setBit(bits, row);
      return fixedVector(type, length, validity, bits);
    }
    const values = allocateValues(type, length);
    wordsOf(values).set(words.subarray(0, length * this.width));
    return fixedVector(type, length, validity, values);
  }
}

abstract class OffsetColumn extends Column {
  protected offsets: Int32Array = new Int32Array(FIRST_CAPACITY);

  protected endRow(end: number): void {
    if (++this.length >= this.offsets.length) this.offsets = withRoom(this.offsets, this.length + 1);
    this.offsets[this.length] = end;
  }

  protected addPlaceholder(): void {
    this.endRow(this.offsets[this.length]);
  }
}

export class BytesColumn extends OffsetColumn {
  private data: Uint8Array = new Uint8Array(FIRST_CAPACITY);
  private view = viewOf(this.data);

  add(source: DataView, from: number, length: number): void {
    const start = this.offsets[this.length];
    if (start + length > this.data.length) {
      if (start + length > MAX_DATA_BYTES) throw corrupt("a block holds more than 1 GB of one column.");
      this.data = withRoom(this.data, start + length);
      this.view = viewOf(this.data);
    }
    copyBytes(source, from, this.view, start, length);
    this.endRow(start + length);
  }

  protected vector(validity: Uint8Array | null): FlatVector {
    const offsets = this.offsets.slice(0, this.length + 1);
    const data = this.data.slice(0, offsets[this.length]);
    const startsCharacter = (offset: number): boolean => (data[offset] & 0xc0) !== 0x80;
    const isSound = this.type.kind !== "string" || isAscii(data) || (isUtf8(data) && offsets.every(startsCharacter));
    if (!isSound) throw corrupt("a string is not UTF-8.");
    return bytesVector(this.type, this.length, validity, offsets, data);
  }
}

export class ListColumn extends OffsetColumn {
  constructor(
    type: DataType,
    readonly child: Column,
  ) {
    super(type);
  }

  /** Adds a row with the items that the child has got since the last. */
  add(): void {
    this.endRow(this.child.length);
  }

  protected vector(validity: Uint8Array | null): FlatVector {
    const { type, length } = this;
    return {
      layout: "list",
      type,
      length,
      validity,
      offsets: this.offsets.slice(0, length + 1),
      child: this.child.take(),
    };
  }
}

/** Whoever adds a value to each child then adds 1 to `length`. */
export class StructColumn extends Column {
  readonly children: readonly Column[];
  readonly names: readonly string[];

  constructor(type: StructType) {
    super(type);
    this.children = type.fields.map((field) => columnFor(field.type));
    this.names = type.fields.map((field) => field.name);
  }

  protected addPlaceholder(): void {
    for (const child of this.children) child.addNull();
    this.length++;
  }

  protected vector(validity: Uint8Array | null): FlatVector {
    const children = this.children.map((child) => child.take());
    return { layout: "struct", type: this.type, length: this.length, validity, children };
  }
}

/** An empty column of a type. */
export function columnFor(type: DataType): Column {
  switch (type.kind) {
    case "string":
    case "binary":
      return new BytesColumn(type);
    case "array":
    case "map":
      return new ListColumn(type, columnFor(childType(type)));
    case "struct":
      return new StructColumn(type);
    default:
      return new FixedColumn(type);
  }
}
