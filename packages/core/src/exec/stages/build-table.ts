// Builds a join's shared table, in rounds of tasks for all threads.

import { BATCH_ROWS } from "../../columns/vector.js";
import type { Job } from "../job.js";
import type { Block } from "../memory/block-store.js";
import { addExtents } from "../memory/shared-batch.js";
import { tableBytes } from "../operators/join/build-side.js";
import { needsNullRow, type Side } from "../operators/join/join-table.js";
import { SECTION_SLOTS } from "../operators/join/key-index.js";
import {
  allocateTable,
  type BuildTask,
  extentsOfBlock,
  openIndex,
  runBuildTask,
  type SharedTable,
} from "../operators/join/shared-table.js";
import type { JoinSpec } from "../scheduler/stage.js";
import { countedAs, onePart, streamParts, taskRuns } from "./parts.js";

/** A smaller table is built by the main thread before the others could have been told. */
const ONE_THREAD_BYTES = 4 * 2 ** 20;
/** Each task that fills slots looks at the hash of every row, so more tasks would gain little. */
const MAX_SLOT_TASKS = 16;

function rowTasks(blocks: readonly Block[], job: Job): BuildTask[] {
  let before: readonly number[] = extentsOfBlock(blocks[0]).map(() => 0);
  return taskRuns(blocks, (block) => block.size, job).map((run) => {
    const task = { kind: "rows", blocks: run, before } as const;
    before = run.map(extentsOfBlock).reduce(addExtents, before);
    return task;
  });
}

/** Cuts the numbers up to `total` into at most `most` ranges, at multiples of `unit`. */
function evenRanges(total: number, unit: number, most: number): { from: number; to: number }[] {
  const size = unit * Math.ceil(total / unit / most);
  return Array.from({ length: Math.ceil(total / size) }, (_, i) => ({
    from: i * size,
    to: Math.min(total, (i + 1) * size),
  }));
}

/** The table of the blocks, which are freed. It is `undefined`, and they are kept, if the pool has no room for it. */
export async function buildSharedTable(
  spec: JoinSpec,
  buildSide: Side,
  blocks: readonly Block[],
  operator: number,
  job: Job,
): Promise<SharedTable | undefined> {
  const table = allocateTable(spec[buildSide], blocks, needsNullRow(spec.type, buildSide), job.lanes, job.store);
  if (table === undefined) return undefined;
  const threads = tableBytes(blocks) < ONE_THREAD_BYTES ? 1 : job.lanes;
  const run = async (tasks: readonly BuildTask[]): Promise<void> => {
    if (threads === 1) {
      for (const task of tasks) runBuildTask(table, task, job.blocks);
      return;
    }
    const parts = tasks.flatMap((task) => onePart({ kind: "buildTable", table, task }));
    for await (const _ of streamParts(countedAs(parts, operator, job), job));
  };
  job.noteOperator(operator, { peakBytes: tableBytes(blocks) });
  await run(rowTasks(blocks, job));
  const index = table.index && openIndex(table.index, job.store.pool);
  if (index === undefined || index.tryBitmap()) return table;
  await run(evenRanges(table.length, BATCH_ROWS, threads).map((range) => ({ kind: "hashes", ...range })));
  const { address, laneBytes } = table.scratch;
  const sections = evenRanges(index.slotCount, SECTION_SLOTS, Math.min(MAX_SLOT_TASKS, threads));
  await run(sections.map((range, i) => ({ kind: "slots", ...range, chunk: address + i * laneBytes })));
  return table;
}
