// Guesses at how many rows a plan gives. They choose between plans, and never change an answer.
import { allocateValues } from "../columns/vector.js";
import type { ColumnRange, TableStatistics } from "../connector/source.js";
import { type Attribute, conjuncts, type Expression } from "../plan/expression.js";
import type { JoinPlan, Plan, Relation, ScanPlan } from "../plan/plan.js";
import { childrenOf } from "../plan/traverse.js";
import { type DataType, isIntegral, isNested } from "../types/data-type.js";
import { joinKeysOf } from "./join-keys.js";
import { nodeBelowRowSteps, rangeLength } from "./plan-facts.js";
import { type ColumnFacts, selectivity } from "./selectivity.js";

const UNKNOWN_ROWS = 1e6;
const STORED_BYTES_PER_VALUE = 8;
/** What a row costs in an operator, besides its values. */
const ROW_BYTES = 16;
const ITEMS_PER_COLLECTION = 4;

function valueBytes(type: DataType): number {
  if (isNested(type)) return 64;
  return type.kind === "string" || type.kind === "binary" ? 24 : allocateValues(type, 1).byteLength;
}

function rangeFacts({ type }: Attribute, range: ColumnRange | undefined, rows: number): ColumnFacts {
  if (range === undefined || !["number", "bigint"].includes(typeof range.min)) return { distinct: rows };
  const [min, max] = [Number(range.min), Number(range.max)];
  const isCountable = isIntegral(type) || type.kind === "date" || type.kind === "decimal";
  return { distinct: isCountable ? Math.min(rows, max - min + 1) : rows, min, max };
}

export class Sizes {
  private readonly known = new WeakMap<Plan, number>();

  private readonly assumed = new WeakMap<Relation, Plan>();

  constructor(private readonly tableStatistics: (relation: Relation) => TableStatistics & { columnCount: number }) {}

  /** Says that a relation has the rows of a plan. */
  assume(relation: Relation, plan: Plan): void {
    this.assumed.set(relation, plan);
  }

  rows(plan: Plan): number {
    // Children first, without recursion, since a plan may be thousands of nodes deep.
    const pending = [plan];
    while (pending.length > 0) {
      const node = pending[pending.length - 1];
      const unknown = this.known.has(node) ? [] : childrenOf(node).filter((child) => !this.known.has(child));
      if (unknown.length > 0) pending.push(...unknown);
      else if (!this.known.has(pending.pop() as Plan)) this.known.set(node, Math.max(1, this.estimate(node)));
    }
    return this.known.get(plan) as number;
  }

  bytes(plan: Plan): number {
    return this.rows(plan) * plan.output.reduce((sum, column) => sum + valueBytes(column.type), ROW_BYTES);
  }

  /** What is known of a value where it first arises, before any filter. */
  facts(plan: Plan, expression: Expression): ColumnFacts {
    let [node, value] = [plan, expression];
    for (;;) {
      while (value.kind === "cast") [value] = value.args;
      if (value.kind !== "attribute") return { distinct: this.rows(node) };
      const { id } = value;
      const place = node.output.findIndex((column) => column.id === id);
      if (node.kind === "scan") {
        return rangeFacts(
          value,
          this.statisticsOf(node.relation).ranges?.get(node.output[place]?.name ?? value.name),
          this.tableRows(node),
        );
      }
      const definition =
        node.kind === "project" ? node.expressions[place] : node.kind === "aggregate" ? node.keys[place] : undefined;
      const children = childrenOf(node);
      const source = definition
        ? children[0]
        : children.find(({ output }) => output.some((column) => column.id === id));
      if (source === undefined) return { distinct: this.rows(node) };
      [node, value] = [source, definition ?? value];
    }
  }

  /** The share of a plan's rows that pass. */
  passing(plan: Plan, conditions: readonly Expression[]): number {
    return selectivity(conditions, (expression) => this.facts(plan, expression));
  }

  /** How many values some keys may take together. */
  keyCount(plan: Plan, keys: readonly Expression[]): number {
    return keys.reduce((product, key) => product * this.facts(plan, key).distinct, 1);
  }

  /** The rows of the largest table below, which bounds how many keys there are however they are filtered. */
  sourceRows(plan: Plan): number {
    const node = nodeBelowRowSteps(plan);
    if (node.kind === "scan") return this.tableRows(node);
    return Math.max(this.rows(node), ...childrenOf(node).map((child) => this.sourceRows(child)));
  }

  /** How many values the keys of a join range over. The side with fewer is taken to hold them all. */
  sharedKeyCount(left: Plan, leftKeys: readonly Expression[], right: Plan, rightKeys: readonly Expression[]): number {
    const counts = [this.keyCount(left, leftKeys), this.keyCount(right, rightKeys)];
    return Math.max(1, Math.min(...counts, this.sourceRows(left), this.sourceRows(right)));
  }

  private statisticsOf(relation: Relation): TableStatistics & { columnCount: number } {
    const plan = this.assumed.get(relation);
    if (plan === undefined) return this.tableStatistics(relation);
    return { rows: this.rows(plan), columnCount: plan.output.length };
  }

  private tableRows({ relation }: ScanPlan): number {
    const { rows, bytes, columnCount } = this.statisticsOf(relation);
    return Math.max(
      1,
      rows ?? (bytes === undefined ? UNKNOWN_ROWS : bytes / STORED_BYTES_PER_VALUE / Math.max(1, columnCount)),
    );
  }

  private joinRows(plan: JoinPlan): number {
    const [left, right] = [this.rows(plan.left), this.rows(plan.right)];
    const keys = joinKeysOf(plan);
    const pairs =
      (left * right) / this.sharedKeyCount(plan.left, keys.left, plan.right, keys.right) / 2 ** keys.residual.length;
    switch (plan.type) {
      case "inner":
        return pairs;
      case "left":
        return Math.max(pairs, left);
      case "right":
        return Math.max(pairs, right);
      case "full":
        return Math.max(pairs, left + right);
      case "semi":
        return Math.min(pairs, left);
      case "anti":
        return Math.max(left - pairs, left / 2);
      case "existence":
        return left;
    }
  }

  private estimate(plan: Plan): number {
    switch (plan.kind) {
      case "scan": {
        const { partitionFilters = [], applied = [], limit = Infinity } = plan.pushdown ?? {};
        return Math.min(limit, this.tableRows(plan) * this.passing(plan, [...partitionFilters, ...applied]));
      }
      case "local":
        return plan.batches.reduce((sum, batch) => sum + batch.length, 0);
      case "range":
        return Number(rangeLength(plan));
      case "filter":
        return this.rows(plan.child) * this.passing(plan.child, conjuncts(plan.condition));
      case "limit":
        return Math.min(plan.count, this.rows(plan.child));
      case "aggregate":
      case "deduplicate":
        return Math.min(this.rows(plan.child), this.keyCount(plan.child, plan.keys));
      case "join":
        return this.joinRows(plan);
      case "union":
        return plan.inputs.reduce((sum, input) => sum + this.rows(input), 0);
      case "expand":
        return this.rows(plan.child) * plan.projections.length;
      case "explode":
        return this.rows(plan.child) * ITEMS_PER_COLLECTION;
      case "sample":
        return this.rows(plan.child) * plan.fraction;
      default:
        return childrenOf(plan).length === 0 ? UNKNOWN_ROWS : this.rows(childrenOf(plan)[0]);
    }
  }
}
