import type { FormatReader } from "../connector/file-format.js";
import type { ReadableFile } from "../connector/file-system.js";
import { asNullable, type StructType } from "../types/data-type.js";
import { throwIfAborted } from "../types/errors.js";
import { schemaToJson } from "../types/schema-json.js";
import { type FileReadOptions, skipOrThrow } from "./file-options.js";
import { FileQueue, wholeFileAhead } from "./file-queue.js";
import { type LoadContext, type SurveyRequest, surveyFiles } from "./file-survey.js";
import { type MergeRules, mergeSchemas, widerDecimal } from "./merge-schemas.js";
import { baseName } from "./paths.js";
import { type SizedFile, withLazyFile, withOpenFile } from "./read-file.js";
import { isRemote } from "./urls.js";

const FOOTER_BYTES = 64 * 1024;
/** Millrace and Spark put the id of a write in the names of all its files. */
const WRITE_ID = /^part-\d+-([\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12})[-_]/;

async function footerAhead(file: ReadableFile): Promise<ReadableFile> {
  file.willRead?.([{ start: Math.max(0, file.size - FOOTER_BYTES), end: file.size }]);
  return file;
}

/** The files of one write state the same schema, so where each costs a request, one speaks for them all. */
function oneFileOfEachWrite(files: readonly SizedFile[]): readonly SizedFile[] {
  const seen = new Set<string>();
  return files.filter(({ path, size }) => {
    const id = isRemote(path) && size > 0 ? WRITE_ID.exec(baseName(path))?.[1] : undefined;
    if (id === undefined) return true;
    return !seen.has(id) && seen.add(id);
  });
}

/** One schema for all the files, or `undefined` if none of them says anything. */
export async function inferFileSchema(
  reader: FormatReader,
  request: Omit<SurveyRequest, "survey">,
  options: FileReadOptions,
  context: LoadContext,
): Promise<StructType | undefined> {
  const sample = reader.commonType ? oneFileOfEachWrite(request.files) : request.files;
  const stated = sample.length < request.files.length ? await sharedSchema(reader, sample, context) : undefined;
  return stated ?? inferFromAll(reader, request, options, context);
}

/** The schema that these files all state. `undefined` if they differ or one fails, which takes a look at every file. */
async function sharedSchema(
  reader: FormatReader,
  files: readonly SizedFile[],
  context: LoadContext,
): Promise<StructType | undefined> {
  const queue = new FileQueue(context.fileSystem, files, footerAhead);
  let shared: StructType | undefined;
  try {
    for (const index of files.keys()) {
      const schema = await withOpenFile(queue.open(index), (file) => reader.inferSchema(file, context));
      shared ??= schema;
      if (schema === undefined || schemaToJson(schema) !== schemaToJson(shared as StructType)) return undefined;
    }
  } catch {
    return undefined;
  } finally {
    await queue.close();
  }
  return shared && asNullable(reader.completeSchema?.(shared) ?? shared);
}

async function inferFromAll(
  reader: FormatReader,
  request: Omit<SurveyRequest, "survey">,
  options: FileReadOptions,
  context: LoadContext,
): Promise<StructType | undefined> {
  const { files, written } = request;
  const isText = reader.widen !== undefined;
  const { caseSensitive, defaults } = context.settings;
  const addsColumns = options.mergeSchema === true || reader.mergesSchemas === true;
  const rules: MergeRules = {
    caseSensitive,
    addsColumns,
    widen: (a, b) => (reader.widen ?? reader.commonType)?.call(reader, a, b),
  };
  const firstWins: MergeRules = { caseSensitive, addsColumns: true, widen: (a, b) => widerDecimal(a, b) ?? a };
  const takesFirst = !addsColumns && (defaults === "spark" || options.mergeSchema === false) && !reader.widen;
  let merged: StructType | undefined;
  // The type that a file states for a column of nulls counts only if no file has a value in that column.
  let stated: StructType | undefined;
  const addFile = async (file: ReadableFile, surveyed?: readonly unknown[]): Promise<void> => {
    const schema = await reader.inferSchema(file, context, written, surveyed);
    if (schema === undefined) return;
    const ofValues = files.length > 1 ? await reader.valueSchema?.(file, schema) : undefined;
    merged = merged === undefined ? (ofValues ?? schema) : mergeSchemas(merged, ofValues ?? schema, rules);
    if (ofValues !== undefined) stated = stated === undefined ? schema : mergeSchemas(stated, schema, firstWins);
  };
  const surveys = surveyFiles({ ...request, survey: takesFirst ? undefined : reader.survey }, context);
  const queue = new FileQueue(
    context.fileSystem,
    files,
    isText ? wholeFileAhead : footerAhead,
    takesFirst ? 0 : undefined,
  );
  try {
    for (const [index, listed] of files.entries()) {
      throwIfAborted(context.signal);
      const { value: surveyed } = await surveys.next();
      const adding =
        surveyed === undefined
          ? withOpenFile(queue.open(index), addFile)
          : withLazyFile(context.fileSystem, listed, (file) => addFile(file, surveyed));
      await adding.catch((error: unknown) => skipOrThrow(error, options, context));
      if (takesFirst && merged !== undefined) break;
    }
    await surveys.next();
  } finally {
    await queue.close();
    await surveys.return(undefined);
  }
  if (merged !== undefined && stated !== undefined) merged = mergeSchemas(merged, stated, firstWins);
  return merged && asNullable(reader.completeSchema?.(merged) ?? merged);
}
