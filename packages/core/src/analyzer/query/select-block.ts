import { evaluateConstant, isConstant } from "../../functions/evaluate.js";
import {
  type Attribute,
  attributesIn,
  type Expression,
  expressionKey,
  type SortOrder,
  substitute,
} from "../../plan/expression.js";
import { filterPlan, type Plan } from "../../plan/plan.js";
import type { ArrangedSyntax, SelectSyntax } from "../../plan/query-syntax.js";
import type { Syntax } from "../../plan/syntax.js";
import { BOOLEAN, isIntegral } from "../../types/data-type.js";
import { MillraceError } from "../../types/errors.js";
import type { Grouping } from "../aggregate.js";
import { bindings } from "../correlation.js";
import type { Generator } from "../generator.js";
import { asCondition, checkNoAggregate, deduplicate, limit, offset, withOnly } from "../operators.js";
import { coerce, hasAggregate, resolveExpression } from "../resolve-expression.js";
import { matchColumns } from "../resolve-name.js";
import { type MarkedProjection, type NameSource, reveal, type Scope } from "../scope.js";
import { passThrough, projectPlan, queryPlan, renamed, type Selected } from "../select.js";
import { sortOrder } from "../sort-order.js";
import { withTimeWindowName } from "../time-window.js";
import { mapWindow, type PendingWindow, windowExpressions } from "../window.js";
import { analyzeQuery } from "./analyze-query.js";
import { oneRow, type QueryContext, queryScope } from "./context.js";
import { checkOverGroups, resolveGrouping } from "./group-by.js";
import { broadcastNames, withPartitionHints } from "./hints.js";
import { isAllKeyword, resolveSelectList, selectedAt, selectedNames } from "./select-list.js";

/** A SELECT up to its HAVING. The clauses that follow may still add hidden columns to it. */
class SelectBlock {
  private readonly hidden: Selected[] = [];

  constructor(
    private readonly input: Plan,
    readonly scope: Scope & { readonly windows: PendingWindow[] },
    readonly selection: readonly Selected[],
    private readonly clauses: {
      generators?: Generator[];
      grouping?: Grouping | undefined;
      having?: Expression | undefined;
    } = {},
  ) {}

  /** Resolves an expression that is computed after the select list, in terms of the columns of `plan()`. */
  resolveAfter(syntax: Syntax, prefersInput = false): Expression {
    const { selection } = this;
    const { settings } = this.scope;
    const windows: PendingWindow[] = [];
    const names = selectedNames(selection, ({ attribute }) => attribute, settings);
    const output = selection.map(({ attribute }) => attribute);
    // As in Spark, a name that several items of the list have means the input's column, if there is one.
    const isOfInput = (path: readonly string[]): boolean =>
      new Set(matchColumns(path, output, settings)?.matches.map(({ id }) => id)).size > 1 &&
      matchColumns(path, this.scope.columns, settings) !== undefined;
    const preferred: NameSource = (path) => (prefersInput || isOfInput(path) ? undefined : names(path));
    const expression = resolveExpression(syntax, { ...this.scope, windows, preferred, aliases: names });
    const isOverOutput = attributesIn(expression).every(({ id }) => output.some((column) => column.id === id));
    if (isOverOutput && !hasAggregate(expression)) return this.overOutput(expression);
    if (!this.isGrouped()) checkNoAggregate([expression]);
    const definitions = bindings(
      output,
      selection.map((item) => item.expression),
    );
    const inline = (inner: Expression): Expression => substitute(inner, definitions);
    this.scope.windows.push(...windows.map((window) => mapWindow(window, inline)));
    checkOverGroups(inline(expression), this.input, this.clauses.grouping, settings);
    return this.columnFor(inline(expression));
  }

  columnOf({ attribute }: Selected): Expression {
    return { ...attribute, nullable: attribute.nullable || this.clauses.grouping?.sets !== undefined };
  }

  plan(): Plan {
    const { windows, settings } = this.scope;
    return queryPlan(
      this.input,
      { ...this.clauses, selection: [...this.selection, ...this.hidden], windows },
      settings,
    );
  }

