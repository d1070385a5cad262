import type { ByteRange } from "@millrace/core/connector";
import { SLABS } from "../buffer-pool.js";

/** Ranges that are closer than this share a request. */
const MAX_GAP_BYTES = 16 * 1024;
const MIN_BLOCK_BYTES = 256 * 1024;
export const MAX_BLOCK_BYTES = 2 * 2 ** 20;

/** A range that a reader has announced, and how far it has got in it. */
export interface Cursor extends ByteRange {
  position: number;
}

/** The bytes of one request. */
export class Block implements ByteRange {
  chunks: Promise<readonly Uint8Array[]> | undefined;
  /** The announced ranges that overlap the block. */
  readonly cursors: Cursor[] = [];
  /** The share of its ranges that a reader has read when it first needs the block. */
  neededAt = 1;
  isFreed = false;

  constructor(
    readonly start: number,
    public end: number,
  ) {}

  /** Gives the block's memory back, once it has arrived. A read that was waiting for it must look again. */
  free(): void {
    this.isFreed = true;
    this.chunks?.then((chunks) => SLABS.giveBack(chunks)).catch(() => {});
  }

  get size(): number {
    return this.end - this.start;
  }

  /** True once the reader is past the block in each of its ranges. */
  get isPassed(): boolean {
    return this.cursors.every(({ position, end }) => position >= Math.min(end, this.end));
  }
}

/** Copies the bytes from `offset` on, and gives their number. */
export function copyChunks(chunks: readonly Uint8Array[], offset: number, target: Uint8Array): number {
  let skipped = offset;
  let filled = 0;
  for (const chunk of chunks) {
    if (skipped >= chunk.length) {
      skipped -= chunk.length;
      continue;
    }
    const count = Math.min(chunk.length - skipped, target.length - filled);
    target.set(chunk.subarray(skipped, skipped + count), filled);
    filled += count;
    skipped = 0;
    if (filled === target.length) break;
  }
  return filled;
}

/**
 * The requests for ranges that are read side by side, in the order in which they are needed. Neighbours are merged,
 * and long ranges are cut so that the current block of each one fits in `budgetBytes`.
 */
export function planBlocks(cursors: readonly Cursor[], budgetBytes: number): Block[] {
  const fitting = Math.floor(budgetBytes / Math.max(4, 2 * cursors.length));
  const pieceBytes = Math.max(MIN_BLOCK_BYTES, Math.min(MAX_BLOCK_BYTES, fitting));
  const blocks: Block[] = [];
  for (const cursor of cursors.toSorted((a, b) => a.start - b.start)) {
    const length = cursor.end - cursor.start;
    const step = Math.ceil(length / Math.ceil(length / pieceBytes));
    for (let start = cursor.start; start < cursor.end; start += step) {
      const end = Math.min(cursor.end, start + step);
      let block = blocks.at(-1);
      // A piece of a long range would keep its neighbour in memory for as long as the whole range is read.
      const isWhole = step === length && block?.neededAt === 0 && block.cursors.every((own) => own.end <= start);
      if (block && isWhole && start - block.end <= MAX_GAP_BYTES && end - block.start <= MAX_BLOCK_BYTES)
        block.end = end;
      else {
        block = new Block(start, end);
        blocks.push(block);
      }
      block.cursors.push(cursor);
      block.neededAt = (start - cursor.start) / length;
    }
  }
  return blocks.sort((a, b) => a.neededAt - b.neededAt);
}
