// Finds where a large JSON array can be cut between two records. That takes one pass from the start of the file, but
// the pass only follows quotes and counts brackets, 64 bytes at a time, so it is many times faster than parsing.
import { allocateZeros } from "../memory";
import { byteAt, SPACE } from "../text/ascii";
import { BLOCK_BYTES, findEither, runningXor } from "../text/blocks";
import {
  APOSTROPHE,
  BACKSLASH,
  CLOSE_BRACE,
  CLOSE_BRACKET,
  COMMA,
  OPEN_BRACE,
  OPEN_BRACKET,
  QUOTE,
  SLASH,
} from "./marks";

const NO_CUT: i32 = -1;
/** A comment or a string in single quotes may hold anything, so that the counts are no longer sure. */
const NO_MORE_CUTS: i32 = -2;

/** The state at the end of the text so far. */
@unmanaged
export class ArrayCutter {
  /** All ones inside a string. */
  inside: u64 = 0;
  /** 1 after a backslash that escapes the next byte. */
  escapes: u64 = 0;
  depth: i32 = 0;
}

/** A cutter for the start of a file, that `free` frees. */
export function newArrayCutter(): ArrayCutter {
  return changetype<ArrayCutter>(allocateZeros(offsetof<ArrayCutter>()));
}

// @inline
function find(block: usize, first: u32, second: u32): u64 {
  return findEither(block, i8x16.splat(i8(first)), i8x16.splat(i8(second)));
}

/** The bytes of the block that a backslash escapes. */
// @inline
function escapedBytes(cutter: ArrayCutter, block: usize): u64 {
  let escaped = cutter.escapes;
  cutter.escapes = 0;
  for (let rest = find(block, BACKSLASH, BACKSLASH) & ~escaped; rest !== 0; rest &= ~escaped & (rest - 1)) {
    const backslash = rest & (0 - rest);
    escaped |= backslash << 1;
    cutter.escapes = backslash >> 63;
  }
  return escaped;
}

/** An object that follows a comma is an element of an array. `start` is the first byte that may be looked at. */
function isLaterElement(start: usize, opening: usize): bool {
  let at = opening;
  while (at > start && byteAt(at - 1) <= SPACE) at--;
  return byteAt(opening) === OPEN_BRACE && at > start && byteAt(at - 1) === COMMA;
}

/**
 * Takes the next `length` bytes of the file, a multiple of 64. If `wantsCut`, gives the position in them of the first
 * record, after a comma, of an array at the top. Gives -1 if there is none, and -2 if no later cut would be sure.
 */
export function findArrayCut(cutter: ArrayCutter, start: usize, length: u32, wantsCut: bool): i32 {
  let cut = NO_CUT;
  for (let block = start; block < start + length; block += BLOCK_BYTES) {
    const inside = runningXor(find(block, QUOTE, QUOTE) & ~escapedBytes(cutter, block)) ^ cutter.inside;
    cutter.inside = u64(i64(inside) >> 63);
    if ((find(block, APOSTROPHE, SLASH) & ~inside) !== 0) return NO_MORE_CUTS;
    const openings = find(block, OPEN_BRACE, OPEN_BRACKET) & ~inside;
    const closings = find(block, CLOSE_BRACE, CLOSE_BRACKET) & ~inside;
    for (let rest = openings; wantsCut && cut === NO_CUT && rest !== 0; rest &= rest - 1) {
      const before = ~rest & (rest - 1);
      const depth = cutter.depth + i32(popcnt(openings & before)) - i32(popcnt(closings & before));
      const opening = block + usize(ctz(rest));
      if (depth === 1 && isLaterElement(start, opening)) cut = i32(opening - start);
    }
    cutter.depth += i32(popcnt(openings)) - i32(popcnt(closings));
  }
  return cut;
}
