import { randomUUID } from "node:crypto";
import {
  baseName,
  type Catalog,
  type Context,
  type Databases,
  type Definitions,
  type FileSystem,
  type FunctionDefinition,
  isWithin,
  joinPath,
  MillraceError,
  readCommitJournal,
  readFolderRecord,
  readText,
  type TableDefinition,
} from "@millrace/core/connector";
import { NO_RECORD, StoreCommit } from "../commit/store/store-commit.js";
import { listIfThere } from "../commit/work-area.js";
import { clearUp } from "../finish-write.js";
import { WarehouseDatabases } from "./databases.js";
import { DefinitionFiles } from "./definition-files.js";
import { DefinitionFolder } from "./definition-folder.js";
import { isStoredTable, parseStoredTable, type StoredTable, storedTable, tableDefinition } from "./stored-table.js";

const TABLE_NAME = /^[a-z\d_]+$/;
const TRASH_PREFIX = "dropped-";

/**
 * A folder with a folder for each managed table, and a file for each definition. A write also commits the
 * definition together with its rows, in `_SUCCESS`; that copy counts if the file has not caught up with it.
 */
export class Warehouse implements Catalog {
  readonly functions: Definitions<FunctionDefinition>;
  readonly databases: Databases;
  private readonly files: DefinitionFolder;
  private readonly definitions: string;

  constructor(private readonly folder: string) {
    this.files = new DefinitionFolder(folder);
    this.definitions = this.files.path;
    this.functions = new DefinitionFiles(this.files, "function");
    this.databases = new WarehouseDatabases(folder, (own) => new Warehouse(own));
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
    await this.files.update(table.name, async () => storedTable(table), context);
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
    const remove = async (): Promise<void> => {
      await this.files.remove(name, fileSystem);
      if (!table.isExternal) await this.removeFiles(name, context);
    };
    await (isOnStore ? remove() : this.files.locked(context, remove));
    return true;
  }

  update(
    name: string,
    change: (current: TableDefinition | undefined) => TableDefinition,
    context: Context,
  ): Promise<void> {
    const changed = async (): Promise<StoredTable> => {
      const current = await this.find(name, context);
      return current === undefined ? storedTable(change(undefined)) : revised(change(current));
    };
    return this.files.update(name, changed, context);
  }

  /** The one step that makes the new name count is a rename: of the definition's file, or of a managed table's folder. */
  async rename(name: string, newName: string, context: Context): Promise<boolean> {
    const { fileSystem } = context;
    const { files } = this;
    if (await fileSystem.objectStore?.(this.folder)) {
      throw new MillraceError("UNSUPPORTED_FEATURE", "a warehouse on an object store cannot rename a table or view.", {
        hint: "Create it under the new name, and drop the old one.",
      });
    }
    return files.locked(context, async (drafts) => {
      const table = await this.find(name, context);
      if (table === undefined)
        throw new MillraceError("TABLE_OR_VIEW_NOT_FOUND", `there is no table or view "${name}".`);
      if (await this.find(newName, context)) return false;
      const stored = revised(table);
      if (table.isExternal) {
        await files.write(name, stored, fileSystem, drafts);
        await fileSystem.rename(files.fileOf(name), files.fileOf(newName));
        await fileSystem.syncDirectory(files.path);
        return true;
      }
      const target = this.locationOf(newName);
      if ((await fileSystem.stat(target)) && !(await fileSystem.removeIfEmpty(target))) {
        throw new MillraceError("LOCATION_ALREADY_EXISTS", `this folder is in the place of table "${newName}".`, {
          file: target,
        });
      }
      await fileSystem.makeDirectory(this.locationOf(name));
      for (const own of [name, newName])
        await files.write(own, { ...stored, name: own, isMoving: true }, fileSystem, drafts);
      await fileSystem.rename(this.locationOf(name), target);
      await fileSystem.syncDirectory(this.folder);
      await files.write(newName, { ...stored, name: newName }, fileSystem, drafts);
      await files.remove(name, fileSystem);
      return true;
    });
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

  private async readDefinition(name: string, fileSystem: FileSystem): Promise<StoredTable | undefined> {
    const file = this.files.fileOf(name);
    const text = await readText(fileSystem, file);
    const stored = text === undefined ? undefined : parseStoredTable(text, file);
    return stored?.isMoving && (await fileSystem.stat(this.locationOf(name))) === undefined ? undefined : stored;
  }
}

/** The time is the revision, so that it is above that of any copy which a dropped table has left in the folder. */
function revised(table: TableDefinition): StoredTable {
  return storedTable({ ...table, revision: Math.max(Date.now(), (table.revision ?? 0) + 1) });
}

function overrules(committed: StoredTable, filed: StoredTable | undefined): boolean {
  // Dropping an external table leaves its copy behind.
  if (filed === undefined) return !committed.isExternal;
  // A write that began before an ALTER commits the definition as it was then.
  if ((filed.revision ?? 0) > (committed.revision ?? 0)) return false;
  if (committed.isExternal !== filed.isExternal) return filed.isExternal ? false : committed.savedAt > filed.savedAt;
  // Of two overwrites at once, the one whose rows won may not be the last to save the file.
  return committed.savedAt > filed.savedAt || (!filed.isExternal && committed.format === filed.format);
}
