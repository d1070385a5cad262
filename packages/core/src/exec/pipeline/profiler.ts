// Measures the operators of one lane, in a job that is being profiled.
//
// A lane runs one operator at a time. Whenever control passes from one to another, the time since the last change goes
// to the operator that had it. So an operator's time leaves out that of its inputs.

import type { OperatorMetrics } from "../../plan/executor.js";
import type { View, Views } from "./view.js";

/** No node of a physical plan has this id, so time that is charged to it is not reported. */
export const NO_OPERATOR = 0;

export function emptyOperatorMetrics(): OperatorMetrics {
  return { rows: 0, milliseconds: 0, peakBytes: 0, spilledBytes: 0 };
}

/** The metrics of an operator, by its id in the physical plan. They start at zero. */
export function metricsFor(all: Map<number, OperatorMetrics>, operator: number): OperatorMetrics {
  const metrics = all.get(operator) ?? emptyOperatorMetrics();
  all.set(operator, metrics);
  return metrics;
}

export class Profiler {
  readonly metrics = new Map<number, OperatorMetrics>();
  private current: OperatorMetrics | undefined;
  private since = performance.now();

  /** Says that the running operator now holds so many bytes. */
  noteMemory(bytes: number): void {
    if (this.current !== undefined) this.current.peakBytes = Math.max(this.current.peakBytes, bytes);
  }

  noteSpill(bytes: number): void {
    if (this.current !== undefined) this.current.spilledBytes += bytes;
  }

  /** Charges a call to an operator, or with `undefined` to none. */
  async during<Result>(operator: number | undefined, run: () => Result | Promise<Result>): Promise<Result> {
    const outer = this.switchTo(operator === undefined ? undefined : metricsFor(this.metrics, operator));
    try {
      return await run();
    } finally {
      this.switchTo(outer);
    }
  }

  /** The same views, with the time to make them charged to an operator, whose output they are unless told otherwise. */
  async *measure(views: Views, operator: number, isOutput = true): AsyncGenerator<View> {
    const metrics = metricsFor(this.metrics, operator);
    let outer = this.switchTo(metrics);
    try {
      for await (const view of views) {
        if (isOutput) metrics.rows += view.length;
        this.switchTo(outer);
        try {
          yield view;
        } finally {
          outer = this.switchTo(metrics);
        }
      }
    } finally {
      this.switchTo(outer);
    }
  }

  /** Gives the operator that was running. */
  private switchTo(next: OperatorMetrics | undefined): OperatorMetrics | undefined {
    const { current } = this;
    const now = performance.now();
    if (current !== undefined) current.milliseconds += now - this.since;
    this.current = next;
    this.since = now;
    return current;
  }
}
