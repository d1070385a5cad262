import {
  type FormatWriter,
  flatten,
  lineWriter,
  type Settings,
  type StructType,
  TextBuilder,
} from "@millrace/core/connector";
import { LinePrinter } from "@millrace/kernels";
import type { WriteOptions } from "../options.js";
import { checkTypes } from "../supported-types.js";
import { objectFormat } from "./values.js";

/** Writes JSON Lines. Throws at once on a bad option or an unsupported type. */
export function jsonWriter(schema: StructType, options: WriteOptions, settings: Settings): FormatWriter {
  checkTypes(schema);
  const line = objectFormat(schema, { options, settings }, `}${options.lineSep ?? "\n"}`);
  const printer = new LinePrinter(line, flatten, new TextBuilder());
  return lineWriter({ extension: ".json", addLines: printer.addLines.bind(printer) }, options);
}
