import { MillraceError } from "../../types/errors.js";
import { type FormatOptions, TIME_OPTIONS } from "../format-options.js";

/** The options of all three CSV functions. As in Spark, `header` has no effect on a single record. */
export const CSV_OPTIONS = [
  ...TIME_OPTIONS,
  "sep",
  "delimiter",
  "quote",
  "escape",
  "charToEscapeQuoteEscaping",
  "nullValue",
  "emptyValue",
  "ignoreLeadingWhiteSpace",
  "ignoreTrailingWhiteSpace",
  "header",
] as const;

/** An empty text stands for a mark that is not used. */
export interface CsvMarks {
  readonly separator: string;
  readonly quote: string;
  readonly escape: string;
  readonly escapeOfEscape: string;
}

const SPELLED_OUT: Readonly<Record<string, string>> = { t: "\t", r: "\r", b: "\b", f: "\f", u0000: "\0" };

function oneCharacter(name: string, text: string): string {
  if (Buffer.byteLength(text) <= 1 && !/[\r\n]/.test(text)) return text === "\0" ? "" : text;
  throw new MillraceError("INVALID_OPTIONS", `the option ${name} must be one ASCII character, and no line break.`);
}

/** An unset mark is Spark's in every session, so that a script's answers do not depend on `defaults`. */
export function csvMarks(options: FormatOptions<(typeof CSV_OPTIONS)[number]>): CsvMarks {
  const written = options.sep ?? options.delimiter ?? ",";
  const separator = written.replace(/\\(u0000|[trbf"'\\])/g, (_, name: string) => SPELLED_OUT[name] ?? name);
  if (separator === "") throw new MillraceError("INVALID_OPTIONS", "the option sep must not be empty.");
  const quote = oneCharacter("quote", options.quote ?? '"');
  const escapeMark = oneCharacter("escape", options.escape ?? "\\");
  const ownEscape = options.charToEscapeQuoteEscaping ?? (escapeMark === quote ? "" : escapeMark);
  return { separator, quote, escape: escapeMark, escapeOfEscape: oneCharacter("charToEscapeQuoteEscaping", ownEscape) };
}
