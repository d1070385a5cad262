// The name of each node of a physical plan, and what it does.

import { type Attribute, conjunction, type Expression } from "../../plan/expression.js";
import { printExpression } from "../../plan/print-expression.js";
import { bracketed, type PlanNotes, printDirection, printWindowFunction, scanFacts } from "../../plan/print-plan.js";
import type { AggregationSpec, SortKey, SortSpec } from "../scheduler/stage.js";
import type { ExchangeNode, JoinNode, PhysicalPlan, SourceNode, StepNode } from "./physical-plan.js";

/** A node as `explain` and `profile` show it. */
export interface NodeDescription {
  readonly name: string;
  readonly details: Readonly<Record<string, string>>;
}

/** What is needed to print a node. */
export interface Describing extends PlanNotes {
  readonly zone: string;
}

function names(columns: readonly Attribute[], places?: readonly number[]): string {
  return bracketed((places?.map((place) => columns[place]) ?? columns).map(({ name }) => name));
}

function printKeys(keys: readonly SortKey[], input: readonly Attribute[]): string {
  return bracketed(keys.map((key) => `${input[key.column].name} ${printDirection(key)}`));
}

function printList(expressions: readonly Expression[], zone: string): string {
  return bracketed(expressions.map((expression) => printExpression(expression, zone)));
}

function sortDetails({ keys, limit }: SortSpec, input: readonly Attribute[]): Record<string, string> {
  if (limit === undefined) return { Order: printKeys(keys, input) };
  const groups = keys.slice(0, limit.groupKeyCount).map((key) => key.column);
  const order = printKeys(keys.slice(limit.groupKeyCount), input);
  return { Groups: names(input, groups), Order: order, Limit: `${limit.ranking} <= ${limit.count}` };
}

function aggregationDetails({ keys, aggregates }: AggregationSpec, zone: string): Record<string, string> {
  return { Keys: printList(keys, zone), Functions: printList(aggregates, zone) };
}

function describeStep({ step, child: { output: input } }: StepNode, zone: string): NodeDescription {
  const print = (expression: Expression): string => printExpression(expression, zone);
  switch (step.kind) {
    case "filter":
      return { name: "Filter", details: { Condition: print(step.condition) } };
    case "project":
      return { name: "Project", details: { Expressions: printList(step.expressions, zone) } };
    case "pick":
    case "number":
    case "count":
      return { name: "Project", details: {} };
    case "limit":
    case "offset":
      return { name: step.kind === "limit" ? "Limit" : "Offset", details: { Rows: `${step.count}` } };
    case "expand":
      return {
        name: "Expand",
        details: { Projections: bracketed(step.projections.map((list) => printList(list, zone))) },
      };
    case "explode":
      return { name: "Generate", details: { Collection: print(step.collection) } };
    case "sample":
      return { name: "Sample", details: { Fraction: `${step.fraction}`, Seed: `${step.seed}` } };
    case "aggregate":
      return { name: "HashAggregate", details: aggregationDetails(step.spec, zone) };
    case "sort":
      return { name: step.limit === undefined ? "Sort" : "GroupLimit", details: sortDetails(step, input) };
    case "groupLimit":
      return { name: "GroupLimit", details: sortDetails(step, input) };
    case "top":
      return { name: "TakeOrdered", details: { Order: printKeys(step.keys, input), Rows: `${step.count}` } };
    case "joinKey":
      return { name: "JoinKey", details: { Keys: names(input, step.columns) } };
    case "join":
      return { name: "HashJoin", details: {} };
    case "asyncCall":
      return { name: "AsyncCall", details: { Call: print(step.call) } };
    case "userMap":
      return { name: "UserFunction", details: { Function: `${step.form}(${step.code.name})` } };
    case "window": {
      const functions = bracketed(step.functions.map((call) => printWindowFunction(call, zone)));
      const details = { Partitions: names(input, step.partitionColumns), Order: printKeys(step.order, input) };
      return { name: "Window", details: { Functions: functions, ...details } };
    }
  }
}

function describeSource({ source }: SourceNode, describing: Describing): NodeDescription {
  if (source.kind === "local") return { name: "LocalTableScan", details: {} };
  if (source.kind === "scan")
    return { name: `Scan ${source.relation.format}`, details: scanFacts(source, describing.zone, describing) };
  return { name: "Range", details: { Start: `${source.start}`, End: `${source.end}`, Step: `${source.step}` } };
}

function describeExchange({ partitioning, output }: ExchangeNode): NodeDescription {
  const count = "count" in partitioning ? partitioning.count : undefined;
  const details = {
    ...(partitioning.kind === "hash" && { Keys: names(output, partitioning.columns) }),
    ...(partitioning.kind === "range" && { Order: printKeys(partitioning.keys, output) }),
    ...(count !== undefined && { Partitions: `${count}` }),
  };
  return { name: `Exchange ${partitioning.kind}`, details };
}

function describeJoin({ logical, keys, buildSide, strategy }: JoinNode, zone: string): NodeDescription {
  const isHashed = keys.left.length > 0;
  const details = {
    ...(isHashed && { "Left keys": printList(keys.left, zone), "Right keys": printList(keys.right, zone) }),
    ...(keys.residual.length > 0 && { Condition: printExpression(conjunction(keys.residual), zone) }),
    ...(strategy !== "partitioned" && { "Build side": buildSide }),
    ...(strategy !== undefined && { Strategy: strategy }),
  };
  return { name: `${isHashed ? "HashJoin" : "NestedLoopJoin"} ${logical.type}`, details };
}

function describeOperation(node: PhysicalPlan, describing: Describing): NodeDescription {
  const { zone } = describing;
  switch (node.kind) {
    case "source":
      return describeSource(node, describing);
    case "step": {
      const { name, details } = describeStep(node, zone);
      return { name: node.isPartial ? `${name} partial` : name, details };
    }
    case "numbering":
      return { name: "NumberPartitions", details: {} };
    case "exchange":
      return describeExchange(node);
    case "partialAggregate":
      return { name: "HashAggregate partial", details: aggregationDetails(node.spec, zone) };
    case "finalAggregate":
      return { name: "HashAggregate", details: aggregationDetails(node.child.child.spec, zone) };
    case "join":
      return describeJoin(node, zone);
    case "union":
      return { name: node.inputs.length === 0 ? "Empty" : "Union", details: {} };
    case "reuse":
      return { name: "Reuse", details: {} };
  }
}

export function describeNode(node: PhysicalPlan, describing: Describing): NodeDescription {
  const { name, details } = describeOperation(node, describing);
  return { name, details: { Output: names(node.output), ...details } };
}
