import type { Value } from "../columns/values.js";
import type { DataType, Metadata } from "../types/data-type.js";
import type { Expression } from "./expression.js";
import type { Plan } from "./plan.js";
import type { QuerySyntax } from "./query-syntax.js";
import type { UserFunction } from "./user-code.js";

/** Operators are calls too, named by their symbol. */
export interface CallSyntax {
  readonly kind: "call";
  readonly user?: UserFunction;
  readonly name: string;
  readonly args: readonly Syntax[];
  /** For each argument, the parameter that it was given for with `=>`, if any of them was. */
  readonly argNames?: readonly (string | undefined)[] | undefined;
  readonly distinct?: boolean;
  readonly filter?: Syntax;
  /** False for RESPECT NULLS. */
  readonly ignoreNulls?: boolean;
  readonly withinGroup?: readonly Syntax[];
  /** A struct that was written `(a, b)`. */
  readonly isRow?: boolean;
}

/** An expression as it was written, by Column calls or in SQL: its names are not yet resolved. */
export type Syntax =
  /** `a`, `t.a` or `a.b.c`. */
  | { readonly kind: "name"; readonly path: readonly string[] }
  /** `*`, or `a.*` with a path. */
  | {
      readonly kind: "star";
      readonly path: readonly string[];
      readonly origin?: Plan;
      readonly except?: readonly (readonly string[])[];
    }
  /** An int that was written in SQL `isOrdinal`: as a whole key, it is a place in the select list. */
  | { readonly kind: "value"; readonly type: DataType; readonly value: Value; readonly isOrdinal?: boolean }
  /** A date or timestamp literal, whose value may depend on the session's time zone. */
  | { readonly kind: "time"; readonly type: DataType; readonly text: string }
  | CallSyntax
  /** `args` are the values that IN tests. */
  | {
      readonly kind: "subquery";
      readonly form: "scalar" | "exists" | "in";
      readonly query: QuerySyntax;
      /** Equal for two subqueries only if they are the same. */
      readonly text: string;
      readonly args: readonly Syntax[];
    }
  | { readonly kind: "cast"; readonly child: Syntax; readonly type: DataType; readonly isTry: boolean }
  | { readonly kind: "member"; readonly child: Syntax; readonly name: string }
  /** The struct with the field at `path` set to `value`, or without one left out. */
  | { readonly kind: "update"; readonly child: Syntax; readonly path: readonly string[]; readonly value?: Syntax }
  | { readonly kind: "alias"; readonly child: Syntax; readonly name: string; readonly metadata?: Metadata }
  /** Only as an argument of a call. The body refers to the parameters by name. */
  | { readonly kind: "lambda"; readonly params: readonly string[]; readonly body: Syntax }
  /** A call over a window. */
  | { readonly kind: "over"; readonly child: Syntax; readonly window: WindowSyntax; readonly ignoreNulls?: boolean }
  /** Only as a sort key. */
  | { readonly kind: "order"; readonly child: Syntax; readonly descending: boolean; readonly nullsFirst: boolean }
  /** Names for the several columns of a generator. */
  | { readonly kind: "aliases"; readonly child: Syntax; readonly names: readonly string[] }
  /** From `df.col`, which resolves at once. `origin`, that frame's plan, tells the sides of a self-join apart. */
  | { readonly kind: "resolved"; readonly expression: Expression; readonly origin?: Plan };

export function resolvedSyntax(expression: Expression): Syntax {
  return { kind: "resolved", expression };
}

export type BoundSyntax =
  { readonly kind: "unbounded" | "current" } | { readonly kind: "preceding" | "following"; readonly offset: Syntax };

export interface WindowSyntax {
  /** Stands for the window of that name in the WINDOW clause. */
  readonly name?: string;
  readonly partitionBy: readonly Syntax[];
  readonly orderBy: readonly Syntax[];
  readonly frame?: { readonly unit: "rows" | "range"; readonly start: BoundSyntax; readonly end: BoundSyntax };
}

export function callSyntax(name: string, ...args: Syntax[]): Syntax {
  return { kind: "call", name, args };
}
