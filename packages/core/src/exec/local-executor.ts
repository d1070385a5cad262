import { offerHiddenColumns } from "../analyzer/hidden-columns.js";
import type { Batch } from "../columns/vector.js";
import type { Table } from "../connector/source.js";
import type { WriteRequest, WriteResult } from "../connector/write.js";
import { fileColumns } from "../files/file-columns.js";
import type { LoadContext } from "../files/file-survey.js";
import { optimize } from "../optimizer/optimize.js";
import type { Sizes } from "../optimizer/sizes.js";
import type { Executor, ExplainMode, JobContext } from "../plan/executor.js";
import { newAttribute } from "../plan/expression.js";
import type { Plan, Relation, ScanPlan } from "../plan/plan.js";
import { nodesOf, relationsOf } from "../plan/traverse.js";
import { type Field, fieldIndex, type StructType } from "../types/data-type.js";
import { MillraceError, toMillraceError } from "../types/errors.js";
import { type CacheHost, PlanCache } from "./cache.js";
import type { Connectors } from "./connectors.js";
import { explainText } from "./explain.js";
import { type Engine, Job } from "./job.js";
import { SessionMemory } from "./memory/memory.js";
import { RunningJobs } from "./running-jobs.js";
import { WorkerPool } from "./scheduler/worker-pool.js";
import { streamParts } from "./stages/parts.js";
import { requestScan } from "./stages/scan-parts.js";
import { StatisticsCache } from "./table-statistics.js";
import { runWrite } from "./write.js";

/** Runs plans on this machine's threads. */
export class LocalExecutor implements Executor, Engine {
  readonly pool = new WorkerPool();
  readonly memory = new SessionMemory();
  private readonly cache = new PlanCache(this.memory);
  private readonly statistics = new StatisticsCache((relation) => this.tableOf(relation));
  private readonly jobs = new RunningJobs();
  private readonly tables = new WeakMap<Relation, Table>();

  constructor(readonly connectors: Connectors) {}

  tableOf(relation: Relation): Table {
    const table = this.tables.get(relation);
    if (table !== undefined) return table;
    throw new MillraceError("SESSION_NOT_SAME", "this DataFrame was loaded by another session.");
  }

  /** From now on, scans of this very relation object read the table. */
  addTable(relation: Relation, table: Table): void {
    this.tables.set(relation, table);
    if (table.files === undefined) return;
    const isFree = ({ name }: Field): boolean => fieldIndex(table.schema.fields, name, false) < 0;
    offerHiddenColumns(relation, fileColumns(table.files.numbersRows).filter(isFree));
  }

  /** A scan of a table that no `load` has given. `format` names the source that reads its partitions. */
  scanOf(format: string, table: Table, lineage?: readonly Relation[]): ScanPlan {
    const relation = { format, paths: [], options: {}, lineage };
    this.addTable(relation, table);
    return { kind: "scan", relation, output: table.schema.fields.map((field) => newAttribute(field)) };
  }

  async load(relation: Relation, context: JobContext): Promise<StructType> {
    try {
      await this.connectors.prepare("read", relation.format);
      this.connectors.checkAllowed(relation.format, context.settings);
      const table = await this.connectors.source(relation.format).load(relation, this.loadContext(relation, context));
      this.addTable(relation, table);
      return table.schema;
    } catch (error) {
      throw toMillraceError(error, "CONNECTOR_ERROR");
    }
  }

  execute(plan: Plan, context: JobContext): AsyncIterable<Batch> {
    return this.jobs.stream(context, (own) => this.stream(plan, this.withOwnFiles(own)));
  }

  write(plan: Plan, format: string, request: WriteRequest, context: JobContext): Promise<WriteResult> {
    return this.jobs.run(context, async (running) => {
      const own = this.withOwnFiles(running);
      await this.connectors.prepare("write", format);
      this.connectors.checkAllowed(format, own.settings);
      const job = await this.newJob(plan, own);
      try {
        const inputs = relationsOf(plan).map((relation) => ({
          format: relation.format,
          paths: relation.paths,
          version: this.tables.get(relation)?.version,
        }));
        return await runWrite(job.plan, format, { ...request, inputs }, job);
      } finally {
        await job.close();
      }
    });
  }

  setCached(plan: Plan, isCached: boolean): void {
    if (isCached) this.cache.add(plan);
    else this.cache.remove(plan);
  }

  async explain(analyzed: Plan, context: JobContext, mode: ExplainMode = "simple"): Promise<string> {
    const { settings } = context;
    const sizes = await this.statistics.sizesFor(analyzed, context);
    const optimized = this.optimize(analyzed, sizes, context);
    const described = new Map<ScanPlan, Readonly<Record<string, string>> | undefined>();
    for (const scan of nodesOf(optimized).filter((node) => node.kind === "scan")) {
      described.set(scan, await requestScan(scan, this.tableOf(scan.relation), settings).describe?.(context));
    }
    return explainText(
      { analyzed, optimized, sizes, details: (scan) => described.get(scan), zone: settings.timeZone },
      mode,
    );
  }

  async close(): Promise<void> {
    await this.jobs.stopAll();
    await this.pool.close();
    this.memory.close();
  }

  /** A running job has a signal of its own, which closing the session fires too. Its requests must listen to that. */
  private withOwnFiles(context: JobContext): JobContext {
    return { ...context, fileSystem: this.connectors.fileSystemFor(context) };
  }

  /** Lets a file source run its inference as a scan, which reports no progress and is in no profile. */
  private loadContext({ format, paths }: Relation, context: JobContext): LoadContext {
    if (this.connectors.fileFormat(format) === undefined) return context;
    const scanTable = (table: Table): AsyncIterable<Batch> => {
      const relation = { format, paths, options: {} };
      this.tables.set(relation, table);
      const output = table.schema.fields.map((field) => newAttribute(field));
      return this.execute(
        { kind: "scan", relation, output },
        { ...context, progress: () => {}, scanned: () => {}, profiled: undefined },
      );
    };
    return { ...context, scanTable };
  }

  private async *stream(plan: Plan, context: JobContext, fillsCache = false): AsyncGenerator<Batch> {
    const job = await this.newJob(plan, context, fillsCache);
    try {
      yield* streamParts(await job.partsOf(job.plan), job);
    } finally {
      await job.close();
    }
  }

  private async newJob(given: Plan, context: JobContext, fillsCache = false): Promise<Job> {
    const host: CacheHost = {
      openStore: () => this.memory.openStore(context.memoryLimit, context.tempDir),
      rowsOf: (plan) => this.stream(plan, { ...context, profiled: undefined }, true),
      addTable: (relation, table) => this.tables.set(relation, table),
    };
    const { plan, release } = await this.cache.apply(given, host, fillsCache);
    try {
      const sizes = await this.statistics.sizesFor(plan, context);
      const job = new Job(this, context, this.optimize(plan, sizes, context), sizes);
      job.onClose = release;
      return job;
    } catch (error) {
      release();
      throw error;
    }
  }

  private optimize(plan: Plan, sizes: Sizes, { settings }: JobContext): Plan {
    return optimize(plan, { settings, sizes, tableOf: (relation) => this.tableOf(relation) });
  }
}
