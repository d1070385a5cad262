// Finds where a sheet's table starts, and whether it has a header, by the rules that CSV files are read by.
import type { Warning } from "@millrace/core";
import {
  ambiguousHeader,
  cellsOf,
  countTitles,
  type Expected,
  type HeaderLayout,
  headerWarning,
  isBlank,
  isHeaderVerdict,
  judgeHeader,
  type SampleRecord,
  titleWarning,
  type Verdict,
} from "@millrace/inference";
import type { ReadOptions } from "../options.js";
import { isBlankRow, type OpenSheet } from "./open-sheet.js";

/** Where a sheet's table lies. Plain data. */
export interface Layout extends HeaderLayout {
  readonly firstColumn: number;
  readonly firstDataRow: number;
}

/** A row's `start` is its number. */
interface SampleRow extends SampleRecord {
  readonly isBold: boolean;
}

const SAMPLED_ROWS = 100;
/** A bold first row above plain ones is one more sign of a header. */
const WITH_BOLD: Partial<Record<Verdict, Verdict>> = {
  likelyHeader: "header",
  unclear: "likelyHeader",
  likelyData: "likelyHeader",
  data: "likelyData",
};

async function sampleRows(sheet: OpenSheet): Promise<SampleRow[]> {
  const rows: SampleRow[] = [];
  await sheet.scan((row) => {
    if (isBlankRow(row)) return true;
    const shown = row.cells.slice(0, row.width).filter((cell) => !cell.isBlank);
    const cells = row.texts(0, row.cells.indexOf(shown[shown.length - 1]) + 1);
    const filled = cells.findLastIndex((cell) => !isBlank(cell)) + 1;
    rows.push({
      cells,
      filled,
      isBroken: false,
      start: row.number,
      end: row.number + 1,
      isBold: shown.every((cell) => cell.isBold),
    });
    return rows.length < SAMPLED_ROWS;
  });
  return rows;
}

function firstUsedColumn(rows: readonly SampleRow[]): number {
  return Math.min(
    ...rows.map(({ cells }) => cells.findIndex((cell) => cell !== "")).filter((column) => column >= 0),
    Infinity,
  );
}

/** The rows from a column on, all of one width. */
function aligned(rows: readonly SampleRow[], firstColumn: number): SampleRow[] {
  const length = Math.max(...rows.map(({ cells }) => cells.length)) - firstColumn;
  return rows.map((row) => ({
    ...row,
    cells: Array.from({ length }, (_, index) => row.cells[firstColumn + index] ?? ""),
    filled: Math.max(0, row.filled - firstColumn),
  }));
}

function verdictOn(
  [first, ...body]: readonly SampleRow[],
  sheet: OpenSheet,
  options: ReadOptions,
  expected: Expected | undefined,
): Verdict {
  const known = options.header ?? (sheet.workbook.isOwn ? first.isBold : undefined);
  if (known !== undefined) return known ? "header" : "data";
  const judged = judgeHeader(first.cells, cellsOf(body), expected);
  const verdict = first.isBold && !body[0]?.isBold ? (WITH_BOLD[judged] ?? judged) : judged;
  if (verdict === "unclear") throw ambiguousHeader(first.cells);
  return verdict;
}

/** The layout as the first rows show it, and what was assumed. A sheet that shows nothing has a table of no columns. */
export async function detectLayout(
  sheet: OpenSheet,
  path: string,
  options: ReadOptions,
  expected: Expected | undefined,
): Promise<{ layout: Layout; warnings: Warning[] }> {
  const { range } = sheet;
  const sample = await sampleRows(sheet);
  const isPlaced = options.range !== undefined || sheet.workbook.isOwn;
  const columnOf = (rows: readonly SampleRow[]): number =>
    isPlaced || firstUsedColumn(rows) === Infinity ? range.firstColumn : firstUsedColumn(rows);
  if (sample.length === 0) {
    return {
      layout: {
        header: undefined,
        width: 0,
        namedWidth: 0,
        firstColumn: range.firstColumn,
        firstDataRow: range.firstRow,
      },
      warnings: [],
    };
  }
  const titleCount =
    isPlaced || options.skipRows !== undefined
      ? 0
      : countTitles(aligned(sample, columnOf(sample)), options.header, expected);
  const firstColumn = columnOf(sample.slice(titleCount));
  const table = aligned(sample.slice(titleCount), firstColumn);
  const [first] = table;
  const verdict = verdictOn(table, sheet, options, expected);
  const isHeader = isHeaderVerdict(verdict);
  const titles = sample.slice(0, titleCount).map(({ cells }) => cells.filter((cell) => cell !== "").join(", "));
  const layout = {
    header: isHeader ? first.cells.map((cell) => cell.trim()) : undefined,
    width: first.cells.length,
    namedWidth: isHeader ? Math.max(1, first.filled) : first.cells.length,
    firstColumn,
    firstDataRow: isHeader ? first.end : isPlaced ? range.firstRow : first.start,
  };
  const warnings = [titleWarning(titles, first.start - 1, path), headerWarning(verdict, first.cells, path)];
  return { layout, warnings: warnings.filter((warning) => warning !== undefined) };
}
