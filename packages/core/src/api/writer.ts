import type { Options, OptionValue } from "../connector/options.js";
import type { Buckets, SaveMode, WriteResult } from "../connector/write.js";
import type { JobContext } from "../plan/executor.js";
import { schemaOf } from "../plan/expression.js";
import type { Plan } from "../plan/plan.js";
import type { StructType } from "../types/data-type.js";
import { MillraceError } from "../types/errors.js";
import { suggest } from "../types/suggest.js";
import { optionsArgument, pathArgument, textArgument } from "./argument-checks.js";
import { withBadRecordCount } from "./bad-record-count.js";
import { itemsOf } from "./column.js";
import { type AnyOptions, mergeOptions, splitPathOption, type WriteOptions } from "./format-options.js";
import type { ColumnList, FieldName } from "./frame-typing.js";
import type { ActionOptions, SessionState } from "./session-state.js";
import { type ByteTarget, isByteTarget } from "./streams/stream-kinds.js";
import { findField } from "./tables/assignment.js";
import { unsetNames, warnOfUnsetOptions } from "./tables/unset-options.js";

interface WriteSpec {
  readonly format?: string;
  readonly options: Options;
  /** The options that were given as undefined or null. */
  readonly unset?: readonly string[];
  readonly mode: SaveMode;
  readonly partitionBy?: readonly string[];
  readonly sortBy?: readonly string[];
  readonly buckets?: Buckets;
}

export type SaveModeName = SaveMode | "errorifexists" | "default";

/** PySpark's keyword arguments, which do what the methods of the same names do. */
interface LayoutOptions extends ActionOptions {
  readonly mode?: SaveModeName;
  readonly partitionBy?: string | readonly string[];
  /** For a stream: `false` leaves it open after the last row, and after a failure. */
  readonly end?: boolean;
}

/** Beside these, a sink's own options. */
export interface SaveOptions extends LayoutOptions {
  readonly format?: string;
  readonly [option: string]: unknown;
}

export interface InsertOptions extends ActionOptions {
  /** Default: whether the mode is `overwrite`. */
  readonly overwrite?: boolean;
  readonly [option: string]: unknown;
}

const DEFAULT_SPEC: WriteSpec = { options: {}, mode: "error" };
const MOST_BUCKETS = 100_000;

const MODES = new Map<string, SaveMode>([
  ["error", "error"],
  ["errorifexists", "error"],
  ["default", "error"],
  ["append", "append"],
  ["overwrite", "overwrite"],
  ["ignore", "ignore"],
]);

/** `df.write`. Each call gives a new writer and leaves this one as it is. */
export class DataFrameWriter<Schema extends StructType = StructType> {
  readonly #session: SessionState;
  readonly #plan: Plan;
  readonly #spec: WriteSpec;

  /** @internal */
  constructor(session: SessionState, plan: Plan, spec: WriteSpec = DEFAULT_SPEC) {
    this.#session = session;
    this.#plan = plan;
    this.#spec = spec;
  }

  format(name: string): DataFrameWriter<Schema> {
    return this.#with({ format: textArgument("a format", name) });
  }

  /** What to do if the target is there already. Default: `error`. */
  mode(name: SaveModeName): DataFrameWriter<Schema> {
    const mode = MODES.get(String(name).toLowerCase());
    if (mode !== undefined) return this.#with({ mode });
    const hint = suggest(String(name), [...MODES.keys()]);
    throw new MillraceError("INVALID_SAVE_MODE", `"${name}" is not a save mode.`, { hint });
  }

  option(name: string, value: OptionValue | null): DataFrameWriter<Schema> {
    return this.options({ [textArgument("an option's name", name)]: value });
  }

