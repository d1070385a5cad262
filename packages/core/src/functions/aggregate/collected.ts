import { setPositions } from "../../columns/bitmap.js";
import { concatVectors } from "../../columns/concat.js";
import { KeyTable } from "../../columns/key-table.js";
import { asInts } from "../../columns/layouts.js";
import { rowRange, take } from "../../columns/take.js";
import { type FlatVector, fixedVector, type ListVector, vectorBytes } from "../../columns/vector.js";
import { arrayType, type DataType, INT } from "../../types/data-type.js";
import { listVector, openList } from "../collection/elementwise.js";
import type { Accumulator } from "../definition.js";

export interface Collecting {
  readonly type: DataType;
  readonly isDistinct?: boolean;
  /** What to keep of each row, if not the first argument. A null is left out. */
  item?(args: readonly FlatVector[]): FlatVector;
  /** Whether the argument is an array, whose elements are what is kept. */
  readonly opensLists?: boolean;
  /** From a list for each group, in order of arrival, to the result. */
  finish(lists: ListVector): FlatVector;
}

/** Keeps all of each group's values as they come, and sorts them by group only when asked. */
export class Collected implements Accumulator {
  private readonly seen: KeyTable | undefined;
  private groupParts: FlatVector[] = [];
  private valueParts: FlatVector[] = [];
  private partBytes = 0;
  private groupCount = 0;

  constructor(private readonly collecting: Collecting) {
    this.seen = collecting.isDistinct ? new KeyTable([INT, collecting.type]) : undefined;
  }

  get byteLength(): number {
    return this.partBytes + (this.seen?.byteLength ?? 0);
  }

  resize(groupCount: number): void {
    this.groupCount = groupCount;
  }

  update(groups: Int32Array, args: readonly FlatVector[]): void {
    if (this.collecting.opensLists) this.merge(groups, args);
    else this.add(groups, this.collecting.item?.(args) ?? args[0]);
  }

  state(): FlatVector[] {
    return [this.lists()];
  }

  merge(groups: Int32Array, [lists]: readonly FlatVector[]): void {
    const { elements, items } = openList(lists);
    this.add(
      elements.rows.map((row) => groups[row]),
      items,
    );
  }

  finish(): FlatVector {
    return this.collecting.finish(this.lists());
  }

  private add(groups: Int32Array, vector: FlatVector): void {
    const rows = vector.validity === null ? rowRange(0, groups.length) : setPositions(vector.validity, groups.length);
    const parts = [
      take(fixedVector(INT, groups.length, null, groups), rows),
      { ...take(vector, rows), validity: null },
    ];
    if (this.seen !== undefined) {
      this.seen.add(parts, rows.length);
      return;
    }
    this.groupParts.push(parts[0]);
    this.valueParts.push(parts[1]);
    this.partBytes += vectorBytes(parts[0]) + vectorBytes(parts[1]);
  }

  private lists(): ListVector {
    const { type } = this.collecting;
    const [groupVector, values] = this.seen?.keys() ?? [
      concatVectors(INT, this.groupParts),
      concatVectors(type, this.valueParts),
    ];
    [this.groupParts, this.valueParts] = this.seen === undefined ? [[groupVector], [values]] : [[], []];
    const groups = asInts(groupVector).values;
    const offsets = new Int32Array(this.groupCount + 1);
    for (let row = 0; row < values.length; row++) offsets[groups[row] + 1]++;
    for (let group = 0; group < this.groupCount; group++) offsets[group + 1] += offsets[group];
    const [next, order] = [offsets.slice(), new Int32Array(values.length)];
    for (let row = 0; row < values.length; row++) order[next[groups[row]]++] = row;
    return listVector(arrayType(type, false), { offsets, validity: null }, take(values, order));
  }
}
