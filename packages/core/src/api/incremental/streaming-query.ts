import { setTimeout as sleep } from "node:timers/promises";
import { type MillraceError, toMillraceError } from "../../types/errors.js";
import type { Warning } from "../../types/settings.js";

const MAX_RECENT_REPORTS = 100;
/** How long a query without an interval waits after it has found nothing. */
const IDLE_MS = 200;
/** The longest delay that a timer takes. */
const MAX_DELAY_MS = 2 ** 31 - 1;

/** What one batch did. */
export interface StreamingProgress {
  readonly id: string;
  readonly runId: string;
  readonly name: string | null;
  readonly batchId: number;
  /** When the batch began. */
  readonly timestamp: string;
  /** In milliseconds. */
  readonly batchDuration: number;
  /** The rows that were read, which `foreachBatch` does not count. */
  readonly numInputRows: number;
  readonly sink: { readonly numOutputRows: number };
  /** The records that went to `badRecordsPath`. */
  readonly badRecords: number;
  /** By the name that `observe` was given. */
  readonly observedMetrics: Readonly<Record<string, Readonly<Record<string, unknown>>>>;
}

/** @internal */
export type BatchReport = Omit<StreamingProgress, "id" | "runId" | "name">;

/** @internal What a query runs. */
export interface BatchRunner {
  readonly id: string;
  readonly name: string | null;
  /** `undefined` for a query that ends once it has loaded what was there at its start. */
  readonly intervalMs: number | undefined;
  /** Stops the query. A reason other than `STOPPED` is its failure. */
  readonly stopper: AbortController;
  /** Looks for new rows, and plans their batches. */
  plan(): Promise<void>;
  /** Runs the next batch that is planned, if there is one. */
  runBatch(): Promise<BatchReport | undefined>;
  /** Frees the checkpoint. */
  close(): Promise<void>;
  warn(warning: Warning): void;
}

/** @internal The reason with which a query is stopped on purpose. */
export const STOPPED = Symbol("stopped");

/** An incremental load that is running, or has ended. */
export class StreamingQuery {
  /** The same in every run on one checkpoint. */
  readonly id: string;
  readonly runId: string = crypto.randomUUID();
  readonly name: string | null;
  readonly #runner: BatchRunner;
  readonly #ended: Promise<void>;
  readonly #reports: StreamingProgress[] = [];
  /** Those that wait for a look that finds nothing new. */
  readonly #waiting: (() => void)[] = [];
  #wakeUp = new AbortController();
  #isActive = true;
  #watchers = 0;
  #failure: MillraceError | undefined;

  /** @internal */
  constructor(runner: BatchRunner) {
    this.#runner = runner;
    this.id = runner.id;
    this.name = runner.name;
    this.#ended = this.#run();
  }

  /** False once the query has ended, however it did. */
  get isActive(): boolean {
    return this.#isActive;
  }

  /** The report of the last batch, or `null` before the first. */
  get lastProgress(): StreamingProgress | null {
    return this.#reports.at(-1) ?? null;
  }

  /** The reports of the last hundred batches, oldest first. */
  get recentProgress(): StreamingProgress[] {
    return [...this.#reports];
  }

  /** The error that ended the query, or `null`. */
  exception(): MillraceError | null {
    return this.#failure ?? null;
  }

  /** Waits until the query ends, and throws its error if it failed. False if `timeoutMs` pass first. */
  async awaitTermination(timeoutMs?: number): Promise<boolean> {
    const timer = new AbortController();
    const delay = Math.min(timeoutMs ?? 0, MAX_DELAY_MS);
    const timeUp = timeoutMs === undefined ? [] : [sleep(delay, undefined, { signal: timer.signal })];
    await this.#watch(timeUp).finally(() => timer.abort());
    return !this.#isActive;
  }

  /** Waits until all the rows that have arrived by now are written. */
  processAllAvailable(): Promise<void> {
    const caughtUp = new Promise<void>((resolve) => this.#waiting.push(resolve));
    this.#wakeUp.abort();
    return this.#watch([caughtUp]);
  }

  /** Ends the query. A batch that is cut short is written by the next run. */
  stop(): Promise<void> {
    this.#runner.stopper.abort(STOPPED);
    return this.#ended;
  }

  async #watch(others: readonly Promise<void>[]): Promise<void> {
    this.#watchers++;
    await Promise.race([this.#ended, ...others]).finally(() => this.#watchers--);
    if (this.#failure !== undefined) throw this.#failure;
  }

  async #run(): Promise<void> {
    const runner = this.#runner;
    const { signal } = runner.stopper;
    try {
      await (runner.intervalMs === undefined ? this.#runAvailable() : this.#runRepeatedly(runner.intervalMs));
      signal.throwIfAborted();
    } catch (error) {
      if (signal.reason !== STOPPED) this.#failure = toMillraceError(signal.reason ?? error, "STREAM_FAILED");
    }
    await runner.close();
    this.#isActive = false;
    if (this.#failure === undefined || this.#watchers > 0) return;
    runner.warn({ code: "STREAM_FAILED", message: `A streaming query has failed: ${this.#failure.message}` });
  }

  async #runAvailable(): Promise<void> {
    await this.#runner.plan();
    while (await this.#runBatch());
  }

  async #runRepeatedly(intervalMs: number): Promise<void> {
    const { signal } = this.#runner.stopper;
    while (!signal.aborted) {
      const start = performance.now();
      let hasRun = await this.#runBatch();
      if (!hasRun) {
        const asked = this.#waiting.length;
        await this.#runner.plan();
        hasRun = await this.#runBatch();
        if (!hasRun) for (const resolve of this.#waiting.splice(0, asked)) resolve();
      }
      const pause = intervalMs === 0 && !hasRun ? IDLE_MS : intervalMs - (performance.now() - start);
      if (this.#waiting.length === 0) await this.#pause(pause);
    }
  }

  async #pause(milliseconds: number): Promise<void> {
    const { signal } = this.#runner.stopper;
    this.#wakeUp = new AbortController();
    const wake = (): void => this.#wakeUp.abort();
    if (signal.aborted) return;
    signal.addEventListener("abort", wake);
    const delay = Math.max(0, Math.min(milliseconds, MAX_DELAY_MS));
    await sleep(delay, undefined, { signal: this.#wakeUp.signal }).catch(() => {});
    signal.removeEventListener("abort", wake);
  }

  async #runBatch(): Promise<boolean> {
    if (this.#runner.stopper.signal.aborted) return false;
    const report = await this.#runner.runBatch();
    if (report === undefined) return false;
    this.#reports.push({ id: this.id, runId: this.runId, name: this.name, ...report });
    if (this.#reports.length > MAX_RECENT_REPORTS) this.#reports.shift();
    return true;
  }
}
