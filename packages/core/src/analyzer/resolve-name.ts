import { resolveCall } from "../functions/resolve-call.js";
import { type Attribute, type Expression, type GetField, literal } from "../plan/expression.js";
import { arrayType, type Field, STRING, sameName } from "../types/data-type.js";
import { MillraceError } from "../types/errors.js";
import type { Settings } from "../types/settings.js";
import { suggest } from "../types/suggest.js";
import { typeName } from "../types/type-text.js";
import { groupingCall } from "./grouping-sets.js";
import { columnLayers, type Scope } from "./scope.js";
import { findVariable } from "./session-names.js";

export function fieldOf(parent: Expression, field: Field): GetField {
  const { type } = parent;
  const slot =
    type.kind === "array"
      ? { type: arrayType(field.type, type.containsNull || field.nullable), nullable: parent.nullable }
      : { type: field.type, nullable: parent.nullable || field.nullable };
  return { kind: "field", args: [parent], name: field.name, ...slot };
}

export function resolveMember(parent: Expression, name: string, settings: Settings): Expression {
  if (parent.type.kind === "map") return resolveCall("getitem", [parent, literal(STRING, name)], settings);
  const struct = parent.type.kind === "array" ? parent.type.element : parent.type;
  if (struct.kind !== "struct") {
    throw new MillraceError("INVALID_EXTRACT_BASE_FIELD_TYPE", `${typeName(parent.type)} has no field "${name}".`, {
      hint: "If the dot is part of a column's name, put the name in backticks.",
    });
  }
  const matches = struct.fields.filter((field) => sameName(field.name, name, settings.caseSensitive));
  if (matches.length === 1) return fieldOf(parent, matches[0]);
  if (matches.length > 1)
    throw new MillraceError("AMBIGUOUS_REFERENCE_TO_FIELDS", `several fields are called "${name}".`);
  const names = struct.fields.map((field) => field.name);
  throw new MillraceError("FIELD_NOT_FOUND", `there is no field "${name}".`, { hint: suggest(name, names) });
}

function unresolved(path: readonly string[], { columns }: Scope): MillraceError {
  const name = path.join(".");
  const spelling = (column: Attribute): string =>
    path.length > 1 && column.qualifier ? `${column.qualifier.at(-1)}.${column.name}` : column.name;
  if (path[0] === "_metadata") {
    const hint = "Only a scan of files on this machine has it. Select it before any aggregation or union.";
    return new MillraceError("UNRESOLVED_COLUMN", "there is no such column here.", { column: name, hint });
  }
  const isDotted = columns.some((column) => column.name === name);
  const hint = isDotted ? `Put a name with a dot in backticks: \`${name}\`.` : suggest(name, columns.map(spelling));
  return new MillraceError("UNRESOLVED_COLUMN", "there is no such column.", { column: name, hint });
}

export function hasQualifier(
  { qualifier = [] }: Attribute,
  written: readonly string[],
  { caseSensitive }: Settings,
): boolean {
  const skipped = qualifier.length - written.length;
  return skipped >= 0 && written.every((part, i) => sameName(part, qualifier[skipped + i], caseSensitive));
}

/** The columns that a path can start with, and the rest of it. As in Spark, the longest qualifier wins. */
export function matchColumns(
  path: readonly string[],
  columns: readonly Attribute[],
  settings: Settings,
): { matches: Attribute[]; members: readonly string[] } | undefined {
  for (let at = path.length - 1; at >= 0; at--) {
    const qualifier = path.slice(0, at);
    const matches = columns.filter(
      (column) => sameName(column.name, path[at], settings.caseSensitive) && hasQualifier(column, qualifier, settings),
    );
    if (matches.length > 0) return { matches, members: path.slice(at + 1) };
  }
  return undefined;
}

function findColumn(path: readonly string[], scope: Scope): Expression | undefined {
  const { settings } = scope;
  for (const columns of columnLayers(scope)) {
    const { matches, members = [] } = matchColumns(path, columns, settings) ?? {};
    if (matches === undefined) continue;
    if (matches.some((match) => match.id !== matches[0].id)) {
      throw new MillraceError("AMBIGUOUS_REFERENCE", "several columns have this name.", {
        column: path.join("."),
        hint: "Qualify it with the alias of its table or frame, or take it with df.col().",
      });
    }
    return members.reduce<Expression>((parent, name) => resolveMember(parent, name, settings), matches[0]);
  }
  return undefined;
}

/** Whether this name is a call, where no column has it. */
export function needsNoParentheses(path: readonly string[]): boolean {
  return path.length === 1 && /^current_(date|timestamp|user)$/i.test(path[0]);
}

function callWithoutParentheses(path: readonly string[], { settings }: Scope): Expression | undefined {
  if (path.length === 1 && path[0].toLowerCase() === "grouping__id") return groupingCall("grouping_id", []);
  return needsNoParentheses(path) ? resolveCall(path[0], [], settings) : undefined;
}

export function findName(path: readonly string[], scope: Scope): Expression | undefined {
  return (
    scope.preferred?.(path) ??
    findColumn(path, scope) ??
    callWithoutParentheses(path, scope) ??
    scope.aliases?.(path) ??
    scope.timeWindow?.(path) ??
    scope.outer?.find(path)
  );
}

export function resolveName(path: readonly string[], scope: Scope): Expression {
  const found = findName(path, scope);
  if (found !== undefined) return found;
  const { variable, members = [] } = findVariable(path, scope.settings) ?? {};
  if (variable === undefined) throw unresolved(path, scope);
  const value = { ...literal(variable.type, variable.value), label: `variablereference(${path.join(".")})` };
  return members.reduce<Expression>((parent, name) => resolveMember(parent, name, scope.settings), value);
}
