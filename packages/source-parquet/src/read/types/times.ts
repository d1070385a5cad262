// Physical values to microseconds. 64-bit arithmetic stays inside `asIntN`, where V8 makes no bigint objects.
import {
  type BytesVector,
  type FixedVector,
  type FlatVector,
  MillraceError,
  valueReader,
  vectorFromValues,
  viewOf,
} from "@millrace/core/connector";
import type { DurationUnit } from "../../metadata/arrow-schema.js";
import type { TimeUnit } from "./annotation.js";

const JULIAN_DAY_OF_1970 = 2_440_588n;
const MICROS_PER_DAY = 86_400_000_000n;
const FRACTION_DIGITS = { millis: 3, micros: 6, nanos: 9 };

/** Whole numbers of either width, times `factor`. */
function multiplied(vector: FlatVector, factor: bigint): BigInt64Array {
  const { length, values } = vector as FixedVector<Int32Array | BigInt64Array>;
  const source = values instanceof Int32Array ? BigInt64Array.from(values.subarray(0, length), BigInt) : values;
  const micros = new BigInt64Array(length);
  const limit = (2n ** 63n - 1n) / factor;
  for (let i = 0; i < length; i++) {
    if (source[i] > limit || source[i] < -limit) {
      throw new MillraceError("DATETIME_OVERFLOW", "a value is too large to be held in microseconds.", {
        hint: "Declare the column as long to get the stored values.",
      });
    }
    micros[i] = BigInt.asIntN(64, source[i] * factor);
  }
  return micros;
}

/** Rounds down, and calls `onLoss` if that drops a digit. */
export function toMicros(vector: FlatVector, unit: DurationUnit, onLoss: () => void): BigInt64Array {
  if (unit === "seconds") return multiplied(vector, 1_000_000n);
  if (unit === "millis") return multiplied(vector, 1000n);
  const { length, values } = vector as FixedVector<BigInt64Array>;
  if (unit === "micros") return values;
  const micros = new BigInt64Array(length);
  let isExact = true;
  for (let i = 0; i < length; i++) {
    const rest = BigInt.asIntN(64, values[i] % 1000n);
    micros[i] = BigInt.asIntN(64, values[i] / 1000n);
    if (rest !== 0n) isExact = false;
    if (rest < 0n) micros[i] -= 1n;
  }
  if (!isExact) onLoss();
  return micros;
}

/** INT96 is the nanoseconds of the day and then the Julian day. The sum wraps around, as it does in Spark's writer. */
export function int96ToMicros(vector: FlatVector): BigInt64Array {
  const { length, offsets, data } = vector as BytesVector;
  const view = viewOf(data);
  const micros = new BigInt64Array(length);
  for (let i = 0; i < length; i++) {
    const days = BigInt(view.getInt32(offsets[i] + 8, true)) - JULIAN_DAY_OF_1970;
    micros[i] = BigInt.asIntN(64, days * MICROS_PER_DAY + view.getBigInt64(offsets[i], true) / 1000n);
  }
  return micros;
}

/** Times of day as `09:30:00`, with as many digits of a fraction as each one needs. */
export function timesToText(vector: FlatVector, unit: TimeUnit): FlatVector {
  const digits = FRACTION_DIGITS[unit];
  const read = valueReader(vector);
  const texts = Array.from({ length: vector.length }, (_, row) => {
    const ticks = Number(read(row));
    const seconds = Math.floor(ticks / 10 ** digits);
    const parts = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60, seconds % 60];
    const clock = parts.map((part) => String(part).padStart(2, "0")).join(":");
    const fraction = String(ticks % 10 ** digits)
      .padStart(digits, "0")
      .replace(/0+$/, "");
    return fraction === "" ? clock : `${clock}.${fraction}`;
  });
  return vectorFromValues({ kind: "string" }, texts);
}
