// A window's sorted input, a batch at a time. Rows are known by their position in the whole input, so a partition
// may span any number of segments, most of them stored.
import { countBits, getBit, isValid, newBitmap, setBit } from "../../../columns/bitmap.js";
import { rowComparator } from "../../../columns/compare.js";
import { concatVectors } from "../../../columns/concat.js";
import { markKeyChanges } from "../../../columns/normalized-keys.js";
import { take } from "../../../columns/take.js";
import { batchBytes, type FlatBatch, type FlatVector } from "../../../columns/vector.js";
import { columnsAt } from "../../exchange/partitioner.js";
import type { Block } from "../../memory/block-store.js";
import type { LaneContext } from "../../scheduler/lane-context.js";

const CACHED_SEGMENTS = 8;

/** Where the partitions of a segment, or its groups of peers, begin and end. */
export interface Edges {
  /** Set for each row that begins one. */
  readonly bits: Uint8Array;
  /** Where the one of the first row begins, and the one of the last row. */
  readonly firstStart: number;
  readonly lastStart: number;
  /** Where the one of the last row ends, once that is known. */
  lastEnd: number | undefined;
}

export interface Segment {
  readonly index: number;
  readonly start: number;
  readonly end: number;
  readonly rows: FlatBatch | Block;
  readonly partitions: Edges;
  readonly peers: Edges;
  /** For each column, the number of values that are not null in earlier segments. */
  readonly presentBefore: readonly number[];
}

/** Positions from `starts[i]` up to `ends[i]`, for each row of a segment. */
export interface Spans {
  readonly starts: Float64Array;
  readonly ends: Float64Array;
}

export function spansOf({ start, end }: Segment, { bits, firstStart, lastEnd }: Edges): Spans {
  const starts = new Float64Array(end - start);
  const ends = new Float64Array(end - start);
  for (let row = 0, current = firstStart; row < starts.length; row++) {
    if (getBit(bits, row)) current = start + row;
    starts[row] = current;
  }
  for (let row = ends.length - 1, current = lastEnd as number; row >= 0; row--) {
    ends[row] = current;
    if (getBit(bits, row)) current = start + row;
  }
  return { starts, ends };
}

function markChanges(
  bits: Uint8Array,
  batch: FlatBatch,
  previous: FlatBatch | undefined,
  keys: readonly number[],
): void {
  const { columns } = batch;
  const differsFromPrevious = (key: number): boolean =>
    previous !== undefined && rowComparator(previous.columns[key], columns[key])(previous.length - 1, 0) !== 0;
  if (previous === undefined || keys.some(differsFromPrevious)) setBit(bits, 0);
  if (keys.length > 0) markKeyChanges(columnsAt(batch, keys), bits);
}

export class Segments {
  private readonly list: Segment[] = [];
  private readonly cache = new Map<Segment, FlatBatch>();
  private previous: FlatBatch | undefined;
  private present: number[] = [];
  private heldBytes = 0;
  private added = 0;
  private end = 0;

  constructor(
    private readonly partitionColumns: readonly number[],
    private readonly orderColumns: readonly number[],
    private readonly lane: LaneContext,
  ) {}

  add(batch: FlatBatch): void {
    const partitionBits = newBitmap(batch.length);
    markChanges(partitionBits, batch, this.previous, this.partitionColumns);
    const peerBits = partitionBits.slice();
    markChanges(peerBits, batch, this.previous, this.orderColumns);
    const fits = this.heldBytes <= this.lane.budget / 2;
    if (fits) this.heldBytes += batchBytes(batch);
    this.lane.profiler?.noteMemory(this.heldBytes);
    const presentBefore = batch.columns.map((_, column) => this.present[column] ?? 0);
    this.list.push({
      index: this.added++,
      start: this.end,
      end: this.end + batch.length,
      rows: fits ? batch : this.lane.store.put(batch),
      partitions: this.edges("partitions", partitionBits, batch.length),
      peers: this.edges("peers", peerBits, batch.length),
      presentBefore,
    });
    this.present = batch.columns.map(({ validity }, i) => presentBefore[i] + countBits(validity, batch.length));
    this.previous = batch;
    this.end += batch.length;
  }

  /** Says that the input has ended. */
  close(): void {
    this.endOpenSpans("partitions", this.end);
    this.endOpenSpans("peers", this.end);
  }

  /** The segment with this number, unless it has been dropped or is still to come. */
  byIndex(index: number): Segment | undefined {
    return this.list[index - (this.list[0]?.index ?? 0)];
  }

