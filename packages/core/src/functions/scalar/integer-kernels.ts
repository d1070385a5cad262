// Calls the kernels for ints, longs and decimals, in `assembly/functions/numbers.ts`. They compute in 64 bits, so each
// function here gives `undefined` for a batch that needs the general code, with its exact rules and its errors.

import { type Arena, withArena } from "@millrace/kernels";
import { fillValues, MIN_KERNEL_ROWS, stageBuffer, stageValues } from "../../columns/batch-memory.js";
import { POWERS_OF_TEN } from "../../columns/decimal.js";
import { type FixedValues, type FixedVector, valueWidth } from "../../columns/vector.js";
import { type DataType, DOUBLE } from "../../types/data-type.js";
import { MULTIPLY, type Operator } from "./arithmetic-kernels.js";

const MAX_LIMIT = 2 ** 62;
/** The largest power of ten that the kernels multiply or divide by. */
const MAX_POWER = 18;
const ROUNDING_CODES = { "half up": 0, "half even": 1, ceiling: 2, floor: 3, truncate: 4 };

/** Whether the type's values are whole numbers, or decimals, of 4, 8 or 16 bytes. */
function isKernelInteger({ kind }: DataType): boolean {
  return kind === "int" || kind === "long" || kind === "decimal";
}

function scaleOf(type: DataType): number {
  return type.kind === "decimal" ? type.scale : 0;
}

/** The size below which an unscaled value surely fits its type. */
function limitOf(type: DataType): number {
  if (type.kind === "decimal") return Math.min(MAX_LIMIT, 10 ** type.precision);
  return type.kind === "int" ? 2 ** 31 : MAX_LIMIT;
}

/** An operand's address and stride. A literal is staged once, with a stride of 0. */
export function stageOperand(arena: Arena, vector: FixedVector, isLiteral: boolean): [address: number, stride: number] {
  return isLiteral
    ? [stageValues(arena, { ...vector, length: 1 }), 0]
    : [stageValues(arena, vector), valueWidth(vector.type)];
}

/** The sums, differences or products of two columns, where the result's scale is that of the exact result. */
export function combineIntegers(
  operator: Operator,
  type: DataType,
  [left, right]: readonly FixedVector[],
  isLiteral: readonly boolean[],
): FixedValues | undefined {
  const { length } = left;
  const width = valueWidth(type);
  const isAlike = [left, right].every((operand) => operand.type.kind === type.kind);
  if (length < MIN_KERNEL_ROWS || operator > MULTIPLY || !isKernelInteger(type) || !isAlike) return undefined;
  const scales = [scaleOf(left.type), scaleOf(right.type)];
  const exactScale = operator === MULTIPLY ? scales[0] + scales[1] : Math.max(...scales);
  const [leftPower, rightPower] = scales.map((scale) => (operator === MULTIPLY ? 0 : exactScale - scale));
  if (exactScale !== scaleOf(type) || Math.max(leftPower, rightPower) > MAX_POWER) return undefined;
  return withArena((arena) => {
    const a = [...stageOperand(arena, left, isLiteral[0]), 10 ** leftPower] as const;
    const b = [...stageOperand(arena, right, isLiteral[1]), 10 ** rightPower] as const;
    return fillValues(arena, type, length, (results) =>
      arena.kernels.combineIntegers(operator, width, ...a, ...b, length, limitOf(type), results),
    );
  });
}

/** The values as another integer or decimal type, rounded to `places`, which may be negative. */
export function rescaleIntegers(
  vector: FixedVector,
  to: DataType,
  places: number,
  rounding: keyof typeof ROUNDING_CODES,
): FixedValues | undefined {
  const { type } = vector;
  const kept = Math.min(places, scaleOf(type));
  if (!isKernelInteger(type) || !isKernelInteger(to)) return undefined;
  return shiftDigits(vector, to, { dropped: scaleOf(type) - kept, added: scaleOf(to) - kept }, rounding);
}

/** How many decimal digits to drop from the end of a number, and how many zeros to add after that. */
export interface DigitShift {
  readonly dropped: number;
  readonly added: number;
}

/** Ints, longs, decimals or timestamps, taken as integers, with their digits shifted. */
export function shiftDigits(
  vector: FixedVector,
  to: DataType,
  { dropped, added }: DigitShift,
  rounding: keyof typeof ROUNDING_CODES,
): FixedValues | undefined {
  const { type, length } = vector;
  if (length < MIN_KERNEL_ROWS || added < 0 || Math.max(dropped, added) > MAX_POWER) return undefined;
  const [divisor, factor] = [POWERS_OF_TEN[dropped], POWERS_OF_TEN[added]];
  return withArena((arena) => {
    const source = stageValues(arena, vector);
    return fillValues(arena, to, length, (results) =>
      arena.kernels.rescaleIntegers(
        source,
        valueWidth(type),
        length,
        divisor,
        ROUNDING_CODES[rounding],
        factor,
        limitOf(to),
        results,
        valueWidth(to),
      ),
    );
  });
}

/** The values as doubles. */
export function integersToDoubles(vector: FixedVector): FixedValues | undefined {
  const { type, length } = vector;
  const divisor = POWERS_OF_TEN[scaleOf(type)];
  if (length < MIN_KERNEL_ROWS || !isKernelInteger(type) || divisor === undefined) return undefined;
  return withArena((arena) => {
    const source = stageValues(arena, vector);
    return fillValues(arena, DOUBLE, length, (results) =>
      arena.kernels.integersToDoubles(source, valueWidth(type), length, divisor, results),
    );
  });
}

/** For each group, the sum of its values and their number, as two longs. It pays only where groups are few. */
export function sumByGroup(vector: FixedVector, groups: Int32Array, groupCount: number): BigInt64Array | undefined {
  const { type, validity } = vector;
  const { length } = groups;
  if (length < MIN_KERNEL_ROWS || 8 * groupCount > length || !isKernelInteger(type)) return undefined;
  return withArena((arena) => {
    const totals = arena.allocateZeros(16 * groupCount);
    const bits = validity === null ? 0 : stageBuffer(arena, validity);
    const fits = arena.kernels.sumByGroup(
      stageValues(arena, vector),
      valueWidth(type),
      bits,
      stageBuffer(arena, groups),
      length,
      totals,
    );
    return fits ? new BigInt64Array(arena.memory.copyOut(totals, 16 * groupCount).buffer) : undefined;
  });
}
