import { commitPaths, type FileSystem, joinPath, MillraceError, readCommitJournal } from "@millrace/core/connector";
import { listIfThere } from "../commit/work-area.js";

export function alreadyExists(file: string): MillraceError {
  return new MillraceError("PATH_ALREADY_EXISTS", "it already exists.", {
    file,
    hint: 'Set mode to "overwrite" or "append", or write somewhere else.',
  });
}

/** Whether a target that exists has nothing of an unfinished write in it. */
export async function isAtRest(fileSystem: FileSystem, target: string): Promise<boolean> {
  const { work, journal, success } = commitPaths(target);
  if ((await fileSystem.stat(work)) === undefined) return true;
  if (!(await fileSystem.objectStore?.(target))) return false;
  // On a store an idle journal stays, even after a first write that failed.
  const [entries, entry, record] = await Promise.all([
    listIfThere(fileSystem, work),
    readCommitJournal(fileSystem, target),
    fileSystem.stat(success),
  ]);
  return (
    record !== undefined && entry !== undefined && !("owner" in entry) && entries.every(({ path }) => path === journal)
  );
}

export async function isDeltaTable(fileSystem: FileSystem, folder: string): Promise<boolean> {
  return (await fileSystem.stat(joinPath(folder, "_delta_log"))) !== undefined;
}

export async function checkNotDeltaTable(fileSystem: FileSystem, target: string): Promise<void> {
  if (!(await isDeltaTable(fileSystem, target))) return;
  throw new MillraceError("UNSAFE_OVERWRITE", "overwriting it would remove a Delta table and all its history.", {
    file: target,
    hint: "Write the format delta, or remove the folder first.",
  });
}
