import { MillraceError } from "../types/errors.js";
import { suggest } from "../types/suggest.js";

export type OptionValue = string | number | boolean | bigint | readonly string[];

/** Options as the user gave them. As in Spark, names have no case, and any value may come as text. */
export type Options = Readonly<Record<string, OptionValue>>;

export interface OptionRule<Parsed = unknown> {
  readonly aliases?: readonly string[];
  /** Whether the option may also be given for one column, as `name#column`. `parseOptions` passes over those. */
  readonly isPerColumn?: boolean;
  /** Completes "must be …". */
  readonly expected: string;
  /** `undefined` refuses the value. */
  parse(value: OptionValue): Parsed | undefined;
}

export type OptionSpec = Readonly<Record<string, OptionRule>>;

/** An option that is left unset is `undefined`. */
export type ParsedOptions<Spec extends OptionSpec> = {
  readonly [Name in keyof Spec]?: Spec[Name] extends OptionRule<infer Parsed> ? Parsed : never;
};

function numberRule(kind: string, isKind: (value: number) => boolean, min: number, max: number): OptionRule<number> {
  return {
    expected: max === Infinity ? `${kind} of ${min} or more` : `${kind} from ${min} to ${max}`,
    parse: (value) => {
      const number = typeof value === "boolean" || String(value).trim() === "" ? Number.NaN : Number(value);
      return isKind(number) && number >= min && number <= max ? number : undefined;
    },
  };
}

const BYTE_SIZE: OptionRule<number> = {
  expected: 'a number of bytes above 0, or a size such as "256MB" or "2g"',
  parse: (value) => {
    const [, amount, unit] =
      /^\s*(\d+(?:\.\d+)?)\s*(?:([kmgt])(?:i?b)?|b)?\s*$/.exec(String(value).toLowerCase()) ?? [];
    const bytes = Math.floor(Number(amount) * 1024 ** (1 + ["k", "m", "g", "t"].indexOf(unit)));
    return bytes > 0 ? bytes : undefined;
  },
};

/** A list, a plain object or a function has no text that the user could have meant. A URL or a Date has. */
function isOneValue(value: unknown): boolean {
  return !Array.isArray(value) && typeof value !== "function" && !String(value).startsWith("[object ");
}

/** The usual rules. */
export const option = {
  text: (...aliases: string[]): OptionRule<string> => ({
    aliases,
    expected: "text",
    parse: (value) => (isOneValue(value) ? String(value) : undefined),
  }),
  flag: (...aliases: string[]): OptionRule<boolean> => ({
    aliases,
    expected: "true or false",
    parse: (value) => [true, false].find((flag) => String(flag) === String(value).toLowerCase()),
  }),
  integer: (min: number, max = Infinity): OptionRule<number> =>
    numberRule("a whole number", Number.isInteger, min, max),
  number: (min: number, max = Infinity): OptionRule<number> => numberRule("a number", Number.isFinite, min, max),
  /** A kilobyte is 1024 bytes. */
  bytes: (): OptionRule<number> => BYTE_SIZE,
  choice: <const Choice extends string>(choices: readonly Choice[], ...aliases: string[]): OptionRule<Choice> => ({
    aliases,
    expected: `one of ${choices.join(", ")}`,
    parse: (value) => choices.find((choice) => choice.toLowerCase() === String(value).toLowerCase()),
  }),
};

function spellings(name: string, rule: OptionRule): string[] {
  return [name, ...(rule.aliases ?? [])];
}

/** Tells whether the specs have an option of a given name. */
function nameMatcher(specs: readonly OptionSpec[]): (name: string) => boolean {
  const rules = specs.flatMap((spec) => Object.entries(spec));
  const lowered = (entries: typeof rules): Set<string> =>
    new Set(entries.flatMap(([name, rule]) => spellings(name, rule)).map((name) => name.toLowerCase()));
  const names = lowered(rules);
  const perColumn = lowered(rules.filter(([, rule]) => rule.isPerColumn));
  return (name) => names.has(name.toLowerCase()) || perColumn.has(name.toLowerCase().split("#")[0]);
}

/** Refuses an option that none of the specs has. `action` is such as "reading csv". */
export function checkOptionNames(action: string, options: Options, ...specs: OptionSpec[]): void {
  const known = specs.flatMap((spec) => Object.entries(spec).flatMap(([name, rule]) => spellings(name, rule)));
  const isKnown = nameMatcher(specs);
  const unknown = Object.keys(options).find((name) => !isKnown(name));
  if (unknown === undefined) return;
  const hint = suggest(unknown, known);
  throw new MillraceError("UNKNOWN_OPTION", `"${unknown}" is not an option for ${action}.`, { hint });
}

/** Reads the options that the spec has, and passes over the rest. Of two spellings, the later one wins. */
export function parseOptions<Spec extends OptionSpec>(spec: Spec, options: Options): ParsedOptions<Spec> {
  const parsed: Record<string, unknown> = {};
  for (const [name, rule] of Object.entries(spec)) {
    const accepted = spellings(name, rule).map((spelling) => spelling.toLowerCase());
    const given = Object.entries(options).findLast(([key]) => accepted.includes(key.toLowerCase()));
    if (given === undefined) continue;
    parsed[name] = rule.parse(given[1]);
    if (parsed[name] === undefined) {
      const shown = Array.isArray(given[1]) ? "a list" : `"${given[1]}"`;
      throw new MillraceError("INVALID_OPTION", `option "${given[0]}" must be ${rule.expected}, not ${shown}.`);
    }
  }
  return parsed as ParsedOptions<Spec>;
}

/** The options that the spec has, as they were given. */
export function optionsIn(spec: OptionSpec, options: Options): Options {
  const isKnown = nameMatcher([spec]);
  return Object.fromEntries(Object.entries(options).filter(([name]) => isKnown(name)));
}
