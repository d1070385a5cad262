import type { Value } from "../columns/values.js";
import type { FlatVector, Vector } from "../columns/vector.js";
import type { AggregateCall, Call, CastMode, Expression } from "../plan/expression.js";
import type { DataType, Slot } from "../types/data-type.js";
import type { Settings } from "../types/settings.js";
import type { Frame, Task } from "./frame.js";

export interface Signature {
  /** The analyzer casts each argument to its type here. */
  readonly args: readonly DataType[];
  readonly type: DataType;
  /** By default, a scalar call is nullable if an argument is, and an aggregate always is. */
  readonly nullable?: boolean;
}

/** Makes checked expressions, for functions that are defined through others. */
export interface Builder {
  readonly settings: Settings;
  call(name: string, ...args: Expression[]): Expression;
  /** A cast that column names do not show. By default it follows the session's `ansi`. */
  cast(child: Expression, type: DataType, mode?: CastMode): Expression;
  print(expression: Expression): string;
  isVolatile(expression: Expression): boolean;
  /** The value of an expression that is the same in every row, and otherwise `undefined`. */
  constant(expression: Expression): Value | undefined;
}

export interface Named {
  /** In lower case: the name and its aliases. */
  readonly names: readonly string[];
  readonly arity: readonly [min: number, max: number];
  /** The positions of the arguments that must be the same in every row. The function gets them as literals. */
  readonly constants?: readonly number[];
  /** The values of the last arguments, where a call leaves them out. */
  readonly defaults?: readonly Expression[];
  /** The arguments as Spark holds them, where `defaults` cannot say that. */
  complete?(given: readonly Expression[], build: Builder): readonly Expression[];
  /** Other functions are built on it, but it is not one of Spark's, and no list shows it. */
  readonly isInternal?: boolean;
}

/** A function that is short for an expression of others. Its column is still named after the call as written. */
export interface DerivedFunction extends Named {
  readonly kind: "derived";
  /** `undefined` if the function does not take such arguments. */
  derive(args: readonly Expression[], build: Builder): Expression | undefined;
}

export interface Definition extends Named {
  /** Another expression that stands for the call with these arguments, name included, if there is one. */
  overload?(args: readonly Expression[], build: Builder): Expression | undefined;
  /** `undefined` if the function does not take such arguments. */
  signature(args: readonly Expression[], settings: Settings): Signature | undefined;
}

export type Evaluator = (frame: Frame) => Vector;

/** Computes a column from columns of `length` rows. It must not fail because of what lies under a null. */
export type Kernel = (args: readonly FlatVector[], length: number, task?: Task) => Vector;

/** A function whose arguments are all evaluated first. */
export interface ScalarFunction extends Definition {
  readonly kind: "scalar";
  /** Whether the result is null wherever an argument is. Such a call is computed once for a dictionary's entry. */
  readonly propagatesNull: boolean;
  /** Whether two calls with the same arguments may differ. Such a call is never folded, copied or moved. */
  readonly isVolatile?: boolean;
  /** Called once for each thread: the place to look at types and literal arguments. */
  kernel(call: Call, settings: Settings): Kernel;
}

/** A function that decides for which rows its arguments are evaluated, so that the others raise no error. */
export interface LazyFunction extends Definition {
  readonly kind: "lazy";
  /**
   * For a function that takes lambdas: what the next argument's parameters hold, given the arguments before it.
   * `undefined` if that argument is no lambda. A lambda may name `least` parameters or more.
   */
  lambdaParameters?(before: readonly Expression[], settings: Settings): { slots: Slot[]; least: number } | undefined;
  evaluator(args: readonly Evaluator[], call: Call, settings: Settings): Evaluator;
}

/** The running results of one aggregate for groups 0, 1, 2, … Row `i` of a batch belongs to `groups[i]`, which is only lent. */
export interface Accumulator {
  readonly byteLength: number;
  /** Called before any other method that mentions these groups. Never shrinks. */
  resize(groupCount: number): void;
  update(groups: Int32Array, args: readonly FlatVector[]): void;
  /** The partial results, a row for each group, in a form that `merge` takes on any thread. */
  state(): FlatVector[];
  merge(groups: Int32Array, state: readonly FlatVector[]): void;
  /** The results so far. More rows may follow. */
  finish(): FlatVector;
}

export interface AggregateFunction extends Definition {
  readonly kind: "aggregate";
  accumulator(call: AggregateCall, settings: Settings): Accumulator;
}

export type FunctionDefinition = ScalarFunction | LazyFunction | AggregateFunction | DerivedFunction;

/** Related functions. They are defined when first looked for, since every thread pays for what loading does. */
export type Family = () => readonly FunctionDefinition[];
