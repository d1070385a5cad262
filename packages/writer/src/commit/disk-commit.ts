// The protocol is in docs/writing.md.
import {
  type CommitJournal,
  type Context,
  commitPaths,
  type FolderRecord,
  folderRecordText,
  joinPath,
  parentPath,
  throwIfAborted,
} from "@millrace/core/connector";
import type { WrittenFile } from "../data/data-file-writer.js";
import { missingFolders, syncDirectories, syncTree, withParents } from "../durable.js";
import { checkMade, findMissing, findReplaced, type Selection } from "./changes.js";
import type { FolderCommit, Staging } from "./folder-commit.js";
import { forEachInTurns, Journal } from "./journal.js";
import { listIfThere, makeContestedFolder, WorkArea } from "./work-area.js";

/** One write's hold on a folder on a disk, where staged files are renamed into place. */
export class DiskCommit implements FolderCommit {
  readonly staging: Staging;
  private readonly area: WorkArea;
  private readonly journal: Journal;
  /** The target and those above it that were not there, deepest first. */
  private madeFolders: string[] = [];
  /** What the journal on disk says, or may say, while this write's commit is unsettled. */
  private unsettled: CommitJournal | undefined;

  /** `target` has no link in it. */
  constructor(
    private readonly target: string,
    private readonly context: Context,
  ) {
    this.area = new WorkArea(commitPaths(target).work, context);
    this.journal = new Journal(target, this.area, context.fileSystem);
    this.staging = { directory: this.area.own, isStaged: true };
  }

  async join<Result>(look: () => Promise<Result>): Promise<Result> {
    const { fileSystem } = this.context;
    const { unborn } = commitPaths(this.target);
    this.madeFolders = await missingFolders(fileSystem, this.target);
    if (this.madeFolders.length > 0) await makeContestedFolder(fileSystem, unborn);
    else if (await fileSystem.stat(unborn)) this.madeFolders = [this.target];
    await this.area.join();
    await this.lock();
    const result = await look();
    await this.area.unlock();
    return result;
  }

  async lock(): Promise<void> {
    await this.area.lock();
    await this.journal.recover();
  }

  async targetExists(): Promise<boolean> {
    if (this.madeFolders.length === 0) return true;
    return (await this.context.fileSystem.list(this.target)).some(({ path }) => path !== this.area.shared);
  }

  async publish(files: readonly WrittenFile[], replaces: Selection | undefined, record: FolderRecord): Promise<void> {
    const { target, journal } = this;
    const { fileSystem, signal } = this.context;
    const needed = withParents(files.map((file) => file.directory));
    const added = files.map(({ directory, name }) => (directory === "" ? name : `${directory}/${name}`));
    const made = await findMissing(fileSystem, target, needed);
    const replaced = replaces && (await findReplaced(fileSystem, target, replaces));
    const before: CommitJournal = { version: 1, id: record.id, hidden: added, folders: made };
    const after: CommitJournal = {
      ...before,
      hidden: replaced?.files ?? [],
      folders: replaced?.folders.filter((folder) => !needed.has(folder)) ?? [],
      record: folderRecordText(record),
    };

    await syncDirectories(fileSystem, [target, ...this.madeFolders.map(parentPath)]);
    this.unsettled = before;
    await journal.publish(before);
    await forEachInTurns(made, (folder) => fileSystem.makeDirectory(joinPath(target, folder)));
    await checkMade(fileSystem, target, made);
    await forEachInTurns(files.entries(), ([i, { path }]) => fileSystem.rename(path, joinPath(target, added[i])));
    await syncTree(fileSystem, target, needed);
    throwIfAborted(signal);
    await journal.publish(after);
    this.unsettled = after;
  }

  explain(error: unknown): Promise<unknown> {
    return this.area.explain(error);
  }

  async leave(): Promise<void> {
    try {
      await this.settle();
    } finally {
      await this.area.leave();
    }
    const { fileSystem } = this.context;
    const { work, unborn } = commitPaths(this.target);
    if ((await listIfThere(fileSystem, work)).some(({ path }) => path !== unborn)) return;
    for (const folder of [unborn, work, ...this.madeFolders]) if (!(await fileSystem.removeIfEmpty(folder))) return;
  }

  private async settle(): Promise<void> {
    const { unsettled, journal } = this;
    // Whoever evicted this writer has taken its journal over.
    if (unsettled === undefined || (await this.area.isEvicted())) return;
    if (unsettled.record === undefined) await journal.rollBack(unsettled);
    else await journal.settle(unsettled);
  }
}
