import { emptyMetrics, type ScanMetrics } from "../connector/context.js";
import { malformedWarnings } from "../connector/malformed-records.js";
import type { Scan, Table } from "../connector/source.js";
import { findRepeats } from "../optimizer/repeated-plans.js";
import type { Sizes } from "../optimizer/sizes.js";
import type { JobContext, OperatorMetrics } from "../plan/executor.js";
import type { Plan, Relation } from "../plan/plan.js";
import { nodesOf } from "../plan/traverse.js";
import type { Connectors } from "./connectors.js";
import { type Block, BlockStore } from "./memory/block-store.js";
import { type JobStore, memoryShares, type SessionMemory } from "./memory/memory.js";
import { spilledBytes } from "./memory/spill-file.js";
import { metricsFor } from "./pipeline/profiler.js";
import { createPhysicalPlan } from "./planner/create-physical-plan.js";
import type { PhysicalPlan } from "./planner/physical-plan.js";
import { listOperators, printOperators } from "./planner/print-physical-plan.js";
import { FractionDone, type ScanProgress } from "./progress.js";
import type { Work } from "./scheduler/lane.js";
import type { Part } from "./scheduler/stage.js";
import type { WorkerPool } from "./scheduler/worker-pool.js";
import { planParts } from "./stages/plan-parts.js";

/** Less input than this is done before a worker would have started. */
const WORKER_BYTES = 4 * 2 ** 20;

/** What a session's jobs share. */
export interface Engine {
  readonly connectors: Connectors;
  readonly pool: WorkerPool;
  readonly memory: SessionMemory;
  tableOf(relation: Relation): Table;
}

interface OpenScan extends ScanProgress {
  readonly relation: Relation;
  readonly scan: Scan;
}

/** One action's run: its scans, its progress and its use of the workers. */
export class Job {
  readonly connectors: Connectors;
  readonly pool: WorkerPool;
  readonly store: JobStore;
  /** The main thread's way to the stored blocks between stages. */
  readonly blocks: BlockStore;
  /** The most threads that a stage may use, and the bytes that one operator may hold on each. */
  readonly lanes: number;
  readonly budget: number;
  onClose: (() => void) | undefined;
  /** The first of its kind for each part that the plan repeats, and the rows of those that have run. */
  readonly repeats: ReadonlyMap<Plan, Plan>;
  readonly reusedRows = new Map<object, readonly Block[]>();
  private physicalPlan: PhysicalPlan | undefined;
  private readonly operators = new Map<number, OperatorMetrics>();
  private readonly scans: OpenScan[] = [];
  private readonly fraction: FractionDone;
  private inputBytes = 0;
  private rowsWritten = 0;
  private tasksDone = 0;
  private tasksTotal = 0;

  constructor(
    readonly engine: Engine,
    readonly context: JobContext,
    readonly plan: Plan,
    readonly sizes: Sizes,
  ) {
    const scans = nodesOf(plan).filter((node) => node.kind === "scan");
    this.fraction = new FractionDone(
      plan,
      scans.map(({ relation }) => engine.tableOf(relation).estimate?.bytes),
    );
    this.connectors = engine.connectors;
    this.pool = engine.pool;
    this.repeats = findRepeats(plan);
    this.store = engine.memory.openStore(context.memoryLimit, context.tempDir);
    this.blocks = new BlockStore(this.store);
    ({ lanes: this.lanes, budget: this.budget } = memoryShares(context.memoryLimit, context.threads));
  }

  /** Whether the job is large enough for several threads, and may use them. */
  get isParallel(): boolean {
    return this.lanes > 1 && this.inputBytes >= Math.min(WORKER_BYTES, this.context.memoryLimit);
  }

  get isProfiled(): boolean {
    return this.context.profiled !== undefined;
  }

  /** The parts that give the rows of the job's plan, or of a plan on top of it. It runs all but their last stage. */
  partsOf(plan: Plan): Promise<Part[]> {
    this.physicalPlan = createPhysicalPlan(plan, this);
    return planParts(this.physicalPlan, this);
  }

  /** Adds rows to an operator's metrics, or raises its peak memory. */
  noteOperator(operator: number, { rows = 0, peakBytes = 0 }: Partial<OperatorMetrics>): void {
    if (!this.isProfiled) return;
    const metrics = metricsFor(this.operators, operator);
    metrics.rows += rows;
    metrics.peakBytes = Math.max(metrics.peakBytes, peakBytes);
  }

  /** Counts input that comes from no scan. */
  addInput(bytes: number): void {
    this.inputBytes += bytes;
  }

  /** From now on the job closes the scan and reports its metrics. */
  addScan(relation: Relation, scan: Scan): { index: number; progress: ScanProgress } {
    const metrics = emptyMetrics();
    const bytes = this.engine.tableOf(relation).estimate?.bytes;
    const progress = { relation, scan, metrics, bytes, partitions: 0, partitionsDone: 0 };
    this.inputBytes += bytes ?? Infinity;
    return { index: this.scans.push(progress) - 1, progress };
  }

  /** Starts the workers that are worth having for this many tasks, and gives their number. */
  startWorkers(tasks: number): number {
    const count = Math.min(this.lanes, tasks) - 1;
    if (count < 1 || !this.isParallel) return 0;
    if (this.pool.grow(count)) return count;
    const message =
      "Running on one thread: the worker's file is missing, as it is in a bundle. Keep Millrace external.";
    this.context.warn({ code: "WORKERS_UNAVAILABLE", message });
    return 0;
  }

  addWork({ metrics, rowsWritten, operators = new Map() }: Work): void {
    for (const [operator, added] of operators) {
      const total = metricsFor(this.operators, operator);
      for (const name of Object.keys(added) as (keyof OperatorMetrics)[]) total[name] += added[name];
    }
    this.rowsWritten += rowsWritten;
    for (const [index, added] of metrics) {
      for (const name of Object.keys(added) as (keyof ScanMetrics)[]) this.scans[index].metrics[name] += added[name];
    }
  }

  addTasks(count: number): void {
    this.tasksTotal += count;
  }

  taskDone(parts: readonly Part[], tasksInStage: number): void {
    this.tasksDone++;
    this.fraction.taskDone(parts, tasksInStage, this.scans);
    this.showProgress();
  }

  showProgress(): void {
    const total = (name: keyof ScanMetrics): number => this.scans.reduce((sum, { metrics }) => sum + metrics[name], 0);
    const { tasksDone, tasksTotal, rowsWritten } = this;
    this.context.progress({
      rowsRead: total("rows"),
      bytesRead: total("bytesRead"),
      bytesSpilled: spilledBytes(this.store.spillFile),
      rowsWritten,
      fraction: this.fraction.guess(this.scans),
      tasksDone,
      tasksTotal,
    });
  }

  async close(): Promise<void> {
    this.onClose?.();
    this.engine.memory.closeStore(this.store);
    await Promise.all(this.scans.map(({ scan }) => scan.close?.()));
    for (const { relation, metrics } of this.scans) {
      for (const warning of malformedWarnings(metrics, relation, this.context.settings)) this.context.warn(warning);
      this.context.scanned({ format: relation.format, paths: relation.paths, ...metrics });
    }
    if (this.physicalPlan !== undefined && this.context.profiled !== undefined) {
      const operators = listOperators(this.physicalPlan, { zone: this.context.settings.timeZone }, this.operators);
      this.context.profiled(operators, printOperators(operators, true));
    }
  }
}
