import { BatchSizes, type Vector } from "@millrace/core/connector";
import type { Arena, KernelBuffer } from "@millrace/kernels";
import { bitWidthOf, corrupt } from "../bytes.js";
import { pageCodec } from "../compression.js";
import { type ColumnMetadata, type PageLocation, PageType } from "../metadata/structures.js";
import { type DataPage, openDataPage } from "./data-page.js";
import { HybridDecoder } from "./encodings/hybrid.js";
import type { ValueDecoder } from "./encodings/plain.js";
import { LeafValues } from "./leaf-values.js";
import { checkEntries } from "./limits.js";
import { chunkStart, type PageReader } from "./pages.js";
import type { LeafRead } from "./projection.js";
import type { RowRange } from "./row-ranges.js";

/** What one leaf holds for some rows. The levels are valid until the next read. */
export interface LeafData {
  readonly entries: number;
  /** `undefined` outside any list where every entry has a value, or where `validity` tells all. */
  readonly definitions: Int32Array | undefined;
  /** The levels as bits, for the usual leaf, whose levels are 0 and 1. */
  readonly validity: Uint8Array | null;
  /** `undefined` outside any list. */
  readonly repetitions: Int32Array | undefined;
  /** One for each entry that has a value. */
  readonly values: Vector;
}

/** Reads one leaf, chunk after chunk, a batch of rows at a time. Its buffers belong to the arena. */
export class ColumnReader {
  private readonly values: LeafValues;
  private readonly levels: HybridDecoder;
  private chunk: ColumnMetadata | undefined;
  /** The number of the chunk's next row. */
  private row = 0;
  /** At most this many entries lie in the pages of the chunk that are not open yet. */
  private leftInChunk = 0;
  /** After a jump, which leaves the entries in doubt, the number of those pages. */
  private pagesLeft = Infinity;

  // The open page.
  private page: DataPage | undefined;
  private decodeValues: ValueDecoder | undefined;
  private leftInPage = 0;
  private readonly pageRepetitions: KernelBuffer;
  /** Levels that had to be rewritten in the hybrid encoding. */
  private readonly rewrittenLevels: KernelBuffer;

  // The batch that is being read. Its definition levels stay empty for as long as every entry has a value.
  private entries = 0;
  private present = 0;
  private readonly definitions: KernelBuffer;
  private readonly repetitions: KernelBuffer;

  constructor(
    private readonly arena: Arena,
    readonly leaf: LeafRead,
    readonly pages: PageReader,
  ) {
    this.values = new LeafValues(arena, leaf);
    this.levels = new HybridDecoder(arena);
    this.pageRepetitions = arena.buffer();
    this.rewrittenLevels = arena.buffer();
    this.definitions = arena.buffer();
    this.repetitions = arena.buffer();
  }

  get isAtEnd(): boolean {
    return this.leftInPage === 0 && this.leftInChunk === 0;
  }

  /** Starts on a chunk. */
  async open(chunk: ColumnMetadata): Promise<void> {
    this.pages.open(chunk, await pageCodec(chunk.codec, "reading"));
    this.values.startChunk();
    this.chunk = chunk;
    this.row = 0;
    this.leftInPage = 0;
    this.leftInChunk = chunk.valueCount;
    this.pagesLeft = Infinity;
  }

  /** Moves on to the start of a range of rows. With the chunk's `locations`, the pages before it are not read. */
  async skipTo({ start, end }: RowRange, locations: readonly PageLocation[] | undefined): Promise<void> {
    if (locations !== undefined && this.chunk !== undefined) {
      const first = locations.findLastIndex(({ firstRow }) => firstRow <= start);
      const last = locations.findLast(({ firstRow }) => firstRow < end) ?? locations[first];
      if (locations[first].firstRow > this.row) await this.jump(this.chunk, locations, first);
      this.pages.readAheadTo(last.offset + last.compressedSize);
    }
    while (this.row < start) await this.read(Math.min(BatchSizes.MOST, start - this.row), true);
  }

  /** The next rows. If they are lent, their values too are valid only until the next read. */
  async read(rows: number, isLent: boolean): Promise<LeafData> {
    const { definitions, repetitions } = this;
    const { repetition, definition } = this.leaf.node;
    this.entries = 0;
    this.present = 0;
    definitions.length = 0;
    repetitions.length = 0;
    await (repetition > 0 ? this.readRepeated(rows) : this.readFlat(rows));
    this.row += rows;
    const { entries } = this;
    const hasBits = repetition === 0 && definition === 1;
    const hasNulls = this.present < entries;
    return {
      entries,
      definitions: !hasBits && definitions.length > 0 ? this.wordsOf(definitions) : undefined,
      validity: hasBits && hasNulls ? this.arena.memory.handOut(definitions.data, (entries + 7) >>> 3, isLent) : null,
      repetitions: repetition > 0 ? this.wordsOf(repetitions) : undefined,
      values: this.values.take(isLent),
    };
  }

