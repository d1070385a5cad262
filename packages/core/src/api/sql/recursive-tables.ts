import type { PendingRecursion } from "../../analyzer/query/recursion.js";
import type { Batch } from "../../columns/vector.js";
import type { Plan } from "../../plan/plan.js";
import { MillraceError } from "../../types/errors.js";
import type { ActionOptions, SessionState } from "../session-state.js";

/** Spark's keys for the limits, with its defaults. -1 means no limit. */
const LEVEL_LIMIT = { key: "spark.sql.cteRecursionLevelLimit", initial: 100 };
const ROW_LIMIT = { key: "spark.sql.cteRecursionRowLimit", initial: 1_000_000 };

function limitOf(session: SessionState, { key, initial }: typeof LEVEL_LIMIT, given?: number): number {
  const limit = given ?? Number(session.configValues.get(key) ?? initial);
  return limit === -1 ? Infinity : limit;
}

/** Computes a recursive table into memory. `analyze` runs a level's analysis with the statement's names in sight. */
export async function computeRecursion(
  session: SessionState,
  { table, output, level, wantedRows }: PendingRecursion,
  analyze: (work: () => Plan) => Plan,
  action: ActionOptions,
): Promise<Plan> {
  const maxLevel = limitOf(session, LEVEL_LIMIT, table.recursion?.maxLevel);
  const maxRows = limitOf(session, ROW_LIMIT);
  const batches: Batch[] = [];
  let rows = 0;
  let before: Batch[] | undefined;
  for (let depth = 1; before?.length !== 0 && rows < wantedRows; depth++) {
    const plan = analyze(() => level(before));
    before = [];
    for await (const batch of session.execute(plan, session.newJob(action))) {
      if (batch.length === 0) continue;
      if (!(depth <= maxLevel)) {
        throw new MillraceError("RECURSION_LEVEL_LIMIT_EXCEEDED", `"${table.name}" has more than ${maxLevel} levels.`, {
          hint: "Look for a cycle in the rows, or put MAX RECURSION LEVEL and a number before its AS.",
        });
      }
      rows += batch.length;
      if (!(rows <= maxRows)) {
        throw new MillraceError("RECURSION_ROW_LIMIT_EXCEEDED", `"${table.name}" has more than ${maxRows} rows.`, {
          hint: `Look for a cycle in the rows, or SET ${ROW_LIMIT.key}.`,
        });
      }
      before.push(batch);
      batches.push(batch);
    }
  }
  return { kind: "local", output, batches };
}
