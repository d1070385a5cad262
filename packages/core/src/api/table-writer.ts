import type { Options, OptionValue } from "../connector/options.js";
import type { SaveMode, WriteResult } from "../connector/write.js";
import type { Plan } from "../plan/plan.js";
import type { StructType } from "../types/data-type.js";
import { MillraceError } from "../types/errors.js";
import { textArgument } from "./argument-checks.js";
import { type Column, columnsSyntax } from "./column.js";
import { type AnyOptions, mergeOptions, splitPathOption } from "./format-options.js";
import type { ColumnList, FieldName } from "./frame-typing.js";
import type { ActionOptions, SessionState } from "./session-state.js";
import { assignByName, findField } from "./tables/assignment.js";
import { withoutColumnRules } from "./tables/column-rules.js";

interface TableSpec {
  readonly name: string;
  readonly format?: string;
  readonly options: Options;
  readonly partitionBy?: readonly string[];
}

/** `df.writeTo(name)`: Spark's second way to write a table. Each call gives a new writer. Columns match by name. */
export class DataFrameWriterV2<Schema extends StructType = StructType> {
  readonly #session: SessionState;
  readonly #plan: Plan;
  readonly #spec: TableSpec;

  /** @internal */
  constructor(session: SessionState, plan: Plan, spec: TableSpec) {
    this.#session = session;
    this.#plan = plan;
    this.#spec = spec;
  }

  /** The format of a new table. Default: `parquet`. */
  using(format: string): DataFrameWriterV2<Schema> {
    return this.#with({ format: textArgument("a format", format) });
  }

  /** Sets an option of the write. */
  option(name: string, value: OptionValue | null): DataFrameWriterV2<Schema> {
    return this.options({ [textArgument("an option's name", name)]: value });
  }

  /** Sets several options. */
  options(options: AnyOptions): DataFrameWriterV2<Schema> {
    return this.#with({ options: mergeOptions(this.#spec.options, options) });
  }

  /** Sets a property of a new table, such as `delta.appendOnly`. It is the same as `option`. */
  tableProperty(name: string, value: OptionValue): DataFrameWriterV2<Schema> {
    return this.option(name, value);
  }

  /** The partition columns of a new table. */
  partitionedBy(...columns: ColumnList<FieldName<Schema> | Column>): DataFrameWriterV2<Schema> {
    const partitionBy = columnsSyntax(columns).map((column) => {
      if (column.kind === "resolved" && column.expression.kind === "attribute") return column.expression.name;
      if (column.kind === "name")
        return findField(this.#plan.output, column.path.join("."), this.#session.settings).name;
      throw new MillraceError("UNSUPPORTED_FEATURE", "a table can be partitioned only by its own columns.", {
        hint: "Add the value with withColumn, and partition by that.",
      });
    });
    return this.#with({ partitionBy });
  }

  /** Makes the table, which must not exist. */
  create(options?: ActionOptions): Promise<WriteResult> {
    return this.#save("error", options);
  }

  /** Replaces the rows and the definition of a table, which must exist. */
  async replace(options?: ActionOptions): Promise<WriteResult> {
    await this.#session.tables.relation(this.#spec.name, this.#session.newJob(options));
    return this.#save("overwrite", options);
  }

  /** Makes the table, or replaces it. */
  createOrReplace(options?: ActionOptions): Promise<WriteResult> {
    return this.#save("overwrite", options);
  }

  /** Adds the rows to a table, which must exist. */
  async append(options?: ActionOptions): Promise<WriteResult> {
    await this.#session.tables.relation(this.#spec.name, this.#session.newJob(options));
    return this.#save("append", options);
  }

  /** Replaces the partitions that get rows, and keeps the others. */
  overwritePartitions(options?: ActionOptions): Promise<WriteResult> {
    return this.#overwrite({ partitionOverwriteMode: "dynamic" }, options);
  }

  /** Replaces the rows of a Delta table that meet the condition, or with `lit(true)` all the rows of any table. */
  async overwrite(condition: Column | string, options?: ActionOptions): Promise<WriteResult> {
    const { conditionText } = await import("./changes/condition-text.js");
    const replaceWhere = conditionText(condition, this.#plan, this.#session.settings);
    return this.#overwrite(replaceWhere === "true" ? {} : { replaceWhere }, options);
  }

  async #overwrite(how: Options, action: ActionOptions | undefined): Promise<WriteResult> {
    const { tables, executor, settings } = this.#session;
    const { name } = this.#spec;
    const job = this.#session.newJob(action);
    const schema = await executor.load(await tables.relation(name, job), job);
    const rows = assignByName(this.#plan, { name, schema: withoutColumnRules(schema) }, false, settings);
    return tables.insert(rows, { name, overwrite: true, options: mergeOptions(this.#spec.options, how) }, job);
  }

  #save(mode: SaveMode, action: ActionOptions | undefined): Promise<WriteResult> {
    const request = { ...this.#spec, ...splitPathOption(this.#spec.options) };
    return this.#session.tables.save(this.#plan, request, mode, this.#session.newJob(action));
  }

  #with(change: Partial<TableSpec>): DataFrameWriterV2<Schema> {
    return new DataFrameWriterV2(this.#session, this.#plan, { ...this.#spec, ...change });
  }
}
