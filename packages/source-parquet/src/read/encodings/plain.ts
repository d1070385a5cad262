// Values are decoded to physical vectors: boolean, int, long, float, double, or binary for the other three types.
import { bytesVector, type DataType, type FlatVector, fixedVector } from "@millrace/core/connector";
import type { Arena, KernelBuffer } from "@millrace/kernels";
import { type ByteReader, corrupt } from "../../bytes.js";
import { Physical, type SchemaElement } from "../../metadata/structures.js";
import { unlessFault } from "./faults.js";

/** Adds a page's next values to the column's `PhysicalValues`. */
export type ValueDecoder = (count: number) => void;

export const BINARY: DataType = { kind: "binary" };
const BOOLEAN: DataType = { kind: "boolean" };
const INT: DataType = { kind: "int" };
const LONG: DataType = { kind: "long" };
const FLOAT: DataType = { kind: "float" };
const DOUBLE: DataType = { kind: "double" };
const FIRST_OFFSET = Int32Array.of(0);

/** The size of a value of any type other than BOOLEAN and BYTE_ARRAY. */
export function valueBytes({ type, typeLength = 0 }: SchemaElement): number {
  if (type === Physical.INT32 || type === Physical.FLOAT) return 4;
  if (type === Physical.INT64 || type === Physical.DOUBLE) return 8;
  return type === Physical.INT96 ? 12 : typeLength;
}

/** A vector over the plain form of any type other than BYTE_ARRAY. The bytes must be aligned for the type. */
export function fixedPhysical(element: SchemaElement, count: number, bytes: Uint8Array): FlatVector {
  const { buffer, byteOffset } = bytes;
  switch (element.type) {
    case Physical.BOOLEAN:
      return fixedVector(BOOLEAN, count, null, bytes);
    case Physical.INT32:
      return fixedVector(INT, count, null, new Int32Array(buffer, byteOffset, count));
    case Physical.INT64:
      return fixedVector(LONG, count, null, new BigInt64Array(buffer, byteOffset, count));
    case Physical.FLOAT:
      return fixedVector(FLOAT, count, null, new Float32Array(buffer, byteOffset, count));
    case Physical.DOUBLE:
      return fixedVector(DOUBLE, count, null, new Float64Array(buffer, byteOffset, count));
    default: {
      const size = valueBytes(element);
      const offsets = new Int32Array(count + 1);
      for (let index = 1; index <= count; index++) offsets[index] = index * size;
      return bytesVector(BINARY, count, null, offsets, bytes);
    }
  }
}

function tooFewValues(): never {
  throw corrupt("a page holds fewer values than it says.");
}

/** Gathers one column's values, from one page or several, in the kernels' memory. */
export class PhysicalValues {
  count = 0;
  private readonly data: KernelBuffer;
  private readonly offsets: KernelBuffer;

  constructor(
    private readonly arena: Arena,
    readonly element: SchemaElement,
  ) {
    this.data = arena.buffer();
    this.offsets = arena.buffer();
  }

  /** A decoder of PLAIN values, whose bytes must lie in the kernels' memory. */
  plainDecoder(input: ByteReader): ValueDecoder {
    const { type } = this.element;
    if (type === Physical.BYTE_ARRAY) return (count) => this.addByteArrays(input, count);
    if (type !== Physical.BOOLEAN) return (count) => this.addFixed(input, count);
    let used = 0;
    return (count) => {
      if (used + count > 8 * input.remaining) tooFewValues();
      const source = input.address + Math.floor(used / 8);
      this.addBits(count, (bitmap, length) => this.arena.kernels.appendBits(source, used % 8, count, bitmap, length));
      used += count;
    };
  }

  /** Adds `count` booleans, which `store` appends to the bitmap at an address that has `length` bits so far. */
  addBits(count: number, store: (bitmap: number, length: number) => void): void {
    const { data } = this;
    const bytes = Math.ceil((this.count + count) / 8);
    data.reserve(bytes - data.length);
    store(data.data, this.count);
    data.length = bytes;
    this.count += count;
  }

  /** The values so far, after which it is empty. A vector that is lent is valid until the next value is added. */
  take(isLent: boolean): FlatVector {
    const { count, data, offsets, element } = this;
    const { memory } = this.arena;
    const bytes = memory.handOut(data.data, data.length, isLent);
    this.count = 0;
    data.length = 0;
    if (element.type !== Physical.BYTE_ARRAY) return fixedPhysical(element, count, bytes);
    const { buffer, byteOffset } = memory.handOut(offsets.data, offsets.length, isLent);
    offsets.length = 0;
    return bytesVector(BINARY, count, null, new Int32Array(buffer, byteOffset, count + 1), bytes);
  }

  private addFixed(input: ByteReader, count: number): void {
    const { byteOffset, length } = input.take(valueBytes(this.element) * count);
    this.arena.kernels.append(this.data.address, byteOffset, length);
    this.count += count;
  }

  private addByteArrays(input: ByteReader, count: number): void {
    const { offsets, data } = this;
    if (4 * count > input.remaining) tooFewValues();
    if (offsets.length === 0) offsets.append(FIRST_OFFSET);
    const used = this.arena.kernels.readByteArrays(
      input.address,
      input.remaining,
      count,
      offsets.address,
      data.address,
    );
    input.position += unlessFault(used);
    this.count += count;
  }
}
