import { type Attribute, attributesIn, type Expression, newAttribute } from "../plan/expression.js";
import { filterPlan, type Plan, type ProjectPlan } from "../plan/plan.js";
import { printExpression } from "../plan/print-expression.js";
import type { Syntax } from "../plan/syntax.js";
import { MillraceError } from "../types/errors.js";
import type { Settings } from "../types/settings.js";
import { Aggregation, type Grouping } from "./aggregate.js";
import { isParameter } from "./correlation.js";
import { explodePlan, type Generator, isGenerator, resolveGenerator } from "./generator.js";
import { mayUseHiddenColumn } from "./hidden-columns.js";
import { hasAggregate, resolveAll } from "./resolve-expression.js";
import { needsNoParentheses } from "./resolve-name.js";
import { joinKeysOf, reveal, type Scope } from "./scope.js";
import { findTimeWindow, withTimeWindow } from "./time-window.js";
import { mapWindow, type PendingWindow, windowExpressions, withWindows } from "./window.js";

/** An expression, and the output column that it becomes. */
export interface Selected {
  readonly attribute: Attribute;
  readonly expression: Expression;
}

/** As in Spark, a column or a field that is given by its path keeps its name, and so does a column under one cast. */
function defaultName(expression: Expression, syntax: Syntax, settings: Settings): string {
  const castsColumn = syntax.kind === "cast" && expression.kind === "cast" && expression.args[0].kind === "attribute";
  if (castsColumn && (syntax.child.kind === "name" || syntax.child.kind === "resolved"))
    return defaultName(expression.args[0], syntax.child, settings);
  const isColumn = expression.kind === "attribute";
  if (syntax.kind === "name" && (isColumn || !needsNoParentheses(syntax.path)))
    return syntax.path[syntax.path.length - 1];
  const hasName = (syntax.kind === "star" || syntax.kind === "resolved") && (isColumn || expression.kind === "field");
  return hasName ? expression.name : printExpression(expression, settings.timeZone);
}

function selected(expression: Expression, syntax: Syntax, settings: Settings): Selected {
  const writtenName = syntax.kind === "name" ? syntax.path.at(-1) : undefined;
  if (expression.kind === "attribute" && syntax.kind !== "alias" && !isParameter(expression)) {
    const { label: _, ...column } = expression;
    return { expression, attribute: { ...column, name: writtenName ?? column.name } };
  }
  const name = syntax.kind === "alias" ? syntax.name : defaultName(expression, syntax, settings);
  const inherited = expression.kind === "attribute" ? expression.metadata : undefined;
  const metadata = (syntax.kind === "alias" ? syntax.metadata : undefined) ?? inherited;
  return {
    expression,
    attribute: newAttribute({ name, type: expression.type, nullable: expression.nullable, metadata }),
  };
}

function generatorCall(syntax: Syntax): (Syntax & { kind: "call" }) | undefined {
  if (syntax.kind === "alias" || syntax.kind === "aliases") return generatorCall(syntax.child);
  return syntax.kind === "call" && isGenerator(syntax.name) ? syntax : undefined;
}

/** A generator's columns, under the names that were given or its own. */
export function generated(
  { columns }: Generator,
  names: readonly string[] = columns.map(({ name }) => name),
): Selected[] {
  if (names.length !== columns.length) {
    throw new MillraceError(
      "UDTF_ALIAS_NUMBER_MISMATCH",
      `the generator gives ${columns.length} columns, not ${names.length}.`,
    );
  }
  return columns.map((expression, index) => renamed(expression, names[index]));
}

/** Generators are allowed where there is a list to collect them in. */
export function resolveSelection(list: readonly Syntax[], scope: Scope, generators?: Generator[]): Selected[] {
  return list.flatMap((syntax) => {
    const call = generatorCall(syntax);
    if (call === undefined || generators === undefined) {
      return resolveAll([syntax], scope).map((expression) => selected(expression, syntax, scope.settings));
    }
    const generator = resolveGenerator(call, scope);
    generators.push(generator);
    return generated(
      generator,
      syntax.kind === "alias" ? [syntax.name] : syntax.kind === "aliases" ? syntax.names : undefined,
    );
  });
}

