// The hybrid of runs and packed bits, which holds levels, dictionary indices and some booleans.
import { type Arena, type KernelBuffer, type Kernels, PageFault } from "@millrace/kernels";
import { type ByteReader, corrupt } from "../../bytes.js";
import { unlessFault } from "./faults.js";

/** Decodes one page's values after another's. It lives as long as its arena. */
export class HybridDecoder {
  private readonly kernels: Kernels;
  private readonly address: number;

  constructor(arena: Arena) {
    this.kernels = arena.kernels;
    this.address = arena.adopt(arena.kernels.newHybridDecoder());
  }

  /** Starts on bytes that lie in the kernels' memory. */
  start(bytes: Uint8Array, width: number): void {
    if (width > 32) throw corrupt(`a bit width is ${width}.`);
    this.kernels.startHybrid(this.address, bytes.byteOffset, bytes.length, width);
  }

  /** Passes over the next `count` values if one run says that they all equal `value`. */
  skipRun(value: number, count: number): boolean {
    return this.kernels.skipHybridRun(this.address, value, count) !== 0;
  }

  /** Appends the next `count` levels as 32-bit numbers. */
  readLevels(target: KernelBuffer, count: number, maxLevel: number): void {
    unlessFault(this.append(target, count, maxLevel));
  }

  /** Appends the next `count` indices into a dictionary of this size. */
  readIndices(target: KernelBuffer, count: number, dictionarySize: number): void {
    const result = dictionarySize === 0 ? PageFault.AboveMaximum : this.append(target, count, dictionarySize - 1);
    if (result === PageFault.AboveMaximum) throw corrupt("an index lies outside its dictionary.");
    unlessFault(result);
  }

  /** Adds the next `count` values of one bit to the bitmap at an address, which has `length` bits so far. */
  readBits(count: number, bitmap: number, length: number): void {
    unlessFault(this.kernels.readHybridBits(this.address, count, bitmap, length));
  }

  private append(target: KernelBuffer, count: number, maxValue: number): number {
    const result = this.kernels.readHybrid(this.address, target.reserve(4 * count), count, maxValue);
    target.length += 4 * count;
    return result;
  }
}

/** Levels in the deprecated BIT_PACKED encoding, most significant bit first, as one packed run of the hybrid. */
export function bitPackedRun(input: ByteReader, width: number, count: number): Uint8Array {
  const source = input.take(Math.ceil((count * width) / 8));
  const longestRun = [0xff, 0xff, 0xff, 0xff, 0x0f];
  const run = new Uint8Array(longestRun.length + source.length);
  run.set(longestRun);
  for (let from = 0; from < count * width; from++) {
    const to = from + width - 1 - 2 * (from % width);
    run[longestRun.length + (to >>> 3)] |= ((source[from >>> 3] >>> (7 - (from & 7))) & 1) << (to & 7);
  }
  return run;
}
