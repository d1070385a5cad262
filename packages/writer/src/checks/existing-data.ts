// A write that keeps what is in a folder must fit it, or the folder could no longer be read as one table.
import { fieldFinder, gradeOf } from "@millrace/conversions";
import {
  baseName,
  type Context,
  type DataType,
  type Field,
  type FileFormat,
  type FolderRecord,
  fieldIndex,
  type ListedFile,
  listFolder,
  MillraceError,
  type StructType,
  sameName,
  structType,
  timeZone,
  typeName,
  valueParser,
  type WriteRequest,
  withFile,
} from "@millrace/core/connector";
import { isNotFound } from "../commit/work-area.js";
import { checkStillReadable, withoutEmptyTypes } from "./drifted-types.js";
import { conflict, fitColumns, misfitHint } from "./fit-columns.js";
import { isDeltaTable } from "./target.js";

const OWN_FILE_NAME = /^part-\d+-[\da-f-]{36}(-|_\d+\.)c\d+\./;
const FORMATS_BY_EXTENSION =
  /\.(?:(parquet|orc|avro|csv|json)|(tsv)|(jsonl|ndjson))(?:\.(?:gz|zst|bz2|deflate|snappy|lz4))?$/i;
/** Of the files that other tools wrote, this many are opened. */
const SAMPLED_FILES = 8;

export interface ExistingData {
  readonly record: FolderRecord | undefined;
  /** The columns in the files once the write has been added: those that were there first, in their order. */
  readonly dataSchema: StructType;
  readonly partitionFields: readonly Field[];
}

interface Addition {
  readonly target: string;
  readonly format: FileFormat;
  readonly request: WriteRequest;
  readonly mergeSchema: boolean;
}

function formatByName(path: string): string | undefined {
  const [, named, tabbed, lines] = FORMATS_BY_EXTENSION.exec(path) ?? [];
  return named?.toLowerCase() ?? (tabbed && "csv") ?? (lines && "json");
}

/** Gives the partition columns, with the types that they have in the folder. */
function checkPartitioning(
  files: readonly ListedFile[],
  record: FolderRecord | undefined,
  { target, request }: Addition,
  context: Context,
): Field[] {
  const { partitionBy, schema } = request;
  const fields = partitionBy.map((name) => schema.fields[fieldIndex(schema.fields, name, true)]);
  const ownType = ({ name, type }: Field): DataType => {
    const own = record?.schema.fields.find((field) => sameName(field.name, name, context.settings.caseSensitive));
    return own?.type ?? type;
  };
  const parsers = fields.map((field) => valueParser(ownType(field), timeZone("UTC")));
  for (const { path, segments } of files) {
    const names = segments.map((segment) => segment.name);
    if (names.length !== partitionBy.length || names.some((name, i) => name !== partitionBy[i])) {
      const describe = (list: readonly string[]): string =>
        list.length > 0 ? `by (${list.join(", ")})` : "by nothing";
      const reason = `it is partitioned ${describe(names)}, and this write ${describe(partitionBy)}.`;
      throw conflict(reason, { file: target, hint: "Give partitionBy the same columns, spelt and ordered the same." });
    }
    const odd = segments.findIndex(({ text }, i) => text !== null && parsers[i](text) === undefined);
    if (odd >= 0) {
      const reason = `"${segments[odd].text}" is not of this write's type, ${typeName(fields[odd].type)}.`;
      throw conflict(reason, { file: path, column: names[odd], hint: "Cast the column to string first." });
    }
  }
  return fields.map((field) => {
    const type = ownType(field);
    const grade = gradeOf(field.type, type);
    if (grade === "exact" || grade === "checked") return { ...field, type };
    const reason = `it is ${typeName(type)} in the folder, and ${typeName(field.type)} in this write.`;
    throw conflict(reason, { file: target, column: field.name, hint: misfitHint(field.type, type, true) });
  });
}

function spreadSample<Item>(items: readonly Item[], count: number): Item[] {
  const step = Math.max(1, (items.length - 1) / (count - 1));
  return Array.from({ length: Math.min(count, items.length) }, (_, i) => items[Math.round(i * step)]);
}

