import { coerce, resolveExpression } from "../../analyzer/resolve-expression.js";
import { evaluateConstant, isConstant } from "../../functions/evaluate.js";
import type { QuerySyntax } from "../../plan/query-syntax.js";
import type { Syntax } from "../../plan/syntax.js";
import { parseExpression } from "../../sql/expression-parser.js";
import { defaultOf } from "../../types/column-metadata.js";
import { type Field, VOID } from "../../types/data-type.js";
import { MillraceError } from "../../types/errors.js";
import type { Settings } from "../../types/settings.js";
import { typeName } from "../../types/type-text.js";
import { canStore } from "../tables/assignment.js";
import { defaultSyntax, fitted } from "../tables/column-rules.js";

/** Refuses a default that uses a column, or whose value the column cannot hold. */
export function checkDefault(field: Field, given: Settings): void {
  const text = defaultOf(field);
  if (text === undefined) return;
  // A copy of the settings has none of the session's variables and functions, which other sessions would lack.
  const settings = { ...given, ansi: true };
  try {
    const value = resolveExpression(parseExpression(text), { columns: [], settings });
    if (!canStore(value.type, field.type) && value.type.kind !== "string") {
      throw new MillraceError("DATATYPE_MISMATCH", `it is ${typeName(value.type)}, not ${typeName(field.type)}.`);
    }
    const stored = fitted(coerce(value, field.type, settings), field, settings);
    if (isConstant(stored)) evaluateConstant(stored, settings);
  } catch (cause) {
    if (!(cause instanceof MillraceError)) throw cause;
    const reason = `${text} cannot be its default: ${cause.reason}`;
    throw new MillraceError("INVALID_DEFAULT_VALUE", reason, { column: field.name, cause });
  }
}

/** Whether this is the word DEFAULT in place of a value. */
export function isDefaultKeyword(syntax: Syntax): boolean {
  return syntax.kind === "name" && syntax.path.length === 1 && syntax.path[0].toUpperCase() === "DEFAULT";
}

/** Puts each target column's default where the rows or the select list of an INSERT say DEFAULT. */
export function withDefaults(query: QuerySyntax, targets: readonly Field[]): QuerySyntax {
  const inCell = (cell: Syntax, index: number): Syntax => {
    if (!isDefaultKeyword(cell)) return cell;
    const field = targets[index];
    return field && defaultOf(field) !== undefined ? defaultSyntax(field) : { kind: "value", type: VOID, value: null };
  };
  const inRow = (row: Syntax): Syntax =>
    row.kind === "call" && row.isRow ? { ...row, args: row.args.map(inCell) } : inCell(row, 0);
  if (query.kind === "with") return { ...query, child: withDefaults(query.child, targets) };
  if (query.kind === "values") return { ...query, rows: query.rows.map(inRow) };
  // With a FROM, the word may be the name of a column.
  return query.kind === "select" && query.from === undefined ? { ...query, list: query.list.map(inCell) } : query;
}
