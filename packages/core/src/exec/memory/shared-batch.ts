// One batch in shared memory, which several threads fill at once, each with some of its rows.
//
// The extents of a batch are three numbers for each of its vectors, parents first: the rows, the bytes of strings, and
// 1 if there are nulls. The sum of the extents of some batches tells how large their concatenation is, and the sum for
// the batches before one tells where that batch's rows go.

import { copyMemory, plainBytes } from "../../columns/bytes.js";
import { appendBitsBytewise } from "../../columns/concat.js";
import { childTypes } from "../../columns/kernel-column.js";
import { asBooleans, asBytes, asFixed, asList } from "../../columns/layouts.js";
import { bytesVector, type FlatVector, fixedVector, layoutOf, valuesAt, valueWidth } from "../../columns/vector.js";
import { wordsOf } from "../../columns/words.js";
import type { DataType } from "../../types/data-type.js";

const EXTENT_SIZE = 3;
/** What alignment and a kernel's slack add to the buffers of one vector, at most. */
const VECTOR_OVERHEAD = 512;

function childrenOfVector(vector: FlatVector): readonly FlatVector[] {
  return vector.layout === "struct" ? vector.children : vector.layout === "list" ? [vector.child] : [];
}

/** The vectors' offsets must start at 0, and their children must have no other rows than theirs. */
export function extentsOf(vectors: readonly FlatVector[]): number[] {
  return vectors.flatMap((vector) => [
    vector.length,
    vector.layout === "bytes" ? vector.offsets[vector.length] : 0,
    Number(vector.validity !== null),
    ...extentsOf(childrenOfVector(vector)),
  ]);
}

export function addExtents(a: readonly number[], b: readonly number[]): number[] {
  return a.map((extent, index) => extent + b[index]);
}

/** What `allocateBatch` takes beyond the bytes of the batches as they are stored, at most. */
export function extraBytes(extents: readonly number[]): number {
  let bytes = 0;
  for (let at = 0; at < extents.length; at += EXTENT_SIZE) bytes += VECTOR_OVERHEAD + Math.ceil(extents[at] / 8);
  return bytes;
}

/** Vectors with room for these extents. `allocate` gives bytes that are aligned and need not be cleared. */
export function allocateBatch(
  types: readonly DataType[],
  extents: readonly number[],
  allocate: (bytes: number) => Uint8Array,
): FlatVector[] {
  let at = 0;
  const allocateVector = (type: DataType): FlatVector => {
    const [length, dataBytes, nullCount] = extents.slice(at, at + EXTENT_SIZE);
    at += EXTENT_SIZE;
    const clearBits = (): Uint8Array => allocate((length + 7) >>> 3).fill(0);
    const validity = nullCount > 0 ? clearBits() : null;
    const layout = layoutOf(type);
    if (layout === "fixed") {
      const { buffer, byteOffset } = type.kind === "boolean" ? clearBits() : allocate(length * valueWidth(type));
      return fixedVector(type, length, validity, valuesAt(type, buffer, byteOffset, length));
    }
    const children = childTypes(type).map(allocateVector);
    if (layout === "struct") return { layout, type, length, validity, children };
    const offsets = wordsOf(allocate(4 * (length + 1))).fill(0, 0, 1);
    if (layout === "list") return { layout, type, length, validity, offsets, child: children[0] };
    return bytesVector(type, length, validity, offsets, allocate(dataBytes));
  };
  return types.map(allocateVector);
}

/** Sets bits from `at` on. Another thread may be setting the other bits of the first byte, or of the last. */
function copyBits(source: Uint8Array | null, length: number, target: Uint8Array, at: number): void {
  if (length === 0) return;
  const shifted = new Uint8Array(((at & 7) + length + 7) >>> 3);
  appendBitsBytewise(shifted, at & 7, source, length);
  const last = shifted.length - 1;
  Atomics.or(target, at >>> 3, shifted[0]);
  Atomics.or(target, (at >>> 3) + last, shifted[last]);
  if (last > 1) target.set(shifted.subarray(1, last), (at >>> 3) + 1);
}

function copyOffsets(source: Int32Array, length: number, target: Int32Array, row: number, shift: number): void {
  for (let index = 1; index <= length; index++) target[row + index] = source[index] + shift;
}

/** Copies a batch's vectors into their places. `before` is the sum of the extents of the batches before it. */
export function copyIntoBatch(
  sources: readonly FlatVector[],
  targets: readonly FlatVector[],
  before: readonly number[],
): void {
  let at = 0;
  const copyVector = (source: FlatVector, target: FlatVector): void => {
    const { length, type } = source;
    const [row, dataStart] = before.slice(at, at + 2);
    at += EXTENT_SIZE;
    if (target.validity !== null) copyBits(source.validity, length, target.validity, row);
    if (source.layout === "bytes") {
      const size = source.offsets[length];
      copyOffsets(source.offsets, length, asBytes(target).offsets, row, dataStart);
      copyMemory(source.data.subarray(0, size), asBytes(target).data.subarray(dataStart, dataStart + size));
    } else if (source.layout === "list") {
      copyOffsets(source.offsets, length, asList(target).offsets, row, before[at]);
    } else if (type.kind === "boolean") {
      copyBits(asBooleans(source).values, length, asBooleans(target).values, row);
    } else if (source.layout === "fixed") {
      const width = valueWidth(type);
      const room = plainBytes(asFixed(target).values).subarray(row * width, (row + length) * width);
      copyMemory(plainBytes(source.values).subarray(0, room.length), room);
    }
    const targetChildren = childrenOfVector(target);
    for (const [index, child] of childrenOfVector(source).entries()) copyVector(child, targetChildren[index]);
  };
  for (const [index, source] of sources.entries()) copyVector(source, targets[index]);
}
