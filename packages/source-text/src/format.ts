import {
  type Batch,
  type FileFormat,
  flatten,
  isValid,
  lineWriter,
  parseOptions,
  type RowPrinter,
  viewOf,
} from "@millrace/core/connector";
import { READ_OPTIONS, WRITE_OPTIONS } from "./options.js";
import { TextReader } from "./reader.js";
import { checkTextSchema } from "./schema.js";

/** As in Spark, a null is an empty line. */
function printerFor({ columns }: Batch): RowPrinter {
  const vector = flatten(columns[0]);
  if (vector.layout !== "bytes") throw new TypeError("a string column must have the bytes layout");
  const { offsets, validity } = vector;
  const data = viewOf(vector.data);
  return (row, out) => {
    if (isValid(validity, row)) out.addBytes(data, offsets[row], offsets[row + 1]);
  };
}

export const textFormat: FileFormat = {
  name: "text",
  contractVersion: 1,
  readOptions: READ_OPTIONS,
  writeOptions: WRITE_OPTIONS,
  reader: (options) => new TextReader(parseOptions(READ_OPTIONS, options)),
  writer: (schema, given) => {
    checkTextSchema(schema);
    const options = parseOptions(WRITE_OPTIONS, given);
    return lineWriter({ extension: ".txt", lineSep: options.lineSep ?? "\n", printerFor }, options);
  },
};
