// A table's first record, column by column, beside the cells below it.
import { type CellKind, kindOf, styleOf } from "./cell-kinds.js";

export type Cells = readonly string[];

export interface Column {
  readonly top: string;
  readonly topKind: CellKind;
  /** The cells below that are not empty, and their kinds. */
  readonly below: Cells;
  readonly kinds: readonly CellKind[];
}

export const YEAR = /^(19|20)\d\d$/;

/** Pairs each cell of the first record with the cells below it. */
export function columnsOf(first: Cells, body: readonly Cells[]): Column[] {
  return first.map((cell, index) => {
    const cells = body.map((cells) => cells[index]?.trim() ?? "");
    const kinds = cells.map(kindOf);
    const below = cells.filter((_, row) => kinds[row] !== "empty");
    return { top: cell.trim(), topKind: kindOf(cell), below, kinds: kinds.filter((kind) => kind !== "empty") };
  });
}

/** Whether the kind is a number, a time or a boolean. */
export function isValue(kind: CellKind): boolean {
  return kind !== "text" && kind !== "empty";
}

/** Whether the column has text above cells of which at least `share` are values. */
export function namesValues({ topKind, kinds }: Column, share: number): boolean {
  return topKind === "text" && kinds.length > 0 && kinds.filter(isValue).length >= share * kinds.length;
}

/** Whether the cells below share a style or a few texts, and the top cell does not. */
export function isOddOneOut({ top, below }: Column): boolean {
  const styles = new Set(below.map(styleOf));
  if (styles.size === 1 && !styles.has(styleOf(top))) return true;
  const isRepetitive = below.length >= 8 && new Set(below).size <= below.length / 3;
  return isRepetitive && !below.includes(top);
}
