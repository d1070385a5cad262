// Loaded by the first call of session.sql, with all that only SQL needs.

import type { Plan } from "../../plan/plan.js";
import type { Syntax } from "../../plan/syntax.js";
import type { Parameters } from "../../sql/parser.js";
import type { Statement } from "../../sql/statement.js";
import { parseStatement } from "../../sql/statement-parser.js";
import { explainOverflow, MillraceError, throwIfAborted } from "../../types/errors.js";
import { namedEntries } from "../argument-checks.js";
import { operandSyntax } from "../column.js";
import { DataFrame } from "../data-frame.js";
import type { Session, SqlParameters } from "../session.js";
import type { ActionOptions } from "../session-state.js";
import { createView } from "./create-view.js";
import { describe, describeFields, listing, show } from "./listings.js";
import { pathText, planQuery, planTable } from "./query-plan.js";
import { createTable, drop, insert, truncate } from "./table-statements.js";

function parameterSyntax(value: unknown, name: string): Syntax {
  if (value === undefined)
    throw new MillraceError("INVALID_SQL_ARG", `parameter ${name} is undefined.`, {
      hint: "Pass null for SQL's NULL.",
    });
  if (value instanceof DataFrame) return { kind: "star", path: [], origin: value.plan };
  const syntax = operandSyntax(value);
  return syntax.kind === "value" && syntax.type.kind === "int"
    ? { ...syntax, isOrdinal: syntax.value !== null }
    : syntax;
}

function parametersOf(given: SqlParameters): Parameters {
  if (Array.isArray(given)) return Array.from(given, (value, index) => parameterSyntax(value, String(index + 1)));
  if (typeof given !== "object" || given === null) {
    throw new MillraceError(
      "INVALID_SQL_ARG",
      "parameters are an array, for ? markers, or an object, for :name markers.",
    );
  }
  return new Map(
    namedEntries("the parameters", given).map(([name, value]) => [name, parameterSyntax(value, `:${name}`)]),
  );
}

function noResult(): Plan {
  return { kind: "local", output: [], batches: [] };
}

/** Runs a statement that gives no rows. */
async function runCommand({ state, catalog }: Session, statement: Statement, action: ActionOptions): Promise<unknown> {
  switch (statement.kind) {
    case "createView":
      return createView(state, statement, action);
    case "createTable":
      return createTable(state, statement, action);
    case "insert":
      return insert(state, statement, action);
    case "insertDirectory": {
      const { write } = new DataFrame(state, await planQuery(state, statement.query, action));
      return write
        .format(statement.format ?? "parquet")
        .options(statement.options)
        .mode("overwrite")
        .save(undefined, { signal: action.signal });
    }
    case "truncate":
      return truncate(state, statement.table, action);
    case "drop":
      return drop(state, statement, action);
    case "refresh":
      return planTable(state, statement.table, action);
    case "cache": {
      const name = pathText(statement.table);
      if (statement.query !== undefined)
        new DataFrame(state, await planQuery(state, statement.query, action)).createTempView(name);
      return catalog.cacheTable(name);
    }
    case "uncache": {
      const name = pathText(statement.table);
      return statement.mayBeMissing && !(await catalog.tableExists(name)) ? undefined : catalog.uncacheTable(name);
    }
    case "use":
      return catalog.setCurrentDatabase(statement.database);
  }
}

async function resultOf(session: Session, statement: Statement, action: ActionOptions): Promise<Plan> {
  const { state } = session;
  switch (statement.kind) {
    case "query":
      return planQuery(state, statement.query, action);
    case "explain": {
      const frame = new DataFrame(state, await planQuery(state, statement.query, action));
      if (statement.mode !== "analyze")
        return listing(state, "plan STRING", [[await frame.explainString(statement.mode)]]);
      const { plan, rows, milliseconds } = await frame.profile(action);
      return listing(state, "plan STRING", [
        [`${plan}\n== Total ==\nrows=${rows}, time=${milliseconds.toFixed(1)} ms\n`],
      ]);
    }
    case "change":
    case "optimize":
    case "restore":
    case "tableCommand":
      return (await import("../changes/statements.js")).runChange(state, statement, action);
    case "catalog": {
      const { runCatalogStatement } = await import("./catalog-statements.js");
      return (await runCatalogStatement(state, statement.statement, action)) ?? noResult();
    }
    case "show":
      return show(state, session.catalog, statement);
    case "showColumns": {
      const { output } = await planTable(state, statement.table, action);
      return listing(
        state,
        "col_name STRING NOT NULL",
        output.map(({ name }) => [name]),
      );
    }
    case "describe":
      return describe(state, statement, action);
    case "describeQuery":
      return describeFields(state, (await planQuery(state, statement.query, action)).output);
    default:
      await runCommand(session, statement, action);
      return noResult();
  }
}

export async function runSql(
  session: Session,
  text: string,
  parameters: SqlParameters,
  action: ActionOptions,
): Promise<DataFrame> {
  if (typeof text !== "string")
    throw new MillraceError("INVALID_SQL_ARG", "session.sql takes the statement as a string.");
  throwIfAborted(session.state.newJob(action).signal);
  try {
    return new DataFrame(
      session.state,
      await resultOf(session, parseStatement(text, parametersOf(parameters)), action),
    );
  } catch (error) {
    throw explainOverflow(error);
  }
}
