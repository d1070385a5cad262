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
} from "@millrace/core/connector";
import { Arena } from "@millrace/kernels";
import { corrupt } from "../bytes.js";
import type { ReadOptions } from "../options.js";
import { type FilePlan, planFile } from "./file-plan.js";
import { type Footer, readFooter } from "./footer.js";
import { announceChunks } from "./read-ahead.js";
import { chunkBytes, RowGroupReader, storedBytes } from "./row-group-reader.js";
import { inferSchema, valueType } from "./types/infer.js";
import { warnOfHiddenMeaning } from "./types/notices.js";

/** The numbers of some row groups. */
export type Piece = readonly number[];

/** The numbers of the row groups that are needed. The others are counted as skipped. */
function selectRowGroups(plan: FilePlan, { metrics }: ScanContext): number[] {
  return plan.footer.metadata.rowGroups.flatMap((group, index) => {
    if (plan.needs(group)) return [index];
    metrics.rowGroupsSkipped++;
    metrics.bytesSkipped += storedBytes(group);
    return [];
  });
}

/** Infers the schemas of Parquet files, and splits and decodes them. */
export class ParquetReader implements FormatReader<Piece> {
  /** The pieces of one file tend to follow each other. */
  private last: { readonly path: string; readonly size: number; readonly footer: Footer } | undefined;
  /** The footers of the remote files that wait for their turn. */
  private readonly footersAhead = new WeakMap<ReadableFile, Footer>();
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

  async readAhead(
    file: ReadableFile,
    piece: Piece | undefined,
    request: DecodeRequest,
    context: Context,
  ): Promise<void> {
    const footer = await this.footerOf(file);
    this.footersAhead.set(file, footer);
    const plan = planFile(footer, request, this.options, context);
    const { rowGroups } = footer.metadata;
    const groups = piece?.map((index) => rowGroups[index]) ?? rowGroups.filter((group) => plan.needs(group));
    await announceChunks({ file, plan, options: this.options }, groups);
  }

  decode(
    file: ReadableFile,
    piece: Piece | undefined,
    request: DecodeRequest,
    context: ScanContext,
  ): AsyncIterable<DecodedBatch> {
    return this.batches(file, piece, request, context, false);
  }

  decodeLent(
    file: ReadableFile,
    piece: Piece | undefined,
    request: DecodeRequest,
    context: ScanContext,
  ): AsyncIterable<DecodedBatch> {
    return this.batches(file, piece, request, context, true);
  }

  private async *batches(
    file: ReadableFile,
    piece: Piece | undefined,
    request: DecodeRequest,
    context: ScanContext,
    isLent: boolean,
  ): AsyncGenerator<DecodedBatch> {
    const { options, sizes } = this;
    const plan = planFile(await this.footerOf(file), request, options, context);
    const onBadChecksum = this.checksumHandler(file, plan.footer, context);
    const limit = request.limit ?? Infinity;
    const scan = { file, plan, options, sizes, metrics: context.metrics, limit, isLent, onBadChecksum };
    if (options.engine === "parquet-wasm") {
      const { readRowGroups } = await import("../parquet-wasm/read.js");
      return yield* readRowGroups(scan, piece ?? selectRowGroups(plan, context));
    }
    const arena = new Arena();
    try {
      const reader = new RowGroupReader(arena, scan);
      for (const index of piece ?? selectRowGroups(plan, context)) yield* reader.batches(index);
    } finally {
      arena.release();
    }
  }

  private async footerOf(file: ReadableFile): Promise<Footer> {
    const { path, size } = file;
    if (this.last?.path === path && this.last.size === size) return this.last.footer;
    const footer = this.footersAhead.get(file) ?? (await readFooter(file));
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
