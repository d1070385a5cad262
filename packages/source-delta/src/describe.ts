// What DESCRIBE HISTORY and DESCRIBE DETAIL give.
import type { CommandResult, Context } from "@millrace/core/connector";
import { commitClock, readCommitInfo } from "./log/commit-times.js";
import { requireLog } from "./log/listing.js";
import { featuresOf } from "./log/protocol.js";
import { loadSnapshot } from "./log/snapshot.js";

const HISTORY_SCHEMA = `version bigint, timestamp timestamp, userId string, userName string, operation string,
  operationParameters map<string,string>, readVersion bigint, isolationLevel string, isBlindAppend boolean,
  operationMetrics map<string,string>, userMetadata string, engineInfo string`;
const DETAIL_SCHEMA = `format string, id string, name string, description string, location string, createdAt timestamp,
  lastModified timestamp, partitionColumns array<string>, numFiles bigint, sizeInBytes bigint,
  properties map<string,string>, minReaderVersion int, minWriterVersion int, tableFeatures array<string>`;

function textOf(json: unknown): string | null {
  if (json === undefined || json === null) return null;
  return typeof json === "string" ? json : JSON.stringify(json);
}

function textMapOf(json: unknown): Map<string, string | null> | null {
  if (typeof json !== "object" || json === null) return null;
  return new Map(Object.entries(json).map(([key, value]) => [key, textOf(value)]));
}

function historyRow(version: number, time: number, info: Readonly<Record<string, unknown>>): object {
  const texts = ["userId", "userName", "operation", "isolationLevel", "userMetadata", "engineInfo"];
  return {
    ...Object.fromEntries(texts.map((name) => [name, textOf(info[name])])),
    version,
    timestamp: new Date(time),
    operationParameters: textMapOf(info.operationParameters),
    operationMetrics: textMapOf(info.operationMetrics),
    readVersion: Number.isSafeInteger(info.readVersion) ? info.readVersion : null,
    isBlindAppend: typeof info.isBlindAppend === "boolean" ? info.isBlindAppend : null,
  };
}

/** A row for each of the newest `limit` commits that the log still has, newest first. */
export async function history(path: string, limit: number, context: Context): Promise<CommandResult> {
  const log = await requireLog(context.fileSystem, path);
  const timeOf = await commitClock(log, context);
  const rows: object[] = [];
  for (const version of [...log.commits.keys()].reverse().slice(0, limit)) {
    rows.push(historyRow(version, await timeOf(version), await readCommitInfo(log.root, version, context)));
  }
  return { schema: HISTORY_SCHEMA, rows };
}

/** One row about the table as it is now. `name` is its name in the catalog. */
export async function detail(path: string, name: string | undefined, context: Context): Promise<CommandResult> {
  const log = await requireLog(context.fileSystem, path);
  const { root, version, metadata, protocol, files } = await loadSnapshot(log, "files", context);
  const modified = await (await commitClock(log, context))(version);
  const row = {
    format: "delta",
    id: metadata.id,
    name: name ?? metadata.name ?? null,
    description: metadata.description ?? null,
    location: root,
    createdAt: metadata.createdTime ? new Date(Number(metadata.createdTime)) : null,
    lastModified: Number.isNaN(modified) ? null : new Date(modified),
    partitionColumns: metadata.partitionColumns,
    numFiles: files.size,
    sizeInBytes: [...files.values()].reduce((sum, { size }) => sum + size, 0),
    properties: textMapOf(metadata.configuration ?? {}),
    minReaderVersion: protocol.minReaderVersion,
    minWriterVersion: protocol.minWriterVersion,
    tableFeatures: featuresOf(protocol),
  };
  return { schema: DETAIL_SCHEMA, rows: [row] };
}
