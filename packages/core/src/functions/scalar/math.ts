import { newBitmap, setBit } from "../../columns/bitmap.js";
import { asDoubles, asFixed } from "../../columns/layouts.js";
import { fixedVector } from "../../columns/vector.js";
import { type Expression, literal } from "../../plan/expression.js";
import { BOOLEAN, DOUBLE, FLOAT, INT, LONG, STRING } from "../../types/data-type.js";
import { derived, scalar } from "../define.js";
import type { Builder, Family, FunctionDefinition, Kernel } from "../definition.js";
import { argumentTypes, INTERVAL, oneOf } from "../parameters.js";
import { allPresent, failRow, quoted, RowFailures } from "../row-failures.js";
import { once } from "./evaluate-once.js";

const LARGEST_FACTORIAL = 20;
const LARGEST_UNSIGNED = 2n ** 64n - 1n;

/** An argument at or below `floor` gives null. */
function doubleKernel(compute: (x: number, y: number) => number, floor = Number.NaN): Kernel {
  return (args, length) => {
    const [x, y = x] = args.map(asDoubles).map(({ values }) => values);
    const results = new Float64Array(length);
    const failures = new RowFailures(allPresent(args, length), length, false);
    for (let row = 0; row < length; row++) {
      if (x[row] <= floor || y[row] <= floor) failures.setNull(row);
      else results[row] = compute(x[row], y[row]);
    }
    return fixedVector(DOUBLE, length, failures.validity, results);
  };
}

function ofOne(names: string, compute: (x: number) => number, floor?: number): FunctionDefinition {
  return scalar(names, { args: [DOUBLE], type: DOUBLE, nullable: true, kernel: () => doubleKernel(compute, floor) });
}

function ofTwo(names: string, compute: (x: number, y: number) => number): FunctionDefinition {
  return scalar(names, { args: [DOUBLE, DOUBLE], type: DOUBLE, kernel: () => doubleKernel(compute) });
}

/** `Math.hypot` is often off in the last digit, so it serves only where the squares leave a double's range. */
function hypotenuse(x: number, y: number): number {
  const plain = Math.sqrt(x * x + y * y);
  return plain > 1e-150 && plain < Infinity ? plain : Math.hypot(x, y);
}

function roundHalfEven(x: number): number {
  return Math.abs(x % 1) === 0.5 ? 2 * Math.round(x / 2) : Math.round(x);
}

const isNaNKernel: Kernel = (args, length) => {
  const { values, validity } = asFixed(args[0]);
  const bits = newBitmap(length);
  for (let row = 0; row < length; row++) if (Number.isNaN(values[row])) setBit(bits, row);
  for (let i = 0; validity !== null && i < bits.length; i++) bits[i] &= validity[i];
  return fixedVector(BOOLEAN, length, null, bits);
};

function widthBucket(value: number, min: number, max: number, buckets: bigint): bigint | null {
  const isDegenerate = buckets <= 0n || buckets === 2n ** 63n - 1n || min === max || Number.isNaN(value);
  if (isDegenerate || !Number.isFinite(min) || !Number.isFinite(max)) return null;
  if (min < max ? value < min : value > min) return 0n;
  if (min < max ? value >= max : value <= max) return buckets + 1n;
  return BigInt(Math.trunc((Number(buckets) * (value - min)) / (max - min))) + 1n;
}

/** The digits at the start of the text, as an integer of any size. */
function leadingDigits(text: string, base: number): bigint {
  let value = 0n;
  for (const character of text) {
    const digit = Number.parseInt(character, base);
    if (Number.isNaN(digit) || value > LARGEST_UNSIGNED) break;
    value = value * BigInt(base) + BigInt(digit);
  }
  return value;
}

/** Numbers are unsigned 64-bit integers, unless the new base is negative. */
function changeBase(value: bigint, isNegative: boolean, base: number): string {
  const signed = BigInt.asIntN(64, value);
  if (base > 0) return (isNegative ? BigInt.asUintN(64, signed < 0n ? -1n : -signed) : value).toString(base);
  return (isNegative || signed < 0n ? "-" : "") + (signed < 0n ? -signed : signed).toString(-base);
}

const FLOATING = oneOf(DOUBLE, FLOAT);

