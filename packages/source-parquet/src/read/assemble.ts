// Puts leaves together into nested vectors, by their definition and repetition levels.
import {
  countBits,
  type FlatVector,
  fixedVector,
  flatten,
  MillraceError,
  newBitmap,
  nullVector,
  type StructVector,
  type Vector,
  withNulls,
} from "@millrace/core/connector";
import { corrupt } from "../bytes.js";
import type { LeafData } from "./column-reader.js";
import type { Projection } from "./projection.js";
import type { SchemaNode } from "./schema.js";

/** The places of a node's vector: the rows, or the items of the nearest list around it. */
interface Slots {
  readonly length: number;
  /** An entry below this definition level belongs to a null or empty list, and has no place here. */
  readonly definition: number;
}

function flatValidity(definitions: Int32Array, level: number, length: number): Uint8Array | null {
  const validity = newBitmap(length);
  let valid = 0;
  for (let row = 0; row < length; row++) {
    const bit = (level - 1 - definitions[row]) >>> 31;
    validity[row >>> 3] |= bit << (row & 7);
    valid += bit;
  }
  return valid === length ? null : validity;
}

function validityOf(node: SchemaNode, data: LeafData, slots: Slots): Uint8Array | null {
  const { entries, definitions, repetitions } = data;
  if (definitions === undefined) return node.definition === 0 ? null : data.validity;
  if (repetitions === undefined) return flatValidity(definitions, node.definition, slots.length);
  const validity = newBitmap(slots.length);
  let slot = 0;
  let valid = 0;
  for (let entry = 0; entry < entries; entry++) {
    if (repetitions[entry] > node.repetition || definitions[entry] < slots.definition) continue;
    const bit = Number(definitions[entry] >= node.definition);
    validity[slot >>> 3] |= bit << (slot & 7);
    valid += bit;
    slot++;
  }
  if (slot !== slots.length) throw corrupt("the fields of a nested column disagree on its shape.");
  return valid === slot ? null : validity;
}

function offsetsOf(node: SchemaNode, data: LeafData, slots: Slots): Int32Array {
  const definitions = data.definitions as Int32Array;
  const repetitions = data.repetitions as Int32Array;
  const offsets = new Int32Array(slots.length + 1);
  let slot = 0;
  let items = 0;
  for (let entry = 0; entry < data.entries; entry++) {
    if (repetitions[entry] > node.repetition + 1 || definitions[entry] < slots.definition) continue;
    if (repetitions[entry] <= node.repetition) offsets[slot++] = items;
    if (definitions[entry] > node.definition) items++;
  }
  offsets[slot] = items;
  return offsets;
}

/** Throws if one of a map's entries has a null key. */
export function checkKeys({ children: [keys] }: StructVector, column: string): void {
  if (countBits(keys.validity, keys.length) === keys.length) return;
  throw new MillraceError("NULL_MAP_KEY", "a map in the file has a null key.", {
    column,
    hint: "Give a schema that leaves the column out.",
  });
}

function build(projection: Projection, leaves: readonly LeafData[], slots: Slots): Vector {
  const { type } = projection;
  const { length } = slots;
  if (projection.kind === "missing") return nullVector(type, length);
  if (projection.kind === "range") throw new TypeError("an index is a column of its own");
  const { node } = projection;
  const data = leaves[projection.leaf];
  const validity = validityOf(node, data, slots);
  const buildChild = (child: Projection, within: Slots): FlatVector => flatten(build(child, leaves, within));
  switch (projection.kind) {
    case "leaf":
      if (countBits(validity, length) !== data.values.length) throw corrupt("a column's levels do not fit its values.");
      return withNulls(data.values, validity, length);
    case "mismatch":
      if (countBits(validity, length) > 0) throw projection.error();
      return nullVector(type, length);
    case "struct": {
      const children = projection.fields.map((field) => buildChild(field, slots));
      return { layout: "struct", type, length, validity, children };
    }
    case "list": {
      const offsets = offsetsOf(node, data, slots);
      const child = buildChild(projection.item, { length: offsets[length], definition: node.definition + 1 });
      if (type.kind === "map") checkKeys(child as StructVector, node.element.name);
      return { layout: "list", type, length, validity, offsets, child };
    }
  }
}

/** Makes one column of a batch. `firstRow` is the number of the file's rows before the batch. */
export function assemble(projection: Projection, leaves: readonly LeafData[], rows: number, firstRow: number): Vector {
  if (projection.kind !== "range") return build(projection, leaves, { length: rows, definition: 0 });
  const { start, step } = projection.index;
  const values = BigInt64Array.from({ length: rows }, (_, row) => start + BigInt(firstRow + row) * step);
  return projection.convert(fixedVector({ kind: "long" }, rows, null, values));
}
