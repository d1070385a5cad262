import { BINARY, BINARY_HASH, INITIAL_PAGES, type Kernels, MAX_PAGES } from "./generated/binary.js";

/** What the kernels ask of JavaScript while they run. Set these just before the call that needs them. */
export interface Callbacks {
  /** Stores the text between two addresses as `row` of `column`. False if its whole record needs a closer look. */
  declineValue(column: number, start: number, end: number, row: number): boolean;
  offsetOfDay(day: number): number;
  /** Appends the text of `row` to that of `column`. */
  printValue(column: number, row: number): void;
  /** These two throw to stop a function that takes too long, or whose result grows too large. */
  checkTime(): void;
  checkResultSize(bytes: number): void;
}

/** Node's type declarations lack WebAssembly. */
declare const WebAssembly: {
  Memory: new (limits: { initial: number; maximum: number; shared: true }) => { readonly buffer: SharedArrayBuffer };
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { readonly exports: Kernels };
};

/** `TypedArray.set` moves shared memory a word or a byte at a time. `Buffer.fill` costs more to start, and then flies. */
const MIN_NATIVE_COPY = 512;
/** A memory never shrinks, so a larger one is left to the garbage collector once nothing uses it. */
const MAX_KEPT_BYTES = 32 * 2 ** 20;

interface ThreadState {
  module?: object;
  kept?: KernelMemory | undefined;
  last?: WeakRef<KernelMemory>;
}

// Each package has its own copy of this code. All the copies of one build find the same state, and share one memory.
const STATE_KEY = Symbol.for(`millrace.kernels.${BINARY_HASH}`);

function threadState(): ThreadState {
  const holder = globalThis as { [STATE_KEY]?: ThreadState };
  if (holder[STATE_KEY] === undefined) Object.defineProperty(holder, STATE_KEY, { value: {} });
  return holder[STATE_KEY] as ThreadState;
}

function unexpectedCallback(): never {
  throw new Error("A kernel called back, and no callback is set.");
}

const NO_CALLBACKS: Callbacks = {
  declineValue: unexpectedCallback,
  offsetOfDay: unexpectedCallback,
  printValue: unexpectedCallback,
  checkTime: unexpectedCallback,
  checkResultSize: unexpectedCallback,
};

/**
 * One thread's instance of the kernels, and the memory that they work on. The memory is declared as shared, though no
 * other thread sees it, because growing it then detaches nothing: every view stays valid. After one detached buffer,
 * V8 would check every access to any typed array of the thread.
 */
export class KernelMemory {
  /** The functions that `assembly/index.ts` exports. An address that one returns needs `>>> 0`. */
  readonly kernels: Kernels;
  /** The whole memory. These two fields are replaced when it grows, so read them again after an allocation. */
  bytes: Buffer;
  words: Uint32Array;
  private callbacks = NO_CALLBACKS;
  /** Each growth gives a new buffer object over the same bytes. */
  private readonly ownBuffers = new WeakSet<ArrayBufferLike>();
  private readonly memory = new WebAssembly.Memory({ initial: INITIAL_PAGES, maximum: MAX_PAGES, shared: true });

  constructor(module: object) {
    this.bytes = Buffer.from(this.memory.buffer);
    this.words = new Uint32Array(this.memory.buffer);
    this.ownBuffers.add(this.bytes.buffer);
    const host = {
      memoryGrew: (): void => this.renewViews(),
      outOfMemory: (): never => {
        throw new RangeError("a thread cannot hold more than 1 GB of one column, or 3 GB in all, at once.");
      },
      declineValue: (column: number, start: number, end: number, row: number): boolean =>
        this.callbacks.declineValue(column, start >>> 0, end >>> 0, row),
      offsetOfDay: (day: number): number => this.callbacks.offsetOfDay(day),
      printValue: (column: number, row: number): void => this.callbacks.printValue(column, row),
      checkTime: (): void => this.callbacks.checkTime(),
      checkResultSize: (bytes: number): void => this.callbacks.checkResultSize(bytes),
    };
    this.kernels = new WebAssembly.Instance(module, { env: { memory: this.memory }, host }).exports;
  }

