// Source text that stores the plain spelling of a number, a boolean or a time.
import { type DataType, divideByPowerOfTen, setLong, setSmallDecimal } from "@millrace/core/connector";
import { type DecimalMark, MINUS, ZERO } from "@millrace/inference";
import type { Dialect } from "../read/dialect.js";
import type { Rules } from "../read/rules.js";

const INTEGER_DIGITS = { byte: 2, short: 4, int: 9 };
/** A double holds every integer of this many digits. */
const EXACT_DIGITS = 15;
/** Up to this many digits, `value` and `low` together give the exact integer. */
const WIDE_DIGITS = 22;
const TWO_32 = 2 ** 32;

/** "true" and "fals" as words, in lower case. */
const TRUE_WORD = 0x65757274;
const FALS_WORD = 0x736c6166;

/** Stores `width` words of an integer, of which `value` is near enough to give all but the `low` word. */
function setWide(words: Int32Array, row: number, width: number, value: number, low: number): void {
  const high = Math.round((value - (low >>> 0)) / TWO_32);
  const at = row * width;
  words[at] = low;
  words[at + 1] = high;
  if (width === 2) return;
  words[at + 2] = Math.floor(high / TWO_32);
  words[at + 3] = high < 0 ? -1 : 0;
}

export const VALUE_CONSTANTS = {
  powers: Float64Array.from({ length: WIDE_DIGITS + 1 }, (_, power) => Number(`1e${power}`)),
  lowPowers: Int32Array.from({ length: WIDE_DIGITS + 1 }, (_, power) =>
    Number(BigInt.asIntN(32, 10n ** BigInt(power))),
  ),
  divideByPowerOfTen,
  setLong,
  setSmallDecimal,
  setWide,
};

const SIGN = `
  const negative = bytes[at] === ${MINUS};
  if (negative) at++;
  const first = at;
  let digit = 0;
  let value = 0;
  let low = 0;`;

export const NEXT_IS_DIGIT = `(digit = bytes[at] - ${ZERO}) >>> 0 <= 9`;
/** Holds if the four bytes at `at` are all digits. */
export const NEXT_FOUR_ARE_DIGITS =
  "((((digit = view.getInt32(at, true)) + 0x46464646) | (digit - 0x30303030)) & 0x80808080) === 0";

const SHORT_DIGITS = `while (${NEXT_IS_DIGIT}) { value = value * 10 + digit; at++; }`;

/** `value` rounds once it passes 2^53, so `low` keeps the same number modulo 2^32, where nothing rounds. */
const LONG_DIGITS = `
  while (${NEXT_FOUR_ARE_DIGITS}) {
    digit &= 0x0f0f0f0f;
    digit = (Math.imul(digit, 10) + (digit >>> 8)) & 0x00ff00ff;
    digit = (digit & 0xff) * 100 + (digit >>> 16);
    value = value * 10000 + digit;
    low = (Math.imul(low, 10000) + digit) | 0;
    at += 4;
  }
  while (${NEXT_IS_DIGIT}) { value = value * 10 + digit; low = (Math.imul(low, 10) + digit) | 0; at++; }`;

/** Outside quotes, a byte that starts the separator ends the field, whatever else it could be. */
export function atDecimalMark(mark: DecimalMark, dialect: Dialect): string {
  return `bytes[at] === ${Number(mark)}${dialect.separator[0] === mark ? " && isQuoted" : ""}`;
}

function fraction(digits: string, atMark: string): string {
  return `${SIGN}
    ${digits}
    const whole = at - first;
    let places = 0;
    if (${atMark}) {
      const point = ++at;
      ${digits}
      places = at - point;
    }
    if (whole === 0) break quick;`;
}

function floatingCode(atMark: string): string {
  return `${fraction(LONG_DIGITS, atMark)}
    if (whole + places <= ${EXACT_DIGITS}) value /= powers[places];
    else {
      if (whole + places > ${WIDE_DIGITS}) break quick;
      value = divideByPowerOfTen(value, (low - (value | 0)) | 0, places);
      if (value !== value) break quick;
    }
    values[row] = negative ? -value : value;`;
}

function decimalCode(precision: number, scale: number, atMark: string): string {
  const isSmall = precision <= EXACT_DIGITS;
  const store = isSmall
    ? `setSmallDecimal(values, row, value);`
    : `setWide(values, row, 4, value, Math.imul(negative ? -low | 0 : low, lowPowers[${scale} - places]));`;
  return `${fraction(isSmall ? SHORT_DIGITS : LONG_DIGITS, atMark)}
    if (places > ${scale} || (whole > ${Math.min(precision, WIDE_DIGITS) - scale} && value >= powers[places])) break quick;
    value = (negative ? 0 - value : value) * powers[${scale} - places];
    ${store}`;
}

/** Moves past `true` or `false` in any case, and sets `isTrue`. */
export const BOOLEAN_CODE = `
  const letters = view.getInt32(at, true) | 0x20202020;
  const isTrue = letters === ${TRUE_WORD};
  if (!isTrue && (letters !== ${FALS_WORD} || (bytes[at + 4] | 0x20) !== 0x65)) break quick;
  at += isTrue ? 4 : 5;`;

export function timeCode(kind: "date" | "timestamp" | "timestamp_ntz", rules: Rules): string {
  if (rules.patterns[kind] !== undefined) return "break quick;";
  const zone = kind === "timestamp" ? "zone" : "undefined";
  const read =
    kind === "date" ? `readIsoDate(bytes, at, values, row)` : `readIsoTimestamp(bytes, at, values, row, ${zone})`;
  return `if ((at = ${read}) < 0) break quick;`;
}

/** Whether the separator could be taken for a part of a number or a time, as a space or a dash could. */
export function separatesWithinValues({ separator }: Dialect): boolean {
  return /[\w .:+-]/.test(String.fromCharCode(separator[0]));
}

export function valueCode(type: DataType, mark: DecimalMark, dialect: Dialect, rules: Rules): string {
  if (separatesWithinValues(dialect)) return "break quick;";
  switch (type.kind) {
    case "boolean":
      return `${BOOLEAN_CODE}
        values[row >>> 3] = (values[row >>> 3] & ~(1 << (row & 7))) | (+isTrue << (row & 7));`;
    case "byte":
    case "short":
    case "int":
      return `${SIGN}
        while (${NEXT_IS_DIGIT}) { value = (value * 10 + digit) | 0; at++; }
        if (at === first || at - first > ${INTEGER_DIGITS[type.kind]}) break quick;
        values[row] = negative ? -value | 0 : value;`;
    case "long":
      return `${SIGN}
        ${LONG_DIGITS}
        if (at === first || value > 9.2233720368e18) break quick;
        if (at - first <= ${EXACT_DIGITS}) setLong(values, row, negative ? 0 - value : value);
        else setWide(values, row, 2, negative ? -value : value, negative ? -low | 0 : low);`;
    case "float":
    case "double":
      return floatingCode(atDecimalMark(mark, dialect));
    case "decimal":
      if (type.scale > WIDE_DIGITS) return "break quick;";
      return decimalCode(Number(type.precision), Number(type.scale), atDecimalMark(mark, dialect));
    case "date":
    case "timestamp":
    case "timestamp_ntz":
      return timeCode(type.kind, rules);
    default:
      return "break quick;";
  }
}
