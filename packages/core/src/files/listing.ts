import { valueParser } from "../columns/text/parse-value.js";
import { timeZone } from "../columns/time-zone.js";
import type { Context } from "../connector/context.js";
import type { FileStatus } from "../connector/file-system.js";
import { TIMESTAMP } from "../types/data-type.js";
import { MillraceError, throwIfAborted } from "../types/errors.js";
import { isWebUrl } from "../types/redact-urls.js";
import { mapConcurrently, REQUESTS_AT_ONCE } from "./concurrently.js";
import type { FileReadOptions } from "./file-options.js";
import type { FolderRecord } from "./folder-record.js";
import { expandGlob, globMatcher, hasGlob, leadsBack } from "./glob.js";
import { type PartitionSegment, parsePartitionSegment } from "./partition-path.js";
import { baseName, isHiddenName, isWithin, joinPath, parentPath } from "./paths.js";
import { type Entry, type Snapshot, withSnapshot } from "./snapshot.js";
import { storeSnapshot } from "./store-snapshot.js";
import { isRemote, schemeOf, withoutQuery } from "./urls.js";

export interface ListedFile extends FileStatus {
  /** The `name=value` folders between where the listing began, or `basePath`, and the file. */
  readonly segments: readonly PartitionSegment[];
  /** Whether it lies deeper than in the folder that was named. */
  readonly isNested: boolean;
  /** Of the folders above it, nearest first. */
  readonly records: readonly FolderRecord[];
}

export interface Listing {
  readonly files: readonly ListedFile[];
  /** Of the first folder that was named and has one. */
  readonly record: FolderRecord | undefined;
}

async function matchPath(snapshot: Snapshot, given: string, { fileSystem }: Context): Promise<Entry[]> {
  const path = fileSystem.resolve(given);
  const literal = await snapshot.find(path);
  if (literal !== undefined) return [literal];
  return hasGlob(given) ? expandGlob(snapshot, path) : [];
}

function notFound(given: string, { fileSystem }: Context): MillraceError {
  const reason = hasGlob(given) ? "nothing matches this pattern." : "no such file or folder.";
  const hint = isRemote(given) ? "Check the path." : "Check the path. A relative one starts from the working folder.";
  const globHint = hasGlob(given) ? " To get no rows instead, give a schema and set allowNoMatches." : "";
  return new MillraceError("PATH_NOT_FOUND", reason, { file: fileSystem.resolve(given), hint: hint + globHint });
}

async function filesUnder(snapshot: Snapshot, match: Entry, root: string, context: Context): Promise<ListedFile[]> {
  const found: ListedFile[] = [];
  const visit = async (entry: Entry, trail: readonly Entry[]): Promise<void> => {
    if (!entry.isDirectory) {
      const folders = parentPath(entry.path).slice(root.length).split("/");
      const segments = folders.map(parsePartitionSegment).filter((segment) => segment !== undefined);
      found.push({ ...entry, segments, isNested: trail.length > 1, records: snapshot.recordsOf(entry) });
      return;
    }
    throwIfAborted(context.signal);
    const longer = [...trail, entry];
    for (const child of await snapshot.list(entry)) {
      if (!isHiddenName(baseName(child.path)) && !leadsBack(child, longer)) await visit(child, longer);
    }
  };
  await visit(match, []);
  return found;
}

type ListingRules = Pick<FileReadOptions, "basePath" | "allowNoMatches">;

interface PathListing extends Listing {
  /** The folders that were named and are Delta tables. */
  readonly deltaTables: readonly string[];
}

async function listPaths(
  snapshot: Snapshot,
  paths: readonly string[],
  { basePath, allowNoMatches }: ListingRules,
  context: Context,
): Promise<PathListing> {
  const groups: ListedFile[][] = [];
  const deltaTables: string[] = [];
  let record: FolderRecord | undefined;
  for (const path of paths) {
    const groupsBefore = groups.length;
    for (const match of await matchPath(snapshot, path, context)) {
      if (basePath !== undefined && !isWithin(match.path, basePath)) {
        throw new MillraceError("INVALID_OPTION", `it is not inside the basePath, ${basePath}.`, { file: match.path });
      }
      const root = basePath ?? (match.isDirectory ? match.path : parentPath(match.path));
      const files = await filesUnder(snapshot, match, root, context);
      if (files.length > 0 || !snapshot.isProvisional(match)) groups.push(files);
      record ??= snapshot.ownRecord(match);
      if (match.isDirectory && (await snapshot.find(joinPath(match.path, "_delta_log")))) deltaTables.push(match.path);
    }
    if (groups.length === groupsBefore && !(allowNoMatches && hasGlob(path))) throw notFound(path, context);
  }
  return { files: groups.flat(), record, deltaTables };
}

