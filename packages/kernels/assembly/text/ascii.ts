export const TAB: u32 = 0x09;
export const LF: u32 = 0x0a;
export const CR: u32 = 0x0d;
export const SPACE: u32 = 0x20;
export const PLUS: u32 = 0x2b;
export const MINUS: u32 = 0x2d;
export const POINT: u32 = 0x2e;
export const ZERO: u32 = 0x30;
export const COLON: u32 = 0x3a;
export const UPPER_T: u32 = 0x54;
export const UPPER_Z: u32 = 0x5a;
export const LOWER_E: u32 = 0x65;
/** The bit that makes a letter lower case. */
export const LOWER_CASE: u32 = 0x20;

/** The byte at an address, widened so that arithmetic on it does not wrap at 8 bits. */
// @inline
export function byteAt(at: usize): u32 {
  return u32(load<u8>(at));
}
