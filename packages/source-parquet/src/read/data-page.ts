import type { FlatVector, Vector } from "@millrace/core/connector";
import { ByteReader, bitWidthOf, corrupt } from "../bytes.js";
import { Encoding, PageType } from "../metadata/structures.js";
import { bitPackedLevels, HybridDecoder } from "./encodings/hybrid.js";
import { valueDecoder } from "./encodings/value-decoder.js";
import type { Page } from "./pages.js";
import type { LeafRead } from "./projection.js";

/** A data page of either version, ready to be decoded bit by bit. */
export interface DataPage {
  /** The number of values, nulls and empty lists. */
  readonly entries: number;
  readonly repetitions: HybridDecoder;
  readonly definitions: HybridDecoder;
  /** The next values that are not null, in the type that is asked for. */
  values(count: number): Vector;
}

function levelsOf(input: ByteReader, encoding: number, greatest: number, count: number): HybridDecoder {
  const width = bitWidthOf(greatest);
  if (width === 0) return new HybridDecoder(input.take(0), 0);
  if (encoding === Encoding.BIT_PACKED) return bitPackedLevels(input, width, count);
  if (encoding !== Encoding.RLE) throw corrupt("the levels of a page have an unknown encoding.");
  return new HybridDecoder(input.take(input.int32()), width);
}

function checkIndices(indices: Int32Array, size: number): void {
  // The sign bit is set by any index that is negative or too large, so the loop needs no branch.
  const last = size - 1;
  let signs = 0;
  let i = 0;
  for (; i + 4 <= indices.length; i += 4) {
    const a = indices[i];
    const b = indices[i + 1];
    const c = indices[i + 2];
    const d = indices[i + 3];
    signs |= a | b | c | d | (last - a) | (last - b) | (last - c) | (last - d);
  }
  for (; i < indices.length; i++) signs |= indices[i] | (last - indices[i]);
  if (signs < 0) throw corrupt("an index lies outside its dictionary.");
}

function dictionaryDecoder(input: ByteReader, dictionary: FlatVector | undefined): DataPage["values"] {
  if (dictionary === undefined) throw corrupt("a page needs a dictionary that is not there.");
  const width = input.byte();
  const decoder = new HybridDecoder(input.take(input.remaining), width);
  return (length) => {
    const indices = new Int32Array(length);
    decoder.read(indices, 0, length);
    checkIndices(indices, dictionary.length);
    return { layout: "dictionary", type: dictionary.type, length, validity: null, indices, dictionary };
  };
}

/** `undefined` for a page of another kind. */
export function openDataPage(page: Page, leaf: LeafRead, dictionary: FlatVector | undefined): DataPage | undefined {
  const { type, data, dataV2 } = page.header;
  if (type !== PageType.DATA && type !== PageType.DATA_V2) return undefined;
  const { element, repetition, definition } = leaf.node;
  const input = new ByteReader(page.body);

  const withLevels = (entries: number, encoding: number, levels: [HybridDecoder, HybridDecoder]): DataPage => {
    const openValues = (): DataPage["values"] => {
      const hasIndices = encoding === Encoding.PLAIN_DICTIONARY || encoding === Encoding.RLE_DICTIONARY;
      if (hasIndices) return dictionaryDecoder(input, dictionary);
      const decode = valueDecoder(input, encoding, element, entries);
      return (count) => leaf.convert(decode(count));
    };
    // A page of nulls may lack even the header of its encoding, so the values are opened on first need.
    let opened: DataPage["values"] | undefined;
    const values = (count: number): Vector => {
      opened ??= openValues();
      return opened(count);
    };
    return { entries, repetitions: levels[0], definitions: levels[1], values };
  };

  if (type === PageType.DATA && data !== undefined) {
    return withLevels(data.valueCount, data.encoding, [
      levelsOf(input, data.repetitionEncoding, repetition, data.valueCount),
      levelsOf(input, data.definitionEncoding, definition, data.valueCount),
    ]);
  }
  if (type === PageType.DATA || dataV2 === undefined) throw corrupt("a data page lacks its header.");
  const levels = new ByteReader(page.levels);
  return withLevels(dataV2.valueCount, dataV2.encoding, [
    new HybridDecoder(levels.take(dataV2.repetitionBytes), bitWidthOf(repetition)),
    new HybridDecoder(levels.take(dataV2.definitionBytes), bitWidthOf(definition)),
  ]);
}
