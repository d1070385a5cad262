// Defaults, and the lengths of CHAR and VARCHAR columns.

import { resolveCall } from "../../analyzer/resolve-expression.js";
import { passThrough, projectPlan } from "../../analyzer/select.js";
import { type Expression, literal, newAttribute } from "../../plan/expression.js";
import type { Plan } from "../../plan/plan.js";
import { callSyntax, type Syntax } from "../../plan/syntax.js";
import { parseExpression } from "../../sql/expression-parser.js";
import { CHAR_TYPE_KEY, DEFAULT_KEY, defaultOf, lengthLimitOf, withMetadata } from "../../types/column-metadata.js";
import { type Field, INT, STRING, type StructType, structType } from "../../types/data-type.js";
import type { Settings } from "../../types/settings.js";

/** A table that is made from a query takes neither defaults nor lengths from the tables that the query reads. */
export function withoutColumnRules({ fields }: StructType): StructType {
  return structType(
    fields.map((field) => withMetadata(field, { [CHAR_TYPE_KEY]: undefined, [DEFAULT_KEY]: undefined })),
  );
}

/** A column's default, or null, with the column's type. */
export function defaultSyntax(field: Field): Syntax {
  const text = defaultOf(field);
  if (text === undefined) return { kind: "value", type: field.type, value: null };
  return { kind: "cast", child: parseExpression(text), type: field.type, isTry: false };
}

function lengthCheck(field: Field): { name: string; length: number } | undefined {
  const limit = lengthLimitOf(field);
  return limit && { name: limit.isPadded ? "char_check" : "varchar_check", length: limit.length };
}

/** A string as its column stores it: checked against the column's length, and padded if that is a CHAR. */
export function fittedSyntax(value: Syntax, field: Field): Syntax {
  const check = lengthCheck(field);
  return check ? callSyntax(check.name, value, { kind: "value", type: INT, value: check.length }) : value;
}

/** As `fittedSyntax`, for a value that is resolved already. */
export function fitted(value: Expression, field: Field, settings: Settings): Expression {
  const check = lengthCheck(field);
  return check ? resolveCall(check.name, [value, literal(INT, check.length)], settings) : value;
}

/** Pads the CHAR columns of a scan, whose files another program may have written. A longer value stays whole. */
export function withPaddedColumns(scan: Plan, settings: Settings): Plan {
  if (!scan.output.some((column) => lengthLimitOf(column)?.isPadded)) return scan;
  const call = (name: string, ...args: Expression[]): Expression => resolveCall(name, args, settings);
  const selection = scan.output.map((column) => {
    const limit = lengthLimitOf(column);
    if (!limit?.isPadded) return passThrough(column);
    const length = call("greatest", call("length", column), literal(INT, limit.length));
    const attribute = { ...newAttribute(column), qualifier: column.qualifier };
    return { attribute, expression: call("rpad", column, length, literal(STRING, " ")) };
  });
  return projectPlan(scan, selection);
}
