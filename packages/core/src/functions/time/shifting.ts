// Functions that move, truncate and subtract dates and timestamps.

import { isValid } from "../../columns/bitmap.js";
import { civilFromDays, daysFromCivil, daysInMonth, SECONDS_PER_DAY, weekday } from "../../columns/calendar.js";
import { asFixed, asInts } from "../../columns/layouts.js";
import { DAY_NAMES } from "../../columns/text/datetime-pattern.js";
import { UNIT_SIZES } from "../../columns/text/interval-text.js";
import type { TimeZone } from "../../columns/time-zone.js";
import { valueReader } from "../../columns/values.js";
import { type FlatVector, fixedVector } from "../../columns/vector.js";
import { microsAfter, secondsAt, setMicros, wordsOf } from "../../columns/words.js";
import { type Call, type Expression, literal } from "../../plan/expression.js";
import { BOOLEAN, DATE, DOUBLE, INT, LONG, STRING, TIMESTAMP } from "../../types/data-type.js";
import type { Settings } from "../../types/settings.js";
import { literalValue, remembering, scalar } from "../define.js";
import type { Family, FunctionDefinition, Kernel } from "../definition.js";
import { ANY_TIMESTAMP, type Parameter } from "../parameters.js";
import { allPresent, failRow, invalidParameter, quoted, RowFailures } from "../row-failures.js";
import { addMonths, addToInstant, instantNear, intKernel, localTime, zoneOf } from "./clock.js";

function firstOfMonths(days: number, months: number): number {
  const { year, month } = civilFromDays(days);
  return daysFromCivil(year, month - ((month - 1) % months), 1);
}

function dateTruncation(unit: string): ((days: number) => number) | undefined {
  if (unit === "week") return (days) => days - weekday(days);
  const months = ["year", "yyyy", "yy"].includes(unit) ? 12 : unit === "quarter" ? 3 : 1;
  return months > 1 || ["month", "mm", "mon"].includes(unit) ? (days) => firstOfMonths(days, months) : undefined;
}

/** What a unit means in each row. A literal is looked up once. */
function unitReader<Meaning>(
  arg: Expression,
  vector: FlatVector,
  meaningOf: (unit: string) => Meaning,
): (row: number) => Meaning {
  const lookUp = remembering((unit) => meaningOf(unit.toLowerCase()));
  const [constant, read] = [literalValue(arg), valueReader(vector)];
  return constant === undefined ? (row) => lookUp(read(row) as string) : () => lookUp(constant as string);
}

function truncKernel({ args: [, unit] }: Call): Kernel {
  return (args, length) => {
    const { values } = asInts(args[0]);
    const truncationAt = unitReader(unit, args[1], dateTruncation);
    const failures = new RowFailures(allPresent(args, length), length, false);
    const results = new Int32Array(length);
    for (let row = 0; row < length; row++) {
      const truncate = isValid(failures.validity, row) ? truncationAt(row) : undefined;
      if (truncate === undefined) failures.setNull(row);
      else results[row] = truncate(values[row]);
    }
    return fixedVector(DATE, length, failures.validity, results);
  };
}

const CLOCK_UNITS = new Map(
  Object.entries({ day: SECONDS_PER_DAY, dd: SECONDS_PER_DAY, hour: 3600, minute: 60, second: 1 }),
);

/** `keptMicros` is the step to which the fraction is cut. */
function timeTruncation(
  unit: string,
  zone: TimeZone,
): { seconds(instant: number): number; keptMicros: number } | undefined {
  if (unit === "millisecond" || unit === "microsecond")
    return { seconds: (instant) => instant, keptMicros: unit === "millisecond" ? 1000 : 1 };
  const [size, ofDate] = [CLOCK_UNITS.get(unit), dateTruncation(unit)];
  if (size === undefined && ofDate === undefined) return undefined;
  const seconds = (instant: number): number => {
    const offset = zone.offsetAt(instant);
    const whole = Math.floor((instant + offset) / (size ?? SECONDS_PER_DAY));
    return ofDate === undefined
      ? instantNear(zone, whole * (size ?? 0), offset)
      : zone.toInstant(ofDate(whole) * SECONDS_PER_DAY);
  };
  return { seconds, keptMicros: 1e6 };
}

function dateTruncKernel({ args: [unit] }: Call, settings: Settings): Kernel {
  const zone = zoneOf(TIMESTAMP, settings);
  return (args, length) => {
    const source = wordsOf(asFixed(args[1]).values);
    const truncationAt = unitReader(unit, args[0], (name) => timeTruncation(name, zone));
    const failures = new RowFailures(allPresent(args, length), length, false);
    const results = new BigInt64Array(length);
    const target = wordsOf(results);
    for (let row = 0; row < length; row++) {
      const truncation = isValid(failures.validity, row) ? truncationAt(row) : undefined;
      if (truncation === undefined) {
        failures.setNull(row);
        continue;
      }
      const seconds = secondsAt(source, row);
      const micros = microsAfter(source, row, seconds);
      setMicros(target, row, truncation.seconds(seconds), micros - (micros % truncation.keptMicros));
    }
    return fixedVector(TIMESTAMP, length, failures.validity, results);
  };
}

function lastDay(days: number): number {
  const { year, month, day } = civilFromDays(days);
  return days + daysInMonth(year, month) - day;
}

