import { storeWord } from "../bits";
import { allocateZeros, Buffer } from "../memory";
import { ValueColumn } from "../text/value-column";
import { KeySet } from "./keys";

/**
 * A column of the batch that is being read from JSON, or a part of one. Its validity and its booleans have a byte for
 * each row, so that storing a row again replaces it: a record at which a kernel stops leaves nothing to undo.
 */
@unmanaged
export class JsonColumn extends ValueColumn {
  /** The number by which `declineValue` knows it. */
  id: i32 = 0;
  /** How many rows it has room for. Only the general reader makes more. */
  capacity: u32 = 0;
  /** How many values a row takes, leaving aside those in arrays and maps. */
  weight: u32 = 0;
  /** For a struct: its keys. */
  keys: KeySet | null = null;
  /** The addresses of its children follow it in memory: a struct's fields, or an item and then a map's key. */
  childCount: u32 = 0;
  /** The number of the last object that had a value for it. */
  lastObject: u64 = 0;
}

// @inline
export function childOf(column: JsonColumn, index: u32): JsonColumn {
  return load<JsonColumn>(changetype<usize>(column) + (index << 2), offsetof<JsonColumn>());
}

/** A column that `free` frees. It has no room until it is given arrays. */
export function newJsonColumn(id: i32, isNullable: bool, childCount: u32): JsonColumn {
  const column = changetype<JsonColumn>(allocateZeros(offsetof<JsonColumn>() + (childCount << 2)));
  column.id = id;
  column.isNullable = isNullable;
  column.childCount = childCount;
  return column;
}

/** Gives a string column its text, or a struct its keys. */
export function setJsonContents(column: JsonColumn, text: Buffer | null, keys: KeySet | null): void {
  column.text = text;
  column.keys = keys;
}

/** Sets one of a column's children. */
export function setJsonChild(column: JsonColumn, index: u32, child: JsonColumn, weight: u32): void {
  child.weight = weight;
  storeWord(changetype<usize>(column) + offsetof<JsonColumn>(), index, changetype<u32>(child));
}

/** `values` holds the values of a fixed width, or the offsets of text or of a list. */
export function setJsonArrays(column: JsonColumn, capacity: u32, validity: usize, values: usize): void {
  column.capacity = capacity;
  column.validity = validity;
  column.values = values;
}

/** Turns a byte for each row, 0 or 1, into a bit for each row, in place. Gives whether all of them are 1. */
export function packFlags(flags: usize, count: u32): bool {
  let setCount: u32 = 0;
  for (let done: u32 = 0; done < count; done += 16) {
    const bits = i8x16.bitmask(i8x16.shl(v128.load(flags + done), 7)) & ((1 << min(16, count - done)) - 1);
    store<u16>(flags + (done >> 3), bits);
    setCount += popcnt(bits);
  }
  return setCount === count;
}
