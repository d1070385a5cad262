import type { Context } from "@millrace/core/connector";

const MEGABYTE = 2 ** 20;
/** For all the threads together, so that a write on up to 16 of them fits under `ulimit -n 256`. */
const OPEN_FILES = 128;
const CLOSING_FILES = 32;
const MEMORY_BYTES = 384 * MEGABYTE;
/** More threads do not mean smaller row groups, as long as `memoryLimit` allows each this much. */
const MIN_TASK_BYTES = 64 * MEGABYTE;
/** Larger row groups than these allow compress hardly better, and fresh memory is slow to touch. */
const USUAL_ENCODER_BYTES = 24 * MEGABYTE;
const BYTES_PER_OPEN_COLUMN = 96 * 1024;

/** What one task may hold. */
export interface Shares {
  /** 2 to this power files may be open. */
  readonly binBits: number;
  /** Finished files that wait for their sync. */
  readonly closingFiles: number;
  readonly encoderBytes: number;
  readonly deferredBytes: number;
}

export function taskShares({ threads, memoryLimit }: Context): Shares {
  const memory = Math.max(
    Math.min(MEMORY_BYTES, memoryLimit) / threads,
    Math.min(MIN_TASK_BYTES, memoryLimit / 2 / threads),
  );
  return {
    binBits: Math.max(3, Math.min(6, Math.floor(Math.log2(OPEN_FILES / threads)))),
    closingFiles: Math.max(1, Math.floor(CLOSING_FILES / threads)),
    encoderBytes: memory / 2,
    deferredBytes: memory / 4,
  };
}

/** What a task's encoders may buffer together, given the number of columns in all of its open files. */
export function encoderBudget({ encoderBytes }: Shares, openColumns: number): number {
  return Math.min(encoderBytes, Math.max(USUAL_ENCODER_BYTES, openColumns * BYTES_PER_OPEN_COLUMN));
}
