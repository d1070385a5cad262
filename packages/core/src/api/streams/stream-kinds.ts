// Tells a stream from a path, without loading Node's stream module.
import { MillraceError } from "../../types/errors.js";

/** The content of one file: bytes, a Blob, a Node stream, a web stream, or any async iterable of chunks. */
export type ByteSource =
  | Uint8Array
  | ArrayBuffer
  | AsyncIterable<Uint8Array | string>
  | { getReader(): unknown }
  | { stream(): unknown; readonly size: number };

/** A Node stream or a web stream that takes bytes. */
export type ByteTarget = { write(chunk: Uint8Array): unknown; end(): unknown } | { getWriter(): unknown };

/** Whether a value is an object with a method of this name. */
export function hasMethod(given: unknown, name: string | symbol): boolean {
  return typeof given === "object" && given !== null && typeof Reflect.get(given, name) === "function";
}

export function isByteSource(given: unknown): given is ByteSource {
  const isBytes = ArrayBuffer.isView(given) || given instanceof ArrayBuffer;
  return isBytes || [Symbol.asyncIterator, "getReader", "stream"].some((name) => hasMethod(given, name));
}

export function isByteTarget(given: unknown): given is ByteTarget {
  return hasMethod(given, "getWriter") || (hasMethod(given, "write") && hasMethod(given, "end"));
}

/** Keeps a Node stream that fails before it is read from ending the process. Reading it then gives the error. */
export function holdErrors(stream: unknown): void {
  if (hasMethod(stream, "on")) (stream as NodeJS.EventEmitter).on("error", () => {});
}

/** The error for a failure in a user's stream or iterable. */
export function sourceFailed(cause: unknown): MillraceError {
  if (cause instanceof MillraceError) return cause;
  const reason = cause instanceof Error ? cause.message : String(cause);
  return new MillraceError("STREAM_FAILED", `the stream that is being read has failed: ${reason}`, { cause });
}
