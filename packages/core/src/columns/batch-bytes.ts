// A batch as one run of bytes, which can be shared, moved to another thread or written to a file. Only the process
// that wrote such bytes reads them, so the layout has no version.

import type { ArrayType, DataType, MapType } from "../types/data-type.js";
import { plainBytes } from "./bytes.js";
import { asFlat } from "./layouts.js";
import { flatten, rowRange, take } from "./take.js";
import {
  allocateValues,
  type Batch,
  bytesVector,
  childType,
  type FixedValues,
  fixedVector,
  itemCount,
  type ListVector,
  layoutOf,
  type Vector,
} from "./vector.js";

const HAS_NULLS = 1;
const IS_DICTIONARY = 2;

/** What must be known to read the bytes. */
export interface BatchShape {
  readonly length: number;
  readonly types: readonly DataType[];
}

type ValuesConstructor = new (buffer: ArrayBufferLike, at: number, length: number) => FixedValues;

function aligned(size: number): number {
  return Math.ceil(size / 8) * 8;
}

function bitBytes(length: number): number {
  return (length + 7) >>> 3;
}

/** The pieces of memory that make up a batch, without the parts of its buffers that no row uses. */
export class BatchPieces {
  readonly byteLength: number;
  private readonly header: number[] = [0];
  private readonly pieces: ArrayBufferView[] = [];

  constructor(batch: Batch) {
    for (const column of batch.columns) this.add(column);
    this.header[0] = this.header.length;
    this.pieces.unshift(Int32Array.from(this.header));
    this.byteLength = this.pieces.reduce((sum, piece) => sum + aligned(piece.byteLength), 0);
  }

  writeTo(target: Uint8Array): Uint8Array {
    let at = 0;
    for (const piece of this.pieces) {
      target.set(plainBytes(piece), at);
      at += aligned(piece.byteLength);
    }
    return target.subarray(0, at);
  }

  private add(given: Vector): void {
    const isWorthKeeping = given.layout === "dictionary" && given.dictionary.length < given.length;
    const vector = isWorthKeeping ? given : flatten(given);
    const { header, pieces } = this;
    const { length, validity } = vector;
    header.push((validity === null ? 0 : HAS_NULLS) | (vector.layout === "dictionary" ? IS_DICTIONARY : 0));
    if (validity !== null) pieces.push(validity.subarray(0, bitBytes(length)));
    switch (vector.layout) {
      case "fixed":
        pieces.push(vector.values.subarray(0, itemCount(vector.type, length)));
        break;
      case "bytes":
        this.addOffsets(vector.offsets, length);
        pieces.push(vector.data.subarray(vector.offsets[0], vector.offsets[length]));
        break;
      case "list":
        this.addList(vector);
        break;
      case "struct":
        for (const child of vector.children)
          this.add(child.length === length ? child : take(child, rowRange(0, length)));
        break;
      case "dictionary":
        header.push(vector.dictionary.length);
        pieces.push(vector.indices.subarray(0, length));
        this.add(vector.dictionary);
    }
  }

  private addOffsets(offsets: Int32Array, length: number): void {
    const used = offsets.subarray(0, length + 1);
    this.pieces.push(used[0] === 0 ? used : used.map((offset) => offset - used[0]));
  }

  private addList({ offsets, length, child }: ListVector): void {
    this.addOffsets(offsets, length);
    const isWhole = offsets[0] === 0 && offsets[length] === child.length;
    this.add(isWhole ? child : take(child, rowRange(offsets[0], offsets[length])));
  }
}

class VectorReader {
  private readonly header: Int32Array;
  private entry = 1;
  private at: number;

  constructor(private readonly bytes: Uint8Array) {
    const [entries] = new Int32Array(bytes.buffer, bytes.byteOffset, 1);
    this.at = bytes.byteOffset;
    this.header = this.next(Int32Array, entries);
  }

  read(type: DataType, length: number): Vector {
    const flags = this.header[this.entry++];
    const validity = flags & HAS_NULLS ? this.next<Uint8Array>(Uint8Array, bitBytes(length)) : null;
    if (flags & IS_DICTIONARY) {
      const indices = this.next<Int32Array>(Int32Array, length);
      const dictionary = asFlat(this.read(type, this.header[this.entry++]));
      return { layout: "dictionary", type, length, validity, indices, dictionary };
    }
    if (type.kind === "struct") {
      const children = type.fields.map((field) => asFlat(this.read(field.type, length)));
      return { layout: "struct", type, length, validity, children };
    }
    if (layoutOf(type) === "fixed") {
      const Values = allocateValues(type, 0).constructor as ValuesConstructor;
      return fixedVector(type, length, validity, this.next(Values, itemCount(type, length)));
    }
    const offsets = this.next<Int32Array>(Int32Array, length + 1);
    if (layoutOf(type) === "bytes") {
      return bytesVector(type, length, validity, offsets, this.next(Uint8Array, offsets[length]));
    }
    const child = asFlat(this.read(childType(type as ArrayType | MapType), offsets[length]));
    return { layout: "list", type, length, validity, offsets, child };
  }

  private next<Values extends FixedValues>(Items: ValuesConstructor, count: number): Values {
    const items = new Items(this.bytes.buffer, this.at, count);
    this.at += aligned(items.byteLength);
    return items as Values;
  }
}

/** The batch's buffers are views of `bytes`. */
export function readBatch(bytes: Uint8Array, { length, types }: BatchShape): Batch {
  const reader = new VectorReader(bytes);
  return { length, columns: types.map((type) => reader.read(type, length)) };
}

export interface PackedBatch extends BatchShape {
  readonly bytes: Uint8Array<ArrayBuffer>;
}

export function packBatch(batch: Batch): PackedBatch {
  const pieces = new BatchPieces(batch);
  const bytes = new Uint8Array(pieces.byteLength);
  pieces.writeTo(bytes);
  return { length: batch.length, types: batch.columns.map((column) => column.type), bytes };
}
