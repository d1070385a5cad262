import { withOwnedResults } from "../columns/batch-memory.js";
import { bothSet, countBits, setPositions } from "../columns/bitmap.js";
import { asList, asStruct } from "../columns/layouts.js";
import { rangeBytes } from "../columns/row-sizes.js";
import { checkBytes } from "../columns/slice-budget.js";
import { flatten } from "../columns/take.js";
import { constantVector, type Value, valueReader } from "../columns/values.js";
import type { FlatVector } from "../columns/vector.js";
import {
  type Attribute,
  argsOf,
  type Expression,
  type GetField,
  type Literal,
  placeFinder,
  someNode,
} from "../plan/expression.js";
import type { StructType } from "../types/data-type.js";
import { internalError } from "../types/errors.js";
import type { Settings } from "../types/settings.js";
import { kernelEvaluator } from "./apply-kernel.js";
import { castKernel } from "./cast/cast-kernel.js";
import type { Evaluator } from "./definition.js";
import { type Frame, frameOf, variableColumn } from "./frame.js";
import { findFunction } from "./registry.js";
import { trueBits } from "./scalar/logic.js";

const CONSTANT_KINDS = new Set(["literal", "cast", "call", "field", "lambda", "variable"]);

/** A literal is spread out once and shared by every batch, so that kernels need no case for constants. */
function literalEvaluator({ type, value }: Literal): Evaluator {
  const spreadOver = (length: number): FlatVector =>
    withOwnedResults(() => flatten(constantVector(type, value, length)));
  let spread = spreadOver(1);
  const rowBytes = rangeBytes(spread, 0, 1);
  const withLength = (vector: FlatVector, length: number): FlatVector =>
    vector.layout === "struct"
      ? { ...vector, length, children: vector.children.map((child) => withLength(child, length)) }
      : { ...vector, length };
  return ({ length }) => {
    checkBytes(rowBytes * length);
    if (length > spread.length) spread = spreadOver(length + (length >>> 2));
    return withLength(spread, length);
  };
}

function getField(parent: FlatVector, field: GetField): FlatVector {
  if (parent.layout === "list") return { ...asList(parent), type: field.type, child: getField(parent.child, field) };
  const index = (parent.type as StructType).fields.findIndex(({ name }) => name === field.name);
  const child = asStruct(parent).children[index];
  return { ...child, validity: bothSet(parent.validity, child.validity, parent.length) };
}

/** Makes evaluators for expressions over frames whose columns are `input`. */
export function expressionCompiler(
  input: readonly Attribute[],
  settings: Settings,
): (expression: Expression) => Evaluator {
  const placeOf = placeFinder(input);
  const compile = (expression: Expression): Evaluator => {
    switch (expression.kind) {
      case "attribute": {
        const index = placeOf(expression.id);
        if (index === undefined) throw internalError(`column "${expression.name}" is not in the input.`);
        return (frame) => frame.column(index);
      }
      case "literal":
        return literalEvaluator(expression);
      case "variable":
        return (frame) => frame.column(variableColumn(expression.level));
      case "lambda":
        return compile(expression.args[0]);
      case "field": {
        const parent = compile(expression.args[0]);
        return (frame) => getField(flatten(parent(frame)), expression);
      }
      case "cast": {
        const kernel = castKernel(expression.args[0].type, expression.type, expression.mode, settings);
        return kernelEvaluator(kernel, expression, expression.args.map(compile), true);
      }
      case "call":
      case "aggregate": {
        const definition = findFunction(expression.name);
        if (expression.kind === "aggregate" || definition.kind === "aggregate" || definition.kind === "derived") {
          throw internalError(`${expression.name} is outside an aggregation.`);
        }
        const args = expression.args.map(compile);
        if (definition.kind === "lazy") return definition.evaluator(args, expression, settings);
        const kernel = definition.kernel(expression, settings);
        const isPure = definition.propagatesNull && !definition.isVolatile;
        return kernelEvaluator(kernel, expression, args, isPure);
      }
    }
  };
  return compile;
}

/** Gives the rows of a frame for which the condition is true, or `undefined` if that is all of them. */
export function compileCondition(
  condition: Expression,
  input: readonly Attribute[],
  settings: Settings,
): (frame: Frame) => Int32Array | undefined {
  const evaluate = expressionCompiler(input, settings)(condition);
  return (frame) => {
    const bits = trueBits(evaluate(frame));
    return countBits(bits, frame.length) === frame.length ? undefined : setPositions(bits, frame.length);
  };
}

export function isVolatile(expression: Expression): boolean {
  return someNode(expression, (node) => {
    const definition = node.kind === "call" ? findFunction(node.name) : undefined;
    return definition?.kind === "scalar" && definition.isVolatile === true;
  });
}

function hasFreeVariable(expression: Expression, boundFrom: number): boolean {
  if (expression.kind === "variable") return expression.level < boundFrom;
  const bound = expression.kind === "lambda" ? Math.min(boundFrom, expression.parameters[0].level) : boundFrom;
  return argsOf(expression).some((arg) => hasFreeVariable(arg, bound));
}

/** Whether the expression has the same value in every row. */
export function isConstant(expression: Expression): boolean {
  if (expression.kind === "lambda" || hasFreeVariable(expression, Infinity)) return false;
  return !someNode(expression, ({ kind }) => !CONSTANT_KINDS.has(kind)) && !isVolatile(expression);
}

export function evaluateConstant(expression: Expression, settings: Settings): Value {
  if (expression.kind === "literal") return expression.value;
  return valueReader(expressionCompiler([], settings)(expression)(frameOf({ length: 1, columns: [] })))(0);
}