/** A new column. It keeps the metadata of one that is only renamed. */
export function renamed(expression: Expression, name: string): Selected {
  const metadata = expression.kind === "attribute" ? expression.metadata : undefined;
  return {
    expression,
    attribute: newAttribute({ name, type: expression.type, nullable: expression.nullable, metadata }),
  };
}

export function passThrough(attribute: Attribute): Selected {
  return { attribute, expression: attribute };
}

export function projectPlan(child: Plan, selection: readonly Selected[]): ProjectPlan {
  return {
    kind: "project",
    child,
    output: selection.map(({ attribute }) => attribute),
    expressions: selection.map(({ expression }) => expression),
  };
}

/** A resolved select list, with the windows and generators that it uses. */
export interface Query {
  readonly selection: readonly Selected[];
  readonly windows?: readonly PendingWindow[];
  readonly generators?: readonly Generator[];
  /** Without it, an aggregate anywhere makes all the rows one group. */
  readonly grouping?: Grouping | undefined;
  readonly having?: Expression | undefined;
}

/** Windows and generators are computed after the groups, so neither a key nor HAVING can use their columns. */
function checkComputedInTime({ windows = [], generators = [], grouping, having }: Query): void {
  const late = [...windows.map(({ attribute }) => attribute), ...generators.flatMap(({ added }) => added)];
  const lateIds = new Set(late.map(({ id }) => id));
  const check = (expression: Expression, code: string, clause: string): void => {
    const column = attributesIn(expression).find(({ id }) => lateIds.has(id))?.name;
    if (column === undefined) return;
    throw new MillraceError(code, `a window function or a generator cannot be used in ${clause}.`, {
      column,
      hint: "Select it in a subquery, or in a step of its own.",
    });
  };
  for (const key of grouping?.keys ?? []) check(key, "UNSUPPORTED_EXPR_FOR_OPERATOR", "GROUP BY");
  if (having !== undefined) check(having, "UNRESOLVED_COLUMN", "HAVING");
}

/** Aggregates, filters the groups, explodes, computes windows, and projects, in that order. */
export function queryPlan(input: Plan, query: Query, settings: Settings): ProjectPlan {
  const { windows = [], generators = [], grouping } = query;
  const expressions = [
    ...query.selection.map(({ expression }) => expression),
    ...windows.flatMap(windowExpressions),
    ...generators.map(({ collection }) => collection),
    ...(query.having === undefined ? [] : [query.having]),
  ];
  const used = [...expressions, ...(grouping?.keys ?? [])];
  const child = joinKeysOf(input).length > 0 || mayUseHiddenColumn(used) ? reveal(input, used) : input;
  const timeWindow = findTimeWindow(used);
  if (timeWindow !== undefined) return queryPlan(...withTimeWindow(child, query, timeWindow, settings), settings);
  const isGrouped = grouping !== undefined || query.having !== undefined || expressions.some(hasAggregate);
  const aggregation = isGrouped ? new Aggregation(child, grouping ?? { keys: [] }, settings) : undefined;
  const rewrite = aggregation?.rewrite ?? ((expression: Expression): Expression => expression);

  const selection =
    aggregation === undefined ? query.selection : query.selection.map((item) => overGroups(item, rewrite));
  const groupWindows = windows.map((window) => mapWindow(window, rewrite));
  const groupGenerators = generators.map((generator) => ({ ...generator, collection: rewrite(generator.collection) }));
  const having = query.having && rewrite(query.having);
  checkComputedInTime(query);
  const groups = aggregation?.plan() ?? child;
  const kept = having === undefined ? groups : filterPlan(groups, having);
  const windowIds = new Set(windows.map(({ attribute }) => attribute.id));
  const needsWindow = generators.some(({ collection }) => attributesIn(collection).some(({ id }) => windowIds.has(id)));
  if (needsWindow) return projectPlan(groupGenerators.reduce(explodePlan, withWindows(kept, groupWindows)), selection);
  return projectPlan(withWindows(groupGenerators.reduce(explodePlan, kept), groupWindows), selection);
}

function overGroups({ attribute, expression }: Selected, rewrite: (expression: Expression) => Expression): Selected {
  const rewritten = rewrite(expression);
  return { attribute: { ...attribute, nullable: rewritten.nullable }, expression: rewritten };
}
