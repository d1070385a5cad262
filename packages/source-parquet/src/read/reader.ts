import { commonType } from "@millrace/conversions";
import {
  BatchSizes,
  type Context,
  type DecodedBatch,
  type DecodeRequest,
  type FormatReader,
  type ReadableFile,
  type ScanContext,
  type StructType,
  structType,
  type TableStatistics,
  toMillraceError,
} from "@millrace/core/connector";
import { corrupt } from "../bytes.js";
import type { RowGroup } from "../metadata/structures.js";
import type { ReadOptions } from "../options.js";
import { assemble } from "./assemble.js";
import { ColumnReader, type LeafData } from "./column-reader.js";
import { type FilePlan, planFile } from "./file-plan.js";
import { chunkOf, type Footer, readFooter } from "./footer.js";
import { PageBuffers, PageReader } from "./pages.js";
import { inferSchema, valueType } from "./types/infer.js";
import { warnOfHiddenMeaning } from "./types/notices.js";

/** Batches of wide rows are cut short at about this size. */
const BATCH_BYTES = 16 * 2 ** 20;

/** The numbers of some row groups. */
export type Piece = readonly number[];

function chunkBytes(group: RowGroup, { leaves }: FilePlan, size: "compressedSize" | "uncompressedSize"): number {
  return leaves.reduce((sum, { node }) => sum + (group.columns[node.index].metadata?.[size] ?? 0), 0);
}

function storedBytes({ columns }: RowGroup): number {
  const chunkSizes = columns.map(
    ({ metadata, columnIndexLength = 0, offsetIndexLength = 0 }) =>
      (metadata?.compressedSize ?? 0) + columnIndexLength + offsetIndexLength,
  );
  return chunkSizes.reduce((sum, size) => sum + size, 0);
}

/** The numbers of the row groups that are needed. The others are counted as skipped. */
function selectRowGroups(plan: FilePlan, { metrics }: ScanContext): number[] {
  return plan.footer.metadata.rowGroups.flatMap((group, index) => {
    if (plan.needs(group)) return [index];
    metrics.rowGroupsSkipped++;
    metrics.bytesSkipped += storedBytes(group);
    return [];
  });
}

async function* readRowGroup(
  plan: FilePlan,
  index: number,
  readers: readonly ColumnReader[],
  limit: number,
  sizes: BatchSizes,
): AsyncGenerator<DecodedBatch> {
  const group = plan.footer.metadata.rowGroups[index];
  const fitting = Math.ceil((BATCH_BYTES * group.rowCount) / Math.max(1, chunkBytes(group, plan, "uncompressedSize")));
  const batchRows = Math.max(1, Math.min(fitting, limit));
  for (let row = 0; row < group.rowCount; ) {
    const length = Math.min(batchRows, sizes.next, group.rowCount - row);
    sizes.count(length);
    const leaves: LeafData[] = [];
    for (const reader of readers) {
      try {
        if (row === 0) await reader.open(chunkOf(group, reader.leaf.node));
        leaves.push(await reader.read(length));
        if (row + length === group.rowCount && !reader.isAtEnd) throw corrupt("it has more rows than its row group.");
      } catch (error) {
        throw toMillraceError(error, "CORRUPT_FILE", { column: reader.leaf.path });
      }
    }
    const firstRow = plan.footer.firstRows[index] + row;
    yield { length, columns: plan.columns.map((column) => assemble(column, leaves, length, firstRow)), firstRow };
    row += length;
  }
}

export class ParquetReader implements FormatReader<Piece> {
  /** The pieces of one file tend to follow each other. */
  private last: { readonly path: string; readonly size: number; readonly footer: Footer } | undefined;
  private readonly spareBuffers: PageBuffers[] = [];
  private readonly sizes = new BatchSizes();

  constructor(private readonly options: ReadOptions) {}

  readonly commonType = commonType;

  async inferSchema(file: ReadableFile, context: Context): Promise<StructType> {
    const footer = await this.footerOf(file);
    const schema = inferSchema(footer, this.options);
    warnOfHiddenMeaning(
      this.options.pandasIndex === false ? { ...footer, rangeIndex: undefined } : footer,
      schema,
      context,
    );
    return schema;
  }

  async valueSchema(file: ReadableFile, schema: StructType): Promise<StructType> {
    const footer = await this.footerOf(file);
    return valueType(footer, footer.root, schema) as StructType;
  }

  async statistics(file: ReadableFile, fileSchema: StructType, context: Context): Promise<TableStatistics> {
    const request = { fileSchema, schema: structType([]), partitionColumns: [], predicates: [] };
    const { footer, rangeOf } = planFile(await this.footerOf(file), request, this.options, context);
    const ranges = fileSchema.fields.flatMap(({ name, type }) => {
      const range = "fields" in type ? undefined : rangeOf({ path: [name], type });
      return range === undefined ? [] : [[name, range] as const];
    });
    return { rows: footer.firstRows.at(-1) ?? 0, ranges: new Map(ranges) };
  }

  /** Goes by the bytes of the columns that are read, so a narrow scan gets fewer pieces. */
  async split(file: ReadableFile, pieceBytes: number, request: DecodeRequest, context: ScanContext): Promise<Piece[]> {
    const plan = planFile(await this.footerOf(file), request, this.options, context);
    const pieces: number[][] = [];
    let room = -1;
    for (const index of selectRowGroups(plan, context)) {
      const bytes = chunkBytes(plan.footer.metadata.rowGroups[index], plan, "uncompressedSize");
      if (bytes > room || pieces.length === 0) {
        pieces.push([]);
        room = pieceBytes;
      }
      pieces[pieces.length - 1].push(index);
      room -= bytes;
    }
    return pieces;
  }

  async *decode(
    file: ReadableFile,
    piece: Piece | undefined,
    request: DecodeRequest,
    context: ScanContext,
  ): AsyncGenerator<DecodedBatch> {
    const plan = planFile(await this.footerOf(file), request, this.options, context);
    const onBadChecksum = this.checksumHandler(file, plan.footer, context);
    const buffers = plan.leaves.map(() => this.spareBuffers.shift() ?? new PageBuffers());
    const readers = plan.leaves.map(
      (leaf, at) => new ColumnReader(leaf, new PageReader(file, buffers[at], onBadChecksum)),
    );
    for (const index of piece ?? selectRowGroups(plan, context)) {
      const group = plan.footer.metadata.rowGroups[index];
      context.metrics.rowGroupsRead++;
      context.metrics.bytesSkipped += storedBytes(group) - chunkBytes(group, plan, "compressedSize");
      yield* readRowGroup(plan, index, readers, request.limit ?? Infinity, this.sizes);
    }
    this.spareBuffers.push(...buffers);
  }

  private async footerOf(file: ReadableFile): Promise<Footer> {
    const { path, size } = file;
    if (this.last?.path === path && this.last.size === size) return this.last.footer;
    const footer = await readFooter(file);
    this.last = { path, size, footer };
    return footer;
  }

  /** Other readers pass over checksums, so a wrong one in another writer's file may well be that writer's fault. */
  private checksumHandler({ path }: ReadableFile, footer: Footer, context: ScanContext): (() => void) | undefined {
    const { verifyChecksums } = this.options;
    if (verifyChecksums === false) return undefined;
    return () => {
      if (verifyChecksums || footer.isOurs) throw corrupt("a page does not match its checksum.");
      const message = `A page of ${path} does not match its checksum. Set verifyChecksums to refuse such files.`;
      context.warn({ code: "CHECKSUM_MISMATCH", message, file: path });
    };
  }
}
