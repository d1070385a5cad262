import { bufferOf } from "../columns/bytes.js";
import type { ByteRange, FileSystem, ReadableFile } from "../connector/file-system.js";
import { MillraceError, toMillraceError } from "../types/errors.js";
import { isRemote } from "./urls.js";

/** Exactly `length` bytes from `position`. A range past the end means that the file is cut off or damaged. */
export async function readRange(file: ReadableFile, position: number, length: number): Promise<Uint8Array> {
  if (position >= 0 && length >= 0 && position + length <= file.size) {
    const bytes = new Uint8Array(length);
    if ((await file.readInto(bytes, position)) === length) return bytes;
  }
  const reason = `it has ${file.size} bytes, but refers to ${length} bytes at ${position}.`;
  throw new MillraceError("CORRUPT_FILE", reason, { file: file.path, hint: "The file is cut off or damaged." });
}

/** Opens a file for the length of a call, and names it in any error. */
export async function withFile<Result>(
  fileSystem: FileSystem,
  path: string,
  use: (file: ReadableFile) => Promise<Result>,
): Promise<Result> {
  return withOpenFile(fileSystem.open(path), use);
}

/** As `withFile`, for a file that has been listed, which saves a request where files are remote. */
export function withListedFile<Result>(
  fileSystem: FileSystem,
  listed: SizedFile,
  use: (file: ReadableFile) => Promise<Result>,
): Promise<Result> {
  return withOpenFile(fileSystem.open(listed.path, listed), use);
}

/** As `withFile`, for a file that the caller has begun to open. */
export async function withOpenFile<Result>(
  opening: Promise<ReadableFile>,
  use: (file: ReadableFile) => Promise<Result>,
): Promise<Result> {
  const file = await opening;
  const { path } = file;
  try {
    return await use(file);
  } catch (error) {
    throw toMillraceError(error, "CORRUPT_FILE", { file: path });
  } finally {
    await file.close();
  }
}

/** A file as a listing gives it. */
export interface SizedFile {
  readonly path: string;
  readonly size: number;
  readonly version?: string | undefined;
}

/** As `withFile`, but opens the file only if the call reads it. It must still have the size that was listed. */
export async function withLazyFile<Result>(
  fileSystem: FileSystem,
  listed: SizedFile,
  use: (file: ReadableFile) => Promise<Result>,
): Promise<Result> {
  const { path, size } = listed;
  let opening: Promise<ReadableFile> | undefined;
  const readInto = async (target: Uint8Array, position: number): Promise<number> => {
    opening ??= fileSystem.open(path, listed);
    const file = await opening;
    if (file.size === size) return file.readInto(target, position);
    throw new MillraceError("FILE_CHANGED", "it has changed since it was listed.", { hint: "Load it again." });
  };
  const willRead = (ranges: readonly ByteRange[]): void => {
    opening ??= fileSystem.open(path, listed);
    opening.then((file) => file.willRead?.(ranges)).catch(() => {});
  };
  try {
    return await use({ path, size, readInto, ...(isRemote(path) && { willRead }), close: async () => {} });
  } catch (error) {
    throw toMillraceError(error, "CORRUPT_FILE", { file: path });
  } finally {
    const opened = await opening?.catch(() => undefined);
    await opened?.close();
  }
}

/** The whole of a small file, or `undefined` if it is not there. */
export async function readText(fileSystem: FileSystem, path: string): Promise<string | undefined> {
  try {
    return await withFile(fileSystem, path, async (file) => bufferOf(await readRange(file, 0, file.size)).toString());
  } catch (error) {
    if (error instanceof MillraceError && error.code === "PATH_NOT_FOUND") return undefined;
    throw error;
  }
}
