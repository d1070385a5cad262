import { Arena } from "@millrace/kernels";
import { BatchBuilder } from "../../columns/batch-builder.js";
import { withRoom } from "../../columns/bytes.js";
import { withPlainZeros } from "../../columns/key-coders.js";
import { asStruct } from "../../columns/layouts.js";
import { flatten } from "../../columns/take.js";
import type { Batch, FlatBatch, FlatVector } from "../../columns/vector.js";
import type { Accumulator, AggregateFunction } from "../../functions/definition.js";
import { findFunction } from "../../functions/registry.js";
import { isOrderFree } from "../../optimizer/plan-facts.js";
import type { Expression } from "../../plan/expression.js";
import { isNested, structType } from "../../types/data-type.js";
import type { Settings } from "../../types/settings.js";
import { View } from "../pipeline/view.js";
import type { AggregationSpec } from "../scheduler/stage.js";
import { GroupTable } from "./group-table.js";

/** What `HashAggregation.add` takes a column for: the keys, each aggregate's arguments, and the carried columns. */
export function inputExpressions({ keys, aggregates, carried }: AggregationSpec): Expression[] {
  return [...keys, ...aggregates.flatMap((call) => call.args), ...carried];
}

/** Whether the aggregation is known to keep nothing of a view's buffers, so that views may be lent to it. */
export function borrowsInput({ aggregates }: AggregationSpec): boolean {
  return aggregates.every((call) => isOrderFree(call) && call.args.every((arg) => !isNested(arg.type)));
}

/** One thread's groups so far. Its partial results have the layout of its output, with a struct for each state. */
export class HashAggregation {
  private readonly arena = new Arena();
  private readonly table: GroupTable | undefined;
  /** The keys and the carried columns of each group's first row. */
  private readonly firstRows: BatchBuilder;
  private readonly accumulators: Accumulator[];
  /** Without keys, every row is in group 0. */
  private zeros: Int32Array = new Int32Array(0);

  constructor(
    private readonly spec: AggregationSpec,
    settings: Settings,
  ) {
    const { keys, aggregates, carried } = spec;
    const types = [...keys, ...carried].map((column) => column.type);
    this.table = keys.length === 0 ? undefined : new GroupTable(this.arena, types.slice(0, keys.length));
    this.firstRows = new BatchBuilder(this.arena, types);
    this.accumulators = aggregates.map((call) =>
      (findFunction(call.name) as AggregateFunction).accumulator(call, settings),
    );
    this.resize();
  }

  get size(): number {
    return this.table?.size ?? 1;
  }

  get byteLength(): number {
    const own = (this.table?.byteLength ?? 0) + this.firstRows.byteLength;
    return this.accumulators.reduce((sum, accumulator) => sum + accumulator.byteLength, own);
  }

  /** Gives the group of each row, valid until the next call. */
  add(view: View): Int32Array {
    const groups = this.groupsOf(view);
    let nextColumn = this.spec.keys.length;
    for (const [index, accumulator] of this.accumulators.entries()) {
      const args = this.spec.aggregates[index].args.map(() => flatten(view.column(nextColumn++)));
      accumulator.update(groups, args);
    }
    return groups;
  }

  /** As `add`, for partial results. */
  merge(batch: Batch): Int32Array {
    const groups = this.groupsOf(View.of(batch));
    for (const [index, accumulator] of this.accumulators.entries()) {
      accumulator.merge(groups, asStruct(batch.columns[this.spec.keys.length + index]).children);
    }
    return groups;
  }

  /** The partial results, valid until the aggregation next changes. */
  partial(): Batch {
    return this.batchOf(this.firstRows.view(), (accumulator) => {
      const children = accumulator.state();
      const type = structType(children.map((child, i) => ({ name: `${i}`, type: child.type, nullable: true })));
      return { layout: "struct", type, length: this.size, validity: null, children };
    });
  }

  finish(): Batch {
    return this.batchOf(this.firstRows.copy(), (accumulator) => accumulator.finish());
  }

  /** Frees its memory. It cannot be used again. */
  release(): void {
    this.arena.release();
  }

  private batchOf({ columns }: FlatBatch, resultOf: (accumulator: Accumulator) => FlatVector): Batch {
    const keys = columns.slice(0, this.spec.keys.length).map(withPlainZeros);
    return { length: this.size, columns: [...keys, ...this.accumulators.map(resultOf), ...columns.slice(keys.length)] };
  }

  /** The view's first columns are the keys, and its last are the carried columns. */
  private groupsOf(view: View): Int32Array {
    if (this.table === undefined) {
      this.zeros = withRoom(this.zeros, view.length);
      return this.zeros.subarray(0, view.length);
    }
    const keys = this.spec.keys.map((_, index) => view.column(index));
    const { groups, newRows } = this.table.add(keys, view.length);
    if (newRows.length === 0) return groups;
    this.resize();
    const { length, sources } = view;
    const kept = [...sources.slice(0, keys.length), ...sources.slice(sources.length - this.spec.carried.length)];
    this.firstRows.add(new View(length, kept).select(newRows));
    return groups;
  }

  private resize(): void {
    for (const accumulator of this.accumulators) accumulator.resize(this.size);
  }
}
