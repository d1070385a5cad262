import type { ReadableFile } from "@millrace/core/connector";
import { type Arena, BLOCK_FAULTS, type KernelBuffer, snappyHeader } from "@millrace/kernels";
import { ByteReader, corrupt } from "../bytes.js";
import { pageChecksum } from "../checksum.js";
import type { PageCodec } from "../compression.js";
import { type ColumnMetadata, MAGIC, PAGE_HEADER, type PageHeader, PageType } from "../metadata/structures.js";
import { checkPageBytes } from "./limits.js";

const WINDOW_BYTES = 256 * 1024;
const USUAL_HEADER = 256;
const LARGEST_HEADER = 16 * 2 ** 20;

/** Its bytes lie in the kernels' memory, and are valid until the next page is read. */
export interface Page {
  readonly header: PageHeader;
  /** The levels of a version 2 data page, which are never compressed. */
  readonly levels: Uint8Array;
  readonly body: Uint8Array;
}

/** Where a chunk's first page starts. */
export function chunkStart({ dictionaryPageOffset = 0, dataPageOffset }: ColumnMetadata): number {
  // Some writers put 0 for a page that is not there.
  return Math.min(...[dictionaryPageOffset, dataPageOffset].filter((offset) => offset >= MAGIC.length));
}

/** Reads one column's pages, chunk after chunk, through one window. Memory goes by the page, not the chunk. */
export class PageReader {
  /** The bytes of the chunk's pages that it has given, with their headers. */
  bytesUsed = 0;
  private readonly window: KernelBuffer;
  private readonly decompressed: KernelBuffer;
  /** The part of the window that is read from the file and not yet used. */
  private start = 0;
  private end = 0;
  /** The place in the file of `end`. */
  private position = 0;
  /** It reads ahead no further than this place in the file. */
  private chunkEnd = 0;
  private codec: PageCodec;

  /** Without `onBadChecksum`, checksums are not computed. */
  constructor(
    private readonly arena: Arena,
    private readonly file: ReadableFile,
    private readonly onBadChecksum: (() => void) | undefined,
  ) {
    this.window = arena.buffer();
    this.decompressed = arena.buffer();
  }

  /** Starts on a chunk. */
  open(chunk: ColumnMetadata, codec: PageCodec): void {
    this.seek(Math.min(this.file.size, chunkStart(chunk)));
    this.readAheadTo(this.position + chunk.compressedSize);
    this.codec = codec;
    this.bytesUsed = 0;
  }

  /** Moves to the page at a place in the file. */
  seek(position: number): void {
    this.position = position;
    this.start = 0;
    this.end = 0;
  }

  /** Says where the pages that are needed end. */
  readAheadTo(position: number): void {
    this.chunkEnd = Math.min(this.file.size, position);
  }

  async next(): Promise<Page> {
    const header = await this.readHeader();
    const { compressedSize, uncompressedSize, crc } = header;
    checkPageBytes(compressedSize);
    checkPageBytes(uncompressedSize);
    if (!(await this.fill(compressedSize))) throw corrupt("a page reaches past the end of the file.");
    const stored = new ByteReader(this.unused().subarray(0, compressedSize));
    this.start += compressedSize;
    this.bytesUsed += compressedSize;
    if (crc !== undefined && this.onBadChecksum && pageChecksum(stored.bytes) !== crc) this.onBadChecksum();

    const v2 = header.type === PageType.DATA_V2 ? header.dataV2 : undefined;
    const levels = stored.take(v2 === undefined ? 0 : v2.repetitionBytes + v2.definitionBytes);
    const body = stored.take(stored.remaining);
    const { codec } = this;
    if (codec === undefined || v2?.isCompressed === false || body.length === 0) return { header, levels, body };
    const size = uncompressedSize - levels.length;
    checkPageBytes(size);
    const decompressed = codec === "snappy" ? this.snappy(body, size) : codec.decompress(body, size);
    if (decompressed.length !== size) throw corrupt("a page is smaller than its header says.");
    if (codec === "snappy") return { header, levels, body: decompressed };
    this.decompressed.length = 0;
    this.decompressed.append(decompressed);
    return { header, levels, body: this.decompressed.view() };
  }

  private unused(): Uint8Array {
    return this.arena.memory.view(this.window.data + this.start, this.end - this.start);
  }

  private snappy(block: Uint8Array, maxSize: number): Uint8Array {
    const header = snappyHeader(block, maxSize);
    if (header === undefined) throw corrupt("a snappy block cannot be read: it is larger than stated.");
    const { size, headerBytes } = header;
    const { kernels, memory } = this.arena;
    const target = this.decompressed.emptyWithRoom(size);
    const fault = kernels.snappyDecompress(block.byteOffset + headerBytes, block.length - headerBytes, target, size);
    if (fault !== 0) throw corrupt(`a snappy block cannot be read: ${BLOCK_FAULTS[fault]}.`);
    return memory.view(target, size);
  }

  /** A header does not tell its length, so one that fails to parse is tried again with more bytes. */
  private async readHeader(): Promise<PageHeader> {
    const leftInChunk = this.chunkEnd - this.position + this.end - this.start;
    for (let wanted = Math.max(1, Math.min(USUAL_HEADER, leftInChunk)); ; wanted *= 8) {
      const hasMore = await this.fill(wanted);
      const input = new ByteReader(this.unused());
      try {
        const header = PAGE_HEADER.read(input);
        this.start += input.position;
        this.bytesUsed += input.position;
        return header;
      } catch (error) {
        if (!hasMore || wanted > LARGEST_HEADER) throw error;
      }
    }
  }

  private roomInWindow(count: number): Uint8Array {
    return this.arena.memory.view(this.window.reserve(count), count);
  }

  /** False if the file ends first. It may read past `chunkEnd`, which early writers understated. */
  private async fill(count: number): Promise<boolean> {
    const kept = this.end - this.start;
    if (kept >= count) return true;
    const ahead = Math.min(Math.max(WINDOW_BYTES, count - kept + USUAL_HEADER), this.chunkEnd - this.position);
    const size = kept + Math.min(Math.max(count - kept, ahead), this.file.size - this.position);
    const { window } = this;
    const { memory } = this.arena;
    memory.bytes.copyWithin(window.data, window.data + this.start, window.data + this.end);
    window.length = kept;
    const read = await this.file.readInto(this.roomInWindow(size - kept), this.position);
    this.position += read;
    this.start = 0;
    this.end = kept + read;
    return this.end >= count;
  }
}
