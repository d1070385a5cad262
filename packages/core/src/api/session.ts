import { range } from "../analyzer/operators.js";
import { valueConverter } from "../columns/from-js.js";
import { timeZone } from "../columns/time-zone.js";
import type { Context } from "../connector/context.js";
import { LONG, type Shape, type SimpleType, type Slot, type StructType } from "../types/data-type.js";
import { MillraceError } from "../types/errors.js";
import type { SchemaInput } from "../types/parse-schema.js";
import { SessionCatalog } from "./catalog.js";
import { DataFrame } from "./data-frame.js";
import { DataStreamReader } from "./incremental/stream-reader.js";
import { type LocalData, localDataPlan } from "./local-data.js";
import { DataFrameReader } from "./reader.js";
import { RuntimeConfig } from "./runtime-config.js";
import { SessionBuilder, type SessionSource } from "./session-builder.js";
import { type SessionOptions, sessionConfig } from "./session-options.js";
import { type ActionOptions, SessionState } from "./session-state.js";
import { UdfRegistration } from "./user-functions.js";

/** Filled in by the build. */
declare const PACKAGE_VERSION: string;

const builtSessions: SessionSource = { create: createSession };

/** Values, Columns or DataFrames for the markers in SQL text: an array for `?`, or an object for `:name`. */
export type SqlParameters = readonly unknown[] | Readonly<Record<string, unknown>> | ReadonlyMap<string, unknown>;

type Whole = number | bigint;
type RangeSchema = StructType<{ id: Slot<SimpleType<"long">, false> }>;

function toLong(given: Whole): bigint {
  return valueConverter({ type: LONG, nullable: false }, timeZone("UTC"))(given) as bigint;
}

/** The way in: loads frames and runs their actions. Sessions share nothing. */
export class Session {
  readonly #state: SessionState;
  readonly #conf: RuntimeConfig;

  /** @internal */
  constructor(state: SessionState) {
    this.#state = state;
    this.#conf = new RuntimeConfig(state);
  }

  /** Spark's way to get a session, as a front to `createSession`. */
  static builder(): SessionBuilder {
    return new SessionBuilder(builtSessions);
  }

  /** @internal */
  get state(): SessionState {
    return this.#state;
  }

  get read(): DataFrameReader {
    return new DataFrameReader(this.#state, { format: "parquet", options: {} });
  }

  /** Reads a folder or a Delta table bit by bit, for `writeStream`. */
  get readStream(): DataStreamReader {
    return new DataStreamReader(this.#state, { format: "parquet", options: {} });
  }

  /** Millrace has no RDDs. Every call of it throws, and says what to use instead. */
  get sparkContext(): { parallelize(..._arguments: unknown[]): never } {
    return { parallelize: this.parallelize };
  }

  /** Millrace has no RDDs. It throws, and says what to use instead. */
  parallelize(..._arguments: unknown[]): never {
    throw new MillraceError("UNSUPPORTED_FEATURE", "parallelize is not supported, since there are no RDDs.", {
      hint: "Use session.createDataFrame(rows), or session.read.rows(iterable) for rows that do not fit in memory.",
    });
  }

  /** The version of @millrace/core. */
  get version(): string {
    return PACKAGE_VERSION;
  }

  /**
   * From an Arrow Table, or from rows: objects, matched by name, or arrays, matched by position. Without a schema,
   * or with only a list of names, types are inferred.
   */
  createDataFrame<Fields extends Shape>(data: LocalData, schema: StructType<Fields>): DataFrame<StructType<Fields>>;
  createDataFrame(data: LocalData, schema?: SchemaInput | readonly string[]): DataFrame;
  createDataFrame(data: LocalData, schema?: SchemaInput | readonly string[]): DataFrame {
    const { settings, config } = this.#state;
    return new DataFrame(this.#state, localDataPlan(data, schema, { settings, warn: config.onWarning }));
  }

  get conf(): RuntimeConfig {
    return this.#conf;
  }

  get udf(): UdfRegistration {
    return new UdfRegistration(this.#state.settings);
  }

  get catalog(): SessionCatalog {
    return new SessionCatalog(this.#state, this.read);
  }

  /** Analyses a query, which an action then runs. Any other statement is carried out at once. */
  async sql(text: string, params: SqlParameters = [], options: ActionOptions = {}): Promise<DataFrame> {
    const { runSql } = await import("./sql/run-sql.js");
    return runSql(this, text, params, options);
  }

  /** A session with the same settings, tables and global temporary views, and its own temporary views and functions. */
  newSession(): Session {
    return new Session(this.#state.newSibling());
  }

  /** A temporary view, or a table of the catalog as it is now. */
  table(name: string, options?: ActionOptions): Promise<DataFrame> {
    return this.read.table(name, options);
  }

  /** One long column, `id`, from `start` up to but not including `end`. */
  range(end: Whole): DataFrame<RangeSchema>;
  range(start: Whole, end: Whole, step?: Whole, partitions?: number): DataFrame<RangeSchema>;
  range(first: Whole, second?: Whole, step: Whole = 1, partitions?: number): DataFrame<RangeSchema> {
    const [start, end] = second === undefined ? [0, first] : [first, second];
    return new DataFrame(this.#state, range(toLong(start), toLong(end), toLong(step), partitions));
  }

  /** For a connector's own calls, such as Delta's `vacuum`: the settings and the file system that its jobs get. */
  connectorContext(options?: ActionOptions): Context {
    return this.#state.newJob(options);
  }

  /** Frees the workers now. A script need not call it to exit. */
  close(): Promise<void> {
    return this.#state.close();
  }

  /** Closes the session at the end of the block that has `await using session = createSession()`. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  /** Spark's name for `close`. */
  stop(): Promise<void> {
    return this.close();
  }
}

export function createSession(options: SessionOptions = {}): Session {
  return new Session(new SessionState(sessionConfig(options)));
}
