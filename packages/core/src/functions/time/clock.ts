// Calendar arithmetic on days and on instants, as java.time does it.

import { isValid } from "../../columns/bitmap.js";
import {
  civilFromDays,
  daysFromCivil,
  daysInMonth,
  joinMicros,
  SECONDS_PER_DAY,
  splitMicros,
  weekday,
} from "../../columns/calendar.js";
import { asInts } from "../../columns/layouts.js";
import { type TimeZone, timeZone } from "../../columns/time-zone.js";
import { fixedVector } from "../../columns/vector.js";
import type { DataType } from "../../types/data-type.js";
import { MillraceError } from "../../types/errors.js";
import type { Settings } from "../../types/settings.js";
import type { Kernel } from "../definition.js";
import { allPresent } from "../row-failures.js";

/** The zone in which a value's fields are read: the session's for a timestamp, and none for the other types. */
export function zoneOf(type: DataType, settings: Settings): TimeZone {
  return timeZone(type.kind === "timestamp" ? settings.timeZone : "UTC");
}

export function outOfRange(code = "DATETIME_OVERFLOW"): MillraceError {
  return new MillraceError(code, "a result is beyond the range of dates and timestamps.");
}

export function checkedMicros(micros: bigint): bigint {
  if (BigInt.asIntN(64, micros) !== micros) throw outOfRange();
  return micros;
}

export function addMonths(days: number, months: number): number {
  const date = civilFromDays(days);
  const total = date.year * 12 + date.month - 1 + months;
  const year = Math.floor(total / 12);
  const month = total - year * 12 + 1;
  return daysFromCivil(year, month, Math.min(date.day, daysInMonth(year, month)));
}

/** The Thursday of the same ISO week, whose year is the week's. */
export function thursdayOf(days: number): number {
  return days - weekday(days) + 3;
}

export function dayOfYear(days: number): number {
  return days - daysFromCivil(civilFromDays(days).year, 1, 1) + 1;
}

/** The instant of a wall clock, at `offset` if the zone has that offset then. */
export function instantNear(zone: TimeZone, wallClock: number, offset: number): number {
  return zone.offsetAt(wallClock - offset) === offset ? wallClock - offset : zone.toInstant(wallClock);
}

/** An instant as its date, and the microseconds of that day on the wall clock. */
export function localTime(total: bigint, zone: TimeZone): { days: number; micros: number; offset: number } {
  const { seconds, micros } = splitMicros(total);
  const offset = zone.offsetAt(seconds);
  const days = Math.floor((seconds + offset) / SECONDS_PER_DAY);
  return { days, micros: (seconds + offset - days * SECONDS_PER_DAY) * 1e6 + micros, offset };
}

/** Moves the date by months and days, keeping the time of day, and then lets `elapsed` microseconds pass. */
export function addToInstant(total: bigint, zone: TimeZone, months: number, days: number, elapsed = 0n): bigint {
  const local = localTime(total, zone);
  const wallClock = (addMonths(local.days, months) + days) * SECONDS_PER_DAY + Math.floor(local.micros / 1e6);
  if (!Number.isSafeInteger(wallClock)) throw outOfRange();
  return checkedMicros(joinMicros(instantNear(zone, wallClock, local.offset), local.micros % 1e6) + elapsed);
}

/** For functions from one or two dates or ints to a date or an int. A result beyond 32 bits is an error. */
export function intKernel(type: DataType, compute: (a: number, b: number) => number): Kernel {
  return (args, length) => {
    const [a, b = a] = args.map(asInts).map(({ values }) => values);
    const validity = allPresent(args, length);
    const results = new Int32Array(length);
    for (let row = 0; row < length; row++) {
      const result = compute(a[row], b[row]);
      results[row] = result;
      if (results[row] !== result && isValid(validity, row)) throw outOfRange("ARITHMETIC_OVERFLOW");
    }
    return fixedVector(type, length, validity, results);
  };
}
