// ALTER TABLE and ALTER VIEW. None of them rewrites a file of rows.
import type { TableDefinition } from "../../connector/catalog.js";
import type { TableCommand } from "../../connector/rewrite.js";
import type { Alter, Alteration, ChangeColumn } from "../../sql/catalog-statement.js";
import { CHAR_TYPE_KEY, defaultOf, lengthLimitOf, withMetadata } from "../../types/column-metadata.js";
import { asNullable, type Field, sameName, sameType, structType } from "../../types/data-type.js";
import { MillraceError } from "../../types/errors.js";
import type { Settings } from "../../types/settings.js";
import type { ActionOptions, SessionState } from "../session-state.js";
import { findField } from "../tables/assignment.js";
import { offered } from "../tables/databases.js";
import { tableLayout } from "../tables/table-definition.js";
import { fullName, storableName } from "../tables/table-name.js";
import { alreadyExists, notView } from "../tables/warehouse-tables.js";
import { checkDefault } from "./column-defaults.js";
import { createView } from "./create-view.js";
import { changedProperties } from "./database-statements.js";
import { isFileName, pathText, planTable } from "./query-plan.js";
import { createStoredView } from "./stored-views.js";

/** The formats whose files name their columns, so that an older file reads with nulls in a newer column. */
const NAMING_FORMATS = ["parquet", "orc", "json", "avro", "delta"];

type DefinitionChange = Exclude<Alteration, { kind: "rename" | "query" }>;

function unsupported(reason: string, hint?: string): MillraceError {
  return new MillraceError("UNSUPPORTED_FEATURE", reason, { hint });
}

/** The only change of type that old files agree with is a longer VARCHAR, or none. */
function changedColumn(field: Field, { declared = field, metadata }: ChangeColumn, settings: Settings): Field {
  const before = lengthLimitOf(field);
  const after = lengthLimitOf(declared);
  const isNoShorter =
    after === undefined ||
    (before !== undefined &&
      (after.isPadded ? before.isPadded && after.length === before.length : after.length >= before.length));
  const isSame =
    sameName(declared.name, field.name, settings.caseSensitive) &&
    sameType(asNullable(declared.type), asNullable(field.type));
  if (!isSame || !isNoShorter) {
    throw new MillraceError("NOT_SUPPORTED_CHANGE_COLUMN", "a column's name and type cannot be changed.", {
      column: field.name,
      hint: "Write the table again with CREATE OR REPLACE TABLE … AS SELECT.",
    });
  }
  const changed = withMetadata(field, { ...metadata, [CHAR_TYPE_KEY]: declared.metadata?.[CHAR_TYPE_KEY] });
  checkDefault(changed, settings);
  return changed;
}

function changed(table: TableDefinition, change: DefinitionChange, settings: Settings): TableDefinition {
  const { fields } = table.schema;
  switch (change.kind) {
    case "properties":
      return { ...table, properties: changedProperties(table.properties, change.properties) };
    case "comment":
      return { ...table, comment: change.comment };
    case "addColumns":
      return { ...table, ...tableLayout(structType([...fields, ...change.fields]), table, settings) };
    case "changeColumn": {
      const old = findField(fields, change.name, settings);
      return {
        ...table,
        schema: structType(fields.map((field) => (field === old ? changedColumn(old, change, settings) : field))),
      };
    }
  }
}

function checkAddable(fields: readonly Field[], format: string): void {
  if (!NAMING_FORMATS.includes(format)) throw unsupported(`columns cannot be added to a ${format} table.`);
  const odd = fields.find((field) => defaultOf(field) !== undefined || !field.nullable);
  if (odd === undefined) return;
  const reason = `an added column is null in the rows that exist, so "${odd.name}" can be neither NOT NULL nor have a DEFAULT.`;
  throw unsupported(reason, "Add the column first, and then use ALTER COLUMN … SET DEFAULT for new rows.");
}

/** What a source that keeps its own schema and properties, as Delta does, is asked to commit. */
function commandFor(change: DefinitionChange, format: string): TableCommand {
  if (change.kind === "properties") return { kind: "setProperties", properties: change.properties };
  if (change.kind === "addColumns") return { kind: "addColumns", fields: change.fields };
  throw unsupported(`this ALTER is not supported on a ${format} table.`);
}

