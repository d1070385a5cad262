// Makes the nodes of a physical plan.

import { type Attribute, type Expression, newAttribute } from "../../plan/expression.js";
import type { Step } from "../scheduler/stage.js";
import type { ExchangeNode, Partitioning, PhysicalPlan, StepNode } from "./physical-plan.js";

let lastNodeId = 0;

export function nextNodeId(): number {
  return ++lastNodeId;
}

/** By default its output has the child's columns. */
export function stepNode(child: PhysicalPlan, step: Step, output = child.output, isPartial = false): StepNode {
  return { kind: "step", id: nextNodeId(), child, step, output, isPartial };
}

/** A step that only saves work for the exchange above it. */
export function partialNode(child: PhysicalPlan, step: Step): StepNode {
  return stepNode(child, step, child.output, true);
}

export function exchangeNode<Child extends PhysicalPlan>(
  child: Child,
  partitioning: Partitioning,
): ExchangeNode & { readonly child: Child } {
  return { kind: "exchange", id: nextNodeId(), child, partitioning, output: child.output };
}

/** All the rows, in order, in one partition. */
export function singlePartition(child: PhysicalPlan): PhysicalPlan {
  return exchangeNode(child, { kind: "single" });
}

/** A plan with columns for some expressions. `places` tells where they are in its output. */
export interface Keyed {
  readonly plan: PhysicalPlan;
  readonly places: readonly number[];
}

/** Computes the expressions that are not columns already, once for each row, and adds them at the end. */
export function withKeys(child: PhysicalPlan, keys: readonly Expression[]): Keyed {
  const input = child.output;
  const output = [...input];
  const expressions: Expression[] = [...input];
  const places = keys.map((key) => {
    if (key.kind === "attribute") return input.findIndex(({ id }) => id === key.id);
    expressions.push(key);
    return output.push(newAttribute({ name: "key", type: key.type, nullable: key.nullable })) - 1;
  });
  const isSame = output.length === input.length;
  return { plan: isSame ? child : stepNode(child, { kind: "project", input, expressions }, output), places };
}

/** Cuts a plan's output down to `wanted`. */
export function withOutput(child: PhysicalPlan, wanted: readonly Attribute[]): PhysicalPlan {
  const given = child.output;
  if (given.length === wanted.length && given.every(({ id }, i) => id === wanted[i].id)) return child;
  const places = new Map(given.map(({ id }, place) => [id, place]));
  return stepNode(child, { kind: "pick", columns: wanted.map(({ id }) => places.get(id) as number) }, wanted);
}
