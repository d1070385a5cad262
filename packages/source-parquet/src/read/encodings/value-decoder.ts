import type { Arena, KernelBuffer } from "@millrace/kernels";
import { ByteReader, corrupt, unsupported } from "../../bytes.js";
import { Encoding, Physical } from "../../metadata/structures.js";
import { readDeltaStrings, readDeltas } from "./delta.js";
import type { HybridDecoder } from "./hybrid.js";
import { type PhysicalValues, type ValueDecoder, valueBytes } from "./plain.js";

/** What a column keeps from page to page for decoding its values. */
export interface DecoderState {
  readonly arena: Arena;
  readonly values: PhysicalValues;
  readonly hybrid: HybridDecoder;
  /** The page's values in plain form, if they are stored in another. */
  readonly plain: KernelBuffer;
}

function expandToPlain(
  { arena, values, plain }: DecoderState,
  input: ByteReader,
  encoding: number,
  maxCount: number,
): void {
  const { type } = values.element;
  const hasLengths = type === Physical.BYTE_ARRAY;
  if (encoding === Encoding.DELTA_BINARY_PACKED && (type === Physical.INT32 || type === Physical.INT64)) {
    readDeltas(arena, input, type === Physical.INT32 ? 4 : 8, maxCount, plain);
  } else if (encoding === Encoding.DELTA_LENGTH_BYTE_ARRAY && hasLengths) {
    readDeltaStrings(arena, input, { hasPrefixes: false, hasLengths, maxCount }, plain);
  } else if (encoding === Encoding.DELTA_BYTE_ARRAY && (hasLengths || type === Physical.FIXED_LEN_BYTE_ARRAY)) {
    readDeltaStrings(arena, input, { hasPrefixes: true, hasLengths, maxCount }, plain);
  } else if (encoding === Encoding.BYTE_STREAM_SPLIT && !hasLengths && type !== Physical.BOOLEAN) {
    const size = valueBytes(values.element);
    const count = input.remaining / size;
    if (!Number.isInteger(count) || size < 0) throw corrupt("the byte streams of a page differ in length.");
    arena.kernels.joinStreams(input.address, count, size, plain.address);
  } else if (Object.values(Encoding).includes(encoding)) {
    throw corrupt("a page's encoding does not suit its column.");
  } else {
    throw unsupported(
      `Parquet's encoding number ${encoding} is not supported.`,
      "Write the file with another encoding.",
    );
  }
}

/** For a page of at most `maxCount` values, in any encoding other than a dictionary's. */
export function valueDecoder(state: DecoderState, input: ByteReader, encoding: number, maxCount: number): ValueDecoder {
  const { values, hybrid, plain } = state;
  if (encoding === Encoding.PLAIN) return values.plainDecoder(input);
  if (encoding === Encoding.RLE && values.element.type === Physical.BOOLEAN) {
    hybrid.start(input.take(input.int32()), 1);
    return (count) => values.addBits(count, (bitmap, length) => hybrid.readBits(count, bitmap, length));
  }
  plain.length = 0;
  expandToPlain(state, input, encoding, maxCount);
  return values.plainDecoder(new ByteReader(plain.view()));
}
