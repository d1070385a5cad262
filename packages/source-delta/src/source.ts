import { type FilePartition, readFilePartition, type Source } from "@millrace/core/connector";
import { runCommand } from "./commands.js";
import { READ_OPTIONS } from "./options.js";
import { dataFileFormat } from "./read/data-files.js";
import { loadTable } from "./read/table.js";
import { deltaSink } from "./write/sink.js";

export const deltaSource: Source<FilePartition> = {
  name: "delta",
  contractVersion: 1,
  takesPath: true,
  readOptions: READ_OPTIONS,
  load: loadTable,
  read: (partition, context) => readFilePartition(dataFileFormat, partition, context),
  sink: deltaSink,
  runCommand,
};
