// A call of `window` or `session_window` becomes a column that ordinary operators compute below the query.
//
// Fixed windows are arithmetic on microseconds. Where they overlap, a row is first repeated for each window that may hold
// it. Sessions come from window functions over each key's rows in order of time: a row opens a session if it comes after
// the end of every earlier row, and a session ends at the latest end among its rows.

import { castNode, resolveCall } from "../functions/resolve-call.js";
import { MICROSECOND, windowSizes } from "../functions/time/time-windows.js";
import {
  type Attribute,
  argsOf,
  type Call,
  type Expression,
  expressionKey,
  literal,
  mapArgs,
  newAttribute,
  someNode,
  type WindowFrame,
} from "../plan/expression.js";
import { filterPlan, type Plan } from "../plan/plan.js";
import type { Syntax } from "../plan/syntax.js";
import { type DataType, decimalType, INT, LONG, STRING, sameName, TIMESTAMP_NTZ } from "../types/data-type.js";
import { MillraceError } from "../types/errors.js";
import type { Settings } from "../types/settings.js";
import { explodePlan } from "./generator.js";
import { hasAggregate, resolveExpression } from "./resolve-expression.js";
import { resolveMember } from "./resolve-name.js";
import type { Scope } from "./scope.js";
import { passThrough, projectPlan, type Query, renamed } from "./select.js";
import { mapWindow, withWindows } from "./window.js";

const NAMES = ["window", "session_window"];
const EPOCH = literal(TIMESTAMP_NTZ, 0n);
const UNBOUNDED = { kind: "unbounded" } as const;
const EARLIER_ROWS: WindowFrame = {
  unit: "rows",
  start: UNBOUNDED,
  end: { kind: "preceding", offset: literal(INT, 1) },
};
const UP_TO_PEERS: WindowFrame = { unit: "range", start: UNBOUNDED, end: { kind: "current" } };
const ALL_ROWS: WindowFrame = { unit: "rows", start: UNBOUNDED, end: UNBOUNDED };

function isTimeWindow(node: Expression): node is Call {
  return node.kind === "call" && node.user === undefined && NAMES.includes(node.name);
}

/** Lets a query that groups by a time window refer to it by the function's name, as in `window.start`. */
export function withTimeWindowName(scope: Scope, keys: readonly Syntax[]): Scope {
  const key = keys.filter((syntax) => syntax.kind === "call").find(({ name }) => NAMES.includes(name.toLowerCase()));
  if (key === undefined) return scope;
  const { settings } = scope;
  return {
    ...scope,
    timeWindow: ([name, ...members]) =>
      sameName(name, key.name.toLowerCase(), settings.caseSensitive)
        ? members.reduce((parent, member) => resolveMember(parent, member, settings), resolveExpression(key, scope))
        : undefined,
  };
}

/** The one time window that the expressions use, if there is any. */
export function findTimeWindow(expressions: readonly Expression[]): Call | undefined {
  const callsIn = (node: Expression): Call[] => [
    ...(isTimeWindow(node) ? [node] : []),
    ...argsOf(node).flatMap(callsIn),
  ];
  const calls = expressions.filter((expression) => someNode(expression, isTimeWindow)).flatMap(callsIn);
  if (new Set(calls.map(expressionKey)).size <= 1 && !calls.some(hasAggregate)) return calls[0];
  throw new MillraceError("UNSUPPORTED_FEATURE", "a query can have only one time window, and not of an aggregate.", {
    hint: "Compute each window in a step of its own.",
  });
}

/** Adds operators on top of a plan, one at a time. */
class WindowPlanner {
  constructor(
    public plan: Plan,
    private readonly settings: Settings,
  ) {}

  /** The column that holds the call's value. */
  windowColumn(call: Call, keys: readonly Expression[] | undefined): Attribute {
    const time = this.column(call.args[0]);
    this.keep(this.call("isnotnull", time));
    const [start, end] = call.name === "window" ? this.fixedBounds(time, call) : this.sessionBounds(time, call, keys);
    const bounds = this.call("named_struct", literal(STRING, "start"), start, literal(STRING, "end"), end);
    return this.column({ ...this.cast(bounds, call.type), nullable: call.nullable }, call.name);
  }

