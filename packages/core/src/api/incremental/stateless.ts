// A batch is run on its own. So a step is allowed only if its result for a row does not depend on other batches.
import type { JoinType, Plan } from "../../plan/plan.js";
import { childrenOf, nodesOf } from "../../plan/traverse.js";
import { MillraceError } from "../../types/errors.js";

/** The joins whose result follows from each row of that side alone. */
const JOINS_BY_STREAMING_SIDE: Readonly<Record<"left" | "right", readonly JoinType[]>> = {
  left: ["inner", "left", "semi", "anti", "existence"],
  right: ["inner", "right"],
};

/** The name of the step if it needs state, given which of its inputs are streams. */
function statefulStep(node: Plan, streams: readonly boolean[]): string | undefined {
  switch (node.kind) {
    case "scan":
    case "local":
    case "range":
    case "project":
    case "filter":
    case "hint":
    case "expand":
    case "explode":
    case "sample":
    case "repartition":
      return undefined;
    case "aggregate":
      return "aggregation";
    case "deduplicate":
      return "distinct or dropDuplicates";
    case "window":
      return "a window function";
    case "limit":
    case "offset":
      return node.kind;
    case "setOperation":
      return node.operation;
    case "sort":
      return node.isGlobal ? "sorting" : undefined;
    case "userMap":
      return node.form === "applyInArrow" ? node.form : undefined;
    case "union":
      return streams.includes(false) ? "a union of a stream with an ordinary frame" : undefined;
    case "join": {
      if (!streams.includes(false)) return "a join of two streams";
      const side = streams[0] ? "left" : "right";
      return JOINS_BY_STREAMING_SIDE[side].includes(node.type)
        ? undefined
        : `a ${node.type} join with a stream on the ${side}`;
    }
  }
}

/** Refuses, by name, the first step of a streaming plan that would need state between batches. */
export function checkStateless(plan: Plan): void {
  const streaming = new Set<Plan>();
  for (const node of nodesOf(plan).reverse()) {
    const streams = childrenOf(node).map((child) => streaming.has(child));
    if (!streams.includes(true) && !(node.kind === "scan" && node.relation.isStreaming)) continue;
    streaming.add(node);
    const step = statefulStep(node, streams);
    if (step === undefined) continue;
    throw new MillraceError(
      "UNSUPPORTED_FEATURE",
      `${step} needs state between batches, which a stream does not have.`,
      {
        hint: "Do this step on each batch in foreachBatch, or on the rows that have landed.",
      },
    );
  }
}
