// The page index, with which a reader can skip pages. It lies between the last row group and the footer.
import type { ByteWriter } from "../bytes.js";
import { COLUMN_INDEX, type ColumnChunkInfo, OFFSET_INDEX } from "../metadata/structures.js";
import type { Bounds } from "./statistics.js";

/** Longer bounds are cut, as the Java writer cuts them. */
export const MAX_PAGE_BOUND = 64;
/** The index claims nothing about the order of the pages' bounds. */
const UNORDERED = 0;
const NO_BOUND = new Uint8Array(0);

/** What the index says of one data page. */
export interface PageSummary {
  /** With its header. */
  readonly compressedSize: number;
  readonly firstRow: number;
  readonly nullCount: number;
  readonly hasValues: boolean;
  readonly bounds: Bounds | undefined;
}

/** A chunk's entry in the footer, and its pages. */
export interface IndexedChunk {
  info: ColumnChunkInfo;
  readonly dataPageOffset: number;
  readonly pages: readonly PageSummary[];
}

/** A chunk gets none if one of its pages has values without bounds, as a page with NaN does. */
function writeColumnIndex(output: ByteWriter, base: number, chunk: IndexedChunk): void {
  const { pages } = chunk;
  if (pages.some((page) => page.hasValues && page.bounds === undefined)) return;
  const start = output.length;
  COLUMN_INDEX.write(output, {
    nullPages: pages.map((page) => !page.hasValues),
    minValues: pages.map((page) => page.bounds?.minValue ?? NO_BOUND),
    maxValues: pages.map((page) => page.bounds?.maxValue ?? NO_BOUND),
    boundaryOrder: UNORDERED,
    nullCounts: pages.map((page) => page.nullCount),
  });
  chunk.info = { ...chunk.info, columnIndexOffset: base + start, columnIndexLength: output.length - start };
}

function writeOffsetIndex(output: ByteWriter, base: number, chunk: IndexedChunk): void {
  const start = output.length;
  let end = chunk.dataPageOffset;
  const pages = chunk.pages.map(({ compressedSize, firstRow }) => {
    end += compressedSize;
    return { offset: end - compressedSize, compressedSize, firstRow };
  });
  OFFSET_INDEX.write(output, { pages });
  chunk.info = { ...chunk.info, offsetIndexOffset: base + start, offsetIndexLength: output.length - start };
}

/** Writes the indexes of all of a file's chunks, and notes their places. `output` starts at `base` in the file. */
export function writePageIndex(output: ByteWriter, base: number, chunks: readonly IndexedChunk[]): void {
  for (const chunk of chunks) writeColumnIndex(output, base, chunk);
  for (const chunk of chunks) writeOffsetIndex(output, base, chunk);
}
