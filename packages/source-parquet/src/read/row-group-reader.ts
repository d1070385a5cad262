import {
  type BatchSizes,
  type DecodedBatch,
  type ReadableFile,
  type ScanMetrics,
  toMillraceError,
} from "@millrace/core/connector";
import type { Arena } from "@millrace/kernels";
import { corrupt } from "../bytes.js";
import type { RowGroup } from "../metadata/structures.js";
import type { ReadOptions } from "../options.js";
import { assemble } from "./assemble.js";
import { BloomFilters } from "./bloom-filter.js";
import { ColumnReader, type LeafData } from "./column-reader.js";
import type { FilePlan } from "./file-plan.js";
import { chunkOf } from "./footer.js";
import { PageIndex } from "./page-index.js";
import { PageReader } from "./pages.js";
import { matchingRanges, type RowRange } from "./row-ranges.js";

/** Batches of wide rows are cut short at about this size. */
const BATCH_BYTES = 16 * 2 ** 20;

/** The bytes of the chunks that a scan reads from a row group. */
export function chunkBytes(group: RowGroup, { leaves }: FilePlan, size: "compressedSize" | "uncompressedSize"): number {
  return leaves.reduce((sum, { node }) => sum + (group.columns[node.index].metadata?.[size] ?? 0), 0);
}

/** The bytes of all of a row group's chunks, with their indexes and filters. */
export function storedBytes({ columns }: RowGroup): number {
  const sizes = columns.map(
    ({ metadata, columnIndexLength = 0, offsetIndexLength = 0 }) =>
      (metadata?.compressedSize ?? 0) + (metadata?.bloomFilterLength ?? 0) + columnIndexLength + offsetIndexLength,
  );
  return sizes.reduce((sum, size) => sum + size, 0);
}

/** How one scan reads one open file. */
export interface FileScan {
  readonly file: ReadableFile;
  readonly plan: FilePlan;
  readonly options: ReadOptions;
  readonly sizes: BatchSizes;
  readonly metrics: ScanMetrics;
  /** No batch need have more rows. */
  readonly limit: number;
  /** Whether each batch is needed only until the next is asked for. */
  readonly isLent: boolean;
  /** Without it, checksums are not computed. */
  readonly onBadChecksum: (() => void) | undefined;
}

/** The rows of a row group that its bloom filters and its page index do not rule out. */
export async function wantedRows(
  { file, plan, options }: Pick<FileScan, "file" | "plan" | "options">,
  group: RowGroup,
  pageIndex: PageIndex,
): Promise<RowRange[]> {
  const whole = [{ start: 0, end: group.rowCount }];
  if (plan.predicates.length === 0) return whole;
  if (options.useBloomFilters !== false && !(await new BloomFilters(file, plan, group).mayMatch())) return [];
  return options.usePageIndex === false ? whole : matchingRanges(plan, group, pageIndex);
}

/** Reads row groups of one file, without the rows that its bloom filters and its page index rule out. */
export class RowGroupReader {
  private readonly readers: readonly ColumnReader[];
  private readonly pageIndex: PageIndex;

  constructor(
    arena: Arena,
    private readonly scan: FileScan,
  ) {
    const { file, plan, onBadChecksum } = scan;
    this.readers = plan.leaves.map((leaf) => new ColumnReader(arena, leaf, new PageReader(arena, file, onBadChecksum)));
    this.pageIndex = new PageIndex(file);
  }

  /** The batches of the row group with this number. */
  async *batches(index: number): AsyncGenerator<DecodedBatch> {
    const { plan, metrics } = this.scan;
    const group = plan.footer.metadata.rowGroups[index];
    const ranges = await wantedRows(this.scan, group, this.pageIndex);
    const wantedBytes = ranges.length === 0 ? 0 : chunkBytes(group, plan, "compressedSize");
    metrics[ranges.length === 0 ? "rowGroupsSkipped" : "rowGroupsRead"]++;
    metrics.bytesSkipped += storedBytes(group) - wantedBytes;
    if (ranges.length === 0 || group.rowCount === 0) return;

    await this.inEachColumn((reader) => reader.open(chunkOf(group, reader.leaf.node)));
    const isWhole = ranges[0].end - ranges[0].start === group.rowCount;
    if (isWhole) return yield* this.batchesOf(index, ranges[0]);
    const locations = await this.inEachColumn((reader) => this.pageIndex.locations(group, reader.leaf.node));
    for (const range of ranges) {
      await this.inEachColumn((reader, column) => reader.skipTo(range, locations[column]));
      yield* this.batchesOf(index, range);
    }
    metrics.bytesSkipped += wantedBytes - this.readers.reduce((sum, { pages }) => sum + pages.bytesUsed, 0);
  }

  private async *batchesOf(index: number, { start, end }: RowRange): AsyncGenerator<DecodedBatch> {
    const { plan, sizes, limit, isLent } = this.scan;
    const group = plan.footer.metadata.rowGroups[index];
    const fitting = Math.ceil(
      (BATCH_BYTES * group.rowCount) / Math.max(1, chunkBytes(group, plan, "uncompressedSize")),
    );
    const maxRows = Math.max(1, Math.min(fitting, limit));
    for (let row = start; row < end; ) {
      const length = Math.min(maxRows, sizes.next, end - row);
      sizes.count(length);
      const isLast = row + length === group.rowCount;
      const leaves = await this.inEachColumn(async (reader): Promise<LeafData> => {
        const data = await reader.read(length, isLent);
        if (isLast && !reader.isAtEnd) throw corrupt("it has more rows than its row group.");
        return data;
      });
      const firstRow = plan.footer.firstRows[index] + row;
      yield { length, columns: plan.columns.map((column) => assemble(column, leaves, length, firstRow)), firstRow };
      row += length;
    }
  }

  /** Makes a call for each column in turn, and names the column in any error. */
  private async inEachColumn<Result>(
    call: (reader: ColumnReader, index: number) => Promise<Result>,
  ): Promise<Result[]> {
    const results: Result[] = [];
    for (const reader of this.readers) {
      try {
        results.push(await call(reader, results.length));
      } catch (error) {
        throw toMillraceError(error, "CORRUPT_FILE", { column: reader.leaf.path });
      }
    }
    return results;
  }
}
