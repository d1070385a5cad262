import type { RecordBatch, Table } from "apache-arrow";
import * as operators from "../analyzer/operators.js";
import { projectPlan } from "../analyzer/select.js";
import { arrowConverter } from "../columns/arrow/to-arrow.js";
import { type RowStyle, rowMaker } from "../columns/to-rows.js";
import { valueReader } from "../columns/values.js";
import type { Batch } from "../columns/vector.js";
import { checkOptionNames, option, parseOptions } from "../connector/options.js";
import { fileUrl } from "../files/file-columns.js";
import { EXPLAIN_MODES, type ExplainMode, type OperatorProfile, type ScanProfile } from "../plan/executor.js";
import { schemaOf } from "../plan/expression.js";
import { limitPlan, type Plan } from "../plan/plan.js";
import { callSyntax } from "../plan/syntax.js";
import { nodesOf } from "../plan/traverse.js";
import { type Schema as SchemaObject, toSchema } from "../types/builders.js";
import type { StructType } from "../types/data-type.js";
import { MillraceError, throwIfAborted } from "../types/errors.js";
import { escapeControls, LAYOUT_CHARACTERS } from "../types/escape.js";
import type { Row, ShapeOf } from "../types/js-types.js";
import { typeName } from "../types/type-text.js";
import { optionsArgument, textArgument, wrongArgument } from "./argument-checks.js";
import { type ShowOptions, showArguments } from "./frame-arguments.js";
import { DataStreamWriter } from "./incremental/stream-writer.js";
import { setOptions } from "./session-options.js";
import type { ActionOptions, SessionState } from "./session-state.js";
import { tableText } from "./show.js";
import { DataFrameWriterV2 } from "./table-writer.js";
import { frameView } from "./views.js";
import { DataFrameWriter } from "./writer.js";

export interface CollectOptions extends RowStyle, ActionOptions {}

type Collected<Schema extends StructType, Style extends CollectOptions> = Style extends { rows: "array" }
  ? unknown[]
  : Row<Schema, Style>;

/** What a run of a query did. */
export interface Profile {
  readonly rows: number;
  readonly milliseconds: number;
  readonly scans: readonly ScanProfile[];
  /** The operators of the physical plan, each after its inputs. There are none if another engine ran the query. */
  readonly operators: readonly OperatorProfile[];
  /** The physical plan with those figures, as `EXPLAIN ANALYZE` gives it. */
  readonly plan: string;
}

const SHOWN_ROWS = 20;
const SHOWN_CHARACTERS = 20;

const ROW_STYLE = {
  rows: option.choice(["object", "array"]),
  long: option.choice(["bigint", "number"]),
  timestamp: option.choice(["date", "string"]),
};

function rowStyle(options: CollectOptions | undefined): RowStyle {
  const given = setOptions(optionsArgument(options));
  checkOptionNames("collecting rows", given, ROW_STYLE, { signal: option.text() });
  return parseOptions(ROW_STYLE, given);
}

/** The half of a DataFrame that describes it and gets its rows out. */
export class FrameActions<Schema extends StructType> {
  /** @internal */
  readonly session: SessionState;
  /** @internal */
  readonly plan: Plan;

  /** @internal */
  constructor(session: SessionState, plan: Plan) {
    this.session = session;
    this.plan = plan;
    // A source's options may hold a password, so the plan stays out of whatever logs a frame.
    for (const hidden of ["session", "plan"]) Object.defineProperty(this, hidden, { enumerable: false });
  }

