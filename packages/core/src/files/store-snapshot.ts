// Folders on an object store as their commits say they are.
//
// A tree is listed by pages, and a commit may move on between two of them. On a store every commit changes its
// folder's journal, which stays there for good, and whose key sorts ahead of the data. So a listing is whole if each
// journal is still the one that the listing saw on its way in:
//
//   list   orders/.millrace-write/journal (version 7), orders/_SUCCESS, orders/day=1/…, orders/day=2/…
//   get    orders/.millrace-write/journal: still version 7, so no commit has taken a step
//
// The journals above the listed folder are not in the listing, and are compared with an earlier reading. A journal
// that was made just after the listing passed its place is looked for wherever a folder spans two pages.
import { bufferOf } from "../columns/bytes.js";
import type { Context } from "../connector/context.js";
import type { ObjectStore, StoredObject } from "../connector/object-store.js";
import { throwIfAborted } from "../types/errors.js";
import { type CommitJournal, commitPaths, parseCommitJournal } from "./commit-journal.js";
import { mapConcurrently, REQUESTS_AT_ONCE } from "./concurrently.js";
import { unfenced } from "./fence.js";
import { type FolderRecord, mayBeRecord, parseFolderRecord } from "./folder-record.js";
import { ancestorsOf } from "./paths.js";
import { type Entry, LISTING_ATTEMPTS, listingNeverSettled, type Snapshot } from "./snapshot.js";
import { folderStatus, globPrefix, isDenied, type NamedPath, StoreTree } from "./store-tree.js";

const PAUSE_MS = 25;

interface JournalState {
  readonly journal: CommitJournal;
  readonly version: string;
}

/** By folder; `undefined` where there is no journal. */
type Journals = ReadonlyMap<string, JournalState | undefined>;

/** Taking or releasing the lock changes a journal's version, but not this. */
function stampOf(state: JournalState | undefined): string {
  return [state?.journal.id, state?.journal.hidden.length, state?.journal.record !== undefined].join();
}

function textOf(object: StoredObject): string {
  return bufferOf(object.bytes).toString();
}

class StoreSnapshot implements Snapshot {
  private readonly hidden = new Set<string>();

  constructor(
    private readonly tree: StoreTree,
    journals: Journals,
    private readonly records: Map<string, FolderRecord | undefined>,
  ) {
    for (const [folder, state] of journals) {
      for (const path of state?.journal.hidden ?? []) this.hidden.add(`${folder}/${path}`);
      if (state?.journal.record !== undefined) records.set(folder, parseFolderRecord(state.journal.record));
    }
  }

  async find(path: string): Promise<Entry | undefined> {
    const status = this.tree.folders.has(path) ? folderStatus(path) : this.tree.files.get(path);
    return status === undefined || (!status.isDirectory && this.hidden.has(path))
      ? undefined
      : { ...status, realPath: path };
  }

  async list(folder: Entry): Promise<Entry[]> {
    // Some tools mark a folder by an empty object of its own name.
    const entries = [...(this.tree.folders.get(folder.path)?.values() ?? [])].filter(
      ({ path, isDirectory, size }) =>
        isDirectory || !(this.hidden.has(path) || (size === 0 && this.tree.folders.has(path))),
    );
    return entries.map((entry) => ({ ...entry, realPath: entry.path })).sort((a, b) => (a.path < b.path ? -1 : 1));
  }

  isProvisional({ path }: Entry): boolean {
    return this.records.get(path) === undefined && this.holdsOnlyUnfinished(path);
  }

  recordsOf(file: Entry): readonly FolderRecord[] {
    const above = ancestorsOf(file.path).reverse();
    return above.flatMap((folder) => this.records.get(folder) ?? []);
  }

  ownRecord(folder: Entry): FolderRecord | undefined {
    return this.records.get(folder.path);
  }

  private holdsOnlyUnfinished(folder: string): boolean {
    const entries = [...(this.tree.folders.get(folder)?.values() ?? [])];
    const { work } = commitPaths(folder);
    return (
      entries.length > 0 &&
      entries.every(({ path, isDirectory }) =>
        isDirectory ? path === work || this.holdsOnlyUnfinished(path) : this.hidden.has(path),
      )
    );
  }
}

