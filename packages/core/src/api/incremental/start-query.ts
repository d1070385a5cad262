// Loaded by the first `writeStream.start`. A batch is the streaming plan with each source replaced by an increment.
import type { Increments } from "../../connector/increments.js";
import { option, parseOptions } from "../../connector/options.js";
import type { LocalExecutor } from "../../exec/local-executor.js";
import { isVisibleWithin, joinPath } from "../../files/paths.js";
import type { JobContext, ScanProfile } from "../../plan/executor.js";
import type { Plan, Relation } from "../../plan/plan.js";
import { relationsOf, transformPlanUp } from "../../plan/traverse.js";
import { MillraceError, toMillraceError } from "../../types/errors.js";
import { redactUrls } from "../../types/redact-urls.js";
import type { Warning } from "../../types/settings.js";
import { mergeOptions, splitPathOption } from "../format-options.js";
import type { Metrics } from "../observation.js";
import type { SessionState } from "../session-state.js";
import { type BatchSink, batchSink } from "./batch-sink.js";
import { CheckpointLock } from "./checkpoint-lock.js";
import { type BatchIncrements, CheckpointLog, claimCheckpoint } from "./checkpoint-log.js";
import { checkStateless } from "./stateless.js";
import type { StreamWriteSpec } from "./stream-writer.js";
import { type BatchReport, type BatchRunner, STOPPED, StreamingQuery } from "./streaming-query.js";
import { intervalOf } from "./trigger.js";

interface QueryParts {
  readonly session: SessionState;
  readonly engine: LocalExecutor;
  readonly plan: Plan;
  readonly sources: readonly Relation[];
  readonly sink: BatchSink;
  readonly log: CheckpointLog;
  readonly lock: CheckpointLock;
  /** Lasts as long as the query, so that a warning about a source is given once. */
  readonly job: JobContext;
  readonly isOneBatch: boolean;
}

function incrementsOf(engine: LocalExecutor, source: Relation): Increments {
  return engine.tableOf(source).increments as Increments;
}

class Runner implements BatchRunner {
  private planned: BatchIncrements[] = [];
  onClose = (): void => {};

  constructor(
    private readonly parts: QueryParts,
    readonly id: string,
    readonly name: string | null,
    readonly intervalMs: number | undefined,
    readonly stopper: AbortController,
  ) {}

  async plan(): Promise<void> {
    const { engine, sources, log, job, isOneBatch } = this.parts;
    const done = log.done();
    const found: unknown[][] = [];
    for (const [index, source] of sources.entries()) {
      const increments = incrementsOf(engine, source);
      const known = [done[index], log.unfinished?.[index] ?? null].filter((increment) => increment !== null);
      const maxFiles = isOneBatch ? Infinity : (source.maxFilesPerTrigger ?? Infinity);
      found.push(await increments.find(known.length === 0 ? undefined : increments.merge(known), maxFiles, job));
    }
    const length = Math.max(...found.map((own) => own.length));
    this.planned = Array.from({ length }, (_, batch) => found.map((own) => own[batch] ?? null)).reverse();
  }

  async runBatch(): Promise<BatchReport | undefined> {
    const { session, log, sink, sources } = this.parts;
    const start = new Date();
    const increments = log.unfinished ?? this.planned.pop();
    if (increments === undefined) return undefined;
    if (log.unfinished === undefined) await log.begin(increments);

    const { batchId } = log;
    const scans: ScanProfile[] = [];
    const job = session.newJob({ signal: this.stopper.signal }, (scan) => scans.push(scan));
    const plan = await this.batchPlan(increments, job);
    const observedMetrics: Record<string, Metrics> = {};
    const listener = (name: string, metrics: Metrics): void => {
      observedMetrics[name] = metrics;
    };
    const result = await session.observing(plan, job, () => sink(plan, this.id, batchId, job), listener);
    await log.commit();

    const paths = new Set(sources.flatMap((source) => source.paths.map(redactUrls)));
    const own = scans.filter((scan) => paths.has(scan.paths[0]));
    return {
      batchId,
      timestamp: start.toISOString(),
      batchDuration: Date.now() - start.getTime(),
      numInputRows: own.reduce((sum, { rows }) => sum + rows, 0),
      sink: { numOutputRows: result?.rows ?? 0 },
      badRecords: result?.badRecords ?? 0,
      observedMetrics,
    };
  }

