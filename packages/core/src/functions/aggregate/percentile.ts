// Exact percentiles. Values are taken as doubles, as Spark takes them when it interpolates.

import { isValid } from "../../columns/bitmap.js";
import { compareNumbers } from "../../columns/compare.js";
import { asDoubles } from "../../columns/layouts.js";
import { rowRange } from "../../columns/take.js";
import { type Value, valueReader, vectorFromValues } from "../../columns/values.js";
import { type FixedVector, type FlatVector, fixedVector, type ListVector } from "../../columns/vector.js";
import type { AggregateCall, Expression } from "../../plan/expression.js";
import { arrayType, BOOLEAN, type DataType, DOUBLE, structType } from "../../types/data-type.js";
import { MillraceError } from "../../types/errors.js";
import { aggregate, intLiteral, literalValue } from "../define.js";
import type { Family } from "../definition.js";
import { INTEGRAL, INTERVAL, isInterval, oneOf, type Parameter } from "../parameters.js";
import { allPresent } from "../row-failures.js";
import { widestInterval } from "../time/operators.js";
import { Collected } from "./collected.js";

export const FRACTIONS: Parameter = oneOf(DOUBLE, arrayType(DOUBLE));
const MEASURE = oneOf(DOUBLE, INTERVAL);
const WEIGHTED = structType(["value", "weight"].map((name) => ({ name, type: DOUBLE, nullable: false })));

/** The result's type, if the constant is a fraction from 0 to 1 or a list of them. */
export function percentileType(type: DataType, fractions: Expression): DataType | undefined {
  const scale = (fractions.type.kind === "array" ? fractions.type.element : fractions.type) as { scale?: number };
  const fit = [literalValue(fractions)]
    .flat()
    .every((value) => value !== null && Number(value) >= 0 && Number(value) <= 10 ** (scale.scale ?? 0));
  return fit ? (fractions.type.kind === "array" ? arrayType(type, false) : type) : undefined;
}

/** A number, a date or an interval as a double, with a decimal's point left out. */
export function toDoubles(vector: FlatVector): FixedVector<Float64Array> {
  if (vector.type.kind === "double") return asDoubles(vector);
  const read = valueReader(vector);
  return fixedVector(
    DOUBLE,
    vector.length,
    vector.validity,
    new Float64Array(vector.length).map((_, row) => Number(read(row))),
  );
}

/** Applies `percentile` to a constant that is one fraction or a list, and stores the results as `type` needs. */
export function eachFraction(type: DataType, fractions: Value, percentile: (fraction: number) => number): Value {
  const { kind } = type.kind === "array" ? type.element : type;
  const isBig = ["long", "decimal", "timestamp", "timestamp_ntz", "day_time_interval"].includes(kind);
  const result = (fraction: Value): Value =>
    isBig ? BigInt(Math.trunc(percentile(fraction as number))) : percentile(fraction as number);
  return Array.isArray(fractions) ? fractions.map(result) : result(fractions);
}

/** A group's values in order, of which there are `count`. */
interface Ranked {
  readonly count: number;
  at(rank: number): number;
}

function ranked({ offsets, child }: ListVector, group: number): Ranked {
  const columns = child.layout === "struct" ? child.children : [child];
  const [values, weights] = columns
    .map(asDoubles)
    .map((column) => column.values.subarray(offsets[group], offsets[group + 1]));
  if (weights === undefined) {
    values.sort();
    return { count: values.length, at: (rank) => values[rank] };
  }
  const order = rowRange(0, values.length).sort((a, b) => compareNumbers(values[a], values[b]));
  let count = 0;
  const ends = Array.from(order, (row) => {
    count += weights[row];
    return count;
  });
  return { count, at: (rank) => values[order[ends.findIndex((end) => end > rank)]] };
}

function interpolated({ count, at }: Ranked, fraction: number): number {
  const position = (count - 1) * fraction;
  const [lower, higher] = [Math.floor(position), Math.ceil(position)];
  return at(lower) === at(higher) || lower === higher
    ? at(lower)
    : at(lower) + (position - lower) * (at(higher) - at(lower));
}

function discrete({ count, at }: Ranked, fraction: number): number {
  return at(Math.max(0, Math.ceil(count * fraction) - 1));
}

function weightedItem([values, , weights]: readonly FlatVector[]): FlatVector {
  const children = [values, weights].map(toDoubles);
  const validity = allPresent(children, values.length);
  if (children[1].values.some((weight, row) => weight < 0 && isValid(validity, row))) {
    throw new MillraceError("NEGATIVE_VALUES_IN_FREQUENCY_EXPRESSION", "a frequency of percentile is negative.");
  }
  return { layout: "struct", type: WEIGHTED, length: values.length, validity, children };
}

function accumulator({ name, type, args }: AggregateCall): Collected {
  const fractions = literalValue(args[1]) ?? 0.5;
  const isWeighted = name === "percentile" && Number(literalValue(args[2])) !== 1;
  const isDescending = literalValue(args[2]) === true;
  const pick = name === "percentile_disc" ? discrete : interpolated;
  const result = (values: Ranked): Value => {
    const ordered = isDescending
      ? { count: values.count, at: (rank: number) => values.at(values.count - 1 - rank) }
      : values;
    return values.count === 0 ? null : eachFraction(type, fractions, (fraction) => pick(ordered, fraction));
  };
  return new Collected({
    type: isWeighted ? WEIGHTED : DOUBLE,
    item: isWeighted ? weightedItem : ([values]) => toDoubles(values),
    finish: (lists) =>
      vectorFromValues(
        type,
        Array.from({ length: lists.length }, (_, group) => result(ranked(lists, group))),
      ),
  });
}

function resultType([type]: readonly DataType[], [, fractions]: readonly Expression[]): DataType | undefined {
  const single = isInterval(type) ? widestInterval(type) : DOUBLE;
  return fractions === undefined ? single : percentileType(single, fractions);
}

export const PERCENTILES: Family = () => [
  aggregate("median", { args: [MEASURE], type: resultType }, accumulator),
  aggregate(
    "percentile",
    { args: [MEASURE, FRACTIONS, INTEGRAL], defaults: [intLiteral(1)], constants: [1], type: resultType },
    accumulator,
  ),
  aggregate(
    "percentile_cont percentile_disc",
    { args: [MEASURE, FRACTIONS, BOOLEAN], arity: [2, 3], constants: [1, 2], type: resultType },
    accumulator,
  ),
];
