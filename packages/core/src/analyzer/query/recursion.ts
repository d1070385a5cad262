// WITH RECURSIVE. The rows of a recursive table are computed before the query that uses it is analysed, a level at a time:
// level 1 is the left side of the UNION ALL, and each further level is its right side over the rows of the level before.
//
// Analysis cannot wait for rows. So it throws `PendingRecursion`; the caller computes the table, puts it into the
// context's `recursions`, and analyses the query again.
import type { Batch } from "../../columns/vector.js";
import { type Attribute, newAttribute } from "../../plan/expression.js";
import type { Plan } from "../../plan/plan.js";
import type { CommonTable, QuerySyntax } from "../../plan/query-syntax.js";
import { childrenOf, nodesOf } from "../../plan/traverse.js";
import { asNullable, sameName, sameType } from "../../types/data-type.js";
import { MillraceError } from "../../types/errors.js";
import { typeName } from "../../types/type-text.js";
import { parametersIn } from "../correlation.js";
import { unnestSubqueries } from "../unnest/unnest.js";
import { analyzeQuery, withAlias, withNamedTable } from "./analyze-query.js";
import type { QueryContext } from "./context.js";

/** Where nobody computes the table, as in MERGE, this is the error that the user gets. */
export class PendingRecursion extends MillraceError {
  constructor(
    readonly table: CommonTable,
    /** The columns of every level. */
    readonly output: readonly Attribute[],
    /** The plan of the level after the one with these rows, or without any the first. */
    readonly level: (before?: readonly Batch[]) => Plan,
    /** How many rows the query needs at most, if that is plain to see. */
    readonly wantedRows: number,
  ) {
    super("UNSUPPORTED_FEATURE", "WITH RECURSIVE is not supported here.", { hint: "Put it in a temporary view." });
  }
}

/** `instanceof` would be true for every MillraceError. */
export function isPendingRecursion(error: unknown): error is PendingRecursion {
  return error instanceof Error && error.constructor === PendingRecursion;
}

function misplaced(table: CommonTable, place: string): MillraceError {
  return new MillraceError("INVALID_RECURSIVE_REFERENCE", `"${table.name}" cannot refer to itself ${place}.`);
}

/** A level sees only the level before it, so it must use nothing that needs all the table's rows. */
function checkPlaces(step: Plan, marker: readonly Batch[], table: CommonTable): void {
  const refers = (plan: Plan): boolean =>
    nodesOf(plan).some((node) => node.kind === "local" && node.batches === marker);
  for (const node of nodesOf(step)) {
    if (node.kind === "aggregate" && childrenOf(node).some(refers)) throw misplaced(table, "under an aggregate");
    if (node.kind !== "join" || node.type === "inner") continue;
    const isPadded =
      (node.type !== "right" && refers(node.right)) || (["right", "full"].includes(node.type) && refers(node.left));
    if (isPadded) throw misplaced(table, "in a subquery, or on that side of an outer, semi or anti join");
  }
}

/** For `SELECT columns FROM table LIMIT n`, the recursion may stop after n rows, and so need not end by itself. */
function rowsWanted(table: CommonTable, user: QuerySyntax): number {
  if (user.kind !== "with" || user.tables.at(-1) !== table || user.child.kind !== "arranged") return Infinity;
  const { child, limit, offset, sort, distributeBy } = user.child;
  if (child.kind !== "select" || limit?.kind !== "value" || offset || sort || distributeBy) return Infinity;
  const { from, list, where, groupBy, having, qualify, isDistinct } = child;
  const isOfTable = from?.kind === "table" && from.path.length === 1 && sameName(from.path[0], table.name, false);
  const isPlain =
    list.every(({ kind }) => kind === "star" || kind === "name") &&
    !(where || groupBy || having || qualify || isDistinct);
  return isOfTable && isPlain ? Number(limit.value) : Infinity;
}

/** Analyses a query in which the table may not be named. `undefined` if it is. */
function withoutSelf(query: QuerySyntax, table: CommonTable, context: QueryContext): Plan | undefined {
  const found = misplaced(table, "here");
  const refuse = (): never => {
    throw found;
  };
  try {
    return analyzeQuery(query, withNamedTable(context, table.name, refuse));
  } catch (error) {
    if (error === found) return undefined;
    throw error;
  }
}

/** The rows of a table of WITH RECURSIVE. `user` is the whole WITH. */
export function recursiveTable(table: CommonTable, user: QuerySyntax, context: QueryContext): Plan {
  const known = context.recursions?.get(table) ?? withoutSelf(table.child, table, context);
  if (known !== undefined) return known;
  const { child: body } = table;
  const isUnion = body.kind === "setOperation" && body.operation === "union";
  const anchor = isUnion ? withoutSelf(body.left, table, context) : undefined;
  if (!isUnion || anchor === undefined) throw misplaced(table, "anywhere but on the right side of a UNION ALL");
  if (!body.keepsDuplicates) {
    throw new MillraceError("UNION_NOT_SUPPORTED_IN_RECURSIVE_CTE", `"${table.name}" needs UNION ALL, not UNION.`);
  }
  const { settings } = context;
  const inputs = anchor.output.map((column) =>
    newAttribute({ name: column.name, type: asNullable(column.type), nullable: true }),
  );
  const stepOver = (batches: readonly Batch[]): Plan => {
    const before = (): Plan => withAlias({ kind: "local", output: inputs.map(newAttribute), batches }, table, context);
    return unnestSubqueries(analyzeQuery(body.right, withNamedTable(context, table.name, before)), settings);
  };
  const marker: Batch[] = [];
  const step = stepOver(marker);
  checkPlaces(step, marker, table);
  if ([anchor, step].some((plan) => parametersIn(plan).length > 0)) {
    throw new MillraceError("UNSUPPORTED_FEATURE", "a recursive table cannot use the columns of a query around it.");
  }
  if (step.output.length !== inputs.length) {
    throw new MillraceError(
      "NUM_COLUMNS_MISMATCH",
      `the sides have ${inputs.length} and ${step.output.length} columns.`,
    );
  }
  const output = inputs.map((column, index) => {
    const own = step.output[index];
    if (sameType(asNullable(own.type), column.type))
      return { ...column, nullable: anchor.output[index].nullable || own.nullable };
    const reason = `it starts as ${typeName(column.type)}, and goes on as ${typeName(own.type)}.`;
    throw new MillraceError("CANNOT_MERGE_INCOMPATIBLE_DATA_TYPE", reason, {
      column: table.columns?.[index] ?? column.name,
      hint: "Cast one side.",
    });
  });
  const level = (before?: readonly Batch[]): Plan => (before ? stepOver(before) : unnestSubqueries(anchor, settings));
  throw new PendingRecursion(table, output, level, rowsWanted(table, user));
}
