import { randomUUID } from "node:crypto";
import {
  baseName,
  type Catalog,
  type Context,
  type FileSystem,
  isWithin,
  joinPath,
  parentPath,
  readCommitJournal,
  readFolderRecord,
  readText,
  type TableDefinition,
} from "@millrace/core/connector";
import { NO_RECORD, StoreCommit } from "../commit/store/store-commit.js";
import { listIfThere } from "../commit/work-area.js";
import { missingFolders, replaceFile, syncDirectories } from "../durable.js";
import { clearUp } from "../finish-write.js";
import { isStoredTable, parseStoredTable, type StoredTable, storedTable, tableDefinition } from "./stored-table.js";

const TABLE_NAME = /^[a-z\d_]+$/;
const TRASH_PREFIX = "dropped-";

/**
 * A folder with a folder for each managed table, and a file for each definition. A write also commits the
 * definition together with its rows, in `_SUCCESS`; that copy counts if the file has not caught up with it.
 */
export class Warehouse implements Catalog {
  private readonly definitions: string;

  constructor(private readonly folder: string) {
    this.definitions = joinPath(folder, ".catalog");
  }

  locationOf(name: string): string {
    return joinPath(this.folder, name);
  }

  async list(context: Context): Promise<TableDefinition[]> {
    const { fileSystem } = context;
    const folders = (await listIfThere(fileSystem, this.folder)).filter((entry) => entry.isDirectory);
    const entries = [...folders, ...(await listIfThere(fileSystem, this.definitions))];
    const names = new Set(entries.map(({ path }) => baseName(path).replace(/\.json$/, "")));
    const tables: (TableDefinition | undefined)[] = [];
    for (const name of [...names].sort()) if (TABLE_NAME.test(name)) tables.push(await this.find(name, context));
    return tables.filter((table) => table !== undefined);
  }

  async find(name: string, { fileSystem }: Context): Promise<TableDefinition | undefined> {
    const filed = await this.readDefinition(name, fileSystem);
    const location = filed?.isExternal ? filed.location : this.locationOf(name);
    const committed = location === undefined ? undefined : (await readFolderRecord(fileSystem, location))?.table;
    const isAhead = isStoredTable(committed) && committed.name === name && overrules(committed, filed);
    const stored = isAhead ? { ...committed, location } : filed;
    return stored && tableDefinition({ ...stored, name }, this.locationOf(name));
  }

  async save(table: TableDefinition, context: Context): Promise<void> {
    const { fileSystem } = context;
    const before = await this.readDefinition(table.name, fileSystem);
    await this.writeDefinition(table.name, `${JSON.stringify(storedTable(table), null, 2)}\n`, fileSystem);
    if (before?.isExternal !== false || !table.isExternal) return;
    const own = await fileSystem.realPath(this.locationOf(table.name));
    const isStillUsed = table.location !== undefined && isWithin(await fileSystem.realPath(table.location), own);
    if (!isStillUsed) await this.removeFiles(table.name, context);
  }

  async drop(name: string, context: Context): Promise<boolean> {
    const { fileSystem } = context;
    const table = await this.find(name, context);
    const isOnStore = (await fileSystem.objectStore?.(this.folder)) !== undefined;
    if (table === undefined) {
      const isHalfDropped =
        isOnStore && (await readCommitJournal(fileSystem, this.locationOf(name)))?.record === NO_RECORD;
      if (isHalfDropped) await this.removeFiles(name, context);
      return false;
    }
    if (!isOnStore) await fileSystem.makeDirectory(this.definitions);
    await fileSystem.remove(this.fileOf(name));
    await fileSystem.syncDirectory(this.definitions);
    if (!table.isExternal) await this.removeFiles(name, context);
    return true;
  }

  private async writeDefinition(name: string, text: string, fileSystem: FileSystem): Promise<void> {
    const store = await fileSystem.objectStore?.(this.folder);
    if (store !== undefined) return void (await store.put(this.fileOf(name), Buffer.from(text)));
    const made = await missingFolders(fileSystem, this.definitions);
    await fileSystem.makeDirectory(this.definitions);
    const draft = joinPath(this.definitions, `draft-${randomUUID()}`);
    try {
      await replaceFile(fileSystem, draft, this.fileOf(name), text);
    } finally {
      await fileSystem.remove(draft);
    }
    await syncDirectories(fileSystem, new Set([this.definitions, this.folder, ...made.map(parentPath)]));
  }

  /** The folder is first moved away, or on a store hidden by a commit, so that no crash leaves a part of its rows. */
  private async removeFiles(name: string, context: Context): Promise<void> {
    const { fileSystem } = context;
    const store = await fileSystem.objectStore?.(this.folder);
    if (store !== undefined) {
      const commit = new StoreCommit(await fileSystem.realPath(this.locationOf(name)), randomUUID(), store, context);
      try {
        await commit.join(async () => {});
        await commit.lock();
        return await commit.removeFolder();
      } finally {
        await clearUp(context, () => commit.leave());
      }
    }
    if (await fileSystem.stat(this.locationOf(name))) {
      await fileSystem.rename(this.locationOf(name), joinPath(this.definitions, TRASH_PREFIX + randomUUID()));
      await fileSystem.syncDirectory(this.folder);
    }
    for (const { path } of await fileSystem.list(this.definitions)) {
      if (baseName(path).startsWith(TRASH_PREFIX)) await fileSystem.remove(path);
    }
  }

  private fileOf(name: string): string {
    return joinPath(this.definitions, `${name}.json`);
  }

  private async readDefinition(name: string, fileSystem: FileSystem): Promise<StoredTable | undefined> {
    const text = await readText(fileSystem, this.fileOf(name));
    return text === undefined ? undefined : parseStoredTable(text, this.fileOf(name));
  }
}

function overrules(committed: StoredTable, filed: StoredTable | undefined): boolean {
  // Dropping an external table leaves its copy behind.
  if (filed === undefined) return !committed.isExternal;
  if (committed.isExternal !== filed.isExternal) return filed.isExternal ? false : committed.savedAt > filed.savedAt;
  // Of two overwrites at once, the one whose rows won may not be the last to save the file.
  return committed.savedAt > filed.savedAt || (!filed.isExternal && committed.format === filed.format);
}
