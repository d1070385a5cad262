const SHORT_COPY = 48;
const SMALL_ARRAY_BYTES = 64;
const MIN_NATIVE_COPY = 512;

/** A Buffer over the same memory, for its text methods. */
export function bufferOf(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** A plain Uint8Array over the same memory. Hot loops slow down when they meet Buffers as well. */
export function plainBytes(view: ArrayBufferView): Uint8Array {
  return new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
}

/** Copies `length` bytes. Short runs go a word at a time, since a native copy costs more to start. */
export function copyBytes(source: DataView, from: number, target: DataView, to: number, length: number): void {
  if (length < 4) {
    for (let i = 0; i < length; i++) target.setUint8(to + i, source.getUint8(from + i));
  } else if (length <= SHORT_COPY) {
    const last = length - 4;
    for (let i = 0; i < last; i += 4) target.setInt32(to + i, source.getInt32(from + i, true), true);
    target.setInt32(to + last, source.getInt32(from + last, true), true);
  } else {
    copyLongRun(source, from, target, to, length);
  }
}

function copyLongRun(source: DataView, from: number, target: DataView, to: number, length: number): void {
  const run = new Uint8Array(source.buffer, source.byteOffset + from, length);
  new Uint8Array(target.buffer, target.byteOffset + to, length).set(run);
}

export function compareBytes(
  a: Uint8Array,
  aStart: number,
  aEnd: number,
  b: Uint8Array,
  bStart: number,
  bEnd: number,
): number {
  const shared = Math.min(aEnd - aStart, bEnd - bStart);
  for (let i = 0; i < shared; i++) {
    const difference = a[aStart + i] - b[bStart + i];
    if (difference !== 0) return difference;
  }
  return aEnd - aStart - (bEnd - bStart);
}

type Growable = Uint8Array | Int32Array | Float64Array;

/** `array` if it has room for `length` items, or else a larger copy. */
export function withRoom<Items extends Growable>(array: Items, length: number): Items {
  if (length <= array.length) return array;
  const Constructor = array.constructor as new (length: number) => Items;
  const larger = new Constructor(Math.max(length, array.length * 2));
  larger.set(array);
  return larger;
}

/** Memory that is about to be overwritten need not be zeroed. It is the only view of its buffer. */
export function unfilledBytes(length: number): Uint8Array<ArrayBuffer> {
  // Small arrays live on the heap, where they cost less than a buffer of their own.
  if (length <= SMALL_ARRAY_BYTES) return new Uint8Array(length);
  return new Uint8Array(Buffer.allocUnsafeSlow(length).buffer, 0, length);
}

/** Copies to a target of the same length. `TypedArray.set` moves shared memory a word at a time, and this does not. */
export function copyMemory(source: Uint8Array, target: Uint8Array): void {
  if (source.length < MIN_NATIVE_COPY) target.set(source);
  else bufferOf(target).fill(source);
}
