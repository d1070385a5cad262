// Looks into a folder's files, in the rare cases where their stated types do not settle an append.
import { commonType, fieldFinder, gradeOf } from "@millrace/conversions";
import {
  type Context,
  type Field,
  type FormatReader,
  isNested,
  type ListedFile,
  MillraceError,
  type StructType,
  sameType,
  structType,
  throwIfAborted,
  withFile,
} from "@millrace/core/connector";
import { isNotFound } from "../commit/work-area.js";
import { conflict } from "./fit-columns.js";

export interface FolderFiles {
  readonly reader: FormatReader;
  readonly files: readonly ListedFile[];
}

const NO_METRICS = {
  rows: 0,
  filesRead: 0,
  filesSkipped: 0,
  rowGroupsRead: 0,
  rowGroupsSkipped: 0,
  bytesRead: 0,
  bytesSkipped: 0,
  recordsDropped: 0,
  recordsNulled: 0,
};

/** A file that has gone was overwritten, and the commit looks again. */
function passOverMissing(error: unknown): undefined {
  if (isNotFound(error)) return undefined;
  throw error;
}

/** The folder's columns, with `void` for those that have held only nulls so far and now get another type. */
export async function withoutEmptyTypes(
  own: StructType,
  added: StructType,
  { reader, files }: FolderFiles,
  context: Context,
): Promise<StructType> {
  if (reader.valueSchema === undefined) return own;
  const { caseSensitive } = context.settings;
  const findAdded = fieldFinder(added.fields, caseSensitive);
  let empty = own.fields.filter(({ name, type }) => {
    const other = added.fields[findAdded(name)];
    return other !== undefined && !isNested(type) && commonType(type, other.type) === undefined;
  });
  for (const { path } of files) {
    if (empty.length === 0) return own;
    throwIfAborted(context.signal);
    const ofValues = await withFile(context.fileSystem, path, async (file) => {
      const schema = await reader.inferSchema(file, context);
      return schema && reader.valueSchema?.(file, schema);
    }).catch(passOverMissing);
    const fields = ofValues?.fields ?? [];
    const find = fieldFinder(fields, caseSensitive);
    empty = empty.filter(({ name }) => (fields[find(name)]?.type.kind ?? "void") === "void");
  }
  return structType(own.fields.map((field) => (empty.includes(field) ? { ...field, type: { kind: "void" } } : field)));
}

/** Double does not hold every long, so a column is widened to it only if the folder's values all survive. */
export async function checkStillReadable(
  own: StructType,
  widened: StructType,
  { reader, files }: FolderFiles,
  context: Context,
): Promise<void> {
  const isInDoubt = ({ type }: Field, index: number): boolean => {
    const before = own.fields[index]?.type ?? type;
    return !sameType(before, type) && gradeOf(before, type) !== "exact";
  };
  const schema = structType(widened.fields.filter(isInDoubt));
  if (schema.fields.length === 0 || reader.commonType === undefined) return;
  const request = { fileSchema: widened, schema, partitionColumns: [], predicates: [] };
  const scanning = { ...context, metrics: { ...NO_METRICS } };
  for (const { path } of files) {
    await withFile(context.fileSystem, path, async (file) => {
      for await (const _batch of reader.decode(file, undefined, request, scanning)) throwIfAborted(context.signal);
    }).catch((error: unknown) => {
      if (!(error instanceof MillraceError) || !error.code.endsWith("_TYPE_MISMATCH")) return passOverMissing(error);
      throw conflict(`the column cannot be widened: ${error.reason}`, { file: path, column: error.column });
    });
  }
}
