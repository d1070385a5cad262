import type { StructType } from "../types/data-type.js";
import type { Context } from "./context.js";
import type { Options } from "./options.js";
import type { Buckets } from "./write.js";

/** What a table is, apart from its name and place. */
export interface TableLayout {
  readonly format: string;
  /** With the partition columns last. */
  readonly schema: StructType;
  readonly options: Options;
  readonly partitionBy: readonly string[];
  readonly sortBy?: readonly string[] | undefined;
  readonly buckets?: Buckets | undefined;
}

export interface TableDefinition extends TableLayout {
  readonly name: string;
  /** `undefined` for a source that has no path. */
  readonly location: string | undefined;
  /** Whether dropping the table leaves its files. */
  readonly isExternal: boolean;
  /** Filled in by the session. A catalog need not keep it. */
  readonly database?: string | undefined;
  readonly comment?: string | undefined;
  readonly properties?: Readonly<Record<string, string>> | undefined;
  /**
   * Present for a view, whose `format` is `view`. Names in `text` that have no database are in `database`. `columns`
   * are the query's own names for the fields of `schema`.
   */
  readonly view?: { readonly text: string; readonly database: string; readonly columns: readonly string[] } | undefined;
  /** The catalog's own mark of the last change. The session hands it back with each write, unchanged. */
  readonly revision?: number | undefined;
}

/** A named group of tables, views and functions. */
export interface DatabaseDefinition {
  readonly name: string;
  /** The folder of its managed tables. For a new database, `undefined` leaves the choice to the catalog. */
  readonly location: string | undefined;
  readonly comment?: string | undefined;
  readonly properties: Readonly<Record<string, string>>;
}

/** A function that is written in SQL. */
export interface FunctionDefinition {
  readonly name: string;
  /** The statement that created it. */
  readonly text: string;
  /** The database of the names in `text` that have none. */
  readonly database: string;
}

/** Definitions of one kind, by their names in lower case. */
export interface Definitions<Definition> {
  /** In order of name. */
  list(context: Context): Promise<Definition[]>;
  find(name: string, context: Context): Promise<Definition | undefined>;
  /**
   * Stores what `change` makes of the current definition, if there is one, with no other process's change in between.
   * `change` may be called again after a conflict. If it throws, nothing is stored.
   */
  update(name: string, change: (current: Definition | undefined) => Definition, context: Context): Promise<void>;
  drop(name: string, context: Context): Promise<void>;
}

/** A catalog's databases, which always include `default`. The session empties a database before it drops it. */
export interface Databases extends Definitions<DatabaseDefinition> {
  /** The tables, views and functions of a database that `find` or `list` gave. */
  open(database: DatabaseDefinition): Catalog;
}

/** Named tables that outlive the process. Names have no case. Called on the main thread. */
export interface Catalog {
  list(context: Context): Promise<TableDefinition[]>;
  find(name: string, context: Context): Promise<TableDefinition | undefined>;
  /** Where the catalog keeps the files of its own table of that name. */
  locationOf(name: string, context: Context): string;
  /** Adds or replaces a definition, all at once. */
  save(table: TableDefinition, context: Context): Promise<void>;
  /** Removes the files too, unless the table is external. False if there was no such table. */
  drop(name: string, context: Context): Promise<boolean>;
  /** As `Definitions.update`. It touches no data. Without it, there are no views and no ALTER TABLE. */
  update?(
    name: string,
    change: (current: TableDefinition | undefined) => TableDefinition,
    context: Context,
  ): Promise<void>;
  /** Renames a table or view, and moves a managed table's files, all at once. False if `newName` is taken. */
  rename?(name: string, newName: string, context: Context): Promise<boolean>;
  /** Without it, functions can only be temporary. */
  readonly functions?: Definitions<FunctionDefinition>;
  /** Asked only of the plugin's own catalog, which is the database `default`. Without it, there is no other. */
  readonly databases?: Databases;
}
