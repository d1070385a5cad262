import type { FileStatus, FileSystem } from "../connector/file-system.js";
import type { ObjectStore } from "../connector/object-store.js";
import { MillraceError } from "../types/errors.js";
import { commitPaths } from "./commit-journal.js";
import { ancestorsOf, baseName, parentPath } from "./paths.js";

const JOURNAL_KEY = commitPaths("/").journal;
const FILE_NAME = /\.[a-z]\w*$/i;

/** An absolute path that a load names. */
export interface NamedPath {
  readonly path: string;
  readonly isGlob: boolean;
}

/** The text that every match of a pattern starts with. A bucket's name is never a pattern. */
export function globPrefix(pattern: string): string {
  const bucketEnd = (ancestorsOf(pattern)[0] ?? pattern).length + 1;
  const length = pattern.slice(bucketEnd).search(/[*?[{\\]/);
  return length < 0 ? pattern : pattern.slice(0, bucketEnd + length);
}

export function isDenied(error: unknown): boolean {
  return error instanceof MillraceError && error.code === "PERMISSION_DENIED";
}

/** The objects under some paths, as folders, from one paged listing of each path. */
export class StoreTree {
  readonly files = new Map<string, FileStatus>();
  /** The entries of each folder, by path. */
  readonly folders = new Map<string, Map<string, FileStatus>>();
  /** The folders whose journals were listed. True if a journal was listed once, and ahead of all its folder's files. */
  readonly journals = new Map<string, boolean>();
  /** The folders whose objects were spread over more than one page. */
  readonly splitFolders = new Set<string>();

  constructor(
    private readonly fileSystem: FileSystem,
    private readonly store: ObjectStore,
  ) {}

  /** Asks first for what the path most likely is, a file or a folder, since each question is a request. */
  async load({ path, isGlob }: NamedPath): Promise<void> {
    if (isGlob) return void (await this.loadPrefix(globPrefix(path)));
    if (!FILE_NAME.test(baseName(path))) {
      const isFolder = await this.loadPrefix(`${path}/`).catch(async (error: unknown) => {
        // A public object can be read without the right to list.
        if (isDenied(error) && (await this.fileSystem.stat(path))?.isDirectory === false) return false;
        throw error;
      });
      if (isFolder) return;
    }
    const status = await this.fileSystem.stat(path);
    if (status?.isDirectory) await this.loadPrefix(`${path}/`);
    if (status !== undefined) this.add(status);
  }

  /** Tells whether there was anything. */
  private async loadPrefix(prefix: string): Promise<boolean> {
    let last: FileStatus | undefined;
    for await (const page of this.store.listTree(prefix)) {
      if (page.length === 0) continue;
      for (const folder of last === undefined ? [] : ancestorsOf(last.path)) {
        if (page[0].path.startsWith(`${folder}/`)) this.splitFolders.add(folder);
      }
      for (const status of page) {
        if (status.path.endsWith(JOURNAL_KEY)) this.noteJournal(status.path.slice(0, -JOURNAL_KEY.length));
        this.add(status);
      }
      last = page[page.length - 1];
    }
    return last !== undefined;
  }

  private noteJournal(folder: string): void {
    const earlier = [...(this.folders.get(folder)?.keys() ?? [])];
    this.journals.set(folder, !this.journals.has(folder) && earlier.every((path) => baseName(path).startsWith(".")));
  }

  private add(status: FileStatus): void {
    if (status.isDirectory) return void this.folderAt(status.path);
    this.files.set(status.path, status);
    this.folderAt(parentPath(status.path)).set(status.path, status);
  }

  private folderAt(path: string): Map<string, FileStatus> {
    const known = this.folders.get(path);
    if (known !== undefined) return known;
    const entries = new Map<string, FileStatus>();
    this.folders.set(path, entries);
    const isBucket = ancestorsOf(path).length === 0;
    // The slash keeps a folder apart from a file of the same name, which a store allows.
    if (!isBucket) this.folderAt(parentPath(path)).set(`${path}/`, folderStatus(path));
    return entries;
  }
}

export function folderStatus(path: string): FileStatus {
  return { path, isDirectory: true, size: 0, modified: 0 };
}
