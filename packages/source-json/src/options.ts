import {
  MALFORMED_OPTIONS,
  type OptionRule,
  option,
  type ParsedOptions,
  TEXT_READ_OPTIONS,
  TEXT_WRITE_OPTIONS,
} from "@millrace/core/connector";

const lineSep: OptionRule<string> = { expected: "one character or more", parse: (value) => String(value) || undefined };

const locale: OptionRule<string> = {
  expected: "a language tag such as de-DE",
  parse: (value) => {
    try {
      return Intl.NumberFormat.supportedLocalesOf(String(value).replaceAll("_", "-"))[0];
    } catch {
      return undefined;
    }
  },
};

export const SHARED_OPTIONS = {
  lineSep,
  dateFormat: option.text(),
  timestampFormat: option.text(),
  timestampNTZFormat: option.text(),
  timeZone: option.text(),
};

export const READ_OPTIONS = {
  ...TEXT_READ_OPTIONS,
  ...MALFORMED_OPTIONS,
  ...SHARED_OPTIONS,
  multiLine: option.flag(),
  primitivesAsString: option.flag(),
  prefersDecimal: option.flag(),
  inferTimestamp: option.flag(),
  dropFieldIfAllNull: option.flag(),
  samplingRatio: option.number(0, 1),
  useUnsafeRow: option.flag(),
  allowComments: option.flag(),
  allowUnquotedFieldNames: option.flag(),
  allowSingleQuotes: option.flag(),
  allowNumericLeadingZeros: option.flag(),
  allowBackslashEscapingAnyCharacter: option.flag(),
  allowUnquotedControlChars: option.flag(),
  allowNonNumericNumbers: option.flag(),
  enableDateTimeParsingFallback: option.flag(),
  locale,
};

export const WRITE_OPTIONS = { ...TEXT_WRITE_OPTIONS, ...SHARED_OPTIONS, ignoreNullFields: option.flag() };

export type ReadOptions = ParsedOptions<typeof READ_OPTIONS>;
export type WriteOptions = ParsedOptions<typeof WRITE_OPTIONS>;
