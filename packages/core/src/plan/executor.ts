import type { Batch } from "../columns/vector.js";
import type { Context, ScanMetrics } from "../connector/context.js";
import type { ConnectorPlugin } from "../connector/plugin.js";
import type { WriteRequest, WriteResult } from "../connector/write.js";
import type { StructType } from "../types/data-type.js";
import type { Plan, Relation } from "./plan.js";
import type { Tables } from "./tables.js";

/** How far a job has come. */
export interface Progress {
  readonly rowsRead: number;
  readonly bytesRead: number;
  /** Written to `tempDir` because it did not fit `memoryLimit`. */
  readonly bytesSpilled?: number;
  /** Handed to the sink, in a write. */
  readonly rowsWritten?: number;
  /** A guess, from 0 to 1, at how much of the job is done. It never falls. */
  readonly fraction?: number | undefined;
  readonly tasksDone: number;
  /** Grows as later stages of the job are planned. */
  readonly tasksTotal: number;
}

export interface ScanProfile extends Readonly<ScanMetrics> {
  readonly format: string;
  readonly paths: readonly string[];
}

/** What one operator of a physical plan did, on all threads together. */
export interface OperatorMetrics {
  /** The rows that it gave. */
  rows: number;
  /** The time spent in it, without that of its inputs. */
  milliseconds: number;
  /** The most memory that it held on each thread, added up, and what it stored in the memory that threads share. */
  peakBytes: number;
  /** What it wrote to `tempDir`. */
  spilledBytes: number;
}

/** An operator of a physical plan, and what it did. */
export interface OperatorProfile extends Readonly<OperatorMetrics> {
  /** Its number in the printed plan. */
  readonly id: number;
  /** Such as `Scan parquet`, `Exchange hash` or `HashJoin inner`. */
  readonly name: string;
  /** Its keys, conditions and the like, as they are printed. */
  readonly details: Readonly<Record<string, string>>;
  /** The ids of the operators that it reads. */
  readonly inputs: readonly number[];
}

export const EXPLAIN_MODES = ["simple", "extended", "codegen", "cost", "formatted"] as const;

export type ExplainMode = (typeof EXPLAIN_MODES)[number];

/** One action. */
export interface JobContext extends Context {
  /** Where to put data that does not fit `memoryLimit`. */
  readonly tempDir: string;
  progress(progress: Progress): void;
  /** Called for each scan when the job ends. */
  scanned(profile: ScanProfile): void;
  /** Asks for the job to be measured. Called when it ends, with its operators and its plan as text. */
  readonly profiled?: ((operators: readonly OperatorProfile[], plan: string) => void) | undefined;
}

/** Runs resolved plans. The built-in one runs them on this machine's threads. */
export interface Executor {
  /** Takes over the calls on named tables, in place of the session's warehouse. */
  readonly catalog?: Tables;
  /** Later plans hold this same `relation` object. */
  load(relation: Relation, context: JobContext): Promise<StructType>;
  execute(plan: Plan, context: JobContext): AsyncIterable<Batch>;
  write(plan: Plan, format: string, request: WriteRequest, context: JobContext): Promise<WriteResult>;
  explain(plan: Plan, context: JobContext, mode?: ExplainMode): Promise<string>;
  /** From now on, keeps the rows of this very plan object for the later plans that hold it; or stops doing so. */
  setCached?(plan: Plan, isCached: boolean): void;
  close(): Promise<void>;
}

export interface Plugin extends ConnectorPlugin {
  /** Makes what runs one session's plans, in place of the built-in engine. */
  readonly executor?: () => Executor;
}
