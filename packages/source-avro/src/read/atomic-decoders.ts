// Decoders for the values that hold no others.
import { MillraceError, setLong, setSmallDecimal, viewOf } from "@millrace/core/connector";
import { corrupt, incompatible } from "../errors.js";
import type { AvroType, EnumType } from "../schema/parse.js";
import { countsMillis } from "../schema/sql-types.js";
import type { BytesColumn, FixedColumn } from "./columns.js";
import type { Input } from "./input.js";

/** Reads one value, and adds it to its column. */
export type Decoder = (input: Input) => void;

/** A double holds every integer of this many bytes. */
const SMALL_DECIMAL_BYTES = 6;
const SMALL_MILLIS = 2 ** 53 / 1000;

const scratch = new ArrayBuffer(16);
const scratchWords = new Int32Array(scratch);
const scratchFloat = new Float32Array(scratch);
const scratchDouble = new Float64Array(scratch);
const scratchLongs = new BigInt64Array(scratch);

function addScratch(column: FixedColumn, wordCount: number): void {
  const at = column.add();
  for (let word = 0; word < wordCount; word++) column.words[at + word] = scratchWords[word];
}

function longAsNumber(input: Input): number {
  const low = input.long() >>> 0;
  return input.high * 2 ** 32 + low;
}

function millisDecoder(column: FixedColumn): Decoder {
  return (input) => {
    const millis = longAsNumber(input);
    if (Math.abs(millis) < SMALL_MILLIS) {
      const at = column.add();
      setLong(column.words, at / 2, millis * 1000);
      return;
    }
    // Beyond 2^53 the number has been rounded, and such a time is past the year 287,000.
    if (!Number.isSafeInteger(millis))
      throw new MillraceError("DATETIME_OVERFLOW", "a timestamp is too far from 1970.");
    scratchLongs[0] = BigInt(millis) * 1000n;
    addScratch(column, 2);
  };
}

/** A decimal is a big-endian integer in two's complement. */
function decimalDecoder(writer: AvroType, precision: number, column: FixedColumn): Decoder {
  const limit = 10n ** BigInt(precision);
  const smallLimit = Number(limit);
  const size = writer.kind === "fixed" ? writer.size : -1;
  return (input) => {
    const { bytes } = input;
    let from = input.skip(size < 0 ? input.int() : size);
    const end = input.position;
    const sign = from < end && bytes[from] >= 0x80 ? -1 : 0;
    while (from < end && bytes[from] === (sign & 0xff)) from++;
    if (end - from <= SMALL_DECIMAL_BYTES) {
      let value = sign;
      for (; from < end; from++) value = value * 256 + bytes[from];
      if (Math.abs(value) >= smallLimit) throw corrupt("a decimal has more digits than its type.");
      const at = column.add();
      setSmallDecimal(column.words, at / 4, value);
      return;
    }
    let value = BigInt(sign);
    for (; from < end && value < limit && value > -limit; from++) value = (value << 8n) + BigInt(bytes[from]);
    if (value >= limit || value <= -limit) throw corrupt("a decimal has more digits than its type.");
    scratchLongs[0] = value;
    scratchLongs[1] = value >> 64n;
    addScratch(column, 4);
  };
}

/** For a number that the reader's schema promotes to float or double. */
function promotingDecoder(writer: AvroType, reader: AvroType, column: FixedColumn): Decoder {
  const target = reader.kind === "float" ? scratchFloat : scratchDouble;
  return (input) => {
    target[0] = writer.kind === "float" ? input.view.getFloat32(input.skip(4), true) : longAsNumber(input);
    addScratch(column, target.BYTES_PER_ELEMENT / 4);
  };
}

/** The writer's type must be the reader's, or one that is promoted to it. */
export function fixedDecoder(writer: AvroType, reader: AvroType, column: FixedColumn): Decoder {
  if (column.type.kind === "decimal") return decimalDecoder(writer, column.type.precision, column);
  if ((reader.kind === "float" || reader.kind === "double") && writer.kind !== reader.kind) {
    return promotingDecoder(writer, reader, column);
  }
  switch (reader.kind) {
    case "boolean":
      return (input) => {
        const byte = input.bytes[input.position++];
        if (byte > 1) throw corrupt("a boolean is neither 0 nor 1.");
        const at = column.add();
        column.words[at] = byte;
      };
    case "int":
      return (input) => {
        const at = column.add();
        column.words[at] = input.int();
      };
    case "long":
      // The unit is the one that the value was written in, if the writer states one.
      if (column.type.kind !== "long" && countsMillis(writer.logicalType ? writer : reader))
        return millisDecoder(column);
      return (input) => {
        const at = column.add();
        column.words[at] = input.long();
        column.words[at + 1] = input.high;
      };
    case "float":
      return (input) => {
        const at = column.add();
        column.words[at] = input.view.getInt32(input.skip(4), true);
      };
    default:
      return (input) => {
        const at = column.add();
        const from = input.skip(8);
        column.words[at] = input.view.getInt32(from, true);
        column.words[at + 1] = input.view.getInt32(from + 4, true);
      };
  }
}

/** For a string, bytes or a fixed type. */
export function bytesDecoder(writer: AvroType, column: BytesColumn): Decoder {
  if (writer.kind === "fixed") return (input) => column.add(input.view, input.skip(writer.size), writer.size);
  return (input) => {
    const length = input.int();
    column.add(input.view, input.skip(length), length);
  };
}

/** A symbol that the reader lacks becomes the reader's default. */
export function enumDecoder(writer: EnumType, reader: EnumType, column: BytesColumn, path: string): Decoder {
  const known = new Set(reader.symbols);
  const texts = writer.symbols.map((symbol) => {
    const text = known.has(symbol) ? symbol : reader.fallback;
    return typeof text === "string" ? viewOf(Buffer.from(text)) : undefined;
  });
  return (input) => {
    const index = input.int();
    const text = texts[index];
    if (text !== undefined) return column.add(text, 0, text.byteLength);
    if (index < 0 || index >= texts.length) throw corrupt("an enum has no such symbol.");
    throw incompatible(`the reader's enum has no symbol ${writer.symbols[index]}, and no default.`, path);
  };
}
