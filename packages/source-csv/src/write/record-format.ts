// Describes a line of CSV to the kernels, with a general printer for the values that they decline.
import { isUtf8 } from "node:buffer";
import {
  type BytesVector,
  type Field,
  type FixedVector,
  MillraceError,
  type RowPrinter,
  type Settings,
  TextBuilder,
  timeZone,
  type Vector,
  valuePrinter,
} from "@millrace/core/connector";
import { PATTERN_OPTIONS, type TimeKind } from "@millrace/inference";
import { type CellFormat, PrintKind, valueFormat } from "@millrace/kernels";
import { type Marks, marksOf } from "../marks.js";
import type { WriteOptions } from "../options.js";
import { isText } from "../schema.js";
import { bytesOf, TextCells } from "./text-cells.js";

type Format = CellFormat<Vector, TextBuilder>;

/** The characters of numbers, booleans and ISO times. */
const VALUE_CHARACTER = /[\dA-Za-z+.:-]/;

/** How rows become lines. Throws at once on a bad option. */
export class RecordFormat {
  readonly line: Format;
  private readonly marks: Marks;
  private readonly cells: TextCells;
  private readonly separator: string;
  private readonly lineBreak: string;
  private readonly isSpark: boolean;

  constructor(
    private readonly fields: readonly Field[],
    private readonly options: WriteOptions,
    private readonly settings: Settings,
  ) {
    this.isSpark = settings.defaults === "spark";
    this.marks = marksOf(options, settings);
    this.separator = this.marks.separator ?? ",";
    this.lineBreak = options.lineSep ?? (options.excel ? "\r\n" : "\n");
    this.cells = new TextCells(this.marks, options, this.isSpark);
    const nullText = this.nullText();
    const children = fields.map((field, index) => ({
      ...(isText(field) ? this.textFormat(field, index === 0) : this.fixedFormat(field)),
      lead: bytesOf(index === 0 ? "" : this.separator),
      nullText,
    }));
    this.line = { kind: PrintKind.Record, children, closing: bytesOf(this.lineBreak), mark: this.nullRowMark() };
  }

  addHeader(out: TextBuilder): void {
    for (const [index, { name }] of this.fields.entries()) {
      const bytes = bytesOf(name);
      if (index > 0) out.addText(this.separator);
      this.cells.add(bytes, 0, bytes.length, out, index === 0);
    }
    out.addText(this.lineBreak);
  }

  private nullText(): Uint8Array {
    const { nullValue = "", quoteAll } = this.options;
    if (nullValue === "") return bytesOf(this.isSpark && quoteAll ? this.marks.quote.repeat(2) : "");
    const out = new TextBuilder();
    const bytes = bytesOf(nullValue);
    this.cells.addValue(bytes, bytes.length, out);
    return out.bytes.slice(0, out.length);
  }

  /** Outside a folder of part files, a line of nothing but separators is read as a blank one. */
  private nullRowMark(): Format["mark"] {
    const { singleFile, nullValue = "" } = this.options;
    if (!singleFile || nullValue !== "" || this.isSpark) return undefined;
    const firstValue = this.fields.findIndex((field) => !isText(field));
    return { child: Math.max(0, firstValue), text: bytesOf(this.marks.quote.repeat(2)) };
  }

  private textFormat({ name, type }: Field, isFirst: boolean): Format {
    const { cells } = this;
    const general = (vector: Vector): RowPrinter => {
      const { offsets, data } = vector as BytesVector;
      return (row, out) => {
        if (type.kind === "binary" && !isUtf8(data.subarray(offsets[row], offsets[row + 1]))) {
          throw new MillraceError("UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE", "CSV cannot hold bytes that are not text.", {
            column: name,
            hint: "Write base64() or hex() of the column.",
          });
        }
        cells.add(data, offsets[row], offsets[row + 1], out, isFirst);
      };
    };
    return { kind: type.kind === "string" ? PrintKind.CsvText : PrintKind.General, quoting: cells.quoting, general };
  }

  private fixedFormat({ type }: Field): Format {
    const { options, settings, cells } = this;
    const bind = valuePrinter(type, options, settings);
    const scratch = new TextBuilder();
    const general = (vector: Vector): RowPrinter => {
      const print = bind(vector as FixedVector);
      return (row, out) => {
        scratch.length = 0;
        print(row, scratch);
        cells.addValue(scratch.bytes, scratch.length, out);
      };
    };
    const hasPattern = options[PATTERN_OPTIONS[type.kind as TimeKind]] !== undefined;
    const mayHoldMarks = VALUE_CHARACTER.test(this.separator + this.marks.quote + this.marks.escape + this.lineBreak);
    const quote = options.quoteAll ? cells.quoting.marks?.quote : undefined;
    if (hasPattern || mayHoldMarks || (options.quoteAll && quote === undefined))
      return { kind: PrintKind.General, general };
    return { ...valueFormat(type, timeZone(options.timeZone ?? settings.timeZone), !this.isSpark), quote, general };
  }
}
