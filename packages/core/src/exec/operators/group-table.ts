import { type Arena, type KernelBuffer, withArena } from "@millrace/kernels";
import { stageBuffer } from "../../columns/batch-memory.js";
import { asBuilder, columnLength, newColumn } from "../../columns/kernel-column.js";
import { NormalizedKeys } from "../../columns/normalized-keys.js";
import { allRows, take } from "../../columns/take.js";
import type { DictionaryVector, FlatVector, Vector } from "../../columns/vector.js";
import { wordsOf } from "../../columns/words.js";
import { BINARY, type DataType } from "../../types/data-type.js";

/** Remembering a group for each combination of dictionary entries pays up to this many for each row of a batch. */
const MAX_COMBINATIONS_PER_ROW = 8;
const UNSEEN = -1;

/** The group of each row, and the rows that began a group, in the order of their groups. Valid until the next `add`. */
export interface Grouping {
  readonly groups: Int32Array;
  readonly newRows: Int32Array;
}

/** The first row, from `start` on, of each code that has no group yet. Those codes get the group 0 for now. */
function firstRowsOfUnseen(codes: Int32Array, start: number, groupsByCode: Int32Array): Int32Array {
  const rows = new Int32Array(Math.min(codes.length - start, groupsByCode.length));
  let count = 0;
  for (let row = start; row < codes.length; row++) {
    if (groupsByCode[codes[row]] !== UNSEEN) continue;
    groupsByCode[codes[row]] = 0;
    rows[count++] = row;
  }
  return rows.subarray(0, count);
}

/**
 * Numbers distinct keys 0, 1, 2, … in order of first appearance. Keys are equal as in GROUP BY: null equals null,
 * NaN equals NaN, and -0.0 equals 0.0. It lives as long as its arena.
 */
export class GroupTable {
  private readonly keys: NormalizedKeys;
  private readonly known: number;
  private readonly slots: KernelBuffer;
  private readonly results: KernelBuffer;
  private readonly codes: KernelBuffer;
  private readonly codeTable: KernelBuffer;
  private dictionaries: readonly FlatVector[] = [];
  private groupsByCode: Int32Array = new Int32Array(0);

  constructor(
    private readonly arena: Arena,
    types: readonly DataType[],
  ) {
    this.keys = new NormalizedKeys(arena, types);
    this.known = asBuilder(arena, newColumn(arena, BINARY));
    this.slots = arena.buffer();
    this.results = arena.buffer();
    this.codes = arena.buffer();
    this.codeTable = arena.buffer();
  }

  get size(): number {
    return columnLength(this.arena.memory, this.known);
  }

  get byteLength(): number {
    return this.arena.kernels.columnBytes(this.known) + this.slots.length;
  }

  add(keys: readonly Vector[], length: number): Grouping {
    const coded = keys.filter((key) => key.layout === "dictionary");
    const combinations = coded.reduce((product, key) => product * (key.dictionary.length + 1), 1);
    const isKnown = coded.every((key, index) => key.dictionary === this.dictionaries[index]);
    if (coded.length < keys.length || (!isKnown && combinations > MAX_COMBINATIONS_PER_ROW * length)) {
      return this.intern(keys, length);
    }
    if (!isKnown) {
      this.dictionaries = coded.map((key) => key.dictionary);
      this.groupsByCode = this.wordsIn(this.codeTable, combinations).fill(UNSEEN);
    }
    return this.addCoded(coded, length);
  }

  /** Only the first row with each combination of entries is looked up. */
  private addCoded(keys: readonly DictionaryVector[], length: number): Grouping {
    const { groupsByCode } = this;
    const codes = this.wordsIn(this.codes, length).fill(0);
    const { kernels } = this.arena;
    withArena((scratch) => {
      for (const { indices, validity, dictionary } of keys) {
        const bits = validity === null ? 0 : stageBuffer(scratch, validity);
        kernels.combineEntries(codes.byteOffset, length, stageBuffer(scratch, indices), bits, dictionary.length + 1);
      }
    });
    const firstUnseen = kernels.replaceKnownCodes(codes.byteOffset, 0, length, groupsByCode.byteOffset);
    if (firstUnseen === length) return { groups: codes, newRows: allRows(0) };
    const rows = firstRowsOfUnseen(codes, firstUnseen, groupsByCode);
    const { groups, newRows } = this.intern(
      keys.map((key) => take(key, rows)),
      rows.length,
    );
    for (let index = 0; index < rows.length; index++) groupsByCode[codes[rows[index]]] = groups[index];
    kernels.replaceKnownCodes(codes.byteOffset, firstUnseen, length, groupsByCode.byteOffset);
    return { groups: codes, newRows: newRows.map((index) => rows[index]) };
  }

  private intern(keys: readonly Vector[], length: number): Grouping {
    const sizeBefore = this.size;
    const results = this.wordsIn(this.results, 2 * length);
    const [groups, newRows] = [results.subarray(0, length), results.subarray(length)];
    const normalized = this.keys.encode(keys, length);
    this.arena.kernels.internKeys(
      this.known,
      this.slots.address,
      normalized.address,
      groups.byteOffset,
      newRows.byteOffset,
    );
    return { groups, newRows: newRows.subarray(0, this.size - sizeBefore) };
  }

  private wordsIn(buffer: KernelBuffer, count: number): Int32Array {
    const address = buffer.emptyWithRoom(4 * count);
    return wordsOf(this.arena.memory.view(address, 4 * count));
  }
}
