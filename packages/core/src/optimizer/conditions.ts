// What can be told of a condition without running it.

import { findFunction } from "../functions/registry.js";
import { joinChain } from "../plan/chains.js";
import {
  type Attribute,
  argsOf,
  attributesIn,
  conjunction,
  conjuncts,
  type Expression,
  expressionKey,
  someNode,
} from "../plan/expression.js";
import { filterPlan, type Plan } from "../plan/plan.js";
import { BOOLEAN } from "../types/data-type.js";

const SAFE_CALLS = new Set(["=", "<=>", "<", "<=", ">", ">=", "in", "isnull", "isnotnull", "and", "or", "not"]);

export function idsOf(columns: readonly Attribute[]): Set<number> {
  return new Set(columns.map((column) => column.id));
}

export function usesOnly(expression: Expression, ids: { has(id: number): boolean }): boolean {
  return !someNode(expression, (node) => node.kind === "attribute" && !ids.has(node.id));
}

export function isCall(expression: Expression, name: string): boolean {
  return expression.kind === "call" && expression.name === name;
}

export function nodeCount(expression: Expression): number {
  return argsOf(expression).reduce((sum, arg) => sum + nodeCount(arg), 1);
}

/** Whether it only compares columns and literals, and so raises no error for any row. */
export function cannotFail(condition: Expression): boolean {
  return !someNode(condition, (node) => node.kind === "cast" || (node.kind === "call" && !SAFE_CALLS.has(node.name)));
}

function disjuncts(condition: Expression): Expression[] {
  return isCall(condition, "or") ? argsOf(condition).flatMap(disjuncts) : [condition];
}

function disjunction(conditions: readonly Expression[]): Expression {
  return joinChain(conditions, (left, right) => ({
    kind: "call",
    name: "or",
    args: [left, right],
    type: BOOLEAN,
    nullable: true,
  }));
}

export function withoutRepeats(conditions: readonly Expression[]): Expression[] {
  if (conditions.length < 2) return [...conditions];
  return [...new Map(conditions.map((condition) => [expressionKey(condition), condition])).values()];
}

export function withConditions(plan: Plan, conditions: readonly Expression[]): Plan {
  const isNever = conditions.some((condition) => condition.kind === "literal" && condition.value !== true);
  if (isNever) return { kind: "local", batches: [], output: plan.output };
  return conditions.length === 0 ? plan : filterPlan(plan, conjunction(withoutRepeats(conditions)));
}

/** `(a AND b) OR (a AND c)` gives `a` and `b OR c`. */
function factored(condition: Expression): Expression[] {
  const branches = disjuncts(condition).map(
    (branch) => new Map(conjuncts(branch).map((part) => [expressionKey(part), part])),
  );
  const isCommon = ([key, part]: [string, Expression]): boolean =>
    cannotFail(part) && branches.every((branch) => branch.has(key));
  const common = new Map([...branches[0]].filter(isCommon));
  if (common.size === 0) return [condition];
  const rests = branches.map((branch) => [...branch].flatMap(([key, part]) => (common.has(key) ? [] : [part])));
  return [
    ...common.values(),
    ...(rests.some((rest) => rest.length === 0) ? [] : [disjunction(rests.map(conjunction))]),
  ];
}

/** Conditions that are all true exactly where this one is. */
export function splitCondition(condition: Expression | undefined): Expression[] {
  if (condition === undefined) return [];
  return conjuncts(condition)
    .filter((part) => part.kind !== "literal" || part.value !== true)
    .flatMap((part) => (isCall(part, "or") ? factored(part) : [part]));
}

/** A weaker condition on these columns alone, from an OR of which every branch tests them. */
export function impliedOn(condition: Expression, ids: ReadonlySet<number>): Expression[] {
  if (!isCall(condition, "or")) return [];
  const isOwn = (part: Expression): boolean => usesOnly(part, ids) && attributesIn(part).length > 0 && cannotFail(part);
  const branches = disjuncts(condition).map((branch) => conjuncts(branch).filter(isOwn));
  return branches.every((parts) => parts.length > 0) ? splitCondition(disjunction(branches.map(conjunction))) : [];
}

function isNullWhere(expression: Expression, nullIds: ReadonlySet<number>): boolean {
  if (expression.kind === "attribute") return nullIds.has(expression.id);
  if (
    expression.kind === "cast" ||
    expression.kind === "field" ||
    isCall(expression, "in") ||
    isCall(expression, "not")
  ) {
    return isNullWhere(argsOf(expression)[0], nullIds);
  }
  if (expression.kind !== "call") return false;
  const definition = findFunction(expression.name);
  return (
    definition.kind === "scalar" &&
    definition.propagatesNull &&
    expression.args.some((arg) => isNullWhere(arg, nullIds))
  );
}

/** Whether no row passes in which all these columns are null. */
export function rejectsNulls(condition: Expression, nullIds: ReadonlySet<number>): boolean {
  const args = argsOf(condition);
  if (isCall(condition, "and")) return args.some((arg) => rejectsNulls(arg, nullIds));
  if (isCall(condition, "or")) return args.every((arg) => rejectsNulls(arg, nullIds));
  return isNullWhere(isCall(condition, "isnotnull") ? args[0] : condition, nullIds);
}
