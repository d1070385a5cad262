// SHOW TBLPROPERTIES, SHOW CREATE TABLE and DESCRIBE of one column.
import type { TableDefinition } from "../../connector/catalog.js";
import type { Plan } from "../../plan/plan.js";
import type { CatalogStatement, Properties } from "../../sql/catalog-statement.js";
import { CHAR_TYPE_KEY, defaultOf } from "../../types/column-metadata.js";
import { type Field, fieldIndex } from "../../types/data-type.js";
import { MillraceError } from "../../types/errors.js";
import { quoteIfNeeded, typeToSql } from "../../types/type-text.js";
import type { ActionOptions, SessionState } from "../session-state.js";
import { withoutSecrets } from "../tables/secrets.js";
import { CATALOG_NAME } from "../tables/table-name.js";
import { fieldLine, listing } from "./listings.js";
import { isFileName, pathText, planTable } from "./query-plan.js";
import { tableName } from "./table-statements.js";

/** A source that takes commands, as Delta does, keeps properties of its own. */
async function sourceProperties(
  session: SessionState,
  format: string,
  path: string,
  action: ActionOptions,
): Promise<Properties> {
  const { connectors } = session.localEngine("SHOW TBLPROPERTIES");
  await connectors.prepare("read", format);
  const result = await connectors.source(format).runCommand?.(path, { kind: "properties" }, session.newJob(action));
  return Object.fromEntries((result?.rows ?? []) as [string, string][]);
}

async function propertiesOf(session: SessionState, table: TableDefinition, action: ActionOptions): Promise<Properties> {
  const { format, location, properties } = table;
  return { ...properties, ...(location && (await sourceProperties(session, format, location, action))) };
}

/** Carries out SHOW TBLPROPERTIES. */
export async function showProperties(
  session: SessionState,
  { table: path, key }: CatalogStatement & { kind: "showProperties" },
  action: ActionOptions,
): Promise<Plan> {
  const tables = session.warehouse("SHOW TBLPROPERTIES");
  let found: Properties = {};
  if (await isFileName(session, path, action)) {
    await planTable(session, path, action);
    found = await sourceProperties(session, path[0], path[1], action);
  } else if (session.views.find(path) === undefined) {
    found = await propertiesOf(session, await tables.require(pathText(path), session.newJob(action)), action);
  }
  const properties = new Map(Object.entries(found));
  const { database, name } = tables.databases.resolve(path);
  const absent = `Table ${CATALOG_NAME}.${database}.${name} does not have property: ${key}`;
  const rows = key === undefined ? [...properties].sort() : [[key, properties.get(key) ?? absent]];
  return listing(session, "key STRING NOT NULL, value STRING NOT NULL", rows);
}

function quoted(text: unknown): string {
  return `'${String(text).replace(/['\\]/g, "\\$&")}'`;
}

function indented(items: readonly string[]): string {
  return `(\n  ${items.join(",\n  ")})`;
}

function pairsClause(keyword: string, pairs: object): string | false {
  const items = Object.entries(pairs)
    .sort()
    .map(([key, value]) => `${quoted(key)} = ${quoted(value)}`);
  return items.length > 0 && `${keyword} ${indented(items)}`;
}

function commentClause(comment: unknown): string | false {
  return comment !== undefined && `COMMENT ${quoted(comment)}`;
}

function columnText(field: Field, isOfView: boolean): string {
  const { name, type, metadata } = field;
  const typeText =
    metadata?.[CHAR_TYPE_KEY] === undefined ? typeToSql(type) : String(metadata[CHAR_TYPE_KEY]).toUpperCase();
  const declaration = isOfView ? [] : [typeText, defaultOf(field) && `DEFAULT ${defaultOf(field)}`];
  return [quoteIfNeeded(name), ...declaration, commentClause(metadata?.comment)].filter(Boolean).join(" ");
}

function createText(table: TableDefinition, properties: Properties): string {
  const { database, name, view, partitionBy, buckets, sortBy } = table;
  const columns = indented(table.schema.fields.map((field) => columnText(field, view !== undefined)));
  const names = (list: readonly string[]): string => `(${list.map(quoteIfNeeded).join(", ")})`;
  const options = Object.entries(withoutSecrets(table.options)).filter(([key]) => !key.startsWith("delta."));
  const clauses = view
    ? [
        `CREATE VIEW ${database}.${name} ${columns}`,
        commentClause(table.comment),
        pairsClause("TBLPROPERTIES", properties),
        "WITH SCHEMA COMPENSATION",
        `AS ${view.text}`,
      ]
    : [
        `CREATE TABLE ${CATALOG_NAME}.${database}.${name} ${columns}`,
        `USING ${table.format}`,
        pairsClause("OPTIONS", Object.fromEntries(options)),
        partitionBy.length > 0 && `PARTITIONED BY ${names(partitionBy)}`,
        buckets && `CLUSTERED BY ${names(buckets.columns)}`,
        buckets && sortBy && `SORTED BY ${names(sortBy)}`,
        buckets && `INTO ${buckets.count} BUCKETS`,
        commentClause(table.comment),
        table.isExternal && table.location && `LOCATION ${quoted(table.location)}`,
        pairsClause("TBLPROPERTIES", properties),
      ];
  return `${clauses.filter(Boolean).join("\n")}\n`;
}

/** Carries out SHOW CREATE TABLE. */
export async function showCreate(session: SessionState, path: readonly string[], action: ActionOptions): Promise<Plan> {
  const tables = session.warehouse("SHOW CREATE TABLE");
  const job = session.newJob(action);
  const found = await tables.require(tableName(session, path), job);
  const table = found.view === undefined ? await tables.withCurrentSchema(found, job) : found;
  return listing(session, "createtab_stmt STRING NOT NULL", [
    [createText(table, await propertiesOf(session, table, action))],
  ]);
}

/** Carries out DESCRIBE of one column. */
export async function describeColumn(
  session: SessionState,
  { table, column }: CatalogStatement & { kind: "describeColumn" },
  action: ActionOptions,
): Promise<Plan> {
  const { output } = await planTable(session, table, action);
  const field = output[fieldIndex(output, column, session.settings.caseSensitive)];
  if (field === undefined) throw new MillraceError("COLUMN_NOT_FOUND", "there is no such column.", { column });
  const [name, type, comment] = fieldLine(field);
  return listing(session, "info_name STRING NOT NULL, info_value STRING NOT NULL", [
    ["col_name", name],
    ["data_type", type],
    ["comment", comment ?? "NULL"],
  ]);
}
