import { type FileFormat, parseOptions } from "@millrace/core/connector";
import { patternWarnings } from "@millrace/inference";
import { READ_OPTIONS, SHARED_OPTIONS, WRITE_OPTIONS } from "./options.js";
import { JsonReader } from "./read/reader.js";
import type { Piece } from "./read/split.js";
import { jsonWriter } from "./write/file-encoder.js";

export const jsonFormat: FileFormat<Piece> = {
  name: "json",
  contractVersion: 1,
  reportsBadRecords: true,
  readOptions: READ_OPTIONS,
  writeOptions: WRITE_OPTIONS,
  optionWarnings: (options) => patternWarnings(parseOptions(SHARED_OPTIONS, options)),
  reader: (options, settings) => new JsonReader(parseOptions(READ_OPTIONS, options), settings),
  writer: (schema, options, settings) => jsonWriter(schema, parseOptions(WRITE_OPTIONS, options), settings),
};
