// Where a query's batches go. A folder or a table commits the query's id and the batch's together with the rows, and
// passes over a batch that it has already.
import type { Options } from "../../connector/options.js";
import type { WriteResult } from "../../connector/write.js";
import { untilAborted } from "../../exec/operators/user/call-concurrently.js";
import type { JobContext } from "../../plan/executor.js";
import { schemaOf } from "../../plan/expression.js";
import type { Plan } from "../../plan/plan.js";
import { MillraceError } from "../../types/errors.js";
import { DataFrame } from "../data-frame.js";
import { mergeOptions, splitPathOption } from "../format-options.js";
import type { SessionState } from "../session-state.js";
import type { StreamWriteSpec } from "./stream-writer.js";

/** Writes one batch of one query. */
export type BatchSink = (
  plan: Plan,
  queryId: string,
  batchId: number,
  job: JobContext,
) => Promise<WriteResult | undefined>;

function refusal(format: string): MillraceError {
  return new MillraceError("UNSUPPORTED_FEATURE", `writeStream cannot write to "${format}".`, {
    hint: "It writes folders of files, and Delta tables. For anything else, use foreachBatch.",
  });
}

function functionSink(session: SessionState, visit: NonNullable<StreamWriteSpec["foreachBatch"]>): BatchSink {
  return async (plan, _, batchId, { signal }) => {
    const call = async (): Promise<undefined> => {
      try {
        await visit(new DataFrame(session, plan) as never, batchId);
      } catch (cause) {
        if (cause instanceof MillraceError) throw cause;
        const reason = `the function of foreachBatch failed: ${cause instanceof Error ? cause.message : cause}`;
        throw new MillraceError("FOREACH_BATCH_USER_FUNCTION_ERROR", reason, { cause });
      }
    };
    return untilAborted(call(), signal);
  };
}

/** Refuses a sink that cannot tell a batch that it has already. */
export async function batchSink(session: SessionState, spec: StreamWriteSpec, job: JobContext): Promise<BatchSink> {
  const { foreachBatch, table, partitionBy } = spec;
  const { path, options } = splitPathOption(spec.options);
  if (foreachBatch !== undefined) {
    if (path === undefined && table === undefined && partitionBy === undefined)
      return functionSink(session, foreachBatch);
    const hint = "Leave out the path and partitionBy, and write each batch in the function.";
    throw new MillraceError("UNSUPPORTED_OPERATION", "foreachBatch takes the place of a sink.", { hint });
  }
  const existing = table === undefined ? undefined : await session.tables.find(table, job);
  const format = spec.format ?? existing?.format ?? "parquet";
  if (["console", "memory", "kafka"].includes(format.toLowerCase())) throw refusal(format);
  const { connectors } = session.localEngine("writeStream");
  await connectors.prepare("write", format);
  const { writeOptions = {} } = connectors.sink(format);
  if (connectors.fileFormat(format) === undefined && !("txnAppId" in writeOptions)) throw refusal(format);
  if (path === undefined && table === undefined)
    throw new MillraceError("PATH_NOT_GIVEN", `writing ${format} needs a path.`);

  return (plan, txnAppId, txnVersion, own) => {
    const all: Options = mergeOptions(options, { txnAppId, txnVersion });
    if (table !== undefined) {
      return session.tables.save(plan, { name: table, format, path, options: all, partitionBy }, "append", own);
    }
    const request = { schema: schemaOf(plan.output), path, options: all, partitionBy: partitionBy ?? [] };
    return session.write(plan, format, { ...request, mode: "append" }, own);
  };
}
