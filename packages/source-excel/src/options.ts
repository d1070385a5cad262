import { MALFORMED_OPTIONS, type OptionRule, option, type ParsedOptions } from "@millrace/core/connector";
import { type CellRange, parseRange } from "./cell-reference.js";

const sheet: OptionRule<string | number> = {
  aliases: ["sheetName"],
  expected: "a sheet's name, or its number from 1",
  parse: (value) => (typeof value === "number" ? option.integer(1) : option.text()).parse(value),
};

const range: OptionRule<CellRange> = {
  aliases: ["dataAddress"],
  expected: `a range such as B3:F100, B3, B:F or 'Sales'!A1:C9`,
  parse: (value) => parseRange(String(value)),
};

const newSheet: OptionRule<string> = {
  aliases: ["sheetName"],
  expected: "a name of 1 to 31 characters, without any of : \\ / ? * [ ] and without an apostrophe at either end",
  parse: (value) => /^(?!')[^:\\/?*[\]\p{Cc}]+(?<!')$/u.exec(String(value).length > 31 ? "" : String(value))?.[0],
};

export const READ_OPTIONS = {
  ...MALFORMED_OPTIONS,
  sheet,
  range,
  listSheets: option.flag(),
  header: option.flag(),
  skipRows: option.integer(0),
  skipBlankRows: option.flag(),
  inferSchema: option.flag(),
  enforceSchema: option.flag(),
  mergeSchema: option.flag(),
  nullValue: option.text(),
  errorCells: option.choice(["null", "text", "fail"]),
  mergedCells: option.choice(["first", "fill"]),
  dateFormat: option.text(),
  timestampFormat: option.text(),
  timestampNTZFormat: option.text(),
  timeZone: option.text(),
  decimalSeparator: option.choice([".", ","]),
  maxCompressionRatio: option.number(1),
};

export const WRITE_OPTIONS = {
  sheet: newSheet,
  header: option.flag(),
  inexactValues: option.choice(["error", "text", "round"]),
  timeZone: option.text(),
};

export type ReadOptions = ParsedOptions<typeof READ_OPTIONS>;
export type WriteOptions = ParsedOptions<typeof WRITE_OPTIONS>;
