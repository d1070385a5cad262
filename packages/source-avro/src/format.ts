import { type FileFormat, parseOptions } from "@millrace/core/connector";
import { READ_OPTIONS, WRITE_OPTIONS } from "./options.js";
import { AvroReader } from "./read/reader.js";
import { avroWriter } from "./write/file-encoder.js";

export const avroFormat: FileFormat = {
  name: "avro",
  contractVersion: 1,
  readOptions: READ_OPTIONS,
  writeOptions: WRITE_OPTIONS,
  reader: (options) => new AvroReader(parseOptions(READ_OPTIONS, options)),
  writer: (schema, options, settings) => avroWriter(schema, parseOptions(WRITE_OPTIONS, options), settings),
};
