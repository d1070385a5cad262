// A folder as the source of an incremental load. As in Spark, a file is known by its path, and is loaded once.
import type { Context } from "../connector/context.js";
import type { Increments } from "../connector/increments.js";
import type { Options } from "../connector/options.js";
import type { Table } from "../connector/source.js";
import { mapConcurrently } from "./concurrently.js";
import type { FilePartition } from "./file-partition.js";
import type { ListedFile } from "./listing.js";

const STATS_AT_ONCE = 16;

/** Stored in checkpoints. */
interface FileIncrement {
  readonly files: readonly (readonly [path: string, size: number])[];
  /** The partition folders of each file. A merged increment has none. */
  readonly segments?: readonly ListedFile["segments"][];
  /** The options that the folder's record gives. */
  readonly options?: Options;
}

/** What the increments need of the file source. */
export interface IncrementalFolder {
  list(context: Context): Promise<{ files: readonly ListedFile[]; options: Options }>;
  tableOf(files: readonly ListedFile[], options: Options, context: Context): Promise<Table<FilePartition>>;
}

function warnOfChange({ path }: ListedFile, context: Context): void {
  const message = `${path} has changed since it was loaded, and is not loaded again. Give new rows a new file, and move each file into the folder only when it is whole.`;
  context.warn({ code: "LOADED_FILE_CHANGED", message, file: path });
}

/** The increments of a folder: its new files, oldest first. */
export function fileIncrements(folder: IncrementalFolder): Increments<FilePartition, FileIncrement> {
  return {
    find: async (done, maxFiles, context) => {
      const sizes = new Map(done?.files);
      const { files, options } = await folder.list(context);
      const arrived: ListedFile[] = [];
      for (const file of files) {
        const size = sizes.get(file.path);
        // A file of no bytes is probably about to be written, and has no rows to lose by waiting.
        if (size === undefined && file.size > 0) arrived.push(file);
        else if (size !== undefined && size !== file.size) warnOfChange(file, context);
        if (size === undefined) sizes.set(file.path, file.size);
      }
      arrived.sort((a, b) => a.modified - b.modified);
      const increments: FileIncrement[] = [];
      for (let start = 0; start < arrived.length; start += maxFiles) {
        const own = arrived.slice(start, start + maxFiles);
        const segments = own.map((file) => file.segments);
        increments.push({ files: own.map(({ path, size }) => [path, size]), segments, options });
      }
      return increments;
    },

    // A file that is gone is an error only when it is read, since the sink may have its rows from before a crash.
    load: async ({ files, segments = [], options = {} }, context) => {
      const statuses = await mapConcurrently(files, STATS_AT_ONCE, ([path]) => context.fileSystem.stat(path));
      const listed = files.map(([path, size], index) => ({
        ...(statuses[index] ?? { path, size, isDirectory: false, modified: 0 }),
        segments: segments[index],
        isNested: false,
        records: [],
      }));
      return folder.tableOf(listed, options, context);
    },

    merge: (increments) => ({ files: increments.flatMap(({ files }) => files) }),
  };
}
