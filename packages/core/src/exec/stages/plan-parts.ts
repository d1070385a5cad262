// Turns a physical plan into parts. An operator that needs all its input runs the stages below it first, so each later
// stage is shaped by the real sizes of the earlier ones.

import { batchBytes } from "../../columns/vector.js";
import { rangeLength } from "../../optimizer/plan-facts.js";
import type { RangePlan } from "../../plan/plan.js";
import { internalError } from "../../types/errors.js";
import type { Job } from "../job.js";
import type { NumberingNode, PhysicalPlan, ReuseNode, SourceNode, StepNode } from "../planner/physical-plan.js";
import type { Part, Step } from "../scheduler/stage.js";
import { aggregateParts, exchangeParts } from "./exchange-parts.js";
import { joinParts } from "./join-parts.js";
import { countedAs, isShared, onePart, storeAll, taskRuns } from "./parts.js";
import { scanParts } from "./scan-parts.js";

const RANGE_ROWS_PER_PART = 2 ** 16;
const MAX_RANGE_PARTS = 256;

function rangeParts(plan: RangePlan, job: Job): Part[] {
  const total = rangeLength(plan);
  job.addInput(8 * Number(total));
  const count = BigInt(plan.partitions ?? Math.min(MAX_RANGE_PARTS, Math.ceil(Number(total) / RANGE_ROWS_PER_PART)));
  return Array.from({ length: Number(count) }, (_, index) => {
    const from = (BigInt(index) * total) / count;
    const to = (BigInt(index + 1) * total) / count;
    return onePart({ kind: "range", start: plan.start + from * plan.step, step: plan.step, count: Number(to - from) });
  }).flat();
}

async function sourceParts({ source }: SourceNode, job: Job): Promise<Part[]> {
  if (source.kind === "scan") return scanParts(source, job);
  if (source.kind === "range") return rangeParts(source, job);
  for (const batch of source.batches) job.addInput(batchBytes(batch));
  return onePart({ kind: "batches", batches: source.batches });
}

/** The node's step for one of its partitions, if it has one. */
function stepFor(node: StepNode | NumberingNode, shared: Step | undefined, part: Part, partition: number): Step[] {
  if (shared === undefined) return [{ kind: "number", partition, operator: node.id }];
  if (shared.kind === "sample") return [{ ...shared, seed: shared.seed ^ (BigInt(partition) << 32n) }];
  return shared.kind === "sort" && part.isSorted && node.kind === "step" && node.child.kind === "exchange"
    ? []
    : [shared];
}

/** Long chains of filters and projections are common, so they take no stack and no copying of steps. */
async function chainParts(top: StepNode | NumberingNode, job: Job): Promise<Part[]> {
  const chain: (StepNode | NumberingNode)[] = [];
  let below: PhysicalPlan = top;
  for (; below.kind === "step" || below.kind === "numbering"; below = below.child) chain.push(below);
  const parts = await planParts(below, job);
  const nodes = chain.reverse().filter((node) => node.kind !== "step" || !node.isPartial || isShared(parts, job));
  // All the parts share one object for a step, by which a lane finds what it has prepared for it.
  const shared = nodes.map((node) => (node.kind === "step" ? { ...node.step, operator: node.id } : undefined));
  return parts.map((part, partition) => ({
    input: part.input,
    steps: [...part.steps, ...nodes.flatMap((node, index) => stepFor(node, shared[index], part, partition))],
  }));
}

async function reusedParts({ id, key, child }: ReuseNode, job: Job): Promise<Part[]> {
  const stored = job.reusedRows.get(key) ?? (await storeAll(await planParts(child, job), id, job));
  job.reusedRows.set(key, stored);
  const runs = taskRuns(stored, (block) => block.size, job);
  return countedAs(
    runs.flatMap((blocks) => onePart({ kind: "blocks", blocks, isShared: true })),
    id,
    job,
  );
}

export async function planParts(node: PhysicalPlan, job: Job): Promise<Part[]> {
  switch (node.kind) {
    case "source":
      return countedAs(await sourceParts(node, job), node.id, job);
    case "step":
    case "numbering":
      return chainParts(node, job);
    case "exchange":
      return exchangeParts(node, await planParts(node.child, job), job);
    case "finalAggregate":
      return aggregateParts(node, await planParts(node.child.child.child, job), job);
    case "partialAggregate":
      throw internalError("a partial aggregation has no final one above it.");
    case "join":
      return joinParts(node, (input) => planParts(input, job), job);
    case "union": {
      const inputs: Part[][] = [];
      for (const input of node.inputs) inputs.push(await planParts(input, job));
      return countedAs(inputs.flat(), node.id, job);
    }
    case "reuse":
      return reusedParts(node, job);
  }
}
