import type { CsvFieldSyntax } from "@millrace/kernels";
import type { Marks } from "../marks.js";
import type { ReadOptions } from "../options.js";

/** In place of a byte, for a mark that is not used. */
export const NONE = -1;

/** How the byte-level reader finds fields and records. Plain data. */
export interface Dialect extends CsvFieldSyntax {
  readonly comment: number;
  /** Which lines are no records: those of spaces and separators, those of spaces, or none. */
  readonly skips: "separators" | "spaces" | "nothing";
  readonly maxColumns: number;
}

const DEFAULT_MAX_COLUMNS = 20_480;

function byteOf(mark: string): number {
  return mark === "" ? NONE : mark.charCodeAt(0);
}

export function withSeparator(dialect: Dialect, separator: string): Dialect {
  return { ...dialect, separator: [...Buffer.from(separator)] };
}

export function separatorText({ separator }: Dialect): string {
  return Buffer.from(separator).toString();
}

/** What the options say, before anything is detected. All marks but the separator must be ASCII. */
export function statedDialect(marks: Marks, options: ReadOptions, isSpark: boolean): Dialect {
  return {
    separator: [...Buffer.from(marks.separator ?? ",")],
    quote: byteOf(marks.quote),
    escape: byteOf(marks.escape),
    escapeOfEscape: byteOf(marks.escapeOfEscape),
    comment: byteOf(marks.comment),
    multiLine: options.multiLine ?? !isSpark,
    trimsStart: options.ignoreLeadingWhiteSpace ?? false,
    trimsEnd: options.ignoreTrailingWhiteSpace ?? false,
    spaceBeforeQuote: options.ignoreLeadingWhiteSpace ?? false,
    strayQuote: options.unescapedQuoteHandling ?? (isSpark ? "STOP_AT_DELIMITER" : "RAISE_ERROR"),
    skips: (options.skipBlankRows ?? !isSpark) ? "separators" : "spaces",
    maxColumns: options.maxColumns ?? DEFAULT_MAX_COLUMNS,
  };
}
