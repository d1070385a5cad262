import { type AggregateCall, type Expression, type SortOrder, transformUp } from "./expression.js";
import { joinPlan, type Plan, type Relation } from "./plan.js";

export function childrenOf(plan: Plan): readonly Plan[] {
  if ("child" in plan) return [plan.child];
  if ("left" in plan) return [plan.left, plan.right];
  return plan.kind === "union" ? plan.inputs : [];
}

/** A node that passes its children's columns on gets the new children's columns. */
export function mapChildren(plan: Plan, change: (child: Plan) => Plan): Plan {
  switch (plan.kind) {
    case "scan":
    case "local":
    case "range":
      return plan;
    case "project":
    case "aggregate":
    case "expand":
    case "userMap":
      return { ...plan, child: change(plan.child) };
    case "filter":
    case "limit":
    case "offset":
    case "hint":
    case "sort":
    case "deduplicate":
    case "sample":
    case "repartition": {
      const child = change(plan.child);
      return { ...plan, child, output: child.output };
    }
    case "window":
    case "explode": {
      const child = change(plan.child);
      return { ...plan, child, output: [...child.output, ...plan.output.slice(plan.child.output.length)] };
    }
    case "join":
      return joinPlan(plan.type, change(plan.left), change(plan.right), plan.condition, plan.output.at(-1));
    case "setOperation": {
      const left = change(plan.left);
      return { ...plan, left, right: change(plan.right), output: left.output };
    }
    case "union":
      return { ...plan, inputs: plan.inputs.map((input) => change(input)) };
  }
}

/** Rewrites the expressions of this node alone. */
export function mapExpressions(plan: Plan, change: (expression: Expression) => Expression): Plan {
  const each = (expressions: readonly Expression[]): readonly Expression[] => {
    // Wide lists mostly stay as they are, so one is copied only when an item changes.
    let changed: Expression[] | undefined;
    for (let i = 0; i < expressions.length; i++) {
      const expression = change(expressions[i]);
      if (expression === expressions[i]) continue;
      changed ??= [...expressions];
      changed[i] = expression;
    }
    return changed ?? expressions;
  };
  const eachOrder = (order: readonly SortOrder[]): SortOrder[] =>
    order.map((key) => ({ ...key, expression: change(key.expression) }));
  switch (plan.kind) {
    case "scan":
    case "local":
    case "range":
    case "limit":
    case "offset":
    case "hint":
    case "union":
    case "setOperation":
    case "sample":
      return plan;
    case "project":
      return { ...plan, expressions: each(plan.expressions) };
    case "filter":
      return { ...plan, condition: change(plan.condition) };
    case "join":
      return { ...plan, condition: plan.condition && change(plan.condition) };
    case "aggregate":
      return { ...plan, keys: each(plan.keys), aggregates: each(plan.aggregates) as AggregateCall[] };
    case "sort":
      return { ...plan, order: eachOrder(plan.order) };
    case "deduplicate":
    case "repartition":
    case "userMap":
      return { ...plan, keys: each(plan.keys) };
    case "window": {
      const functions = plan.functions.map((call) => ({ ...call, args: each(call.args) }));
      return { ...plan, partitionBy: each(plan.partitionBy), order: eachOrder(plan.order), functions };
    }
    case "expand":
      return { ...plan, projections: plan.projections.map(each) };
    case "explode":
      return { ...plan, collection: change(plan.collection) };
  }
}

export function withChildren(plan: Plan, children: readonly Plan[]): Plan {
  if (childrenOf(plan).every((child, i) => child === children[i])) return plan;
  let next = 0;
  return mapChildren(plan, () => children[next++]);
}

export function expressionsOf(plan: Plan): readonly Expression[] {
  if (plan.kind === "project") return plan.expressions;
  const expressions: Expression[] = [];
  mapExpressions(plan, (expression) => expressions[expressions.push(expression) - 1]);
  return expressions;
}

/** All the plan's nodes, each before those below it. */
export function nodesOf(plan: Plan): Plan[] {
  const nodes = [plan];
  for (const node of nodes) nodes.push(...childrenOf(node));
  return nodes;
}

/** What the plan scans, and what the rows that it scans were computed from. */
export function relationsOf(plan: Plan): Relation[] {
  const scanned = nodesOf(plan).flatMap((node) => (node.kind === "scan" ? [node.relation] : []));
  return [...new Set(scanned.flatMap((relation) => relation.lineage ?? [relation]))];
}

/** One node's part in a rewriting: the plans to rewrite first, each with its state, and what to make of them. */
export interface Descent<State> {
  readonly below: readonly (readonly [Plan, State])[];
  build(rewritten: readonly Plan[]): Plan;
}

/** Rewrites a plan from the top down and back. It does not recurse, since a plan may be thousands of nodes deep. */
export function rewritePlan<State>(
  plan: Plan,
  state: State,
  visit: (plan: Plan, state: State) => Descent<State>,
): Plan {
  const open = [{ descent: visit(plan, state), done: [] as Plan[] }];
  for (;;) {
    const { descent, done } = open[open.length - 1];
    if (done.length < descent.below.length) {
      open.push({ descent: visit(...descent.below[done.length]), done: [] });
      continue;
    }
    open.pop();
    const built = descent.build(done);
    if (open.length === 0) return built;
    open[open.length - 1].done.push(built);
  }
}

/** Rewrites the children first, and then the node. */
export function transformPlanUp(plan: Plan, change: (node: Plan) => Plan): Plan {
  return rewritePlan(plan, undefined, (node) => ({
    below: childrenOf(node).map((child) => [child, undefined]),
    build: (children) => change(withChildren(node, children)),
  }));
}

/** Rewrites every expression of every node from its leaves up, leaving columns that only pass through. */
export function transformExpressions(plan: Plan, change: (node: Expression) => Expression): Plan {
  const rewrite = (expression: Expression): Expression =>
    expression.kind === "attribute" ? expression : transformUp(expression, change);
  return transformPlanUp(plan, (node) => mapExpressions(node, rewrite));
}
