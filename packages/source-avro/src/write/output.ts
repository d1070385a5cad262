import { TextBuilder, viewOf } from "@millrace/core/connector";

const MAX_VARINT_BYTES = 10;

/** Bytes being put together in Avro's binary encoding. */
export class Output extends TextBuilder {
  addInt(value: number): void {
    this.addLong(value, value >> 31);
  }

  /** Adds a zig-zag varint, given as its two 32-bit halves. */
  addLong(lowWord: number, highWord: number): void {
    this.reserve(MAX_VARINT_BYTES);
    const { bytes } = this;
    const sign = highWord >> 31;
    let low = (lowWord << 1) ^ sign;
    let high = ((highWord << 1) | (lowWord >>> 31)) ^ sign;
    while (high !== 0 || (low & ~0x7f) !== 0) {
      bytes[this.length++] = low | 0x80;
      low = (low >>> 7) | (high << 25);
      high >>>= 7;
    }
    bytes[this.length++] = low;
  }

  addAll(bytes: ArrayBufferView): void {
    this.addBytes(viewOf(bytes), 0, bytes.byteLength);
  }

  /** Adds the length, and then the bytes. */
  addSized(bytes: ArrayBufferView): void {
    this.addInt(bytes.byteLength);
    this.addAll(bytes);
  }
}
