// A resolved plan as Spark Connect's relation. Every relation has its plan's columns, under their wire names.
import { type Attribute, type Expression, MillraceError, type Plan } from "@millrace/core/connector";
import { ENUMS, type WireExpression, type WireRelation } from "../protocol/messages.js";
import { aggregateRelation, windowRelation } from "./aggregates.js";
import { closureRefused, unknownNode, wireExpression, wireKey, wireOrder } from "./expressions.js";
import { alias, balanced, call, cast, column, defined, named, newPlanId, project, text, wireName } from "./nodes.js";

export type PlanOf<Kind extends Plan["kind"]> = Extract<Plan, { kind: Kind }>;

/** What a plan needs from the session that runs it. */
export interface PlanSources {
  scan(plan: PlanOf<"scan">): WireRelation;
  local(plan: PlanOf<"local">): Promise<WireRelation>;
  /** Hears of each node once it is translated. */
  translated(plan: Plan, relation: WireRelation): void;
}

const JOINS = ENUMS["Join.JoinType"];
const JOIN_TYPES = {
  inner: JOINS.INNER,
  left: JOINS.LEFT_OUTER,
  right: JOINS.RIGHT_OUTER,
  full: JOINS.FULL_OUTER,
  semi: JOINS.LEFT_SEMI,
  anti: JOINS.LEFT_ANTI,
};
const { UNION, INTERSECT, EXCEPT } = ENUMS["SetOperation.SetOpType"];
const { EXISTS } = ENUMS["SubqueryExpression.SubqueryType"];

/** Set operations match columns by position. */
function byPosition(input: WireRelation, { output }: Plan): WireRelation {
  return project(
    input,
    output.map((each, i) => alias(column(each), `p${i}`)),
  );
}

function fromPositions(input: WireRelation, { output }: Plan): WireRelation {
  return project(
    input,
    defined(output, (i) => named(`p${i}`)),
  );
}

function joinRelation(plan: PlanOf<"join">, left: WireRelation, right: WireRelation): WireRelation {
  const condition = plan.condition && wireExpression(plan.condition);
  if (plan.type !== "existence")
    return { join: { left, right, joinCondition: condition, joinType: JOIN_TYPES[plan.type] } };
  // The protocol has no such join, but Spark makes one of EXISTS.
  const planId = newPlanId();
  const matches = {
    common: { planId },
    filter: { input: right, condition: condition ?? { literal: { boolean: true } } },
  };
  const exists = alias(
    { subqueryExpression: { planId, subqueryType: EXISTS } },
    wireName(plan.output[plan.output.length - 1]),
  );
  return { withRelations: { root: project(left, [...plan.left.output.map(column), exists]), references: [matches] } };
}

function expandRelation({ projections, output }: PlanOf<"expand">, input: WireRelation): WireRelation {
  const row = (values: readonly Expression[]): WireExpression =>
    call("named_struct", ...values.flatMap((value, i) => [text(wireName(output[i])), wireExpression(value)]));
  return project(input, [alias(call("inline", call("array", ...projections.map(row))), ...output.map(wireName))]);
}

function explodeRelation(
  { child, collection, hasPosition, isOuter, output }: PlanOf<"explode">,
  input: WireRelation,
): WireRelation {
  const generator = call(`${hasPosition ? "pos" : ""}explode${isOuter ? "_outer" : ""}`, wireExpression(collection));
  return project(input, [
    ...child.output.map(column),
    alias(generator, ...output.slice(child.output.length).map(wireName)),
  ]);
}

function repartitionRelation(
  { count, keys, shuffles, directions }: PlanOf<"repartition">,
  input: WireRelation,
): WireRelation {
  if (directions !== undefined) {
    const order = wireOrder(keys.map((expression, index) => ({ expression, ...directions[index] })));
    return {
      repartitionByExpression: {
        input,
        partitionExprs: order.map((sortOrder) => ({ sortOrder })),
        numPartitions: count,
      },
    };
  }
  if (count !== undefined && keys.length === 0)
    return { repartition: { input, numPartitions: count, shuffle: shuffles } };
  return { repartitionByExpression: { input, partitionExprs: keys.map(wireKey), numPartitions: count } };
}

