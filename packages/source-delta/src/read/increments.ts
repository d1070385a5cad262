// A Delta table as the source of an incremental load: first the files of one version, and then those of each commit.
import {
  type Context,
  type FilePartition,
  type Increments,
  MillraceError,
  type Table,
  throwIfAborted,
} from "@millrace/core/connector";
import { type Action, readActions } from "../log/actions.js";
import { commitClock } from "../log/commit-times.js";
import { type LogListing, requireLog, versionPath } from "../log/listing.js";
import { checkReadable } from "../log/protocol.js";
import { loadSnapshot } from "../log/snapshot.js";
import type { ReadOptions } from "../options.js";
import { type ChangeFile, changeFilesOf, checkRecorded, isReadableAs, withoutStatistics } from "./change-files.js";
import { startingVersionOf } from "./change-table.js";
import type { TableFindings } from "./data-files.js";

/** Where the next increment starts: at a file of a commit, or at one of all the files that the table had at a version. */
interface Position {
  readonly version: number;
  readonly index: number;
  readonly isSnapshot: boolean;
}

/** Stored in checkpoints. */
interface DeltaIncrement {
  readonly tableId: string;
  readonly next: Position;
  readonly files: readonly ChangeFile[];
}

/** The table as `readStream` has loaded it. */
export interface StreamedTable extends TableFindings {
  readonly tableId: string;
  readonly options: ReadOptions;
  tableOf(files: readonly ChangeFile[], context: Context): Table<FilePartition>;
}

class DeltaIncrements implements Increments<FilePartition, DeltaIncrement> {
  constructor(private readonly table: StreamedTable) {}

  async find(done: DeltaIncrement | undefined, maxFiles: number, context: Context): Promise<DeltaIncrement[]> {
    const { root, tableId, options } = this.table;
    const log = await requireLog(context.fileSystem, root);
    if (done !== undefined && (done.tableId !== tableId || done.next.version > log.latest + 1)) throw this.otherTable();
    const start = done?.next ?? (await this.firstPosition(log, context));
    if (start.version <= log.latest && (await loadSnapshot(log, "metadata", context)).metadata.id !== tableId)
      throw this.otherTable();
    const timeOf =
      options.readChangeFeed && start.version <= log.latest ? await commitClock(log, context) : async () => 0;

    const increments: DeltaIncrement[] = [];
    let files: ChangeFile[] = [];
    for (let version = start.version; version <= log.latest; version++) {
      throwIfAborted(context.signal);
      const isSnapshot = start.isSnapshot && version === start.version;
      const commit = { version, time: await timeOf(version) };
      const own = isSnapshot
        ? await this.snapshotFiles(log, commit, context)
        : await this.commitFiles(log, commit, version === start.version, context);
      for (let index = version === start.version ? start.index : 0; index < own.length; index++) {
        // The changes of one commit stay together, so that no batch has half of an update.
        const maySplit = index === 0 || isSnapshot || !options.readChangeFeed;
        if (files.length >= maxFiles && maySplit) {
          increments.push({ tableId, next: { version, index, isSnapshot }, files });
          files = [];
        }
        files.push(own[index]);
      }
    }
    const next = { version: Math.max(start.version, log.latest + 1), index: 0, isSnapshot: false };
    // Even without files, the first increment fixes where the query starts.
    return files.length > 0 || done === undefined ? [...increments, { tableId, next, files }] : increments;
  }

  async load({ tableId, files }: DeltaIncrement, context: Context): Promise<Table<FilePartition>> {
    if (tableId !== this.table.tableId) throw this.otherTable();
    return this.table.tableOf(files, context);
  }

  merge(increments: readonly DeltaIncrement[]): DeltaIncrement {
    return { ...increments[increments.length - 1], files: [] };
  }

  private otherTable(): MillraceError {
    return new MillraceError(
      "DIFFERENT_DELTA_TABLE_READ_BY_STREAMING_SOURCE",
      "this is not the table that the query has been reading.",
      {
        file: this.table.root,
        hint: "The table was made anew. To load it from its start, use a new checkpointLocation.",
      },
    );
  }

  private async firstPosition(log: LogListing, context: Context): Promise<Position> {
    const version = await startingVersionOf(log, this.table.options, context);
    return { version: version ?? log.latest, index: 0, isSnapshot: version === undefined };
  }

  /** In an order that does not depend on whether the version is rebuilt from a checkpoint. */
  private async snapshotFiles(
    log: LogListing,
    commit: Pick<ChangeFile, "version" | "time">,
    context: Context,
  ): Promise<ChangeFile[]> {
    const { files, metadata } = await loadSnapshot(log, "files", context, commit.version);
    this.checkMetadata(metadata, commit.version);
    const sorted = [...files.values()].sort(
      (a, b) => a.modificationTime - b.modificationTime || (a.path < b.path ? -1 : 1),
    );
    return sorted.map((file) => ({
      ...commit,
      file: withoutStatistics(file),
      implied: { changeType: "insert", hidden: file.deletionVector ?? undefined },
    }));
  }

  private async commitFiles(
    log: LogListing,
    commit: Pick<ChangeFile, "version" | "time">,
    isFirst: boolean,
    context: Context,
  ): Promise<ChangeFile[]> {
    const { root, options } = this.table;
    const { version } = commit;
    if (isFirst && options.readChangeFeed)
      checkRecorded((await loadSnapshot(log, "metadata", context, version)).metadata, version, root);
    const actions = await readActions(context.fileSystem, versionPath(root, version, "json"));
    for (const { metaData, protocol } of actions) {
      if (protocol) checkReadable(protocol, root);
      if (metaData) this.checkMetadata(metaData, version);
    }
    if (options.readChangeFeed) return changeFilesOf(log, commit, actions, context);
    return this.addedFiles(actions, version).map((file) => ({ ...commit, file: withoutStatistics(file) }));
  }

  private addedFiles(actions: readonly Action[], version: number): NonNullable<Action["add"]>[] {
    const { root, options } = this.table;
    const added = actions.flatMap(({ add }) => (add && add.dataChange !== false ? [add] : []));
    if (!actions.some(({ remove }) => remove && remove.dataChange !== false)) return added;
    if (options.skipChangeCommits) return [];
    if (options.ignoreChanges || (options.ignoreDeletes && added.length === 0)) return added;
    const code = added.length === 0 ? "DELTA_SOURCE_IGNORE_DELETE" : "DELTA_SOURCE_TABLE_IGNORE_CHANGES";
    throw new MillraceError(code, `version ${version} updates or deletes rows, and a stream can only add them.`, {
      file: root,
      hint: "Set skipChangeCommits to pass over such commits, or readChangeFeed to get their changes as rows.",
    });
  }

  private checkMetadata(metadata: NonNullable<Action["metaData"]>, version: number): void {
    const { root, options } = this.table;
    if (options.readChangeFeed) checkRecorded(metadata, version, root);
    if (isReadableAs(metadata, this.table)) return;
    throw new MillraceError(
      "DELTA_SCHEMA_CHANGED",
      `the schema at version ${version} is not the one that the query has loaded.`,
      {
        file: root,
        hint: "If columns were only added, load the stream and start it again. Otherwise, use a new checkpointLocation.",
      },
    );
  }
}

/** The increments of a table. */
export function deltaIncrements(table: StreamedTable): Increments<FilePartition> {
  return new DeltaIncrements(table);
}
