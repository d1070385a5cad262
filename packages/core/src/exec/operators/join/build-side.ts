import { type Arena, stageVector, withArena } from "@millrace/kernels";
import { BatchBuilder, wholeBatch } from "../../../columns/batch-builder.js";
import { allRows, flatten, rowRange } from "../../../columns/take.js";
import {
  type Batch,
  type DictionaryVector,
  type FlatVector,
  nullVector,
  type Vector,
} from "../../../columns/vector.js";
import type { DataType } from "../../../types/data-type.js";
import { internalError } from "../../../types/errors.js";
import { appendBlocks } from "../../exchange/read-blocks.js";
import { type Block, type BlockStore, totalBytes, totalRows } from "../../memory/block-store.js";
import type { JoinSide } from "../../scheduler/stage.js";
import { CHUNK_BYTES, KeyIndex, layOutIndex, type Matches } from "./key-index.js";

/** What the index takes for each row, roughly. */
const INDEX_BYTES_PER_ROW = 24;
/** A dictionary serves many batches, so its entries are looked up if it is at most this many times as long as one. */
const MAX_ENTRIES_PER_ROW = 6;

/** The memory that a join's table of these blocks takes. */
export function tableBytes(blocks: readonly Block[]): number {
  return totalBytes(blocks) + INDEX_BYTES_PER_ROW * totalRows(blocks);
}

/** The rows of a join's build side, and the way to find them by their key. */
export interface BuildSide {
  /** The build rows, and after them a row of nulls if the join needs one. They are only lent. */
  readonly batch: Batch;
  readonly length: number;
  /** For each build row, the next one with its key, or -1. It is `undefined` if no key repeats. */
  readonly nextRows: Int32Array | undefined;
  /** What lies under a null key may find a match too. */
  find(key: FlatVector): Matches;
}

export function nullRows(types: readonly DataType[], length: number): Batch {
  return { length, columns: types.map((type) => nullVector(type, length)) };
}

/** The build side of a join without keys, in which every probe row matches all the build rows. */
export function unkeyedSide(batch: Batch, length: number): BuildSide {
  const nextRows = rowRange(1, length + 1).fill(-1, -1);
  return { batch, length, nextRows, find: () => matchAll(0) };
}

/** Every probe row, with the first build row. */
export function matchAll(length: number): Matches {
  return { probeRows: allRows(length), buildRows: new Int32Array(length) };
}

/** Builds a table in this thread's own memory. It lives as long as the arena. */
export function buildLocally(
  arena: Arena,
  { columns, key }: JoinSide,
  rows: { readonly blocks: readonly Block[]; readonly frees: boolean; readonly hasNullRow: boolean },
  store: BlockStore,
): BuildSide {
  const types = columns.map((column) => column.type);
  const builder = new BatchBuilder(arena, types);
  appendBlocks(builder, rows.blocks, rows.frees, store);
  const { length } = builder;
  if (rows.hasNullRow) builder.add(wholeBatch(nullRows(types, 1)));
  const batch = builder.view();
  if (key === undefined) return unkeyedSide(batch, length);
  const { kernels, memory } = arena;
  const layout = layOutIndex(batch.columns[key], length, (bytes) => memory.view(arena.allocate(bytes), bytes));
  const index = new KeyIndex(layout, kernels, memory.bytes.buffer);
  if (!index.tryBitmap()) {
    index.hashKeys(0, length);
    index.fillSlots(0, index.slotCount, arena.allocate(CHUNK_BYTES));
  }
  const find = (probeKey: FlatVector): Matches =>
    withArena((scratch) => {
      const staged = stageVector(scratch, probeKey);
      const results = scratch.allocate(8 * probeKey.length + 4);
      // The memory may have grown since the index was built.
      const current = new KeyIndex(layout, kernels, memory.bytes.buffer);
      if (staged.layout === "bytes") return current.probe(staged.offsets, staged.data, probeKey.length, results);
      if (staged.layout === "fixed") return current.probe(staged.values, 0, probeKey.length, results);
      throw internalError(`a join cannot index a ${staged.layout}.`);
    }, memory);
  return { batch, length, nextRows: index.nextRows, find };
}

function withoutNulls(matches: Matches, validity: Uint8Array | null): Matches {
  if (validity === null) return matches;
  const { probeRows, buildRows } = matches;
  let count = 0;
  for (let at = 0; at < probeRows.length; at++) {
    const row = probeRows[at];
    probeRows[count] = row;
    buildRows[count] = buildRows[at];
    count += (validity[row >>> 3] >>> (row & 7)) & 1;
  }
  return { probeRows: probeRows.subarray(0, count), buildRows: buildRows.subarray(0, count) };
}

/** Every row is written and only the matches are kept, so there is no branch to mispredict. */
function matchesOfEntries({ indices, length }: DictionaryVector, rowsByEntry: Int32Array): Matches {
  const probeRows = new Int32Array(length);
  const buildRows = new Int32Array(length);
  let count = 0;
  for (let row = 0; row < length; row++) {
    const buildRow = rowsByEntry[indices[row]];
    probeRows[count] = row;
    buildRows[count] = buildRow;
    count += ~buildRow >>> 31;
  }
  return { probeRows: probeRows.subarray(0, count), buildRows: buildRows.subarray(0, count) };
}

/** Finds the matches of a batch's keys. The strings of a dictionary are looked up once, for all the batches that share it. */
export function keyFinder(side: BuildSide): (key: Vector) => Matches {
  let known: { dictionary: FlatVector; rowsByEntry: Int32Array } | undefined;
  return (key) => {
    if (key.layout !== "dictionary") return withoutNulls(side.find(key), key.validity);
    const { dictionary } = key;
    if (dictionary !== known?.dictionary) {
      if (dictionary.layout === "fixed" || dictionary.length > MAX_ENTRIES_PER_ROW * key.length)
        return withoutNulls(side.find(flatten(key)), key.validity);
      const { probeRows, buildRows } = side.find(dictionary);
      known = { dictionary, rowsByEntry: new Int32Array(dictionary.length).fill(-1) };
      for (let at = 0; at < probeRows.length; at++) known.rowsByEntry[probeRows[at]] = buildRows[at];
    }
    return withoutNulls(matchesOfEntries(key, known.rowsByEntry), key.validity);
  };
}
