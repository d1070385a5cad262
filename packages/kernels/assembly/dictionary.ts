// Numbers the distinct values 0, 1, 2, … in order of first appearance.
//
// The input is in plain form: values of one width side by side, or byte arrays that each follow their 32-bit length.
// A dictionary is three buffers. `values` holds the distinct values, in plain form too. `offsets` holds the position
// of each byte array in `values`. `slots` is a hash table with linear probing, whose slots hold an id plus one, or 0.
import { storeWord, wordAt } from "./bits";
import { firstDifference, hashBytes, hashWord } from "./bytes";
import { append, Buffer, copyVectors, releaseBuffer, reserve } from "./memory";

const MIN_SLOTS: u32 = 64;
/** A table this sparse nearly always answers at the first slot, which the processor then predicts. */
const SLOTS_PER_KEY: u32 = 4;

/** Replaces the table by an empty one with room for more than `size` keys. */
function clearSlots(slots: Buffer, size: u32): void {
  const bytes = max(MIN_SLOTS, u32(1) << (32 - clz(size * SLOTS_PER_KEY))) << 2;
  releaseBuffer(slots);
  memory.fill(reserve(slots, bytes), 0, bytes);
  slots.length = bytes;
}

// @inline
function isCrowded(slots: Buffer, size: u32): bool {
  return size * SLOTS_PER_KEY >= slots.length >> 2;
}

/** How far a hash must be shifted to leave a slot's number. */
// @inline
function hashShift(slots: Buffer): u32 {
  return u32(clz(slots.length)) + 3;
}

/** Enters an id whose value is known not to be in the table. */
function placeId(slots: Buffer, hash: u32, id: u32): void {
  const shift = hashShift(slots);
  let slot = hash >> shift;
  while (wordAt(slots.data, slot) !== 0) slot = (slot + 1) & (u32.MAX_VALUE >> shift);
  storeWord(slots.data, slot, id + 1);
}

function internNumbers<T>(plain: usize, count: u32, values: Buffer, slots: Buffer, ids: usize): u32 {
  let size = u32(values.length / sizeof<T>());
  let index: u32 = 0;
  while (index < count) {
    if (isCrowded(slots, size)) {
      clearSlots(slots, size);
      for (let id: u32 = 0; id < size; id++) placeId(slots, hashWord(u64(load<T>(values.data + id * sizeof<T>()))), id);
    }
    // Nothing moves until the table is crowded again, so the inner loop keeps the addresses in registers.
    const maxSize = u32(slots.length >> 2) / SLOTS_PER_KEY;
    reserve(values, (maxSize - size) * sizeof<T>());
    const keys = values.data - sizeof<T>();
    const table = slots.data;
    const shift = hashShift(slots);
    for (; index < count && size < maxSize; index++) {
      const value = load<T>(plain + index * sizeof<T>());
      let slot = hashWord(u64(value)) >> shift;
      let entry = wordAt(table, slot);
      while (entry !== 0 && load<T>(keys + entry * sizeof<T>()) !== value) {
        slot = (slot + 1) & (u32.MAX_VALUE >> shift);
        entry = wordAt(table, slot);
      }
      if (entry === 0) {
        entry = ++size;
        store<T>(keys + entry * sizeof<T>(), value);
        storeWord(table, slot, entry);
      }
      storeWord(ids, index, entry - 1);
    }
    values.length = size * sizeof<T>();
  }
  return count * sizeof<T>();
}

/** Stores the ids of `count` values of 4 bytes, and gives the number of bytes that they take. */
export function intern32(plain: usize, count: u32, values: Buffer, slots: Buffer, ids: usize): u32 {
  return internNumbers<u32>(plain, count, values, slots, ids);
}

/** As `intern32`, for values of 8 bytes. */
export function intern64(plain: usize, count: u32, values: Buffer, slots: Buffer, ids: usize): u32 {
  return internNumbers<u64>(plain, count, values, slots, ids);
}

function rehashByteArrays(values: Buffer, offsets: Buffer, slots: Buffer): void {
  const size = u32(offsets.length >> 2);
  clearSlots(slots, size);
  for (let id: u32 = 0; id < size; id++) {
    const value = values.data + wordAt(offsets.data, id);
    placeId(slots, hashBytes(value + 4, load<u32>(value)), id);
  }
}

/** Adds a value at a free slot, and gives its id plus one. */
function addByteArray(value: usize, slot: u32, values: Buffer, offsets: Buffer, slots: Buffer): u32 {
  store<u32>(reserve(offsets, 4), values.length);
  offsets.length += 4;
  append(values, value, 4 + load<u32>(value));
  const size = u32(offsets.length >> 2);
  storeWord(slots.data, slot, size);
  if (isCrowded(slots, size)) rehashByteArrays(values, offsets, slots);
  return size;
}

/** As `intern32`, for byte arrays. */
export function internByteArrays(
  plain: usize,
  count: u32,
  values: Buffer,
  offsets: Buffer,
  slots: Buffer,
  ids: usize,
): u32 {
  if (slots.length === 0) clearSlots(slots, 0);
  let value = plain;
  for (let index: u32 = 0; index < count; index++) {
    const length = load<u32>(value);
    const shift = hashShift(slots);
    let slot = hashBytes(value + 4, length) >> shift;
    let entry = wordAt(slots.data, slot);
    // The lengths are compared with the bytes, so a shorter key differs before its end is passed.
    while (
      entry !== 0 &&
      firstDifference(values.data + wordAt(offsets.data, entry - 1), value, 4 + length) < 4 + length
    ) {
      slot = (slot + 1) & (u32.MAX_VALUE >> shift);
      entry = wordAt(slots.data, slot);
    }
    if (entry === 0) entry = addByteArray(value, slot, values, offsets, slots);
    storeWord(ids, index, entry - 1);
    value += 4 + length;
  }
  return u32(value - plain);
}

/** Appends, once each, the byte arrays that have one of the ids. `marks` is a zero byte for each id. */
export function appendUsedByteArrays(
  ids: usize,
  count: u32,
  values: Buffer,
  offsets: Buffer,
  marks: usize,
  output: Buffer,
): void {
  for (let index: u32 = 0; index < count; index++) store<u8>(marks + wordAt(ids, index), 1);
  for (let id: u32 = 0; id < offsets.length >> 2; id++) {
    if (load<u8>(marks + id) === 0) continue;
    const value = values.data + wordAt(offsets.data, id);
    const bytes = 4 + load<u32>(value);
    copyVectors(reserve(output, bytes), value, bytes);
    output.length += bytes;
  }
}
