import { joinBatches } from "../../columns/concat.js";
import { BATCH_ROWS, type Batch } from "../../columns/vector.js";
import type { Context, ScanMetrics } from "../../connector/context.js";
import { throwIfAborted } from "../../types/errors.js";
import type { Connectors } from "../connectors.js";
import type { Block, BlockStore } from "../memory/block-store.js";
import { View } from "../pipeline/view.js";
import { keepBallast } from "./heap-ballast.js";

/** How long a thread computes before it lets timers, signals and messages in. */
const TIME_SLICE_MS = 10;
const SMALL_BLOCK_BYTES = 64 * 1024;

/** What one thread needs to run its share of a stage. */
export interface LaneContext {
  readonly context: Context;
  readonly connectors: Connectors;
  /** By scan. The lane reports and zeroes them after each task. */
  readonly metrics: Map<number, ScanMetrics>;
  readonly store: BlockStore;
  /** The bytes that one operator may hold. */
  readonly budget: number;
  /** What has been made for a step, to serve all the lane's parts. */
  readonly prepared: Map<object, unknown>;
  /** Handed to a sink since the lane last reported. */
  rowsWritten: number;
  /** Reports, unless it has done so just now. */
  showProgress(): void;
}

export function prepareOnce<Made>(lane: LaneContext, step: object, make: () => Made): Made {
  if (!lane.prepared.has(step)) lane.prepared.set(step, make());
  return lane.prepared.get(step) as Made;
}

let sliceEnd = 0;

/** Whether this thread has computed for so long that it should let other work in. */
export function isTurnOver(): boolean {
  return performance.now() > sliceEnd;
}

/** Lets other work in if this thread has had its turn, and throws if the job is no longer wanted. */
export async function takeTurns(lane: LaneContext): Promise<void> {
  if (isTurnOver()) {
    lane.showProgress();
    keepBallast();
    await new Promise(setImmediate);
    sliceEnd = performance.now() + TIME_SLICE_MS;
  }
  throwIfAborted(lane.context.signal);
}

/** The blocks' rows in order, with runs of small blocks joined. `frees` if nothing will read them again. */
export async function* readBlocks(blocks: readonly Block[], frees: boolean, lane: LaneContext): AsyncGenerator<View> {
  for (let next = 0; next < blocks.length; ) {
    await takeTurns(lane);
    const batches: Batch[] = [];
    for (let rows = 0, bytes = 0; next < blocks.length && rows < BATCH_ROWS / 4 && bytes < SMALL_BLOCK_BYTES; ) {
      const block = blocks[next++];
      batches.push(lane.store.get(block));
      if (frees) lane.store.free(block);
      rows += block.length;
      bytes += block.size;
    }
    yield View.of(batches.length === 1 ? batches[0] : joinBatches(batches));
  }
}
