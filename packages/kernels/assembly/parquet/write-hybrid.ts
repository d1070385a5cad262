// Parquet's hybrid of runs and packed bits, in which levels and dictionary ids are stored. Packed values come in
// groups of eight, so a run may start only at the end of such a group.
import { Buffer, endAt, reserve } from "../memory";
import { storeVarint } from "../varint";

/** A shorter run takes less room, and less time to read, as packed bits. */
const MIN_RUN: u32 = 24;
const MAX_VARINT_BYTES: u32 = 5;

// @inline
function valueAt<T>(values: usize, index: u32): u32 {
  return u32(load<T>(values + index * sizeof<T>()));
}

/** Appends one run of equal values. */
export function appendRun(value: u32, count: u32, bitWidth: u32, output: Buffer): void {
  const to = storeVarint(reserve(output, MAX_VARINT_BYTES + 4), count << 1);
  store<u32>(to, value);
  endAt(output, to + ((bitWidth + 7) >> 3));
}

function appendPacked<T>(values: usize, start: u32, end: u32, bitWidth: u32, output: Buffer): void {
  const groups = (end - start + 7) >> 3;
  if (groups === 0) return;
  let to = storeVarint(reserve(output, MAX_VARINT_BYTES + groups * bitWidth), (groups << 1) | 1);
  const last = to + groups * bitWidth;
  let index = start;
  if (sizeof<T>() === 2 && bitWidth === 1) {
    for (; index + 8 <= end; index += 8)
      store<u8>(to++, i16x8.bitmask(i16x8.shl(v128.load(values + (index << 1)), 15)));
  }
  // The pending bits are stored on every turn, and the whole bytes among them are dropped, which needs no branch.
  let pending: u64 = 0;
  let bits: u32 = 0;
  for (; index < end; index++) {
    pending |= u64(valueAt<T>(values, index)) << u64(bits);
    store<u64>(to, pending);
    bits += bitWidth;
    to += bits >> 3;
    pending >>= u64(bits & ~7);
    bits &= 7;
  }
  for (; to < last; to++) {
    store<u8>(to, pending);
    pending = 0;
  }
  endAt(output, last);
}

function appendHybrid<T>(values: usize, count: u32, bitWidth: u32, output: Buffer): void {
  let packedFrom: u32 = 0;
  for (let start: u32 = 0; start + MIN_RUN <= count; ) {
    const value = valueAt<T>(values, start);
    const repeated = sizeof<T>() === 2 ? i16x8.splat(i16(value)) : i32x4.splat(value);
    let end = start;
    let differing = 0;
    while (differing === 0 && end < count) {
      differing = i8x16.bitmask(i8x16.ne(v128.load(values + end * sizeof<T>()), repeated));
      end += u32(ctz(differing | (1 << 16))) / sizeof<T>();
    }
    end = min(end, count);
    if (end - start < MIN_RUN) {
      start += 8;
      continue;
    }
    appendPacked<T>(values, packedFrom, start, bitWidth, output);
    appendRun(value, end - start, bitWidth, output);
    start = end;
    packedFrom = end;
  }
  appendPacked<T>(values, packedFrom, count, bitWidth, output);
}

/** Appends 16-bit levels. */
export function appendHybridLevels(levels: usize, count: u32, bitWidth: u32, output: Buffer): void {
  appendHybrid<u16>(levels, count, bitWidth, output);
}

/** Appends 32-bit dictionary ids, after a byte with their width. */
export function appendHybridIds(ids: usize, count: u32, bitWidth: u32, output: Buffer): void {
  store<u8>(reserve(output, 1), bitWidth);
  output.length++;
  appendHybrid<u32>(ids, count, bitWidth, output);
}
