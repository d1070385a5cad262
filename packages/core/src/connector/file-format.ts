import type { Batch } from "../columns/vector.js";
import type { DataType, StructType } from "../types/data-type.js";
import type { Settings, Warning } from "../types/settings.js";
import type { Context, ScanContext } from "./context.js";
import type { ByteSink, ReadableFile } from "./file-system.js";
import type { OptionSpec, Options } from "./options.js";
import type { ColumnReference, Predicate } from "./predicate.js";
import type { TableStatistics } from "./source.js";
import type { ColumnStatistics } from "./statistics-pruner.js";

/** Infers, splits, decodes and encodes single files. Folders, partitions and commits are not its business. */
export interface FileFormat<Piece = unknown> {
  readonly name: string;
  readonly contractVersion: 1;
  /** Whether `decode` uses predicates to skip rows. The engine always tests them again. */
  readonly skipsByPredicates?: boolean;
  /** Whether every decoded batch has `firstRow`. */
  readonly numbersRows?: boolean;
  /** Whether `decode` gives the records that it drops to the context's `quarantine`. */
  readonly reportsBadRecords?: boolean;
  /** A write to a path that ends so, such as `.xlsx`, makes one file and no folder, unless the options say otherwise. */
  readonly singleFileExtension?: string;
  /** With the options common to all files, these are all that a user may set. */
  readonly readOptions: OptionSpec;
  readonly writeOptions?: OptionSpec;
  /** Warnings about options that are valid but hardly what was meant. Called once for each load and each write. */
  optionWarnings?(options: Options): readonly Warning[];
  /** Called on each thread that takes part in a load or a scan. Throws on a bad option. */
  reader(options: Options, settings: Settings): FormatReader<Piece>;
  /** Called before anything is written, and again for each task. Throws on a bad option or an unsupported type. */
  writer?(schema: StructType, options: Options, settings: Settings): FormatWriter;
}

export interface DecodeRequest {
  /** All the columns that the files are taken to hold. */
  readonly fileSchema: StructType;
  /** The ones to give, in this order, with structs cut down to the needed fields. One that a file lacks is null. */
  readonly schema: StructType;
  /** Columns whose values come from directory names. A file may hold them as well. */
  readonly partitionColumns: readonly string[];
  readonly predicates: readonly Predicate[];
  readonly limit?: number | undefined;
  /** What the reader's `findings` gave, if the schema was inferred. */
  readonly findings?: unknown;
  /** Whether a field with `parquet.field.id` in its metadata is found by that id, whatever the file calls it. */
  readonly matchByFieldId?: boolean | undefined;
  /** In `decode`: the `details` of the file at hand, where a table format has given some. */
  readonly fileDetails?: unknown;
}

export interface DecodedBatch extends Batch {
  /** If the format knows it: how many of the file's rows lie before this batch. */
  readonly firstRow?: number;
  /** How far each row lies from `firstRow`. Without it, the rows are consecutive. */
  readonly rowOffsets?: Int32Array;
}

/**
 * The part of inference that any thread can do. Tasks and results are plain data. The engine uses it for large inputs
 * only, and drops what a file's tasks gave if one of them throws, so `inferSchema` must also work without it.
 */
export interface FormatSurvey<Task = unknown, Result = unknown> {
  /**
   * The tasks that together look at a file, each at about `pieceBytes` of it. Called for every file, in order, on the
   * reader that then infers the schema. The file is opened only when it is read.
   */
  plan(file: ReadableFile, pieceBytes: number, context: Context, written?: StructType): Promise<readonly Task[]>;
  /** Called on any thread, maybe on another reader. */
  run(file: ReadableFile, task: Task, context: Context): Promise<Result>;
}

