// Excel stores a time as a number of days, which has no zone and is good to a millisecond.

export const MILLIS_PER_DAY = 86_400_000;
/** The serial of 1 January 1970, in the usual date system and in that of old Macs. */
export const SERIAL_OF_1970 = 25_569;
const SERIAL_OF_1970_FROM_1904 = 24_107;
/** Excel takes 1900 for a leap year, so only the serials from 1 March 1900 on count real days. */
export const FIRST_TRUE_SERIAL = 61;
/** The year 10000. */
export const END_SERIAL = 2_958_466;

/** The wall clock of a serial, in milliseconds since 1970. NaN if Excel shows no real date for it. */
export function wallClockOf(serial: number, isFrom1904: boolean): number {
  const millis = Math.round(serial * MILLIS_PER_DAY);
  if (!(serial >= 0 && serial < END_SERIAL)) return Number.NaN;
  if (isFrom1904) return millis - SERIAL_OF_1970_FROM_1904 * MILLIS_PER_DAY;
  if (Math.floor(serial) === FIRST_TRUE_SERIAL - 1) return Number.NaN;
  return millis - (SERIAL_OF_1970 - Number(serial < FIRST_TRUE_SERIAL)) * MILLIS_PER_DAY;
}
