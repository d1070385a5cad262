import { currentMicros } from "../functions/simplify.js";
import type { Plan } from "../plan/plan.js";
import { collapseProjections } from "./collapse-projections.js";
import { foldConstants } from "./fold-constants.js";
import { isolateAsyncCalls } from "./isolate-async-calls.js";
import { orderJoins } from "./order-joins.js";
import { pruneColumns } from "./prune-columns.js";
import { pushAggregates } from "./push-aggregates.js";
import { pushFilters } from "./push-filters.js";
import { pushIntoScans } from "./push-into-scans.js";
import { pushLimits } from "./push-limits.js";
import { removeIdleProjections } from "./remove-idle-projections.js";
import { removeIdleSorts } from "./remove-idle-sorts.js";
import { rewriteDistinctAggregates } from "./rewrite-distinct-aggregates.js";
import { rewriteSetOperations } from "./rewrite-set-operations.js";
import type { OptimizerContext, Rule } from "./rule.js";
import { withCommonPlans } from "./share-common-plans.js";
import { shareSubexpressions } from "./share-subexpressions.js";

/** They run in this order. Constants are folded again once filters have met the projections that define them. */
const RULES: readonly Rule[] = [
  collapseProjections,
  rewriteSetOperations,
  foldConstants,
  pushFilters,
  foldConstants,
  orderJoins,
  pushIntoScans,
  pushLimits,
  removeIdleSorts,
  pruneColumns,
  rewriteDistinctAggregates,
  collapseProjections,
  pushAggregates,
  shareSubexpressions,
  removeIdleProjections,
  isolateAsyncCalls,
];

const applyRules: Rule = (plan, context) => RULES.reduce((current, rule) => rule(current, context), plan);

export function optimize(plan: Plan, context: OptimizerContext): Plan {
  return withCommonPlans(plan, { ...context, now: currentMicros() }, applyRules);
}
