// The one table of conversions that lose nothing. Declared schemas, merged schemas and appends all go by it.
//
//   from \ to           whole number, decimal   float, double     timestamp_ntz   date      binary   string
//   whole, decimal      exact or checked        exact or checked                                     text
//   float, double       checked                 exact or checked                                     text
//   date                                                          exact                              text
//   timestamp_ntz                                                                 checked            text
//   string                                                                                  exact
//   other atomic types                                                                               text
//
// Beside the table, a null converts to any type, so a column that holds only nulls does too.
import { type DataType, decimalType, isNested, sameType } from "@millrace/core/connector";

/**
 * `exact`: every value of the first type is a value of the second. `checked`: some are, so each value is tested.
 * `text`: each value becomes its usual text, which keeps the value but not its order or its arithmetic.
 */
export type Grade = "exact" | "checked" | "text";

interface Digits {
  /** The digits before the decimal point. */
  readonly whole: number;
  readonly scale: number;
}

const MAX_PRECISION = 38;
const INTEGER_DIGITS: Partial<Record<DataType["kind"], number>> = { byte: 3, short: 5, int: 10, long: 19 };
/** A number with at most this many significant digits comes back unchanged from the floating-point type. */
const FLOATING_DIGITS: Partial<Record<DataType["kind"], number>> = { float: 6, double: 15 };

function digitsOf(type: DataType): Digits | undefined {
  if (type.kind === "decimal") return { whole: type.precision - type.scale, scale: type.scale };
  const whole = INTEGER_DIGITS[type.kind];
  return whole === undefined ? undefined : { whole, scale: 0 };
}

/** Whether the type is a whole number, a decimal, float or double. */
export function isNumber(type: DataType): boolean {
  return type.kind === "decimal" || type.kind in INTEGER_DIGITS || type.kind in FLOATING_DIGITS;
}

function holdsEveryNumber(from: DataType, to: DataType): boolean {
  const source = digitsOf(from);
  const target = digitsOf(to);
  if (source === undefined) return to.kind === "double";
  if (target === undefined) return source.whole + source.scale <= (FLOATING_DIGITS[to.kind] ?? 0);
  if (to.kind === "decimal") return source.whole <= target.whole && source.scale <= target.scale;
  // An integer type holds only some of the numbers that have as many digits as its largest value.
  return source.scale === 0 && source.whole < target.whole;
}

function isFinestInterval(type: DataType): boolean {
  return "end" in type && (type.end === "second" || type.end === "month");
}

/** How values of one atomic type become values of another, or `undefined` if only nulls can. */
export function gradeOf(from: DataType, to: DataType): Grade | undefined {
  if (from.kind === "void" || sameType(from, to)) return "exact";
  if (isNested(from) || isNested(to)) return undefined;
  if (isNumber(from) && isNumber(to)) return holdsEveryNumber(from, to) ? "exact" : "checked";
  if (from.kind === "date" && to.kind === "timestamp_ntz") return "exact";
  if (from.kind === "timestamp_ntz" && to.kind === "date") return "checked";
  if (from.kind === "string" && to.kind === "binary") return "exact";
  if (from.kind === to.kind && isFinestInterval(to)) return "exact";
  return to.kind === "string" && from.kind !== "binary" ? "text" : undefined;
}

function commonNumber(a: DataType, b: DataType): DataType {
  const first = digitsOf(a);
  const second = digitsOf(b);
  if (first === undefined || second === undefined) return { kind: "double" };
  const scale = Math.max(first.scale, second.scale);
  return decimalType(Math.min(MAX_PRECISION, Math.max(first.whole, second.whole) + scale), scale);
}

/**
 * The narrowest type for the values of two atomic types, or `undefined` if they have none but string. Where no type
 * holds every value of both, as with long and double, the conversion to the result is a checked one.
 */
export function commonType(a: DataType, b: DataType): DataType | undefined {
  if (gradeOf(b, a) === "exact") return a;
  if (gradeOf(a, b) === "exact") return b;
  return isNumber(a) && isNumber(b) ? commonNumber(a, b) : undefined;
}
