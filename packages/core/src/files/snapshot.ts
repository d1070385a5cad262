import type { Context } from "../connector/context.js";
import type { FileStatus, FileSystem } from "../connector/file-system.js";
import { MillraceError, throwIfAborted } from "../types/errors.js";
import { type CommitJournal, commitPaths, readCommitJournal } from "./commit-journal.js";
import { unfenced } from "./fence.js";
import { type FolderRecord, mayBeRecord, parseFolderRecord } from "./folder-record.js";
import { ancestorsOf, baseName, joinPath, parentPath } from "./paths.js";
import { readText } from "./read-file.js";

export const LISTING_ATTEMPTS = 20;
const PAUSE_MS = 5;

export interface Entry extends FileStatus {
  /** The path with every link followed. */
  readonly realPath: string;
}

/** Folders as their commits say they are. */
export interface Snapshot {
  find(path: string): Promise<Entry | undefined>;
  /** Sorted by name. Gives nothing for a folder that a commit has just removed. */
  list(folder: Entry): Promise<Entry[]>;
  /** Whether a folder, if it holds no data, is there only because of an unfinished write. */
  isProvisional(folder: Entry): boolean;
  /** The records of the folders above a file, nearest first. */
  recordsOf(file: Entry): readonly FolderRecord[];
  /** For a folder that has been listed. */
  ownRecord(folder: Entry): FolderRecord | undefined;
}

interface FolderState {
  /** Differs after every step of a commit to the folder. */
  readonly stamp: string;
  readonly record: FolderRecord | undefined;
  /** The records of this folder and of those above it, nearest first. */
  readonly records: readonly FolderRecord[];
}

function stampOf(success: FileStatus | undefined, journal: CommitJournal | undefined): string {
  return [success?.version ?? success?.modified, journal?.id, journal?.record !== undefined].join();
}

/**
 * Folders on a disk. Any folder may be a writer's target, so the state of each is noted before
 * anything in or below it is looked at, and looked at again at the end.
 */
class DiskSnapshot implements Snapshot {
  private readonly states = new Map<string, FolderState>();
  private readonly hidden = new Set<string>();
  private readonly provisional = new Set<string>();

  constructor(private readonly fileSystem: FileSystem) {}

  async find(path: string): Promise<Entry | undefined> {
    const realPath = await this.fileSystem.realPath(path);
    await this.enter(parentPath(realPath));
    const status = await this.fileSystem.stat(path);
    return status === undefined || this.hidden.has(realPath) ? undefined : { ...status, realPath };
  }

  async list(folder: Entry): Promise<Entry[]> {
    await this.enter(folder.realPath);
    const children = await this.fileSystem.list(folder.path).catch((error: unknown) => {
      if (error instanceof MillraceError && error.code === "PATH_NOT_FOUND") return [];
      throw error;
    });
    const entries: Entry[] = [];
    for (const child of children) {
      const realPath = joinPath(folder.realPath, baseName(child.path));
      if (this.hidden.has(realPath)) continue;
      const isFollowed = child.isLink === true && (child.isDirectory || child.version !== undefined);
      const entry = isFollowed ? await this.find(child.path) : { ...child, realPath };
      if (entry !== undefined) entries.push(entry);
    }
    return entries;
  }

  isProvisional(folder: Entry): boolean {
    return this.provisional.has(folder.realPath);
  }

  recordsOf(file: Entry): readonly FolderRecord[] {
    return this.states.get(parentPath(file.realPath))?.records ?? [];
  }

  ownRecord(folder: Entry): FolderRecord | undefined {
    return this.states.get(folder.realPath)?.record;
  }

  /** A commit replaces `_SUCCESS` while its journal stands. Read in the opposite order to `enter`, one must show it. */
  async isCurrent(): Promise<boolean> {
    for (const [folder, { stamp }] of this.states) {
      const journal = await readCommitJournal(this.fileSystem, folder);
      if (stampOf(await unfenced(this.fileSystem).stat(commitPaths(folder).success), journal) !== stamp) return false;
    }
    return true;
  }

  private async enter(folder: string): Promise<FolderState> {
    const known = this.states.get(folder);
    if (known !== undefined) return known;
    const fileSystem = unfenced(this.fileSystem);
    const parent = ancestorsOf(folder).at(-1);
    const above = parent === undefined ? [] : (await this.enter(parent)).records;
    const paths = commitPaths(folder);
    const success = await fileSystem.stat(paths.success);
    const isInUse = (await fileSystem.stat(paths.work)) !== undefined;
    const journal = isInUse ? await readCommitJournal(fileSystem, folder) : undefined;
    for (const path of journal?.hidden ?? []) this.hidden.add(joinPath(folder, path));
    for (const path of journal?.folders ?? []) this.provisional.add(joinPath(folder, path));

    // The rows read right without the hint, so a `_SUCCESS` that cannot be read is passed over.
    const stored = mayBeRecord(success) ? await readText(fileSystem, paths.success).catch(() => undefined) : undefined;
    const text = journal?.record ?? stored;
    const record = text === undefined ? undefined : parseFolderRecord(text);
    if (isInUse && text === undefined && (await fileSystem.stat(paths.unborn))) this.provisional.add(folder);
    const state = { stamp: stampOf(success, journal), record, records: record ? [record, ...above] : above };
    this.states.set(folder, state);
    return state;
  }
}

/** Looks at folders, and looks again if a commit moved on meanwhile. Writes nothing, and takes no lock. */
export async function withSnapshot<Result>(
  place: string,
  { fileSystem, signal }: Context,
  look: (snapshot: Snapshot) => Promise<Result>,
): Promise<Result> {
  for (let attempt = 0; attempt < LISTING_ATTEMPTS; attempt++) {
    if (attempt > 0) await new Promise((resolve) => setTimeout(resolve, attempt * PAUSE_MS));
    throwIfAborted(signal);
    const snapshot = new DiskSnapshot(fileSystem);
    const outcome = look(snapshot);
    await Promise.allSettled([outcome]);
    if (await snapshot.isCurrent()) return outcome;
  }
  throw listingNeverSettled(place);
}

export function listingNeverSettled(place: string): MillraceError {
  return new MillraceError("CONCURRENT_WRITE", "it was written to again each time that it was listed.", {
    file: place,
    hint: "Try again when the writers have paused.",
  });
}
