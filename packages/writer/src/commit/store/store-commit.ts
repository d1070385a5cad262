// The commit without rename. The protocol is in docs/object-stores.md.
import {
  baseName,
  type Context,
  commitPaths,
  type FileStatus,
  type FolderRecord,
  folderRecordText,
  isWithin,
  joinPath,
  MillraceError,
  type ObjectStore,
  throwIfAborted,
} from "@millrace/core/connector";
import { livenessOf } from "@millrace/liveness";
import type { WrittenFile } from "../../data/data-file-writer.js";
import { innerWriteUnderWay, isSelected, type Replaced, type Selection } from "../changes.js";
import type { FolderCommit, Staging } from "../folder-commit.js";
import { allEnded, eachAtOnce, listAll } from "./requests.js";
import { idleEntry, isUnknownOutcome, isUnsettled, type Seen, type StoreEntry, StoreJournal } from "./store-journal.js";
import { hasLeft, StoreArea, writersIn } from "./writers.js";

/** In place of a record, it says that the folder is being removed, `_SUCCESS` too. */
export const NO_RECORD = "";

/** One write's hold on a folder on an object store. */
export class StoreCommit implements FolderCommit {
  readonly staging: Staging;
  private readonly area: StoreArea;
  private readonly journal: StoreJournal;
  private seenAtJoin: Seen | undefined;
  /** True from the first try to take the lock until it is released. */
  private mayHoldLock = false;
  /** This write's journals: the one that hides its new files, and the one with which it has committed. */
  private before: StoreEntry | undefined;
  private after: StoreEntry | undefined;
  /** The version of `_SUCCESS` that this write replaces; `null` if there is none. */
  private oldRecord: string | null = null;

  constructor(
    private readonly target: string,
    private readonly id: string,
    private readonly store: ObjectStore,
    private readonly context: Context,
  ) {
    const place = { shared: commitPaths(target).work, uploadPrefix: `${target}/` };
    this.area = new StoreArea(
      { ...place, isUploadOf: ({ path }, writer) => path.includes(writer.id) },
      id,
      store,
      context,
    );
    this.journal = new StoreJournal(target, this.area.owner, store);
    this.staging = { directory: this.area.own, isStaged: true, upload: { target, isFile: false } };
  }

  async join<Result>(look: () => Promise<Result>): Promise<Result> {
    const joining = this.area.join();
    const recoverAndLook = async (): Promise<Result> => {
      this.seenAtJoin = await this.journal.read();
      const owner = this.seenAtJoin?.entry.owner;
      // The lock of a writer that may be alive is waited for at the commit, when the work of this write is done.
      if (owner !== undefined && livenessOf(owner) === "dead") {
        await joining;
        await this.lock();
        await this.unlock();
      }
      return look();
    };
    return (await allEnded([joining, recoverAndLook()]))[1];
  }

  async lock(): Promise<void> {
    this.mayHoldLock = true;
    const found = await this.journal.lock(this.seenAtJoin, this.context.signal);
    this.seenAtJoin = undefined;
    if (isUnsettled(found)) await this.recover(found);
  }

  async targetExists(): Promise<boolean> {
    const { target } = this;
    const { work } = commitPaths(target);
    // With the lock, the journal hides nothing.
    for (let earlier = this.seenAtJoin; ; ) {
      if (earlier?.entry.record) return true;
      const hidden = new Set(earlier?.entry.hidden.map((path) => joinPath(target, path)));
      let exists = false;
      for await (const page of this.store.listTree(`${target}/`)) {
        exists = page.some(({ path }) => !isWithin(path, work) && !hidden.has(path));
        if (exists) break;
      }
      // Without the lock, the files may be those of a commit that has begun since the journal was read.
      const now = exists && !this.mayHoldLock ? await this.journal.read() : earlier;
      if (now?.entry.id === earlier?.entry.id) return exists;
      earlier = now;
    }
  }

  publish(files: readonly WrittenFile[], replaces: Selection | undefined, record: FolderRecord): Promise<void> {
    return this.commit(files, replaces, folderRecordText(record));
  }

  /** Needs the lock. Hides all that is in the folder in one step, and then removes it, with the journal. */
  async removeFolder(): Promise<void> {
    await this.commit([], () => "all", NO_RECORD);
    await this.settle(this.after as StoreEntry, null);
    // Makes sure that the lock is still this writer's.
    await this.journal.put(idleEntry());
    await this.journal.stopBeating();
    await this.store.removeAll([commitPaths(this.target).journal]);
    this.mayHoldLock = false;
  }

  async explain(error: unknown): Promise<unknown> {
    return this.area.explain(error);
  }

  async leave(): Promise<void> {
    const release = async (): Promise<void> => {
      if (!this.mayHoldLock) return;
      if (this.after === undefined) return this.rollBack();
      await this.settle(this.after, this.oldRecord);
      await this.unlock();
    };
    try {
      // A rollback discards uploads itself, so the search for any that are left comes after it.
      if (this.after !== undefined) await allEnded([release(), this.area.clearOwn()]);
      else await release().finally(() => this.area.clearOwn());
    } finally {
      await this.journal.stopBeating();
      this.area.release();
    }
  }