  /** Runs kernels that may call back. */
  withCallbacks<Result>(callbacks: Partial<Callbacks>, run: () => Result): Result {
    const outer = this.callbacks;
    this.callbacks = { ...NO_CALLBACKS, ...callbacks };
    try {
      return run();
    } finally {
      this.callbacks = outer;
    }
  }

  /** Some of the memory's own bytes, valid until their block is freed. */
  view(address: number, length: number): Uint8Array {
    return new Uint8Array(this.bytes.buffer, address, length);
  }

  /** Whether a view lies in this memory, so that its `byteOffset` is its address. */
  holds(view: ArrayBufferView): boolean {
    return this.ownBuffers.has(view.buffer);
  }

  /** Some bytes for a batch: the memory's own if the batch is only lent, and else a copy. */
  handOut(address: number, length: number, isLent: boolean): Uint8Array {
    return isLent ? this.view(address, length) : this.copyOut(address, length);
  }

  /** Copies bytes to an address. */
  copyIn(source: ArrayBufferView, address: number): void {
    const { byteLength } = source;
    const bytes = source instanceof Uint8Array ? source : new Uint8Array(source.buffer, source.byteOffset, byteLength);
    if (byteLength < MIN_NATIVE_COPY) this.bytes.set(bytes, address);
    else this.bytes.fill(bytes, address, address + byteLength);
  }

  /** A copy of some bytes that fills a buffer of its own, and so may be seen as any typed array. */
  copyOut(address: number, length: number): Uint8Array {
    const source = this.view(address, length);
    if (length < MIN_NATIVE_COPY) return new Uint8Array(source);
    return new Uint8Array(Buffer.allocUnsafeSlow(length).fill(source).buffer);
  }

  private renewViews(): void {
    this.bytes = Buffer.from(this.memory.buffer);
    this.words = new Uint32Array(this.memory.buffer);
    this.ownBuffers.add(this.bytes.buffer);
    const state = threadState();
    if (this.bytes.length > MAX_KEPT_BYTES && state.kept === this) state.kept = undefined;
  }
}

function kernelModule(): object {
  const state = threadState();
  state.module ??= new WebAssembly.Module(Buffer.from(BINARY, "base64"));
  return state.module;
}

/**
 * This thread's kernels, which are loaded on first need. Whoever holds an address must also hold the memory that it
 * came from. V8 compiles equal modules once for the whole process, so workers share the main thread's machine code.
 */
export function kernelMemory(): KernelMemory {
  const state = threadState();
  const existing = state.kept ?? state.last?.deref();
  if (existing !== undefined) return existing;
  state.kept = new KernelMemory(kernelModule());
  state.last = new WeakRef(state.kept);
  return state.kept;
}

const WASM_PAGE_BYTES = 2 ** 16;

/** A memory that can be posted to other threads, and that never grows. */
export interface CommonMemory {
  readonly buffer: SharedArrayBuffer;
}

/** The address from which a common memory is free. The kernels' constants lie before it. */
export const COMMON_MEMORY_START: number = INITIAL_PAGES * WASM_PAGE_BYTES;

/** A memory with so many free bytes, and some more that a kernel may touch past their end. */
export function newCommonMemory(bytes: number): CommonMemory {
  const pages = INITIAL_PAGES + Math.ceil(bytes / WASM_PAGE_BYTES) + 1;
  return new WebAssembly.Memory({ initial: pages, maximum: pages, shared: true });
}

/** The kernels on a memory that other threads use too. Only those that allocate nothing and keep no state may run. */
export function kernelsOn(memory: CommonMemory): Kernels {
  const host = new Proxy({}, { get: () => unexpectedCallback });
  return new WebAssembly.Instance(kernelModule(), { env: { memory }, host }).exports;
}
