// Parquet's split-block bloom filter. The filter is an array of blocks of eight words. The high half of a value's hash
// picks a block, and the low half, multiplied by eight constants, picks one bit in each of the block's words.
import { Buffer, reserve } from "../memory";
import { xxHash64 } from "../xxhash";

const BLOCK_BYTES: u32 = 32;
const SALTS = memory.data<u32>([
  0x47b6137b, 0x44974d91, 0x8824ad5b, 0xa2b7289d, 0x705495c7, 0x2df1424b, 0x9efc4947, 0x5c6bfb31,
]);

// @inline
function blockOf(filter: usize, filterBytes: u32, hash: u64): usize {
  return filter + u32(((hash >> 32) * u64(filterBytes / BLOCK_BYTES)) >> 32) * BLOCK_BYTES;
}

/** The hash's bit in the word at `offset` in its block. */
// @inline
function bitOf(hash: u64, offset: u32): u32 {
  return 1 << ((u32(hash) * load<u32>(SALTS + offset)) >> 27);
}

/** Appends the 64-bit hash of each value in plain form. `size` is 0 for byte arrays, whose lengths are not hashed. */
export function appendValueHashes(plain: usize, bytes: u32, size: u32, hashes: Buffer): void {
  for (let at = plain; at < plain + bytes; ) {
    const length = size === 0 ? load<u32>(at) : size;
    if (size === 0) at += 4;
    store<u64>(reserve(hashes, 8), xxHash64(at, length));
    hashes.length += 8;
    at += length;
  }
}

/** Enters hashes in a filter of at least one block. */
export function fillBloomFilter(filter: usize, filterBytes: u32, hashes: Buffer): void {
  for (let at = hashes.data; at < hashes.data + hashes.length; at += 8) {
    const hash = load<u64>(at);
    const block = blockOf(filter, filterBytes, hash);
    for (let offset: u32 = 0; offset < BLOCK_BYTES; offset += 4) {
      store<u32>(block + offset, load<u32>(block + offset) | bitOf(hash, offset));
    }
  }
}

/** False only if the value with these bytes was never entered in the filter. */
export function bloomFilterMayHold(filter: usize, filterBytes: u32, value: usize, length: u32): bool {
  const hash = xxHash64(value, length);
  const block = blockOf(filter, filterBytes, hash);
  for (let offset: u32 = 0; offset < BLOCK_BYTES; offset += 4) {
    if ((load<u32>(block + offset) & bitOf(hash, offset)) === 0) return false;
  }
  return true;
}