  private wordsOf({ data, length }: KernelBuffer): Int32Array {
    return new Int32Array(this.arena.memory.bytes.buffer, data, length / 4);
  }

  private async jump(chunk: ColumnMetadata, locations: readonly PageLocation[], index: number): Promise<void> {
    if (this.row === 0 && chunkStart(chunk) < locations[0].offset) {
      this.pages.readAheadTo(locations[0].offset);
      this.values.setDictionary(await this.pages.next());
    }
    this.pages.seek(locations[index].offset);
    this.row = locations[index].firstRow;
    this.leftInPage = 0;
    this.pagesLeft = locations.length - index;
  }

  private async readFlat(rows: number): Promise<void> {
    while (this.entries < rows) {
      if (this.leftInPage === 0) await this.nextPage();
      const count = Math.min(rows - this.entries, this.leftInPage);
      this.takeEntries(
        count,
        this.leaf.node.definition === 1 ? this.readValidity(count, rows) : this.readLevels(count),
      );
    }
  }

  /** A row ends only where the next one starts, which may be on a later page. */
  private async readRepeated(rows: number): Promise<void> {
    let started = 0;
    do {
      if (this.leftInPage === 0) await this.nextPage();
      const levels = this.wordsOf(this.pageRepetitions);
      const start = levels.length - this.leftInPage;
      if (started === 0 && levels[start] !== 0) throw corrupt("a column starts in the middle of a row.");
      let end = start;
      for (; end < levels.length; end++) {
        if (levels[end] !== 0) continue;
        if (started === rows) break;
        started++;
      }
      checkEntries(this.entries + end - start);
      this.repetitions.append(levels.subarray(start, end));
      if (end > start) this.takeEntries(end - start, this.readLevels(end - start));
    } while (this.leftInPage === 0 && (this.leftInChunk > 0 || started < rows));
  }

  /** As `readLevels`, but keeps the levels as bits. */
  private readValidity(count: number, rows: number): number {
    const { definitions, entries } = this;
    const { kernels } = this.arena;
    if (definitions.length === 0) {
      if (this.levels.skipRun(1, count)) return count;
      kernels.appendEqualBits(true, entries, definitions.reserve((rows + 7) >>> 3), 0);
      definitions.length = (rows + 7) >>> 3;
    }
    this.levels.readBits(count, definitions.data, entries);
    return kernels.countSetBits(definitions.data, entries, entries + count);
  }

  /** Reads the definition levels of the next `count` entries, and gives the number of those that have a value. */
  private readLevels(count: number): number {
    const { definitions, entries } = this;
    const { kernels } = this.arena;
    const { definition, repetition } = this.leaf.node;
    if (definitions.length === 0) {
      if (repetition === 0 && this.levels.skipRun(definition, count)) return count;
      kernels.fillWords(definitions.reserve(4 * entries), definition, entries);
      definitions.length = 4 * entries;
    }
    this.levels.readLevels(definitions, count, definition);
    return kernels.countWord(definitions.data + 4 * entries, count, definition);
  }

  private takeEntries(count: number, present: number): void {
    // A page of nulls may lack even the header of its encoding, so the values are opened on first need.
    if (present > 0 && this.page !== undefined) {
      this.decodeValues ??= this.values.decoderOf(this.page);
      this.decodeValues(present);
    }
    this.entries += count;
    this.present += present;
    this.leftInPage -= count;
  }

  private startLevels(bytes: Uint8Array, maxLevel: number): void {
    const { rewrittenLevels } = this;
    const isInPage = this.arena.memory.holds(bytes);
    rewrittenLevels.length = 0;
    if (!isInPage) rewrittenLevels.append(bytes);
    this.levels.start(isInPage ? bytes : rewrittenLevels.view(), bitWidthOf(maxLevel));
  }

  private async nextPage(): Promise<void> {
    const { node } = this.leaf;
    while (this.leftInPage === 0) {
      if (this.leftInChunk <= 0) throw corrupt("a column has fewer rows than its row group.");
      const stored = await this.pages.next();
      if (stored.header.type === PageType.DICTIONARY) this.values.setDictionary(stored);
      const page = openDataPage(stored, node);
      if (page === undefined) continue;
      if (page.entries < 0 || page.entries > this.leftInChunk) throw corrupt("a page has more values than its column.");
      if (node.repetition > 0) {
        checkEntries(page.entries);
        this.startLevels(page.repetitions, node.repetition);
        this.pageRepetitions.length = 0;
        this.levels.readLevels(this.pageRepetitions, page.entries, node.repetition);
      }
      this.startLevels(page.definitions, node.definition);
      this.leftInChunk = --this.pagesLeft === 0 ? 0 : this.leftInChunk - page.entries;
      this.leftInPage = page.entries;
      this.page = page;
      this.decodeValues = undefined;
    }
  }
}
