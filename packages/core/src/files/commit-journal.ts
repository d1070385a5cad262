// What a commit leaves on disk for readers. The protocol is in docs/writing.md.
import type { FileSystem } from "../connector/file-system.js";
import { MillraceError } from "../types/errors.js";
import { unfenced } from "./fence.js";
import { joinPath } from "./paths.js";
import { readText } from "./read-file.js";

export interface CommitPaths {
  readonly success: string;
  /** The folder that writers share. On a disk it is there only while one is at work, or after one has died. */
  readonly work: string;
  readonly journal: string;
  /** A folder whose presence says that the target was made only to hold `work`. */
  readonly unborn: string;
}

/** A commit under way. To finish it is to remove what it hides, and to put its record in place. */
export interface CommitJournal {
  readonly version: 1;
  /** Of the write. */
  readonly id: string;
  /** Files that do not count, relative to the target: the new ones before the commit point, the old ones after. */
  readonly hidden: readonly string[];
  /** Folders that go too, unless something else is in them. Parents come first. */
  readonly folders: readonly string[];
  /** The new text of `_SUCCESS`. Present from the commit point on. */
  readonly record?: string | undefined;
}

export function commitPaths(target: string): CommitPaths {
  const work = joinPath(target, ".millrace-write");
  return { success: joinPath(target, "_SUCCESS"), work, journal: `${work}/journal`, unborn: `${work}/unborn` };
}

function areInnerPaths(paths: unknown): boolean {
  const leavesFolder = process.platform === "win32" ? /(^|[/\\])\.{0,2}([/\\]|$)/ : /(^|\/)\.{0,2}(\/|$)/;
  return Array.isArray(paths) && paths.every((path) => typeof path === "string" && !leavesFolder.test(path));
}

function parseJournal(text: string): Partial<CommitJournal> | null {
  try {
    return JSON.parse(text) as Partial<CommitJournal> | null;
  } catch {
    return null;
  }
}

/** The journal of a folder, if it has one. */
export async function readCommitJournal(fileSystem: FileSystem, target: string): Promise<CommitJournal | undefined> {
  const file = commitPaths(target).journal;
  const whole = unfenced(fileSystem);
  const mayExist = (await whole.objectStore?.(file)) ?? (await whole.stat(file));
  const text = mayExist && (await readText(whole, file));
  return text === undefined ? undefined : parseCommitJournal(text, file);
}

/** Throws rather than pass over a journal that it cannot read, since the folder may then hold a mix of rows. */
export function parseCommitJournal(text: string, file: string): CommitJournal {
  const journal = parseJournal(text);
  if (journal?.version === 1 && areInnerPaths(journal.hidden) && areInnerPaths(journal.folders)) {
    return journal as CommitJournal;
  }
  const isNewer = Number(journal?.version) > 1;
  throw new MillraceError("UNREADABLE_COMMIT", "a write to this folder is unfinished, and its journal is unreadable.", {
    file,
    hint: isNewer
      ? "A later release of Millrace wrote it. Update Millrace."
      : "The folder may hold both old and new files. Sort them out by the id in their names, and remove the journal.",
  });
}
