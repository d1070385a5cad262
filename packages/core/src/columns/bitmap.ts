import { withArena } from "@millrace/kernels";
import { copyResult, MIN_KERNEL_ROWS, stageBuffer } from "./batch-memory.js";
import { BATCH_ROWS } from "./vector.js";
import { wordsOf } from "./words.js";

export function newBitmap(length: number, allSet = false): Uint8Array {
  const bits = new Uint8Array((length + 7) >>> 3);
  return allSet ? bits.fill(0xff) : bits;
}

export function getBit(bits: Uint8Array, index: number): boolean {
  return (bits[index >>> 3] & (1 << (index & 7))) !== 0;
}

export function setBit(bits: Uint8Array, index: number): void {
  bits[index >>> 3] |= 1 << (index & 7);
}

export function clearBit(bits: Uint8Array, index: number): void {
  bits[index >>> 3] &= ~(1 << (index & 7));
}

export function isValid(validity: Uint8Array | null, row: number): boolean {
  return validity === null || (validity[row >>> 3] & (1 << (row & 7))) !== 0;
}

/** The number of set bits among the first `length`; all of them for `null`. */
export function countBits(bits: Uint8Array | null, length: number): number {
  if (bits === null) return length;
  let count = 0;
  const wholeBytes = length >>> 3;
  for (let i = 0; i < wholeBytes; i++) {
    const pairs = bits[i] - ((bits[i] >>> 1) & 0x55);
    const nibbles = (pairs & 0x33) + ((pairs >>> 2) & 0x33);
    count += (nibbles + (nibbles >>> 4)) & 0x0f;
  }
  for (let i = wholeBytes << 3; i < length; i++) count += (bits[i >>> 3] >>> (i & 7)) & 1;
  return count;
}

/** The bits set in both, where `null` stands for all set. May give back one of its arguments. */
export function bothSet(a: Uint8Array | null, b: Uint8Array | null, length: number): Uint8Array | null {
  if (a === null || b === null) return a ?? b;
  const both = newBitmap(length);
  for (let i = 0; i < both.length; i++) both[i] = a[i] & b[i];
  return both;
}

export function invertBits(bits: Uint8Array, length: number): Uint8Array {
  const inverted = newBitmap(length);
  for (let i = 0; i < inverted.length; i++) inverted[i] = ~bits[i];
  return inverted;
}

/** The positions of the set bits. */
export function setPositions(bits: Uint8Array, length: number): Int32Array {
  if (length >= MIN_KERNEL_ROWS && length <= 2 * BATCH_ROWS) {
    return withArena((arena) => {
      const positions = arena.allocate(4 * length);
      const found = arena.kernels.listSetBits(
        stageBuffer(arena, bits.subarray(0, (length + 7) >>> 3)),
        length,
        positions,
      );
      return wordsOf(copyResult(arena, positions, 4 * found));
    });
  }
  const count = countBits(bits, length);
  // Every position is written and only the set ones are kept, so there is no branch to mispredict.
  const positions = new Int32Array(count + 1);
  let found = 0;
  for (let i = 0; i < length; i++) {
    positions[found] = i;
    found += (bits[i >>> 3] >>> (i & 7)) & 1;
  }
  return positions.subarray(0, count);
}

export function takeBits(bits: Uint8Array, rows: Int32Array): Uint8Array {
  const taken = newBitmap(rows.length);
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    taken[i >>> 3] |= ((bits[row >>> 3] >>> (row & 7)) & 1) << (i & 7);
  }
  return taken;
}
