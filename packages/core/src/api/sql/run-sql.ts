// Loaded by the first call of session.sql, with all that only SQL needs.

import { findVariable } from "../../analyzer/session-names.js";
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
import { pathText, planQuery, planTable, type StatementOptions } from "./query-plan.js";
import { createTable, drop, insert, truncate } from "./table-statements.js";

const LEADING_COMMENTS = /^(?:\s+|--[^\n]*|\/\*.*?\*\/)*/s;
/** SET or RESET of a setting, and not SET VAR. */
const SETTING = /^(SET|RESET)\b(?!\s+VAR(?:IABLE)?\b\s*[^\s=.])(.*)$/is;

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
    case "clearCache":
      return catalog.clearCache();
    case "use":
      return catalog.setCurrentDatabase(statement.database);
  }
}

async function resultOf(
  session: Session,
  statement: Statement,
  parameters: Parameters,
  action: StatementOptions,
): Promise<Plan | undefined> {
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
      return runCatalogStatement(state, statement.statement, action);
    }
    case "language":
      return (await import("./language-statements.js")).runLanguageStatement(
        session,
        statement.statement,
        parameters,
        action,
      );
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
      return undefined;
  }
}

/** Puts the values that SET has given in place of `${key}`. Any other such text stays as it is. */
function substituted(text: string, values: ReadonlyMap<string, string>): string {
  if (values.size === 0) return text;
  return text.replace(
    /\$\{(?:(?:hivevar|hiveconf|spark|sparkconf):)?([^\s{}]+)\}/g,
    (whole, key: string) => values.get(key) ?? whole,
  );
}

/** Carries out one statement, and gives its rows if it has any. `range` is its place in the text of a script. */
export async function runText(
  session: Session,
  written: string,
  parameters: Parameters,
  action: StatementOptions,
  range?: { start: number; end: number },
): Promise<Plan | undefined> {
  const { settings, configValues } = session.state;
  const text = range ? written : substituted(written, configValues);
  const setting = range ? null : SETTING.exec(text.slice(LEADING_COMMENTS.exec(text)?.[0].length));
  if (setting !== null) return (await import("./set-statement.js")).runSet(session, setting[1], setting[2]);
  const variableText = (path: readonly string[]): string | undefined => {
    const found = findVariable(path, settings, action);
    return found?.members.length === 0 && typeof found.variable.value === "string" ? found.variable.value : undefined;
  };
  return resultOf(session, parseStatement(text, parameters, variableText, range), parameters, action);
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
    const plan = await runText(session, text, parametersOf(parameters), { signal: action.signal });
    return new DataFrame(session.state, plan ?? { kind: "local", output: [], batches: [] });
  } catch (error) {
    throw explainOverflow(error);
  }
}
