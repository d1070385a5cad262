// Integers and booleans in their plain spelling. Here and in the other parsers, the text is the bytes from `start`
// up to `end`. A parser may load up to 32 bytes past the end, but those bytes never affect its result.
import { byteAt, MINUS } from "./ascii";
import { MAX_WORD_DIGITS } from "./wide";

/** What a parser of unsigned digits gives for any other text. */
export const NOT_DIGITS: u64 = u64.MAX_VALUE;
/** What a parser of signed values gives for text that it declines. */
export const DECLINED: i64 = i64.MIN_VALUE;

const ZEROS: u64 = 0x3030303030303030;
/** Added to a byte, this sets its top bit if it is above 9. */
const ABOVE_NINE: u64 = 0x7676767676767676;
const TOP_BITS: u64 = 0x8080808080808080;

/** The `count` bytes at `at`, from 1 to 8, as digit values at the high end of a word, after leading zeros. */
// @inline
function digitWord(at: usize, count: u32): u64 {
  return (load<u64>(at) ^ ZEROS) << u64(64 - (count << 3));
}

// @inline
function nonDigits(word: u64): u64 {
  return (word | (word + ABOVE_NINE)) & TOP_BITS;
}

/** Joins neighbouring digits into pairs, the pairs into fours, and the fours into one number. */
// @inline
function wordValue(word: u64): u64 {
  const pairs = ((word * (1 + (10 << 8))) >> 8) & 0x00ff00ff00ff00ff;
  const fours = ((pairs * (1 + (100 << 16))) >> 16) & 0x0000ffff0000ffff;
  return (fours * (1 + (u64(10000) << 32))) >> 32;
}

function parseManyDigits(start: usize, count: u32): u64 {
  if (count - 1 >= MAX_WORD_DIGITS) return NOT_DIGITS;
  const leading = ((count - 1) & 7) + 1;
  let word = digitWord(start, leading);
  let faults = nonDigits(word);
  let value = wordValue(word);
  for (let done = leading; done < count; done += 8) {
    word = digitWord(start + done, 8);
    faults |= nonDigits(word);
    value = value * 100000000 + wordValue(word);
  }
  return faults === 0 ? value : NOT_DIGITS;
}

/** The value of 1 to 19 digits, or NOT_DIGITS. */
// @inline
export function parseDigits(start: usize, end: usize): u64 {
  const count = u32(end - start);
  if (count - 1 >= 8) return parseManyDigits(start, count);
  const word = digitWord(start, count);
  return nonDigits(word) === 0 ? wordValue(word) : NOT_DIGITS;
}

/** 1 if the text starts with a minus sign, and else 0. The text must not be empty. */
// @inline
export function signLength(start: usize): u32 {
  return u32(byteAt(start) === MINUS);
}

/** Digits after an optional minus sign, or DECLINED. The text must not be empty. */
// @inline
export function parseInteger(start: usize, end: usize): i64 {
  const sign = signLength(start);
  const magnitude = i64(parseDigits(start + sign, end));
  if (magnitude < 0) return DECLINED;
  return (magnitude ^ -i64(sign)) + i64(sign);
}

const TRUE_LETTERS: u32 = 0x65757274;
const FALSE_LETTERS: u64 = 0x65736c6166;

/** 1 for `true` and 0 for `false`, in any case; or DECLINED. */
// @inline
export function parseBoolean(start: usize, end: usize): i64 {
  const letters = load<u64>(start) | 0x2020202020;
  const length = end - start;
  const isTrue = u32(length === 4) & u32(u32(letters) === TRUE_LETTERS);
  const isFalse = u32(length === 5) & u32((letters & 0xffffffffff) === FALSE_LETTERS);
  return isTrue | isFalse ? i64(isTrue) : DECLINED;
}
