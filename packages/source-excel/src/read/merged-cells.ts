import type { CellRange } from "../cell-reference.js";
import type { Cell, Row } from "./cell.js";

/** Copies the value of each range of merged cells, which its first cell holds, to the others. Rows come in order. */
export class MergeFiller {
  private readonly waiting: CellRange[];
  private active: { readonly range: CellRange; readonly value: Cell }[] = [];

  constructor(merges: readonly CellRange[]) {
    this.waiting = merges.toSorted((a, b) => b.firstRow - a.firstRow);
  }

  fill(row: Row): void {
    for (
      let range = this.waiting.at(-1);
      range !== undefined && range.firstRow <= row.number;
      range = this.waiting.at(-1)
    ) {
      this.waiting.pop();
      if (range.firstRow === row.number) this.active.push({ range, value: row.reach(range.firstColumn).copy() });
    }
    this.active = this.active.filter(({ range }) => range.lastRow >= row.number);
    for (const { range, value } of this.active) {
      for (let column = range.firstColumn; column <= range.lastColumn; column++)
        Object.assign(row.reach(column), value);
    }
  }
}
