import {
  type Batch,
  type Buckets,
  type Context,
  type FileEncoder,
  type FileFormat,
  type FormatWriter,
  joinPath,
  MillraceError,
  type Options,
  parseOptions,
  rowRange,
  type StructType,
  structType,
  type TaskWriter,
  takeBatch,
  throwIfAborted,
  timeZone,
  type Value,
} from "@millrace/core/connector";
import { groupRows } from "@millrace/kernels";
import { Background } from "../background.js";
import { eachAtOnce } from "../commit/store/requests.js";
import { syncTree } from "../durable.js";
import { DATA_FILE_OPTIONS, DEFAULT_MAX_PARTITIONS } from "../options.js";
import { DeferredRows, type RoutedRows } from "./deferred-rows.js";
import { type FileLimits, OpenFile } from "./open-file.js";
import { OutputFile } from "./output-file.js";
import { type Destination, PartitionRouter } from "./partition-router.js";
import { encoderBudget, type Shares, taskShares } from "./shares.js";
import { UploadFile } from "./upload-file.js";

/** What all the tasks of one write share. Plain data. */
export interface DataFileJob {
  /** A UUID, which makes the names of this write's files unlike any other's. */
  readonly id: string;
  /** Must exist. */
  readonly directory: string;
  /** Of the batches, partition columns included. */
  readonly schema: StructType;
  readonly partitionBy: readonly string[];
  /** The format's, and `DATA_FILE_OPTIONS`. Others are passed over. */
  readonly options: Options;
  readonly buckets?: Buckets | undefined;
  /** The columns that go into the files, in order. Default: all but the partition columns. */
  readonly columns?: readonly string[] | undefined;
  /** The zone of the timestamps in directory names. Default: the option `timeZone`, or else the session's. */
  readonly timeZone?: string | undefined;
  /** Puts the files straight into `directory` under names without an extension, for the caller to move. */
  readonly isStaged?: boolean | undefined;
  /**
   * On an object store, uploads each staged file to its place in the folder `target`, or to the file `target`, for the
   * caller to publish.
   */
  readonly upload?: { readonly target: string; readonly isFile: boolean } | undefined;
}

export interface WrittenFile {
  /** `a=1/b=2`, or empty. */
  readonly directory: string;
  /** Spark's kind of name, such as `part-00000-<id>-c000.snappy.parquet`. */
  readonly name: string;
  /** Where it is now. */
  readonly path: string;
  /** For an upload, what `ObjectStore.publish` needs. */
  readonly ticket?: string | undefined;
  /** An empty string has become null. */
  readonly partitionValues: readonly Value[];
  readonly rows: number;
  readonly bytes: number;
  readonly statistics: ReturnType<NonNullable<FileEncoder["statistics"]>> | undefined;
}

const ONLY_DESTINATION: Destination = { directory: "", partitionValues: [], bucket: undefined };

/** A batch that shares no buffer with this one. */
function ownCopy(batch: Batch): Batch {
  const { serialize, deserialize } = process.getBuiltinModule("node:v8");
  return deserialize(serialize(batch));
}

function padded(number: number, width: number): string {
  return String(number).padStart(width, "0");
}

/**
 * Writes one task's rows to files in `name=value` directories, with bounded memory and few files open. While there
 * are few partitions, rows go straight to their files; after that they wait, and are written at `commit`.
 */
export class DataFileWriter implements TaskWriter<WrittenFile[]> {
  /** Known once the format has opened a file. Rows that are deferred after that are copied. */
  borrowsBatches = false;
  private readonly writer: FormatWriter;
  private readonly dataSchema: StructType;
  private readonly dataColumns: number[];
  private readonly router: PartitionRouter | undefined;
  private readonly limits: FileLimits;
  private readonly shares: Shares;
  private readonly closing: Background;
  /** By destination. */
  private readonly open = new Map<number, OpenFile>();
  private readonly fileCounts: number[] = [];
  private readonly outputs: OutputFile[] = [];
  private readonly written: WrittenFile[] = [];
  private deferred: DeferredRows | undefined;

  constructor(
    format: FileFormat,
    private readonly job: DataFileJob,
    private readonly task: number,
    private readonly context: Context,
  ) {
    if (!format.writer) throw new MillraceError("UNSUPPORTED_OPERATION", `"${format.name}" cannot be written.`);
    const { partitionBy, buckets } = job;
    const { fields } = job.schema;
    const names = fields.map((field) => field.name);
    const columns = job.columns ?? names.filter((name) => !partitionBy.includes(name));
    const positions = new Map(names.map((name, index) => [name, index]));
    this.dataColumns = columns.map((name) => positions.get(name) ?? -1);
    this.dataSchema = structType(this.dataColumns.map((index) => fields[index]));
    this.writer = format.writer(this.dataSchema, job.options, context.settings);

    const options = parseOptions(DATA_FILE_OPTIONS, job.options);
    const { maxRecordsPerFile = 0, targetFileSize = Infinity, maxPartitions = DEFAULT_MAX_PARTITIONS } = options;
    this.limits = { rows: maxRecordsPerFile > 0 ? maxRecordsPerFile : Infinity, bytes: targetFileSize };
    this.shares = taskShares(context);
    this.closing = new Background(this.shares.closingFiles);
    const zone = timeZone(job.timeZone ?? options.timeZone ?? context.settings.timeZone);
    const routing = { fields, partitionBy, buckets, zone, maxPartitions };
    this.router = partitionBy.length > 0 || buckets ? new PartitionRouter(routing, context) : undefined;
  }

  /** Without partitions, even a batch of no rows makes a file. */
  write(batch: Batch): Promise<void> {
    return this.writeRows(batch, undefined);
  }

