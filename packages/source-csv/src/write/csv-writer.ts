import {
  type BulkLineFormat,
  type FormatWriter,
  flatten,
  lineWriter,
  MillraceError,
  type Settings,
  type StructType,
  TextBuilder,
} from "@millrace/core/connector";
import { LinePrinter } from "@millrace/kernels";
import type { WriteOptions } from "../options.js";
import { checkFlat } from "../schema.js";
import { RecordFormat } from "./record-format.js";

export function csvWriter(schema: StructType, options: WriteOptions, settings: Settings): FormatWriter {
  checkFlat(schema);
  const { extension = "csv", encoding = "utf-8", header = settings.defaults !== "spark" } = options;
  if (!/^[a-z]+$/i.test(extension)) {
    throw new MillraceError("INVALID_OPTION", `option "extension" must be letters only, not "${extension}".`);
  }
  const records = new RecordFormat(schema.fields, options, settings);
  const printer = new LinePrinter(records.line, flatten, new TextBuilder());
  const format: BulkLineFormat = {
    extension: `.${extension}`,
    start: (out) => {
      if (options.excel && /^utf/i.test(encoding)) out.addText("\ufeff");
      if (header) records.addHeader(out);
    },
    addLines: printer.addLines.bind(printer),
  };
  return lineWriter(format, options);
}