  /** The segment that holds a position; the last, for the position after it. */
  at(position: number): Segment {
    return this.lastWhere((segment) => segment.start <= position);
  }

  /** The last segment that passes a test which all the segments before it pass too. */
  lastWhere(test: (segment: Segment) => boolean): Segment {
    let [low, high] = [0, this.list.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >>> 1;
      if (test(this.list[middle])) low = middle;
      else high = middle - 1;
    }
    return this.list[low];
  }

  load(segment: Segment): FlatBatch {
    if ("columns" in segment.rows) return segment.rows;
    const batch = this.cache.get(segment) ?? (this.lane.store.get(segment.rows) as FlatBatch);
    this.cache.delete(segment);
    this.cache.set(segment, batch);
    if (this.cache.size > CACHED_SEGMENTS) this.cache.delete(this.cache.keys().next().value as Segment);
    return batch;
  }

  /** A column's values at `positions`, which never fall, save that -1 stands for that row of `fallback`. */
  gather(column: number, positions: Float64Array, fallback: FlatVector): FlatVector {
    const parts = [fallback];
    const places = new Int32Array(positions.length);
    const rows = new Int32Array(positions.length);
    let count = 0;
    let partStart = 0;
    let segment: Segment | undefined;
    const endPart = (): void => {
      if (segment !== undefined) parts.push(take(this.load(segment).columns[column], rows.subarray(partStart, count)));
      partStart = count;
    };
    for (let i = 0; i < positions.length; i++) {
      const position = positions[i];
      places[i] = position < 0 ? i : positions.length + count;
      if (position < 0) continue;
      if (segment === undefined || position >= segment.end) {
        endPart();
        segment = this.at(position);
      }
      rows[count++] = position - segment.start;
    }
    endPart();
    return take(concatVectors(fallback.type, parts), places);
  }

  /** For each position, how many of a column's values before it are not null. */
  countPresent(column: number, positions: Float64Array): Float64Array {
    let segment: Segment | undefined;
    let validity: Uint8Array | null = null;
    let [reached, count] = [0, 0];
    return positions.map((position) => {
      if (segment === undefined || position > segment.end) {
        segment = this.at(position);
        ({ validity } = this.load(segment).columns[column]);
        [reached, count] = [segment.start, segment.presentBefore[column]];
      }
      for (; reached < position; reached++) count += Number(isValid(validity, reached - segment.start));
      return count;
    });
  }

  /** The position of the value, not null, that has so many such values before it. Counts never fall; -1 stays. */
  findPresent(column: number, counts: Float64Array): Float64Array {
    let found: number[] = [];
    let first = 0;
    return counts.map((count) => {
      if (count < 0) return -1;
      if (count >= first + found.length) {
        const segment = this.lastWhere(({ presentBefore }) => presentBefore[column] <= count);
        const { validity, length } = this.load(segment).columns[column];
        [found, first] = [[], segment.presentBefore[column]];
        for (let row = 0; row < length; row++) {
          if (isValid(validity, row)) found.push(segment.start + row);
        }
      }
      return found[count - first];
    });
  }

  /** Frees the segments that end at or before a position, save the last. */
  dropBefore(position: number): void {
    if (this.list.length === 0) return;
    const count = this.at(position).index - this.list[0].index;
    for (const segment of this.list.splice(0, count)) {
      this.cache.delete(segment);
      if ("columns" in segment.rows) this.heldBytes -= batchBytes(segment.rows);
      else this.lane.store.free(segment.rows);
    }
  }

  private edges(kind: "partitions" | "peers", bits: Uint8Array, length: number): Edges {
    const open = this.list.at(-1)?.[kind].lastStart ?? 0;
    let [first, last] = [0, length - 1];
    while (first < length && !getBit(bits, first)) first++;
    if (first === length) return { bits, firstStart: open, lastStart: open, lastEnd: undefined };
    while (!getBit(bits, last)) last--;
    this.endOpenSpans(kind, this.end + first);
    return { bits, firstStart: first === 0 ? this.end : open, lastStart: this.end + last, lastEnd: undefined };
  }

  private endOpenSpans(kind: "partitions" | "peers", end: number): void {
    for (let i = this.list.length - 1; i >= 0 && this.list[i][kind].lastEnd === undefined; i--) {
      this.list[i][kind].lastEnd = end;
    }
  }
}
