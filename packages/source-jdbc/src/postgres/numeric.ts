// The binary form of numeric: four 16-bit words (count, weight, sign, display scale) and then the digits, in base
// 10000. The first digit counts 10000^weight. The arithmetic is on 32-bit words, so no bigint is made for a value.
import { setSmallDecimal } from "@millrace/core/connector";

const HEADER_BYTES = 8;
const NEGATIVE = 0x4000;
const BASE = 10_000;
/** Decimal digits in one of base 10000. */
const GROUP = 4;
const WORDS = 4;
const TWO_32 = 2 ** 32;
/** A double holds every integer of this many digits. */
const SAFE_DIGITS = 15;
const POWERS = Array.from({ length: SAFE_DIGITS + 1 }, (_, power) => 10 ** power);

interface Decimal {
  readonly precision: number;
  readonly scale: number;
}

const magnitude = new Uint32Array(WORDS);

function multiplyAdd(factor: number, addend: number): void {
  let carry = addend;
  for (let word = 0; word < WORDS; word++) {
    const product = magnitude[word] * factor + carry;
    magnitude[word] = product;
    carry = Math.floor(product / TWO_32);
  }
}

/** Gives the remainder. */
function divide(divisor: number): number {
  let rest = 0;
  for (let word = WORDS - 1; word >= 0; word--) {
    const dividend = rest * TWO_32 + magnitude[word];
    if (dividend === 0) continue;
    const quotient = Math.floor(dividend / divisor);
    magnitude[word] = quotient;
    rest = dividend - quotient * divisor;
  }
  return rest;
}

function negate(): void {
  for (let word = 0; word < WORDS; word++) magnitude[word] = ~magnitude[word];
  multiplyAdd(1, 1);
}

/** Stores the numeric at `at` in zeroed `words`. Gives false, and never rounds, if the type cannot hold it. */
export function readNumeric(view: DataView, at: number, type: Decimal, words: Int32Array, row: number): boolean {
  const count = view.getUint16(at);
  const sign = view.getUint16(at + 4);
  // The other signs stand for NaN and the infinities.
  if (sign !== 0 && sign !== NEGATIVE) return false;
  if (count === 0) return true;
  const digits = at + HEADER_BYTES;
  const first = view.getUint16(digits);
  const firstLength = first < 10 ? 1 : first < 100 ? 2 : first < 1000 ? 3 : GROUP;
  const weight = view.getInt16(at + 2);
  const length = GROUP * weight + firstLength + type.scale;
  // The power of ten that the last digit counts, in the unscaled value. The server sends no trailing zero digit.
  const shift = GROUP * (weight - count + 1) + type.scale;
  if (length > type.precision || shift <= -GROUP) return false;
  const cut = Math.max(-shift, 0);
  const last = view.getUint16(digits + 2 * (count - 1)) / POWERS[cut];
  if (!Number.isInteger(last)) return false;
  if (length <= SAFE_DIGITS) {
    let value = 0;
    for (let digit = 0; digit < count - 1; digit++) value = value * BASE + view.getUint16(digits + 2 * digit);
    value = (value * POWERS[GROUP - cut] + last) * POWERS[shift + cut];
    setSmallDecimal(words, row, sign === NEGATIVE ? -value : value);
    return true;
  }
  magnitude.fill(0);
  for (let digit = 0; digit < count - 1; digit++) multiplyAdd(BASE, view.getUint16(digits + 2 * digit));
  multiplyAdd(POWERS[GROUP - cut], last);
  for (let left = shift; left > 0; left -= GROUP) multiplyAdd(POWERS[Math.min(left, GROUP)], 0);
  if (sign === NEGATIVE) negate();
  for (let word = 0; word < WORDS; word++) words[WORDS * row + word] = magnitude[word];
  return true;
}

/** The unscaled value of a finite numeric, with a half rounded away from zero. `undefined` if it is too large. */
export function roundedNumeric(view: DataView, at: number, { precision, scale }: Decimal): bigint | undefined {
  const count = view.getUint16(at);
  const weight = view.getInt16(at + 2);
  if (GROUP * weight >= precision) return undefined;
  // One place more than the scale decides the rounding, so the digits after it are not read.
  const groups = Math.ceil((scale + 1) / GROUP);
  let value = 0n;
  for (let digit = 0; digit <= weight + groups; digit++) {
    value = value * BigInt(BASE) + BigInt(digit < count ? view.getUint16(at + HEADER_BYTES + 2 * digit) : 0);
  }
  const divisor = 10n ** BigInt(GROUP * groups - scale);
  const rounded = (value + divisor / 2n) / divisor;
  if (rounded >= 10n ** BigInt(precision)) return undefined;
  return view.getUint16(at + 4) === NEGATIVE ? -rounded : rounded;
}

/** Why `readNumeric` refused a value: it is not a number at all, or it has too many digits. */
export function isFiniteNumeric(view: DataView, at: number): boolean {
  return view.getUint16(at + 4) <= NEGATIVE;
}

function wholeDigits({ precision, scale }: Decimal): number {
  return Math.ceil((precision - scale) / GROUP);
}

/** Every value of a type is written at one length. The server strips the zeros at both ends. */
export function numericBytes(type: Decimal): number {
  return HEADER_BYTES + 2 * (wholeDigits(type) + Math.ceil(type.scale / GROUP));
}

export function writeNumeric(view: DataView, at: number, type: Decimal, words: Int32Array, row: number): void {
  const count = (numericBytes(type) - HEADER_BYTES) / 2;
  for (let word = 0; word < WORDS; word++) magnitude[word] = words[WORDS * row + word];
  const isNegative = words[WORDS * row + WORDS - 1] < 0;
  if (isNegative) negate();
  view.setUint16(at, count);
  view.setInt16(at + 2, wholeDigits(type) - 1);
  view.setUint16(at + 4, isNegative ? NEGATIVE : 0);
  view.setUint16(at + 6, type.scale);
  const lastLength = type.scale % GROUP || GROUP;
  const digits = at + HEADER_BYTES;
  view.setUint16(digits + 2 * (count - 1), divide(POWERS[lastLength]) * POWERS[GROUP - lastLength]);
  for (let digit = count - 2; digit >= 0; digit--) view.setUint16(digits + 2 * digit, divide(BASE));
}
