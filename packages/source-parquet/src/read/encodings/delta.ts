// The three DELTA encodings. Each function appends a whole page's values in plain form.
import { type Arena, type KernelBuffer, withArena } from "@millrace/kernels";
import { type ByteReader, corrupt } from "../../bytes.js";
import { checkPageBytes } from "../limits.js";
import { unlessFault } from "./faults.js";

/** More than any page has values or bytes, and small enough for a kernel's arithmetic. */
const MAX_COUNT = 2 ** 31;

/** DELTA_BINARY_PACKED: at most `maxCount` integers of `size` bytes. Gives their number. */
export function readDeltas(
  { kernels }: Arena,
  input: ByteReader,
  size: 4 | 8,
  maxCount: number,
  output: KernelBuffer,
): number {
  const blockSize = input.varint();
  const miniblocks = input.varint();
  const count = input.varint();
  const miniblockSize = blockSize / miniblocks;
  const isValid = miniblockSize > 0 && miniblockSize % 8 === 0 && blockSize <= MAX_COUNT && count <= maxCount;
  if (!isValid) throw corrupt("a delta header is not valid.");
  checkPageBytes(size * count);
  const { address, remaining } = input;
  input.position += unlessFault(
    kernels.appendDeltas(address, remaining, miniblocks, miniblockSize, count, size, output.address),
  );
  return count;
}

/** How a page of byte arrays is encoded, and whether its plain form has a length before each value. */
export interface DeltaStrings {
  /** True for DELTA_BYTE_ARRAY, and false for DELTA_LENGTH_BYTE_ARRAY. */
  readonly hasPrefixes: boolean;
  readonly hasLengths: boolean;
  readonly maxCount: number;
}

/** Byte arrays, each a prefix of the one before if the encoding has those, and a suffix of its own. */
export function readDeltaStrings(arena: Arena, input: ByteReader, form: DeltaStrings, output: KernelBuffer): void {
  withArena((scratch) => {
    const prefixes = scratch.buffer();
    const lengths = scratch.buffer();
    const prefixCount = form.hasPrefixes ? readDeltas(scratch, input, 4, form.maxCount, prefixes) : undefined;
    const count = readDeltas(scratch, input, 4, form.maxCount, lengths);
    if ((prefixCount ?? count) !== count) throw corrupt("a page has unequal numbers of prefixes and suffixes.");
    const { address, remaining } = input;
    unlessFault(
      scratch.kernels.appendDeltaStrings(
        prefixes.data,
        lengths.data,
        count,
        address,
        remaining,
        form.hasLengths,
        output.address,
      ),
    );
  }, arena.memory);
}
