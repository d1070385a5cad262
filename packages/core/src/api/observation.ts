// `df.observe`. The observed rows are cached for the length of the action, so the metrics are of the very rows that the
// action saw, and the input is read once.
import * as operators from "../analyzer/operators.js";
import { passThrough, projectPlan } from "../analyzer/select.js";
import { rowMaker } from "../columns/to-rows.js";
import type { Executor, JobContext } from "../plan/executor.js";
import { schemaOf } from "../plan/expression.js";
import type { Plan } from "../plan/plan.js";
import type { Syntax } from "../plan/syntax.js";
import { nodesOf } from "../plan/traverse.js";
import { MillraceError } from "../types/errors.js";
import type { Settings } from "../types/settings.js";

export type Metrics = Record<string, unknown>;

/** Receives the metrics that `df.observe` names, from the first action on that frame. */
export class Observation {
  readonly name: string;
  readonly #metrics: Promise<Metrics>;
  /** @internal Unset once it has been called. */
  settle: ((metrics: Metrics | Promise<Metrics>) => void) | undefined;
  /** @internal */
  isTaken = false;

  constructor(name: string = crypto.randomUUID()) {
    this.name = name;
    this.#metrics = new Promise((resolve) => {
      this.settle = resolve;
    });
    // The action's own caller hears of its failure.
    this.#metrics.catch(() => {});
  }

  /** The metrics by name. It waits until an action on the observed frame has ended, and fails if that fails. */
  get(): Promise<Metrics> {
    return this.#metrics;
  }
}

/** A symbol survives the copies that rewrite a plan, and is no part of its data. */
const OBSERVED = Symbol("observed");

interface Observed {
  readonly name: string;
  readonly metrics: readonly Syntax[];
  readonly observation: Observation | undefined;
}

type ObservedPlan = Plan & { readonly [OBSERVED]?: Observed };

/** Told the metrics of each observed frame by its name. */
export type MetricsListener = (name: string, metrics: Metrics) => void;

function unchanged(plan: Plan): Plan {
  return projectPlan(plan, plan.output.map(passThrough));
}

/** The same rows, marked as observed. */
export function observedPlan(
  plan: Plan,
  to: Observation | string,
  metrics: readonly Syntax[],
  settings: Settings,
): Plan {
  if (metrics.length === 0) throw new MillraceError("WRONG_NUM_ARGS", "observe needs at least one aggregate.");
  // Refuses a bad metric now, and not after the action.
  operators.groupBy(plan, [], metrics, settings);
  const observation = typeof to === "string" ? undefined : to;
  if (observation?.isTaken) throw new MillraceError("REUSE_OBSERVATION", "an Observation can be used only once.");
  if (observation !== undefined) observation.isTaken = true;
  const marked: ObservedPlan = {
    ...unchanged(plan),
    [OBSERVED]: { name: observation?.name ?? String(to), metrics, observation },
  };
  // The user may cache the outer node, while the action caches the inner one.
  return unchanged(marked);
}

/** The observed frames of one action. */
export class Observers {
  private readonly nodes: readonly ObservedPlan[];

  constructor(
    private readonly executor: Executor,
    plan: Plan,
    private readonly listener?: MetricsListener,
  ) {
    const isWanted = ({ [OBSERVED]: observed }: ObservedPlan): boolean =>
      observed !== undefined && (listener ?? observed.observation?.settle) !== undefined;
    this.nodes = [...new Set(nodesOf(plan).filter(isWanted))];
    for (const node of this.nodes) executor.setCached?.(node, true);
  }

  /** Computes the metrics, once the action has succeeded. */
  async report(job: JobContext): Promise<void> {
    for (const node of this.nodes) {
      const { name, metrics, observation } = node[OBSERVED] as Observed;
      const totals = operators.groupBy(node, [], metrics, job.settings);
      for await (const batch of this.executor.execute(totals, { ...job, progress: () => {}, scanned: () => {} })) {
        const [row] = rowMaker(schemaOf(totals.output), {})(batch) as Metrics[];
        this.listener?.(name, row);
        settle(observation, () => row);
      }
    }
  }

  /** Passes on the action's failure. */
  fail(error: unknown): void {
    for (const node of this.nodes) settle(node[OBSERVED]?.observation, () => Promise.reject(error));
  }

  release(): void {
    for (const node of this.nodes) this.executor.setCached?.(node, false);
  }
}

function settle(observation: Observation | undefined, outcome: () => Metrics | Promise<Metrics>): void {
  if (observation?.settle === undefined) return;
  observation.settle(outcome());
  observation.settle = undefined;
}
