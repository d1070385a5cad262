// `session.read.rows`. A function or an array is read anew by each action. Any other iterable can be read only once, so
// what it has given is kept in a temporary file: an action reads that first, and then pulls more.
import { schemaFromArrow } from "../../columns/arrow/arrow-types.js";
import { recordBatchesOf } from "../../columns/arrow/from-arrow.js";
import { BATCH_ROWS, type Batch, batchBytes } from "../../columns/vector.js";
import type { Context } from "../../connector/context.js";
import { ITERABLE_SOURCE, type Spooled, spool, unspool } from "../../exec/held-rows.js";
import { closeSpillFile, newSpillFile, type SpillFile } from "../../exec/memory/spill-file.js";
import { untilAborted } from "../../exec/operators/user/call-concurrently.js";
import { toBatches } from "../../functions/user/to-batches.js";
import type { JobContext } from "../../plan/executor.js";
import type { Plan } from "../../plan/plan.js";
import { asNullable, type StructType, sameType } from "../../types/data-type.js";
import { MillraceError, throwIfAborted } from "../../types/errors.js";
import { inferRowSchema } from "../local-data.js";
import type { SessionState } from "../session-state.js";
import { type Chunk, RowChunks } from "./row-chunks.js";
import { sourceFailed } from "./stream-kinds.js";

const FIRST_CHUNK_ROWS = 16;
const CHUNK_BYTES = 2 * 2 ** 20;
const INFERRED_CHUNK_ROWS = 1024;

/** The rows of a frame, and how to free them. */
interface HeldRows {
  readonly schema: StructType;
  batches(context: Context): AsyncIterable<Batch>;
  release(): void;
}

/** Turns chunks into batches. Chunks start small, so that a limit is soon met, and stay small if rows are large. */
class ChunkReader {
  private wanted = FIRST_CHUNK_ROWS;

  constructor(
    readonly chunks: RowChunks,
    private readonly schema: StructType,
  ) {}

  async next(context: Context): Promise<readonly Batch[] | undefined> {
    const chunk = await this.chunks.next(this.wanted, context.signal);
    if (chunk === undefined) return undefined;
    const batches = toBatches(chunk, this.schema, context);
    const bytesPerRow = batches.length === 0 ? 1 : batchBytes(batches[0]) / batches[0].length;
    this.wanted = Math.min(2 * this.wanted, BATCH_ROWS, Math.ceil(CHUNK_BYTES / bytesPerRow));
    return batches;
  }
}

async function openChunks(source: unknown): Promise<RowChunks> {
  try {
    return new RowChunks(typeof source === "function" ? await source() : source);
  } catch (error) {
    throw sourceFailed(error);
  }
}

function rereadRows(source: unknown, schema: StructType): HeldRows {
  async function* batches(context: Context): AsyncGenerator<Batch> {
    const reader = new ChunkReader(await untilAborted(openChunks(source), context.signal), schema);
    try {
      for (let own = await reader.next(context); own !== undefined; own = await reader.next(context)) yield* own;
    } finally {
      reader.chunks.close();
    }
  }
  return { schema, batches, release: () => {} };
}

/** Rows that can be pulled only once, for any number of actions, also at the same time. */
class ReplayedRows implements HeldRows {
  private readonly reader: ChunkReader;
  private readonly kept: Spooled[] = [];
  private isWhole = false;
  private isCancelled = false;
  /** The pull that is under way. One that has failed stays, since its rows are lost to every later action. */
  private pulling: Promise<void> | undefined;

  constructor(
    source: unknown,
    readonly schema: StructType,
    private readonly file: SpillFile,
  ) {
    this.reader = new ChunkReader(new RowChunks(source), schema);
  }

  async *batches(context: Context): AsyncGenerator<Batch> {
    for (let next = 0; next < this.kept.length || !this.isWhole; ) {
      if (next < this.kept.length) {
        yield unspool<Batch>(this.file, this.kept[next++]);
        continue;
      }
      // An action that ends early leaves the source open for the next one, so its signal does not stop the pull.
      this.pulling ??= this.pull({ ...context, signal: new AbortController().signal });
      await untilAborted(this.pulling, context.signal);
    }
  }

