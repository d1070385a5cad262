import { isValid } from "../../columns/bitmap.js";
import { copyBytes } from "../../columns/bytes.js";
import { checkBytes, checkGrowth } from "../../columns/slice-budget.js";
import { checkOffsetRange } from "../../columns/take.js";
import type { RowPrinter } from "../../columns/text/print-value.js";
import { TextBuilder } from "../../columns/text/text-builder.js";
import { type BytesVector, bytesVector } from "../../columns/vector.js";
import { viewOf } from "../../columns/words.js";
import type { DataType } from "../../types/data-type.js";
import { MillraceError } from "../../types/errors.js";

/** Strings or binary, each row that is not null written by `print`. */
export function buildBytes(
  type: DataType,
  length: number,
  validity: Uint8Array | null,
  print: RowPrinter,
  expectedBytes = 8 * length,
): BytesVector {
  const out = new TextBuilder();
  checkBytes(expectedBytes);
  out.reserve(expectedBytes);
  const offsets = new Int32Array(length + 1);
  for (let row = 0; row < length; row++) {
    if (isValid(validity, row)) print(row, out);
    offsets[row + 1] = out.length;
    if (out.length > expectedBytes) checkGrowth(out.length - expectedBytes);
  }
  checkOffsetRange(out.length);
  return bytesVector(type, length, validity, offsets, out.bytes);
}

/** A part of each row: the bytes from `starts[row]` up to `ends[row]`. */
export function sliceBytes(
  { type, data }: BytesVector,
  starts: Int32Array,
  ends: Int32Array,
  validity: Uint8Array | null,
): BytesVector {
  const { length } = starts;
  const offsets = new Int32Array(length + 1);
  for (let row = 0; row < length; row++) offsets[row + 1] = offsets[row] + ends[row] - starts[row];
  const sliced = new Uint8Array(offsets[length]);
  const source = viewOf(data);
  const target = viewOf(sliced);
  for (let row = 0; row < length; row++) copyBytes(source, starts[row], target, offsets[row], ends[row] - starts[row]);
  return bytesVector(type, length, validity, offsets, sliced);
}

/** The longest string that JavaScript can make, less a little. */
const MAX_TEXT_LENGTH = 2 ** 29 - 32;

/** Call before a function makes one text or binary value of this length from a number or a pattern. */
export function checkTextLength(length: number): void {
  if (length > MAX_TEXT_LENGTH) {
    const reason = `one value would have a length of ${length}, and may have about 500 million.`;
    throw new MillraceError("BATCH_TOO_LARGE", reason, { hint: "Make the value smaller." });
  }
  checkGrowth(length);
}

/** The bytes that a vector's rows use. */
export function usedBytes({ data, offsets, length }: BytesVector): Uint8Array {
  return data.subarray(offsets[0], offsets[length]);
}
