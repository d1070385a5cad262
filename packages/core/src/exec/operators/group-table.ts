import type { Arena, KernelBuffer } from "@millrace/kernels";
import { getBit } from "../../columns/bitmap.js";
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

/** Adds one more key to each row's combination of entries. The entry after the last stands for null. */
function combine(codes: Int32Array, { indices, validity, dictionary }: DictionaryVector): void {
  const size = dictionary.length + 1;
  if (validity === null) for (let row = 0; row < codes.length; row++) codes[row] = codes[row] * size + indices[row];
  else {
    for (let row = 0; row < codes.length; row++) {
      codes[row] = codes[row] * size + (getBit(validity, row) ? indices[row] : size - 1);
    }
  }
}

/** Replaces codes by their groups, and gives the first row whose code has none. */
function replaceKnownCodes(codes: Int32Array, groupsByCode: Int32Array, start: number): number {
  let row = start;
  for (; row < codes.length && groupsByCode[codes[row]] >= 0; row++) codes[row] = groupsByCode[codes[row]];
  return row;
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
  private dictionaries: readonly FlatVector[] = [];
  private groupsByCode = new Int32Array(0);

  constructor(
    private readonly arena: Arena,
    types: readonly DataType[],
  ) {
    this.keys = new NormalizedKeys(arena, types);
    this.known = asBuilder(arena, newColumn(arena, BINARY));
    this.slots = arena.buffer();
    this.results = arena.buffer();
    this.codes = arena.buffer();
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
      this.groupsByCode = new Int32Array(combinations).fill(UNSEEN);
    }
    return this.addCoded(coded, length);
  }

  /** Only the first row with each combination of entries is looked up. */
  private addCoded(keys: readonly DictionaryVector[], length: number): Grouping {
    const { groupsByCode } = this;
    const codes = this.wordsIn(this.codes, length).fill(0);
    for (const key of keys) combine(codes, key);
    const firstUnseen = replaceKnownCodes(codes, groupsByCode, 0);
    if (firstUnseen === length) return { groups: codes, newRows: allRows(0) };
    const unseen: number[] = [];
    for (let row = firstUnseen; row < length; row++) {
      if (groupsByCode[codes[row]] !== UNSEEN) continue;
      groupsByCode[codes[row]] = 0;
      unseen.push(row);
    }
    const rows = Int32Array.from(unseen);
    const { groups, newRows } = this.intern(
      keys.map((key) => take(key, rows)),
      rows.length,
    );
    for (let index = 0; index < rows.length; index++) groupsByCode[codes[rows[index]]] = groups[index];
    replaceKnownCodes(codes, groupsByCode, firstUnseen);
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
