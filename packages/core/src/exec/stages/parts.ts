// The ways to combine, extend and exchange the parts of a plan's output.
import type { Batch } from "../../columns/vector.js";
import { addBuckets, type Buckets, emptyBuckets } from "../exchange/partitioner.js";
import type { Job } from "../job.js";
import { type Block, type StoredRows, totalBytes } from "../memory/block-store.js";
import type { Input, Part, Routing, Step, Terminal } from "../scheduler/stage.js";
import { runStage } from "../scheduler/stage-run.js";

/** Enough that threads finish at nearly the same time; few, because each task stores its own blocks. */
const TASKS_PER_LANE = 8;
const MIN_BUCKETS = 32;
const MAX_BUCKETS = 1024;
const MIN_TASK_BYTES = 2 ** 20;
const MAX_TASK_BYTES = 4 * 2 ** 20;

export function onePart(input: Input): Part[] {
  return [{ input, steps: [] }];
}

export function storedPart(blocks: StoredRows): Part {
  return { input: { kind: "blocks", blocks }, steps: [] };
}

export function withStep(parts: readonly Part[], step: Step): Part[] {
  return parts.map(({ input, steps }) => ({ input, steps: [...steps, step] }));
}

/** In a job that is being profiled, charges the parts' rows, and whatever time is not yet charged, to an operator. */
export function countedAs(parts: readonly Part[], operator: number, job: Job): Part[] {
  if (!job.isProfiled) return [...parts];
  return parts.map((part) => ({ ...part, steps: [...part.steps, { kind: "count", operator }] }));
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

/** The bytes of the blocks that are in memory, and not in the spill file. */
export function heldBytes(blocks: readonly Block[]): number {
  return totalBytes(blocks.filter(({ place }) => typeof place !== "number"));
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
  for await (const buckets of runStage<Buckets>({ tasks, terminal }, job)) addBuckets(all, buckets);
  job.addInput(totalBytes(all.blocks));
  return all;
}

/** Runs the parts now, and stores their rows in buckets, for an operator. Within a bucket, rows keep their order. */
export async function exchange(parts: readonly Part[], routing: Routing, operator: number, job: Job): Promise<Buckets> {
  const buckets = await runStoring(parts, { kind: "exchange", routing, operator }, job);
  job.noteOperator(operator, { peakBytes: heldBytes(buckets.blocks) });
  return buckets;
}

export async function storeAll(parts: readonly Part[], operator: number, job: Job): Promise<Block[]> {
  return (await exchange(parts, { kind: "single" }, operator, job)).blocks;
}

/** How many buckets to cut so many bytes into, so that each fits an operator. */
export function bucketsFor(bytes: number, job: Job): number {
  const wanted = Math.ceil(bytes / Math.min(job.budget / 4, MAX_TASK_BYTES));
  return Math.min(MAX_BUCKETS, Math.max(MIN_BUCKETS, 4 * job.lanes, wanted));
}

/** How many of so many bytes are worth a task. */
export function taskBytes(bytes: number, job: Job): number {
  const even = bytes / (job.lanes * TASKS_PER_LANE);
  return Math.min(job.budget / 4, MAX_TASK_BYTES, Math.max(MIN_TASK_BYTES, even));
}

/** Joins neighbouring buckets into ranges that are worth a task each. A large bucket is alone in its range. */
export function bucketRanges(sizes: Float64Array, job: Job): { from: number; to: number }[] {
  const target = taskBytes(
    sizes.reduce((sum, size) => sum + size, 0),
    job,
  );
  const ranges: { from: number; to: number }[] = [];
  let room = 0;
  for (const [bucket, size] of sizes.entries()) {
    if (size === 0) continue;
    if (size > room) {
      ranges.push({ from: bucket, to: bucket });
      room = target;
    }
    ranges[ranges.length - 1].to = bucket + 1;
    room -= size;
  }
  return ranges;
}

/** Joins neighbouring items, none of them empty, into runs that are worth a task each. */
export function taskRuns<Item>(items: readonly Item[], bytesOf: (item: Item) => number, job: Job): Item[][] {
  return bucketRanges(Float64Array.from(items, bytesOf), job).map(({ from, to }) => items.slice(from, to));
}

/** Parts that each hold some whole buckets. */
export function bucketParts({ blocks, bytes }: Buckets, job: Job): Part[] {
  return bucketRanges(bytes, job).map((range) => storedPart({ runs: blocks, ...range }));
}

/** Parts for blocks that belong together in no way but their order. */
export function blockParts(blocks: readonly Block[], job: Job): Part[] {
  return taskRuns(blocks, (block) => block.size, job).map(storedPart);
}
