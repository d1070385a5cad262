import { concatVectors } from "../../columns/concat.js";
import { withPlainZeros } from "../../columns/key-coders.js";
import { firstRowsOf, KeyTable } from "../../columns/key-table.js";
import { asStruct } from "../../columns/layouts.js";
import { flatten, take } from "../../columns/take.js";
import { type Batch, type FlatVector, type Vector, vectorBytes } from "../../columns/vector.js";
import type { Accumulator, AggregateFunction } from "../../functions/definition.js";
import { findFunction } from "../../functions/registry.js";
import type { Expression } from "../../plan/expression.js";
import { type DataType, structType } from "../../types/data-type.js";
import type { Settings } from "../../types/settings.js";
import type { View } from "../pipeline/view.js";
import type { AggregationSpec } from "../scheduler/stage.js";

/** What `HashAggregation.add` takes a column for: the keys, each aggregate's arguments, and the carried columns. */
export function inputExpressions({ keys, aggregates, carried }: AggregationSpec): Expression[] {
  return [...keys, ...aggregates.flatMap((call) => call.args), ...carried];
}

/** One thread's groups so far. Its partial results have the layout of its output, with a struct for each state. */
export class HashAggregation {
  private readonly table: KeyTable | undefined;

  private readonly accumulators: Accumulator[];
  private readonly carriedParts: FlatVector[][];
  private carriedBytes = 0;

  constructor(
    private readonly spec: AggregationSpec,
    settings: Settings,
  ) {
    const { keys, aggregates, carried } = spec;
    this.table = keys.length === 0 ? undefined : new KeyTable(keys.map((key) => key.type));
    this.carriedParts = carried.map(() => []);
    this.accumulators = aggregates.map((call) =>
      (findFunction(call.name) as AggregateFunction).accumulator(call, settings),
    );
    this.resize();
  }

  get size(): number {
    return this.table?.size ?? 1;
  }

  get byteLength(): number {
    const own = (this.table?.byteLength ?? 0) + this.carriedBytes;
    return this.accumulators.reduce((sum, accumulator) => sum + accumulator.byteLength, own);
  }

  add(view: View): void {
    const keys = this.spec.keys.map((_, index) => view.column(index));
    const carriedAt = view.sources.length - this.spec.carried.length;
    const groups = this.groupsOf(keys, view.length, (index) => view.column(carriedAt + index));
    let nextColumn = keys.length;
    const flat = new Map<Vector, FlatVector>();
    const flatOnce = (vector: Vector): FlatVector => {
      const flattened = flat.get(vector) ?? flatten(vector);
      flat.set(vector, flattened);
      return flattened;
    };
    for (const [index, accumulator] of this.accumulators.entries()) {
      const args = this.spec.aggregates[index].args.map(() => flatOnce(view.column(nextColumn++)));
      accumulator.update(groups, args);
    }
  }

  merge({ length, columns }: Batch): void {
    const statesAt = this.spec.keys.length;
    const carriedAt = statesAt + this.accumulators.length;
    const groups = this.groupsOf(columns.slice(0, statesAt), length, (index) => columns[carriedAt + index]);
    for (const [index, accumulator] of this.accumulators.entries()) {
      accumulator.merge(groups, asStruct(columns[statesAt + index]).children);
    }
  }

  partial(): Batch {
    return this.batchOf((accumulator) => {
      const children = accumulator.state();
      const type = structType(children.map((child, i) => ({ name: `${i}`, type: child.type, nullable: true })));
      return { layout: "struct", type, length: this.size, validity: null, children };
    });
  }

  finish(): Batch {
    return this.batchOf((accumulator) => accumulator.finish());
  }

  private batchOf(resultOf: (accumulator: Accumulator) => FlatVector): Batch {
    const keys = this.table?.keys().map(withPlainZeros) ?? [];
    const types: DataType[] = this.spec.carried.map((column) => column.type);
    const carried = this.carriedParts.map((parts, index) => concatVectors(types[index], parts));
    return { length: this.size, columns: [...keys, ...this.accumulators.map(resultOf), ...carried] };
  }

  private groupsOf(keys: readonly Vector[], length: number, carriedColumn: (index: number) => Vector): Int32Array {
    const known = this.size;
    const groups = this.table?.add(keys, length) ?? new Int32Array(length);
    if (this.size === known) return groups;
    this.resize();
    const firstRows = this.spec.carried.length === 0 ? groups : firstRowsOf(groups, known, this.size);
    for (const [index, parts] of this.carriedParts.entries()) {
      const part = flatten(take(carriedColumn(index), firstRows));
      parts.push(part);
      this.carriedBytes += vectorBytes(part);
    }
    return groups;
  }

  private resize(): void {
    for (const accumulator of this.accumulators) accumulator.resize(this.size);
  }
}
