// Which steps of a part may be lent their views: see columns/batch-memory.ts.

import { type Expression, someNode } from "../../plan/expression.js";
import { borrowsInput } from "../operators/hash-aggregation.js";
import type { Step } from "../scheduler/stage.js";

/** The steps that are done with a view before they take the next, and that hand no buffer to a user's code. */
const STREAMING_STEPS = new Set<Step["kind"]>([
  ...(["filter", "project", "pick", "number", "limit", "offset", "explode", "expand"] as const),
  ...(["join", "joinKey", "groupLimit", "count"] as const),
]);

/** What a streaming step evaluates. */
function streamedExpressions(step: Step): readonly Expression[] {
  switch (step.kind) {
    case "project":
      return step.expressions;
    case "filter":
      return [step.condition];
    case "explode":
      return [step.collection];
    case "expand":
      return step.projections.flat();
    case "join":
      return step.spec.residual === undefined ? [] : [step.spec.residual];
    default:
      return [];
  }
}

/** A user's function may keep a binary value, which is a view of its column. */
function isStreaming(step: Step): boolean {
  const callsUser = (node: Expression): boolean => node.kind === "call" && node.user !== undefined;
  return (
    STREAMING_STEPS.has(step.kind) && !streamedExpressions(step).some((expression) => someNode(expression, callsUser))
  );
}

/** Whether the step copies all that it keeps of a view, and hands on none of the view's buffers. */
function copiesInput(step: Step): boolean {
  return step.kind === "sort" || step.kind === "top" || (step.kind === "aggregate" && borrowsInput(step.spec));
}

/** For each step, and last for the consumer, whether the views that it takes may be lent. */
export function borrowers(steps: readonly Step[], consumerBorrows: boolean): boolean[] {
  const borrows = [consumerBorrows];
  for (const step of steps.toReversed()) {
    borrows.push(copiesInput(step) || (isStreaming(step) && borrows[borrows.length - 1]));
  }
  return borrows.reverse();
}
