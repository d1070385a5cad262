// The files from which the changes of a commit are read. A commit that has change data files is told by those alone.
// In any other, the rows of an added file were inserted and those of a removed file deleted.
import {
  type Context,
  type DataFile,
  type DataType,
  type FilePartition,
  fileScan,
  MillraceError,
  type Options,
  sameType,
  structType,
  type Table,
} from "@millrace/core/connector";
import { COMMIT_FIELDS, changeSchemaOf } from "../change-feed.js";
import { type Action, type AddFile, decodePath, fileKey, type Metadata, type RemoveFile } from "../log/actions.js";
import type { LogListing } from "../log/listing.js";
import { isEnabled } from "../log/properties.js";
import { loadSnapshot } from "../log/snapshot.js";
import { tableSchemaOf, withoutDeltaMetadata } from "../table-schema.js";
import type { ImpliedChange, TableFindings } from "./data-files.js";
import { fileSetOf } from "./file-set.js";

/** Plain JSON, which a checkpoint may store. */
export interface ChangeFile {
  readonly file: AddFile;
  /** Unset for a change data file, whose rows say what they are. */
  readonly implied?: ImpliedChange;
  readonly version: number;
  /** Of the commit, in milliseconds. */
  readonly time: number;
}

/** Early writers left out of a removal what only the addition says. */
async function completed(
  removed: readonly RemoveFile[],
  log: LogListing,
  version: number,
  context: Context,
): Promise<AddFile[]> {
  const isBare = ({ size, partitionValues }: RemoveFile): boolean => typeof size !== "number" || !partitionValues;
  const before = removed.some(isBare) ? await loadSnapshot(log, "files", context, version - 1) : undefined;
  return removed.map((remove) => before?.files.get(fileKey(remove)) ?? ({ modificationTime: 0, ...remove } as AddFile));
}

/** What is needed to read a file. */
export function withoutStatistics(file: AddFile): AddFile {
  const { path, partitionValues, size, modificationTime = 0, dataChange, deletionVector } = file;
  return { path, partitionValues, size, modificationTime, dataChange, deletionVector };
}

/** The files that hold the changes of one commit. */
export async function changeFilesOf(
  log: LogListing,
  { version, time }: Pick<ChangeFile, "version" | "time">,
  actions: readonly Action[],
  context: Context,
): Promise<ChangeFile[]> {
  const stated = actions.flatMap(({ cdc }) =>
    cdc ? [{ file: withoutStatistics(cdc as AddFile), version, time }] : [],
  );
  if (stated.length > 0) return stated;
  const added = actions.flatMap(({ add }) => (add && add.dataChange !== false ? [add] : []));
  const removals = actions.flatMap(({ remove }) => (remove && remove.dataChange !== false ? [remove] : []));
  const removed = await completed(removals, log, version, context);
  // A file that is removed and added again with another deletion vector has changed in only some rows.
  const implied = (
    files: readonly AddFile[],
    changeType: ImpliedChange["changeType"],
    others: readonly AddFile[],
  ): ChangeFile[] => {
    const counterparts = new Map(others.map((other) => [decodePath(other.path), other]));
    return files.flatMap((file) => {
      const other = counterparts.get(decodePath(file.path));
      if (other !== undefined && !other.deletionVector) return [];
      const change = { changeType, hidden: file.deletionVector ?? undefined, only: other?.deletionVector ?? undefined };
      return [{ file: withoutStatistics(file), implied: change, version, time }];
    });
  };
  return [...implied(removed, "delete", added), ...implied(added, "insert", removed)];
}

/** Refuses a version whose changes were not recorded. */
export function checkRecorded(metadata: Metadata, version: number, root: string): void {
  if (isEnabled(metadata, "enableChangeDataFeed")) return;
  throw new MillraceError("DELTA_MISSING_CHANGE_DATA", `the table did not record its changes at version ${version}.`, {
    file: root,
    hint: "A table records them if it is made with the option delta.enableChangeDataFeed.",
  });
}

/** Whether the files that were written under `earlier` can be read as the table, with nothing left out. */
export function isReadableAs(earlier: Metadata, { root, schema }: TableFindings): boolean {
  const own = tableSchemaOf(earlier, root);
  const partitionNames = ({ physical, partitionIndices }: typeof own): string =>
    JSON.stringify(partitionIndices.map((index) => physical.fields[index].name));
  const isWithin = (type: DataType, wider: DataType | undefined): boolean => {
    if (type.kind === "array" && wider?.kind === "array") return isWithin(type.element, wider.element);
    if (type.kind === "map" && wider?.kind === "map")
      return isWithin(type.key, wider.key) && isWithin(type.value, wider.value);
    if (type.kind !== "struct" || wider?.kind !== "struct") return wider !== undefined && sameType(type, wider);
    return type.fields.every((field) =>
      isWithin(field.type, wider.fields.find(({ name }) => name === field.name)?.type),
    );
  };
  return partitionNames(own) === partitionNames(schema) && isWithin(own.physical, schema.physical);
}

/** The table's columns, and then `_change_type`, `_commit_version` and `_commit_timestamp`. */
export function changesTable(
  { root, schema }: TableFindings,
  changes: readonly ChangeFile[],
  options: Options,
  context: Context,
): Table<FilePartition> {
  const withType = changeSchemaOf(schema);
  const own = fileSetOf(
    { root, schema: withType },
    changes.map(({ file }) => file),
    options,
    context,
  );
  const files = own.files.map((file, index): DataFile => {
    const { implied, version, time } = changes[index];
    return {
      ...file,
      details: implied,
      partitionValues: [...file.partitionValues, BigInt(version), BigInt(time) * 1000n],
    };
  });
  const partitionFields = [...own.partitionFields, ...COMMIT_FIELDS];
  const fileSet = { ...own, files, partitionFields, mayMatch: undefined };
  return {
    schema: structType([...withoutDeltaMetadata(withType.logical).fields, ...COMMIT_FIELDS]),
    partitionColumns: partitionFields.map(({ name }) => name),
    estimate: { bytes: files.reduce((sum, { size }) => sum + size, 0) },
    files: { list: files, numbersRows: true },
    scan: (request) => fileScan(fileSet, request),
  };
}
