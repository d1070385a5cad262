import { MillraceError, viewOf, withRoom } from "@millrace/core/connector";

export function corrupt(reason: string): MillraceError {
  return new MillraceError("CORRUPT_FILE", reason, { hint: "The file is cut off or damaged." });
}

export function unsupported(reason: string, hint?: string): MillraceError {
  return new MillraceError("UNSUPPORTED_FEATURE", reason, { hint });
}

/** Reads on through bytes, and throws at their end. */
export class ByteReader {
  position = 0;

  constructor(readonly bytes: Uint8Array) {}

  get remaining(): number {
    return this.bytes.length - this.position;
  }

  /** The address of the next byte, for bytes that lie in the kernels' memory. */
  get address(): number {
    return this.bytes.byteOffset + this.position;
  }

  byte(): number {
    if (this.position >= this.bytes.length) throw corrupt("the data ends too early.");
    return this.bytes[this.position++];
  }

  take(length: number): Uint8Array {
    if (!(length >= 0 && length <= this.remaining)) throw corrupt("the data ends too early.");
    this.position += length;
    return this.bytes.subarray(this.position - length, this.position);
  }

  int32(): number {
    return this.byte() | (this.byte() << 8) | (this.byte() << 16) | (this.byte() << 24);
  }

  /** Exact up to 2^53. */
  varint(): number {
    let value = 0;
    for (let unit = 1; unit < 2 ** 70; unit *= 128) {
      const byte = this.byte();
      value += (byte & 0x7f) * unit;
      if (byte < 0x80) return value;
    }
    throw corrupt("a number is too long.");
  }

  zigzag(): number {
    const value = this.varint();
    return value % 2 === 0 ? value / 2 : -(value + 1) / 2;
  }
}

/** A buffer that grows. */
export class ByteWriter {
  bytes: Uint8Array = new Uint8Array(64);
  view = viewOf(this.bytes);
  length = 0;

  /** Makes room for `count` more bytes. `bytes` and `view` may change. */
  reserve(count: number): void {
    if (this.length + count <= this.bytes.length) return;
    this.bytes = withRoom(this.bytes, (this.length + count + 7) & ~7);
    this.view = viewOf(this.bytes);
  }

  byte(value: number): void {
    this.reserve(1);
    this.bytes[this.length++] = value;
  }

  append(bytes: Uint8Array): void {
    this.reserve(bytes.length);
    this.bytes.set(bytes, this.length);
    this.length += bytes.length;
  }

  int32(value: number): void {
    this.reserve(4);
    this.view.setInt32(this.length, value, true);
    this.length += 4;
  }

  varint(value: number): void {
    let rest = value;
    for (; rest >= 0x80; rest = Math.floor(rest / 128)) this.byte((rest & 0x7f) | 0x80);
    this.byte(rest);
  }

  zigzag(value: number): void {
    this.varint(value < 0 ? -2 * value - 1 : 2 * value);
  }

  /** Valid until the next write. */
  written(): Uint8Array {
    return this.bytes.subarray(0, this.length);
  }
}

/** The number of bits that the largest of some values needs. */
export function bitWidthOf(largest: number): number {
  return 32 - Math.clz32(largest);
}
