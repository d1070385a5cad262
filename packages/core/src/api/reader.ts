import { checkOptionNames, type Options, type OptionValue } from "../connector/options.js";
import { newAttribute } from "../plan/expression.js";
import type { Shape, StructType } from "../types/data-type.js";
import { MillraceError } from "../types/errors.js";
import { parseSchema, type SchemaInput } from "../types/parse-schema.js";
import { optionsArgument, pathArgument, textArgument } from "./argument-checks.js";
import { DataFrame } from "./data-frame.js";
import { type AnyOptions, mergeOptions, type ReadOptions, splitPathOption } from "./format-options.js";
import type { ActionOptions, SessionState } from "./session-state.js";
import { type ByteSource, holdErrors, isByteSource } from "./streams/stream-kinds.js";
import { tablePlan } from "./tables/table-plan.js";

interface ReadSpec {
  readonly format: string;
  readonly options: Options;
  readonly schema?: StructType;
}

/** A file, a folder or a glob, or a list of them. */
export type Paths = string | URL | readonly (string | URL)[];

/** Rows as `createDataFrame` takes them, one at a time or in arrays, or Arrow batches. */
type RowItems = Iterable<unknown> | AsyncIterable<unknown>;

/** An iterable of rows, or a function that gives one. */
export type RowSource = RowItems | (() => RowItems | Promise<RowItems>);

/** Beside these, a source's own options. */
export interface LoadOptions extends ActionOptions {
  readonly format?: string;
  readonly schema?: SchemaInput;
  readonly [option: string]: unknown;
}

type JdbcOptions = ReadOptions<"jdbc"> | ActionOptions;

/** What follows the table in any of the forms of `jdbc`, as options. */
function jdbcOptions(args: readonly unknown[]): object | undefined {
  if (Array.isArray(args[0])) return { ...(args[1] as object), predicates: args[0] };
  if (typeof args[0] !== "string") return args[0] as object | undefined;
  const [partitionColumn, lowerBound, upperBound, numPartitions, options] = args;
  return { ...(options as object), partitionColumn, lowerBound, upperBound, numPartitions };
}

/** `session.read`. Each call gives a new reader and leaves this one as it is. */
export class DataFrameReader<Schema extends StructType = StructType> {
  readonly #session: SessionState;
  readonly #spec: ReadSpec;

  /** @internal */
  constructor(session: SessionState, spec: ReadSpec) {
    this.#session = session;
    this.#spec = spec;
  }

  format(name: string): DataFrameReader<Schema> {
    return this.#with({ format: textArgument("a format", name) });
  }

  option(name: string, value: OptionValue | null): DataFrameReader<Schema> {
    return this.options({ [textArgument("an option's name", name)]: value });
  }

  options(options: AnyOptions): DataFrameReader<Schema> {
    return this.#with({ options: mergeOptions(this.#spec.options, options) });
  }

  /** A `struct(...)` gives a typed frame; DDL and Spark's schema JSON give an untyped one. */
  schema<Fields extends Shape>(schema: StructType<Fields>): DataFrameReader<StructType<Fields>>;
  schema(schema: SchemaInput): DataFrameReader;
  schema(schema: SchemaInput): DataFrameReader {
    return this.#with({ schema: parseSchema(schema) });
  }

