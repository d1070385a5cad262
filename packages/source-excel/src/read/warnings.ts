// Warnings about what a read of a workbook leaves out.
import type { Warning } from "@millrace/core";
import { quoted } from "@millrace/inference";
import { columnLetters } from "../cell-reference.js";
import type { ReadOptions } from "../options.js";
import type { Layout } from "./layout.js";
import type { OpenSheet } from "./open-sheet.js";

/** The warning for a sheet that was chosen for being the first, where another has cells too. */
export async function sheetWarnings(opened: OpenSheet, file: string, options: ReadOptions): Promise<Warning[]> {
  if ((options.range?.sheet ?? options.sheet) !== undefined) return [];
  const { name } = opened.sheet;
  for (const other of opened.workbook.sheets) {
    if (other === opened.sheet || !other.isVisible || other.part === undefined || !(await opened.hasCells(other)))
      continue;
    const message = `Only the sheet ${quoted(name)} of ${file} is read, and not ${quoted(other.name)}. If that is right, set the option sheet to ${quoted(name)}.`;
    return [{ code: "SHEET_ASSUMED", message, file }];
  }
  return [];
}

/** The warning for merged cells within the table, once all of the sheet has been read. */
export function mergeWarnings(
  { merges, range }: OpenSheet,
  layout: Layout,
  file: string,
  options: ReadOptions,
): Warning[] {
  const firstRow = layout.firstDataRow - Number(layout.header !== undefined);
  const merge = merges.find(
    (own) =>
      own.lastRow >= firstRow &&
      own.firstRow <= range.lastRow &&
      own.lastColumn >= range.firstColumn &&
      own.firstColumn <= range.lastColumn,
  );
  if (merge === undefined || options.mergedCells !== undefined) return [];
  const name = `${columnLetters(merge.firstColumn)}${merge.firstRow}:${columnLetters(merge.lastColumn)}${merge.lastRow}`;
  const advice =
    'To have it in all of them, set the option mergedCells to "fill". If not, set the option mergedCells to "first".';
  return [
    {
      code: "MERGED_CELLS",
      message: `${file} has merged cells, as ${name}, whose value is read only in the first. ${advice}`,
      file,
    },
  ];
}
