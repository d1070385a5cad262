// Stores the text of a result's values in columns. The usual spellings are read from the bytes, and others through a string.
import { isUtf8 } from "node:buffer";
import {
  allocateValues,
  bufferOf,
  bytesVector,
  type DataType,
  type Field,
  type FixedValues,
  type FlatVector,
  fixedVector,
  MillraceError,
  newBitmap,
  parseDouble,
  readIsoDate,
  readIsoTimestamp,
  setBit,
  setLong,
  setSmallDecimal,
  TextBuilder,
  timeZone,
  typeName,
  valueParser,
  valueWriter,
  wordsOf,
} from "@millrace/core/connector";

/** The column of one batch. */
export interface ColumnDecoder {
  add(bytes: Uint8Array, start: number, end: number, row: number): void;
  addNull(row: number): void;
  vector(length: number): FlatVector;
}

/** False if the value is not spelled in the usual way. */
type FastPath = (bytes: Uint8Array, start: number, end: number, row: number) => boolean;

const MINUS = 0x2d;
const POINT = 0x2e;
const ZERO = 0x30;
const EXACT_DIGITS = 15;
const INTEGER_BOUNDS = { byte: 2 ** 7, short: 2 ** 15, int: 2 ** 31, long: Infinity };
const UTC = timeZone("UTC");

/** The digits of a number with just `scale` places, as a whole number. NaN for any other text. */
function unscaledIn(bytes: Uint8Array, start: number, end: number, scale: number): number {
  const first = bytes[start] === MINUS ? start + 1 : start;
  const point = scale === 0 ? -1 : end - scale - 1;
  if (first === end || end - first > EXACT_DIGITS || (scale > 0 && (point < first || bytes[point] !== POINT)))
    return Number.NaN;
  let value = 0;
  for (let at = first; at < end; at++) {
    const digit = bytes[at] - ZERO;
    if (at !== point) value = digit >= 0 && digit <= 9 ? value * 10 + digit : Number.NaN;
  }
  return first > start ? 0 - value : value;
}

function fastPath(type: DataType, values: FixedValues): FastPath {
  switch (type.kind) {
    case "byte":
    case "short":
    case "int":
    case "long": {
      const bound = INTEGER_BOUNDS[type.kind];
      const words = type.kind === "long" ? wordsOf(values) : undefined;
      return (bytes, start, end, row) => {
        const value = unscaledIn(bytes, start, end, 0);
        if (words === undefined) values[row] = value;
        else setLong(words, row, value);
        return value >= -bound && value < bound;
      };
    }
    case "decimal": {
      const words = wordsOf(values);
      const bound = 10 ** type.precision;
      return (bytes, start, end, row) => {
        const value = unscaledIn(bytes, start, end, type.scale);
        setSmallDecimal(words, row, value);
        return Math.abs(value) < bound;
      };
    }
    case "float":
    case "double":
      return (bytes, start, end, row) => {
        const value = parseDouble(bytes, start, end);
        values[row] = value;
        return !Number.isNaN(value);
      };
    case "boolean":
      return (bytes, start, end, row) => {
        const value = unscaledIn(bytes, start, end, 0);
        if (value === 1 && values instanceof Uint8Array) setBit(values, row);
        return value === 0 || value === 1;
      };
    case "date":
    case "timestamp":
    case "timestamp_ntz": {
      const words = wordsOf(values);
      const read = type.kind === "date" ? readIsoDate : readIsoTimestamp;
      return (bytes, start, end, row) => read(bytes, start, words, row) === end;
    }
    default:
      return () => false;
  }
}

function misfit({ name, type }: Field, text: string): MillraceError {
  const reason = `cannot read ${JSON.stringify(text.slice(0, 80))} as ${typeName(type)}.`;
  const isNumber = /^-?\d+(\.\d+)?$/.test(text);
  let hint = "Read the column as string, with the option customSchema.";
  if (type.kind === "boolean" && isNumber) hint = "Set the option tinyInt1isBit to false to read it as a number.";
  if (/^\d{4}-(00|\d\d-00)/.test(text))
    hint = `Set the option zeroDateTimeBehavior to "convertToNull" to read such dates as null. ${hint}`;
  const code = isNumber && type.kind !== "boolean" ? "NUMERIC_VALUE_OUT_OF_RANGE" : "INVALID_VALUE";
  return new MillraceError(code, reason, { column: name, hint });
}

function fixedDecoder(field: Field, capacity: number): ColumnDecoder {
  const { type } = field;
  const values = allocateValues(type, capacity);
  const validity = newBitmap(capacity);
  const readUsual = fastPath(type, values);
  const parse = valueParser(type, UTC);
  const write = valueWriter(type, values);
  let hasNull = false;
  return {
    add(bytes, start, end, row) {
      setBit(validity, row);
      if (readUsual(bytes, start, end, row)) return;
      const text = bufferOf(bytes).toString("utf8", start, end);
      const value = parse(text);
      if (value === undefined) throw misfit(field, text);
      write(row, value);
    },
    addNull() {
      hasNull = true;
    },
    vector: (length) => fixedVector(type, length, hasNull ? validity : null, values),
  };
}

function bytesDecoder({ name, type }: Field, capacity: number): ColumnDecoder {
  const offsets = new Int32Array(capacity + 1);
  const validity = newBitmap(capacity);
  const data = new TextBuilder();
  let hasNull = false;
  return {
    add(bytes, start, end, row) {
      setBit(validity, row);
      data.reserve(end - start);
      const target = data.bytes;
      for (let at = start, to = data.length; at < end; at++, to++) target[to] = bytes[at];
      data.length += end - start;
      offsets[row + 1] = data.length;
    },
    addNull(row) {
      hasNull = true;
      offsets[row + 1] = data.length;
    },
    vector(length) {
      const bytes = data.bytes.subarray(0, data.length);
      if (type.kind === "string" && !isUtf8(bytes)) {
        throw new MillraceError("INVALID_VALUE", "a value is not UTF-8 text.", {
          column: name,
          hint: "Read the column as binary.",
        });
      }
      return bytesVector(type, length, hasNull ? validity : null, offsets, bytes);
    },
  };
}

/** A decoder for up to `capacity` rows. */
export function columnDecoder(field: Field, capacity: number): ColumnDecoder {
  return field.type.kind === "string" || field.type.kind === "binary"
    ? bytesDecoder(field, capacity)
    : fixedDecoder(field, capacity);
}
