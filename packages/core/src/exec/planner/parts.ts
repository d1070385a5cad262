// The ways to combine, extend and exchange the parts of a plan's output.
import type { Batch } from "../../columns/vector.js";
import { type Attribute, type Expression, newAttribute } from "../../plan/expression.js";
import { type Buckets, emptyBuckets } from "../exchange/partitioner.js";
import type { Job } from "../job.js";
import { type Block, totalBytes } from "../memory/block-store.js";
import type { Input, Part, Routing, Step, Terminal } from "../scheduler/stage.js";
import { runStage } from "../scheduler/stage-run.js";

/** Enough that threads finish at nearly the same time; few, because each task stores its own blocks. */
const TASKS_PER_LANE = 8;
const LEAST_BUCKETS = 32;
const MOST_BUCKETS = 1024;
const SMALLEST_TASK_BYTES = 2 ** 20;
const LARGEST_TASK_BYTES = 4 * 2 ** 20;

export function onePart(input: Input): Part[] {
  return [{ input, steps: [] }];
}

export function storedPart(blocks: readonly Block[]): Part {
  return { input: { kind: "blocks", blocks }, steps: [] };
}

export function withStep(parts: readonly Part[], step: Step): Part[] {
  return parts.map(({ input, steps }) => ({ input, steps: [...steps, step] }));
}

export function streamParts(parts: readonly Part[], job: Job): AsyncGenerator<Batch> {
  return runStage({ tasks: parts.map((part) => [part]), terminal: { kind: "stream" } }, job);
}

/** The same rows, in order, as one part that one thread runs. */
export function inTurn(parts: readonly Part[]): Part[] {
  return parts.length === 1 ? [...parts] : onePart({ kind: "parts", parts });
}

export function isShared(parts: readonly Part[], job: Job): boolean {
  return parts.length > 1 && job.isParallel;
}

/** The same rows, in order, as one part, for which all threads may work. */
export function gather(parts: readonly Part[], job: Job): Part[] {
  return isShared(parts, job) ? onePart({ kind: "local", open: () => streamParts(parts, job) }) : inTurn(parts);
}

export function consecutiveRuns<Item>(items: readonly Item[], most: number): Item[][] {
  const count = Math.min(most, items.length);
  const boundary = (run: number): number => Math.floor((run * items.length) / count);
  return Array.from({ length: count }, (_, run) => items.slice(boundary(run), boundary(run + 1)));
}

/** Parts with columns for some expressions. `places` tells where they are among `columns`. */
export interface Keyed {
  readonly parts: readonly Part[];
  readonly columns: readonly Attribute[];
  readonly places: readonly number[];
}

/** Computes the expressions that are not columns already, once for each row, and adds them at the end. */
export function withKeys(parts: readonly Part[], input: readonly Attribute[], keys: readonly Expression[]): Keyed {
  const columns = [...input];
  const expressions: Expression[] = [...input];
  const places = keys.map((key) => {
    if (key.kind === "attribute") return input.findIndex(({ id }) => id === key.id);
    expressions.push(key);
    return columns.push(newAttribute({ name: "key", type: key.type, nullable: key.nullable })) - 1;
  });
  const isSame = columns.length === input.length;
  return { parts: isSame ? parts : withStep(parts, { kind: "project", input, expressions }), columns, places };
}

/** Cuts parts that give `given` down to `wanted`. */
export function picked(parts: readonly Part[], given: readonly Attribute[], wanted: readonly Attribute[]): Part[] {
  if (given.length === wanted.length && given.every(({ id }, i) => id === wanted[i].id)) return [...parts];
  const places = new Map(given.map(({ id }, place) => [id, place]));
  return withStep(parts, { kind: "pick", columns: wanted.map(({ id }) => places.get(id) as number) });
}

/** Runs the parts now, into a terminal that stores their rows. */
export async function runStoring(
  parts: readonly Part[],
  terminal: Terminal & { routing: Routing },
  job: Job,
): Promise<Buckets> {
  const isPerLane = terminal.kind === "aggregate" && !terminal.keepsOrder;
  const tasks = consecutiveRuns(parts, isPerLane ? Infinity : job.isParallel ? job.lanes * TASKS_PER_LANE : 1);
  const all = emptyBuckets(terminal.routing);
  for await (const { buckets, samples } of runStage<Buckets>({ tasks, terminal }, job)) {
    for (const [index, blocks] of buckets.entries()) {
      for (const block of blocks) all.buckets[index].push(block);
    }
    for (const sample of samples) all.samples.push(sample);
  }
  job.addInput(totalBytes(all.buckets.flat()));
  return all;
}

/** Runs the parts now, and stores their rows in buckets. Within a bucket, rows keep their order. */
export function exchange(parts: readonly Part[], routing: Routing, job: Job): Promise<Buckets> {
  return runStoring(parts, { kind: "exchange", routing }, job);
}

export async function storeAll(parts: readonly Part[], job: Job): Promise<Block[]> {
  return (await exchange(parts, { kind: "single" }, job)).buckets[0];
}

/** How many buckets to cut so many bytes into, so that each fits an operator. */
export function bucketsFor(bytes: number, job: Job): number {
  const wanted = Math.ceil(bytes / Math.min(job.budget / 4, 2 * LARGEST_TASK_BYTES));
  return Math.min(MOST_BUCKETS, Math.max(LEAST_BUCKETS, 4 * job.lanes, wanted));
}

/** Joins neighbouring items into runs that are worth a task each. Empty items are left out. */
export function taskRuns<Item>(items: readonly Item[], bytesOf: (item: Item) => number, job: Job): Item[][] {
  const sizes = items.map(bytesOf);
  const even = sizes.reduce((sum, size) => sum + size, 0) / (job.lanes * TASKS_PER_LANE);
  const target = Math.min(job.budget / 4, LARGEST_TASK_BYTES, Math.max(SMALLEST_TASK_BYTES, even));
  const runs: Item[][] = [];
  let room = 0;
  for (const [index, item] of items.entries()) {
    if (sizes[index] === 0) continue;
    if (sizes[index] > room) {
      runs.push([]);
      room = target;
    }
    runs[runs.length - 1].push(item);
    room -= sizes[index];
  }
  return runs;
}

/** Parts that each hold some whole buckets. */
export function bucketParts(buckets: readonly (readonly Block[])[], job: Job): Part[] {
  return taskRuns(buckets, totalBytes, job).map((run) => storedPart(run.flat()));
}

/** Parts for blocks that belong together in no way but their order. */
export function blockParts(blocks: readonly Block[], job: Job): Part[] {
  return taskRuns(blocks, (block) => block.size, job).map(storedPart);
}
