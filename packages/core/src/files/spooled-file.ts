// The bytes of a user's stream are kept in a file without a name, and scanned like any other file. Its listing has the
// descriptor where a file's version would be. No listing of real files gives such a version, so no path can reach it.
import { readSync } from "node:fs";
import type { FileStatus, ReadableFile } from "../connector/file-system.js";

const NAME = "(stream)";
const VERSION_START = "spool:";

type Listed = Pick<FileStatus, "size" | "version">;

/** The listing of an open file. `name` may give it an extension. */
export function spooledStatus(descriptor: number, size: number, name: string | undefined): FileStatus {
  const path = name === undefined ? NAME : `${NAME} ${name}`;
  return {
    path,
    size,
    isDirectory: false,
    modified: Date.now(),
    version: `${VERSION_START}${descriptor}:${crypto.randomUUID()}`,
  };
}

/** The spooled file, if that is what was listed. */
export function openSpooled(path: string, listed: Listed | undefined): ReadableFile | undefined {
  if (!path.startsWith(NAME) || !listed?.version?.startsWith(VERSION_START)) return undefined;
  const { size, version } = listed;
  const descriptor = Number.parseInt(version.slice(VERSION_START.length), 10);
  const readInto = async (target: Uint8Array, position: number): Promise<number> => {
    const wanted = Math.min(target.length, size - position);
    let done = 0;
    for (let count = 1; done < wanted && count > 0; done += count) {
      count = readSync(descriptor, target, done, wanted - done, position + done);
    }
    return done;
  };
  return { path, size, version, readInto, close: async () => {} };
}
