import { compareBytes, copyBytes, withRoom } from "../../columns/bytes.js";
import { compareValues, presentComparator, type RowComparator } from "../../columns/compare.js";
import { asBytes, asFixed, asNumbers } from "../../columns/layouts.js";
import { checkOffsetRange } from "../../columns/take.js";
import { type Value, valueReader, vectorFromValues } from "../../columns/values.js";
import {
  allocateValues,
  bytesVector,
  type FixedValues,
  type FlatVector,
  fixedVector,
  layoutOf,
} from "../../columns/vector.js";
import { viewOf, wordsOf } from "../../columns/words.js";
import type { DataType } from "../../types/data-type.js";
import { sliceBytes } from "../string/build-bytes.js";

/** None of the values is null. Functions that these methods give are good until the next `resize`. */
export interface Slots {
  readonly byteLength: number;
  resize(groupCount: number): void;
  /** Compares a row of the vector with a group's value. */
  comparator(vector: FlatVector): RowComparator;
  setter(vector: FlatVector): (row: number, group: number) => void;
  /** A copy of the values. */
  toVector(groupCount: number, validity: Uint8Array): FlatVector;
}

class FixedSlots implements Slots {
  private values: FixedValues;
  private capacity = 0;

  constructor(private readonly type: DataType) {
    this.values = allocateValues(type, 0);
  }

  get byteLength(): number {
    return this.values.byteLength;
  }

  resize(groupCount: number): void {
    if (groupCount <= this.capacity) return;
    this.capacity = Math.max(groupCount, 2 * this.capacity);
    const larger = allocateValues(this.type, this.capacity);
    (larger as Int32Array).set(this.values as Int32Array);
    this.values = larger;
  }

  comparator(vector: FlatVector): RowComparator {
    return presentComparator(vector, fixedVector(this.type, this.capacity, null, this.values));
  }

  setter(vector: FlatVector): (row: number, group: number) => void {
    const width = Math.ceil(allocateValues(this.type, 1).byteLength / 4);
    const [source, target] = [asFixed(vector).values, this.values].map((values) =>
      width > 1 ? wordsOf(values) : asNumbers(values),
    );
    return (row, group) => {
      for (let word = 0; word < width; word++) target[group * width + word] = source[row * width + word];
    };
  }

  toVector(groupCount: number, validity: Uint8Array): FlatVector {
    return fixedVector(
      this.type,
      groupCount,
      validity,
      this.values.slice(0, groupCount * allocateValues(this.type, 1).length),
    );
  }
}

/** A value that outgrows its place moves to the end, into twice the room, so at most half the memory is waste. */
class BytesSlots implements Slots {
  private data: Uint8Array = new Uint8Array(0);
  private view = viewOf(this.data);
  private used = 0;
  private starts: Int32Array = new Int32Array(0);
  private ends: Int32Array = new Int32Array(0);
  private rooms: Int32Array = new Int32Array(0);

  constructor(private readonly type: DataType) {}

  get byteLength(): number {
    return this.data.byteLength + 3 * this.starts.byteLength;
  }

  resize(groupCount: number): void {
    [this.starts, this.ends, this.rooms] = [this.starts, this.ends, this.rooms].map((each) =>
      withRoom(each, groupCount),
    );
  }

  comparator(vector: FlatVector): RowComparator {
    const { data, offsets } = asBytes(vector);
    return (row, group) =>
      compareBytes(data, offsets[row], offsets[row + 1], this.data, this.starts[group], this.ends[group]);
  }

  setter(vector: FlatVector): (row: number, group: number) => void {
    const { data, offsets } = asBytes(vector);
    const source = viewOf(data);
    return (row, group) => {
      const size = offsets[row + 1] - offsets[row];
      if (size > this.rooms[group]) this.move(group, Math.max(size, 2 * this.rooms[group]));
      copyBytes(source, offsets[row], this.view, this.starts[group], size);
      this.ends[group] = this.starts[group] + size;
    };
  }

  toVector(groupCount: number, validity: Uint8Array): FlatVector {
    const all = bytesVector(this.type, groupCount, validity, this.starts, this.data);
    return sliceBytes(all, this.starts.subarray(0, groupCount), this.ends, validity);
  }

  private move(group: number, room: number): void {
    this.starts[group] = this.used;
    this.rooms[group] = room;
    this.used += room;
    if (this.used <= this.data.length) return;
    checkOffsetRange(this.used);
    this.data = withRoom(this.data, this.used);
    this.view = viewOf(this.data);
  }
}

const OBJECT_BYTES = 32;

/** The heap that a value takes, roughly. */
export function valueBytes(value: Value): number {
  if (typeof value === "string" || value instanceof Uint8Array) return OBJECT_BYTES + 2 * value.length;
  if (typeof value !== "object" || value === null) return typeof value === "bigint" ? OBJECT_BYTES : 8;
  return value.reduce<number>((sum, item) => sum + valueBytes(item), OBJECT_BYTES);
}

class ValueSlots implements Slots {
  private readonly values: Value[] = [];
  byteLength = 0;

  constructor(private readonly type: DataType) {}

  resize(groupCount: number): void {
    for (; this.values.length < groupCount; this.byteLength += valueBytes(null)) this.values.push(null);
  }

  comparator(vector: FlatVector): RowComparator {
    const read = valueReader(vector);
    return (row, group) => compareValues(read(row), this.values[group]);
  }

  setter(vector: FlatVector): (row: number, group: number) => void {
    const read = valueReader(vector);
    return (row, group) => {
      const value = read(row);
      this.byteLength += valueBytes(value) - valueBytes(this.values[group]);
      this.values[group] = value;
    };
  }

  toVector(_groupCount: number, validity: Uint8Array): FlatVector {
    return { ...vectorFromValues(this.type, this.values), validity };
  }
}

export function slotsFor(type: DataType): Slots {
  if (layoutOf(type) === "bytes") return new BytesSlots(type);
  return layoutOf(type) === "fixed" && type.kind !== "boolean" && type.kind !== "void"
    ? new FixedSlots(type)
    : new ValueSlots(type);
}
