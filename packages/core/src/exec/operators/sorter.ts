import { Arena, withArena } from "@millrace/kernels";
import { BatchBuilder } from "../../columns/batch-builder.js";
import { sortKeyColumn, withKeysOf } from "../../columns/normalized-keys.js";
import { SLICE_BYTES } from "../../columns/slice-budget.js";
import { BATCH_ROWS, type Batch } from "../../columns/vector.js";
import type { DataType } from "../../types/data-type.js";
import { keyColumns } from "../exchange/partitioner.js";
import { SORTING_BYTES } from "../exchange/range-routing.js";
import { View } from "../pipeline/view.js";
import type { GroupLimit, SortKey } from "../scheduler/stage.js";

/** As in `assembly/engine/compare-keys.ts`. */
const RANKING_CODES = { row_number: 0, rank: 1, dense_rank: 2 };

/** Row numbers in the kernels' memory. */
interface RowOrder {
  readonly address: number;
  readonly length: number;
}

/**
 * Sorts rows in memory. Only their keys and row numbers are ordered, and each column is then gathered once.
 * Rows that tie keep their order. It keeps nothing of a view, so views may be lent.
 */
export class Sorter {
  private rows: BatchBuilder;
  private piece: BatchBuilder;

  constructor(
    arena: Arena,
    types: readonly DataType[],
    private readonly keys: readonly SortKey[],
  ) {
    this.rows = new BatchBuilder(arena, types);
    this.piece = new BatchBuilder(arena, types);
  }

  get length(): number {
    return this.rows.length;
  }

  /** What sorting the rows will take. */
  get byteLength(): number {
    return this.rows.byteLength + SORTING_BYTES * this.length;
  }

  add(view: View): void {
    this.rows.add(view);
  }

  /** The rows as they came, valid until the sorter next changes. */
  unsorted(): Batch {
    return this.rows.view();
  }

  clear(): void {
    this.rows.clear();
  }

  /** Sorts the rows, and drops all but the first `count`. */
  keepFirst(count: number): void {
    withArena((scratch) => {
      const { address, length } = this.order(scratch, undefined);
      this.piece.clear();
      this.piece.addRowsOf(this.rows, address, Math.min(count, length));
    });
    [this.rows, this.piece] = [this.piece, this.rows];
  }

  /** The rows in order. If it `lends` them, each view is valid only until the next one is asked for. */
  *sorted(limit: GroupLimit | undefined, lends: boolean): Generator<View> {
    const { rows, piece } = this;
    const scratch = new Arena();
    try {
      const { address, length } = this.order(scratch, limit);
      const step = Math.min(BATCH_ROWS, Math.ceil((SLICE_BYTES * rows.length) / Math.max(1, rows.byteLength)));
      for (let start = 0; start < length; start += step) {
        piece.clear();
        piece.addRowsOf(rows, address + 4 * start, Math.min(step, length - start));
        yield View.of(lends ? piece.view() : piece.copy());
      }
    } finally {
      scratch.release();
    }
  }

  private order(scratch: Arena, limit: GroupLimit | undefined): RowOrder {
    const batch = keyColumns(this.rows.view(), this.keys);
    return withKeysOf(batch, this.keys, (keys) => {
      const address = sortKeyColumn(scratch, keys.address);
      if (limit === undefined) return { address, length: batch.length };
      const groupKeys = { length: batch.length, columns: batch.columns.slice(0, limit.groupKeyCount) };
      const length = withKeysOf(groupKeys, [], (groups) =>
        scratch.kernels.limitGroups(address, groups.address, keys.address, RANKING_CODES[limit.ranking], limit.count),
      );
      return { address, length };
    });
  }
}
