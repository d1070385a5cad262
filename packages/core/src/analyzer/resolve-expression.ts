import { isAggregateName } from "../functions/registry.js";
import { castMode, castNode, coerce, resolveCall } from "../functions/resolve-call.js";
import { chainOperands, joinChain, MAX_LOPSIDED_CHAIN } from "../plan/chains.js";
import { type Expression, literal, someNode } from "../plan/expression.js";
import type { CallSyntax, Syntax } from "../plan/syntax.js";
import { checkPositional } from "../sql/named-arguments.js";
import { INT } from "../types/data-type.js";
import { explainOverflow, MillraceError } from "../types/errors.js";
import { resolveFunctionCall, resolveVariable } from "./call-arguments.js";
import { modifiedArguments, unsupportedModifier, withFilter } from "./call-modifiers.js";
import { isGenerator } from "./generator.js";
import { groupingCall, isGroupingFunction } from "./grouping-sets.js";
import { isOrderedListagg, resolveOrderedListagg } from "./ordered-listagg.js";
import { resolveMember, resolveName } from "./resolve-name.js";
import type { Scope } from "./scope.js";
import { rebind } from "./self-join.js";
import { findRoutine } from "./session-names.js";
import { expandStar } from "./star.js";
import { updatedStruct } from "./struct-updates.js";
import { timeLiteral } from "./time-literal.js";
import { userFunctionsOf } from "./user-functions.js";
import { isWindowFunction, resolveWindow } from "./window-call.js";

export { coerce, resolveCall };

const ONE: Syntax = { kind: "value", type: INT, value: 1 };

export function hasAggregate(expression: Expression): boolean {
  return someNode(expression, ({ kind }) => kind === "aggregate");
}

function checkPlacement(name: string): void {
  if (isWindowFunction(name)) {
    throw new MillraceError("WINDOW_FUNCTION_WITHOUT_OVER_CLAUSE", `${name} needs a window.`, { hint: "Add over(…)." });
  }
  if (isGenerator(name)) {
    throw new MillraceError("UNSUPPORTED_GENERATOR", `${name} must be a whole column of a selection.`, {
      hint: "Select it in a step of its own.",
    });
  }
}

/** Resolves a list in which a star stands for several columns. */
export function resolveAll(list: readonly Syntax[], scope: Scope): Expression[] {
  return list.flatMap((syntax) =>
    syntax.kind === "star" ? expandStar(syntax, scope) : resolveExpression(syntax, scope),
  );
}

function checkNesting(call: Expression): Expression {
  if (call.kind !== "aggregate" || !call.args.some(hasAggregate)) return call;
  throw new MillraceError("NESTED_AGGREGATE_FUNCTION", `an argument of ${call.name} is itself an aggregate.`, {
    hint: "Aggregate in two steps.",
  });
}

export function isAggregate({ name, user: given }: CallSyntax, { settings }: Scope): boolean {
  const user = given ?? userFunctionsOf(settings).get(name.toLowerCase());
  return user === undefined ? isAggregateName(name) : user.form === "aggregate";
}

function countsRows({ name, args, distinct }: CallSyntax): boolean {
  const [star] = args;
  const isBareStar = args.length === 1 && star.kind === "star" && star.except === undefined;
  if (name.toLowerCase() !== "count" || !isBareStar || distinct) return false;
  if (star.path.length === 0) return true;
  throw new MillraceError(
    "INVALID_USAGE_OF_STAR_WITH_TABLE_IDENTIFIER_IN_COUNT",
    "count takes * without a table's name.",
    {
      hint: "Use count(*) for all rows, or list the columns that must not be null.",
    },
  );
}

/** Allows an aggregate of aggregates, as a window does. */
export function resolveCallSyntax(syntax: CallSyntax, given: Scope): Expression {
  const { name } = syntax;
  const routine = syntax.user === undefined ? findRoutine(name, given.settings) : undefined;
  if (routine !== undefined) return routine.scalar(syntax, given);
  checkPositional(syntax);
  checkPlacement(name);
  if (isGroupingFunction(name)) return groupingCall(name, resolveAll(syntax.args, given));
  const scope =
    given.preferred !== undefined && isAggregate(syntax, given) ? { ...given, preferred: undefined } : given;
  if (isOrderedListagg(syntax)) return withFilter(resolveOrderedListagg(syntax, scope), syntax, scope);
  const args = countsRows(syntax) ? [ONE] : modifiedArguments(syntax);
  const call = resolveFunctionCall({ ...syntax, args }, scope);
  if (syntax.distinct && !hasAggregate(call)) throw unsupportedModifier(name, "DISTINCT");
  return withFilter(call, syntax, scope);
}

/** Resolves a long chain of `and` or of `or` without recursing along it. `undefined` for any other call. */
function resolveLongChain(call: CallSyntax, scope: Scope): Expression | undefined {
  const { name } = call;
  if (name !== "and" && name !== "or") return undefined;
  const operands = chainOperands<Syntax>(call, (node) =>
    node.kind === "call" && node.name === name && node.args.length === 2 ? node.args : undefined,
  );
  if (operands.length <= MAX_LOPSIDED_CHAIN) return undefined;
  return joinChain(resolveAll(operands, scope), (left, right) => resolveCall(name, [left, right], scope.settings));
}

/** Resolves the names in an expression and gives each node its type. */
export function resolveExpression(syntax: Syntax, scope: Scope): Expression {
  try {
    return resolveNode(syntax, scope);
  } catch (error) {
    throw explainOverflow(error);
  }
}

function resolveNode(syntax: Syntax, scope: Scope): Expression {
  const { settings } = scope;
  switch (syntax.kind) {
    case "name":
      return resolveVariable(syntax.path, scope) ?? resolveName(syntax.path, scope);
    case "value":
      return literal(syntax.type, syntax.value);
    case "time":
      return timeLiteral(syntax.type, syntax.text, settings);
    case "subquery":
      if (scope.subquery !== undefined) return scope.subquery(syntax, scope);
      throw new MillraceError("UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY", "a subquery cannot be used here.");
    case "resolved":
      return rebind(syntax.expression, syntax.origin, scope);
    case "alias":
      return resolveExpression(syntax.child, scope);
    case "member":
      return resolveMember(resolveExpression(syntax.child, scope), syntax.name, settings);
    case "update": {
      const value = syntax.value && resolveExpression(syntax.value, scope);
      return updatedStruct(resolveExpression(syntax.child, scope), syntax.path, value, settings);
    }
    case "cast":
      return castNode(
        resolveExpression(syntax.child, scope),
        syntax.type,
        syntax.isTry ? "try" : castMode(settings),
        false,
      );
    case "call": {
      const call = resolveLongChain(syntax, scope) ?? checkNesting(resolveCallSyntax(syntax, scope));
      return call.kind === "aggregate" && scope.outer !== undefined ? scope.outer.lift(call) : call;
    }
    case "over":
      return resolveWindow(syntax, scope);
    case "order":
      throw new MillraceError("UNSUPPORTED_FEATURE", "asc and desc can only be used on a sort key.");
    case "aliases":
      throw new MillraceError("MULTI_ALIAS_WITHOUT_GENERATOR", "only a generator such as explode takes several names.");
    case "lambda":
      throw new MillraceError("INVALID_LAMBDA_FUNCTION_CALL", "a lambda can only be a function's argument.");
    case "star":
      throw new MillraceError("INVALID_USAGE_OF_STAR_OR_REGEX", "* cannot be used here.");
  }
}