  options(options: AnyOptions): DataFrameWriter<Schema> {
    const merged = mergeOptions(this.#spec.options, options);
    return this.#with({ options: merged, unset: unsetNames(this.#spec.unset ?? [], optionsArgument(options)) });
  }

  /** Writes a `name=value` directory for each value of these columns. */
  partitionBy(...columns: ColumnList<FieldName<Schema>>): DataFrameWriter<Schema> {
    return this.#with({ partitionBy: this.#columnNames(columns) });
  }

  /** Orders the rows within each file, ascending with nulls first. */
  sortBy(...columns: ColumnList<FieldName<Schema>>): DataFrameWriter<Schema> {
    return this.#with({ sortBy: this.#columnNames(columns) });
  }

  /** Spreads a table's rows over files by Spark's hash of these columns. Only for `saveAsTable`. */
  bucketBy(count: number, ...columns: ColumnList<FieldName<Schema>>): DataFrameWriter<Schema> {
    const names = this.#columnNames(columns);
    if (Number.isInteger(count) && count >= 1 && count <= MOST_BUCKETS && names.length > 0) {
      return this.#with({ buckets: { count, columns: names } });
    }
    throw new MillraceError("INVALID_BUCKET_COUNT", `bucketBy takes a count from 1 to ${MOST_BUCKETS}, and columns.`);
  }

  async save(path?: string | URL | ByteTarget, given: SaveOptions = {}): Promise<WriteResult> {
    const { format = "parquet", mode, partitionBy = [], sortBy, buckets, options: all, unset } = this.#specWith(given);
    const { path: pathOption, options } = splitPathOption(all);
    if (buckets !== undefined) {
      const hint = "Use saveAsTable; with the option path, the files go where you say.";
      throw new MillraceError("UNSUPPORTED_OPERATION", "only a table can have buckets.", { hint });
    }
    if (isByteTarget(path)) {
      if (partitionBy.length > 0 || sortBy !== undefined) {
        const hint = "Leave out partitionBy and sortBy. Order the rows with orderBy.";
        throw new MillraceError("UNSUPPORTED_OPERATION", "a stream takes one file.", { hint });
      }
      const { writeToStream } = await import("./streams/byte-output.js");
      return withBadRecordCount(this.#plan, this.#newJob(given, false), (job) =>
        writeToStream(this.#session, this.#plan, path, { format, options }, job),
      );
    }
    const schema = schemaOf(this.#plan.output);
    const request = {
      schema,
      path: path === undefined || path === null ? pathOption : pathArgument(path),
      options,
      mode,
      partitionBy,
      sortBy,
    };
    return this.#session.write(this.#plan, format, request, this.#newJob(given, mode === "overwrite", unset));
  }

  /** Writes a table of the catalog, which is external if the option `path` is set. An append goes by column name. */
  async saveAsTable(name: string, given: SaveOptions = {}): Promise<WriteResult> {
    const { format, mode, options, unset, ...layout } = this.#specWith(given);
    const request = { ...layout, name: textArgument("a table's name", name), format, ...splitPathOption(options) };
    return this.#session.tables.save(this.#plan, request, mode, this.#newJob(given, mode === "overwrite", unset));
  }

  /** Adds rows to a table that exists, or replaces its rows. Columns go by position, with partition columns last. */
  async insertInto(name: string, given: InsertOptions | boolean = {}): Promise<WriteResult> {
    const { mode, partitionBy, sortBy, buckets } = this.#spec;
    const chosen: InsertOptions = typeof given === "boolean" ? { overwrite: given } : optionsArgument(given);
    const { overwrite = mode === "overwrite", signal, ...rest } = chosen;
    if (partitionBy ?? sortBy ?? buckets) {
      const hint = "Leave out partitionBy, bucketBy and sortBy.";
      throw new MillraceError("UNSUPPORTED_OPERATION", "insertInto uses the table's own layout.", { hint });
    }
    const { options, unset } = this.options(rest as AnyOptions).#spec;
    return this.#session.tables.insert(
      this.#plan,
      { name, overwrite, options, prefersDynamic: this.#session.prefersDynamic },
      this.#newJob({ signal }, overwrite, unset),
    );
  }

  async csv(path: string | URL | ByteTarget, options?: WriteOptions<"csv"> | LayoutOptions): Promise<WriteResult> {
    return this.save(path, { ...optionsArgument(options), format: "csv" });
  }

  async json(path: string | URL | ByteTarget, options?: WriteOptions<"json"> | LayoutOptions): Promise<WriteResult> {
    return this.save(path, { ...optionsArgument(options), format: "json" });
  }

  async parquet(
    path: string | URL | ByteTarget,
    options?: WriteOptions<"parquet"> | LayoutOptions,
  ): Promise<WriteResult> {
    return this.save(path, { ...optionsArgument(options), format: "parquet" });
  }

  async orc(path: string | URL | ByteTarget, options?: WriteOptions<"orc"> | LayoutOptions): Promise<WriteResult> {
    return this.save(path, { ...optionsArgument(options), format: "orc" });
  }

  /** Writes the one string column, with a line for each row. */
  async text(path: string | URL | ByteTarget, options?: WriteOptions<"text"> | LayoutOptions): Promise<WriteResult> {
    return this.save(path, { ...optionsArgument(options), format: "text" });
  }

  /** Writes workbooks. A path that ends in `.xlsx` becomes one file. */
  async excel(path: string | URL | ByteTarget, options?: WriteOptions<"excel"> | LayoutOptions): Promise<WriteResult> {
    return this.save(path, { ...optionsArgument(options), format: "excel" });
  }

  /** Writes Avro container files. */
  async avro(path: string | URL | ByteTarget, options?: WriteOptions<"avro"> | LayoutOptions): Promise<WriteResult> {
    return this.save(path, { ...optionsArgument(options), format: "avro" });
  }

  /** Writes Arrow IPC files. */
  async arrow(path: string | URL | ByteTarget, options?: WriteOptions<"arrow"> | LayoutOptions): Promise<WriteResult> {
    return this.save(path, { ...optionsArgument(options), format: "arrow" });
  }

  async jdbc(url: string, table: string, options?: WriteOptions<"jdbc"> | LayoutOptions): Promise<WriteResult> {
    return this.save(undefined, { ...optionsArgument(options), format: "jdbc", url, dbtable: table });
  }

  #newJob(action: ActionOptions | undefined, overwrites: boolean, unset: readonly string[] = []): JobContext {
    const job = this.#session.newJob({ signal: action?.signal });
    if (overwrites) warnOfUnsetOptions(unset, job);
    return job;
  }

  #columnNames(columns: ColumnList<string>): string[] {
    const names = itemsOf<string>(columns).map((name) => textArgument("a column's name", name));
    return names.map((name) => findField(this.#plan.output, name, this.#session.settings).name);
  }

  #specWith(given: SaveOptions): WriteSpec {
    const { format, mode, partitionBy, signal: _signal, ...options } = optionsArgument(given);
    let writer: DataFrameWriter<Schema> = this.options(options as AnyOptions);
    if (format !== undefined) writer = writer.format(format);
    if (mode !== undefined) writer = writer.mode(mode);
    if (partitionBy !== undefined) writer = writer.#with({ partitionBy: this.#columnNames([partitionBy].flat()) });
    return writer.#spec;
  }

  #with(change: Partial<WriteSpec>): DataFrameWriter<Schema> {
    return new DataFrameWriter(this.#session, this.#plan, { ...this.#spec, ...change });
  }
}