  private fixedBounds(time: Expression, { args }: Call): Expression[] {
    const { duration, slide, offset } = windowSizes(args);
    const long = (value: bigint): Expression => literal(LONG, value);
    const micros = this.column(this.toMicros(time));
    let start = this.call("-", micros, this.call("pmod", this.call("-", micros, long(offset)), long(slide)));
    if (slide < duration) {
      const step = newAttribute({ name: "step", type: LONG, nullable: false });
      const collection = this.call("sequence", long(0n), long(duration - 1n), long(slide));
      this.plan = explodePlan(this.plan, {
        collection,
        hasPosition: false,
        isOuter: false,
        added: [step],
        columns: [],
      });
      start = this.call("-", start, step);
    }
    start = this.column(start);
    const end = this.call("+", start, long(duration));
    if (duration % slide !== 0n) this.keep(this.call("<", micros, end));
    return [start, end].map((bound) => this.fromMicros(bound, time.type));
  }

  /** Without `keys` the query does not group by the session, and each row is a session of its own. */
  private sessionBounds(time: Expression, { args }: Call, keys: readonly Expression[] | undefined): Expression[] {
    const end = this.column(this.call("session_end", time, args[1]));
    this.keep(this.call(">", end, time));
    if (keys === undefined) return [time, end];
    const earlierEnd = this.latest(end, keys, time, EARLIER_ROWS);
    const opening = this.call("if", this.call("<=", time, earlierEnd), literal(time.type, null), time);
    const start = this.latest(opening, keys, time, UP_TO_PEERS);
    return [start, this.latest(end, [...keys, start], undefined, ALL_ROWS)];
  }

  private latest(
    time: Expression,
    partitionBy: readonly Expression[],
    sortKey: Expression | undefined,
    frame: WindowFrame,
  ): Attribute {
    const slot = { name: "max", type: time.type, nullable: true };
    const attribute = newAttribute(slot);
    const order = sortKey === undefined ? [] : [{ expression: sortKey, descending: false, nullsFirst: true }];
    const call = { ...slot, args: [time], frame, ignoreNulls: false };
    this.plan = withWindows(this.plan, [{ attribute, partitionBy, order, call }]);
    return attribute;
  }

  /** A timestamp without a zone is counted by interval arithmetic, in which the session's zone plays no part. */
  private toMicros(time: Expression): Expression {
    if (time.type.kind === "timestamp") return this.call("unix_micros", time);
    const seconds = this.cast(this.call("-", time, EPOCH), decimalType(19, 6));
    return this.cast(this.call("*", seconds, literal(INT, 1_000_000)), LONG);
  }

  private fromMicros(micros: Expression, type: DataType): Expression {
    if (type.kind === "timestamp") return this.call("timestamp_micros", micros);
    return this.call("+", EPOCH, this.call("*", MICROSECOND, micros));
  }

  private column(expression: Expression, name = "time"): Attribute {
    const added = renamed(expression, name);
    this.plan = projectPlan(this.plan, [...this.plan.output.map(passThrough), added]);
    return added.attribute;
  }

  private keep(condition: Expression): void {
    this.plan = filterPlan(this.plan, condition);
  }

  private call(name: string, ...args: Expression[]): Expression {
    return resolveCall(name, args, this.settings);
  }

  private cast(child: Expression, type: DataType): Expression {
    return castNode(child, type, "ansi", true);
  }
}

/** The child with a column for the time window `call`, and the query in terms of that column. */
export function withTimeWindow(child: Plan, query: Query, call: Call, settings: Settings): [Plan, Query] {
  const { selection, windows, generators, grouping, having } = query;
  const otherKeys = grouping?.keys.filter((key) => !someNode(key, isTimeWindow));
  const isKey = otherKeys?.length !== grouping?.keys.length;
  if (isKey && call.name === "session_window" && grouping?.sets !== undefined) {
    throw new MillraceError("UNSUPPORTED_FEATURE", "session_window cannot be a key of grouping sets.");
  }
  const planner = new WindowPlanner(child, settings);
  const column = planner.windowColumn(call, isKey ? otherKeys : undefined);
  const rewrite = (node: Expression): Expression => (isTimeWindow(node) ? column : mapArgs(node, rewrite));
  return [
    planner.plan,
    {
      selection: selection.map((item) => ({ ...item, expression: rewrite(item.expression) })),
      windows: windows?.map((window) => mapWindow(window, rewrite)) ?? [],
      generators: generators?.map((generator) => ({ ...generator, collection: rewrite(generator.collection) })) ?? [],
      grouping: grouping && { ...grouping, keys: grouping.keys.map(rewrite) },
      having: having && rewrite(having),
    },
  ];
}
