// Gathers the items of a user's iterable into chunks that each make about one batch.
import { recordBatchesOf } from "../../columns/arrow/from-arrow.js";
import { isRecord } from "../../columns/from-js.js";
import { untilAborted } from "../../exec/operators/user/call-concurrently.js";
import { wrongArgument } from "../argument-checks.js";
import { hasMethod, holdErrors, sourceFailed } from "./stream-kinds.js";

/** Rows, or one Arrow table or batch. */
export type Chunk = readonly unknown[] | object;

type AnyIterator = Iterator<unknown> | AsyncIterator<unknown>;

/** Rows that have waited this long go on without the rest of their chunk. */
const MAX_WAIT_MS = 100;

/** An array of rows, as opposed to one row whose values are matched by position. */
function isPage(item: unknown): item is readonly unknown[] {
  return Array.isArray(item) && item.every((row) => isRecord(row) || Array.isArray(row));
}

function iteratorOf(source: unknown): AnyIterator {
  holdErrors(source);
  if (recordBatchesOf(source) !== undefined) return [source].values();
  if (hasMethod(source, Symbol.asyncIterator)) return (source as AsyncIterable<unknown>)[Symbol.asyncIterator]();
  if (hasMethod(source, Symbol.iterator)) return (source as Iterable<unknown>)[Symbol.iterator]();
  throw wrongArgument("the rows", "an iterable, an async iterable, or a function that gives one", source);
}

/** Pulls from an iterable only while a chunk is asked for. */
export class RowChunks {
  private readonly iterator: AnyIterator;
  private rows: unknown[] = [];
  private arrowData: object | undefined;
  private isDone = false;
  private filling: Promise<void> | undefined;

  constructor(private readonly source: unknown) {
    this.iterator = iteratorOf(source);
  }

  /** The next chunk, of about `wanted` rows at most, or `undefined` at the end. Calls must not overlap. */
  async next(wanted: number, signal: AbortSignal): Promise<Chunk | undefined> {
    for (let waits = 0; !this.isDone && this.arrowData === undefined; waits++) {
      this.filling ??= this.fill(wanted);
      let timer: NodeJS.Timeout | undefined;
      const timeUp = new Promise<boolean>((resolve) => {
        timer = setTimeout(resolve, MAX_WAIT_MS, false);
        // A source that is stuck for good must not keep the process alive.
        if (waits > 0) timer.unref();
      });
      const filled = Promise.race([this.filling.then(() => true), timeUp]);
      if (await untilAborted(filled, signal).finally(() => clearTimeout(timer))) this.filling = undefined;
      if (this.rows.length > 0) break;
    }
    // The source may have failed while no one was waiting for it.
    if (this.isDone) await this.filling;
    if (this.rows.length > 0) return this.rows.splice(0);
    const { arrowData } = this;
    this.arrowData = undefined;
    return arrowData;
  }

  /** Lets the source free what it holds. It does not wait, since the source may be stuck. */
  close(): void {
    if (this.isDone) return;
    this.isDone = true;
    if (hasMethod(this.source, "destroy")) (this.source as { destroy(): void }).destroy();
    new Promise((resolve) => resolve(this.iterator.return?.())).catch(() => {});
  }

  private async fill(wanted: number): Promise<void> {
    try {
      while (!this.isDone && this.arrowData === undefined && this.rows.length < wanted) {
        const step = this.iterator.next();
        const { done, value } = "then" in step ? await step : step;
        if (done) this.isDone = true;
        else if (recordBatchesOf(value) !== undefined) this.arrowData = value as object;
        else if (isPage(value)) this.rows = this.rows.concat(value);
        else this.rows.push(value);
      }
    } catch (error) {
      this.isDone = true;
      throw sourceFailed(error);
    }
  }
}
