// COPY's binary rows to columns. A field is its length, -1 for null, and then its bytes. A column is decoded at a
// time, with a cursor for each row, so that every loop is short and meets one type.
import {
  allocateValues,
  type Batch,
  bytesVector,
  clearBit,
  copyBytes,
  type DataType,
  type FixedValues,
  type FlatVector,
  fixedVector,
  MillraceError,
  newBitmap,
  type StructType,
  setBit,
  toMillraceError,
  typeName,
  valueWriter,
  viewOf,
  withRoom,
  wordsOf,
} from "@millrace/core/connector";
import { isFiniteNumeric, readNumeric, roundedNumeric } from "../numeric.js";
import { EPOCH_DAYS, EPOCH_MICROS_HIGH, EPOCH_MICROS_LOW, leafOf } from "../types.js";

const INT_MAX = 2 ** 31 - 1;
const INT_MIN = -(2 ** 31);
/** An array starts with its number of dimensions, a flag and its element type, and then each length and lower bound. */
const ARRAY_HEADER_BYTES = 12;
const DIMENSION_BYTES = 8;

/** One column's fields. */
interface Fields {
  readonly view: DataView;
  readonly length: number;
  /** Where each value starts; 0 for null. */
  readonly starts: Int32Array;
  readonly validity: Uint8Array | null;
  /** Of all the values together. */
  readonly byteLength: number;
}

/** A fixed-width decoder. */
type Fill = (view: DataView, starts: Int32Array, values: FixedValues) => void;

function cannotHold(code: string, what: string, type: DataType, wayOut: string): MillraceError {
  return new MillraceError(code, `${typeName(type)} cannot hold ${what}.`, {
    hint: `Read the column as ${wayOut} with customSchema, or leave such rows out with a query.`,
  });
}

/** Moves each cursor past its field. */
function nextFields(view: DataView, cursors: Int32Array, starts: Int32Array): Fields {
  const { length } = cursors;
  let validity: Uint8Array | null = null;
  let byteLength = 0;
  for (let row = 0; row < length; row++) {
    const start = cursors[row] + 4;
    const size = view.getInt32(start - 4);
    if (size >= 0) {
      starts[row] = start;
      cursors[row] = start + size;
      byteLength += size;
    } else {
      starts[row] = 0;
      cursors[row] = start;
      validity ??= newBitmap(length, true);
      clearBit(validity, row);
    }
  }
  return { view, length, starts, validity, byteLength };
}

const fillBooleans: Fill = (view, starts, values) => {
  for (let row = 0; row < starts.length; row++) {
    if (starts[row] !== 0 && view.getUint8(starts[row]) !== 0) setBit(values as Uint8Array, row);
  }
};

const fillShorts: Fill = (view, starts, values) => {
  for (let row = 0; row < starts.length; row++) {
    if (starts[row] === 0) continue;
    const value = view.getInt16(starts[row]);
    values[row] = value;
    if (values[row] !== value) throw cannotHold("NUMERIC_VALUE_OUT_OF_RANGE", `${value}`, { kind: "byte" }, "SMALLINT");
  }
};

/** Integers and floats alike only need their bytes turned around. */
const fillWords: Fill = (view, starts, values) => {
  const words = wordsOf(values);
  for (let row = 0; row < starts.length; row++) {
    if (starts[row] !== 0) words[row] = view.getInt32(starts[row]);
  }
};

const fillDoubleWords: Fill = (view, starts, values) => {
  const words = wordsOf(values);
  for (let row = 0; row < starts.length; row++) {
    const start = starts[row];
    if (start === 0) continue;
    words[2 * row + 1] = view.getInt32(start);
    words[2 * row] = view.getInt32(start + 4);
  }
};

const fillDates: Fill = (view, starts, values) => {
  const days = wordsOf(values);
  for (let row = 0; row < starts.length; row++) {
    if (starts[row] === 0) continue;
    const day = view.getInt32(starts[row]);
    if (day === INT_MAX || day === INT_MIN)
      throw cannotHold("DATETIME_OVERFLOW", "infinity", { kind: "date" }, "STRING");
    days[row] = day + EPOCH_DAYS;
  }
};

const fillTimestamps: Fill = (view, starts, values) => {
  const words = wordsOf(values);
  for (let row = 0; row < starts.length; row++) {
    const start = starts[row];
    if (start === 0) continue;
    const ownHigh = view.getInt32(start);
    const low = view.getUint32(start + 4) + EPOCH_MICROS_LOW;
    const high = ownHigh + EPOCH_MICROS_HIGH + Number(low >= 2 ** 32);
    if (high > INT_MAX || ownHigh === INT_MIN) {
      throw cannotHold("DATETIME_OVERFLOW", "infinity, or a year past 294246", { kind: "timestamp" }, "STRING");
    }
    words[2 * row] = low;
    words[2 * row + 1] = high;
  }
};

