import { type FileFormat, parseOptions } from "@millrace/core/connector";
import { patternWarnings } from "@millrace/inference";
import { READ_OPTIONS, SHARED_OPTIONS, WRITE_OPTIONS } from "./options.js";
import { CsvReader, type Piece } from "./read/reader.js";
import { rulesOf } from "./read/rules.js";
import { csvWriter } from "./write/csv-writer.js";

export const csvFormat: FileFormat<Piece> = {
  name: "csv",
  contractVersion: 1,
  reportsBadRecords: true,
  readOptions: READ_OPTIONS,
  writeOptions: WRITE_OPTIONS,
  optionWarnings: (options) => patternWarnings(parseOptions(SHARED_OPTIONS, options)),
  reader: (options, settings) => new CsvReader(rulesOf(parseOptions(READ_OPTIONS, options), settings)),
  writer: (schema, options, settings) => csvWriter(schema, parseOptions(WRITE_OPTIONS, options), settings),
};
