// Blocks and growing buffers, on AssemblyScript's allocator.
import { memoryGrew, outOfMemory } from "./host";

/** Every block has this many spare bytes at its end, so that a loop may load and store whole vectors. */
export const SLACK: usize = 64;
/** The allocator's own limit, less the slack and its header. */
const MAX_BLOCK_BYTES: usize = (1 << 30) - 128;
/** This leaves a quarter of the 4 GB of addresses for the gaps between blocks. */
const MAX_LIVE_BYTES: usize = 0xc0000000;
const MIN_CAPACITY: usize = 64;

let liveBytes: usize = 0;

/** The allocator keeps a block's size, with two flag bits, in the word before it. */
function blockBytes(block: usize): usize {
  return load<usize>(block - 4) & ~3;
}

/** A block of uninitialized bytes at a multiple of 16. */
export function allocate(bytes: usize): usize {
  if (bytes > MAX_BLOCK_BYTES || bytes + liveBytes > MAX_LIVE_BYTES) outOfMemory();
  const pages = memory.size();
  const block = heap.alloc(bytes + SLACK);
  liveBytes += blockBytes(block);
  if (memory.size() !== pages) memoryGrew();
  return block;
}

/** A block of zeros. */
export function allocateZeros(bytes: usize): usize {
  const block = allocate(bytes);
  memory.fill(block, 0, bytes);
  return block;
}

/** Does nothing for the address 0. */
export function free(block: usize): void {
  if (block === 0) return;
  liveBytes -= blockBytes(block);
  heap.free(block);
}

/** The bytes of all the blocks that have not been freed. */
export function allocatedBytes(): f64 {
  return f64(liveBytes);
}

/** Bytes that grow at their end. All zeros is an empty buffer. `src/buffer.ts` reads these fields by position. */
@unmanaged
export class Buffer {
  data: usize = 0;
  length: usize = 0;
  capacity: usize = 0;
}

function grow(buffer: Buffer, count: usize): void {
  if (count > MAX_BLOCK_BYTES) outOfMemory();
  const larger = min(buffer.capacity + (buffer.capacity >> 1), MAX_BLOCK_BYTES);
  const capacity = max(max(buffer.length + count, larger), MIN_CAPACITY);
  const data = allocate(capacity);
  memory.copy(data, buffer.data, buffer.length);
  free(buffer.data);
  buffer.data = data;
  buffer.capacity = capacity;
}

/** Makes room for `count` more bytes and the slack, and gives the address of the buffer's end. */
// @inline
export function reserve(buffer: Buffer, count: usize): usize {
  if (count >= buffer.capacity - buffer.length) grow(buffer, count + 1);
  return buffer.data + buffer.length;
}

/** Sets the buffer's length, given the address up to which it has been written. */
// @inline
export function endAt(buffer: Buffer, end: usize): void {
  buffer.length = end - buffer.data;
}

/** Adds bytes that do not lie in the buffer itself. */
export function append(buffer: Buffer, source: usize, count: usize): void {
  memory.copy(reserve(buffer, count), source, count);
  buffer.length += count;
}

/** Frees the buffer's bytes, and leaves it empty. */
export function releaseBuffer(buffer: Buffer): void {
  free(buffer.data);
  buffer.data = 0;
  buffer.length = 0;
  buffer.capacity = 0;
}

/** Copies whole vectors, which beats a call for short runs. It reads and overwrites up to 16 bytes past the ends. */
// @inline
export function copyVectors(target: usize, source: usize, count: usize): void {
  let done: usize = 0;
  do {
    v128.store(target + done, v128.load(source + done));
    done += 16;
  } while (done < count);
}

/** Copies bytes from one place in the memory to another. */
export function moveBytes(target: usize, source: usize, count: usize): void {
  memory.copy(target, source, count);
}
