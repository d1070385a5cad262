// A physical plan as a tree of numbered operators, followed by the details of each, as in Spark's formatted plans.

import type { OperatorMetrics, OperatorProfile } from "../../plan/executor.js";
import { escapeControls } from "../../types/escape.js";
import { emptyOperatorMetrics } from "../pipeline/profiler.js";
import { type Describing, describeNode } from "./describe-node.js";
import { inputsOf, type PhysicalPlan, type ReuseNode } from "./physical-plan.js";

/** The plan's operators, each after its inputs, with what they did. Rows that are reused are listed once. */
export function listOperators(
  root: PhysicalPlan,
  describing: Describing,
  metrics: ReadonlyMap<number, OperatorMetrics> = new Map(),
): OperatorProfile[] {
  const nodes = [root];
  for (const node of nodes) nodes.push(...inputsOf(node));
  // Of the nodes that share some rows, the one that has computed them shows how. Before a run, the first does.
  const reuses = nodes.filter((node) => node.kind === "reuse");
  const computing = new Map<object, ReuseNode>();
  for (const node of reuses) {
    if (!computing.has(node.key) || metrics.has(node.child.id)) computing.set(node.key, node);
  }
  const operators: OperatorProfile[] = [];
  const open = [{ node: root, inputs: [] as number[] }];
  while (open.length > 0) {
    const { node, inputs } = open[open.length - 1];
    const next = node.kind === "reuse" && computing.get(node.key) !== node ? undefined : inputsOf(node)[inputs.length];
    if (next !== undefined) {
      open.push({ node: next, inputs: [] });
      continue;
    }
    open.pop();
    const id = operators.length + 1;
    operators.push({
      id,
      ...describeNode(node, describing),
      inputs,
      ...(metrics.get(node.id) ?? emptyOperatorMetrics()),
    });
    open.at(-1)?.inputs.push(id);
  }
  return operators;
}

function printBytes(bytes: number): string {
  return bytes < 2 ** 20 ? `${Math.ceil(bytes / 2 ** 10)} KB` : `${(bytes / 2 ** 20).toFixed(1)} MB`;
}

function printMetrics({ rows, milliseconds, peakBytes, spilledBytes }: OperatorProfile): string {
  const memory = peakBytes > 0 ? `, memory=${printBytes(peakBytes)}` : "";
  const spill = spilledBytes > 0 ? `, spilled=${printBytes(spilledBytes)}` : "";
  return `  rows=${rows}, time=${milliseconds.toFixed(1)} ms${memory}${spill}`;
}

/** `operators` is as `listOperators` gives it. */
export function printOperators(operators: readonly OperatorProfile[], showsMetrics: boolean): string {
  const lines = ["== Physical Plan =="];
  const pending = [{ operator: operators[operators.length - 1], first: "", rest: "" }];
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    const { operator, first, rest } = next;
    lines.push(`${first}${operator.name} (${operator.id})${showsMetrics ? printMetrics(operator) : ""}`);
    for (const [fromEnd, id] of operator.inputs.toReversed().entries()) {
      const [branch, trunk] = fromEnd === 0 ? ["+- ", "   "] : [":- ", ":  "];
      pending.push({ operator: operators[id - 1], first: rest + branch, rest: rest + trunk });
    }
  }
  for (const { id, name, details } of operators) {
    lines.push("", `(${id}) ${name}`, ...Object.entries(details).map(([label, text]) => `${label}: ${text}`));
  }
  return `${lines.map((line) => escapeControls(line)).join("\n")}\n`;
}
