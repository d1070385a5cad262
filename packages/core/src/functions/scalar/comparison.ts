import { withArena } from "@millrace/kernels";
import { copyResult, MIN_KERNEL_ROWS } from "../../columns/batch-memory.js";
import { bothSet, newBitmap, setBit } from "../../columns/bitmap.js";
import { presentComparator, rowComparator } from "../../columns/compare.js";
import { asFixed } from "../../columns/layouts.js";
import { type FlatVector, fixedVector, layoutOf, valueWidth } from "../../columns/vector.js";
import { type Expression, literal } from "../../plan/expression.js";
import { BOOLEAN, type DataType, isFloating, isIntegral, isNumeric, LONG } from "../../types/data-type.js";
import type { Settings } from "../../types/settings.js";
import { asDecimal, comparisonType, isOrderable } from "../coercion.js";
import { derived, literalValue } from "../define.js";
import type { Builder, Family, Kernel, ScalarFunction, Signature } from "../definition.js";
import { stageArgument } from "../string/text-kernel.js";
import { once } from "./evaluate-once.js";
import { stageOperand } from "./integer-kernels.js";
import { roundTo } from "./round-number.js";

// A comparison is the set of outcomes that it accepts, so that one loop without branches serves them all.
const BELOW = 0b001;
const EQUAL = 0b010;
const ABOVE = 0b100;

/** Whether the kernels compare values of this type. */
function isKernelType(type: DataType): boolean {
  return layoutOf(type) === "bytes" || (valueWidth(type) >= 4 && type.kind !== "float");
}

function compareInKernels(
  a: FlatVector,
  b: FlatVector,
  length: number,
  accepted: number,
  args: readonly Expression[],
): Uint8Array {
  return withArena((arena) => {
    const { kernels } = arena;
    const size = (length + 7) >>> 3;
    const bits = arena.allocateZeros(size);
    if (a.layout === "bytes") {
      kernels.compareStrings(
        stageArgument(arena, a, args[0]),
        stageArgument(arena, b, args[1]),
        length,
        accepted,
        bits,
      );
    } else {
      const left = stageOperand(arena, asFixed(a), args[0]?.kind === "literal");
      const right = stageOperand(arena, asFixed(b), args[1]?.kind === "literal");
      kernels.compareColumns(valueWidth(a.type), isFloating(a.type), ...left, ...right, length, accepted, bits);
    }
    return copyResult(arena, bits, size);
  });
}

function compareRows(
  a: FlatVector,
  b: FlatVector,
  length: number,
  accepted: number,
  args: readonly Expression[] = [],
): Uint8Array {
  if (length >= MIN_KERNEL_ROWS && isKernelType(a.type)) return compareInKernels(a, b, length, accepted, args);
  const bits = newBitmap(length);
  const compare = presentComparator(a, b);
  for (let row = 0; row < length; row++) {
    bits[row >>> 3] |= ((accepted >>> (Math.sign(compare(row, row)) + 1)) & 1) << (row & 7);
  }
  return bits;
}

/** What it says of a row with a null has no meaning. */
export function equalRows(a: FlatVector, b: FlatVector, length: number): Uint8Array {
  return compareRows(a, b, length, EQUAL);
}

/** Outside ANSI mode, true equals 1 and false equals 0. */
function equalitySignature(args: readonly Expression[], settings: Settings): Signature | undefined {
  const number = args.find(({ type }) => isNumeric(type));
  if (settings.ansi || number === undefined || !args.some(({ type }) => type.kind === "boolean")) {
    return comparisonSignature(args, settings);
  }
  return { args: [number.type, number.type], type: BOOLEAN };
}

function comparisonSignature([left, right]: readonly Expression[], settings: Settings): Signature | undefined {
  const type = comparisonType(left, right, settings);
  return type && isOrderable(type) ? { args: [type, type], type: BOOLEAN } : undefined;
}

/** An integer is ordered against the whole number next to a decimal literal, so that it needs no cast. */
function againstWhole(name: string, args: readonly Expression[], build: Builder): Expression | undefined {
  const side = args.findIndex((arg) => arg.kind === "literal" && arg.type.kind === "decimal");
  const unscaled = literalValue(args[side]);
  if (name === "=" || typeof unscaled !== "bigint" || !isIntegral(args[1 - side].type)) return undefined;
  const roundsDown = (name === ">" || name === "<=") === (side === 1);
  const whole = roundTo({ unscaled, scale: asDecimal(args[side].type).scale }, 0, roundsDown ? "floor" : "ceiling");
  return BigInt.asIntN(64, whole) === whole ? build.call(name, ...args.with(side, literal(LONG, whole))) : undefined;
}

function comparison(name: string, accepted: number): ScalarFunction {
  return {
    kind: "scalar",
    names: [name],
    arity: [2, 2],
    propagatesNull: true,
    overload: (args, build) => againstWhole(name, args, build),
    signature: accepted === EQUAL ? equalitySignature : comparisonSignature,
    kernel:
      ({ args }) =>
      ([a, b], length) =>
        fixedVector(
          BOOLEAN,
          length,
          bothSet(a.validity, b.validity, length),
          compareRows(a, b, length, accepted, args),
        ),
  };
}

const nullSafeEqual: Kernel = ([a, b], length) => {
  const compare = rowComparator(a, b);
  const bits = newBitmap(length);
  for (let row = 0; row < length; row++) {
    if (compare(row, row) === 0) setBit(bits, row);
  }
  return fixedVector(BOOLEAN, length, null, bits);
};

export const COMPARISONS: Family = () => [
  comparison("=", EQUAL),
  comparison("<", BELOW),
  comparison("<=", BELOW | EQUAL),
  comparison(">", ABOVE),
  comparison(">=", ABOVE | EQUAL),
  {
    kind: "scalar",
    names: ["<=>", "equal_null"],
    arity: [2, 2],
    propagatesNull: false,
    signature: (args, settings) => {
      const signature = equalitySignature(args, settings);
      return signature && { ...signature, nullable: false };
    },
    kernel: () => nullSafeEqual,
  },
  derived("between", [3, 3], ([tested, low, high], build) =>
    once(tested, build, (value) => build.call("and", build.call(">=", value, low), build.call("<=", value, high))),
  ),
];
