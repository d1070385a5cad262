import { concatVectors, type FlatVector, nullVector, type Vector } from "@millrace/core/connector";
import type { Arena, KernelBuffer } from "@millrace/kernels";
import { ByteReader, corrupt } from "../bytes.js";
import { Encoding } from "../metadata/structures.js";
import type { DataPage } from "./data-page.js";
import { HybridDecoder } from "./encodings/hybrid.js";
import { PhysicalValues, type ValueDecoder } from "./encodings/plain.js";
import { type DecoderState, valueDecoder } from "./encodings/value-decoder.js";
import type { Page } from "./pages.js";
import type { LeafRead } from "./projection.js";

/**
 * Decodes the values of one leaf that are not null, and gathers them for a batch. Values from several pages stay
 * dictionary indices if they all are.
 */
export class LeafValues {
  private readonly state: DecoderState;
  private readonly indices: KernelBuffer;
  private dictionary: FlatVector | undefined;
  /** The batch's earlier values, from before the encoding changed. */
  private parts: Vector[] = [];

  constructor(
    private readonly arena: Arena,
    private readonly leaf: LeafRead,
  ) {
    const values = new PhysicalValues(arena, leaf.node.element);
    this.state = { arena, values, hybrid: new HybridDecoder(arena), plain: arena.buffer() };
    this.indices = arena.buffer();
  }

  /** Forgets the dictionary of the chunk before. */
  startChunk(): void {
    this.dictionary = undefined;
  }

  /** Takes a dictionary page. */
  setDictionary({ header, body }: Page): void {
    const size = header.dictionary?.valueCount ?? -1;
    if (size < 0) throw corrupt("a dictionary page lacks its header.");
    this.endPart(false);
    const { values } = this.state;
    values.plainDecoder(new ByteReader(body))(size);
    this.dictionary = this.leaf.convert(values.take(false));
  }

  /** The decoder of a data page's values, which is valid until the next page is read. */
  decoderOf({ values: input, encoding, entries }: DataPage): ValueDecoder {
    const { state, indices, dictionary } = this;
    const hasIndices = encoding === Encoding.PLAIN_DICTIONARY || encoding === Encoding.RLE_DICTIONARY;
    if (hasIndices ? state.values.count > 0 : indices.length > 0) this.endPart(false);
    if (!hasIndices) return valueDecoder(state, input, encoding, entries);
    if (dictionary === undefined) throw corrupt("a page needs a dictionary that is not there.");
    const width = input.byte();
    state.hybrid.start(input.take(input.remaining), width);
    return (count) => state.hybrid.readIndices(indices, count, dictionary.length);
  }

  /** The values since the last call, in the type that is asked for. Lent ones are valid until more are decoded. */
  take(isLent: boolean): Vector {
    this.endPart(isLent && this.parts.length === 0);
    const parts = this.parts.splice(0);
    if (parts.length === 0) return nullVector(this.leaf.type, 0);
    return parts.length === 1 ? parts[0] : concatVectors(parts[0].type, parts);
  }

  private endPart(isLent: boolean): void {
    const { dictionary, state } = this;
    if (state.values.count > 0) this.parts.push(this.leaf.convert(state.values.take(isLent)));
    const length = this.indices.length / 4;
    if (length === 0 || dictionary === undefined) return;
    const { buffer, byteOffset } = this.arena.memory.handOut(this.indices.data, 4 * length, isLent);
    const indices = new Int32Array(buffer, byteOffset, length);
    this.parts.push({ layout: "dictionary", type: dictionary.type, length, validity: null, indices, dictionary });
    this.indices.length = 0;
  }
}
