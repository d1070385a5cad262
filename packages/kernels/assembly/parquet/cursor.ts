import { PageFault } from "../../src/page-fault";

/** A place in the bytes of a page. A read that would pass the end sets `fault`, and the fault stays. */
@unmanaged
export class Cursor {
  position: usize = 0;
  end: usize = 0;
  fault: i32 = 0;
}

/** Starts the cursor on some bytes. */
export function moveCursor(cursor: Cursor, start: usize, length: u32): void {
  cursor.position = start;
  cursor.end = start + length;
  cursor.fault = 0;
}

/** Records the first fault, and gives it. */
export function fail(cursor: Cursor, fault: PageFault): i32 {
  if (cursor.fault === 0) cursor.fault = fault;
  return cursor.fault;
}

/** The next byte, or 0 after a fault. */
// @inline
export function readByte(cursor: Cursor): u32 {
  if (cursor.position < cursor.end) return load<u8>(cursor.position++);
  fail(cursor, PageFault.EndsTooEarly);
  return 0;
}

/** A number of up to 64 bits, stored seven bits a byte. */
export function readVarint(cursor: Cursor): u64 {
  let value: u64 = 0;
  for (let shift: u64 = 0; shift < 70; shift += 7) {
    const byte = readByte(cursor);
    value |= u64(byte & 0x7f) << shift;
    if (byte < 0x80) return value;
  }
  fail(cursor, PageFault.NumberTooLong);
  return 0;
}
