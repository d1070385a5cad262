// A common table expression, a view or a DataFrame that a query uses twice is computed once, if it is costly.
//
// Each use is replaced by a stand-in scan while the query is optimized. What the optimizer has then done to the
// stand-ins tells which columns and rows are needed at all, and the common plan is optimized by itself for just those:
//
//   WITH t AS (big join) SELECT a FROM t WHERE k = 1 UNION ALL SELECT b FROM t WHERE k = 2
//   computes once:       SELECT a, b, k FROM (big join) WHERE k = 1 OR k = 2
//
// A plan that only scans, filters and projects is not shared, since reading it again costs no more than storing it.

import { originalOf } from "../analyzer/self-join.js";
import type { Table } from "../connector/source.js";
import { isVolatile } from "../functions/evaluate.js";
import { resolveCall } from "../functions/resolve-call.js";
import { joinChain } from "../plan/chains.js";
import {
  type Attribute,
  type Call,
  conjunction,
  conjuncts,
  type Expression,
  newAttribute,
  schemaOf,
  someNode,
  substitute,
} from "../plan/expression.js";
import { filterPlan, limitPlan, type Plan, type Relation, type ScanPlan } from "../plan/plan.js";
import { childrenOf, expressionsOf, nodesOf, rewritePlan, transformPlanUp, withChildren } from "../plan/traverse.js";
import { internalError } from "../types/errors.js";
import { cannotFail } from "./conditions.js";
import { definitionsOf, isBroadcast, withColumns } from "./plan-facts.js";
import type { OptimizerContext, Rule } from "./rule.js";

const COSTLY_KINDS = new Set<Plan["kind"]>(["aggregate", "join", "window", "deduplicate", "setOperation", "userMap"]);
/** These depend on where a row was read, which stored rows no longer tell. */
const TASK_FUNCTIONS = new Set(["input_file_name", "spark_partition_id", "monotonically_increasing_id"]);

const commonPlans = new WeakSet<Plan>();

/** Whether the optimizer has put this very plan in several places, for it to be run once. */
export function isCommonPlan(plan: Plan): boolean {
  return commonPlans.has(plan);
}

/** What one use needs of a common plan. */
interface Use {
  readonly scan: ScanPlan;
  readonly condition: Expression | undefined;
}

/** The plan of which this one is a copy with other column ids, or else itself. */
function firstOriginal(plan: Plan): Plan {
  let first = plan;
  for (let earlier = originalOf(first); earlier !== undefined; earlier = originalOf(first)) first = earlier;
  return first;
}

function callsAny(node: Plan, test: (call: Call) => boolean): boolean {
  return expressionsOf(node).some((expression) => someNode(expression, (part) => part.kind === "call" && test(part)));
}

function isCostly(plan: Plan): boolean {
  return nodesOf(plan).some((node) => COSTLY_KINDS.has(node.kind) || callsAny(node, (call) => call.user !== undefined));
}

function countOriginals(nodes: readonly Plan[]): Map<Plan, number> {
  const counts = new Map<Plan, number>();
  for (const original of nodes.map(firstOriginal)) counts.set(original, (counts.get(original) ?? 0) + 1);
  return counts;
}

/** The originals of the largest costly plans that occur more than once. */
function findCommonPlans(root: Plan): Plan[] {
  const nodes = nodesOf(root);
  if (nodes.every((node) => childrenOf(node).length < 2)) return [];
  const counts = countOriginals(nodes);
  const pending = [root];
  const repeated: Plan[] = [];
  for (const node of pending) {
    // A hint must stay where its join can see it.
    if (counts.get(firstOriginal(node)) === 1 || isBroadcast(node)) pending.push(...childrenOf(node));
    else repeated.push(node);
  }
  const common = [...countOriginals(repeated)].filter(([plan, count]) => count > 1 && isCostly(plan));
  if (common.length > 0 && nodes.some((node) => callsAny(node, ({ name }) => TASK_FUNCTIONS.has(name)))) return [];
  return common.map(([plan]) => plan);
}

