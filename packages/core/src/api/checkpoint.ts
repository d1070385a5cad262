import { batchBytes } from "../columns/vector.js";
import { SPOOL_SOURCE, type Spooled, spool } from "../exec/held-rows.js";
import { closeSpillFile, newSpillFile, type SpillFile } from "../exec/memory/spill-file.js";
import { newAttribute, schemaOf } from "../plan/expression.js";
import type { Plan } from "../plan/plan.js";
import { relationsOf } from "../plan/traverse.js";
import type { ActionOptions, SessionState } from "./session-state.js";

const PARTITION_BYTES = 8 * 2 ** 20;

function releaseOf(file: SpillFile): () => void {
  return () => closeSpillFile(file);
}

/** Computes a plan's rows into a temporary file, and gives a plan that only reads that file. */
export async function checkpointPlan(session: SessionState, plan: Plan, action?: ActionOptions): Promise<Plan> {
  const engine = session.localEngine("checkpoint");
  const job = session.newJob(action);
  const file = newSpillFile(job.tempDir);
  const partitions: { file: SpillFile; batches: Spooled[] }[] = [];
  const estimate = { rows: 0, bytes: 0 };
  try {
    for await (const batch of session.execute(plan, job)) {
      if (estimate.bytes >= partitions.length * PARTITION_BYTES) partitions.push({ file, batches: [] });
      partitions[partitions.length - 1].batches.push(spool(file, { length: batch.length, columns: batch.columns }));
      estimate.rows += batch.length;
      estimate.bytes += batchBytes(batch);
    }
  } catch (error) {
    closeSpillFile(file);
    throw error;
  }
  // Names may repeat in a plan's output, and a table's may not.
  const schema = schemaOf(plan.output.map((column, index) => ({ ...column, name: `${column.name}#${index}` })));
  const table = { schema, estimate, scan: () => ({ schema, partitions: async () => partitions }) };
  const scan = engine.scanOf(SPOOL_SOURCE.name, table, relationsOf(plan));
  session.resources.add(scan.relation, releaseOf(file));
  const output = plan.output.map((column) => ({ ...newAttribute(column), qualifier: column.qualifier }));
  return { kind: "project", child: scan, expressions: scan.output, output };
}
