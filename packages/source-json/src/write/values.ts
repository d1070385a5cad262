// Describes the JSON of each type to the kernels, with a general printer for the values that they decline.
import {
  type BytesVector,
  bufferOf,
  type DataType,
  type FixedVector,
  type RowPrinter,
  type Settings,
  type StructType,
  type TextBuilder,
  timeZone,
  type Vector,
  valuePrinter,
} from "@millrace/core/connector";
import { type CellFormat, PrintKind, valueFormat } from "@millrace/kernels";
import type { WriteOptions } from "../options.js";
import { patternOf } from "../read/times.js";
import { QUOTE } from "../syntax/bytes.js";

type Format = CellFormat<Vector, TextBuilder>;

export interface Style {
  readonly options: WriteOptions;
  readonly settings: Settings;
}

const NULL = Buffer.from("null");
const BARE_KINDS = new Set(["boolean", "byte", "short", "int", "long", "decimal", "float", "double"]);

/** A JSON string, with the capital hexadecimal digits that Spark writes. */
function jsonString(text: string): string {
  const wellFormed = Buffer.from(text).toString();
  return JSON.stringify(wellFormed).replace(/\\(?:u(.{4})|.)/g, (all, hex?: string) =>
    hex ? `\\u${hex.toUpperCase()}` : all,
  );
}

function inQuotes(print: RowPrinter): RowPrinter {
  return (row, out) => {
    out.addByte(QUOTE);
    print(row, out);
    out.addByte(QUOTE);
  };
}

function escapedInQuotes(print: RowPrinter): RowPrinter {
  return (row, out) => {
    const start = out.length;
    print(row, out);
    const text = bufferOf(out.bytes).toString("utf8", start, out.length);
    out.length = start;
    out.addText(jsonString(text));
  };
}

function base64Printer(vector: Vector): RowPrinter {
  const { offsets, data } = vector as BytesVector;
  const buffer = bufferOf(data);
  return inQuotes((row, out) => out.addText(buffer.toString("base64", offsets[row], offsets[row + 1])));
}

function fixedFormat(type: DataType, { options, settings }: Style, isKey: boolean): Format {
  const bind = valuePrinter(type, options, settings);
  const plain = (vector: Vector): RowPrinter => bind(vector as FixedVector);
  const pattern = patternOf(type.kind, options);
  if (pattern !== undefined) {
    const quoting = jsonString(pattern) === `"${pattern}"` ? inQuotes : escapedInQuotes;
    return { kind: PrintKind.General, general: (vector) => quoting(plain(vector)) };
  }
  const format = valueFormat(type, timeZone(options.timeZone ?? settings.timeZone), settings.defaults !== "spark");
  if (isKey || !BARE_KINDS.has(type.kind))
    return { ...format, quote: QUOTE, general: (vector) => inQuotes(plain(vector)) };
  // Of the bare values, the kernels decline only doubles and floats. NaN and the infinities stand in quotes.
  const general = (vector: Vector): RowPrinter => {
    const print = plain(vector);
    const printWord = inQuotes(print);
    const { values } = vector as FixedVector;
    return (row, out) => (Number.isFinite(values[row]) ? print(row, out) : printWord(row, out));
  };
  return { ...format, general };
}

/** For a batch's columns, or a struct's fields. `closing` starts with the closing brace. */
export function objectFormat({ fields }: StructType, style: Style, closing = "}"): Format {
  const { ignoreNullFields = true } = style.options;
  const children = fields.map(({ name, type }) => ({
    ...formatOf(type, style),
    lead: Buffer.from(`,${jsonString(name)}:`),
    nullText: ignoreNullFields ? undefined : NULL,
  }));
  return { kind: PrintKind.JsonObject, children, closing: Buffer.from(closing) };
}

function formatOf(type: DataType, style: Style, isKey = false): Format {
  switch (type.kind) {
    case "string":
      return { kind: PrintKind.JsonText };
    case "binary":
      return { kind: PrintKind.General, general: base64Printer };
    case "struct":
      return objectFormat(type, style);
    case "array":
      return { kind: PrintKind.JsonArray, children: [{ ...formatOf(type.element, style), nullText: NULL }] };
    case "map": {
      const value = { ...formatOf(type.value, style), lead: Buffer.from(":"), nullText: NULL };
      const entry = { kind: PrintKind.Record, children: [formatOf(type.key, style, true), value] };
      return { kind: PrintKind.JsonMap, children: [entry] };
    }
    default:
      return fixedFormat(type, style, isKey);
  }
}