/** Whole where both fall on one day of the month, or on the last; otherwise a month counts 31 days. */
function monthsBetween(end: bigint, start: bigint, rounds: boolean, zone: TimeZone): number {
  const [a, b] = [end, start].map((time) => localTime(time, zone));
  const [dateA, dateB] = [civilFromDays(a.days), civilFromDays(b.days)];
  const months = (dateA.year - dateB.year) * 12 + dateA.month - dateB.month;
  if (dateA.day === dateB.day || (a.days === lastDay(a.days) && b.days === lastDay(b.days))) return months;
  const sinceMidnight = (time: bigint, days: number): number =>
    Number((time - BigInt(zone.toInstant(days * SECONDS_PER_DAY)) * UNIT_SIZES.second) / UNIT_SIZES.second);
  const seconds = (dateA.day - dateB.day) * SECONDS_PER_DAY + sinceMidnight(end, a.days) - sinceMidnight(start, b.days);
  const exact = months + seconds / (31 * SECONDS_PER_DAY);
  return rounds ? Math.round(exact * 1e8) / 1e8 + 0 : exact;
}

const MONTHS_IN = new Map(Object.entries({ year: 12, quarter: 3, month: 1 }));
const DAYS_IN = new Map(Object.entries({ week: 7, day: 1, dayofyear: 1 }));
const MICROS_IN = new Map(
  Object.entries({ hour: 3600e6, minute: 60e6, second: 1e6, millisecond: 1000, microsecond: 1 }),
);

/** A unit as months, days and microseconds, two of which are 0. */
function unitSize(name: string, written: string): [months: number, days: number, micros: number] {
  const unit = written.toLowerCase();
  const [months, days, micros] = [MONTHS_IN, DAYS_IN, MICROS_IN].map((sizes) => sizes.get(unit) ?? 0);
  if (months + days + micros === 0)
    throw invalidParameter(name, `${quoted(written)} is not a unit from year to microsecond.`);
  return [months, days, micros];
}

function timestampDiff(unit: string, start: bigint, end: bigint, zone: TimeZone): bigint {
  const [months, days, micros] = unitSize("timestampdiff", unit);
  const [a, b] = [start, end].map((time) => localTime(time, zone));
  const elapsed = BigInt(b.days - a.days) * UNIT_SIZES.day + BigInt(b.micros - a.micros);
  if (months === 0) return elapsed / (BigInt(days) * UNIT_SIZES.day + BigInt(micros));
  const [from, to] = [a.days, a.days + Number(elapsed / UNIT_SIZES.day)].map(civilFromDays);
  const packed = ((to.year - from.year) * 12 + to.month - from.month) * 32 + to.day - from.day;
  return BigInt(Math.trunc(packed / 32 / months));
}

/** A long is refused rather than cut. */
const DAY_COUNT: Parameter = ({ kind }) =>
  ["byte", "short", "int", "string", "void"].includes(kind) ? INT : undefined;

function dayShift(names: string, sign: number): FunctionDefinition {
  return scalar(names, {
    args: [DATE, DAY_COUNT],
    type: DATE,
    kernel: () => intKernel(DATE, (days, count) => (days + sign * count) | 0),
  });
}

export const SHIFTING: Family = () => [
  dayShift("date_add dateadd", 1),
  dayShift("date_sub", -1),
  scalar("datediff date_diff", {
    args: [DATE, DATE],
    type: INT,
    kernel: () => intKernel(INT, (end, start) => (end - start) | 0),
  }),
  scalar("add_months", { args: [DATE, INT], type: DATE, kernel: () => intKernel(DATE, addMonths) }),
  scalar("last_day", { args: [DATE], type: DATE, kernel: () => intKernel(DATE, lastDay) }),
  scalar("trunc", { args: [DATE, STRING], type: DATE, nullable: true, kernel: truncKernel }),
  scalar("date_trunc", { args: [STRING, TIMESTAMP], type: TIMESTAMP, nullable: true, kernel: dateTruncKernel }),
  scalar("next_day", {
    args: [DATE, STRING],
    type: DATE,
    nullable: true,
    prepare: (_, settings) => (days: number, name: string) => {
      const spells = (day: string): boolean => [day, day.slice(0, 3), day.slice(0, 2)].includes(name.toUpperCase());
      const wanted = DAY_NAMES.findIndex((day) => spells(day.toUpperCase()));
      if (wanted < 0) return failRow(settings, "ILLEGAL_DAY_OF_WEEK", `${quoted(name)} is not a day of the week.`);
      return days + 1 + ((wanted - weekday(days) + 6) % 7);
    },
  }),
  scalar("months_between", {
    args: [TIMESTAMP, TIMESTAMP, BOOLEAN],
    defaults: [literal(BOOLEAN, true)],
    type: DOUBLE,
    prepare: (_, settings) => (end: bigint, start: bigint, rounds: boolean) =>
      monthsBetween(end, start, rounds, zoneOf(TIMESTAMP, settings)),
  }),
  scalar("timestampadd", {
    args: [STRING, LONG, ANY_TIMESTAMP],
    type: (types) => types[2],
    prepare:
      ({ type }, settings) =>
      (unit: string, count: bigint, time: bigint) => {
        const [months, days, micros] = unitSize("timestampadd", unit);
        return addToInstant(
          time,
          zoneOf(type, settings),
          months * Number(count),
          days * Number(count),
          count * BigInt(micros),
        );
      },
  }),
  scalar("timestampdiff", {
    args: [STRING, TIMESTAMP, TIMESTAMP],
    type: LONG,
    prepare: (_, settings) => (unit: string, start: bigint, end: bigint) =>
      timestampDiff(unit, start, end, zoneOf(TIMESTAMP, settings)),
  }),
];
