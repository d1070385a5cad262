import type { RecordBatch } from "apache-arrow";
import { cubeSets, rollupSets } from "../analyzer/grouping-sets.js";
import { join, joinUsing, parseJoinType } from "../analyzer/join.js";
import * as operators from "../analyzer/operators.js";
import * as projections from "../analyzer/projections.js";
import { unpivot } from "../analyzer/reshape.js";
import { resolveExpression } from "../analyzer/resolve-expression.js";
import { scopeOf } from "../analyzer/scope.js";
import { passThrough, resolveSelection } from "../analyzer/select.js";
import { setOperation, union, unionByName } from "../analyzer/set-operations.js";
import { DESCRIBED, SUMMARIZED, summary } from "../analyzer/summary.js";
import { attributesIn } from "../plan/expression.js";
import type { Plan } from "../plan/plan.js";
import { callSyntax, type Syntax } from "../plan/syntax.js";
import type { SimpleType, Slot, StructType } from "../types/data-type.js";
import { MillraceError } from "../types/errors.js";
import type { Row, ShapeOf } from "../types/js-types.js";
import type { SchemaInput } from "../types/parse-schema.js";
import type { Settings } from "../types/settings.js";
import { namedEntries, refuseArguments, refuseMore, textArgument, wrongArgument } from "./argument-checks.js";
import { checkpointPlan } from "./checkpoint.js";
import { Column, columnSyntax, columnsSyntax, itemsOf, sqlSyntax } from "./column.js";
import type { Bound, Reference, Resolve, Typing } from "./column-typing.js";
import { FrameActions } from "./frame-actions.js";
import { nameMatcher, type SampleOptions, type SortArguments, sampleArguments, sortKeys } from "./frame-arguments.js";
import type {
  ColumnList,
  ColumnName,
  Dropped,
  FieldName,
  ItemsOf,
  Joined,
  JoinTypeName,
  LastPart,
  Nullable,
  Renamed,
  Selectable,
  Selection,
  Struct,
  United,
  WithColumn,
  WithColumns,
} from "./frame-typing.js";
import { type AggregateNames, GroupedData, type GroupSpec } from "./grouped-data.js";
import { MissingValues } from "./missing-values.js";
import { type Observation, observedPlan } from "./observation.js";
import { randomParts, transposed } from "./reshape-rows.js";
import type { ActionOptions } from "./session-state.js";
import { FrameStatistics } from "./statistics.js";
import type { Exported, UserCodeOptions } from "./user-functions.js";
import {
  type MappedData,
  type MappedRow,
  type MappedRows,
  type MappedSchema,
  type MaybeAsync,
  userMapPlan,
} from "./user-map.js";

type Columns<Schema extends StructType> = ColumnList<Selectable<Schema>>;
type SomeColumns<Schema extends StructType> = Selectable<Schema> | readonly Selectable<Schema>[];
type Subtotals<Schema extends StructType, List extends readonly unknown[]> = GroupedData<
  Schema,
  Struct<Nullable<ShapeOf<Selection<Schema, ItemsOf<List>>>>>
>;

function columnName(given: unknown): string {
  return textArgument("a column's name", given);
}

/** A query. Each transformation checks its names and types at once and gives a new frame; only actions do I/O. */
export class DataFrame<
  /** @ts-expect-error A typed frame is also an untyped one, which the compiler cannot prove from the methods. */
  out Schema extends StructType = StructType,
