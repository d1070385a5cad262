import {
  baseName,
  type Context,
  MillraceError,
  parentPath,
  throwIfAborted,
  toMillraceError,
  type Write,
  type WriteResult,
} from "@millrace/core/connector";
import { type Action, commitBytes, fileKey, readActions } from "../log/actions.js";
import { readCommitInfo } from "../log/commit-times.js";
import { logPath, versionPath } from "../log/listing.js";
import { isEnabled } from "../log/properties.js";
import { discardUploads, removeFiles, tableEntries } from "../table-files.js";
import { noRows, type RowCounts, type TaskOutput } from "./change-writer.js";
import { type Changes, changesOf } from "./changes.js";
import { wantsCheckpoint, writeCheckpoint } from "./checkpoint.js";
import { checkConflicts } from "./conflicts.js";
import { isRepeat, transactionOf, type WritePlan } from "./plan.js";
import type { DeltaJob } from "./task-writer.js";

export function alreadyExists(file: string): MillraceError {
  const hint = 'Set mode to "overwrite" or "append".';
  return new MillraceError("PATH_ALREADY_EXISTS", "it already exists.", { file, hint });
}

function joined(outputs: readonly TaskOutput[]): TaskOutput {
  const counts = noRows();
  for (const kind of Object.keys(counts) as (keyof RowCounts)[]) {
    counts[kind] = outputs.reduce((sum, output) => sum + output.counts[kind], 0);
  }
  return {
    files: outputs.flatMap(({ files }) => files),
    changeFiles: outputs.flatMap(({ changeFiles }) => changeFiles),
    counts,
  };
}

/** One write. Its files lie in the table's folder, and no reader sees them until the log names them. */
export class DeltaWrite implements Write<DeltaJob, TaskOutput> {
  readonly job: DeltaJob;
  readonly tasks: "ordered" | "fewest";
  readonly orderBy: readonly string[] | undefined;
  /** While this is set the log may name the files, so they must not be deleted. */
  private mayBeCommitted = false;

  constructor(
    private readonly plan: WritePlan,
    /** Whether the write made the table's folder. */
    private readonly madeFolder: boolean,
    private readonly context: Context,
  ) {
    this.job = plan.job;
    this.orderBy = plan.request.sortBy;
    this.tasks = plan.job.schema.partitionIndices.length > 0 && !this.orderBy?.length ? "fewest" : "ordered";
  }

  async commit(messages: readonly TaskOutput[]): Promise<WriteResult> {
    const output = joined(messages);
    const { rewrite } = this.plan.request;
    const changesNothing =
      rewrite?.files.length === 0 && output.files.length === 0 && this.plan.metadata === this.plan.snapshot?.metadata;
    const isCommitted = !changesNothing && (await this.commitChanges(await changesOf(this.plan, output, this.context)));
    const { files, counts } = isCommitted ? output : joined([]);
    return {
      rows: files.reduce((sum, file) => sum + file.rows, 0),
      files: files.length,
      bytes: files.reduce((sum, file) => sum + file.bytes, 0),
      partitions: new Set(files.map((file) => file.directory).filter((directory) => directory !== "")).size,
      ...(rewrite && {
        changes: { inserted: counts.insert, updated: counts.update_postimage, deleted: counts.delete },
      }),
    };
  }

  /** False if another commit has made this one needless. */
  async commitChanges(changes: Changes): Promise<boolean> {
    const version = await this.publish(changes);
    // On a store this takes away the marker that kept the empty log in being.
    if (version === 0) await this.context.fileSystem.removeIfEmpty(logPath(this.job.root)).catch(() => {});
    if (version === undefined) await this.abort();
    else if (wantsCheckpoint(this.plan.metadata, version)) await this.checkpoint(version);
    return version !== undefined;
  }

