// Carries out the table's conversions on the values of one atomic column.
import {
  allocateValues,
  type DataType,
  type FixedValues,
  type FlatVector,
  fixedVector,
  nullVector,
  setLong,
  timeZone,
  type Value,
  valueFormatter,
  valueReader,
  vectorFromValues,
  wordsOf,
} from "@millrace/core/connector";
import { gradeOf, isNumber } from "./table.js";

/** Keeps the nulls. Throws at a value that the new type would change. */
export type ValuesConversion = (vector: FlatVector) => FlatVector;

/** Makes the error for a value that the new type would change, given the value's text. */
export type Misfit = (text: string) => Error;

/** Gives `undefined` for a value that would change. */
type ValueConversion = (value: Value) => Value | undefined;

/** The number `unscaled / 10^scale`. */
interface Scaled {
  readonly unscaled: bigint;
  readonly scale: number;
}

const MICROS_PER_DAY = 86_400_000_000n;
const INTEGER_BITS: Partial<Record<DataType["kind"], number>> = { byte: 8, short: 16, int: 32, long: 64 };
const NUMBER_TEXT = /^(-?\d+)(?:\.(\d+))?(?:e([+-]?\d+))?$/i;

/** The unscaled value at another scale, or `undefined` if that would drop a digit. */
export function rescaled(unscaled: bigint, from: number, to: number): bigint | undefined {
  if (to === from) return unscaled;
  if (to > from) return unscaled * 10n ** BigInt(to - from);
  const divisor = 10n ** BigInt(from - to);
  return unscaled % divisor === 0n ? unscaled / divisor : undefined;
}

/** The text of a decimal of any size, such as `-0.50` for -50 at scale 2. */
export function decimalText(unscaled: bigint, scale: number): string {
  const sign = unscaled < 0n ? "-" : "";
  const digits = String(unscaled < 0n ? -unscaled : unscaled).padStart(scale + 1, "0");
  return scale === 0 ? sign + digits : `${sign}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}

/** An instant is written in UTC and says so, since a local time can occur twice. */
function textOf(type: DataType): (value: Value) => string {
  const format = valueFormatter(type, timeZone("UTC"));
  return type.kind === "timestamp" ? (value) => `${format(value)}Z` : format;
}

/** A floating-point value stands for the shortest decimal that prints it. NaN and the infinities stand for none. */
function scaledOf(type: DataType): (value: Value) => Scaled | undefined {
  if (type.kind === "decimal") return (value) => ({ unscaled: value as bigint, scale: type.scale });
  if (type.kind in INTEGER_BITS) return (value) => ({ unscaled: BigInt(value as number | bigint), scale: 0 });
  const format = textOf(type);
  return (value) => {
    const [, whole, fraction = "", exponent = "0"] = NUMBER_TEXT.exec(format(value)) ?? [];
    if (whole === undefined) return undefined;
    return { unscaled: BigInt(whole + fraction), scale: fraction.length - Number(exponent) };
  };
}

function toInteger(from: DataType, bits: number): ValueConversion {
  return (value) => {
    if (typeof value === "number" && !Number.isInteger(value)) return undefined;
    const stored = BigInt(value as number | bigint);
    const whole = from.kind === "decimal" ? rescaled(stored, from.scale, 0) : stored;
    if (whole === undefined || BigInt.asIntN(bits, whole) !== whole) return undefined;
    return bits === 64 ? whole : Number(whole);
  };
}

function toDecimal(from: DataType, precision: number, scale: number): ValueConversion {
  const read = scaledOf(from);
  const limit = 10n ** BigInt(precision);
  return (value) => {
    const number = read(value);
    const unscaled = number && rescaled(number.unscaled, number.scale, scale);
    return unscaled !== undefined && unscaled < limit && unscaled > -limit ? unscaled : undefined;
  };
}

function toFloating(from: DataType, to: DataType): ValueConversion {
  const round = to.kind === "float" ? Math.fround : Number;
  if (from.kind !== "decimal") {
    return (value) => {
      const original = value as number | bigint;
      const rounded = round(Number(original));
      // A number and a bigint compare exactly, and NaN is neither below nor above itself.
      return rounded < original || rounded > original ? undefined : rounded;
    };
  }
  const back = toDecimal(to, from.precision, from.scale);
  return (value) => {
    const rounded = round(Number(decimalText(value as bigint, from.scale)));
    return back(rounded) === value ? rounded : undefined;
  };
}

function valueConversion(from: DataType, to: DataType): ValueConversion {
  switch (to.kind) {
    case "string":
      return textOf(from);
    case "decimal":
      return toDecimal(from, to.precision, to.scale);
    case "float":
    case "double":
      return toFloating(from, to);
    case "date":
      return (value) => {
        const micros = value as bigint;
        return micros % MICROS_PER_DAY === 0n ? Number(micros / MICROS_PER_DAY) : undefined;
      };
    case "timestamp_ntz":
      return (value) => {
        const micros = BigInt(value as number) * MICROS_PER_DAY;
        return BigInt.asIntN(64, micros) === micros ? micros : undefined;
      };
    default:
      return toInteger(from, INTEGER_BITS[to.kind] ?? 0);
  }
}

/** The common widenings, such as int to long or to double, need no test and no object for each value. */
function widened(source: FixedValues, length: number, to: DataType): FixedValues {
  const numbers = source.subarray(0, length) as Exclude<FixedValues, BigInt64Array>;
  const target = allocateValues(to, length);
  if (target instanceof BigInt64Array) {
    const words = wordsOf(target);
    for (let row = 0; row < length; row++) setLong(words, row, numbers[row]);
  } else {
    target.set(numbers);
  }
  return target;
}

function keepsBuffers(from: DataType, to: DataType): boolean {
  if (from.kind === "decimal") return to.kind === "decimal" && from.scale === to.scale;
  return from.kind === to.kind || from.kind === "string";
}

/** The conversion between two atomic types, or `undefined` if the table has none. */
export function valuesConversion(from: DataType, to: DataType, misfit: Misfit): ValuesConversion | undefined {
  const grade = gradeOf(from, to);
  if (grade === undefined) return undefined;
  if (from.kind === "void") return (vector) => nullVector(to, vector.length);
  if (grade === "exact" && keepsBuffers(from, to)) return (vector) => ({ ...vector, type: to });
  const isWidening = grade === "exact" && isNumber(from) && from.kind !== "decimal" && to.kind !== "decimal";
  const convert = valueConversion(from, to);
  return (vector) => {
    const { length, validity } = vector;
    if (isWidening && vector.layout === "fixed") {
      return fixedVector(to, length, validity, widened(vector.values, length, to));
    }
    const read = valueReader(vector);
    const values: Value[] = [];
    for (let row = 0; row < length; row++) {
      const value = read(row);
      const converted = value === null ? null : convert(value);
      if (converted === undefined) throw misfit(textOf(from)(value));
      values.push(converted);
    }
    return vectorFromValues(to, values);
  };
}
