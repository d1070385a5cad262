import {
  type Batch,
  batchBytes,
  concatBatches,
  type FileSystem,
  type FixedVector,
  fixedVector,
  type ReadableFile,
  readRange,
  type StructType,
  structType,
  takeBatch,
  type WritableFile,
} from "@millrace/core/connector";
import { groupRows } from "@millrace/kernels";

/** Rows are sorted into bins, and handed back, this much at a time. */
const RUN_BYTES = 8 * 2 ** 20;
const RUN_ROWS = 128 * 1024;
const ID_FIELD = { name: "destination", type: { kind: "int" }, nullable: false } as const;

type Piece = Batch | { readonly position: number; readonly size: number };

export interface RoutedRows {
  readonly batch: Batch;
  readonly ids: Int32Array;
}

export interface Deferral {
  readonly schema: StructType;
  /** A bin holds the rows of 2 to this power consecutive destinations. */
  readonly binBits: number;
  readonly memoryBytes: number;
  readonly spillPath: string;
}

function idsOf({ columns, length }: Batch): Int32Array {
  return (columns[columns.length - 1] as FixedVector<Int32Array>).values.subarray(0, length);
}

/**
 * Holds rows for more destinations than can have a file open, in memory and then on disk, and gives them back a
 * bin of destinations at a time. Rows keep their order within a destination.
 */
export class DeferredRows {
  /** With each row's destination as a last column. */
  private readonly schema: StructType;
  private readonly bins: Piece[][] = [];
  private run: Batch[] = [];
  private runBytes = 0;
  private runRows = 0;
  private heldBytes = 0;
  private spilledBytes = 0;
  private spill: WritableFile | undefined;
  private spilled: ReadableFile | undefined;

  constructor(
    private readonly deferral: Deferral,
    private readonly fileSystem: FileSystem,
  ) {
    this.schema = structType([...deferral.schema.fields, ID_FIELD]);
  }

  async add({ batch, ids }: RoutedRows): Promise<void> {
    const { length } = batch;
    this.run.push({ length, columns: [...batch.columns, fixedVector(ID_FIELD.type, length, null, ids)] });
    this.runBytes += batchBytes(batch);
    this.runRows += length;
    if (this.runBytes >= RUN_BYTES || this.runRows >= RUN_ROWS) await this.sortRun(this.deferral.memoryBytes);
  }

  /** Called once, after the last `add`. */
  async finishAdding(): Promise<void> {
    await this.sortRun(Infinity);
    if (this.spill === undefined) return;
    await this.spill.close();
    this.spilled = await this.fileSystem.open(this.deferral.spillPath);
  }

  async *takeBin(bin: number): AsyncGenerator<RoutedRows> {
    const pieces = this.bins[bin] ?? [];
    for (const piece of pieces) {
      if ("position" in piece) this.spilled?.willRead?.([{ start: piece.position, end: piece.position + piece.size }]);
    }
    while (pieces.length > 0) {
      const batches: Batch[] = [];
      for (let bytes = 0; bytes < RUN_BYTES && pieces.length > 0; ) {
        const batch = await this.load(pieces.shift() as Piece);
        batches.push(batch);
        bytes += batchBytes(batch);
      }
      const joined = concatBatches(this.schema, batches);
      yield { batch: { length: joined.length, columns: joined.columns.slice(0, -1) }, ids: idsOf(joined) };
    }
  }

  async close(): Promise<void> {
    if (this.spill === undefined) return;
    await this.spill.discard?.();
    await Promise.all([this.spill.close(), this.spilled?.close()]);
    await this.fileSystem.remove(this.deferral.spillPath);
  }

  private async sortRun(memoryBytes: number): Promise<void> {
    if (this.run.length === 0) return;
    const run = concatBatches(this.schema, this.run);
    [this.run, this.runBytes, this.runRows] = [[], 0, 0];
    const ids = idsOf(run);
    let lastId = 0;
    for (let row = 0; row < ids.length; row++) lastId = Math.max(lastId, ids[row]);
    const { binBits } = this.deferral;
    for (const [bin, rows] of groupRows(ids, { count: (lastId >> binBits) + 1, widthBits: binBits }).entries()) {
      if (rows.length === 0) continue;
      const piece = takeBatch(run, rows);
      this.heldBytes += batchBytes(piece);
      this.bins[bin] ??= [];
      this.bins[bin].push(this.heldBytes <= memoryBytes ? piece : await this.store(piece));
    }
  }

  /** Only this task reads the file, so its format needs no version. */
  private async store(batch: Batch): Promise<Piece> {
    const { serialize } = await import("node:v8");
    const bytes = serialize(batch);
    this.spill ??= await this.fileSystem.create(this.deferral.spillPath);
    await this.spill.write(bytes);
    this.spilledBytes += bytes.length;
    return { position: this.spilledBytes - bytes.length, size: bytes.length };
  }

  private async load(piece: Piece): Promise<Batch> {
    if ("columns" in piece) return piece;
    const { deserialize } = await import("node:v8");
    return deserialize(await readRange(this.spilled as ReadableFile, piece.position, piece.size)) as Batch;
  }
}
