// The actions of a write's commit.

import type { Context } from "@millrace/core/connector";
import type { WrittenFile } from "@millrace/writer";
import { CHANGE_DATA_FOLDER } from "../change-feed.js";
import type { Action, AddFile, ChangeDataFile, RemoveFile } from "../log/actions.js";
import { isEnabled } from "../log/properties.js";
import { addAction } from "./add-action.js";
import type { TaskOutput } from "./change-writer.js";
import {
  conditionScope,
  copyOtherRows,
  dynamicScope,
  findMatches,
  fixedScope,
  recordReplacement,
  type Scope,
  WHOLE_TABLE,
} from "./overwrite.js";
import type { WritePlan } from "./plan.js";
import { checkCommitsSince } from "./read-conflicts.js";
import { checkRearrangement } from "./rearrangement.js";
import { readScope, replacedAdds, rewriteMetrics } from "./rewrite.js";

/** Filled in by the build. */
declare const PACKAGE_VERSION: string;

export const ENGINE_INFO = `Millrace/${PACKAGE_VERSION}`;
const MODE_NAMES = { error: "ErrorIfExists", append: "Append", overwrite: "Overwrite", ignore: "Ignore" };

export interface Changes {
  readonly scope: Scope;
  readonly added: readonly AddFile[];
  readonly removed: readonly RemoveFile[];
  readonly changeFiles: readonly ChangeDataFile[];
  readonly commitInfo: NonNullable<Action["commitInfo"]>;
}

function scopeOf(plan: WritePlan, written: readonly WrittenFile[], context: Context): Scope {
  const { request, options, replaceWhere } = plan;
  const { schema } = plan.job;
  if (request.rewrite && plan.snapshot) return readScope(request.rewrite, plan.snapshot, context);
  if (request.mode !== "overwrite") return { covers: () => false };
  if (replaceWhere) return conditionScope(replaceWhere, schema, context);
  const isDynamic = options.partitionOverwriteMode === "dynamic" && schema.partitionIndices.length > 0;
  if (isDynamic) return dynamicScope(written, schema, context);
  return request.replacePartition ? fixedScope(request, schema, context) : WHOLE_TABLE;
}

/** The files to remove, new ones with those of their rows that stay, and the change data files that this calls for. */
async function replacedFiles(
  { snapshot, job, metadata, request }: WritePlan,
  { covers, rowCondition }: Scope,
  added: readonly AddFile[],
  context: Context,
): Promise<{ removed: AddFile[]; copied?: WrittenFile[]; recorded?: WrittenFile[] }> {
  if (request.rewrite && snapshot) return { removed: replacedAdds(request.rewrite, snapshot, context) };
  const covered = [...(snapshot?.files.values() ?? [])].filter(covers);
  if (rowCondition === undefined) return { removed: covered };
  const { removed, mixed } = await findMatches(job, covered, rowCondition, context);
  const copied = await copyOtherRows(job, mixed, rowCondition, context);
  const needsRecord =
    mixed.length > 0 && isEnabled(metadata, "enableChangeDataFeed") && added.every((add) => add.dataChange);
  return {
    removed,
    copied,
    recorded: needsRecord ? await recordReplacement(job, { removed, added }, rowCondition, context) : [],
  };
}

function commitInfoOf(plan: WritePlan, files: readonly WrittenFile[], removedFiles: number): Changes["commitInfo"] {
  const { request, options, snapshot, metadata, job } = plan;
  const total = (name: "rows" | "bytes"): string => String(files.reduce((sum, file) => sum + file[name], 0));
  return {
    operation: "WRITE",
    operationParameters: {
      mode: MODE_NAMES[request.mode],
      partitionBy: JSON.stringify(metadata.partitionColumns),
      predicate: options.replaceWhere,
    },
    readVersion: snapshot?.version,
    isolationLevel: "Serializable",
    isBlindAppend: request.mode !== "overwrite" && plan.readVersion === undefined,
    operationMetrics: {
      numFiles: String(files.length),
      numOutputRows: total("rows"),
      numOutputBytes: total("bytes"),
      numRemovedFiles: String(removedFiles),
    },
    userMetadata: options.userMetadata,
    engineInfo: ENGINE_INFO,
    txnId: job.id,
  };
}

function rewriteInfoOf(
  { request: { rewrite } }: WritePlan,
  { counts, files }: TaskOutput,
  removedFiles: number,
): Changes["commitInfo"] {
  if (rewrite === undefined) return {};
  const metrics = Object.entries(rewriteMetrics(rewrite, counts, files.length, removedFiles));
  return {
    operation: rewrite.operation,
    operationParameters: rewrite.parameters,
    isBlindAppend: false,
    operationMetrics: Object.fromEntries(metrics.map(([name, count]) => [name, String(count)])),
  };
}

/** The action that takes a file out of the table now. */
export function removeAction(
  { path, partitionValues, size, deletionVector }: AddFile,
  dataChange: boolean,
): RemoveFile {
  const known = { extendedFileMetadata: true, partitionValues, size, deletionVector: deletionVector ?? undefined };
  return { path, deletionTimestamp: Date.now(), dataChange, ...known };
}

export async function changesOf(plan: WritePlan, output: TaskOutput, context: Context): Promise<Changes> {
  const { dataChange = true } = plan.options;
  const scope = scopeOf(plan, output.files, context);
  const { snapshot, readVersion, request, job, metadata } = plan;
  if (snapshot !== undefined && readVersion !== undefined && (request.mode === "overwrite" || request.rewrite)) {
    await checkCommitsSince(readVersion, snapshot, scope.covers, context);
  }
  const toAdd = (file: WrittenFile): AddFile => addAction(file, job.schema, metadata, dataChange);
  const written = output.files.map(toAdd);
  const { removed, copied = [], recorded = [] } = await replacedFiles(plan, scope, written, context);
  const added = [...written, ...copied.map(toAdd)];
  if (!dataChange) await checkRearrangement(plan, removed, added, context);
  const changeFiles = [...output.changeFiles, ...recorded].map((file) => {
    const { path, partitionValues, size } = toAdd({ ...file, statistics: undefined });
    return { path: `${CHANGE_DATA_FOLDER}/${path}`, partitionValues, size, dataChange: false };
  });
  const commitInfo = commitInfoOf(plan, [...output.files, ...copied], removed.length);
  return {
    scope,
    added,
    removed: removed.map((file) => removeAction(file, dataChange)),
    changeFiles,
    commitInfo: { ...commitInfo, ...rewriteInfoOf(plan, output, removed.length) },
  };
}