  /** Gives up the rest of the source. */
  cancel(): void {
    if (this.isWhole) return;
    this.isCancelled = true;
    this.reader.chunks.close();
    const hint = "Load the rows again, or give rows() a function, which each action calls anew.";
    this.pulling = Promise.reject(
      new MillraceError("STREAM_FAILED", "a cancelled action closed the stream.", { hint }),
    );
    this.pulling.catch(() => {});
  }

  release(): void {
    this.cancel();
    closeSpillFile(this.file);
  }

  private async pull(context: Context): Promise<void> {
    try {
      const batches = await this.reader.next(context);
      if (this.isCancelled) return;
      this.isWhole = batches === undefined;
      for (const batch of batches ?? []) this.kept.push(spool(this.file, batch));
      this.pulling = undefined;
    } catch (error) {
      this.reader.chunks.close();
      throw error;
    }
  }
}

/** Infers one schema from chunk after chunk. It keeps only the chunks that have changed the schema so far. */
class ChunkInference {
  schema: StructType | undefined;
  private witnesses: readonly unknown[] = [];

  add(chunk: Chunk): void {
    const arrow = recordBatchesOf(chunk)?.[0]?.schema;
    const rows = Array.isArray(chunk) ? [...this.witnesses, ...chunk] : undefined;
    const schema = rows ? inferRowSchema(rows) : arrow && asNullable(schemaFromArrow(arrow));
    if (schema === undefined || (this.schema !== undefined && sameType(schema, this.schema))) return;
    if (this.schema !== undefined && (rows === undefined || this.witnesses.length === 0)) {
      throw new MillraceError("CANNOT_MERGE_TYPE", "the Arrow batches of the stream differ in their columns.", {
        hint: "Give a schema.",
      });
    }
    this.schema = schema;
    this.witnesses = rows ?? [];
  }
}

/** Looks at every row, so that a key or a fraction in the last one is not lost. */
async function inferredRows(source: unknown, file: SpillFile, job: JobContext): Promise<HeldRows> {
  const chunks = await openChunks(source);
  const inference = new ChunkInference();
  const kept: { readonly place: Spooled; readonly isBatch: boolean }[] = [];
  try {
    const next = (): Promise<Chunk | undefined> => chunks.next(INFERRED_CHUNK_ROWS, job.signal);
    for (let chunk = await next(); chunk !== undefined; chunk = await next()) {
      inference.add(chunk);
      const isBatch = !Array.isArray(chunk);
      const values = isBatch && inference.schema ? toBatches(chunk, inference.schema, job) : [chunk];
      for (const value of values) kept.push({ place: spool(file, value), isBatch });
      await new Promise(setImmediate);
    }
  } finally {
    chunks.close();
  }
  const schema = inference.schema ?? inferRowSchema([]);
  async function* batches(context: Context): AsyncGenerator<Batch> {
    for (const { place, isBatch } of kept) {
      throwIfAborted(context.signal);
      yield* isBatch ? [unspool<Batch>(file, place)] : toBatches(unspool(file, place), schema, context);
    }
  }
  return { schema, batches, release: () => closeSpillFile(file) };
}

async function heldRows(source: unknown, schema: StructType | undefined, job: JobContext): Promise<HeldRows> {
  const canReread = typeof source === "function" || Array.isArray(source) || recordBatchesOf(source) !== undefined;
  if (schema !== undefined && canReread) return rereadRows(source, schema);
  const file = newSpillFile(job.tempDir);
  try {
    return schema === undefined ? await inferredRows(source, file, job) : new ReplayedRows(source, schema, file);
  } catch (error) {
    closeSpillFile(file);
    throw error;
  }
}

function releaseOf(rows: HeldRows): () => void {
  return () => rows.release();
}

/** A scan of a user's rows. */
export async function rowsPlan(
  session: SessionState,
  source: unknown,
  declared: StructType | undefined,
  job: JobContext,
): Promise<Plan> {
  const engine = session.localEngine("reading rows from an iterable");
  const rows = await heldRows(source, declared, job);
  const { schema } = rows;
  const scan = engine.scanOf(ITERABLE_SOURCE.name, {
    schema,
    scan: () => {
      let signal: AbortSignal | undefined;
      return {
        schema,
        partitions: async (context) => {
          signal = context.signal;
          return [(own: Context) => rows.batches(own)];
        },
        close: async () => {
          if (signal?.aborted && rows instanceof ReplayedRows) rows.cancel();
        },
      };
    },
  });
  session.resources.add(scan.relation, releaseOf(rows));
  return scan;
}
