import { viewOf } from "@millrace/core/connector";
import { corrupt } from "../errors.js";

const MAX_VARINT_BYTES = 10;

/** A cursor over the bytes of one block. Reading past the end gives zeros, so the caller checks `position` afterwards. */
export class Input {
  readonly view: DataView;
  position = 0;
  /** The upper 32 bits of the last long. */
  high = 0;
  /** How many items of arrays have taken no bytes. */
  emptyItems = 0;

  constructor(readonly bytes: Uint8Array) {
    this.view = viewOf(bytes);
  }

  /** Reads a zig-zag varint, and gives its lower 32 bits. No bigint is made. */
  long(): number {
    const { bytes } = this;
    let byte = bytes[this.position++];
    let low = byte & 0x7f;
    let high = 0;
    for (let shift = 7; byte >= 0x80; shift += 7) {
      if (shift >= 7 * MAX_VARINT_BYTES) throw corrupt("a number is longer than 64 bits.");
      byte = bytes[this.position++];
      if (shift < 32) low |= (byte & 0x7f) << shift;
      if (shift === 28) high = (byte & 0x7f) >>> 4;
      else if (shift > 32) high |= (byte & 0x7f) << (shift - 32);
    }
    const sign = -(low & 1);
    this.high = (high >>> 1) ^ sign;
    return ((low >>> 1) | (high << 31)) ^ sign;
  }

  int(): number {
    const byte = this.bytes[this.position];
    if (byte < 0x80) {
      this.position++;
      return (byte >>> 1) ^ -(byte & 1);
    }
    const value = this.long();
    if (this.high !== value >> 31) throw corrupt("a number does not fit 32 bits.");
    return value;
  }

  /** Passes over `length` bytes, and gives where they start. */
  skip(length: number): number {
    const start = this.position;
    if (length < 0 || length > this.bytes.length - start) throw corrupt("a value goes past the end of its block.");
    this.position = start + length;
    return start;
  }

  /** The number of items in the next run of an array or a map. A negative count is followed by the run's size. */
  itemCount(): number {
    const count = this.int();
    if (count < 0) this.long();
    return Math.abs(count);
  }
}
