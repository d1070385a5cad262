// An append stores its rows in the types that the folder has, so that every tool reads the folder as one table.
import { columnsConversion } from "@millrace/conversions";
import {
  type Batch,
  type Context,
  type FileFormat,
  type StructType,
  type TaskWriter,
  typeName,
} from "@millrace/core/connector";
import { conflict, misfitHint } from "./checks/fit-columns.js";
import { type DataFileJob, DataFileWriter, type WrittenFile } from "./data/data-file-writer.js";

/** Plain data. */
export interface FolderJob extends DataFileJob {
  /** Present if the batches do not have the types of `schema`. */
  readonly conversion?: { readonly input: StructType; readonly target: string; readonly mayWiden: boolean } | undefined;
}

/** Opens one task's writer, which fails at the first value that the folder's type would change. */
export function openTask(
  format: FileFormat,
  job: FolderJob,
  task: number,
  context: Context,
): TaskWriter<WrittenFile[]> {
  const files = new DataFileWriter(format, job, task, context);
  if (job.conversion === undefined) return files;
  const { input, target, mayWiden } = job.conversion;
  const convert = columnsConversion(input, job.schema, {
    caseSensitive: true,
    misfit: (column, from, to, text) =>
      conflict(`it is ${typeName(to)} in the folder, which cannot hold the ${typeName(from)} value ${text}.`, {
        file: target,
        column,
        hint: misfitHint(from, to, mayWiden || job.partitionBy.includes(column)),
      }),
  });
  return {
    write: ({ length, columns }: Batch) => files.write({ length, columns: convert(columns, length) }),
    commit: () => files.commit(),
    abort: () => files.abort(),
  };
}
