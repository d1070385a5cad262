const PAGE_BYTES = 65_536;

/** The part of the WebAssembly API that is used here, which Node's types lack. */
declare const WebAssembly: {
  Module: (new (bytes: Uint8Array) => object) & { imports(module: object): { module: string; name: string }[] };
  Instance: new (module: object, imports: object) => { exports: Record<string, unknown> };
};

/** What each build of libzstd exports, beside its own functions. */
export interface Library {
  readonly memory: { readonly buffer: SharedArrayBuffer; grow(pages: number): number };
  /** Gives 0 if there is no room. */
  malloc(size: number): number;
  free(pointer: number): void;
  _initialize?(): void;
}

/** Starts one of the binaries. Its functions are compiled on first use. */
export function instantiate<Exports extends Library>({ base64, names }: typeof import("#binary/encoder")): Exports {
  const module = new WebAssembly.Module(Buffer.from(base64, "base64"));
  const resizeHeap = (size: number): boolean => {
    try {
      library.memory.grow(Math.ceil(((size >>> 0) - library.memory.buffer.byteLength) / PAGE_BYTES));
      return true;
    } catch {
      return false;
    }
  };
  const copy = (target: number, source: number, length: number): void => {
    new Uint8Array(library.memory.buffer).copyWithin(target, source, source + length);
  };
  const handlers = new Map<string, unknown>([
    [names.emscripten_resize_heap, resizeHeap],
    [names.emscripten_memcpy_big, copy],
    ["emscripten_notify_memory_growth", () => {}],
  ]);
  const imports: Record<string, Record<string, unknown>> = {};
  for (const { module: group, name } of WebAssembly.Module.imports(module)) {
    imports[group] = { ...imports[group], [name]: handlers.get(name) };
  }
  const { exports } = new WebAssembly.Instance(module, imports);
  const renamed = Object.entries(names).map(([usual, own]) => [usual, exports[own]]);
  const library: Exports = { ...exports, ...Object.fromEntries(renamed) };
  library._initialize?.();
  return library;
}

/** Reserves bytes in the library's memory, or throws. The caller frees them. */
export function allocate(library: Library, size: number): number {
  const pointer = size < 2 ** 31 ? library.malloc(size) >>> 0 : 0;
  if (pointer === 0) throw new Error("it is too large");
  return pointer;
}

/** A view of the library's memory. It is shared memory, so copy what is to be kept. */
export function bytesAt(library: Library, pointer: number, length: number): Uint8Array {
  return new Uint8Array(library.memory.buffer, pointer, length);
}

/** A copy of some of the library's memory, in a buffer of its own that is not filled with zeros first. */
export function copyOut(library: Library, pointer: number, length: number): Uint8Array {
  const copy = new Uint8Array(Buffer.allocUnsafeSlow(length).buffer, 0, length);
  copy.set(bytesAt(library, pointer, length));
  return copy;
}

const ERROR_REASONS: Readonly<Record<number, string>> = {
  10: "it has bytes that are no frame",
  16: "a frame needs a window of more than 128 MB",
  20: "it is damaged",
  22: "it does not match its checksum",
  32: "it needs a dictionary",
  70: "it is larger than stated",
  72: "it ends too early",
};

/** Gives the result of one of libzstd's functions, or throws if that is an error code. */
export function checked(result: number): number {
  if (result < 0) throw new Error(ERROR_REASONS[-result] ?? `zstd error ${-result}`);
  return result;
}

/** Copies to and from shared memory are quick only between addresses that are equally aligned. */
export function alignedLike(pointer: number, { byteOffset }: Uint8Array): number {
  return pointer + ((byteOffset - pointer) & (ALIGNMENT - 1));
}

/** The size of the words in which memory is copied. */
export const ALIGNMENT = 8;

/** The first aligned address from `pointer` on. */
export function aligned(pointer: number): number {
  return Math.ceil(pointer / ALIGNMENT) * ALIGNMENT;
}
