// Turns every subquery into a join, so that the plans that leave the analyzer hold none.
import { attributesIn, conjuncts, type Expression, expressionKey, mapArgs, someNode } from "../../plan/expression.js";
import { type FilterPlan, filterPlan, type JoinPlan, joinPlan, type Plan } from "../../plan/plan.js";
import { childrenOf, expressionsOf, mapExpressions, transformPlanUp, withChildren } from "../../plan/traverse.js";
import { MillraceError } from "../../types/errors.js";
import type { Settings } from "../../types/settings.js";
import { isParameter } from "../correlation.js";
import { withOnly } from "../operators.js";
import { freshCopy } from "../self-join.js";
import { type Application, type Attached, attachMatch, attachScalar, existsMatch, inMatch } from "./attach.js";
import { allOf, type Decorrelated, filteredBy } from "./correlated.js";
import { isSubquery, type SubqueryCall } from "./subquery-call.js";

function hasSubquery(expression: Expression): boolean {
  return someNode(expression, isSubquery);
}

function applicationOf(outer: Plan, { subquery, args }: SubqueryCall, settings: Settings): Application {
  const { plan, parameters } = subquery;
  const inner = freshCopy(unnestSubqueries(plan, settings));
  return { outer, inner, parameters, args: args.slice(0, parameters.length), settings };
}

function matchOf(outer: Plan, call: SubqueryCall, isNegated: boolean, settings: Settings): Decorrelated {
  const application = applicationOf(outer, call, settings);
  if (call.subquery.form === "exists") return existsMatch(application);
  return inMatch(application, call.args.slice(application.args.length), isNegated);
}

function attach(outer: Plan, call: SubqueryCall, isNegated: boolean, settings: Settings): Attached {
  if (call.subquery.form === "scalar") return attachScalar(applicationOf(outer, call, settings));
  return attachMatch(outer, matchOf(outer, call, isNegated, settings));
}

function negatedSubquery(expression: Expression): SubqueryCall | undefined {
  if (expression.kind !== "call" || expression.name !== "not") return undefined;
  return isSubquery(expression.args[0]) ? expression.args[0] : undefined;
}

/** `test = true` as `test`, and `test = false` as `NOT test`, as Spark has them before it joins a subquery. */
function withoutBooleanLiteral(expression: Expression): Expression | undefined {
  if (expression.kind !== "call" || expression.name !== "=") return undefined;
  const [left, right] = expression.args;
  const [test, constant] = left.kind === "literal" ? [right, left] : [left, right];
  if (!isSubquery(test) || constant.kind !== "literal" || typeof constant.value !== "boolean") return undefined;
  return constant.value ? test : { ...expression, name: "not", args: [test] };
}

/**
 * Replaces subqueries with columns, which it joins to whichever of `inputs` has all that they use. As in Spark, such a
 * column is never null: an IN that is unknown counts as false, or as true under a NOT, so that no filter keeps the row.
 */
function subqueryReplacer(
  inputs: Plan[],
  isInFilter: boolean,
  settings: Settings,
): (expression: Expression) => Expression {
  const known = new Map<string, Expression>();
  const valueFor = (given: SubqueryCall, isNegated: boolean): Expression => {
    const call = { ...given, args: given.args.map(replace) };
    const key = `${isNegated} ${expressionKey(call)}`;
    const earlier = known.get(key);
    if (earlier !== undefined) return earlier;
    const used = attributesIn(call).filter((column) => !isParameter(column));
    const side = inputs.findIndex(({ output }) => used.every(({ id }) => output.some((column) => column.id === id)));
    if (side < 0) {
      const reason = "a subquery cannot use both sides of an outer, semi or anti join.";
      throw new MillraceError("UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY", reason);
    }
    const { plan, value } = attach(inputs[side], call, isNegated, settings);
    inputs[side] = plan;
    known.set(key, value);
    return value;
  };
  const withPolarity = (expression: Expression, isNegated: boolean): Expression => {
    if (isSubquery(expression)) return valueFor(expression, isNegated);
    const simplified = isInFilter ? withoutBooleanLiteral(expression) : undefined;
    if (simplified !== undefined) return withPolarity(simplified, isNegated);
    const name = expression.kind === "call" ? expression.name : undefined;
    const negatesArgs = name === "not" ? !isNegated : isNegated && (name === "and" || name === "or");
    return mapArgs(expression, (arg) => withPolarity(arg, negatesArgs));
  };
  const replace = (expression: Expression): Expression => withPolarity(expression, false);
  return replace;
}

function unnestNode(plan: Plan, settings: Settings): Plan {
  const inputs = [...childrenOf(plan)];
  const replaced = mapExpressions(plan, subqueryReplacer(inputs, plan.kind === "filter", settings));
  return withOnly(plan.output, withChildren(replaced, inputs));
}

/** The plain conditions go first, so that fewer rows reach the joins. A whole condition is a semi or an anti join. */
function unnestFilter({ child, condition }: FilterPlan, settings: Settings): Plan {
  const conditions = conjuncts(condition);
  const plain = conditions.filter((item) => !hasSubquery(item));
  return conditions.filter(hasSubquery).reduce(
    (outer, item) => {
      const negated = negatedSubquery(item);
      const call = negated ?? item;
      if (!isSubquery(call) || call.subquery.form === "scalar" || call.args.some(hasSubquery)) {
        return unnestNode(filterPlan(outer, item), settings);
      }
      const match = matchOf(outer, call, negated !== undefined, settings);
      return joinPlan(negated === undefined ? "semi" : "anti", outer, match.plan, allOf(match.conditions));
    },
    filteredBy(child, plain),
  );
}

function unnestInnerJoin({ left, right, condition }: JoinPlan, settings: Settings): Plan {
  const conditions = conjuncts(condition as Expression);
  const joined = joinPlan("inner", left, right, allOf(conditions.filter((item) => !hasSubquery(item))));
  return unnestFilter(filteredBy(joined, conditions.filter(hasSubquery)) as FilterPlan, settings);
}

/** Gives back the same node where there is no subquery under it. */
export function unnestSubqueries(root: Plan, settings: Settings): Plan {
  return transformPlanUp(root, (plan) => {
    if (!expressionsOf(plan).some(hasSubquery)) return plan;
    if (plan.kind === "filter") return unnestFilter(plan, settings);
    return plan.kind === "join" && plan.type === "inner" ? unnestInnerJoin(plan, settings) : unnestNode(plan, settings);
  });
}
