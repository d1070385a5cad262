// The `vectorFromValues` that connectors call. A typed array takes any value and stores 0 for most wrong ones, so
// each value is checked first. The engine's own kernels skip the check.

import { inspect, types } from "node:util";
import type { DataType } from "../types/data-type.js";
import { MillraceError } from "../types/errors.js";
import { typeName } from "../types/type-text.js";
import { fitsPrecision } from "./decimal.js";
import { vectorFromValues as uncheckedVector, type Value } from "./values.js";
import { childType, type FlatVector } from "./vector.js";

function isInteger(value: unknown, bits: number): boolean {
  return typeof value === "number" && (value << (32 - bits)) >> (32 - bits) === value;
}

/** What a value of the type is, for a message; `undefined` if this value is one. Its items are not looked at. */
function expectedForm(type: DataType, value: unknown): string | undefined {
  switch (type.kind) {
    case "void":
      return "null";
    case "boolean":
      return typeof value === "boolean" || value === 0 || value === 1 ? undefined : "true or false";
    case "byte":
      return isInteger(value, 8) ? undefined : "a whole number of 8 bits";
    case "short":
      return isInteger(value, 16) ? undefined : "a whole number of 16 bits";
    case "int":
      return isInteger(value, 32) ? undefined : "a whole number of 32 bits";
    case "date":
      return isInteger(value, 32) ? undefined : "a number of days since 1970-01-01";
    case "year_month_interval":
      return isInteger(value, 32) ? undefined : "a number of months";
    case "float":
    case "double":
      return typeof value === "number" ? undefined : "a number";
    case "long":
    case "timestamp":
    case "timestamp_ntz":
    case "day_time_interval":
      if (typeof value === "bigint" && BigInt.asIntN(64, value) === value) return undefined;
      return type.kind === "long" ? "a bigint of 64 bits" : "a bigint of microseconds";
    case "decimal":
      if (typeof value === "bigint" && fitsPrecision(value, type.precision)) return undefined;
      return `an unscaled bigint of up to ${type.precision} digits`;
    case "string":
    case "binary":
      return typeof value === "string" || types.isUint8Array(value) ? undefined : "a string or a Uint8Array";
    case "array":
      return Array.isArray(value) ? undefined : "an array";
    case "map":
      return Array.isArray(value) && !value.includes(null) ? undefined : "an array of [key, value] pairs";
    case "struct":
      return Array.isArray(value) && value.length <= type.fields.length ? undefined : "an array of its fields' values";
  }
}

function checkValue(type: DataType, value: Value): void {
  if (value === null) return;
  const form = expectedForm(type, value);
  if (form !== undefined) {
    const shown = inspect(value, { maxStringLength: 80, maxArrayLength: 8, depth: 1, breakLength: Infinity });
    throw new MillraceError("INVALID_VALUE", `${shown} is not a value of type ${typeName(type)}.`, {
      hint: `Give ${form}. A missing value is null.`,
    });
  }
  if (!Array.isArray(value)) return;
  if (type.kind === "struct") {
    for (const [index, field] of type.fields.entries()) checkValue(field.type, value[index] ?? null);
  } else if (type.kind === "array" || type.kind === "map") {
    const itemType = childType(type);
    for (const item of value) checkValue(itemType, item);
  }
}

/**
 * Builds a vector from values in the form that `Value` describes, as in `vectorFromValues(INT, [1, null, 3])`.
 * Throws INVALID_VALUE for a value that does not fit the type.
 */
export function vectorFromValues(type: DataType, values: readonly Value[]): FlatVector {
  for (const value of values) checkValue(type, value);
  return uncheckedVector(type, values);
}
