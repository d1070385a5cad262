// References such as `B3`. Rows count from 1, as Excel shows them, and columns from 0.

export const MAX_ROWS = 1_048_576;
export const MAX_COLUMNS = 16_384;

/** Both ends are included. An end that is left open is Infinity. */
export interface CellRange {
  readonly sheet?: string | undefined;
  readonly firstRow: number;
  readonly lastRow: number;
  readonly firstColumn: number;
  readonly lastColumn: number;
}

const RANGE = /^(?:('(?:[^']|'')+'|[^'!]+)!)?\$?([a-z]{0,3})\$?(\d{0,7})(?::\$?([a-z]{0,3})\$?(\d{0,7}))?$/i;

/** The letters of a column. */
export function columnLetters(column: number): string {
  const last = String.fromCharCode(65 + (column % 26));
  return column < 26 ? last : columnLetters(Math.floor(column / 26) - 1) + last;
}

function columnOf(letters: string): number {
  return [...letters.toUpperCase()].reduce((column, letter) => column * 26 + letter.charCodeAt(0) - 64, 0) - 1;
}

/** A single cell stands for all that lies below it and to its right. `undefined` if the text is no range. */
export function parseRange(text: string): CellRange | undefined {
  const [, sheet, fromColumn, fromRow, toColumn, toRow] = RANGE.exec(text.trim()) ?? [];
  if (!fromColumn && !fromRow) return undefined;
  const range = {
    sheet: sheet?.startsWith("'") ? sheet.slice(1, -1).replaceAll("''", "'") : sheet,
    firstRow: fromRow ? Number(fromRow) : 1,
    lastRow: toRow ? Number(toRow) : Infinity,
    firstColumn: fromColumn ? columnOf(fromColumn) : 0,
    lastColumn: toColumn ? columnOf(toColumn) : Infinity,
  };
  const isOrdered = range.firstRow >= 1 && range.firstRow <= range.lastRow && range.firstColumn <= range.lastColumn;
  return isOrdered && range.firstColumn < MAX_COLUMNS ? range : undefined;
}
