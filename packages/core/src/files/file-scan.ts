import { vectorFromValues } from "../columns/values.js";
import type { ScanContext } from "../connector/context.js";
import type { DataFile } from "../connector/data-file.js";
import type { DecodeRequest, FileFormat } from "../connector/file-format.js";
import { type Options, parseOptions } from "../connector/options.js";
import { type Predicate, predicateColumns } from "../connector/predicate.js";
import type { Scan, ScanRequest } from "../connector/source.js";
import type { Buckets } from "../connector/write.js";
import { type Field, type StructType, structType } from "../types/data-type.js";
import { redactUrls } from "../types/redact-urls.js";
import { quarantineSpec } from "./bad-records.js";
import { bucketFilter } from "./buckets.js";
import { mapConcurrently } from "./concurrently.js";
import { METADATA_COLUMN, ROW_ID_COLUMN } from "./file-columns.js";
import { FILE_READ_OPTIONS, skipOrThrow } from "./file-options.js";
import type { FilePartition, FilePiece, FileReading } from "./file-partition.js";
import { type SizedFile, withListedFile } from "./read-file.js";
import { isRemote, schemeOf } from "./urls.js";

const MEGABYTE = 2 ** 20;
/** Many pieces for each thread, so that the threads finish at nearly the same time. */
const LOCAL_PIECES = { smallest: 2 * MEGABYTE, largest: 64 * MEGABYTE, perThread: 32 };
/** A thread waits for a round trip at the start of each remote piece, so those are fewer. */
const REMOTE_PIECES = { smallest: 8 * MEGABYTE, largest: 256 * MEGABYTE, perThread: 3 };
const REMOTE_SPLITS_AT_ONCE = 8;
/** What opening a file costs, in bytes that could have been read instead. */
export const OPEN_COST = 32 * 1024;

/** Files of one format that make up a table. */
export interface FileSet {
  readonly format: FileFormat;
  readonly options: Options;
  readonly location: readonly string[];
  readonly fileSchema: StructType;
  readonly findings: unknown;
  readonly partitionFields: readonly Field[];
  readonly files: readonly DataFile[];
  readonly buckets?: Buckets | undefined;
  /** For a table format with statistics of its own: false only if the file has no row for these predicates. */
  mayMatch?(file: DataFile, predicates: readonly Predicate[]): boolean;
}

function totalSize(files: readonly SizedFile[]): number {
  return files.reduce((sum, file) => sum + file.size, 0);
}

function prunePartitions({ files, partitionFields }: FileSet, { partitionFilter }: ScanRequest): readonly DataFile[] {
  if (partitionFilter === undefined) return files;
  const columns = partitionFields.map(({ type }, column) => {
    const values = files.map((file) => file.partitionValues[column]);
    return vectorFromValues(type, values);
  });
  return Array.from(partitionFilter({ length: files.length, columns }), (index) => files[index]);
}

function pruneFiles(fileSet: FileSet, request: ScanRequest): readonly DataFile[] {
  const { buckets, fileSchema } = fileSet;
  const files = prunePartitions(fileSet, request).filter(
    (file) => fileSet.mayMatch?.(file, request.predicates) ?? true,
  );
  if (buckets === undefined) return files;
  const mayMatch = bucketFilter(buckets, fileSchema, request.predicates);
  return files.filter((file) => mayMatch(file.path));
}

function decodeRequest({ fileSchema, findings, partitionFields }: FileSet, request: ScanRequest): DecodeRequest {
  const partitionColumns = partitionFields.map((field) => field.name);
  const isInFiles = (name: string): boolean => !partitionColumns.includes(name);
  return {
    fileSchema,
    findings,
    partitionColumns,
    schema: structType(request.schema.fields.filter((field) => isInFiles(field.name))),
    predicates: request.predicates.filter((predicate) =>
      predicateColumns(predicate).every(({ path }) => isInFiles(path[0])),
    ),
    limit: request.limit,
  };
}

/** The names of the hidden columns that a scan asks for. A real column of such a name comes first. */
function hiddenColumnsIn({ fileSchema, partitionFields }: FileSet, { schema }: ScanRequest): string[] {
  const isIn = (fields: readonly Field[], name: string): boolean => fields.some((field) => field.name === name);
  return [METADATA_COLUMN, ROW_ID_COLUMN].filter(
    (name) => isIn(schema.fields, name) && !isIn(fileSchema.fields, name) && !isIn(partitionFields, name),
  );
}

