// Copies vectors into the kernels' memory.
//
// Only the part of each buffer that the vector's rows use is copied, and its address is moved back by the size of
// the part that is left out. So a kernel indexes a staged buffer exactly as JavaScript indexes the original. Such an
// address may be any number, 0 included. A buffer of a lent batch lies in the memory already and is not copied, so
// a kernel must never write to a staged vector.
import { Arena } from "./arena.js";
import type { KernelMemory } from "./memory.js";

/** Core's `Vector`, as far as it matters here. Core uses this package, so the type cannot be imported. */
export type SourceVector = {
  readonly type: { readonly kind: string };
  readonly length: number;
  readonly validity: Uint8Array | null;
} & (
  | { readonly layout: "fixed"; readonly values: ArrayBufferView & { readonly BYTES_PER_ELEMENT: number } }
  | { readonly layout: "bytes"; readonly offsets: Int32Array; readonly data: Uint8Array }
  | { readonly layout: "list"; readonly offsets: Int32Array; readonly child: SourceVector }
  | { readonly layout: "struct"; readonly children: readonly SourceVector[] }
  | { readonly layout: "dictionary"; readonly indices: Int32Array; readonly dictionary: SourceVector }
);

/** A vector with an address in place of each buffer. `width` is the bytes of one value, and 0 for bits or for void. */
export type StagedVector = { readonly validity: number | undefined } & (
  | { readonly layout: "fixed"; readonly values: number; readonly width: number }
  | { readonly layout: "bytes"; readonly offsets: number; readonly data: number }
  | { readonly layout: "list"; readonly offsets: number; readonly child: StagedVector }
  | { readonly layout: "struct"; readonly children: readonly StagedVector[] }
  | { readonly layout: "dictionary"; readonly indices: number; readonly dictionary: StagedVector }
);

const DECIMAL_BYTES = 16;
/** A dictionary with more entries than this for each row is cheaper to resolve than to copy. */
const MAX_ENTRIES_PER_ROW = 4;

/** The vector, or what core's `flatten` makes of it if its dictionary is too large to copy for so few rows. */
export function stageable<Vector extends SourceVector>(vector: Vector, flatten: (vector: Vector) => Vector): Vector {
  const isLarge = vector.layout === "dictionary" && vector.dictionary.length > MAX_ENTRIES_PER_ROW * vector.length;
  return isLarge ? flatten(vector) : vector;
}

function stageBytes(arena: Arena, buffer: ArrayBufferView, start: number, end: number): number {
  if (arena.memory.holds(buffer)) return buffer.byteOffset;
  const length = Math.max(0, Math.min(end, buffer.byteLength) - start);
  const address = arena.allocate(end - start);
  if (length > 0) arena.memory.copyIn(new Uint8Array(buffer.buffer, buffer.byteOffset + start, length), address);
  return address - start;
}

function stageBits(arena: Arena, bits: ArrayBufferView, start: number, end: number): number {
  return stageBytes(arena, bits, start >>> 3, (end + 7) >>> 3);
}

function stageOffsets(arena: Arena, offsets: Int32Array, start: number, end: number): number {
  return stageBytes(arena, offsets, 4 * start, 4 * (end + 1));
}

/** Copies the rows from `start` up to `end` into the arena. */
export function stageVector(arena: Arena, vector: SourceVector, start = 0, end: number = vector.length): StagedVector {
  const validity = vector.validity === null ? undefined : stageBits(arena, vector.validity, start, end);
  switch (vector.layout) {
    case "fixed": {
      const { kind } = vector.type;
      if (kind === "boolean" || kind === "void") {
        return { layout: "fixed", validity, values: stageBits(arena, vector.values, start, end), width: 0 };
      }
      const width = kind === "decimal" ? DECIMAL_BYTES : vector.values.BYTES_PER_ELEMENT;
      return { layout: "fixed", validity, values: stageBytes(arena, vector.values, width * start, width * end), width };
    }
    case "bytes": {
      const data = stageBytes(arena, vector.data, vector.offsets[start], vector.offsets[end]);
      return { layout: "bytes", validity, offsets: stageOffsets(arena, vector.offsets, start, end), data };
    }
    case "list": {
      const child = stageVector(arena, vector.child, vector.offsets[start], vector.offsets[end]);
      return { layout: "list", validity, offsets: stageOffsets(arena, vector.offsets, start, end), child };
    }
    case "struct": {
      const children = vector.children.map((child) => stageVector(arena, child, start, end));
      return { layout: "struct", validity, children };
    }
    case "dictionary": {
      const indices = stageBytes(arena, vector.indices, 4 * start, 4 * end);
      return { layout: "dictionary", validity, indices, dictionary: stageVector(arena, vector.dictionary) };
    }
  }
}

/** The address of a copy of `rows`, or of the numbers from 0 if there are none. */
export function stageRows(arena: Arena, rows: Int32Array | undefined, count: number): number {
  if (rows !== undefined) return arena.copyOf(rows);
  const address = arena.allocate(4 * count);
  arena.kernels.fillSequence(address, 0, count);
  return address;
}

interface LastStaged {
  readonly arena: Arena;
  columns: WeakMap<object, readonly StagedVector[]>;
}

const lastStaged = new WeakMap<KernelMemory, LastStaged>();

/**
 * A batch's columns, staged. A batch is written once for each of its partitions, so the thread keeps the last one
 * that it staged. The result is valid until the next call, and so must not be kept across an `await`. `flatten` is
 * as for `stageable`.
 */
export function stageBatch<Vector extends SourceVector>(
  memory: KernelMemory,
  batch: { readonly length: number; readonly columns: readonly Vector[] },
  flatten: (vector: Vector) => Vector,
): readonly StagedVector[] {
  const last = lastStaged.get(memory) ?? { arena: new Arena(memory), columns: new WeakMap() };
  const known = last.columns.get(batch);
  if (known !== undefined) return known;
  lastStaged.set(memory, last);
  last.columns = new WeakMap();
  last.arena.release();
  const columns = batch.columns.map((column) => stageVector(last.arena, stageable(column, flatten), 0, batch.length));
  last.columns.set(batch, columns);
  return columns;
}
