// Reads a file's page index. The index only saves work, so one that is damaged or does not fit its chunk is ignored.
import { MillraceError, type ReadableFile, readRange } from "@millrace/core/connector";
import { ByteReader } from "../bytes.js";
import {
  COLUMN_INDEX,
  type ColumnIndex,
  type ColumnMetadata,
  OFFSET_INDEX,
  type PageLocation,
  type RowGroup,
} from "../metadata/structures.js";
import type { Thrift } from "../metadata/thrift.js";
import { chunkStart } from "./pages.js";
import type { LeafNode } from "./schema.js";

/** The indexes of all chunks lie together before the footer. Most files' fit in one read of this size. */
const READ_BYTES = 256 * 1024;

/** What the call gives, or `undefined` if it finds the file damaged. */
export async function unlessDamaged<Result>(read: () => Promise<Result>): Promise<Result | undefined> {
  try {
    return await read();
  } catch (error) {
    if (error instanceof MillraceError && error.code === "CORRUPT_FILE") return undefined;
    throw error;
  }
}

/** Whether the pages follow each other to the chunk's end, and hold its rows in order. */
function fitsChunk(pages: readonly PageLocation[], chunk: ColumnMetadata, rowCount: number): boolean {
  const start = chunkStart(chunk);
  if (pages.length === 0 || pages[0].firstRow !== 0 || pages[0].offset < start) return false;
  return pages.every(({ offset, compressedSize, firstRow }, index) => {
    const next = pages[index + 1] ?? { offset: start + chunk.compressedSize, firstRow: rowCount };
    return compressedSize > 0 && offset + compressedSize === next.offset && firstRow < next.firstRow;
  });
}

/** The page index of one open file. */
export class PageIndex {
  private readonly blocks: { readonly start: number; readonly bytes: Uint8Array }[] = [];

  constructor(private readonly file: ReadableFile) {}

  /** Where the data pages of a leaf's chunk lie. */
  async locations({ columns, rowCount }: RowGroup, leaf: LeafNode): Promise<readonly PageLocation[] | undefined> {
    const { offsetIndexOffset, offsetIndexLength, metadata } = columns[leaf.index];
    const pages = (await this.read(OFFSET_INDEX, offsetIndexOffset, offsetIndexLength))?.pages;
    return pages !== undefined && metadata !== undefined && fitsChunk(pages, metadata, rowCount) ? pages : undefined;
  }

  /** The bounds of those pages. */
  bounds({ columns }: RowGroup, leaf: LeafNode): Promise<ColumnIndex | undefined> {
    const { columnIndexOffset, columnIndexLength } = columns[leaf.index];
    return this.read(COLUMN_INDEX, columnIndexOffset, columnIndexLength);
  }

  private async read<Value>(structure: Thrift<Value>, offset?: number, length?: number): Promise<Value | undefined> {
    if (offset === undefined || length === undefined) return undefined;
    return unlessDamaged(async () => {
      let block = this.blocks.find(({ start, bytes }) => start <= offset && offset + length <= start + bytes.length);
      if (block === undefined) {
        const size = Math.max(length, Math.min(READ_BYTES, this.file.size - offset));
        block = { start: offset, bytes: await readRange(this.file, offset, size) };
        // The bounds and the locations are read from two places, each in order.
        this.blocks.unshift(block);
        this.blocks.splice(2);
      }
      const start = offset - block.start;
      return structure.read(new ByteReader(block.bytes.subarray(start, start + length)));
    });
  }
}
