import {
  type Batch,
  type ByteSink,
  batchBytes,
  type FileEncoder,
  flatten,
  type StructType,
  type WrittenStatistics,
} from "@millrace/core/connector";
import { Arena, stageBatch, withArena } from "@millrace/kernels";
import { ByteWriter } from "../bytes.js";
import { type ColumnMetadata, FILE_METADATA, type FileMetadata, MAGIC } from "../metadata/structures.js";
import { ColumnChunk, type ColumnSetup } from "./column-chunk.js";
import { fileStatistics } from "./file-statistics.js";
import { type IndexedChunk, writePageIndex } from "./page-index.js";
import { type LeafVisitor, shred, topEntries } from "./shred.js";

/** Pages are joined until they make a write of this size. */
const WRITE_BYTES = 256 * 1024;
/** A page can end only between two steps. */
const MAX_STEP_ROWS = 8192;
/** The open pages of a task share this much, so that many files of many columns get smaller pages. */
const OPEN_PAGES_BYTES = 12 * 2 ** 20;
const MIN_SHARED_PAGE_BYTES = 16 * 1024;

/** What all of a task's files share. */
export interface FileSetup {
  readonly schema: StructType;
  readonly columns: readonly ColumnSetup[];
  readonly footer: Omit<FileMetadata, "rowCount" | "rowGroups">;
  readonly rowGroupRows: number;
  readonly rowGroupBytes: number;
  readonly pageBytes: number;
  openRowGroups: number;
}

interface FinishedRowGroup {
  readonly chunks: readonly IndexedChunk[];
  readonly rowCount: number;
  readonly fileOffset: number;
  readonly compressedSize: number;
}

/** A batch comes once for each of its partitions, and is measured once. */
const widestColumns = new WeakMap<Batch, number>();

/** The average size of a value in the batch's widest column. */
function widestColumn(batch: Batch): number {
  let widest = widestColumns.get(batch);
  if (widest !== undefined) return widest;
  widest = 1;
  for (const column of batch.columns) {
    const values = column.layout === "dictionary" ? column.dictionary : column;
    widest = Math.max(widest, batchBytes({ length: values.length, columns: [values] }) / Math.max(1, values.length));
  }
  widestColumns.set(batch, widest);
  return widest;
}

function metadataOf({ info }: IndexedChunk): ColumnMetadata {
  return info.metadata as ColumnMetadata;
}

/** Writes one file. It holds memory in the kernels only while a row group is open. */
export class ParquetEncoder implements FileEncoder {
  readonly borrowsBatches = true;
  bufferedBytes = 0;
  private readonly arena = new Arena();
  private chunks: ColumnChunk[] = [];
  private rows = 0;
  private offset = 0;
  private readonly rowGroups: FinishedRowGroup[] = [];

  constructor(
    private readonly sink: ByteSink,
    private readonly setup: FileSetup,
  ) {}

  async write(batch: Batch, rows?: Int32Array): Promise<void> {
    const { rowGroupRows, rowGroupBytes, pageBytes } = this.setup;
    const { length } = rows ?? batch;
    const stepRows = Math.min(MAX_STEP_ROWS, Math.ceil(pageBytes / widestColumn(batch)));
    for (let start = 0; start < length; ) {
      const count = Math.min(length - start, stepRows, rowGroupRows - this.rows);
      this.add(batch, rows, start, count);
      start += count;
      if (this.rows >= rowGroupRows || this.holdsFileBytes(rowGroupBytes)) await this.flush();
    }
  }

