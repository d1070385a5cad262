// The fields of dates, timestamps and intervals.

import { isValid } from "../../columns/bitmap.js";
import { civilFromDays, SECONDS_PER_DAY, weekday } from "../../columns/calendar.js";
import { asFixed } from "../../columns/layouts.js";
import { DAY_NAMES, MONTH_NAMES } from "../../columns/text/datetime-pattern.js";
import { type IntervalType, UNIT_SIZES } from "../../columns/text/interval-text.js";
import { fixedVector } from "../../columns/vector.js";
import { secondsAt, wordsOf } from "../../columns/words.js";
import { type Expression, literal } from "../../plan/expression.js";
import { BYTE, DATE, type DataType, DOUBLE, decimalType, INT, STRING } from "../../types/data-type.js";
import { MillraceError } from "../../types/errors.js";
import { typeName } from "../../types/type-text.js";
import { derived, literalValue, scalar, stringLiteral } from "../define.js";
import type { Builder, Family, FunctionDefinition, Kernel } from "../definition.js";
import { ANY_TIMESTAMP, INTERVAL } from "../parameters.js";
import { dayOfYear, intKernel, localTime, thursdayOf, zoneOf } from "./clock.js";
import { clockFields, dateFields, TimeField } from "./time-kernels.js";

const SECONDS = decimalType(8, 6);
const MICROS_PER_MINUTE = 60_000_000;

/** `field` is the kernels' number for it, if they have one. */
function datePart(
  names: string,
  part: (days: number) => number,
  more: { isInternal?: boolean; field?: number } = {},
): FunctionDefinition {
  const general = intKernel(INT, part);
  const kernel: Kernel = (args, length) => {
    const values = more.field === undefined ? undefined : dateFields(asFixed(args[0]), more.field);
    return values === undefined ? general(args, length) : fixedVector(INT, length, args[0].validity, values);
  };
  return scalar(names, { args: [DATE], type: INT, isInternal: more.isInternal ?? false, kernel: () => kernel });
}

function timePart(name: string, field: number, unit: number, count: number): FunctionDefinition {
  return scalar(name, {
    args: [ANY_TIMESTAMP],
    type: INT,
    kernel: (call, settings) => (args, length) => {
      const { values, validity } = asFixed(args[0]);
      const [words, zone] = [wordsOf(values), zoneOf(call.args[0].type, settings)];
      const quick = clockFields(asFixed(args[0]), zone, field);
      if (quick !== undefined) return fixedVector(INT, length, validity, quick);
      const parts = new Int32Array(length);
      for (let row = 0; row < length; row++) {
        if (!isValid(validity, row)) continue;
        const seconds = secondsAt(words, row);
        const wallClock = seconds + zone.offsetAt(seconds);
        parts[row] = (((wallClock - Math.floor(wallClock / SECONDS_PER_DAY) * SECONDS_PER_DAY) / unit) | 0) % count;
      }
      return fixedVector(INT, length, validity, parts);
    },
  });
}

/** Each field's function, and then the field's spellings. */
const FIELDS = [
  "year year y years yr yrs",
  "year_of_week yearofweek",
  "quarter quarter qtr",
  "month month mon mons months",
  "weekofyear week w weeks",
  "day day d days",
  "dayofweek dayofweek dow",
  "iso_weekday dayofweek_iso dow_iso",
  "dayofyear doy",
  "hour hour h hours hr hrs",
  "minute minute m min mins minutes",
  "exact_second second s sec seconds secs",
];

function extract([field, source]: readonly Expression[], build: Builder): Expression {
  const written = literalValue(field);
  if (written === null) return literal(DOUBLE, null);
  const name = FIELDS.map((line) => line.split(" ")).find((words) =>
    words.includes(String(written).toLowerCase(), 1),
  )?.[0];
  const { type } = source;
  if (name !== undefined && !("start" in type)) return build.call(name, source);
  const unit = name === "exact_second" ? "second" : name;
  const size = UNIT_SIZES[unit as IntervalType["start"]];
  if ("start" in type && size <= UNIT_SIZES[type.start] && size >= UNIT_SIZES[type.end]) {
    return build.call("interval_field", source, stringLiteral(String(unit)));
  }
  throw new MillraceError("INVALID_EXTRACT_FIELD", `${typeName(type)} has no field "${written}".`);
}

function intervalFieldType(unit: unknown): DataType {
  return unit === "second" ? SECONDS : unit === "year" || unit === "day" ? INT : BYTE;
}

function intervalField(value: number | bigint, unit: IntervalType["start"]): number | bigint {
  if (unit === "second") return BigInt(value) % UNIT_SIZES.minute;
  const whole = Number(BigInt(value) / UNIT_SIZES[unit]);
  return whole % { year: Infinity, month: 12, day: Infinity, hour: 24, minute: 60 }[unit];
}

export const PARTS: Family = () => [
  datePart("year", (days) => civilFromDays(days).year, { field: TimeField.YEAR }),
  datePart("quarter", (days) => Math.ceil(civilFromDays(days).month / 3), { field: TimeField.QUARTER }),
  datePart("month", (days) => civilFromDays(days).month, { field: TimeField.MONTH }),
  datePart("day dayofmonth", (days) => civilFromDays(days).day, { field: TimeField.DAY }),
  datePart("dayofyear", dayOfYear),
  datePart("dayofweek", (days) => ((weekday(days) + 1) % 7) + 1),
  datePart("weekday", weekday),
  datePart("weekofyear", (days) => Math.ceil(dayOfYear(thursdayOf(days)) / 7)),
  datePart("iso_weekday", (days) => weekday(days) + 1, { isInternal: true }),
  datePart("year_of_week", (days) => civilFromDays(thursdayOf(days)).year, { isInternal: true }),
  timePart("hour", TimeField.HOUR, 3600, 24),
  timePart("minute", TimeField.MINUTE, 60, 60),
  timePart("second", TimeField.SECOND, 1, 60),
  scalar("dayname", { args: [DATE], type: STRING, compute: (days: number) => DAY_NAMES[weekday(days)].slice(0, 3) }),
  scalar("monthname", {
    args: [DATE],
    type: STRING,
    compute: (days: number) => MONTH_NAMES[civilFromDays(days).month - 1].slice(0, 3),
  }),
  scalar("exact_second", {
    isInternal: true,
    args: [ANY_TIMESTAMP],
    type: SECONDS,
    prepare:
      ({ args }, settings) =>
      (value: bigint) =>
        BigInt(localTime(value, zoneOf(args[0].type, settings)).micros % MICROS_PER_MINUTE),
  }),
  scalar("interval_field", {
    isInternal: true,
    args: [INTERVAL, STRING],
    type: (_, [, unit]) => intervalFieldType(literalValue(unit)),
    compute: intervalField,
  }),
  derived("extract date_part datepart", [2, 2], extract, { constants: [0] }),
];
