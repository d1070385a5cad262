import { BUFFER_BYTES, KernelBuffer, MAX_SIZE } from "./buffer.js";
import type { Kernels } from "./generated/binary.js";
import { type KernelMemory, kernelMemory } from "./memory.js";

interface Holdings {
  readonly kernels: Kernels;
  readonly blocks: number[];
  readonly buffers: number[];
  readonly builders: number[];
}

function freeAll({ kernels, blocks, buffers, builders }: Holdings): void {
  for (const builder of builders) kernels.releaseColumn(builder);
  for (const buffer of buffers) kernels.releaseBuffer(buffer);
  for (const block of blocks) kernels.free(block);
  builders.length = 0;
  buffers.length = 0;
  blocks.length = 0;
}

let abandoned: FinalizationRegistry<Holdings> | undefined;

/**
 * Owns blocks and buffers in the kernels' memory, and frees them together. Its user calls `release` when the work
 * ends, since the garbage collector does not feel this memory. An arena that is dropped is released at some later
 * time, so whoever uses its addresses or views must keep hold of it.
 */
export class Arena {
  readonly kernels: Kernels;
  private readonly holdings: Holdings;

  constructor(readonly memory: KernelMemory = kernelMemory()) {
    this.kernels = memory.kernels;
    this.holdings = { kernels: this.kernels, blocks: [], buffers: [], builders: [] };
    abandoned ??= new FinalizationRegistry(freeAll);
    abandoned.register(this, this.holdings);
  }

  /** The address of uninitialized bytes, a multiple of 16. A kernel may touch up to 64 bytes past their end. */
  allocate(bytes: number): number {
    return this.adopt(this.kernels.allocate(Math.min(bytes, MAX_SIZE)));
  }

  /** As `allocate`, filled with zeros. */
  allocateZeros(bytes: number): number {
    return this.adopt(this.kernels.allocateZeros(Math.min(bytes, MAX_SIZE)));
  }

  /** Takes over a block that a kernel has allocated, and gives its address. */
  adopt(block: number): number {
    this.holdings.blocks.push(block);
    return block >>> 0;
  }

  /** Takes over the buffers of a builder, as in `assembly/engine/column.ts`, whose structure lies in this arena. */
  adoptBuilder(builder: number): void {
    this.holdings.builders.push(builder);
  }

  /** The address of a copy of some bytes. */
  copyOf(source: ArrayBufferView): number {
    const address = this.allocate(source.byteLength);
    this.memory.copyIn(source, address);
    return address;
  }

  /** An empty buffer. */
  buffer(): KernelBuffer {
    const address = this.allocateZeros(BUFFER_BYTES);
    this.holdings.buffers.push(address);
    return new KernelBuffer(this.memory, address);
  }

  /** Frees everything. The arena can be used again, but its old addresses and buffers cannot. */
  release(): void {
    freeAll(this.holdings);
  }
}

const idleArenas = new WeakMap<KernelMemory, Arena[]>();

/**
 * Lends an arena to a synchronous call, and releases it afterwards.
 *
 *     const copy = withArena((arena) => arena.memory.copyOut(arena.copyOf(bytes), bytes.length));
 */
export function withArena<Result>(use: (arena: Arena) => Result, memory: KernelMemory = kernelMemory()): Result {
  let idle = idleArenas.get(memory);
  if (idle === undefined) {
    idle = [];
    idleArenas.set(memory, idle);
  }
  const arena = idle.pop() ?? new Arena(memory);
  try {
    return use(arena);
  } finally {
    arena.release();
    idle.push(arena);
  }
}
