import { resolveCall } from "../functions/resolve-call.js";
import { type Expression, literal } from "../plan/expression.js";
import type { Syntax } from "../plan/syntax.js";
import { STRING, sameName } from "../types/data-type.js";
import { MillraceError } from "../types/errors.js";
import type { Settings } from "../types/settings.js";
import { fieldOf, findName, hasQualifier, matchColumns, resolveName } from "./resolve-name.js";
import type { Scope } from "./scope.js";
import { rebind } from "./self-join.js";

type Named = Expression & { readonly name: string };
type Path = readonly string[];

function columnsOf(path: Path, scope: Scope): readonly Named[] {
  if (path.length === 0) return scope.columns;
  const qualified = [...(scope.joinKeys ?? []), ...scope.columns].filter((column) =>
    hasQualifier(column, path, scope.settings),
  );
  if (qualified.length > 0) return qualified;
  const outer = scope.outer?.columnsOf(path) ?? [];
  if (outer.length > 0) return outer;
  const parent = findName(path, scope);
  if (parent?.type.kind === "struct") return parent.type.fields.map((field) => fieldOf(parent, field));
  throw new MillraceError("CANNOT_RESOLVE_STAR_EXPAND", "only a table or a struct can be expanded by *.", {
    column: path.join("."),
  });
}

/** The value without the fields at `paths`, or `undefined` if one of them is the value itself. */
function pruned(value: Expression, name: string, paths: readonly Path[], settings: Settings): Expression | undefined {
  const { type } = value;
  if (paths.length === 0) return value;
  if (paths.some((path) => path.length === 0)) {
    if (paths.length === 1) return undefined;
    throw new MillraceError("EXCEPT_OVERLAPPING_COLUMNS", "EXCEPT leaves it out twice.", { column: name });
  }
  if (type.kind !== "struct") {
    throw new MillraceError("EXCEPT_NESTED_COLUMN_INVALID_TYPE", "EXCEPT can only leave out the fields of a struct.", {
      column: name,
    });
  }
  const args = type.fields.flatMap((field) => {
    const inner = paths
      .filter(([first]) => sameName(first, field.name, settings.caseSensitive))
      .map((path) => path.slice(1));
    const kept = pruned(fieldOf(value, field), field.name, inner, settings);
    return kept === undefined ? [] : [literal(STRING, field.name), kept];
  });
  return { ...resolveCall("named_struct", args, settings), label: name };
}

function without(columns: readonly Named[], except: readonly Path[], settings: Settings): Expression[] {
  const candidates = columns.map((column, index) => ({ ...column, kind: "attribute" as const, id: index }));
  const targets = except.map((path) => {
    resolveName(path, { columns: candidates, settings });
    return matchColumns(path, candidates, settings);
  });
  return columns.flatMap((column, index) => {
    const paths = targets.flatMap((target) => (target?.matches[0].id === index ? [target.members] : []));
    return pruned(column, column.name, paths, settings) ?? [];
  });
}

/** The columns that `*` or `path.*` stands for. */
export function expandStar({ path, origin, except }: Syntax & { kind: "star" }, scope: Scope): readonly Expression[] {
  if (origin !== undefined) {
    const leftOut = new Set(except?.map(([name]) => name));
    return origin.output.filter(({ name }) => !leftOut.has(name)).map((column) => rebind(column, origin, scope));
  }
  return except === undefined ? columnsOf(path, scope) : without(columnsOf(path, scope), except, scope.settings);
}
