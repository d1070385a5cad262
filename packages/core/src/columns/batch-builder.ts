import { type Arena, withArena } from "@millrace/kernels";
import type { DataType } from "../types/data-type.js";
import { stageBuffer } from "./batch-memory.js";
import { copyMemory, plainBytes, unfilledBytes } from "./bytes.js";
import {
  asBuilder,
  childColumn,
  columnLength,
  describeVector,
  newBatchColumn,
  setColumnLength,
  viewColumn,
} from "./kernel-column.js";
import { isResident, take } from "./take.js";
import type { Batch, FixedValues, FlatBatch, FlatVector, Vector } from "./vector.js";

/** Gathering in the kernels copies the whole source first, which pays only if at least one row in this many is used. */
const MAX_STAGED_PER_ROW = 6;

/** The rows of `vector` at `rows`, or all of them. */
export interface SelectedColumn {
  readonly vector: Vector;
  readonly rows: Int32Array | undefined;
}

/** Some rows, whose columns may each still wait for a selection vector. */
export interface SelectedRows {
  readonly length: number;
  readonly sources: readonly SelectedColumn[];
}

/**
 * Rows that are collected in the kernels' memory, without dictionaries. It lives as long as its arena, and keeps
 * nothing of what it is given, so lent batches can be added.
 */
export class BatchBuilder {
  /** The address of the builder, which is a struct column. */
  readonly address: number;
  /** A column of the same types that describes whatever is being added. */
  private readonly source: number;

  constructor(
    private readonly arena: Arena,
    readonly types: readonly DataType[],
  ) {
    this.address = asBuilder(arena, newBatchColumn(arena, types));
    this.source = newBatchColumn(arena, types);
  }

  get length(): number {
    return columnLength(this.arena.memory, this.address);
  }

  get byteLength(): number {
    return this.arena.kernels.columnBytes(this.address);
  }

  add({ length, sources }: SelectedRows): void {
    const { kernels, memory } = this.arena;
    withArena((scratch) => {
      const stagedRows = new Map<Int32Array, number>();
      for (const [index, { vector, rows }] of sources.entries()) {
        const target = childColumn(memory, this.address, index);
        const source = childColumn(memory, this.source, index);
        const isSparse = vector.length > MAX_STAGED_PER_ROW * length && !isResident(memory, vector);
        if (rows === undefined || isSparse || hasLargeDictionary(vector)) {
          const whole = rows === undefined ? vector : take(vector, rows);
          kernels.appendRange(target, describeVector(scratch, source, whole), 0, length);
          continue;
        }
        if (!stagedRows.has(rows)) stagedRows.set(rows, stageBuffer(scratch, rows));
        kernels.appendRows(target, describeVector(scratch, source, vector), stagedRows.get(rows) as number, length);
      }
    }, memory);
    setColumnLength(memory, this.address, this.length + length);
  }

  /** Adds some rows of another builder. `rows` is the address of their numbers. */
  addRowsOf(other: BatchBuilder, rows: number, count: number): void {
    this.arena.kernels.appendRows(this.address, other.address, rows, count);
  }

  /** Adds a batch that a builder of the same types has packed. */
  addPacked(address: number, length: number): void {
    this.arena.kernels.appendPacked(this.address, address, length, this.source);
  }

  clear(): void {
    this.arena.kernels.clearColumn(this.address);
  }

  /** The rows in the builder's own buffers. They are valid until it next changes. */
  view(): FlatBatch {
    const { memory } = this.arena;
    const columns = this.types.map((type, index) => viewColumn(memory, childColumn(memory, this.address, index), type));
    return { length: this.length, columns };
  }

  /** The rows in buffers of their own. */
  copy(): FlatBatch {
    const { length, columns } = this.view();
    return { length, columns: columns.map(copyVector) };
  }
}

function hasLargeDictionary(vector: Vector): boolean {
  return vector.layout === "dictionary" && vector.dictionary.length > vector.length;
}

/** All the rows of a batch, in the form that a builder takes. */
export function wholeBatch({ length, columns }: Batch): SelectedRows {
  return { length, sources: columns.map((vector) => ({ vector, rows: undefined })) };
}

function copyArray<Values extends FixedValues>(values: Values): Values {
  const bytes = unfilledBytes(values.byteLength);
  copyMemory(plainBytes(values), bytes);
  return new (values.constructor as new (buffer: ArrayBuffer) => Values)(bytes.buffer);
}

function copyVector(vector: FlatVector): FlatVector {
  const validity = vector.validity && copyArray(vector.validity);
  switch (vector.layout) {
    case "fixed":
      return { ...vector, validity, values: copyArray(vector.values) };
    case "bytes":
      return { ...vector, validity, offsets: copyArray(vector.offsets), data: copyArray(vector.data) };
    case "list":
      return { ...vector, validity, offsets: copyArray(vector.offsets), child: copyVector(vector.child) };
    case "struct":
      return { ...vector, validity, children: vector.children.map(copyVector) };
  }
}