  async writeRows(whole: Batch, rows: Int32Array | undefined): Promise<void> {
    const batch = { length: whole.length, columns: this.dataColumns.map((index) => whole.columns[index]) };
    if (this.router === undefined) return this.append(0, batch, rows);
    const ids = this.router.route(whole, rows);
    const { length: count } = this.router.destinations;
    const { binBits, deferredBytes: memoryBytes } = this.shares;
    if (count <= 2 ** binBits) return this.appendRouted({ batch, ids }, 0, count, rows);
    this.deferred ??= new DeferredRows({ schema: this.dataSchema, binBits, memoryBytes }, this.context);
    const chosen = rows ? takeBatch(batch, rows) : batch;
    this.deferred.add({ batch: this.borrowsBatches ? ownCopy(chosen) : chosen, ids });
  }

  /** The files are then whole and synced, as are their directories unless they are staged. */
  async commit(): Promise<WrittenFile[]> {
    const { deferred, job, written } = this;
    const binSize = 2 ** this.shares.binBits;
    deferred?.finishAdding();
    for (let first = 0; first < (this.router?.destinations.length ?? 1); first += binSize) {
      for (const rows of deferred?.takeBin(first / binSize) ?? []) {
        throwIfAborted(this.context.signal);
        await this.appendRouted(rows, first, binSize);
      }
      for (const [id, file] of this.open) await this.finishFile(id, file);
    }
    this.router?.release();
    await this.closing.finish();
    const directories = written.map((file) => file.directory);
    if (!job.isStaged) await syncTree(this.context.fileSystem, job.directory, directories);
    return written;
  }

  /** Removes the files that it has written. */
  async abort(): Promise<void> {
    for (const { encoder } of this.open.values()) encoder.discard?.();
    this.router?.release();
    await this.closing.settle();
    await eachAtOnce(this.outputs, (output) => output.remove());
  }

  private async appendRouted(
    { batch, ids }: RoutedRows,
    first: number,
    count: number,
    chosen?: Int32Array,
  ): Promise<void> {
    for (const [index, rows] of groupRows(ids, { count, first, rows: chosen }).entries()) {
      if (rows.length > 0) await this.append(first + index, batch, rows);
    }
    let excess = -encoderBudget(this.shares, this.open.size * this.dataColumns.length);
    for (const { encoder } of this.open.values()) excess += encoder.bufferedBytes;
    if (excess > 0) await this.flushLargest(excess);
  }

  private async flushLargest(bytesToFree: number): Promise<void> {
    const buffers = [...this.open.values()].map(({ encoder }) => ({ encoder, bytes: encoder.bufferedBytes }));
    let excess = bytesToFree;
    for (const { encoder, bytes } of buffers.sort((a, b) => b.bytes - a.bytes)) {
      if (excess <= 0) break;
      await encoder.flush();
      excess -= bytes;
    }
  }

  private async append(id: number, batch: Batch, rows: Int32Array | undefined): Promise<void> {
    const { length } = rows ?? batch;
    let start = 0;
    do {
      const file = this.open.get(id) ?? (await this.startFile(id));
      const end = Math.min(length, start + file.room);
      const part = end - start === length ? rows : (rows?.subarray(start, end) ?? rowRange(start, end));
      if (end > start) await file.encoder.write(batch, part);
      file.rows += end - start;
      start = end;
      if (await file.isFull()) await this.finishFile(id, file);
    } while (start < length);
  }

  private destination(id: number): Destination {
    return this.router?.destinations[id] ?? ONLY_DESTINATION;
  }

  private async startFile(id: number): Promise<OpenFile> {
    const { job, task } = this;
    const { directory, bucket } = this.destination(id);
    const count = this.fileCounts[id] ?? 0;
    this.fileCounts[id] = count + 1;
    const bucketTag = bucket === undefined ? "-" : `_${padded(bucket, 5)}.`;
    const name = `part-${padded(task, 5)}-${job.id}${bucketTag}c${padded(count, 3)}${this.writer.extension}`;
    const output = await this.newOutput(directory, name);
    this.outputs.push(output);
    const file = new OpenFile(name, output, await this.writer.open(output), this.limits);
    this.open.set(id, file);
    this.borrowsBatches = file.encoder.borrowsBatches === true;
    return file;
  }

  private async newOutput(directory: string, name: string): Promise<OutputFile> {
    const { job, task } = this;
    const { fileSystem } = this.context;
    const store = await fileSystem.objectStore?.(job.directory);
    if (!job.isStaged) {
      if (store === undefined) await fileSystem.makeDirectory(joinPath(job.directory, directory));
      return new OutputFile(joinPath(job.directory, directory, name), fileSystem);
    }
    const draft = joinPath(job.directory, `${task}-${this.outputs.length}`);
    if (store === undefined || job.upload === undefined) return new OutputFile(draft, fileSystem);
    const path = job.upload.isFile ? job.upload.target : joinPath(job.upload.target, directory, name);
    return new OutputFile(path, fileSystem, await UploadFile.start(store, path, draft));
  }

  private async finishFile(id: number, { name, output, encoder, rows }: OpenFile): Promise<void> {
    await encoder.finish();
    this.open.delete(id);
    const { directory, partitionValues } = this.destination(id);
    const statistics = this.job.isStaged ? undefined : encoder.statistics?.();
    const file = { directory, name, path: output.path, partitionValues, rows, bytes: output.size, statistics };
    const index = this.written.push(file) - 1;
    await this.closing.start(async () => {
      await output.finish();
      if (output.ticket !== undefined) this.written[index] = { ...file, ticket: output.ticket };
    });
  }
}
