import type { FormatReader } from "../connector/file-format.js";
import type { ReadableFile } from "../connector/file-system.js";
import { asNullable, type StructType } from "../types/data-type.js";
import { throwIfAborted } from "../types/errors.js";
import { type FileReadOptions, skipOrThrow } from "./file-options.js";
import { type LoadContext, type SurveyRequest, surveyFiles } from "./file-survey.js";
import { type MergeRules, mergeSchemas, widerDecimal } from "./merge-schemas.js";
import { withFile, withLazyFile } from "./read-file.js";

/** One schema for all the files, or `undefined` if none of them says anything. */
export async function inferFileSchema(
  reader: FormatReader,
  request: Omit<SurveyRequest, "survey">,
  options: FileReadOptions,
  context: LoadContext,
): Promise<StructType | undefined> {
  const { files, written } = request;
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
  try {
    for (const listed of files) {
      throwIfAborted(context.signal);
      const { value: surveyed } = await surveys.next();
      const adding =
        surveyed === undefined
          ? withFile(context.fileSystem, listed.path, addFile)
          : withLazyFile(context.fileSystem, listed, (file) => addFile(file, surveyed));
      await adding.catch((error: unknown) => skipOrThrow(error, options, context));
      if (takesFirst && merged !== undefined) break;
    }
    await surveys.next();
  } finally {
    await surveys.return(undefined);
  }
  if (merged !== undefined && stated !== undefined) merged = mergeSchemas(merged, stated, firstWins);
  return merged && asNullable(reader.completeSchema?.(merged) ?? merged);
}
