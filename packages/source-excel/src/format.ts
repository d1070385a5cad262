import { type FileFormat, parseOptions } from "@millrace/core/connector";
import { READ_OPTIONS, WRITE_OPTIONS } from "./options.js";
import { ExcelReader } from "./read/reader.js";
import { sheetListReader } from "./read/sheet-list.js";
import { excelWriter } from "./write/file-encoder.js";

export const excelFormat: FileFormat = {
  name: "excel",
  contractVersion: 1,
  singleFileExtension: ".xlsx",
  readOptions: READ_OPTIONS,
  writeOptions: WRITE_OPTIONS,
  reader: (given, settings) => {
    const options = parseOptions(READ_OPTIONS, given);
    return options.listSheets ? sheetListReader(options) : new ExcelReader(options, settings);
  },
  writer: (schema, options, settings) => excelWriter(schema, parseOptions(WRITE_OPTIONS, options), settings),
};
