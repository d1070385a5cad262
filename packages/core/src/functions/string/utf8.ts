// Walking UTF-8 by characters, which in Spark are code points.

import { isAscii, isUtf8 } from "node:buffer";
import { checkTime } from "../../columns/slice-budget.js";
import type { BytesVector } from "../../columns/vector.js";
import { usedBytes } from "./build-bytes.js";

/** A search may compare its pattern at every place of the text, so a search for a longer one watches the clock. */
export const LONG_PATTERN = 256;

export function isContinuation(byte: number): boolean {
  return (byte & 0xc0) === 0x80;
}

/** Whether every character of every row is one byte. */
export function isOneBytePerCharacter(vector: BytesVector): boolean {
  return vector.type.kind === "binary" || isAscii(usedBytes(vector));
}

/** Whether every row is valid UTF-8, which a cast from binary does not promise. */
export function isValidText(vector: BytesVector): boolean {
  const { data, offsets, length } = vector;
  const bytes = usedBytes(vector);
  if (isAscii(bytes)) return true;
  for (let row = 1; row < length; row++) {
    if (offsets[row] < offsets[length] && isContinuation(data[offsets[row]])) return false;
  }
  return isUtf8(bytes);
}

export function countCharacters(bytes: Uint8Array, start: number, end: number): number {
  let count = 0;
  for (let at = start; at < end; at++) count += +!isContinuation(bytes[at]);
  return count;
}

/** The position `count` characters after `start`, or `end`. */
export function skipCharacters(bytes: Uint8Array, start: number, end: number, count: number): number {
  let at = start;
  for (let left = count; left > 0 && at < end; left--) {
    at++;
    while (at < end && isContinuation(bytes[at])) at++;
  }
  return at;
}

function bytesEqualAt(text: Uint8Array, at: number, part: Uint8Array, start: number, end: number): boolean {
  for (let i = start; i < end; i++) if (text[at + i - start] !== part[i]) return false;
  return true;
}

/** Where `part[start..end)` first lies within `text[from..limit)`, or -1. */
export function findBytes(
  text: Uint8Array,
  from: number,
  limit: number,
  part: Uint8Array,
  start: number,
  end: number,
): number {
  if (start === end) return from;
  const first = part[start];
  for (let at = from, last = limit - (end - start); at <= last; at++) {
    if (text[at] !== first) continue;
    if (bytesEqualAt(text, at, part, start, end)) return at;
    if (end - start > LONG_PATTERN) checkTime();
  }
  return -1;
}
