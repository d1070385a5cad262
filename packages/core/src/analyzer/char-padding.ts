// As in Spark, a CHAR column is compared with a constant, or with another CHAR column, as if both had the longer length.
import { evaluateConstant, isConstant } from "../functions/evaluate.js";
import { resolveCall } from "../functions/resolve-call.js";
import { type Expression, literal } from "../plan/expression.js";
import { printExpression } from "../plan/print-expression.js";
import { lengthLimitOf } from "../types/column-metadata.js";
import { INT, STRING } from "../types/data-type.js";
import type { Settings } from "../types/settings.js";

const COMPARISONS = ["=", "<=>", "<", "<=", ">", ">=", "in", "between"];

function charLength(arg: Expression): number | undefined {
  const limit = arg.kind === "attribute" ? lengthLimitOf(arg) : undefined;
  return limit?.isPadded ? limit.length : undefined;
}

/** Gives a call's arguments, padded if it is such a comparison. */
export function withCharPadding(name: string, args: readonly Expression[], settings: Settings): readonly Expression[] {
  if (!args.some((arg) => charLength(arg) !== undefined) || !COMPARISONS.includes(name)) return args;
  const lengthOf = (arg: Expression): number | undefined => {
    if (!isConstant(arg) || !["string", "void"].includes(arg.type.kind)) return charLength(arg);
    return [...String(evaluateConstant(arg, settings) ?? "")].length;
  };
  const lengths = args.map(lengthOf);
  if (!lengths.every((length) => length !== undefined)) return args;
  const longest = lengths.reduce((a, b) => Math.max(a, b));
  return args.map((arg, index) => {
    if (lengths[index] === longest) return arg;
    const padded = resolveCall("rpad", [arg, literal(INT, longest), literal(STRING, " ")], settings);
    return { ...padded, nullable: arg.nullable, label: printExpression(arg, settings.timeZone) };
  });
}
