// A job's one spill file. Its name is removed as soon as it is open, so the system frees it when the job closes it
// or the process ends, however that happens. All threads use the one descriptor.
import { closeSync, mkdirSync, openSync, readdirSync, readSync, rmSync, writeSync } from "node:fs";
import { join } from "node:path";
import { MillraceError } from "../../types/errors.js";

const NOT_OPEN = -1;
const CLOSED = -2;
const FILE_NAME = /^millrace-[0-9a-z-]+\.spill$/;

/** Plain data, the same on every thread. */
export interface SpillFile {
  readonly directory: string;
  readonly descriptor: Int32Array;
  readonly size: BigInt64Array;
}

export function newSpillFile(directory: string): SpillFile {
  const shared = new SharedArrayBuffer(16);
  return { directory, descriptor: new Int32Array(shared, 8, 1).fill(NOT_OPEN), size: new BigInt64Array(shared, 0, 1) };
}

/** A process that was killed between making its file and removing the name left an empty file. No live one needs a name. */
function removeLeftovers(directory: string): void {
  try {
    for (const name of readdirSync(directory)) {
      if (FILE_NAME.test(name)) rmSync(join(directory, name), { force: true });
    }
  } catch {
    // The folder or the file is another user's, which does not keep this job from spilling.
  }
}

function openNameless(directory: string): number {
  mkdirSync(directory, { recursive: true });
  removeLeftovers(directory);
  const path = join(directory, `millrace-${process.pid}-${crypto.randomUUID()}.spill`);
  const descriptor = openSync(path, "wx+", 0o600);
  rmSync(path, { force: true });
  return descriptor;
}

function descriptorOf({ directory, descriptor }: SpillFile): number {
  if (Atomics.load(descriptor, 0) === NOT_OPEN) {
    const opened = openNameless(directory);
    if (Atomics.compareExchange(descriptor, 0, NOT_OPEN, opened) !== NOT_OPEN) closeSync(opened);
  }
  const current = Atomics.load(descriptor, 0);
  if (current === CLOSED) throw new Error("the job has ended");
  return current;
}

function transfer(file: SpillFile, move: typeof readSync, bytes: Uint8Array, position: number): void {
  try {
    for (let done = 0; done < bytes.length; ) {
      const count = move(descriptorOf(file), bytes, done, bytes.length - done, position + done);
      if (count === 0) throw new Error("the spill file is cut short");
      done += count;
    }
  } catch (cause) {
    const reason = `the data does not fit memoryLimit, and spilling it failed: ${(cause as Error).message}.`;
    const hint = "Set tempDir to a writable folder with enough free space, or raise memoryLimit.";
    throw new MillraceError("SPILL_FAILED", reason, { file: file.directory, hint, cause });
  }
}

/** Gives the position of the bytes in the file. */
export function appendToSpill(file: SpillFile, bytes: Uint8Array): number {
  const position = Number(Atomics.add(file.size, 0, BigInt(bytes.length)));
  transfer(file, writeSync as typeof readSync, bytes, position);
  return position;
}

export function readFromSpill(file: SpillFile, position: number, target: Uint8Array): void {
  transfer(file, readSync, target, position);
}

export function spilledBytes(file: SpillFile): number {
  return Number(Atomics.load(file.size, 0));
}

/** No other thread may be using the file. */
export function closeSpillFile(file: SpillFile): void {
  const descriptor = Atomics.exchange(file.descriptor, 0, CLOSED);
  if (descriptor >= 0) closeSync(descriptor);
}
