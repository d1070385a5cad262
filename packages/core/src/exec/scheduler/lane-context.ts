import type { Arena } from "@millrace/kernels";
import type { Context, ScanMetrics } from "../../connector/context.js";
import { throwIfAborted } from "../../types/errors.js";
import type { Connectors } from "../connectors.js";
import type { BlockStore } from "../memory/block-store.js";
import type { Profiler } from "../pipeline/profiler.js";

/** How long a thread computes before it lets timers, signals and messages in. */
const TIME_SLICE_MS = 10;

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
  /** Owns what those hold in the kernels' memory. */
  readonly arena: Arena;
  /** Only in a job that is being profiled. */
  readonly profiler: Profiler | undefined;
  /** Rows written since this thread's last progress report. */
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
    const pause = (): Promise<void> => new Promise((resolve) => setImmediate(resolve));
    await (lane.profiler?.during(undefined, pause) ?? pause());
    sliceEnd = performance.now() + TIME_SLICE_MS;
  }
  throwIfAborted(lane.context.signal);
}
