// From a cell that is not null to a column's value, for every spelling.
import {
  clearBit,
  type DataType,
  type Field,
  type FixedValues,
  type PatternReader,
  parseDouble,
  SpelledTime,
  setLong,
  type Value,
  valueParser,
  valueWriter,
  wordsOf,
} from "@millrace/core/connector";
import type { TimeKind, ValueRules } from "../rules.js";
import { namedDouble } from "../types/classifier.js";
import type { Spelling } from "../types/traits.js";
import type { TextCell } from "./cell.js";
import { NumberReader } from "./number-reader.js";
import { COMMA } from "./spelled-number.js";
import { STARTS_WITH_DATE, TimeWatcher } from "./time-watcher.js";

/** Stores the cell as `row`. False if it is not of the column's type. */
export type Converter = (cell: TextCell, row: number) => boolean;

interface Column {
  readonly name: string;
  readonly type: DataType;
  readonly values: FixedValues;
  readonly spelling: Spelling;
  readonly rules: ValueRules;
}

const INTEGER_BOUNDS = { byte: 2 ** 7, short: 2 ** 15, int: 2 ** 31, long: 2 ** 53 };
const EXACT_DIGITS = 15;
const JAVA_DOUBLE = /^\s*[+-]?(NaN|Infinity|(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?[dDfF]?)\s*$/;

/** Goes through a string, so it is for rare spellings. */
function textConverter({ type, values }: Column, parse: (text: string) => Value | undefined): Converter {
  const write = valueWriter(type, values);
  return (cell, row) => {
    const value = parse(cell.value());
    if (value === undefined) return false;
    if (type.kind === "boolean") clearBit(values as Uint8Array, row);
    write(row, value);
    return true;
  };
}

/** Reads as CAST does, if the text has the right form. */
function castConverter(column: Column, form?: RegExp): Converter {
  const parse = valueParser(column.type, column.rules.zone);
  return textConverter(column, (text) => (form?.test(text) === false ? undefined : parse(text)));
}

function integerConverter(column: Column, bound: number): Converter {
  const { name, type, values, spelling, rules } = column;
  if (rules.isSpark && rules.options.decimalSeparator === undefined) return castConverter(column, /^[+-]?\d+$/);
  const reader = new NumberReader(name, spelling, rules);
  const { number } = reader;
  const parse = valueParser(type, rules.zone);
  const wide = textConverter(column, () => parse(number.text()));
  const words = type.kind === "long" ? wordsOf(values) : undefined;
  return (cell, row) => {
    if (!reader.readInteger(cell)) return false;
    if (number.wholeDigits > EXACT_DIGITS) return wide(cell, row);
    const value = parseDouble(number.plain, 0, number.length);
    if (words === undefined) values[row] = value;
    else setLong(words, row, value);
    return value >= -bound && value < bound;
  };
}

function floatingConverter(column: Column): Converter {
  const { name, values, spelling, rules } = column;
  const reader = new NumberReader(name, spelling, rules);
  const { number } = reader;
  const isJava = rules.isSpark && rules.options.decimalSeparator === undefined;
  const javaDouble = (text: string): number | undefined =>
    JAVA_DOUBLE.test(text) ? Number(text.trim().replace(/[dDfF]$/, "")) : undefined;
  const rare = textConverter(column, (text) => namedDouble(text, rules) ?? (isJava ? javaDouble(text) : undefined));
  const triesPlain = isJava || spelling.decimalMark !== COMMA;
  return (cell, row) => {
    let value = triesPlain ? parseDouble(cell.text, cell.start, cell.end) : Number.NaN;
    if (Number.isNaN(value)) {
      if (isJava || !reader.readFraction(cell)) return rare(cell, row);
      value = parseDouble(number.plain, 0, number.length);
    }
    values[row] = value;
    return true;
  };
}

function decimalConverter(column: Column): Converter {
  const { name, type, spelling, rules } = column;
  const parse = valueParser(type, rules.zone);
  if (rules.isSpark && spelling.decimalMark !== COMMA) {
    return textConverter(column, (text) => (/\s/.test(text) ? undefined : parse(text.replaceAll(",", ""))));
  }
  const reader = new NumberReader(name, spelling, rules);
  const store = textConverter(column, () => parse(reader.number.text()));
  return (cell, row) => reader.readFraction(cell) && store(cell, row);
}

/** Reads as CAST does, but with the zone that an abbreviation usually means. */
function looseTimeConverter(column: Column, watcher: TimeWatcher, form?: RegExp): Converter {
  const parse = valueParser(column.type, column.rules.zone);
  const isReadable = (text: string): boolean => form?.test(text) !== false && parse(text) !== undefined;
  return textConverter(column, (text) => (isReadable(text) ? parse(watcher.forCast(text)) : undefined));
}

function unpatternedTimeConverter(column: Column, kind: TimeKind, watcher: TimeWatcher): Converter {
  const { values, spelling, rules } = column;
  if (rules.isSpark) return castConverter(column);
  const time = new SpelledTime();
  const rare = looseTimeConverter(column, watcher, STARTS_WITH_DATE);
  const words = wordsOf(values);
  const zone = kind === "timestamp" ? rules.zone : undefined;
  const { dateOrder } = spelling;
  const otherOrder = dateOrder && (dateOrder === "dayFirst" ? "monthFirst" : "dayFirst");
  return (cell, row) => {
    if (!time.scan(cell.text, cell.start, cell.end)) return rare(cell, row);
    if (time.order === otherOrder) return false;
    if (time.order === "either" && dateOrder !== undefined) {
      watcher.checkOrder(cell, dateOrder, spelling.isOrderBorrowed === true);
    }
    if (kind !== "date") return time.storeTimestamp(words, row, zone, dateOrder);
    const days = time.days(dateOrder);
    words[row] = days;
    return !Number.isNaN(days);
  };
}

function patternedTimeConverter(
  column: Column,
  kind: TimeKind,
  pattern: PatternReader,
  watcher: TimeWatcher,
): Converter {
  const { values, rules } = column;
  const fallback = rules.options.enableDateTimeParsingFallback ? looseTimeConverter(column, watcher) : undefined;
  const words = wordsOf(values);
  const zone = kind === "timestamp" ? rules.zone : undefined;
  const byPattern: Converter = ({ text, start, end }, row) => {
    if (kind !== "date") return pattern.readTimestamp(text, start, end, zone, words, row);
    const days = pattern.readDate(text, start, end);
    words[row] = days;
    return !Number.isNaN(days);
  };
  return (cell, row) => byPattern(cell, row) || fallback?.(cell, row) === true;
}

function timeConverter(column: Column, kind: TimeKind): Converter {
  const watcher = new TimeWatcher(column.name, kind, column.rules);
  const pattern = column.rules.patterns[kind];
  const convert =
    pattern === undefined
      ? unpatternedTimeConverter(column, kind, watcher)
      : patternedTimeConverter(column, kind, pattern, watcher);
  return (cell, row) => {
    const isRead = convert(cell, row);
    if (isRead) watcher.checkPrecision(cell);
    return isRead;
  };
}

/** The converter that stores a column's cells in `values`. */
export function converterFor(
  { name, type }: Field,
  values: FixedValues,
  spelling: Spelling,
  rules: ValueRules,
): Converter {
  const column = { name, type, values, spelling, rules };
  switch (type.kind) {
    case "byte":
    case "short":
    case "int":
    case "long":
      return integerConverter(column, INTEGER_BOUNDS[type.kind]);
    case "float":
    case "double":
      return floatingConverter(column);
    case "decimal":
      return decimalConverter(column);
    case "date":
    case "timestamp":
    case "timestamp_ntz":
      return timeConverter(column, type.kind);
    case "boolean":
      return castConverter(column, rules.isSpark ? /^(true|false)$/i : undefined);
    default:
      return castConverter(column);
  }
}
