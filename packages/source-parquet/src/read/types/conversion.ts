// How a column's physical values become the type that is asked for. They are first given the type that would be inferred,
// and the shared table of conversions does the rest. Beside that, Parquet has a few readings of its own.
import { readMisfit, valuesConversion } from "@millrace/conversions";
import {
  type BytesVector,
  bufferOf,
  type DataType,
  type FixedValues,
  type FixedVector,
  type FlatVector,
  fixedVector,
  nullVector,
  sameType,
  vectorFromValues,
} from "@millrace/core/connector";
import type { DurationUnit } from "../../metadata/arrow-schema.js";
import { type Annotation, MAX_PRECISION, naturalType } from "./annotation.js";
import { fromFloat16, fromInt32, MISMATCH, toDecimals } from "./numbers.js";
import type { Calendar } from "./rebase.js";
import { int96ToMicros, timesToText, toMicros } from "./times.js";
import { wideDecimalConversion } from "./wide-decimals.js";

/** Takes physical values, none of them null. */
export type Conversion = (physical: FlatVector) => FlatVector;

export interface ConversionContext {
  calendar(isInt96: boolean): Calendar;
  /** Called when nanoseconds are dropped. */
  onLoss(): void;
  /** Called when a decimal of more than 38 digits is rounded to a double. */
  onRounding?(): void;
  /** Set if the footer says that the column's longs are durations. */
  readonly durationUnit?: DurationUnit | undefined;
}

function retyped(type: DataType): Conversion {
  return (vector) => ({ ...vector, type });
}

function computed(type: DataType, compute: (vector: FlatVector) => FixedValues): Conversion {
  return (vector) => fixedVector(type, vector.length, null, compute(vector));
}

function uuidsToText(vector: FlatVector): FlatVector {
  const { length, offsets, data } = vector as BytesVector;
  const buffer = bufferOf(data);
  const texts = Array.from({ length }, (_, row) =>
    buffer.toString("hex", offsets[row], offsets[row + 1]).replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-"),
  );
  return vectorFromValues({ kind: "string" }, texts);
}

/** `type` is the column's inferred type, or for a timestamp either kind of timestamp. */
function naturalConversion(from: Annotation, type: DataType, context: ConversionContext): Conversion {
  switch (from.kind) {
    case "void":
      return (vector) => nullVector(type, vector.length);
    case "boolean":
    case "float":
    case "double":
    case "string":
    case "binary":
    case "uuid":
      return retyped(type);
    case "float16":
      return (vector) => fromFloat16(vector, type);
    case "integer":
      if (from.bits < 64) return (vector) => fromInt32(vector, from.isSigned, type);
      return from.isSigned ? retyped(type) : (vector) => toDecimals(vector, false, type);
    case "decimal":
      return (vector) => toDecimals(vector, true, type);
    case "date": {
      const calendar = context.calendar(false);
      return computed(type, (vector) => calendar.days((vector as FixedVector<Int32Array>).values));
    }
    case "time":
      return computed(type, (vector) => toMicros(vector, from.unit, context.onLoss));
    case "timestamp": {
      const micros = (vector: FlatVector): BigInt64Array => toMicros(vector, from.unit, context.onLoss);
      const calendar = context.calendar(false);
      return computed(type, from.isInstant ? (vector) => calendar.micros(micros(vector)) : micros);
    }
    case "int96": {
      const calendar = context.calendar(true);
      return computed(type, (vector) => calendar.micros(int96ToMicros(vector)));
    }
  }
}

/** Writers store intervals, and sometimes dates, as bare integers. */
function integerReading(bits: number, type: DataType, context: ConversionContext): Conversion | undefined {
  if (bits < 64) return type.kind === "year_month_interval" || type.kind === "date" ? retyped(type) : undefined;
  if (type.kind !== "day_time_interval") return undefined;
  return computed(type, (vector) => toMicros(vector, context.durationUnit ?? "micros", context.onLoss));
}

/** The readings that give the stored values another meaning, which only a declared type asks for. */
function ownReading(from: Annotation, type: DataType, context: ConversionContext): Conversion | undefined {
  const { kind } = type;
  const isTimestamp = kind === "timestamp" || kind === "timestamp_ntz";
  switch (from.kind) {
    case "binary":
      return kind === "string" ? retyped(type) : undefined;
    case "uuid":
      return kind === "string" ? uuidsToText : undefined;
    case "integer":
      return from.isSigned ? integerReading(from.bits, type, context) : undefined;
    case "date":
      return kind === "int" ? retyped(type) : undefined;
    case "time":
      if (kind === "string") return (vector) => timesToText(vector, from.unit);
      if (kind === "day_time_interval") return naturalConversion(from, type, context);
      if (from.unit === "millis" && kind === "long") return (vector) => fromInt32(vector, true, type);
      return kind === (from.unit === "millis" ? "int" : "long") ? retyped(type) : undefined;
    case "timestamp":
      if (kind === "long") return retyped(type);
      return isTimestamp ? naturalConversion(from, type, context) : undefined;
    case "int96":
      return isTimestamp ? naturalConversion(from, type, context) : undefined;
    default:
      return undefined;
  }
}

/** `undefined` if such a column cannot be read as `type`. Those that might lose a value check each one. */
export function conversionOf(from: Annotation, type: DataType, context: ConversionContext): Conversion | undefined {
  if (from.kind === "decimal" && from.precision > MAX_PRECISION) {
    return wideDecimalConversion(from.scale, type, () => context.onRounding?.());
  }
  const own = ownReading(from, type, context);
  if (own !== undefined) return own;
  const natural = naturalType(from);
  const toNatural = naturalConversion(from, natural, context);
  if (sameType(natural, type)) return toNatural;
  const toType = valuesConversion(natural, type, readMisfit(MISMATCH, natural, type));
  return toType && ((vector) => toType(toNatural(vector)));
}