/** A web server has no folders and no commits, so nothing but the URL itself is asked for. */
async function listWebFile(given: string, basePath: string | undefined, context: Context): Promise<PathListing> {
  const path = context.fileSystem.resolve(given);
  const status = await context.fileSystem.stat(path);
  if (status?.isDirectory) return withSnapshot(path, context, (view) => listPaths(view, [path], { basePath }, context));
  if (status === undefined) {
    const hint = "Check the URL. A web server cannot be listed, so name each file, with no glob.";
    throw new MillraceError("PATH_NOT_FOUND", "the server has no such file.", { file: path, hint });
  }
  const folder = parentPath(withoutQuery(path));
  const names =
    basePath !== undefined && isWithin(`${folder}/`, basePath) ? folder.slice(basePath.length).split("/") : [];
  const segments = names.map(parsePartitionSegment).filter((segment) => segment !== undefined);
  return { files: [{ ...status, segments, isNested: false, records: [] }], record: undefined, deltaTables: [] };
}

/** Lists paths that are all on the disk, all on one store, or all on the web. */
async function listAlike(paths: readonly string[], rules: ListingRules, context: Context): Promise<PathListing[]> {
  const { fileSystem } = context;
  const { basePath } = rules;
  if (isWebUrl(paths[0])) return mapConcurrently(paths, REQUESTS_AT_ONCE, (url) => listWebFile(url, basePath, context));
  const look = (snapshot: Snapshot): Promise<PathListing> => listPaths(snapshot, paths, rules, context);
  if (!(await fileSystem.objectStore?.(paths[0]))) return [await withSnapshot(paths.join(", "), context, look)];
  const named = paths.map((path) => ({ path: fileSystem.resolve(path), isGlob: hasGlob(path) }));
  return [await look(await storeSnapshot(named, context))];
}

/** Runs of consecutive paths with one URL scheme. */
function runsByScheme(paths: readonly string[]): string[][] {
  const runs: string[][] = [];
  for (const [index, path] of paths.entries()) {
    if (index === 0 || schemeOf(path) !== schemeOf(paths[index - 1])) runs.push([]);
    runs[runs.length - 1].push(path);
  }
  return runs;
}

function modifiedBound(name: "modifiedBefore" | "modifiedAfter", options: FileReadOptions, zone: string): number {
  const text = options[name];
  if (text === undefined) return name === "modifiedBefore" ? Infinity : -Infinity;
  const micros = valueParser(TIMESTAMP, timeZone(options.timeZone ?? zone))(text);
  if (micros !== undefined) return Number(micros) / 1000;
  throw new MillraceError("INVALID_OPTION", `option "${name}" must be like 2024-03-09T10:30:00, not "${text}".`);
}

/** The data files under some paths, folders and globs, as of one commit to each. Opens none of them. */
export async function listFiles(
  paths: readonly string[],
  options: FileReadOptions,
  context: Context,
): Promise<Listing> {
  const { fileSystem, settings } = context;
  const before = modifiedBound("modifiedBefore", options, settings.timeZone);
  const after = modifiedBound("modifiedAfter", options, settings.timeZone);
  const matchesName = options.pathGlobFilter === undefined ? undefined : await globMatcher(options.pathGlobFilter);
  const basePath = options.basePath === undefined ? undefined : fileSystem.resolve(options.basePath);
  const listings: PathListing[] = [];
  for (const run of runsByScheme(paths)) listings.push(...(await listAlike(run, { ...options, basePath }, context)));
  // A Delta table keeps the files of its old versions, so reading its folder as plain files repeats rows.
  for (const file of listings.flatMap((listing) => listing.deltaTables)) {
    const message = `${file} is a Delta table, whose files include removed rows. Read it with format("delta").`;
    context.warn({ code: "DELTA_TABLE_READ_AS_FILES", message, file });
  }
  const isWanted = (file: ListedFile): boolean =>
    file.modified < before && file.modified > after && (matchesName?.(baseName(withoutQuery(file.path))) ?? true);
  const files = listings.flatMap((listing) => listing.files).filter(isWanted);
  return { files, record: listings.find((listing) => listing.record)?.record };
}

/** The data files in and below one folder, as a reader would find them. The folder need not exist. */
export async function listFolder(folder: string, context: Context): Promise<Listing> {
  const look = async (snapshot: Snapshot): Promise<Listing> => {
    const entry = await snapshot.find(folder);
    if (entry === undefined) return { files: [], record: undefined };
    return { files: await filesUnder(snapshot, entry, folder, context), record: snapshot.ownRecord(entry) };
  };
  if (!(await context.fileSystem.objectStore?.(folder))) return withSnapshot(folder, context, look);
  return look(await storeSnapshot([{ path: folder, isGlob: false }], context));
}
