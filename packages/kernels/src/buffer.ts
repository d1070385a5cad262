import type { KernelMemory } from "./memory.js";

/** The size of the `Buffer` structure in `assembly/memory.ts`, and the positions of its fields in words. */
export const BUFFER_BYTES = 12;
const DATA = 0;
const LENGTH = 1;
const CAPACITY = 2;

/** A size is passed as 32 bits, so a larger one must not wrap round to a small one. */
export const MAX_SIZE = 2 ** 32 - 1;

/** Bytes in the kernels' memory that grow at their end, and move when they do. `Arena.buffer` makes one. */
export class KernelBuffer {
  private readonly firstWord: number;

  /** `address` is that of the structure, which is what a kernel takes as a `Buffer`. */
  constructor(
    private readonly memory: KernelMemory,
    readonly address: number,
  ) {
    this.firstWord = address >>> 2;
  }

  /** The address of the first byte. */
  get data(): number {
    return this.memory.words[this.firstWord + DATA];
  }

  get length(): number {
    return this.memory.words[this.firstWord + LENGTH];
  }

  /** Must not exceed what has been reserved. */
  set length(length: number) {
    this.memory.words[this.firstWord + LENGTH] = length;
  }

  get capacity(): number {
    return this.memory.words[this.firstWord + CAPACITY];
  }

  /** Makes room for `count` more bytes, and gives the address of the buffer's end. */
  reserve(count: number): number {
    return this.memory.kernels.reserve(this.address, Math.min(count, MAX_SIZE)) >>> 0;
  }

  /** Empties it, makes room for `count` bytes, and gives their address. */
  emptyWithRoom(count: number): number {
    this.length = 0;
    return this.reserve(count);
  }

  /** Adds a copy of some bytes. */
  append(bytes: ArrayBufferView): void {
    this.memory.copyIn(bytes, this.reserve(bytes.byteLength));
    this.length += bytes.byteLength;
  }

  /** The contents, valid until the next change. */
  view(): Uint8Array {
    return this.memory.view(this.data, this.length);
  }

  /** Frees the contents. The buffer can be used again. */
  release(): void {
    this.memory.kernels.releaseBuffer(this.address);
  }
}
