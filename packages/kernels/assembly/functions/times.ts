// Dates and timestamps: their fields, and their text by a pattern.
//
// A function that gives false has met a time outside the years 1 to 9999, perhaps under a null, and the general code
// computes that batch.

import { storeWord, wordAt } from "../bits";
import { Column, isPresent } from "../engine/column";
import { printPadded } from "../print/digits";
import { byteAt, POINT, ZERO } from "../text/ascii";
import { beginResult, endRow, roomFor } from "./text-column";

/** The first day of the year 1, counted from 1970, and the number of days up to the end of the year 9999. */
const FIRST_DAY = -719162;
const DAY_COUNT: u32 = 3652059;
/** The days from March of the year 0 up to the year 1. */
const MARCH_TO_JANUARY: u32 = 306;
const DAYS_IN_400_YEARS: u32 = 146097;
const DAYS_IN_4_YEARS: u32 = 1461;
const MICROS_PER_SECOND: u64 = 1000000;
const MICROS_PER_DAY: u64 = 86400000000;

/** The fields. Core's `functions/time/time-kernels.ts` has the same numbers. */
const YEAR = 0;
const QUARTER = 1;
const DAY = 3;
const HOUR = 4;
const MINUTE = 5;
const SECOND = 6;
const MICROS = 7;
const DAYS_SINCE_1970 = 8;
/** In a pattern: one byte of plain text. */
const TEXT = 9;
/** In a pattern: drops the zeros at the end of a fraction, and its point if that is all of it. */
const TRIM_FRACTION = 10;

/** The year, the month and the day, as `year << 9 | month << 5 | day`, for the days since the year 1 began. */
// @inline
function civilDate(days: u32): u32 {
  // In a year that starts in March, the leap day comes last, and every five months have 153 days.
  const quarterDays = 4 * (days + MARCH_TO_JANUARY) + 3;
  const centuries = quarterDays / DAYS_IN_400_YEARS;
  const inCentury = (quarterDays - centuries * DAYS_IN_400_YEARS) | 3;
  const years = inCentury / DAYS_IN_4_YEARS;
  const dayOfYear = (inCentury - years * DAYS_IN_4_YEARS) >> 2;
  const sinceMarch = (5 * dayOfYear + 2) / 153;
  const isNextYear = u32(sinceMarch >= 10);
  const day = dayOfYear - (153 * sinceMarch + 2) / 5 + 1;
  return ((100 * centuries + years + isNextYear) << 9) | ((sinceMarch + 3 - 12 * isNextYear) << 5) | day;
}

// @inline
function dateField(date: u32, field: i32): u32 {
  if (field === YEAR) return date >> 9;
  if (field === DAY) return date & 31;
  return field === QUARTER ? (((date >> 5) & 15) + 2) / 3 : (date >> 5) & 15;
}

// @inline
function clockField(microsOfDay: u64, field: i32): u32 {
  const seconds = u32(microsOfDay / MICROS_PER_SECOND);
  if (field === HOUR) return seconds / 3600;
  if (field === MINUTE) return (seconds / 60) % 60;
  return field === SECOND ? seconds % 60 : u32(microsOfDay - u64(seconds) * MICROS_PER_SECOND);
}

/** The microseconds on the wall clock since the year 1 began, which keeps every quotient positive. */
// @inline
function sinceFirstDay(times: usize, row: u32, offsetSeconds: i32): u64 {
  return u64(
    load<i64>(times + (row << 3)) + i64(offsetSeconds) * i64(MICROS_PER_SECOND) - i64(FIRST_DAY) * i64(MICROS_PER_DAY),
  );
}

/** Stores a field, from YEAR to DAY, of each date. */
export function dateFields(dates: usize, count: u32, field: i32, results: usize): bool {
  let latest: u32 = 0;
  for (let row: u32 = 0; row < count; row++) {
    const days = wordAt(dates, row) - u32(FIRST_DAY);
    latest = max(latest, days);
    storeWord(results, row, dateField(civilDate(days), field));
  }
  return latest < DAY_COUNT;
}

/** Stores a field, from HOUR to DAYS_SINCE_1970, of each timestamp, on a clock that is so far ahead of UTC. */
export function clockFields(times: usize, count: u32, offsetSeconds: i32, field: i32, results: usize): bool {
  let latest: u64 = 0;
  for (let row: u32 = 0; row < count; row++) {
    const micros = sinceFirstDay(times, row, offsetSeconds);
    const days = micros / MICROS_PER_DAY;
    latest = max(latest, days);
    const value = field === DAYS_SINCE_1970 ? u32(days) + FIRST_DAY : clockField(micros - days * MICROS_PER_DAY, field);
    storeWord(results, row, value);
  }
  return latest < DAY_COUNT;
}

/**
 * Writes each timestamp by a pattern, whose steps are two bytes each: a field, and its least number of digits or the
 * byte of text. MICROS is cut to that many digits.
 */
export function formatTimes(
  result: Column,
  count: u32,
  times: Column,
  offsetSeconds: i32,
  steps: usize,
  stepCount: u32,
): bool {
  let to = beginResult(result, count, count * stepCount);
  for (let row: u32 = 0; row < count; row++) {
    const micros = sinceFirstDay(times.values, row, offsetSeconds);
    const days = micros / MICROS_PER_DAY;
    const hasTime = isPresent(times, row);
    if (hasTime && days >= DAY_COUNT) return false;
    const date = civilDate(u32(days));
    to = roomFor(result, to, stepCount << 3);
    for (let step = steps; hasTime && step < steps + (stepCount << 1); step += 2) {
      const field = i32(byteAt(step));
      const operand = byteAt(step + 1);
      if (field === TEXT) {
        store<u8>(to++, operand);
        continue;
      }
      if (field === TRIM_FRACTION) {
        while (byteAt(to - 1) === ZERO) to--;
        if (byteAt(to - 1) === POINT) to--;
        continue;
      }
      const value = field <= DAY ? dateField(date, field) : clockField(micros - days * MICROS_PER_DAY, field);
      if (field === MICROS) to = printPadded(to, value, 6) - 6 + operand;
      else to = printPadded(to, value, operand === 1 && value > 9 ? 2 : operand);
    }
    endRow(result, row, to);
  }
  return true;
}
