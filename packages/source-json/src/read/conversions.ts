// Scalar tokens to values of fixed layout. Spark's rules come first; where the defaults are not Spark's, text in
// quotes may also spell a number, a boolean or a date in any way that can mean only one thing.
import {
  type DataType,
  type FixedValues,
  isNullWord,
  parseDouble,
  type Settings,
  setLong,
  timeZone,
  valueParser,
  valueWriter,
  wordsOf,
} from "@millrace/core/connector";
import { QuotedNumberReader, type TimeKind, type ValueRules } from "@millrace/inference";
import type { ReadOptions } from "../options.js";
import { MINUS, SPACE, ZERO } from "../syntax/bytes.js";
import { NON_FINITE, type Scanner, type Token } from "../syntax/scanner.js";
import type { DateOrders } from "./date-orders.js";
import { nearestFloat } from "./numbers.js";
import { timeReader } from "./times.js";

/** Stores the scanner's last token in a row. False if it is not of the type. */
export type Store = (token: Token, row: number) => boolean;

/** Makes a Store for an array of values, again whenever the column outgrows one. */
export type Conversion = (values: FixedValues) => Store;

export interface Reading {
  readonly scanner: Scanner;
  readonly options: ReadOptions;
  readonly settings: Settings;
  readonly rules: ValueRules;
  /** Without it, a date that could have its day or its month first is no date. */
  readonly dateOrders?: DateOrders;
}

const EXACT_DIGITS = 15;
/** No longer text is a number or a date, and making a string or a bigint of it would be slow. */
const LONGEST_SCALAR = 1000;
const INTEGER_LIMITS = { byte: 2 ** 7, short: 2 ** 15, int: 2 ** 31, long: Infinity };
/** The end of year 9999, in seconds. A larger count is one of milliseconds or less. */
const LAST_SECOND = 253_402_300_799;

/** Leaves the spaces around the scanner's last string out of it. */
export function trimToken(scanner: Scanner): void {
  while (scanner.start < scanner.end && scanner.text[scanner.start] <= SPACE) scanner.start++;
  while (scanner.end > scanner.start && scanner.text[scanner.end - 1] <= SPACE) scanner.end--;
}

/** Whether the last string is blank, or a word such as `N/A`. */
export function saysNull(scanner: Scanner): boolean {
  trimToken(scanner);
  return scanner.start === scanner.end || isNullWord(scanner.text, scanner.start, scanner.end);
}

/** The last integer, or NaN if a double may not hold it. */
function smallInteger({ text, start, end }: Scanner): number {
  const first = text[start] === MINUS ? start + 1 : start;
  if (end - first > EXACT_DIGITS) return Number.NaN;
  let value = 0;
  for (let at = first; at < end; at++) value = value * 10 + text[at] - ZERO;
  return first === start ? value : 0 - value;
}

/** Stores what CAST makes of the text that `spell` gives for a token, if it gives any. */
function byCast(type: DataType, { scanner }: Reading, spell: (token: Token) => string | undefined): Conversion {
  const parse = valueParser(type, timeZone("UTC"));
  return (values) => {
    const write = valueWriter(type, values);
    return (token, row) => {
      const text = scanner.end - scanner.start > LONGEST_SCALAR ? undefined : spell(token);
      const value = text === undefined ? undefined : parse(text);
      if (value !== undefined) write(row, value);
      return value !== undefined;
    };
  };
}

function integers(
  type: DataType,
  limit: number,
  reading: Reading,
  numbers: QuotedNumberReader | undefined,
): Conversion {
  const { scanner } = reading;
  const otherwise = byCast(type, reading, (token) => {
    if (token === "integer") return scanner.string();
    if (numbers === undefined || (token !== "string" && token !== "fraction")) return undefined;
    // Tools without a null for integers write them as `3.0`.
    return (token === "string" ? numbers.read(scanner, true) : scanner.string())?.replace(/\.0+$/, "");
  });
  return (values) => {
    const words = type.kind === "long" ? wordsOf(values) : undefined;
    const storeOther = otherwise(values);
    return (token, row) => {
      const value = token === "integer" ? smallInteger(scanner) : Number.NaN;
      if (!(value >= -limit && value < limit)) return storeOther(token, row);
      if (words === undefined) values[row] = value;
      else setLong(words, row, value);
      return true;
    };
  };
}

function floating(type: DataType, { scanner, options }: Reading, numbers: QuotedNumberReader | undefined): Conversion {
  const ofText = (): number | undefined => {
    const text = scanner.string();
    if (NON_FINITE.has(text)) return options.allowNonNumericNumbers === false ? undefined : NON_FINITE.get(text);
    const plain = numbers?.read(scanner);
    return plain === undefined ? undefined : Number(plain);
  };
  return (values) => (token, row) => {
    if (token === "integer" || token === "fraction") {
      const value = parseDouble(scanner.text, scanner.start, scanner.end);
      values[row] = type.kind === "float" ? nearestFloat(value, scanner) : value;
      return true;
    }
    const value = token === "string" || token === "nonFinite" ? ofText() : undefined;
    values[row] = value ?? 0;
    return value !== undefined;
  };
}

function decimals(type: DataType, reading: Reading, numbers: QuotedNumberReader): Conversion {
  const { scanner, options, settings } = reading;
  const isAmerican = settings.defaults === "spark" && options.locale === undefined;
  return byCast(type, reading, (token) => {
    if (token === "string") return isAmerican ? scanner.string().replaceAll(",", "") : numbers.read(scanner);
    return token === "integer" || token === "fraction" ? scanner.string() : undefined;
  });
}

/** A byte for each row, which the column packs into bits. */
function booleans({ scanner }: Reading, readsText: boolean): Conversion {
  return (values) => (token, row) => {
    const word = token === "string" && readsText ? scanner.string().toLowerCase() : token;
    values[row] = Number(word === "true");
    return word === "true" || word === "false";
  };
}

function times(kind: TimeKind, reading: Reading, column: string): Conversion {
  const { scanner, settings } = reading;
  const read = timeReader(kind, reading, column);
  return (values) => {
    const words = wordsOf(values);
    return (token, row) => {
      if (token === "string") return scanner.end - scanner.start <= LONGEST_SCALAR && read(words, row);
      const seconds = token === "integer" && kind === "timestamp" ? smallInteger(scanner) : Number.NaN;
      if (!(Math.abs(seconds) <= (settings.defaults === "spark" ? 2 ** 63 / 1e6 : LAST_SECOND))) return false;
      values[row] = BigInt(seconds) * 1_000_000n;
      return true;
    };
  };
}

/** With `readsText`, numbers and booleans may come in quotes. */
export function conversionFor(type: DataType, column: string, reading: Reading, readsText: boolean): Conversion {
  const numbers = new QuotedNumberReader(column, reading.rules);
  switch (type.kind) {
    case "boolean":
      return booleans(reading, readsText);
    case "byte":
    case "short":
    case "int":
    case "long":
      return integers(type, INTEGER_LIMITS[type.kind], reading, readsText ? numbers : undefined);
    case "float":
    case "double":
      return floating(type, reading, readsText ? numbers : undefined);
    case "decimal":
      return decimals(type, reading, numbers);
    case "date":
    case "timestamp":
    case "timestamp_ntz":
      return times(type.kind, reading, column);
    default:
      return byCast(type, reading, (token) => (token === "string" ? reading.scanner.string() : undefined));
  }
}
