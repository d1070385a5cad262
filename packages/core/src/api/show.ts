// The table that Spark's show() prints, to the character.

import { valueFormatter } from "../columns/text/format-value.js";
import { timeZone } from "../columns/time-zone.js";
import { valueReader } from "../columns/values.js";
import type { Batch } from "../columns/vector.js";
import type { StructType } from "../types/data-type.js";
import { escapeControls } from "../types/escape.js";

export interface TableStyle {
  readonly rows: number;
  /** The most characters in a cell, or 0 for no limit. */
  readonly truncate: number;
  readonly vertical: boolean;
}

const LEAST_WIDTH = 3;
const FULL_WIDTH =
  /[\u1100-\u115F\u2E80-\uA4CF\uAC00-\uD7A3\uF900-\uFAFF\uFE10-\uFE19\uFE30-\uFE6F\uFF00-\uFF60\uFFE0-\uFFE6]/g;

function widthOf(text: string): number {
  return text.length + (text.match(FULL_WIDTH)?.length ?? 0);
}

function shorten(text: string, limit: number): string {
  if (limit <= 0 || text.length <= limit) return text;
  return limit < 4 ? text.slice(0, limit) : `${text.slice(0, limit - 3)}...`;
}

function pad(text: string, width: number, side: "left" | "right"): string {
  const spaces = " ".repeat(width - widthOf(text));
  return side === "left" ? spaces + text : text + spaces;
}

function widest(cells: readonly string[]): number {
  return cells.reduce((width, cell) => Math.max(width, widthOf(cell)), LEAST_WIDTH);
}

function horizontal(names: readonly string[], rows: readonly string[][], { truncate }: TableStyle): string[] {
  const widths = names.map((name, column) => widest([name, ...rows.map((row) => row[column])]));
  const rule = `+${widths.map((width) => "-".repeat(width)).join("+")}+`;
  const line = (cells: readonly string[]): string =>
    `|${cells.map((cell, column) => pad(cell, widths[column], truncate > 0 ? "left" : "right")).join("|")}|`;
  return [rule, line(names), rule, ...rows.map(line), rule];
}

function vertical(names: readonly string[], rows: readonly string[][]): string[] {
  if (rows.length === 0) return ["(0 rows)"];
  const [nameWidth, valueWidth] = [widest(names), widest(rows.flat())];
  return rows.flatMap((row, index) => [
    `-RECORD ${index}`.padEnd(nameWidth + valueWidth + 5, "-"),
    ...row.map((cell, column) => ` ${pad(names[column], nameWidth, "right")} | ${pad(cell, valueWidth, "right")} `),
  ]);
}

/** `batches` may hold one row more than is shown, to tell that there are more. */
export function tableText(schema: StructType, batches: readonly Batch[], style: TableStyle, zone: string): string {
  const formatters = schema.fields.map(({ type }) => valueFormatter(type, timeZone(zone), "show"));
  const all = batches.flatMap(({ length, columns }) => {
    const readers = columns.map(valueReader);
    const cell = (row: number, column: number): string =>
      shorten(escapeControls(formatters[column](readers[column](row))), style.truncate);
    return Array.from({ length }, (_, row) => readers.map((_, column) => cell(row, column)));
  });
  const names = schema.fields.map(({ name }) => escapeControls(name));
  const rows = all.slice(0, style.rows);
  const lines = style.vertical ? vertical(names, rows) : horizontal(names, rows, style);
  if (all.length > style.rows) lines.push(`only showing top ${style.rows} ${style.rows === 1 ? "row" : "rows"}`);
  return `${lines.join("\n")}\n`;
}
