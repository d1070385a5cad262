// Arguments that are more than their values: lambdas, and the names that `struct` takes from how they were written.

import { coerce, lambdaSlots, resolveCall } from "../functions/resolve-call.js";
import { userCall } from "../functions/user/definitions.js";
import { type Expression, type LambdaVariable, literal } from "../plan/expression.js";
import { printExpression } from "../plan/print-expression.js";
import type { Syntax } from "../plan/syntax.js";
import { asNullable, type DataType, DOUBLE, STRING, sameName, sameType } from "../types/data-type.js";
import { MillraceError } from "../types/errors.js";
import { withCharPadding } from "./char-padding.js";
import { resolveAll, resolveExpression } from "./resolve-expression.js";
import { resolveMember } from "./resolve-name.js";
import type { Scope } from "./scope.js";
import { sessionConstant } from "./session-names.js";
import { userFunctionsOf } from "./user-functions.js";

/** A lambda's parameter hides a column of the same name. */
export function resolveVariable(path: readonly string[], { variables, settings }: Scope): Expression | undefined {
  const found = variables?.findLast(({ name }) => sameName(name, path[0], settings.caseSensitive));
  return found && path.slice(1).reduce<Expression>((parent, name) => resolveMember(parent, name, settings), found.node);
}

function resolveLambda(
  { params, body }: Syntax & { kind: "lambda" },
  functionName: string,
  before: readonly Expression[],
  scope: Scope,
): Expression {
  const { variables: outer = [], settings } = scope;
  const slots = lambdaSlots(functionName, before, params.length, settings);
  if (params.some((name, i) => params.slice(0, i).some((other) => sameName(name, other, settings.caseSensitive)))) {
    throw new MillraceError("INVALID_LAMBDA_FUNCTION_CALL", `the parameters (${params.join(", ")}) repeat a name.`);
  }
  const parameters = slots.map(
    ({ type, nullable }, i): LambdaVariable => ({
      kind: "variable",
      level: outer.length + i,
      args: [],
      type,
      nullable,
    }),
  );
  const variables = [...outer, ...parameters.map((node, i) => ({ name: params[i], node }))];
  const value = resolveExpression(body, { ...scope, variables });
  // The fields of a struct that is accumulated match by position.
  const zero = /^(aggregate|reduce)$/i.test(functionName) && before.length === 2 ? before[1] : undefined;
  const result = zero && sameShape(zero.type, value.type) ? coerce(value, asNullable(zero.type), settings) : value;
  return { kind: "lambda", parameters, args: [result], type: result.type, nullable: result.nullable };
}

/** For each higher-order function, how many parameters the lambda at each place has at least. */
const LAMBDA_PLACES = new Map<string, readonly number[]>([
  ...["transform", "filter", "exists", "forall"].map((name) => [name, [0, 1]] as const),
  ...["transform_keys", "transform_values", "map_filter", "array_sort"].map((name) => [name, [0, 2]] as const),
  ...["aggregate", "reduce"].map((name) => [name, [0, 0, 2, 1]] as const),
  ["zip_with", [0, 0, 2]],
  ["map_zip_with", [0, 0, 3]],
]);

/** As in Spark, a plain value in the place of a lambda is a lambda that ignores its parameters. */
function asLambda(syntax: Syntax, functionName: string, place: number): Syntax {
  const count = LAMBDA_PLACES.get(functionName.toLowerCase())?.[place] ?? 0;
  if (count === 0 || syntax.kind === "lambda" || syntax.kind === "star") return syntax;
  return { kind: "lambda", params: Array.from({ length: count }, (_, index) => `(unused ${index})`), body: syntax };
}

/** Whether two types differ in nothing but the names of struct fields and what may be null. */
function sameShape(a: DataType, b: DataType): boolean {
  if (a.kind === "array" && b.kind === "array") return sameShape(a.element, b.element);
  if (a.kind !== "struct" || b.kind !== "struct") return sameType(a, b);
  return a.fields.length === b.fields.length && a.fields.every((field, i) => sameShape(field.type, b.fields[i].type));
}

function fieldName(syntax: Syntax, value: Expression): string | undefined {
  if (syntax.kind === "alias") return syntax.name;
  if (syntax.kind === "name") return syntax.path.at(-1);
  const isNamed = value.kind === "field" || (value.kind === "attribute" && syntax.kind !== "over");
  return isNamed ? value.name : undefined;
}

function resolveStruct(list: readonly Syntax[], scope: Scope): Expression {
  const fields = list.flatMap((syntax) => resolveAll([syntax], scope).map((value) => ({ syntax, value })));
  const args = fields.flatMap(({ syntax, value }, i) => [
    literal(STRING, fieldName(syntax, value) ?? `col${i + 1}`),
    value,
  ]);
  const printed = fields.map(
    ({ syntax, value }) =>
      printExpression(value, scope.settings.timeZone) + (syntax.kind === "alias" ? ` AS ${syntax.name}` : ""),
  );
  return { ...resolveCall("named_struct", args, scope.settings), label: `struct(${printed.join(", ")})` };
}

/** Resolves a call of a function in the registry. */
export function resolveFunctionCall(
  { name, args: list, distinct, user: given }: Syntax & { kind: "call" },
  scope: Scope,
): Expression {
  const user = given ?? userFunctionsOf(scope.settings).get(name.toLowerCase());
  if (user !== undefined) {
    const call = userCall(user, resolveAll(list, scope), scope.settings);
    return distinct && call.kind === "aggregate" ? { ...call, distinct } : call;
  }
  const constant = list.length === 0 ? sessionConstant(name, scope.settings) : undefined;
  if (constant !== undefined) return constant;
  if (name.toLowerCase() === "struct") return resolveStruct(list, scope);
  const args: Expression[] = [];
  for (const written of list) {
    const syntax = asLambda(written, name, args.length);
    if (syntax.kind === "lambda") args.push(resolveLambda(syntax, name, args, scope));
    else if (syntax.kind === "star") args.push(...resolveAll([syntax], scope));
    else args.push(resolveExpression(syntax, scope));
  }
  // As in Spark, a sum or an average of timestamps is one of their seconds since 1970.
  if (args[0]?.type.kind === "timestamp" && /^(avg|mean|sum)$/i.test(name))
    args[0] = coerce(args[0], DOUBLE, scope.settings);
  const [parent, key] = args;
  if (
    name === "getitem" &&
    parent?.type.kind === "struct" &&
    key?.kind === "literal" &&
    typeof key.value === "string"
  ) {
    return resolveMember(parent, key.value, scope.settings);
  }
  return resolveCall(name, withCharPadding(name, args, scope.settings), scope.settings, distinct);
}
