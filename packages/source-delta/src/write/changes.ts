// The actions of a write's commit.

import { type Context, MillraceError } from "@millrace/core/connector";
import type { WrittenFile } from "@millrace/writer";
import type { Action, AddFile, RemoveFile } from "../log/actions.js";
import { isEnabled } from "../log/properties.js";
import { addAction } from "./add-action.js";
import {
  conditionScope,
  copyOtherRows,
  dynamicScope,
  findMatches,
  fixedScope,
  type Scope,
  WHOLE_TABLE,
} from "./overwrite.js";
import type { WritePlan } from "./plan.js";
import { checkCommitsSince } from "./read-conflicts.js";
import { checkRearrangement } from "./rearrangement.js";

/** Filled in by the build. */
declare const PACKAGE_VERSION: string;

const MODE_NAMES = { error: "ErrorIfExists", append: "Append", overwrite: "Overwrite", ignore: "Ignore" };

export interface Changes {
  readonly scope: Scope;
  readonly added: readonly AddFile[];
  readonly removed: readonly RemoveFile[];
  readonly commitInfo: NonNullable<Action["commitInfo"]>;
}

function scopeOf(plan: WritePlan, written: readonly WrittenFile[], context: Context): Scope {
  const { request, options, replaceWhere } = plan;
  const { schema } = plan.job;
  if (request.mode !== "overwrite") return { covers: () => false };
  if (replaceWhere) return conditionScope(replaceWhere, schema, context);
  const isDynamic = options.partitionOverwriteMode === "dynamic" && schema.partitionIndices.length > 0;
  if (isDynamic) return dynamicScope(written, schema, context);
  return request.replacePartition ? fixedScope(request, schema, context) : WHOLE_TABLE;
}

/** The files to remove, and new ones with those of their rows that stay. */
async function replacedFiles(
  { snapshot, job, metadata }: WritePlan,
  { covers, rowCondition }: Scope,
  context: Context,
): Promise<{ removed: AddFile[]; copied: WrittenFile[] }> {
  const covered = [...(snapshot?.files.values() ?? [])].filter(covers);
  if (rowCondition === undefined) return { removed: covered, copied: [] };
  const { removed, mixed } = await findMatches(job, covered, rowCondition, context);
  if (mixed.length > 0 && isEnabled(metadata, "enableChangeDataFeed")) {
    const reason =
      "replacing part of a file needs change data files for the changeDataFeed, which Millrace cannot write.";
    const hint = "Give replaceWhere a condition on partition columns only.";
    throw new MillraceError("DELTA_UNSUPPORTED_FEATURES_FOR_WRITE", reason, { file: job.root, hint });
  }
  return { removed, copied: await copyOtherRows(job, mixed, rowCondition, context) };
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
    engineInfo: `Millrace/${PACKAGE_VERSION}`,
    txnId: job.id,
  };
}

export async function changesOf(plan: WritePlan, written: readonly WrittenFile[], context: Context): Promise<Changes> {
  const { dataChange = true } = plan.options;
  const scope = scopeOf(plan, written, context);
  const { snapshot, readVersion, request } = plan;
  if (snapshot !== undefined && readVersion !== undefined && request.mode === "overwrite") {
    await checkCommitsSince(readVersion, snapshot, scope.covers, context);
  }
  const { removed, copied } = await replacedFiles(plan, scope, context);
  const files = [...written, ...copied];
  const added = files.map((file) => addAction(file, plan.job.schema, plan.metadata, dataChange));
  if (!dataChange) await checkRearrangement(plan, removed, added, context);
  const deletionTimestamp = Date.now();
  return {
    scope,
    added,
    removed: removed.map(({ path, partitionValues, size, deletionVector }) => ({
      ...{ path, deletionTimestamp, dataChange, extendedFileMetadata: true, partitionValues, size },
      deletionVector: deletionVector ?? undefined,
    })),
    commitInfo: commitInfoOf(plan, files, removed.length),
  };
}
