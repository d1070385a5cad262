import type { Arena } from "./arena.js";
import type { KernelBuffer } from "./buffer.js";

/** The bytes of one value, or "variable" for byte arrays that each follow their 32-bit length. */
export type PlainWidth = 4 | 8 | "variable";

/** Numbers distinct values 0, 1, 2, … in order of first appearance. It lives as long as its arena. */
export class KernelDictionary {
  /** The distinct values in plain form, by id. */
  readonly values: KernelBuffer;
  /** For byte arrays, the position of each in `values`. */
  readonly offsets: KernelBuffer;
  private readonly slots: KernelBuffer;

  constructor(
    private readonly arena: Arena,
    readonly width: PlainWidth,
  ) {
    this.values = arena.buffer();
    this.offsets = arena.buffer();
    this.slots = arena.buffer();
  }

  get size(): number {
    return this.width === "variable" ? this.offsets.length / 4 : this.values.length / this.width;
  }

  /** The memory that it holds. */
  get byteLength(): number {
    return this.values.capacity + this.offsets.capacity + this.slots.capacity;
  }

  /** Stores the ids of `count` values in plain form as 32-bit numbers, and gives the bytes that the values take. */
  intern(plain: number, count: number, ids: number): number {
    const { kernels } = this.arena;
    const { values, offsets, slots } = this;
    if (this.width === 4) return kernels.intern32(plain, count, values.address, slots.address, ids);
    if (this.width === 8) return kernels.intern64(plain, count, values.address, slots.address, ids);
    return kernels.internByteArrays(plain, count, values.address, offsets.address, slots.address, ids);
  }

  /** Frees its memory before the arena does, and leaves it empty. */
  release(): void {
    this.values.release();
    this.offsets.release();
    this.slots.release();
  }
}
