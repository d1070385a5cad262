// Values of a fixed width. Most are stored as Millrace holds them, and are only looked at through a typed array.
import {
  allocateValues,
  type DataType,
  type FixedValues,
  isValid,
  MillraceError,
  wordsOf,
} from "@millrace/core/connector";
import { corrupt } from "../errors.js";
import { TimeUnit, TypeId } from "../metadata/layout.js";
import type { ArrowType } from "../metadata/schema.js";

const MILLIS_PER_DAY = 86_400_000;
const DECIMAL_WORDS = 4;

type Integers = Int8Array | Uint8Array | Int16Array | Uint16Array | Int32Array | Uint32Array | BigInt64Array;

/** The bytes as integers of a width. Those of 8 bytes are always signed. */
export function integersOf({ buffer, byteOffset, length }: Uint8Array, width: number, isSigned = true): Integers {
  if (width === 1) return new (isSigned ? Int8Array : Uint8Array)(buffer as ArrayBuffer, byteOffset, length);
  if (width === 2) return new (isSigned ? Int16Array : Uint16Array)(buffer as ArrayBuffer, byteOffset, length / 2);
  if (width === 4) return new (isSigned ? Int32Array : Uint32Array)(buffer as ArrayBuffer, byteOffset, length / 4);
  return new BigInt64Array(buffer, byteOffset, length / 8);
}

function halfFloat(bits: number): number {
  const sign = bits & 0x8000 ? -1 : 1;
  const exponent = (bits >> 10) & 0x1f;
  const fraction = bits & 0x3ff;
  if (exponent === 0x1f) return fraction === 0 ? sign * Infinity : Number.NaN;
  return exponent === 0 ? sign * fraction * 2 ** -24 : sign * (0x400 + fraction) * 2 ** (exponent - 25);
}

function floats(bytes: Uint8Array, width: number): FixedValues {
  if (width === 8) return new Float64Array(bytes.buffer, bytes.byteOffset, bytes.length / 8);
  if (width === 4) return new Float32Array(bytes.buffer, bytes.byteOffset, bytes.length / 4);
  return Float32Array.from(integersOf(bytes, 2, false) as Uint16Array, halfFloat);
}

/** Integers of `width` bytes as 128-bit ones. Those of 256 bits have at most 38 digits, so they lose only their sign bits. */
function decimals(bytes: Uint8Array, width: number, isSigned: boolean): Uint32Array {
  const source = new Uint32Array(bytes.buffer, bytes.byteOffset, bytes.length / 4);
  const words = width / 4;
  if (words === DECIMAL_WORDS) return source;
  const count = source.length / words;
  const target = new Uint32Array(count * DECIMAL_WORDS);
  for (let row = 0; row < count; row++) {
    const sign = isSigned ? source[(row + 1) * words - 1] >> 31 : 0;
    for (let word = 0; word < DECIMAL_WORDS; word++) {
      target[row * DECIMAL_WORDS + word] = word < words ? source[row * words + word] : sign;
    }
  }
  return target;
}

/** Throws at a decimal with more digits than its type, which the engine relies on never meeting. */
function checkPrecision(values: Uint32Array, precision: number, validity: Uint8Array | null): void {
  const words = wordsOf(values);
  const roughLimit = 10 ** precision * (1 - 2 ** -40);
  const limit = 10n ** BigInt(precision);
  for (let at = 0; at < words.length; at += DECIMAL_WORDS) {
    const high = words[at + 3] * 2 ** 32 + values[at + 2];
    const rough = (high * 2 ** 32 + values[at + 1]) * 2 ** 32 + values[at];
    if (Math.abs(rough) < roughLimit || !isValid(validity, at / DECIMAL_WORDS)) continue;
    const exact = [2, 1, 0].reduce((sum, word) => (sum << 32n) + BigInt(values[at + word]), BigInt(words[at + 3]));
    if (exact >= limit || exact <= -limit) throw corrupt("a decimal has more digits than its type.");
  }
}

/** Nanoseconds are rounded down, and `onRounding` is called if that drops a digit. */
function microseconds(
  counts: Integers,
  unit: number,
  validity: Uint8Array | null,
  onRounding: () => void,
): BigInt64Array {
  if (unit === TimeUnit.microsecond && counts instanceof BigInt64Array) return counts;
  const factor = unit === TimeUnit.second ? 1_000_000n : unit === TimeUnit.millisecond ? 1000n : 1n;
  const micros = new BigInt64Array(counts.length);
  let isRounded = false;
  for (let row = 0; row < counts.length; row++) {
    if (!isValid(validity, row)) continue;
    const count = BigInt(counts[row]);
    if (unit === TimeUnit.nanosecond) {
      const rest = count % 1000n;
      micros[row] = count / 1000n - (rest < 0n ? 1n : 0n);
      isRounded ||= rest !== 0n;
    } else {
      micros[row] = count * factor;
      if (micros[row] !== count * factor) throw new MillraceError("DATETIME_OVERFLOW", "a time is too far from 1970.");
    }
  }
  if (isRounded) onRounding();
  return micros;
}

/** The values of `type` that the bytes hold. `onRounding` is called if digits are dropped. */
export function fixedValues(
  bytes: Uint8Array,
  { id, width = 1, isSigned = true, unit = 0 }: ArrowType,
  type: DataType,
  validity: Uint8Array | null,
  onRounding: () => void,
): FixedValues {
  if (id === TypeId.float) return floats(bytes, width);
  if (type.kind === "decimal") {
    const values = decimals(bytes, width, isSigned);
    checkPrecision(values, type.precision, validity);
    return values;
  }
  const integers = integersOf(bytes, width, isSigned);
  if (type.kind === "timestamp" || type.kind === "timestamp_ntz" || type.kind === "day_time_interval") {
    return microseconds(integers, unit, validity, onRounding);
  }
  if (integers instanceof BigInt64Array) {
    return id === TypeId.date
      ? Int32Array.from(integers, (millis) => Math.floor(Number(millis) / MILLIS_PER_DAY))
      : integers;
  }
  if (isSigned && !(integers instanceof Uint16Array) && type.kind !== "long") return integers;
  const wider = allocateValues(type, integers.length);
  if (wider instanceof BigInt64Array) for (let row = 0; row < wider.length; row++) wider[row] = BigInt(integers[row]);
  else wider.set(integers);
  return wider;
}
