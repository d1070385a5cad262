import { resolveExpression } from "../../analyzer/resolve-expression.js";
import { type Value, valueReader } from "../../columns/values.js";
import { expressionCompiler } from "../../functions/evaluate.js";
import { frameOf } from "../../functions/frame.js";
import type { Expression } from "../../plan/expression.js";
import { resolvedSyntax } from "../../plan/syntax.js";
import type { DataType } from "../../types/data-type.js";
import type { Settings } from "../../types/settings.js";

/** The value of an expression that uses no column, cast to a type. */
export function constantAs(expression: Expression, type: DataType, settings: Settings): Value {
  const cast = { kind: "cast", child: resolvedSyntax(expression), type, isTry: false } as const;
  const evaluate = expressionCompiler([], settings)(resolveExpression(cast, { columns: [], settings }));
  return valueReader(evaluate(frameOf({ length: 1, columns: [] })))(0);
}
