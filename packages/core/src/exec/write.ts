import type { Write, WriteRequest, WriteResult } from "../connector/write.js";
import { nodeBelowRowSteps } from "../optimizer/plan-facts.js";
import type { Plan } from "../plan/plan.js";
import { MillraceError, throwIfAborted, toMillraceError } from "../types/errors.js";
import type { Job } from "./job.js";
import type { Part } from "./scheduler/stage.js";
import { runStage } from "./scheduler/stage-run.js";
import { consecutiveRuns, gather } from "./stages/parts.js";

/** More than one, so that a slow thread does not hold up the rest; few, because each makes a file. */
const ORDERED_TASKS_PER_THREAD = 2;

/** Whether the user chose the plan's partitions, so that each gets a task of its own. */
function hasChosenPartitions(plan: Plan): boolean {
  const node = nodeBelowRowSteps(plan);
  return node.kind === "sort" && !node.isGlobal ? hasChosenPartitions(node.child) : node.kind === "repartition";
}

/** Rows that tie keep the order that they had. */
function ordered(plan: Plan, { schema }: WriteRequest, columns: readonly string[], isGlobal: boolean): Plan {
  if (columns.length === 0) return plan;
  const order = columns.map((name) => {
    const expression = plan.output[schema.fields.findIndex((field) => field.name === name)];
    if (expression === undefined) throw new MillraceError("CONNECTOR_ERROR", `a write cannot be ordered by "${name}".`);
    return { expression, descending: false, nullsFirst: true };
  });
  return { kind: "sort", child: plan, order, isGlobal, output: plan.output };
}

function writeTasks(parts: readonly Part[], sharing: Write["tasks"] | "chosen", job: Job): Part[][] {
  switch (sharing ?? "ordered") {
    case "ordered":
      return consecutiveRuns(parts, job.isParallel ? job.lanes * ORDERED_TASKS_PER_THREAD : 1);
    case "fewest":
    case "chosen":
      return parts.map((part) => [part]);
    case "single":
      return [gather(parts, job)];
  }
}

async function runTasks(plan: Plan, format: string, request: WriteRequest, write: Write, job: Job): Promise<unknown[]> {
  const isChosen = write.tasks !== "single" && hasChosenPartitions(plan);
  const rows = ordered(plan, request, write.orderBy ?? [], !isChosen);
  const sharing = isChosen
    ? "chosen"
    : write.tasks === "fewest" && nodeBelowRowSteps(rows).kind === "sort"
      ? "ordered"
      : write.tasks;
  const tasks = writeTasks(await job.partsOf(rows), sharing, job);
  const terminal = { kind: "write", format, job: write.job, writerPerTask: sharing !== "fewest" } as const;
  const messages: unknown[] = [];
  for await (const message of runStage({ tasks, terminal }, job)) messages.push(message);
  return messages;
}

export async function runWrite(plan: Plan, format: string, request: WriteRequest, job: Job): Promise<WriteResult> {
  const { context } = job;
  throwIfAborted(context.signal);
  const write = await job.connectors.sink(format).begin(request, context);
  if (write === null) return { rows: 0, files: 0, bytes: 0, partitions: 0 };
  try {
    const messages = await runTasks(plan, format, request, write, job);
    throwIfAborted(context.signal);
    return await write.commit(messages);
  } catch (error) {
    await write.abort().catch((abortError: unknown) => {
      const { reason } = toMillraceError(abortError, "IO_ERROR");
      context.warn({ code: "CLEANUP_FAILED", message: `Could not clear up after the failed write: ${reason}` });
    });
    throw toMillraceError(error, "WRITE_FAILED");
  }
}
