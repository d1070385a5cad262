import {
  type DateOrder,
  MillraceError,
  PatternReader,
  type Settings,
  type TimeZone,
  timeZone,
} from "@millrace/core/connector";
import { Notices } from "./notices.js";
import { orderOfPattern } from "./values/patterns.js";
import { COMMA, type DecimalMark, POINT } from "./values/spelled-number.js";

export type TimeKind = "date" | "timestamp" | "timestamp_ntz";

/** The options that say how values are spelled. A format need not have all of them. */
export interface ValueOptions {
  readonly dateFormat?: string;
  readonly timestampFormat?: string;
  readonly timestampNTZFormat?: string;
  readonly timeZone?: string;
  readonly locale?: string;
  readonly decimalSeparator?: "." | ",";
  readonly preferDate?: boolean;
  readonly enableDateTimeParsingFallback?: boolean;
  readonly nanValue?: string;
  readonly positiveInf?: string;
  readonly negativeInf?: string;
}

/** What the user has stated about the values of one read, checked and resolved. */
export interface ValueRules {
  readonly options: ValueOptions;
  /** Under Spark's defaults nothing is detected, and values have only the spellings that Spark reads. */
  readonly isSpark: boolean;
  readonly zone: TimeZone;
  readonly decimalMark: DecimalMark | undefined;
  /** The option by which users of the format state the decimal mark. */
  readonly markOption: "decimalSeparator" | "locale";
  readonly patterns: Readonly<Record<TimeKind, PatternReader | undefined>>;
  /** The order of day and month that the user's patterns imply, also for the values that they do not match. */
  readonly dateOrder: DateOrder | undefined;
  readonly notices: Notices;
}

/** The decimal mark of a language tag, such as a comma for `de-DE`. Throws INVALID_OPTION for any other text. */
function decimalMarkOfLocale(locale: string): DecimalMark {
  try {
    return new Intl.NumberFormat(locale.replace("_", "-")).format(0.5).includes(",") ? COMMA : POINT;
  } catch (cause) {
    const reason = `option "locale" must be a language tag such as "de-DE", not "${locale}".`;
    throw new MillraceError("INVALID_OPTION", reason, { cause });
  }
}

function decimalMarkOf({ decimalSeparator, locale }: ValueOptions): DecimalMark | undefined {
  if (decimalSeparator !== undefined) return decimalSeparator === "," ? COMMA : POINT;
  return locale === undefined ? undefined : decimalMarkOfLocale(locale);
}

function readerOf(pattern: string | undefined): PatternReader | undefined {
  return pattern === undefined ? undefined : new PatternReader(pattern);
}

/** Resolves a format's options. Throws on a bad pattern, zone or locale. */
export function valueRulesOf(
  options: ValueOptions,
  settings: Settings,
  markOption: ValueRules["markOption"],
): ValueRules {
  const { dateFormat, timestampFormat, timestampNTZFormat } = options;
  return {
    options,
    isSpark: settings.defaults === "spark",
    zone: timeZone(options.timeZone ?? settings.timeZone),
    decimalMark: decimalMarkOf(options),
    markOption,
    patterns: {
      date: readerOf(dateFormat),
      timestamp: readerOf(timestampFormat),
      timestamp_ntz: readerOf(timestampNTZFormat),
    },
    dateOrder: [dateFormat, timestampFormat, timestampNTZFormat].map(orderOfPattern).find(Boolean),
    notices: new Notices(),
  };
}
