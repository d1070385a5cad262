// Keys of any columns as strings of bytes that are equal, and compare, as the keys do. The kernels in
// `assembly/engine/encode-keys.ts` describe the encoding. Sorting, grouping and partitioning all work on these.

import { type Arena, withArena } from "@millrace/kernels";
import { BINARY, type DataType } from "../types/data-type.js";
import {
  asBuilder,
  childColumn,
  columnLength,
  describeVector,
  newBatchColumn,
  newColumn,
  setColumnLength,
  viewColumn,
} from "./kernel-column.js";
import { asBytes } from "./layouts.js";
import { allRows, take } from "./take.js";
import type { Batch, BytesVector, Vector } from "./vector.js";

export interface SortDirection {
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

const DESCENDING = 1;
const NULLS_LAST = 2;

/** The keys of one batch at a time, in the kernels' memory. It lives as long as its arena. */
export class NormalizedKeys {
  /** The address of the keys, as a column of bytes. */
  readonly address: number;
  private readonly directions: number;
  private readonly source: number;

  /** Without `directions`, every column ascends and has its nulls first. */
  constructor(
    private readonly arena: Arena,
    types: readonly DataType[],
    directions: readonly SortDirection[] = [],
  ) {
    const flags = new Uint8Array(types.length);
    flags.set(directions.map((key) => (key.descending ? DESCENDING : 0) | (key.nullsFirst ? 0 : NULLS_LAST)));
    this.directions = arena.copyOf(flags);
    this.address = asBuilder(arena, newColumn(arena, BINARY));
    this.source = newBatchColumn(arena, types);
  }

  get length(): number {
    return columnLength(this.arena.memory, this.address);
  }

  /** Replaces the keys by those of these columns. */
  encode(columns: readonly Vector[], length: number): this {
    const { kernels, memory } = this.arena;
    withArena((scratch) => {
      for (const [index, vector] of columns.entries()) {
        describeVector(scratch, childColumn(memory, this.source, index), vector);
      }
      setColumnLength(memory, this.source, length);
      kernels.encodeKeys(this.source, this.directions, this.address);
    }, memory);
    return this;
  }

  /** A copy of the keys at `rows`, or of all of them. */
  copy(rows: Int32Array = allRows(this.length)): BytesVector {
    return take(asBytes(viewColumn(this.arena.memory, this.address, BINARY)), rows);
  }
}

/** Calls `use` with the keys of some columns, which are freed afterwards. */
export function withKeysOf<Result>(
  { columns, length }: Batch,
  directions: readonly SortDirection[],
  use: (keys: NormalizedKeys, scratch: Arena) => Result,
): Result {
  return withArena((arena) => {
    const types = columns.map((column) => column.type);
    return use(new NormalizedKeys(arena, types, directions).encode(columns, length), arena);
  });
}

/** The address of the row numbers in the order of a column of normalized keys. Rows that tie keep their order. */
export function sortKeyColumn(arena: Arena, keys: number): number {
  const order = arena.allocate(4 * columnLength(arena.memory, keys));
  arena.kernels.sortKeys(keys, order, arena.buffer().address);
  return order;
}

/** Sets the bit of each row, after the first, whose key differs from that of the row before it. */
export function markKeyChanges(keyColumns: Batch, bits: Uint8Array): void {
  withKeysOf(keyColumns, [], (keys, scratch) => {
    const marks = scratch.copyOf(bits);
    scratch.kernels.markKeyChanges(keys.address, marks);
    bits.set(scratch.memory.view(marks, bits.length));
  });
}