/** The caller opens and closes the files, and adds their paths to errors. */
export interface FormatReader<Piece = unknown> {
  /** Throws if files of this format cannot be read with the user's schema. */
  checkSchema?(schema: StructType): void;
  /**
   * `undefined` for a file that says nothing of its columns. `void` is the type of a column of nulls.
   * `written` is a hint: the columns of Millrace's last write of this format to the folder.
   * `surveyed` holds the results of the file's tasks in their order, if `survey` has planned any and they have run.
   */
  inferSchema(
    file: ReadableFile,
    context: Context,
    written?: StructType,
    surveyed?: readonly unknown[],
  ): Promise<StructType | undefined>;
  /** Lets inference read the files on all threads. */
  readonly survey?: FormatSurvey | undefined;
  /** A type for a column that has type `a` in one file and `b` in another, if the format allows that. */
  widen?(a: DataType, b: DataType): DataType | undefined;
  /**
   * For a format whose files state their types: a type for a column that is `a` in one file and `b` in another.
   * `decode` must then read both as that type.
   */
  commonType?(a: DataType, b: DataType): DataType | undefined;
  /** The inferred `schema`, with `void` for each atomic column or field in which the file has only nulls. */
  valueSchema?(file: ReadableFile, schema: StructType): Promise<StructType>;
  /** Whether files may differ in their columns without `mergeSchema`. */
  readonly mergesSchemas?: boolean;
  /** Has the last word on the schema inferred from all the files. */
  completeSchema?(schema: StructType): StructType;
  /** Plain data that inference has learnt beside the schema, for every scan of the load. */
  findings?(): unknown;
  /**
   * Cuts a large file into pieces of about `pieceBytes`, in order. Pieces are plain data.
   * `undefined` means that the file must be read whole.
   */
  split?(
    file: ReadableFile,
    pieceBytes: number,
    request: DecodeRequest,
    context: ScanContext,
  ): Promise<readonly Piece[] | undefined>;
  /**
   * Tells a remote file, by `willRead`, what `decode` is going to read. Called before `decode` with the same arguments,
   * maybe while another file is being decoded. Without it, a file that is read whole is fetched ahead whole.
   * A failure is passed over, since `decode` will meet it too.
   */
  readAhead?(file: ReadableFile, piece: Piece | undefined, request: DecodeRequest, context: Context): Promise<void>;
  /** Reads one piece, or without one the whole file. */
  decode(
    file: ReadableFile,
    piece: Piece | undefined,
    request: DecodeRequest,
    context: ScanContext,
  ): AsyncIterable<DecodedBatch>;
  /**
   * As `decode`, for a caller that is done with each batch before it asks for the next. The batches may therefore
   * share buffers, which spares a copy and the garbage. A dictionary's own buffers must never be used again.
   */
  decodeLent?(
    file: ReadableFile,
    piece: Piece | undefined,
    request: DecodeRequest,
    context: ScanContext,
  ): AsyncIterable<DecodedBatch>;
  /**
   * Frees what the reader keeps from one file for the next. Called when inference ends, and after each run of files
   * that a thread has read. More files may follow, and another call of `decode` may still be running. Must not throw.
   */
  releaseBuffers?(): void;
  /** The rows of a file and the ranges of its columns, for a format that can tell without reading them. */
  statistics?(file: ReadableFile, fileSchema: StructType, context: Context): Promise<TableStatistics>;
  /** Lines for `explain()`, given the first file of the scan. */
  describe?(file: ReadableFile, request: DecodeRequest, context: Context): Promise<Readonly<Record<string, string>>>;
}

export interface FormatWriter {
  /** The end of a file's name, such as `.snappy.parquet`. */
  readonly extension: string;
  /** Starts a file. One task may have many open at once. */
  open(sink: ByteSink): Promise<FileEncoder>;
}

/** Calls never overlap. After a throw, or if the job fails, the encoder gets `discard` and is dropped. */
export interface FileEncoder {
  /** The memory held by rows that are not in the sink yet. */
  readonly bufferedBytes: number;
  /** True if it keeps nothing of a batch once `write` has settled, so that the batch's buffers may be used again. */
  readonly borrowsBatches?: boolean;
  /** Adds the batch's rows at `rows`, or all of them. The others must cause no error. `rows` is only lent. */
  write(batch: Batch, rows?: Int32Array): Promise<void>;
  /** Hands the buffered rows to the sink, to free their memory. */
  flush(): Promise<void>;
  /** Completes the file. The caller closes the sink. */
  finish(): Promise<void>;
  /** Frees what the garbage collector would be slow to free. No other call follows. Must not throw. */
  discard?(): void;
  /** Called after `finish`. Covers the atomic columns, and such fields inside structs. */
  statistics?(): readonly WrittenStatistics[];
}

/** What one column of a finished file holds. Plain data. */
export interface WrittenStatistics extends ColumnStatistics {
  readonly column: ColumnReference;
}
