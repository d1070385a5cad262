import type { Options, OptionValue } from "../../connector/options.js";
import type { Plan } from "../../plan/plan.js";
import type { StructType } from "../../types/data-type.js";
import { MillraceError } from "../../types/errors.js";
import { optionsArgument, pathArgument, textArgument, wrongArgument } from "../argument-checks.js";
import { itemsOf } from "../column.js";
import type { DataFrame } from "../data-frame.js";
import { type AnyOptions, mergeOptions } from "../format-options.js";
import type { ColumnList, FieldName } from "../frame-typing.js";
import type { ActionOptions, SessionState } from "../session-state.js";
import { findField } from "../tables/assignment.js";
import type { StreamingQuery } from "./streaming-query.js";

/** When a query looks for new rows. Exactly one member is set. */
export interface Trigger {
  /** Loads what has arrived so far, in as many batches as `maxFilesPerTrigger` asks for, and then ends. */
  readonly availableNow?: true;
  /** Starts a batch this often, such as `"30 seconds"` or a number of milliseconds, until the query is stopped. */
  readonly processingTime?: string | number;
  /** As `availableNow`, but in one batch. */
  readonly once?: true;
}

/** @internal */
export interface StreamWriteSpec {
  readonly format?: string;
  readonly options: Options;
  readonly partitionBy?: readonly string[];
  readonly trigger?: Trigger;
  readonly name?: string;
  readonly table?: string;
  readonly foreachBatch?: (batch: never, batchId: number) => unknown;
}

/** Beside these, the sink's own options. */
export interface StartOptions extends ActionOptions {
  readonly format?: string;
  /** The folder in which the query remembers what it has loaded. */
  readonly checkpointLocation?: string;
  readonly [option: string]: unknown;
}

/** `df.writeStream`. Each call gives a new writer and leaves this one as it is. */
export class DataStreamWriter<Schema extends StructType = StructType> {
  readonly #session: SessionState;
  readonly #plan: Plan;
  readonly #spec: StreamWriteSpec;

  /** @internal */
  constructor(session: SessionState, plan: Plan, spec: StreamWriteSpec) {
    this.#session = session;
    this.#plan = plan;
    this.#spec = spec;
  }

  /** A format of files, or `delta`. Default: `parquet`. */
  format(name: string): DataStreamWriter<Schema> {
    return this.#with({ format: textArgument("a format", name) });
  }

  /** Sets `checkpointLocation`, or an option of the format. */
  option(name: string, value: OptionValue | null): DataStreamWriter<Schema> {
    return this.options({ [textArgument("an option's name", name)]: value });
  }

  /** Sets several options. */
  options(options: AnyOptions): DataStreamWriter<Schema> {
    return this.#with({ options: mergeOptions(this.#spec.options, options) });
  }

  /** Writes a `name=value` directory for each value of these columns. */
  partitionBy(...columns: ColumnList<FieldName<Schema>>): DataStreamWriter<Schema> {
    const find = (name: string): string =>
      findField(this.#plan.output, textArgument("a column's name", name), this.#session.settings).name;
    return this.#with({ partitionBy: itemsOf<string>(columns).map(find) });
  }

  /** Says when to look for new rows. By default the query looks again as soon as it can, until it is stopped. */
  trigger(trigger: Trigger): DataStreamWriter<Schema> {
    return this.#with({ trigger: optionsArgument(trigger) });
  }

  /** Rows are only ever added, so `append` and `update` are the same, and `complete` is refused. */
  outputMode(mode: "append" | "update" | "complete"): DataStreamWriter<Schema> {
    if (/^(append|update)$/i.test(mode)) return this;
    throw new MillraceError("UNSUPPORTED_FEATURE", `the output mode "${mode}" is not supported.`, {
      hint: "Use append. To keep totals, merge each batch into a Delta table with foreachBatch.",
    });
  }

  /** Names the query in its progress reports. */
  queryName(name: string): DataStreamWriter<Schema> {
    return this.#with({ name: textArgument("a query's name", name) });
  }

  /** Gives each batch to a function in place of a sink. After a crash, the last batch may come again with the same id. */
  foreachBatch(visit: (batch: DataFrame<Schema>, batchId: number) => unknown): DataStreamWriter<Schema> {
    if (typeof visit !== "function") throw wrongArgument("the argument of foreachBatch", "a function", visit);
    return this.#with({ foreachBatch: visit });
  }

  /** Takes the checkpoint and starts the query, which then runs in the background. */
  async start(path?: string | URL, given: StartOptions = {}): Promise<StreamingQuery> {
    const { format = this.#spec.format, signal, ...rest } = optionsArgument(given);
    const options = mergeOptions(this.#spec.options, path === undefined ? rest : { ...rest, path: pathArgument(path) });
    const { startQuery } = await import("./start-query.js");
    return startQuery(this.#session, this.#plan, { ...this.#spec, format, options }, signal);
  }

  /** As `start`, into a table of the catalog, which is made if it is not there. */
  toTable(name: string, options?: StartOptions): Promise<StreamingQuery> {
    return this.#with({ table: textArgument("a table's name", name) }).start(undefined, options);
  }

  #with(change: Partial<StreamWriteSpec>): DataStreamWriter<Schema> {
    return new DataStreamWriter(this.#session, this.#plan, { ...this.#spec, ...change });
  }
}
