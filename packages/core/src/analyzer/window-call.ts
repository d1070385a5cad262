import { evaluateConstant, isConstant } from "../functions/evaluate.js";
import {
  type Expression,
  literal,
  mapArgs,
  newAttribute,
  type SortOrder,
  type WindowFrame,
  type WindowFunction,
} from "../plan/expression.js";
import { printExpression } from "../plan/print-expression.js";
import type { CallSyntax, Syntax, WindowSyntax } from "../plan/syntax.js";
import { DOUBLE, INT, isIntegral, sameName, VOID } from "../types/data-type.js";
import { MillraceError } from "../types/errors.js";
import type { Settings } from "../types/settings.js";
import { unsupportedModifier } from "./call-modifiers.js";
import { counterDiff } from "./counter-diff.js";
import { coerce, isAggregate, resolveAll, resolveCallSyntax, resolveExpression } from "./resolve-expression.js";
import type { Scope } from "./scope.js";
import { printOrder, resolveOrder } from "./sort-order.js";
import { printFrame, resolveFrame, UP_TO_CURRENT_ROW } from "./window-frame.js";

type Signature = Pick<WindowFunction, "name" | "args" | "type" | "nullable">;

const ARITIES = new Map<string, readonly [min: number, max: number]>([
  ["row_number", [0, 0]],
  ["rank", [0, Infinity]],
  ["dense_rank", [0, Infinity]],
  ["percent_rank", [0, Infinity]],
  ["cume_dist", [0, 0]],
  ["ntile", [0, 1]],
  ["lag", [1, 3]],
  ["lead", [1, 3]],
  ["nth_value", [2, 2]],
  ["counter_diff", [1, 2]],
]);

export function isWindowFunction(name: string): boolean {
  return ARITIES.has(name.toLowerCase());
}

function constantInt(name: string, given: Expression | undefined, least: number, settings: Settings): Expression {
  if (given === undefined) return literal(INT, 1);
  const value =
    isConstant(given) && isIntegral(given.type) ? evaluateConstant(coerce(given, INT, settings), settings) : null;
  if (typeof value === "number" && value >= least) return literal(INT, value);
  throw new MillraceError("DATATYPE_MISMATCH", `${name} needs a constant${least > 0 ? ", positive" : ""} integer.`);
}

function windowOnlySignature(name: string, args: readonly Expression[], settings: Settings): Signature {
  const [min, max] = ARITIES.get(name) ?? [0, 0];
  if (args.length < min || args.length > max) {
    throw new MillraceError("WRONG_NUM_ARGS", `${name} does not take ${args.length} arguments.`);
  }
  const [value, count, fallback = literal(VOID, null)] = args;
  switch (name) {
    case "counter_diff":
      return { name, args, type: value.type, nullable: true };
    case "ntile":
      return { name, args: [constantInt(name, value, 1, settings)], type: INT, nullable: false };
    case "nth_value":
      return { name, args: [value, constantInt(name, count, 1, settings)], type: value.type, nullable: true };
    case "lag":
    case "lead": {
      const all = [value, constantInt(name, count, -Infinity, settings), coerce(fallback, value.type, settings)];
      return { name, args: all, type: value.type, nullable: value.nullable || fallback.nullable };
    }
    default:
      return { name, args: [], type: name === "percent_rank" || name === "cume_dist" ? DOUBLE : INT, nullable: false };
  }
}

function checkModifiers({ name, distinct, filter, withinGroup, ignoreNulls }: CallSyntax): void {
  if (distinct || filter || withinGroup) throw unsupportedModifier(name, "DISTINCT, FILTER or WITHIN GROUP");
  if (ignoreNulls !== undefined && !/^(lag|lead|nth_value)$/i.test(name))
    throw unsupportedModifier(name, "IGNORE NULLS");
}

/** Follows a name into the WINDOW clause, where it may stand for another name. */
function definitionOf(window: WindowSyntax, scope: Scope): WindowSyntax {
  const { name } = window;
  if (name === undefined) return window;
  const { namedWindows = [], settings } = scope;
  const found = namedWindows.filter((named) => sameName(named.name, name, settings.caseSensitive));
  if (found.length === 1)
    return definitionOf(found[0].window, {
      ...scope,
      namedWindows: namedWindows.filter((named) => named !== found[0]),
    });
  if (found.length > 1) throw new MillraceError("INVALID_SQL_SYNTAX", `the window "${name}" is defined twice.`);
  throw new MillraceError("MISSING_WINDOW_SPECIFICATION", `the WINDOW clause defines no "${name}".`);
}

/** A ranking function may be given the frame that it has anyway, and lag and lead none. */
function checkOwnFrame(name: string, frame: WindowSyntax["frame"]): void {
  const unit = name === "cume_dist" ? "range" : "rows";
  const isOwn = frame?.unit === unit && frame.start.kind === "unbounded" && frame.end.kind === "current";
  if (frame === undefined || (isOwn && name !== "lag" && name !== "lead")) return;
  throw new MillraceError("INVALID_WINDOW_SPEC_FOR_AGGREGATION_FUNC", `${name} takes no frame.`, {
    hint: "Use a window without one.",
  });
}