  /** Grouping sets make columns nullable only when the plan is made, so such an expression must be made with it. */
  private overOutput(expression: Expression): Expression {
    if (this.clauses.grouping?.sets === undefined) return expression;
    const output = this.selection.map(({ attribute }) => attribute);
    return this.columnFor(
      substitute(
        expression,
        bindings(
          output,
          this.selection.map((item) => item.expression),
        ),
      ),
    );
  }

  private isGrouped(): boolean {
    const expressions = [
      ...this.selection.map(({ expression }) => expression),
      ...this.scope.windows.flatMap(windowExpressions),
    ];
    return this.clauses.grouping !== undefined || this.clauses.having !== undefined || expressions.some(hasAggregate);
  }

  private columnFor(expression: Expression): Expression {
    const key = expressionKey(expression);
    const known = [...this.selection, ...this.hidden].find((item) => expressionKey(item.expression) === key);
    const item = known ?? renamed(expression, `_key${this.hidden.length + 1}`);
    if (known === undefined) this.hidden.push(item);
    return this.columnOf(item);
  }
}

function withWhere(child: Plan, syntax: Syntax | undefined, context: QueryContext): Plan {
  if (syntax === undefined) return child;
  const condition = asCondition(resolveExpression(syntax, queryScope(child, context)), context.settings);
  checkNoAggregate([condition], "INVALID_WHERE_CONDITION");
  const filtered = filterPlan(reveal(child, [condition]), condition);
  if (filtered.child === child) return filtered;
  const projection: MarkedProjection = { ...projectPlan(filtered, child.output.map(passThrough)), role: "join" };
  return projection;
}

/**
 * Outside aggregates, a name means an item of the select list, unless it is a key. A column that is only part of a key
 * is meant too, where the condition can be computed that way.
 */
function resolveHaving(
  syntax: Syntax,
  child: Plan,
  scope: Scope & { aliases: NameSource },
  grouping: Grouping | undefined,
): Expression {
  const { settings, aliases } = scope;
  const keys = grouping?.keys ?? [];
  const resolveWith = (columns: readonly Attribute[]): Expression => {
    const preferred: NameSource = (path) => (matchColumns(path, columns, settings) ? undefined : aliases(path));
    const condition = coerce(resolveExpression(syntax, { ...scope, preferred }), BOOLEAN, settings);
    checkOverGroups(condition, child, grouping, settings);
    return condition;
  };
  try {
    return resolveWith(keys.flatMap(attributesIn));
  } catch (error) {
    if (!(error instanceof MillraceError)) throw error;
    return resolveWith(keys.filter((key) => key.kind === "attribute"));
  }
}

function selectBlock(query: SelectSyntax, outerContext: QueryContext): SelectBlock {
  const context = { ...outerContext, broadcast: [...(outerContext.broadcast ?? []), ...broadcastNames(query.hints)] };
  const child = withWhere(
    query.from === undefined ? oneRow() : analyzeQuery(query.from, context),
    query.where,
    context,
  );
  const keys = query.groupBy?.flatMap((item) => (item.kind === "keys" ? item.keys : [])) ?? [];
  const plainScope = withTimeWindowName(queryScope(child, context), keys);
  const scope = { ...plainScope, windows: [], namedWindows: query.windows };
  const generators: Generator[] = [];
  const { input, selection } = resolveSelectList(query.list, child, scope, generators, query.groupBy !== undefined);
  const plain = selection
    .slice(selection.length - (query.aggregateCount ?? 0))
    .find(({ expression }) => !hasAggregate(expression));
  if (plain !== undefined) {
    throw new MillraceError(
      "PIPE_OPERATOR_AGGREGATE_EXPRESSION_CONTAINS_NO_AGGREGATE_FUNCTION",
      "it holds no aggregate.",
      {
        column: plain.attribute.name,
        hint: "Move it to GROUP BY.",
      },
    );
  }
  const aliases = selectedNames(selection, ({ expression }) => expression, context.settings);
  // As in Spark, an alias that several items have means the first of them in GROUP BY.
  const firstAlias: NameSource = (path) => {
    const first = selection.find(({ attribute }) => matchColumns(path, [attribute], context.settings) !== undefined);
    return first && selectedNames([first], ({ expression }) => expression, context.settings)(path);
  };
  const grouping = query.groupBy && resolveGrouping(query.groupBy, selection, { ...plainScope, aliases: firstAlias });
  const having = query.having && resolveHaving(query.having, child, { ...plainScope, aliases }, grouping);
  return new SelectBlock(input, scope, selection, { generators, grouping, having });
}

