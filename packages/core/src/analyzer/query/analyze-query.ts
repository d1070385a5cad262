import type { Plan } from "../../plan/plan.js";
import type { AliasSyntax, CommonTable, QuerySyntax, SetOperationSyntax, TableName } from "../../plan/query-syntax.js";
import { sameName } from "../../types/data-type.js";
import { MillraceError } from "../../types/errors.js";
import { deduplicate, randomSeed, sample } from "../operators.js";
import { alias, renameAll } from "../projections.js";
import { resolveExpression } from "../resolve-expression.js";
import { resolveName } from "../resolve-name.js";
import { passThrough, queryPlan, renamed } from "../select.js";
import { setOperation, union } from "../set-operations.js";
import type { PendingWindow } from "../window.js";
import { type QueryContext, queryScope } from "./context.js";
import { inlineTable } from "./inline-table.js";
import { analyzeJoin } from "./joins.js";
import { analyzePivot, analyzeUnpivot } from "./pivots.js";
import { recursiveTable } from "./recursion.js";
import { analyzeArranged, analyzeSelect } from "./select-block.js";
import { lateralView, tableFunction } from "./table-functions.js";

function named(plan: Plan, qualifier: readonly string[], { broadcast = [], settings }: QueryContext): Plan {
  const child = alias(plan, qualifier);
  const isSmall = broadcast.some((name) => sameName(name, qualifier.at(-1) ?? "", settings.caseSensitive));
  return isSmall ? { kind: "hint", name: "broadcast", child, output: child.output } : child;
}

export function withAlias(
  plan: Plan,
  { name, columns }: Pick<AliasSyntax, "name" | "columns">,
  context: QueryContext,
): Plan {
  return named(columns === undefined ? plan : renameAll(plan, columns), name === undefined ? [] : [name], context);
}

/** The context in which a table of WITH has its name. `plan` is asked at each use. */
export function withNamedTable(context: QueryContext, name: string, plan: () => Plan): QueryContext {
  const isMeant = ({ path }: TableName): boolean =>
    path.length === 1 && sameName(path[0], name, context.settings.caseSensitive);
  return { ...context, table: (table) => (isMeant(table) ? plan() : context.table(table)) };
}

function withCommonTable(context: QueryContext, table: CommonTable, user: QuerySyntax): QueryContext {
  const rows = table.recursion ? recursiveTable(table, user, context) : analyzeQuery(table.child, context);
  const plan = withAlias(rows, table, context);
  return withNamedTable(context, table.name, () => plan);
}

function assign(query: QuerySyntax & { kind: "assign" }, context: QueryContext): Plan {
  const child = analyzeQuery(query.child, context);
  const scope = queryScope(child, context);
  const target = resolveName([query.name], scope);
  const index = child.output.findIndex(({ id }) => target.kind === "attribute" && id === target.id);
  if (index < 0) throw new MillraceError("UNRESOLVED_COLUMN", "there is no such column.", { column: query.name });
  const windows: PendingWindow[] = [];
  const value = resolveExpression(query.value, { ...scope, windows });
  const selection = child.output.map(passThrough).with(index, renamed(value, query.name));
  return queryPlan(child, { selection, windows }, context.settings);
}

/** A chain of like unions is walked in a loop, since it may be thousands long. */
function analyzeUnion(query: SetOperationSyntax, context: QueryContext): Plan {
  const operands: QuerySyntax[] = [];
  let first: QuerySyntax = query;
  while (
    first.kind === "setOperation" &&
    first.operation === "union" &&
    first.keepsDuplicates === query.keepsDuplicates
  ) {
    operands.push(first.right);
    first = first.left;
  }
  const inputs = [first, ...operands.reverse()].map((operand) => analyzeQuery(operand, context));
  const all = inputs.reduce((left, right) => union([left, right], context.settings));
  return query.keepsDuplicates ? all : deduplicate(all);
}

/** The plan may still hold subqueries. */
export function analyzeQuery(query: QuerySyntax, context: QueryContext): Plan {
  switch (query.kind) {
    case "table": {
      if (query.plan !== undefined) return query.plan;
      const plan = context.table(query);
      return named(plan, plan.output[0]?.qualifier ?? query.path, context);
    }
    case "alias":
      return withAlias(analyzeQuery(query.child, context), query, context);
    case "with":
      return analyzeQuery(
        query.child,
        query.tables.reduce((inner, table) => withCommonTable(inner, table, query), context),
      );
    case "assign":
      return assign(query, context);
    case "select":
      return analyzeSelect(query, context);
    case "arranged":
      return analyzeArranged(query, context);
    case "join":
      return analyzeJoin(query, context);
    case "values":
      return inlineTable(query.rows, query.columns, context.settings);
    case "function":
      return tableFunction(query.call, context);
    case "lateralView":
      return lateralView(query, context);
    case "pivot":
      return analyzePivot(analyzeQuery(query.child, context), query, context);
    case "unpivot":
      return analyzeUnpivot(analyzeQuery(query.child, context), query, context);
    case "sample":
      return sample(analyzeQuery(query.child, context), query.fraction, false, query.seed ?? randomSeed());
    case "setOperation": {
      if (query.operation === "union") return analyzeUnion(query, context);
      const sides = [analyzeQuery(query.left, context), analyzeQuery(query.right, context)] as const;
      return setOperation(query.operation, query.keepsDuplicates, sides, context.settings);
    }
  }
}
