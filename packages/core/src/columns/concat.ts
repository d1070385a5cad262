import type { DataType, StructType } from "../types/data-type.js";
import { newBitmap } from "./bitmap.js";
import { plainBytes } from "./bytes.js";
import { asBooleans, asBytes, asFixed, asList, asStruct } from "./layouts.js";
import { checkOffsetRange, flatten, rowRange, take } from "./take.js";
import {
  allocateValues,
  type Batch,
  type BytesVector,
  bytesVector,
  childType,
  type FixedValues,
  type FixedVector,
  type FlatVector,
  fixedVector,
  type ListVector,
  type Vector,
} from "./vector.js";

/** Copies the first `length` bits of `source` (all set if `null`) into the cleared bits from `at`. */
export function appendBitsBytewise(target: Uint8Array, at: number, source: Uint8Array | null, length: number): void {
  const shift = at & 7;
  for (let from = 0, to = at >>> 3; from * 8 < length; from++, to++) {
    const wanted = 0xff >>> Math.max(0, from * 8 + 8 - length);
    const bits = (source === null ? wanted : source[from] & wanted) << shift;
    target[to] |= bits;
    if (bits > 0xff) target[to + 1] = bits >>> 8;
  }
}

function concatBits<Part extends Vector>(
  parts: readonly Part[],
  length: number,
  bitsOf: (part: Part) => Uint8Array | null,
): Uint8Array {
  const bits = newBitmap(length);
  let at = 0;
  for (const part of parts) {
    appendBitsBytewise(bits, at, bitsOf(part), part.length);
    at += part.length;
  }
  return bits;
}

function concatValues(type: DataType, parts: readonly FixedVector[], length: number): FixedValues {
  if (type.kind === "boolean") return concatBits(parts, length, (part) => asBooleans(part).values);
  const values = allocateValues(type, length);
  const target = plainBytes(values);
  const rowBytes = length === 0 ? 0 : target.length / length;
  let at = 0;
  for (const part of parts) {
    target.set(plainBytes(part.values).subarray(0, part.length * rowBytes), at);
    at += part.length * rowBytes;
  }
  return values;
}

function concatOffsets(parts: readonly (BytesVector | ListVector)[], length: number): Int32Array {
  const offsets = new Int32Array(length + 1);
  let row = 0;
  for (const part of parts) {
    const shift = offsets[row] - part.offsets[0];
    checkOffsetRange(part.offsets[part.length] + shift);
    for (let i = 1; i <= part.length; i++) offsets[++row] = part.offsets[i] + shift;
  }
  return offsets;
}

function concatBytes(type: DataType, parts: BytesVector[], length: number, validity: Uint8Array | null): FlatVector {
  const offsets = concatOffsets(parts, length);
  const data = new Uint8Array(offsets[length]);
  let row = 0;
  for (const part of parts) {
    data.set(part.data.subarray(part.offsets[0], part.offsets[part.length]), offsets[row]);
    row += part.length;
  }
  return bytesVector(type, length, validity, offsets, data);
}

function usedChild({ child, offsets, length }: ListVector): FlatVector {
  const isWhole = offsets[0] === 0 && offsets[length] === child.length;
  return isWhole ? child : take(child, rowRange(offsets[0], offsets[length]));
}

export function concatVectors(type: DataType, vectors: readonly Vector[]): FlatVector {
  const parts = vectors.map(flatten);
  if (parts.length === 1) return parts[0];
  const length = parts.reduce((sum, part) => sum + part.length, 0);
  const hasNulls = parts.some((part) => part.validity !== null);
  const validity = hasNulls ? concatBits(parts, length, (part) => part.validity) : null;
  switch (type.kind) {
    case "string":
    case "binary":
      return concatBytes(type, parts.map(asBytes), length, validity);
    case "array":
    case "map": {
      const lists = parts.map(asList);
      const child = concatVectors(childType(type), lists.map(usedChild));
      return { layout: "list", type, length, validity, offsets: concatOffsets(lists, length), child };
    }
    case "struct": {
      const structs = parts.map(asStruct);
      const children = type.fields.map((field, i) =>
        concatVectors(
          field.type,
          structs.map((part) => part.children[i]),
        ),
      );
      return { layout: "struct", type, length, validity, children };
    }
    default:
      return fixedVector(type, length, validity, concatValues(type, parts.map(asFixed), length));
  }
}

export function concatBatches(schema: StructType, batches: readonly Batch[]): Batch {
  const columnParts = (index: number): Vector[] => batches.map((batch) => batch.columns[index]);
  return {
    length: batches.reduce((sum, batch) => sum + batch.length, 0),
    columns: schema.fields.map((field, index) => concatVectors(field.type, columnParts(index))),
  };
}
