import { baseName, type Context, commitPaths, joinPath, type ObjectStore, parentPath } from "@millrace/core/connector";
import type { WrittenFile } from "../data/data-file-writer.js";
import { missingFolders, syncDirectories } from "../durable.js";
import type { Staging } from "./folder-commit.js";
import { StoreArea, type UploadTest } from "./store/writers.js";
import { WorkArea } from "./work-area.js";

/** Stores give times in whole seconds. */
const CLOCK_STEP_MS = 1000;

/** One write's hold on a single file. */
export interface FileCommit {
  readonly staging: Staging;
  /** Makes the write known to others, clears up after writers that died, and gives the result of a first look. */
  join<Result>(look: () => Promise<Result>): Promise<Result>;
  /** Puts the file in place in one step, unless `isWanted` gives false. Tells whether it did. */
  publish(file: WrittenFile, isWanted: () => Promise<boolean>, mayReplace: boolean): Promise<boolean>;
  leave(): Promise<void>;
}

/** The hidden folder beside a file that its writers share. */
export function sharedFolderOf(target: string): string {
  const parent = parentPath(target);
  return joinPath(parent, `.${baseName(target).slice(-64)}${baseName(commitPaths(parent).work)}`);
}

/** The file is staged beside its place, and one rename commits it. */
async function onDisk(target: string, context: Context): Promise<FileCommit> {
  const { fileSystem } = context;
  const parent = parentPath(target);
  const made = await missingFolders(fileSystem, parent);
  const area = new WorkArea(sharedFolderOf(target), context);
  return {
    staging: { directory: area.own, isStaged: true },
    join: async (look) => {
      await area.join();
      await area.lock();
      const result = await look();
      await area.unlock();
      return result;
    },
    publish: async (file, isWanted) => {
      await area.lock();
      if (!(await isWanted())) return false;
      await fileSystem.rename(file.path, target);
      await syncDirectories(fileSystem, [parent, ...made.map(parentPath)]);
      return true;
    },
    leave: async () => {
      await area.leave();
      for (const folder of [area.shared, ...made]) if (!(await fileSystem.removeIfEmpty(folder))) return;
    },
  };
}

/** The file is uploaded to its own key, and completing the upload commits it. That needs no lock. */
function onStore(target: string, id: string, store: ObjectStore, context: Context): FileCommit {
  // The key does not say whose an upload is. So it goes by the time, and only while no other writer is at work.
  const isUploadOf: UploadTest = ({ path, started }, { objects }, live) =>
    path === target && live.length === 0 && objects.some(({ modified }) => started >= modified - CLOCK_STEP_MS);
  const area = new StoreArea({ shared: sharedFolderOf(target), uploadPrefix: target, isUploadOf }, id, store, context);
  let unpublished: string | undefined;
  return {
    staging: { directory: area.own, isStaged: true, upload: { target, isFile: true } },
    join: (look) => area.join().then(look),
    publish: async ({ ticket = "" }, isWanted, mayReplace) => {
      unpublished = ticket;
      const publish = (): Promise<boolean> =>
        store.publish(target, ticket, !mayReplace).catch((error: unknown) => Promise.reject(area.explain(error)));
      // A writer that has lost the race learns from its next look what its mode makes of that.
      while (unpublished !== undefined && (await isWanted())) if (await publish()) unpublished = undefined;
      return unpublished === undefined;
    },
    leave: async () => {
      try {
        if (unpublished !== undefined) await store.discard(target, unpublished);
        await area.clearOwn();
      } finally {
        area.release();
      }
    },
  };
}

/** The commit that suits where the target is. `target` has no link in it, and `id` is the write's. */
export async function fileCommit(target: string, id: string, context: Context): Promise<FileCommit> {
  const store = await context.fileSystem.objectStore?.(target);
  return store === undefined ? onDisk(target, context) : onStore(target, id, store, context);
}
