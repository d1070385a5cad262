import type { Context } from "../connector/context.js";
import type { FileFormat } from "../connector/file-format.js";
import type { FileStatus } from "../connector/file-system.js";
import { checkOptionNames, type Options, parseOptions } from "../connector/options.js";
import type { LoadRequest, Source, Table } from "../connector/source.js";
import { asNullable, type Field, fieldIndex, type StructType, structType } from "../types/data-type.js";
import { MillraceError } from "../types/errors.js";
import type { Settings } from "../types/settings.js";
import { withQuarantineOptions } from "./bad-records.js";
import { narrowsBuckets } from "./buckets.js";
import { fileIncrements } from "./file-increments.js";
import { FILE_READ_OPTIONS, type FileReadOptions } from "./file-options.js";
import { type FilePartition, readFilePartition } from "./file-partition.js";
import { fileScan } from "./file-scan.js";
import { fileStatistics } from "./file-statistics.js";
import { isSurveyPartition, readSurveyPartition, type SurveyPartition } from "./file-survey.js";
import type { FolderRecord } from "./folder-record.js";
import { inferFileSchema } from "./infer-schema.js";
import { type ListedFile, type Listing, listFiles } from "./listing.js";
import { discoverPartitions } from "./partition-discovery.js";
import { baseName } from "./paths.js";

/** Spark names its files so too, but empties `_SUCCESS` when it writes. */
const OUR_FILE_NAME = /^part-\d{5,}-[\da-f]{8}-/;

/** Partition columns go last. One that the files hold too keeps its place, and takes the partition's type. */
function tableSchema(fileSchema: StructType, partitionFields: readonly Field[], caseSensitive: boolean): StructType {
  const fields = [...fileSchema.fields];
  for (const field of partitionFields) {
    const index = fieldIndex(fields, field.name, caseSensitive);
    fields[index < 0 ? fields.length : index] = field;
  }
  return structType(fields);
}

/** The separator and the like that a folder was written with, unless it now holds files that another tool named. */
function recalledOptions(files: readonly ListedFile[], record: FolderRecord | undefined, settings: Settings): Options {
  if (record?.options === undefined || settings.defaults === "spark") return {};
  const isOfRecord = ({ path, records }: ListedFile): boolean =>
    OUR_FILE_NAME.test(baseName(path)) && records.some(({ id }) => id === record.id);
  return files.every(isOfRecord) ? record.options : {};
}

/** The paths that were given and the files found below them. A filtered listing says nothing of what else was there. */
function listedState(
  { paths }: LoadRequest,
  { pathGlobFilter, modifiedBefore, modifiedAfter }: FileReadOptions,
  files: readonly ListedFile[],
  { fileSystem }: Context,
): { listedPaths: string[]; listedFiles: string[] } | undefined {
  if ((pathGlobFilter ?? modifiedBefore ?? modifiedAfter) !== undefined) return undefined;
  return { listedPaths: paths.map((path) => fileSystem.resolve(path)), listedFiles: files.map((file) => file.path) };
}

/** A load of files, or of the bytes of a stream that the session has kept. */
interface FileRequest extends LoadRequest {
  readonly spooled?: FileStatus;
}

/** Files that have not arrived cannot be inferred from, so an incremental load needs a schema. */
async function loadIncrementally(
  format: FileFormat,
  request: LoadRequest,
  context: Context,
): Promise<Table<FilePartition>> {
  if (request.schema === undefined) {
    throw new MillraceError("UNABLE_TO_INFER_SCHEMA", "readStream needs a schema for files.", {
      hint: "Give one with schema(). To infer it once, take that of session.read on the same folder.",
    });
  }
  const options = { ...parseOptions(FILE_READ_OPTIONS, request.options), allowNoMatches: true };
  const table = await tableOfFiles(format, request, await listFiles(request.paths, options, context), context);
  const increments = fileIncrements({
    list: async (own) => {
      const { files } = await listFiles(request.paths, options, own);
      const record = files[0]?.records.find((candidate) => candidate.format === format.name);
      // As in a batch, the files in a folder that is no partition are passed over.
      const found = new Set(discoverPartitions(files, table.schema, options, own).files.map(({ path }) => path));
      return {
        files: files.filter(({ path }) => found.has(path)),
        options: recalledOptions(files, record, own.settings),
      };
    },
    tableOf: (files, recalled, own) => {
      const ownRequest = { ...request, schema: table.schema, options: { ...recalled, ...request.options } };
      return tableOfFiles(format, ownRequest, { files, record: undefined }, own);
    },
  });
  return { ...table, increments };
}

