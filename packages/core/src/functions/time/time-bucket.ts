import { joinMicros } from "../../columns/calendar.js";
import { UNIT_SIZES } from "../../columns/text/interval-text.js";
import type { TimeZone } from "../../columns/time-zone.js";
import { literal } from "../../plan/expression.js";
import { TIMESTAMP } from "../../types/data-type.js";
import { literalValue, scalar } from "../define.js";
import type { Family } from "../definition.js";
import { ANY_TIMESTAMP, INTERVAL } from "../parameters.js";
import { addToInstant, checkedMicros, zoneOf } from "./clock.js";

/** A mean month of the Gregorian calendar. */
const MICROS_PER_MONTH = 2_629_746_000_000n;

/** `size` is months as a number, or microseconds as a bigint. Months and whole days follow the wall clock. */
function bucketStart(size: number | bigint, time: bigint, origin: bigint, zone: TimeZone): bigint {
  const boundary = (index: bigint): bigint => {
    if (typeof size === "number") return addToInstant(origin, zone, size * Number(index), 0);
    if (size < UNIT_SIZES.day) return checkedMicros(origin + index * size);
    return addToInstant(origin, zone, 0, Number((index * size) / UNIT_SIZES.day), (index * size) % UNIT_SIZES.day);
  };
  let index = (time - origin) / (typeof size === "number" ? BigInt(size) * MICROS_PER_MONTH : size);
  while (boundary(index) > time) index--;
  while (boundary(index + 1n) <= time) index++;
  return boundary(index);
}

export const TIME_BUCKET: Family = () => [
  scalar("time_bucket", {
    args: [INTERVAL, ANY_TIMESTAMP, ANY_TIMESTAMP],
    arity: [2, 3],
    constants: [0, 2],
    complete: ([size, time, origin], { settings }) => {
      const type = time.type.kind === "timestamp_ntz" ? time.type : TIMESTAMP;
      return [size, time, origin ?? literal(type, joinMicros(zoneOf(type, settings).toInstant(0), 0))];
    },
    type: ([, time, origin], [size]) =>
      time.kind === origin.kind && Number(literalValue(size) ?? 1) > 0 ? time : undefined,
    prepare: ({ type }, settings) => {
      const zone = zoneOf(type, settings);
      return (size: number | bigint, time: bigint, origin: bigint) => bucketStart(size, time, origin, zone);
    },
  }),
];
