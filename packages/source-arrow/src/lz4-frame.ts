// LZ4's frame format: a descriptor, and blocks that may each refer to the output of those before.
import { type BlockCodec, viewOf } from "@millrace/core/connector";
import { BLOCK_FAULTS, withArena } from "@millrace/kernels";
import { corrupt } from "./errors.js";

const FRAME_MAGIC = 0x184d2204;
const HAS_BLOCK_CHECKSUMS = 0x10;
const HAS_CONTENT_SIZE = 0x08;
const HAS_CONTENT_CHECKSUM = 0x04;
const IS_STORED = 0x8000_0000;
/** One byte of a block gives at most this many. */
const MAX_EXPANSION = 255;

const BLOCK_BYTES = 4 * 2 ** 20;
/** The magic number; version 1 with independent blocks; blocks of up to 4 MB; the checksum of those two bytes. */
const FRAME_START = Uint8Array.of(0x04, 0x22, 0x4d, 0x18, 0x60, 0x70, 0x73);

/** The `size` bytes that the frames hold. Checksums, which Arrow's writers leave out, are passed over. */
export function decompressFrames(frames: Uint8Array, size: number): Uint8Array {
  if (size > MAX_EXPANSION * frames.length) throw corrupt("an LZ4 buffer states more bytes than it could hold.");
  const view = viewOf(frames);
  const wordAt = (position: number): number => {
    if (position + 4 > frames.length) throw corrupt("an LZ4 buffer ends too early.");
    return view.getUint32(position, true);
  };
  return withArena((arena) => {
    const source = arena.copyOf(frames);
    const target = arena.allocate(size);
    let filled = 0;
    for (let position = 0; position < frames.length; ) {
      if (wordAt(position) !== FRAME_MAGIC) throw corrupt("a buffer is not an LZ4 frame.");
      const flags = frames[position + 4];
      position += FRAME_START.length + (flags & HAS_CONTENT_SIZE ? 8 : 0);
      for (let word = wordAt(position); word !== 0; word = wordAt(position)) {
        const start = position + 4;
        const length = word % IS_STORED;
        const isStored = word >= IS_STORED;
        if (start + length > frames.length || (isStored && filled + length > size))
          throw corrupt("an LZ4 block is too long.");
        if (isStored) arena.memory.view(target + filled, length).set(frames.subarray(start, start + length));
        filled = isStored ? filled + length : arena.kernels.lz4Decompress(source + start, length, target, filled, size);
        if (filled < 0) throw corrupt(`an LZ4 block cannot be read: ${BLOCK_FAULTS[-filled]}.`);
        position = start + length + (flags & HAS_BLOCK_CHECKSUMS ? 4 : 0);
      }
      position += flags & HAS_CONTENT_CHECKSUM ? 8 : 4;
    }
    return arena.memory.copyOut(target, filled);
  });
}

/** One frame with all the bytes. `codec` compresses bare blocks. */
export function compressFrame(bytes: Uint8Array, codec: BlockCodec): Uint8Array {
  const parts: Uint8Array[] = [FRAME_START];
  for (let start = 0; start < bytes.length; start += BLOCK_BYTES) {
    const block = bytes.subarray(start, start + BLOCK_BYTES);
    const compressed = codec.compress(block);
    const shrinks = compressed.length < block.length;
    const word = Buffer.alloc(4);
    word.writeUInt32LE(shrinks ? compressed.length : IS_STORED + block.length);
    parts.push(word, shrinks ? compressed : block);
  }
  return Buffer.concat([...parts, new Uint8Array(4)]);
}
