// Fits a query's columns to a table's, by Spark's ANSI rules for storing values.

import { resolveExpression } from "../../analyzer/resolve-expression.js";
import { projectPlan } from "../../analyzer/select.js";
import type { TableDefinition } from "../../connector/catalog.js";
import { evaluateConstant } from "../../functions/evaluate.js";
import { type Expression, literal, newAttribute } from "../../plan/expression.js";
import type { Plan } from "../../plan/plan.js";
import type { InsertRequest } from "../../plan/tables.js";
import { type DataType, type Field, fieldIndex, isNested, isNumeric, STRING, sameType } from "../../types/data-type.js";
import { MillraceError } from "../../types/errors.js";
import type { Settings } from "../../types/settings.js";
import { suggest } from "../../types/suggest.js";
import { typeName } from "../../types/type-text.js";
import { defaultSyntax, fitted } from "./column-rules.js";

const TIMES = ["date", "timestamp", "timestamp_ntz"];

/** Whether a column of one type may be stored in a column of another. */
export function canStore(from: DataType, to: DataType): boolean {
  if (from.kind === "void") return true;
  if (from.kind === "array" && to.kind === "array") return canStore(from.element, to.element);
  if (from.kind === "map" && to.kind === "map") return canStore(from.key, to.key) && canStore(from.value, to.value);
  if (from.kind === "struct" && to.kind === "struct") {
    return from.fields.length === to.fields.length && from.fields.every((f, i) => canStore(f.type, to.fields[i].type));
  }
  if (isNested(from) || isNested(to)) return false;
  const areTimes = TIMES.includes(from.kind) && TIMES.includes(to.kind);
  return from.kind === to.kind || to.kind === "string" || areTimes || (isNumeric(from) && isNumeric(to));
}

function castTo(expression: Expression, type: DataType, plan: Plan, settings: Settings): Expression {
  if (sameType(expression.type, type)) return expression;
  const scope = { columns: plan.output, settings: { ...settings, ansi: true } };
  return resolveExpression({ kind: "cast", child: { kind: "resolved", expression }, type, isTry: false }, scope);
}

type Target = Pick<TableDefinition, "name" | "schema">;

function store(value: Expression, field: Field, table: Target, plan: Plan, settings: Settings): Expression {
  if (canStore(value.type, field.type)) return castTo(value, field.type, plan, settings);
  const reason = `table "${table.name}" holds ${typeName(field.type)} here, and cannot safely take ${typeName(value.type)}.`;
  throw new MillraceError("INCOMPATIBLE_DATA_FOR_TABLE", reason, { column: field.name, hint: "Cast it first." });
}

function project(
  plan: Plan,
  fields: readonly Field[],
  settings: Settings,
  valueFor: (field: Field) => Expression,
): Plan {
  const selection = fields.map((field) => {
    const expression = fitted(valueFor(field), field, settings);
    return { expression, attribute: newAttribute({ ...field, type: expression.type, nullable: expression.nullable }) };
  });
  return projectPlan(plan, selection);
}

export function findField(fields: readonly Field[], name: string, { caseSensitive }: Settings): Field {
  const field = fields[fieldIndex(fields, name, caseSensitive)];
  if (field !== undefined) return field;
  const known = fields.map((other) => other.name);
  throw new MillraceError("UNRESOLVED_COLUMN", `there is no column "${name}".`, { hint: suggest(name, known) });
}

/** The request's fixed partition values, under the table's spelling of their columns, and padded for a CHAR. */
export function fixedValues(
  { partition = {} }: InsertRequest,
  table: TableDefinition,
  settings: Settings,
): Map<string, string | null> {
  const entries = Object.entries(partition).map(([written, text]) => {
    const field = findField(table.schema.fields, written, settings);
    const { name } = field;
    if (table.partitionBy.includes(name)) {
      return [
        name,
        evaluateConstant(fitted(literal(STRING, text), field, settings), settings) as string | null,
      ] as const;
    }
    throw new MillraceError("NON_PARTITION_COLUMN", `table "${table.name}" is not partitioned by it.`, {
      column: name,
    });
  });
  return new Map(entries);
}

export function assignByPosition(plan: Plan, table: TableDefinition, request: InsertRequest, settings: Settings): Plan {
  const { fields } = table.schema;
  const fixed = fixedValues(request, table, settings);
  const targets =
    request.columns?.map((name) => findField(fields, name, settings)) ?? fields.filter(({ name }) => !fixed.has(name));
  const repeated = targets.find((field, index) => fixed.has(field.name) || targets.indexOf(field) < index);
  if (repeated) throw new MillraceError("COLUMN_ALREADY_EXISTS", "it is given twice.", { column: repeated.name });
  if (targets.length !== plan.output.length) {
    const names = (list: readonly Field[]): string => `(${list.map(({ name }) => name).join(", ")})`;
    const reason = `table "${table.name}" takes the columns ${names(targets)}, but the data has ${names(plan.output)}.`;
    throw new MillraceError("INSERT_COLUMN_ARITY_MISMATCH", reason, {
      hint: "Columns match by position, and partition columns come last.",
    });
  }
  return project(plan, fields, settings, (field) => {
    if (targets.includes(field)) return store(plan.output[targets.indexOf(field)], field, table, plan, settings);
    if (!fixed.has(field.name)) return resolveExpression(defaultSyntax(field), { columns: [], settings });
    const text = fixed.get(field.name) ?? null;
    return text === null ? literal(field.type, null) : castTo(literal(STRING, text), field.type, plan, settings);
  });
}

/** With `merges`, a column that the data lacks gets its default, and one that the table lacks is kept. */
export function assignByName(plan: Plan, table: Target, merges: boolean, settings: Settings): Plan {
  const { fields } = table.schema;
  const lacks = (list: readonly Field[], { name }: Field): boolean =>
    fieldIndex(list, name, settings.caseSensitive) < 0;
  const added = plan.output.filter((column) => lacks(fields, column));
  const odd = added[0] ?? fields.find((field) => lacks(plan.output, field));
  if (odd !== undefined && !merges) {
    const reason = added.length > 0 ? `table "${table.name}" has no such column.` : "the data has no such column.";
    throw new MillraceError("INCOMPATIBLE_DATA_FOR_TABLE", reason, {
      column: odd.name,
      hint: "Set the option mergeSchema to let the columns differ.",
    });
  }
  return project(plan, [...fields, ...added], settings, (field) => {
    const column = plan.output[fieldIndex(plan.output, field.name, settings.caseSensitive)];
    return column === undefined
      ? resolveExpression(defaultSyntax(field), { columns: [], settings })
      : store(column, field, table, plan, settings);
  });
}
