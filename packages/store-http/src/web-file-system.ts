import type { IncomingMessage } from "node:http";
import {
  type ByteRange,
  type FileScope,
  type FileStatus,
  type FileSystem,
  MillraceError,
  type ReadableFile,
  resolveUrl,
} from "@millrace/core/connector";
import {
  type Attempt,
  DEFAULT_SCOPE,
  Fault,
  type Fetched,
  openRemoteFile,
  ReadBudget,
  Requester,
  receiveRange,
  unless,
} from "@millrace/remote";
import { type Downloads, isCopy } from "./downloads.js";
import type { WorkerOptions } from "./options.js";
import { get, isEncoded, versionOf } from "./request.js";

/** A signed URL is good for GET alone, so a file's size is learnt by asking for its first byte. */
const FIRST_BYTE: ByteRange = { start: 0, end: 1 };

async function refuseWrite(file: string): Promise<never> {
  const hint = "Write to a folder or to an object store.";
  throw new MillraceError("UNSUPPORTED_OPERATION", "a web server can only be read.", { file, hint });
}

async function receive(answer: IncomingMessage, range: ByteRange, attempt: Attempt): Promise<Fetched> {
  const { "content-range": contentRange, "content-length": length } = answer.headers;
  const extent = {
    contentRange: answer.statusCode === 206 ? (contentRange ?? "unknown") : undefined,
    contentLength: length === undefined ? undefined : Number(length),
  };
  return { ...(await receiveRange(answer, extent, range, attempt)), version: versionOf(answer) };
}

/** Files on web servers. It has no folders, and cannot be written. */
export function webFileSystem(
  options: WorkerOptions,
  downloads: Downloads,
  scope: FileScope = DEFAULT_SCOPE,
): FileSystem {
  const requester = new Requester(options, scope);
  const budget = new ReadBudget(scope.bufferBytes);

  const look = async (path: string, range: ByteRange | undefined, attempt: Attempt): Promise<FileStatus> => {
    const answer = await get(path, range, options, scope, attempt).catch((error: unknown) => {
      // An empty file has no first byte.
      if (!(error instanceof Fault && error.kind === "bad-range" && range)) throw error;
    });
    if (answer === undefined) return look(path, undefined, attempt);
    const file = {
      path,
      isDirectory: false,
      modified: Date.parse(answer.headers["last-modified"] ?? "") || Date.now(),
    };
    if (answer.statusCode !== 206) return { ...file, ...(await downloads.save(path, answer, scope.tempDir, attempt)) };
    if (range !== undefined && !isEncoded(answer) && /\/\d+$/.test(answer.headers["content-range"] ?? "")) {
      const { size, version } = await receive(answer, range, attempt);
      return { ...file, size, version };
    }
    answer.destroy();
    if (range === undefined) throw new Fault("other", "the server sends only a part of the file.");
    return look(path, undefined, attempt);
  };
  const find = (path: string): Promise<FileStatus> => requester.run(path, (attempt) => look(path, FIRST_BYTE, attempt));

  const open = async (path: string, listed?: Pick<FileStatus, "size" | "version">): Promise<ReadableFile> => {
    // Without a version, the size may come from a table's log, and nothing is known of the server yet.
    const known = listed?.version === undefined ? await find(path) : listed;
    if (!isCopy(known.version)) {
      const read = async (range: ByteRange, attempt: Attempt): Promise<Fetched> => {
        const answer = await get(path, range, options, scope, attempt);
        if (!isEncoded(answer)) return receive(answer, range, attempt);
        answer.destroy();
        throw new Fault("other", "the server compresses some of its answers, so that their ranges mean nothing.");
      };
      const source = (range: ByteRange, _: unknown, signal: AbortSignal): Promise<Fetched> =>
        requester.run(path, (attempt) => read(range, attempt), { signal });
      return openRemoteFile(path, { size: listed?.size ?? known.size, version: known.version }, source, budget, scope);
    }
    const { version } = known;
    const openCopy = (): Promise<ReadableFile | undefined> => downloads.open(path, version, scope.tempDir);
    const copy = (await openCopy()) ?? (await find(path).then(openCopy));
    if (copy !== undefined) return copy;
    throw new MillraceError("FILE_CHANGED", "it has changed since it was loaded.", {
      file: path,
      hint: "Load it again.",
    });
  };

  return {
    forJob: (own) => webFileSystem(options, downloads, own),
    resolve: resolveUrl,
    realPath: async (path) => resolveUrl(path),
    stat: (path) => unless(find(path), "missing"),
    open,
    list: async (file) => {
      throw new MillraceError("UNSUPPORTED_OPERATION", "a web server cannot be listed.", {
        file,
        hint: "Name each file.",
      });
    },
    create: refuseWrite,
    putIfAbsent: refuseWrite,
    makeDirectory: refuseWrite,
    syncDirectory: refuseWrite,
    rename: refuseWrite,
    remove: refuseWrite,
    removeIfEmpty: refuseWrite,
  };
}
