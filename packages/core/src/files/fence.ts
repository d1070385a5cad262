// The session option `allowPaths`. Every call of a job's file system is checked here, on every thread, against the
// path that it would really reach. So a link, a `..`, a glob, a table's location or a path in a Delta log needs no
// check of its own.

import type { FileScope, FileSystem } from "../connector/file-system.js";
import type { ObjectStore } from "../connector/object-store.js";
import { MillraceError } from "../types/errors.js";
import { isWebUrl } from "../types/redact-urls.js";
import { baseName, isWithin, joinPath, parentPath } from "./paths.js";
import { openSpooled } from "./spooled-file.js";
import { isRemote } from "./urls.js";

/** An entry that starts as `jdbc:` does, and so names a source that has no files. */
const SOURCE_ENTRY = /^(?!file:)[a-z][\w-]+:(?!\/\/)/i;
/** A server may decode these before it resolves the dots around them, or drop what follows the semicolon. */
const HIDDEN_DOT_SEGMENT = /(?:\.|%2e){2}(?:%2f|%5c|;)|(?:%2f|%5c)(?:\.|%2e){2}/i;

const DOT_SEGMENT = /[/\\]\.\.(?:[/\\]|$)/;

const innerFileSystems = new WeakMap<FileSystem, FileSystem>();

export function isSourceEntry(entry: string): boolean {
  return SOURCE_ENTRY.test(entry);
}

/** For a commit's journal and record, which may lie above an allowed folder and yet decide which of its files count. */
export function unfenced(fileSystem: FileSystem): FileSystem {
  return innerFileSystems.get(fileSystem) ?? fileSystem;
}

/** Throws if a source that has no files, such as a database, is not listed. */
export function checkSourceAllowed(name: string, allowPaths: readonly string[] | undefined): void {
  const prefix = `${name.toLowerCase()}:`;
  if (allowPaths === undefined || allowPaths.some((entry) => entry.toLowerCase() === prefix)) return;
  throw new MillraceError("PATH_NOT_ALLOWED", `this session may not use the source "${name}".`, {
    hint: `Add "${prefix}" to the session's allowPaths.`,
  });
}

/** What is compared: a web URL counts without its login and its query. */
function comparable(realPath: string): string {
  // A table's log may name a key with dots in it, which a server might resolve.
  if (!isWebUrl(realPath)) return isRemote(realPath) && DOT_SEGMENT.test(realPath) ? "" : realPath;
  const { origin, pathname } = new URL(realPath);
  return HIDDEN_DOT_SEGMENT.test(pathname) ? origin : origin + pathname;
}

class Fence {
  private readonly roots = new Map<boolean, Promise<string[]>>();

  constructor(
    private readonly inner: FileSystem,
    private readonly entries: readonly string[],
  ) {}

  /** For a call that follows a link at the path itself. */
  async check(path: string): Promise<void> {
    await this.checkReal(path, await this.inner.realPath(path));
  }

  /** For a call that works on a link itself. */
  async checkEntry(path: string): Promise<void> {
    if (baseName(path) === "..") return this.check(path);
    await this.checkReal(path, joinPath(await this.inner.realPath(parentPath(path)), baseName(path)));
  }

  /** For a call that shows or changes no content, and that a write makes on the folders above its target. */
  async checkOrAbove(path: string): Promise<void> {
    const real = await this.inner.realPath(path);
    if (!(await this.rootsFor(path)).some((root) => isWithin(root, real))) await this.checkReal(path, real);
  }

  /** For a listing by prefix, which covers every name that starts with the prefix's last part. */
  checkPrefix(prefix: string): Promise<void> {
    return this.check(parentPath(prefix));
  }

  private async checkReal(path: string, real: string): Promise<void> {
    if ((await this.rootsFor(path)).some((root) => isWithin(comparable(real), root))) return;
    throw new MillraceError("PATH_NOT_ALLOWED", "it is outside the folders and URLs that this session may use.", {
      file: path,
      hint: "Use a path under one of the session's allowPaths, or add this one to them.",
    });
  }

  /** URLs are kept apart from folders, so that a local path loads no store's plugin. */
  private rootsFor(path: string): Promise<string[]> {
    const isLocal = !isRemote(path);
    const realRoot = async (entry: string): Promise<string> =>
      comparable(await this.inner.realPath(this.inner.resolve(entry)));
    const find = async (): Promise<string[]> => {
      const own = this.entries.filter((entry) => isRemote(entry) !== isLocal);
      // An entry that cannot be resolved allows nothing.
      const outcomes = await Promise.allSettled(own.map(realRoot));
      return outcomes.flatMap((outcome) => (outcome.status === "fulfilled" ? [outcome.value] : []));
    };
    const roots = this.roots.get(isLocal) ?? find();
    this.roots.set(isLocal, roots);
    return roots;
  }
}

function fencedStore(store: ObjectStore, fence: Fence): ObjectStore {
  return {
    async *listTree(prefix) {
      await fence.checkPrefix(prefix);
      yield* store.listTree(prefix);
    },
    get: (path) => fence.check(path).then(() => store.get(path)),
    put: (path, bytes, expected) => fence.check(path).then(() => store.put(path, bytes, expected)),
    checkConditionalPuts: (scratch) => fence.check(scratch).then(() => store.checkConditionalPuts(scratch)),
    stage: async (path, draft) => {
      await Promise.all([fence.check(path), fence.check(draft)]);
      return store.stage(path, draft);
    },
    publish: (path, ticket, ifAbsent) => fence.check(path).then(() => store.publish(path, ticket, ifAbsent)),
    discard: (path, ticket) => fence.check(path).then(() => store.discard(path, ticket)),
    listUploads: (prefix) => fence.checkPrefix(prefix).then(() => store.listUploads(prefix)),
    removeAll: async (paths) => {
      for (const path of paths) await fence.check(path);
      return store.removeAll(paths);
    },
  };
}

/** The file system that `open` makes, kept within `allowPaths`. It is given the check for its redirects. */
export function fencedFileSystem(
  allowPaths: readonly string[],
  open: (checkRedirect: FileScope["checkRedirect"]) => FileSystem,
): FileSystem {
  const inner = open((url) => fence.check(url));
  const fence: Fence = new Fence(
    inner,
    allowPaths.filter((entry) => !isSourceEntry(entry)),
  );
  const fenced: FileSystem = {
    resolve: inner.resolve,
    realPath: inner.realPath,
    stat: (path) => fence.checkOrAbove(path).then(() => inner.stat(path)),
    list: (directory) => fence.check(directory).then(() => inner.list(directory)),
    open: async (path, listed) => openSpooled(path, listed) ?? fence.check(path).then(() => inner.open(path, listed)),
    create: (path) => fence.check(path).then(() => inner.create(path)),
    putIfAbsent: (path, bytes) => fence.check(path).then(() => inner.putIfAbsent(path, bytes)),
    makeDirectory: (path) => fence.check(path).then(() => inner.makeDirectory(path)),
    syncDirectory: (path) => fence.checkOrAbove(path).then(() => inner.syncDirectory(path)),
    rename: (from, to) =>
      Promise.all([fence.checkEntry(from), fence.checkEntry(to)]).then(() => inner.rename(from, to)),
    remove: (path) => fence.checkEntry(path).then(() => inner.remove(path)),
    removeIfEmpty: (directory) => fence.checkOrAbove(directory).then(() => inner.removeIfEmpty(directory)),
    objectStore: async (path) => {
      const store = await inner.objectStore?.(path);
      return store && fencedStore(store, fence);
    },
  };
  innerFileSystems.set(fenced, inner);
  return fenced;
}
