// Runs the tasks of a format's inference on all threads. The tasks are the partitions of a scan that no user sees,
// and each row of that scan is the serialized result of one task. So they are scheduled, ordered and cancelled as any
// scan's partitions are.
import { valueReader, vectorFromValues } from "../columns/values.js";
import type { Batch } from "../columns/vector.js";
import type { Context } from "../connector/context.js";
import type { FileFormat, FormatSurvey } from "../connector/file-format.js";
import type { Options } from "../connector/options.js";
import type { Table } from "../connector/source.js";
import { type StructType, structType } from "../types/data-type.js";
import { throwIfAborted } from "../types/errors.js";
import { FileQueue, wholeFileAhead } from "./file-queue.js";
import { OPEN_COST, pieceBytesFor } from "./file-scan.js";
import { type SizedFile, withLazyFile, withOpenFile } from "./read-file.js";

/** Less input than this is read through before a worker would have started. */
const MIN_SURVEYED_BYTES = 8 * 2 ** 20;
const RESULT_SCHEMA = structType([{ name: "result", type: { kind: "binary" }, nullable: true }]);

/** What the built-in executor gives a file source for a load. */
export interface LoadContext extends Context {
  /** Runs a scan of a table whose partitions the source that is being loaded reads. */
  scanTable?(table: Table): AsyncIterable<Batch>;
}

interface FileTask extends SizedFile {
  readonly task: unknown;
}

/** Plain data, for `readSurveyPartition`. */
export interface SurveyPartition {
  readonly options: Options;
  readonly tasks: readonly FileTask[];
}

/** Whether a partition of a file source is one of a survey, and not of the files' rows. */
export function isSurveyPartition(partition: unknown): partition is SurveyPartition {
  return typeof partition === "object" && partition !== null && "tasks" in partition;
}

/** What the surveys of one load need. */
export interface SurveyRequest {
  readonly survey: FormatSurvey | undefined;
  readonly files: readonly SizedFile[];
  readonly options: Options;
  readonly written: StructType | undefined;
}

/** Runs a partition's tasks. A task that throws gives null, and the error comes again when its file has its turn. */
export async function* readSurveyPartition(
  format: FileFormat,
  { options, tasks }: SurveyPartition,
  context: Context,
): AsyncGenerator<Batch> {
  const { serialize } = process.getBuiltinModule("node:v8");
  const { survey } = format.reader(options, context.settings);
  const results: (Uint8Array | null)[] = [];
  // Tasks share a partition only if they are whole small files.
  const queue = new FileQueue(context.fileSystem, tasks, tasks.length > 1 ? wholeFileAhead : async (file) => file);
  try {
    for (const [index, { task, size }] of tasks.entries()) {
      throwIfAborted(context.signal);
      const running = withOpenFile(queue.open(index), async (file) =>
        file.size === size ? serialize(await survey?.run(file, task, context)) : null,
      );
      results.push(await running.catch(() => null));
    }
  } finally {
    await queue.close();
  }
  yield { length: results.length, columns: [vectorFromValues({ kind: "binary" }, results)] };
}

/** A large file's tasks each have a partition, and runs of small files share one. */
function groupTasks(tasksOfFiles: readonly (readonly FileTask[])[], pieceBytes: number): FileTask[][] {
  const groups: FileTask[][] = [];
  let room = 0;
  for (const tasks of tasksOfFiles) {
    for (const task of tasks) {
      const bytes = task.size / tasks.length + OPEN_COST;
      if (bytes > room) {
        groups.push([]);
        room = pieceBytes;
      }
      groups[groups.length - 1].push(task);
      room -= bytes;
    }
  }
  return groups;
}

/**
 * For each file in turn, the results of its tasks; or `undefined` if it has none, or one of them failed. Gives nothing
 * at all where one thread should do the work.
 */
export async function* surveyFiles(
  { survey, files, options, written }: SurveyRequest,
  context: LoadContext,
): AsyncGenerator<readonly unknown[] | undefined> {
  const bytes = files.reduce((sum, { size }) => sum + size, 0);
  const isLarge = bytes >= Math.min(MIN_SURVEYED_BYTES, context.memoryLimit);
  if (survey === undefined || context.scanTable === undefined || context.threads === 1 || !isLarge) return;
  const pieceBytes = pieceBytesFor(files, context.threads);
  const tasksOfFiles: FileTask[][] = [];
  for (const { path, size, version } of files) {
    throwIfAborted(context.signal);
    const plan = withLazyFile(context.fileSystem, { path, size, version }, (file) =>
      survey.plan(file, pieceBytes, context, written),
    );
    tasksOfFiles.push((await plan.catch(() => [])).map((task) => ({ path, size, version, task })));
  }
  const partitions = groupTasks(tasksOfFiles, pieceBytes).map((tasks): SurveyPartition => ({ options, tasks }));
  const scan = { partitions: async () => partitions };
  const batches = context.scanTable({ schema: RESULT_SCHEMA, estimate: { bytes }, scan: () => scan });
  const iterator = batches[Symbol.asyncIterator]();
  const { deserialize } = process.getBuiltinModule("node:v8");
  const arrived: (Uint8Array | null)[] = [];
  try {
    for (const { length } of tasksOfFiles) {
      while (arrived.length < length) {
        const { value: batch } = await iterator.next();
        const read = valueReader(batch.columns[0]);
        for (let row = 0; row < batch.length; row++) arrived.push(read(row) as Uint8Array | null);
      }
      const results = arrived.splice(0, length).filter((result) => result !== null);
      yield length > 0 && results.length === length ? results.map((result) => deserialize(result)) : undefined;
    }
    // The scan's last warnings come with its end.
    await iterator.next();
  } finally {
    await iterator.return?.();
  }
}
