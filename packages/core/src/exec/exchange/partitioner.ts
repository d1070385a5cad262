// The writing side of the exchange, which sorts, joins, aggregations, windows and `repartition` all use. Operators that
// spill use it too.
//
// Rows are collected until there are enough for every bucket, and then stored as one run: an index, and a batch for
// each bucket. The bookkeeping is one block for each run, however many buckets there are.
//
//   run 1   [ index | bucket 0 | bucket 1 | bucket 2 ]
//   run 2   [ index | bucket 0 | bucket 1 | bucket 2 ]      A reader of bucket 1 takes its batch from each run.

import { Arena, stageRows, withArena } from "@millrace/kernels";
import { BatchBuilder } from "../../columns/batch-builder.js";
import { stageColumn } from "../../columns/kernel-column.js";
import { withKeysOf } from "../../columns/normalized-keys.js";
import { takeBatch } from "../../columns/take.js";
import { BATCH_ROWS, type Batch, type BytesVector } from "../../columns/vector.js";
import { type Block, INDEX_ENTRY_WORDS } from "../memory/block-store.js";
import { extentsOf } from "../memory/shared-batch.js";
import type { View } from "../pipeline/view.js";
import type { LaneContext } from "../scheduler/lane-context.js";
import type { Routing, SortKey } from "../scheduler/stage.js";

/** Rows wait until there are this many bytes of them for each bucket, so that their batches are not tiny. */
const BYTES_PER_BUCKET = 16 * 1024;
const MIN_RUN_BYTES = 1.5 * 2 ** 20;
const MAX_RUN_BYTES = 8 * 2 ** 20;
const ROWS_PER_SAMPLE = 512;
const MIN_SAMPLES = 16;
/** Steps of the golden ratio keep in step with no pattern in the data. */
const SAMPLE_STEP = 0.6180339887;

/** Rows that have been stored. */
export interface Buckets {
  /** In the order in which their rows came: runs, or plain blocks if the routing is "single". */
  readonly blocks: Block[];
  /** By bucket, for runs. */
  readonly bytes: Float64Array;
  /** The normalized keys of some rows, if the routing asks for them. */
  readonly samples: BytesVector[];
}

function bucketCount(routing: Routing): number {
  if (routing.kind === "single") return 1;
  return routing.kind === "range" ? 2 * routing.bounds.length + 1 : routing.count;
}

export function emptyBuckets(routing: Routing): Buckets {
  return { blocks: [], bytes: new Float64Array(bucketCount(routing)), samples: [] };
}

/** Adds the rows of `more` after those of `all`. */
export function addBuckets(all: Buckets, more: Buckets): void {
  for (const block of more.blocks) all.blocks.push(block);
  for (const sample of more.samples) all.samples.push(sample);
  for (let bucket = 0; bucket < all.bytes.length; bucket++) all.bytes[bucket] += more.bytes[bucket];
}

/** The columns at these places. */
export function columnsAt({ length, columns }: Batch, places: readonly number[]): Batch {
  return { length, columns: places.map((place) => columns[place]) };
}

/** The columns that the sort keys name. */
export function keyColumns(batch: Batch, keys: readonly SortKey[]): Batch {
  return { length: batch.length, columns: keys.map((key) => batch.columns[key.column]) };
}

/** Stores rows, each in the bucket that the routing gives it. It keeps nothing of a view, so views may be lent. */
export class Partitioner {
  private readonly stored: Buckets;
  private readonly capacity: number;
  private readonly arena = new Arena();
  private readonly packed = this.arena.buffer();
  private builders: { readonly waiting: BatchBuilder; readonly piece: BatchBuilder } | undefined;

  /** An even spread begins with the bucket `nextBucket`. */
  constructor(
    private readonly routing: Routing,
    private readonly lane: LaneContext,
    private nextBucket = 0,
  ) {
    this.stored = emptyBuckets(routing);
    const wanted = Math.max(MIN_RUN_BYTES, BYTES_PER_BUCKET * bucketCount(routing));
    this.capacity = Math.min(lane.budget / 4, MAX_RUN_BYTES, wanted);
  }

