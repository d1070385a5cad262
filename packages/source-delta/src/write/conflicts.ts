// Whether a write still stands after another writer has taken the version that it meant to have.
import { MillraceError } from "@millrace/core/connector";
import {
  type Action,
  type AddFile,
  fileKey,
  type Metadata,
  type Protocol,
  type RemoveFile,
  type Transaction,
} from "../log/actions.js";
import { featuresOf } from "../log/protocol.js";

/** What a write relies on. */
export interface Assumptions {
  readonly root: string;
  /** As they will be after the write. */
  readonly protocol: Protocol;
  readonly metadata: Metadata;
  readonly txn: Transaction | undefined;
  /** The keys of the files that it removes. */
  readonly removed: ReadonlySet<string>;
  /** Whether a file may hold rows that it replaces. */
  covers(file: AddFile): boolean;
  /** For a write that changes rows which it has read: the table's files at that time, by their keys. */
  readonly read?: ReadonlyMap<string, AddFile> | undefined;
}

/** An error's code, and what the other writer's commit did. */
export type Conflict = readonly [code: string, deed: string];

/** The error for a write that the commit `version` stands in the way of. */
export function conflictError(root: string, version: number, [code, deed]: Conflict, hint: string): MillraceError {
  const reason = `conflict with a concurrent writer, whose version ${version} ${deed}.`;
  return new MillraceError(code, reason, { file: root, hint });
}

/** Spellings of one schema differ between writers, which at worst makes a conflict of what is none. */
function layoutOf({ schemaString, partitionColumns, configuration }: Metadata): string {
  return JSON.stringify([schemaString, partitionColumns, Object.entries(configuration ?? {}).sort()]);
}

function demandsOf(protocol: Protocol): string {
  return JSON.stringify([protocol.minReaderVersion, protocol.minWriterVersion, featuresOf(protocol).toSorted()]);
}

/** A file that is newer than the version that was read is known only by what its removal says. */
function asAdded({ path, partitionValues = {}, size = 0 }: RemoveFile): AddFile {
  return { path, partitionValues, size, modificationTime: 0, dataChange: true };
}

function findConflict(write: Assumptions, action: Action): Conflict | undefined {
  const { add, remove, metaData, protocol, txn } = action;
  if (protocol && demandsOf(protocol) !== demandsOf(write.protocol)) {
    return ["DELTA_PROTOCOL_CHANGED", "changed the table's protocol"];
  }
  if (metaData && layoutOf(metaData) !== layoutOf(write.metadata)) {
    return ["DELTA_METADATA_CHANGED", "changed the table's schema or properties"];
  }
  if (txn && txn.appId === write.txn?.appId) return ["DELTA_CONCURRENT_TRANSACTION", `used the txnAppId ${txn.appId}`];
  if (remove && write.removed.has(fileKey(remove))) {
    return ["DELTA_CONCURRENT_DELETE_DELETE", `removed ${remove.path}, which this write replaces`];
  }
  if (write.read !== undefined) {
    // Files that were only rearranged hold the rows that were read.
    if ((add ?? remove)?.dataChange === false) return undefined;
    const removed = remove && write.read.get(fileKey(remove));
    if (remove && write.covers(removed ?? asAdded(remove))) {
      return ["DELTA_CONCURRENT_DELETE_READ", `removed ${remove.path}, which this write has read`];
    }
  }
  if (add && write.covers(add))
    return ["DELTA_CONCURRENT_APPEND", `added ${add.path} where this write replaces the rows`];
  return undefined;
}

/** A commit that sets the very schema and protocol that the write would set is no conflict. */
export function checkConflicts(write: Assumptions, version: number, winner: readonly Action[]): void {
  // Files are judged last, since they can be read only with the schema that they were written for.
  const isFile = ({ add, remove }: Action): number => Number(Boolean(add ?? remove));
  for (const action of winner.toSorted((a, b) => isFile(a) - isFile(b))) {
    const conflict = findConflict(write, action);
    if (conflict === undefined) continue;
    throw conflictError(write.root, version, conflict, "Nothing was written. Run the job again.");
  }
}
