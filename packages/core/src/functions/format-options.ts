import type { Expression } from "../plan/expression.js";
import type { DataType } from "../types/data-type.js";
import { MillraceError } from "../types/errors.js";
import { suggest } from "../types/suggest.js";
import { literalValue } from "./define.js";

export const TIME_OPTIONS = ["dateFormat", "timestampFormat", "timestampNTZFormat", "timeZone"] as const;

export type FormatOptions<Name extends string> = Partial<Record<Name, string>>;

/** The options in a constant `map(…)`. Spark passes over an unknown one; here it is an error, not to be mistaken for set. */
export function formatOptions<Name extends string>(
  name: string,
  arg: Expression | undefined,
  known: readonly Name[],
): FormatOptions<Name> {
  if (arg === undefined) return {};
  const { type } = arg;
  if (type.kind !== "map" || ![type.key, type.value].every(({ kind }) => kind === "string" || kind === "void")) {
    throw new MillraceError("INVALID_OPTIONS", `the options of ${name} must be a map of strings.`);
  }
  const entries = ((literalValue(arg) ?? []) as [string, string][]).map(([written, value]) => {
    const option = known.find((each) => each.toLowerCase() === written.toLowerCase());
    if (option !== undefined) return [option, value];
    throw new MillraceError("INVALID_OPTIONS", `${name} has no option "${written}".`, {
      hint: suggest(written, known),
    });
  });
  return Object.fromEntries(entries);
}

export function timePattern(
  { kind }: DataType,
  options: FormatOptions<(typeof TIME_OPTIONS)[number]>,
): string | undefined {
  return kind === "date"
    ? options.dateFormat
    : kind === "timestamp"
      ? options.timestampFormat
      : options.timestampNTZFormat;
}

const DEFAULT_PATTERNS: Partial<Record<DataType["kind"], string>> = {
  date: "yyyy-MM-dd",
  timestamp: "yyyy-MM-dd'T'HH:mm:ss.SSSXXX",
  timestamp_ntz: "yyyy-MM-dd'T'HH:mm:ss.SSS",
};

/** The pattern in which a date or a timestamp is written. */
export function writtenPattern(
  type: DataType,
  options: FormatOptions<(typeof TIME_OPTIONS)[number]>,
): string | undefined {
  return timePattern(type, options) ?? DEFAULT_PATTERNS[type.kind];
}

/** The value of an option that is `true` or `false`. */
export function flagOption<Name extends string>(options: FormatOptions<Name>, name: Name, unset: boolean): boolean {
  const text = options[name]?.toLowerCase() ?? String(unset);
  if (text === "true" || text === "false") return text === "true";
  throw new MillraceError("INVALID_OPTIONS", `the option ${name} is true or false, not "${options[name]}".`);
}

/** Whether a malformed record is an error, by the option `mode` of the function `name`. */
export function failsFast(name: string, { mode = "PERMISSIVE" }: FormatOptions<"mode">): boolean {
  if (/^(?:PERMISSIVE|FAILFAST)$/i.test(mode)) return mode.toUpperCase() === "FAILFAST";
  throw new MillraceError("PARSE_MODE_UNSUPPORTED", `the mode of ${name} is PERMISSIVE or FAILFAST.`);
}
