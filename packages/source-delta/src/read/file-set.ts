import { type Context, type DataFile, type FileSet, type Options, structType } from "@millrace/core/connector";
import type { AddFile } from "../log/actions.js";
import { resolveUri } from "../log/listing.js";
import { partitionReader } from "../partition-values.js";
import { withoutDeltaMetadata } from "../table-schema.js";
import { dataFileFormat, type TableFindings } from "./data-files.js";
import { fileMayMatch } from "./file-skipping.js";

/** Some of a table's files, for core's file scan. */
export function fileSetOf(table: TableFindings, adds: readonly AddFile[], options: Options, context: Context): FileSet {
  const { root, schema } = table;
  const { fields } = withoutDeltaMetadata(schema.logical);
  const partitionValuesOf = partitionReader(schema, context.settings);
  const files = adds.map((add): DataFile => {
    const path = resolveUri(context.fileSystem, root, add.path);
    const details = add.deletionVector ?? undefined;
    return { path, size: add.size, modified: add.modificationTime, partitionValues: partitionValuesOf(add), details };
  });
  let addOf: Map<DataFile, AddFile> | undefined;
  return {
    format: dataFileFormat,
    options,
    location: [root],
    fileSchema: structType(fields.filter((_, index) => !schema.partitionIndices.includes(index))),
    findings: table,
    partitionFields: schema.partitionIndices.map((index) => fields[index]),
    files,
    mayMatch: (file, predicates) => {
      if (predicates.length === 0) return true;
      addOf ??= new Map(files.map((other, index) => [other, adds[index]]));
      return fileMayMatch(addOf.get(file) as AddFile, file.partitionValues, predicates, schema);
    },
  };
}
