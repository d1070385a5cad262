// The body of a batch is buffers. Its header lists them, and the lengths of the arrays, in the order of a walk
// through the schema. This turns those two lists into a tree, and reads parts of buffers when they are asked for.
import { type ByteRange, blockCodec, type ReadableFile, readRange, viewOf } from "@millrace/core/connector";
import { corrupt } from "../errors.js";
import { decompressFrames } from "../lz4-frame.js";
import type { FlatTable } from "../metadata/flatbuffer.js";
import { BatchSlot, Codec, TypeId, UNCOMPRESSED } from "../metadata/layout.js";
import type { ArrowField } from "../metadata/schema.js";

const MAX_BUFFER_BYTES = 2 ** 30;
const MAX_ROWS = 2 ** 31 - 1;
/** A body up to this size is read at once, since that costs less than a read for each buffer. */
const SMALL_BODY_BYTES = 256 * 1024;

type ReadBytes = (position: number, length: number) => Promise<Uint8Array>;

/** One buffer of a batch. */
export class BodyBuffer {
  private decompressed: Uint8Array | undefined;

  constructor(
    private readonly read: ReadBytes,
    readonly range: ByteRange,
    private readonly codec: number | undefined,
  ) {}

  /** Some of the bytes, aligned for any typed array. A compressed buffer is decompressed once. */
  async slice(start: number, end: number): Promise<Uint8Array> {
    if (start === end) return new Uint8Array(0);
    if (this.codec !== undefined) this.decompressed ??= await this.decompress();
    const size = this.decompressed?.length ?? this.range.end - this.range.start;
    if (!(start >= 0 && start < end && end <= size)) throw corrupt("a buffer is shorter than its array needs.");
    const bytes = this.decompressed?.subarray(start, end) ?? (await this.read(this.range.start + start, end - start));
    return bytes.byteOffset % 8 === 0 ? bytes : bytes.slice();
  }

  private async decompress(): Promise<Uint8Array> {
    const stored = await this.read(this.range.start, this.range.end - this.range.start);
    const size = stored.length < 8 ? Number.NaN : Number(viewOf(stored).getBigInt64(0, true));
    const bytes = stored.subarray(8);
    if (size === UNCOMPRESSED) return bytes;
    if (!(size >= 0 && size <= MAX_BUFFER_BYTES))
      throw corrupt("a compressed buffer is damaged, or holds more than 1 GB.");
    const result =
      this.codec === Codec.lz4
        ? decompressFrames(bytes, size)
        : (await blockCodec("zstd", "reading")).decompress(bytes, size);
    if (result.length !== size) throw corrupt("a compressed buffer has another size than it states.");
    return result;
  }
}

/** The stored values of one field in one batch. */
export interface StoredArray {
  readonly field: ArrowField;
  readonly length: number;
  readonly nullCount: number;
  /** The first is the validity, for the types that have one. */
  readonly buffers: readonly BodyBuffer[];
  readonly children: readonly StoredArray[];
}

/** Views have further buffers, whose number each batch states. */
function bufferCount({ type, dictionary }: ArrowField, variadicCounts: number[]): number {
  if (dictionary !== undefined) return 2;
  switch (type.id) {
    case TypeId.null:
    case TypeId.runEndEncoded:
      return 0;
    case TypeId.struct:
    case TypeId.fixedSizeList:
      return 1;
    case TypeId.union:
      return type.isDense ? 2 : 1;
    case TypeId.binary:
    case TypeId.utf8:
    case TypeId.largeBinary:
    case TypeId.largeUtf8:
    case TypeId.listView:
    case TypeId.largeListView:
      return 3;
    case TypeId.binaryView:
    case TypeId.utf8View:
      return 2 + Math.max(0, variadicCounts.shift() ?? 0);
    default:
      return 2;
  }
}

function bodyReader(file: ReadableFile, body: ByteRange): ReadBytes {
  if (body.end - body.start > SMALL_BODY_BYTES) return (position, length) => readRange(file, position, length);
  let whole: Uint8Array | undefined;
  return async (position, length) => {
    whole ??= await readRange(file, body.start, body.end - body.start);
    return whole.subarray(position - body.start, position - body.start + length);
  };
}

function checkedLength(length: number): number {
  if (!(length >= 0 && length <= MAX_ROWS)) throw corrupt("the length of an array is damaged.");
  return length;
}

/** The number of rows of a RecordBatch header, and an array for each field. Reads nothing yet. */
export function storedBatch(
  file: ReadableFile,
  header: FlatTable,
  body: ByteRange,
  fields: readonly ArrowField[],
): { length: number; arrays: StoredArray[] } {
  const codec = header.table(BatchSlot.compression)?.integer(0, 1);
  if (codec !== undefined && codec !== Codec.lz4 && codec !== Codec.zstd)
    throw corrupt("a batch has an unknown codec.");
  const read = bodyReader(file, body);
  const buffers = header.structs(BatchSlot.buffers, [8, 8]).map(([offset, length]) => {
    const range = { start: body.start + offset, end: body.start + offset + length };
    if (offset < 0 || length < 0 || range.end > body.end) throw corrupt("a buffer lies outside its batch.");
    return new BodyBuffer(read, range, codec);
  });
  const nodes = header.structs(BatchSlot.nodes, [8, 8]);
  const variadicCounts = header.structs(BatchSlot.variadicCounts, [8]).flat();
  let nextNode = 0;
  let nextBuffer = 0;
  const arrayOf = (field: ArrowField): StoredArray => {
    const firstBuffer = nextBuffer;
    nextBuffer += bufferCount(field, variadicCounts);
    if (nextNode >= nodes.length || nextBuffer > buffers.length) throw corrupt("a batch does not fit the schema.");
    const [length, nullCount] = nodes[nextNode++];
    const own = buffers.slice(firstBuffer, nextBuffer);
    const children = field.dictionary === undefined ? field.children.map(arrayOf) : [];
    return { field, length: checkedLength(length), nullCount, buffers: own, children };
  };
  const arrays = fields.map(arrayOf);
  const length = checkedLength(header.integer(BatchSlot.length, 8));
  const isWhole = nextNode === nodes.length && arrays.every((array) => array.length === length);
  if (!isWhole) throw corrupt("a batch does not fit the schema.");
  return { length, arrays };
}
