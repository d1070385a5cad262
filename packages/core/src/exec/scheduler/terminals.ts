import { batchBytes } from "../../columns/vector.js";
import type { TaskWriter } from "../../connector/write.js";
import { type Buckets, Partitioner } from "../exchange/partitioner.js";
import { SpillingAggregation } from "../operators/aggregate.js";
import type { View } from "../pipeline/view.js";
import { keepBallast } from "./heap-ballast.js";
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

/** A writer keeps its buffers for long, which is what brings on full collections. */
const WRITE_WEIGHT = 8;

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
      if (!writer.borrowsBatches) keepBallast(WRITE_WEIGHT);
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
}

function storingConsumer(isPerTask: boolean, emit: Emit, open: (task: number) => Storer): Consumer {
  let storer: Storer | undefined;
  const handOver = async (): Promise<void> => {
    const stored = storer?.finish();
    storer = undefined;
    if (stored !== undefined) await emit(stored);
  };
  return {
    add: (view, task) => {
      storer ??= open(task);
      storer.add(view);
    },
    ...(isPerTask ? { endTask: handOver } : { finish: handOver }),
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
    case "exchange":
      return storingConsumer(true, emit, (task) => {
        const partitioner = new Partitioner(terminal.routing, lane, task);
        return { add: (view) => partitioner.add(view.toBatch()), finish: () => partitioner.finish() };
      });
    case "aggregate":
      return storingConsumer(terminal.keepsOrder, emit, () => {
        const budget = Math.min(lane.budget, PARTIAL_BYTES);
        const aggregation = new SpillingAggregation(terminal.spec, terminal.routing, lane, budget);
        return { add: (view) => aggregation.add(view, false), finish: () => aggregation.store() };
      });
    case "write":
      return writeConsumer(terminal, lane, emit);
  }
}
