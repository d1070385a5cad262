import { type Context, MillraceError, throwIfAborted } from "@millrace/core/connector";
import { type FileAction, type RemoveFile, readActions } from "./log/actions.js";
import { type LogListing, requireLog, resolveUri } from "./log/listing.js";
import { HOUR, retentionMillis } from "./log/properties.js";
import { checkWritable } from "./log/protocol.js";
import { loadSnapshot, type Snapshot } from "./log/snapshot.js";
import { vectorPath } from "./read/deletion-vector.js";
import { discardUploads, removeFiles, tableEntries } from "./table-files.js";

export interface VacuumOptions {
  /** Files that any version of this many hours back needs are kept. Default: the table's retention, usually 168. */
  readonly retentionHours?: number;
  /** Tells what would be deleted, and deletes nothing. */
  readonly dryRun?: boolean;
  /** `false` allows fewer hours than the table's retention. That can delete the files of a running write. */
  readonly enforceRetentionDuration?: boolean;
  readonly signal?: AbortSignal;
}

export interface VacuumResult {
  /** The files that were deleted, or would be. */
  readonly files: readonly string[];
  readonly bytes: number;
}

function cutoffOf({ root, metadata }: Snapshot, options: VacuumOptions): number {
  const own = retentionMillis(metadata) / HOUR;
  const { retentionHours = own, enforceRetentionDuration = true } = options;
  if (retentionHours < own && enforceRetentionDuration) {
    const reason = `${retentionHours} hours is less than the table's retention of ${own}.`;
    const hint = "Running jobs could lose their files. If there are none, set enforceRetentionDuration to false.";
    throw new MillraceError("DELTA_VACUUM_RETENTION_PERIOD_TOO_SHORT", reason, { file: root, hint });
  }
  return Date.now() - retentionHours * HOUR;
}

/** The same for every spelling that a file system may take for one name, so that a doubt keeps the file. */
function keyOf(path: string): string {
  return path.normalize().toLowerCase();
}

/** The commits are the only record of removals that are older than the table's own retention. */
function checkLogReaches(
  log: LogListing,
  { root, metadata }: Snapshot,
  hours: number | undefined,
  cutoff: number,
): void {
  const own = retentionMillis(metadata) / HOUR;
  const [oldest] = log.commits.values();
  if (hours === undefined || hours <= own || log.commits.has(0) || (oldest?.modified ?? Infinity) <= cutoff) return;
  const reached = Math.max(own, Math.floor((Date.now() - (oldest?.modified ?? Infinity)) / HOUR));
  const reason = `the log no longer tells which files were removed in the last ${hours} hours.`;
  const hint = `Nothing was deleted. Set retentionHours to ${reached}, which is as far back as the log tells.`;
  throw new MillraceError("DELTA_VACUUM_LOG_TOO_SHORT", reason, { file: root, hint });
}

/** A checkpoint drops the tombstones that were older than the table's retention at that time, so the commits are read too. */
async function removedSince(
  cutoff: number,
  log: LogListing,
  snapshot: Snapshot,
  context: Context,
): Promise<RemoveFile[]> {
  const removed = [...snapshot.tombstones.values()].filter(
    ({ deletionTimestamp }) => (deletionTimestamp ?? 0) > cutoff,
  );
  for (const { path, modified } of log.commits.values()) {
    throwIfAborted(context.signal);
    for (const { remove } of await readActions(context.fileSystem, path)) {
      if (remove && (remove.deletionTimestamp ?? modified) > cutoff) removed.push(remove);
    }
  }
  return removed;
}

async function neededPaths(
  snapshot: Snapshot,
  recent: readonly RemoveFile[],
  { fileSystem }: Context,
): Promise<Set<string>> {
  const { root, files } = snapshot;
  const pathsOf = ({ path, deletionVector }: FileAction): (string | undefined)[] => [
    resolveUri(fileSystem, root, path),
    deletionVector ? vectorPath(deletionVector, root, fileSystem) : undefined,
  ];
  const needed = new Set<string>();
  for (const path of [...files.values(), ...recent].flatMap(pathsOf)) {
    // The log may reach a file by another way than the listing does.
    if (path !== undefined) needed.add(keyOf(await fileSystem.realPath(path)));
  }
  return needed;
}

/** Deletes the files that no version within the retention needs, and that are older than it. */
export async function vacuum(path: string, options: VacuumOptions, context: Context): Promise<VacuumResult> {
  const { fileSystem } = context;
  const log = await requireLog(fileSystem, path);
  const snapshot = await loadSnapshot(log, "everything", context);
  checkWritable(snapshot.protocol, snapshot.root);
  const cutoff = cutoffOf(snapshot, options);
  checkLogReaches(log, snapshot, options.retentionHours, cutoff);
  const needed = await neededPaths(snapshot, await removedSince(cutoff, log, snapshot, context), context);
  const root = await fileSystem.realPath(snapshot.root);
  const entries = await tableEntries(root, context);
  const stale = entries.filter((entry) => Math.floor(entry.modified) <= cutoff && !needed.has(keyOf(entry.path)));
  const files = stale.filter((entry) => !entry.isDirectory);
  const paths = files.map((file) => file.path);
  if (!options.dryRun) {
    await removeFiles(root, paths, context);
    for (const { path: folder, isDirectory } of stale) if (isDirectory) await fileSystem.removeIfEmpty(folder);
    await discardUploads(root, ({ started }) => started <= cutoff, context);
  }
  return { files: paths, bytes: files.reduce((sum, file) => sum + file.size, 0) };
}
