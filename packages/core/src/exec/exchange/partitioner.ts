import { joinBatches } from "../../columns/concat.js";
import { groupRows, hashBuckets } from "../../columns/hash-rows.js";
import { flatten, takeBatch } from "../../columns/take.js";
import { BATCH_ROWS, type Batch, batchBytes } from "../../columns/vector.js";
import type { Block } from "../memory/block-store.js";
import { piecesOf } from "../pipeline/view.js";
import type { LaneContext } from "../scheduler/lane-context.js";
import type { Routing } from "../scheduler/stage.js";
import { Bounds, keyColumns } from "./range-bounds.js";

/** Rows wait until there are this many bytes of them for each bucket, so that blocks are not tiny. */
const BYTES_PER_BUCKET = 128 * 1024;
const LARGEST_BUFFER = 8 * 2 ** 20;
const ROWS_PER_SAMPLE = 512;
const LEAST_SAMPLES = 16;

/** Rows that have been stored. */
export interface Buckets {
  /** The blocks of each bucket, in the order in which their rows came. */
  readonly buckets: Block[][];
  readonly samples: Batch[];
}

function bucketCount(routing: Routing): number {
  if (routing.kind === "single") return 1;
  return routing.kind === "range" ? 2 * routing.bounds.length + 1 : routing.count;
}

export function emptyBuckets(routing: Routing): Buckets {
  return { buckets: Array.from({ length: bucketCount(routing) }, () => []), samples: [] };
}

function router(routing: Exclude<Routing, { kind: "single" }>, first: number): (batch: Batch) => Int32Array {
  switch (routing.kind) {
    case "hash":
      return ({ columns, length }) => {
        const keys = routing.columns.map((column) => columns[column]);
        return hashBuckets(keys, length, routing.count, routing.seed);
      };
    case "even": {
      let next = first;
      return ({ length }) => new Int32Array(length).map(() => next++ % routing.count);
    }
    case "range": {
      const bounds = new Bounds(routing.bounds.columns.map(flatten), routing.keys);
      return (batch) => bounds.place(keyColumns(batch, routing.keys));
    }
  }
}

/** Stores rows, each in the bucket that the routing gives it. */
export class Partitioner {
  private readonly stored: Buckets;
  private readonly route: ((batch: Batch) => Int32Array) | undefined;
  private readonly capacity: number;
  private waiting: Batch[] = [];
  private waitingBytes = 0;
  private waitingRows = 0;

  /** An even spread begins with the bucket `first`. */
  constructor(
    private readonly routing: Routing,
    private readonly lane: LaneContext,
    first = 0,
  ) {
    this.stored = emptyBuckets(routing);
    this.route = routing.kind === "single" ? undefined : router(routing, first);
    this.capacity = Math.min(lane.budget / 4, LARGEST_BUFFER, BYTES_PER_BUCKET * Math.max(8, bucketCount(routing)));
  }

  add({ length, columns }: Batch): void {
    if (length === 0) return;
    // A dictionary may be far larger than the rows that use it, or far smaller.
    const batch = { length, columns: columns.map(flatten) };
    this.waiting.push(batch);
    this.waitingBytes += batchBytes(batch);
    this.waitingRows += length;
    const enoughRows = (BATCH_ROWS / 2) * this.stored.buckets.length;
    if (this.waitingBytes >= this.capacity || this.waitingRows >= enoughRows) this.flush();
  }

  finish(): Buckets {
    this.flush();
    return this.stored;
  }

  private flush(): void {
    if (this.waiting.length === 0) return;
    const batch = joinBatches(this.waiting);
    [this.waiting, this.waitingBytes, this.waitingRows] = [[], 0, 0];
    const { buckets } = this.stored;
    if (this.route === undefined) {
      this.sample(batch);
      if (batch.length <= 2 * BATCH_ROWS) buckets[0].push(this.lane.store.put(batch));
      else this.storeRows(buckets[0], batch);
      return;
    }
    const { starts, rows } = groupRows(this.route(batch), buckets.length);
    for (const [index, bucket] of buckets.entries()) {
      this.storeRows(bucket, batch, rows.subarray(starts[index], starts[index + 1]));
    }
  }

  private storeRows(bucket: Block[], batch: Batch, rows?: Int32Array): void {
    for (const piece of piecesOf(batch, rows)) bucket.push(this.lane.store.put(piece.toBatch()));
  }

  private sample({ length, columns }: Batch): void {
    const sampled = this.routing.kind === "single" ? this.routing.sampled : undefined;
    if (sampled === undefined) return;
    const count = Math.min(length, Math.max(LEAST_SAMPLES, Math.floor(length / ROWS_PER_SAMPLE)));
    // Steps of the golden ratio keep in step with no pattern in the data.
    const rows = new Int32Array(count).map((_, i) => Math.floor((((i + 1) * 0.6180339887) % 1) * length));
    this.stored.samples.push(takeBatch({ length, columns: sampled.map((column) => columns[column]) }, rows));
  }
}
