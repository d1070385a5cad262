/** Three bytes copy at most 64. */
const MAX_EXPANSION = 22;
const MAX_SIZE_BYTES = 5;

/** Why a Snappy or LZ4 block cannot be read, by the number that the kernel gives. */
export const BLOCK_FAULTS: readonly string[] = [
  "",
  "it ends too early",
  "it is larger than stated",
  "a copy lies outside the block",
];

/**
 * The size that a Snappy block states, and the number of bytes that state it. `undefined` if the block ends before
 * that, or states more than `maxSize` or than its elements could give.
 */
export function snappyHeader(block: Uint8Array, maxSize: number): { size: number; headerBytes: number } | undefined {
  let size = 0;
  for (let index = 0; index < Math.min(block.length, MAX_SIZE_BYTES); index++) {
    size += (block[index] & 0x7f) * 2 ** (7 * index);
    if (block[index] >= 0x80) continue;
    return size <= Math.min(maxSize, MAX_EXPANSION * block.length) ? { size, headerBytes: index + 1 } : undefined;
  }
  return undefined;
}
