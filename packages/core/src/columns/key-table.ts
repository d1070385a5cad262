import type { DataType } from "../types/data-type.js";
import { concatVectors } from "./concat.js";
import { ColumnCoder, TupleCoder } from "./key-coders.js";
import { flatten, take } from "./take.js";
import { type FlatVector, type Vector, vectorBytes } from "./vector.js";

/** A key table that does not keep the keys' values. */
class KeyNumbering {
  private readonly coder: ColumnCoder | TupleCoder;

  constructor(types: readonly DataType[]) {
    this.coder = types.length === 1 ? new ColumnCoder(types[0]) : new TupleCoder(types);
  }

  get size(): number {
    return this.coder.size;
  }

  get byteLength(): number {
    return this.coder.byteLength;
  }

  /** The id of each row's key. A new key is added, or gives -1 if `add` is false. */
  identify(keys: readonly Vector[], length: number, add: boolean): Int32Array {
    const { coder } = this;
    return coder instanceof ColumnCoder ? coder.encode(keys[0], add) : coder.encode(keys, length, add);
  }

  /** The id of the key at each of `rows`, adding the keys that are new. */
  addRows(keys: readonly Vector[], rows: Int32Array): Int32Array {
    const { coder } = this;
    if (coder instanceof ColumnCoder) return coder.encodeRows(keys[0], rows);
    const taken = keys.map((key) => take(key, rows));
    return coder.encode(taken, rows.length, true);
  }
}

/** The row at which each id from `known` up to `size` first appears. They must appear in order. */
function firstRowsOf(ids: Int32Array, known: number, size: number): Int32Array {
  const rows = new Int32Array(size - known);
  let found = 0;
  for (let row = 0; found < rows.length; row++) {
    if (ids[row] === known + found) rows[found++] = row;
  }
  return rows;
}

/**
 * Numbers distinct keys 0, 1, 2, … in order of first appearance, and keeps them. Keys are equal as in GROUP BY:
 * null equals null, NaN equals NaN, and -0.0 equals 0.0.
 */
export class KeyTable {
  private readonly numbering: KeyNumbering;
  private readonly keyParts: FlatVector[][];
  private keyPartBytes = 0;

  constructor(private readonly types: readonly DataType[]) {
    this.numbering = new KeyNumbering(types);
    this.keyParts = types.map(() => []);
  }

  get size(): number {
    return this.numbering.size;
  }

  get byteLength(): number {
    return this.numbering.byteLength + this.keyPartBytes;
  }

  /** The id of each row's key, adding the keys that are new. */
  add(keys: readonly Vector[], length: number): Int32Array {
    const known = this.size;
    const ids = this.numbering.identify(keys, length, true);
    if (this.size > known) this.keep(keys, firstRowsOf(ids, known, this.size));
    return ids;
  }

  /** The same for only these rows. */
  addRows(keys: readonly Vector[], rows: Int32Array): Int32Array {
    const known = this.size;
    const ids = this.numbering.addRows(keys, rows);
    const newRows = firstRowsOf(ids, known, this.size).map((place) => rows[place]);
    if (newRows.length > 0) this.keep(keys, newRows);
    return ids;
  }

  /** The id of each row's key, or -1. */
  find(keys: readonly Vector[], length: number): Int32Array {
    return this.numbering.identify(keys, length, false);
  }

  /** The keys in order of their ids, a vector for each key column. */
  keys(): FlatVector[] {
    return this.types.map((type, column) => {
      this.keyParts[column] = [concatVectors(type, this.keyParts[column])];
      return this.keyParts[column][0];
    });
  }

  private keep(keys: readonly Vector[], rows: Int32Array): void {
    for (const [column, key] of keys.entries()) {
      const part = flatten(take(key, rows));
      this.keyParts[column].push(part);
      this.keyPartBytes += vectorBytes(part);
    }
  }
}
