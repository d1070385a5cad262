import { ancestorsOf, type FileSystem, joinPath } from "@millrace/core/connector";
import { Background } from "./background.js";
import { OutputFile } from "./data/output-file.js";

const SYNCS_AT_ONCE = 16;

/** Puts whole, synced text at `path` by way of `draft`. The caller syncs the directory. */
export async function replaceFile(fileSystem: FileSystem, draft: string, path: string, text: string): Promise<void> {
  await fileSystem.remove(draft);
  const file = new OutputFile(draft, fileSystem);
  try {
    await file.write(Buffer.from(text));
    await file.finish();
  } finally {
    await file.abandon();
  }
  await fileSystem.rename(draft, path);
}

export async function syncDirectories(fileSystem: FileSystem, directories: Iterable<string>): Promise<void> {
  const syncs = new Background(SYNCS_AT_ONCE);
  try {
    for (const directory of directories) await syncs.start(() => fileSystem.syncDirectory(directory));
    await syncs.finish();
  } finally {
    await syncs.settle();
  }
}

/** Relative directories together with all those above them, parents first. The empty path is left out. */
export function withParents(directories: Iterable<string>): Set<string> {
  const all = new Set<string>();
  for (const directory of directories) {
    for (let end = directory.indexOf("/"); end >= 0; end = directory.indexOf("/", end + 1)) {
      all.add(directory.slice(0, end));
    }
    if (directory !== "") all.add(directory);
  }
  return all;
}

/** Syncs a folder, and the folders in it on the way to each of `directories`. */
export function syncTree(fileSystem: FileSystem, folder: string, directories: Iterable<string>): Promise<void> {
  const paths = ["", ...withParents(directories)].map((directory) => joinPath(folder, directory));
  return syncDirectories(fileSystem, paths);
}

/** The folders that making `folder` would make, deepest first. */
export async function missingFolders(fileSystem: FileSystem, folder: string): Promise<string[]> {
  const missing: string[] = [];
  for (const path of [folder, ...ancestorsOf(folder).reverse()]) {
    if ((await fileSystem.stat(path)) !== undefined) break;
    missing.push(path);
  }
  return missing;
}
