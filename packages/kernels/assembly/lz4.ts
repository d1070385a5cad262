// LZ4's block format: sequences, each of some literal bytes and then a copy of earlier output. The halves of a
// sequence's first byte are the two lengths. The last sequence has no copy.
import { COPY_OUTSIDE, copyBack, ENDS_TOO_EARLY, LARGER_THAN_STATED } from "./back-reference";
import { copyVectors } from "./memory";

/** A half with this value says that the length goes on in further bytes. */
const LONG: u32 = 15;
const MIN_COPY: u32 = 4;
const MAX_SHORT_RUN: u32 = 256;

/**
 * Decodes a block into `target`, which has room for `size` bytes and starts with `filled` bytes of earlier blocks that a
 * copy may refer to. Gives the new number of filled bytes, or the negated reason why it cannot.
 */
export function lz4Decompress(source: usize, sourceBytes: u32, target: usize, filled: u32, size: u32): i32 {
  const sourceEnd = source + sourceBytes;
  const targetEnd = target + size;
  let from = source;
  let to = target + filled;
  while (from < sourceEnd) {
    const token = u32(load<u8>(from++));
    let length = token >> 4;
    for (let more = length === LONG; more; more = load<u8>(from++) === 0xff) {
      if (from >= sourceEnd || length > size) return -ENDS_TOO_EARLY;
      length += load<u8>(from);
    }
    if (length > sourceEnd - from) return -ENDS_TOO_EARLY;
    if (length > targetEnd - to) return -LARGER_THAN_STATED;
    if (length <= MAX_SHORT_RUN) copyVectors(to, from, length);
    else memory.copy(to, from, length);
    from += length;
    to += length;
    if (from === sourceEnd) return i32(to - target);

    if (sourceEnd - from < 2) return -ENDS_TOO_EARLY;
    const distance = u32(load<u16>(from));
    from += 2;
    length = token & LONG;
    for (let more = length === LONG; more; more = load<u8>(from++) === 0xff) {
      if (from >= sourceEnd || length > size) return -ENDS_TOO_EARLY;
      length += load<u8>(from);
    }
    length += MIN_COPY;
    if (distance - 1 >= to - target) return -COPY_OUTSIDE;
    if (length > targetEnd - to) return -LARGER_THAN_STATED;
    copyBack(to, distance, length);
    to += length;
  }
  return -ENDS_TOO_EARLY;
}
