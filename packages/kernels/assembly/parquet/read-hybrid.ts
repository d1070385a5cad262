// Decodes Parquet's hybrid of runs and packed bits, which holds levels, dictionary indices and some booleans.
// Each run starts with a varint. If its low bit is 0, the rest is a count and one value follows. If it is 1, the rest
// counts groups of eight values, which follow with their bits packed, least significant first.
import { PageFault } from "../../src/page-fault";
import { appendBits, appendEqualBits, fillWords, storeWord } from "../bits";
import { allocateZeros } from "../memory";
import { Cursor, fail, moveCursor, readByte, readVarint } from "./cursor";

@unmanaged
export class HybridDecoder extends Cursor {
  width: u32 = 0;
  /** The values that are left in the current run. */
  left: u32 = 0;
  isPacked: bool = false;
  value: u32 = 0;
  /** Where the next packed value starts: an address, and a bit within that byte. */
  packed: usize = 0;
  bit: u32 = 0;
}

/** A decoder that `free` frees. */
export function newHybridDecoder(): HybridDecoder {
  return changetype<HybridDecoder>(allocateZeros(offsetof<HybridDecoder>()));
}

/** Starts on values of up to 32 bits. Values of no bits are all 0, and take no bytes. */
export function startHybrid(decoder: HybridDecoder, start: usize, length: u32, width: u32): void {
  moveCursor(decoder, start, length);
  decoder.width = width;
  decoder.left = width === 0 ? u32.MAX_VALUE : 0;
  decoder.isPacked = false;
  decoder.value = 0;
}

/** Moves on to the next run that has values, if the current one has none left. False after a fault. */
function enterRun(decoder: HybridDecoder): bool {
  while (decoder.left === 0 && decoder.fault === 0) {
    const header = readVarint(decoder);
    if (header > u64(u32.MAX_VALUE)) fail(decoder, PageFault.RunTooLong);
    const width = u64(decoder.width);
    decoder.isPacked = (header & 1) === 1;
    if (decoder.isPacked) {
      // Some writers leave out the padding of the last group of eight.
      const size = min<u64>((header >> 1) * width, u64(decoder.end - decoder.position));
      decoder.left = u32(min<u64>(u64(i32.MAX_VALUE), (size << 3) / max<u64>(width, 1)));
      decoder.packed = decoder.position;
      decoder.bit = 0;
      decoder.position += u32(size);
    } else {
      decoder.left = u32(header >> 1);
      decoder.value = 0;
      for (let bit: u32 = 0; bit < decoder.width; bit += 8) decoder.value |= readByte(decoder) << bit;
    }
  }
  return decoder.fault === 0;
}

// @inline
function advance(decoder: HybridDecoder, count: u32): void {
  const bits = u64(decoder.bit) + u64(count) * u64(decoder.width);
  decoder.packed += u32(bits >> 3);
  decoder.bit = u32(bits & 7);
  decoder.left -= count;
}

/** Stores packed values, and gives the greatest. */
function unpack(decoder: HybridDecoder, target: usize, count: u32): u32 {
  const packed = decoder.packed;
  const width = u64(decoder.width);
  const mask: u64 = (1 << width) - 1;
  let bit = u64(decoder.bit);
  let greatest: u32 = 0;
  for (let index: u32 = 0; index < count; index++, bit += width) {
    const value = u32((load<u64>(packed + u32(bit >> 3)) >> (bit & 7)) & mask);
    storeWord(target, index, value);
    greatest = max(greatest, value);
  }
  return greatest;
}

/** Stores the next `count` values as 32-bit numbers. Gives 0, or a fault. */
export function readHybrid(decoder: HybridDecoder, target: usize, count: u32, maxValue: u32): i32 {
  for (let done: u32 = 0; done < count && enterRun(decoder); ) {
    const taken = min(decoder.left, count - done);
    let greatest = decoder.value;
    if (decoder.isPacked) greatest = unpack(decoder, target + (done << 2), taken);
    else fillWords(target + (done << 2), greatest, taken);
    if (greatest > maxValue) return fail(decoder, PageFault.AboveMaximum);
    advance(decoder, taken);
    done += taken;
  }
  return decoder.fault;
}

/** Adds the next `count` values of one bit to a bitmap that has `length` bits so far. Gives 0, or a fault. */
export function readHybridBits(decoder: HybridDecoder, count: u32, bitmap: usize, length: u32): i32 {
  for (let done: u32 = 0; done < count && enterRun(decoder); ) {
    const taken = min(decoder.left, count - done);
    if (decoder.isPacked) appendBits(decoder.packed, decoder.bit, taken, bitmap, length + done);
    else if (decoder.value > 1) return fail(decoder, PageFault.AboveMaximum);
    else appendEqualBits(decoder.value === 1, taken, bitmap, length + done);
    advance(decoder, taken);
    done += taken;
  }
  return decoder.fault;
}

/** Passes over the next `count` values if one run says that they all equal `value`. */
export function skipHybridRun(decoder: HybridDecoder, value: u32, count: u32): bool {
  if (!enterRun(decoder) || decoder.isPacked || decoder.value !== value || decoder.left < count) return false;
  decoder.left -= count;
  return true;
}
