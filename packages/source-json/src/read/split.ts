import { type ByteRange, bufferOf, type ReadableFile, type TextFile, throwIfAborted } from "@millrace/core/connector";
import { Arena } from "@millrace/kernels";
import { LF } from "../syntax/bytes.js";

const PROBE_BYTES = 16 * 1024;
const START_BYTES = 256;
/** A multiple of the kernel's blocks, and small enough to stay in the processor's cache. */
const SCAN_BYTES = 256 * 1024;
/** As in the kernel. */
const NO_MORE_CUTS = -2;

/** Whole records of a file. */
export interface Piece extends ByteRange {
  /** True for some elements of an array. Each such piece but the last ends after a comma. */
  readonly isOfArray?: boolean;
}

/** Cuts JSON Lines after line feeds, which no record can hold. */
export async function splitLines(file: ReadableFile, range: ByteRange, pieceBytes: number): Promise<Piece[]> {
  const probe = new Uint8Array(PROBE_BYTES);
  const afterLineFeed = async (from: number): Promise<number> => {
    for (let at = from; at < Math.min(range.end, from + pieceBytes); at += PROBE_BYTES) {
      const found = bufferOf(probe.subarray(0, await file.readInto(probe, at))).indexOf(LF);
      if (found >= 0) return Math.min(range.end, at + found + 1);
    }
    return -1;
  };
  const pieces: ByteRange[] = [];
  let { start } = range;
  const targets: number[] = [];
  for (let target = start + pieceBytes; target < range.end; target += pieceBytes) targets.push(target);
  file.willRead?.(targets.map((target) => ({ start: target, end: target + PROBE_BYTES })));
  for (const from of targets) {
    const end = from > start ? await afterLineFeed(from) : -1;
    if (end < 0) continue;
    pieces.push({ start, end });
    start = end;
  }
  return start < range.end ? [...pieces, { start, end: range.end }] : pieces;
}

/** Whether the first thing in the text is an opening bracket. */
export async function startsWithArray(text: TextFile): Promise<boolean> {
  const stream = text.stream();
  const start = Buffer.alloc(START_BYTES);
  await stream.readInto(start).finally(() => stream.close());
  return /^\s*\[/.test(start.toString());
}

/** Cuts an array before some of its records. If the text is damaged, the cuts after the damage may be anywhere. */
export async function splitArray(
  file: ReadableFile,
  range: ByteRange,
  pieceBytes: number,
  signal: AbortSignal,
): Promise<Piece[]> {
  // Finding the cuts reads the whole file, and a second download costs more than the pieces save.
  if (file.willRead !== undefined) return [{ ...range, isOfArray: true }];
  const arena = new Arena();
  const pieces: Piece[] = [];
  let { start } = range;
  try {
    const cutter = arena.adopt(arena.kernels.newArrayCutter());
    const chunk = arena.memory.view(arena.allocate(SCAN_BYTES), SCAN_BYTES);
    for (let at = start; at + SCAN_BYTES < range.end; at += SCAN_BYTES) {
      throwIfAborted(signal);
      if ((await file.readInto(chunk, at)) < SCAN_BYTES) break;
      const cut = arena.kernels.findArrayCut(cutter, chunk.byteOffset, SCAN_BYTES, at - start >= pieceBytes);
      if (cut === NO_MORE_CUTS) break;
      if (cut < 0) continue;
      pieces.push({ start, end: at + cut, isOfArray: true });
      start = at + cut;
    }
  } finally {
    arena.release();
  }
  return [...pieces, { start, end: range.end, isOfArray: true }];
}
