import {
  ancestorsOf,
  baseName,
  type Context,
  type FileStatus,
  isHiddenName,
  joinPath,
  type MillraceError,
  type ObjectStore,
  throwIfAborted,
  type UnfinishedUpload,
} from "@millrace/core/connector";

/** What a killed job leaves behind: the writer's temporary file, and on some stores the drafts of uploads. */
const LEFT_OVER = /^\.[\da-f-]{36}-\d+\.spill$|^\..*\.[\da-f]{8}\.upload(?:\.\w+)?$/;

function belongsToTable(name: string): boolean {
  return !isHiddenName(name) || name === "_change_data" || LEFT_OVER.test(name);
}

/** The files among `tableEntries`, from one listing of the whole tree. */
async function tableObjects(root: string, store: ObjectStore): Promise<FileStatus[]> {
  const found: FileStatus[] = [];
  const innerTables = new Set<string>();
  for await (const page of store.listTree(`${root}/`)) {
    for (const object of page) {
      const names = object.path.slice(root.length + 1).split("/");
      const logAt = names.indexOf("_delta_log");
      if (logAt > 0) innerTables.add(joinPath(root, ...names.slice(0, logAt)));
      if (!object.isDirectory && names.every(belongsToTable)) found.push(object);
    }
  }
  return found.filter(({ path }) => !ancestorsOf(path).some((folder) => innerTables.has(folder)));
}

/** Removes files, with few requests where they are on a store. */
export async function removeFiles(root: string, paths: readonly string[], context: Context): Promise<void> {
  const store = await context.fileSystem.objectStore?.(root);
  if (store !== undefined) return store.removeAll(paths);
  for (const path of paths) {
    throwIfAborted(context.signal);
    await context.fileSystem.remove(path);
  }
}

/** Discards the chosen ones of the unfinished uploads of data files, where the table is on a store. */
export async function discardUploads(
  root: string,
  isChosen: (upload: UnfinishedUpload) => boolean,
  { fileSystem }: Context,
): Promise<void> {
  const store = await fileSystem.objectStore?.(root);
  const uploads = await store?.listUploads(`${root}/`).catch((error: MillraceError) => {
    if (error.code !== "PERMISSION_DENIED") throw error;
  });
  for (const upload of uploads ?? []) if (isChosen(upload)) await store?.discard(upload.path, upload.ticket);
}

/** What lies in a table's folder beside its log, each folder after its contents. Links and inner tables are left out. */
export async function tableEntries(root: string, context: Context): Promise<FileStatus[]> {
  const store = await context.fileSystem.objectStore?.(root);
  if (store !== undefined) return tableObjects(root, store);
  const found: FileStatus[] = [];
  const visit = async (entries: readonly FileStatus[]): Promise<void> => {
    throwIfAborted(context.signal);
    for (const entry of entries) {
      if (entry.isLink || entry.isSpecial || !belongsToTable(baseName(entry.path))) continue;
      const inner = entry.isDirectory ? await context.fileSystem.list(entry.path) : [];
      if (inner.some(({ path }) => baseName(path) === "_delta_log")) continue;
      await visit(inner);
      found.push(entry);
    }
  };
  await visit(await context.fileSystem.list(root));
  return found;
}
