// Each function resolves one step of a query against its child, and gives the new plan.

import { isOrderable } from "../functions/coercion.js";
import { type Attribute, type Expression, newAttribute } from "../plan/expression.js";
import { filterPlan, type LimitPlan, limitPlan, type Plan } from "../plan/plan.js";
import { printExpression } from "../plan/print-expression.js";
import type { Syntax } from "../plan/syntax.js";
import { LONG } from "../types/data-type.js";
import { MillraceError } from "../types/errors.js";
import type { Settings } from "../types/settings.js";
import { typeName } from "../types/type-text.js";
import type { Generator } from "./generator.js";
import type { GroupingSets } from "./grouping-sets.js";
import { checkWithinReach, LateAggregates } from "./late-aggregates.js";
import { hasAggregate, resolveAll, resolveExpression } from "./resolve-expression.js";
import { reveal, type Scope, scopeOf } from "./scope.js";
import { passThrough, projectPlan, queryPlan, resolveSelection } from "./select.js";
import { resolveOrder } from "./sort-order.js";
import { withTimeWindowName } from "./time-window.js";
import { type PendingWindow, windowExpressions, withWindows } from "./window.js";

/** Drops the columns that were added to `columns` on the way. */
export function withOnly(columns: readonly Attribute[], plan: Plan): Plan {
  return plan.output.length === columns.length ? plan : projectPlan(plan, columns.map(passThrough));
}

/** As in Spark, a filter or a sort may use a column that an earlier `select` left out. */
function lenientScope(child: Plan, late: LateAggregates, settings: Settings): Scope {
  return { ...scopeOf(child, settings), seesDropped: true, aliases: late.names };
}

export function asCondition(condition: Expression, settings: Settings, code = "DATATYPE_MISMATCH"): Expression {
  if (condition.type.kind === "boolean") return condition;
  const text = printExpression(condition, settings.timeZone);
  throw new MillraceError(code, `the condition ${text} is ${typeName(condition.type)}, not boolean.`);
}

export function checkNoAggregate(expressions: readonly Expression[], code = "UNSUPPORTED_EXPR_FOR_OPERATOR"): void {
  if (!expressions.some(hasAggregate)) return;
  throw new MillraceError(code, "an aggregate cannot be used here.", {
    hint: "Aggregate first, give the result a name, and use that name.",
  });
}

export function filter(child: Plan, syntax: Syntax, settings: Settings): Plan {
  const late = new LateAggregates(child, settings);
  const condition = asCondition(late.rewrite(resolveExpression(syntax, lenientScope(child, late, settings))), settings);
  checkNoAggregate([condition], "INVALID_WHERE_CONDITION");
  const input = reveal(late.plan(), [condition]);
  checkWithinReach([condition], input);
  return withOnly(child.output, filterPlan(input, condition));
}

export function sort(child: Plan, keys: readonly Syntax[], isGlobal: boolean, settings: Settings): Plan {
  if (keys.length === 0) throw new MillraceError("CANNOT_BE_EMPTY", "sorting needs at least one key.");
  const late = new LateAggregates(child, settings);
  const windows: PendingWindow[] = [];
  const written = resolveOrder(keys, { ...lenientScope(child, late, settings), windows });
  const order = written.map((key) => ({ ...key, expression: late.rewrite(key.expression) }));
  const expressions = [...order.map((key) => key.expression), ...windows.flatMap(windowExpressions)];
  checkNoAggregate(expressions);
  const input = withWindows(reveal(late.plan(), expressions), windows);
  checkWithinReach(expressions, input);
  return withOnly(child.output, { kind: "sort", child: input, order, isGlobal, output: input.output });
}

function checkCount(what: string, count: number): void {
  if (Number.isSafeInteger(count) && count >= 0) return;
  throw new MillraceError("INVALID_LIMIT_LIKE_EXPRESSION", `${what} is a whole number of 0 or more, not ${count}.`);
}

export function limit(child: Plan, count: number): LimitPlan {
  checkCount("a limit", count);
  return limitPlan(child, count);
}

