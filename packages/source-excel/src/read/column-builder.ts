// Stores the cells of one column in a batch. A cell of the column's own kind is stored as it is; a text cell is read as
// a field of a CSV file would be.
import {
  allocateValues,
  bytesVector,
  clearBit,
  type Field,
  type FixedValues,
  type FlatVector,
  fixedVector,
  newBitmap,
  setBit,
  setLong,
  setMicros,
  TextBuilder,
  valueParser,
  valueWriter,
  wordsOf,
} from "@millrace/core/connector";
import { cellOf, converterFor, type ValueRules } from "@millrace/inference";
import { MILLIS_PER_DAY } from "../serial-date.js";
import { type Cell, Kind } from "./cell.js";

/** Rows are stored in order, and the last may be stored again. */
export interface ColumnBuilder {
  /** False if the cell is not of the column's type, which leaves a null. */
  store(cell: Cell, row: number): boolean;
  storeNull(row: number): void;
  /** The bytes of text in the rows before `row`. */
  textBytes(row: number): number;
  /** Gives the first rows as a vector of their own. */
  take(length: number): FlatVector;
}

type Store = (cell: Cell, row: number) => boolean;

const INTEGER_BOUNDS = { byte: 2 ** 7, short: 2 ** 15, int: 2 ** 31, long: 2 ** 63 };

function storeMillis(
  words: Int32Array,
  row: number,
  millis: number,
  toSeconds: (wallClock: number) => number,
): boolean {
  const seconds = Math.floor(millis / 1000);
  setMicros(words, row, toSeconds(seconds), (millis - seconds * 1000) * 1000);
  return true;
}

/** For a cell that is not text. A number in a column that is declared as a date is not one: its date system is unknown. */
function nativeStore({ type }: Field, values: FixedValues, { zone }: ValueRules): Store {
  const isDate = ({ kind }: Cell): boolean => kind === Kind.date || kind === Kind.dateTime;
  const write = valueWriter(type, values);
  switch (type.kind) {
    case "byte":
    case "short":
    case "int":
    case "long": {
      const bound = INTEGER_BOUNDS[type.kind];
      const words = type.kind === "long" ? wordsOf(values) : undefined;
      return ({ kind, number }, row) => {
        if (kind !== Kind.number || !Number.isInteger(number) || number < -bound || number >= bound) return false;
        if (words === undefined) write(row, number);
        else setLong(words, row, number);
        return true;
      };
    }
    case "float":
    case "double":
      return ({ kind, number }, row) => {
        write(row, number);
        return kind === Kind.number;
      };
    case "date":
      return (cell, row) => {
        write(row, cell.millis / MILLIS_PER_DAY);
        return isDate(cell) && cell.millis % MILLIS_PER_DAY === 0;
      };
    case "timestamp":
    case "timestamp_ntz": {
      const words = wordsOf(values);
      const toSeconds = type.kind === "timestamp" ? (wallClock: number): number => zone.toInstant(wallClock) : Number;
      return (cell, row) => isDate(cell) && storeMillis(words, row, cell.millis, toSeconds);
    }
    case "day_time_interval": {
      const words = wordsOf(values);
      return ({ kind, millis }, row) =>
        (kind === Kind.time || kind === Kind.duration) && storeMillis(words, row, millis, Number);
    }
    default: {
      const parse = valueParser(type, zone);
      return (cell, row) => {
        const value = parse(cell.value());
        if (value !== undefined) write(row, value);
        return value !== undefined;
      };
    }
  }
}

function fixedBuilder(field: Field, capacity: number, rules: ValueRules): ColumnBuilder {
  const { type } = field;
  const values = allocateValues(type, capacity);
  const validity = newBitmap(capacity);
  const storeNative = nativeStore(field, values, rules);
  const storeText = converterFor(field, values, { decimalMark: rules.decimalMark, dateOrder: rules.dateOrder }, rules);
  return {
    store(cell, row) {
      clearBit(validity, row);
      if (type.kind === "boolean" && values instanceof Uint8Array) clearBit(values, row);
      const text = cell.kind === Kind.text ? cell.value().trim() : undefined;
      if (text === "") return true;
      const fits = text === undefined ? storeNative(cell, row) : storeText(cellOf(text), row);
      if (fits) setBit(validity, row);
      return fits;
    },
    storeNull: (row) => clearBit(validity, row),
    textBytes: () => 0,
    take: (length) =>
      fixedVector(
        type,
        length,
        validity.slice(0, (length + 7) >>> 3),
        values.slice(0, allocateValues(type, length).length),
      ),
  };
}

function textBuilder({ type }: Field, capacity: number): ColumnBuilder {
  const offsets = new Int32Array(capacity + 1);
  const validity = newBitmap(capacity);
  const data = new TextBuilder();
  return {
    store(cell, row) {
      data.length = offsets[row];
      if (cell.kind === Kind.text) {
        const { text, start, end } = cell;
        data.reserve(end - start);
        const { bytes } = data;
        for (let at = start, to = data.length; at < end; at++, to++) bytes[to] = text[at];
        data.length += end - start;
      } else {
        data.addText(cell.value());
      }
      offsets[row + 1] = data.length;
      setBit(validity, row);
      return true;
    },
    storeNull(row) {
      offsets[row + 1] = offsets[row];
      clearBit(validity, row);
    },
    textBytes: (row) => offsets[row],
    take: (length) =>
      bytesVector(
        type,
        length,
        validity.slice(0, (length + 7) >>> 3),
        offsets.slice(0, length + 1),
        data.bytes.slice(0, offsets[length]),
      ),
  };
}

/** A builder for batches of up to `capacity` rows. */
export function columnBuilder(field: Field, capacity: number, rules: ValueRules): ColumnBuilder {
  return field.type.kind === "string" ? textBuilder(field, capacity) : fixedBuilder(field, capacity, rules);
}
