// LZ4's block format, without its frame.
import { BLOCK_FAULTS, withArena } from "@millrace/kernels";
import { Block, copyLiterals, damaged } from "./sequences.js";

/** A token's half that says that the length goes on in further bytes. */
const LONG = 15;
/** The least match, which is also what gets hashed. */
const MIN_MATCH = 4;

const HASH_BITS = 14;
const HASH_MULTIPLIER = 0x1e35a7bd;
/** After each 32 misses in a row the search takes longer steps, so data that does not compress is quickly passed. */
const SKIP_SHIFT = 5;
const WINDOW = 0xffff;

const lastSeen = new Int32Array(1 << HASH_BITS);

/** No match starts in the last 12 bytes or covers the last 5. The format demands that. */
const NO_MATCH_START = 12;
const NO_MATCH = 5;

function matchLength(view: DataView, at: number, earlier: number, end: number): number {
  let length = MIN_MATCH;
  for (; at + length + 4 <= end; length += 4) {
    const difference = view.getInt32(at + length, true) ^ view.getInt32(earlier + length, true);
    if (difference !== 0) return length + ((31 - Math.clz32(difference & -difference)) >>> 3);
  }
  return length;
}

function writeLongLength(bytes: Uint8Array, start: number, length: number): number {
  let to = start;
  if (length < LONG) return to;
  let rest = length - LONG;
  for (; rest >= 0xff; rest -= 0xff) bytes[to++] = 0xff;
  bytes[to] = rest;
  return to + 1;
}

/** Finds matches greedily. The last sequence has literals only. */
export function compress(bytes: Uint8Array): Uint8Array {
  const source = new Block(bytes);
  const target = new Block(new Uint8Array(32 + bytes.length + Math.ceil(bytes.length / 0xff)));
  let to = 0;
  let written = 0;
  const writeLiterals = (end: number, matchCode: number): void => {
    const count = end - written;
    target.bytes[to] = (Math.min(count, LONG) << 4) | Math.min(matchCode, LONG);
    to = writeLongLength(target.bytes, to + 1, count);
    copyLiterals(source, written, target, to, count);
    to += count;
  };

  const table = lastSeen.fill(0);
  let misses = 1 << SKIP_SHIFT;
  for (let at = 1; at < bytes.length - NO_MATCH_START; ) {
    const word = source.view.getInt32(at, true);
    const slot = Math.imul(word, HASH_MULTIPLIER) >>> (32 - HASH_BITS);
    const earlier = table[slot];
    table[slot] = at;
    if (source.view.getInt32(earlier, true) !== word || at - earlier > WINDOW) {
      at += misses++ >>> SKIP_SHIFT;
      continue;
    }
    const length = matchLength(source.view, at, earlier, bytes.length - NO_MATCH);
    writeLiterals(at, length - MIN_MATCH);
    target.view.setUint16(to, at - earlier, true);
    to = writeLongLength(target.bytes, to + 2, length - MIN_MATCH);
    at += length;
    written = at;
    misses = 1 << SKIP_SHIFT;
  }
  writeLiterals(bytes.length, 0);
  return target.bytes.slice(0, to);
}

/** Decodes a block, and gives the number of bytes. */
export function decompressInto(bytes: Uint8Array, output: Uint8Array): number {
  return withArena((arena) => {
    const target = arena.allocate(output.length);
    const size = arena.kernels.lz4Decompress(arena.copyOf(bytes), bytes.length, target, 0, output.length);
    if (size < 0) damaged(BLOCK_FAULTS[-size]);
    output.set(arena.memory.view(target, size));
    return size;
  });
}
