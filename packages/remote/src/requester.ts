import { tmpdir } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { type FileScope, MillraceError, option, throwIfAborted } from "@millrace/core/connector";
import { Fault, networkFault } from "./fault.js";
import { Gate } from "./gate.js";

const DEFAULT_RETRIES = 8;
const DEFAULT_TIMEOUT_SECONDS = 30;
const FIRST_PAUSE_MS = 100;
const MAX_PAUSE_MS = 20_000;
/** A server that has never answered is more likely misnamed than down. */
const RETRIES_BEFORE_FIRST_ANSWER = 2;
/** After a cancellation the user is waiting, and the next write does whatever clean-up is left. */
const CLEANUP_RETRIES = 1;
const CLEANUP_TIMEOUT_MS = 5000;
const MAX_OPEN_REQUESTS = 48;
/** Clients do not report an upload's progress, so it gets the time that it would take at this many bytes a millisecond. */
const SLOWEST_UPLOAD = 64;
/** For a request that has the server copy or join an object. */
const SLOW_REQUEST_FACTOR = 10;

export interface RequestOptions {
  readonly retries?: number | undefined;
  readonly timeoutSeconds?: number | undefined;
}

export const REQUEST_OPTIONS = { retries: option.integer(0), timeoutSeconds: option.number(0.001) };

/** For a file system that is used outside any job. */
export const DEFAULT_SCOPE: FileScope = {
  signal: new AbortController().signal,
  bufferBytes: 20 * 2 ** 20,
  tempDir: tmpdir(),
};

/** One try of a request. */
export interface Attempt {
  /** Fires when the try is given up. */
  readonly signal: AbortSignal;
  /** Reports that bytes have arrived, which puts off the time-out. */
  progress(): void;
}

export interface RequestDetails {
  readonly uploadBytes?: number;
  readonly isSlow?: boolean;
  /** Cancels this request alone. */
  readonly signal?: AbortSignal | undefined;
  /** Called for each failed try that may have taken effect all the same. */
  readonly onDoubt?: () => void;
}

/** Gives a try up once it has made no progress for a while. */
class Watchdog implements Attempt {
  private readonly stopper = new AbortController();
  readonly signal = this.stopper.signal;
  readonly givenUp: Promise<never>;
  private readonly timer: NodeJS.Timeout;
  private hasProgressed = false;

  constructor(limitMs: number) {
    this.givenUp = new Promise((_, reject) => this.signal.addEventListener("abort", () => reject(this.signal.reason)));
    const stalled = (): Fault => new Fault("transient", `the server was silent for ${Math.round(limitMs) / 1000} s.`);
    this.timer = setTimeout(() => {
      // After a long computation, timers fire before the bytes that arrived meanwhile are read.
      this.hasProgressed = false;
      setImmediate(() => this.hasProgressed || this.stop(stalled()));
    }, limitMs);
  }

  progress(): void {
    this.hasProgressed = true;
    this.timer.refresh();
  }

  stop(reason: unknown): void {
    this.stopper.abort(reason);
  }

  end(): void {
    this.hasProgressed = true;
    clearTimeout(this.timer);
  }
}

/** Sends one job's requests to one server, with time-outs, retries and cancellation. */
export class Requester {
  private readonly gate = new Gate(MAX_OPEN_REQUESTS);
  private hasBeenAnswered = false;

  constructor(
    private readonly options: RequestOptions,
    private readonly scope: FileScope,
  ) {}

  /** Calls `send` until it succeeds, or fails in a way that another try will not mend. Errors name `path`. */
  async run<Result>(
    path: string,
    send: (attempt: Attempt) => Promise<Result>,
    details: RequestDetails = {},
  ): Promise<Result> {
    const isCleanup = this.scope.signal.aborted;
    const cancel = new AbortController();
    const stop = (): void => cancel.abort(this.scope.signal.reason);
    if (details.signal?.aborted) stop();
    const sources = [this.scope.signal, ...(details.signal ? [details.signal] : [])];
    const unsubscribe = sources.map((signal) => onAbort(signal, stop));
    const leave = await this.gate.enter();
    try {
      for (let retry = 0; ; retry++) {
        throwIfAborted(cancel.signal);
        try {
          return await this.tryOnce(send, cancel.signal, this.timeLimit(details, isCleanup));
        } catch (error) {
          if (error instanceof MillraceError) throw error;
          const fault = networkFault(error);
          if (fault.kind === "transient" || cancel.signal.aborted) details.onDoubt?.();
          throwIfAborted(cancel.signal);
          if (retry >= this.retriesFor(fault, isCleanup)) throw withTries(fault, retry + 1).about(path);
          await sleep(pauseAfter(fault, retry), undefined, { signal: cancel.signal }).catch(() => {});
        }
      }
    } finally {
      leave();
      for (const remove of unsubscribe) remove();
    }
  }

  private async tryOnce<Result>(
    send: (attempt: Attempt) => Promise<Result>,
    cancel: AbortSignal,
    limitMs: number,
  ): Promise<Result> {
    const watchdog = new Watchdog(limitMs);
    const unsubscribe = onAbort(cancel, () => watchdog.stop(new Error("cancelled")));
    try {
      // Not every client ends a call when its signal fires.
      const result = await Promise.race([watchdog.givenUp, send(watchdog)]);
      this.hasBeenAnswered = true;
      return result;
    } finally {
      watchdog.end();
      unsubscribe();
    }
  }

  private timeLimit({ uploadBytes = 0, isSlow }: RequestDetails, isCleanup: boolean): number {
    const usual = 1000 * (this.options.timeoutSeconds ?? DEFAULT_TIMEOUT_SECONDS);
    const silence = isCleanup ? Math.min(usual, CLEANUP_TIMEOUT_MS) : usual * (isSlow ? SLOW_REQUEST_FACTOR : 1);
    return Math.min(2 ** 31 - 1, silence + uploadBytes / SLOWEST_UPLOAD);
  }

  private retriesFor({ kind }: Fault, isCleanup: boolean): number {
    if (kind !== "transient" && kind !== "throttled" && kind !== "unreachable") return 0;
    const { retries = DEFAULT_RETRIES } = this.options;
    if (isCleanup) return Math.min(retries, CLEANUP_RETRIES);
    return kind === "unreachable" && !this.hasBeenAnswered ? Math.min(retries, RETRIES_BEFORE_FIRST_ANSWER) : retries;
  }
}

/** Doubles with each retry. Half of it is random, so that clients that failed together do not return together. */
function pauseAfter({ retryAfterMs }: Fault, retry: number): number {
  return Math.min(MAX_PAUSE_MS, Math.max(retryAfterMs, FIRST_PAUSE_MS * 2 ** retry * (0.5 + Math.random() / 2)));
}

function withTries(fault: Fault, tries: number): Fault {
  if (tries === 1 || (fault.kind !== "transient" && fault.kind !== "throttled")) return fault;
  const hint = "Try again later, or raise the plugin's retries or timeoutSeconds.";
  return new Fault(fault.kind, `${fault.message} The request was tried ${tries} times.`, hint);
}

const listeners = new WeakMap<AbortSignal, Set<() => void>>();

/** Many requests wait on one signal, and Node warns of a leak if each adds a listener of its own. */
function onAbort(signal: AbortSignal, listener: () => void): () => void {
  const all = listeners.get(signal) ?? new Set();
  if (!listeners.has(signal)) {
    listeners.set(signal, all);
    signal.addEventListener("abort", () => {
      for (const each of [...all]) each();
    });
  }
  all.add(listener);
  return () => all.delete(listener);
}