  private async commit(files: readonly WrittenFile[], replaces: Selection | undefined, record: string): Promise<void> {
    // Before the commit point no row counts, whatever has become of a request.
    const replaced = await this.prepare(files, replaces).catch((error: unknown) => {
      throw isUnknownOutcome(error) ? error.cause : error;
    });
    if (record === NO_RECORD) replaced.files.push(baseName(commitPaths(this.target).success));
    throwIfAborted(this.context.signal);
    const after: StoreEntry = { version: 1, id: this.id, hidden: replaced.files, folders: replaced.folders, record };
    await this.journal.put(after);
    this.after = after;
  }

  /** Hides the new files and publishes them, and gives what the commit replaces. */
  private async prepare(files: readonly WrittenFile[], replaces: Selection | undefined): Promise<Replaced> {
    const { target, store } = this;
    const added = files.map(({ directory, name }) => (directory === "" ? name : `${directory}/${name}`));
    const tickets = files.map((file) => file.ticket as string);
    this.before = { version: 1, id: this.id, hidden: added, folders: [], tickets };
    const [, listing, oldRecord] = await allEnded([
      this.journal.put(this.before),
      replaces && listAll(store, `${target}/`),
      this.recordVersion(),
    ]);
    this.oldRecord = oldRecord;
    const replaced = replaces && listing ? await this.findReplaced(listing, replaces) : { files: [], folders: [] };
    await eachAtOnce(added.entries(), ([index, path]) => store.publish(joinPath(target, path), tickets[index]));
    return replaced;
  }

  private async findReplaced(listing: readonly FileStatus[], select: Selection): Promise<Replaced> {
    const { target, area } = this;
    const { success, work } = commitPaths(target);
    const inner = (entry: FileStatus): string => entry.path.slice(target.length + 1);
    const isKept = ({ path }: FileStatus): boolean => path === target || path === success || isWithin(path, work);
    const chosen = listing.filter((entry) => !isKept(entry) && isSelected(inner(entry).split("/"), select));
    const odd = chosen.find((entry) => inner(entry).split("/").includes(""));
    if (odd !== undefined) {
      throw new MillraceError("UNSAFE_OVERWRITE", "this key has two slashes in a row, and cannot be replaced safely.", {
        file: odd.path,
        hint: "Remove or rename the object, and write again.",
      });
    }
    const writers = writersIn(chosen);
    const live = writers.find((writer) => !hasLeft(writer, area.now));
    if (live !== undefined) throw innerWriteUnderWay(live.shared);
    if (writers.length > 0) await area.clear(() => true, writers);
    return {
      files: chosen.filter((entry) => !entry.isDirectory).map(inner),
      folders: chosen
        .filter((entry) => entry.isDirectory)
        .map(inner)
        .sort(),
    };
  }

  /** Undoes a commit that stopped before its commit point, and completes one that stopped after it. */
  private async recover(found: StoreEntry): Promise<void> {
    const oldRecord = await this.recordVersion();
    // If the lock is still this writer's, then that version is not a later commit's.
    await this.journal.put(found);
    await this.settle(found, oldRecord);
    await this.journal.put(idleEntry());
  }

  /** A put whose outcome is unknown may have been the commit, so the journal is first put back as it was before. */
  private async rollBack(): Promise<void> {
    const { journal, before } = this;
    const current = await journal.read();
    // Whoever has taken the lock over has taken the journal's work over too.
    if (current?.entry.owner !== this.area.owner) return;
    const found = await journal.lock(current, new AbortController().signal);
    if (before !== undefined && found.id === before.id) {
      await journal.put(before);
      await this.settle(before, null);
    } else if (isUnsettled(found)) await this.recover(found);
    await this.unlock();
  }

  /** Makes the folder what the journal says that it is. May be repeated from any point, even by a stalled writer. */
  private async settle({ hidden, folders, record, tickets = [] }: StoreEntry, oldRecord: string | null): Promise<void> {
    const { target, store } = this;
    const paths = hidden.map((path) => joinPath(target, path));
    // The uploads go before the keys, or a stalled writer could complete one after its key was removed.
    await eachAtOnce(tickets.entries(), ([index, ticket]) => store.discard(paths[index], ticket));
    // The condition keeps a stalled writer from replacing a later commit's record.
    const recording = record ? store.put(commitPaths(target).success, Buffer.from(record), oldRecord) : undefined;
    await allEnded([store.removeAll(paths), recording]);
    for (const folder of folders.toReversed()) await this.context.fileSystem.removeIfEmpty(joinPath(target, folder));
  }

  private async unlock(): Promise<void> {
    await this.journal.unlock();
    this.mayHoldLock = false;
  }

  private async recordVersion(): Promise<string | null> {
    return (await this.store.get(commitPaths(this.target).success))?.version ?? null;
  }
}
