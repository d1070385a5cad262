import { type Context, MillraceError, throwIfAborted } from "@millrace/core/connector";
import {
  type Action,
  type AddFile,
  type DomainMetadata,
  damagedLog,
  fileKey,
  type Metadata,
  type Protocol,
  type RemoveFile,
  readActions,
  type Transaction,
} from "./actions.js";
import type { ActionName } from "./checkpoint-schema.js";
import { type LogListing, logPath, versionPath } from "./listing.js";
import { checkReadable } from "./protocol.js";
import { readCheckpoint } from "./read-checkpoint.js";

/** On a store each commit costs a round trip. */
const COMMITS_AT_ONCE = 12;

/** How much of a checkpoint is needed. An append needs no files, and a scan no tombstones. */
export type Depth = "metadata" | "files" | "everything";

const NEEDED: Readonly<Record<Depth, readonly ActionName[]>> = {
  metadata: ["protocol", "metaData", "txn"],
  files: ["protocol", "metaData", "txn", "add"],
  everything: ["protocol", "metaData", "txn", "domainMetadata", "add", "remove"],
};

/** The table at one version. What its depth leaves out is incomplete. */
export interface Snapshot {
  readonly root: string;
  readonly version: number;
  readonly protocol: Protocol;
  readonly metadata: Metadata;
  /** By `fileKey`, in the order in which they were added. */
  readonly files: ReadonlyMap<string, AddFile>;
  readonly tombstones: ReadonlyMap<string, RemoveFile>;
  readonly transactions: ReadonlyMap<string, Transaction>;
  readonly domains: ReadonlyMap<string, DomainMetadata>;
}

class Replay {
  protocol: Protocol | undefined;
  metadata: Metadata | undefined;
  readonly files = new Map<string, AddFile>();
  readonly tombstones = new Map<string, RemoveFile>();
  readonly transactions = new Map<string, Transaction>();
  readonly domains = new Map<string, DomainMetadata>();

  apply(actions: readonly Action[]): void {
    for (const { add, remove, metaData, protocol, txn, domainMetadata } of actions) {
      if (add) {
        const key = fileKey(add);
        this.files.set(key, add);
        if (this.tombstones.size > 0) this.tombstones.delete(key);
      } else if (remove) {
        const key = fileKey(remove);
        this.files.delete(key);
        this.tombstones.set(key, remove);
      } else if (txn) this.transactions.set(txn.appId, txn);
      else if (domainMetadata) this.domains.set(domainMetadata.domain, domainMetadata);
      this.metadata = metaData ?? this.metadata;
      this.protocol = protocol ?? this.protocol;
    }
  }
}

/** The oldest version that the log can still rebuild. */
export function earliestVersion({ commits, checkpoints, latest }: LogListing): number {
  return commits.has(0) ? 0 : (checkpoints.at(-1)?.version ?? latest);
}

/** Starts from the newest checkpoint that can be read. Another writer may be in the middle of writing one. */
async function replayCheckpoint(
  log: LogListing,
  version: number,
  depth: Depth,
  context: Context,
): Promise<{ replay: Replay; next: number }> {
  for (const checkpoint of log.checkpoints) {
    if (checkpoint.version > version) continue;
    try {
      const replay = new Replay();
      replay.apply(await readCheckpoint(log.root, checkpoint, NEEDED[depth], context));
      if (!replay.protocol || !replay.metadata) throw damagedLog("it lacks the table's metadata.", checkpoint.paths[0]);
      return { replay, next: checkpoint.version + 1 };
    } catch (error) {
      const hasOtherWay = log.commits.has(0) || checkpoint !== log.checkpoints.at(-1);
      if (!(error instanceof MillraceError) || !hasOtherWay) throw error;
      const message = `Passed over the checkpoint ${checkpoint.paths[0]}: ${error.reason}`;
      context.warn({ code: "DELTA_CHECKPOINT_SKIPPED", message, file: checkpoint.paths[0] });
    }
  }
  return { replay: new Replay(), next: 0 };
}

/** Refuses a table that we cannot read. */
export async function loadSnapshot(
  log: LogListing,
  depth: Depth,
  context: Context,
  version = log.latest,
): Promise<Snapshot> {
  const { root, latest } = log;
  const earliest = earliestVersion(log);
  if (version < earliest || version > latest) {
    const hint = `Choose a version from ${earliest} to ${latest}.`;
    throw new MillraceError("DELTA_VERSION_NOT_FOUND", `the log has no version ${version}.`, { file: root, hint });
  }
  const { replay, next } = await replayCheckpoint(log, version, depth, context);
  // Commits are opened by name, since a listing may miss one that appears while it is made.
  for (let first = next; first <= version; first += COMMITS_AT_ONCE) {
    throwIfAborted(context.signal);
    const reading = Array.from({ length: Math.min(COMMITS_AT_ONCE, version + 1 - first) }, (_, index) =>
      readActions(context.fileSystem, versionPath(root, first + index, "json")),
    );
    await Promise.allSettled(reading);
    for (const actions of reading) replay.apply(await actions);
  }
  const { protocol, metadata } = replay;
  if (protocol) checkReadable(protocol, root);
  if (!protocol || !metadata) throw damagedLog(`the log has no ${protocol ? "metadata" : "protocol"}.`, logPath(root));
  return { ...replay, root, version, protocol, metadata };
}
