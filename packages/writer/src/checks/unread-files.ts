// A job that loads a folder and overwrites it must not remove what another writer has added in between.
import { type Context, isWithin, listFolder, MillraceError, type WriteRequest } from "@millrace/core/connector";
import { isSelected, type Selection } from "../commit/changes.js";

/** The `version` of a table of files. */
interface ListedState {
  readonly listedPaths: readonly string[];
  readonly listedFiles: readonly string[];
}

function isListedState(version: unknown): version is ListedState {
  return typeof version === "object" && version !== null && "listedFiles" in version;
}

/** Needs the target's lock. `target` has no link in it, and `select` says what the overwrite replaces. */
export async function checkNoUnreadFiles(
  { inputs = [] }: WriteRequest,
  target: string,
  select: Selection,
  context: Context,
): Promise<void> {
  const { fileSystem } = context;
  for (const { listedPaths, listedFiles } of inputs.map((input) => input.version).filter(isListedState)) {
    for (const folder of listedPaths) {
      // A glob or a single file makes no claim to be all that a folder holds.
      if (!(await fileSystem.stat(folder).catch(() => undefined))?.isDirectory) continue;
      const realFolder = await fileSystem.realPath(folder);
      if (!isWithin(realFolder, target) && !isWithin(target, realFolder)) continue;
      const listed = new Set(listedFiles);
      for (const { path } of (await listFolder(folder, context)).files) {
        const real = realFolder + path.slice(folder.length);
        if (listed.has(path) || !isWithin(real, target)) continue;
        if (!isSelected(real.slice(target.length + 1).split("/"), select)) continue;
        const reason = "another writer added this file after the folder was loaded, and the overwrite would remove it.";
        throw new MillraceError("CONCURRENT_WRITE", reason, {
          file: path,
          hint: "Nothing was written. Load the folder again, and write from the new DataFrame.",
        });
      }
    }
  }
}
