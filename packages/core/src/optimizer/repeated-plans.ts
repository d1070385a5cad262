// An aggregation that a plan holds twice, as when a view is compared with its own maximum, is run once. That saves
// time, and both places see the same sums of doubles, which two runs need not give.
import { isVolatile } from "../functions/evaluate.js";
import type { Plan } from "../plan/plan.js";
import { expressionsOf, nodesOf } from "../plan/traverse.js";
import { isCommonPlan } from "./share-common-plans.js";

/** Comparing each with each would take too long beyond this. */
const MOST_AGGREGATIONS = 64;

type Fields = Readonly<Record<string, unknown>>;

function isData(value: unknown): value is Fields {
  return Array.isArray(value) || (typeof value === "object" && value !== null && value.constructor === Object);
}

/** Whether two plans differ only in the ids of their columns. */
function isSamePlan(first: Plan, second: Plan): boolean {
  const [forwards, backwards] = [new Map<unknown, unknown>(), new Map<unknown, unknown>()];
  const pending: [unknown, unknown][] = [[first, second]];
  for (const [a, b] of pending) {
    if (!isData(a) || !isData(b)) {
      if (Object.is(a, b)) continue;
      return false;
    }
    const isColumn = a.kind === "attribute";
    if (isColumn) {
      if ((forwards.get(a.id) ?? b.id) !== b.id || (backwards.get(b.id) ?? a.id) !== a.id) return false;
      forwards.set(a.id, b.id);
      backwards.set(b.id, a.id);
    }
    if (a.relation !== b.relation) return false;
    for (const name of new Set([...Object.keys(a), ...Object.keys(b)])) {
      const isSettled = name === "relation" || (isColumn && (name === "id" || name === "qualifier"));
      if (!isSettled) pending.push([a[name], b[name]]);
    }
  }
  return true;
}

function isRepeatable(plan: Plan): boolean {
  return nodesOf(plan).every((node) => node.kind !== "userMap" && !expressionsOf(node).some(isVolatile));
}

/** For each aggregation that is repeated, and each common plan, the first of its kind. */
export function findRepeats(plan: Plan): Map<Plan, Plan> {
  const nodes = [...new Set(nodesOf(plan))];
  const aggregations = nodes.filter((node) => node.kind === "aggregate").slice(0, MOST_AGGREGATIONS);
  const firsts = new Map(nodes.filter(isCommonPlan).map((node) => [node, node]));
  for (const [i, node] of aggregations.entries()) {
    const first = aggregations.slice(0, i).find((other) => isSamePlan(other, node));
    if (first !== undefined && isRepeatable(node)) firsts.set(first, first).set(node, first);
  }
  return firsts;
}
