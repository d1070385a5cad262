// RegExp backtracks, and on some patterns takes longer than a lifetime for one short text. It cannot look at a signal
// meanwhile. So a batch that kernel-regex.ts has not matched takes one of three ways:
//
// 1. The pattern cannot take long on texts of this length. RegExp runs as it is. This is the usual case.
// 2. It might. RegExp runs under a timeout of `node:vm`, which costs about a tenth of a millisecond for the batch.
// 3. That timeout has fired. This batch and the next ones go to the bounded matcher, which gives the same results.

import type { Context, Script } from "node:vm";
import { largestRowBytes, rangeBytes } from "../../columns/row-sizes.js";
import type { Vector } from "../../columns/vector.js";
import type { Call } from "../../plan/expression.js";
import { literalValue, remembering } from "../define.js";
import type { Kernel } from "../definition.js";
import { type Compute, rowKernel } from "../row-kernel.js";
import { boundedMatcher, type RegexMatch } from "./bounded-matcher.js";
import { type JavaRegex, javaRegex } from "./java-regex.js";
import { maxPaths, readRegexTree } from "./regex-tree.js";

/** A pattern, with the engine that is to match it. */
export interface Matcher extends JavaRegex {
  /** The first match at or after `from`. */
  find(text: string, from: number): RegexMatch | null;
}

/** RegExp takes some milliseconds at most for this many steps. */
const MAX_UNWATCHED_STEPS = 10_000_000;
const MIN_TIMEOUT_MS = 50;
/** Below this speed, RegExp is no better than the bounded matcher. */
const MIN_BYTES_PER_MS = 5000;
/** A timeout may have been the machine's fault, so RegExp gets another chance after this many rows. */
const ROWS_AFTER_TIMEOUT = 2 ** 15;

function nativeMatcher(pattern: string): Matcher {
  const translated = javaRegex(pattern);
  const { regex } = translated;
  const find = (text: string, from: number): RegexMatch | null => {
    regex.lastIndex = from;
    return regex.exec(text);
  };
  return { ...translated, find };
}

function slowMatcher(pattern: string): Matcher {
  const translated = javaRegex(pattern);
  return { ...translated, find: boundedMatcher(translated.regex, pattern) };
}

let watchdog: { readonly script: Script; readonly context: Context } | undefined;

/** The result, or `undefined` if RegExp has run out of time or of stack. */
function withTimeout(compute: () => Vector, milliseconds: number): Vector | undefined {
  const vm = process.getBuiltinModule("node:vm");
  watchdog ??= { script: new vm.Script("compute()"), context: vm.createContext() };
  const { script, context } = watchdog;
  context.compute = compute;
  try {
    return script.runInContext(context, { timeout: Math.ceil(milliseconds), displayErrors: false });
  } catch (error) {
    if (error instanceof RangeError || (error as NodeJS.ErrnoException).code === "ERR_SCRIPT_EXECUTION_TIMEOUT")
      return undefined;
    throw error;
  } finally {
    context.compute = undefined;
  }
}

/** The most steps that RegExp can take for a text of some length. A pattern that varies by row has no known bound. */
function stepBound(pattern: unknown): (textLength: number) => number {
  if (typeof pattern !== "string") return () => Infinity;
  try {
    const tree = readRegexTree(javaRegex(pattern).regex.source);
    return (textLength) => (textLength + 1) * maxPaths(tree, textLength);
  } catch {
    // A pattern that is not valid fails only if a row comes to it.
    return () => Infinity;
  }
}

/**
 * The kernel of a function whose first argument is a text, and whose next `patternCount` arguments are patterns.
 * `prepare` gets a way to compile each of those.
 */
export function regexKernel(
  call: Call,
  patternCount: number,
  prepare: (compilers: readonly ((pattern: string) => Matcher)[]) => Compute,
): Kernel {
  const patterns = call.args.slice(1, 1 + patternCount);
  const bounds = patterns.map((pattern) => stepBound(literalValue(pattern)));
  const [native, bounded] = [nativeMatcher, slowMatcher].map((compile) =>
    rowKernel(call, prepare(patterns.map(() => remembering(compile)))),
  );
  let rowsLeftToBounded = 0;
  return (args, length) => {
    if (rowsLeftToBounded <= 0) {
      const longest = largestRowBytes(args[0]);
      if (bounds.every((bound) => bound(longest) <= MAX_UNWATCHED_STEPS)) return native(args, length);
      const timeout = MIN_TIMEOUT_MS + rangeBytes(args[0], 0, length) / MIN_BYTES_PER_MS;
      const result = withTimeout(() => native(args, length), timeout);
      if (result !== undefined) return result;
      rowsLeftToBounded = ROWS_AFTER_TIMEOUT;
    }
    const result = bounded(args, length);
    rowsLeftToBounded -= length;
    return result;
  };
}
