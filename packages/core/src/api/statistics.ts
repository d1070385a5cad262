import { DOUBLE, isNumeric, STRING, type StructType } from "../types/data-type.js";
import { MillraceError } from "../types/errors.js";
import { typeName } from "../types/type-text.js";
import { textArgument, wrongArgument } from "./argument-checks.js";
import { Column, call, columnSyntax } from "./column.js";
import type { DataFrame } from "./data-frame.js";
import type { ColumnName } from "./frame-typing.js";
import type { ActionOptions } from "./session-state.js";

const MAX_ACCURACY = 2 ** 31 - 1;

function checkShare(what: string, given: unknown): void {
  if (typeof given !== "number" || !(given >= 0 && given <= 1)) throw wrongArgument(what, "from 0 to 1", given);
}

function named(name: Column | string): Column {
  return new Column(columnSyntax(name));
}

/** `df.stat`: Spark's statistics of a frame's columns. */
export class FrameStatistics<Schema extends StructType = StructType> {
  readonly #frame: DataFrame;

  /** @internal */
  constructor(frame: DataFrame) {
    this.#frame = frame;
  }

  /**
   * Quantiles of one numeric column, or of each in a list. Nulls and NaN are left out. A `relativeError` of 0 is exact.
   *
   * ```ts
   * const [median, p90] = await orders.stat.approxQuantile("price", [0.5, 0.9], 0.01);
   * ```
   */
  approxQuantile(
    column: ColumnName<Schema>,
    shares: readonly number[],
    relativeError: number,
    options?: ActionOptions,
  ): Promise<number[]>;
  approxQuantile(
    columns: readonly ColumnName<Schema>[],
    shares: readonly number[],
    relativeError: number,
    options?: ActionOptions,
  ): Promise<number[][]>;
  async approxQuantile(
    columns: string | readonly string[],
    shares: readonly number[],
    relativeError: number,
    options?: ActionOptions,
  ): Promise<unknown> {
    if (!Array.isArray(shares)) throw wrongArgument("the probabilities", "a list", shares);
    for (const share of shares) checkShare("a probability", share);
    checkShare("the relative error", relativeError);
    const accuracy = Math.min(MAX_ACCURACY, Math.ceil(1 / relativeError));
    const wanted = call("array", ...shares).cast("array<double>");
    const quantiles = [columns].flat().map((name) => {
      const values = call("nanvl", this.#numbers(name), null);
      return call("percentile_approx", values, wanted, accuracy);
    });
    const lists = (await this.#totals(quantiles, options)).map((list) => list ?? []);
    return typeof columns === "string" ? lists[0] : lists;
  }

  /** Pearson's correlation of two numeric columns. As in Spark, null counts as 0. */
  async corr(first: ColumnName<Schema>, second: ColumnName<Schema>, method: "pearson" = "pearson"): Promise<number> {
    if (method !== "pearson")
      throw new MillraceError("UNSUPPORTED_FEATURE", "only Pearson's correlation is supported.");
    return (await this.#ofPair("corr", first, second)) ?? Number.NaN;
  }

  /** The sample covariance of two numeric columns. As in Spark, null counts as 0. */
  async cov(first: ColumnName<Schema>, second: ColumnName<Schema>): Promise<number> {
    return (await this.#ofPair("covar_samp", first, second)) ?? 0;
  }

  /** Counts each pair of values, with a row for each value of the first column and a column for each of the second. */
  async crosstab(first: ColumnName<Schema>, second: ColumnName<Schema>): Promise<DataFrame> {
    const text = (name: string): Column => call("coalesce", named(name).cast(STRING), "null");
    const groups = await this.#frame.groupBy(text(first).as(`${first}_${second}`)).pivot(text(second));
    return groups.count().na.fill(0);
  }

  /** One row with, for each column, the values that occur in more than the share `support` of the rows. */
  freqItems(columns: readonly ColumnName<Schema>[], support = 0.01): DataFrame {
    checkShare("the support", support);
    if (!Array.isArray(columns) || columns.length === 0) throw wrongArgument("the columns", "a list of names", columns);
    const total = this.#frame.agg(call("count", 1).as("total"));
    const lists = columns.map((name): DataFrame => {
      const counts: DataFrame = this.#frame.groupBy(named(textArgument("a column's name", name)).as("item")).count();
      const frequent = counts.crossJoin(total).filter(named("count").gt(named("total").multiply(support)));
      // A struct keeps a null item, which collect_list would drop.
      const items = call("collect_list", call("struct", named("item"))).getField("item");
      return frequent.agg(items.as(`${name}_freqItems`));
    });
    return lists.reduce((all, list) => all.crossJoin(list));
  }

  /** Keeps each row by the chance that `fractions` gives for its value in `column`, or else drops it. */
  sampleBy(
    column: ColumnName<Schema> | Column,
    fractions: ReadonlyMap<unknown, number> | Readonly<Record<string, number>>,
    seed?: number | bigint,
  ): DataFrame<Schema> {
    // The keys of an object are always text.
    const stratum = fractions instanceof Map ? named(column) : named(column).cast(STRING);
    const entries: [unknown, number][] = fractions instanceof Map ? [...fractions] : Object.entries(fractions);
    const branches = entries.flatMap(([key, fraction]) => {
      checkShare("a fraction", fraction);
      return [call("<=>", stratum, key), fraction];
    });
    const chance = branches.length === 0 ? 0 : call("when", ...branches, 0);
    const draw = seed === undefined ? call("rand") : call("rand", BigInt(seed));
    return this.#frame.filter(draw.lt(chance)) as DataFrame<Schema>;
  }

  /** Not supported. */
  bloomFilter(..._arguments: unknown[]): never {
    throw new MillraceError("UNSUPPORTED_FEATURE", "stat.bloomFilter is not supported.", { hint: "Use a semi join." });
  }

  /** Not supported. */
  countMinSketch(..._arguments: unknown[]): never {
    const hint = "Count with groupBy, or use stat.freqItems.";
    throw new MillraceError("UNSUPPORTED_FEATURE", "stat.countMinSketch is not supported.", { hint });
  }

  #numbers(name: string): Column {
    const { type } = this.#frame.select(named(name)).plan.output[0];
    if (isNumeric(type)) return named(name).cast(DOUBLE);
    throw new MillraceError("DATATYPE_MISMATCH", `it must be numeric, and is ${typeName(type)}.`, { column: name });
  }

  async #ofPair(aggregate: string, first: string, second: string): Promise<number | null> {
    const pair = [first, second].map((name) => call("coalesce", this.#numbers(name), 0));
    return (await this.#totals([call(aggregate, ...pair)]))[0] as number | null;
  }

  async #totals(aggregates: readonly Column[], options?: ActionOptions): Promise<unknown[]> {
    const [row] = await this.#frame.agg(aggregates).collect({ signal: options?.signal, rows: "array" });
    return row;
  }
}