  async load(paths?: Paths | ByteSource, given: LoadOptions = {}): Promise<DataFrame<Schema>> {
    const { format = this.#spec.format, schema = this.#spec.schema, signal, ...rest } = optionsArgument(given);
    const { path, options } = splitPathOption(mergeOptions(this.#spec.options, rest));
    const declared = schema === undefined ? undefined : parseSchema(schema);
    const request = { format, options, schema: declared };
    const job = this.#session.newJob({ signal });
    holdErrors(paths);
    const relation = isByteSource(paths)
      ? await (await import("./streams/byte-input.js")).spooledRelation(this.#session, paths, request, job)
      : { ...request, paths: [paths ?? path ?? []].flat().map(pathArgument) };
    const { fields } = await this.#session.executor.load(relation, job);
    return new DataFrame(this.#session, { kind: "scan", relation, output: fields.map(newAttribute) });
  }

  /**
   * Rows from an iterable or an async iterable, which is pulled only as fast as an action takes them.
   *
   * ```ts
   * const orders = await session.read.schema(schema).rows(fetchPages());
   * ```
   */
  async rows(source: RowSource, { signal }: ActionOptions = {}): Promise<DataFrame<Schema>> {
    holdErrors(source);
    checkOptionNames("reading rows", this.#spec.options);
    const job = this.#session.newJob({ signal });
    const { rowsPlan } = await import("./streams/row-input.js");
    return new DataFrame(this.#session, await rowsPlan(this.#session, source, this.#spec.schema, job));
  }

  /** A table of the catalog, with this reader's options on top of its own. */
  async table(name: string, { signal }: ActionOptions = {}): Promise<DataFrame> {
    if (this.#spec.schema !== undefined) {
      throw new MillraceError("UNSUPPORTED_OPERATION", "a table has its own schema.", { hint: "Leave out schema()." });
    }
    return new DataFrame(this.#session, await tablePlan(this.#session, name, this.#spec.options, { signal }));
  }

  async csv(paths: Paths | ByteSource, options?: ReadOptions<"csv"> | ActionOptions): Promise<DataFrame<Schema>> {
    return this.load(paths, { ...optionsArgument(options), format: "csv" });
  }

  async json(paths: Paths | ByteSource, options?: ReadOptions<"json"> | ActionOptions): Promise<DataFrame<Schema>> {
    return this.load(paths, { ...optionsArgument(options), format: "json" });
  }

  async parquet(
    paths: Paths | ByteSource,
    options?: ReadOptions<"parquet"> | ActionOptions,
  ): Promise<DataFrame<Schema>> {
    return this.load(paths, { ...optionsArgument(options), format: "parquet" });
  }

  async orc(paths: Paths | ByteSource, options?: ReadOptions<"orc"> | ActionOptions): Promise<DataFrame<Schema>> {
    return this.load(paths, { ...optionsArgument(options), format: "orc" });
  }

  /** Reads each line of text files as a row, in the column `value`. */
  async text(paths: Paths | ByteSource, options?: ReadOptions<"text"> | ActionOptions): Promise<DataFrame<Schema>> {
    return this.load(paths, { ...optionsArgument(options), format: "text" });
  }

  /** Reads a sheet of `.xlsx` workbooks. */
  async excel(paths: Paths | ByteSource, options?: ReadOptions<"excel"> | ActionOptions): Promise<DataFrame<Schema>> {
    return this.load(paths, { ...optionsArgument(options), format: "excel" });
  }

  /** Reads Avro container files. */
  async avro(paths: Paths | ByteSource, options?: ReadOptions<"avro"> | ActionOptions): Promise<DataFrame<Schema>> {
    return this.load(paths, { ...optionsArgument(options), format: "avro" });
  }

  /** Reads Arrow IPC files and streams, and Feather files. */
  async arrow(paths: Paths | ByteSource, options?: ReadOptions<"arrow"> | ActionOptions): Promise<DataFrame<Schema>> {
    return this.load(paths, { ...optionsArgument(options), format: "arrow" });
  }

  jdbc(url: string, table: string, options?: JdbcOptions): Promise<DataFrame<Schema>>;
  /** A partition for each SQL condition. */
  jdbc(url: string, table: string, predicates: readonly string[], options?: JdbcOptions): Promise<DataFrame<Schema>>;
  /** Partitions by even strides of a column. The bounds filter nothing. */
  jdbc(
    url: string,
    table: string,
    partitionColumn: string,
    lowerBound: number | bigint | string,
    upperBound: number | bigint | string,
    numPartitions: number,
    options?: JdbcOptions,
  ): Promise<DataFrame<Schema>>;
  jdbc(url: string, table: string, ...rest: unknown[]): Promise<DataFrame<Schema>> {
    return this.load(undefined, { ...jdbcOptions(rest), format: "jdbc", url, dbtable: table });
  }

  #with<Next extends StructType>(change: Partial<ReadSpec>): DataFrameReader<Next> {
    return new DataFrameReader(this.#session, { ...this.#spec, ...change });
  }
}
