import { type Value, valueReader, vectorFromValues } from "../../columns/values.js";
import type { FlatVector } from "../../columns/vector.js";
import type { DataType } from "../../types/data-type.js";
import type { Accumulator } from "../definition.js";

/** One group's running result. It sees no nulls. */
export interface Fold {
  readonly byteLength: number;
  add(value: never): void;
  /** Takes what another fold's `state` gave. */
  merge(state: never): void;
  state(): Value;
  result(): Value;
}

/** Keeps an object for each group, and works on single values. It suits aggregates that are rarely used. */
export class Folded implements Accumulator {
  private readonly folds: (Fold | undefined)[] = [];
  byteLength = 0;

  constructor(
    private readonly type: DataType,
    private readonly stateType: DataType,
    private readonly create: () => Fold,
  ) {}

  resize(groupCount: number): void {
    while (this.folds.length < groupCount) this.folds.push(undefined);
  }

  update(groups: Int32Array, [vector]: readonly FlatVector[]): void {
    this.apply("add", groups, vector);
  }

  state(): FlatVector[] {
    return [
      vectorFromValues(
        this.stateType,
        this.folds.map((fold) => fold?.state() ?? null),
      ),
    ];
  }

  merge(groups: Int32Array, [state]: readonly FlatVector[]): void {
    this.apply("merge", groups, state);
  }

  finish(): FlatVector {
    return vectorFromValues(
      this.type,
      this.folds.map((fold) => (fold ?? this.create()).result()),
    );
  }

  private apply(method: "add" | "merge", groups: Int32Array, vector: FlatVector): void {
    const read = valueReader(vector);
    for (let row = 0; row < groups.length; row++) {
      const value = read(row);
      if (value === null) continue;
      this.byteLength -= this.folds[groups[row]]?.byteLength ?? 0;
      const fold = this.folds[groups[row]] ?? this.create();
      this.folds[groups[row]] = fold;
      fold[method](value as never);
      this.byteLength += fold.byteLength;
    }
  }
}