  add(view: View): void {
    this.builders ??= {
      waiting: new BatchBuilder(this.arena, view.types),
      piece: new BatchBuilder(this.arena, view.types),
    };
    const { waiting } = this.builders;
    const enoughRows = (BATCH_ROWS / 2) * this.stored.bytes.length;
    const step = view.length <= 2 * BATCH_ROWS ? view.length : BATCH_ROWS;
    for (let start = 0; start < view.length; start += step) {
      waiting.add(view.slice(start, start + step));
      if (waiting.byteLength >= this.capacity || waiting.length >= enoughRows) this.flush();
    }
  }

  /** Stores what is left, and frees the partitioner's memory. */
  finish(): Buckets {
    this.flush();
    this.release();
    return this.stored;
  }

  /** Frees the partitioner's memory, as after a failure. It cannot be used again. */
  release(): void {
    this.arena.release();
  }

  private flush(): void {
    if (this.builders === undefined || this.builders.waiting.length === 0) return;
    const { waiting, piece } = this.builders;
    const { routing } = this;
    if (routing.kind === "single") this.storeBlock(waiting, routing.sampled);
    else withArena((scratch) => this.storeRun(waiting, piece, this.route(routing, waiting.view(), scratch), scratch));
    waiting.clear();
  }

  private storeBlock(waiting: BatchBuilder, sampled: readonly SortKey[] | undefined): void {
    const batch = waiting.view();
    this.packed.length = 0;
    this.arena.kernels.packBatch(waiting.address, this.packed.address);
    const block = this.lane.store.putPacked(this.packed.view(), waiting);
    this.stored.blocks.push({ ...block, extents: sampled ? undefined : extentsOf(batch.columns) });
    if (sampled === undefined) return;
    const { length } = batch;
    const count = Math.min(length, Math.max(MIN_SAMPLES, Math.floor(length / ROWS_PER_SAMPLE)));
    const rows = new Int32Array(count).map((_, i) => Math.floor((((i + 1) * SAMPLE_STEP) % 1) * length));
    this.stored.samples.push(withKeysOf(takeBatch(keyColumns(batch, sampled), rows), sampled, (keys) => keys.copy()));
  }

  /** Gives the address of each row's bucket. */
  private route(routing: Exclude<Routing, { kind: "single" }>, batch: Batch, scratch: Arena): number {
    const { kernels } = scratch;
    if (routing.kind === "even") {
      return scratch.copyOf(new Int32Array(batch.length).map(() => this.nextBucket++ % routing.count));
    }
    const buckets = scratch.allocate(4 * batch.length);
    const onlyKey =
      routing.kind === "hash" && routing.columns.length === 1 ? batch.columns[routing.columns[0]] : undefined;
    if (routing.kind === "hash" && onlyKey?.layout === "bytes") {
      kernels.hashPartition(stageColumn(scratch, onlyKey), routing.count, routing.seed, buckets);
    } else if (routing.kind === "hash") {
      withKeysOf(columnsAt(batch, routing.columns), [], (keys) => {
        kernels.hashPartition(keys.address, routing.count, routing.seed, buckets);
      });
    } else {
      withKeysOf(keyColumns(batch, routing.keys), routing.keys, (keys) => {
        kernels.rangePartition(keys.address, stageColumn(scratch, routing.bounds), buckets);
      });
    }
    return buckets;
  }

  private storeRun(waiting: BatchBuilder, piece: BatchBuilder, buckets: number, scratch: Arena): void {
    const { kernels, memory } = scratch;
    const { packed, stored } = this;
    const { length } = waiting;
    const count = stored.bytes.length;
    const ends = scratch.allocateZeros(4 * count);
    const rows = scratch.allocate(4 * length);
    kernels.groupRows(buckets, stageRows(scratch, undefined, length), length, 0, 0, count, ends, rows);
    // Growing bit by bit would leave a trail of freed blocks.
    packed.emptyWithRoom(1.25 * waiting.byteLength);
    kernels.packBuckets(waiting.address, rows, ends, count, piece.address, packed.address);
    const sizes = memory.words.subarray(packed.data / 4 + 1);
    for (let bucket = 0; bucket < count; bucket++) stored.bytes[bucket] += sizes[INDEX_ENTRY_WORDS * bucket];
    stored.blocks.push(this.lane.store.putPacked(packed.view(), waiting));
  }
}
