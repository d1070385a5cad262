// DECLARE, SET VAR and DROP TEMPORARY VARIABLE.

import { select } from "../../analyzer/projections.js";
import { findVariable, namesOf, type Variable } from "../../analyzer/session-names.js";
import { type Value, valueReader } from "../../columns/values.js";
import type { Plan } from "../../plan/plan.js";
import { resolvedSyntax, type Syntax } from "../../plan/syntax.js";
import type { ParsedExpression, VariableStatement } from "../../sql/language-statement.js";
import { asNullable, type DataType } from "../../types/data-type.js";
import { MillraceError } from "../../types/errors.js";
import { nullOf, selected } from "../changes/query-parts.js";
import type { SessionState } from "../session-state.js";
import { isDefaultKeyword } from "./column-defaults.js";
import { planQuery, type StatementOptions } from "./query-plan.js";

type Path = readonly string[];

/** The first rows of a plan, up to `most`. */
export async function firstRows(
  session: SessionState,
  plan: Plan,
  most: number,
  action: StatementOptions,
): Promise<Value[][]> {
  const rows: Value[][] = [];
  for await (const { length, columns } of session.execute(plan, session.newJob(action))) {
    const readers = columns.map(valueReader);
    for (let row = 0; row < length && rows.length < most; row++) rows.push(readers.map((read) => read(row)));
    if (rows.length === most) break;
  }
  return rows;
}

function planValues(
  session: SessionState,
  values: readonly ParsedExpression[],
  action: StatementOptions,
): Promise<Plan> {
  const list = values.map(({ syntax }) => (syntax.kind === "alias" ? syntax.child : syntax));
  return planQuery(
    session,
    { query: selected(list, undefined), tables: values.flatMap(({ tables }) => tables) },
    action,
  );
}

/** Computes expressions that use no column. */
export async function evaluate(
  session: SessionState,
  values: readonly ParsedExpression[],
  action: StatementOptions,
): Promise<Variable[]> {
  const plan = await planValues(session, values, action);
  const [row] = await firstRows(session, plan, 1, action);
  return plan.output.map(({ type }, index) => ({ type: asNullable(type), value: row[index] }));
}

function castTo(child: Syntax, type: DataType): Syntax {
  return { kind: "cast", child, type, isTry: false };
}

/** The variables that a statement assigns. */
export function targetsOf(session: SessionState, paths: readonly Path[], action: StatementOptions): Variable[] {
  const variables = paths.map((path) => {
    const found = findVariable(path, session.settings, action);
    if (found?.members.length === 0) return found.variable;
    throw new MillraceError("UNRESOLVED_VARIABLE", `there is no variable "${path.join(".")}".`, {
      hint: "Declare it first.",
    });
  });
  if (new Set(variables).size === variables.length) return variables;
  throw new MillraceError("DUPLICATE_ASSIGNMENTS", "a variable is assigned twice.");
}

/** Gives each variable its column of the plan's one row, or null if there is no row. All change, or none. */
export async function assign(
  session: SessionState,
  targets: readonly Variable[],
  plan: Plan,
  action: StatementOptions,
): Promise<void> {
  if (plan.output.length !== targets.length) {
    throw new MillraceError(
      "ASSIGNMENT_ARITY_MISMATCH",
      `there are ${targets.length} variables and ${plan.output.length} values.`,
    );
  }
  const casts = plan.output.map((column, index) => castTo(resolvedSyntax(column), targets[index].type));
  const rows = await firstRows(session, select(plan, casts, { ...session.settings, ansi: true }), 2, action);
  if (rows.length > 1) throw new MillraceError("ROW_SUBQUERY_TOO_MANY_ROWS", "the query gives more than one row.");
  for (const [index, target] of targets.entries()) target.value = rows[0]?.[index] ?? null;
}

function sessionName(path: Path): string {
  if (["", "session", "system.session"].includes(path.slice(0, -1).join(".").toLowerCase()))
    return path[path.length - 1].toLowerCase();
  throw new MillraceError(
    "UNSUPPORTED_FEATURE",
    `"${path.join(".")}" is not a name for a variable, which belongs to the session.`,
  );
}

async function declare(
  session: SessionState,
  { names, replaces, type, initial }: VariableStatement & { kind: "declare" },
  action: StatementOptions,
): Promise<void> {
  const { variables } = action.blocks?.at(-1) ?? namesOf(session.settings);
  const keys = names.map(sessionName);
  const taken = replaces ? undefined : keys.find((key) => variables.has(key));
  if (taken !== undefined)
    throw new MillraceError("VARIABLE_ALREADY_EXISTS", `variable "${taken}" is declared already.`);
  const plan = initial && (await planValues(session, [initial], action));
  const first: Variable = { type: asNullable(type ?? (plan as Plan).output[0].type), value: null, initial };
  if (plan !== undefined) await assign(session, [first], plan, action);
  for (const key of keys) variables.set(key, { ...first });
}

/** Carries out the statement. In a script, DECLARE makes a variable of the innermost block. */
export async function runVariableStatement(
  session: SessionState,
  statement: VariableStatement,
  action: StatementOptions,
): Promise<void> {
  if (statement.kind === "declare") return declare(session, statement, action);
  if (statement.kind === "dropVariable") {
    if (namesOf(session.settings).variables.delete(sessionName(statement.name)) || statement.mayBeMissing) return;
    throw new MillraceError("VARIABLE_NOT_FOUND", `there is no variable "${statement.name.join(".")}".`);
  }
  const { values } = statement;
  const targets = targetsOf(session, statement.targets, action);
  if ("query" in values) return assign(session, targets, await planQuery(session, values, action), action);
  const given = values.map((value, index) => {
    const { initial, type } = targets[index];
    return isDefaultKeyword(value.syntax) ? (initial ?? { syntax: nullOf(type), tables: [] }) : value;
  });
  return assign(session, targets, await planValues(session, given, action), action);
}
