// A column in Arrow's layout, as the engine's kernels see it. A batch is a struct column.
//
// A column either describes buffers that belong to someone else, or owns its buffers and grows at its end. The
// second kind is a builder. Any kernel can read a builder as it reads any other column.

import { appendEqualBits, bitAt, wordAt } from "../bits";
import { allocate, free } from "../memory";

export const FIXED: u32 = 0;
export const BITS: u32 = 1;
export const BYTES: u32 = 2;
export const LIST: u32 = 3;
export const STRUCT: u32 = 4;

/** Core's `columns/kernel-column.ts` reads and writes these fields by position. */
@unmanaged
export class Column {
  layout: u32 = 0;
  /** The bytes of one value of fixed width. It is 0 for void. */
  width: u32 = 0;
  isFloating: u32 = 0;
  length: u32 = 0;
  hasNulls: u32 = 0;
  validity: usize = 0;
  /** For a dictionary, the row of the values that each row has; else 0. A builder has none. */
  indices: usize = 0;
  /** The values, or the offsets of bytes and lists. */
  values: usize = 0;
  data: usize = 0;
  childCount: u32 = 0;
  /** The children lie side by side. */
  children: usize = 0;
  validityCapacity: usize = 0;
  valuesCapacity: usize = 0;
  dataCapacity: usize = 0;
}

// @inline
export function childOf(column: Column, index: u32): Column {
  return changetype<Column>(column.children + index * offsetof<Column>());
}

// @inline
export function isPresent(column: Column, row: u32): bool {
  return column.hasNulls === 0 || bitAt(column.validity, row) === 1;
}

/** The bytes that hold so many bits. */
// @inline
export function bitBytes(count: u32): usize {
  return (count + 7) >> 3;
}

/** The bytes of `values` that so many rows use. */
export function valueBytes(column: Column, length: u32): usize {
  if (column.layout === FIXED) return checkedSize(u64(length) * column.width);
  if (column.layout === BITS) return bitBytes(length);
  return column.layout === STRUCT ? 0 : checkedSize((u64(length) + 1) << 2);
}

/** A size that would not fit 31 bits becomes one that `allocate` refuses. */
// @inline
export function checkedSize(bytes: u64): usize {
  return usize(min(bytes, u64(i32.MAX_VALUE)));
}

const MIN_CAPACITY: usize = 256;
/** From this size on, doubling could pass the allocator's limit. */
const MAX_DOUBLED: usize = 1 << 27;

/** Makes sure that the buffer whose address and capacity are at these two places holds `bytes`. */
function reserveField(addressField: usize, capacityField: usize, bytes: usize): void {
  const capacity = load<usize>(capacityField);
  if (bytes <= capacity && capacity > 0) return;
  const larger = max(max(bytes, MIN_CAPACITY), capacity + (capacity < MAX_DOUBLED ? capacity : capacity >> 3));
  const block = allocate(larger);
  memory.copy(block, load<usize>(addressField), capacity);
  free(load<usize>(addressField));
  store<usize>(addressField, block);
  store<usize>(capacityField, larger);
}

/** Makes room in a builder for the values of `length` rows in all. */
export function reserveValues(builder: Column, length: u32): void {
  const base = changetype<usize>(builder);
  const isNew = builder.valuesCapacity === 0;
  reserveField(
    base + offsetof<Column>("values"),
    base + offsetof<Column>("valuesCapacity"),
    valueBytes(builder, length),
  );
  // Offsets begin with a zero.
  if (isNew) store<u32>(builder.values, 0);
}

/** Makes room in a builder for so many bytes of strings in all. */
export function reserveData(builder: Column, bytes: usize): void {
  const base = changetype<usize>(builder);
  reserveField(base + offsetof<Column>("data"), base + offsetof<Column>("dataCapacity"), bytes);
}

/** Makes room in a builder for the validity of `length` rows in all. A builder has no bitmap until it needs one. */
export function reserveValidity(builder: Column, length: u32): void {
  const base = changetype<usize>(builder);
  reserveField(base + offsetof<Column>("validity"), base + offsetof<Column>("validityCapacity"), bitBytes(length));
  if (builder.hasNulls === 0) appendEqualBits(true, builder.length, builder.validity, 0);
  builder.hasNulls = 1;
}

/** Empties a builder, which keeps its buffers. */
export function clearColumn(builder: Column): void {
  builder.length = 0;
  builder.hasNulls = 0;
  reserveValues(builder, 0);
  for (let index: u32 = 0; index < builder.childCount; index++) clearColumn(childOf(builder, index));
}

/** Frees a builder's buffers. It needs `clearColumn` before it is used again. */
export function releaseColumn(builder: Column): void {
  free(builder.validity);
  free(builder.values);
  free(builder.data);
  builder.validity = builder.values = builder.data = 0;
  builder.validityCapacity = builder.valuesCapacity = builder.dataCapacity = 0;
  for (let index: u32 = 0; index < builder.childCount; index++) releaseColumn(childOf(builder, index));
}

/** The bytes that a builder's rows take. */
export function columnBytes(builder: Column): f64 {
  let bytes = f64(valueBytes(builder, builder.length));
  if (builder.hasNulls !== 0) bytes += f64(bitBytes(builder.length));
  if (builder.layout === BYTES) bytes += f64(wordAt(builder.values, builder.length));
  for (let index: u32 = 0; index < builder.childCount; index++) bytes += columnBytes(childOf(builder, index));
  return bytes;
}
