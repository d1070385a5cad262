// Turns the rows of a sheet into batches, and deals with the cells and rows that do not fit.
import {
  BATCH_ROWS,
  type DecodedBatch,
  type Field,
  type MalformedPolicy,
  MillraceError,
  type ScanMetrics,
  typeName,
} from "@millrace/core/connector";
import { keepRowsAdvice, quoted, type ValueRules, valueHint } from "@millrace/inference";
import { columnLetters } from "../cell-reference.js";
import type { ReadOptions } from "../options.js";
import { Cell, Kind, type Row } from "./cell.js";
import { type ColumnBuilder, columnBuilder } from "./column-builder.js";

/** The options and settings of one read, checked and resolved. */
export interface Rules extends ValueRules {
  readonly options: ReadOptions;
  readonly policy: MalformedPolicy;
}

/** Where the scan's columns lie in a sheet. */
export interface Placement {
  /** The table's columns are those from `first` up to `end`. */
  readonly first: number;
  readonly end: number;
  /** For each field of the scan, the sheet's column, or -1. */
  readonly columns: readonly number[];
  /** The place among the scan's fields of the column for malformed rows, or -1. */
  readonly corruptIndex: number;
  /** Whether the schema has that column, in this scan or not. */
  readonly keepsCorruptText: boolean;
}

const MAX_BATCH_CELLS = 2 ** 19;
const MAX_BATCH_TEXT_BYTES = 8 * 2 ** 20;

function cellName(column: number, row: Row): string {
  return `${columnLetters(column)}${row.number}`;
}

export class BatchBuilder {
  length = 0;
  private readonly capacity: number;
  private readonly builders: readonly ColumnBuilder[];

  constructor(
    private readonly fields: readonly Field[],
    private readonly placement: Placement,
    private readonly rules: Rules,
    private readonly metrics: ScanMetrics,
  ) {
    this.capacity = Math.min(BATCH_ROWS, Math.ceil(MAX_BATCH_CELLS / Math.max(1, fields.length)));
    this.builders = fields.map((field) => columnBuilder(field, this.capacity, rules));
  }

  get isFull(): boolean {
    let bytes = 0;
    for (const builder of this.builders) bytes += builder.textBytes(this.length);
    return this.length === this.capacity || bytes >= MAX_BATCH_TEXT_BYTES;
  }

  addBlank(): void {
    for (const builder of this.builders) builder.storeNull(this.length);
    this.length++;
  }

  add(row: Row): void {
    const { columns, first, end, corruptIndex, keepsCorruptText } = this.placement;
    let isMalformed = !this.staysInTable(row);
    for (let index = 0; index < columns.length; index++) {
      if (!this.store(index, row)) isMalformed = true;
    }
    if (isMalformed && this.rules.policy.mode === "dropMalformed") {
      this.metrics.recordsDropped++;
      return;
    }
    if (isMalformed && !keepsCorruptText) this.metrics.recordsNulled++;
    if (isMalformed && corruptIndex >= 0) {
      const whole = new Cell();
      whole.setText(JSON.stringify(row.texts(first, Math.max(end, row.width) - first)));
      this.builders[corruptIndex].store(whole, this.length);
    }
    this.length++;
  }

  take(): DecodedBatch {
    const { length } = this;
    this.length = 0;
    return { length, columns: this.builders.map((builder) => builder.take(length)) };
  }

  /** Throws if the mode says to fail, and otherwise gives false. */
  private malformed(reason: string, row: Row, column: string | undefined, hint: string): false {
    if (this.rules.policy.mode === "failFast")
      throw new MillraceError("MALFORMED_RECORD", reason, { line: row.number, column, hint });
    return false;
  }

  private staysInTable(row: Row): boolean {
    const { first, end } = this.placement;
    for (let column = 0; column < row.width; column++) {
      if ((column >= first && column < end) || row.cells[column].isBlank) continue;
      const reason = `cell ${cellName(column, row)} holds ${quoted(row.cells[column].value())}, and lies outside the schema's columns.`;
      return this.malformed(
        reason,
        row,
        undefined,
        `Set the option range to the table's cells, or ${keepRowsAdvice()}`,
      );
    }
    return true;
  }

  private store(index: number, row: Row): boolean {
    const column = this.placement.columns[index];
    const builder = this.builders[index];
    const cell = column >= 0 && column < row.width ? row.cells[column] : undefined;
    if (cell === undefined || cell.kind === Kind.empty || cell.kind >= Kind.error) {
      builder.storeNull(this.length);
      return (
        cell === undefined ||
        cell.kind === Kind.empty ||
        this.passOver(cell, this.fields[index].name, cellName(column, row), row)
      );
    }
    if (builder.store(cell, this.length)) return true;
    const field = this.fields[index];
    const reason = `cannot read ${quoted(cell.value())} in cell ${cellName(column, row)} as ${typeName(field.type)}.`;
    return this.malformed(
      reason,
      row,
      field.name,
      valueHint(field, cell.kind === Kind.text ? cell.value() : "", this.rules),
    );
  }

  /** For an error, or a formula without a result. */
  private passOver(cell: Cell, column: string, name: string, row: Row): boolean {
    const { notices, options } = this.rules;
    if (cell.kind === Kind.formula) {
      const advice = "Open the workbook in a spreadsheet program and save it, which computes them.";
      notices.add(
        "FORMULAS_NOT_COMPUTED",
        column,
        () => `has formulas without a stored result, as in ${name}, which are read as null. ${advice}`,
      );
      return true;
    }
    const keep = 'set the option errorCells to "text"';
    if (options.errorCells === "fail")
      return this.malformed(
        `cell ${name} holds the error ${cell.value()}.`,
        row,
        column,
        `Mend the formula, or ${keep}.`,
      );
    if (options.errorCells === undefined) {
      const advice = `To keep them, ${keep}. If null is right, set the option errorCells to "null".`;
      notices.add(
        "ERROR_CELLS_NULLED",
        column,
        () => `has errors, as ${cell.value()} in ${name}, which are read as null. ${advice}`,
      );
    }
    return true;
  }
}
