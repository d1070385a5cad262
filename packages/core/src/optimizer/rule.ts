import type { Table } from "../connector/source.js";
import type { Plan, Relation } from "../plan/plan.js";
import type { Settings } from "../types/settings.js";
import type { Sizes } from "./sizes.js";

export interface OptimizerContext {
  readonly settings: Settings;
  readonly sizes: Sizes;
  /** The query's one current time, in microseconds. `optimize` sets it for all the rules. */
  readonly now?: bigint;
  tableOf(relation: Relation): Table;
}

/** Gives a plan with the same output columns and the same rows. */
export type Rule = (plan: Plan, context: OptimizerContext) => Plan;
