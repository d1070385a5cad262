// Dates and timestamps in ISO form, of the years 1 to 9999. For any other, a printer gives 0.
import { MINUS, PLUS, POINT, UPPER_T, UPPER_Z } from "../text/ascii";
import { OFFSET_CHANGES, Zone, zoneOffset } from "../text/zone";
import { digitWord, printPadded } from "./digits";

/** The first day of the year 1, counted from 1970, and the number of days up to the end of the year 9999. */
const FIRST_DAY = -719162;
const DAY_COUNT: u32 = 3652059;
/** The days from March of the year 0 up to the year 1. */
const MARCH_TO_JANUARY: u32 = 306;
const DAYS_IN_400_YEARS: u32 = 146097;
const DAYS_IN_4_YEARS: u32 = 1461;
const SECONDS_PER_DAY: u64 = 86400;
const MICROS_PER_SECOND: u64 = 1000000;
/** "0000-00-" */
const DATE_TEMPLATE: u64 = 0x2d30302d30303030;
/** "00:00:00" */
const CLOCK_TEMPLATE: u64 = 0x30303a30303a3030;

/** Text such as `2024-03-09`, for the days since 1970. */
// @inline
export function printDate(to: usize, days: i32): usize {
  if (u32(days - FIRST_DAY) >= DAY_COUNT) return 0;
  // In a year that starts in March, the leap day comes last, and every five months have 153 days.
  const quarterDays = 4 * (u32(days - FIRST_DAY) + MARCH_TO_JANUARY) + 3;
  const centuries = quarterDays / DAYS_IN_400_YEARS;
  const inCentury = (quarterDays - centuries * DAYS_IN_400_YEARS) | 3;
  const years = inCentury / DAYS_IN_4_YEARS;
  const dayOfYear = (inCentury - years * DAYS_IN_4_YEARS) >> 2;
  const sinceMarch = (5 * dayOfYear + 2) / 153;
  const day = dayOfYear - (153 * sinceMarch + 2) / 5 + 1;
  const isNextYear = u32(sinceMarch >= 10);
  const month = sinceMarch + 3 - 12 * isNextYear;
  const digits = digitWord((100 * centuries + years + isNextYear) * 10000 + month * 100 + day);
  store<u64>(to, (digits & 0xffffffff) | ((digits & 0xffff00000000) << 8) | DATE_TEMPLATE);
  store<u16>(to, (digits >> 48) | 0x3030, 8);
  return to + 10;
}

// @inline
function printClock(to: usize, seconds: u32): usize {
  const minutes = seconds / 60;
  const hours = minutes / 60;
  const digits = digitWord(hours * 10000 + (minutes - hours * 60) * 100 + (seconds - minutes * 60)) >> 16;
  const spread = (digits & 0xffff) | ((digits & 0xffff0000) << 8) | ((digits & 0xffff00000000) << 16);
  store<u64>(to, spread | CLOCK_TEMPLATE);
  return to + 8;
}

/** `Z`, or text such as `+05:30`. */
// @inline
function printOffset(to: usize, seconds: i32): usize {
  if (seconds === 0) {
    store<u8>(to, UPPER_Z);
    return to + 1;
  }
  store<u8>(to, seconds < 0 ? MINUS : PLUS);
  return printClock(to + 1, abs(seconds)) - 3;
}

/**
 * Text such as `2024-03-09T10:30:00.120Z`, for the microseconds since 1970. It has six places where three would lose
 * some, if it `keepsMicros`. Without a zone it is a wall clock. A day on which the offset changes is declined.
 */
// @inline
export function printTimestamp(to: usize, micros: i64, zone: Zone | null, keepsMicros: bool): usize {
  // Counting from the first day keeps every quotient positive.
  const sinceFirst = u64(micros - i64(FIRST_DAY) * i64(SECONDS_PER_DAY * MICROS_PER_SECOND));
  let seconds = sinceFirst / MICROS_PER_SECOND;
  const fraction = u32(sinceFirst - seconds * MICROS_PER_SECOND);
  if (seconds < SECONDS_PER_DAY || seconds >= u64(DAY_COUNT) * SECONDS_PER_DAY) return 0;
  let offset = 0;
  if (zone !== null) {
    offset = zoneOffset(changetype<Zone>(zone), i32(seconds / SECONDS_PER_DAY) + FIRST_DAY);
    if (offset === OFFSET_CHANGES || offset % 60 !== 0) return 0;
    seconds += u64(i64(offset));
  }
  const days = seconds / SECONDS_PER_DAY;
  const dateEnd = printDate(to, i32(days) + FIRST_DAY);
  if (dateEnd === 0) return 0;
  store<u8>(dateEnd, UPPER_T);
  const point = printClock(dateEnd + 1, u32(seconds - days * SECONDS_PER_DAY));
  store<u8>(point, POINT);
  const end = printPadded(point + 1, fraction, 6) - 3 * usize(!keepsMicros || fraction % 1000 === 0);
  return zone === null ? end : printOffset(end, offset);
}
