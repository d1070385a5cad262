// A file's bytes that come as a stream are copied to a temporary file, since Parquet starts at its footer, inference
// reads twice, and threads read side by side.
import { basename } from "node:path";
import { Readable } from "node:stream";
import type { ReadableStream } from "node:stream/web";
import { appendToSpill, closeSpillFile, newSpillFile, type SpillFile } from "../../exec/memory/spill-file.js";
import { untilAborted } from "../../exec/operators/user/call-concurrently.js";
import { spooledStatus } from "../../files/spooled-file.js";
import type { JobContext } from "../../plan/executor.js";
import type { Relation } from "../../plan/plan.js";
import { MillraceError } from "../../types/errors.js";
import { wrongArgument } from "../argument-checks.js";
import type { SessionState } from "../session-state.js";
import { type ByteSource, hasMethod, sourceFailed } from "./stream-kinds.js";

/** A stream that is never kept waiting must still let timers and the signal in. */
const CHUNKS_PER_TURN = 256;

function readableOf(source: ByteSource): Readable {
  if (ArrayBuffer.isView(source) || source instanceof ArrayBuffer) return Readable.from([source]);
  if (source instanceof Readable) return source;
  if (hasMethod(source, "getReader")) return Readable.fromWeb(source as ReadableStream);
  if (hasMethod(source, Symbol.asyncIterator)) return Readable.from(source as AsyncIterable<unknown>);
  return readableOf((source as { stream(): ByteSource }).stream());
}

function bytesOf(chunk: unknown): Uint8Array {
  if (ArrayBuffer.isView(chunk)) return new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.byteLength);
  if (chunk instanceof ArrayBuffer) return new Uint8Array(chunk);
  throw wrongArgument("a stream's chunk", "bytes or text", chunk, "Read a stream of objects with session.read.rows.");
}

/** Gives the number of bytes. */
async function copyToFile(readable: Readable, file: SpillFile, signal: AbortSignal): Promise<number> {
  const chunks = readable[Symbol.asyncIterator]();
  let size = 0;
  // A chunk of text may end in the first half of a surrogate pair.
  let halfPair = "";
  for (let count = 1; ; count++) {
    const { done, value } = await untilAborted(chunks.next(), signal);
    const text = done ? halfPair : typeof value === "string" ? halfPair + value : undefined;
    halfPair = !done && text !== undefined && /[\ud800-\udbff]$/.test(text.slice(-1)) ? text.slice(-1) : "";
    const bytes = text === undefined ? bytesOf(value) : Buffer.from(text.slice(0, text.length - halfPair.length));
    appendToSpill(file, bytes);
    size += bytes.length;
    if (done) return size;
    if (count % CHUNKS_PER_TURN === 0) await new Promise(setImmediate);
  }
}

function releaseOf(file: SpillFile): () => void {
  return () => closeSpillFile(file);
}

/** Reads a stream to its end, and gives a relation over its bytes. */
export async function spooledRelation(
  session: SessionState,
  source: ByteSource,
  request: Omit<Relation, "paths">,
  { tempDir, signal }: JobContext,
): Promise<Relation> {
  session.localEngine("reading a stream");
  await session.fileFormat(request.format, "read from a stream");
  const readable = readableOf(source);
  if (readable.readableEnded) {
    throw new MillraceError("STREAM_FAILED", "the stream has been read to its end already.", {
      hint: "Load it once, and use that DataFrame as often as you like.",
    });
  }
  const file = newSpillFile(tempDir);
  try {
    const size = await copyToFile(readable, file, signal);
    const { path } = readable as { path?: unknown };
    const spooled = spooledStatus(file.descriptor[0], size, typeof path === "string" ? basename(path) : undefined);
    const relation = { ...request, paths: [spooled.path], spooled };
    session.resources.add(relation, releaseOf(file));
    return relation;
  } catch (error) {
    readable.destroy();
    closeSpillFile(file);
    throw sourceFailed(error);
  }
}
