import type { Batch } from "../columns/vector.js";
import type { JobContext } from "../plan/executor.js";
import { explainOverflow, MillraceError, throwIfAborted } from "../types/errors.js";

/** A stream that its reader has dropped without ending it is ended when the garbage collector finds it. */
const abandoned = new FinalizationRegistry<() => Promise<unknown>>((end) => void end().catch(() => {}));

/** The stream, as an object that only its reader holds. */
async function* lent(batches: AsyncGenerator<Batch>, signal: AbortSignal): AsyncGenerator<Batch> {
  for await (const batch of batches) {
    yield batch;
    // Closing the session ends a stream that waits here, which must not look like its last row.
    throwIfAborted(signal);
  }
}

/** A session's actions that have not ended, so that closing it can stop them. */
export class RunningJobs {
  /** How to stop each, and to wait until it holds nothing. */
  private readonly running = new Map<AbortController, () => Promise<unknown>>();

  async run<Result>(context: JobContext, action: (context: JobContext) => Promise<Result>): Promise<Result> {
    const stopper = new AbortController();
    const leave = this.enter(stopper, context.signal, () => result);
    const result = action({ ...context, signal: stopper.signal })
      .catch((error) => Promise.reject(explainOverflow(error)))
      .finally(leave);
    return result;
  }

  stream(context: JobContext, open: (context: JobContext) => AsyncIterable<Batch>): AsyncIterable<Batch> {
    const stopper = new AbortController();
    const end = (): Promise<unknown> => batches.return(undefined);
    const batches = this.streamUntil(stopper, end, context, open);
    const stream = lent(batches, stopper.signal);
    abandoned.register(stream, end);
    return stream;
  }

  async stopAll(): Promise<void> {
    const reason = new MillraceError("SESSION_CLOSED", "the session is closed.");
    const ending = [...this.running].map(([stopper, ended]) => {
      stopper.abort(reason);
      return ended();
    });
    await Promise.allSettled(ending);
  }

  private async *streamUntil(
    stopper: AbortController,
    end: () => Promise<unknown>,
    context: JobContext,
    open: (context: JobContext) => AsyncIterable<Batch>,
  ): AsyncGenerator<Batch> {
    const leave = this.enter(stopper, context.signal, end);
    try {
      yield* open({ ...context, signal: stopper.signal });
    } catch (error) {
      throw explainOverflow(error);
    } finally {
      leave();
    }
  }

  private enter(stopper: AbortController, signal: AbortSignal, ended: () => Promise<unknown>): () => void {
    const stop = (): void => {
      stopper.abort(signal.reason);
      // The action's own caller hears of its failure.
      queueMicrotask(() => void ended().catch(() => {}));
    };
    if (signal.aborted) stopper.abort(signal.reason);
    signal.addEventListener("abort", stop);
    this.running.set(stopper, ended);
    return () => {
      signal.removeEventListener("abort", stop);
      this.running.delete(stopper);
    };
  }
}
