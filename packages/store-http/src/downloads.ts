// A server that has no ranges, or does not tell a file's length, can only be read from start to end. Such a file is
// downloaded once, and every thread reads the copy. Its name follows from the URL and the content's hash.
import { createHash, randomUUID } from "node:crypto";
import { createWriteStream, existsSync, mkdirSync, readdirSync, renameSync, rmSync } from "node:fs";
import { open } from "node:fs/promises";
import type { IncomingMessage } from "node:http";
import { join } from "node:path";
import { PassThrough, type Transform } from "node:stream";
import { pipeline } from "node:stream/promises";
import { createBrotliDecompress, createUnzip } from "node:zlib";
import { MillraceError, type ReadableFile } from "@millrace/core/connector";
import { type Attempt, Fault } from "@millrace/remote";
import { isEncoded } from "./request.js";

const COPY_VERSION = /^sha256:([\da-f]{64})$/;

/** The folders of copies that this thread removes when it ends. */
const folders = new Set<string>();
let removesAtExit = false;

function removeFolder(folder: string): void {
  rmSync(folder, { recursive: true, force: true });
  folders.delete(folder);
}

function removeAllFolders(): void {
  for (const folder of folders) removeFolder(folder);
}

/** No job can read the copies of a plugin that nothing refers to. */
const unused = new FinalizationRegistry(removeFolder);

function urlHash(url: string): string {
  return createHash("sha256").update(url).digest("hex").slice(0, 32);
}

/** A file that is named as compressed is left so, since servers say that of the stored file too. */
function decoderFor(url: string, answer: IncomingMessage): Transform {
  const encoding = answer.headers["content-encoding"];
  if (!isEncoded(answer) || /\.(gz|zst)$/i.test(new URL(url).pathname)) return new PassThrough();
  if (encoding === "br") return createBrotliDecompress();
  if (encoding === "gzip" || encoding === "x-gzip" || encoding === "deflate") return createUnzip();
  throw new Fault("other", `the server sends the file in the encoding ${encoding}, which cannot be read.`);
}

/** Whether a version is that of a downloaded copy. */
export function isCopy(version: string | undefined): version is string {
  return COPY_VERSION.test(version ?? "");
}

/** One plugin's downloaded files. */
export class Downloads {
  constructor(
    private readonly id: string,
    /** True on the thread that made the plugin, which outlives the others. */
    private readonly isOwner: boolean,
  ) {}

  /** Saves a whole answer, in place of any earlier copy of that URL. */
  async save(
    url: string,
    answer: IncomingMessage,
    tempDir: string,
    attempt: Attempt,
  ): Promise<{ size: number; version: string }> {
    const folder = this.folderIn(tempDir);
    const draft = join(folder, `draft-${randomUUID()}`);
    const hash = createHash("sha256");
    let size = 0;
    const count = async function* (chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
      for await (const chunk of chunks) {
        attempt.progress();
        hash.update(chunk);
        size += chunk.length;
        yield chunk;
      }
    };
    try {
      this.makeFolder(folder);
      await pipeline(answer, decoderFor(url, answer), count, createWriteStream(draft), { signal: attempt.signal });
      const prefix = urlHash(url);
      const digest = hash.digest("hex");
      const name = `${prefix}-${digest}`;
      renameSync(draft, join(folder, name));
      for (const other of readdirSync(folder))
        if (other.startsWith(prefix) && other !== name) rmSync(join(folder, other), { force: true });
      return { size, version: `sha256:${digest}` };
    } catch (error) {
      answer.destroy();
      if (existsSync(draft)) rmSync(draft);
      const { syscall, code, message } = error as NodeJS.ErrnoException;
      if (syscall !== "mkdir" && syscall !== "open" && code !== "ENOSPC" && code !== "EDQUOT") throw error;
      const hint = "Set tempDir to a writable folder with enough free space.";
      throw new MillraceError("IO_ERROR", `its download cannot be kept: ${message}`, { file: url, hint });
    }
  }

  /** `undefined` if that copy has been replaced or removed. */
  async open(url: string, version: string, tempDir: string): Promise<ReadableFile | undefined> {
    const name = `${urlHash(url)}-${COPY_VERSION.exec(version)?.[1]}`;
    const file = await open(join(this.folderIn(tempDir), name)).catch(() => undefined);
    if (file === undefined) return undefined;
    const readInto = async (target: Uint8Array, position: number): Promise<number> => {
      let filled = 0;
      for (let count = -1; count !== 0 && filled < target.length; filled += count) {
        count = (await file.read(target, filled, target.length - filled, position + filled)).bytesRead;
      }
      return filled;
    };
    return { path: url, size: (await file.stat()).size, version, readInto, close: () => file.close() };
  }

  private folderIn(tempDir: string): string {
    return join(tempDir, `millrace-http-${this.id}`);
  }

  private makeFolder(folder: string): void {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    if (!this.isOwner || folders.has(folder)) return;
    folders.add(folder);
    unused.register(this, folder);
    if (!removesAtExit) process.on("exit", removeAllFolders);
    removesAtExit = true;
  }
}
