import type { FileSystem, ReadableFile } from "../connector/file-system.js";
import { REQUESTS_AT_ONCE } from "./concurrently.js";
import type { SizedFile } from "./read-file.js";
import { isRemote } from "./urls.js";

/** Gets a file that has just been opened, with its place in the queue, and gives the file that is to be read. */
export type Preparation = (file: ReadableFile, index: number) => Promise<ReadableFile>;

/** Asks for all of a file, as suits text. */
export async function wholeFileAhead(file: ReadableFile): Promise<ReadableFile> {
  file.willRead?.([{ start: 0, end: file.size }]);
  return file;
}

/**
 * Files that are read one after another. A remote file costs a round trip before its first byte, so the next few are
 * opened and prepared while one is being read.
 */
export class FileQueue {
  private readonly opening = new Map<number, Promise<ReadableFile>>();
  private started = 0;

  constructor(
    private readonly fileSystem: FileSystem,
    private readonly files: readonly SizedFile[],
    private readonly prepare: Preparation,
    private readonly filesAhead = REQUESTS_AT_ONCE,
  ) {}

  /** The caller closes the file. Indexes must rise from call to call. */
  open(index: number): Promise<ReadableFile> {
    const own = this.opening.get(index) ?? this.start(index);
    this.opening.delete(index);
    for (const [passed, file] of this.opening) {
      if (passed > index) break;
      this.opening.delete(passed);
      file.then((opened) => opened.close()).catch(() => {});
    }
    const end = Math.min(this.files.length, index + 1 + this.filesAhead);
    this.started = Math.max(this.started, index + 1);
    for (; this.started < end && isRemote(this.files[this.started].path); this.started++) {
      const ahead = this.start(this.started);
      // The failure is reported when the file has its turn.
      ahead.catch(() => {});
      this.opening.set(this.started, ahead);
    }
    return own;
  }

  /** Closes the files that never had their turn. */
  async close(): Promise<void> {
    await Promise.allSettled([...this.opening.values()].map(async (file) => (await file).close()));
  }

  private async start(index: number): Promise<ReadableFile> {
    const listed = this.files[index];
    return this.prepare(await this.fileSystem.open(listed.path, listed), index);
  }
}
