// A join's index is built and probed by the kernels in `assembly/engine/join-index.ts`. It lies in one thread's own
// memory, or in the pool that all threads share.

import type { Kernels } from "@millrace/kernels";
import { resultBytes } from "../../../columns/batch-memory.js";
import { copyMemory } from "../../../columns/bytes.js";
import { asFixed } from "../../../columns/layouts.js";
import { type FlatVector, layoutOf, valueWidth } from "../../../columns/vector.js";
import { wordsOf } from "../../../columns/words.js";
import { type DataType, isFloating } from "../../../types/data-type.js";
import { MillraceError } from "../../../types/errors.js";

/** The positions of the fields of the `JoinIndex` structure, in words. */
const WIDTH = 0;
const LENGTH = 1;
const VALIDITY = 2;
const VALUES = 3;
const DATA = 4;
const NEXT_ROWS = 5;
const SLOTS = 6;
const SLOT_COUNT = 7;
const HAS_DUPLICATES = 9;
const INDEX_BYTES = 48;

const SLOT_BYTES = 8;
/** V8 switches to a kernel's optimized code only between calls, so a large table is built in many. */
const ROWS_PER_CALL = 2 ** 14;
/** Threads fill whole sections of this many slots. */
export const SECTION_SLOTS = 2 ** 16;
/** The room that `fillHashIndex` needs for its chunk of rows. */
export const CHUNK_BYTES = 4096;
/** A small table gets this many slots for each row, up to SMALL_TABLE_SLOTS, so that a bitmap fits or probes are short. */
const SPARSE_SLOTS_PER_ROW = { integers: 128, bytes: 8 };
const SMALL_TABLE_SLOTS = 2 ** 18;
/** A larger table of integers gets this much room for a bitmap, which then fits if one integer in a hundred is a key. */
const BITMAP_SLOTS_PER_ROW = 4;
const MAX_BITMAP_SLOTS = 2 ** 22;

/** Whether a join can index a key of this type as it is. Any other key is normalized to bytes first. */
export function isIndexable(type: DataType): boolean {
  return layoutOf(type) === "bytes" || (!isFloating(type) && [4, 8].includes(valueWidth(type)));
}

function slotCountFor(rows: number, slotsPerRow: number, least = 0): number {
  const wanted = Math.max(64, least, 2 * rows, Math.min(SMALL_TABLE_SLOTS, slotsPerRow * rows));
  return wanted < SECTION_SLOTS ? 2 ** Math.ceil(Math.log2(wanted)) : SECTION_SLOTS * Math.ceil(wanted / SECTION_SLOTS);
}

function maxSlotCount(type: DataType, rows: number): number {
  if (layoutOf(type) === "bytes") return slotCountFor(rows, SPARSE_SLOTS_PER_ROW.bytes);
  return slotCountFor(rows, SPARSE_SLOTS_PER_ROW.integers, Math.min(MAX_BITMAP_SLOTS, BITMAP_SLOTS_PER_ROW * rows));
}

/** The bytes that `layOutIndex` takes, at most. */
export function indexBytes(type: DataType, rows: number): number {
  return SLOT_BYTES * maxSlotCount(type, rows) + 8 * rows + 1024;
}

/** The addresses of an index. */
export interface IndexLayout {
  readonly address: number;
  readonly nextRows: number;
  /** Room for the hash of each build row. */
  readonly hashes: number;
}

/** Makes an empty index for the first `length` keys, which lie in the memory that `allocate` gives addresses of. */
export function layOutIndex(key: FlatVector, length: number, allocate: (bytes: number) => Uint8Array): IndexLayout {
  const slotCount = maxSlotCount(key.type, length);
  const [nextRows, hashes, slots] = [4 * length, 4 * length, SLOT_BYTES * slotCount].map(allocate);
  const structure = allocate(INDEX_BYTES).fill(0);
  const fields = wordsOf(structure);
  fields[WIDTH] = valueWidth(key.type);
  fields[LENGTH] = length;
  fields[VALIDITY] = key.validity?.byteOffset ?? 0;
  fields[VALUES] = (key.layout === "bytes" ? key.offsets : asFixed(key).values).byteOffset;
  fields[DATA] = key.layout === "bytes" ? key.data.byteOffset : 0;
  fields[NEXT_ROWS] = nextRows.byteOffset;
  fields[SLOTS] = slots.byteOffset;
  fields[SLOT_COUNT] = slotCount;
  return { address: structure.byteOffset, nextRows: nextRows.byteOffset, hashes: hashes.byteOffset };
}

/** The probe rows that have a match, in order, and the first build row of each. */
export interface Matches {
  readonly probeRows: Int32Array;
  readonly buildRows: Int32Array;
}

/** An index, with kernels that run on the memory that it lies in. */
export class KeyIndex {
  private readonly fields: Uint32Array;

  constructor(
    private readonly layout: IndexLayout,
    private readonly kernels: Kernels,
    private readonly buffer: ArrayBufferLike,
  ) {
    this.fields = new Uint32Array(buffer, layout.address, INDEX_BYTES / 4);
  }

  get slotCount(): number {
    return this.fields[SLOT_COUNT];
  }

  /** For each build row, the next one with its key, or -1. It is `undefined` if no key repeats. */
  get nextRows(): Int32Array | undefined {
    const { fields, buffer, layout } = this;
    return fields[HAS_DUPLICATES] === 0 ? undefined : new Int32Array(buffer, layout.nextRows, fields[LENGTH]);
  }

  /** Completes the index as a bitmap, if its keys allow that. Otherwise `hashKeys` and `fillSlots` must follow. */
  tryBitmap(): boolean {
    const { fields } = this;
    if (fields[WIDTH] !== 0 && this.kernels.fillBitmapIndex(this.layout.address)) return true;
    fields[SLOT_COUNT] = slotCountFor(fields[LENGTH], SPARSE_SLOTS_PER_ROW.bytes);
    return false;
  }

  hashKeys(start: number, end: number): void {
    const { fields } = this;
    for (let row = start; row < end; row += ROWS_PER_CALL) {
      const last = Math.min(end, row + ROWS_PER_CALL);
      this.kernels.hashJoinKeys(fields[WIDTH], fields[VALUES], fields[DATA], row, last, this.layout.hashes);
    }
  }

  /** `from` and `to` are multiples of SECTION_SLOTS, or the ends. `chunk` is the address of CHUNK_BYTES to work in. */
  fillSlots(from: number, to: number, chunk: number): void {
    const { address, hashes } = this.layout;
    let end = this.fields[LENGTH];
    do {
      const start = Math.max(0, end - ROWS_PER_CALL);
      if (!this.kernels.fillHashIndex(address, hashes, start, end, from, to, chunk)) {
        throw new MillraceError(
          "UNSUPPORTED_OPERATION",
          "too many different keys of a join have nearly the same hash.",
        );
      }
      end = start;
    } while (end > 0);
  }

  /** Looks up keys that lie in the index's memory. `results` is the address of room for `2 * count + 1` words. */
  probe(values: number, data: number, count: number, results: number): Matches {
    const probeRows = results + 4 * count;
    const found = this.kernels.probeIndex(this.layout.address, values, data, count, probeRows, results);
    const both = resultBytes(8 * found);
    copyMemory(new Uint8Array(this.buffer, probeRows, 4 * found), both.subarray(0, 4 * found));
    copyMemory(new Uint8Array(this.buffer, results, 4 * found), both.subarray(4 * found));
    return {
      probeRows: wordsOf(both).subarray(0, found),
      buildRows: wordsOf(both).subarray(found),
    };
  }
}
