import { isOrderable } from "../../functions/coercion.js";
import { isVolatile } from "../../functions/evaluate.js";
import { type Expression, substitute } from "../../plan/expression.js";
import { joinPlan, type Plan } from "../../plan/plan.js";
import type { JoinSyntax, QuerySyntax } from "../../plan/query-syntax.js";
import { sameName } from "../../types/data-type.js";
import { bindings, Correlation } from "../correlation.js";
import { isGenerator } from "../generator.js";
import { joinOn, joinScope, joinUsing } from "../join.js";
import { asCondition, withOnly } from "../operators.js";
import { resolveExpression } from "../resolve-expression.js";
import { reveal } from "../scope.js";
import { apartFrom, freshCopy } from "../self-join.js";
import { decorrelate } from "../unnest/attach.js";
import { allOf } from "../unnest/correlated.js";
import { unnestSubqueries } from "../unnest/unnest.js";
import { analyzeQuery } from "./analyze-query.js";
import { inQuery, type QueryContext, queryScope } from "./context.js";
import { withGenerator } from "./table-functions.js";

/** A generator needs no join: it adds its rows to each of the left's. */
function lateralGenerator(left: Plan, right: QuerySyntax, isOuter: boolean, context: QueryContext): Plan | undefined {
  const { child, name, columns } =
    right.kind === "alias" ? right : { child: right, name: undefined, columns: undefined };
  if (child.kind !== "function" || !isGenerator(child.call.name)) return undefined;
  return withGenerator(left, { call: child.call, isOuter, name, columns }, context);
}

/**
 * For a subquery that is only a select list, its columns in terms of the outer row. That needs no join, and so also works
 * for outer values that cannot be compared, such as maps.
 */
function computedColumns(inner: Plan, outerValues: ReadonlyMap<number, Expression>): Expression[] | undefined {
  if (inner.kind === "local") return inner.output.length === 0 && inner.batches[0]?.length === 1 ? [] : undefined;
  if (inner.kind !== "project" || inner.expressions.some(isVolatile)) return undefined;
  const below = computedColumns(inner.child, outerValues);
  const values = below && new Map([...outerValues, ...bindings(inner.child.output, below)]);
  return values && inner.expressions.map((expression) => substitute(expression, values));
}

function lateralJoin(left: Plan, query: JoinSyntax, context: QueryContext): Plan {
  const { settings } = context;
  const { type, on } = query;
  const exploded = on === undefined ? lateralGenerator(left, query.right, type === "left", context) : undefined;
  if (exploded !== undefined) return exploded;
  const correlation = new Correlation(queryScope(left, context));
  const inner = freshCopy(unnestSubqueries(analyzeQuery(query.right, { ...context, outer: correlation }), settings));
  correlation.keepUsedBy(inner);
  const { parameters, args } = correlation;
  const own = on && resolveExpression(on, inQuery(joinScope(left, inner, settings), context));
  const given = own === undefined ? [] : [asCondition(own, settings, "JOIN_CONDITION_IS_NOT_BOOLEAN_TYPE")];
  const outer = unnestSubqueries(reveal(left, [...args, ...given]), settings);
  const computed = given.length === 0 ? computedColumns(inner, bindings(parameters, args)) : undefined;
  if (computed !== undefined && args.some((arg) => !isOrderable(arg.type))) {
    const output = joinPlan(type, left, inner).output;
    return { kind: "project", child: outer, output, expressions: [...left.output, ...computed] };
  }
  const { plan, conditions } = decorrelate({ outer, inner, parameters, args, settings });
  return withOnly(joinPlan(type, left, inner).output, joinPlan(type, outer, plan, allOf([...conditions, ...given])));
}

function commonNames(left: Plan, right: Plan, { settings }: QueryContext): string[] {
  const isShared = (name: string): boolean =>
    right.output.some((column) => sameName(column.name, name, settings.caseSensitive));
  return [...new Set(left.output.map(({ name }) => name))].filter(isShared);
}

export function analyzeJoin(query: JoinSyntax, context: QueryContext): Plan {
  const { settings } = context;
  const { type, on, using } = query;
  const left = analyzeQuery(query.left, context);
  if (query.isLateral) return lateralJoin(left, query, context);
  const right = apartFrom(left, analyzeQuery(query.right, context));
  if (using !== undefined) {
    return joinUsing(type, left, right, using === "natural" ? commonNames(left, right, context) : using, settings);
  }
  if (on === undefined) return joinPlan(type, left, right);
  return joinOn(type, left, right, resolveExpression(on, inQuery(joinScope(left, right, settings), context)), settings);
}
