import { batchBytes } from "../../columns/vector.js";
import type { TaskWriter } from "../../connector/write.js";
import { type Buckets, Partitioner } from "../exchange/partitioner.js";
import { SpillingAggregation } from "../operators/aggregate.js";
import { borrowsInput } from "../operators/hash-aggregation.js";
import type { View } from "../pipeline/view.js";
import type { LaneContext } from "./lane-context.js";
import type { Terminal } from "./stage.js";

/** A larger table of partial results would only wait for memory, and its groups must be merged later anyway. */
const PARTIAL_BYTES = 32 * 2 ** 20;

/** Hands an output to the main thread, and waits if that has fallen behind. */
export type Emit = (value: unknown, bytes?: number) => Promise<void>;

/** One lane's end of a stage. Calls never overlap. */
export interface Consumer {
  /** Whether it keeps nothing of a view once `add` has settled. */
  borrowsViews?(): boolean;
  add(view: View, task: number): Promise<void> | void;
  endTask?(): Promise<void>;
  /** After the lane's last task. */
  finish?(): Promise<void>;
  /** After any failure. */
  abort?(): Promise<void>;
}

function writeConsumer(terminal: Terminal & { kind: "write" }, lane: LaneContext, emit: Emit): Consumer {
  const sink = lane.connectors.sink(terminal.format);
  let writer: TaskWriter | undefined;
  const commit = async (): Promise<void> => {
    if (writer === undefined) return;
    const message = await writer.commit();
    writer = undefined;
    await emit(message);
  };
  return {
    borrowsViews: () => writer?.borrowsBatches === true,
    add: async (view, task) => {
      writer ??= await sink.openTask(terminal.job, task, lane.context);
      const whole = writer.writeRows && view.beforeSelection();
      await (whole ? writer.writeRows?.(whole.view.toOutput(), whole.rows) : writer.write(view.toOutput()));
      lane.rowsWritten += view.length;
    },
    ...(terminal.writerPerTask ? { endTask: commit } : { finish: commit }),
    abort: async () => writer?.abort(),
  };
}

interface Storer {
  add(view: View): void;
  finish(): Buckets;
  release(): void;
}

function storingConsumer(
  { operator, isPerTask, borrowsViews }: { operator: number; isPerTask: boolean; borrowsViews: boolean },
  lane: LaneContext,
  emit: Emit,
  open: (task: number) => Storer,
): Consumer {
  let storer: Storer | undefined;
  const charged = <Result>(run: () => Result): Result | Promise<Result> =>
    lane.profiler === undefined ? run() : lane.profiler.during(operator, run);
  const handOver = async (): Promise<void> => {
    const stored = await charged(() => storer?.finish());
    storer?.release();
    storer = undefined;
    if (stored !== undefined) await emit(stored);
  };
  return {
    borrowsViews: () => borrowsViews,
    add: (view, task) =>
      charged(() => {
        storer ??= open(task);
        storer.add(view);
      }),
    ...(isPerTask ? { endTask: handOver } : { finish: handOver }),
    abort: async () => storer?.release(),
  };
}

export function openConsumer(terminal: Terminal, lane: LaneContext, emit: Emit): Consumer {
  switch (terminal.kind) {
    case "stream":
      return {
        add: (view) => {
          const batch = view.toOutput();
          return emit(batch, batchBytes(batch));
        },
      };
    case "exchange": {
      const use = { operator: terminal.operator, isPerTask: true, borrowsViews: true };
      return storingConsumer(use, lane, emit, (task) => new Partitioner(terminal.routing, lane, task));
    }
    case "aggregate": {
      const { spec, routing, operator, keepsOrder } = terminal;
      return storingConsumer({ operator, isPerTask: keepsOrder, borrowsViews: borrowsInput(spec) }, lane, emit, () => {
        const aggregation = new SpillingAggregation(spec, routing, lane, Math.min(lane.budget, PARTIAL_BYTES), true);
        return {
          add: (view) => aggregation.add(view, false),
          finish: () => aggregation.store(),
          release: () => aggregation.release(),
        };
      });
    }
    case "write":
      return writeConsumer(terminal, lane, emit);
  }
}
