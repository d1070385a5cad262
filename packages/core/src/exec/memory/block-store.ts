import { BatchPieces, type BatchShape, readBatch } from "../../columns/batch-bytes.js";
import { copyMemory, plainBytes, unfilledBytes, withRoom } from "../../columns/bytes.js";
import type { Batch } from "../../columns/vector.js";
import type { DataType } from "../../types/data-type.js";
import { freeBytes, type PagePool, readPages, writePages } from "./page-pool.js";
import { appendToSpill, readFromSpill, type SpillFile } from "./spill-file.js";

/** As in `assembly/engine/pack.ts`: a run begins with the position, the size and the rows of each bucket's batch. */
export const INDEX_ENTRY_WORDS = 4;
const INDEX_ENTRY_BYTES = 4 * INDEX_ENTRY_WORDS;

/** A stored batch. It is plain data, and any thread of the job can read it. */
export interface Block extends BatchShape {
  readonly size: number;
  /** Its bytes themselves, their pages in the pool, or their position in the spill file. */
  readonly place: Uint8Array | Int32Array | number;
  /** Where it begins within `place`, which may hold other batches too. */
  readonly start: number;
  /** What `extentsOf` says of the batch. Only the blocks of an exchange with one bucket have it. */
  readonly extents?: readonly number[] | undefined;
}

/** The rows of some buckets of an exchange. Each of the runs has a batch for every bucket. */
export interface BucketRange {
  readonly runs: readonly Block[];
  readonly from: number;
  readonly to: number;
}

export type StoredRows = readonly Block[] | BucketRange;

/** What a job's threads need to share blocks. */
export interface StoreAccess {
  readonly pool: PagePool;
  readonly spillFile: SpillFile;
  /** Marks the job's pages. */
  readonly owner: number;
  /** How many bytes a lane keeps in the blocks themselves, so that a small job needs no pool. */
  readonly inlineBytes: number;
}

function shapeOf({ length, columns }: Batch): BatchShape {
  return { length, types: columns.map((column) => column.type) };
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

  constructor(
    readonly access: StoreAccess,
    private readonly onSpill?: (bytes: number) => void,
  ) {
    this.inlineRoom = access.inlineBytes;
  }

  /** Stores a batch with its dictionaries. Only `get` can read such a block. */
  put(batch: Batch): Block {
    return this.putPacked(this.pack(batch), shapeOf(batch));
  }

  /** As `put`, but always in the spill file. */
  spill(batch: Batch): Block {
    const bytes = this.pack(batch);
    return { ...shapeOf(batch), size: bytes.length, place: this.writeToFile(bytes), start: 0 };
  }

  /** Stores a copy of a packed batch, or of a run. */
  putPacked(bytes: Uint8Array, { length, types }: BatchShape): Block {
    return { length, types: this.shared(types), size: bytes.length, place: this.write(bytes), start: 0 };
  }

  get(block: Block): Batch {
    return readBatch(this.read(block, unfilledBytes(block.size)), block);
  }

  /** Fills `target` with the block's first bytes. */
  read({ place, start }: Pick<Block, "place" | "start">, target: Uint8Array): Uint8Array {
    if (place instanceof Uint8Array) copyMemory(place.subarray(start, start + target.length), target);
    else if (typeof place === "number") readFromSpill(this.access.spillFile, place + start, target);
    else readPages(this.access.pool, place, start, target);
    return target;
  }

  /** At most once for each block. The job's end frees the rest. */
  free({ place, start, size }: Pick<Block, "place" | "start" | "size">): void {
    if (place instanceof Int32Array) freeBytes(this.access.pool, place, start, start + size, this.access.owner);
  }

  /** The blocks, bucket by bucket, and within a bucket in the order of the runs. At most once for each bucket. */
  blocksOf(rows: StoredRows): readonly Block[] {
    if (!("runs" in rows)) return rows;
    const { runs, from, to } = rows;
    const buckets = Array.from({ length: to - from }, (): Block[] => []);
    const index = new Int32Array(INDEX_ENTRY_WORDS * buckets.length);
    const indexBytes = plainBytes(index);
    for (const { place, types } of runs) {
      const entries = { place, start: INDEX_ENTRY_BYTES * from, size: indexBytes.length };
      this.read(entries, indexBytes);
      this.free(entries);
      for (let bucket = 0, at = 0; bucket < buckets.length; bucket++, at += INDEX_ENTRY_WORDS) {
        const length = index[at + 2];
        if (length > 0) buckets[bucket].push({ length, types, size: index[at + 1], place, start: index[at] });
      }
    }
    return buckets.flat();
  }

  private write(bytes: Uint8Array): Block["place"] {
    if (bytes.length <= this.inlineRoom) {
      this.inlineRoom -= bytes.length;
      return new Uint8Array(bytes);
    }
    return writePages(this.access.pool, bytes, this.access.owner) ?? this.writeToFile(bytes);
  }

  private writeToFile(bytes: Uint8Array): number {
    this.onSpill?.(bytes.length);
    return appendToSpill(this.access.spillFile, bytes);
  }

  /** The bytes are valid until the next call. */
  private pack(batch: Batch): Uint8Array {
    const pieces = new BatchPieces(batch);
    this.scratch = withRoom(this.scratch, pieces.byteLength);
    return pieces.writeTo(this.scratch);
  }

  /** Blocks share one list where they can, so that it is cloned only once for another thread. */
  private shared(types: readonly DataType[]): readonly DataType[] {
    const { lastTypes } = this;
    if (types.length !== lastTypes.length || types.some((type, i) => type !== lastTypes[i])) this.lastTypes = types;
    return this.lastTypes;
  }
}