  /** @internal What `console.log` shows. */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return this.toString();
  }

  /** The columns and their types, as in `DataFrame[id: bigint]`. */
  toString(): string {
    const columns = this.plan.output.map(({ name, type }) => `${name}: ${typeName(type)}`);
    return escapeControls(`DataFrame[${columns.join(", ")}]`);
  }

  get schema(): SchemaObject<ShapeOf<Schema>> {
    return toSchema(schemaOf(this.plan.output) as StructType<ShapeOf<Schema>>);
  }

  get columns(): string[] {
    return this.plan.output.map((column) => column.name);
  }

  get dtypes(): [name: string, type: string][] {
    return this.plan.output.map(({ name, type }) => [name, typeName(type)]);
  }

  get write(): DataFrameWriter<Schema> {
    return new DataFrameWriter(this.session, this.plan);
  }

  /** Writes to a table of the catalog: `await df.writeTo("orders").append()`. */
  writeTo(table: string): DataFrameWriterV2<Schema> {
    return new DataFrameWriterV2(this.session, this.plan, { name: textArgument("a table's name", table), options: {} });
  }

  /** Runs a frame from `readStream` as an incremental load. */
  get writeStream(): DataStreamWriter<Schema> {
    if (this.isStreaming) return new DataStreamWriter(this.session, this.plan, { options: {} });
    throw new MillraceError("WRITE_STREAM_NOT_ALLOWED", "writeStream needs a frame from session.readStream.", {
      hint: "Use write for this one.",
    });
  }

  /** Whether the frame comes from `readStream`. */
  get isStreaming(): boolean {
    return nodesOf(this.plan).some((node) => node.kind === "scan" && node.relation.isStreaming === true);
  }

  /** The URLs of the files that the frame was loaded from, whatever its filters are. */
  inputFiles(): string[] {
    const engine = this.session.localEngine("inputFiles");
    const scans = nodesOf(this.plan).filter((node) => node.kind === "scan");
    const files = scans.flatMap(({ relation }) => engine.tableOf(relation).files?.list ?? []);
    return [...new Set(files.map(({ path }) => fileUrl(path)))];
  }

  /** Millrace has no RDDs. It throws, and says what to use instead. */
  get rdd(): never {
    throw new MillraceError("UNSUPPORTED_FEATURE", "rdd is not supported, since there are no RDDs.", {
      hint: "Use the DataFrame's own map, flatMap, mapPartitions or foreach.",
    });
  }

  /** Node has no pandas. It throws, and says what to use instead. */
  toPandas(): never {
    throw new MillraceError("UNSUPPORTED_FEATURE", "toPandas is not supported, since Node has no pandas.", {
      hint: "Use collect() for an array of objects, or toArrow() for a table of columns.",
    });
  }

  /** Keeps the rows, once an action has computed them, for this frame and those made from it. They spill as needed. */
  cache(): this {
    this.session.setCached(this.plan, true);
    return this;
  }

  /** The same as `cache`. */
  persist(): this {
    return this.cache();
  }

  /** Frees what `cache` keeps. */
  unpersist(): this {
    this.session.setCached(this.plan, false);
    return this;
  }

  /** The rows as Arrow record batches. Work runs only a little ahead of the loop. */
  async *batches(options?: ActionOptions): AsyncGenerator<RecordBatch> {
    const { recordBatch } = await arrowConverter(this.schema);
    for await (const batch of this.#run(this.plan, options)) yield recordBatch(batch);
  }

  async toArrow(options?: ActionOptions): Promise<Table> {
    const { table } = await arrowConverter(this.schema);
    return table(await this.#gather(this.plan, options));
  }

  /** @internal */
  async *plainBatches(options?: ActionOptions): AsyncGenerator<Batch> {
    yield* this.#run(this.plan, options);
  }

  async collect<const Style extends CollectOptions = CollectOptions>(
    options?: Style,
  ): Promise<Collected<Schema, Style>[]> {
    const toRows = rowMaker(this.schema, rowStyle(options));
    const rows: unknown[] = [];
    for await (const batch of this.#run(this.plan, options)) {
      for (const row of toRows(batch)) rows.push(row);
    }
    return rows as Collected<Schema, Style>[];
  }

  /** The rows one at a time, without holding them all. */
  async *toLocalIterator<const Style extends CollectOptions = CollectOptions>(
    options?: Style,
  ): AsyncGenerator<Collected<Schema, Style>> {
    const toRows = rowMaker(this.schema, rowStyle(options));
    for await (const batch of this.#run(this.plan, options)) yield* toRows(batch) as Collected<Schema, Style>[];
  }

  /** Calls a function with each row in turn, on this thread, and waits for the promise if it gives one. */
  async foreach<const Style extends CollectOptions = CollectOptions>(
    visit: (row: Collected<Schema, Style>) => unknown,
    options?: Style,
  ): Promise<void> {
    if (typeof visit !== "function") throw wrongArgument("the argument of foreach", "a function", visit);
    for await (const row of this.toLocalIterator(options)) {
      throwIfAborted(options?.signal);
      await visit(row);
    }
  }

  [Symbol.asyncIterator](): AsyncGenerator<Row<Schema>> {
    return this.toLocalIterator() as AsyncGenerator<Row<Schema>>;
  }

  /** The first row, or `null` if there is none. */
  async first(options?: ActionOptions): Promise<Collected<Schema, CollectOptions> | null> {
    return (await this.take<CollectOptions>(1, options))[0] ?? null;
  }

  /** Without a count, the same as `first`. */
  head(): Promise<Row<Schema> | null>;
  head(count: number, options?: ActionOptions): Promise<Row<Schema>[]>;
  head(count?: number, options?: ActionOptions): Promise<unknown> {
    return count === undefined ? this.first() : this.take<CollectOptions>(count, options);
  }

  async take<const Style extends CollectOptions = CollectOptions>(
    count: number,
    options?: Style,
  ): Promise<Collected<Schema, Style>[]> {
    return new FrameActions<Schema>(this.session, operators.limit(this.plan, count)).collect(options);
  }

  /** The last rows. It reads them all, and holds only the batches that the last ones are in. */
  async tail<const Style extends CollectOptions = CollectOptions>(
    count: number,
    options?: Style,
  ): Promise<Collected<Schema, Style>[]> {
    const { child } = operators.limit(this.plan, count);
    const toRows = rowMaker(this.schema, rowStyle(options));
    const last: Batch[] = [];
    let held = 0;
    for await (const batch of this.#run(child, options)) {
      last.push(batch);
      held += batch.length;
      while (last.length > 0 && held - last[0].length >= count) held -= last.shift()?.length ?? 0;
    }
    return last.flatMap(toRows).slice(Math.max(0, held - count)) as Collected<Schema, Style>[];
  }

  async isEmpty(options?: ActionOptions): Promise<boolean> {
    return (await this.#gather(limitPlan(projectPlan(this.plan, []), 1), options)).length === 0;
  }

  async count(options?: ActionOptions): Promise<number> {
    const counting = operators.groupBy(
      this.plan,
      [],
      [callSyntax("count", { kind: "star", path: [] })],
      this.session.settings,
    );
    const [batch] = await this.#gather(counting, options);
    return Number(valueReader(batch.columns[0])(0));
  }

  /** What `show` prints. `truncate` is the most characters in a cell: true is 20, and false is no limit. */
  async showString(
    rows = SHOWN_ROWS,
    truncate: boolean | number = true,
    vertical = false,
    options?: ActionOptions,
  ): Promise<string> {
    if (typeof truncate !== "boolean" && !Number.isInteger(truncate)) {
      throw wrongArgument("truncate", "true, false or a whole number", truncate);
    }
    const limit = operators.limit(this.plan, rows);
    const batches = await this.#gather(limitPlan(limit.child, rows + 1), options);
    const style = { rows, vertical, truncate: truncate === true ? SHOWN_CHARACTERS : Number(truncate) };
    return tableText(this.schema, batches, style, this.session.settings.timeZone);
  }

  /** Prints the first rows as Spark does. */
  show(truncate: boolean): Promise<void>;
  show(options: ShowOptions): Promise<void>;
  show(rows: number, options: ShowOptions): Promise<void>;
  show(rows?: number, truncate?: boolean | number, vertical?: boolean, options?: ActionOptions): Promise<void>;
  async show(...args: unknown[]): Promise<void> {
    const { n, truncate, vertical, signal } = showArguments(args);
    console.log(await this.showString(n, truncate, vertical, { signal }));
  }

  /** Names this frame for `session.sql` and `session.table`, until the session ends. */
  createTempView(name: string): void {
    this.session.views.own.add(frameView(name, this.plan), false);
  }

  createOrReplaceTempView(name: string): void {
    this.session.views.own.add(frameView(name, this.plan), true);
  }

  /** Names this frame `global_temp.name`, also for the sessions that `newSession` makes. */
  createGlobalTempView(name: string): void {
    this.session.views.global.add(frameView(name, this.plan), false);
  }

  createOrReplaceGlobalTempView(name: string): void {
    this.session.views.global.add(frameView(name, this.plan), true);
  }

  printSchema(): void {
    console.log(this.schema.treeString());
  }

  /** What `explain` prints. */
  async explainString(mode: boolean | ExplainMode = "simple"): Promise<string> {
    const named = typeof mode === "boolean" ? (mode ? "extended" : "simple") : mode;
    const chosen = parseOptions({ mode: option.choice(EXPLAIN_MODES) }, { mode: named });
    const text = await this.session.executor.explain(this.plan, this.session.newJob(), chosen.mode);
    return escapeControls(text, LAYOUT_CHARACTERS);
  }

  /**
   * Prints the plan, with what is pushed into each scan. `true` or `"extended"` adds the parsed, analysed and
   * optimized plans, and `"cost"` the expected sizes. `"formatted"` prints each operator and exchange that will run.
   */
  async explain(mode?: boolean | ExplainMode): Promise<void> {
    console.log(await this.explainString(mode));
  }

  /** Runs the query, drops its rows, and tells what each scan read and skipped, and what each operator did. */
  async profile(options?: ActionOptions): Promise<Profile> {
    const scans: ScanProfile[] = [];
    const start = performance.now();
    let measured: Pick<Profile, "operators" | "plan"> = { operators: [], plan: "" };
    const profiled = (operators: readonly OperatorProfile[], plan: string): void => {
      measured = { operators, plan };
    };
    const job = { ...this.session.newJob(options, (scan) => scans.push(scan)), profiled };
    let rows = 0;
    for await (const batch of this.session.execute(this.plan, job)) rows += batch.length;
    return { rows, milliseconds: performance.now() - start, scans, ...measured };
  }

  #run(plan: Plan, options: ActionOptions | undefined): AsyncIterable<Batch> {
    return this.session.execute(plan, this.session.newJob(options));
  }

  async #gather(plan: Plan, options: ActionOptions | undefined): Promise<Batch[]> {
    const batches: Batch[] = [];
    for await (const batch of this.#run(plan, options)) batches.push(batch);
    return batches;
  }
}
