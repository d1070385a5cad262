import {
  type Context,
  checkOptionNames,
  type FilePartition,
  type FileSet,
  fileScan,
  type LoadRequest,
  MillraceError,
  type Options,
  parseOptions,
  sameType,
  type Table,
} from "@millrace/core/connector";
import type { AddFile } from "../log/actions.js";
import { versionAt } from "../log/commit-times.js";
import { type LogListing, requireLog } from "../log/listing.js";
import { isEnabled } from "../log/properties.js";
import { loadSnapshot, type Snapshot } from "../log/snapshot.js";
import { READ_OPTIONS, type ReadOptions } from "../options.js";
import { tableSchemaOf, withoutDeltaMetadata } from "../table-schema.js";
import { type ChangeFile, changesTable } from "./change-files.js";
import { loadChanges } from "./change-table.js";
import type { TableFindings } from "./data-files.js";
import { fileSetOf } from "./file-set.js";
import { liveRows } from "./file-skipping.js";
import { deltaIncrements } from "./increments.js";

/** A loaded table's `version`, by which a write tells what has been committed since. */
export interface LoadedVersion {
  readonly root: string;
  readonly tableId: string;
  readonly version: number;
  /** The newest version at the time of loading, which is later than `version` after time travel. */
  readonly latest: number;
}

function onlyPath({ paths }: LoadRequest): string {
  if (paths.length === 1) return paths[0];
  if (paths.length === 0) throw new MillraceError("PATH_NOT_GIVEN", "reading delta needs a path.");
  const hint = "Load each table, and union them.";
  throw new MillraceError("DELTA_MULTIPLE_LOAD_PATH", "Delta reads one table at a time.", { hint });
}

/** An option that would do nothing in this kind of read is refused, since the rows would not be those that were meant. */
function checkOptionsApply(options: ReadOptions, isStreaming: boolean): void {
  const refuse = (names: readonly (keyof ReadOptions)[], need: string): void => {
    const name = names.find((own) => options[own] !== undefined);
    if (name !== undefined) throw new MillraceError("INVALID_OPTION", `option "${name}" ${need}.`);
  };
  const { readChangeFeed = false } = options;
  if (isStreaming || readChangeFeed)
    refuse(["versionAsOf", "timestampAsOf"], "cannot go with a stream or a change feed");
  else refuse(["startingVersion", "startingTimestamp"], "needs readChangeFeed or readStream");
  if (isStreaming || !readChangeFeed)
    refuse(["endingVersion", "endingTimestamp"], "needs readChangeFeed, and no stream");
  if (!isStreaming) refuse(["skipChangeCommits", "ignoreDeletes", "ignoreChanges"], "needs readStream");
}

/** The version that `versionAsOf` or `timestampAsOf` names, if either is set. */
export async function versionAsked(
  log: LogListing,
  options: ReadOptions,
  context: Context,
): Promise<number | undefined> {
  const { versionAsOf, timestampAsOf } = options;
  if (timestampAsOf === undefined) return versionAsOf;
  if (versionAsOf !== undefined)
    throw new MillraceError("INVALID_OPTION", "give versionAsOf or timestampAsOf, not both.");
  return versionAt(log, timestampAsOf, context);
}

function tableOf(fileSet: FileSet, adds: readonly AddFile[], version: number): Table<FilePartition> {
  const bytes = adds.reduce((sum, add) => sum + add.size, 0);
  return {
    schema: withoutDeltaMetadata((fileSet.findings as TableFindings).schema.logical),
    partitionColumns: fileSet.partitionFields.map((field) => field.name),
    estimate: { bytes },
    files: { list: fileSet.files, numbersRows: true },
    statistics: async () => {
      const rows = adds.reduce((sum, add) => sum + (liveRows(add) ?? Number.NaN), 0);
      return Number.isNaN(rows) ? undefined : { rows, bytes };
    },
    verdict: () => "inexact",
    scan: (scanRequest) => {
      const scan = fileScan(fileSet, scanRequest);
      return { ...scan, describe: async (own) => ({ ...(await scan.describe?.(own)), Version: String(version) }) };
    },
  };
}

function snapshotTable(
  snapshot: Snapshot,
  latest: number,
  fileOptions: Options,
  context: Context,
): Table<FilePartition> {
  const { root, metadata } = snapshot;
  const adds = [...snapshot.files.values()];
  const fileSet = fileSetOf({ root, schema: tableSchemaOf(metadata, root) }, adds, fileOptions, context);
  const version: LoadedVersion = { root, tableId: metadata.id, version: snapshot.version, latest };
  const only = (files: FileSet["files"]): Table<FilePartition> => {
    const chosen = new Set(files);
    const ownAdds = adds.filter((_, index) => chosen.has(fileSet.files[index]));
    return { ...tableOf({ ...fileSet, files }, ownAdds, snapshot.version), version };
  };
  const rewritable = { recordsChanges: isEnabled(metadata, "enableChangeDataFeed"), only };
  return { ...tableOf(fileSet, adds, snapshot.version), version, rewritable };
}

function streamedTable(
  { root, metadata, version }: Snapshot,
  options: ReadOptions,
  fileOptions: Options,
  context: Context,
): Table<FilePartition> {
  const table = { root, schema: tableSchemaOf(metadata, root) };
  const tableOfFiles = (files: readonly ChangeFile[], own: Context): Table<FilePartition> => {
    if (options.readChangeFeed) return changesTable(table, files, fileOptions, own);
    const adds = files.map(({ file }) => file);
    return tableOf(fileSetOf(table, adds, fileOptions, own), adds, files.at(-1)?.version ?? version);
  };
  const increments = deltaIncrements({ ...table, tableId: metadata.id, options, tableOf: tableOfFiles });
  return { ...tableOfFiles([], context), increments };
}

export async function loadTable(request: LoadRequest, context: Context): Promise<Table<FilePartition>> {
  checkOptionNames("reading delta", request.options, READ_OPTIONS);
  const options = parseOptions(READ_OPTIONS, request.options);
  const { isStreaming = false } = request;
  checkOptionsApply(options, isStreaming);
  const { ignoreMissingFiles = false, ignoreCorruptFiles = false } = options;
  const fileOptions = { ignoreMissingFiles, ignoreCorruptFiles };
  const log = await requireLog(context.fileSystem, onlyPath(request));
  if (options.readChangeFeed && !isStreaming) return loadChanges(log, options, fileOptions, context);
  const snapshot = await loadSnapshot(
    log,
    isStreaming ? "metadata" : "files",
    context,
    await versionAsked(log, options, context),
  );
  const { root, metadata } = snapshot;
  if (request.schema !== undefined && !sameType(request.schema, tableSchemaOf(metadata, root).logical)) {
    throw new MillraceError("DELTA_UNSUPPORTED_SCHEMA_DURING_READ", "the schema that is given is not the table's.", {
      file: root,
      hint: "Leave it out, and select or cast the columns after loading.",
    });
  }
  return isStreaming
    ? streamedTable(snapshot, options, fileOptions, context)
    : snapshotTable(snapshot, log.latest, fileOptions, context);
}
