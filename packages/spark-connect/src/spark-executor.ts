import {
  type Batch,
  type Executor,
  type ExplainMode,
  type JobContext,
  MillraceError,
  type Plan,
  type Relation,
  type StructType,
  structType,
  type WriteRequest,
  type WriteResult,
} from "@millrace/core/connector";
import { Channel } from "./client/channel.js";
import type { Connection } from "./client/connection-string.js";
import { RemoteJob } from "./client/remote-job.js";
import { RemoteSession } from "./client/remote-session.js";
import { localRelation } from "./plan/arrow.js";
import { wireRelation, withOwnNames, withResultTypes } from "./plan/relations.js";
import { ENUMS, type Message, type WireRelation } from "./protocol/messages.js";
import { ClusterTables } from "./sources/cluster-tables.js";
import { type Loaded, load, scanRelation } from "./sources/read.js";
import { type WriteInput, write } from "./sources/write.js";

const EXPLAIN_MODES = ENUMS["AnalyzePlanRequest.Explain.ExplainMode"];
const FREEING_MS = 15_000;

/** Those that hold state on a server. A script need not close its session, so they are closed when it ends. */
const unclosed = new Set<SparkExecutor>();

function closeAll(): void {
  for (const executor of unclosed) void executor.close();
}

/** Runs a session's plans on a Spark Connect server. */
export class SparkExecutor implements Executor {
  readonly catalog = new ClusterTables(this);
  readonly #channel: Channel;
  #session: RemoteSession | undefined;
  readonly #loaded = new WeakMap<Relation, Loaded>();
  /** The plans to cache, each with its relation once that is persisted. The server keeps those past a session's end. */
  readonly #cached = new Map<Plan, WireRelation | undefined>();

  constructor(connection: Connection, ca: string | undefined, retryMs: number) {
    this.#channel = new Channel(connection, ca, retryMs);
  }

  async start(context: JobContext): Promise<RemoteJob> {
    if (this.#session === undefined || this.#session.isLost)
      this.#session = new RemoteSession(this.#channel, context.settings);
    const session = this.#session;
    if (unclosed.size === 0) process.on("beforeExit", closeAll);
    unclosed.add(this);
    await session.open(context.signal);
    return new RemoteJob(session, context);
  }

  async load(relation: Relation, context: JobContext): Promise<StructType> {
    const loaded = await load(relation, await this.start(context));
    this.#loaded.set(relation, loaded);
    return loaded.schema;
  }

  async *execute(plan: Plan, context: JobContext): AsyncGenerator<Batch> {
    const job = await this.start(context);
    const { relation } = await this.#translate(plan, job);
    yield* job.batches(withResultTypes(relation, plan.output), structType(plan.output));
  }

  async write(plan: Plan, format: string, request: WriteRequest, context: JobContext): Promise<WriteResult> {
    const job = await this.start(context);
    return write(await this.writeInput(plan, job), format, request, job);
  }

  async writeInput(plan: Plan, job: RemoteJob, output = plan.output): Promise<WriteInput> {
    const { relation, reads } = await this.#translate(plan, job);
    return { relation: withOwnNames(relation, output), reads };
  }

  async explain(plan: Plan, context: JobContext, mode: ExplainMode = "simple"): Promise<string> {
    const job = await this.start(context);
    const { relation: root } = await this.writeInput(plan, job);
    const explainMode = EXPLAIN_MODES[mode.toUpperCase() as Uppercase<ExplainMode>];
    const { explain } = await job.analyze({ explain: { plan: { root }, explainMode } });
    return this.#channel.secrets.hideIn(explain?.explainString ?? "").trimEnd();
  }

  setCached(plan: Plan, isCached: boolean): void {
    const relation = this.#cached.get(plan);
    if (isCached) this.#cached.set(plan, relation);
    else this.#cached.delete(plan);
    if (isCached || relation === undefined) return;
    this.#session?.tidy(this.#session.analyze({ unpersist: { relation } }, AbortSignal.timeout(FREEING_MS)));
  }

  async close(): Promise<void> {
    unclosed.delete(this);
    if (unclosed.size === 0) process.off("beforeExit", closeAll);
    for (const plan of [...this.#cached.keys()]) this.setCached(plan, false);
    const session = this.#session;
    this.#session = undefined;
    await session?.release();
    if (this.#session === undefined) this.#channel.close();
  }

  /** Throws for whatever cannot run on Spark, before any of the plan does. */
  async #translate(plan: Plan, job: RemoteJob): Promise<WriteInput> {
    const { session, context } = job;
    const reads: Message<"Read">[] = [];
    const toPersist = new Map<Plan, WireRelation>();
    const relation = await wireRelation(plan, {
      scan: ({ relation, output }) => {
        const loaded = this.#loaded.get(relation);
        if (loaded === undefined) {
          throw new MillraceError("UNSUPPORTED_ON_SPARK", "this frame was loaded by another session.", {
            hint: "Load it again in this one.",
          });
        }
        reads.push(loaded.read.read ?? {});
        return scanRelation(loaded, output);
      },
      local: ({ batches, output }) => localRelation(batches, output, (bytes) => session.upload(bytes, context.signal)),
      translated: (node, relation) => {
        if (this.#cached.has(node) && this.#cached.get(node) === undefined) toPersist.set(node, relation);
      },
    });
    if (toPersist.size > 0) await session.tidied();
    for (const [node, persisted] of toPersist) {
      if (!this.#cached.has(node)) continue;
      this.#cached.set(node, persisted);
      await job.analyze({ persist: { relation: persisted } });
    }
    return { relation, reads };
  }
}
