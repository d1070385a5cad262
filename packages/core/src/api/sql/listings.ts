// SHOW and DESCRIBE, with Spark's columns.

import type { TableDefinition } from "../../connector/catalog.js";
import type { Plan } from "../../plan/plan.js";
import type { Statement } from "../../sql/statement.js";
import { CHAR_TYPE_KEY, defaultOf } from "../../types/column-metadata.js";
import type { Field } from "../../types/data-type.js";
import { parseFields } from "../../types/ddl.js";
import { typeName } from "../../types/type-text.js";
import { nameMatcher, type SessionCatalog } from "../catalog.js";
import { localDataPlan } from "../local-data.js";
import type { ActionOptions, SessionState } from "../session-state.js";
import { CATALOG_NAME, DATABASE_NAME } from "../tables/table-name.js";
import { pathText, planTable } from "./query-plan.js";

type Line = readonly (string | boolean | null)[];

const DESCRIPTION = "col_name STRING NOT NULL, data_type STRING NOT NULL, comment STRING";

export function listing(session: SessionState, columns: string, lines: readonly Line[]): Plan {
  return localDataPlan(lines, parseFields(columns), { settings: session.settings, warn: session.config.onWarning });
}

export async function show(
  session: SessionState,
  catalog: SessionCatalog,
  { what, database, pattern }: Statement & { kind: "show" },
): Promise<Plan> {
  if (what === "catalogs")
    return listing(session, "catalog STRING NOT NULL", nameMatcher(pattern)(CATALOG_NAME) ? [[CATALOG_NAME]] : []);
  if (what === "current")
    return listing(session, "catalog STRING NOT NULL, namespace STRING NOT NULL", [
      [CATALOG_NAME, catalog.currentDatabase()],
    ]);
  if (what === "databases") {
    const names = (await catalog.listDatabases()).map(({ name }) => name).filter(nameMatcher(pattern));
    return listing(
      session,
      "namespace STRING NOT NULL",
      names.map((name) => [name]),
    );
  }
  const tables = (await catalog.listTables(database, pattern)).filter(
    ({ isTemporary, tableType }) => isTemporary || tableType === "VIEW" || what === "tables",
  );
  const columns = `namespace STRING NOT NULL, ${what === "views" ? "view" : "table"}Name STRING NOT NULL, isTemporary BOOLEAN NOT NULL`;
  return listing(
    session,
    columns,
    tables.map((table) => [table.database ?? "", table.name, table.isTemporary]),
  );
}

/** A column's name, type and comment. */
export function fieldLine({ name, type, metadata }: Field): Line {
  return [
    name,
    String(metadata?.[CHAR_TYPE_KEY] ?? typeName(type)),
    typeof metadata?.comment === "string" ? metadata.comment : null,
  ];
}

export function describeFields(session: SessionState, fields: readonly Field[]): Plan {
  return listing(session, DESCRIPTION, fields.map(fieldLine));
}

function partitionLines(fields: readonly Field[], { partitionBy }: TableDefinition): Line[] {
  if (partitionBy.length === 0) return [];
  const columns = partitionBy.flatMap((name) => fields.filter((field) => field.name === name));
  return [["# Partition Information", "", ""], ["# col_name", "data_type", "comment"], ...columns.map(fieldLine)];
}

function defaultLines(fields: readonly Field[]): Line[] {
  const lines = fields.flatMap((field) => {
    const text = defaultOf(field);
    return text === undefined ? [] : [[field.name, typeName(field.type), text]];
  });
  return lines.length === 0 ? [] : [["", "", ""], ["# Column Default Values", "", ""], ...lines];
}

function detailLines(table: TableDefinition): Line[] {
  const { name, database = DATABASE_NAME, format, location, isExternal, comment, view } = table;
  const properties = Object.entries(table.properties ?? {}).map(([key, value]) => `${key}=${value}`);
  const details = {
    Catalog: CATALOG_NAME,
    Database: database,
    Table: name,
    Type: view ? "VIEW" : isExternal ? "EXTERNAL" : "MANAGED",
    ...(view ? { "View Text": view.text } : { Provider: format }),
    ...(comment !== undefined && { Comment: comment }),
    ...(properties.length > 0 && { "Table Properties": `[${properties.sort().join(", ")}]` }),
    ...(!view && { Location: location ?? "" }),
  };
  return [
    ["", "", ""],
    ["# Detailed Table Information", "", ""],
    ...Object.entries(details).map((entry) => [...entry, ""]),
  ];
}

export async function describe(
  session: SessionState,
  { table: path, isExtended }: Statement & { kind: "describe" },
  action: ActionOptions,
): Promise<Plan> {
  const { output } = await planTable(session, path, action);
  const table = session.views.find(path)
    ? undefined
    : await session.tables.find(pathText(path), session.newJob(action));
  const more =
    table === undefined
      ? []
      : [...partitionLines(output, table), ...(isExtended ? detailLines(table) : []), ...defaultLines(output)];
  return listing(session, DESCRIPTION, [...output.map(fieldLine), ...more]);
}
