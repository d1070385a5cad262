import type { ColumnChunkInfo, ColumnMetadata } from "../metadata/structures.js";
import { chunkStart } from "../read/pages.js";

/** Describes a chunk whose pages are copied to `offset` in another file. Its page index and bloom filter stay behind. */
export function movedChunk(chunk: ColumnMetadata, offset: number): ColumnChunkInfo {
  const dictionaryBytes = Math.max(0, chunk.dataPageOffset - chunkStart(chunk));
  const metadata = {
    ...chunk,
    dictionaryPageOffset: dictionaryBytes > 0 ? offset : undefined,
    dataPageOffset: offset + dictionaryBytes,
    bloomFilterOffset: undefined,
    bloomFilterLength: undefined,
  };
  return { fileOffset: 0, metadata };
}
