import { randomUUID } from "node:crypto";
import {
  ancestorsOf,
  type Context,
  type FileSystem,
  joinPath,
  MillraceError,
  type Options,
  readCommitJournal,
  type Write,
} from "@millrace/core/connector";
import { alreadyExists } from "./checks/target.js";
import { fileCommit, sharedFolderOf } from "./commit/file-commit.js";
import type { DataFileJob, WrittenFile } from "./data/data-file-writer.js";
import { clearUp, summarize, writeEmptyFile } from "./finish-write.js";
import type { CheckedWrite } from "./folder-write.js";

const CODECS_BY_ENDING = [
  [".gz", "gzip"],
  [".zst", "zstd"],
] as const;

/** `orders.csv.gz` is compressed, unless the options say otherwise. */
function withNamedCompression({ format, request, target }: CheckedWrite): Options {
  const compression = CODECS_BY_ENDING.find(([ending]) => target.endsWith(ending))?.[1];
  const isNamed = compression !== undefined && format.writeOptions?.compression?.parse(compression) !== undefined;
  return isNamed ? { compression, ...request.options } : request.options;
}

function undefinedIfDenied(error: unknown): undefined {
  if (error instanceof MillraceError && error.code === "PERMISSION_DENIED") return undefined;
  throw error;
}

/** Recovery would remove a new file that has the name of one that an unfinished overwrite replaced. */
async function checkNotDoomed(fileSystem: FileSystem, target: string): Promise<void> {
  const folders = ancestorsOf(target);
  const reading = folders.map((folder) => readCommitJournal(fileSystem, folder).catch(undefinedIfDenied));
  for (const [index, journal] of (await Promise.all(reading)).entries()) {
    const folder = folders[index];
    if (!journal?.hidden.some((path) => joinPath(folder, path) === target)) continue;
    throw new MillraceError("CONCURRENT_WRITE", `an unfinished write to ${folder} is removing this file.`, {
      file: target,
      hint: "Let that write end, or run it again, and then write the file.",
    });
  }
}

async function isWanted({ request, target }: CheckedWrite, fileSystem: FileSystem): Promise<boolean> {
  await checkNotDoomed(fileSystem, target);
  const status = await fileSystem.stat(target);
  if (status === undefined) return true;
  if (request.mode === "ignore") return false;
  if (request.mode === "error") throw alreadyExists(target);
  if (status.isDirectory || status.isSpecial) {
    const hint = "Name a file, or leave out singleFile.";
    throw new MillraceError("NOT_A_FILE", "it is not a plain file, and stays as it is.", { file: target, hint });
  }
  if (request.mode === "overwrite") return true;
  throw new MillraceError("UNSUPPORTED_OPERATION", "rows cannot be added to a single file.", {
    file: target,
    hint: "Append to a folder, or overwrite the file with a union of its rows and the new ones.",
  });
}

/** Writes exactly the named file, which appears whole or not at all. */
export async function beginSingleFileWrite(
  write: CheckedWrite,
  context: Context,
): Promise<Write<DataFileJob, WrittenFile[]> | null> {
  const { fileSystem } = context;
  const { format, request, target } = write;
  const look = (): Promise<boolean> => isWanted(write, fileSystem);
  // A role may have rights to the file and not to the folder beside it, and is told so only if it has to write.
  const hasWriters = await fileSystem.stat(sharedFolderOf(target)).catch(undefinedIfDenied);
  if (!hasWriters && !(await look())) return null;
  const id = randomUUID();
  const commit = await fileCommit(target, id, context);
  const leave = (): Promise<void> => clearUp(context, () => commit.leave());
  try {
    if (!(await commit.join(look))) return await leave().then(() => null);
  } catch (error) {
    await leave();
    throw error;
  }

  const job = { ...commit.staging, id, schema: request.schema, partitionBy: [], options: withNamedCompression(write) };
  return {
    job,
    tasks: "single",
    orderBy: request.sortBy,
    commit: async ([written = []]) => {
      const [file] = written.length > 0 ? written : await writeEmptyFile(format, job, context);
      const isPublished = await commit.publish(file, look, request.mode === "overwrite");
      await leave();
      return summarize(isPublished ? [file] : []);
    },
    abort: leave,
  };
}
