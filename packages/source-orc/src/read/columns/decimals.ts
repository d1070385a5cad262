// A decimal is a zigzag varint of any length, with a scale of its own.
import { type DataType, type FlatVector, fixedVector, setSmallDecimal, wordsOf } from "@millrace/core/connector";
import { TWO_32 } from "../../encodings.js";
import { corrupt, doesNotFit } from "../../errors.js";
import { StreamKind } from "../../metadata/messages.js";
import type { InputStream } from "../input-stream.js";
import type { Stripe } from "../stripe.js";

type DecimalType = Extract<DataType, { kind: "decimal" }>;

const WORDS = 4;
const LONGEST_VARINT = 19;
/** Seven bytes hold 49 bits, which a double keeps exactly. */
const SMALL_VARINT = 7;
const MOST_SCALE_CHANGE = 76;
const POWERS_OF_TEN = Array.from({ length: 16 }, (_, power) => Number(`1e${power}`));

/** The absolute value in hand, low word first, with one word to catch an overflow. */
const magnitude = new Uint32Array(WORDS + 1);

function multiplyAdd(factor: number, addend: number): void {
  let carry = addend;
  for (let word = 0; word <= WORDS; word++) {
    const product = magnitude[word] * factor + carry;
    magnitude[word] = product;
    carry = Math.floor(product / TWO_32);
  }
}

/** Gives the remainder. */
function divide(divisor: number): number {
  let remainder = 0;
  for (let word = WORDS; word >= 0; word--) {
    const dividend = remainder * TWO_32 + magnitude[word];
    const quotient = Math.floor(dividend / divisor);
    magnitude[word] = quotient;
    remainder = dividend - quotient * divisor;
  }
  return remainder;
}

/** Loads `magnitude`, and tells whether the value is negative. */
function readMagnitude(input: InputStream): boolean {
  magnitude.fill(0);
  for (let shift = 0, byte = 0x80; byte >= 0x80; shift += 7) {
    if (shift >= 7 * LONGEST_VARINT) throw corrupt("a decimal is too long.");
    byte = input.byte();
    magnitude[shift >>> 5] |= (byte & 0x7f) << (shift & 31);
    if ((shift & 31) > 25) magnitude[(shift >>> 5) + 1] |= (byte & 0x7f) >>> (32 - (shift & 31));
  }
  const sign = divide(2);
  multiplyAdd(1, sign);
  return sign === 1;
}

/** Multiplies `magnitude` by a power of ten. False if it loses a digit or is not below `limit`. */
function rescale(digits: number, limit: Uint32Array): boolean {
  if (Math.abs(digits) > MOST_SCALE_CHANGE) return false;
  for (let i = 0; i < digits && magnitude[WORDS] === 0; i++) multiplyAdd(10, 0);
  for (let i = 0; i > digits; i--) if (divide(10) !== 0) return false;
  let word = WORDS;
  while (word > 0 && magnitude[word] === limit[word]) word--;
  return magnitude[word] < limit[word];
}

function store(words: Int32Array, row: number, isNegative: boolean): void {
  let carry = isNegative ? 1 : 0;
  for (let word = 0; word < WORDS; word++) {
    const value = (isNegative ? ~magnitude[word] >>> 0 : magnitude[word]) + carry;
    words[WORDS * row + word] = value;
    carry = value === TWO_32 ? 1 : 0;
  }
}

/** Reads the next value if it is short, and stays below `limit` with `digits` more zeros. Otherwise gives NaN. */
function readSmall(input: InputStream, digits: number, limit: number): number {
  if (digits < 0 || digits >= POWERS_OF_TEN.length || input.end - input.position < SMALL_VARINT) return Number.NaN;
  const { bytes, position } = input;
  const sign = bytes[position] & 1;
  let size = sign + ((bytes[position] & 0x7f) >>> 1);
  let at = position;
  for (let unit = 64; bytes[at] >= 0x80; unit *= 128) {
    if (++at - position === SMALL_VARINT) return Number.NaN;
    size += (bytes[at] & 0x7f) * unit;
  }
  size *= POWERS_OF_TEN[digits];
  if (size >= limit) return Number.NaN;
  input.position = at + 1;
  return sign === 1 ? -size : size;
}

export function decimalReader(stripe: Stripe, column: number, type: DecimalType): (count: number) => FlatVector {
  const input = stripe.raw(column, StreamKind.DATA);
  const scaleDecoder = stripe.integers(column, StreamKind.SECONDARY, { isSigned: true });
  const bound = 10n ** BigInt(type.precision);
  const limit = magnitude.map((_, word) => Number(BigInt.asUintN(32, bound >> BigInt(32 * word))));
  const smallLimit = Math.min(Number(bound), Number.MAX_SAFE_INTEGER);
  return (count) => {
    const scales = scaleDecoder.read(count);
    const values = new Uint32Array(WORDS * count);
    const words = wordsOf(values);
    for (let row = 0; row < count; row++) {
      const digits = type.scale - scales[row];
      const small = readSmall(input, digits, smallLimit);
      if (Number.isNaN(small)) {
        const isNegative = readMagnitude(input);
        if (!rescale(digits, limit)) throw doesNotFit(type);
        store(words, row, isNegative);
      } else {
        setSmallDecimal(words, row, small);
      }
    }
    return fixedVector(type, count, null, values);
  };
}
