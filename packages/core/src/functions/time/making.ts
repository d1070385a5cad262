// Dates, timestamps and intervals from numbers and back, other zones, and the present.

import { MIN_KERNEL_ROWS } from "../../columns/batch-memory.js";
import { isValid } from "../../columns/bitmap.js";
import {
  daysFromCivil,
  joinMicros,
  SAFE_TIMESTAMP_SECONDS,
  SECONDS_PER_DAY,
  splitMicros,
} from "../../columns/calendar.js";
import { bigPowerOfTen } from "../../columns/decimal.js";
import { asFixed, asLongs } from "../../columns/layouts.js";
import {
  DAY_TO_SECOND,
  type IntervalType,
  intervalValue,
  UNIT_SIZES,
  YEAR_TO_MONTH,
} from "../../columns/text/interval-text.js";
import { findTimeZone, type TimeZone, timeZone } from "../../columns/time-zone.js";
import { fixedVector } from "../../columns/vector.js";
import { microsAfter, secondsAt, setLong, setMicros, wordsOf } from "../../columns/words.js";
import { type Call, type Expression, literal } from "../../plan/expression.js";
import {
  DATE,
  type DataType,
  decimalType,
  INT,
  isFloating,
  LONG,
  STRING,
  TIMESTAMP,
  TIMESTAMP_NTZ,
} from "../../types/data-type.js";
import { MillraceError } from "../../types/errors.js";
import type { Settings } from "../../types/settings.js";
import { saturate } from "../cast/cast-value.js";
import { derived, intLiteral, literalValue, scalar, stringLiteral, trying } from "../define.js";
import type { Builder, Family, FunctionDefinition, Kernel, ScalarFunction } from "../definition.js";
import { INTEGRAL, NUMERIC } from "../parameters.js";
import { failRow } from "../row-failures.js";
import { type Compute, rowKernel } from "../row-kernel.js";
import { overflowError } from "../scalar/arithmetic-kernels.js";
import { type DigitShift, shiftDigits } from "../scalar/integer-kernels.js";
import { currentMicros } from "../simplify.js";
import { checkedMicros, outOfRange } from "./clock.js";

const MICROS_PER_MINUTE = UNIT_SIZES.minute;

function retyped(type: DataType): () => Kernel {
  return () => (args) => ({ ...args[0], type });
}

const unixSecondsKernel: Kernel = (args, length) => {
  const { values, validity } = asFixed(args[0]);
  const results = new BigInt64Array(length);
  const [source, target] = [wordsOf(values), wordsOf(results)];
  for (let row = 0; row < length; row++) setLong(target, row, secondsAt(source, row));
  return fixedVector(LONG, length, validity, results);
};

function fromSeconds(value: number | bigint, type: DataType): bigint | null {
  if (isFloating(type)) return Number.isFinite(value) ? saturate(Number(value) * 1e6, 64) : null;
  const [micros, unit] = [BigInt(value) * UNIT_SIZES.second, bigPowerOfTen(type.kind === "decimal" ? type.scale : 0)];
  if (micros % unit !== 0n)
    throw new MillraceError("NUMERIC_VALUE_OUT_OF_RANGE", "a timestamp has at most six places.");
  return checkedMicros(micros / unit);
}

function noSuchTime(settings: Settings, fields: readonly unknown[]): null {
  return failRow(settings, "DATETIME_FIELD_OUT_OF_BOUNDS", `(${fields.join(", ")}) is not on the calendar.`);
}

/** Spark also takes a date and a TIME, a type that Millrace does not have. */
function startOfDay([date, ...rest]: readonly Expression[], build: Builder): Expression {
  if (rest.length > 0 || date.type.kind !== "date") {
    throw new MillraceError("WRONG_NUM_ARGS", "make_timestamp takes a date, or six fields and perhaps a zone.");
  }
  return { ...build.cast(date, TIMESTAMP), label: `make_timestamp(${build.print(date)})` };
}

