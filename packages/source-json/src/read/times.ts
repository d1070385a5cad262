import {
  type PatternReader,
  readIsoDate,
  readIsoTimestamp,
  SpelledTime,
  type TimeFormats,
  type TimeZone,
  timeZone,
  valueParser,
  wordsOf,
} from "@millrace/core/connector";
import { PATTERN_OPTIONS, type TimeKind, TimeWatcher } from "@millrace/inference";
import type { Scanner } from "../syntax/scanner.js";
import type { Reading } from "./conversions.js";

/** Stores the scanner's last string in a row of 32-bit words (a date) or 64-bit ones. False if it is no such value. */
export type TimeReader = (words: Int32Array, row: number) => boolean;

export function patternOf(kind: string, options: TimeFormats): string | undefined {
  return Object.hasOwn(PATTERN_OPTIONS, kind) ? options[PATTERN_OPTIONS[kind as TimeKind]] : undefined;
}

function storeDays(words: Int32Array, row: number, days: number): boolean {
  words[row] = days;
  return !Number.isNaN(days);
}

function byPattern(reader: PatternReader, kind: TimeKind, scanner: Scanner, zone: TimeZone | undefined): TimeReader {
  if (kind === "date")
    return (words, row) => storeDays(words, row, reader.readDate(scanner.text, scanner.start, scanner.end));
  return (words, row) => reader.readTimestamp(scanner.text, scanner.start, scanner.end, zone, words, row);
}

function asIso(kind: TimeKind, scanner: Scanner, zone: TimeZone | undefined): TimeReader {
  if (kind === "date") return (words, row) => readIsoDate(scanner.text, scanner.start, words, row) === scanner.end;
  return (words, row) => readIsoTimestamp(scanner.text, scanner.start, words, row, zone) === scanner.end;
}

function asSpelled(
  isDate: boolean,
  { scanner, dateOrders }: Reading,
  column: string,
  zone: TimeZone,
  watcher: TimeWatcher,
): TimeReader {
  const spelled = new SpelledTime();
  return (words, row) => {
    if (!spelled.scan(scanner.text, scanner.start, scanner.end)) return false;
    const order = dateOrders?.settle(column, spelled.order);
    if (order !== undefined) watcher.checkOrder(scanner, order, false);
    return isDate ? storeDays(words, row, spelled.days(order)) : spelled.storeTimestamp(words, row, zone, order);
  };
}

function byCast(isDate: boolean, scanner: Scanner, zone: TimeZone, watcher: TimeWatcher): TimeReader {
  const parse = valueParser({ kind: isDate ? "date" : "timestamp" }, zone);
  const wide = new BigInt64Array(1);
  const halves = wordsOf(wide);
  return (words, row) => {
    const text = scanner.string();
    const value = parse(text) === undefined ? undefined : parse(watcher.forCast(text));
    if (value === undefined) return false;
    if (isDate) return storeDays(words, row, value as number);
    wide[0] = value as bigint;
    words.set(halves, 2 * row);
    return true;
  };
}

function either(first: TimeReader, second: TimeReader): TimeReader {
  return (words, row) => first(words, row) || second(words, row);
}

/** Text that names a zone is no wall clock. Only such text is the same instant whichever zone is assumed. */
function wallClock(inZone: (zone: TimeZone) => TimeReader): TimeReader {
  const [inUtc, elsewhere] = [inZone(timeZone("UTC")), inZone(timeZone("+01:00"))];
  const other = new Int32Array(2);
  return (words, row) => inUtc(words, row) && elsewhere(other, 0) && other[0] !== words[2 * row];
}

function anySpelling(kind: TimeKind, reading: Reading, column: string, watcher: TimeWatcher): TimeReader {
  const { scanner, options, rules } = reading;
  const zone = kind === "timestamp" ? rules.zone : undefined;
  const pattern = rules.patterns[kind];
  const first = pattern === undefined ? asIso(kind, scanner, zone) : byPattern(pattern, kind, scanner, zone);
  if (pattern !== undefined && !options.enableDateTimeParsingFallback) return first;
  const loosely = (assumed: TimeZone): TimeReader => {
    const cast = byCast(kind === "date", scanner, assumed, watcher);
    return rules.isSpark ? cast : either(asSpelled(kind === "date", reading, column, assumed, watcher), cast);
  };
  return either(first, kind === "timestamp_ntz" ? wallClock(loosely) : loosely(rules.zone));
}

/** Reads the dates or timestamps of one column, in every spelling that the options allow. */
export function timeReader(kind: TimeKind, reading: Reading, column = ""): TimeReader {
  const watcher = new TimeWatcher(column, kind, reading.rules);
  const read = anySpelling(kind, reading, column, watcher);
  return (words, row) => {
    const isRead = read(words, row);
    if (isRead) watcher.checkPrecision(reading.scanner);
    return isRead;
  };
}