/** A column's name ends in its place in the common plan. The union keeps the optimizer from narrowing its structs. */
function standIn(use: Plan, relation: Relation): Plan {
  const output = use.output.map((column, place) => newAttribute({ ...column, name: `${column.name}#${place}` }));
  return { kind: "union", inputs: [{ kind: "scan", relation, output }], output: use.output };
}

function placeIn(standInName: string): number {
  return Number(standInName.slice(standInName.lastIndexOf("#") + 1));
}

function usesOf(root: Plan, relation: Relation): Use[] {
  const isUse = (node: Plan): node is ScanPlan => node.kind === "scan" && node.relation === relation;
  return nodesOf(root).flatMap((parent) =>
    childrenOf(parent)
      .filter(isUse)
      .map((scan) => ({ scan, condition: parent.kind === "filter" ? parent.condition : undefined })),
  );
}

/** The common plan, cut down to the rows and columns that some use needs. */
function neededPart(common: Plan, uses: readonly Use[], { settings }: OptimizerContext): Plan {
  const columnFor = ({ name }: Attribute): Attribute => common.output[placeIn(name)];
  const conditions = uses.flatMap(({ scan, condition }) =>
    // A condition that could fail must not meet the rows that another one was written to keep from it.
    condition === undefined || isVolatile(condition) || !conjuncts(condition).some(cannotFail)
      ? []
      : substitute(
          conjunction(conjuncts(condition).filter(cannotFail)),
          definitionsOf(scan.output, scan.output.map(columnFor)),
        ),
  );
  const limit = Math.max(...uses.map(({ scan }) => scan.pushdown?.limit ?? Infinity));
  let rows = limit === Infinity ? common : limitPlan(common, limit);
  if (conditions.length === uses.length) {
    rows = filterPlan(
      rows,
      joinChain(conditions, (left, right) => resolveCall("or", [left, right], settings)),
    );
  }
  const needed = new Set(uses.flatMap(({ scan }) => scan.output.map(columnFor)));
  return withColumns(
    rows,
    common.output.filter((column) => needed.has(column)),
  );
}

/** Optimizes a plan by `optimizeTree`, and its common plans, each by itself, by calling this again. */
export function withCommonPlans(root: Plan, context: OptimizerContext, optimizeTree: Rule): Plan {
  const relations = new Map(
    findCommonPlans(root).map((plan): [Plan, Relation] => [plan, { format: "(common)", paths: [], options: {} }]),
  );
  if (relations.size === 0) return optimizeTree(root, context);
  const tables = new Map<Relation, Table>();
  for (const [plan, relation] of relations) {
    context.sizes.assume(relation, plan);
    const scan = (): never => {
      throw internalError("the stand-in for a common plan was scanned.");
    };
    tables.set(relation, { schema: schemaOf(plan.output), scan });
  }
  const withStandIns = rewritePlan(root, undefined, (node) => {
    const relation = relations.get(firstOriginal(node));
    if (relation !== undefined) return { below: [], build: () => standIn(node, relation) };
    return {
      below: childrenOf(node).map((child) => [child, undefined]),
      build: (children) => withChildren(node, children),
    };
  });
  const tableOf = (relation: Relation): Table => tables.get(relation) ?? context.tableOf(relation);
  const optimized = optimizeTree(withStandIns, { ...context, tableOf });
  const replacements = new Map<Plan, Plan>();
  for (const [plan, relation] of relations) {
    const uses = usesOf(optimized, relation);
    if (uses.length === 0) continue;
    const child = { ...withCommonPlans(neededPart(plan, uses, context), context, optimizeTree) };
    if (uses.length > 1) commonPlans.add(child);
    for (const { scan } of uses) {
      const expressions = scan.output.map(({ name }) => plan.output[placeIn(name)]);
      replacements.set(scan, { kind: "project", child, expressions, output: scan.output });
    }
  }
  return transformPlanUp(optimized, (node) => replacements.get(node) ?? node);
}