  async abort(): Promise<void> {
    if (this.mayBeCommitted) return;
    const { fileSystem } = this.context;
    const { root, id } = this.job;
    const uncancelled = { ...this.context, signal: new AbortController().signal };
    await discardUploads(root, ({ path }) => baseName(path).includes(id), uncancelled);
    const entries = await tableEntries(root, uncancelled);
    const own = entries.filter(({ path }) => baseName(path).includes(id));
    await removeFiles(
      root,
      own.map(({ path }) => path),
      uncancelled,
    );
    // An empty folder in a table that others use may be about to get their files.
    if (this.plan.snapshot !== undefined || entries.some((entry) => !entry.isDirectory && !own.includes(entry))) return;
    for (const { path, isDirectory } of entries) if (isDirectory) await fileSystem.removeIfEmpty(path);
    await fileSystem.removeIfEmpty(logPath(root));
    if (this.madeFolder) await fileSystem.removeIfEmpty(root);
  }

  /** Takes the next free version, after checking each commit that came first. `undefined` if it need not write. */
  private async publish({ scope, added, removed, changeFiles, commitInfo }: Changes): Promise<number | undefined> {
    const { fileSystem, signal } = this.context;
    const { snapshot, metadata, protocol, options, request } = this.plan;
    const { root } = this.job;
    const txn = transactionOf(options);
    const assumptions = {
      root,
      metadata,
      protocol,
      txn,
      covers: scope.covers,
      removed: new Set(removed.map(fileKey)),
      read: request.rewrite && snapshot?.files,
    };
    const files: Action[] = [
      ...removed.map((remove) => ({ remove })),
      ...added.map((add) => ({ add })),
      ...changeFiles.map((cdc) => ({ cdc })),
    ];
    let head: Action[] = [];
    if (protocol !== snapshot?.protocol) head.push({ protocol });
    if (metadata !== snapshot?.metadata) head.push({ metaData: metadata });
    if (txn) head.push({ txn });
    if (snapshot === undefined) await this.makeLog();

    for (let version = (snapshot?.version ?? -1) + 1; ; version++) {
      throwIfAborted(signal);
      const path = versionPath(root, version, "json");
      if ((await fileSystem.stat(path)) === undefined) {
        const bytes = commitBytes([
          { commitInfo: { ...(await this.times(version)), ...commitInfo } },
          ...head,
          ...files,
        ]);
        this.mayBeCommitted = true;
        if (await this.putCommit(path, bytes)) return version;
        this.mayBeCommitted = false;
      }
      const winner = await readActions(fileSystem, path);
      if (request.mode === "ignore" || winner.some((action) => isRepeat(txn, action.txn))) return undefined;
      if (request.mode === "error") throw alreadyExists(root);
      checkConflicts(assumptions, version, winner);
      if (winner.some((action) => action.protocol)) head = head.filter((action) => !action.protocol);
      if (winner.some((action) => action.metaData)) head = head.filter((action) => !action.metaData);
    }
  }

  /** A store that has denied the put has not made it, so the write's files can go. */
  private putCommit(path: string, bytes: Uint8Array): Promise<boolean> {
    return this.context.fileSystem.putIfAbsent(path, bytes).catch((error: unknown) => {
      if (error instanceof MillraceError && error.code === "PERMISSION_DENIED") this.mayBeCommitted = false;
      throw error;
    });
  }

  private async makeLog(): Promise<void> {
    const { fileSystem } = this.context;
    const { root } = this.job;
    await fileSystem.makeDirectory(logPath(root));
    await fileSystem.syncDirectory(root);
    if (this.madeFolder) await fileSystem.syncDirectory(parentPath(root));
  }

  private async times(version: number): Promise<{ timestamp: number; inCommitTimestamp?: number }> {
    const timestamp = Date.now();
    if (!isEnabled(this.plan.metadata, "enableInCommitTimestamps")) return { timestamp };
    const { inCommitTimestamp: previous = 0 } = await readCommitInfo(this.job.root, version - 1, this.context);
    return { timestamp, inCommitTimestamp: Math.max(timestamp, Number(previous) + 1) };
  }

  /** The rows are committed, so a failure here must not look like a failed write. */
  private async checkpoint(version: number): Promise<void> {
    const { root } = this.job;
    await writeCheckpoint(root, version, this.context).catch((error: unknown) => {
      const { reason } = toMillraceError(error, "IO_ERROR");
      const message = `Version ${version} of ${root} is committed, but has no checkpoint: ${reason}`;
      this.context.warn({ code: "DELTA_CHECKPOINT_FAILED", message, file: root });
    });
  }
}
