import { ok, strictEqual } from "node:assert";
import type { ByteSink, FileSystem } from "../connector/file-system.js";

/** The folder of one check. */
export interface Place {
  readonly fileSystem: FileSystem;
  readonly folder: string;
  path(name: string): string;
  /** Makes or replaces a file, with the folders above it. */
  put(name: string, bytes: Uint8Array): Promise<void>;
}

const WRITE_BYTES = 1_000_003;

/** Bytes that do not repeat, so that a range from the wrong place shows. */
export function numberedBytes(size: number): Uint8Array {
  const words = new Uint32Array(Math.ceil(size / 4));
  for (let index = 0; index < words.length; index++) words[index] = Math.imul(index + 1, 0x9e3779b1);
  return new Uint8Array(words.buffer, 0, size);
}

/** Writes through one buffer that is overwritten after each call, as encoders do. */
export async function writeBorrowed(sink: ByteSink, bytes: Uint8Array): Promise<void> {
  const buffer = new Uint8Array(Math.min(WRITE_BYTES, bytes.length));
  for (let start = 0; start < bytes.length; start += WRITE_BYTES) {
    const piece = bytes.subarray(start, start + WRITE_BYTES);
    buffer.set(piece);
    await sink.write(buffer.subarray(0, piece.length));
    buffer.fill(0);
  }
}

/** Makes a new file. */
export async function writeFile(fileSystem: FileSystem, path: string, bytes: Uint8Array): Promise<void> {
  const file = await fileSystem.create(path);
  await writeBorrowed(file, bytes);
  await file.sync();
  await file.close();
}

/** Compares without printing megabytes. */
export function checkBytes(actual: Uint8Array | undefined, expected: Uint8Array, what: string): void {
  strictEqual(actual?.length, expected.length, `the length of ${what}`);
  ok(Buffer.compare(actual as Uint8Array, expected) === 0, `${what} are not those that were stored`);
}

/** Passes only if the call fails with this code. */
export async function checkFails(call: Promise<unknown>, code: string): Promise<void> {
  const found = await call.then(
    () => "no error",
    (error: { code?: string }) => error.code ?? String(error),
  );
  strictEqual(found, code);
}
