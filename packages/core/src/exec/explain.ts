import { buildSideOf } from "../optimizer/build-side.js";
import { joinKeysOf, nullAwareKeys } from "../optimizer/join-keys.js";
import { isBroadcast, topOf } from "../optimizer/plan-facts.js";
import { findRepeats } from "../optimizer/repeated-plans.js";
import type { Sizes } from "../optimizer/sizes.js";
import type { ExplainMode } from "../plan/executor.js";
import type { JoinPlan, Plan } from "../plan/plan.js";
import { type PlanNotes, printPlan } from "../plan/print-plan.js";
import { typeName } from "../types/type-text.js";
import { createPhysicalPlan } from "./planner/create-physical-plan.js";
import { listOperators, printOperators } from "./planner/print-physical-plan.js";

/** The plans of one query, and what is needed to print them. */
export interface Explained {
  readonly analyzed: Plan;
  readonly optimized: Plan;
  readonly sizes: Sizes;
  readonly details: NonNullable<PlanNotes["details"]>;
  readonly zone: string;
}

function joinLine(plan: JoinPlan, usual: string, sizes: Sizes): string {
  const side = buildSideOf(plan, sizes);
  const method = (nullAwareKeys(plan) ?? joinKeysOf(plan)).left.length > 0 ? "Hash" : "NestedLoop";
  return `${isBroadcast(plan[side]) ? "Broadcast" : ""}${method}${usual}, build=${side}`;
}

function physicalLine(plan: Plan, usual: string, sizes: Sizes): string {
  if (plan.kind === "join") return joinLine(plan, usual, sizes);
  if (plan.kind === "limit" && topOf(plan) !== undefined) return `TakeOrdered ${plan.count}`;
  return plan.kind === "aggregate" || plan.kind === "deduplicate" ? `Hash${usual}` : usual;
}

/** Calls are analysed as they are made, so the parsed plan is the analysed one without its types. */
export function explainText({ analyzed, optimized, sizes, details, zone }: Explained, mode: ExplainMode): string {
  if (mode === "formatted") {
    const physicalPlan = createPhysicalPlan(optimized, { sizes, repeats: findRepeats(optimized) });
    return printOperators(listOperators(physicalPlan, { zone, details }), false);
  }
  const section = (title: string, text: string): string => `== ${title} ==\n${text}`;
  const line = (plan: Plan, usual: string): string => physicalLine(plan, usual, sizes);
  const physical = section("Physical Plan", printPlan(optimized, zone, { details, line }));
  if (mode === "cost") {
    const withSize = (plan: Plan, usual: string): string =>
      `${usual}, Statistics(sizeInBytes=${Math.round(sizes.bytes(plan))}, rowCount=${Math.round(sizes.rows(plan))})`;
    return [section("Optimized Logical Plan", printPlan(optimized, zone, { line: withSize })), physical].join("\n");
  }
  if (mode !== "extended") return physical;
  const written = printPlan(analyzed, zone);
  const columns = analyzed.output.map(({ name, type }) => `${name}: ${typeName(type)}`).join(", ");
  return [
    section("Parsed Logical Plan", written),
    section("Analyzed Logical Plan", `${columns}\n${written}`),
    section("Optimized Logical Plan", printPlan(optimized, zone)),
    physical,
  ].join("\n");
}
