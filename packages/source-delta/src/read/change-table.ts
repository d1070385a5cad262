// The option `readChangeFeed`: the changes of a range of versions, as rows.
import {
  type Context,
  type FilePartition,
  MillraceError,
  type Options,
  type Table,
  throwIfAborted,
} from "@millrace/core/connector";
import { readActions } from "../log/actions.js";
import { commitClock, versionsAround } from "../log/commit-times.js";
import { type LogListing, versionPath } from "../log/listing.js";
import { loadSnapshot } from "../log/snapshot.js";
import type { ReadOptions } from "../options.js";
import { tableSchemaOf } from "../table-schema.js";
import { type ChangeFile, changeFilesOf, changesTable, checkRecorded, isReadableAs } from "./change-files.js";

/** The first version that is asked for. It is one past the latest if every commit lies before the time. */
export async function startingVersionOf(
  log: LogListing,
  options: ReadOptions,
  context: Context,
): Promise<number | undefined> {
  const { startingVersion, startingTimestamp } = options;
  if (startingTimestamp === undefined) return startingVersion === "latest" ? log.latest + 1 : startingVersion;
  if (startingVersion !== undefined)
    throw new MillraceError("INVALID_OPTION", "give startingVersion or startingTimestamp, not both.");
  return (await versionsAround(log, startingTimestamp, context)).atOrAfter;
}

async function rangeOf(
  log: LogListing,
  options: ReadOptions,
  context: Context,
): Promise<{ start: number; end: number }> {
  const { endingVersion, endingTimestamp } = options;
  const start = await startingVersionOf(log, options, context);
  if (start === undefined) {
    throw new MillraceError("DELTA_NO_START_FOR_CDC_READ", "the change feed needs a version to start from.", {
      hint: "Set startingVersion or startingTimestamp.",
    });
  }
  if (endingVersion !== undefined && endingTimestamp !== undefined) {
    throw new MillraceError("INVALID_OPTION", "give endingVersion or endingTimestamp, not both.");
  }
  const asked =
    endingTimestamp === undefined ? endingVersion : (await versionsAround(log, endingTimestamp, context)).atOrBefore;
  const end = Math.min(asked ?? log.latest, log.latest);
  if (start <= end) return { start, end };
  throw new MillraceError("DELTA_INVALID_CDC_RANGE", `the range starts at version ${start}, after its end at ${end}.`, {
    file: log.root,
    hint: `The latest version is ${log.latest}.`,
  });
}

/** The changes from one version to another, both included, under the schema of the last. */
export async function loadChanges(
  log: LogListing,
  options: ReadOptions,
  fileOptions: Options,
  context: Context,
): Promise<Table<FilePartition>> {
  const { root } = log;
  const { start, end } = await rangeOf(log, options, context);
  const table = { root, schema: tableSchemaOf((await loadSnapshot(log, "metadata", context, end)).metadata, root) };
  const first = await loadSnapshot(log, "metadata", context, start);
  const timeOf = await commitClock(log, context);
  const changes: ChangeFile[][] = [];
  for (let version = start; version <= end; version++) {
    throwIfAborted(context.signal);
    const actions = await readActions(context.fileSystem, versionPath(root, version, "json"));
    const own = actions.find((action) => action.metaData)?.metaData;
    // The rows that such a commit removes were written under the schema before it.
    const replacesSchema = version === start && own !== undefined && actions.some((action) => action.remove);
    const before = replacesSchema ? [(await loadSnapshot(log, "metadata", context, version - 1)).metadata] : [];
    const current = version === start ? first.metadata : own;
    if (current !== undefined) checkRecorded(current, version, root);
    if (![...before, ...(current ? [current] : [])].every((metadata) => isReadableAs(metadata, table))) {
      const reason = `the schema at version ${end} cannot hold the changes of version ${version}.`;
      const hint = "Read the versions before and after the change of schema apart.";
      throw new MillraceError("DELTA_CHANGE_DATA_FEED_INCOMPATIBLE_SCHEMA_CHANGE", reason, { file: root, hint });
    }
    changes.push(await changeFilesOf(log, { version, time: await timeOf(version) }, actions, context));
  }
  return changesTable(table, changes.flat(), fileOptions, context);
}
