// Sums and products that fit 64 bits are computed by integer-kernels.ts. Otherwise longs and decimals are computed as
// doubles while that is exact, and as bigints only for the rows where it is not.

import { resultValues } from "../../columns/batch-memory.js";
import { bothSet, isValid } from "../../columns/bitmap.js";
import {
  bigPowerOfTen,
  divideHalfUp,
  fitsPrecision,
  POWERS_OF_TEN,
  rescale,
  smallLimit,
} from "../../columns/decimal.js";
import { asFixed, asNumbers } from "../../columns/layouts.js";
import { allocateValues, type FixedValues, type FixedVector, fixedVector } from "../../columns/vector.js";
import {
  decimalAt,
  longAt,
  setDecimal,
  setLong,
  setSmallDecimal,
  smallDecimalAt,
  wordsOf,
} from "../../columns/words.js";
import type { Expression } from "../../plan/expression.js";
import { type DataType, type DecimalType, isFloating } from "../../types/data-type.js";
import { MillraceError } from "../../types/errors.js";
import { typeName } from "../../types/type-text.js";
import type { Kernel } from "../definition.js";
import { isInterval } from "../parameters.js";
import { RowFailures } from "../row-failures.js";
import { combineIntegers } from "./integer-kernels.js";
import { storeQuotient } from "./long-division.js";

export const ADD = 0;
export const SUBTRACT = 1;
export const MULTIPLY = 2;
export const DIVIDE = 3;
export const REMAINDER = 4;
export const POSITIVE_REMAINDER = 5;
export const QUOTIENT = 6;
/** One of the numbers above. Those from DIVIDE on divide. */
export type Operator = 0 | 1 | 2 | 3 | 4 | 5 | 6;

/** What a result that does not fit becomes: an error; null; or a wrapped integer and otherwise null. */
export type Overflow = "ansi" | "try" | "legacy";

interface Operation {
  readonly operator: Operator;
  readonly type: DataType;
  readonly wraps: boolean;
  readonly length: number;
  readonly failures: RowFailures;
}

type Loop = (operation: Operation, a: FixedVector, b: FixedVector, results: FixedValues) => void;

const SAFE = Number.MAX_SAFE_INTEGER;

function applyDividing(operator: Operator, a: number, b: number): number {
  if (operator === DIVIDE) return a / b;
  const rest = a % b;
  if (operator === QUOTIENT) return (a - rest) / b;
  return operator === POSITIVE_REMAINDER && rest < 0 ? (rest + b) % b : rest;
}

function apply(operator: Operator, a: number, b: number): number {
  if (operator === MULTIPLY) return a * b;
  if (operator === ADD) return a + b;
  return operator === SUBTRACT ? a - b : applyDividing(operator, a, b);
}

function applyBig(operator: Operator, a: bigint, b: bigint): bigint {
  if (operator < DIVIDE) return operator === ADD ? a + b : operator === SUBTRACT ? a - b : a * b;
  if (operator === QUOTIENT) return a / b;
  const rest = a % b;
  return operator === POSITIVE_REMAINDER && rest < 0n ? (rest + b) % b : rest;
}

function failByZero({ operator, failures }: Operation, row: number): void {
  const code = operator === DIVIDE || operator === QUOTIENT ? "DIVIDE_BY_ZERO" : "REMAINDER_BY_ZERO";
  const hint = "Use try_divide or try_mod, or set ansi: false, to get null.";
  failures.fail(row, () => new MillraceError(code, "division by zero.", { hint }));
}

function overflowCode(type: DataType): string {
  if (type.kind === "decimal") return "NUMERIC_VALUE_OUT_OF_RANGE";
  return isInterval(type) ? "INTERVAL_ARITHMETIC_OVERFLOW" : "ARITHMETIC_OVERFLOW";
}

export function overflowError(type: DataType, code = overflowCode(type)): MillraceError {
  const hint = "Cast an operand to a wider type first.";
  return new MillraceError(code, `a result does not fit ${typeName(type)}.`, { hint });
}

