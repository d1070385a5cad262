// The bounds of pages, chunks and files. A pair of extremes is the least and the greatest value in plain form.
import { viewOf } from "@millrace/core/connector";
import { type KernelBuffer, type Kernels, withArena } from "@millrace/kernels";
import { Physical, type Statistics } from "../metadata/structures.js";

/** Longer bounds are cut, to keep footers small. */
const MAX_CHUNK_BOUND = 256;
/** The next byte after each of these is not valid in its place in UTF-8, or does not exist. */
const LAST_OF_KIND = [0x7f, 0xbf, 0xff];

type ExtremesKernel = Extract<keyof Kernels, `append${string}Extremes`>;

const EXTREMES_KERNELS = new Map<number, ExtremesKernel>([
  [Physical.BOOLEAN, "appendFlagExtremes"],
  [Physical.INT32, "appendInt32Extremes"],
  [Physical.INT64, "appendInt64Extremes"],
  [Physical.FLOAT, "appendFloatExtremes"],
  [Physical.DOUBLE, "appendDoubleExtremes"],
  [Physical.FIXED_LEN_BYTE_ARRAY, "appendInt128Extremes"],
]);

export type Bounds = Required<Pick<Statistics, "minValue" | "maxValue" | "isMinExact" | "isMaxExact">>;

/** Appends the pair of extremes of some values in plain form, unless there are none. */
export function appendExtremes(kernels: Kernels, physical: number, plain: KernelBuffer, pairs: KernelBuffer): void {
  if (plain.length === 0) return;
  kernels[EXTREMES_KERNELS.get(physical) ?? "appendByteArrayExtremes"](plain.data, plain.length, pairs.address);
}

function startsCharacter(byte: number): boolean {
  return (byte & 0xc0) !== 0x80;
}

function cutBelow(bound: Uint8Array, maxBytes: number): Uint8Array {
  let end = Math.min(bound.length, maxBytes);
  while (end > 0 && end < bound.length && !startsCharacter(bound[end])) end--;
  return bound.slice(0, end);
}

/** A prefix with its last character raised by one, if there is a character that can be. */
function cutAbove(bound: Uint8Array, maxBytes: number): Uint8Array | undefined {
  if (bound.length <= maxBytes) return bound.slice();
  for (let last = maxBytes - 1; last >= 0; last--) {
    if (!startsCharacter(bound[last + 1]) || LAST_OF_KIND.includes(bound[last])) continue;
    return bound.slice(0, last + 1).with(last, bound[last] + 1);
  }
  return undefined;
}

/** What to store of a pair of extremes; `undefined` if no bounds can be stated. */
export function boundsOf(physical: number, pair: Uint8Array, maxBytes: number): Bounds | undefined {
  // Readers disagree on whether bounds may leave NaN out, so values with NaN have none.
  if (physical === Physical.FLOAT && Number.isNaN(viewOf(pair).getFloat32(0, true))) return undefined;
  if (physical === Physical.DOUBLE && Number.isNaN(viewOf(pair).getFloat64(0, true))) return undefined;
  const prefix = physical === Physical.BYTE_ARRAY ? 4 : 0;
  const middle = prefix === 0 ? pair.length / 2 : prefix + viewOf(pair).getInt32(0, true);
  const min = pair.subarray(prefix, middle);
  const max = pair.subarray(middle + prefix);
  const maxValue = cutAbove(max, maxBytes);
  if (maxValue === undefined) return undefined;
  const minValue = cutBelow(min, maxBytes);
  return { minValue, maxValue, isMinExact: min.length <= maxBytes, isMaxExact: max.length <= maxBytes };
}

/** The bounds for a footer of some values in plain form, such as the extremes of a chunk's pages. */
export function overallBounds(physical: number, plain: Uint8Array): Bounds | undefined {
  if (plain.length === 0) return undefined;
  return withArena((arena) => {
    const values = arena.buffer();
    const pair = arena.buffer();
    values.append(plain);
    appendExtremes(arena.kernels, physical, values, pair);
    return boundsOf(physical, pair.view(), MAX_CHUNK_BOUND);
  });
}
