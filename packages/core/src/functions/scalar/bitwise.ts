import { asFixed, asNumbers } from "../../columns/layouts.js";
import { allocateValues, fixedVector } from "../../columns/vector.js";
import { wordsOf } from "../../columns/words.js";
import { BOOLEAN, BYTE, type DataType, INT, isIntegral, LONG } from "../../types/data-type.js";
import { INTEGER_BITS } from "../cast/cast-value.js";
import { commonTypes } from "../coercion.js";
import { scalar } from "../define.js";
import type { Family, FunctionDefinition, Kernel } from "../definition.js";
import { INTEGRAL, oneOf, only } from "../parameters.js";
import { allPresent, invalidParameter } from "../row-failures.js";

/** A long is two words, which such operators treat alike. */
function wordKernel(type: DataType, combine: (a: number, b: number) => number): Kernel {
  return (args, length) => {
    const results = allocateValues(type, length);
    const all = [results, ...args.map(asFixed).map(({ values }) => values)];
    const [target, a, b = a] = all.map((values) => (type.kind === "long" ? wordsOf(values) : asNumbers(values)));
    for (let i = 0; i < target.length; i++) target[i] = combine(a[i], b[i]);
    return fixedVector(type, length, allPresent(args, length), results);
  };
}

function wordOperator(name: string, combine: (a: number, b: number) => number): FunctionDefinition {
  return scalar(name, {
    args: (args, settings) => commonTypes(args, settings)?.map((type) => (type.kind === "void" ? INT : type)),
    arity: [2, 2],
    type: ([type]) => (isIntegral(type) ? type : undefined),
    kernel: ({ type }) => wordKernel(type, combine),
  });
}

function shift(
  names: string,
  ofInt: (value: number, bits: number) => number,
  ofLong: (value: bigint, bits: bigint) => bigint,
): FunctionDefinition {
  return scalar(names, {
    args: [oneOf(INT, LONG), INT],
    type: "first",
    compute: (value: number | bigint, bits: number) =>
      typeof value === "number" ? ofInt(value, bits) | 0 : BigInt.asIntN(64, ofLong(value, BigInt(bits & 63))),
  });
}

export const BITWISE: Family = () => [
  wordOperator("&", (a, b) => a & b),
  wordOperator("|", (a, b) => a | b),
  wordOperator("^", (a, b) => a ^ b),
  scalar("~", { args: [INTEGRAL], type: "first", kernel: ({ type }) => wordKernel(type, (a) => ~a) }),
  shift(
    "shiftleft <<",
    (value, bits) => value << bits,
    (value, bits) => value << bits,
  ),
  shift(
    "shiftright >>",
    (value, bits) => value >> bits,
    (value, bits) => value >> bits,
  ),
  shift(
    "shiftrightunsigned >>>",
    (value, bits) => value >>> bits,
    (value, bits) => BigInt.asUintN(64, value) >> bits,
  ),
  scalar("bit_count", {
    args: [
      oneOf(
        INTEGRAL,
        only(({ kind }) => kind === BOOLEAN.kind),
      ),
    ],
    type: INT,
    compute: (value: number | bigint | boolean) =>
      BigInt.asUintN(64, BigInt(value)).toString(2).replaceAll("0", "").length,
  }),
  scalar("bit_get getbit", {
    args: [INTEGRAL, INT],
    type: BYTE,
    prepare:
      ({ name, args }) =>
      (value: number | bigint, position: number) => {
        const bits = INTEGER_BITS[args[0].type.kind] ?? 0;
        if (position < 0 || position >= bits) throw invalidParameter(name, `a position is from 0 to ${bits - 1}.`);
        return Number((BigInt(value) >> BigInt(position)) & 1n);
      },
  }),
];
