import {
  MALFORMED_OPTIONS,
  option,
  type ParsedOptions,
  TEXT_READ_OPTIONS,
  TEXT_WRITE_OPTIONS,
} from "@millrace/core/connector";

export const SHARED_OPTIONS = {
  sep: option.text("delimiter"),
  quote: option.text(),
  escape: option.text(),
  charToEscapeQuoteEscaping: option.text(),
  comment: option.text(),
  lineSep: option.text(),
  header: option.flag(),
  ignoreLeadingWhiteSpace: option.flag(),
  ignoreTrailingWhiteSpace: option.flag(),
  nullValue: option.text(),
  emptyValue: option.text(),
  dateFormat: option.text(),
  timestampFormat: option.text(),
  timestampNTZFormat: option.text(),
  timeZone: option.text(),
  locale: option.text(),
  multiLine: option.flag(),
};

export const READ_OPTIONS = {
  ...SHARED_OPTIONS,
  ...TEXT_READ_OPTIONS,
  ...MALFORMED_OPTIONS,
  inferSchema: option.flag(),
  preferDate: option.flag(),
  samplingRatio: option.number(0, 1),
  enforceSchema: option.flag(),
  mergeSchema: option.flag(),
  nanValue: option.text(),
  positiveInf: option.text(),
  negativeInf: option.text(),
  enableDateTimeParsingFallback: option.flag(),
  maxColumns: option.integer(1),
  maxCharsPerColumn: option.integer(-1),
  unescapedQuoteHandling: option.choice([
    "STOP_AT_CLOSING_QUOTE",
    "BACK_TO_DELIMITER",
    "STOP_AT_DELIMITER",
    "SKIP_VALUE",
    "RAISE_ERROR",
  ]),
  decimalSeparator: option.choice([".", ","]),
  skipRows: option.integer(0),
  skipBlankRows: option.flag(),
};

export const WRITE_OPTIONS = {
  ...SHARED_OPTIONS,
  ...TEXT_WRITE_OPTIONS,
  quoteAll: option.flag(),
  escapeQuotes: option.flag(),
  extension: option.text(),
  excel: option.flag(),
  singleFile: option.flag(),
};

export type SharedOptions = ParsedOptions<typeof SHARED_OPTIONS>;
export type ReadOptions = ParsedOptions<typeof READ_OPTIONS>;
export type WriteOptions = ParsedOptions<typeof WRITE_OPTIONS>;
