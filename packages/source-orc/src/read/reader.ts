import { commonType } from "@millrace/conversions";
import {
  type Context,
  type DecodedBatch,
  type DecodeRequest,
  type FormatReader,
  isNested,
  nullVector,
  type ReadableFile,
  type ScanContext,
  type StructType,
  structType,
  type TableStatistics,
} from "@millrace/core/connector";
import type { ReadOptions } from "../options.js";
import { columnReaders } from "./columns/column-reader.js";
import { FilePlan } from "./file-plan.js";
import { selectRowGroups } from "./row-groups.js";
import { schemaOf, valueType } from "./schema.js";
import { Stripe } from "./stripe.js";
import { readStripeStatistics, readTail, type StripePlace, type Tail } from "./tail.js";

/** The numbers of some stripes. */
export type Piece = readonly number[];

/** The numbers of the stripes that may hold wanted rows. */
async function neededStripes(file: ReadableFile, plan: FilePlan): Promise<number[]> {
  const { footer, stripes } = plan.tail;
  const mayHoldMatches = plan.needs((column) => footer.statistics?.[column], plan.tail.rowCount);
  const statistics = mayHoldMatches && plan.testedIds.length > 0 ? await readStripeStatistics(file, plan.tail) : [];
  return stripes.flatMap(({ rowCount }, index) =>
    mayHoldMatches && rowCount > 0 && plan.needs((column) => statistics[index]?.[column], rowCount) ? [index] : [],
  );
}

/** The numbers of the stripes that are needed. The others are counted as skipped. */
async function selectStripes(file: ReadableFile, plan: FilePlan, { metrics }: ScanContext): Promise<number[]> {
  const needed = new Set(await neededStripes(file, plan));
  for (const [index, { indexBytes, dataBytes }] of plan.tail.stripes.entries()) {
    if (needed.has(index)) continue;
    metrics.rowGroupsSkipped++;
    metrics.bytesSkipped += indexBytes + dataBytes;
  }
  return [...needed];
}

/** For a scan that needs none of the file's columns. */
async function* countedRows(plan: FilePlan, place: StripePlace, context: ScanContext): AsyncGenerator<DecodedBatch> {
  context.metrics.rowGroupsRead++;
  context.metrics.bytesSkipped += place.indexBytes + place.dataBytes;
  for (let row = 0; row < place.rowCount; row += plan.batchRows) {
    const length = Math.min(plan.batchRows, place.rowCount - row);
    yield { length, columns: plan.columns.map(({ type }) => nullVector(type, length)), firstRow: place.firstRow + row };
  }
}

async function* readStripe(stripe: Stripe, plan: FilePlan, context: ScanContext): AsyncGenerator<DecodedBatch> {
  const { rowCount, firstRow, indexBytes, dataBytes } = stripe.place;
  const readColumns = await columnReaders(plan.columns, stripe, context);
  const { stride, parts } = await selectRowGroups(stripe, plan);
  context.metrics[parts.length > 0 ? "rowGroupsRead" : "rowGroupsSkipped"]++;
  for (const runs of parts) {
    await stripe.load(runs[0].first, runs[runs.length - 1].end);
    for (const { first, end } of runs) {
      if (first > 0) stripe.seek(first);
      const endRow = Math.min(rowCount, end * stride);
      for (let row = first * stride; row < endRow; row += plan.batchRows) {
        const length = Math.min(plan.batchRows, endRow - row);
        yield { length, columns: readColumns(length), firstRow: firstRow + row };
      }
    }
  }
  context.metrics.bytesSkipped += Math.max(0, indexBytes + dataBytes - stripe.bytesRead);
}

/** Hive leaves files of no bytes for empty buckets, so such a file has no rows and says nothing of its columns. */
export class OrcReader implements FormatReader<Piece> {
  /** The pieces of one file tend to follow each other. */
  private last: { readonly path: string; readonly size: number; readonly tail: Tail } | undefined;
  /** Of the remote files that wait for their turn. */
  private readonly tailsAhead = new WeakMap<ReadableFile, Tail>();

