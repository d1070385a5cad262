import {
  type Context,
  checkOptionNames,
  type DataFile,
  type FilePartition,
  type FileSet,
  fileScan,
  type LoadRequest,
  MillraceError,
  type Options,
  parseOptions,
  sameType,
  structType,
  type Table,
} from "@millrace/core/connector";
import type { AddFile } from "../log/actions.js";
import { versionAt } from "../log/commit-times.js";
import { requireLog, resolveUri } from "../log/listing.js";
import { loadSnapshot } from "../log/snapshot.js";
import { READ_OPTIONS } from "../options.js";
import { partitionReader } from "../partition-values.js";
import { tableSchemaOf, withoutDeltaMetadata } from "../table-schema.js";
import { dataFileFormat, type TableFindings } from "./data-files.js";
import { fileMayMatch, liveRows } from "./file-skipping.js";

/** Some of a table's files, for core's file scan. */
export function fileSetOf(table: TableFindings, adds: readonly AddFile[], options: Options, context: Context): FileSet {
  const { root, schema } = table;
  const { fields } = withoutDeltaMetadata(schema.logical);
  const partitionValuesOf = partitionReader(schema, context.settings);
  const files = adds.map((add): DataFile => {
    const path = resolveUri(context.fileSystem, root, add.path);
    const details = add.deletionVector ?? undefined;
    return { path, size: add.size, partitionValues: partitionValuesOf(add), details };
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

/** A loaded table's `version`, by which a write tells what has been committed since. */
export interface LoadedVersion {
  readonly root: string;
  readonly tableId: string;
  readonly version: number;
  /** The newest version at the time of loading, which is later than `version` after time travel. */
  readonly latest: number;
}

function onlyPath({ paths }: LoadRequest): string {
  if (paths.length === 1) return paths[0];
  if (paths.length === 0) throw new MillraceError("PATH_NOT_GIVEN", "reading delta needs a path.");
  const hint = "Load each table, and union them.";
  throw new MillraceError("DELTA_MULTIPLE_LOAD_PATH", "Delta reads one table at a time.", { hint });
}

export async function loadTable(request: LoadRequest, context: Context): Promise<Table<FilePartition>> {
  checkOptionNames("reading delta", request.options, READ_OPTIONS);
  const { versionAsOf, timestampAsOf, ...fileOptions } = parseOptions(READ_OPTIONS, request.options);
  if (versionAsOf !== undefined && timestampAsOf !== undefined) {
    throw new MillraceError("INVALID_OPTION", "give versionAsOf or timestampAsOf, not both.");
  }
  const log = await requireLog(context.fileSystem, onlyPath(request));
  const wanted = timestampAsOf === undefined ? versionAsOf : await versionAt(log, timestampAsOf, context);
  const { root, version, metadata, files } = await loadSnapshot(log, "files", context, wanted);
  const schema = tableSchemaOf(metadata, root);
  if (request.schema !== undefined && !sameType(request.schema, schema.logical)) {
    throw new MillraceError("DELTA_UNSUPPORTED_SCHEMA_DURING_READ", "the schema that is given is not the table's.", {
      file: root,
      hint: "Leave it out, and select or cast the columns after loading.",
    });
  }
  const adds = [...files.values()];
  const fileSet = fileSetOf({ root, schema }, adds, fileOptions, context);
  const bytes = adds.reduce((sum, add) => sum + add.size, 0);
  return {
    schema: withoutDeltaMetadata(schema.logical),
    partitionColumns: fileSet.partitionFields.map((field) => field.name),
    estimate: { bytes },
    version: { root, tableId: metadata.id, version, latest: log.latest } satisfies LoadedVersion,
    statistics: async () => {
      const rows = adds.reduce((sum, add) => sum + (liveRows(add) ?? Number.NaN), 0);
      return Number.isNaN(rows) ? undefined : { rows, bytes };
    },
    verdict: () => "inexact",
    scan: (scanRequest) => {
      const scan = fileScan(fileSet, scanRequest);
      return { ...scan, describe: async (own) => ({ ...(await scan.describe?.(own)), Version: String(version) }) };
    },
  };
}
