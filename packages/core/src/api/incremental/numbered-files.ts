// Folders of small JSON files whose names are numbers. Each file is made whole at once, and is never changed.
import type { FileSystem } from "../../connector/file-system.js";
import { baseName, joinPath } from "../../files/paths.js";
import { readText } from "../../files/read-file.js";
import { MillraceError } from "../../types/errors.js";

/** Of every file in a checkpoint. */
const VERSION = 1;

/** The error for a checkpoint that cannot be used. Going on without it would load rows twice. */
export function unreadableCheckpoint(file: string, reason: string): MillraceError {
  return new MillraceError("INVALID_CHECKPOINT", reason, {
    file,
    hint: "Restore the checkpoint from a backup. With a new checkpointLocation, everything is loaded again.",
  });
}

/** Makes a file of a checkpoint. False if it is there already. */
export function putRecord(fileSystem: FileSystem, path: string, content: object): Promise<boolean> {
  return fileSystem.putIfAbsent(
    path,
    Buffer.from(JSON.stringify({ writer: "millrace", version: VERSION, ...content })),
  );
}

/** The content of a file of a checkpoint, or `undefined` if it is not there. */
export async function getRecord<Content>(fileSystem: FileSystem, path: string): Promise<Content | undefined> {
  const text = await readText(fileSystem, path);
  if (text === undefined) return undefined;
  let record: { writer?: unknown; version?: unknown } | null;
  try {
    record = JSON.parse(text);
  } catch {
    throw unreadableCheckpoint(path, "this part of the checkpoint is damaged.");
  }
  if (record?.writer !== "millrace") throw unreadableCheckpoint(path, "this is not a checkpoint of Millrace's.");
  if (record.version === VERSION) return record as Content;
  throw new MillraceError("INVALID_CHECKPOINT", "a later release wrote this checkpoint.", {
    file: path,
    hint: "Update Millrace.",
  });
}

/** One such folder. */
export class NumberedFiles<Content extends object> {
  constructor(
    private readonly fileSystem: FileSystem,
    readonly folder: string,
  ) {}

  /** The numbers of the files, in ascending order. */
  async numbers(): Promise<number[]> {
    const entries = await this.fileSystem.list(this.folder).catch((error: unknown) => {
      if (error instanceof MillraceError && error.code === "PATH_NOT_FOUND") return [];
      throw error;
    });
    const names = entries.map(({ path }) => baseName(path)).filter((name) => /^\d+$/.test(name));
    return names.map(Number).sort((a, b) => a - b);
  }

  get(number: number): Promise<Content | undefined> {
    return getRecord(this.fileSystem, this.pathOf(number));
  }

  /** False if the number is taken. */
  put(number: number, content: Content): Promise<boolean> {
    return putRecord(this.fileSystem, this.pathOf(number), content);
  }

  /** Removes the files with lower numbers, oldest first. */
  async removeBelow(number: number): Promise<void> {
    for (const old of await this.numbers()) if (old < number) await this.fileSystem.remove(this.pathOf(old));
  }

  pathOf(number: number): string {
    return joinPath(this.folder, String(number));
  }
}
