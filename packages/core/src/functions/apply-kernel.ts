// From a kernel and its arguments' evaluators to an evaluator.

import { withOwnedResults } from "../columns/batch-memory.js";
import { bothSet, setPositions } from "../columns/bitmap.js";
import { concatVectors } from "../columns/concat.js";
import { largestRowBytes, rangeBytes } from "../columns/row-sizes.js";
import { checkBytes, SLICE_BYTES } from "../columns/slice-budget.js";
import { flatten, rowRange, take } from "../columns/take.js";
import { vectorFromValues } from "../columns/values.js";
import { type FlatVector, type Vector, vectorBytes } from "../columns/vector.js";
import type { Call, Cast } from "../plan/expression.js";
import { MillraceError } from "../types/errors.js";
import { pickItems } from "./collection/elementwise.js";
import type { Evaluator, Kernel } from "./definition.js";
import { type Frame, subFrame } from "./frame.js";
import { allPresent } from "./row-failures.js";

/** Spark looks at the divisor first. */
const DIVIDING = new Set(["/", "%", "mod", "pmod", "div", "try_divide", "try_mod"]);
/** How much memory a call's literals may take once they are repeated for each row. */
const SPREAD_BYTES = 4 << 20;

/** Evaluates on the rows whose bits are set. The others are null. */
export function evaluateWhere(evaluate: Evaluator, frame: Frame, bits: Uint8Array): FlatVector {
  const rows = setPositions(bits, frame.length);
  const places = new Int32Array(frame.length).fill(-1);
  for (let i = 0; i < rows.length; i++) places[rows[i]] = i;
  return pickItems(flatten(evaluate(subFrame(frame, rows))), places);
}

function eagerEvaluator(kernel: Kernel, args: readonly Evaluator[]): Evaluator {
  return (frame) => {
    const vectors = args.map((arg) => flatten(arg(frame)));
    return kernel(vectors, frame.length, frame.task);
  };
}

/** Spark stops at a row's first null argument, so a later one must not fail in that row. */
function nullStoppingEvaluator(kernel: Kernel, args: readonly Evaluator[], isReversed: boolean): Evaluator {
  const ordered = isReversed ? args.toReversed() : args;
  return (frame) => {
    const vectors: FlatVector[] = [];
    for (const arg of ordered) {
      try {
        vectors.push(flatten(arg(frame)));
      } catch (error) {
        const present = allPresent(vectors, frame.length);
        if (present === null || !(error instanceof MillraceError)) throw error;
        vectors.push(evaluateWhere(arg, frame, present));
      }
    }
    return kernel(isReversed ? vectors.reverse() : vectors, frame.length, frame.task);
  };
}

/** For a call with one argument that varies: if that is a small dictionary, only its entries are computed, once. */
function dictionaryEvaluator(kernel: Kernel, args: readonly Evaluator[], varying: number): Evaluator {
  const apply = (frame: Frame, vector: FlatVector): Vector => {
    const sized = { length: vector.length, column: frame.column };
    const vectors = args.map((arg, i) => (i === varying ? vector : flatten(arg(sized))));
    return kernel(vectors, vector.length);
  };
  const applyToEntries = (frame: Frame, dictionary: FlatVector): FlatVector | undefined => {
    try {
      return flatten(apply(frame, dictionary));
    } catch (error) {
      // The entry that failed may belong to no row.
      if (error instanceof MillraceError) return undefined;
      throw error;
    }
  };
  let last: { dictionary: FlatVector; entries: FlatVector | undefined } | undefined;
  return (frame) => {
    const input = args[varying](frame);
    if (input.layout !== "dictionary") return apply(frame, input);
    const { dictionary } = input;
    if (last?.dictionary !== dictionary && dictionary.length <= input.length) {
      last = { dictionary, entries: withOwnedResults(() => applyToEntries(frame, dictionary)) };
    }
    const entries = last?.dictionary === dictionary ? last.entries : undefined;
    if (entries === undefined) return apply(frame, flatten(input));
    // Whoever flattens the result copies an entry for each row.
    if (largestRowBytes(entries) * input.length > SLICE_BYTES / 8)
      checkBytes(rangeBytes({ ...input, dictionary: entries }, 0, input.length));
    if (entries.type.kind !== "boolean" && entries.validity === null)
      return { ...input, type: entries.type, dictionary: entries };
    const result = take(entries, input.indices.subarray(0, input.length));
    return { ...result, validity: bothSet(result.validity, input.validity, input.length) };
  };
}

/** A call with a large literal, such as a map to look values up in, takes a few rows at a time. */
function withBoundedLiterals(evaluate: Evaluator, { args, type }: Call | Cast): Evaluator {
  const sizes = args.map((arg) =>
    arg.kind === "literal" && typeof arg.value === "object" ? vectorBytes(vectorFromValues(arg.type, [arg.value])) : 0,
  );
  const step = Math.ceil(SPREAD_BYTES / sizes.reduce((sum, size) => sum + size, 1));
  if (sizes.every((size) => size === 0)) return evaluate;
  return (frame) => {
    if (frame.length <= step) return evaluate(frame);
    const parts: Vector[] = [];
    for (let start = 0; start < frame.length; start += step) {
      parts.push(evaluate(subFrame(frame, rowRange(start, Math.min(frame.length, start + step)))));
    }
    return concatVectors(type, parts);
  };
}

/** `isPure` says that the result is null wherever an argument is, and depends on the arguments alone. */
export function kernelEvaluator(
  kernel: Kernel,
  node: Call | Cast,
  args: readonly Evaluator[],
  isPure: boolean,
): Evaluator {
  if (!isPure) return withBoundedLiterals(eagerEvaluator(kernel, args), node);
  const varying = node.args.flatMap((arg, i) => (arg.kind === "literal" ? [] : [i]));
  const hasNullLiteral = node.args.some((arg) => arg.kind === "literal" && arg.value === null);
  const evaluate =
    varying.length === 1 && !hasNullLiteral
      ? dictionaryEvaluator(kernel, args, varying[0])
      : nullStoppingEvaluator(kernel, args, node.kind === "call" && DIVIDING.has(node.name));
  return withBoundedLiterals(evaluate, node);
}
