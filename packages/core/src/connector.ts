// All that a connector or an executor may import. Every name here is kept for good.

// The contract.

export { BatchSizes } from "./connector/batch-sizes.js";
export type {
  Catalog,
  DatabaseDefinition,
  Databases,
  Definitions,
  FunctionDefinition,
  TableDefinition,
  TableLayout,
} from "./connector/catalog.js";
export type { Context, ScanContext, ScanMetrics } from "./connector/context.js";
export type {
  DecodedBatch,
  DecodeRequest,
  FileEncoder,
  FileFormat,
  FormatReader,
  FormatSurvey,
  FormatWriter,
  WrittenStatistics,
} from "./connector/file-format.js";
export type {
  ByteRange,
  ByteSink,
  FileScope,
  FileStatus,
  FileSystem,
  ReadableFile,
  WritableFile,
} from "./connector/file-system.js";
export { MALFORMED_OPTIONS, type MalformedPolicy, malformedPolicy } from "./connector/malformed-records.js";
export type { ObjectStore, StagedFile, StoredObject, UnfinishedUpload } from "./connector/object-store.js";
export {
  checkOptionNames,
  type OptionRule,
  type OptionSpec,
  type Options,
  option,
  type ParsedOptions,
  parseOptions,
} from "./connector/options.js";
export { type ColumnReference, type Predicate, predicateColumns } from "./connector/predicate.js";
export type {
  Aggregation,
  ColumnRange,
  LoadRequest,
  OrderKey,
  PushedAggregate,
  Scan,
  ScanRequest,
  SizeEstimate,
  Source,
  Table,
  TableStatistics,
  Verdict,
} from "./connector/source.js";
export { type ColumnStatistics, mayMatch } from "./connector/statistics-pruner.js";
export type { Buckets, SaveMode, Sink, TaskWriter, Write, WriteRequest, WriteResult } from "./connector/write.js";

// Types and errors.

export {
  arrayType,
  asNullable,
  type DataType,
  decimalType,
  type Field,
  fieldIndex,
  isNested,
  mapType,
  type StructType,
  sameName,
  sameType,
  structType,
} from "./types/data-type.js";
export { MillraceError, throwIfAborted, toMillraceError } from "./types/errors.js";
export { parseSchema } from "./types/parse-schema.js";
export { schemaToJson } from "./types/schema-json.js";
export type { Settings } from "./types/settings.js";
export { suggest } from "./types/suggest.js";
export { typeName } from "./types/type-text.js";

// Batches.

export { batchFromArrow } from "./columns/arrow/from-arrow.js";
export { type ArrowConverter, arrowConverter } from "./columns/arrow/to-arrow.js";
export { clearBit, countBits, getBit, isValid, newBitmap, setBit } from "./columns/bitmap.js";
export { bufferOf, compareBytes, copyBytes, plainBytes, withRoom } from "./columns/bytes.js";
export { vectorFromValues } from "./columns/checked-values.js";
export { compareValues } from "./columns/compare.js";
export { concatBatches, concatVectors } from "./columns/concat.js";
export { BytesInterner } from "./columns/interners.js";
export { KeyTable } from "./columns/key-table.js";
export { findForbiddenNull } from "./columns/not-null.js";
export { withNulls } from "./columns/spread.js";
export { flatten, rowRange, take, takeBatch } from "./columns/take.js";
export { type Value, valueReader, valueWriter } from "./columns/values.js";
export {
  allocateValues,
  BATCH_ROWS,
  type Batch,
  type BytesVector,
  batchBytes,
  bytesVector,
  childType,
  type DictionaryVector,
  type FixedValues,
  type FixedVector,
  type FlatVector,
  fixedVector,
  type ListVector,
  nullVector,
  type StructVector,
  type Vector,
} from "./columns/vector.js";
export { microsAfter, secondsAt, setLong, setMicros, setSmallDecimal, viewOf, wordsOf } from "./columns/words.js";

// Text and time.

export { daysFromCivil } from "./columns/calendar.js";
export { type Calendar, hybridCalendar } from "./columns/hybrid-calendar.js";
export { valueFormatter } from "./columns/text/format-value.js";
export { readIsoDate, readIsoTimestamp } from "./columns/text/iso-times.js";
export { isNullWord } from "./columns/text/null-words.js";
export { PatternReader } from "./columns/text/parse-datetime.js";
export { divideByPowerOfTen, parseDouble } from "./columns/text/parse-double.js";
export { valueParser } from "./columns/text/parse-value.js";
export { type RowPrinter, type TimeFormats, valuePrinter } from "./columns/text/print-value.js";
export { type DateOrder, SpelledTime } from "./columns/text/spelled-time.js";
export { TextBuilder } from "./columns/text/text-builder.js";
export { type TimeZone, timeZone } from "./columns/time-zone.js";

// Files.

export type { DataFile } from "./connector/data-file.js";
export { type BlockCodec, type BlockCodecName, blockCodec, type CodecUse } from "./files/block-codec.js";
export { bucketIds } from "./files/buckets.js";
export { type ByteStream, chunkStream } from "./files/byte-stream.js";
export { type CommitJournal, commitPaths, parseCommitJournal, readCommitJournal } from "./files/commit-journal.js";
export { type FilePartition, readFilePartition } from "./files/file-partition.js";
export { type FileSet, fileScan } from "./files/file-scan.js";
export { type FolderRecord, folderRecordText, readFolderRecord } from "./files/folder-record.js";
export { type ListedFile, type Listing, listFolder } from "./files/listing.js";
export { type PartitionSegment, parsePartitionSegment, partitionSegment } from "./files/partition-path.js";
export { ancestorsOf, baseName, isHiddenName, isWithin, joinPath, parentPath } from "./files/paths.js";
export { readRange, readText, withFile } from "./files/read-file.js";
export { checkSafeToOverwrite } from "./files/safe-overwrite.js";
export { type BulkLineFormat, type LineFormat, lineWriter } from "./files/text/line-writer.js";
export { openText, TEXT_READ_OPTIONS, type TextFile } from "./files/text/text-file.js";
export { TEXT_WRITE_OPTIONS } from "./files/text/text-output.js";
export { resolveUrl } from "./files/urls.js";

// Executors. The kinds of plans and expressions grow with the engine, so an executor refuses one that it does not know.

export type { Increments } from "./connector/increments.js";
export type { Quarantine } from "./connector/quarantine.js";
export type { ChangeType, CommandResult, Rewritable, Rewrite, TableCommand } from "./connector/rewrite.js";
export { type CompiledSql, compileSql } from "./optimizer/compile-sql.js";
export type { Executor, ExplainMode, JobContext, Plugin } from "./plan/executor.js";
export type { Attribute, Expression, SortOrder, WindowFunction } from "./plan/expression.js";
export type { Plan, Relation } from "./plan/plan.js";
export type { InsertRequest, TableRequest, Tables } from "./plan/tables.js";
