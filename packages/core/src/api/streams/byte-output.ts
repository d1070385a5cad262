// Writes a frame as one file's bytes to a Node stream or a web stream.
import { Writable } from "node:stream";
import { finished } from "node:stream/promises";
import type { WritableStream } from "node:stream/web";
import type { FileEncoder, FormatWriter } from "../../connector/file-format.js";
import { checkOptionNames, type Options, option, parseOptions } from "../../connector/options.js";
import type { WriteResult } from "../../connector/write.js";
import { untilAborted } from "../../exec/operators/user/call-concurrently.js";
import type { JobContext } from "../../plan/executor.js";
import { schemaOf } from "../../plan/expression.js";
import type { Plan } from "../../plan/plan.js";
import { MillraceError, toMillraceError } from "../../types/errors.js";
import type { SessionState } from "../session-state.js";
import { type ByteTarget, hasMethod, holdErrors } from "./stream-kinds.js";

const STREAM_OPTIONS = { end: option.flag(), timeZone: option.text() };

/** A stream that is being written. Its `signal` fires if the reader hangs up, or if the job is cancelled. */
class OutputStream {
  bytes = 0;
  readonly signal: AbortSignal;
  private readonly hangUp = new AbortController();
  private readonly onEnd = (cause?: unknown): void => this.hangUp.abort(cause);

  constructor(
    private readonly writable: Writable,
    jobSignal: AbortSignal,
  ) {
    this.signal = AbortSignal.any([jobSignal, this.hangUp.signal]);
    writable.on("close", this.onEnd).on("error", this.onEnd);
    if (writable.destroyed || writable.writableEnded) this.onEnd(writable.errored ?? undefined);
  }

  /** The error to report for a failure, which is the hang-up if there was one. */
  explain(error: unknown): MillraceError {
    const { aborted, reason: cause } = this.hangUp.signal;
    if (!aborted) return toMillraceError(error, "WRITE_FAILED");
    const detail = cause instanceof Error && cause.name !== "AbortError" ? `: ${cause.message}` : ".";
    return new MillraceError("CANCELLED", `the stream was closed before all rows were written${detail}`, { cause });
  }

  /** An encoder uses its buffer again, so the stream gets a copy. */
  async write(bytes: Uint8Array): Promise<void> {
    this.bytes += bytes.length;
    if (this.signal.aborted || !this.writable.write(Buffer.from(bytes))) {
      await untilAborted(new Promise((resolve) => this.writable.once("drain", resolve)), this.signal);
    }
  }

  async end(): Promise<void> {
    this.writable.end();
    // The readable side of a duplex stream is its reader's business.
    await finished(this.writable, { readable: false, signal: this.signal }).catch((error: unknown) => {
      if (!this.writable.writableFinished) throw error;
    });
  }

  detach(): void {
    this.writable.off("close", this.onEnd).off("error", this.onEnd);
  }
}

/** A web stream as a Node stream. Unlike `Writable.fromWeb`, it gives the lock back, for a stream that stays open. */
function fromWeb(stream: WritableStream): { writable: Writable; release(): Promise<void> } {
  const writer = stream.getWriter();
  const writable = new Writable({
    write: (chunk, _, done) => writer.write(chunk).then(() => done(), done),
    final: (done) => writer.close().then(() => done(), done),
    destroy: (error, done) => {
      if (error !== null) writer.abort(error).catch(() => {});
      done(error);
    },
    highWaterMark: 0,
  });
  holdErrors(writable);
  writer.closed.catch((error: unknown) => writable.destroy(error instanceof Error ? error : undefined));
  return { writable, release: async () => writer.releaseLock() };
}

async function encode(
  session: SessionState,
  plan: Plan,
  writer: FormatWriter,
  output: OutputStream,
  job: JobContext,
): Promise<number> {
  let encoder: FileEncoder | undefined;
  let rows = 0;
  try {
    encoder = await writer.open(output);
    for await (const batch of session.execute(plan, { ...job, signal: output.signal })) {
      await encoder.write(batch);
      rows += batch.length;
    }
    await encoder.finish();
    return rows;
  } catch (error) {
    encoder?.discard?.();
    throw error;
  }
}

/** Ends the stream after the last row, and destroys it after a failure, so that no reader takes a part for the whole. */
export async function writeToStream(
  session: SessionState,
  plan: Plan,
  target: ByteTarget,
  { format: name, options }: { readonly format: string; readonly options: Options },
  job: JobContext,
): Promise<WriteResult> {
  const format = await session.fileFormat(name, "written to a stream");
  checkOptionNames(`writing ${format.name} to a stream`, options, format.writeOptions ?? {}, STREAM_OPTIONS);
  const writer = format.writer?.(schemaOf(plan.output), options, job.settings);
  if (writer === undefined) throw new MillraceError("UNSUPPORTED_OPERATION", `"${name}" cannot be written.`);
  for (const warning of format.optionWarnings?.(options) ?? []) job.warn(warning);
  const { end = target !== process.stdout && target !== process.stderr } = parseOptions(STREAM_OPTIONS, options);

  const web = hasMethod(target, "getWriter") ? fromWeb(target as WritableStream) : undefined;
  const writable = web?.writable ?? (target as Writable);
  const output = new OutputStream(writable, job.signal);
  try {
    const rows = await encode(session, plan, writer, output, job);
    if (end) await output.end();
    return { rows, files: 0, bytes: output.bytes, partitions: 0 };
  } catch (error) {
    const failure = output.explain(error);
    if (end) {
      holdErrors(writable);
      writable.destroy(failure);
    }
    throw failure;
  } finally {
    output.detach();
    await web?.release();
  }
}
