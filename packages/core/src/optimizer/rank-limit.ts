// A filter such as `row_number() OVER (…) <= 3` keeps only the first rows of each window partition. The others need
// not be exchanged, sorted in full or ranked.

import { isVolatile } from "../functions/evaluate.js";
import { conjuncts, type Expression } from "../plan/expression.js";
import type { WindowPlan } from "../plan/plan.js";

const RANKINGS = ["row_number", "rank", "dense_rank"] as const;
const MAX_INT = 2 ** 31 - 1;

/** Only rows whose rank within their partition is at most `count` are wanted. */
export interface RankLimit {
  readonly ranking: (typeof RANKINGS)[number];
  readonly count: number;
}

/** The column that a condition bounds from above, and the largest value that passes. */
function upperBound(condition: Expression): { id: number; count: number } | undefined {
  if (condition.kind !== "call" || condition.args.length !== 2) return undefined;
  const isReversed = condition.args[0].kind === "literal";
  const [column, bound] = isReversed ? condition.args.toReversed() : condition.args;
  if (column.kind !== "attribute" || bound.kind !== "literal" || typeof bound.value !== "number") return undefined;
  const [below, atMost] = isReversed ? [">", ">="] : ["<", "<="];
  if (![below, atMost, "=", "<=>"].includes(condition.name)) return undefined;
  return { id: column.id, count: Math.min(MAX_INT, Math.max(0, bound.value - Number(condition.name === below))) };
}

/** The limit that a filter directly above a window puts on it. The window's other functions must be ranks too. */
export function rankLimitOf(condition: Expression, window: WindowPlan): RankLimit | undefined {
  const rankings = window.functions.map(({ name }) => RANKINGS.find((ranking) => ranking === name));
  if (window.order.length === 0 || rankings.includes(undefined) || isVolatile(condition)) return undefined;
  const ids = window.output.slice(window.child.output.length).map(({ id }) => id);
  const limits = conjuncts(condition).flatMap((conjunct) => {
    const bound = upperBound(conjunct);
    const ranking = bound && rankings[ids.indexOf(bound.id)];
    return ranking === undefined || bound === undefined ? [] : [{ ranking, count: bound.count }];
  });
  return limits.toSorted((a, b) => a.count - b.count).at(0);
}
