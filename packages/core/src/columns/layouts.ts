// A kernel knows from its signature which layout its arguments have, but the compiler does not. These functions
// check the layout, once for a batch, and narrow the type. A kernel that is handed a column it did not expect then
// fails, where a cast would have let it read ints as longs.

import { internalError, type MillraceError } from "../types/errors.js";
import type {
  BytesVector,
  FixedValues,
  FixedVector,
  FlatVector,
  ListVector,
  NumberValues,
  StructVector,
  Vector,
} from "./vector.js";

type ValuesClass<Values> = abstract new (length: number) => Values;

function wrongLayout({ type, layout }: Vector, wanted: string): MillraceError {
  return internalError(`a ${layout} column of ${type.kind} was read as ${wanted}.`);
}

function holds<Values extends FixedValues>(vector: Vector, kind: ValuesClass<Values>): vector is FixedVector<Values> {
  return vector.layout === "fixed" && vector.values instanceof kind;
}

/** The vector, which must not be a dictionary. */
export function asFlat(vector: Vector): FlatVector {
  if (vector.layout !== "dictionary") return vector;
  throw wrongLayout(vector, "flat");
}

/** The vector, which must have values of a fixed width. The caller still has to look at their type. */
export function asFixed(vector: Vector): FixedVector {
  if (vector.layout === "fixed") return vector;
  throw wrongLayout(vector, "fixed");
}

/** The vector, which must hold strings or binary. */
export function asBytes(vector: Vector): BytesVector {
  if (vector.layout === "bytes") return vector;
  throw wrongLayout(vector, "bytes");
}

/** The vector, which must hold arrays or maps. */
export function asList(vector: Vector): ListVector {
  if (vector.layout === "list") return vector;
  throw wrongLayout(vector, "lists");
}

/** The vector, which must hold structs. */
export function asStruct(vector: Vector): StructVector {
  if (vector.layout === "struct") return vector;
  throw wrongLayout(vector, "structs");
}

/** The vector, which must hold one bit a row. */
export function asBooleans(vector: Vector): FixedVector<Uint8Array> {
  if (vector.type.kind === "boolean" && holds(vector, Uint8Array)) return vector;
  throw wrongLayout(vector, "booleans");
}

/** The vector, which must hold 32-bit integers: ints, dates or months. */
export function asInts(vector: Vector): FixedVector<Int32Array> {
  if (holds(vector, Int32Array)) return vector;
  throw wrongLayout(vector, "ints");
}

/** The vector, which must hold 64-bit integers: longs or microseconds. */
export function asLongs(vector: Vector): FixedVector<BigInt64Array> {
  if (holds(vector, BigInt64Array)) return vector;
  throw wrongLayout(vector, "longs");
}

/** The vector, which must hold doubles. */
export function asDoubles(vector: Vector): FixedVector<Float64Array> {
  if (holds(vector, Float64Array)) return vector;
  throw wrongLayout(vector, "doubles");
}

/** The values, which must be one JavaScript number a row, and so not longs, decimals or bits. */
export function asNumbers(values: FixedValues): NumberValues {
  if (!(values instanceof BigInt64Array || values instanceof Uint32Array || values instanceof Uint8Array))
    return values;
  throw internalError(`a ${values.constructor.name} was read as one number a row.`);
}

/** The values, which must be in this kind of typed array, as in `valuesOf(values, Int32Array)`. */
export function valuesOf<Values extends FixedValues>(values: FixedValues, kind: ValuesClass<Values>): Values {
  if (values instanceof kind) return values;
  throw internalError(`a ${values.constructor.name} was read as a ${kind.name}.`);
}
