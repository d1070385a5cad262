// What a leaf's values mean, from its logical type or else from the older converted type.
import { type DataType, decimalType } from "@millrace/core/connector";
import { corrupt, unsupported } from "../../bytes.js";
import { Converted, type LogicalType, Physical, type SchemaElement } from "../../metadata/structures.js";

export type TimeUnit = "millis" | "micros" | "nanos";

export type Annotation =
  | { readonly kind: "boolean" | "float" | "double" | "float16" | "date" | "int96" | "void" }
  | { readonly kind: "string" | "binary" | "uuid" }
  | { readonly kind: "integer"; readonly bits: number; readonly isSigned: boolean }
  | { readonly kind: "decimal"; readonly precision: number; readonly scale: number }
  | { readonly kind: "time"; readonly unit: TimeUnit }
  | { readonly kind: "timestamp"; readonly unit: TimeUnit; readonly isInstant: boolean };

export const MAX_PRECISION = 38;

function unitOf(unit: NonNullable<LogicalType["time"]>["unit"]): TimeUnit {
  const name = (["millis", "micros", "nanos"] as const).find((known) => unit[known] !== undefined);
  if (name === undefined) throw unsupported("its unit of time is unknown.");
  return name;
}

function fromLogical(logical: LogicalType): Annotation | undefined {
  const { decimal, integer, time, timestamp } = logical;
  if (logical.string || logical.enum || logical.json) return { kind: "string" };
  if (decimal) return { kind: "decimal", ...decimal };
  if (integer) return { kind: "integer", bits: integer.bitWidth, isSigned: integer.isSigned };
  if (time) return { kind: "time", unit: unitOf(time.unit) };
  if (timestamp) return { kind: "timestamp", unit: unitOf(timestamp.unit), isInstant: timestamp.isAdjustedToUtc };
  if (logical.alwaysNull) return { kind: "void" };
  const kind = (["date", "uuid", "float16"] as const).find((name) => logical[name] !== undefined);
  return kind && { kind };
}

function fromConverted({ convertedType: type = -1, precision = 0, scale = 0 }: SchemaElement): Annotation | undefined {
  if (type === Converted.UTF8 || type === Converted.ENUM || type === Converted.JSON) return { kind: "string" };
  if (type === Converted.DECIMAL) return { kind: "decimal", precision, scale };
  if (type === Converted.DATE) return { kind: "date" };
  if (type === Converted.TIME_MILLIS) return { kind: "time", unit: "millis" };
  if (type === Converted.TIME_MICROS) return { kind: "time", unit: "micros" };
  if (type === Converted.TIMESTAMP_MILLIS) return { kind: "timestamp", unit: "millis", isInstant: true };
  if (type === Converted.TIMESTAMP_MICROS) return { kind: "timestamp", unit: "micros", isInstant: true };
  if (type < Converted.UINT_8 || type > Converted.INT_64) return undefined;
  return { kind: "integer", bits: 8 << ((type - Converted.UINT_8) % 4), isSigned: type >= Converted.INT_8 };
}

/** By physical type. */
const BARE: readonly Annotation[] = [
  { kind: "boolean" },
  { kind: "integer", bits: 32, isSigned: true },
  { kind: "integer", bits: 64, isSigned: true },
  { kind: "int96" },
  { kind: "float" },
  { kind: "double" },
  { kind: "binary" },
  { kind: "binary" },
];

function suits(annotation: Annotation, { type, typeLength }: SchemaElement): boolean {
  const isFixed = type === Physical.FIXED_LEN_BYTE_ARRAY;
  const isBytes = isFixed || type === Physical.BYTE_ARRAY;
  switch (annotation.kind) {
    case "string":
      return isBytes;
    case "uuid":
      return isFixed && typeLength === 16;
    case "float16":
      return isFixed && typeLength === 2;
    case "date":
      return type === Physical.INT32;
    case "integer":
      return type === Physical.INT32
        ? [8, 16, 32].includes(annotation.bits)
        : type === Physical.INT64 && annotation.bits === 64;
    case "decimal": {
      const { precision, scale } = annotation;
      const isSound = precision >= 1 && scale >= 0 && scale <= precision;
      return isSound && (isBytes || type === Physical.INT32 || type === Physical.INT64);
    }
    case "time":
      return type === (annotation.unit === "millis" ? Physical.INT32 : Physical.INT64);
    case "timestamp":
      return type === Physical.INT64;
    default:
      return true;
  }
}

/** A logical type that we do not know, such as a geometry, leaves the bare physical type. */
export function annotationOf(element: SchemaElement): Annotation {
  const annotation = fromLogical(element.logicalType ?? {}) ?? fromConverted(element) ?? BARE[element.type ?? 0];
  if (!suits(annotation, element)) throw corrupt(`its ${annotation.kind} annotation does not suit its physical type.`);
  return annotation;
}

function integerType(signedBits: number): DataType {
  if (signedBits > 64) return decimalType(20, 0);
  if (signedBits > 16) return { kind: signedBits > 32 ? "long" : "int" };
  return { kind: signedBits > 8 ? "short" : "byte" };
}

/** The type that is inferred. */
export function naturalType(annotation: Annotation): DataType {
  switch (annotation.kind) {
    case "integer":
      return integerType(annotation.isSigned ? annotation.bits : 2 * annotation.bits);
    case "decimal":
      if (annotation.precision <= MAX_PRECISION) return decimalType(annotation.precision, annotation.scale);
      throw unsupported(
        `its decimals have ${annotation.precision} digits, and the most is ${MAX_PRECISION}.`,
        "Declare the column as string to keep every digit, or as double, or as a decimal that holds its values.",
      );
    case "time":
      return { kind: "day_time_interval", start: "hour", end: "second" };
    case "timestamp":
      return { kind: annotation.isInstant ? "timestamp" : "timestamp_ntz" };
    case "int96":
      return { kind: "timestamp" };
    case "float16":
      return { kind: "float" };
    case "uuid":
      return { kind: "binary" };
    default:
      return { kind: annotation.kind };
  }
}
