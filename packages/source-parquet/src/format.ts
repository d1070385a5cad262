import { type FileFormat, parseOptions } from "@millrace/core/connector";
import { READ_OPTIONS, WRITE_OPTIONS } from "./options.js";
import { ParquetReader } from "./read/reader.js";
import { parquetWriter } from "./write/writer.js";

/** Parquet for single files. Table formats such as Delta Lake are built on it. */
export const parquetFormat: FileFormat & Required<Pick<FileFormat, "writer">> = {
  name: "parquet",
  contractVersion: 1,
  skipsByPredicates: true,
  numbersRows: true,
  readOptions: READ_OPTIONS,
  writeOptions: WRITE_OPTIONS,
  reader: (options) => new ParquetReader(parseOptions(READ_OPTIONS, options)),
  writer: parquetWriter,
};
