import {
  type Batch,
  batchBytes,
  type Context,
  concatBatches,
  type FixedVector,
  fixedVector,
  type StructType,
  structType,
  takeBatch,
} from "@millrace/core/connector";
import { groupRows } from "@millrace/kernels";

/** Rows are sorted into bins, and handed back, this much at a time. */
const RUN_BYTES = 8 * 2 ** 20;
const RUN_ROWS = 128 * 1024;
const ID_FIELD = { name: "destination", type: { kind: "int" }, nullable: false } as const;

/** Gives some rows that are in memory, or in the engine's spill file. */
type Piece = () => Batch;

export interface RoutedRows {
  readonly batch: Batch;
  readonly ids: Int32Array;
}

export interface Deferral {
  readonly schema: StructType;
  /** A bin holds the rows of 2 to this power consecutive destinations. */
  readonly binBits: number;
  readonly memoryBytes: number;
}

/** A function of its own, so that its closure keeps nothing else alive. */
function held(batch: Batch): Piece {
  return () => batch;
}

function idsOf({ columns, length }: Batch): Int32Array {
  return (columns[columns.length - 1] as FixedVector<Int32Array>).values.subarray(0, length);
}

/**
 * Holds rows for more destinations than can have a file open, in memory and then in the spill file, and gives them back a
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

  constructor(
    private readonly deferral: Deferral,
    private readonly context: Context,
  ) {
    this.schema = structType([...deferral.schema.fields, ID_FIELD]);
  }

  add({ batch, ids }: RoutedRows): void {
    const { length } = batch;
    this.run.push({ length, columns: [...batch.columns, fixedVector(ID_FIELD.type, length, null, ids)] });
    this.runBytes += batchBytes(batch);
    this.runRows += length;
    if (this.runBytes >= RUN_BYTES || this.runRows >= RUN_ROWS) this.sortRun(this.deferral.memoryBytes);
  }

  /** Called once, after the last `add`. */
  finishAdding(): void {
    this.sortRun(Infinity);
  }

  *takeBin(bin: number): Generator<RoutedRows> {
    const pieces = this.bins[bin] ?? [];
    while (pieces.length > 0) {
      const batches: Batch[] = [];
      for (let bytes = 0; bytes < RUN_BYTES && pieces.length > 0; ) {
        const batch = (pieces.shift() as Piece)();
        batches.push(batch);
        bytes += batchBytes(batch);
      }
      const joined = concatBatches(this.schema, batches);
      yield { batch: { length: joined.length, columns: joined.columns.slice(0, -1) }, ids: idsOf(joined) };
    }
  }

  private sortRun(memoryBytes: number): void {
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
      const spilled = this.heldBytes > memoryBytes ? this.context.spill?.(piece) : undefined;
      this.bins[bin].push(spilled ?? held(piece));
    }
  }
}