/** A window without its frame, and the means to compute functions over it. */
class ResolvedWindow {
  private readonly partitionBy: readonly Expression[];
  readonly order: readonly SortOrder[];

  constructor(
    { partitionBy, orderBy }: WindowSyntax,
    private readonly scope: Scope,
  ) {
    this.partitionBy = resolveAll(partitionBy, scope);
    this.order = resolveOrder(orderBy, scope);
  }

  column(name: string, call: WindowFunction): Expression {
    const attribute = newAttribute({ name, type: call.type, nullable: call.nullable });
    this.scope.windows?.push({ partitionBy: this.partitionBy, order: this.order, call, attribute });
    return attribute;
  }

  print(list: readonly Expression[]): string {
    return list.map((item) => printExpression(item, this.scope.settings.timeZone)).join(", ");
  }

  columnName(callText: string, frameText: string): string {
    const { partitionBy, order, scope } = this;
    const clauses = [
      partitionBy.length > 0 && `PARTITION BY ${this.print(partitionBy)}`,
      order.length > 0 && `ORDER BY ${order.map((key) => printOrder(key, scope.settings.timeZone)).join(", ")}`,
      frameText,
    ];
    return `${callText} OVER (${clauses.filter(Boolean).join(" ")})`;
  }
}

function frameText({ name, args }: Signature, frame: WindowFrame, zone: string): string {
  if (name !== "lag" && name !== "lead")
    return printFrame(name === "cume_dist" ? { ...frame, unit: "range" } : frame, zone);
  const shift = (name === "lag" ? -1 : 1) * Number(printExpression(args[1], zone));
  return `ROWS BETWEEN ${shift} FOLLOWING AND ${shift} FOLLOWING`;
}

function resolveWindowOnly(call: CallSyntax, syntax: WindowSyntax, ignoreNulls: boolean, scope: Scope): Expression {
  checkModifiers(call);
  const name = call.name.toLowerCase();
  const signature = windowOnlySignature(name, resolveAll(call.args, scope), scope.settings);
  const window = new ResolvedWindow(syntax, scope);
  if (window.order.length === 0)
    throw new MillraceError("WINDOW_FUNCTION_FRAME_NOT_ORDERED", `${name} needs a window with an order.`);
  if (name !== "nth_value") checkOwnFrame(name, syntax.frame);
  const frame = name === "nth_value" ? resolveFrame(syntax.frame, window.order, scope) : UP_TO_CURRENT_ROW;
  const callText = `${name.endsWith("rank") ? name.toUpperCase() : name}(${window.print(signature.args)})`;
  const label = window.columnName(callText, frameText(signature, frame, scope.settings.timeZone));
  if (name !== "counter_diff") return window.column(label, { ...signature, frame, ignoreNulls });
  const lastPresent = (value: Expression): Expression =>
    window.column(label, { ...windowOnlySignature("lag", [value], scope.settings), frame, ignoreNulls: true });
  return { ...counterDiff(signature.args, lastPresent, scope.settings), label };
}

/** A call may stand for an expression of several aggregates, and each is then computed over the window. */
function resolveAggregateOver(call: CallSyntax, syntax: WindowSyntax, scope: Scope): Expression {
  const whole = resolveCallSyntax(call, scope);
  const window = new ResolvedWindow(syntax, scope);
  const frame = resolveFrame(syntax.frame, window.order, scope);
  const label = window.columnName(window.print([whole]), printFrame(frame, scope.settings.timeZone));
  const overWindow = (node: Expression): Expression => {
    if (node.kind !== "aggregate") return mapArgs(node, overWindow);
    if (node.distinct)
      throw new MillraceError("DISTINCT_WINDOW_FUNCTION_UNSUPPORTED", "DISTINCT cannot be used over a window.");
    return window.column(label, { ...node, frame, ignoreNulls: false });
  };
  return whole.kind === "aggregate" ? overWindow(whole) : { ...overWindow(whole), label };
}

export function resolveWindow(
  { child, window, ignoreNulls = child.kind === "call" && child.ignoreNulls === true }: Syntax & { kind: "over" },
  scope: Scope,
): Expression {
  if (scope.windows === undefined) {
    throw new MillraceError("WINDOW_FUNCTION_NOT_ALLOWED_IN_CLAUSE", "a window function cannot be used here.", {
      hint: "Add it as a column first.",
    });
  }
  const syntax = definitionOf(window, scope);
  if (child.kind === "call" && isWindowFunction(child.name))
    return resolveWindowOnly(child, syntax, ignoreNulls, scope);
  if (child.kind === "call" && isAggregate(child, scope)) return resolveAggregateOver(child, syntax, scope);
  // A name that is not known is the likelier fault.
  resolveExpression(child, scope);
  throw new MillraceError("UNSUPPORTED_EXPR_FOR_WINDOW", "only an aggregate or a window function takes a window.");
}
