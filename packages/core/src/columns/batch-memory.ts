// Memory for the columns that a pipeline computes from one batch, which is used again for the next batch.
//
// Fresh buffers cost page faults, cache misses and garbage collection, and must be copied for every kernel that reads
// them. So where the consumer of a pipeline keeps nothing of its views, results are put in the kernels' memory, and
// are only lent. A thread evaluates one expression at a time, so that memory is held here and not handed through every
// function. Code that keeps a result from one batch to the next must compute it within `withOwnedResults`.

import { Arena } from "@millrace/kernels";
import type { DataType } from "../types/data-type.js";
import { unfilledBytes } from "./bytes.js";
import { type FixedValues, type FixedVector, valuesAt, valueWidth } from "./vector.js";
import { wordsOf } from "./words.js";

/** Beyond this, as when a join multiplies its rows, a batch's results get buffers of their own. */
const MAX_LENT_BYTES = 16 * 2 ** 20;
const MIN_CHUNK_BYTES = 2 ** 20;
const ALIGNMENT = 16;

/** Where the general code can do the same, fewer rows than this are not worth a call to the kernels. */
export const MIN_KERNEL_ROWS = 64;

/** Lends bytes until `reset`. */
export class BatchMemory {
  private arena: Arena | undefined;
  private next = 0;
  private end = 0;
  private chunkBytes = 0;
  private usedBytes = 0;

  /** `undefined` if it has lent too much already. A kernel may touch what follows the bytes that were lent last. */
  allocate(bytes: number): Uint8Array | undefined {
    const size = ALIGNMENT * Math.ceil(bytes / ALIGNMENT);
    if (this.usedBytes + size > MAX_LENT_BYTES) return undefined;
    this.usedBytes += size;
    this.arena ??= new Arena();
    if (this.end === 0 || this.next + size > this.end)
      this.addChunk(this.arena, Math.max(MIN_CHUNK_BYTES, this.usedBytes));
    this.next += size;
    return this.arena.memory.view(this.next - size, bytes);
  }

  /** Takes back all that has been lent. If that needed several chunks, the next batch gets one that is large enough. */
  reset(): void {
    const { arena, usedBytes } = this;
    this.usedBytes = 0;
    this.next = this.end - this.chunkBytes;
    if (arena === undefined || usedBytes <= this.chunkBytes / 2) return;
    if (this.chunkBytes >= MAX_LENT_BYTES && usedBytes <= this.chunkBytes) return;
    arena.release();
    this.addChunk(arena, Math.min(MAX_LENT_BYTES, 3 * usedBytes));
  }

  /** Frees its memory. It cannot be used again. */
  release(): void {
    this.arena?.release();
  }

  private addChunk(arena: Arena, bytes: number): void {
    this.next = arena.allocate(bytes);
    this.end = this.next + bytes;
    this.chunkBytes = bytes;
  }
}

let lender: BatchMemory | undefined;

/** Runs synchronous code whose results are lent from `memory`, or with `undefined` are its own. */
export function withBatchMemory<Result>(memory: BatchMemory | undefined, compute: () => Result): Result {
  const outer = lender;
  lender = memory;
  try {
    return compute();
  } finally {
    lender = outer;
  }
}

/** Runs code whose results will be kept beyond the batch at hand. */
export function withOwnedResults<Result>(compute: () => Result): Result {
  return withBatchMemory(undefined, compute);
}

/** Bytes for a result, which are not cleared. They are aligned for any typed array. */
export function resultBytes(length: number): Uint8Array {
  return lender?.allocate(length) ?? unfilledBytes(length);
}

/** 32-bit numbers for a result, which are not cleared. */
export function resultWords(length: number): Int32Array {
  return wordsOf(resultBytes(4 * length));
}

/** The values of a result of fixed width, which are not cleared. */
export function resultValues(type: DataType, length: number): FixedValues {
  const { buffer, byteOffset } = resultBytes(length * valueWidth(type));
  return valuesAt(type, buffer, byteOffset, length);
}

/** A result with a copy of some bytes of the kernels' memory. */
export function copyResult({ kernels, memory }: Arena, address: number, length: number): Uint8Array {
  const lent = lender?.allocate(length);
  if (lent === undefined) return memory.copyOut(address, length);
  kernels.moveBytes(lent.byteOffset, address, length);
  return lent;
}

/**
 * A result that `fill` writes, given its address. If the result is lent it is written in place.
 * It is `undefined` if `fill` gives 0, which is a kernel's false.
 */
export function fillResult(arena: Arena, length: number, fill: (address: number) => unknown): Uint8Array | undefined {
  const lent = lender?.allocate(length);
  const address = lent?.byteOffset ?? arena.allocate(length);
  if (fill(address) === 0) return undefined;
  return lent ?? arena.memory.copyOut(address, length);
}

/** The address of some bytes, which are copied into the arena unless they lie in its memory already. */
export function stageBuffer(arena: Arena, view: ArrayBufferView): number {
  return arena.memory.holds(view) ? view.byteOffset : arena.copyOf(view);
}

/** The address of the values of a vector's rows, which have a fixed width. */
export function stageValues(arena: Arena, { type, values, length }: FixedVector): number {
  if (arena.memory.holds(values)) return values.byteOffset;
  return arena.copyOf(new Uint8Array(values.buffer, values.byteOffset, length * valueWidth(type)));
}

/** Values of a type of fixed width that a kernel writes, as for `fillResult`. */
export function fillValues(
  arena: Arena,
  type: DataType,
  length: number,
  fill: (address: number) => unknown,
): FixedValues | undefined {
  const bytes = fillResult(arena, length * valueWidth(type), fill);
  return bytes && valuesAt(type, bytes.buffer, bytes.byteOffset, length);
}
