// The reading side of the exchange.

import { Arena, withArena } from "@millrace/kernels";
import { BatchBuilder } from "../../columns/batch-builder.js";
import { BATCH_ROWS } from "../../columns/vector.js";
import type { Block, BlockStore, StoredRows } from "../memory/block-store.js";
import { piecesOf, View } from "../pipeline/view.js";
import { adjustBallast } from "../scheduler/heap-ballast.js";
import { type LaneContext, takeTurns } from "../scheduler/lane-context.js";

/** Small blocks are joined until a batch has this many bytes, or half the usual rows. */
const MAX_JOINED_BYTES = 2 ** 20;

/** Adds the rows of blocks that a `Partitioner` has stored. `frees` if nothing will read them again. */
export function appendBlocks(builder: BatchBuilder, blocks: readonly Block[], frees: boolean, store: BlockStore): void {
  withArena((scratch) => {
    const packed = scratch.buffer();
    for (const block of blocks) {
      const address = packed.emptyWithRoom(block.size);
      store.read(block, scratch.memory.view(address, block.size));
      if (frees) store.free(block);
      builder.addPacked(address, block.length);
    }
  });
}

export interface BlockReading {
  /** True if nothing will read the blocks again. */
  readonly frees: boolean;
  /** True if each view need only be valid until the next one is asked for. */
  readonly lends?: boolean;
}

/** The rows that a `Partitioner` has stored, in order, in batches of about the usual size. */
export async function* readBlocks(
  stored: StoredRows,
  { frees, lends = false }: BlockReading,
  lane: LaneContext,
): AsyncGenerator<View> {
  const blocks = lane.store.blocksOf(stored);
  if (blocks.length === 0) return;
  const maxBytes = Math.min(MAX_JOINED_BYTES, lane.budget / 4);
  const arena = new Arena();
  try {
    const builder = new BatchBuilder(arena, blocks[0].types);
    for (let next = 0; next < blocks.length; ) {
      await takeTurns(lane);
      adjustBallast();
      const first = next;
      for (let rows = 0, bytes = 0; next < blocks.length && rows < BATCH_ROWS / 2 && bytes < maxBytes; next++) {
        rows += blocks[next].length;
        bytes += blocks[next].size;
      }
      builder.clear();
      appendBlocks(builder, blocks.slice(first, next), frees, lane.store);
      const batch = lends ? builder.view() : builder.copy();
      if (batch.length <= 2 * BATCH_ROWS) yield View.of(batch);
      else yield* piecesOf(batch);
    }
  } finally {
    arena.release();
  }
}