  constructor(private readonly options: ReadOptions) {}

  readonly commonType = commonType;

  async inferSchema(file: ReadableFile): Promise<StructType | undefined> {
    if (file.size === 0) return undefined;
    const { root, stripes } = await this.tailOf(file);
    const schema = schemaOf(root);
    return schema.fields.length === 0 && stripes.length === 0 ? undefined : schema;
  }

  async valueSchema(file: ReadableFile): Promise<StructType> {
    const { root, footer, rowCount } = await this.tailOf(file);
    const isEmpty = (column: number): boolean => {
      const { valueCount, hasNull } = footer.statistics?.[column] ?? {};
      // A writer that keeps no statistics leaves zeros, and does not claim a null.
      return rowCount === 0 || (valueCount === 0 && Boolean(hasNull));
    };
    return schemaOf({ ...root, type: valueType(root, isEmpty) });
  }

  async statistics(file: ReadableFile, fileSchema: StructType, context: Context): Promise<TableStatistics> {
    if (file.size === 0) return { rows: 0 };
    const request = { fileSchema, schema: structType([]), partitionColumns: [], predicates: [] };
    const plan = await this.plan(file, request, context);
    const rows = plan.tail.rowCount;
    const { statistics = [] } = plan.tail.footer;
    const ranges = fileSchema.fields.flatMap(({ name, type }) => {
      if (isNested(type)) return [];
      const { min, max } = plan.statisticsOf({ path: [name], type }, (column) => statistics[column], rows) ?? {};
      return min === undefined || max === undefined ? [] : [[name, { min, max }] as const];
    });
    return { rows, ranges: new Map(ranges) };
  }

  /** Goes by the bytes of the columns that are read, so a narrow scan gets fewer pieces. */
  async split(file: ReadableFile, pieceBytes: number, request: DecodeRequest, context: ScanContext): Promise<Piece[]> {
    const plan = await this.plan(file, request, context);
    const pieces: number[][] = [];
    let filled = Infinity;
    for (const index of await selectStripes(file, plan, context)) {
      const bytes = plan.tail.stripes[index].rowCount * plan.rowBytes;
      if (filled + bytes > pieceBytes) {
        pieces.push([]);
        filled = 0;
      }
      pieces[pieces.length - 1].push(index);
      filled += bytes;
    }
    return pieces;
  }

  async readAhead(
    file: ReadableFile,
    piece: Piece | undefined,
    request: DecodeRequest,
    context: Context,
  ): Promise<void> {
    if (file.size === 0) return;
    const plan = await this.plan(file, request, context);
    const { tail, readIds, testedIds } = plan;
    this.tailsAhead.set(file, tail);
    if (readIds.length === 0) return;
    const indexes = piece ?? (await neededStripes(file, plan));
    const stripes = await Promise.all(indexes.map((index) => Stripe.open(file, tail, tail.stripes[index])));
    for (const stripe of stripes) file.willRead?.(stripe.rangesOf([...readIds, ...testedIds]));
  }

  async *decode(
    file: ReadableFile,
    piece: Piece | undefined,
    request: DecodeRequest,
    context: ScanContext,
  ): AsyncGenerator<DecodedBatch> {
    if (file.size === 0) return;
    const plan = await this.plan(file, request, context);
    for (const index of piece ?? (await selectStripes(file, plan, context))) {
      const place = plan.tail.stripes[index];
      if (plan.readIds.length === 0) yield* countedRows(plan, place, context);
      else yield* readStripe(await Stripe.open(file, plan.tail, place), plan, context);
    }
  }

  private async plan(file: ReadableFile, request: DecodeRequest, { settings }: Context): Promise<FilePlan> {
    return new FilePlan(await this.tailOf(file), request, this.options, settings);
  }

  private async tailOf(file: ReadableFile): Promise<Tail> {
    const { path, size } = file;
    if (this.last?.path === path && this.last.size === size) return this.last.tail;
    const tail = this.tailsAhead.get(file) ?? (await readTail(file));
    this.last = { path, size, tail };
    return tail;
  }
}
