import { findForbiddenNull } from "../columns/not-null.js";
import { constantVector } from "../columns/values.js";
import type { Batch } from "../columns/vector.js";
import type { ScanContext } from "../connector/context.js";
import type { DataFile } from "../connector/data-file.js";
import type { DecodeRequest, FileFormat, FormatReader } from "../connector/file-format.js";
import type { ReadableFile } from "../connector/file-system.js";
import { type Options, parseOptions } from "../connector/options.js";
import type { Field, StructType } from "../types/data-type.js";
import { MillraceError, toMillraceError } from "../types/errors.js";
import { redactUrls } from "../types/redact-urls.js";
import { PieceQuarantine, type QuarantineSpec } from "./bad-records.js";
import { fileColumnValues } from "./file-columns.js";
import { FILE_READ_OPTIONS, skipOrThrow } from "./file-options.js";
import { FileQueue, wholeFileAhead } from "./file-queue.js";

/** What all the partitions of one scan share. */
export interface FileReading {
  readonly options: Options;
  readonly partitionFields: readonly Field[];
  readonly quarantine: QuarantineSpec | undefined;
  readonly hiddenColumns: readonly string[];
  /** The scan's output: the decoded columns, the partition columns and the hidden columns. */
  readonly schema: StructType;
  readonly request: DecodeRequest;
}

export interface FilePiece {
  readonly file: DataFile;
  readonly piece: unknown;
}

/** Plain data, whose fields are for `readFilePartition` alone. */
export interface FilePartition {
  readonly reading: FileReading;
  readonly pieces: readonly FilePiece[];
}

/** One reader for each scan and thread, so that it can keep what it has learnt between pieces. */
const readers = new WeakMap<FileReading, FormatReader>();

function withFileValues(batch: Batch, file: DataFile, { schema, partitionFields, hiddenColumns }: FileReading): Batch {
  if (partitionFields.length === 0 && hiddenColumns.length === 0) return batch;
  let decoded = 0;
  const columns = schema.fields.map((own) => {
    const { name, type } = own;
    if (hiddenColumns.includes(name)) return fileColumnValues(own, batch, file);
    const index = partitionFields.findIndex((field) => field.name === name);
    return index < 0 ? batch.columns[decoded++] : constantVector(type, file.partitionValues[index], batch.length);
  });
  return { length: batch.length, columns };
}

function checkNotNull(batch: Batch, schema: StructType): Batch {
  const column = findForbiddenNull(batch, schema);
  if (column === undefined) return batch;
  throw new MillraceError("NOT_NULL_ASSERT_VIOLATION", "found null where the schema says not null.", {
    column,
    hint: "Declare the column without notNull(), or mend the data.",
  });
}

/** Pieces of a file that has been replaced would be a mix of two files, read with the first one's schema. */
function checkUnchanged(listed: DataFile, opened: ReadableFile): void {
  if (listed.version === undefined || opened.version === undefined || listed.version === opened.version) return;
  throw new MillraceError("FILE_CHANGED", "it has changed since the DataFrame was loaded.", { hint: "Load it again." });
}

function metered(file: ReadableFile, { metrics }: ScanContext): ReadableFile {
  return {
    path: file.path,
    size: file.size,
    version: file.version,
    ...(file.willRead && { willRead: (ranges) => file.willRead?.(ranges) }),
    close: () => file.close(),
    readInto: async (target, position) => {
      const count = await file.readInto(target, position);
      metrics.bytesRead += count;
      return count;
    },
  };
}

/** The batches of one partition that `fileScan` has planned. */
export function readFilePartition(
  format: FileFormat,
  partition: FilePartition,
  context: ScanContext,
): AsyncGenerator<Batch> {
  return readPieces(format, partition, context, false);
}

/** As `readFilePartition`, but each batch is valid only until the next one is asked for. */
export function lendFilePartition(
  format: FileFormat,
  partition: FilePartition,
  context: ScanContext,
): AsyncGenerator<Batch> {
  return readPieces(format, partition, context, true);
}

async function* readPieces(
  format: FileFormat,
  partition: FilePartition,
  context: ScanContext,
  isLent: boolean,
): AsyncGenerator<Batch> {
  const { reading } = partition;
  const reader = readers.get(reading) ?? format.reader(reading.options, context.settings);
  readers.set(reading, reader);
  try {
    yield* decodePieces(reader, partition, context, isLent);
  } finally {
    reader.releaseBuffers?.();
  }
}

async function* decodePieces(
  reader: FormatReader,
  { reading, pieces }: FilePartition,
  context: ScanContext,
  isLent: boolean,
): AsyncGenerator<Batch> {
  const decode = (isLent ? reader.decodeLent : undefined) ?? reader.decode;
  const requestFor = ({ details }: DataFile): DecodeRequest =>
    details === undefined ? reading.request : { ...reading.request, fileDetails: details };
  const prepare = async (opened: ReadableFile, index: number): Promise<ReadableFile> => {
    const { file: listed, piece } = pieces[index];
    const file = metered(opened, context);
    if (file.willRead === undefined) return file;
    if (reader.readAhead === undefined) return piece === undefined ? wholeFileAhead(file) : file;
    await reader.readAhead(file, piece, requestFor(listed), context).catch(() => {});
    return file;
  };
  const files = pieces.map(({ file }) => file);
  // A limit is likely to be met by the first file.
  const queue = new FileQueue(context.fileSystem, files, prepare, reading.request.limit === undefined ? undefined : 1);
  try {
    for (const [index, { file, piece }] of pieces.entries()) {
      let opened: ReadableFile | undefined;
      const quarantine = reading.quarantine && new PieceQuarantine(reading.quarantine, file, context);
      try {
        opened = await queue.open(index);
        checkUnchanged(file, opened);
        const shownPath = redactUrls(file.path);
        for await (const batch of decode.call(
          reader,
          opened,
          piece,
          requestFor(file),
          quarantine ? { ...context, quarantine } : context,
        )) {
          yield { ...checkNotNull(withFileValues(batch, file, reading), reading.schema), file: shownPath };
        }
      } catch (error) {
        const placed = toMillraceError(error, "CORRUPT_FILE", { file: file.path });
        skipOrThrow(placed, parseOptions(FILE_READ_OPTIONS, reading.options), context);
      } finally {
        // The lines of the bad records are counted in the open file.
        await (quarantine === undefined ? opened?.close() : quarantine.flush().finally(() => opened?.close()));
      }
    }
  } finally {
    await queue.close();
  }
}