function deduplicateRelation({ keys }: PlanOf<"deduplicate">, input: WireRelation): WireRelation {
  if (keys.length === 0) return { limit: { input, limit: 1 } };
  return { deduplicate: { input, columnNames: keys.map((key) => wireName(key as Attribute)) } };
}

/** The protocol counts in 32 bits. */
function rowCount(count: number): number {
  if (count < 2 ** 31) return count;
  throw new MillraceError("UNSUPPORTED_ON_SPARK", `Spark takes no limit or offset as large as ${count}.`);
}

function overChild(plan: Extract<Plan, { child: Plan }>, input: WireRelation): WireRelation {
  switch (plan.kind) {
    case "project":
      return project(
        input,
        defined(plan.output, (i) => wireExpression(plan.expressions[i])),
      );
    case "filter":
      return { filter: { input, condition: wireExpression(plan.condition) } };
    case "limit":
      return { limit: { input, limit: rowCount(plan.count) } };
    case "offset":
      return { offset: { input, offset: rowCount(plan.count) } };
    case "aggregate":
      return aggregateRelation(plan, input);
    case "hint":
      return { hint: { input, name: plan.name } };
    case "sort":
      return plan.order.length === 0
        ? input
        : { sort: { input, order: wireOrder(plan.order), isGlobal: plan.isGlobal } };
    case "deduplicate":
      return deduplicateRelation(plan, input);
    case "window":
      return windowRelation(plan, input);
    case "expand":
      return expandRelation(plan, input);
    case "explode":
      return explodeRelation(plan, input);
    case "sample":
      return { sample: { input, upperBound: plan.fraction, withReplacement: plan.withReplacement, seed: plan.seed } };
    case "repartition":
      return repartitionRelation(plan, input);
    case "userMap":
      throw closureRefused(`the function given to ${plan.form}`);
    default:
      throw unknownNode(plan);
  }
}

async function translate(plan: Plan, sources: PlanSources): Promise<WireRelation> {
  const operands = (...plans: readonly Plan[]): Promise<WireRelation[]> =>
    Promise.all(plans.map(async (each) => byPosition(await wireRelation(each, sources), each)));
  // It then reads nothing, which lets TRUNCATE overwrite a table with none of its own rows.
  if (plan.kind === "limit" && plan.count === 0)
    return sources.local({ kind: "local", batches: [], output: plan.output });
  switch (plan.kind) {
    case "scan":
      return sources.scan(plan);
    case "local":
      return sources.local(plan);
    case "range": {
      const range = { start: plan.start, end: plan.end, step: plan.step, numPartitions: plan.partitions };
      return project(
        { range },
        defined(plan.output, () => named("id")),
      );
    }
    case "join":
      return joinRelation(plan, await wireRelation(plan.left, sources), await wireRelation(plan.right, sources));
    case "union": {
      const union = balanced(await operands(...plan.inputs), (leftInput, rightInput) => ({
        setOp: { leftInput, rightInput, setOpType: UNION, isAll: true },
      }));
      return fromPositions(union, plan);
    }
    case "setOperation": {
      const [leftInput, rightInput] = await operands(plan.left, plan.right);
      const setOpType = plan.operation === "intersect" ? INTERSECT : EXCEPT;
      return fromPositions({ setOp: { leftInput, rightInput, setOpType, isAll: plan.keepsDuplicates } }, plan);
    }
    default:
      if (plan.child === undefined) throw unknownNode(plan as never);
      return overChild(plan, await wireRelation(plan.child, sources));
  }
}

export async function wireRelation(plan: Plan, sources: PlanSources): Promise<WireRelation> {
  const relation = await translate(plan, sources);
  sources.translated(plan, relation);
  return relation;
}

/** The top of a plan: each column with exactly the type that the script was told, since its bytes are read by that. */
export function withResultTypes(input: WireRelation, output: readonly Attribute[]): WireRelation {
  return project(
    input,
    output.map((each, i) => alias(cast(column(each), each.type), `r${i}`)),
  );
}

/** The top of a plan that is written: each column under its own name. */
export function withOwnNames(input: WireRelation, output: readonly Attribute[]): WireRelation {
  const stored = (each: Attribute): WireExpression => ({
    alias: {
      expr: cast(column(each), each.type),
      name: [each.name],
      metadata: each.metadata && JSON.stringify(each.metadata),
    },
  });
  return project(input, output.map(stored));
}
