// Turns a plan into parts. An operator that needs all its input runs the stages below it first.

import { batchBytes } from "../../columns/vector.js";
import { isVolatile } from "../../functions/evaluate.js";
import { isAsyncCall } from "../../optimizer/isolate-async-calls.js";
import { rangeLength, topOf } from "../../optimizer/plan-facts.js";
import { rewriteSetOperation } from "../../optimizer/rewrite-set-operations.js";
import type { Attribute, Expression } from "../../plan/expression.js";
import type { AggregatePlan, DeduplicatePlan, LimitPlan, Plan, RangePlan, RepartitionPlan } from "../../plan/plan.js";
import { expressionsOf } from "../../plan/traverse.js";
import type { Job } from "../job.js";
import type { Part, Step } from "../scheduler/stage.js";
import { aggregateParts } from "./aggregate-parts.js";
import { joinParts } from "./join-parts.js";
import {
  bucketParts,
  bucketsFor,
  consecutiveRuns,
  exchange,
  gather,
  inTurn,
  isShared,
  onePart,
  picked,
  storeAll,
  storedPart,
  taskRuns,
  withKeys,
  withStep,
} from "./parts.js";
import { scanParts } from "./scan-parts.js";
import { sortParts, windowParts } from "./sort-parts.js";

const RANGE_ROWS_PER_PART = 2 ** 16;
const MOST_RANGE_PARTS = 256;

function rangeParts(plan: RangePlan, job: Job): Part[] {
  const total = rangeLength(plan);
  job.addInput(8 * Number(total));
  const count = BigInt(plan.partitions ?? Math.min(MOST_RANGE_PARTS, Math.ceil(Number(total) / RANGE_ROWS_PER_PART)));
  return Array.from({ length: Number(count) }, (_, index): Part => {
    const [from, to] = [(BigInt(index) * total) / count, (BigInt(index + 1) * total) / count];
    const input = {
      kind: "range",
      start: plan.start + from * plan.step,
      step: plan.step,
      count: Number(to - from),
    } as const;
    return { input, steps: [] };
  });
}

function hasVolatile(plan: Plan): boolean {
  return expressionsOf(plan).some((expression) => expression.kind !== "attribute" && isVolatile(expression));
}

function numbered(parts: readonly Part[]): Part[] {
  return parts.flatMap((part, partition) => withStep([part], { kind: "number", partition }));
}

/** The parts of a node's child. They know their numbers if one of the node's functions, such as rand, may ask. */
async function inputParts(plan: Plan & { child: Plan }, job: Job): Promise<Part[]> {
  const parts = await planParts(plan.child, job);
  return hasVolatile(plan) ? numbered(parts) : parts;
}

async function limitParts(plan: LimitPlan, job: Job): Promise<Part[]> {
  const { child, count } = plan;
  if (count === 0) return [];
  const sort = topOf(plan);
  if (sort !== undefined) return sortParts(sort, await inputParts(sort, job), job, count);
  const step: Step = { kind: "limit", count };
  const parts = await planParts(child, job);
  return withStep(isShared(parts, job) ? gather(withStep(parts, step), job) : inTurn(parts), step);
}

async function groupParts(plan: AggregatePlan, job: Job): Promise<Part[]> {
  const spec = { input: plan.child.output, keys: plan.keys, aggregates: plan.aggregates, carried: [] };
  return aggregateParts(await inputParts(plan, job), spec, job.sizes.bytes(plan), job);
}

async function repeatedParts(plan: AggregatePlan, job: Job): Promise<Part[]> {
  const first = job.repeats.get(plan) ?? plan;
  const stored = job.repeatedRows.get(first) ?? (await storeAll(await groupParts(plan, job), job));
  job.repeatedRows.set(first, stored);
  const runs = taskRuns(stored, (block) => block.size, job);
  return runs.flatMap((blocks) => onePart({ kind: "blocks", blocks, isShared: true }));
}

async function deduplicateParts(plan: DeduplicatePlan, job: Job): Promise<Part[]> {
  const { child, output } = plan;
  const parts = await inputParts(plan, job);
  if (plan.keys.length === 0) return withStep(inTurn(parts), { kind: "limit", count: 1 });
  const keys = output.filter(({ id }) => plan.keys.some((key) => key.kind === "attribute" && key.id === id));
  const computed = plan.keys.filter((key) => key.kind !== "attribute");
  const carried = output.filter((column) => !keys.includes(column));
  const spec = { input: output, keys: [...keys, ...computed], aggregates: [], carried };
  const places = output.map((column) => [...spec.keys, ...carried].indexOf(column));
  return withStep(await aggregateParts(parts, spec, job.sizes.bytes(child), job), { kind: "pick", columns: places });
}