function unlessNaN(args: readonly Expression[], build: Builder): Expression | undefined {
  if (argumentTypes([FLOATING], args, build.settings) === undefined) return undefined;
  const isFloat = args[0].type.kind === "float" && ["float", "void"].includes(args[1].type.kind);
  const [value, fallback] = args.map((arg) => build.cast(arg, isFloat ? FLOAT : DOUBLE));
  return once(value, build, (same) => build.call("if", build.call("isnan", same), fallback, same));
}

const E: Expression = { ...literal(DOUBLE, Math.E), label: "E()" };

export const MATH: Family = () => [
  ...(["acos", "acosh", "asin", "asinh", "atan", "cbrt", "cos", "cosh"] as const).map((name) =>
    ofOne(name, Math[name]),
  ),
  ...(["exp", "expm1", "sin", "sinh", "sqrt", "tan", "tanh"] as const).map((name) => ofOne(name, Math[name])),
  ofOne("atanh", (x) => 0.5 * (Math.log1p(x) - Math.log1p(-x))),
  ofOne("cot", (x) => 1 / Math.tan(x)),
  ofOne("csc", (x) => 1 / Math.sin(x)),
  ofOne("sec", (x) => 1 / Math.cos(x)),
  ofOne("degrees", (x) => x * (180 / Math.PI)),
  ofOne("radians", (x) => x * (Math.PI / 180)),
  ofOne("rint", roundHalfEven),
  ofOne("ln", Math.log, 0),
  ofOne("log10", Math.log10, 0),
  ofOne("log2", (x) => Math.log(x) / Math.LN2, 0),
  ofOne("log1p", Math.log1p, -1),
  ofTwo("atan2", (y, x) => Math.atan2(y + 0, x + 0)),
  ofTwo("hypot", hypotenuse),
  ofTwo("pow power", Math.pow),
  derived("e", [0, 0], () => E),
  derived("pi", [0, 0], () => literal(DOUBLE, Math.PI)),
  scalar("log", {
    args: [DOUBLE, DOUBLE],
    arity: [1, 2],
    complete: (args) => (args.length === 1 ? [E, ...args] : args),
    type: DOUBLE,
    nullable: true,
    kernel: () => doubleKernel((base, x) => Math.log(x) / Math.log(base), 0),
  }),
  scalar("sign signum", {
    args: [oneOf(DOUBLE, INTERVAL)],
    type: DOUBLE,
    nullable: true,
    compute: (value: number | bigint) => Math.sign(Number(value)),
  }),
  scalar("isnan", { args: [FLOATING], type: BOOLEAN, nullable: false, takesNull: true, kernel: () => isNaNKernel }),
  derived("nanvl", [2, 2], unlessNaN),
  scalar("factorial", {
    args: [INT],
    type: LONG,
    nullable: true,
    compute: (n: number) => {
      if (n < 0 || n > LARGEST_FACTORIAL) return null;
      return Array.from({ length: n }, (_, i) => BigInt(i + 1)).reduce((product, factor) => product * factor, 1n);
    },
  }),
  scalar("width_bucket", {
    args: [oneOf(DOUBLE, INTERVAL), oneOf(DOUBLE, INTERVAL), oneOf(DOUBLE, INTERVAL), LONG],
    type: ([value, min, max]) => (value.kind === min.kind && min.kind === max.kind ? LONG : undefined),
    nullable: true,
    compute: (value: number | bigint, min: number | bigint, max: number | bigint, buckets: bigint) =>
      widthBucket(Number(value), Number(min), Number(max), buckets),
  }),
  scalar("bin", { args: [LONG], type: STRING, compute: (value: bigint) => BigInt.asUintN(64, value).toString(2) }),
  scalar("conv", {
    args: [STRING, INT, INT],
    type: STRING,
    nullable: true,
    prepare: (_, settings) => (written: string, from: number, to: number) => {
      const text = written.replace(/^ +| +$/g, "");
      if (text === "" || from < 2 || from > 36 || Math.abs(to) < 2 || Math.abs(to) > 36) return null;
      const value = leadingDigits(text.replace(/^-/, ""), from);
      if (value > LARGEST_UNSIGNED) failRow(settings, "ARITHMETIC_OVERFLOW", `${quoted(text)} has more than 64 bits.`);
      return changeBase(value > LARGEST_UNSIGNED ? LARGEST_UNSIGNED : value, text[0] === "-", to).toUpperCase();
    },
  }),
];
