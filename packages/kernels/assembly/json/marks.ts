import { SPACE } from "../text/ascii";

export const QUOTE: u32 = 0x22;
export const APOSTROPHE: u32 = 0x27;
export const COMMA: u32 = 0x2c;
export const SLASH: u32 = 0x2f;
export const OPEN_BRACKET: u32 = 0x5b;
export const BACKSLASH: u32 = 0x5c;
export const CLOSE_BRACKET: u32 = 0x5d;
export const LOWER_F: u32 = 0x66;
export const LOWER_U: u32 = 0x75;
export const OPEN_BRACE: u32 = 0x7b;
export const CLOSE_BRACE: u32 = 0x7d;

/** A bit for each byte that a string cannot hold as it is: a quote, a backslash or a control character. */
// @inline
export function specialBytes(bytes: v128): i32 {
  // Flipping bit 1 moves the quote down to the space's place, just above the control characters.
  const flipped = v128.xor(bytes, i8x16.splat(2));
  const isLow = i8x16.eq(i8x16.min_u(flipped, i8x16.splat(i8(SPACE))), flipped);
  return i8x16.bitmask(v128.or(isLow, i8x16.eq(bytes, i8x16.splat(i8(BACKSLASH)))));
}

/** Four bytes as one little-endian word. */
export const NULL_WORD: u32 = 0x6c6c756e;
export const TRUE_WORD: u32 = 0x65757274;
/** The last four letters of `false`. */
export const ALSE_WORD: u32 = 0x65736c61;
