// How each physical type is stored plainly, and whether it may have a dictionary.
import type { KernelBuffer, Kernels, PlainWidth } from "@millrace/kernels";
import { Physical } from "../metadata/structures.js";
import type { Entries, LeafVector } from "./shred.js";

const DICTIONARY_WIDTHS = new Map<number, PlainWidth>([
  [Physical.INT32, 4],
  [Physical.FLOAT, 4],
  [Physical.INT64, 8],
  [Physical.DOUBLE, 8],
  [Physical.BYTE_ARRAY, "variable"],
]);

/** `undefined` for a type that gets no dictionary. */
export function dictionaryWidthOf(physical: number): PlainWidth | undefined {
  return DICTIONARY_WIDTHS.get(physical);
}

/** Appends the entries' values in plain form. Booleans take a byte each here; the page packs them. */
export function appendPlain(
  kernels: Kernels,
  physical: number,
  vector: LeafVector,
  { rows, rowCount }: Entries,
  { address }: KernelBuffer,
): void {
  if (vector.layout === "bytes") kernels.appendByteArrays(vector.offsets, vector.data, rows, rowCount, address);
  else if (physical === Physical.BOOLEAN) kernels.appendFlags(vector.values, rows, rowCount, address);
  else if (physical === Physical.FIXED_LEN_BYTE_ARRAY) kernels.appendPlain128(vector.values, rows, rowCount, address);
  else if (dictionaryWidthOf(physical) === 4)
    kernels.appendPlain32(vector.values, vector.width, rows, rowCount, address);
  else kernels.appendPlain64(vector.values, vector.width, rows, rowCount, address);
}
