// A join's table that is built once, by all threads, in the pool that they share.
//
// The main thread lays out one region: the build rows as one batch, the index, and scratch space for each lane. Tasks
// then copy the stored blocks into their places. Further rounds of tasks hash the keys, and fill the index, each its
// own sections of it. Nothing changes after that, so probing takes no lock.

import { type CommonMemory, type Kernels, kernelsOn, withArena } from "@millrace/kernels";
import { readBatch } from "../../../columns/batch-bytes.js";
import { copyMemory, plainBytes } from "../../../columns/bytes.js";
import { asFixed, asFlat } from "../../../columns/layouts.js";
import { type FlatVector, layoutOf, valueWidth } from "../../../columns/vector.js";
import { wordsOf } from "../../../columns/words.js";
import { internalError } from "../../../types/errors.js";
import { type Block, type BlockStore, type StoreAccess, totalBytes, totalRows } from "../../memory/block-store.js";
import { type PagePool, type Region, takeRegion } from "../../memory/page-pool.js";
import { addExtents, allocateBatch, copyIntoBatch, extentsOf, extraBytes } from "../../memory/shared-batch.js";
import type { JoinSide } from "../../scheduler/stage.js";
import { type BuildSide, nullRows, unkeyedSide } from "./build-side.js";
import { type IndexLayout, indexBytes, KeyIndex, layOutIndex, type Matches } from "./key-index.js";

const ALIGNMENT = 16;
/** A kernel may touch this many bytes past the end of a buffer. */
const SLACK = 64;
const MIN_SCRATCH_BYTES = 512 * 1024;
/** Scratch space for each probe row: its key or its offset, and its two results. */
const PROBE_ROW_BYTES = 16;

/** Plain data, the same on every thread. */
export interface SharedTable {
  readonly region: Region;
  readonly columns: readonly FlatVector[];
  /** The number of build rows. A row of nulls may follow them. */
  readonly length: number;
  readonly index: IndexLayout | undefined;
  /** Scratch space for each lane, and how many lanes have taken theirs. */
  readonly scratch: { readonly address: number; readonly laneBytes: number; readonly lanes: number };
  readonly lanesJoined: Int32Array;
}

/** A share of the work of building a table. */
export type BuildTask =
  /** `before` is the sum of the extents of the earlier blocks. */
  | { readonly kind: "rows"; readonly blocks: readonly Block[]; readonly before: readonly number[] }
  | { readonly kind: "hashes"; readonly from: number; readonly to: number }
  | { readonly kind: "slots"; readonly from: number; readonly to: number; readonly chunk: number };

export function extentsOfBlock({ extents }: Block): readonly number[] {
  if (extents === undefined) throw internalError("a join was given a block without extents.");
  return extents;
}

/** Lays out a table for some blocks, at least one. It is `undefined` if the pool has no room. */
export function allocateTable(
  { columns, key }: JoinSide,
  blocks: readonly Block[],
  hasNullRow: boolean,
  lanes: number,
  { pool, owner }: StoreAccess,
): SharedTable | undefined {
  const types = columns.map((column) => column.type);
  const length = totalRows(blocks);
  const stored = blocks.map(extentsOfBlock).reduce(addExtents);
  const nullRow = nullRows(types, 1).columns.map(asFlat);
  const extents = hasNullRow ? addExtents(stored, extentsOf(nullRow)) : stored;
  const keyType = key === undefined ? undefined : types[key];
  // No build key is longer than the largest block, so a probe key that does not fit the scratch space has no match.
  const maxKeyBytes =
    keyType && layoutOf(keyType) === "bytes" ? blocks.reduce((most, { size }) => Math.max(most, size), 0) : 0;
  const laneBytes = keyType ? ALIGNMENT * Math.ceil(Math.max(MIN_SCRATCH_BYTES, maxKeyBytes + 1024) / ALIGNMENT) : 0;
  const size =
    totalBytes(blocks) + extraBytes(extents) + (keyType ? indexBytes(keyType, length) : 0) + lanes * laneBytes;
  const region = takeRegion(pool, size + 2 * SLACK, owner);
  if (region === undefined) return undefined;
  let next = region.address;
  const allocate = (bytes: number): Uint8Array => {
    const view = new Uint8Array(pool.memory.buffer, next, bytes);
    next += ALIGNMENT * Math.ceil((bytes + SLACK) / ALIGNMENT);
    if (next > region.address + region.size) throw internalError("a join's table has outgrown its region.");
    return view;
  };
  const vectors = allocateBatch(types, extents, allocate);
  if (hasNullRow) copyIntoBatch(nullRow, vectors, stored);
  return {
    region,
    columns: vectors,
    length,
    index: key === undefined ? undefined : layOutIndex(vectors[key], length, allocate),
    scratch: { address: allocate(lanes * laneBytes).byteOffset, laneBytes, lanes },
    lanesJoined: new Int32Array(new SharedArrayBuffer(4)),
  };
}

