// Lays out a batch's vectors as the buffers of a message's body.
import {
  allocateValues,
  type Batch,
  countBits,
  type FixedVector,
  type FlatVector,
  flatten,
  plainBytes,
  rowRange,
  take,
} from "@millrace/core/connector";
import { UNCOMPRESSED } from "../metadata/layout.js";
import type { BatchLayout } from "./metadata.js";

/** How the buffers are compressed. */
export interface Compressor {
  readonly codec: number;
  compress(bytes: Uint8Array): Uint8Array;
}

const NO_BYTES = new Uint8Array(0);

/** The zeros that bring a length to a multiple of 8. */
export function paddingFor(length: number): Uint8Array {
  return new Uint8Array(-length & 7);
}

function bitsOf(bits: Uint8Array, length: number): Uint8Array {
  return bits.subarray(0, (length + 7) >>> 3);
}

function valueBytes({ type, values, length }: FixedVector): Uint8Array {
  if (type.kind === "boolean") return bitsOf(plainBytes(values), length);
  return plainBytes(values).subarray(0, length * allocateValues(type, 1).byteLength);
}

function offsetBytes(offsets: Int32Array, length: number): Uint8Array {
  const used = offsets.subarray(0, length + 1);
  const [first] = used;
  return plainBytes(first === 0 ? used : used.map((offset) => offset - first));
}

function rowsOf(vector: FlatVector, start: number, end: number): FlatVector {
  return start === 0 ? { ...vector, length: end } : flatten(take(vector, rowRange(start, end)));
}

function addVector(vector: FlatVector, nodes: number[][], buffers: Uint8Array[]): void {
  const { length, validity } = vector;
  if (vector.type.kind === "void") {
    nodes.push([length, length]);
    return;
  }
  const nullCount = length - countBits(validity, length);
  nodes.push([length, nullCount]);
  buffers.push(validity === null || nullCount === 0 ? NO_BYTES : bitsOf(validity, length));
  switch (vector.layout) {
    case "fixed":
      buffers.push(valueBytes(vector));
      break;
    case "bytes":
      buffers.push(
        offsetBytes(vector.offsets, length),
        vector.data.subarray(vector.offsets[0], vector.offsets[length]),
      );
      break;
    case "list":
      buffers.push(offsetBytes(vector.offsets, length));
      addVector(rowsOf(vector.child, vector.offsets[0], vector.offsets[length]), nodes, buffers);
      break;
    case "struct":
      for (const child of vector.children) addVector(rowsOf(child, 0, length), nodes, buffers);
  }
}

/** A compressed buffer starts with its size. One that does not shrink stays as it is. */
function storedParts(bytes: Uint8Array, compressor: Compressor | undefined): Uint8Array[] {
  if (compressor === undefined || bytes.length === 0) return [bytes];
  const compressed = compressor.compress(bytes);
  const shrinks = compressed.length < bytes.length;
  const size = BigInt64Array.of(BigInt(shrinks ? bytes.length : UNCOMPRESSED));
  return [plainBytes(size), shrinks ? compressed : bytes];
}

/** The bytes of a batch's body, in parts that may share the batch's memory, and what the header must say of them. */
export function batchBody(
  batch: Batch,
  compressor: Compressor | undefined,
): { layout: BatchLayout; parts: Uint8Array[] } {
  const nodes: number[][] = [];
  const plain: Uint8Array[] = [];
  for (const column of batch.columns) addVector(flatten(column), nodes, plain);
  const buffers: number[][] = [];
  const parts: Uint8Array[] = [];
  let bodyLength = 0;
  for (const bytes of plain) {
    const stored = storedParts(bytes, compressor);
    const length = stored.reduce((sum, part) => sum + part.length, 0);
    const padding = paddingFor(length);
    buffers.push([bodyLength, length]);
    parts.push(...stored, padding);
    bodyLength += length + padding.length;
  }
  return { layout: { length: batch.length, nodes, buffers, bodyLength, codec: compressor?.codec }, parts };
}