export function offset(child: Plan, count: number): Plan {
  checkCount("an offset", count);
  return { kind: "offset", child, count, output: child.output };
}

/** The output is the keys and then `list`. `setsOf` gives the grouping sets for a number of keys. */
export function groupBy(
  child: Plan,
  keys: readonly Syntax[],
  list: readonly Syntax[],
  settings: Settings,
  setsOf?: (keyCount: number) => GroupingSets,
): Plan {
  const scope = withTimeWindowName(scopeOf(child, settings), keys);
  const windows: PendingWindow[] = [];
  const generators: Generator[] = [];
  const selectedKeys = resolveSelection(keys, scope);
  const selection = [...selectedKeys, ...resolveSelection(list, { ...scope, windows }, generators)];
  const grouping = { keys: selectedKeys.map(({ expression }) => expression), sets: setsOf?.(selectedKeys.length) };
  return queryPlan(child, { selection, windows, generators, grouping }, settings);
}

export function checkComparable(columns: readonly Attribute[]): void {
  const map = columns.find(({ type }) => !isOrderable(type));
  if (map !== undefined)
    throw new MillraceError("UNSUPPORTED_FEATURE", "maps cannot be compared.", { column: map.name });
}

export function deduplicate(child: Plan, keys: readonly Attribute[] = child.output): Plan {
  checkComparable(keys);
  return { kind: "deduplicate", child, keys, output: child.output };
}

export function randomSeed(): bigint {
  return BigInt(Math.floor(Math.random() * 2 ** 53));
}

export function sample(child: Plan, fraction: number, withReplacement: boolean, seed: bigint): Plan {
  if (fraction >= 0 && (withReplacement ? Number.isFinite(fraction) : fraction <= 1)) {
    return { kind: "sample", child, fraction, withReplacement, seed, output: child.output };
  }
  const range = withReplacement ? "0 or more" : "from 0 to 1";
  throw new MillraceError("INVALID_FRACTION_VALUE", `a sample's fraction is ${range}, not ${fraction}.`);
}

function checkPartitionCount(count: number | undefined): void {
  if (count !== undefined && !(Number.isInteger(count) && count > 0)) {
    throw new MillraceError(
      "INVALID_PARTITION_COUNT",
      `a number of partitions is a whole number of 1 or more, not ${count}.`,
    );
  }
}

export function repartition(
  child: Plan,
  count: number | undefined,
  list: readonly Syntax[],
  shuffles: boolean,
  settings: Settings,
): Plan {
  checkPartitionCount(count);
  const keys = resolveAll(list, scopeOf(child, settings));
  checkNoAggregate(keys);
  const input = reveal(child, keys);
  return withOnly(child.output, { kind: "repartition", child: input, count, keys, shuffles, output: input.output });
}

export function range(start: bigint, end: bigint, step: bigint, partitions?: number): Plan {
  if (step === 0n) throw new MillraceError("INVALID_PARAMETER_VALUE", "a range's step cannot be 0.");
  return {
    kind: "range",
    start,
    end,
    step,
    partitions,
    output: [newAttribute({ name: "id", type: LONG, nullable: false })],
  };
}

/** Cuts the rows into ranges of their keys, which may say how they are ordered. */
export function repartitionByRange(
  child: Plan,
  count: number | undefined,
  list: readonly Syntax[],
  settings: Settings,
): Plan {
  if (list.length === 0) throw new MillraceError("WRONG_NUM_ARGS", "repartitionByRange needs at least one column.");
  checkPartitionCount(count);
  const order = resolveOrder(list, scopeOf(child, settings));
  const keys = order.map(({ expression }) => expression);
  checkNoAggregate(keys);
  const directions = order.map(({ descending, nullsFirst }) => ({ descending, nullsFirst }));
  const input = reveal(child, keys);
  return withOnly(child.output, {
    kind: "repartition",
    child: input,
    count,
    keys,
    directions,
    shuffles: true,
    output: input.output,
  });
}
