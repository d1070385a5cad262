import { type ArrayType, type DataType, type MapType, structType } from "../types/data-type.js";

interface VectorBase {
  readonly type: DataType;
  readonly length: number;
  /** Bit `i`, least significant first, is set where row `i` is not null. `null` means that no row is. */
  readonly validity: Uint8Array | null;
}

/**
 * byte, short, int, float and double have the matching array; date (days) and year-month intervals an
 * Int32Array; long, timestamps and day-time intervals (microseconds) a BigInt64Array; decimal a Uint32Array
 * of four little-endian words a row; boolean a Uint8Array of one bit a row; void an empty Uint8Array.
 */
export type FixedValues =
  Int8Array | Int16Array | Int32Array | BigInt64Array | Float32Array | Float64Array | Uint32Array | Uint8Array;

export type NumberValues = Exclude<FixedValues, BigInt64Array>;

export interface FixedVector<Values extends FixedValues = FixedValues> extends VectorBase {
  readonly layout: "fixed";
  readonly values: Values;
}

/** Strings (UTF-8) and binary: row `i` is `data` from `offsets[i]` up to `offsets[i + 1]`. */
export interface BytesVector extends VectorBase {
  readonly layout: "bytes";
  readonly offsets: Int32Array;
  readonly data: Uint8Array;
}

/** Arrays, and maps, whose `child` is a struct of `key` and `value`. */
export interface ListVector extends VectorBase {
  readonly layout: "list";
  readonly offsets: Int32Array;
  readonly child: FlatVector;
}

export interface StructVector extends VectorBase {
  readonly layout: "struct";
  readonly children: readonly FlatVector[];
}

export type FlatVector = FixedVector | BytesVector | ListVector | StructVector;

/**
 * Row `i` is row `indices[i]` of `dictionary`, which holds no null but may hold repeats and unused rows.
 * Every index is in range, under a null too. Only a batch's own columns may have this layout.
 */
export interface DictionaryVector extends VectorBase {
  readonly layout: "dictionary";
  readonly indices: Int32Array;
  readonly dictionary: FlatVector;
}

/**
 * A column's values in Arrow's layout, as plain data. Buffers may be longer than `length` needs, offsets need
 * not start at 0, and what lies under a null has no meaning. A vector is never changed once it is handed on.
 */
export type Vector = FlatVector | DictionaryVector;

/** Some rows, column by column. The names are in the schema that goes with it. */
export interface Batch {
  readonly length: number;
  readonly columns: readonly Vector[];
  /** The file that the rows were read from, for `input_file_name`. */
  readonly file?: string | undefined;
}

/** A batch without dictionaries. */
export interface FlatBatch {
  readonly length: number;
  readonly columns: readonly FlatVector[];
}

/** The number of rows that a batch should have, roughly, where its maker is free to choose. */
export const BATCH_ROWS = 8192;

export const DECIMAL_WORDS = 4;

export function layoutOf(type: DataType): FlatVector["layout"] {
  switch (type.kind) {
    case "string":
    case "binary":
      return "bytes";
    case "array":
    case "map":
      return "list";
    case "struct":
      return "struct";
    default:
      return "fixed";
  }
}

/** The type of a list vector's child. */
export function childType(type: ArrayType | MapType): DataType {
  if (type.kind === "array") return type.element;
  return structType([
    { name: "key", type: type.key, nullable: false },
    { name: "value", type: type.value, nullable: type.valueContainsNull },
  ]);
}

type ValuesClass = (new (
  length: number,
) => FixedValues) &
  (new (
    buffer: ArrayBufferLike,
    byteOffset: number,
    length: number,
  ) => FixedValues) & { BYTES_PER_ELEMENT: number };

function valuesClass(type: DataType): ValuesClass {
  switch (type.kind) {
    case "byte":
      return Int8Array;
    case "short":
      return Int16Array;
    case "int":
    case "date":
    case "year_month_interval":
      return Int32Array;
    case "long":
    case "timestamp":
    case "timestamp_ntz":
    case "day_time_interval":
      return BigInt64Array;
    case "float":
      return Float32Array;
    case "double":
      return Float64Array;
    case "decimal":
      return Uint32Array;
    default:
      return Uint8Array;
  }
}

/** How many items of its typed array so many rows of a type use. */
export function itemCount(type: DataType, length: number): number {
  if (type.kind === "boolean") return (length + 7) >>> 3;
  if (type.kind === "decimal") return length * DECIMAL_WORDS;
  return valuesClass(type) === Uint8Array ? 0 : length;
}

/** The bytes of one value. It is 0 for booleans, for void and for the types whose layout is not fixed. */
export function valueWidth(type: DataType): number {
  return type.kind === "boolean" ? 0 : itemCount(type, 1) * valuesClass(type).BYTES_PER_ELEMENT;
}

/** Zeroed values for `length` rows of a type of fixed layout. */
export function allocateValues(type: DataType, length: number): FixedValues {
  return new (valuesClass(type))(itemCount(type, length));
}

/** The values of `length` rows of a type of fixed layout that lie in a buffer. */
export function valuesAt(type: DataType, buffer: ArrayBufferLike, byteOffset: number, length: number): FixedValues {
  return new (valuesClass(type))(buffer, byteOffset, itemCount(type, length));
}

export function fixedVector<Values extends FixedValues>(
  type: DataType,
  length: number,
  validity: Uint8Array | null,
  values: Values,
): FixedVector<Values> {
  return { layout: "fixed", type, length, validity, values };
}

export function bytesVector(
  type: DataType,
  length: number,
  validity: Uint8Array | null,
  offsets: Int32Array,
  data: Uint8Array,
): BytesVector {
  return { layout: "bytes", type, length, validity, offsets, data };
}

export function nullVector(type: DataType, length: number): FlatVector {
  const validity = new Uint8Array((length + 7) >>> 3);
  switch (type.kind) {
    case "string":
    case "binary":
      return bytesVector(type, length, validity, new Int32Array(length + 1), new Uint8Array(0));
    case "array":
    case "map": {
      const child = nullVector(childType(type), 0);
      return { layout: "list", type, length, validity, offsets: new Int32Array(length + 1), child };
    }
    case "struct": {
      const children = type.fields.map((field) => nullVector(field.type, length));
      return { layout: "struct", type, length, validity, children };
    }
    default:
      return fixedVector(type, length, validity, allocateValues(type, length));
  }
}

/** The memory that a vector keeps alive, roughly. */
export function vectorBytes(vector: Vector): number {
  const validity = vector.validity?.byteLength ?? 0;
  switch (vector.layout) {
    case "fixed":
      return validity + vector.values.byteLength;
    case "bytes":
      return validity + vector.offsets.byteLength + vector.data.byteLength;
    case "list":
      return validity + vector.offsets.byteLength + vectorBytes(vector.child);
    case "struct":
      return vector.children.reduce((sum, child) => sum + vectorBytes(child), validity);
    case "dictionary":
      return validity + vector.indices.byteLength + vectorBytes(vector.dictionary);
  }
}

export function batchBytes(batch: Batch): number {
  return batch.columns.reduce((sum, column) => sum + vectorBytes(column), 0);
}