  async close(): Promise<void> {
    this.onClose();
    await this.parts.lock.release().catch((error: unknown) => {
      const { reason } = toMillraceError(error, "IO_ERROR");
      this.warn({ code: "CLEANUP_FAILED", message: `Could not release the checkpoint's lock: ${reason}` });
    });
  }

  warn(warning: Warning): void {
    this.parts.job.warn(warning);
  }

  private async batchPlan(increments: BatchIncrements, job: JobContext): Promise<Plan> {
    const { engine, sources, plan } = this.parts;
    const relations = new Map<Relation, Relation>();
    for (const [index, source] of sources.entries()) {
      if (increments[index] === null) continue;
      const relation = { ...source, isStreaming: false };
      engine.addTable(relation, await incrementsOf(engine, source).load(increments[index], job));
      relations.set(source, relation);
    }
    return transformPlanUp(plan, (node) => {
      if (node.kind !== "scan" || !node.relation.isStreaming) return node;
      const relation = relations.get(node.relation);
      return relation === undefined ? { kind: "local", output: node.output, batches: [] } : { ...node, relation };
    });
  }
}

/** A query would load its own output, or its checkpoint, again and again. */
function checkOutsideSources(path: string, sourcePaths: readonly string[]): void {
  if (!sourcePaths.some((source) => isVisibleWithin(path, source))) return;
  throw new MillraceError("INVALID_PATH", "it lies inside the folder that the query reads.", {
    file: path,
    hint: "Choose a folder outside that one.",
  });
}

/** Checks a query, takes its checkpoint, and starts it. */
export async function startQuery(
  session: SessionState,
  plan: Plan,
  spec: StreamWriteSpec,
  signal: AbortSignal | undefined,
): Promise<StreamingQuery> {
  const engine = session.localEngine("writeStream");
  checkStateless(plan);
  const intervalMs = intervalOf(spec.trigger);
  const { checkpointLocation } = parseOptions({ checkpointLocation: option.text() }, spec.options);
  if (!checkpointLocation) {
    throw new MillraceError(
      "CHECKPOINT_LOCATION_NOT_SET",
      "a query needs a folder in which to remember what it has loaded.",
      {
        hint: "Set the option checkpointLocation.",
      },
    );
  }
  const stopper = new AbortController();
  const job = session.newJob({ signal: signal ? AbortSignal.any([signal, stopper.signal]) : stopper.signal });
  const { fileSystem } = job;
  const sink = await batchSink(
    session,
    { ...spec, options: mergeOptions(spec.options, { checkpointLocation: null }) },
    job,
  );
  const sources = relationsOf(plan).filter((relation) => relation.isStreaming);
  const names = sources.map(({ format, paths }) => ({
    format: format.toLowerCase(),
    paths: paths.map((path) => redactUrls(fileSystem.resolve(path))),
  }));
  const folder = fileSystem.resolve(checkpointLocation);
  const sourcePaths = names.flatMap(({ paths }) => paths);
  for (const path of [folder, splitPathOption(spec.options).path]) {
    if (path !== undefined) checkOutsideSources(fileSystem.resolve(path), sourcePaths);
  }

  const id = await claimCheckpoint(fileSystem, folder, names);
  const lock = new CheckpointLock(joinPath(folder, "lock"), job);
  await lock.take((error) => stopper.abort(error));
  const log = new CheckpointLog(
    fileSystem,
    folder,
    sources.map((source) => incrementsOf(engine, source)),
  );
  const parts = { session, engine, plan, sources, sink, log, lock, job, isOneBatch: spec.trigger?.once === true };
  const runner = new Runner(parts, id, spec.name ?? null, intervalMs, stopper);
  try {
    await log.open();
  } catch (error) {
    await runner.close();
    throw error;
  }

  const cancel = (): void =>
    stopper.abort(new MillraceError("CANCELLED", "the job was cancelled.", { cause: signal?.reason }));
  if (signal?.aborted) cancel();
  if (session.isClosed) stopper.abort(STOPPED);
  signal?.addEventListener("abort", cancel);
  const query = new StreamingQuery(runner);
  const stop = (): Promise<void> => query.stop();
  session.queries.add(stop);
  runner.onClose = () => {
    session.queries.delete(stop);
    signal?.removeEventListener("abort", cancel);
  };
  return query;
}