function failByOverflow({ type, failures }: Operation, row: number): void {
  const isSmall = type.kind === "byte" || type.kind === "short";
  failures.fail(row, () => overflowError(type, isSmall ? "BINARY_ARITHMETIC_OVERFLOW" : undefined));
}

const floatingLoop: Loop = (operation, left, right, values) => {
  const { operator, length } = operation;
  const a = asNumbers(left.values);
  const b = asNumbers(right.values);
  const results = asNumbers(values);
  for (let row = 0; row < length; row++) results[row] = apply(operator, a[row], b[row]);
  for (let row = 0; operator >= DIVIDE && row < length; row++) {
    if (b[row] === 0) failByZero(operation, row);
  }
};

const integerLoop: Loop = (operation, left, right, values) => {
  const { operator, length } = operation;
  const a = asNumbers(left.values);
  const b = asNumbers(right.values);
  const results = asNumbers(values);
  for (let row = 0; row < length; row++) {
    const exact = apply(operator, a[row], b[row]);
    results[row] = exact;
    if (results[row] === exact) continue;
    if (operator >= DIVIDE) failByZero(operation, row);
    else if (!operation.wraps) failByOverflow(operation, row);
    else if (operator === MULTIPLY) results[row] = Math.imul(a[row], b[row]);
  }
};

function storeLong(operation: Operation, values: FixedValues, row: number, exact: bigint): void {
  values[row] = exact;
  if (!operation.wraps && values[row] !== exact) failByOverflow(operation, row);
}

const longLoop: Loop = (operation, left, right, values) => {
  const { operator, length } = operation;
  const a = wordsOf(left.values);
  const b = wordsOf(right.values);
  const results = wordsOf(values);
  for (let row = 0; row < length; row++) {
    const x = longAt(a, row);
    const y = longAt(b, row);
    const result = apply(operator, x, y);
    if (Math.abs(x) <= SAFE && Math.abs(y) <= SAFE && Math.abs(result) <= SAFE) setLong(results, row, result);
    else if (operator >= DIVIDE && y === 0) failByZero(operation, row);
    else storeLong(operation, values, row, applyBig(operator, left.values[row] as bigint, right.values[row] as bigint));
  }
};

/** The powers of ten that bring the operands into line, and the scale of what the operator then gives. */
function decimalShifts({ operator, type }: Operation, left: DataType, right: DataType): number[] {
  const [a, b, wanted] = [left, right, type].map((each) => (each.kind === "decimal" ? each.scale : 0));
  if (operator === MULTIPLY) return [0, 0, a + b];
  if (operator === DIVIDE) return [Math.max(0, wanted + b - a), Math.max(0, a - b - wanted), wanted];
  return [Math.max(a, b) - a, Math.max(a, b) - b, Math.max(a, b)];
}

/** Computes one row with bigints, whatever its size. */
function exactDecimalRows(
  operation: Operation,
  left: FixedVector,
  right: FixedVector,
  values: FixedValues,
): (row: number) => void {
  const { operator, type, failures } = operation;
  const [a, b, results] = [left.values, right.values, values].map(wordsOf);
  const [leftShift, rightShift, scale] = decimalShifts(operation, left.type, right.type);
  return (row) => {
    if (!isValid(failures.validity, row)) return;
    const x = decimalAt(a, row) * bigPowerOfTen(leftShift);
    const y = decimalAt(b, row) * bigPowerOfTen(rightShift);
    if (operator >= DIVIDE && y === 0n) failByZero(operation, row);
    else if (type.kind !== "decimal") storeLong(operation, values, row, x / y);
    else {
      const result = operator === DIVIDE ? divideHalfUp(x, y) : rescale(applyBig(operator, x, y), scale, type.scale);
      if (fitsPrecision(result, type.precision)) setDecimal(results, row, result);
      else failByOverflow(operation, row);
    }
  };
}

