import { guardedAsync } from "../../../functions/user/run-user-code.js";
import type { UserCode } from "../../../plan/user-code.js";
import { throwIfAborted } from "../../../types/errors.js";

/** Calls for each of `count` rows, with at most the code's `concurrency` pending. None starts after a failure or an abort. */
export async function callConcurrently(
  code: UserCode,
  count: number,
  call: (row: number) => unknown,
  signal: AbortSignal,
): Promise<unknown[]> {
  const results: unknown[] = new Array(count);
  let next = 0;
  const work = async (): Promise<void> => {
    try {
      while (next < count && !signal.aborted) {
        const row = next++;
        const result = call(row);
        results[row] = isThenable(result) ? await result : result;
      }
    } catch (error) {
      next = count;
      throw error;
    }
  };
  await untilAborted(
    guardedAsync(code, () => Promise.all(Array.from({ length: Math.min(count, code.concurrency) }, work))),
    signal,
  );
  return results;
}

function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as Partial<PromiseLike<unknown>> | null | undefined)?.then === "function";
}

/** A user's promise may never settle, and must not hold up an abort. */
export async function untilAborted<Result>(promise: Promise<Result>, signal: AbortSignal): Promise<Result> {
  let onAbort = (): void => {};
  const aborted = new Promise<void>((resolve) => {
    onAbort = resolve;
  });
  signal.addEventListener("abort", onAbort);
  if (signal.aborted) onAbort();
  try {
    const result = await Promise.race([promise, aborted]);
    throwIfAborted(signal);
    return result as Result;
  } finally {
    signal.removeEventListener("abort", onAbort);
  }
}
