import type { DataType } from "../types/data-type.js";
import { clearBit, getBit, newBitmap, setBit } from "./bitmap.js";
import { bufferOf } from "./bytes.js";
import { valuesOf } from "./layouts.js";
import { checkOffsetRange } from "./take.js";
import { TextBuilder } from "./text/text-builder.js";
import {
  allocateValues,
  bytesVector,
  childType,
  type FixedValues,
  type FixedVector,
  type FlatVector,
  fixedVector,
  nullVector,
  type Vector,
} from "./vector.js";
import { decimalAt, setDecimal, viewOf, wordsOf } from "./words.js";

/**
 * One value as the engine holds it, in literals, predicates and statistics. A date is a number of days; a long
 * is a bigint, as are a timestamp (microseconds) and a decimal (unscaled). An array or a struct is a list of
 * values, and a map a list of `[key, value]`.
 */
export type Value = null | boolean | number | bigint | string | Uint8Array | readonly Value[];

type Reader = (row: number) => Value;

function fixedReader({ type, values }: FixedVector): Reader {
  if (type.kind === "void") return () => null;
  if (values instanceof Uint8Array) return (row) => getBit(values, row);
  if (type.kind !== "decimal") return (row) => values[row];
  const words = wordsOf(values);
  return (row) => decimalAt(words, row);
}

function presentReader(vector: Vector): Reader {
  switch (vector.layout) {
    case "fixed":
      return fixedReader(vector);
    case "bytes": {
      const { offsets, data } = vector;
      if (vector.type.kind === "binary") return (row) => new Uint8Array(data.subarray(offsets[row], offsets[row + 1]));
      const buffer = bufferOf(data);
      return (row) => buffer.toString("utf8", offsets[row], offsets[row + 1]);
    }
    case "list": {
      const { offsets } = vector;
      const readChild = valueReader(vector.child);
      return (row) => {
        const items: Value[] = [];
        for (let at = offsets[row]; at < offsets[row + 1]; at++) items.push(readChild(at));
        return items;
      };
    }
    case "struct": {
      const readers = vector.children.map(valueReader);
      return (row) => readers.map((read) => read(row));
    }
    case "dictionary": {
      const readEntry = valueReader(vector.dictionary);
      return (row) => readEntry(vector.indices[row]);
    }
  }
}

/** Reads single values. It makes an object for most of them, so it is not for hot paths. */
export function valueReader(vector: Vector): (row: number) => Value {
  const read = presentReader(vector);
  const { validity } = vector;
  return validity === null ? read : (row) => (getBit(validity, row) ? read(row) : null);
}

/** Stores single values, none of them null, in zeroed fixed-layout values. */
export function valueWriter(type: DataType, values: FixedValues): (row: number, value: Value) => void {
  if (type.kind === "boolean") {
    const bits = valuesOf(values, Uint8Array);
    return (row, value) => (value ? setBit(bits, row) : undefined);
  }
  if (type.kind === "decimal") {
    const words = wordsOf(values);
    return (row, value) => setDecimal(words, row, value as bigint);
  }
  return (row, value) => {
    values[row] = value as number | bigint;
  };
}

function validityOf(values: readonly Value[]): Uint8Array | null {
  if (!values.includes(null)) return null;
  const validity = newBitmap(values.length, true);
  for (let row = 0; row < values.length; row++) {
    if (values[row] === null) clearBit(validity, row);
  }
  return validity;
}

function listOffsets(lists: readonly (readonly Value[] | null)[]): Int32Array {
  const offsets = new Int32Array(lists.length + 1);
  for (let row = 0; row < lists.length; row++) offsets[row + 1] = offsets[row] + (lists[row]?.length ?? 0);
  return offsets;
}

function joinBytes(type: DataType, values: readonly Value[], validity: Uint8Array | null): FlatVector {
  const offsets = new Int32Array(values.length + 1);
  const out = new TextBuilder();
  for (let row = 0; row < values.length; row++) {
    const value = values[row] as string | Uint8Array | null;
    checkOffsetRange(out.length + (value?.length ?? 0));
    if (typeof value === "string") out.addText(value);
    else if (value !== null) out.addBytes(viewOf(value), 0, value.length);
    offsets[row + 1] = out.length;
  }
  checkOffsetRange(out.length);
  return bytesVector(type, values.length, validity, offsets, out.bytes.slice(0, out.length));
}

/** Builds a vector from values, which must fit the type. */
export function vectorFromValues(type: DataType, values: readonly Value[]): FlatVector {
  const { length } = values;
  const validity = validityOf(values);
  const lists = values as readonly (readonly Value[] | null)[];
  switch (type.kind) {
    case "void":
      return nullVector(type, length);
    case "string":
    case "binary":
      return joinBytes(type, values, validity);
    case "array":
    case "map": {
      const items: Value[] = [];
      for (const list of lists) for (const item of list ?? []) items.push(item);
      const child = vectorFromValues(childType(type), items);
      return { layout: "list", type, length, validity, offsets: listOffsets(lists), child };
    }
    case "struct": {
      const fieldValues = (index: number): Value[] => lists.map((list) => list?.[index] ?? null);
      const children = type.fields.map((field, index) => vectorFromValues(field.type, fieldValues(index)));
      return { layout: "struct", type, length, validity, children };
    }
    default: {
      const stored = allocateValues(type, length);
      const write = valueWriter(type, stored);
      for (let row = 0; row < length; row++) {
        if (values[row] !== null) write(row, values[row]);
      }
      return fixedVector(type, length, validity, stored);
    }
  }
}

/** One value repeated, at the cost of one copy of it. */
export function constantVector(type: DataType, value: Value, length: number): Vector {
  if (value === null) return nullVector(type, length);
  const dictionary = vectorFromValues(type, [value]);
  return { layout: "dictionary", type, length, validity: null, indices: new Int32Array(length), dictionary };
}
