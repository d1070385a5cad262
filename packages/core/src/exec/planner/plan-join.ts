// The physical plan of a join.

import { buildSideOf } from "../../optimizer/build-side.js";
import { joinKeysOf, nullAwareKeys } from "../../optimizer/join-keys.js";
import type { Sizes } from "../../optimizer/sizes.js";
import { type Expression, newAttribute } from "../../plan/expression.js";
import type { JoinPlan } from "../../plan/plan.js";
import { BINARY } from "../../types/data-type.js";
import { givesPairs } from "../operators/join/join-table.js";
import { isIndexable } from "../operators/join/key-index.js";
import { nextNodeId, stepNode, withKeys, withOutput } from "./physical-nodes.js";
import type { JoinInput, PhysicalPlan } from "./physical-plan.js";

/** Adds the side's keys as columns. Unless the index takes the one key as it is, a last column has them normalized. */
export function planJoinInput(
  input: PhysicalPlan,
  keys: readonly Expression[],
  isNullSafe: readonly boolean[],
): JoinInput {
  const { plan, places } = withKeys(input, keys);
  if (keys.length === 0 || (keys.length === 1 && !isNullSafe[0] && isIndexable(keys[0].type))) {
    return { plan, columns: plan.output, places, key: places.at(0) };
  }
  const columns = [...plan.output, newAttribute({ name: "key", type: BINARY, nullable: true })];
  const encoded = stepNode(plan, { kind: "joinKey", columns: places, isNullSafe }, columns);
  return { plan: encoded, columns, places, key: plan.output.length };
}

export function planJoin(logical: JoinPlan, inputs: readonly PhysicalPlan[], sizes: Sizes): PhysicalPlan {
  const keys = nullAwareKeys(logical) ?? joinKeysOf(logical);
  const left = planJoinInput(inputs[0], keys.left, keys.isNullSafe);
  const right = planJoinInput(inputs[1], keys.right, keys.isNullSafe);
  const added = givesPairs(logical.type) ? right.columns : logical.output.slice(logical.left.output.length);
  const output = [...left.columns, ...added];
  const buildSide = buildSideOf(logical, sizes);
  return withOutput({ kind: "join", id: nextNodeId(), logical, keys, left, right, buildSide, output }, logical.output);
}
