// The tasks of a write. In a rewrite, the last column says which rows go to the data files and which to the change feed.
import {
  type Batch,
  type ChangeType,
  type Context,
  countBits,
  joinPath,
  structType,
  type TaskWriter,
  takeBatch,
  type Vector,
  valueReader,
} from "@millrace/core/connector";
import type { WrittenFile } from "@millrace/writer";
import { CHANGE_DATA_FOLDER, CHANGE_TYPE, changeSchemaOf, changeTypeColumn } from "../change-feed.js";
import { type DeltaJob, openTask } from "./task-writer.js";

/** The rows of each kind, with the ones that were only copied. */
export type RowCounts = Record<ChangeType | "copy", number>;

/** What a task has written. */
export interface TaskOutput {
  readonly files: readonly WrittenFile[];
  readonly changeFiles: readonly WrittenFile[];
  readonly counts: RowCounts;
}

export function noRows(): RowCounts {
  return { copy: 0, insert: 0, update_preimage: 0, update_postimage: 0, delete: 0 };
}

/** Writes change data files, from batches that have the job's input and then the change type. */
export function openChangeTask(job: DeltaJob, task: number, context: Context): Promise<TaskWriter<WrittenFile[]>> {
  const root = joinPath(job.root, CHANGE_DATA_FOLDER);
  const input = structType([...job.input.fields, CHANGE_TYPE]);
  return openTask({ ...job, root, input, schema: changeSchemaOf(job.schema), constraints: [] }, task, context);
}

/** A batch whose rows are all one kind of change. */
export function withChangeType({ length, columns }: Batch, changeType: ChangeType): Batch {
  return { length, columns: [...columns, changeTypeColumn(changeType, length)] };
}

/** The rows of each kind. Most batches are all copies, which shows without a look at each row. */
function rowsByKind(kinds: Vector): Map<keyof RowCounts, number[] | "all"> {
  const read = valueReader(kinds);
  const kindOf = (row: number): keyof RowCounts => (read(row) as ChangeType | null) ?? "copy";
  if (countBits(kinds.validity, kinds.length) === 0) return new Map([["copy", "all"]]);
  const groups = new Map<keyof RowCounts, number[]>();
  for (let row = 0; row < kinds.length; row++) {
    const kind = kindOf(row);
    if (groups.get(kind)?.push(row) === undefined) groups.set(kind, [row]);
  }
  return groups;
}

/** The writer of one task of any write. */
export async function openSinkTask(job: DeltaJob, task: number, context: Context): Promise<TaskWriter<TaskOutput>> {
  const data = await openTask(job, task, context);
  const counts = noRows();
  let changes: TaskWriter<WrittenFile[]> | undefined;
  const writeChanges = async (batch: Batch): Promise<void> => {
    const { length } = batch;
    const whole = { length, columns: batch.columns.slice(0, -1) };
    for (const [kind, rows] of rowsByKind(batch.columns[whole.columns.length])) {
      const own = rows === "all" || rows.length === length ? whole : takeBatch(whole, Int32Array.from(rows));
      counts[kind] += own.length;
      if (kind !== "delete" && kind !== "update_preimage") await data.write(own);
      if (kind === "copy" || !job.rewrite?.recordsChanges) continue;
      changes ??= await openChangeTask(job, task, context);
      await changes.write(withChangeType(own, kind));
    }
  };
  return {
    get borrowsBatches() {
      return data.borrowsBatches;
    },
    write: job.rewrite === undefined ? data.write : writeChanges,
    commit: async () => ({ files: await data.commit(), changeFiles: (await changes?.commit()) ?? [], counts }),
    abort: async () => {
      await Promise.all([data.abort(), changes?.abort()]);
    },
  };
}
