import { bothSet, newBitmap, setBit } from "../../columns/bitmap.js";
import { compareBytes } from "../../columns/bytes.js";
import { compareNumbers, presentComparator, rowComparator } from "../../columns/compare.js";
import { asBytes, asFixed, asInts, asNumbers } from "../../columns/layouts.js";
import {
  type BytesVector,
  DECIMAL_WORDS,
  type FixedVector,
  type FlatVector,
  fixedVector,
  type NumberValues,
} from "../../columns/vector.js";
import { wordsOf } from "../../columns/words.js";
import { type Expression, literal } from "../../plan/expression.js";
import { BOOLEAN, isIntegral, isNumeric, LONG } from "../../types/data-type.js";
import type { Settings } from "../../types/settings.js";
import { asDecimal, comparisonType, isOrderable } from "../coercion.js";
import { derived, literalValue } from "../define.js";
import type { Builder, Family, Kernel, ScalarFunction, Signature } from "../definition.js";
import { once } from "./evaluate-once.js";
import { roundTo } from "./round-number.js";

// A comparison is the set of outcomes that it accepts, so that one loop without branches serves them all.
const BELOW = 0b001;
const EQUAL = 0b010;
const ABOVE = 0b100;

const SIGN_BIT = 1 << 31;

function compareNumberRows(x: NumberValues, y: NumberValues, length: number, accepted: number, bits: Uint8Array): void {
  for (let row = 0; row < length; row++) {
    const below = +(x[row] < y[row]);
    const above = +(x[row] > y[row]);
    const order = (below | above | +(x[row] === y[row])) !== 0 ? above - below : compareNumbers(x[row], y[row]);
    bits[row >>> 3] |= ((accepted >>> (order + 1)) & 1) << (row & 7);
  }
}

function compareIntRows(x: Int32Array, y: Int32Array, length: number, accepted: number, bits: Uint8Array): void {
  for (let row = 0; row < length; row++) {
    bits[row >>> 3] |= ((accepted >>> (+(x[row] > y[row]) + +(x[row] >= y[row]))) & 1) << (row & 7);
  }
}

/** Integers of several words. The high words nearly always agree, so only their tests are branches. */
function compareWideRows(a: FixedVector, b: FixedVector, length: number, accepted: number, bits: Uint8Array): void {
  const x = wordsOf(a.values);
  const y = wordsOf(b.values);
  const width = a.type.kind === "decimal" ? DECIMAL_WORDS : 2;
  for (let row = 0; row < length; row++) {
    const low = row * width;
    let at = low + width - 1;
    let unsigned = 0;
    for (; at > low && x[at] === y[at]; at--) unsigned = SIGN_BIT;
    const left = x[at] ^ unsigned;
    const right = y[at] ^ unsigned;
    bits[row >>> 3] |= ((accepted >>> (+(left > right) + +(left >= right))) & 1) << (row & 7);
  }
}

/** For = alone: most strings that differ have different lengths, and need no look at their bytes. */
function equalTextRows(a: BytesVector, b: BytesVector, length: number, bits: Uint8Array): void {
  const { offsets: x, data: xData } = a;
  const { offsets: y, data: yData } = b;
  for (let row = 0; row < length; row++) {
    if (x[row + 1] - x[row] !== y[row + 1] - y[row]) continue;
    if (compareBytes(xData, x[row], x[row + 1], yData, y[row], y[row + 1]) === 0) setBit(bits, row);
  }
}

function compareRows(a: FlatVector, b: FlatVector, length: number, accepted: number): Uint8Array {
  const bits = newBitmap(length);

  if (a.layout === "fixed" && a.values instanceof Int32Array) {
    compareIntRows(a.values, asInts(b).values, length, accepted, bits);
  } else if (a.layout === "fixed" && (a.type.kind === "decimal" || a.values instanceof BigInt64Array)) {
    compareWideRows(a, asFixed(b), length, accepted, bits);
  } else if (a.layout === "fixed" && isNumeric(a.type)) {
    compareNumberRows(asNumbers(a.values), asNumbers(asFixed(b).values), length, accepted, bits);
  } else if (a.layout === "bytes" && accepted === EQUAL) {
    equalTextRows(a, asBytes(b), length, bits);
  } else {
    const compare = presentComparator(a, b);
    for (let row = 0; row < length; row++) {
      bits[row >>> 3] |= ((accepted >>> (Math.sign(compare(row, row)) + 1)) & 1) << (row & 7);
    }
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
      () =>
      ([a, b], length) =>
        fixedVector(BOOLEAN, length, bothSet(a.validity, b.validity, length), compareRows(a, b, length, accepted)),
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