/** The quotient of two integers below 2^53, with a half rounded away from zero. */
export function divideSmallHalfUp(dividend: number, divisor: number): number {
  const quotient = Math.trunc(dividend / divisor);
  const rest = dividend - quotient * divisor;
  return 2 * Math.abs(rest) < Math.abs(divisor) ? quotient : quotient + Math.sign(dividend) * Math.sign(divisor);
}

const decimalDivisionLoop: Loop = (operation, left, right, values) => {
  const a = wordsOf(left.values);
  const b = wordsOf(right.values);
  const results = wordsOf(values);
  const [shift, rightShift] = decimalShifts(operation, left.type, right.type);
  const limit = rightShift === 0 && operation.type.kind === "decimal" ? 10 ** operation.type.precision : 0;
  const computeExactly = exactDecimalRows(operation, left, right, values);
  for (let row = 0; row < operation.length; row++) {
    if (!storeQuotient(results, row, smallDecimalAt(a, row), smallDecimalAt(b, row), shift, limit)) computeExactly(row);
  }
};

/** Small enough for the compiler to inline all that it calls. Gives the first row from `start` that it cannot do. */
function smallDecimalRun(
  operator: Operator,
  a: Int32Array,
  b: Int32Array,
  results: Int32Array,
  factors: Float64Array,
  start: number,
  end: number,
): number {
  const leftFactor = factors[0];
  const rightFactor = factors[1];
  const divisor = factors[2];
  const limit = factors[3];
  for (let row = start; row < end; row++) {
    const x = smallDecimalAt(a, row) * leftFactor;
    const y = smallDecimalAt(b, row) * rightFactor;
    const exact = apply(operator, x, y);
    if (!(Math.abs(exact) < limit && Math.abs(x) <= SAFE && Math.abs(y) <= SAFE)) return row;
    setSmallDecimal(results, row, divisor === 1 ? exact : divideSmallHalfUp(exact, divisor));
  }
  return end;
}

const decimalLoop: Loop = (operation, left, right, values) => {
  const { operator, length } = operation;
  const [a, b, results] = [left.values, right.values, values].map(wordsOf);
  const { precision, scale } = operation.type as DecimalType;
  const [leftShift, rightShift, exactScale] = decimalShifts(operation, left.type, right.type);
  const powers = [leftShift, rightShift, exactScale - scale].map((power) => POWERS_OF_TEN[power]);
  const factors = Float64Array.of(...powers, powers[2] === undefined ? 0 : smallLimit(precision));
  const computeExactly = exactDecimalRows(operation, left, right, values);
  for (let row = 0; row < length; row++) {
    row = smallDecimalRun(operator, a, b, results, factors, row, length);
    if (row < length) computeExactly(row);
  }
};

function loopFor(operator: Operator, { type, values }: FixedVector): Loop {
  if (isFloating(type)) return floatingLoop;
  if (type.kind === "decimal") return operator === DIVIDE || operator === QUOTIENT ? decimalDivisionLoop : decimalLoop;
  return values instanceof BigInt64Array ? longLoop : integerLoop;
}

/** The operands have the result's type, except that decimals keep their own precision and scale. */
export function arithmeticKernel(
  operator: Operator,
  type: DataType,
  overflow: Overflow,
  operands: readonly Expression[] = [],
): Kernel {
  const isLiteral = operands.map(({ kind }) => kind === "literal");
  const mode = overflow === "legacy" && isInterval(type) ? "ansi" : overflow;
  return (args, length) => {
    const [a, b] = args.map(asFixed);
    const failures = new RowFailures(bothSet(a.validity, b.validity, length), length, mode === "ansi");
    const quick = combineIntegers(operator, type, [a, b], isLiteral);
    if (quick !== undefined) return fixedVector(type, length, failures.validity, quick);
    const results = isFloating(type) ? resultValues(type, length) : allocateValues(type, length);
    loopFor(operator, a)({ operator, type, wraps: mode === "legacy", length, failures }, a, b, results);
    return fixedVector(type, length, failures.validity, results);
  };
}
