import { columnsConversion } from "@millrace/conversions";
import {
  type Batch,
  type Context,
  findForbiddenNull,
  MillraceError,
  type Options,
  type StructType,
  type TaskWriter,
} from "@millrace/core/connector";
import { parquetFormat } from "@millrace/source-parquet";
import { DataFileWriter, type WrittenFile } from "@millrace/writer";
import type { TableSchema } from "../table-schema.js";
import { type Constraint, enforcer } from "./constraints.js";
import { misfit } from "./fit-schema.js";

/** All that the tasks of one write share. */
export interface DeltaJob {
  /** Part of every file's name. */
  readonly id: string;
  readonly root: string;
  readonly input: StructType;
  readonly schema: TableSchema;
  readonly constraints: readonly Constraint[];
  readonly options: Options;
  /** Set if the batches have a change type after the columns of `input`. */
  readonly rewrite?: { readonly recordsChanges: boolean } | undefined;
}

function checkNotNull(batch: Batch, schema: StructType): void {
  const column = findForbiddenNull(batch, schema);
  if (column === undefined) return;
  throw new MillraceError("DELTA_NOT_NULL_CONSTRAINT_VIOLATED", "the table does not allow null here.", {
    column,
    hint: "Filter or fill such rows. Nothing was written.",
  });
}

/** Brings each batch to the table's schema, checks it, and writes it to files that no commit names yet. */
export async function openTask(job: DeltaJob, task: number, context: Context): Promise<TaskWriter<WrittenFile[]>> {
  const { settings } = context;
  const { logical, physical, partitionIndices } = job.schema;
  const convert = columnsConversion(job.input, logical, {
    caseSensitive: false,
    misfit: (...details) => misfit(job.root, ...details),
  });
  const checks = await Promise.all(job.constraints.map((constraint) => enforcer(constraint, logical, settings)));
  const partitionBy = partitionIndices.map((index) => physical.fields[index].name);
  const layout = {
    id: job.id,
    directory: job.root,
    schema: physical,
    partitionBy,
    options: job.options,
    timeZone: "UTC",
  };
  const files = new DataFileWriter(parquetFormat, layout, task, context);
  return {
    get borrowsBatches() {
      return files.borrowsBatches;
    },
    write: async ({ length, columns }) => {
      if (length === 0) return;
      const batch = { length, columns: convert(columns, length) };
      checkNotNull(batch, logical);
      for (const check of checks) check(batch);
      await files.write(batch);
    },
    commit: () => files.commit(),
    abort: () => files.abort(),
  };
}
