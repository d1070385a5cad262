// Physical values to the numeric types.

import {
  allocateValues,
  type BytesVector,
  type DataType,
  type FixedVector,
  type FlatVector,
  fixedVector,
  type MillraceError,
  setLong,
  typeName,
  viewOf,
  wordsOf,
} from "@millrace/core/connector";
import { corrupt } from "../../bytes.js";

export const MISMATCH = "PARQUET_COLUMN_DATA_TYPE_MISMATCH";

const DECIMAL_BYTES = 16;

function beyondOwnType(type: DataType): MillraceError {
  return corrupt(`a value does not fit the column's own type, ${typeName(type)}.`);
}

/** INT32 to an integer type. */
export function fromInt32(vector: FlatVector, isSigned: boolean, type: DataType): FlatVector {
  const { length, values } = vector as FixedVector<Int32Array>;
  if (type.kind === "int" && isSigned) return fixedVector(type, length, null, values);
  const source = isSigned ? values : new Uint32Array(values.buffer, values.byteOffset, length);
  const target = allocateValues(type, length);
  if (target instanceof BigInt64Array) {
    const words = wordsOf(target);
    for (let i = 0; i < length; i++) setLong(words, i, source[i]);
  } else {
    for (let i = 0; i < length; i++) {
      target[i] = source[i];
      if (target[i] !== source[i]) throw beyondOwnType(type);
    }
  }
  return fixedVector(type, length, null, target);
}

function decimalsFromIntegers({ length, values }: FixedVector, isSigned: boolean, words: Int32Array): void {
  const source = wordsOf(values);
  const signMask = isSigned ? -1 : 0;
  const isLong = values.BYTES_PER_ELEMENT === 8;
  for (let i = 0; i < length; i++) {
    const low = isLong ? source[2 * i] : source[i];
    const high = isLong ? source[2 * i + 1] : (low >> 31) & signMask;
    const sign = (high >> 31) & signMask;
    words[4 * i] = low;
    words[4 * i + 1] = high;
    words[4 * i + 2] = sign;
    words[4 * i + 3] = sign;
  }
}

/** From big-endian two's complement of any length. */
function decimalsFromBytes({ length, offsets, data }: BytesVector, type: DataType, words: Int32Array): void {
  const view = viewOf(data);
  for (let i = 0; i < length; i++) {
    const start = offsets[i];
    let end = offsets[i + 1];
    const sign = end > start ? (data[start] << 24) >> 31 : 0;
    for (let at = start; at < end - DECIMAL_BYTES; at++) {
      if (data[at] !== (sign & 0xff) || (data[at + 1] << 24) >> 31 !== sign) throw beyondOwnType(type);
    }
    for (let word = 0; word < 4; word++, end -= 4) {
      let value = sign;
      if (end - start >= 4) value = view.getInt32(end - 4);
      else for (let at = start; at < end; at++) value = (value << 8) | data[at];
      words[4 * i + word] = value;
    }
  }
}

/** Keeps the unscaled values as they are. */
export function toDecimals(vector: FlatVector, isSigned: boolean, type: DataType): FlatVector {
  const values = allocateValues(type, vector.length);
  if (vector.layout === "bytes") decimalsFromBytes(vector, type, wordsOf(values));
  else decimalsFromIntegers(vector as FixedVector, isSigned, wordsOf(values));
  return fixedVector(type, vector.length, null, values);
}

function halfToNumber(bits: number): number {
  const sign = bits & 0x8000 ? -1 : 1;
  const exponent = (bits >>> 10) & 0x1f;
  const fraction = bits & 0x3ff;
  if (exponent === 0x1f) return fraction === 0 ? sign * Infinity : Number.NaN;
  return exponent === 0 ? sign * fraction * 2 ** -24 : sign * (1024 + fraction) * 2 ** (exponent - 25);
}

export function fromFloat16(vector: FlatVector, type: DataType): FlatVector {
  const { length, offsets, data } = vector as BytesVector;
  const values = allocateValues(type, length) as Float32Array | Float64Array;
  for (let i = 0; i < length; i++) values[i] = halfToNumber(data[offsets[i]] | (data[offsets[i] + 1] << 8));
  return fixedVector(type, length, null, values);
}
