import { type Attribute, conjunction, type Expression, substitute } from "../plan/expression.js";
import { type JoinType, joinPlan, type Plan } from "../plan/plan.js";
import { callSyntax, resolvedSyntax, type Syntax } from "../plan/syntax.js";
import { sameName } from "../types/data-type.js";
import { MillraceError } from "../types/errors.js";
import type { Settings } from "../types/settings.js";
import { suggest } from "../types/suggest.js";
import { asCondition, checkNoAggregate } from "./operators.js";
import { resolveCall, resolveExpression } from "./resolve-expression.js";
import { joinKeysOf, type MarkedProjection, reveal, type Scope, scopeOf } from "./scope.js";
import { passThrough, projectPlan, renamed, type Selected } from "./select.js";
import { apartFrom, isCopyOf } from "./self-join.js";

const JOIN_TYPES = new Map<string, JoinType>([
  ["inner", "inner"],
  ["cross", "inner"],
  ["outer", "full"],
  ["full", "full"],
  ["fullouter", "full"],
  ["left", "left"],
  ["leftouter", "left"],
  ["right", "right"],
  ["rightouter", "right"],
  ["semi", "semi"],
  ["leftsemi", "semi"],
  ["anti", "anti"],
  ["leftanti", "anti"],
]);

export function parseJoinType(name: string): JoinType {
  const type = JOIN_TYPES.get(String(name).toLowerCase().replaceAll("_", ""));
  if (type !== undefined) return type;
  throw new MillraceError("UNSUPPORTED_JOIN_TYPE", `"${name}" is not a join type.`, {
    hint: suggest(String(name), [...JOIN_TYPES.keys()]),
  });
}

/** In `df.join(df, df.col("a").eq(df.col("b")))`, Spark takes one column from each side. */
function takeFromEachSide(syntax: Syntax, left: Plan, right: Plan, settings: Settings): Syntax {
  if (syntax.kind !== "call") return syntax;
  const isOfBoth = (arg: Syntax): boolean => arg.kind === "resolved" && arg.origin === left && isCopyOf(right, left);
  if ((syntax.name === "=" || syntax.name === "<=>") && syntax.args.every(isOfBoth)) {
    const sides = [left, right].map((side, i) =>
      resolvedSyntax(resolveExpression(syntax.args[i], scopeOf(side, settings))),
    );
    return callSyntax(syntax.name, ...sides);
  }
  return { ...syntax, args: syntax.args.map((arg) => takeFromEachSide(arg, left, right, settings)) };
}

export function joinScope(left: Plan, right: Plan, settings: Settings): Scope {
  const joinKeys = [...joinKeysOf(left), ...joinKeysOf(right)];
  return { columns: [...left.output, ...right.output], settings, inputs: [left, right], joinKeys };
}

/** The sides must be apart already. */
export function joinOn(type: JoinType, left: Plan, right: Plan, given: Expression, settings: Settings): Plan {
  const condition = asCondition(given, settings, "JOIN_CONDITION_IS_NOT_BOOLEAN_TYPE");
  checkNoAggregate([condition]);
  const plain = joinPlan(type, left, right, condition);
  const joined = joinPlan(type, reveal(left, [condition]), reveal(right, [condition]), condition);
  if (joined.output.length === plain.output.length) return joined;
  const projection: MarkedProjection = { ...projectPlan(joined, plain.output.map(passThrough)), role: "join" };
  return projection;
}

export function join(type: JoinType, left: Plan, other: Plan, syntax: Syntax | undefined, settings: Settings): Plan {
  const right = apartFrom(left, other);
  if (syntax === undefined) return joinPlan(type, left, right);
  const condition = resolveExpression(
    takeFromEachSide(syntax, left, right, settings),
    joinScope(left, right, settings),
  );
  return joinOn(type, left, right, condition, settings);
}

/** As in Spark, a name that a side has twice means the first of those columns. */
function keyOf(name: string, side: Plan, sideName: string, settings: Settings): Attribute {
  const key = side.output.find((column) => sameName(column.name, name, settings.caseSensitive));
  if (key !== undefined) return key;
  const known = side.output.map((column) => column.name);
  throw new MillraceError("UNRESOLVED_USING_COLUMN_FOR_JOIN", `the ${sideName} side has no such column.`, {
    column: name,
    hint: suggest(name, known),
  });
}

/** The keys come first, once each; then the rest of the left's columns, and the rest of the right's. */
export function joinUsing(type: JoinType, left: Plan, other: Plan, names: readonly string[], settings: Settings): Plan {
  const right = apartFrom(left, other);
  if (names.length === 0) return joinPlan(type, left, right);
  const pairs = names.map((name) => [keyOf(name, left, "left", settings), keyOf(name, right, "right", settings)]);
  const joined = joinPlan(type, left, right, conjunction(pairs.map((pair) => resolveCall("=", pair, settings))));
  const padded = new Map(joined.output.map((column) => [column.id, column]));
  const merged = (pair: readonly Attribute[]): Selected => {
    if (type !== "full") return passThrough(pair[type === "right" ? 1 : 0]);
    const sides = pair.map((key) => substitute(key, padded));
    return renamed(resolveCall("coalesce", sides, settings), pair[0].name);
  };
  const keyIds = new Set(pairs.flat().map(({ id }) => id));
  const rest = joined.output.filter(({ id }) => !keyIds.has(id)).map(passThrough);
  const projection: MarkedProjection = { ...projectPlan(joined, [...pairs.map(merged), ...rest]), role: "join" };
  return projection;
}
