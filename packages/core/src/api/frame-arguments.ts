// The several forms in which Spark's APIs take the same arguments.

import { checkOptionNames, option } from "../connector/options.js";
import type { Syntax } from "../plan/syntax.js";
import { MillraceError } from "../types/errors.js";
import type { Settings } from "../types/settings.js";
import { textArgument, wrongArgument } from "./argument-checks.js";
import { Column, columnsSyntax } from "./column.js";
import type { ColumnList } from "./frame-typing.js";
import { setOptions } from "./session-options.js";
import type { ActionOptions } from "./session-state.js";

interface SortOptions {
  /** For all the keys, or for each. */
  readonly ascending: boolean | readonly boolean[];
}

export type SortArguments<Key> =
  ColumnList<Key> | readonly [...Key[], SortOptions] | readonly [readonly Key[], SortOptions];

export interface SampleOptions {
  readonly fraction: number;
  readonly withReplacement?: boolean;
  readonly seed?: number | bigint;
}

export interface ShowOptions extends ActionOptions {
  /** The number of rows. */
  readonly n?: number;
  readonly truncate?: boolean | number;
  readonly vertical?: boolean;
}

const SHOW_OPTIONS = { n: option.text(), truncate: option.text(), vertical: option.text(), signal: option.text() };

export function showArguments(args: readonly unknown[]): ShowOptions {
  const last = args.at(-1);
  const named = typeof last === "object" && last !== null ? last : undefined;
  const placed = named === undefined ? args : args.slice(0, -1);
  const [n, truncate, vertical] = typeof placed[0] === "boolean" ? [undefined, placed[0]] : placed;
  checkOptionNames("show", setOptions(named ?? {}), SHOW_OPTIONS);
  return { n, truncate, vertical, ...named } as ShowOptions;
}

export function sortKeys(args: readonly unknown[]): Syntax[] {
  const last = args.at(-1);
  const hasOptions = typeof last === "object" && last !== null && !(last instanceof Column) && "ascending" in last;
  const keys = columnsSyntax((hasOptions ? args.slice(0, -1) : args) as Column[]);
  const { ascending } = hasOptions ? (last as SortOptions) : { ascending: true };
  const directions = Array.isArray(ascending) ? ascending : keys.map(() => ascending);
  if (directions.length !== keys.length) {
    throw new MillraceError(
      "LENGTH_SHOULD_BE_THE_SAME",
      `there are ${keys.length} keys and ${directions.length} directions.`,
    );
  }
  for (const direction of directions) {
    if (![true, false, 1, 0].includes(direction)) throw wrongArgument("ascending", "true or false", direction);
  }
  return keys.map((child, i) =>
    directions[i] ? child : { kind: "order", child, descending: true, nullsFirst: false },
  );
}

function sampleOptions([first, second, third]: readonly unknown[]): SampleOptions {
  if (typeof first === "object" && first !== null) return first as SampleOptions;
  return (
    typeof first === "boolean"
      ? { withReplacement: first, fraction: second, seed: third }
      : { fraction: first, seed: second }
  ) as SampleOptions;
}

export function sampleArguments(args: readonly unknown[]): {
  fraction: number;
  withReplacement: boolean;
  seed: bigint;
} {
  const { fraction, withReplacement = false, seed = Math.floor(Math.random() * 2 ** 53) } = sampleOptions(args);
  if (typeof seed !== "bigint" && !Number.isInteger(seed)) throw wrongArgument("a seed", "a whole number", seed);
  return { fraction, withReplacement, seed: BigInt(seed) };
}

/** Tells whether a whole name matches a pattern. */
export function nameMatcher(pattern: string | RegExp, { caseSensitive }: Settings): (name: string) => boolean {
  const source =
    pattern instanceof RegExp ? pattern.source : textArgument("a pattern", pattern).replace(/^`(.+)`$/s, "$1");
  const flags = pattern instanceof RegExp ? pattern.flags.replace(/[gy]/g, "") : caseSensitive ? "" : "i";
  // Java's `(id)?+.+` is Spark's usual way to leave out a column, and JavaScript has no possessive quantifiers.
  const portable = source.replace(/^\((.*)\)\?\+/s, "(?=((?:$1)?))\\1");
  try {
    const expression = new RegExp(`^(?:${portable})$`, flags);
    return (name) => expression.test(name);
  } catch (cause) {
    throw new MillraceError("INVALID_PARAMETER_VALUE", `"${source}" is not a regular expression.`, { cause });
  }
}
