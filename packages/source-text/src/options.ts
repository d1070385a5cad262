import {
  type OptionRule,
  option,
  type ParsedOptions,
  TEXT_READ_OPTIONS,
  TEXT_WRITE_OPTIONS,
} from "@millrace/core/connector";

const lineSep: OptionRule<string> = {
  expected: "text that is not empty",
  parse: (value) => option.text().parse(value) || undefined,
};

export const READ_OPTIONS = {
  ...TEXT_READ_OPTIONS,
  lineSep,
  wholetext: option.flag(),
  mode: option.choice(["permissive", "failFast"]),
};

export const WRITE_OPTIONS = { ...TEXT_WRITE_OPTIONS, lineSep };

export type ReadOptions = ParsedOptions<typeof READ_OPTIONS>;