function withoutColumns(request: ScanRequest, names: readonly string[]): ScanRequest {
  return {
    ...request,
    schema: structType(request.schema.fields.filter(({ name }) => !names.includes(name))),
    predicates: request.predicates.filter((own) => predicateColumns(own).every(({ path }) => !names.includes(path[0]))),
  };
}

function numbered(files: readonly DataFile[], all: readonly DataFile[]): DataFile[] {
  const numbers = new Map(all.map((file, number) => [file, number]));
  return files.map((file) => ({ ...file, number: numbers.get(file) }));
}

/** The size of the pieces into which these files are cut. */
export function pieceBytesFor(files: readonly SizedFile[], threads: number): number {
  const { smallest, largest, perThread } = files.some(({ path }) => isRemote(path)) ? REMOTE_PIECES : LOCAL_PIECES;
  return Math.ceil(Math.min(largest, Math.max(smallest, totalSize(files) / (threads * perThread))));
}

/** Large files are split, and runs of small ones are put together. */
async function planPartitions(
  format: FileFormat,
  files: readonly DataFile[],
  reading: FileReading,
  context: ScanContext,
): Promise<FilePartition[]> {
  // A table format may name files on a store that nothing has used yet, and workers get only the plugins that are loaded.
  for (const { path } of new Map(files.map((file) => [schemeOf(file.path), file])).values()) {
    await context.fileSystem.objectStore?.(path);
  }
  const reader = format.reader(reading.options, context.settings);
  const pieceBytes = pieceBytesFor(files, context.threads);
  const atOnce = files.some(({ path }) => isRemote(path)) ? REMOTE_SPLITS_AT_ONCE : 1;
  const split = async (listed: DataFile): Promise<readonly unknown[] | undefined> => {
    if (listed.size <= 2 * pieceBytes || reader.split === undefined) return undefined;
    // A reader's calls must not overlap.
    const own = atOnce > 1 ? format.reader(reading.options, context.settings) : reader;
    try {
      return await withListedFile(context.fileSystem, listed, async (file) =>
        own.split?.(file, pieceBytes, reading.request, context),
      );
    } catch (error) {
      skipOrThrow(error, parseOptions(FILE_READ_OPTIONS, reading.options), context);
      return [];
    }
  };

  const groups: FilePiece[][] = [];
  let room = 0;
  for (const [index, pieces] of (await mapConcurrently(files, atOnce, split)).entries()) {
    const file = files[index];
    for (const piece of pieces ?? []) groups.push([{ file, piece }]);
    if (pieces !== undefined) {
      room = 0;
      continue;
    }
    if (file.size >= room) {
      groups.push([]);
      room = pieceBytes;
    }
    groups[groups.length - 1].push({ file, piece: undefined });
    room -= file.size + OPEN_COST;
  }
  return groups.map((pieces) => ({ reading, pieces }));
}

/** Prunes, splits and groups the files. `readFilePartition` reads what it plans. */
export function fileScan(fileSet: FileSet, whole: ScanRequest): Scan<FilePartition> {
  const { format, options, partitionFields } = fileSet;
  const hiddenColumns = hiddenColumnsIn(fileSet, whole);
  const request = hiddenColumns.length === 0 ? whole : withoutColumns(whole, hiddenColumns);
  const pruned = pruneFiles(fileSet, request);
  const files = hiddenColumns.includes(ROW_ID_COLUMN) ? numbered(pruned, fileSet.files) : pruned;
  const decoding = decodeRequest(fileSet, request);
  const quarantine = quarantineSpec(options, fileSet.fileSchema);
  const reading = { options, quarantine, partitionFields, hiddenColumns, schema: whole.schema, request: decoding };
  return {
    partitions: (context) => {
      context.metrics.filesRead += files.length;
      context.metrics.filesSkipped += fileSet.files.length - files.length;
      context.metrics.bytesSkipped += totalSize(fileSet.files) - totalSize(files);
      return planPartitions(format, files, reading, context);
    },
    describe: async (context) => {
      const lines = {
        Location: fileSet.location.map(redactUrls).join(", "),
        Files: `${files.length} of ${fileSet.files.length}`,
      };
      const reader = format.reader(options, context.settings);
      if (reader.describe === undefined || files.length === 0) return lines;
      const details = await withListedFile(context.fileSystem, files[0], async (file) =>
        reader.describe?.(file, reading.request, context),
      );
      return { ...lines, ...details };
    },
  };
}