async function alterTemporaryView(
  session: SessionState,
  { table: path, alteration }: Alter,
  action: ActionOptions,
): Promise<void> {
  const list = session.views.listFor(path);
  const view = session.views.find(path);
  if (list === undefined || view === undefined) return;
  if (alteration.kind === "query") {
    const source = { query: alteration.query, columns: undefined };
    return createView(
      session,
      { kind: "createView", name: view.name, isGlobal: path.length > 1, replaces: true, source },
      action,
    );
  }
  if (alteration.kind !== "rename" || (alteration.to.length > 1 && session.views.listFor(alteration.to) !== list)) {
    throw unsupported("a temporary view can only be given another query, or another name of one part.");
  }
  list.add({ ...view, name: alteration.to[alteration.to.length - 1] }, false);
  list.drop(view.name);
}

async function alterFiles(
  session: SessionState,
  { table: path, alteration }: Alter,
  action: ActionOptions,
): Promise<void> {
  await planTable(session, path, action);
  const format = path[0].toLowerCase();
  const source = session.localEngine("ALTER TABLE").connectors.source(format);
  if (source.runCommand === undefined || alteration.kind === "rename" || alteration.kind === "query") {
    throw unsupported("this ALTER needs a table of the catalog, not a path.");
  }
  if (alteration.kind === "addColumns") checkAddable(alteration.fields, format);
  await source.runCommand(path[1], commandFor(alteration, format), session.newJob(action));
}

/** Carries out ALTER TABLE, ALTER VIEW or COMMENT ON TABLE. */
export async function alter(session: SessionState, statement: Alter, action: ActionOptions): Promise<void> {
  const { what, table: path, alteration } = statement;
  if (session.views.find(path) !== undefined) return alterTemporaryView(session, statement, action);
  const tables = session.warehouse(`ALTER ${what.toUpperCase()}`);
  if (await isFileName(session, path, action)) return alterFiles(session, statement, action);
  const job = session.newJob(action);
  const table = await tables.require(pathText(path), job);
  if (what === "view" && table.view === undefined) {
    throw new MillraceError("EXPECT_VIEW_NOT_TABLE", `"${table.name}" is a table.`, { hint: "Use ALTER TABLE." });
  }
  if (alteration.kind === "query") {
    const { query } = alteration;
    return createStoredView(
      session,
      { kind: "createStoredView", table: path, ifExists: "overwrite", query },
      action,
      true,
    );
  }
  const { database, name } = tables.databases.resolve(path);
  const catalog = await tables.databases.catalog(database, job);
  if (alteration.kind === "rename") {
    const target = fullName(alteration.to, database);
    if (target.database !== database) throw unsupported("a rename cannot move a table or view to another database.");
    const isRenamed = await offered(catalog.rename, "renaming").call(
      catalog,
      name,
      storableName(target.name, what),
      job,
    );
    if (!isRenamed) throw alreadyExists(target.name);
    return;
  }
  if (what === "table") notView(table);
  if (alteration.kind === "addColumns") checkAddable(alteration.fields, table.format);
  const kind = table.view === undefined ? tables.formatOf(table) : undefined;
  let change: DefinitionChange = alteration;
  if (kind !== undefined && kind.format === undefined && alteration.kind !== "comment") {
    const { source } = kind;
    if (source.runCommand !== undefined && table.location !== undefined) {
      await source.runCommand(table.location, commandFor(alteration, table.format), job);
      if (alteration.kind !== "properties") return;
      // The source has them now, so what CREATE TABLE left in the definition must not come back.
      change = {
        kind: "properties",
        properties: Object.fromEntries(Object.keys(alteration.properties).map((key) => [key, undefined])),
      };
    } else if (alteration.kind !== "properties")
      throw unsupported(`this ALTER is not supported on a ${table.format} table.`);
  }
  const update = (current: TableDefinition | undefined): TableDefinition => {
    if (current === undefined)
      throw new MillraceError("TABLE_OR_VIEW_NOT_FOUND", `there is no table or view "${name}".`);
    return changed(current, change, session.settings);
  };
  await offered(catalog.update, `ALTER ${what.toUpperCase()}`).call(catalog, name, update, job);
}
