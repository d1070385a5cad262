// What a commit has to do to the folder as it is now. Paths are relative to the target.
import {
  baseName,
  commitPaths,
  type FileStatus,
  type FileSystem,
  joinPath,
  MillraceError,
} from "@millrace/core/connector";
import { forEachInTurns } from "./journal.js";
import { hasLiveWriter, listIfThere } from "./work-area.js";

const WORK_NAME = baseName(commitPaths("/").work);
/** A mount point has it, and only its owner may look inside. */
const MOUNT_FOLDER = "lost+found";

/** Given the names on the way to an entry: whether all of it is replaced, some of what is in it, or none. */
export type Selection = (names: readonly string[]) => "all" | "some" | "none";

export interface Replaced {
  readonly files: string[];
  /** Parents first. */
  readonly folders: string[];
}

/** Whether the entry at the end of these names is replaced. */
export function isSelected(names: readonly string[], select: Selection): boolean {
  for (let depth = 1; depth <= names.length; depth++) {
    const choice = select(names.slice(0, depth));
    if (choice !== "some") return choice === "all";
  }
  return false;
}

/** The error of an overwrite that finds a live writer's folder in what it replaces. */
export function innerWriteUnderWay(file: string): MillraceError {
  return new MillraceError("CONCURRENT_WRITE", "another write is under way inside the folder to be overwritten.", {
    file,
    hint: "Try again when it has ended.",
  });
}

function throughLink({ path }: FileStatus): MillraceError {
  return new MillraceError("UNSAFE_PARTITION_FOLDER", "this partition is a link, and would lead outside the target.", {
    file: path,
    hint: "Write to the folder that it leads to, or put a real folder in its place.",
  });
}

/** What an overwrite removes. A link is a file: what it leads to stays. */
export async function findReplaced(fileSystem: FileSystem, target: string, select: Selection): Promise<Replaced> {
  const replaced: Replaced = { files: [], folders: [] };
  const { success, work } = commitPaths(target);
  const kept = [success, work, joinPath(target, MOUNT_FOLDER)];
  const visit = async (entry: FileStatus, names: readonly string[], isWhole: boolean): Promise<void> => {
    const choice = isWhole ? "all" : select(names);
    if (choice === "none" || kept.includes(entry.path)) return;
    if (choice === "some" && entry.isLink) throw throughLink(entry);
    const isWork = entry.isDirectory && entry.path.endsWith(WORK_NAME);
    if (isWork && (await hasLiveWriter(fileSystem, entry.path))) throw innerWriteUnderWay(entry.path);
    const isFolder = entry.isDirectory && !entry.isLink && !isWork;
    if (isFolder) replaced.folders.push(names.join("/"));
    else if (choice === "all") replaced.files.push(names.join("/"));
    if (isFolder) await visitAll(entry.path, names, choice === "all");
  };
  const visitAll = async (folder: string, names: readonly string[], isWhole: boolean): Promise<void> =>
    forEachInTurns(await listIfThere(fileSystem, folder), (entry) =>
      visit(entry, [...names, baseName(entry.path)], isWhole),
    );
  await visitAll(target, [], false);
  return replaced;
}

/** The entries of the folders that hold `folders`, by relative path. */
async function entriesAround(
  fileSystem: FileSystem,
  target: string,
  folders: Iterable<string>,
): Promise<Map<string, FileStatus>> {
  const parents = new Set([...folders].map((folder) => folder.slice(0, folder.lastIndexOf("/") + 1)));
  const entries = new Map<string, FileStatus>();
  await forEachInTurns(parents, async (parent) => {
    for (const entry of await listIfThere(fileSystem, joinPath(target, parent))) {
      entries.set(parent + baseName(entry.path), entry);
    }
  });
  return entries;
}

/** Those of the folders that have to be made. */
export async function findMissing(
  fileSystem: FileSystem,
  target: string,
  folders: ReadonlySet<string>,
): Promise<string[]> {
  const entries = await entriesAround(fileSystem, target, folders);
  return [...folders].filter((folder) => {
    const entry = entries.get(folder);
    if (entry?.isLink) throw throughLink(entry);
    return entry === undefined;
  });
}

/** On a disk that ignores case, making `k=A` beside `k=a` makes nothing, and the rows would change their value. */
export async function checkMade(fileSystem: FileSystem, target: string, folders: readonly string[]): Promise<void> {
  const [lost] = await findMissing(fileSystem, target, new Set(folders));
  if (lost === undefined) return;
  throw new MillraceError("INVALID_PARTITION_VALUE", "this disk takes the folder for another with a similar name.", {
    file: joinPath(target, lost),
    hint: "Put the partition values in one case, or write to a disk that tells cases apart.",
  });
}
