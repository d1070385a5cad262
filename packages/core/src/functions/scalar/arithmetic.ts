import { asFixed, asNumbers } from "../../columns/layouts.js";
import { take } from "../../columns/take.js";
import { vectorFromValues } from "../../columns/values.js";
import { allocateValues, fixedVector } from "../../columns/vector.js";
import { wordsOf } from "../../columns/words.js";
import type { Expression } from "../../plan/expression.js";
import {
  type DataType,
  type DecimalType,
  DOUBLE,
  decimalType,
  isFloating,
  isNumeric,
  LONG,
  MAX_PRECISION,
} from "../../types/data-type.js";
import type { Settings } from "../../types/settings.js";
import { operandAsDecimal, widerType } from "../coercion.js";
import { scalar, trying } from "../define.js";
import type { Family, Kernel, ScalarFunction, Signature } from "../definition.js";
import { INTERVAL, isInterval, NUMERIC, oneOf } from "../parameters.js";
import { timeArithmetic } from "../time/operators.js";
import {
  ADD,
  arithmeticKernel,
  DIVIDE,
  MULTIPLY,
  type Operator,
  overflowError,
  POSITIVE_REMAINDER,
  QUOTIENT,
  REMAINDER,
  SUBTRACT,
} from "./arithmetic-kernels.js";

const SYMBOLS = ["+", "-", "*", "/", "%", "pmod", "div"];
const MIN_ADJUSTED_SCALE = 6;

/** Past 38 digits Spark keeps the whole digits and gives up the fraction, down to six places. */
function adjustedDecimal(precision: number, scale: number): DecimalType {
  if (precision <= MAX_PRECISION) return decimalType(precision, scale);
  const keptScale = Math.max(MAX_PRECISION - (precision - scale), Math.min(scale, MIN_ADJUSTED_SCALE));
  return decimalType(MAX_PRECISION, keptScale);
}

function decimalResult(operator: Operator, a: DecimalType, b: DecimalType): DataType {
  const scale = Math.max(a.scale, b.scale);
  switch (operator) {
    case ADD:
    case SUBTRACT:
      return adjustedDecimal(Math.max(a.precision - a.scale, b.precision - b.scale) + scale + 1, scale);
    case MULTIPLY:
      return adjustedDecimal(a.precision + b.precision + 1, a.scale + b.scale);
    case DIVIDE: {
      const quotientScale = Math.max(MIN_ADJUSTED_SCALE, a.scale + b.precision + 1);
      return adjustedDecimal(a.precision - a.scale + b.scale + quotientScale, quotientScale);
    }
    case REMAINDER:
    case POSITIVE_REMAINDER:
      return adjustedDecimal(Math.min(a.precision - a.scale, b.precision - b.scale) + scale, scale);
    case QUOTIENT:
      return LONG;
  }
}

function operandType(operator: Operator, left: DataType, right: DataType, settings: Settings): DataType | undefined {
  if (isInterval(left) || isInterval(right)) {
    const wider = operator <= SUBTRACT ? widerType(left, right, settings) : undefined;
    return wider && isInterval(wider) ? wider : undefined;
  }
  const asNumber = (type: DataType): DataType => (type.kind === "string" && !settings.ansi ? DOUBLE : type);
  const type = widerType(asNumber(left), asNumber(right), settings);
  if (type?.kind === "void") return operator === QUOTIENT ? LONG : DOUBLE;
  return type && isNumeric(type) && !(operator === QUOTIENT && isFloating(type)) ? type : undefined;
}

function arithmeticSignature(
  operator: Operator,
  args: readonly Expression[],
  settings: Settings,
): Signature | undefined {
  const common = operandType(operator, args[0].type, args[1].type, settings);
  if (common === undefined) return undefined;
  const nullable = operator >= DIVIDE || (common.kind === "decimal" && !settings.ansi) || undefined;
  if (common.kind === "decimal") {
    const [a, b] = args.map((arg) => (arg.type.kind === "void" ? common : operandAsDecimal(arg)));
    return { args: [a, b], type: decimalResult(operator, a, b), nullable };
  }
  const type = operator === DIVIDE ? DOUBLE : operator === QUOTIENT ? LONG : common;
  return { args: [type, type], type, nullable };
}