async function loadFiles(format: FileFormat, given: FileRequest, context: Context): Promise<Table<FilePartition>> {
  const { settings } = context;
  checkOptionNames(`reading ${format.name}`, given.options, format.readOptions, FILE_READ_OPTIONS);
  const request = { ...given, options: await withQuarantineOptions(format, given, context) };
  if (request.paths.length === 0) throw new MillraceError("PATH_NOT_GIVEN", `reading ${format.name} needs a path.`);
  const options = parseOptions(FILE_READ_OPTIONS, request.options);
  // Refuses a bad option before any listing.
  format.reader(request.options, settings);
  for (const warning of format.optionWarnings?.(request.options) ?? []) context.warn(warning);
  if (request.isStreaming) return loadIncrementally(format, request, context);
  const { spooled } = request;
  const listing = spooled
    ? { files: [{ ...spooled, segments: [], isNested: false, records: [] }], record: undefined }
    : await listFiles(request.paths, options, context);
  const table = await tableOfFiles(format, request, listing, context);
  return spooled ? table : { ...table, version: listedState(request, options, listing.files, context) };
}

async function tableOfFiles(
  format: FileFormat,
  request: LoadRequest,
  listing: Listing,
  context: Context,
): Promise<Table<FilePartition>> {
  const { settings } = context;
  const options = parseOptions(FILE_READ_OPTIONS, request.options);
  const declared = request.schema && (settings.defaults === "spark" ? asNullable(request.schema) : request.schema);
  // A write of no rows to a partitioned folder leaves nothing but its record.
  const recorded = listing.files.length === 0 && listing.record?.format === format.name ? listing.record : undefined;
  const known = declared ?? recorded?.schema;
  const { fields: partitionFields, files } = discoverPartitions(listing.files, known, options, context);
  const record = listing.files[0]?.records.find((candidate) => candidate.format === format.name);
  const readOptions = { ...recalledOptions(listing.files, record, settings), ...request.options };
  const reader = format.reader(readOptions, settings);
  const written = record && structType(record.schema.fields.filter(({ name }) => !record.partitionBy.includes(name)));
  const fileSchema = known
    ? structType(known.fields.filter((field) => !partitionFields.includes(field)))
    : await inferFileSchema(reader, { files, options: readOptions, written }, options, context).finally(() =>
        reader.releaseBuffers?.(),
      );
  if (fileSchema === undefined) {
    const reason = files.length === 0 ? "there are no data files here." : "the files are empty.";
    const hasDeeperFiles = files.length < listing.files.length;
    throw new MillraceError("UNABLE_TO_INFER_SCHEMA", reason, {
      file: request.paths.join(", "),
      hint: hasDeeperFiles ? "Set recursiveFileLookup to read its subfolders." : "Check the path, or give a schema.",
    });
  }
  if (declared) reader.checkSchema?.(fileSchema);

  const { buckets, paths: location } = request;
  const findings = reader.findings?.();
  const fileSet = { findings, format, options: readOptions, location, fileSchema, partitionFields, files, buckets };
  return {
    schema: tableSchema(fileSchema, partitionFields, settings.caseSensitive),
    partitionColumns: partitionFields.map((field) => field.name),
    estimate: { bytes: files.reduce((sum, file) => sum + file.size, 0) },
    files: { list: files, numbersRows: format.numbersRows ?? false },
    statistics: (planning) => fileStatistics(fileSet, planning),
    verdict: (predicate) =>
      format.skipsByPredicates || narrowsBuckets(predicate, buckets) ? "inexact" : "unsupported",
    scan: (scanRequest) => fileScan(fileSet, scanRequest),
  };
}

/** A source over folders of files of one format. */
export function fileSource(format: FileFormat): Source<FilePartition> {
  return {
    name: format.name,
    contractVersion: 1,
    load: (request, context) => loadFiles(format, request, context),
    read: (partition: FilePartition | SurveyPartition, context) =>
      isSurveyPartition(partition)
        ? readSurveyPartition(format, partition, context)
        : readFilePartition(format, partition, context),
  };
}
