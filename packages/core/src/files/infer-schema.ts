import type { Context } from "../connector/context.js";
import type { FormatReader } from "../connector/file-format.js";
import { asNullable, type StructType } from "../types/data-type.js";
import { throwIfAborted } from "../types/errors.js";
import { type FileReadOptions, skipOrThrow } from "./file-options.js";
import { type MergeRules, mergeSchemas, widerDecimal } from "./merge-schemas.js";
import { withFile } from "./read-file.js";

/** One schema for all the files, or `undefined` if none of them says anything. */
export async function inferFileSchema(
  reader: FormatReader,
  paths: readonly string[],
  options: FileReadOptions,
  context: Context,
  written: StructType | undefined,
): Promise<StructType | undefined> {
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
  for (const path of paths) {
    throwIfAborted(context.signal);
    await withFile(context.fileSystem, path, async (file) => {
      const schema = await reader.inferSchema(file, context, written);
      if (schema === undefined) return;
      const ofValues = paths.length > 1 ? await reader.valueSchema?.(file, schema) : undefined;
      merged = merged === undefined ? (ofValues ?? schema) : mergeSchemas(merged, ofValues ?? schema, rules);
      if (ofValues !== undefined) stated = stated === undefined ? schema : mergeSchemas(stated, schema, firstWins);
    }).catch((error: unknown) => skipOrThrow(error, options, context));
    if (takesFirst && merged !== undefined) break;
  }
  if (merged !== undefined && stated !== undefined) merged = mergeSchemas(merged, stated, firstWins);
  return merged && asNullable(reader.completeSchema?.(merged) ?? merged);
}
