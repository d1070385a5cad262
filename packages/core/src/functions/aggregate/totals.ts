import { isValid } from "../../columns/bitmap.js";
import { withRoom } from "../../columns/bytes.js";
import { asDoubles, asLongs } from "../../columns/layouts.js";
import { valueReader, vectorFromValues } from "../../columns/values.js";
import { type FixedVector, type FlatVector, fixedVector, nullVector } from "../../columns/vector.js";
import { decimalAt, longAt, smallDecimalAt, wordsOf } from "../../columns/words.js";
import { DOUBLE, STRING } from "../../types/data-type.js";

const SAFE = Number.MAX_SAFE_INTEGER;
const BYTES_PER_CARRY = 80;

/** A running sum for each group. Doubles are summed as doubles; longs and decimals exactly, whatever their size. */
export class Totals {
  /** For longs and decimals, the part of the sum that a double holds exactly. */
  sums: Float64Array = new Float64Array(0);
  /** The rest, for the few groups that have one. */
  private readonly carried = new Map<number, bigint>();

  resize(groupCount: number): void {
    this.sums = withRoom(this.sums, groupCount);
  }

  add(groups: Int32Array, vector: FixedVector): void {
    if (vector.values instanceof Float64Array) this.addDoubles(groups, vector.values, vector.validity);
    else if (vector.values instanceof Int32Array) this.addInts(groups, vector.values, vector.validity);
    else if (vector.type.kind === "decimal") this.addDecimals(groups, wordsOf(vector.values), vector.validity);
    else this.addLongs(groups, asLongs(vector).values, vector.validity);
  }

  private addDoubles(groups: Int32Array, values: Float64Array, validity: Uint8Array | null): void {
    const { sums } = this;
    for (let row = 0; row < groups.length; row++) {
      if (isValid(validity, row)) sums[groups[row]] += values[row];
    }
  }

  private addInts(groups: Int32Array, values: Int32Array, validity: Uint8Array | null): void {
    const { sums } = this;
    for (let row = 0; row < groups.length; row++) {
      if (!isValid(validity, row)) continue;
      const sum = sums[groups[row]] + values[row];
      if (Math.abs(sum) <= SAFE) sums[groups[row]] = sum;
      else this.carry(groups[row], BigInt(values[row]));
    }
  }

  /** Adds `values[row]` to a group. `words` is the same memory. */
  addLong(group: number, values: BigInt64Array, words: Int32Array, row: number): void {
    const value = longAt(words, row);
    const sum = this.sums[group] + value;
    if (Math.abs(value) <= SAFE && Math.abs(sum) <= SAFE) this.sums[group] = sum;
    else this.carry(group, values[row]);
  }

  private addLongs(groups: Int32Array, values: BigInt64Array, validity: Uint8Array | null): void {
    const words = wordsOf(values);
    for (let row = 0; row < groups.length; row++) {
      if (isValid(validity, row)) this.addLong(groups[row], values, words, row);
    }
  }

  private addDecimals(groups: Int32Array, words: Int32Array, validity: Uint8Array | null): void {
    const { sums } = this;
    for (let row = 0; row < groups.length; row++) {
      if (!isValid(validity, row)) continue;
      const sum = sums[groups[row]] + smallDecimalAt(words, row);
      if (Math.abs(sum) <= SAFE) sums[groups[row]] = sum;
      else this.carry(groups[row], decimalAt(words, row));
    }
  }

  get byteLength(): number {
    return this.sums.byteLength + this.carried.size * BYTES_PER_CARRY;
  }

  /** The sum of longs or decimals, or NaN if only `exactAt` can give it. */
  smallAt(group: number): number {
    return this.carried.size > 0 && this.carried.has(group) ? Number.NaN : this.sums[group];
  }

  exactAt(group: number): bigint {
    return BigInt(this.sums[group]) + (this.carried.get(group) ?? 0n);
  }

  /** The carried parts go as text, since they may be wider than any type. */
  state(groupCount: number): FlatVector[] {
    const sums = fixedVector(DOUBLE, groupCount, null, this.sums);
    if (this.carried.size === 0) return [sums, nullVector(STRING, groupCount)];
    const carried = Array.from({ length: groupCount }, (_, group) => this.carried.get(group)?.toString() ?? null);
    return [sums, vectorFromValues(STRING, carried)];
  }

  merge(groups: Int32Array, [partial, carried]: readonly FlatVector[], isExact: boolean): void {
    const { values } = asDoubles(partial);
    const readCarried = valueReader(carried);
    for (let row = 0; row < groups.length; row++) {
      const sum = this.sums[groups[row]] + values[row];
      if (!isExact || Math.abs(sum) <= SAFE) this.sums[groups[row]] = sum;
      else this.carry(groups[row], BigInt(values[row]));
      if (isValid(carried.validity, row)) this.carry(groups[row], BigInt(readCarried(row) as string));
    }
  }

  /** Moves the group's whole sum over, so that its next values take the quick way again. */
  private carry(group: number, value: bigint): void {
    this.carried.set(group, this.exactAt(group) + value);
    this.sums[group] = 0;
  }
}
