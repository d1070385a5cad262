// A batch as one run of bytes, in the layout of core's `columns/batch-bytes.ts`, without dictionaries.
//
//   header   a word that counts the header's words; then for each column, parents first, 1 if it has nulls
//   buffers  for each column, parents first: validity, values or offsets, data; each padded to 8 bytes

import { wordAt } from "../bits";
import { Buffer, reserve } from "../memory";
import { appendRange, appendRows, copyRun } from "./append";
import { BYTES, bitBytes, Column, childOf, clearColumn, LIST, valueBytes } from "./column";

/** The size of a bucket's entry in the index of a run. It holds the position, the size and the rows of the batch. */
const INDEX_ENTRY_BYTES: usize = 16;

// @inline
function padded(bytes: usize): usize {
  return (bytes + 7) & ~7;
}

function descendantCount(column: Column): u32 {
  let count = column.childCount;
  for (let index: u32 = 0; index < column.childCount; index++) count += descendantCount(childOf(column, index));
  return count;
}

function appendPadded(output: Buffer, source: usize, bytes: usize): void {
  copyRun(reserve(output, padded(bytes)), source, bytes);
  output.length += padded(bytes);
}

/** `flag` is the position in `output` of the first child's header word. Gives the position after the last. */
function packChildren(parent: Column, output: Buffer, flag: usize): usize {
  for (let index: u32 = 0; index < parent.childCount; index++) {
    const column = childOf(parent, index);
    store<u32>(output.data + flag, column.hasNulls);
    if (column.hasNulls !== 0) appendPadded(output, column.validity, bitBytes(column.length));
    appendPadded(output, column.values, valueBytes(column, column.length));
    if (column.layout === BYTES) appendPadded(output, column.data, wordAt(column.values, column.length));
    flag = packChildren(column, output, flag + 4);
  }
  return flag;
}

/** Adds a builder's rows to `output`, whose length must be a multiple of 8. */
export function packBatch(batch: Column, output: Buffer): void {
  const words = 1 + descendantCount(batch);
  const start = output.length;
  store<u32>(reserve(output, padded(words << 2)), words);
  output.length += padded(words << 2);
  packChildren(batch, output, start + 4);
}

/**
 * Fills `output` with a run: an index, and then the rows of each bucket as a packed batch. `rows` and `ends` are as
 * `groupRows` gives them. `piece` is a builder of the batch's types.
 */
export function packBuckets(
  batch: Column,
  rows: usize,
  ends: usize,
  buckets: u32,
  piece: Column,
  output: Buffer,
): void {
  output.length = 0;
  reserve(output, buckets * INDEX_ENTRY_BYTES);
  output.length = buckets * INDEX_ENTRY_BYTES;
  for (let bucket: u32 = 0, first: u32 = 0; bucket < buckets; bucket++) {
    const count = wordAt(ends, bucket) - first;
    const start = output.length;
    if (count > 0) {
      clearColumn(piece);
      appendRows(piece, batch, rows + (first << 2), count);
      packBatch(piece, output);
    }
    v128.store(output.data + bucket * INDEX_ENTRY_BYTES, i32x4(start, output.length - start, count, 0));
    first += count;
  }
}

/** The next header word and the next buffer of the batch that is being unpacked. */
let nextFlag: usize = 0;
let nextBuffer: usize = 0;

// @inline
function takeBuffer(bytes: usize): usize {
  const buffer = nextBuffer;
  nextBuffer += padded(bytes);
  return buffer;
}

function describeChildren(parent: Column, length: u32): void {
  for (let index: u32 = 0; index < parent.childCount; index++) {
    const column = childOf(parent, index);
    column.length = length;
    column.hasNulls = load<u32>(nextFlag);
    nextFlag += 4;
    if (column.hasNulls !== 0) column.validity = takeBuffer(bitBytes(length));
    column.values = takeBuffer(valueBytes(column, length));
    if (column.layout === BYTES) column.data = takeBuffer(wordAt(column.values, length));
    describeChildren(column, column.layout === LIST ? wordAt(column.values, length) : length);
  }
}

/** Adds the rows of a packed batch to a builder. `shape` has the builder's types, and owns no buffers. */
export function appendPacked(builder: Column, packed: usize, length: u32, shape: Column): void {
  nextFlag = packed + 4;
  nextBuffer = packed + padded(load<u32>(packed) << 2);
  describeChildren(shape, length);
  appendRange(builder, shape, 0, length);
}
