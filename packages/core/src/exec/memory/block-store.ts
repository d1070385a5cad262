import { withRoom } from "../../columns/bytes.js";
import type { Batch } from "../../columns/vector.js";
import type { DataType } from "../../types/data-type.js";
import { BatchPieces, type BatchShape, readBatch, unfilledBytes } from "./batch-bytes.js";
import { freePages, type PagePool, readPages, writePages } from "./page-pool.js";
import { appendToSpill, readFromSpill, type SpillFile } from "./spill-file.js";

/** A stored batch. It is plain data, and any thread of the job can read it. */
export interface Block extends BatchShape {
  readonly size: number;
  /** Its bytes themselves, their pages in the pool, or their position in the spill file. */
  readonly place: Uint8Array | readonly number[] | number;
}

/** What a job's threads need to share blocks. */
export interface StoreAccess {
  readonly pool: PagePool;
  readonly spillFile: SpillFile;
  /** Marks the job's pages. */
  readonly owner: number;
  /** How many bytes a lane keeps in the blocks themselves, so that a small job needs no pool. */
  readonly inlineBytes: number;
}

export function totalBytes(blocks: readonly Block[]): number {
  return blocks.reduce((sum, block) => sum + block.size, 0);
}

export function totalRows(blocks: readonly Block[]): number {
  return blocks.reduce((sum, block) => sum + block.length, 0);
}

/** One thread's way to keep batches: in shared memory while there is room, and then in the spill file. */
export class BlockStore {
  private scratch: Uint8Array = new Uint8Array(0);
  private lastTypes: readonly DataType[] = [];
  private inlineRoom: number;

  constructor(private readonly access: StoreAccess) {
    this.inlineRoom = access.inlineBytes;
  }

  put(batch: Batch): Block {
    const pieces = new BatchPieces(batch);
    return { length: batch.length, types: this.typesOf(batch), size: pieces.byteLength, place: this.write(pieces) };
  }

  get(block: Block): Batch {
    const { place } = block;
    if (place instanceof Uint8Array) return readBatch(place, block);
    const bytes = unfilledBytes(block.size);
    if (typeof place === "number") readFromSpill(this.access.spillFile, place, bytes);
    else readPages(this.access.pool, place, bytes);
    return readBatch(bytes, block);
  }

  /** At most once for each block. The job's end frees the rest. */
  free({ place }: Block): void {
    if (Array.isArray(place)) freePages(this.access.pool, place, this.access.owner);
  }

  private write(pieces: BatchPieces): Block["place"] {
    if (pieces.byteLength <= this.inlineRoom) {
      this.inlineRoom -= pieces.byteLength;
      return pieces.writeTo(new Uint8Array(pieces.byteLength));
    }
    this.scratch = withRoom(this.scratch, pieces.byteLength);
    const bytes = pieces.writeTo(this.scratch);
    return writePages(this.access.pool, bytes, this.access.owner) ?? appendToSpill(this.access.spillFile, bytes);
  }

  /** Blocks share one list where they can, so that it is cloned only once for another thread. */
  private typesOf({ columns }: Batch): readonly DataType[] {
    const { lastTypes } = this;
    const isSame = columns.length === lastTypes.length && columns.every(({ type }, i) => type === lastTypes[i]);
    if (!isSame) this.lastTypes = columns.map((column) => column.type);
    return this.lastTypes;
  }
}