> extends FrameActions<Schema> {
  /** This frame's own column, which tells it from one of the same name in another frame. */
  col<const Name extends ColumnName<Schema>>(
    name: Name,
  ): Column<Bound<Name, Resolve<Reference<Name>, ShapeOf<Schema>>>, LastPart<Name>> {
    const syntax = columnSyntax(name);
    if (syntax.kind === "star") return new Column(syntax.path.length === 0 ? { ...syntax, origin: this.plan } : syntax);
    return new Column({
      kind: "resolved",
      expression: resolveExpression(syntax, scopeOf(this.plan, this.#settings)),
      origin: this.plan,
    });
  }

  /** The columns whose whole names match a regular expression, which may stand in backticks as in Spark. */
  colRegex(pattern: string | RegExp): Column {
    const { plan } = this;
    const matches = nameMatcher(pattern, this.#settings);
    const except = plan.output.filter(({ name }) => !matches(name)).map(({ name }) => [name]);
    return new Column({ kind: "star", path: [], origin: plan, except });
  }

  select<const List extends Columns<Schema>>(...columns: List): DataFrame<Selection<Schema, ItemsOf<List>>> {
    return this.#next(projections.select(this.plan, columnsSyntax(columns), this.#settings));
  }

  selectExpr(...expressions: ColumnList<string>): DataFrame {
    const list = itemsOf<string>(expressions).map(sqlSyntax);
    return this.#next(projections.select(this.plan, list, this.#settings));
  }

  /** Replaces the column of that name, or adds one at the end. */
  withColumn<const Name extends string, Of extends Typing>(
    name: Name,
    value: Column<Of>,
  ): DataFrame<WithColumn<Schema, Name, Of>> {
    return this.#next(projections.withColumns(this.plan, [[columnName(name), columnSyntax(value)]], this.#settings));
  }

  withColumns<const Added extends Readonly<Record<string, Column>>>(
    columns: Added,
  ): DataFrame<WithColumns<Schema, Added>> {
    const entries = namedEntries<Column>("the columns", columns).map(
      ([name, value]) => [name, columnSyntax(value)] as const,
    );
    return this.#next(projections.withColumns(this.plan, entries, this.#settings));
  }

  withColumnRenamed<const From extends FieldName<Schema>, const To extends string>(
    from: From,
    to: To,
  ): DataFrame<Renamed<Schema, Record<From, To>>> {
    return this.#next(projections.rename(this.plan, [[columnName(from), columnName(to)]], this.#settings));
  }

  withColumnsRenamed<const Renames extends { readonly [Name in FieldName<Schema>]?: string }>(
    renames: Renames,
  ): DataFrame<Renamed<Schema, Renames>> {
    const pairs = namedEntries("the renames", renames).map(([from, to]) => [from, columnName(to)] as const);
    return this.#next(projections.rename(this.plan, pairs, this.#settings));
  }

  /** Names all the columns anew. */
  toDF<const List extends ColumnList<string>>(
    ...names: List
  ): DataFrame<[] extends List ? StructType : Struct<Record<ItemsOf<List>[number] & string, Slot>>> {
    return this.#next(
      names.length === 0 ? this.plan : projections.renameAll(this.plan, itemsOf<string>(names).map(columnName)),
    );
  }

  drop<const List extends ColumnList<FieldName<Schema> | Column>>(
    ...columns: List
  ): DataFrame<Dropped<Schema, ItemsOf<List>[number]>> {
    const list = itemsOf<Column | string>(columns).map((column) =>
      typeof column === "string" ? column : columnSyntax(column),
    );
    return this.#next(projections.drop(this.plan, list, this.#settings));
  }

  /** Makes the columns reachable as `name.column`. */
  alias(name: string): DataFrame<Schema> {
    return this.#next(projections.alias(this.plan, [textArgument("an alias", name)]));
  }

  as(name: string): DataFrame<Schema> {
    return this.alias(name);
  }

  /** Keeps the rows for which the condition, a Column or SQL text, is true. */
  filter(condition: Column | string, ...more: never[]): DataFrame<Schema> {
    refuseMore("filter", more);
    const syntax = typeof condition === "string" ? sqlSyntax(condition) : columnSyntax(condition);
    return this.#next(operators.filter(this.plan, syntax, this.#settings));
  }

  where(condition: Column | string, ...more: never[]): DataFrame<Schema> {
    return this.filter(condition, ...more);
  }

  /** Calls `step` with this frame, to keep a chain of calls flat. */
  transform<Args extends unknown[], Result>(step: (frame: this, ...args: Args) => Result, ...args: Args): Result {
    if (typeof step !== "function") throw wrongArgument("a step", "a function", step);
    return step(this, ...args);
  }

  limit(count: number): DataFrame<Schema> {
    return this.#next(operators.limit(this.plan, count));
  }

  offset(count: number): DataFrame<Schema> {
    return this.#next(operators.offset(this.plan, count));
  }

  /** Keeps each row by chance. The same seed gives the same rows of the same input. */
  sample(fraction: number, seed?: number | bigint): DataFrame<Schema>;
  sample(withReplacement: boolean, fraction: number, seed?: number | bigint): DataFrame<Schema>;
  sample(options: SampleOptions): DataFrame<Schema>;
  sample(...args: unknown[]): DataFrame<Schema> {
    const { fraction, withReplacement, seed } = sampleArguments(args);
    return this.#next(operators.sample(this.plan, fraction, withReplacement, seed));
  }

  /** Splits the rows by chance into parts of about these weights. Each row is in exactly one part. */
  randomSplit(weights: readonly number[], seed?: number | bigint): DataFrame<Schema>[] {
    const { seed: chosen } = sampleArguments([1, seed]);
    return randomParts(this.#next(this.plan), weights, chosen).map(({ plan }) => this.#next(plan));
  }

  distinct(...none: never[]): DataFrame<Schema> {
    refuseArguments("distinct", none, "To name columns, use dropDuplicates.");
    return this.#next(operators.deduplicate(this.plan));
  }

  /** Keeps one row for each distinct value of these columns; by default, of all. */
  dropDuplicates(...names: ColumnList<FieldName<Schema>>): DataFrame<Schema> {
    const scope = scopeOf(this.plan, this.#settings);
    const keys = itemsOf<string>(names).flatMap((name) =>
      attributesIn(resolveExpression({ kind: "name", path: [columnName(name)] }, scope)),
    );
    return this.#next(operators.deduplicate(this.plan, keys.length > 0 ? keys : undefined));
  }

  /** Ascending with nulls first, unless a key says otherwise or `{ ascending }` comes last. */
  orderBy(...keys: SortArguments<Selectable<Schema>>): DataFrame<Schema> {
    return this.#next(operators.sort(this.plan, sortKeys(keys), true, this.#settings));
  }

  sort(...keys: SortArguments<Selectable<Schema>>): DataFrame<Schema> {
    return this.orderBy(...keys);
  }

  sortWithinPartitions(...keys: SortArguments<Selectable<Schema>>): DataFrame<Schema> {
    return this.#next(operators.sort(this.plan, sortKeys(keys), false, this.#settings));
  }

  /** Spreads the rows over partitions, and so over the files of a write. Equal keys stay together. */
  repartition(count: number, ...keys: Columns<Schema>): DataFrame<Schema>;
  repartition(...keys: Columns<Schema>): DataFrame<Schema>;
  repartition(...args: readonly unknown[]): DataFrame<Schema> {
    const count = typeof args[0] === "number" ? args[0] : undefined;
    const keys = columnsSyntax(args.slice(count === undefined ? 0 : 1) as Column[]);
    return this.#next(operators.repartition(this.plan, count, keys, true, this.#settings));
  }

  /** Cuts the rows into partitions of about equal size, each with one range of the keys. They are not sorted within it. */
  repartitionByRange(count: number, ...keys: Columns<Schema>): DataFrame<Schema>;
  repartitionByRange(...keys: Columns<Schema>): DataFrame<Schema>;
  repartitionByRange(...args: readonly unknown[]): DataFrame<Schema> {
    const count = typeof args[0] === "number" ? args[0] : undefined;
    const keys = columnsSyntax(args.slice(count === undefined ? 0 : 1) as Column[]);
    return this.#next(operators.repartitionByRange(this.plan, count, keys, this.#settings));
  }

  /** Joins neighbouring partitions until there are at most `count`. The rows keep their order. */
  coalesce(count: number): DataFrame<Schema> {
    return this.#next(operators.repartition(this.plan, count, [], false, this.#settings));
  }

  /** Of Spark's hints, `broadcast` is followed. The others change no row, and are passed over. */
  hint(name: string, ..._parameters: unknown[]): DataFrame<Schema> {
    if (!/^(broadcast|broadcastjoin|mapjoin)$/i.test(name)) return this;
    return this.#next({ kind: "hint", name: "broadcast", child: this.plan, output: this.plan.output });
  }

  /** By names, each key comes out once. By a condition, all the columns of both frames do. */
  join<
    Other extends StructType,
    const Key extends FieldName<Schema> & FieldName<Other>,
    How extends JoinTypeName = "inner",
  >(other: DataFrame<Other>, on: Key | readonly Key[], how?: How): DataFrame<Joined<Schema, Other, How, Key>>;
  join<Other extends StructType, How extends JoinTypeName = "inner">(
    other: DataFrame<Other>,
    on?: Column | readonly Column[] | null,
    how?: How,
  ): DataFrame<Joined<Schema, Other, How>>;
  join(
    other: FrameActions<StructType>,
    on?: Column | string | readonly (Column | string)[] | null,
    how = "inner",
  ): unknown {
    const [type, right, items] = [
      parseJoinType(textArgument("a join type", how)),
      this.#planOf(other),
      [on ?? []].flat(),
    ];
    if (items.every((item) => typeof item === "string"))
      return this.#next(joinUsing(type, this.plan, right, items, this.#settings));
    const condition = items.map(columnSyntax).reduce((all, next): Syntax => callSyntax("and", all, next));
    return this.#next(join(type, this.plan, right, condition, this.#settings));
  }

  crossJoin<Other extends StructType>(other: DataFrame<Other>): DataFrame<Joined<Schema, Other, "inner">> {
    return this.join(other);
  }

  /** Matches columns by position, and keeps duplicates. */
  union<Other extends StructType>(other: DataFrame<Other>, ...more: never[]): DataFrame<United<Schema, Other>> {
    refuseMore("union", more);
    return this.#next(union([this.plan, this.#planOf(other)], this.#settings));
  }

  unionAll<Other extends StructType>(other: DataFrame<Other>, ...more: never[]): DataFrame<United<Schema, Other>> {
    return this.union(other, ...more);
  }

  unionByName<Other extends StructType>(other: DataFrame<Other>): DataFrame<United<Schema, Other>>;
  unionByName(other: DataFrame, allowMissingColumns: boolean | { readonly allowMissingColumns?: boolean }): DataFrame;
  unionByName(other: DataFrame, option: boolean | { readonly allowMissingColumns?: boolean } = false): DataFrame {
    refuseMore("unionByName", option instanceof FrameActions ? [option] : []);
    const allowsMissing = typeof option === "boolean" ? option : option?.allowMissingColumns === true;
    return this.#next(unionByName(this.plan, this.#planOf(other), allowsMissing, this.#settings));
  }

  intersect(other: DataFrame, ...more: never[]): DataFrame<Schema> {
    refuseMore("intersect", more);
    return this.#next(setOperation("intersect", false, [this.plan, this.#planOf(other)], this.#settings));
  }

  intersectAll(other: DataFrame, ...more: never[]): DataFrame<Schema> {
    refuseMore("intersectAll", more);
    return this.#next(setOperation("intersect", true, [this.plan, this.#planOf(other)], this.#settings));
  }

  except(other: DataFrame, ...more: never[]): DataFrame<Schema> {
    refuseMore("except", more);
    return this.#next(setOperation("except", false, [this.plan, this.#planOf(other)], this.#settings));
  }

  /** PySpark's name for `except`. */
  subtract(other: DataFrame, ...more: never[]): DataFrame<Schema> {
    return this.except(other, ...more);
  }

  exceptAll(other: DataFrame, ...more: never[]): DataFrame<Schema> {
    refuseMore("exceptAll", more);
    return this.#next(setOperation("except", true, [this.plan, this.#planOf(other)], this.#settings));
  }

  groupBy<const List extends Columns<Schema>>(...keys: List): GroupedData<Schema, Selection<Schema, ItemsOf<List>>> {
    return this.#group({ keys: columnsSyntax(keys) });
  }

  /** Groups by the keys, and by each shorter run of the first ones. */
  rollup<const List extends Columns<Schema>>(...keys: List): Subtotals<Schema, List> {
    return this.#group({ keys: columnsSyntax(keys), setsOf: rollupSets });
  }

  /** Groups by every combination of the keys. */
  cube<const List extends Columns<Schema>>(...keys: List): Subtotals<Schema, List> {
    return this.#group({ keys: columnsSyntax(keys), setsOf: cubeSets });
  }

  /** Aggregates all the rows as one group. */
  agg<const List extends ColumnList<Column>>(...columns: List): DataFrame<Selection<Schema, ItemsOf<List>>>;
  agg(aggregates: AggregateNames): DataFrame;
  agg(...list: readonly unknown[]): DataFrame {
    return this.#group({ keys: [] }).agg(...(list as Column[]));
  }

  /** Turns the `values` columns into rows; with `null`, all that `ids` does not use. */
  unpivot(
    ids: SomeColumns<Schema>,
    values: SomeColumns<Schema> | null,
    variableName: string,
    valueName: string,
  ): DataFrame {
    const scope = scopeOf(this.plan, this.#settings);
    const kept = resolveSelection(columnsSyntax([ids]), scope);
    const used = new Set(kept.flatMap(({ expression }) => attributesIn(expression)).map(({ id }) => id));
    const turned = values
      ? resolveSelection(columnsSyntax([values]), scope)
      : this.plan.output.filter(({ id }) => !used.has(id)).map(passThrough);
    const names = { variableName: columnName(variableName), valueName: columnName(valueName) };
    return this.#next(unpivot(this.plan, { ids: kept, values: turned, ...names }, this.#settings));
  }

  /** Makes a column of each row, named by its value in `index`, which is the first column by default. Runs the query. */
  async transpose(index?: Selectable<Schema>, options?: ActionOptions): Promise<DataFrame> {
    return this.#next(await transposed(this.#next(this.plan), index, options));
  }

  /** Spark's other name for `unpivot`. */
  get melt(): this["unpivot"] {
    return this.unpivot.bind(this);
  }

  /** PySpark's other name for `groupBy`. */
  get groupby(): this["groupBy"] {
    return this.groupBy.bind(this);
  }

  /** Passes each row through a function, which may be async. `schema` is that of its rows; by default this frame's. */
  map<Given extends SchemaInput = Schema, const Style extends UserCodeOptions = UserCodeOptions>(
    change: ((row: Row<Schema, Style>) => MaybeAsync<MappedRow<NoInfer<Given>>>) | Exported,
    schema?: Given,
    options?: Style,
  ): DataFrame<MappedSchema<Given>> {
    return this.#next(userMapPlan("map", this.plan, change, schema, options));
  }

  /** Like `map`, with any number of rows for each. */
  flatMap<Given extends SchemaInput = Schema, const Style extends UserCodeOptions = UserCodeOptions>(
    change: ((row: Row<Schema, Style>) => MaybeAsync<Iterable<MappedRow<NoInfer<Given>>>>) | Exported,
    schema?: Given,
    options?: Style,
  ): DataFrame<MappedSchema<Given>> {
    return this.#next(userMapPlan("flatMap", this.plan, change, schema, options));
  }

  /**
   * Passes the rows of each partition through a function, which can set up once what all of them need.
   *
   * ```ts
   * orders.mapPartitions(async function* (rows) {
   *   for await (const row of rows) yield { id: row.id };
   * }, "id bigint");
   * ```
   */
  mapPartitions<Given extends SchemaInput = Schema, const Style extends UserCodeOptions = UserCodeOptions>(
    change: ((rows: AsyncIterable<Row<Schema, Style>>) => MappedRows<NoInfer<Given>>) | Exported,
    schema?: Given,
    options?: Style,
  ): DataFrame<MappedSchema<Given>> {
    return this.#next(userMapPlan("mapPartitions", this.plan, change, schema, options));
  }

  /** Calls a function with the rows of each partition, on this thread, and waits for the promise if it gives one. */
  async foreachPartition<const Style extends UserCodeOptions & ActionOptions = UserCodeOptions>(
    visit: (rows: AsyncIterable<Row<Schema, Style>>) => unknown,
    options?: Style,
  ): Promise<void> {
    if (typeof visit !== "function") throw wrongArgument("the argument of foreachPartition", "a function", visit);
    this.session.localEngine("foreachPartition");
    const foreachPartition = async (rows: AsyncIterable<Row<Schema, Style>>): Promise<never[]> => {
      await visit(rows);
      return [];
    };
    const visited = userMapPlan("mapPartitions", this.plan, foreachPartition, undefined, options);
    await this.#next(visited).collect({ signal: options?.signal });
  }

  /**
   * The same rows, with aggregates of them computed beside the next action.
   *
   * ```ts
   * const observation = new Observation();
   * await orders.observe(observation, count("*").as("rows")).write.parquet("out");
   * const { rows } = await observation.get();
   * ```
   */
  observe(observation: Observation | string, ...metrics: ColumnList<Column>): DataFrame<Schema> {
    return this.#next(observedPlan(this.plan, observation, columnsSyntax(metrics), this.#settings));
  }

  /** Computes the rows now into a temporary file, and gives a frame that reads only that file. */
  async checkpoint(options?: boolean | ActionOptions): Promise<DataFrame<Schema>> {
    return this.#next(await checkpointPlan(this.session, this.plan, typeof options === "object" ? options : {}));
  }

  /** The same as `checkpoint`. */
  localCheckpoint(options?: boolean | ActionOptions): Promise<DataFrame<Schema>> {
    return this.checkpoint(options);
  }

  /** Quantiles, correlations, cross tables and the like. */
  get stat(): FrameStatistics<Schema> {
    return new FrameStatistics(this.#next(this.plan));
  }

  /** Passes each Arrow batch through a function, which gives Arrow data or rows. It must not change the batch. */
  mapBatches<Given extends SchemaInput = Schema>(
    change: ((batch: RecordBatch) => MappedData) | Exported,
    schema?: Given,
  ): DataFrame<MappedSchema<Given>> {
    return this.#next(userMapPlan("mapBatches", this.plan, change, schema));
  }

  get na(): MissingValues<Schema> {
    return new MissingValues(this.#next(this.plan));
  }

  /** PySpark's name for `na.fill`. */
  get fillna(): MissingValues<Schema>["fill"] {
    return MissingValues.prototype.fill.bind(this.na);
  }

  /** PySpark's name for `na.drop`. */
  get dropna(): MissingValues<Schema>["drop"] {
    return MissingValues.prototype.drop.bind(this.na);
  }

  /** PySpark's name for `na.replace`. */
  get replace(): MissingValues<Schema>["replace"] {
    return MissingValues.prototype.replace.bind(this.na);
  }

  /** Count, mean, deviation, minimum and maximum, as text; by default of every numeric and string column. */
  describe(...names: ColumnList<FieldName<Schema>>): DataFrame {
    const chosen = names.length === 0 ? this.plan : projections.select(this.plan, columnsSyntax(names), this.#settings);
    return this.#next(summary(chosen, DESCRIBED, this.#settings));
  }

  /** Like `describe`, with quartiles too; or the statistics that are named, such as `"90%"`. */
  summary(...statistics: ColumnList<string>): DataFrame {
    const named = itemsOf<string>(statistics).map((name) => textArgument("a statistic", name));
    return this.#next(summary(this.plan, statistics.length === 0 ? SUMMARIZED : named, this.#settings));
  }

  /** Each row as JSON text, in the column `value`. Timestamps keep their microseconds, as the JSON writer's do. */
  toJSON(): DataFrame<StructType<{ value: Slot<SimpleType<"string">, false> }>> {
    const name = this.#settings.defaults === "spark" ? "to_json" : "to_json_with_micros";
    const json = callSyntax(name, callSyntax("struct", { kind: "star", path: [] }));
    return this.#next(projections.select(this.plan, [{ kind: "alias", name: "value", child: json }], this.#settings));
  }

  get #settings(): Settings {
    return this.session.settings;
  }

  #planOf(other: FrameActions<StructType>): Plan {
    if (other instanceof FrameActions) return other.plan;
    throw new MillraceError("NOT_DATAFRAME", "expected a DataFrame.", {
      hint: "Loading is async: is an await missing?",
    });
  }

  #group<Keys extends StructType>(spec: GroupSpec): GroupedData<Schema, Keys> {
    return new GroupedData(this.#next(this.plan), spec);
  }

  #next<Next extends StructType>(plan: Plan): DataFrame<Next> {
    return new DataFrame(this.session, plan);
  }
}
