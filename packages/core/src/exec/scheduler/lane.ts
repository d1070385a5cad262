import { Arena } from "@millrace/kernels";
import type { Batch } from "../../columns/vector.js";
import { type Context, emptyMetrics, type ScanMetrics } from "../../connector/context.js";
import type { OperatorMetrics } from "../../plan/executor.js";
import { throwIfAborted } from "../../types/errors.js";
import type { Warning } from "../../types/settings.js";
import type { Connectors } from "../connectors.js";
import { BlockStore, type StoreAccess } from "../memory/block-store.js";
import { memoryShares } from "../memory/memory.js";
import { runPart } from "../pipeline/pipeline.js";
import { Profiler } from "../pipeline/profiler.js";
import type { LaneContext } from "./lane-context.js";
import type { Stage } from "./stage.js";
import { type Consumer, openConsumer } from "./terminals.js";

/** How much of its output a lane may have waiting before it pauses. */
const CREDIT_BYTES = 16 * 2 ** 20;
const LEAST_OUTPUT_BYTES = 4096;

const PROGRESS_MS = 80;

/** What a lane has done since it last reported. */
export interface Work {
  readonly metrics: ReadonlyMap<number, ScanMetrics>;
  readonly rowsWritten: number;
  /** By operator, when a lane of a job that is being profiled ends. */
  readonly operators?: ReadonlyMap<number, OperatorMetrics> | undefined;
}

export const NO_WORK: Work = { metrics: new Map(), rowsWritten: 0 };

/** What a lane tells the main thread. An output made after its last task has the number of tasks as `task`. */
export type LaneEvent =
  | { readonly kind: "output"; readonly task: number; readonly value: unknown; readonly bytes: number }
  | { readonly kind: "taskDone"; readonly task: number; readonly work: Work }
  | { readonly kind: "progress"; readonly work: Work }
  | { readonly kind: "warning"; readonly warning: Warning }
  | { readonly kind: "failed"; readonly task: number; readonly error: unknown }
  /** Always the last event. The lane holds nothing by then. */
  | { readonly kind: "ended"; readonly work: Work };

/** The main thread's hold on a lane. */
export interface LaneControl {
  /** Says that outputs of this size have been used. */
  release(bytes: number): void;
  stop(): void;
}

export interface LaneSetup {
  readonly stage: Stage;
  /** Shared by all lanes: the number of the next free task. */
  readonly nextTask: Int32Array;
  readonly context: Omit<Context, "fileSystem" | "signal" | "warn"> & { readonly tempDir: string };
  readonly connectors: Connectors;
  readonly store: StoreAccess;
  send(event: LaneEvent): void;
}

/** One thread's share of a stage. */
export class Lane implements LaneControl {
  private readonly stopper = new AbortController();
  private readonly own: LaneContext;
  private readonly releaseArena: () => void;
  private task = 0;
  private reportedAt = performance.now();
  private waitingBytes = 0;
  private wake: (() => void) | undefined;

  constructor(private readonly setup: LaneSetup) {
    const warn = (warning: Warning): void => setup.send({ kind: "warning", warning });
    const { signal } = this.stopper;
    const fileSystem = setup.connectors.fileSystemFor({ ...setup.context, signal });
    const spill = (batch: Batch): (() => Batch) => {
      const block = store.spill(batch);
      return () => store.get(block);
    };
    const context = { ...setup.context, spill, fileSystem, signal, warn };
    const { budget } = memoryShares(context.memoryLimit, context.threads);
    const profiler = setup.stage.isProfiled ? new Profiler() : undefined;
    const store = new BlockStore(setup.store, (bytes) => profiler?.noteSpill(bytes));
    let arena: Arena | undefined;
    this.releaseArena = () => arena?.release();
    this.own = {
      context,
      connectors: setup.connectors,
      metrics: new Map(),
      store,
      budget,
      prepared: new Map(),
      // A job that needs no kernel does not load them.
      get arena() {
        arena ??= new Arena();
        return arena;
      },
      profiler,
      rowsWritten: 0,
      showProgress: () => this.showProgress(),
    };
  }

  release(bytes: number): void {
    this.waitingBytes -= bytes;
    this.wake?.();
  }

  stop(): void {
    this.stopper.abort();
    this.wake?.();
  }

  /** Never rejects: a failure is an event. */
  async run(): Promise<void> {
    const { stage, send } = this.setup;
    let consumer: Consumer | undefined;
    try {
      consumer = openConsumer(stage.terminal, this.own, (value, bytes = 0) => this.emit(value, bytes));
      await this.runTasks(consumer);
    } catch (error) {
      send({ kind: "failed", task: this.task, error });
      // The first failure is the one to report, and the job's abort clears what this one leaves.
      await consumer?.abort?.().catch(() => {});
    }
    this.own.prepared.clear();
    this.releaseArena();
    send({ kind: "ended", work: { ...this.takeWork(), operators: this.own.profiler?.metrics } });
  }

  private async runTasks(consumer: Consumer): Promise<void> {
    const { stage, nextTask, send } = this.setup;
    const aggregation = stage.terminal.kind === "aggregate" ? stage.terminal : undefined;
    for (;;) {
      throwIfAborted(this.stopper.signal);
      this.task = Math.min(Atomics.add(nextTask, 0, 1), stage.tasks.length);
      if (this.task === stage.tasks.length) break;
      for (const part of stage.tasks[this.task]) {
        const use = {
          aggregation: aggregation?.spec,
          chargedTo: aggregation?.operator,
          borrowsViews: consumer.borrowsViews?.(),
        };
        for await (const view of runPart(part, this.own, use)) await consumer.add(view, this.task);
      }
      await consumer.endTask?.();
      send({ kind: "taskDone", task: this.task, work: this.takeWork() });
    }
    await consumer.finish?.();
  }

  private showProgress(): void {
    if (performance.now() - this.reportedAt >= PROGRESS_MS)
      this.setup.send({ kind: "progress", work: this.takeWork() });
  }

  private takeWork(): Work {
    const taken = { metrics: structuredClone(this.own.metrics), rowsWritten: this.own.rowsWritten };
    this.reportedAt = performance.now();
    this.own.rowsWritten = 0;
    for (const metrics of this.own.metrics.values()) Object.assign(metrics, emptyMetrics());
    return taken;
  }

  private async emit(value: unknown, size: number): Promise<void> {
    const bytes = Math.max(size, LEAST_OUTPUT_BYTES);
    this.waitingBytes += bytes;
    this.setup.send({ kind: "output", task: this.task, value, bytes });
    while (this.waitingBytes > CREDIT_BYTES && !this.stopper.signal.aborted) {
      await new Promise<void>((resolve) => {
        this.wake = resolve;
      });
    }
  }
}
