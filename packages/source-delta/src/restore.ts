// RESTORE: a new commit that gives the table the files and the schema of an earlier version.

import { type CommandResult, type Context, MillraceError, type Options, parseOptions } from "@millrace/core/connector";
import type { AddFile, Metadata } from "./log/actions.js";
import { requireLog, resolveUri } from "./log/listing.js";
import { wholeProperty } from "./log/properties.js";
import { checkWritable } from "./log/protocol.js";
import { loadSnapshot, type Snapshot } from "./log/snapshot.js";
import { READ_OPTIONS } from "./options.js";
import { vectorPath } from "./read/deletion-vector.js";
import { versionAsked } from "./read/table.js";
import { tableSchemaOf } from "./table-schema.js";
import { ENGINE_INFO, removeAction } from "./write/changes.js";
import { WHOLE_TABLE } from "./write/overwrite.js";
import { checkMayRemove } from "./write/plan.js";
import { checkStore } from "./write/sink.js";
import { DeltaWrite } from "./write/transaction.js";

const RESULT = `table_size_after_restore bigint, num_of_files_after_restore bigint, num_removed_files bigint,
  num_restored_files bigint, removed_files_size bigint, restored_files_size bigint`;
/** These tell how the log itself is kept, and so stay as they are. */
const LOG_PROPERTIES = /^delta\.(enableInCommitTimestamps|inCommitTimestampEnablement.*)$/;

function filesOnlyIn(snapshot: Snapshot, other: Snapshot): AddFile[] {
  return [...snapshot.files].flatMap(([key, file]) => (other.files.has(key) ? [] : [file]));
}

function totalSize(files: Iterable<AddFile>): number {
  return [...files].reduce((sum, { size }) => sum + size, 0);
}

async function checkStillThere(
  files: readonly AddFile[],
  { root, version }: Snapshot,
  { fileSystem }: Context,
): Promise<void> {
  for (const { path, deletionVector } of files) {
    for (const file of [
      resolveUri(fileSystem, root, path),
      deletionVector && vectorPath(deletionVector, root, fileSystem),
    ]) {
      if (!file || (await fileSystem.stat(file)) !== undefined) continue;
      throw new MillraceError("DELTA_RESTORE_MISSING_FILES", `version ${version} needs this file, and it is gone.`, {
        file,
        hint: "A vacuum has probably deleted it. Nothing was restored.",
      });
    }
  }
}

/** The latest metadata's own object if nothing changes. An id that a column has had is never given to another. */
function restoredMetadata(old: Metadata, latest: Metadata): Metadata {
  const entries = (metadata: Metadata, ofLog: boolean): [string, string | null][] =>
    Object.entries(metadata.configuration ?? {}).filter(([name]) => LOG_PROPERTIES.test(name) === ofLog);
  const maxColumnId = wholeProperty(latest, "columnMapping.maxColumnId", 0);
  const ids: Metadata["configuration"] =
    wholeProperty(old, "columnMapping.maxColumnId", 0) > 0
      ? { "delta.columnMapping.maxColumnId": String(maxColumnId) }
      : {};
  const restored = {
    ...old,
    configuration: { ...Object.fromEntries([...entries(old, false), ...entries(latest, true)]), ...ids },
  };
  const layoutOf = ({ schemaString, partitionColumns, configuration }: Metadata): string =>
    JSON.stringify([schemaString, partitionColumns, Object.entries(configuration ?? {}).sort()]);
  return layoutOf(restored) === layoutOf(latest) ? latest : restored;
}

/** `asOf` has the option `versionAsOf` or `timestampAsOf`. */
export async function restore(path: string, asOf: Options, context: Context): Promise<CommandResult> {
  const log = await requireLog(context.fileSystem, path);
  const old = await loadSnapshot(
    log,
    "files",
    context,
    await versionAsked(log, parseOptions(READ_OPTIONS, asOf), context),
  );
  const snapshot = await loadSnapshot(log, "files", context);
  const { root, protocol } = snapshot;
  checkWritable(protocol, root);
  const added = filesOnlyIn(old, snapshot).map((file) => ({ ...file, dataChange: true }));
  const removed = filesOnlyIn(snapshot, old);
  if (removed.length > 0) checkMayRemove(snapshot, {});
  await checkStillThere(added, old, context);

  const metadata = restoredMetadata(old.metadata, snapshot.metadata);
  const schema = tableSchemaOf(metadata, root);
  const job = { id: crypto.randomUUID(), root, input: schema.logical, schema, constraints: [], options: {} };
  const request = { schema: schema.logical, path, options: {}, mode: "overwrite", partitionBy: [] } as const;
  const plan = {
    request,
    options: {},
    snapshot,
    readVersion: undefined,
    job,
    metadata,
    protocol,
    replaceWhere: undefined,
  };
  const commitInfo = {
    operation: "RESTORE",
    operationParameters: { version: String(old.version), timestamp: asOf.timestampAsOf },
    readVersion: snapshot.version,
    isolationLevel: "Serializable",
    isBlindAppend: false,
    operationMetrics: { numRestoredFiles: String(added.length), numRemovedFiles: String(removed.length) },
    engineInfo: ENGINE_INFO,
  };
  await checkStore(context.fileSystem, root, job.id);
  const removals = removed.map((file) => removeAction(file, true));
  await new DeltaWrite(plan, false, context).commitChanges({
    scope: WHOLE_TABLE,
    added,
    removed: removals,
    changeFiles: [],
    commitInfo,
  });
  const sizes = [totalSize(removed), totalSize(added)];
  return {
    schema: RESULT,
    rows: [[totalSize(old.files.values()), old.files.size, removed.length, added.length, ...sizes]],
  };
}
