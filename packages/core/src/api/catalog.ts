import type { TableDefinition } from "../connector/catalog.js";
import { MillraceError } from "../types/errors.js";
import { parseSchema, type SchemaInput } from "../types/parse-schema.js";
import { typeName } from "../types/type-text.js";
import { itemsOf } from "./column.js";
import type { DataFrame } from "./data-frame.js";
import { mergeOptions, splitPathOption } from "./format-options.js";
import type { DataFrameReader } from "./reader.js";
import type { ActionOptions, SessionState } from "./session-state.js";
import { CATALOG_NAME, DATABASE_NAME, databaseName, nameParts } from "./tables/table-name.js";
import { GLOBAL_DATABASE } from "./views.js";

export interface TableInfo {
  readonly name: string;
  /** `null` for a temporary view, unless it is global. A view's `format` and `location` are `null`. */
  readonly database: string | null;
  readonly tableType: "MANAGED" | "EXTERNAL" | "VIEW" | "TEMPORARY";
  readonly isTemporary: boolean;
  readonly format: string | null;
  readonly location: string | null;
}

export interface DatabaseInfo {
  readonly name: string;
  /** Its comment. */
  readonly description: string | null;
  /** The folder of its managed tables. */
  readonly locationUri: string | null;
}

const OTHER_DATABASE = "a database other than default";

export interface ColumnInfo {
  readonly name: string;
  readonly dataType: string;
  readonly nullable: boolean;
  readonly isPartition: boolean;
  readonly isBucket: boolean;
}

/** Beside these, the format's own options. */
export interface CreateTableOptions extends ActionOptions {
  /** Makes the table external. */
  readonly path?: string;
  /** Default: `parquet`. */
  readonly format?: string;
  /** Spark's name for `format`. */
  readonly source?: string;
  readonly schema?: SchemaInput;
  readonly partitionBy?: string | readonly string[];
  readonly [option: string]: unknown;
}

function tableInfo({ name, isExternal, format, location, view, database = DATABASE_NAME }: TableDefinition): TableInfo {
  if (view !== undefined) return { ...viewInfo(name, database), tableType: "VIEW", isTemporary: false };
  const tableType = isExternal ? "EXTERNAL" : "MANAGED";
  return { name, database, tableType, isTemporary: false, format, location: location ?? null };
}

function viewInfo(name: string, database: string | null): TableInfo {
  return { name, database, tableType: "TEMPORARY", isTemporary: true, format: null, location: null };
}

/** Whether the name is the pieces with any text between them. Taking each at its first place needs no going back. */
function hasPieces(name: string, [head, ...rest]: readonly string[]): boolean {
  const tail = rest.pop();
  if (tail === undefined || !name.startsWith(head)) return name === head;
  let at = head.length;
  for (const piece of rest) {
    const found = name.indexOf(piece, at);
    if (found < 0) return false;
    at = found + piece.length;
  }
  return name.slice(at).endsWith(tail);
}

/** Spark's patterns: `*` is any text, `|` parts choices, and case does not count. */
export function nameMatcher(pattern: string): (name: string) => boolean {
  const choices = pattern.split("|").map((choice) => choice.trim().toLowerCase().split("*"));
  return (name) => choices.some((pieces) => hasPieces(name.toLowerCase(), pieces));
}

/** `session.catalog`: the tables of the session's warehouse, and its temporary views. */
export class SessionCatalog {
  readonly #session: SessionState;
  readonly #reader: DataFrameReader;

  /** @internal */
  constructor(session: SessionState, reader: DataFrameReader) {
    this.#session = session;
    this.#reader = reader;
  }

