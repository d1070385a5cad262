import type { Value } from "../columns/values.js";
import { BOOLEAN, type DataType, type Field, type Slot, type StructType, structType } from "../types/data-type.js";
import { joinChain } from "./chains.js";
import type { UserFunction } from "./user-code.js";

/** A column of a plan's output. The id tells it from all others; the name is only for people. */
export interface Attribute extends Field {
  readonly kind: "attribute";
  readonly id: number;
  /** The table name or alias by which it may be qualified. */
  readonly qualifier?: readonly string[];
}

export interface Literal extends Slot {
  readonly kind: "literal";
  readonly value: Value;
}

/** What a value that does not fit becomes: an error; null; or null or a wrapped number, as in Spark 3. */
export type CastMode = "ansi" | "try" | "legacy";

export interface Cast extends Slot {
  readonly kind: "cast";
  readonly args: readonly [Expression];
  readonly mode: CastMode;
  /** Added by the analyzer, and left out of column names. */
  readonly isImplicit: boolean;
}

/** A scalar function or an operator. Its arguments already have the types that it needs. */
export interface Call extends Slot {
  readonly kind: "call";
  readonly name: string;
  readonly user?: UserFunction | undefined;
  readonly args: readonly Expression[];
}

/** A field of a struct, or of each struct in an array. */
export interface GetField extends Slot {
  readonly kind: "field";
  readonly args: readonly [Expression];
  readonly name: string;
}

export interface AggregateCall extends Slot {
  readonly kind: "aggregate";
  readonly name: string;
  readonly args: readonly Expression[];
  readonly distinct: boolean;
  readonly user?: UserFunction | undefined;
}

/** A parameter of a lambda. `level` counts the parameters before it, those of the lambdas around it included. */
export interface LambdaVariable extends Slot {
  readonly kind: "variable";
  readonly level: number;
  readonly args: readonly [];
}

/** An argument of a higher-order function. Its type is that of its body. */
export interface Lambda extends Slot {
  readonly kind: "lambda";
  readonly parameters: readonly LambdaVariable[];
  readonly args: readonly [body: Expression];
}

export interface SortOrder {
  readonly expression: Expression;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

export type FrameBound =
  | { readonly kind: "unbounded" | "current" }
  /** For rows, an int. For a range, a value that can be added to the one sort key. Never negative. */
  | { readonly kind: "preceding" | "following"; readonly offset: Literal };

export interface WindowFrame {
  readonly unit: "rows" | "range";
  readonly start: FrameBound;
  readonly end: FrameBound;
}

/**
 * One column of a window plan: an aggregate over `frame`, or one of row_number, rank, dense_rank, percent_rank,
 * cume_dist, ntile(n), lag(value, offset, default), lead(value, offset, default) and nth_value(value, n).
 */
export interface WindowFunction extends Slot {
  readonly name: string;
  readonly args: readonly Expression[];
  readonly frame: WindowFrame;
  readonly user?: UserFunction | undefined;
  /** For lag, lead and nth_value. */
  readonly ignoreNulls: boolean;
}

/** A resolved expression, as plain data. Every node keeps its children in `args`. */
export type Expression = (Attribute | Literal | Cast | Call | GetField | AggregateCall | Lambda | LambdaVariable) & {
  /** What the user wrote, where the node only stands for that. It names the column. */
  readonly label?: string | undefined;
};

let lastAttributeId = 0;

export function newAttribute({ name, type, nullable, metadata }: Field): Attribute {
  const attribute: Attribute = { kind: "attribute", id: ++lastAttributeId, name, type, nullable };
  return metadata === undefined ? attribute : { ...attribute, metadata };
}

export function schemaOf(attributes: readonly Attribute[]): StructType {
  return structType(
    attributes.map(({ name, type, nullable, metadata }) =>
      metadata === undefined ? { name, type, nullable } : { name, type, nullable, metadata },
    ),
  );
}

export function literal(type: DataType, value: Value): Literal {
  return { kind: "literal", type, nullable: value === null, value };
}

export function argsOf(expression: Expression): readonly Expression[] {
  return "args" in expression ? expression.args : [];
}

/** Gives back the same node if no argument changes. */
export function mapArgs(expression: Expression, change: (arg: Expression) => Expression): Expression {
  const before = argsOf(expression);
  const args = before.map((arg) => change(arg));
  return args.every((arg, i) => arg === before[i]) ? expression : ({ ...expression, args } as Expression);
}

/** Rewrites the arguments first, and then the node. */
export function transformUp(expression: Expression, change: (node: Expression) => Expression): Expression {
  return change(mapArgs(expression, (arg) => transformUp(arg, change)));
}

export function someNode(expression: Expression, test: (node: Expression) => boolean): boolean {
  return test(expression) || argsOf(expression).some((arg) => someNode(arg, test));
}

export function attributesIn(expression: Expression): Attribute[] {
  return expression.kind === "attribute" ? [expression] : argsOf(expression).flatMap(attributesIn);
}

export function substitute(expression: Expression, byId: ReadonlyMap<number, Expression>): Expression {
  return transformUp(expression, (node) => (node.kind === "attribute" ? (byId.get(node.id) ?? node) : node));
}

/** Text that is equal for two expressions exactly where they compute the same. */
export function expressionKey(expression: Expression): string {
  return JSON.stringify(expression, (key, value: unknown) => {
    if (key === "nullable" || key === "isImplicit" || key === "label") return undefined;
    if (key === "user") return (value as UserFunction | undefined)?.id;
    if (typeof value === "bigint" || typeof value === "number") return Object.is(value, -0) ? "-0" : String(value);
    const node = value as Partial<Attribute> | null;
    return node?.kind === "attribute" ? `#${node.id}` : value;
  });
}

export function conjuncts(condition: Expression): Expression[] {
  return condition.kind === "call" && condition.name === "and" ? condition.args.flatMap(conjuncts) : [condition];
}

/** `conditions` must not be empty. */
export function conjunction(conditions: readonly Expression[]): Expression {
  return joinChain(conditions, (left, right) => {
    const nullable = left.nullable || right.nullable;
    return { kind: "call", name: "and", args: [left, right], type: BOOLEAN, nullable };
  });
}

const placesById = new WeakMap<readonly Attribute[], ReadonlyMap<number, number>>();
/** Searching a list this short is quicker than indexing it. */
const SHORT_LIST = 16;

/** Finds a column's place in a list by its id. A long list is indexed once, so that wide frames cost linear time. */
export function placeFinder(columns: readonly Attribute[]): (id: number) => number | undefined {
  let searches = 0;
  return (id) => {
    let places = placesById.get(columns);
    if (places === undefined && (columns.length <= SHORT_LIST || ++searches <= SHORT_LIST)) {
      const place = columns.findLastIndex((column) => column.id === id);
      return place < 0 ? undefined : place;
    }
    places ??= new Map(columns.map((column, place) => [column.id, place]));
    placesById.set(columns, places);
    return places.get(id);
  };
}
