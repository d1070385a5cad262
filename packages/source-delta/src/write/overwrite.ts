// Which rows an overwrite replaces.

import {
  type Batch,
  type CompiledSql,
  type Context,
  compareValues,
  fieldIndex,
  fileScan,
  MillraceError,
  nullVector,
  readFilePartition,
  rowRange,
  type StructType,
  structType,
  takeBatch,
  throwIfAborted,
  timeZone,
  type Value,
  valueParser,
  vectorFromValues,
  type WriteRequest,
} from "@millrace/core/connector";
import type { WrittenFile } from "@millrace/writer";
import type { AddFile } from "../log/actions.js";
import { unmetered } from "../log/read-checkpoint.js";
import { partitionReader, partitionTexts } from "../partition-values.js";
import { dataFileFormat } from "../read/data-files.js";
import { fileSetOf } from "../read/file-set.js";
import { fileMayMatch } from "../read/file-skipping.js";
import type { TableSchema } from "../table-schema.js";
import { openChangeTask, withChangeType } from "./change-writer.js";
import { failingRows } from "./constraints.js";
import { type DeltaJob, openTask } from "./task-writer.js";

/** Above the number of any of the job's own tasks. */
const REWRITE_TASK = 2 ** 30;

export interface Scope {
  /** Whether a file may hold rows that the write replaces. */
  covers(file: AddFile): boolean;
  /** Present if a covered file may hold other rows too. */
  readonly rowCondition?: CompiledSql;
}

export const WHOLE_TABLE: Scope = { covers: () => true };

export function conditionScope(condition: CompiledSql, schema: TableSchema, { settings }: Context): Scope {
  const valuesOf = partitionReader(schema, settings);
  const { fields } = schema.logical;
  const partitionNames = schema.partitionIndices.map((index) => fields[index].name);
  if (condition.columns.some((name) => !partitionNames.includes(name))) {
    return {
      covers: (file) => fileMayMatch(file, valuesOf(file), condition.predicates, schema),
      rowCondition: condition,
    };
  }
  const nulls = fields.map(({ type }) => nullVector(type, 1));
  const covers = (file: AddFile): boolean => {
    const columns = [...nulls];
    for (const [at, value] of valuesOf(file).entries()) {
      const index = schema.partitionIndices[at];
      columns[index] = vectorFromValues(fields[index].type, [value]);
    }
    return failingRows(condition, { length: 1, columns }).length === 0;
  };
  return { covers };
}

/** The partitions that got rows. Writers spell values in their own ways, so they are parsed and spelt again. */
export function dynamicScope(written: readonly WrittenFile[], schema: TableSchema, { settings }: Context): Scope {
  const valuesOf = partitionReader(schema, settings);
  const keyOf = (values: readonly Value[]): string => JSON.stringify(partitionTexts(values, schema));
  const keys = new Set(written.map((file) => keyOf(file.partitionValues)));
  return { covers: (file) => keys.has(keyOf(valuesOf(file))) };
}

/** For `INSERT OVERWRITE … PARTITION (name = value)`. */
export function fixedScope({ replacePartition = {} }: WriteRequest, schema: TableSchema, { settings }: Context): Scope {
  const valuesOf = partitionReader(schema, settings);
  const fields = schema.partitionIndices.map((index) => schema.logical.fields[index]);
  const fixed = Object.entries(replacePartition).map(([column, text]) => {
    const at = fieldIndex(fields, column, false);
    if (at < 0) throw new MillraceError("NON_PARTITION_COLUMN", "the table is not partitioned by it.", { column });
    const value = text === null || text === "" ? null : valueParser(fields[at].type, timeZone(settings.timeZone))(text);
    if (value === undefined) throw new MillraceError("CAST_INVALID_INPUT", `"${text}" is not of its type.`, { column });
    return { at, value };
  });
  const isSame = (a: Value, b: Value): boolean => (a === null || b === null ? a === b : compareValues(a, b) === 0);
  return { covers: (file) => fixed.every(({ at, value }) => isSame(valuesOf(file)[at], value)) };
}

/** The rows of one data file, less those that its deletion vector hides. */
export async function* rowsOf(
  job: DeltaJob,
  file: AddFile,
  schema: StructType,
  context: Context,
): AsyncGenerator<Batch> {
  const scanning = unmetered(context);
  const scan = fileScan(fileSetOf({ root: job.root, schema: job.schema }, [file], {}, context), {
    schema,
    predicates: [],
  });
  for (const partition of await scan.partitions(scanning)) {
    throwIfAborted(context.signal);
    yield* readFilePartition(dataFileFormat, partition, scanning);
  }
}

/** Reads only the columns of the condition. */
async function countMatches(
  job: DeltaJob,
  file: AddFile,
  condition: CompiledSql,
  context: Context,
): Promise<{ matching: number; other: number }> {
  const { fields } = job.schema.logical;
  const used = fields.filter(({ name }) => condition.columns.includes(name));
  const counts = { matching: 0, other: 0 };
  for await (const { length, columns } of rowsOf(job, file, structType(used), context)) {
    const whole = fields.map((field) => columns[used.indexOf(field)] ?? nullVector(field.type, 0));
    const other = failingRows(condition, { length, columns: whole }).length;
    counts.other += other;
    counts.matching += length - other;
  }
  return counts;
}

/** Of the covered files: those that have rows to be replaced, and those among them that have others too. */
export async function findMatches(
  job: DeltaJob,
  covered: readonly AddFile[],
  condition: CompiledSql,
  context: Context,
): Promise<{ removed: AddFile[]; mixed: AddFile[] }> {
  const removed: AddFile[] = [];
  const mixed: AddFile[] = [];
  for (const file of covered) {
    const { matching, other } = await countMatches(job, file, condition, context);
    if (matching > 0) removed.push(file);
    if (matching > 0 && other > 0) mixed.push(file);
  }
  return { removed, mixed };
}

/** Copies the rows that do not meet the condition to new files. */
export async function copyOtherRows(
  job: DeltaJob,
  files: readonly AddFile[],
  condition: CompiledSql,
  context: Context,
): Promise<WrittenFile[]> {
  const { logical } = job.schema;
  const writer = await openTask({ ...job, input: logical, constraints: [] }, REWRITE_TASK, context);
  try {
    for (const file of files) {
      for await (const batch of rowsOf(job, file, logical, context)) {
        await writer.write(takeBatch(batch, failingRows(condition, batch)));
      }
    }
    return await writer.commit();
  } catch (error) {
    await writer.abort();
    throw error;
  }
}

/** Writes the change data files of an overwrite by a condition: the rows that it removes, and those that it adds. */
export async function recordReplacement(
  job: DeltaJob,
  { removed, added }: { readonly removed: readonly AddFile[]; readonly added: readonly AddFile[] },
  condition: CompiledSql,
  context: Context,
): Promise<WrittenFile[]> {
  const { logical } = job.schema;
  const writer = await openChangeTask({ ...job, input: logical }, REWRITE_TASK, context);
  try {
    for (const file of [...removed, ...added]) {
      for await (const batch of rowsOf(job, file, logical, context)) {
        const kept = new Set(failingRows(condition, batch));
        const changed = takeBatch(
          batch,
          rowRange(0, batch.length).filter((row) => !kept.has(row)),
        );
        await writer.write(withChangeType(changed, added.includes(file) ? "insert" : "delete"));
      }
    }
    return await writer.commit();
  } catch (error) {
    await writer.abort();
    throw error;
  }
}
