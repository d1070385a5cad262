import { type DataType, type Expression, MillraceError, type SortOrder } from "@millrace/core/connector";
import { ENUMS, type Message, type WireExpression } from "../protocol/messages.js";
import { LENIENT_FORMS, REWRITES } from "./functions.js";
import { wireLiteral } from "./literals.js";
import { balanced, call, cast, column, extract, lambda, text, variable } from "./nodes.js";

type Call = Extract<Expression, { kind: "call" }>;

const { ASCENDING, DESCENDING } = ENUMS["Expression.SortOrder.SortDirection"];
const { FIRST, LAST } = ENUMS["Expression.SortOrder.NullOrdering"];
const TAKES_OPTIONS = /^(?:from|to|schema_of)_(?:json|csv|xml)$/;

export function closureRefused(what: string): MillraceError {
  return new MillraceError("UNSUPPORTED_ON_SPARK", `${what} is JavaScript, which a Spark cluster cannot run.`, {
    hint: "Write it with built-in functions, or apply it to the collected rows.",
  });
}

/** For a kind of node that a later @millrace/core has added. With today's kinds, a call does not compile. */
export function unknownNode(node: never): MillraceError {
  return new MillraceError("UNSUPPORTED_ON_SPARK", `"${(node as { kind: string }).kind}" cannot be sent to Spark.`, {
    hint: "Update @millrace/spark-connect.",
  });
}

/**
 * Spark works out a precision or an interval's fields again from the arguments that we have already cast, and
 * arrays_zip names its fields after our columns on the wire. A cast that changes nothing is dropped by Spark.
 */
export function withOwnType(wire: WireExpression, { name, type }: { name: string; type: DataType }): WireExpression {
  const mayDiffer = type.kind === "decimal" || type.kind.endsWith("_interval") || name === "arrays_zip";
  return mayDiffer ? cast(wire, type) : wire;
}

function operandsOf(name: string, node: Expression): Expression[] {
  return node.kind === "call" && node.name === name ? node.args.flatMap((arg) => operandsOf(name, arg)) : [node];
}

function lenient(node: Expression): WireExpression {
  if (node.kind === "cast") return cast(lenient(node.args[0]), node.type, "try");
  const form = node.kind === "call" ? LENIENT_FORMS.get(node.name) : undefined;
  if (form === undefined) return wireExpression(node);
  const operand = (arg: Expression): Expression =>
    arg.kind === "cast" && arg.isImplicit ? { ...arg, mode: "try" } : arg;
  return call(form, ...(node as Call).args.map(operand).map(wireExpression));
}

function isEmptyMap(node: Expression | undefined): boolean {
  return node?.kind === "literal" && node.type.kind === "map" && (node.value as unknown[] | null)?.length === 0;
}

function wireCall(node: Call): WireExpression {
  const { name } = node;
  if (node.user !== undefined) throw closureRefused(`the function ${node.user.name}`);
  if (name === "try_eval") return lenient(node.args[0]);
  if (name === "and" || name === "or")
    return balanced(operandsOf(name, node).map(wireExpression), (a, b) => call(name, a, b));
  // Spark takes options only as a call of map() with arguments.
  const hasNoOptions = TAKES_OPTIONS.test(name) && node.args.length > 1 && isEmptyMap(node.args.at(-1));
  const args = (hasNoOptions ? node.args.slice(0, -1) : node.args).map(wireExpression);
  return REWRITES.get(name)?.(...args) ?? { unresolvedFunction: { functionName: name, arguments: args } };
}

function variableName({ level }: { level: number }): string {
  return `v${level}`;
}

export function wireExpression(node: Expression): WireExpression {
  switch (node.kind) {
    case "attribute":
      return column(node);
    case "literal":
      return wireLiteral(node.type, node.value);
    case "cast":
      return cast(wireExpression(node.args[0]), node.type, node.mode);
    case "call":
      return withOwnType(wireCall(node), node);
    case "field":
      return extract(wireExpression(node.args[0]), text(node.name));
    case "lambda":
      return lambda(node.parameters.map(variableName), wireExpression(node.args[0]));
    case "variable":
      return variable(variableName(node));
    case "aggregate":
      throw new MillraceError("INTERNAL_ERROR", `${node.name} stands outside an aggregation.`);
    default:
      throw unknownNode(node);
  }
}

export function wireOrder(order: readonly SortOrder[]): Message<"Expression.SortOrder">[] {
  return order.map(({ expression, descending, nullsFirst }) => ({
    child: wireKey(expression),
    direction: descending ? DESCENDING : ASCENDING,
    nullOrdering: nullsFirst ? FIRST : LAST,
  }));
}

/** Where Spark would take a bare integer for a column's position. */
export function wireKey(key: Expression): WireExpression {
  return key.kind === "literal" ? cast(wireExpression(key), key.type) : wireExpression(key);
}
