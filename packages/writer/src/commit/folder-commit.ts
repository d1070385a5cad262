// The protocols are in docs/writing.md and docs/object-stores.md.
import type { Context, FolderRecord } from "@millrace/core/connector";
import type { DataFileJob, WrittenFile } from "../data/data-file-writer.js";
import type { Selection } from "./changes.js";
import { DiskCommit } from "./disk-commit.js";
import { StoreCommit } from "./store/store-commit.js";

/** Where a write's tasks put their files, so that no reader sees them before the commit. */
export type Staging = Pick<DataFileJob, "directory" | "isStaged" | "upload">;

/** One write's hold on a folder, from before its first file is staged until it has left. */
export interface FolderCommit {
  readonly staging: Staging;
  /** Makes the write known to others, clears up after writers that died, and gives the result of a first look. */
  join<Result>(look: () => Promise<Result>): Promise<Result>;
  /** Takes the lock, and clears up after any writer that died. */
  lock(): Promise<void>;
  /** Whether the target is there for any reason but unfinished writes. Called within `join`, or with the lock. */
  targetExists(): Promise<boolean>;
  /** Needs the lock. Once this returns, the new rows count and are durable; `leave` removes the old ones. */
  publish(files: readonly WrittenFile[], replaces: Selection | undefined, record: FolderRecord): Promise<void>;
  /** Says why a file of this write's was not found, if that is the failure. */
  explain(error: unknown): Promise<unknown>;
  /** Rolls back a commit that failed, or completes one that did not, and removes what the write kept for itself. */
  leave(): Promise<void>;
}

/** The commit that suits where the target is. `target` has no link in it, and `id` is the write's. */
export async function folderCommit(target: string, id: string, context: Context): Promise<FolderCommit> {
  const store = await context.fileSystem.objectStore?.(target);
  return store === undefined ? new DiskCommit(target, context) : new StoreCommit(target, id, store, context);
}
