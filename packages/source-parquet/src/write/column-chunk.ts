// One leaf of one row group. Values are gathered in plain form until they fill a page. The page is then encoded in
// one go, while its values and the dictionary are in the processor's cache, and kept until the row group ends.
import { type Arena, type KernelBuffer, withArena } from "@millrace/kernels";
import { bitWidthOf } from "../bytes.js";
import { Encoding, PageType, Physical } from "../metadata/structures.js";
import { BloomFilterBuilder, type BloomFilterSetup } from "./bloom-filter.js";
import { ChunkDictionary } from "./chunk-dictionary.js";
import { Levels } from "./levels.js";
import type { PageCompressor, StoredPage } from "./page-compressor.js";
import { type IndexedChunk, MAX_PAGE_BOUND, type PageSummary } from "./page-index.js";
import type { Leaf } from "./schema.js";
import type { Entries, LeafVector } from "./shred.js";
import { appendExtremes, boundsOf, overallBounds } from "./statistics.js";
import { appendPlain, dictionaryWidthOf } from "./values.js";

const PAGE_ENTRIES = 20_000;

/** What all the chunks of one column share, in all of a task's files. */
export interface ColumnSetup {
  readonly leaf: Leaf;
  readonly codecId: number;
  readonly plainPages: PageCompressor;
  readonly indexPages: PageCompressor;
  readonly triesDictionary: boolean;
  readonly bloomFilter: BloomFilterSetup | undefined;
}

/** Starts with a dictionary, and gives that up where it does not pay. Its memory belongs to the row group's arena. */
export class ColumnChunk {
  readonly bloomFilter: BloomFilterBuilder | undefined;
  private readonly definitions: Levels;
  private readonly repetitions: Levels;
  private readonly plain: KernelBuffer;
  /** The pair of extremes of each page that has values. */
  private readonly extremes: KernelBuffer;
  private dictionary: ChunkDictionary | undefined;
  private dictionaryPage: StoredPage | undefined;
  private readonly dataPages: StoredPage[] = [];
  private readonly summaries: PageSummary[] = [];
  private storedBytes = 0;
  private entries = 0;
  private rows = 0;
  private pageEntries = 0;
  private pageValues = 0;
  private pageFirstRow = 0;

  constructor(
    private readonly arena: Arena,
    private readonly setup: ColumnSetup,
  ) {
    const { leaf, triesDictionary } = setup;
    const width = triesDictionary ? dictionaryWidthOf(leaf.physical) : undefined;
    this.dictionary = width === undefined ? undefined : new ChunkDictionary(arena, width);
    this.definitions = new Levels(arena, leaf.maxDefinition);
    this.repetitions = new Levels(arena, leaf.maxRepetition);
    this.bloomFilter = setup.bloomFilter && new BloomFilterBuilder(arena, leaf, setup.bloomFilter);
    this.plain = arena.buffer();
    this.extremes = arena.buffer();
  }

  /** About what it would add to the file. */
  get fileBytes(): number {
    return this.storedBytes + this.plain.length + (this.dictionary?.fileBytes ?? 0);
  }

  get bufferedBytes(): number {
    const openPage = this.definitions.byteLength + this.repetitions.byteLength + this.plain.capacity;
    const tables = (this.dictionary?.byteLength ?? 0) + (this.bloomFilter?.byteLength ?? 0);
    return this.storedBytes + openPage + this.extremes.capacity + tables;
  }

  /** Takes the entries of whole rows, so that no page starts inside a row. A page ends at about `pageBytes`. */
  add(vector: LeafVector, entries: Entries, rows: number, pageBytes: number): void {
    this.definitions.add(entries.definitions, entries.count);
    this.repetitions.add(entries.repetitions, entries.count);
    appendPlain(this.arena.kernels, this.setup.leaf.physical, vector, entries, this.plain);
    this.pageEntries += entries.count;
    this.pageValues += entries.rowCount;
    this.rows += rows;
    if (this.pageEntries >= PAGE_ENTRIES || this.plain.length >= pageBytes) this.endPage(false);
  }