function binary(names: string, operator: Operator): ScalarFunction {
  return {
    kind: "scalar",
    names: names.split(" "),
    arity: [2, 2],
    propagatesNull: true,
    overload: (args, build) => timeArithmetic(operator, args, build),
    signature: (args, settings) => arithmeticSignature(operator, args, settings),
    kernel: ({ type, args }, settings) => arithmeticKernel(operator, type, settings.ansi ? "ansi" : "legacy", args),
  };
}

/** Null for an overflow or a division by zero, whatever the session's mode. */
function lenient(name: string, operator: Operator): ScalarFunction {
  return {
    ...trying(name, binary(name, operator)),
    overload: (args, build) => {
      const hasText = args.some(({ type }) => type.kind === "string");
      const strict = hasText ? build.call(SYMBOLS[operator], ...args) : timeArithmetic(operator, args, build);
      const label = `${name}(${args.map(build.print).join(", ")})`;
      return strict && { ...build.call("try_eval", strict), label };
    },
    kernel: ({ type, args }) => arithmeticKernel(operator, type, "try", args),
  };
}

function floatingSignKernel(type: DataType, change: (value: number) => number): Kernel {
  return (args, length) => {
    const { values, validity } = asFixed(args[0]);
    return fixedVector(type, length, validity, asNumbers(values).subarray(0, length).map(change));
  };
}

/** Changes the sign of every row, or of the negative rows only. */
function signKernel(type: DataType, settings: Settings, isAbsolute: boolean): Kernel {
  if (isFloating(type)) return floatingSignKernel(type, isAbsolute ? Math.abs : (value) => -value);
  const multiply = arithmeticKernel(MULTIPLY, type, settings.ansi ? "ansi" : "legacy");
  const signType = type.kind === "decimal" ? decimalType(1, 0) : type;
  const isWide = allocateValues(type, 1).byteLength >= 8;
  const signs = vectorFromValues(signType, isWide ? [-1n, 1n] : [-1, 1]);
  return (args, length) => {
    const { values } = asFixed(args[0]);
    const words = isWide ? wordsOf(values) : asNumbers(values);
    const width = isWide ? allocateValues(type, 1).byteLength / 4 : 1;
    const choices = new Int32Array(length);
    for (let row = 0; isAbsolute && row < length; row++) choices[row] = Number(words[(row + 1) * width - 1] >= 0);
    try {
      return multiply([args[0], take(signs, choices)], length);
    } catch {
      throw overflowError(type, "ARITHMETIC_OVERFLOW");
    }
  };
}

const SIGNED = { args: [oneOf(NUMERIC, INTERVAL)], type: "first" } as const;

const NEGATIVE = scalar("negative", { ...SIGNED, kernel: ({ type }, settings) => signKernel(type, settings, false) });

export const ARITHMETIC: Family = () => [
  binary("+", ADD),
  binary("-", SUBTRACT),
  binary("*", MULTIPLY),
  binary("/", DIVIDE),
  binary("% mod", REMAINDER),
  binary("pmod", POSITIVE_REMAINDER),
  binary("div", QUOTIENT),
  lenient("try_add", ADD),
  lenient("try_subtract", SUBTRACT),
  lenient("try_multiply", MULTIPLY),
  lenient("try_divide", DIVIDE),
  lenient("try_mod", REMAINDER),
  NEGATIVE,
  // The operator, which differs only in its column's name.
  { ...NEGATIVE, names: ["negate"], isInternal: true },
  scalar("abs", { ...SIGNED, kernel: ({ type }, settings) => signKernel(type, settings, true) }),
  scalar("positive", { ...SIGNED, kernel: () => (args) => args[0] }),
];
