import { isValid } from "../../columns/bitmap.js";
import { bigPowerOfTen, fitsPrecision } from "../../columns/decimal.js";
import { asDoubles, asFixed, asNumbers } from "../../columns/layouts.js";
import { fixedVector, nullVector } from "../../columns/vector.js";
import { setLong, wordsOf } from "../../columns/words.js";
import type { Call, Expression } from "../../plan/expression.js";
import {
  type DataType,
  DOUBLE,
  decimalType,
  INT,
  isFloating,
  isIntegral,
  LONG,
  MAX_PRECISION,
} from "../../types/data-type.js";
import type { Settings } from "../../types/settings.js";
import { castKernel } from "../cast/cast-kernel.js";
import { INTEGER_BITS, saturate } from "../cast/cast-value.js";
import { intLiteral, literalValue, scalar } from "../define.js";
import type { Family, FunctionDefinition, Kernel } from "../definition.js";
import { argumentType, DECIMAL, NUMERIC, oneOf, only } from "../parameters.js";
import { rowKernel } from "../row-kernel.js";
import { overflowError } from "./arithmetic-kernels.js";
import { rescaleIntegers } from "./integer-kernels.js";
import { type Rounding, roundDouble, roundTo } from "./round-number.js";

/** More digits than any exact type has. */
const MOST_DIGITS = 40;

function roundedType(type: DataType, places: number): DataType {
  if (type.kind !== "decimal") return type;
  const wholeDigits = type.precision - type.scale + 1;
  const scale = Math.max(0, Math.min(type.scale, places));
  return decimalType(Math.min(Math.max(wholeDigits, 1 - places) + scale, MAX_PRECISION), scale);
}

function exactKernel({ type, args }: Call, places: number, rounding: Rounding, settings: Settings): Kernel {
  const scale = args[0].type.kind === "decimal" ? args[0].type.scale : 0;
  const kept = Math.max(-MOST_DIGITS, Math.min(places, scale));
  const general = rowKernel({ type }, (value: number | bigint) => {
    const result = roundTo({ unscaled: BigInt(value), scale }, kept, rounding) * bigPowerOfTen(Math.max(0, -kept));
    if (type.kind === "decimal") {
      if (!fitsPrecision(result, type.precision)) throw overflowError(type);
      return result;
    }
    const wrapped = BigInt.asIntN(INTEGER_BITS[type.kind] ?? 64, result);
    if (wrapped !== result && settings.ansi) throw overflowError(type);
    return type.kind === "long" ? wrapped : Number(wrapped);
  });
  return (vectors, length) => {
    const values = rescaleIntegers(asFixed(vectors[0]), type, kept, rounding);
    return values === undefined ? general(vectors, length) : fixedVector(type, length, vectors[0].validity, values);
  };
}

function roundKernel(call: Call, rounding: Rounding, settings: Settings): Kernel {
  const { type, args } = call;
  const places = (args.length === 1 ? 0 : literalValue(args[1])) as number | null;
  if (places === null) return (_, length) => nullVector(type, length);
  if (isIntegral(type) && places >= 0) return ([vector]) => vector;
  if (type.kind === "decimal" && rounding === "half up" && places >= 0)
    return castKernel(args[0].type, type, "ansi", settings);
  if (!isFloating(type)) return exactKernel(call, places, rounding, settings);
  return ([vector], length) => {
    const results = asNumbers(asFixed(vector).values).slice(0, length);
    for (let row = 0; row < length; row++) results[row] = roundDouble(results[row], places, rounding);
    return fixedVector(type, length, vector.validity, results);
  };
}

function wholeKernel(round: (value: number) => number, settings: Settings): Kernel {
  return (args, length) => {
    const { values, validity } = asDoubles(args[0]);
    const results = new BigInt64Array(length);
    const words = wordsOf(results);
    for (let row = 0; row < length; row++) {
      const whole = round(values[row]);
      if (Math.abs(whole) <= Number.MAX_SAFE_INTEGER) setLong(words, row, whole);
      else if (settings.ansi && Math.abs(whole) > 2 ** 63 && isValid(validity, row)) throw overflowError(LONG);
      else results[row] = saturate(whole, 64);
    }
    return fixedVector(LONG, length, validity, results);
  };
}

function nearest(name: string, rounding: Rounding): FunctionDefinition {
  return scalar(name, {
    args: [NUMERIC, INT],
    defaults: [intLiteral(0)],
    constants: [1],
    type: ([type], [, places]) => roundedType(type, Number(literalValue(places))),
    nullable: true,
    kernel: (call, settings) => roundKernel(call, rounding, settings),
  });
}

const TO_WHOLE = oneOf(
  DOUBLE,
  only(({ kind }) => kind === "decimal"),
  LONG,
);

/** With a number of places, the number is first made a decimal. */
function directedTypes([{ type }, places]: readonly Expression[], settings: Settings): DataType[] | undefined {
  const number = argumentType(places === undefined ? TO_WHOLE : DECIMAL, type, settings);
  if (number === undefined || places === undefined) return number && [number];
  return places.type.kind === "int" && literalValue(places) !== null ? [number, INT] : undefined;
}

function directed(names: string, rounding: Rounding, round: (value: number) => number): FunctionDefinition {
  return scalar(names, {
    args: directedTypes,
    arity: [1, 2],
    constants: [1],
    type: ([type], [, places]) => {
      if (places !== undefined) return roundedType(type, Number(literalValue(places)));
      return type.kind !== "decimal" ? LONG : type.scale === 0 ? type : roundedType(type, 0);
    },
    nullable: true,
    kernel: (call, settings) =>
      call.args[0].type.kind === "double" ? wholeKernel(round, settings) : roundKernel(call, rounding, settings),
  });
}

export const ROUNDING: Family = () => [
  nearest("round", "half up"),
  nearest("bround", "half even"),
  directed("ceil ceiling", "ceiling", Math.ceil),
  directed("floor", "floor", Math.floor),
];