/** Second 60 is the start of the next minute. */
function makeTimestamp(names: string, type: DataType): ScalarFunction {
  const isInstant = type.kind === "timestamp";
  return scalar(names, {
    args: [INT, INT, INT, INT, INT, decimalType(16, 6), STRING],
    arity: [isInstant ? 1 : 6, isInstant ? 7 : 6],
    overload: (args, build) => (args.length < 6 ? startOfDay(args, build) : undefined),
    type,
    nullable: "unless ansi",
    prepare:
      (_, settings) =>
      (year: number, month: number, day: number, hour: number, minute: number, micros: bigint, zoneId?: string) => {
        const days = daysFromCivil(year, month, day);
        if (micros > MICROS_PER_MINUTE && micros / UNIT_SIZES.second === 60n)
          return failRow(settings, "INVALID_FRACTION_OF_SECOND", "second 60 cannot have a fraction.");
        if (Number.isNaN(days) || hour >>> 0 > 23 || minute >>> 0 > 59 || micros < 0n || micros > MICROS_PER_MINUTE) {
          return noSuchTime(settings, [year, month, day, hour, minute, Number(micros) / 1e6]);
        }
        const zone = timeZone(isInstant ? (zoneId ?? settings.timeZone) : "UTC");
        const second = splitMicros(micros);
        const wallClock = days * SECONDS_PER_DAY + hour * 3600 + minute * 60 + second.seconds;
        return checkedMicros(joinMicros(zone.toInstant(wallClock), second.micros));
      },
  });
}

/** Spark fills in the fields that are left out with 0. */
function makeInterval(name: string, type: IntervalType, sizes: readonly bigint[]): FunctionDefinition {
  const args = sizes.map((_, i) => (i === 3 ? decimalType(18, 6) : INT));
  return scalar(name, {
    args,
    defaults: args.map((each) => (each === INT ? intLiteral(0) : literal(each, 0n))),
    type,
    compute: (...fields: (number | bigint)[]) => {
      const value = intervalValue(
        type,
        fields.reduce<bigint>((sum, field, i) => sum + BigInt(field) * sizes[i], 0n),
      );
      if (value === undefined) throw overflowError(type);
      return value;
    },
  });
}

function convertWallClock(time: bigint, from: TimeZone, to: TimeZone): bigint {
  const { seconds, micros } = splitMicros(time);
  const instant = from.toInstant(seconds);
  return checkedMicros(joinMicros(instant + to.offsetAt(instant), micros));
}

const MAKE_TIMESTAMP = makeTimestamp("make_timestamp make_timestamp_ltz", TIMESTAMP);
const MAKE_TIMESTAMP_NTZ = makeTimestamp("make_timestamp_ntz", TIMESTAMP_NTZ);

/** Changes the unit of whole numbers in the kernels. `compute` does the same for one value of any type. */
function unitKernel(call: Call, shift: DigitShift, compute: Compute): Kernel {
  const general = rowKernel(call, compute);
  if (!["int", "long", "timestamp"].includes(call.args[0].type.kind)) return general;
  return (args, length) => {
    const values = shiftDigits(asFixed(args[0]), call.type, shift, "floor");
    return values === undefined ? general(args, length) : fixedVector(call.type, length, args[0].validity, values);
  };
}

/** Moves wall clocks between two zones, one of which the second argument names. */
function zoneChangeKernel(call: Call, zonesOf: (id: string) => [from: TimeZone, to: TimeZone]): Kernel {
  const general = rowKernel(call, (time: bigint, id: string) => convertWallClock(time, ...zonesOf(id)));
  const id = literalValue(call.args[1]);
  if (typeof id !== "string" || findTimeZone(id) === undefined) return general;
  const [from, to] = zonesOf(id);
  return (args, length) => {
    if (length < MIN_KERNEL_ROWS) return general(args, length);
    const { values, validity } = asLongs(args[0]);
    const results = new BigInt64Array(length);
    const source = wordsOf(values);
    const target = wordsOf(results);
    for (let row = 0; row < length; row++) {
      if (!isValid(validity, row)) continue;
      const seconds = secondsAt(source, row);
      if (Math.abs(seconds) > SAFE_TIMESTAMP_SECONDS) return general(args, length);
      const instant = from.toInstant(seconds);
      setMicros(target, row, instant + to.offsetAt(instant), microsAfter(source, row, seconds));
    }
    return fixedVector(call.type, length, validity, results);
  };
}