const poolKernels = new WeakMap<CommonMemory, Kernels>();

/** The table's index, for this thread. */
export function openIndex(layout: IndexLayout, { memory }: PagePool): KeyIndex {
  const kernels = poolKernels.get(memory) ?? kernelsOn(memory);
  poolKernels.set(memory, kernels);
  return new KeyIndex(layout, kernels, memory.buffer);
}

/** Does one share of building the table, and frees the blocks that it copies. */
export function runBuildTask(table: SharedTable, task: BuildTask, store: BlockStore): void {
  if (task.kind !== "rows") {
    const index = table.index && openIndex(table.index, store.access.pool);
    if (task.kind === "hashes") index?.hashKeys(task.from, task.to);
    else index?.fillSlots(task.from, task.to, task.chunk);
    return;
  }
  let { before } = task;
  withArena((scratch) => {
    const packed = scratch.buffer();
    for (const block of task.blocks) {
      const bytes = store.read(block, scratch.memory.view(packed.emptyWithRoom(block.size), block.size));
      store.free(block);
      copyIntoBatch(readBatch(bytes, block).columns.map(asFlat), table.columns, before);
      before = addExtents(before, extentsOfBlock(block));
    }
  });
}

function joinMatches(parts: readonly Matches[]): Matches {
  if (parts.length === 1) return parts[0];
  const join = (rowsOf: (part: Matches) => Int32Array): Int32Array =>
    wordsOf(new Uint8Array(Buffer.concat(parts.map((part) => plainBytes(rowsOf(part))))));
  return { probeRows: join((part) => part.probeRows), buildRows: join((part) => part.buildRows) };
}

/** Copies probe keys to the lane's scratch space, as many at a time as fit, and looks them up there. */
function probeThrough(index: KeyIndex, scratch: Uint8Array, key: FlatVector): Matches {
  const room = scratch.length - 4 * SLACK;
  const dataBytes = (start: number, end: number): number =>
    key.layout === "bytes" ? key.offsets[end] - key.offsets[start] : 0;
  const stage = (bytes: Uint8Array, at: number): number => {
    copyMemory(bytes, scratch.subarray(at, at + bytes.length));
    return scratch.byteOffset + at;
  };
  const parts: Matches[] = [];
  for (let start = 0, count = 0; start < key.length; start += Math.max(1, count)) {
    count = key.length - start;
    while (count > 0 && PROBE_ROW_BYTES * count + dataBytes(start, start + count) > room) count >>= 1;
    if (count === 0) continue;
    const end = start + count;
    const keysAt = 8 * count + SLACK;
    const width = valueWidth(key.type);
    const values =
      key.layout === "bytes"
        ? plainBytes(key.offsets.subarray(start, end + 1))
        : plainBytes(asFixed(key).values).subarray(width * start, width * end);
    const first = key.layout === "bytes" ? key.offsets[start] : 0;
    const data =
      key.layout === "bytes" ? stage(key.data.subarray(first, key.offsets[end]), keysAt + 8 * count + SLACK) : 0;
    const matches = index.probe(stage(values, keysAt), data - first, count, scratch.byteOffset);
    for (let at = 0; start > 0 && at < matches.probeRows.length; at++) matches.probeRows[at] += start;
    parts.push(matches);
  }
  return joinMatches(parts);
}

/** The finished table as a build side. Each lane calls this once. */
export function openTable(table: SharedTable, pool: PagePool): BuildSide {
  const { columns, length, scratch } = table;
  const batch = { length: columns[0]?.length ?? length, columns };
  if (table.index === undefined) return unkeyedSide(batch, length);
  const lane = Atomics.add(table.lanesJoined, 0, 1);
  if (lane >= scratch.lanes) throw internalError("a join's table has more lanes than it was made for.");
  const space = new Uint8Array(pool.memory.buffer, scratch.address + lane * scratch.laneBytes, scratch.laneBytes);
  const index = openIndex(table.index, pool);
  return { batch, length, nextRows: index.nextRows, find: (key) => probeThrough(index, space, key) };
}
