import { parseColumnName } from "../../sql/column-name.js";
import { MillraceError } from "../../types/errors.js";
import { textArgument } from "../argument-checks.js";

export const CATALOG_NAME = "spark_catalog";
export const DATABASE_NAME = "default";

export function nameParts(written: string): readonly string[] {
  const syntax = parseColumnName(textArgument("the name of a table or view", written).trim());
  return syntax.kind === "name" ? syntax.path : [written];
}

/** The name of a table, view or function in a warehouse. Both parts are in lower case. */
export interface FullName {
  readonly database: string;
  readonly name: string;
}

/** Whether a table, function or database can have this name. */
export function isStorableName(name: string): boolean {
  return /^\w{1,128}$/.test(name);
}

/** Gives the name in lower case, or throws if nothing in a warehouse can have it. */
export function storableName(name: string, what: string): string {
  if (isStorableName(name)) return name.toLowerCase();
  throw new MillraceError("INVALID_SCHEMA_OR_RELATION_NAME", `"${name}" is not a name for a ${what}.`, {
    hint: "Use up to 128 letters from A to Z, digits and underscores.",
  });
}

/** The database that `shop` or `spark_catalog.shop` means. Any other path gives a name that no database has. */
export function databaseName(path: readonly string[]): string {
  const hasCatalog = path.length === 2 && path[0].toLowerCase() === CATALOG_NAME;
  return path
    .slice(hasCatalog ? 1 : 0)
    .join(".")
    .toLowerCase();
}

/** Completes a name of one, two or three parts. */
export function fullName(path: readonly string[], currentDatabase: string): FullName {
  const database = path.length === 1 ? currentDatabase : databaseName(path.slice(0, -1));
  return { database, name: path[path.length - 1].toLowerCase() };
}