  async flush(): Promise<void> {
    if (this.rows === 0) return;
    const { arena, sink } = this;
    const unsent = arena.buffer();
    const send = async (): Promise<void> => {
      await sink.write(unsent.view());
      unsent.length = 0;
    };
    if (this.offset === 0) unsent.append(Buffer.from(MAGIC));
    this.offset += unsent.length;
    const fileOffset = this.offset;
    const chunks: IndexedChunk[] = [];
    for (const column of this.chunks) {
      const { pages, chunk } = column.finish(this.offset);
      chunks.push(chunk);
      for (const { address, size } of pages) {
        arena.kernels.append(unsent.address, address, size);
        this.offset += size;
        if (unsent.length >= WRITE_BYTES) await send();
      }
    }
    this.rowGroups.push({ chunks, rowCount: this.rows, fileOffset, compressedSize: this.offset - fileOffset });
    for (const [index, { bloomFilter }] of this.chunks.entries()) {
      if (bloomFilter === undefined) continue;
      const chunk = chunks[index];
      const bloomFilterLength = bloomFilter.appendTo(unsent);
      chunk.info = {
        ...chunk.info,
        metadata: { ...metadataOf(chunk), bloomFilterOffset: this.offset, bloomFilterLength },
      };
      this.offset += bloomFilterLength;
      if (unsent.length >= WRITE_BYTES) await send();
    }
    if (unsent.length > 0) await send();
    this.discard();
  }

  async finish(): Promise<void> {
    await this.flush();
    const tail = new ByteWriter();
    if (this.offset === 0) tail.append(Buffer.from(MAGIC));
    const allChunks = this.rowGroups.flatMap((group) => group.chunks);
    writePageIndex(tail, this.offset, allChunks);
    const rowGroups = this.rowGroups.map(({ chunks, ...group }) => ({
      ...group,
      columns: chunks.map((chunk) => chunk.info),
      totalBytes: chunks.reduce((sum, chunk) => sum + metadataOf(chunk).uncompressedSize, 0),
    }));
    const rowCount = rowGroups.reduce((sum, group) => sum + group.rowCount, 0);
    const footerStart = tail.length;
    FILE_METADATA.write(tail, { ...this.setup.footer, rowCount, rowGroups });
    tail.int32(tail.length - footerStart);
    tail.append(Buffer.from(MAGIC));
    await this.sink.write(tail.written());
  }

  discard(): void {
    if (this.chunks.length > 0) this.setup.openRowGroups--;
    this.chunks = [];
    this.rows = 0;
    this.bufferedBytes = 0;
    this.arena.release();
  }

  statistics(): WrittenStatistics[] {
    return this.setup.columns.flatMap(({ leaf }, index) => {
      if (leaf.maxRepetition > 0) return [];
      const chunks = this.rowGroups.map((group) => metadataOf(group.chunks[index]));
      return [fileStatistics(leaf, chunks)];
    });
  }

  /** Whether the open row group would add this much to the file. It never adds more than the memory that it holds. */
  private holdsFileBytes(bytes: number): boolean {
    return this.bufferedBytes >= bytes && this.chunks.reduce((sum, chunk) => sum + chunk.fileBytes, 0) >= bytes;
  }

  /** Adds `count` of the rows, from position `start` in `rows` or in the batch. */
  private add(batch: Batch, rows: Int32Array | undefined, start: number, count: number): void {
    const { arena, setup } = this;
    if (this.rows === 0) {
      this.chunks = setup.columns.map((column) => new ColumnChunk(arena, column));
      setup.openRowGroups++;
    }
    const share = OPEN_PAGES_BYTES / (setup.openRowGroups * setup.columns.length);
    const pageBytes = Math.min(setup.pageBytes, Math.max(MIN_SHARED_PAGE_BYTES, share));
    const columns = stageBatch(arena.memory, batch, flatten);
    withArena((scratch) => {
      const chosen = scratch.allocate(4 * count);
      if (rows === undefined) scratch.kernels.fillSequence(chosen, start, count);
      else scratch.memory.copyIn(rows.subarray(start, start + count), chosen);
      const entries = topEntries(chosen, count);
      let leaf = 0;
      this.bufferedBytes = 0;
      const addLeaf: LeafVisitor = (vector, own) => {
        const chunk = this.chunks[leaf++];
        chunk.add(vector, own, count, pageBytes);
        this.bufferedBytes += chunk.bufferedBytes;
      };
      const { fields } = setup.schema;
      for (let index = 0; index < fields.length; index++)
        shred(scratch, fields[index], columns[index], entries, addLeaf);
    }, arena.memory);
    this.rows += count;
  }
}
