import { limit } from "../../analyzer/operators.js";
import type { CreateTable, Insert, Statement } from "../../sql/statement.js";
import { structType } from "../../types/data-type.js";
import { MillraceError } from "../../types/errors.js";
import { mergeOptions, splitPathOption } from "../format-options.js";
import type { ActionOptions, SessionState } from "../session-state.js";
import { tablePlan } from "../tables/table-plan.js";
import { pathText, planQuery } from "./query-plan.js";

export async function createTable(session: SessionState, statement: CreateTable, action: ActionOptions): Promise<void> {
  const { table, ifExists, fields, query, format, partitionBy, buckets, sortBy } = statement;
  const properties = Object.entries(statement.properties ?? {});
  const kept = properties.filter(([name]) => format?.toLowerCase() === "delta" && name.startsWith("delta."));
  const ignored = properties.filter((property) => !kept.includes(property)).map(([name]) => name);
  const request = {
    name: pathText(table),
    format,
    partitionBy,
    buckets,
    sortBy,
    ...splitPathOption(mergeOptions(Object.fromEntries(kept), statement.options)),
  };
  const job = session.newJob(action);
  if (ignored.length > 0) {
    job.warn({
      code: "TABLE_PROPERTIES_IGNORED",
      message: `TBLPROPERTIES are not kept: ${ignored.join(", ")}.`,
    });
  }
  if (query !== undefined) {
    if (fields !== undefined)
      throw new MillraceError(
        "INVALID_SQL_SYNTAX",
        "a table takes its columns from a list or from AS SELECT, not from both.",
      );
    await session.tables.save(await planQuery(session, query, action), request, ifExists, job);
    return;
  }
  if (ifExists === "overwrite") {
    throw new MillraceError("UNSUPPORTED_FEATURE", "CREATE OR REPLACE TABLE without AS SELECT is not supported.", {
      hint: "Drop the table first.",
    });
  }
  if (ifExists === "ignore" && (await session.tables.find(request.name, job)) !== undefined) return;
  await session.tables.create(request, fields && structType(fields), job);
}

/** A view hides a table of its name, so the statement must not reach that table. */
function tableName(session: SessionState, path: readonly string[]): string {
  if (session.views.find(path) === undefined) return pathText(path);
  throw new MillraceError(
    "EXPECT_TABLE_NOT_VIEW",
    `"${pathText(path)}" is a temporary view, and this statement needs a table.`,
  );
}

export async function insert(session: SessionState, statement: Insert, action: ActionOptions): Promise<void> {
  const { overwrite, partition } = statement;
  const name = tableName(session, statement.table);
  const plan = await planQuery(session, statement.query, action);
  const columns = statement.columns === "byName" ? plan.output.map((column) => column.name) : statement.columns;
  await session.tables.insert(plan, { name, overwrite, options: {}, columns, partition }, session.newJob(action));
}

export async function truncate(session: SessionState, path: readonly string[], action: ActionOptions): Promise<void> {
  const name = tableName(session, path);
  const nothing = limit(await tablePlan(session, name, {}, action), 0);
  const job = session.newJob(action);
  if ((await session.tables.find(name, job))?.isExternal) {
    throw new MillraceError("UNSUPPORTED_FEATURE", `TRUNCATE TABLE is not supported for the external table "${name}".`);
  }
  await session.tables.insert(nothing, { name, overwrite: true, options: {} }, job);
}

export async function drop(
  session: SessionState,
  { what, table, mayBeMissing }: Statement & { kind: "drop" },
  action: ActionOptions,
): Promise<void> {
  const name = pathText(table);
  const job = session.newJob(action);
  if (session.views.listFor(table)?.drop(table[table.length - 1])) return;
  if (what === "view" && (await session.tables.find(name, job)) !== undefined) {
    throw new MillraceError("WRONG_COMMAND_FOR_OBJECT_TYPE", `"${name}" is a table.`, { hint: "Use DROP TABLE." });
  }
  if ((what === "table" && (await session.tables.drop(name, job))) || mayBeMissing) return;
  throw new MillraceError("TABLE_OR_VIEW_NOT_FOUND", `there is no table or view "${name}".`, {
    hint: "Add IF EXISTS to let it be missing.",
  });
}
