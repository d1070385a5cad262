import { isValid } from "../../columns/bitmap.js";
import { SAFE_TIMESTAMP_SECONDS, SECONDS_PER_DAY } from "../../columns/calendar.js";
import { POWERS_OF_TEN, smallLimit } from "../../columns/decimal.js";
import { asFixed, asNumbers } from "../../columns/layouts.js";
import { type TimeZone, timeZone } from "../../columns/time-zone.js";
import {
  allocateValues,
  type FixedValues,
  type FixedVector,
  fixedVector,
  layoutOf,
  nullVector,
} from "../../columns/vector.js";
import {
  longAt,
  microsAfter,
  secondsAt,
  setLong,
  setMicros,
  setSmallDecimal,
  smallDecimalAt,
  wordsOf,
} from "../../columns/words.js";
import type { CastMode } from "../../plan/expression.js";
import { type DataType, isFloating, isIntegral, isNumeric, sameType } from "../../types/data-type.js";
import type { Settings } from "../../types/settings.js";
import type { Kernel } from "../definition.js";
import { isTime } from "../parameters.js";
import { rowKernel } from "../row-kernel.js";
import { divideSmallHalfUp } from "../scalar/arithmetic-kernels.js";
import { integersToDoubles, rescaleIntegers, shiftDigits } from "../scalar/integer-kernels.js";
import { scaleHalfUp } from "../scalar/round-number.js";
import { clockFields, TimeField } from "../time/time-kernels.js";
import { valueCaster } from "./cast-value.js";
import { fromTextKernel, toTextKernel } from "./text-casts.js";

const SAFE = Number.MAX_SAFE_INTEGER;

/** Casts a whole vector, or gives `undefined` if some row needs the exact rules. */
type QuickCast = (vector: FixedVector) => FixedValues | undefined;

/** The values (unscaled, for a decimal) as doubles, with 0 under null; `undefined` if that would round one. */
function exactDoubles({ type, values, validity, length }: FixedVector): Float64Array | undefined {
  const doubles = new Float64Array(length);
  if (type.kind !== "decimal" && !(values instanceof BigInt64Array)) {
    doubles.set(values.subarray(0, length));
    for (let row = 0; validity !== null && row < length; row++) {
      if (!isValid(validity, row)) doubles[row] = 0;
    }
    return doubles;
  }
  const words = wordsOf(values);
  const isDecimal = type.kind === "decimal";
  for (let row = 0; row < length; row++) {
    if (!isValid(validity, row)) continue;
    doubles[row] = isDecimal ? smallDecimalAt(words, row) : longAt(words, row);
    if (!(Math.abs(doubles[row]) <= SAFE)) return undefined;
  }
  return doubles;
}

function storeIntegers(type: DataType, doubles: Float64Array, factor: number): FixedValues | undefined {
  const values = allocateValues(type, doubles.length);
  if (type.kind !== "long" && type.kind !== "decimal") {
    const numbers = asNumbers(values);
    numbers.set(doubles);
    for (let row = 0; row < doubles.length; row++) {
      if (numbers[row] !== Math.trunc(doubles[row])) return undefined;
    }
    return values;
  }
  const words = wordsOf(values);
  const isDecimal = type.kind === "decimal";
  const limit = isDecimal ? smallLimit(type.precision) : SAFE;
  for (let row = 0; row < doubles.length; row++) {
    const whole = Math.trunc(doubles[row]) * factor;
    if (!(Math.abs(whole) < limit)) return undefined;
    if (isDecimal) setSmallDecimal(words, row, whole);
    else setLong(words, row, whole);
  }
  return values;
}

