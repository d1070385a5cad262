// A lambda is evaluated once for a batch, on a frame with a row for each element of each list.

import { bothSet, isValid, newBitmap, setBit, setPositions } from "../../columns/bitmap.js";
import { asList } from "../../columns/layouts.js";
import { checkTime } from "../../columns/slice-budget.js";
import { flatten, take } from "../../columns/take.js";
import { childType, type FlatVector, type ListVector, nullVector, type Vector } from "../../columns/vector.js";
import type { Expression, Lambda } from "../../plan/expression.js";
import type { DataType, MapType } from "../../types/data-type.js";
import type { Evaluator } from "../definition.js";
import { type Frame, takeFrame, withVariables } from "../frame.js";

/** Lists whose offsets start at 0 and whose nulls are empty. */
export interface Elements {
  readonly validity: Uint8Array | null;
  readonly offsets: Int32Array;
  /** For each element, its list's row, and its index in that list. */
  readonly rows: Int32Array;
  readonly indexes: Int32Array;
}

/** Evaluates a lambda on the given rows of a frame, with these values for its parameters. */
export type Application = (frame: Frame, rows: Int32Array, values: readonly Vector[]) => FlatVector;

export function application(lambda: Expression, evaluate: Evaluator): Application {
  const { parameters } = lambda as Lambda;
  return (frame, rows, values) => {
    // Folding and sorting apply their lambda once for each step.
    checkTime();
    return flatten(
      evaluate(withVariables(takeFrame(frame, rows), parameters[0].level, values.slice(0, parameters.length))),
    );
  };
}

export function sizeAt({ offsets }: Pick<ListVector, "offsets">, row: number): number {
  return offsets[row + 1] - offsets[row];
}

export function elementsOf(length: number, validity: Uint8Array | null, sizeOf: (row: number) => number): Elements {
  const offsets = new Int32Array(length + 1);
  for (let row = 0; row < length; row++) offsets[row + 1] = offsets[row] + (isValid(validity, row) ? sizeOf(row) : 0);
  const rows = new Int32Array(offsets[length]);
  const indexes = new Int32Array(offsets[length]);
  for (let row = 0; row < length; row++) {
    for (let at = offsets[row]; at < offsets[row + 1]; at++) {
      rows[at] = row;
      indexes[at] = at - offsets[row];
    }
  }
  return { validity, offsets, rows, indexes };
}

/** The elements of a list vector, and their values. */
export function openList(vector: Vector): { elements: Elements; items: FlatVector } {
  const list = asList(flatten(vector));
  const elements = elementsOf(list.length, list.validity, (row) => sizeAt(list, row));
  const { rows, indexes } = elements;
  const isWhole = rows.length === list.child.length;
  return {
    elements,
    items: isWhole
      ? list.child
      : take(
          list.child,
          indexes.map((index, at) => list.offsets[rows[at]] + index),
        ),
  };
}

export function listVector(
  type: DataType,
  { offsets, validity }: Pick<Elements, "offsets" | "validity">,
  child: FlatVector,
): ListVector {
  return { layout: "list", type, length: offsets.length - 1, validity, offsets, child };
}

export function mapVector(type: DataType, elements: Elements, keys: FlatVector, values: FlatVector): ListVector {
  const entries = { layout: "struct", type: childType(type as MapType), length: keys.length, validity: null } as const;
  return listVector(type, elements, { ...entries, children: [keys, values] });
}

/** The lists with only the elements whose bits are set. */
export function keptElements(type: DataType, elements: Elements, items: FlatVector, bits: Uint8Array): ListVector {
  const kept = setPositions(bits, items.length);
  const offsets = new Int32Array(elements.offsets.length);
  for (const at of kept) offsets[elements.rows[at] + 1]++;
  for (let row = 1; row < offsets.length; row++) offsets[row] += offsets[row - 1];
  return listVector(type, { offsets, validity: elements.validity }, take(items, kept));
}

/** The child's rows at `places`, and null where a place is -1. */
export function pickItems(child: FlatVector, places: Int32Array): FlatVector {
  if (child.length === 0) return nullVector(child.type, places.length);
  if (!places.includes(-1)) return take(child, places);
  const found = newBitmap(places.length);
  for (let row = 0; row < places.length; row++) if (places[row] >= 0) setBit(found, row);
  const picked = take(
    child,
    places.map((place) => Math.max(0, place)),
  );
  return { ...picked, validity: bothSet(picked.validity, found, places.length) };
}
