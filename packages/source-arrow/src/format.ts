import { type FileFormat, parseOptions } from "@millrace/core/connector";
import { READ_OPTIONS, WRITE_OPTIONS } from "./options.js";
import { ArrowReader } from "./read/reader.js";
import { arrowWriter } from "./write/file-encoder.js";

export const arrowFormat: FileFormat = {
  name: "arrow",
  contractVersion: 1,
  readOptions: READ_OPTIONS,
  writeOptions: WRITE_OPTIONS,
  reader: (options) => new ArrowReader(parseOptions(READ_OPTIONS, options)),
  writer: (schema, options) => arrowWriter(schema, parseOptions(WRITE_OPTIONS, options)),
};