async function repartitionParts(plan: RepartitionPlan, job: Job): Promise<Part[]> {
  const { child, count, keys, shuffles } = plan;
  const input = await inputParts(plan, job);
  if (count === 1) return gather(input, job);
  if (!shuffles) return consecutiveRuns(input, count ?? Infinity).flatMap(inTurn);
  const { parts, columns, places } = withKeys(input, child.output, keys);
  const wanted = count ?? (keys.length === 0 ? job.lanes : bucketsFor(job.sizes.bytes(child), job));
  const routing =
    keys.length === 0 ? ({ kind: "even" } as const) : ({ kind: "hash", columns: places, seed: 0 } as const);
  const { buckets } = await exchange(parts, { ...routing, count: wanted }, job);
  return picked(count === undefined ? bucketParts(buckets, job) : buckets.map(storedPart), columns, child.output);
}

/** The optimizer has given each async call a projection that only adds it. */
function projectStep(input: readonly Attribute[], expressions: readonly Expression[]): Step {
  const last = expressions.at(-1);
  return isAsyncCall(last) ? { kind: "asyncCall", input, call: last } : { kind: "project", input, expressions };
}

/** Long chains of filters and projections are common, so they take no stack and no copying of steps. */
async function chainParts(plan: Plan, job: Job): Promise<Part[]> {
  const added: Step[] = [];
  let node = plan;
  let asksPartition = false;
  for (; node.kind === "filter" || node.kind === "project"; node = node.child) {
    const input = node.child.output;
    asksPartition ||= hasVolatile(node);
    if (node.kind === "filter") added.push({ kind: "filter", input, condition: node.condition });
    else added.push(projectStep(input, node.expressions));
  }
  added.reverse();
  const parts = await planParts(node, job);
  return (asksPartition ? numbered(parts) : parts).map(({ input, steps }) => ({ input, steps: [...steps, ...added] }));
}

export async function planParts(plan: Plan, job: Job): Promise<Part[]> {
  const below = (child: Plan): Promise<Part[]> => planParts(child, job);
  switch (plan.kind) {
    case "scan":
      return scanParts(plan, job);
    case "local":
      for (const batch of plan.batches) job.addInput(batchBytes(batch));
      return onePart({ kind: "batches", batches: plan.batches });
    case "range":
      return rangeParts(plan, job);
    case "filter":
    case "project":
      return chainParts(plan, job);
    case "limit":
      return limitParts(plan, job);
    case "offset":
      return withStep(gather(await inputParts(plan, job), job), { kind: "offset", count: plan.count });
    case "aggregate":
      return job.repeats.has(plan) ? repeatedParts(plan, job) : groupParts(plan, job);
    case "join":
      return joinParts(plan, below, job);
    case "hint":
      return below(plan.child);
    case "sort":
      return sortParts(plan, await inputParts(plan, job), job);
    case "union": {
      const inputs: Part[][] = [];
      for (const input of plan.inputs) inputs.push(await below(input));
      return inputs.flat();
    }
    case "setOperation":
      return below(rewriteSetOperation(plan));
    case "deduplicate":
      return deduplicateParts(plan, job);
    case "window":
      return windowParts(plan, await inputParts(plan, job), job.sizes.bytes(plan.child), job);
    case "expand":
      return withStep(await inputParts(plan, job), {
        kind: "expand",
        input: plan.child.output,
        projections: plan.projections,
      });
    case "explode": {
      const { child, collection, hasPosition, isOuter } = plan;
      return withStep(await inputParts(plan, job), {
        kind: "explode",
        input: child.output,
        collection,
        hasPosition,
        isOuter,
      });
    }
    case "sample": {
      const { fraction, withReplacement, seed } = plan;
      return (await inputParts(plan, job)).flatMap((part, index) =>
        withStep([part], { kind: "sample", fraction, withReplacement, seed: seed ^ (BigInt(index) << 32n) }),
      );
    }
    case "userMap": {
      const { child, ...spec } = plan;
      return withStep(await inputParts(plan, job), { ...spec, input: child.output });
    }
    case "repartition":
      return repartitionParts(plan, job);
  }
}
