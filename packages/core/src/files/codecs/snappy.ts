// Snappy's raw format, for bytes that lie outside the kernels' memory.
import { BLOCK_FAULTS, snappyHeader, withArena } from "@millrace/kernels";
import { damaged } from "./sequences.js";

function encode(bytes: Uint8Array, kernel: "snappyCompress" | "snappyStore"): Uint8Array {
  return withArena((arena) => {
    const block = arena.buffer();
    arena.kernels[kernel](arena.copyOf(bytes), bytes.length, block.address);
    return arena.memory.copyOut(block.data, block.length);
  });
}

/** One block with all of the bytes. */
export function compress(bytes: Uint8Array): Uint8Array {
  return encode(bytes, "snappyCompress");
}

/** The whole block as one literal. */
export function store(bytes: Uint8Array): Uint8Array {
  return encode(bytes, "snappyStore");
}

/** The bytes of a block, in `spare` if they fit there. */
export function decompress(bytes: Uint8Array, maxSize: number, spare?: ArrayBufferLike): Uint8Array {
  const { size, headerBytes } = snappyHeader(bytes, maxSize) ?? damaged("it is larger than stated");
  return withArena((arena) => {
    const elements = bytes.subarray(headerBytes);
    const target = arena.allocate(size);
    const fault = arena.kernels.snappyDecompress(arena.copyOf(elements), elements.length, target, size);
    if (fault !== 0) damaged(BLOCK_FAULTS[fault]);
    if (spare === undefined || spare.byteLength < size || size === 0) return arena.memory.copyOut(target, size);
    Buffer.from(spare, 0, size).fill(arena.memory.view(target, size));
    return new Uint8Array(spare, 0, size);
  });
}