  /** The database's tables and views and then the temporary views, each in order of name. `pattern` is such as `order*|sales`. */
  async listTables(database: string = this.currentDatabase(), pattern = "*"): Promise<TableInfo[]> {
    const { views } = this.#session;
    const matches = nameMatcher(pattern);
    const stored =
      database.toLowerCase() === GLOBAL_DATABASE
        ? views.global.names().map((name) => viewInfo(name, GLOBAL_DATABASE))
        : (await this.#list(databaseName(nameParts(database)))).map(tableInfo);
    return [...stored, ...views.own.names().map((name) => viewInfo(name, null))].filter(({ name }) => matches(name));
  }

  async tableExists(name: string): Promise<boolean> {
    return (this.#findView(name) ?? (await this.#find(name))) !== undefined;
  }

  async getTable(name: string): Promise<TableInfo> {
    const view = this.#findView(name);
    if (view !== undefined) return view;
    const table = await this.#find(name);
    if (table !== undefined) return tableInfo(table);
    throw new MillraceError("TABLE_OR_VIEW_NOT_FOUND", `there is no table or view "${name}".`);
  }

  async listColumns(name: string): Promise<ColumnInfo[]> {
    const { schema } = await this.#reader.table(name);
    const table = this.#findView(name) ? undefined : await this.#find(name);
    return schema.fields.map((field) => ({
      name: field.name,
      dataType: typeName(field.type),
      nullable: field.nullable,
      isPartition: table?.partitionBy.includes(field.name) ?? false,
      isBucket: table?.buckets?.columns.includes(field.name) ?? false,
    }));
  }

  /** Names the data at a path as an external table, or makes an empty table from a schema. */
  createTable(name: string, options: CreateTableOptions): Promise<DataFrame>;
  createTable(name: string, path: string, options?: string | CreateTableOptions): Promise<DataFrame>;
  async createTable(
    name: string,
    second: string | CreateTableOptions,
    third?: string | CreateTableOptions,
  ): Promise<DataFrame> {
    const more = typeof third === "string" ? { format: third } : third;
    const given: CreateTableOptions = typeof second === "string" ? { ...more, path: second } : { ...second };
    const { source, format = source, schema, partitionBy, signal, ...rest } = given;
    const columns = partitionBy === undefined ? undefined : itemsOf<string>([partitionBy]);
    const request = { name, format, partitionBy: columns, ...splitPathOption(mergeOptions({}, rest)) };
    const declared = schema === undefined ? undefined : parseSchema(schema);
    await this.#session.tables.create(request, declared, this.#session.newJob({ signal }));
    return this.#reader.table(name, { signal });
  }

  /** Removes the table's files too, unless it is external. False if there was no such table. */
  async dropTable(name: string): Promise<boolean> {
    return this.#session.tables.drop(name, this.#session.newJob());
  }

  /** False if there was no such view. */
  dropTempView(name: string): boolean {
    return this.#session.views.own.drop(nameParts(name).join("."));
  }

  dropGlobalTempView(name: string): boolean {
    return this.#session.views.global.drop(nameParts(name).join("."));
  }

  /** Caches a view that was made from a DataFrame. A table, or a view made by a query, is always read as it is now. */
  async cacheTable(name: string): Promise<void> {
    if (await this.#setCached(name, true)) return;
    const message = `"${name}" is not cached: it is read anew at each use. Cache a DataFrame of it, or use CACHE TABLE … AS SELECT.`;
    this.#session.newJob().warn({ code: "TABLE_NOT_CACHED", message });
  }

  async uncacheTable(name: string): Promise<void> {
    await this.#setCached(name, false);
  }

  /** Frees the rows of every frame and view that is cached. They are computed anew from then on. */
  clearCache(): void {
    this.#session.clearCache();
  }

  /** Checks that the table can be read. No listing is kept: each `session.table` sees the files as they are then. */
  async refreshTable(name: string): Promise<void> {
    await this.#reader.table(name);
  }

  /** As `refreshTable`: partitions are found at each read, and need no repair. */
  recoverPartitions(name: string): Promise<void> {
    return this.refreshTable(name);
  }

  currentCatalog(): string {
    return CATALOG_NAME;
  }

  /** The database of the names that are given without one. */
  currentDatabase(): string {
    return this.#session.databases.current;
  }

  /** The same as `USE`, as in `await session.catalog.setCurrentDatabase("shop")`. */
  async setCurrentDatabase(name: string): Promise<void> {
    this.#session.databases.current = (await this.getDatabase(name)).name;
  }

  /** The databases in order of name. `pattern` is as in `listTables`. */
  async listDatabases(pattern = "*"): Promise<{ readonly name: string }[]> {
    const session = this.#session;
    const databases = session.hasWarehouse ? await session.databases.list(session.newJob()) : [{ name: DATABASE_NAME }];
    const matches = nameMatcher(pattern);
    return databases.filter(({ name }) => matches(name)).map(({ name }) => ({ name }));
  }

  /** Describes a database, which must exist. */
  async getDatabase(name: string): Promise<DatabaseInfo> {
    const wanted = databaseName(nameParts(name));
    if (!this.#session.hasWarehouse && wanted === DATABASE_NAME)
      return { name: wanted, description: null, locationUri: null };
    const { databases } = this.#session.warehouse(OTHER_DATABASE);
    const { comment, location } = await databases.require(wanted, this.#session.newJob());
    return { name: wanted, description: comment ?? null, locationUri: location ?? null };
  }

  async databaseExists(name: string): Promise<boolean> {
    const wanted = databaseName(nameParts(name));
    if (wanted === DATABASE_NAME || !this.#session.hasWarehouse) return wanted === DATABASE_NAME;
    return (await this.#session.databases.find(wanted, this.#session.newJob())) !== undefined;
  }

  async #list(database: string): Promise<TableDefinition[]> {
    const job = this.#session.newJob();
    if (!this.#session.hasWarehouse && database === DATABASE_NAME) return this.#session.tables.list(job);
    const tables = this.#session.warehouse(OTHER_DATABASE);
    await tables.databases.require(database, job);
    return tables.list(job, database);
  }

  async #setCached(name: string, isCached: boolean): Promise<boolean> {
    await this.getTable(name);
    const plan = this.#session.views.find(nameParts(name))?.fixed;
    if (plan !== undefined) this.#session.setCached(plan, isCached);
    return plan !== undefined;
  }

  #findView(name: string): TableInfo | undefined {
    const path = nameParts(name);
    const view = this.#session.views.find(path);
    return view && viewInfo(view.name, path.length === 1 ? null : GLOBAL_DATABASE);
  }

  #find(name: string): Promise<TableDefinition | undefined> {
    return this.#session.tables.find(name, this.#session.newJob());
  }
}
