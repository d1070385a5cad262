// A write that takes its rows from its own table has seen only the version that was loaded. The write is planned against
// the newest version, so the commits between the two are checked here, and later ones in conflicts.ts.
import { type Context, throwIfAborted, type WriteRequest } from "@millrace/core/connector";
import { type Action, type AddFile, fileKey, readActions } from "../log/actions.js";
import { requireLog, versionPath } from "../log/listing.js";
import { earliestVersion, loadSnapshot, type Snapshot } from "../log/snapshot.js";
import type { CommitOptions } from "../options.js";
import type { LoadedVersion } from "../read/table.js";
import { type Conflict, conflictError } from "./conflicts.js";

const LOAD_AGAIN = "Nothing was written. Load the table again, and write from the new DataFrame.";

/** The oldest version of the table that the job reads, or `undefined` if it does not read the table. */
export async function readVersionOf(
  { root, metadata, version }: Snapshot,
  { inputs = [], mode }: WriteRequest,
  { dataChange = true }: CommitOptions,
  { fileSystem }: Context,
): Promise<number | undefined> {
  const versions: number[] = [];
  for (const input of inputs) {
    const loaded = input.format.toLowerCase() === "delta" ? (input.version as LoadedVersion | undefined) : undefined;
    if (loaded === undefined || (await fileSystem.realPath(loaded.root)) !== (await fileSystem.realPath(root)))
      continue;
    if (mode === "overwrite" && (loaded.tableId !== metadata.id || loaded.latest > version)) {
      throw conflictError(
        root,
        version,
        ["DELTA_METADATA_CHANGED", "belongs to a new table in this folder"],
        LOAD_AGAIN,
      );
    }
    // To overwrite from an old version is to restore it, so the commits that the user went back past are no conflict.
    versions.push(dataChange ? loaded.latest : loaded.version);
  }
  return versions.length === 0 ? undefined : Math.min(...versions);
}

function findConflict(action: Action, read: Snapshot, covers: (file: AddFile) => boolean): Conflict | undefined {
  const { add, remove } = action;
  // Files that were only rearranged hold the rows that were read.
  if (add && add.dataChange !== false && covers(add)) {
    return ["DELTA_CONCURRENT_APPEND", `added ${add.path} after the table was loaded`];
  }
  if (!remove || remove.dataChange === false) return undefined;
  const removed = read.files.get(fileKey(remove));
  // A file that is newer than the version that was read may hold rearranged rows from anywhere.
  if (removed !== undefined && !covers(removed)) return undefined;
  return ["DELTA_CONCURRENT_DELETE_READ", `removed ${remove.path} after the table was loaded`];
}

/** Refuses an overwrite that would undo a commit after `readVersion`. `covers` tells the files that it replaces. */
export async function checkCommitsSince(
  readVersion: number,
  { root, version: latest }: Snapshot,
  covers: (file: AddFile) => boolean,
  context: Context,
): Promise<void> {
  if (readVersion >= latest) return;
  const log = await requireLog(context.fileSystem, root);
  if (readVersion < earliestVersion(log) || !log.commits.has(readVersion + 1)) {
    throw conflictError(root, readVersion + 1, ["DELTA_CONCURRENT_WRITE", "is no longer in the log"], LOAD_AGAIN);
  }
  const read = await loadSnapshot(log, "files", context, readVersion);
  for (let version = readVersion + 1; version <= latest; version++) {
    throwIfAborted(context.signal);
    const actions = await readActions(context.fileSystem, versionPath(root, version, "json"));
    if (actions.some((action) => action.metaData)) {
      throw conflictError(root, version, ["DELTA_METADATA_CHANGED", "changed the schema or properties"], LOAD_AGAIN);
    }
    for (const action of actions) {
      const conflict = findConflict(action, read, covers);
      if (conflict !== undefined) throw conflictError(root, version, conflict, LOAD_AGAIN);
    }
  }
}