/** A text file says nothing sure of its types, and may not name its columns. Those are taken from the new rows. */
function asDeclared(inferred: StructType, incoming: readonly Field[], caseSensitive: boolean): StructType {
  const isNameless = inferred.fields.every(({ name }, i) => name === `_c${i}`);
  if (isNameless && inferred.fields.length === incoming.length) return structType(incoming);
  const find = fieldFinder(incoming, caseSensitive);
  return structType(inferred.fields.map((field) => incoming[find(field.name)] ?? field));
}

async function sampleSchemas(
  files: readonly ListedFile[],
  incoming: readonly Field[],
  { format, request }: Addition,
  context: Context,
): Promise<StructType[]> {
  const reader = format.reader(request.options, context.settings);
  const filled = files.filter((file) => file.size > 0);
  // Inferring from text reads the whole file.
  const isText = reader.widen !== undefined;
  const sample = isText ? filled.toSorted((a, b) => a.size - b.size).slice(0, 1) : spreadSample(filled, SAMPLED_FILES);
  const schemas: StructType[] = [];
  for (const { path } of sample) {
    try {
      const schema = await withFile(context.fileSystem, path, (file) => reader.inferSchema(file, context));
      if (schema === undefined) continue;
      const fields = schema.fields.filter(({ name }) => !request.partitionBy.includes(name));
      schemas.push(
        isText ? asDeclared(structType(fields), incoming, context.settings.caseSensitive) : structType(fields),
      );
    } catch (error) {
      // A file that has gone was overwritten, and the commit looks again.
      if (isNotFound(error)) continue;
      if (!(error instanceof MillraceError) || ["IO_ERROR", "CANCELLED"].includes(error.code)) throw error;
      throw conflict(`it cannot be read as ${format.name}: ${error.reason}`, { file: path, cause: error });
    }
  }
  return schemas;
}

/** `undefined` if the folder holds no data. Throws if the write does not fit what it holds. */
export async function checkExistingData(addition: Addition, context: Context): Promise<ExistingData | undefined> {
  const { target, format, request, mergeSchema } = addition;
  if (await isDeltaTable(context.fileSystem, target)) {
    throw conflict("it is a Delta table, which would not see these files.", { file: target, hint: "Write delta." });
  }
  const listing = await listFolder(target, context);
  const files = listing.files.filter((file) => !file.isNested || file.segments.length > 0);
  if (files.length === 0) return undefined;
  // The record speaks only for the files that Millrace wrote.
  const isOwn = (file: ListedFile): boolean =>
    listing.record !== undefined && file.records[0] === listing.record && OWN_FILE_NAME.test(baseName(file.path));
  const record = files.some(isOwn) ? listing.record : undefined;
  for (const file of files) {
    const found = (isOwn(file) ? record?.format : formatByName(file.path)) ?? format.name;
    if (found === format.name) continue;
    throw conflict(`it holds ${found} files, and this write is ${format.name}.`, { file: target });
  }
  const partitionFields = checkPartitioning(files, record, addition, context);

  const isData = ({ name }: Field): boolean => !request.partitionBy.includes(name);
  const incoming = structType(request.schema.fields.filter(isData));
  const others = files.filter((file) => !isOwn(file));
  // What inference assumes about the files is of no concern to a write.
  const quiet = { ...context, warn: () => {} };
  const known = await sampleSchemas(others, incoming.fields, addition, quiet);
  if (record !== undefined) known.unshift(structType(record.schema.fields.filter(isData)));
  const rules = { file: target, caseSensitive: context.settings.caseSensitive };
  const anyDrift = { ...rules, mayDiffer: true, mayWiden: true };
  const stated = known.reduce((all, next) => fitColumns(all, next, anyDrift), structType([]));
  const folder = { reader: format.reader(request.options, context.settings), files };
  const existing = await withoutEmptyTypes(stated, incoming, folder, quiet);
  const mayDiffer = mergeSchema || known.length === 0;
  const dataSchema = fitColumns(existing, incoming, { ...rules, mayDiffer, mayWiden: mergeSchema });
  await checkStillReadable(existing, dataSchema, folder, quiet);
  return { record, dataSchema, partitionFields };
}
