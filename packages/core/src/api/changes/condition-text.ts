// A Column as SQL, for a sink that takes its condition as the text of an option.
import { resolveExpression } from "../../analyzer/resolve-expression.js";
import { scopeOf } from "../../analyzer/scope.js";
import type { Expression } from "../../plan/expression.js";
import type { Plan } from "../../plan/plan.js";
import { printExpression } from "../../plan/print-expression.js";
import { isNested, STRING } from "../../types/data-type.js";
import { MillraceError } from "../../types/errors.js";
import type { Settings } from "../../types/settings.js";
import { typeName } from "../../types/type-text.js";
import { type Column, columnSyntax } from "../column.js";
import { constantAs } from "./constants.js";

function quotedName(name: string): string {
  return `\`${name.replaceAll("`", "``")}\``;
}

function sqlOf(expression: Expression, settings: Settings): string {
  const inner = (own: Expression): string => sqlOf(own, settings);
  const { type } = expression;
  switch (expression.kind) {
    case "attribute":
      return quotedName(expression.name);
    case "field":
      return `${inner(expression.args[0])}.${quotedName(expression.name)}`;
    case "cast":
      return `${expression.mode === "try" ? "try_cast" : "cast"}(${inner(expression.args[0])} AS ${typeName(type)})`;
    case "literal": {
      if (expression.value === null || type.kind === "boolean") return String(expression.value);
      if (isNested(type) || type.kind === "binary") break;
      const text = String(constantAs(expression, STRING, settings));
      return `cast('${text.replace(/['\\]/g, "\\$&")}' AS ${typeName(type)})`;
    }
    case "call":
      if (expression.user !== undefined) break;
      return `${quotedName(expression.name)}(${expression.args.map(inner).join(", ")})`;
  }
  const shown = printExpression(expression, settings.timeZone);
  throw new MillraceError("UNSUPPORTED_FEATURE", `${shown} cannot be part of this condition.`, {
    hint: "Give the condition as SQL text.",
  });
}

/** SQL that means the same as a condition on a plan's columns. */
export function conditionText(condition: Column | string, plan: Plan, settings: Settings): string {
  if (typeof condition === "string") return condition;
  return sqlOf(resolveExpression(columnSyntax(condition), scopeOf(plan, settings)), settings);
}
