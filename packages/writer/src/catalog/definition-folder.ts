import { randomUUID } from "node:crypto";
import { type Context, type FileSystem, joinPath, parentPath, readText } from "@millrace/core/connector";
import { WorkArea } from "../commit/work-area.js";
import { missingFolders, replaceFile, syncDirectories } from "../durable.js";
import { clearUp } from "../finish-write.js";

/**
 * The `.catalog` folder of a database. Each file in it is replaced all at once. On a disk, changes take turns under the
 * lock that writers use for a folder; on an object store, each is a conditional put that is tried again after a conflict.
 */
export class DefinitionFolder {
  readonly path: string;

  constructor(private readonly parent: string) {
    this.path = joinPath(parent, ".catalog");
  }

  fileOf(name: string): string {
    return joinPath(this.path, `${name}.json`);
  }

  /** Replaces a file with what `change` makes of its text. */
  async update(name: string, change: (text: string | undefined) => Promise<object>, context: Context): Promise<void> {
    const { fileSystem } = context;
    const file = this.fileOf(name);
    const store = await fileSystem.objectStore?.(this.parent);
    if (store === undefined) {
      return this.locked(context, async (area) => {
        await this.write(name, await change(await readText(fileSystem, file)), fileSystem, area);
      });
    }
    for (;;) {
      const current = await store.get(file);
      const json = await change(current && Buffer.from(current.bytes).toString());
      if ((await store.put(file, Buffer.from(jsonText(json)), current?.version ?? null)) !== undefined) return;
    }
  }

  /** Replaces a file, whatever it holds. `drafts` is the folder that `locked` lends, if the lock is held. */
  async write(name: string, json: object, fileSystem: FileSystem, drafts = this.path): Promise<void> {
    const store = await fileSystem.objectStore?.(this.parent);
    if (store !== undefined) return void (await store.put(this.fileOf(name), Buffer.from(jsonText(json))));
    const made = await missingFolders(fileSystem, this.path);
    await fileSystem.makeDirectory(this.path);
    const draft = joinPath(drafts, `draft-${randomUUID()}`);
    try {
      await replaceFile(fileSystem, draft, this.fileOf(name), jsonText(json));
    } finally {
      await fileSystem.remove(draft);
    }
    await syncDirectories(fileSystem, new Set([this.path, this.parent, ...made.map(parentPath)]));
  }

  async remove(name: string, fileSystem: FileSystem): Promise<void> {
    await fileSystem.remove(this.fileOf(name));
    await fileSystem.syncDirectory(this.path);
  }

  /** Does some work under the folder's lock, with a folder for drafts that goes when the lock does. Disks only. */
  async locked<Result>(context: Context, work: (drafts: string) => Promise<Result>): Promise<Result> {
    const { fileSystem } = context;
    const made = await missingFolders(fileSystem, this.path);
    const area = new WorkArea(this.path, context);
    try {
      await area.join();
      await syncDirectories(fileSystem, made.map(parentPath));
      await area.lock();
      return await work(area.own);
    } finally {
      await clearUp(context, () => area.leave());
    }
  }
}

function jsonText(json: object): string {
  return `${JSON.stringify(json, null, 2)}\n`;
}
