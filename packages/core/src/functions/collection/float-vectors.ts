// Arrays of floats as vectors. A vector with a null in it gives null, and an aggregate leaves it out.
import type { Value } from "../../columns/values.js";
import { literal } from "../../plan/expression.js";
import { arrayType, type DataType, DOUBLE, FLOAT } from "../../types/data-type.js";
import { MillraceError } from "../../types/errors.js";
import { type Fold, Folded } from "../aggregate/folded.js";
import { aggregate, scalar } from "../define.js";
import type { Family, FunctionDefinition } from "../definition.js";
import { only } from "../parameters.js";

type Given = readonly (number | null)[];
type Complete = readonly number[];

function isVector(type: DataType): boolean {
  return type.kind === "array" && type.element.kind === "float";
}

function isComplete(vector: Given): vector is Complete {
  return !vector.includes(null);
}

function checkDimensions(name: string, left: number, right: number): void {
  if (left === right) return;
  throw new MillraceError("VECTOR_DIMENSION_MISMATCH", `${name} got vectors of ${left} and of ${right} elements.`);
}

function dot(left: Complete, right: Complete): number {
  return left.reduce((sum, value, i) => sum + value * right[i], 0);
}

function norm(vector: Complete, degree: number): number {
  if (degree === 1) return vector.reduce((sum, value) => sum + Math.abs(value), 0);
  if (degree === 2) return Math.sqrt(dot(vector, vector));
  if (degree === Infinity) return vector.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  throw new MillraceError("INVALID_VECTOR_NORM_DEGREE", `a norm's degree is 1, 2 or infinity, not ${degree}.`);
}

function cosine(left: Complete, right: Complete): number | null {
  const lengths = norm(left, 2) * norm(right, 2);
  return lengths === 0 ? null : dot(left, right) / lengths;
}

function distance(left: Complete, right: Complete): number {
  return Math.sqrt(left.reduce((sum, value, i) => sum + (value - right[i]) ** 2, 0));
}

function normalized(vector: Complete, degree: number): Value {
  const length = norm(vector, degree);
  return length === 0 && vector.length > 0 ? null : vector.map((value) => value / length);
}

class VectorSum implements Fold {
  private sums: number[] = [];
  private count = 0;

  constructor(private readonly name: "vector_sum" | "vector_avg") {}

  get byteLength(): number {
    return 8 * this.sums.length;
  }

  add(vector: Given): void {
    if (isComplete(vector)) this.merge([1, ...vector]);
  }

  merge([count, ...sums]: Complete): void {
    if (count === 0) return;
    if (this.count > 0) checkDimensions(this.name, this.sums.length, sums.length);
    this.sums = sums.map((sum, i) => sum + (this.sums[i] ?? 0));
    this.count += count;
  }

  state(): Value {
    return [this.count, ...this.sums];
  }

  result(): Value {
    if (this.count === 0) return null;
    return this.name === "vector_sum" ? this.sums : this.sums.map((sum) => sum / this.count);
  }
}

function ofTwo(name: string, measure: (left: Complete, right: Complete) => number | null): FunctionDefinition {
  return scalar(name, {
    args: [only(isVector), only(isVector)],
    type: FLOAT,
    nullable: true,
    compute: (left: Given, right: Given) => {
      checkDimensions(name, left.length, right.length);
      return isComplete(left) && isComplete(right) ? measure(left, right) : null;
    },
  });
}

function withDegree(
  name: string,
  type: DataType,
  compute: (vector: Complete, degree: number) => Value,
): FunctionDefinition {
  return scalar(name, {
    args: [only(isVector), only(({ kind }) => kind === "float")],
    defaults: [literal(FLOAT, 2)],
    type,
    nullable: true,
    compute: (vector: Given, degree: number) => (isComplete(vector) ? compute(vector, degree) : null),
  });
}

export const FLOAT_VECTORS: Family = () => [
  ofTwo("vector_inner_product", dot),
  ofTwo("vector_cosine_similarity", cosine),
  ofTwo("vector_l2_distance", distance),
  withDegree("vector_norm", FLOAT, norm),
  withDegree("vector_normalize", arrayType(FLOAT), normalized),
  ...(["vector_sum", "vector_avg"] as const).map((name) =>
    aggregate(
      name,
      { args: [only(isVector)], type: arrayType(FLOAT, false) },
      ({ type }) => new Folded(type, arrayType(DOUBLE), () => new VectorSum(name)),
    ),
  ),
];
