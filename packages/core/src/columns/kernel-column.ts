// The `Column` structure of the kernels, in `assembly/engine/column.ts`: making one for a vector, and reading one back.

import { type Arena, type KernelMemory, type StagedVector, stageable, stageVector } from "@millrace/kernels";
import { type DataType, isFloating } from "../types/data-type.js";
import { internalError } from "../types/errors.js";
import { flatten } from "./take.js";
import {
  bytesVector,
  childType,
  type FlatVector,
  fixedVector,
  layoutOf,
  type Vector,
  valuesAt,
  valueWidth,
} from "./vector.js";

/** The positions of the fields, in words. */
const LAYOUT = 0;
const WIDTH = 1;
const IS_FLOATING = 2;
const LENGTH = 3;
const HAS_NULLS = 4;
const VALIDITY = 5;
const INDICES = 6;
const VALUES = 7;
const DATA = 8;
const CHILD_COUNT = 9;
const CHILDREN = 10;
const COLUMN_BYTES = 56;

const LAYOUT_CODES = { fixed: 0, bits: 1, bytes: 2, list: 3, struct: 4 };

/** The types of the vectors within a vector of this type. */
export function childTypes(type: DataType): readonly DataType[] {
  if (type.kind === "struct") return type.fields.map((field) => field.type);
  return type.kind === "array" || type.kind === "map" ? [childType(type)] : [];
}

function setChildren(arena: Arena, column: number, types: readonly DataType[]): void {
  if (types.length === 0) return;
  const children = arena.allocateZeros(types.length * COLUMN_BYTES);
  arena.memory.words[column / 4 + CHILD_COUNT] = types.length;
  arena.memory.words[column / 4 + CHILDREN] = children;
  for (const [index, type] of types.entries()) setType(arena, children + index * COLUMN_BYTES, type);
}

function setType(arena: Arena, column: number, type: DataType): void {
  const { words } = arena.memory;
  words[column / 4 + LAYOUT] = LAYOUT_CODES[type.kind === "boolean" ? "bits" : layoutOf(type)];
  words[column / 4 + WIDTH] = valueWidth(type);
  words[column / 4 + IS_FLOATING] = Number(isFloating(type));
  setChildren(arena, column, childTypes(type));
}

/** The address of a column of this type that has no rows and no buffers. */
export function newColumn(arena: Arena, type: DataType): number {
  const column = arena.allocateZeros(COLUMN_BYTES);
  setType(arena, column, type);
  return column;
}

/** As `newColumn`, for a batch with columns of these types. */
export function newBatchColumn(arena: Arena, types: readonly DataType[]): number {
  const column = arena.allocateZeros(COLUMN_BYTES);
  arena.memory.words[column / 4 + LAYOUT] = LAYOUT_CODES.struct;
  setChildren(arena, column, types);
  return column;
}

/** Makes a new column a builder, whose buffers the arena frees. */
export function asBuilder(arena: Arena, column: number): number {
  arena.adoptBuilder(column);
  arena.kernels.clearColumn(column);
  return column;
}

export function childColumn({ words }: KernelMemory, column: number, index: number): number {
  return words[column / 4 + CHILDREN] + index * COLUMN_BYTES;
}

export function columnLength({ words }: KernelMemory, column: number): number {
  return words[column / 4 + LENGTH];
}

export function setColumnLength({ words }: KernelMemory, column: number, length: number): void {
  words[column / 4 + LENGTH] = length;
}

function setBuffers(memory: KernelMemory, column: number, staged: StagedVector): void {
  const { words } = memory;
  const at = column / 4;
  const values = staged.layout === "dictionary" ? staged.dictionary : staged;
  words[at + HAS_NULLS] = Number(staged.validity !== undefined);
  words[at + VALIDITY] = staged.validity ?? 0;
  words[at + INDICES] = staged.layout === "dictionary" ? staged.indices : 0;
  const layout = words[at + LAYOUT] === LAYOUT_CODES.bits ? LAYOUT_CODES.fixed : words[at + LAYOUT];
  const fits = values.layout !== "dictionary" && LAYOUT_CODES[values.layout] === layout;
  if (!fits || (values.layout === "fixed" && values.width !== words[at + WIDTH])) {
    throw internalError("a column does not have the layout of its type.");
  }
  if (values.layout === "struct") {
    for (const [index, child] of values.children.entries())
      setBuffers(memory, childColumn(memory, column, index), child);
    return;
  }
  words[at + VALUES] = values.layout === "fixed" ? values.values : values.offsets;
  if (values.layout === "bytes") words[at + DATA] = values.data;
  if (values.layout === "list") setBuffers(memory, childColumn(memory, column, 0), values.child);
}

/** Points a column of the vector's type at the vector's rows, which are copied into the arena unless they are lent. */
export function describeVector(arena: Arena, column: number, vector: Vector): number {
  setBuffers(arena.memory, column, stageVector(arena, stageable(vector, flatten)));
  setColumnLength(arena.memory, column, vector.length);
  return column;
}

/** The vector's rows as a new column. */
export function stageColumn(arena: Arena, vector: Vector): number {
  return describeVector(arena, newColumn(arena, vector.type), vector);
}

/** A builder's rows, in the builder's own buffers. They are valid until it next changes. */
export function viewColumn(memory: KernelMemory, column: number, type: DataType): FlatVector {
  const { words } = memory;
  const { buffer } = memory.bytes;
  const at = column / 4;
  const length = words[at + LENGTH];
  const validity = words[at + HAS_NULLS] === 0 ? null : memory.view(words[at + VALIDITY], (length + 7) >>> 3);
  const layout = layoutOf(type);
  if (layout === "fixed")
    return fixedVector(type, length, validity, valuesAt(type, buffer, words[at + VALUES], length));
  const children = childTypes(type).map((child, index) =>
    viewColumn(memory, childColumn(memory, column, index), child),
  );
  if (layout === "struct") return { layout, type, length, validity, children };
  const offsets = new Int32Array(buffer, words[at + VALUES], length + 1);
  if (layout === "list") return { layout, type, length, validity, offsets, child: children[0] };
  return bytesVector(type, length, validity, offsets, memory.view(words[at + DATA], offsets[length]));
}

/** A copy of some 32-bit numbers in the kernels' memory. */
export function copyWordsOut(memory: KernelMemory, address: number, count: number): Int32Array {
  return new Int32Array(memory.copyOut(address, 4 * count).buffer);
}