function finish(block: SelectBlock, query: SelectSyntax, { settings }: QueryContext): Plan {
  const qualify = query.qualify && asCondition(block.resolveAfter(query.qualify, true), settings);
  const plan = block.plan();
  return qualify === undefined ? plan : filterPlan(plan, qualify);
}

export function analyzeSelect(query: SelectSyntax, context: QueryContext): Plan {
  const block = selectBlock(query, context);
  const all = finish(block, query, context);
  const plan = withOnly(all.output.slice(0, block.selection.length), all);
  return withPartitionHints(query.isDistinct ? deduplicate(plan) : plan, query.hints, context.settings);
}

function resolveSortKeys(keys: readonly Syntax[], block: SelectBlock): SortOrder[] {
  const { selection, scope } = block;
  return keys.flatMap((key) => {
    const child = key.kind === "order" ? key.child : key;
    const isNamed = selection.some(({ attribute }) => attribute.name.toLowerCase() === "all");
    const meansAll = keys.length === 1 && !isNamed && isAllKeyword(child, scope);
    const item = selectedAt(child, selection, "ORDER_BY_POS_OUT_OF_RANGE");
    const items = meansAll ? selection : item && [item];
    const expressions = items?.map((chosen) => block.columnOf(chosen)) ?? [block.resolveAfter(child)];
    return expressions.map((expression) => sortOrder(expression, key, scope.settings));
  });
}

function resolveCount(syntax: Syntax, clause: string, context: QueryContext): number {
  const count = resolveExpression(syntax, queryScope(oneRow(), context));
  const value = isConstant(count) && isIntegral(count.type) ? evaluateConstant(count, context.settings) : null;
  if (value !== null) return Number(value);
  throw new MillraceError("INVALID_LIMIT_LIKE_EXPRESSION", `${clause} takes a constant whole number.`);
}

/** The keys may be what the select list leaves out, unless it has DISTINCT. */
function ordered({ child, distributeBy, sort }: ArrangedSyntax, context: QueryContext): Plan {
  const select = child.kind === "select" && !child.isDistinct ? child : undefined;
  const whole = (plan: Plan): SelectBlock =>
    new SelectBlock(plan, { ...queryScope(plan, context), windows: [] }, plan.output.map(passThrough));
  const block = select === undefined ? whole(analyzeQuery(child, context)) : selectBlock(select, context);
  const keys = distributeBy?.map((key) => block.resolveAfter(key));
  const order = sort && resolveSortKeys(sort.keys, block);
  let plan =
    select === undefined
      ? block.plan()
      : withPartitionHints(finish(block, select, context), select.hints, context.settings);
  const { output } = plan;
  if (keys !== undefined) plan = { kind: "repartition", child: plan, count: undefined, keys, shuffles: true, output };
  if (order !== undefined) plan = { kind: "sort", child: plan, order, isGlobal: sort?.isGlobal === true, output };
  return withOnly(output.slice(0, block.selection.length), plan);
}

export function analyzeArranged(query: ArrangedSyntax, context: QueryContext): Plan {
  const hasKeys = query.sort !== undefined || query.distributeBy !== undefined;
  const all = hasKeys ? ordered(query, context) : analyzeQuery(query.child, context);
  const rest = query.offset === undefined ? all : offset(all, resolveCount(query.offset, "OFFSET", context));
  return query.limit === undefined ? rest : limit(rest, resolveCount(query.limit, "LIMIT", context));
}
