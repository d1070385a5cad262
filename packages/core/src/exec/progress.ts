import type { ScanMetrics } from "../connector/context.js";
import type { Plan } from "../plan/plan.js";
import { nodesOf } from "../plan/traverse.js";
import { type Part, partsWithin } from "./scheduler/stage.js";

/** How many more passes over its rows a node is expected to cause, where reading them is one. */
const PASSES: Partial<Record<Plan["kind"], number>> = { sort: 2, window: 2, repartition: 1, deduplicate: 1, range: 1 };

export interface ScanProgress {
  readonly metrics: ScanMetrics;
  readonly bytes: number | undefined;
  partitions: number;
  partitionsDone: number;
}

function shareRead({ metrics, bytes, partitions, partitionsDone }: ScanProgress): number {
  const byBytes = bytes ? (metrics.bytesRead + metrics.bytesSkipped) / bytes : 0;
  return Math.min(1, Math.max(byBytes, partitionsDone / Math.max(1, partitions)));
}

/** Guesses how much of a job is done. Its stages are planned one after another, so their number is not known. */
export class FractionDone {
  private readonly scanWeight: number;
  private readonly laterPasses: number;
  private passesDone = 0;
  private highest = 0;

  /** `scanSizes` has the bytes of each of the plan's scans, where known. */
  constructor(plan: Plan, scanSizes: readonly (number | undefined)[]) {
    this.scanWeight = scanSizes.reduce<number>((sum, bytes) => sum + (bytes || 1), 0);
    const nodes = nodesOf(plan);
    const tops = nodes.filter((node) => node.kind === "limit" && node.child.kind === "sort").length;
    this.laterPasses = nodes.reduce((sum, node) => sum + (PASSES[node.kind] ?? 0), -2 * tops);
  }

  taskDone(parts: readonly Part[], tasksInStage: number, scans: readonly ScanProgress[]): void {
    const inputs = partsWithin(parts).flatMap(({ input }) => (input.kind === "scan" ? [input] : []));
    for (const { scan } of inputs) scans[scan.index].partitionsDone++;
    if (inputs.length === 0) this.passesDone += 1 / tasksInStage;
  }

  /** `undefined` while there is nothing to go by. */
  guess(scans: readonly ScanProgress[]): number | undefined {
    const read =
      scans.reduce((sum, scan) => sum + shareRead(scan) * (scan.bytes || 1), 0) / Math.max(1, this.scanWeight);
    const done = (read + Math.min(this.passesDone, this.laterPasses)) / (Math.sign(this.scanWeight) + this.laterPasses);
    if (done > this.highest) this.highest = Math.min(1, done);
    return this.highest > 0 ? this.highest : undefined;
  }
}
