// Snappy's raw format: the size as a varint, and then elements. An element is either a literal, or a copy of
// bytes that were written a given distance before. The low two bits of its first byte, the tag, say which.
import { COPY_OUTSIDE, copyBack, ENDS_TOO_EARLY, LARGER_THAN_STATED } from "./back-reference";
import { Buffer, copyVectors, endAt, reserve } from "./memory";
import { storeVarint } from "./varint";

const LITERAL: u32 = 0;
const COPY_1: u32 = 1;
const COPY_2: u32 = 2;

/** A longer literal has its length in the bytes after the tag. */
const MAX_LENGTH_IN_TAG: u32 = 60;
const MAX_COPY: u32 = 64;
const HASH_BITS: u32 = 14;
const MIN_HASH_BITS: u32 = 8;
/** The fast loops keep this far from the ends, so that one element can neither read nor write past them. */
const MARGIN: usize = 80;

/** The low 16 bits of the position at which each hash was last seen. A stale entry is only a match that fails. */
const LAST_SEEN = memory.data(2 << HASH_BITS, 16);

function storeLiteral(source: usize, length: u32, target: usize): usize {
  if (length === 0) return target;
  const code = length - 1;
  const lengthBytes = code < MAX_LENGTH_IN_TAG ? 0 : (39 - clz(code)) >> 3;
  store<u8>(target, (lengthBytes === 0 ? code : MAX_LENGTH_IN_TAG - 1 + lengthBytes) << 2);
  store<u32>(target, code, 1);
  memory.copy(target + 1 + lengthBytes, source, length);
  return target + 1 + lengthBytes + length;
}

/** The number of equal bytes at the two addresses, from 4 up to MAX_COPY. */
// @inline
function matchLength(at: usize, earlier: usize): u32 {
  let length: u32 = 4;
  let difference = load<u64>(at, 4) ^ load<u64>(earlier, 4);
  while (difference === 0 && length < MAX_COPY - 4) {
    length += 8;
    difference = load<u64>(at + length) ^ load<u64>(earlier + length);
  }
  return min(MAX_COPY, length + (u32(ctz(difference)) >> 3));
}

/** Appends a block. It finds matches greedily, and takes longer steps after misses so that noise is soon passed. */
export function snappyCompress(source: usize, size: u32, output: Buffer): void {
  let to = storeVarint(reserve(output, 32 + size + size / 6), size);
  const hashBits = max(MIN_HASH_BITS, min(HASH_BITS, 32 - clz(size)));
  const hashShift = 32 - hashBits;
  memory.fill(LAST_SEEN, 0, 2 << hashBits);
  const end = size > MARGIN ? size - MARGIN : 0;
  let written: u32 = 0;
  let misses: u32 = 32;
  for (let position: u32 = 1; position < end; ) {
    const at = source + position;
    const word = load<u32>(at);
    const slot = ((word * 0x1e35a7bd) >> hashShift) << 1;
    const distance = (position - u32(load<u16>(slot, LAST_SEEN))) & 0xffff;
    store<u16>(slot, position, LAST_SEEN);
    if (load<u32>(at - distance) !== word || distance === 0) {
      position += misses++ >> 5;
      continue;
    }
    const literals = position - written;
    if (literals <= MAX_LENGTH_IN_TAG) {
      // Without literals the tag is stored and then overwritten, which costs less than a branch.
      store<u8>(to, (literals - 1) << 2);
      copyVectors(to + 1, source + written, literals);
      to += literals + u32(literals !== 0);
    } else to = storeLiteral(source + written, literals, to);

    const length = matchLength(at, at - distance);
    const isShort = u32(length < 12) & u32(distance < 2048);
    const short = COPY_1 | ((length - 4) << 2) | ((distance >> 8) << 5) | (distance << 8);
    const long = COPY_2 | ((length - 1) << 2) | (distance << 8);
    store<u32>(to, long ^ ((long ^ short) & (0 - isShort)));
    to += 3 - isShort;
    position += length;
    written = position;
    misses = 32;
  }
  endAt(output, storeLiteral(source + written, size - written, to));
}

/** Appends a block that is one literal, for bytes that are known not to shrink. */
export function snappyStore(source: usize, size: u32, output: Buffer): void {
  endAt(output, storeLiteral(source, size, storeVarint(reserve(output, 16 + size), size)));
}

/** Decodes the elements after the size into exactly `size` bytes. Gives 0, or the reason why it cannot. */
export function snappyDecompress(source: usize, sourceBytes: u32, target: usize, size: u32): i32 {
  const sourceEnd = source + sourceBytes;
  const targetEnd = target + size;
  let from = source;
  let to = target;
  while (from < sourceEnd) {
    const word = load<u32>(from);
    const kind = word & 3;
    let length = ((word >> 2) & 63) + 1;
    if (kind === LITERAL) {
      from++;
      if (length > MAX_LENGTH_IN_TAG) {
        const lengthBytes = length - MAX_LENGTH_IN_TAG;
        if (lengthBytes > sourceEnd - from) return ENDS_TOO_EARLY;
        length = (load<u32>(from) & (u32.MAX_VALUE >> (32 - 8 * lengthBytes))) + 1;
        from += lengthBytes;
        if (length === 0) return LARGER_THAN_STATED;
      }
      if (length > sourceEnd - from) return ENDS_TOO_EARLY;
      if (length > targetEnd - to) return LARGER_THAN_STATED;
      if (length <= 4 * MAX_COPY) copyVectors(to, from, length);
      else memory.copy(to, from, length);
      from += length;
    } else {
      // The two usual kinds of copy come in no order that could be predicted, so a mask chooses between them.
      const shortMask = 0 - u32(kind === COPY_1);
      let distance = ((word >> 8) & (0xffff ^ (shortMask & 0xff00))) | ((word << 3) & 0x700 & shortMask);
      length = ((length - 1) & (63 ^ (shortMask & 56))) + 1 + (shortMask & 3);
      if (kind > COPY_2) {
        distance = load<u32>(from, 1);
        from++;
      }
      from += 1 + kind;
      if (from > sourceEnd) return ENDS_TOO_EARLY;
      if (distance - 1 >= to - target) return COPY_OUTSIDE;
      if (length > targetEnd - to) return LARGER_THAN_STATED;
      copyBack(to, distance, length);
    }
    to += length;
  }
  return to === targetEnd ? 0 : ENDS_TOO_EARLY;
}