export const MAKING: Family = () => [
  scalar("unix_date", { args: [DATE], type: INT, kernel: retyped(INT) }),
  scalar("date_from_unix_date", { args: [INT], type: DATE, kernel: retyped(DATE) }),
  scalar("unix_micros", { args: [TIMESTAMP], type: LONG, kernel: retyped(LONG) }),
  scalar("unix_millis", {
    args: [TIMESTAMP],
    type: LONG,
    kernel: (call) =>
      unitKernel(call, { dropped: 3, added: 0 }, (time: bigint) => (time < 0n ? time - 999n : time) / 1000n),
  }),
  scalar("unix_seconds", { args: [TIMESTAMP], type: LONG, kernel: () => unixSecondsKernel }),
  scalar("timestamp_micros", {
    args: [INTEGRAL],
    type: TIMESTAMP,
    kernel: (call) => unitKernel(call, { dropped: 0, added: 0 }, BigInt),
  }),
  scalar("timestamp_millis", {
    args: [INTEGRAL],
    type: TIMESTAMP,
    kernel: (call) =>
      unitKernel(call, { dropped: 0, added: 3 }, (millis: number | bigint) => checkedMicros(BigInt(millis) * 1000n)),
  }),
  scalar("timestamp_seconds", {
    args: [NUMERIC],
    type: TIMESTAMP,
    nullable: ([{ type }]) => isFloating(type) || undefined,
    kernel: (call) =>
      unitKernel(call, { dropped: 0, added: 6 }, (value: number | bigint) => fromSeconds(value, call.args[0].type)),
  }),
  scalar("make_date", {
    args: [INT, INT, INT],
    type: DATE,
    nullable: "unless ansi",
    prepare: (_, settings) => (year: number, month: number, day: number) => {
      const days = daysFromCivil(year, month, day);
      if (Math.abs(days) >= 2 ** 31 && Math.abs(year) < 1e9) throw outOfRange("ARITHMETIC_OVERFLOW");
      return (days | 0) === days ? days : noSuchTime(settings, [year, month, day]);
    },
  }),
  MAKE_TIMESTAMP,
  MAKE_TIMESTAMP_NTZ,
  trying("try_make_timestamp try_make_timestamp_ltz", MAKE_TIMESTAMP),
  trying("try_make_timestamp_ntz", MAKE_TIMESTAMP_NTZ),
  makeInterval("make_ym_interval", YEAR_TO_MONTH, [12n, 1n]),
  makeInterval("make_dt_interval", DAY_TO_SECOND, [UNIT_SIZES.day, UNIT_SIZES.hour, UNIT_SIZES.minute, 1n]),
  scalar("from_utc_timestamp", {
    args: [TIMESTAMP, STRING],
    type: TIMESTAMP,
    kernel: (call) => zoneChangeKernel(call, (id) => [timeZone("UTC"), timeZone(id)]),
  }),
  scalar("to_utc_timestamp", {
    args: [TIMESTAMP, STRING],
    type: TIMESTAMP,
    kernel: (call) => zoneChangeKernel(call, (id) => [timeZone(id), timeZone("UTC")]),
  }),
  scalar("convert_timezone", {
    args: [STRING, STRING, TIMESTAMP_NTZ],
    arity: [2, 3],
    complete: (args, build) => (args.length === 2 ? [build.call("current_timezone"), ...args] : args),
    type: TIMESTAMP_NTZ,
    compute: (from: string, to: string, time: bigint) => convertWallClock(time, timeZone(from), timeZone(to)),
  }),
  // The optimizer replaces every call in a query with one value.
  scalar("current_timestamp", { args: [], type: TIMESTAMP, compute: currentMicros }),
  derived("now", [0, 0], (_, build) => build.call("current_timestamp")),
  derived("current_date curdate", [0, 0], (_, build) => build.cast(build.call("current_timestamp"), DATE)),
  derived("localtimestamp", [0, 0], (_, build) => build.cast(build.call("current_timestamp"), TIMESTAMP_NTZ)),
  derived("current_timezone", [0, 0], (_, build) => stringLiteral(build.settings.timeZone)),
];
