import type { FileScope, FileSystem } from "../connector/file-system.js";
import { MillraceError } from "../types/errors.js";
import { openSpooled } from "./spooled-file.js";
import { resolveUrl, schemeOf } from "./urls.js";

/** The file system of a scheme. One whose plugin is deferred is loaded by the first call that does I/O. */
export type Route = FileSystem | (() => Promise<FileSystem | undefined>);

const STORE_OF_SCHEME: Readonly<Record<string, string>> = {
  s3: "s3",
  s3a: "s3",
  abfss: "azure",
  az: "azure",
  gs: "gcs",
  http: "http",
  https: "http",
};

function unsupported(scheme: string): MillraceError {
  const store = Object.hasOwn(STORE_OF_SCHEME, scheme) ? STORE_OF_SCHEME[scheme] : undefined;
  return new MillraceError("UNSUPPORTED_FILE_SYSTEM", `no plugin gives a file system for ${scheme}:// paths.`, {
    hint: store
      ? `Install @millrace/store-${store}, and add ${store}() to the session's plugins.`
      : "Copy the files to a local disk, or add such a plugin.",
  });
}

/** Sends each call to the file system of its path's URL scheme, as that serves one job. */
export function routingFileSystem(routeOf: (scheme: string) => Route | undefined, scope: FileScope): FileSystem {
  const scoped = new Map<FileSystem, FileSystem>();
  const route = async (path: string): Promise<FileSystem> => {
    const scheme = schemeOf(path);
    const found = routeOf(scheme);
    const fileSystem = typeof found === "function" ? await found() : found;
    if (fileSystem === undefined) throw unsupported(scheme);
    const own = scoped.get(fileSystem) ?? fileSystem.forJob?.(scope) ?? fileSystem;
    scoped.set(fileSystem, own);
    return own;
  };
  return {
    resolve: (path) => {
      const found = routeOf(schemeOf(path));
      if (found === undefined) throw unsupported(schemeOf(path));
      return typeof found === "function" ? resolveUrl(path) : found.resolve(path);
    },
    realPath: async (path) => (await route(path)).realPath(path),
    stat: async (path) => (await route(path)).stat(path),
    list: async (directory) => (await route(directory)).list(directory),
    open: async (path, listed) => openSpooled(path, listed) ?? (await route(path)).open(path, listed),
    create: async (path) => (await route(path)).create(path),
    makeDirectory: async (path) => (await route(path)).makeDirectory(path),
    putIfAbsent: async (path, bytes) => (await route(path)).putIfAbsent(path, bytes),
    syncDirectory: async (path) => (await route(path)).syncDirectory(path),
    rename: async (from, to) => (await route(from)).rename(from, to),
    remove: async (path) => (await route(path)).remove(path),
    removeIfEmpty: async (directory) => (await route(directory)).removeIfEmpty(directory),
    objectStore: async (path) => (await route(path)).objectStore?.(path),
  };
}
