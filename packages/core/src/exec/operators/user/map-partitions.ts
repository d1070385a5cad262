import { rowMaker } from "../../../columns/to-rows.js";
import type { Context } from "../../../connector/context.js";
import { guardedAsync, implementationOf, type UserCallable } from "../../../functions/user/run-user-code.js";
import { schemaOf } from "../../../plan/expression.js";
import type { Views } from "../../pipeline/view.js";
import { untilAborted } from "./call-concurrently.js";
import type { UserMapSpec } from "./user-map.js";

const CHUNK_ROWS = 1024;

/** Calls a user's function with the rows of one partition, and gives the rows that it returns, a chunk at a time. */
export async function* partitionResults(
  views: Views,
  { code, input }: UserMapSpec,
  { signal }: Context,
): AsyncGenerator<unknown> {
  const toRows = rowMaker(schemaOf(input), code.style);
  let inputFailure: { readonly error: unknown } | undefined;
  async function* inputRows(): AsyncGenerator<unknown> {
    try {
      for await (const view of views) yield* toRows(view.toBatch());
    } catch (error) {
      inputFailure = { error };
      throw error;
    }
  }
  const rows = Object.assign(inputRows(), {
    [Symbol.iterator]: (): never => {
      throw new TypeError("a partition's rows are an async iterable. Read them with for await.");
    },
  });
  async function* outputChunks(): AsyncGenerator<unknown[]> {
    const output = (await implementationOf<UserCallable>(code)(rows)) as AsyncIterable<unknown>;
    const chunk: unknown[] = [];
    for await (const row of output) {
      if (chunk.push(row) === CHUNK_ROWS) yield chunk.splice(0);
    }
    yield chunk;
  }

  const chunks = outputChunks();
  try {
    for (;;) {
      const next = guardedAsync(code, () => chunks.next());
      // A failure of the input is the job's own, even if the function has caught it.
      const { done, value } = await untilAborted(next, signal).finally(() => {
        if (inputFailure !== undefined) throw inputFailure.error;
      });
      if (done) return;
      yield value;
    }
  } finally {
    // After an abort the function may be stuck, and must not hold up the job.
    const closed = Promise.allSettled([chunks.return(undefined), rows.return(undefined)]);
    if (!signal.aborted) await closed;
  }
}
