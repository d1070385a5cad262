import { batchBytes } from "../../columns/vector.js";
import type { PluginModule } from "../../connector/plugin.js";
import { throwIfAborted, toMillraceError } from "../../types/errors.js";
import type { Job } from "../job.js";
import { freeRegion } from "../memory/page-pool.js";
import { holdsClosure } from "../operators/user/closures.js";
import { Lane, type LaneControl, type LaneEvent } from "./lane.js";
import { type Input, partsWithin, type Stage } from "./stage.js";

interface Output {
  readonly value: unknown;
  readonly bytes: number;
  readonly lane: number;
}

/** Starts a stage's lanes, and puts their outputs in the order of the tasks. */
class StageRun {
  private readonly lanes: LaneControl[] = [];
  /** By task. */
  private readonly outputs = new Map<number, Output[]>();
  private readonly doneTasks = new Set<number>();
  private running = 0;
  private failure: { readonly task: number; readonly error: unknown } | undefined;
  private wake: (() => void) | undefined;

  constructor(
    private readonly stage: Stage,
    private readonly job: Job,
  ) {}

  async *run(modules: readonly PluginModule[] | undefined): AsyncGenerator<unknown> {
    const { signal } = this.job.context;
    const onAbort = (): void => this.wake?.();
    signal.addEventListener("abort", onAbort);
    try {
      throwIfAborted(signal);
      this.startLanes(modules);
      for (let task = 0; task <= this.stage.tasks.length; task++) yield* this.outputsOf(task);
    } finally {
      signal.removeEventListener("abort", onAbort);
      for (const lane of this.lanes) lane.stop();
      while (this.running > 0) await this.nextEvent();
      this.freeJoinTables();
    }
  }

  /** All the parts that probe a table are in one stage. */
  private freeJoinTables(): void {
    const steps = new Set(partsWithin(this.stage.tasks.flat()).flatMap((part) => part.steps));
    const { store } = this.job;
    for (const step of steps) {
      if (step.kind === "join" && "region" in step.build) freeRegion(store.pool, step.build.region, store.owner);
    }
  }

  private startLanes(modules: readonly PluginModule[] | undefined): void {
    const { stage, job } = this;
    const { settings, threads, memoryLimit, tempDir } = job.context;
    const nextTask = new Int32Array(new SharedArrayBuffer(4));
    const workers = modules === undefined ? 0 : job.startWorkers(stage.tasks.length);
    for (let index = 0; modules !== undefined && index < workers; index++) {
      const order = { stage, nextTask, modules, settings, threads, memoryLimit, tempDir, store: job.store.share() };
      try {
        this.lanes.push(job.pool.startLane(index, order, (event) => this.receive(index, event)));
      } catch (error) {
        throw toMillraceError(error, "CONNECTOR_ERROR");
      }
      this.running++;
    }
    const send = (event: LaneEvent): void => this.receive(workers, event);
    const own = new Lane({
      stage,
      nextTask,
      context: { settings, threads, memoryLimit, tempDir },
      store: job.store,
      connectors: job.connectors,
      send,
    });
    this.lanes.push(own);
    this.running++;
    void own.run();
  }

  private receive(lane: number, event: LaneEvent): void {
    try {
      this.record(lane, event);
    } catch (error) {
      // A user's callback threw.
      this.failure = { task: 0, error };
    }
    this.wake?.();
  }

  private record(lane: number, event: LaneEvent): void {
    switch (event.kind) {
      case "output": {
        const queue = this.outputs.get(event.task) ?? [];
        queue.push({ value: event.value, bytes: event.bytes, lane });
        this.outputs.set(event.task, queue);
        // These wait for every lane to end, so they cannot hold their own lane back.
        if (event.task === this.stage.tasks.length) this.lanes[lane].release(event.bytes);
        break;
      }
      case "taskDone":
        this.doneTasks.add(event.task);
        this.job.addWork(event.work);
        this.job.taskDone(this.stage.tasks[event.task], this.stage.tasks.length);
        break;
      case "progress":
        this.job.addWork(event.work);
        this.job.showProgress();
        break;
      case "warning":
        this.job.context.warn(event.warning);
        break;
      case "failed":
        if (this.failure === undefined || event.task < this.failure.task) this.failure = event;
        break;
      case "ended":
        this.running--;
        this.job.addWork(event.work);
        break;
    }
  }

  /** A stream fails only when it gets to the fault, as it would on one thread: a limit may end it first. */
  private throwIfFailed(task: number): void {
    const { failure } = this;
    if (failure !== undefined && (this.stage.terminal.kind !== "stream" || failure.task <= task)) throw failure.error;
  }

  private async *outputsOf(task: number): AsyncGenerator<unknown> {
    const isAfterTasks = task === this.stage.tasks.length;
    for (;;) {
      throwIfAborted(this.job.context.signal);
      const output = this.outputs.get(task)?.shift();
      if (output !== undefined) {
        if (!isAfterTasks) this.lanes[output.lane].release(output.bytes);
        yield output.value;
        continue;
      }
      this.throwIfFailed(task);
      if (isAfterTasks ? this.running === 0 : this.doneTasks.delete(task)) break;
      await this.nextEvent();
    }
    this.outputs.delete(task);
  }

  private nextEvent(): Promise<void> {
    const event = new Promise<void>((resolve) => {
      this.wake = resolve;
    });
    return this.job.pool.waitFor(event);
  }
}

/** Each worker would get its own copy of rows that are in a stage. */
const MOST_COPIED_BYTES = 2 ** 20;

function copiedBytes(inputs: readonly Input[]): number {
  const batches = inputs.flatMap((input) => (input.kind === "batches" ? input.batches : []));
  return batches.reduce((sum, batch) => sum + batchBytes(batch), 0);
}

/** What workers must load to share the stage; `undefined` if it stays on the main thread. */
function workerModules({ tasks, terminal }: Stage, job: Job): PluginModule[] | undefined {
  const parts = partsWithin(tasks.flat());
  const inputs = parts.map((part) => part.input);
  const joins = inputs.map((input) => input.kind === "join" && input.spec);
  if (!job.isParallel || holdsClosure([terminal, joins, parts.map((part) => part.steps)])) return undefined;
  if (inputs.some((input) => input.kind === "local") || copiedBytes(inputs) > MOST_COPIED_BYTES) return undefined;
  const read = new Set(inputs.flatMap((input) => (input.kind === "scan" ? [input.scan.format] : [])));
  return job.connectors.modulesFor([...read], terminal.kind === "write" ? terminal.format : undefined);
}

/** A stage's outputs, which its terminal decides. When this ends, however it ends, every lane has stopped. */
export function runStage<Output>(stage: Stage, job: Job): AsyncGenerator<Output> {
  job.addTasks(stage.tasks.length);
  return new StageRun({ ...stage, isProfiled: job.isProfiled }, job).run(
    workerModules(stage, job),
  ) as AsyncGenerator<Output>;
}
