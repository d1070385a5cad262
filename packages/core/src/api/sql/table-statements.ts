import { limit } from "../../analyzer/operators.js";
import { schemaOf } from "../../plan/expression.js";
import type { CreateTable, Insert, Statement } from "../../sql/statement.js";
import { defaultOf } from "../../types/column-metadata.js";
import { type Field, type StructType, structType } from "../../types/data-type.js";
import { MillraceError } from "../../types/errors.js";
import { mergeOptions, splitPathOption } from "../format-options.js";
import type { ActionOptions, SessionState } from "../session-state.js";
import { findField } from "../tables/assignment.js";
import { tablePlan } from "../tables/table-plan.js";
import { notView } from "../tables/warehouse-tables.js";
import { checkDefault, withDefaults } from "./column-defaults.js";
import { pathText, planQuery, planTable } from "./query-plan.js";

/** The statement with what LIKE copies filled in. The files, the properties and the comment are not copied. */
async function withLikeness(
  session: SessionState,
  statement: CreateTable,
  action: ActionOptions,
): Promise<CreateTable> {
  const { like } = statement;
  if (like === undefined) return statement;
  const tables = session.warehouse("CREATE TABLE LIKE");
  const { output } = await planTable(session, like, action);
  const found = session.views.find(like) ? undefined : await tables.find(pathText(like), session.newJob(action));
  const model = found?.view === undefined ? found : undefined;
  const { format = model?.format } = statement;
  if (model !== undefined && model.location === undefined && format === model.format) {
    throw new MillraceError("UNSUPPORTED_FEATURE", `a copy of this ${format} table would have the same rows.`, {
      hint: "Add USING and a format of files.",
    });
  }
  const options = mergeOptions(model && format?.toLowerCase() === model.format ? model.options : {}, statement.options);
  const { partitionBy, buckets, sortBy } = model ?? {};
  return { ...statement, format, options, partitionBy, buckets, sortBy, fields: schemaOf(output).fields };
}

/** The columns as the session's catalog can keep them. */
function declaredSchema(session: SessionState, fields: readonly Field[]): StructType {
  for (const field of fields) checkDefault(field, session.settings);
  if (fields.some((field) => defaultOf(field) !== undefined)) session.warehouse("DEFAULT on a column");
  return structType(fields);
}

export async function createTable(session: SessionState, written: CreateTable, action: ActionOptions): Promise<void> {
  const statement = await withLikeness(session, written, action);
  const { table, ifExists, fields, query, format, partitionBy, buckets, sortBy, comment } = statement;
  const all = Object.entries(statement.properties ?? {});
  const ofDelta = all.filter(([name]) => format?.toLowerCase() === "delta" && name.startsWith("delta."));
  const others = all.filter((property) => !ofDelta.includes(property));
  const request = {
    name: pathText(table),
    format,
    partitionBy,
    buckets,
    sortBy,
    comment,
    properties: others.length === 0 ? undefined : Object.fromEntries(others),
    ...splitPathOption(mergeOptions(Object.fromEntries(ofDelta), statement.options)),
  };
  const job = session.newJob(action);
  if (others.length > 0 && !session.hasWarehouse) {
    const message = `TBLPROPERTIES are not kept: ${others.map(([name]) => name).join(", ")}.`;
    job.warn({ code: "TABLE_PROPERTIES_IGNORED", message });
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
  try {
    await session.tables.create(request, fields && declaredSchema(session, fields), job);
  } catch (error) {
    const hasLostRace = error instanceof MillraceError && error.code === "TABLE_OR_VIEW_ALREADY_EXISTS";
    if (!hasLostRace || ifExists !== "ignore") throw error;
  }
}

/** A view hides a table of its name, so the statement must not reach that table. */
export function tableName(session: SessionState, path: readonly string[]): string {
  if (session.views.find(path) === undefined) return pathText(path);
  throw new MillraceError(
    "EXPECT_TABLE_NOT_VIEW",
    `"${pathText(path)}" is a temporary view, and this statement needs a table.`,
  );
}

/** The columns that an INSERT's values go to, in turn. */
async function insertTargets(
  session: SessionState,
  { table, columns, partition }: Insert,
  action: ActionOptions,
): Promise<readonly Field[]> {
  if (!session.hasWarehouse || columns === "byName") return [];
  const tables = session.warehouse("INSERT");
  const job = session.newJob(action);
  const found = await tables.find(pathText(table), job);
  if (found === undefined || found.view !== undefined) return [];
  if (!found.schema.fields.some((field) => defaultOf(field) !== undefined)) return [];
  const { fields } = (await tables.withCurrentSchema(found, job)).schema;
  const named = (name: string): Field => findField(fields, name, session.settings);
  const fixed = Object.keys(partition).map(named);
  return columns?.map(named) ?? fields.filter((field) => !fixed.includes(field));
}

export async function insert(session: SessionState, statement: Insert, action: ActionOptions): Promise<void> {
  const { overwrite, partition } = statement;
  const name = tableName(session, statement.table);
  const query = withDefaults(statement.query.query, await insertTargets(session, statement, action));
  const plan = await planQuery(session, { ...statement.query, query }, action);
  const columns = statement.columns === "byName" ? plan.output.map((column) => column.name) : statement.columns;
  await session.tables.insert(
    plan,
    { name, overwrite, options: {}, columns, partition, prefersDynamic: session.prefersDynamic },
    session.newJob(action),
  );
}

export async function truncate(session: SessionState, path: readonly string[], action: ActionOptions): Promise<void> {
  const name = tableName(session, path);
  const nothing = limit(await tablePlan(session, name, {}, action), 0);
  const job = session.newJob(action);
  const table = await session.tables.find(name, job);
  if (table !== undefined && notView(table).isExternal) {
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
  const found = what === "view" ? await session.tables.find(name, job) : undefined;
  if (found !== undefined && found.view === undefined) {
    throw new MillraceError("WRONG_COMMAND_FOR_OBJECT_TYPE", `"${name}" is a table.`, { hint: "Use DROP TABLE." });
  }
  if (((what === "table" || found !== undefined) && (await session.tables.drop(name, job))) || mayBeMissing) return;
  throw new MillraceError("TABLE_OR_VIEW_NOT_FOUND", `there is no table or view "${name}".`, {
    hint: "Add IF EXISTS to let it be missing.",
  });
}
