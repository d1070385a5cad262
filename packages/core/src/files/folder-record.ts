import type { FileStatus, FileSystem } from "../connector/file-system.js";
import type { StructType } from "../types/data-type.js";
import { parseSchema } from "../types/parse-schema.js";
import { schemaToJson } from "../types/schema-json.js";
import { commitPaths, readCommitJournal } from "./commit-journal.js";
import { readText } from "./read-file.js";

/** What `_SUCCESS` says of a folder. Only a hint: other tools change folders and leave it as it is. */
export interface FolderRecord {
  /** Of the last write. */
  readonly id: string;
  readonly format: string;
  /** With the partition columns last. */
  readonly schema: StructType;
  readonly partitionBy: readonly string[];
  /** The options that shape the files, such as a separator. */
  readonly options?: Readonly<Record<string, string>> | undefined;
  /** The zone of the timestamps in directory names. */
  readonly timeZone: string;
  /** The last `txnVersion` that each `txnAppId` has committed. */
  readonly transactions?: readonly { readonly appId: string; readonly version: number }[] | undefined;
  /** A catalog's own JSON, committed together with the rows. */
  readonly table?: unknown;
}

const LARGEST_RECORD = 64 * 2 ** 20;

export function mayBeRecord(status: FileStatus | undefined): boolean {
  return status !== undefined && !status.isDirectory && status.size > 0 && status.size <= LARGEST_RECORD;
}

export function folderRecordText(record: FolderRecord): string {
  const schema: unknown = JSON.parse(schemaToJson(record.schema));
  return `${JSON.stringify({ writer: "millrace", version: 1, ...record, schema })}\n`;
}

/** `undefined` for whatever is not a record of ours that this release knows. */
export function parseFolderRecord(text: string | undefined): FolderRecord | undefined {
  try {
    const { writer, version, ...stored } = JSON.parse(text ?? "") as FolderRecord & Record<string, unknown>;
    const texts = [stored.id, stored.format, stored.timeZone, ...stored.partitionBy];
    if (writer !== "millrace" || version !== 1 || texts.some((item) => typeof item !== "string")) return undefined;
    return { ...stored, schema: parseSchema(stored.schema) };
  } catch {
    return undefined;
  }
}

/** The record of the last commit to a folder, even if that commit was cut short before it wrote `_SUCCESS`. */
export async function readFolderRecord(fileSystem: FileSystem, folder: string): Promise<FolderRecord | undefined> {
  const { success } = commitPaths(folder);
  const journal = await readCommitJournal(fileSystem, folder);
  if (journal?.record !== undefined) return parseFolderRecord(journal.record);
  const mayExist = (await fileSystem.objectStore?.(folder)) ?? mayBeRecord(await fileSystem.stat(success));
  return mayExist ? parseFolderRecord(await readText(fileSystem, success)) : undefined;
}
