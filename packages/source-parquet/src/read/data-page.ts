import { ByteReader, bitWidthOf, corrupt } from "../bytes.js";
import { Encoding, PageType } from "../metadata/structures.js";
import { bitPackedRun } from "./encodings/hybrid.js";
import type { Page } from "./pages.js";
import type { LeafNode } from "./schema.js";

/** The parts of a data page of either version. */
export interface DataPage {
  /** The number of values, nulls and empty lists. */
  readonly entries: number;
  /** The levels, in the hybrid encoding. */
  readonly repetitions: Uint8Array;
  readonly definitions: Uint8Array;
  readonly encoding: number;
  readonly values: ByteReader;
}

function levelsOf(input: ByteReader, encoding: number, maxLevel: number, count: number): Uint8Array {
  if (maxLevel === 0) return input.take(0);
  if (encoding === Encoding.BIT_PACKED) return bitPackedRun(input, bitWidthOf(maxLevel), count);
  if (encoding !== Encoding.RLE) throw corrupt("the levels of a page have an unknown encoding.");
  return input.take(input.int32());
}

/** `undefined` for a page of another kind. */
export function openDataPage(page: Page, { repetition, definition }: LeafNode): DataPage | undefined {
  const { type, data, dataV2 } = page.header;
  if (type !== PageType.DATA && type !== PageType.DATA_V2) return undefined;
  const values = new ByteReader(page.body);
  if (type === PageType.DATA && data !== undefined) {
    const repetitions = levelsOf(values, data.repetitionEncoding, repetition, data.valueCount);
    const definitions = levelsOf(values, data.definitionEncoding, definition, data.valueCount);
    return { entries: data.valueCount, repetitions, definitions, encoding: data.encoding, values };
  }
  if (type === PageType.DATA || dataV2 === undefined) throw corrupt("a data page lacks its header.");
  const levels = new ByteReader(page.levels);
  const repetitions = levels.take(dataV2.repetitionBytes);
  const definitions = levels.take(dataV2.definitionBytes);
  return { entries: dataV2.valueCount, repetitions, definitions, encoding: dataV2.encoding, values };
}
