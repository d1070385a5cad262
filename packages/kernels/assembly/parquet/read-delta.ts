// Turns Parquet's three DELTA encodings into PLAIN, a whole page at a time.
//
// DELTA_BINARY_PACKED holds a first value and then blocks. A block has the least of its differences, a bit width for
// each of its miniblocks, and then the miniblocks, which hold by how much each difference exceeds the least.
import { PageFault } from "../../src/page-fault";
import { wordAt } from "../bits";
import { Buffer, endAt, reserve } from "../memory";
import { Cursor, fail, moveCursor, readVarint } from "./cursor";

const MAX_PAGE_BYTES: u64 = 1 << 30;
const CURSOR = memory.data(offsetof<Cursor>(), 4);

// @inline
function readZigzag(cursor: Cursor): u64 {
  const value = readVarint(cursor);
  return (value >> 1) ^ (0 - (value & 1));
}

/** Up to 64 bits, which may lie in nine bytes. */
// @inline
function bitsAt(packed: usize, bit: u64, mask: u64): u64 {
  const address = packed + u32(bit >> 3);
  const shift = bit & 7;
  return ((load<u64>(address) >> shift) | ((u64(load<u8>(address, 8)) << 1) << (63 - shift))) & mask;
}

/** Sums wrap around, as the format says. */
function readDeltas<T>(cursor: Cursor, miniblocks: u32, miniblockSize: u32, count: u32, target: usize): i32 {
  let value = readZigzag(cursor);
  if (count > 0) store<T>(target, value as T);
  for (let index: u32 = 1; index < count; ) {
    const leastDifference = readZigzag(cursor);
    const widths = cursor.position;
    if (cursor.fault !== 0 || miniblocks > cursor.end - widths) return fail(cursor, PageFault.EndsTooEarly);
    cursor.position += miniblocks;
    for (let miniblock: u32 = 0; miniblock < miniblocks && index < count; miniblock++) {
      const width = u64(load<u8>(widths + miniblock));
      if (width > 64) return PageFault.WidthTooLarge;
      const end = index + min(miniblockSize, count - index);
      const packed = cursor.position;
      const remaining = u64(cursor.end - packed);
      if (u64(end - index) * width > remaining << 3) return PageFault.EndsTooEarly;
      const mask: u64 = width === 64 ? u64.MAX_VALUE : (1 << width) - 1;
      for (let bit: u64 = 0; index < end; index++, bit += width) {
        value += leastDifference + bitsAt(packed, bit, mask);
        store<T>(target + index * sizeof<T>(), value as T);
      }
      cursor.position += u32(min<u64>(remaining, (u64(miniblockSize) * width) >> 3));
    }
  }
  return cursor.fault;
}

/**
 * Appends `count` integers of `size` bytes, 4 or 8, from the bytes that follow the page's three counts. Gives the
 * number of bytes that they took, or a fault.
 */
export function appendDeltas(
  start: usize,
  length: u32,
  miniblocks: u32,
  miniblockSize: u32,
  count: u32,
  size: u32,
  output: Buffer,
): i32 {
  const cursor = changetype<Cursor>(CURSOR);
  moveCursor(cursor, start, length);
  const target = reserve(output, count * size);
  output.length += count * size;
  const fault =
    size === 4
      ? readDeltas<u32>(cursor, miniblocks, miniblockSize, count, target)
      : readDeltas<u64>(cursor, miniblocks, miniblockSize, count, target);
  return fault !== 0 ? fault : i32(cursor.position - start);
}

/** The bytes of all the values, or a fault. */
function measureValues(prefixes: usize, suffixLengths: usize, count: u32, suffixBytes: u32): i32 {
  let total: u64 = 0;
  let room = suffixBytes;
  let previous: u32 = 0;
  for (let index: u32 = 0; index < count; index++) {
    const prefix: u32 = prefixes === 0 ? 0 : wordAt(prefixes, index);
    const suffix = wordAt(suffixLengths, index);
    if (i32(suffix) < 0) return PageFault.NegativeLength;
    if (suffix > room) return PageFault.EndsTooEarly;
    if (prefix > previous) return PageFault.PrefixTooLong;
    room -= suffix;
    previous = prefix + suffix;
    total += u64(previous);
  }
  return total + (u64(count) << 2) > MAX_PAGE_BYTES ? PageFault.PageTooLarge : i32(total);
}

/**
 * Appends values that are each a prefix of the value before and a suffix of their own. `prefixes` is 0 if there are
 * none. Each value follows its length if `hasLengths`. Gives 0, or a fault.
 */
export function appendDeltaStrings(
  prefixes: usize,
  suffixLengths: usize,
  count: u32,
  suffixes: usize,
  suffixBytes: u32,
  hasLengths: bool,
  output: Buffer,
): i32 {
  const total = measureValues(prefixes, suffixLengths, count, suffixBytes);
  if (total < 0) return total;
  let to = reserve(output, total + (count << 2));
  let from = suffixes;
  let previous = to;
  for (let index: u32 = 0; index < count; index++) {
    const prefix: u32 = prefixes === 0 ? 0 : wordAt(prefixes, index);
    const suffix = wordAt(suffixLengths, index);
    if (hasLengths) {
      store<u32>(to, prefix + suffix);
      to += 4;
    }
    if (prefix > 0) memory.copy(to, previous, prefix);
    memory.copy(to + prefix, from, suffix);
    previous = to;
    from += suffix;
    to += prefix + suffix;
  }
  endAt(output, to);
  return 0;
}
