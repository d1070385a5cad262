// Casts from and to text that stay in bytes. Plain spellings are read here, and all others by the exact rules.

import { isValid } from "../../columns/bitmap.js";
import { POWERS_OF_TEN, smallLimit } from "../../columns/decimal.js";
import { asBytes, asFixed, valuesOf } from "../../columns/layouts.js";
import { patternPrinter } from "../../columns/text/format-datetime.js";
import { readIsoDate, readIsoTimestamp } from "../../columns/text/iso-times.js";
import { parseDouble } from "../../columns/text/parse-double.js";
import { valuePrinter } from "../../columns/text/print-value.js";
import { type TimeZone, timeZone } from "../../columns/time-zone.js";
import { type Value, valueReader, valueWriter } from "../../columns/values.js";
import { allocateValues, type FixedValues, fixedVector, layoutOf } from "../../columns/vector.js";
import { setLong, setSmallDecimal, wordsOf } from "../../columns/words.js";
import { type DataType, isIntegral, STRING } from "../../types/data-type.js";
import type { Settings } from "../../types/settings.js";
import type { Kernel } from "../definition.js";
import { RowFailures } from "../row-failures.js";
import { buildBytes } from "../string/build-bytes.js";
import { zoneOf } from "../time/clock.js";
import { numericFormatter } from "../time/time-kernels.js";

const ZERO = 0x30;
const MINUS = 0x2d;
const POINT = 0x2e;
const EXACT_DIGITS = 15;

/** Stores a row's value and gives true, if the text is plain. */
type PlainReader = (bytes: Uint8Array, start: number, end: number, row: number) => boolean;

/** `[-]digits[.digits]` times 10^scale, or NaN if that would need rounding or more digits than a double has. */
function readScaled(bytes: Uint8Array, start: number, end: number, scale: number): number {
  const first = bytes[start] === MINUS ? start + 1 : start;
  let value = 0;
  let places = 0;
  for (let at = first; at < end; at++) {
    const digit = bytes[at] - ZERO;
    if (digit >>> 0 <= 9) value = value * 10 + digit;
    else if (bytes[at] === POINT && places === 0 && at < end - 1) places = end - at - 1;
    else return Number.NaN;
  }
  if (first >= end || end - first > EXACT_DIGITS || places > scale) return Number.NaN;
  return (first > start ? -value : value) * POWERS_OF_TEN[scale - places];
}

function integerReader(type: DataType, values: FixedValues): PlainReader {
  if (type.kind !== "long" && type.kind !== "decimal") {
    return (bytes, start, end, row) => {
      const value = readScaled(bytes, start, end, 0);
      values[row] = value;
      return values[row] === value;
    };
  }
  const words = wordsOf(values);
  const [scale, limit] = type.kind === "decimal" ? [type.scale, smallLimit(type.precision)] : [0, Infinity];
  const store = type.kind === "decimal" ? setSmallDecimal : setLong;
  return (bytes, start, end, row) => {
    const value = readScaled(bytes, start, end, scale);
    store(words, row, value);
    return Math.abs(value) < limit;
  };
}

function plainReader(type: DataType, values: FixedValues, zone: TimeZone): PlainReader {
  if (isIntegral(type) || type.kind === "decimal") return integerReader(type, values);
  if (type.kind === "double") {
    return (bytes, start, end, row) => {
      values[row] = start < end ? parseDouble(bytes, start, end) : Number.NaN;
      return !Number.isNaN(values[row]);
    };
  }
  if (type.kind === "date") {
    const days = valuesOf(values, Int32Array);
    return (bytes, start, end, row) => readIsoDate(bytes, start, days, row) === end;
  }
  if (type.kind !== "timestamp" && type.kind !== "timestamp_ntz") return () => false;
  const [words, defaultZone] = [wordsOf(values), type.kind === "timestamp" ? zone : undefined];
  return (bytes, start, end, row) => readIsoTimestamp(bytes, start, words, row, defaultZone) === end;
}

export function fromTextKernel(to: DataType, cast: (value: Value) => Value, zone: TimeZone): Kernel | undefined {
  if (layoutOf(to) !== "fixed") return undefined;
  return (args, length) => {
    const { data, offsets, validity } = asBytes(args[0]);
    const values = allocateValues(to, length);
    const readPlain = plainReader(to, values, zone);
    const [read, write] = [valueReader(args[0]), valueWriter(to, values)];
    const failures = new RowFailures(validity, length, false);
    for (let row = 0; row < length; row++) {
      if (!isValid(validity, row) || readPlain(data, offsets[row], offsets[row + 1], row)) continue;
      const value = cast(read(row));
      if (value === null) failures.setNull(row);
      else write(row, value);
    }
    return fixedVector(to, length, failures.validity, values);
  };
}

/** Six places, less the zeros at their end, and less the point if that is all of them. */
function timestampKernel(from: DataType, settings: Settings): Kernel {
  const pattern = "yyyy-MM-dd HH:mm:ss.SSSSSS";
  const printerOf = patternPrinter(pattern, from, timeZone(settings.timeZone));
  const format = numericFormatter(pattern, zoneOf(from, settings), true);
  return ([vector], length) => {
    const quick = format(asFixed(vector));
    if (quick !== undefined) return quick;
    const print = printerOf(asFixed(vector));
    return buildBytes(STRING, length, vector.validity, (row, out) => {
      print(row, out);
      while (out.bytes[out.length - 1] === ZERO) out.length--;
      if (out.bytes[out.length - 1] === POINT) out.length--;
    });
  };
}

/** Apart from timestamps, a cast prints values as the CSV writer does. */
export function toTextKernel(from: DataType, settings: Settings): Kernel | undefined {
  if (from.kind.startsWith("timestamp")) return timestampKernel(from, settings);
  const mayHaveExponent = from.kind === "decimal" && from.scale > 6;
  if (layoutOf(from) !== "fixed" || mayHaveExponent) return undefined;
  const printerOf = valuePrinter(from, {}, settings);
  return ([vector], length) => buildBytes(STRING, length, vector.validity, printerOf(asFixed(vector)));
}
