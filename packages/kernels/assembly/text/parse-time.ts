// Dates and timestamps in ISO form, of the years 1 to 9999. Any other spelling is declined.
import { byteAt, COLON, MINUS, PLUS, POINT, SPACE, UPPER_T, UPPER_Z, ZERO } from "./ascii";
import { DECLINED, NOT_DIGITS, parseDigits } from "./parse-integer";
import { powerOfTen } from "./wide";
import { OFFSET_CHANGES, Zone, zoneOffset } from "./zone";

const DATE_BYTES: usize = 10;
const SECONDS_END: usize = 19;
const MICRO_DIGITS: u32 = 6;
const MAX_OFFSET_HOURS: u32 = 17;
const DAYS_BEFORE_1970 = 719468;

// Each template is eight bytes of text, with "0" for a digit. After an exclusive or with it, adding the matching
// limits sets the top bit of a digit above 9 and of any other byte that differs.
/** "0000-00-" */
const DATE_TEMPLATE: u64 = 0x2d30302d30303030;
const DATE_LIMITS: u64 = 0x7f76767f76767676;
/** "00:00:00" */
const CLOCK_TEMPLATE: u64 = 0x30303a30303a3030;
const CLOCK_LIMITS: u64 = 0x76767f76767f7676;
const TOP_BITS: u64 = 0x8080808080808080;

/** By month, from 1: its length, and the days between the first of March and its start. */
const MONTH_LENGTHS = memory.data<u8>([0, 31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]);
const DAYS_SINCE_MARCH = memory.data<u16>([0, 306, 337, 0, 31, 61, 92, 122, 153, 184, 214, 245, 275]);

/** A number of 100 or more unless there are two digits. */
// @inline
function twoDigits(at: usize): u32 {
  const tens = byteAt(at) - ZERO;
  const ones = byteAt(at + 1) - ZERO;
  return max(tens, ones) > 9 ? 100 : tens * 10 + ones;
}

/** The two-digit number that starts at byte `index`, in a word where each byte was joined with the next. */
// @inline
function pairAt(pairs: u64, index: u64): u32 {
  return u32(pairs >> (index << 3)) & 0xff;
}

function isLeapYear(year: u32): bool {
  return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
}

/** The days since 1970 of the ten bytes at `at`, or DECLINED. */
// @inline
function daysAt(at: usize): i64 {
  const word = load<u64>(at) ^ DATE_TEMPLATE;
  if ((word | (word + DATE_LIMITS)) & TOP_BITS) return DECLINED;
  const pairs = word * 10 + (word >> 8);
  const year = pairAt(pairs, 0) * 100 + pairAt(pairs, 2);
  const month = pairAt(pairs, 5);
  const day = twoDigits(at + 8);
  if (year === 0 || month > 12 || day - 1 >= byteAt(MONTH_LENGTHS + month)) return DECLINED;
  if (((month << 8) | day) === ((2 << 8) | 29) && !isLeapYear(year)) return DECLINED;
  // In a year that starts in March, the leap day comes last.
  const marchYear = year - u32(month < 3);
  const centuries = marchYear / 100;
  const yearStart = marchYear * 365 + (marchYear >> 2) - centuries + (centuries >> 2);
  return i64(i32(yearStart + u32(load<u16>(month << 1, DAYS_SINCE_MARCH)) + day - 1) - DAYS_BEFORE_1970);
}

/** The days since 1970 of text such as `2024-03-09`, or DECLINED. */
// @inline
export function parseDate(start: usize, end: usize): i64 {
  return end - start === DATE_BYTES ? daysAt(start) : DECLINED;
}

/** The seconds of `Z`, `+09` or `+09:00`, or OFFSET_CHANGES. */
function parseOffset(start: usize, end: usize): i32 {
  const length = end - start;
  const sign = byteAt(start);
  if (length === 1 && sign === UPPER_Z) return 0;
  const hasMinutes = length === 6 && byteAt(start + 3) === COLON;
  if ((sign !== PLUS && sign !== MINUS) || (length !== 3 && !hasMinutes)) return OFFSET_CHANGES;
  const hours = twoDigits(start + 1);
  const minutes: u32 = hasMinutes ? twoDigits(start + 4) : 0;
  if (hours > MAX_OFFSET_HOURS || minutes > 59) return OFFSET_CHANGES;
  const seconds = i32(hours * 3600 + minutes * 60);
  return sign === PLUS ? seconds : -seconds;
}

/** The address of the first byte from `start` that is no digit, looking at 16 at most. */
// @inline
function endOfDigits(start: usize, end: usize): usize {
  const digits = i8x16.lt_u(i8x16.sub(v128.load(start), i8x16.splat(i8(ZERO))), i8x16.splat(10));
  return min(end, start + usize(ctz(~i8x16.bitmask(digits))));
}

/**
 * The microseconds since 1970 of text such as `2024-03-09 12:30:00` or `2024-03-09T12:30:00.25+09:00`, or DECLINED.
 * Text without an offset is in `zone`. Without a zone the result is a wall clock, and an offset is declined.
 */
// @inline
export function parseTimestamp(start: usize, end: usize, zone: Zone | null): i64 {
  if (end - start < SECONDS_END) return DECLINED;
  const days = daysAt(start);
  const between = byteAt(start + DATE_BYTES);
  const word = load<u64>(start, DATE_BYTES + 1) ^ CLOCK_TEMPLATE;
  if (days === DECLINED || (between !== SPACE && between !== UPPER_T)) return DECLINED;
  if ((word | (word + CLOCK_LIMITS)) & TOP_BITS) return DECLINED;
  const pairs = word * 10 + (word >> 8);
  if (pairAt(pairs, 0) > 23 || pairAt(pairs, 3) > 59 || pairAt(pairs, 6) > 59) return DECLINED;
  const clock = pairAt(pairs, 0) * 3600 + pairAt(pairs, 3) * 60 + pairAt(pairs, 6);

  let at = start + SECONDS_END;
  let micros: u64 = 0;
  if (at < end && byteAt(at) === POINT) {
    const first = at + 1;
    at = endOfDigits(first, end);
    const fraction = parseDigits(first, at);
    if (fraction === NOT_DIGITS || at - first > MICRO_DIGITS) return DECLINED;
    micros = fraction * powerOfTen(MICRO_DIGITS - u32(at - first));
  }
  let offset = 0;
  if (zone !== null) offset = at < end ? parseOffset(at, end) : zoneOffset(changetype<Zone>(zone), i32(days));
  else if (at < end) return DECLINED;
  if (offset === OFFSET_CHANGES) return DECLINED;
  return (days * 86400 + i64(clock) - i64(offset)) * 1000000 + i64(micros);
}
