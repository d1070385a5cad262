// The sheet that the options choose, with only the cells that they ask for.
import { type Context, MillraceError, type ReadableFile, throwIfAborted } from "@millrace/core/connector";
import { quoted } from "@millrace/inference";
import type { CellRange } from "../cell-reference.js";
import type { ReadOptions } from "../options.js";
import { Kind, type Row } from "./cell.js";
import { MergeFiller } from "./merged-cells.js";
import { SheetRows } from "./sheet-rows.js";
import { type CellTables, openWorkbook, type Sheet, type Workbook } from "./workbook.js";

/** Takes a row, and gives false to pause or to stop. */
export type RowVisitor = (row: Row) => boolean;

const WHOLE_SHEET: CellRange = { firstRow: 1, lastRow: Infinity, firstColumn: 0, lastColumn: Infinity };

function chooseSheet(sheets: readonly Sheet[], wanted: string | number | undefined): Sheet {
  const named = sheets.find(({ name }) => typeof wanted === "string" && name.toLowerCase() === wanted.toLowerCase());
  const withCells = sheets.filter(({ part }) => part !== undefined);
  const sheet =
    wanted === undefined
      ? (withCells.find(({ isVisible }) => isVisible) ?? withCells[0])
      : (named ?? sheets[Number(wanted) - 1]);
  if (sheet?.part !== undefined) return sheet;
  const list = sheets.map(({ name }, index) => `${index + 1} ${quoted(name)}`).join(", ");
  throw new MillraceError(
    "SHEET_NOT_FOUND",
    `it has no sheet ${wanted === undefined ? "" : `${JSON.stringify(wanted)} `}with cells.`,
    {
      hint: `Set the option sheet to a number or a name. The sheets are: ${list}.`,
    },
  );
}

/** Whether a row shows nothing. */
export function isBlankRow({ cells, width }: Row): boolean {
  for (let column = 0; column < width; column++) if (!cells[column].isBlank) return false;
  return true;
}

export class OpenSheet {
  readonly range: CellRange;
  /** Known once all the rows have been read. */
  merges: readonly CellRange[] = [];

  private constructor(
    readonly workbook: Workbook,
    readonly sheet: Sheet,
    private readonly tables: CellTables,
    private readonly options: ReadOptions,
    private readonly context: Context,
  ) {
    const range = options.range ?? WHOLE_SHEET;
    this.range = { ...range, firstRow: range.firstRow + (options.skipRows ?? 0) };
  }

  static async open(file: ReadableFile, options: ReadOptions, context: Context): Promise<OpenSheet> {
    const workbook = await openWorkbook(file, options.maxCompressionRatio);
    const sheet = chooseSheet(workbook.sheets, options.range?.sheet ?? options.sheet);
    const opened = new OpenSheet(workbook, sheet, await workbook.readTables(), options, context);
    // The merges follow the rows, so filling them takes a pass of its own.
    if (options.mergedCells === "fill") await opened.scan(() => true);
    return opened;
  }

  /** Visits the rows in the range, with the cells outside it emptied. Yields whenever `visit` pauses, and between windows. */
  async *steps(visit: RowVisitor): AsyncGenerator<void> {
    const { firstRow, lastRow } = this.range;
    const filler = this.options.mergedCells === "fill" ? new MergeFiller(this.merges) : undefined;
    const rows = this.rowsOf(this.sheet);
    const visitInRange: RowVisitor = (row) => {
      filler?.fill(row);
      return row.number < firstRow || row.number > lastRow || visit(this.cleaned(row));
    };
    try {
      while (await rows.read(visitInRange)) {
        throwIfAborted(this.context.signal);
        yield;
      }
      this.merges = rows.merges;
    } finally {
      await rows.close();
    }
  }

  /** Visits the rows until `visit` gives false. */
  async scan(visit: RowVisitor): Promise<void> {
    let goesOn = true;
    const steps = this.steps((row) => {
      goesOn = visit(row);
      return goesOn;
    });
    for await (const _ of steps) if (!goesOn) break;
  }

  /** Whether another sheet of the workbook shows anything. */
  async hasCells(other: Sheet): Promise<boolean> {
    const rows = this.rowsOf(other);
    let isBlank = true;
    const visit: RowVisitor = (row) => {
      isBlank = isBlankRow(row);
      return isBlank;
    };
    try {
      while (isBlank && (await rows.read(visit))) throwIfAborted(this.context.signal);
    } finally {
      await rows.close();
    }
    return !isBlank;
  }

  private rowsOf({ part = "" }: Sheet): SheetRows {
    return new SheetRows(this.workbook.archive.read(part), this.tables);
  }

  private cleaned(row: Row): Row {
    const { nullValue, errorCells } = this.options;
    row.width = Math.min(row.width, this.range.lastColumn + 1);
    for (let column = 0; column < row.width; column++) {
      const cell = row.cells[column];
      if (cell.kind === Kind.error && errorCells === "text") cell.kind = Kind.text;
      const isNull =
        nullValue !== undefined && (cell.kind === Kind.text || cell.kind === Kind.error) && cell.value() === nullValue;
      if (isNull || column < this.range.firstColumn) cell.kind = Kind.empty;
    }
    return row;
  }
}