function quickNumeric(from: DataType, to: DataType): QuickCast | undefined {
  const [fromScale, toScale] = [from, to].map((type) => (type.kind === "decimal" ? type.scale : 0));
  if (isFloating(to) && fromScale < POWERS_OF_TEN.length) {
    return (vector) => {
      const doubles = exactDoubles(vector);
      for (let row = 0; doubles && fromScale > 0 && row < doubles.length; row++)
        doubles[row] /= POWERS_OF_TEN[fromScale];
      return doubles && to.kind === "float" ? Float32Array.from(doubles) : doubles;
    };
  }
  const factor = POWERS_OF_TEN[Math.max(0, toScale - fromScale)];
  const divisor = POWERS_OF_TEN[isFloating(from) ? toScale : Math.max(0, fromScale - toScale)];
  if (isFloating(to) || factor === undefined || divisor === undefined) return undefined;
  return (vector) => {
    const doubles = exactDoubles(vector);
    if (doubles !== undefined && isFloating(from) && !isIntegral(to)) {
      for (let row = 0; row < doubles.length; row++) doubles[row] = scaleHalfUp(doubles[row], toScale);
      return storeIntegers(to, doubles, 1);
    }
    for (let row = 0; doubles !== undefined && divisor > 1 && row < doubles.length; row++) {
      const unscaled = doubles[row];
      doubles[row] = isIntegral(to)
        ? (unscaled - (unscaled % divisor)) / divisor
        : divideSmallHalfUp(unscaled, divisor);
    }
    return doubles && storeIntegers(to, doubles, factor);
  };
}

/** Among dates and the two kinds of timestamp, by way of the wall clock. */
function quickTime(from: DataType, to: DataType, zone: TimeZone): QuickCast {
  const utc = timeZone("UTC");
  const [fromZone, toZone] = [from, to].map(({ kind }) => (kind === "timestamp" ? zone : utc));
  const [fromDays, toDays] = [from.kind === "date", to.kind === "date"];
  return (vector) => {
    const { values, validity, length } = vector;
    if (!fromDays && !toDays && zone.fixedOffset === 0) return values;
    const days = toDays ? clockFields(vector, fromZone, TimeField.DAYS_SINCE_1970) : undefined;
    if (days !== undefined) return days;
    const source = wordsOf(values);
    const results = allocateValues(to, length);
    const target = wordsOf(results);
    for (let row = 0; row < length; row++) {
      if (!isValid(validity, row)) continue;
      const seconds = fromDays ? source[row] * SECONDS_PER_DAY : secondsAt(source, row);
      const wallClock = seconds + fromZone.offsetAt(seconds);
      if (toDays) target[row] = Math.floor(wallClock / SECONDS_PER_DAY);
      else if (Math.abs(wallClock) > SAFE_TIMESTAMP_SECONDS) return undefined;
      else setMicros(target, row, toZone.toInstant(wallClock), fromDays ? 0 : microsAfter(source, row, seconds));
    }
    return results;
  };
}

function quickCast(from: DataType, to: DataType, zone: TimeZone): QuickCast | undefined {
  if (from.kind === "decimal" && to.kind === "decimal" && from.scale === to.scale && from.precision <= to.precision) {
    return ({ values }) => values;
  }
  if (isNumeric(from) && isNumeric(to)) {
    const inDoubles = quickNumeric(from, to);
    const places = to.kind === "decimal" ? to.scale : 0;
    const rounding = to.kind === "decimal" ? "half up" : "truncate";
    return (vector) =>
      (to.kind === "double" ? integersToDoubles(vector) : rescaleIntegers(vector, to, places, rounding)) ??
      inDoubles?.(vector);
  }
  if (from.kind === "timestamp" && to.kind === "long")
    return (vector) => shiftDigits(vector, to, { dropped: 6, added: 0 }, "floor");
  if (from.kind === "long" && to.kind === "timestamp")
    return (vector) => shiftDigits(vector, to, { dropped: 0, added: 6 }, "floor");
  return isTime(from) && isTime(to) ? quickTime(from, to, zone) : undefined;
}

export function castKernel(from: DataType, to: DataType, mode: CastMode, settings: Settings): Kernel {
  if (from.kind === "void") return (_, length) => nullVector(to, length);
  if (sameType(from, to)) return ([vector]) => vector;
  if (layoutOf(from) === "bytes" && layoutOf(to) === "bytes") return ([vector]) => ({ ...vector, type: to });
  const zone = timeZone(settings.timeZone);
  const cast = valueCaster(from, to, mode, zone);
  const textual = from.kind === "string" ? fromTextKernel(to, cast, zone) : undefined;
  const printing = to.kind === "string" ? toTextKernel(from, settings) : undefined;
  const exact = textual ?? printing ?? rowKernel({ type: to }, cast);
  const quick = quickCast(from, to, zone);
  return (args, length) => {
    const values = quick?.(asFixed(args[0]));
    return values === undefined ? exact(args, length) : fixedVector(to, length, args[0].validity, values);
  };
}
