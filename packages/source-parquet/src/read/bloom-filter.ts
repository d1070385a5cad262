// Rules out a row group whose bloom filters lack every value that an equality or an IN asks for.
import {
  type ColumnReference,
  compareValues,
  type Predicate,
  plainBytes,
  type ReadableFile,
  readRange,
  type Value,
  vectorFromValues,
} from "@millrace/core/connector";
import { withArena } from "@millrace/kernels";
import { ByteReader } from "../bytes.js";
import { BLOOM_BLOCK_BYTES, BLOOM_FILTER_HEADER, Physical, type RowGroup } from "../metadata/structures.js";
import { valueBytes } from "./encodings/plain.js";
import type { FilePlan } from "./file-plan.js";
import { unlessDamaged } from "./page-index.js";
import type { LeafRead } from "./projection.js";
import { boundValue } from "./row-group-filter.js";
import { annotationOf } from "./types/annotation.js";

const MAX_HEADER_BYTES = 64;
/** A larger filter costs about as much to read as the chunk that it stands for. */
const MAX_FILTER_BYTES = 4 * 2 ** 20;
const MICROS_PER_MILLI = 1000n;

/** An integer in two's complement, least significant byte first, cut or widened to `size` bytes. */
function resized(bytes: Uint8Array, size: number): Uint8Array {
  const result = new Uint8Array(size).fill(bytes[bytes.length - 1] >= 0x80 ? 0xff : 0);
  result.set(bytes.subarray(0, size));
  return result;
}

/** The bytes that the value probably has in the file. `undefined` where several stored values may read as this one. */
function likelyBytes({ node: { element }, type }: LeafRead, value: Value): Uint8Array | undefined {
  const annotation = annotationOf(element);
  const vector = vectorFromValues(type, [value]);
  if (vector.layout === "bytes") {
    return ["string", "binary", "uuid"].includes(annotation.kind)
      ? vector.data.subarray(0, vector.offsets[1])
      : undefined;
  }
  if (vector.layout !== "fixed" || element.type === Physical.BYTE_ARRAY) return undefined;
  const bytes = plainBytes(vector.values);
  const stored = resized(bytes, valueBytes(element));
  // Times before 1970 may be in another calendar.
  const isEarly = bytes[bytes.length - 1] >= 0x80;
  switch (annotation.kind) {
    case "integer":
      return type.kind === "float" || type.kind === "double" ? undefined : stored;
    case "decimal":
      if (type.kind !== "decimal") return undefined;
      return element.type === Physical.FIXED_LEN_BYTE_ARRAY ? stored.reverse() : stored;
    case "float":
    case "double":
      // There are two zeros, and many NaNs.
      return value === 0 || Number.isNaN(value) ? undefined : stored;
    case "date":
      return isEarly ? undefined : stored;
    case "timestamp":
      if (isEarly || annotation.unit === "nanos") return undefined;
      if (annotation.unit === "micros" || type.kind === "long") return stored;
      return plainBytes(new BigInt64Array(stored.buffer).map((micros) => micros / MICROS_PER_MILLI));
    default:
      return undefined;
  }
}

/** The plain form of the one stored value that reads as `value`, if that can be told. */
function storedBytes(leaf: LeafRead, value: Value): Uint8Array | undefined {
  const bytes = likelyBytes(leaf, value);
  const readBack = boundValue(bytes, leaf);
  return readBack !== undefined && readBack !== null && compareValues(readBack, value) === 0 ? bytes : undefined;
}

async function readFilter(file: ReadableFile, offset: number): Promise<Uint8Array | undefined> {
  const start = new ByteReader(await readRange(file, offset, Math.min(MAX_HEADER_BYTES, file.size - offset)));
  const { size } = BLOOM_FILTER_HEADER.read(start);
  if (size <= 0 || size > MAX_FILTER_BYTES || size % BLOOM_BLOCK_BYTES !== 0) return undefined;
  const filter = await readRange(file, offset + start.position, size);
  // A filter has no checksum, but one without any bit has plainly not been written.
  return filter.some((byte) => byte !== 0) ? filter : undefined;
}

/** The bloom filters of one row group. Each is read when a predicate first needs it. */
export class BloomFilters {
  private readonly filters = new Map<number, Uint8Array | undefined>();

  constructor(
    private readonly file: ReadableFile,
    private readonly plan: FilePlan,
    private readonly group: RowGroup,
  ) {}

  /** False only if the filters prove that no row passes all of the scan's predicates. */
  async mayMatch(): Promise<boolean> {
    for (const predicate of this.plan.predicates) if (!(await this.mayPass(predicate))) return false;
    return true;
  }

  private async mayPass(predicate: Predicate): Promise<boolean> {
    switch (predicate.op) {
      case "and":
        return (await this.mayPass(predicate.left)) && this.mayPass(predicate.right);
      case "or":
        return (await this.mayPass(predicate.left)) || this.mayPass(predicate.right);
      case "=":
        return this.mayHoldAny(predicate.column, [predicate.value]);
      case "in":
        return this.mayHoldAny(predicate.column, predicate.values);
      default:
        return true;
    }
  }

  private async mayHoldAny(column: ColumnReference, values: readonly Value[]): Promise<boolean> {
    const leaf = this.plan.leafOf(column);
    if (leaf === undefined || leaf === "missing") return true;
    const offset = this.group.columns[leaf.node.index].metadata?.bloomFilterOffset;
    if (offset === undefined || offset <= 0) return true;
    if (!this.filters.has(offset)) this.filters.set(offset, await unlessDamaged(() => readFilter(this.file, offset)));
    const filter = this.filters.get(offset);
    if (filter === undefined) return true;
    return withArena((arena) => {
      const address = arena.copyOf(filter);
      return values.some((value) => {
        const bytes = storedBytes(leaf, value);
        return (
          bytes === undefined ||
          arena.kernels.bloomFilterMayHold(address, filter.length, arena.copyOf(bytes), bytes.length)
        );
      });
    });
  }
}
