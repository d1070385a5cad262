// Encoders for the values that hold no others.
import { type BytesVector, bufferOf, type FixedVector, getBit, viewOf, wordsOf } from "@millrace/core/connector";
import { incompatible } from "../errors.js";
import type { AvroType } from "../schema/parse.js";
import { countsMillis } from "../schema/sql-types.js";
import type { Output } from "./output.js";

/** Adds the value of one row. */
export type Encoder = (row: number, out: Output) => void;

const DECIMAL_BYTES = 16;

/** A decimal is a big-endian integer in two's complement. As `bytes`, it has no more bytes than it needs. */
function decimalEncoder({ values }: FixedVector, type: AvroType): Encoder {
  const bytes = new Int8Array(values.buffer, values.byteOffset, values.byteLength);
  return (row, out) => {
    const start = row * DECIMAL_BYTES;
    const sign = bytes[start + DECIMAL_BYTES - 1] >> 7;
    let size = type.kind === "fixed" ? type.size : DECIMAL_BYTES;
    if (type.kind !== "fixed") {
      while (size > 1 && bytes[start + size - 1] === sign && bytes[start + size - 2] >> 7 === sign) size--;
      out.addInt(size);
    }
    out.reserve(size);
    for (let index = size - 1; index >= 0; index--)
      out.bytes[out.length++] = index < DECIMAL_BYTES ? bytes[start + index] : sign;
  };
}

function longEncoder(values: BigInt64Array, isMillis: boolean): Encoder {
  // As in Spark, a time in milliseconds is rounded down.
  const words = wordsOf(isMillis ? values.map((micros) => micros / 1000n - (micros % 1000n < 0n ? 1n : 0n)) : values);
  return (row, out) => out.addLong(words[2 * row], words[2 * row + 1]);
}

/** For a vector whose type the Avro type holds. */
export function fixedEncoder(vector: FixedVector, type: AvroType): Encoder {
  const { values } = vector;
  if (vector.type.kind === "decimal") return decimalEncoder(vector, type);
  if (values instanceof BigInt64Array) return longEncoder(values, vector.type.kind !== "long" && countsMillis(type));
  if (values instanceof Uint8Array) return (row, out) => out.addByte(Number(getBit(values, row)));
  if (type.kind !== "float" && type.kind !== "double") return (row, out) => out.addInt(values[row]);
  const floats = type.kind === "double" && !(values instanceof Float64Array) ? Float64Array.from(values) : values;
  const view = viewOf(floats);
  const width = floats.BYTES_PER_ELEMENT;
  return (row, out) => out.addBytes(view, row * width, (row + 1) * width);
}

/** For a string, bytes, an enum or a fixed type. */
export function bytesEncoder({ offsets, data }: BytesVector, type: AvroType, path: string): Encoder {
  if (type.kind === "enum") {
    const indexes = new Map(type.symbols.map((symbol, index) => [symbol, index]));
    return (row, out) => {
      const text = bufferOf(data).toString("utf8", offsets[row], offsets[row + 1]);
      const index = indexes.get(text);
      if (index === undefined)
        throw incompatible(`${JSON.stringify(text.slice(0, 80))} is not a symbol of the enum ${type.name}.`, path);
      out.addInt(index);
    };
  }
  const view = viewOf(data);
  return (row, out) => {
    const length = offsets[row + 1] - offsets[row];
    if (type.kind !== "fixed") out.addInt(length);
    else if (length !== type.size)
      throw incompatible(`a value has ${length} bytes, and its fixed type has ${type.size}.`, path);
    out.addBytes(view, offsets[row], offsets[row + 1]);
  };
}