async function readJournals(store: ObjectStore, folders: Iterable<string>, tree?: StoreTree): Promise<Journals> {
  const read = async (folder: string): Promise<[string, JournalState | undefined]> => {
    const path = commitPaths(folder).journal;
    // A role often has rights to one prefix only, and without the right to list, a missing object is denied too.
    const object = await store.get(path).catch((error: unknown) => {
      if (isDenied(error) && !tree?.journals.has(folder)) return undefined;
      throw error;
    });
    return [folder, object && { journal: parseCommitJournal(textOf(object), path), version: object.version }];
  };
  return new Map(await mapConcurrently([...folders], REQUESTS_AT_ONCE, read));
}

/** The rows read right without these hints, so a `_SUCCESS` that cannot be read is passed over. */
async function readRecords(
  store: ObjectStore,
  tree: StoreTree,
  above: readonly string[],
): Promise<Map<string, FolderRecord | undefined>> {
  const listed = [...tree.folders.keys()].filter((folder) => mayBeRecord(tree.files.get(commitPaths(folder).success)));
  const read = async (folder: string): Promise<[string, FolderRecord | undefined]> => {
    const object = await store.get(commitPaths(folder).success).catch(() => undefined);
    return [folder, object && parseFolderRecord(textOf(object))];
  };
  return new Map(await mapConcurrently([...new Set([...listed, ...above])], REQUESTS_AT_ONCE, read));
}

function foldersAbove({ path, isGlob }: NamedPath): string[] {
  return ancestorsOf(isGlob ? `${globPrefix(path)}*` : path);
}

/** The folders above a path that it may be a part of: the one that holds it, and those that hold its partitions. */
function tablesAbove(named: NamedPath, tree: StoreTree): string[] {
  const folders = foldersAbove(named);
  const isInner = named.isGlob || tree.files.has(named.path);
  const holdsPartition = (index: number): boolean =>
    (folders[index + 1] ?? named.path).slice(folders[index].length).includes("=");
  return folders.filter((_, index) => holdsPartition(index) || (isInner && index === folders.length - 1));
}

/** Lists some paths of one store, and lists them again if a commit moved on meanwhile. Writes nothing. */
export async function storeSnapshot(paths: readonly NamedPath[], { fileSystem, signal }: Context): Promise<Snapshot> {
  const store = (await fileSystem.objectStore?.(paths[0].path)) as ObjectStore;
  const journalStore = (await unfenced(fileSystem).objectStore?.(paths[0].path)) as ObjectStore;
  const above = new Set(paths.flatMap(foldersAbove));
  // There is seldom a journal above a whole table, so reading those first would usually be wasted.
  const mayBeInner = paths.some(({ path, isGlob }) => isGlob || path.includes("="));
  let earlier = await readJournals(journalStore, mayBeInner ? above : []);
  for (let attempt = 0; attempt < LISTING_ATTEMPTS; attempt++) {
    if (attempt > 1) await new Promise((resolve) => setTimeout(resolve, Math.random() * attempt * PAUSE_MS));
    throwIfAborted(signal);
    const tree = new StoreTree(fileSystem, store);
    await mapConcurrently(paths, REQUESTS_AT_ONCE, (path) => tree.load(path));
    const named = paths.map(({ path }) => path).filter((path) => tree.folders.has(path));
    const watched = new Set([...above, ...named, ...tree.journals.keys(), ...tree.splitFolders]);
    const [journals, records] = await Promise.all([
      readJournals(journalStore, watched, tree),
      readRecords(
        journalStore,
        tree,
        paths.flatMap((path) => tablesAbove(path, tree)),
      ),
    ]);
    const isUnchanged = ([folder, now]: [string, JournalState | undefined]): boolean => {
      const listed = tree.files.get(commitPaths(folder).journal);
      if (now === undefined) return listed === undefined;
      if (tree.journals.get(folder) && !above.has(folder) && listed?.version === now.version) return true;
      return stampOf(earlier.get(folder)) === stampOf(now);
    };
    if ([...journals].every(isUnchanged)) return new StoreSnapshot(tree, journals, records);
    earlier = journals;
  }
  throw listingNeverSettled(paths.map(({ path }) => path).join(", "));
}
