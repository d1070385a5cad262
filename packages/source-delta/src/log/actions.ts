// The actions of the log, with the protocol's names, and their form as lines of JSON.
import { type FileSystem, MillraceError, readText } from "@millrace/core/connector";

export type TextMap = Readonly<Record<string, string | null>>;

export interface DeletionVector {
  readonly storageType: string;
  readonly pathOrInlineDv: string;
  readonly offset?: number | null;
  readonly sizeInBytes: number;
  readonly cardinality: number;
}

export interface FileAction {
  /** A URI, which is usually relative to the table. */
  readonly path: string;
  readonly dataChange: boolean;
  readonly deletionVector?: DeletionVector | null | undefined;
}

export interface AddFile extends FileAction {
  /** By physical name. */
  readonly partitionValues: TextMap;
  readonly size: number;
  readonly modificationTime: number;
  readonly stats?: string | null | undefined;
}

export interface RemoveFile extends FileAction {
  readonly deletionTimestamp?: number | null;
  readonly extendedFileMetadata?: boolean;
  readonly partitionValues?: TextMap;
  readonly size?: number;
}

/** A file of the change data feed. */
export type ChangeDataFile = Pick<AddFile, "path" | "partitionValues" | "size" | "dataChange">;

export interface Metadata {
  readonly id: string;
  readonly name?: string | null;
  readonly description?: string | null;
  readonly format: { readonly provider: string; readonly options: TextMap };
  readonly schemaString: string;
  readonly partitionColumns: readonly string[];
  readonly configuration: TextMap;
  readonly createdTime?: number;
}

export interface Protocol {
  readonly minReaderVersion: number;
  readonly minWriterVersion: number;
  readonly readerFeatures?: readonly string[] | null | undefined;
  readonly writerFeatures?: readonly string[] | null | undefined;
}

export interface Transaction {
  readonly appId: string;
  readonly version: bigint;
  readonly lastUpdated?: number;
}

export interface DomainMetadata {
  readonly domain: string;
  readonly removed: boolean;
}

export interface Action {
  readonly add?: AddFile;
  readonly remove?: RemoveFile;
  readonly cdc?: ChangeDataFile;
  readonly metaData?: Metadata;
  readonly protocol?: Protocol;
  readonly txn?: Transaction;
  readonly domainMetadata?: DomainMetadata;
  readonly sidecar?: { readonly path: string };
  /** Writers may put anything here. */
  readonly commitInfo?: Readonly<Record<string, unknown>>;
}

export function damagedLog(reason: string, file: string, line?: number): MillraceError {
  const hint = "Restore the log from a backup, or read an earlier version with versionAsOf.";
  return new MillraceError("DELTA_LOG_DAMAGED", reason, { file, line, hint });
}

/** A data file with another deletion vector is another logical file. */
export function fileKey({ path, deletionVector: vector }: FileAction): string {
  const decoded = decodePath(path);
  return vector ? `${decoded}\0${vector.storageType}${vector.pathOrInlineDv}@${vector.offset ?? ""}` : decoded;
}

export function decodePath(uri: string): string {
  try {
    return uri.includes("%") ? decodeURIComponent(uri) : uri;
  } catch {
    // Its writer did not encode it.
    return uri;
  }
}

export function encodePath(path: string): string {
  return encodeURIComponent(path).replaceAll("%2F", "/").replaceAll("%3D", "=");
}

const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;

/** Gives each number as its text, since `JSON.parse` would round longs and decimals. */
export function parseKeepingDigits(json: string): unknown {
  return JSON.parse(json.replace(STRING_OR_NUMBER, (token) => (token[0] === '"' ? token : `"${token}"`)));
}

/** Whether it has the fields that reading relies on. */
export function isWhole({ add, remove, metaData, protocol, txn, sidecar }: Action): boolean {
  const file = add ?? remove ?? sidecar;
  if (file && typeof file.path !== "string") return false;
  if (add && typeof add.size !== "number") return false;
  if (metaData && !Array.isArray(metaData.partitionColumns)) return false;
  if (protocol && typeof protocol.minReaderVersion !== "number") return false;
  return !txn || typeof txn.appId === "string";
}

function parseAction(line: string): Action {
  const action: Action = JSON.parse(line);
  if (typeof action !== "object" || !isWhole(action)) throw new Error("it lacks a required field");
  if (!action.txn) return action;
  const exact = parseKeepingDigits(line) as { txn: { version: string } };
  return { txn: { ...action.txn, version: BigInt(exact.txn.version) } };
}

/** A commit, or a checkpoint in JSON. */
export async function readActions(fileSystem: FileSystem, path: string): Promise<Action[]> {
  const text = await readText(fileSystem, path);
  if (text === undefined) throw damagedLog("this part of the log is missing.", path);
  if (text === "") throw damagedLog("this part of the log is empty.", path);
  return text.split("\n").flatMap((line, index) => {
    try {
      return line.trim() === "" ? [] : [parseAction(line)];
    } catch (error) {
      throw damagedLog(`this is not an action: ${(error as Error).message}.`, path, index + 1);
    }
  });
}

function actionLine(action: Action): string {
  if (action.txn === undefined) return JSON.stringify(action);
  const { version, ...rest } = action.txn;
  return `{"txn":{"version":${version},${JSON.stringify(rest).slice(1)}}`;
}

export function commitBytes(actions: readonly Action[]): Uint8Array {
  return Buffer.from(`${actions.map(actionLine).join("\n")}\n`);
}