const FILLS: Partial<Record<DataType["kind"], Fill>> = {
  boolean: fillBooleans,
  byte: fillShorts,
  short: fillShorts,
  int: fillWords,
  float: fillWords,
  long: fillDoubleWords,
  double: fillDoubleWords,
  date: fillDates,
  timestamp: fillTimestamps,
  timestamp_ntz: fillTimestamps,
};

function fillDecimals(
  { view, starts }: Fields,
  type: DataType & { kind: "decimal" },
  values: FixedValues,
  onRounding: () => void,
): void {
  const words = wordsOf(values);
  const write = valueWriter(type, values);
  let hasRounded = false;
  for (let row = 0; row < starts.length; row++) {
    if (starts[row] === 0 || readNumeric(view, starts[row], type, words, row)) continue;
    if (!isFiniteNumeric(view, starts[row]))
      throw cannotHold("INVALID_VALUE", "NaN or infinity", type, "STRING or DOUBLE");
    const rounded = roundedNumeric(view, starts[row], type);
    if (rounded === undefined) {
      throw cannotHold("NUMERIC_VALUE_OUT_OF_RANGE", "so large a value", type, "STRING, DOUBLE or another DECIMAL");
    }
    write(row, rounded);
    hasRounded = true;
  }
  if (hasRounded) onRounding();
}

function decodeBytes({ view, length, starts, validity, byteLength }: Fields, type: DataType): FlatVector {
  const offsets = new Int32Array(length + 1);
  const data = new Uint8Array(byteLength);
  const target = viewOf(data);
  let end = 0;
  for (let row = 0; row < length; row++) {
    const start = starts[row];
    if (start !== 0) {
      const size = view.getInt32(start - 4);
      copyBytes(view, start, target, end, size);
      end += size;
    }
    offsets[row + 1] = end;
  }
  return bytesVector(type, length, validity, offsets, data);
}

/** Each level of nesting is one dimension. The elements of all the rows are then decoded like a column. */
function decodeArrays({ view, length, starts, validity }: Fields, type: DataType, onRounding: () => void): FlatVector {
  const { leaf, depth } = leafOf(type);
  const offsets = Array.from({ length: depth }, () => [0]);
  let cursors = new Int32Array(length);
  let count = 0;
  for (const start of starts) {
    const dimensions = start === 0 ? 0 : view.getInt32(start);
    if (dimensions !== 0 && dimensions !== depth) {
      const fitting = `${"ARRAY<".repeat(dimensions)}${typeName(leaf).toUpperCase()}${">".repeat(dimensions)}`;
      throw cannotHold("INVALID_VALUE", `a ${dimensions}-dimensional array`, type, `STRING or ${fitting}`);
    }
    let items = 1;
    for (const [level, ends] of offsets.entries()) {
      const size = dimensions === 0 ? 0 : view.getInt32(start + ARRAY_HEADER_BYTES + DIMENSION_BYTES * level);
      for (let item = 0; item < items; item++) ends.push(ends[ends.length - 1] + size);
      items *= size;
    }
    cursors = withRoom(cursors, count + items);
    let at = start + ARRAY_HEADER_BYTES + DIMENSION_BYTES * dimensions;
    for (let item = 0; item < items; item++) {
      cursors[count++] = at;
      at += 4 + Math.max(view.getInt32(at), 0);
    }
  }
  const elements = decodeFields(nextFields(view, cursors.subarray(0, count), new Int32Array(count)), leaf, onRounding);
  const listsAt = (level: number, own: DataType): FlatVector => {
    if (own.kind !== "array") return elements;
    const child = listsAt(level + 1, own.element);
    const ends = Int32Array.from(offsets[level]);
    const present = level === 0 ? validity : null;
    return { layout: "list", type: own, length: ends.length - 1, validity: present, offsets: ends, child };
  };
  return listsAt(0, type);
}

function decodeFields(fields: Fields, type: DataType, onRounding: () => void): FlatVector {
  if (type.kind === "string" || type.kind === "binary") return decodeBytes(fields, type);
  if (type.kind === "array") return decodeArrays(fields, type, onRounding);
  const values = allocateValues(type, fields.length);
  if (type.kind === "decimal") fillDecimals(fields, type, values, onRounding);
  else FILLS[type.kind]?.(fields.view, fields.starts, values);
  return fixedVector(type, fields.length, fields.validity, values);
}

/** `cursors` says where each row's first field starts, and is used up. `onRounding` gets a column that lost decimal places. */
export function decodeBatch(
  schema: StructType,
  view: DataView,
  cursors: Int32Array,
  onRounding: (column: string) => void,
): Batch {
  const starts = new Int32Array(cursors.length);
  const columns = schema.fields.map(({ name, type, nullable }) => {
    try {
      const fields = nextFields(view, cursors, starts);
      if (nullable || fields.validity === null) return decodeFields(fields, type, () => onRounding(name));
      throw new MillraceError("NOT_NULL_ASSERT_VIOLATION", "it holds a null, and the schema says that it has none.");
    } catch (error) {
      throw toMillraceError(error, "DATABASE_ERROR", { column: name });
    }
  });
  return { length: cursors.length, columns };
}
