// Strings and binary values, in Arrow's three layouts: offsets, views, and a fixed size.
import { isAscii, isUtf8 } from "node:buffer";
import {
  type BytesVector,
  bytesVector,
  copyBytes,
  type DataType,
  isValid,
  viewOf,
  wordsOf,
} from "@millrace/core/connector";
import { corrupt } from "../errors.js";
import { TypeId } from "../metadata/layout.js";
import type { StoredArray } from "./body.js";

const VIEW_WORDS = 4;
const MAX_INLINE_BYTES = 12;
const MAX_VALUE_BYTES = 2 ** 30;
const LARGE_TYPES: readonly number[] = [TypeId.largeBinary, TypeId.largeUtf8, TypeId.largeList];

/** The offsets of some rows, moved to start at 0, and where the first row's items start. */
export async function readOffsets(
  { field, buffers }: StoredArray,
  start: number,
  end: number,
): Promise<{ offsets: Int32Array; first: number }> {
  const isLarge = LARGE_TYPES.includes(field.type.id);
  const width = isLarge ? 8 : 4;
  const words = wordsOf(await buffers[1].slice(start * width, (end + 1) * width));
  const offsetAt = (row: number): number =>
    isLarge ? words[2 * row + 1] * 2 ** 32 + (words[2 * row] >>> 0) : words[row];
  const first = offsetAt(0);
  const offsets = new Int32Array(end - start + 1);
  for (let row = 1; row < offsets.length; row++) {
    const offset = offsetAt(row) - first;
    if (offset < offsets[row - 1] || offset > MAX_VALUE_BYTES) throw corrupt("the offsets of an array are damaged.");
    offsets[row] = offset;
  }
  return { offsets, first };
}

type Bytes = Pick<BytesVector, "offsets" | "data">;

/** A view is a length, and then either a short value, or a prefix, a buffer's number and an offset into that buffer. */
async function readViews(
  { buffers }: StoredArray,
  start: number,
  end: number,
  validity: Uint8Array | null,
): Promise<Bytes> {
  const views = await buffers[1].slice(4 * VIEW_WORDS * start, 4 * VIEW_WORDS * end);
  const words = wordsOf(views);
  const count = end - start;
  const offsets = new Int32Array(count + 1);
  // Of each further buffer, only the span that these rows use is read.
  const spans = buffers.slice(2).map(() => ({ start: Infinity, end: 0 }));
  for (let row = 0, at = 0; row < count; row++, at += VIEW_WORDS) {
    const length = isValid(validity, row) ? words[at] : 0;
    const span = spans[words[at + 2]];
    const isSound = length >= 0 && (length <= MAX_INLINE_BYTES || span !== undefined);
    if (!isSound || offsets[row] + length > MAX_VALUE_BYTES) throw corrupt("the views of an array are damaged.");
    offsets[row + 1] = offsets[row] + length;
    if (length <= MAX_INLINE_BYTES) continue;
    span.start = Math.min(span.start, words[at + 3]);
    span.end = Math.max(span.end, words[at + 3] + length);
  }
  const sources: DataView[] = [];
  for (const [index, span] of spans.entries()) {
    if (span.start !== Infinity) sources[index] = viewOf(await buffers[2 + index].slice(span.start, span.end));
  }
  const data = new Uint8Array(offsets[count]);
  const inline = viewOf(views);
  const target = viewOf(data);
  for (let row = 0, at = 0; row < count; row++, at += VIEW_WORDS) {
    const length = offsets[row + 1] - offsets[row];
    const index = words[at + 2];
    if (length <= MAX_INLINE_BYTES) copyBytes(inline, 4 * (at + 1), target, offsets[row], length);
    else copyBytes(sources[index], words[at + 3] - spans[index].start, target, offsets[row], length);
  }
  return { offsets, data };
}

async function readLayout(array: StoredArray, start: number, end: number, validity: Uint8Array | null): Promise<Bytes> {
  const { id, width = 0 } = array.field.type;
  if (id === TypeId.utf8View || id === TypeId.binaryView) return readViews(array, start, end, validity);
  if (id === TypeId.fixedSizeBinary) {
    const data = await array.buffers[1].slice(start * width, end * width);
    return { offsets: Int32Array.from({ length: end - start + 1 }, (_, row) => row * width), data };
  }
  const { offsets, first } = await readOffsets(array, start, end);
  return { offsets, data: await array.buffers[2].slice(first, first + offsets[end - start]) };
}

function checkUtf8({ offsets, data }: Bytes, validity: Uint8Array | null): void {
  if (isAscii(data)) return;
  const startsCharacter = (offset: number): boolean => (data[offset] & 0xc0) !== 0x80;
  if (isUtf8(data) && offsets.every(startsCharacter)) return;
  // The bytes under a null may be anything.
  for (let row = 0; row < offsets.length - 1; row++) {
    if (isValid(validity, row) && !isUtf8(data.subarray(offsets[row], offsets[row + 1])))
      throw corrupt("a string is not UTF-8.");
  }
}

/** Some rows of an array of strings or binary values. */
export async function readBytes(
  array: StoredArray,
  type: DataType,
  start: number,
  end: number,
  validity: Uint8Array | null,
): Promise<BytesVector> {
  const bytes = await readLayout(array, start, end, validity);
  if (type.kind === "string") checkUtf8(bytes, validity);
  return bytesVector(type, end - start, validity, bytes.offsets, bytes.data);
}
