import type { Aggregation } from "../connector/source.js";
import { escapeControls } from "../types/escape.js";
import { typeName } from "../types/type-text.js";
import { type Expression, type FrameBound, type SortOrder, schemaOf, type WindowFunction } from "./expression.js";
import type { Plan, ScanPlan } from "./plan.js";
import { printExpression, printPredicate } from "./print-expression.js";
import { childrenOf } from "./traverse.js";

/** What an engine adds to a printed plan. */
export interface PlanNotes {
  /** What a scan's source has to say about it. */
  details?(scan: ScanPlan): Readonly<Record<string, string>> | undefined;
  /** The node's line, given its usual one. */
  line?(plan: Plan, usual: string): string;
}

export function printDirection({ descending, nullsFirst }: Pick<SortOrder, "descending" | "nullsFirst">): string {
  return `${descending ? "DESC" : "ASC"} NULLS ${nullsFirst ? "FIRST" : "LAST"}`;
}

export function bracketed(items: readonly string[]): string {
  return `[${items.join(", ")}]`;
}

function aggregationFacts({ keys, aggregates }: Aggregation): Record<string, string> {
  return {
    PushedAggregates: bracketed(
      aggregates.map(({ name, column }) => `${name.toUpperCase()}(${column?.path.join(".") ?? "*"})`),
    ),
    PushedGroupBy: bracketed(keys.map((key) => key.path.join("."))),
  };
}

/** What a scan reads, and what has been pushed into it. */
export function scanFacts(plan: ScanPlan, zone: string, notes: PlanNotes): Record<string, string> {
  const { partitionFilters = [], predicates = [], limit, orderBy, aggregation } = plan.pushdown ?? {};
  const order = orderBy?.map((key) => `${key.column.path.join(".")} ${printDirection(key)}`).join(", ");
  return {
    ...notes.details?.(plan),
    PartitionFilters: bracketed(partitionFilters.map((filter) => printExpression(filter, zone))),
    PushedFilters: bracketed(predicates.map((predicate) => printPredicate(predicate, zone))),
    ...(aggregation && aggregationFacts(aggregation)),
    ...(limit !== undefined &&
      (order ? { PushedTopN: `ORDER BY [${order}] LIMIT ${limit}` } : { PushedLimit: `${limit}` })),
    ReadSchema: typeName(schemaOf(plan.output)),
  };
}

function scanLines(plan: ScanPlan, zone: string, notes: PlanNotes): string[] {
  return Object.entries(scanFacts(plan, zone, notes)).map(([name, text]) => `   ${name}: ${text}`);
}

function printBound(bound: FrameBound, unbounded: string, zone: string): string {
  if ("offset" in bound) return `${printExpression(bound.offset, zone)} ${bound.kind.toUpperCase()}`;
  return bound.kind === "current" ? "CURRENT ROW" : `UNBOUNDED ${unbounded}`;
}

export function printWindowFunction({ name, args, frame, ignoreNulls }: WindowFunction, zone: string): string {
  const call = `${name}(${args.map((arg) => printExpression(arg, zone)).join(", ")})${ignoreNulls ? " IGNORE NULLS" : ""}`;
  const [start, end] = [printBound(frame.start, "PRECEDING", zone), printBound(frame.end, "FOLLOWING", zone)];
  return `${call} ${frame.unit.toUpperCase()} BETWEEN ${start} AND ${end}`;
}

function nodeLine(plan: Plan, zone: string): string {
  const print = (expression: Expression): string => printExpression(expression, zone);
  const list = (expressions: readonly Expression[]): string => bracketed(expressions.map(print));
  const order = (keys: readonly SortOrder[]): string =>
    bracketed(keys.map((key) => `${print(key.expression)} ${printDirection(key)}`));
  switch (plan.kind) {
    case "scan":
      return `Scan ${plan.relation.format}`;
    case "local":
      return `LocalRelation ${list(plan.output)}`;
    case "range":
      return `Range (${plan.start}, ${plan.end}, step=${plan.step})`;
    case "project": {
      const texts = plan.expressions.map(print);
      return `Project ${bracketed(plan.output.map(({ name }, i) => (texts[i] === name ? name : `${texts[i]} AS ${name}`)))}`;
    }
    case "filter":
      return `Filter ${print(plan.condition)}`;
    case "limit":
      return `Limit ${plan.count}`;
    case "offset":
      return `Offset ${plan.count}`;
    case "aggregate":
      return `Aggregate keys=${list(plan.keys)}, functions=${list(plan.aggregates)}`;
    case "join":
      return `Join ${plan.type}${plan.condition === undefined ? "" : `, ${print(plan.condition)}`}`;
    case "hint":
      return `Hint ${plan.name}`;
    case "sort":
      return `Sort ${order(plan.order)}${plan.isGlobal ? "" : " within partitions"}`;
    case "union":
      return "Union";
    case "setOperation":
      return `${plan.operation === "except" ? "Except" : "Intersect"}${plan.keepsDuplicates ? " all" : ""}`;
    case "deduplicate":
      return `Deduplicate ${list(plan.keys)}`;
    case "window": {
      const functions = bracketed(plan.functions.map((call) => printWindowFunction(call, zone)));
      return `Window ${functions}, partitionBy=${list(plan.partitionBy)}, orderBy=${order(plan.order)}`;
    }
    case "expand":
      return `Expand ${bracketed(plan.projections.map(list))}, ${list(plan.output)}`;
    case "explode":
      return `Generate ${plan.hasPosition ? "pos" : ""}explode${plan.isOuter ? "_outer" : ""}(${print(plan.collection)})`;
    case "userMap":
      return `UserFunction ${plan.form}(${plan.code.name}), ${list(plan.output)}`;
    case "sample":
      return `Sample ${plan.fraction}${plan.withReplacement ? " with replacement" : ""}, seed=${plan.seed}`;
    case "repartition":
      return plan.shuffles
        ? `Repartition${plan.directions ? "ByRange" : ""} ${plan.count ?? "any"}, keys=${list(plan.keys)}`
        : `Coalesce ${plan.count}`;
  }
}

export function printPlan(plan: Plan, zone: string, notes: PlanNotes = {}): string {
  const lines: string[] = [];
  const pending = [{ node: plan, first: "", rest: "" }];
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    const { node, first, rest } = next;
    const usual = nodeLine(node, zone);
    lines.push(first + (notes.line?.(node, usual) ?? usual));
    if (node.kind === "scan") lines.push(...scanLines(node, zone, notes).map((line) => rest + line));
    for (const [fromEnd, child] of childrenOf(node).toReversed().entries()) {
      pending.push({
        node: child,
        first: rest + (fromEnd === 0 ? "+- " : ":- "),
        rest: rest + (fromEnd === 0 ? "   " : ":  "),
      });
    }
  }
  return `${lines.map((line) => escapeControls(line)).join("\n")}\n`;
}
