import { MAX_GROWTH, SLICE_BYTES, withinBudget } from "../columns/slice-budget.js";
import { evaluateConstant, isConstant } from "../functions/evaluate.js";
import { currentMicros, simplifyCall } from "../functions/simplify.js";
import { argsOf, type Expression, literal } from "../plan/expression.js";
import { transformExpressions } from "../plan/traverse.js";
import { MillraceError } from "../types/errors.js";
import type { Settings } from "../types/settings.js";
import type { Rule } from "./rule.js";
import { unwrapCasts } from "./unwrap-casts.js";

const MAX_FOLDING_MS = 500;

function fold(node: Expression, settings: Settings): Expression {
  if (node.kind === "literal" || !argsOf(node).every(({ kind }) => kind === "literal") || !isConstant(node))
    return node;
  try {
    // Planning cannot be cancelled, so a constant that is very large or slow is left to the run.
    const budget = {
      maxBytes: SLICE_BYTES,
      maxGrowth: MAX_GROWTH,
      deadline: performance.now() + MAX_FOLDING_MS,
      peakBytes: 0,
    };
    return withinBudget(budget, () => literal(node.type, evaluateConstant(node, settings))) ?? node;
  } catch (error) {
    // It may lie in a branch that no row takes, so it fails only if it is run.
    if (error instanceof MillraceError) return node;
    throw error;
  }
}

export const foldConstants: Rule = (plan, { settings, now = currentMicros() }) => {
  const simplify = (node: Expression): Expression => unwrapCasts(fold(simplifyCall(node, now), settings));
  return transformExpressions(plan, simplify);
};
