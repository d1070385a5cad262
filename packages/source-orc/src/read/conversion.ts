// How a column's values become the type that is asked for: by the shared table, or by a few readings of ORC's own.
import { gradeOf, readMisfit, type ValuesConversion, valuesConversion } from "@millrace/conversions";
import { type DataType, isNested } from "@millrace/core/connector";
import { MISMATCH } from "../errors.js";
import type { TypeNode } from "./schema.js";

type TypeKind = DataType["kind"];

/** The readings that give the same stored values another meaning, which only a declared type asks for. */
const OWN_READINGS: Partial<Record<TypeKind, readonly TypeKind[]>> = {
  int: ["year_month_interval"],
  long: ["day_time_interval", "timestamp_ntz"],
  binary: ["string"],
  timestamp: ["timestamp_ntz"],
  timestamp_ntz: ["timestamp"],
  year_month_interval: ["year_month_interval"],
  day_time_interval: ["day_time_interval"],
};

/** `undefined` if values of the atomic type `stored` cannot be read as `type`. */
export function conversionOf(stored: DataType, type: DataType): ValuesConversion | undefined {
  if (OWN_READINGS[stored.kind]?.includes(type.kind)) return (vector) => ({ ...vector, type });
  const misfit = readMisfit(MISMATCH, stored, type);
  if (stored.kind !== "date" || type.kind !== "timestamp") return valuesConversion(stored, type, misfit);
  // ORC's timestamp is a wall clock that is taken as UTC, so a date is too.
  const toWallClock = valuesConversion(stored, { kind: "timestamp_ntz" }, misfit);
  return toWallClock && ((vector) => ({ ...toWallClock(vector), type }));
}

/** Whether the column's values can be read as `type`. The parts of a nested type are judged on their own. */
export function canRead({ type: stored }: TypeNode, type: DataType): boolean {
  if (isNested(stored)) return stored.kind === type.kind;
  return gradeOf(stored, type) === "exact" || conversionOf(stored, type) !== undefined;
}
