import { existsSync } from "node:fs";
import type { Worker } from "node:worker_threads";
import { MillraceError } from "../../types/errors.js";
import { type LaneControl, type LaneEvent, NO_WORK } from "./lane.js";
import { type FromWorker, type LaneOrder, type ToWorker, unpackEvent } from "./worker-messages.js";

/** A worker that has had nothing to do for this long ends, so that a forgotten session keeps no thread. */
const IDLE_MS = 10_000;

type Listener = (event: LaneEvent) => void;

/** `undefined` inside a single-file bundle. */
function workerFile(): URL | undefined {
  if (import.meta.url === undefined) return undefined;
  const file = new URL("./millrace-worker.js", import.meta.url);
  return existsSync(file) ? file : undefined;
}

class PoolWorker {
  isAlive = true;
  readonly thread: Worker;
  private readonly listeners = new Map<number, Listener>();
  private readonly idleTimer = setTimeout(() => this.listeners.size === 0 && this.end(), IDLE_MS).unref();
  private lastLane = 0;

  constructor(file: URL) {
    // Options for code given on the command line do not fit a worker that starts from a file.
    const isInline = process.execArgv.some((arg) => arg.startsWith("--input-type"));
    // A worker may open a job's spill file, which the main thread closes.
    const threads = process.getBuiltinModule("node:worker_threads");
    this.thread = new threads.Worker(file, { trackUnmanagedFds: false, ...(isInline ? { execArgv: [] } : {}) });
    this.thread.on("message", (message: FromWorker) => this.deliver(message.lane, unpackEvent(message)));
    let cause: unknown;
    this.thread.on("error", (error) => {
      cause = error;
    });
    this.thread.on("exit", () => this.failLanes(cause));
    this.thread.unref();
  }

  start(order: LaneOrder, listener: Listener): LaneControl {
    const lane = ++this.lastLane;
    this.post({ kind: "start", lane, ...order });
    this.listeners.set(lane, listener);
    return {
      release: (bytes) => this.post({ kind: "release", lane, bytes }),
      stop: () => this.post({ kind: "stop", lane }),
    };
  }

  async end(): Promise<void> {
    this.isAlive = false;
    clearTimeout(this.idleTimer);
    await this.thread.terminate();
  }

  private post(message: ToWorker): void {
    this.thread.postMessage(message);
  }

  private deliver(lane: number, event: LaneEvent): void {
    const listener = this.listeners.get(lane);
    if (event.kind === "ended") {
      this.listeners.delete(lane);
      this.idleTimer.refresh();
    }
    listener?.(event);
  }

  private failLanes(cause: unknown): void {
    this.isAlive = false;
    const detail = cause instanceof Error ? `: ${cause.message}` : ".";
    const error = new MillraceError("WORKER_FAILED", `a worker thread ended${detail}`, { cause });
    for (const listener of this.listeners.values()) {
      listener({ kind: "failed", task: 0, error });
      listener({ kind: "ended", work: NO_WORK });
    }
    this.listeners.clear();
  }
}

/** A session's worker threads. They start on first need, and never keep the process alive unless awaited. */
export class WorkerPool {
  private workers: PoolWorker[] = [];
  private waiters = 0;

  /** Starts workers until there are `count`. False if none can be started. */
  grow(count: number): boolean {
    this.workers = this.workers.filter((worker) => worker.isAlive);
    if (this.workers.length >= count) return true;
    const file = workerFile();
    while (file !== undefined && this.workers.length < count) this.workers.push(new PoolWorker(file));
    return file !== undefined;
  }

  startLane(worker: number, order: LaneOrder, listener: Listener): LaneControl {
    return this.workers[worker].start(order, listener);
  }

  /** Keeps the process alive until the promise settles. */
  async waitFor(promise: Promise<void>): Promise<void> {
    this.waiters++;
    for (const { thread } of this.workers) thread.ref();
    try {
      await promise;
    } finally {
      if (--this.waiters === 0) for (const { thread } of this.workers) thread.unref();
    }
  }

  async close(): Promise<void> {
    await Promise.all(this.workers.splice(0).map((worker) => worker.end()));
  }
}
