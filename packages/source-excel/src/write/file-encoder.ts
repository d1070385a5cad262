import {
  type Batch,
  type ByteSink,
  type FileEncoder,
  type FormatWriter,
  MillraceError,
  type Settings,
  type StructType,
  TextBuilder,
  type TimeZone,
  timeZone,
  type Value,
  valueFormatter,
  valueReader,
} from "@millrace/core/connector";
import { columnLetters, MAX_COLUMNS, MAX_ROWS } from "../cell-reference.js";
import type { WriteOptions } from "../options.js";
import { checkCellTypes } from "../schema.js";
import { ZipWriter } from "../zip/zip-writer.js";
import { type CellPrinter, cellPrinter, textCell } from "./cells.js";
import { fixedParts, SHEET_END, SHEET_PART, StyleId, sheetStart } from "./parts.js";

type ValueAt = (row: number) => Value;

const CHUNK_BYTES = 512 * 1024;
/** The widths stand before the rows, so they go by the rows of the first chunk, and at most by this many. */
const MEASURED_ROWS = 1000;
const MIN_WIDTH = 9;
const MAX_WIDTH = 60;
const PADDING = 2;

/** In characters. Those of East Asian scripts take two. */
function widthOf(text: string): number {
  const shown = text.slice(0, MAX_WIDTH);
  return Math.min(
    MAX_WIDTH,
    Math.max(MIN_WIDTH, shown.length + (shown.match(/[\u2e80-\ud7a3]/g)?.length ?? 0) + PADDING),
  );
}

class ExcelEncoder implements FileEncoder {
  readonly borrowsBatches = true;
  private readonly zip: ZipWriter;
  private readonly printers: readonly CellPrinter[];
  private readonly formatters: readonly ((value: Value) => string)[];
  private readonly cellStarts: readonly string[];
  private readonly widths: number[];
  private out = new TextBuilder();
  private rowCount = 0;
  private hasStarted = false;

  constructor(
    sink: ByteSink,
    { fields }: StructType,
    private readonly options: WriteOptions,
    zone: TimeZone,
  ) {
    this.zip = new ZipWriter(sink);
    this.printers = fields.map((field) => cellPrinter(field, zone, options));
    this.formatters = fields.map(({ type }) => valueFormatter(type, zone));
    this.cellStarts = fields.map((_, index) => `<c r="${columnLetters(index)}`);
    this.widths = fields.map(({ name }) => widthOf(name));
    if (options.header === false) return;
    const cells = fields.map(({ name }, index) => `${this.cellStarts[index]}1"${textCell(name, name, StyleId.header)}`);
    this.out.addText(`<row r="1">${cells.join("")}</row>`);
    this.rowCount = 1;
  }

  get bufferedBytes(): number {
    return this.out.length === 0 ? 0 : this.out.bytes.length;
  }

  async write(batch: Batch, rows?: Int32Array): Promise<void> {
    const count = (rows ?? batch).length;
    if (this.rowCount + count > MAX_ROWS) {
      throw new MillraceError("TOO_MANY_ROWS", `a sheet holds ${MAX_ROWS} rows, with its header.`, {
        hint: `Write a folder of workbooks, and set the option maxRecordsPerFile to ${MAX_ROWS - 1}.`,
      });
    }
    const columns = batch.columns.map((column) => valueReader(column));
    for (let index = 0; index < count; index++) {
      this.addRow(columns, rows === undefined ? index : rows[index]);
      if (this.out.length >= CHUNK_BYTES) await this.send();
    }
  }

  async flush(): Promise<void> {
    await this.send();
    this.out = new TextBuilder();
  }

  async finish(): Promise<void> {
    this.out.addText(SHEET_END);
    await this.flush();
    await this.zip.endEntry();
    await this.zip.finish();
  }

  private addRow(columns: readonly ValueAt[], row: number): void {
    const reference = `${++this.rowCount}"`;
    const isMeasured = !this.hasStarted && this.rowCount <= MEASURED_ROWS;
    let xml = `<row r="${reference}>`;
    for (let index = 0; index < columns.length; index++) {
      const value = columns[index](row);
      if (value === null) continue;
      xml += this.cellStarts[index] + reference + this.printers[index](value);
      if (isMeasured) this.widths[index] = Math.max(this.widths[index], widthOf(this.formatters[index](value)));
    }
    this.out.addText(`${xml}</row>`);
  }

  private async send(): Promise<void> {
    const { zip, out, options } = this;
    if (!this.hasStarted) {
      this.hasStarted = true;
      for (const [name, xml] of fixedParts(options.sheet ?? "Sheet1")) await zip.addEntry(name, xml);
      await zip.startEntry(SHEET_PART);
      await zip.write(Buffer.from(sheetStart(this.widths, options.header ?? true)));
    }
    if (out.length > 0) await zip.write(out.bytes.subarray(0, out.length));
    out.length = 0;
  }
}

/** Writes workbooks of one sheet. Throws at columns that a sheet cannot hold. */
export function excelWriter(schema: StructType, options: WriteOptions, settings: Settings): FormatWriter {
  checkCellTypes(schema);
  if (schema.fields.length > MAX_COLUMNS) {
    throw new MillraceError("TOO_MANY_COLUMNS", `a sheet holds ${MAX_COLUMNS} columns.`, { hint: "Select fewer." });
  }
  const zone = timeZone(options.timeZone ?? settings.timeZone);
  return { extension: ".xlsx", open: async (sink) => new ExcelEncoder(sink, schema, options, zone) };
}