  /** The chunk's pages, and its metadata for the position `offset` in the file. */
  finish(offset: number): { pages: readonly StoredPage[]; chunk: IndexedChunk } {
    this.endPage(true);
    this.closeDictionary();
    const { dictionaryPage, summaries } = this;
    const { leaf, codecId } = this.setup;
    const pages = dictionaryPage === undefined ? this.dataPages : [dictionaryPage, ...this.dataPages];
    const nullCount = summaries.reduce((sum, page) => sum + page.nullCount, 0);
    const dataPageOffset = offset + (dictionaryPage?.size ?? 0);
    const metadata = {
      type: leaf.physical,
      encodings: [Encoding.PLAIN, Encoding.RLE, ...(dictionaryPage ? [Encoding.RLE_DICTIONARY] : [])],
      path: leaf.path,
      codec: codecId,
      valueCount: this.entries,
      uncompressedSize: pages.reduce((sum, page) => sum + page.uncompressedSize, 0),
      compressedSize: this.storedBytes,
      dataPageOffset,
      dictionaryPageOffset: dictionaryPage && offset,
      statistics: { nullCount, ...overallBounds(leaf.physical, this.extremes.view()) },
    };
    return { pages, chunk: { info: { metadata, fileOffset: 0 }, dataPageOffset, pages: summaries } };
  }

  /** The dictionary is written if a page needs it. Later pages are plain. */
  private closeDictionary(): void {
    const { dictionary } = this;
    if (dictionary === undefined) return;
    if (dictionary.size > 0) {
      const header = {
        type: PageType.DICTIONARY,
        dictionary: { valueCount: dictionary.size, encoding: Encoding.PLAIN },
      };
      this.dictionaryPage = this.setup.plainPages.page(this.arena, header, dictionary.pageBody());
      this.storedBytes += this.dictionaryPage.size;
    }
    dictionary.release();
    this.dictionary = undefined;
  }

  private endPage(isLast: boolean): void {
    const { pageEntries, pageValues, setup } = this;
    if (pageEntries === 0) return;
    this.bloomFilter?.add(this.plain);
    const extremesStart = this.extremes.length;
    const page = withArena((scratch) => {
      const body = scratch.buffer();
      this.repetitions.drainTo(body);
      this.definitions.drainTo(body);
      const encoding = this.encodeValues(scratch, body, isLast);
      const data = {
        valueCount: pageEntries,
        encoding,
        definitionEncoding: Encoding.RLE,
        repetitionEncoding: Encoding.RLE,
      };
      const compressor = encoding === Encoding.PLAIN ? setup.plainPages : setup.indexPages;
      return compressor.page(this.arena, { type: PageType.DATA, data }, body);
    }, this.arena.memory);
    const hasValues = pageValues > 0;
    const pair = this.extremes.view().subarray(extremesStart);
    this.dataPages.push(page);
    this.summaries.push({
      compressedSize: page.size,
      firstRow: this.pageFirstRow,
      nullCount: pageEntries - pageValues,
      hasValues,
      bounds: hasValues ? boundsOf(setup.leaf.physical, pair, MAX_PAGE_BOUND) : undefined,
    });
    this.storedBytes += page.size;
    this.entries += pageEntries;
    this.pageFirstRow = this.rows;
    this.pageEntries = 0;
    this.pageValues = 0;
    this.plain.length = 0;
    if (this.dictionary?.isFull) this.closeDictionary();
  }

  /** Appends the open page's values to `body`, notes their extremes, and gives their encoding. */
  private encodeValues(scratch: Arena, body: KernelBuffer, isLast: boolean): number {
    const { dictionary, plain, pageValues: count } = this;
    const { kernels } = scratch;
    const { physical } = this.setup.leaf;
    // Some readers refuse ids after a plain page, so a first page of nulls alone gives up the dictionary too.
    if (dictionary !== undefined && (count > 0 || dictionary.size > 0)) {
      const ids = scratch.allocate(4 * count);
      if (dictionary.encode(plain, count, ids, isLast)) {
        appendExtremes(kernels, physical, dictionary.distinctValues(scratch, plain, count, ids), this.extremes);
        kernels.appendHybridIds(ids, count, Math.max(1, bitWidthOf(dictionary.size - 1)), body.address);
        return Encoding.RLE_DICTIONARY;
      }
    }
    this.closeDictionary();
    appendExtremes(kernels, physical, plain, this.extremes);
    if (physical === Physical.BOOLEAN) kernels.appendPackedFlags(plain.address, body.address);
    else kernels.append(body.address, plain.data, plain.length);
    return Encoding.PLAIN;
  }
}
