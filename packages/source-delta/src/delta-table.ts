import type { ActionOptions, DataFrame, Session } from "@millrace/core";
import {
  checkOptionNames,
  type FileSystem,
  MillraceError,
  type Options,
  option,
  parseOptions,
} from "@millrace/core/connector";
import { history } from "./describe.js";
import { findLog, requireLog } from "./log/listing.js";
import { DeltaMergeBuilder } from "./merge-builder.js";
import { type Assignments, type Expression, type Markers, quoted, runStatement, type SqlWriter } from "./statement.js";
import { type VacuumOptions, type VacuumResult, vacuum } from "./vacuum.js";

const VACUUM_OPTIONS = {
  retentionHours: option.number(0),
  dryRun: option.flag(),
  enforceRetentionDuration: option.flag(),
};

/** The options whose absence lets a vacuum delete more, and what then happens. */
const WITHOUT_VACUUM_OPTION = { dryRun: "deletes files", retentionHours: "keeps only the table's own retention" };

function fileSystemOf(session: Session, path: string): FileSystem {
  if (typeof session?.connectorContext !== "function" || typeof path !== "string") {
    throw new MillraceError("INVALID_ARGUMENT", "a Delta table is named by a session and a path.", {
      hint: 'For example: DeltaTable.forPath(session, "tables/orders")',
    });
  }
  return session.connectorContext().fileSystem;
}

/** An unset variable must not stand for every row. */
function checkCondition(condition: unknown, method: string): void {
  if (condition !== undefined && condition !== null) return;
  throw new MillraceError("INVALID_ARGUMENT", `the condition of ${method} is ${condition}.`, {
    hint: `To ${method} every row, leave out the argument.`,
  });
}

/** What `DeltaTable.optimize` gives. */
export interface DeltaOptimizeBuilder {
  /** Limits it to some partitions. */
  where(condition: Expression): DeltaOptimizeBuilder;
  /** Joins the small files of each partition, and gives one row with the numbers of files. */
  executeCompaction(options?: ActionOptions): Promise<DataFrame>;
  /** Writes all the files again, with the rows that are near in these columns together. */
  executeZOrderBy(...columns: readonly (string | readonly string[])[]): Promise<DataFrame>;
}

/** Changes a Delta table and looks after it. Each call sees the table as it is at that time. */
export class DeltaTable {
  readonly #session: Session;
  readonly #root: string;
  readonly #name: string | undefined;
  readonly #alias: string | undefined;

  private constructor(session: Session, root: string, name?: string, alias?: string) {
    this.#session = session;
    this.#root = root;
    this.#name = name;
    this.#alias = alias;
  }

  /** A Delta table of the catalog. Fails if there is none of that name. */
  static async forName(session: Session, name: string): Promise<DeltaTable> {
    const [{ location }] = await (await session.sql("DESCRIBE DETAIL IDENTIFIER(?)", [name])).collect();
    return new DeltaTable(session, location as string, name);
  }

  /** Fails if there is no table at the path. */
  static async forPath(session: Session, path: string): Promise<DeltaTable> {
    return new DeltaTable(session, (await requireLog(fileSystemOf(session, path), path)).root);
  }

  static async isDeltaTable(session: Session, path: string): Promise<boolean> {
    const fileSystem = fileSystemOf(session, path);
    return (await findLog(fileSystem, fileSystem.resolve(path))) !== undefined;
  }

  /** The same table, whose columns conditions can name as `alias.column`. */
  alias(alias: string): DeltaTable {
    return new DeltaTable(this.#session, this.#root, this.#name, String(alias));
  }

  /** The same as `alias`. */
  as(alias: string): DeltaTable {
    return this.alias(alias);
  }

  /** The rows of the latest version. */
  async toDF(options?: ActionOptions): Promise<DataFrame> {
    const frame = await this.#session.read.format("delta").load(this.#root, { ...options });
    return this.#alias === undefined ? frame : frame.alias(this.#alias);
  }

  /** A row for each commit that the log still has, newest first; or for only the newest `limit`. */
  async history(limit = Infinity, options?: ActionOptions): Promise<DataFrame> {
    if (!(limit >= 0)) throw new MillraceError("INVALID_ARGUMENT", `history takes a number of commits, not ${limit}.`);
    const { rows, schema } = await history(this.#root, limit, this.#session.connectorContext(options));
    return this.#session.createDataFrame(rows, schema);
  }

  /** One row with the table's location, partition columns, number of files, properties and the like. */
  detail(options?: ActionOptions): Promise<DataFrame> {
    return this.#run((sql) => `DESCRIBE DETAIL ${this.#nameIn(sql)}`, options);
  }

  /** Deletes the rows that meet the condition, or without any argument all of them. */
  async delete(...args: [] | [condition: Expression, options?: ActionOptions]): Promise<DataFrame> {
    const [condition, options] = args;
    if (args.length > 0) checkCondition(condition, "delete");
    return this.#run((sql) => `DELETE FROM ${this.#targetIn(sql)}${sql.condition("WHERE", condition)}`, options);
  }

  /**
   * Sets some columns in the rows that meet the condition, or in all rows.
   *
   * ```ts
   * await table.update("status = 'open'", { status: lit("late"), reminders: "reminders + 1" });
   * ```
   */
  update(set: Assignments): Promise<DataFrame>;
  update(condition: Expression, set: Assignments, options?: ActionOptions): Promise<DataFrame>;
  async update(first: Assignments | Expression, second?: Assignments, options?: ActionOptions): Promise<DataFrame> {
    const [condition, set] = second === undefined ? [undefined, first as Assignments] : [first as Expression, second];
    if (second !== undefined) checkCondition(condition, "update");
    const write: SqlWriter = (sql) =>
      `UPDATE ${this.#targetIn(sql)} SET ${sql.assignments(set)}${sql.condition("WHERE", condition)}`;
    return this.#run(write, options);
  }

  /** Scala's name for `update`. */
  get updateExpr(): this["update"] {
    return this.update.bind(this);
  }

  /** Starts a MERGE of a frame's rows into the table. `condition` says which rows of the two match. */
  merge(source: DataFrame, condition: Expression): DeltaMergeBuilder {
    const head: SqlWriter = (sql) =>
      `${this.#targetIn(sql)} USING ${sql.value(source)} ON ${sql.expression(condition)}`;
    return new DeltaMergeBuilder({
      head,
      clauses: [],
      evolvesSchema: false,
      run: (write, options) => this.#run(write, options),
    });
  }

  /** Starts an OPTIMIZE, which writes small files again as large ones: `await table.optimize().executeCompaction()`. */
  optimize(): DeltaOptimizeBuilder {
    const builderFor = (condition: Expression | undefined): DeltaOptimizeBuilder => {
      const start: SqlWriter = (sql) => `OPTIMIZE ${this.#nameIn(sql)}${sql.condition("WHERE", condition)}`;
      return {
        where: builderFor,
        executeCompaction: (options) => this.#run(start, options),
        executeZOrderBy: (...columns) =>
          this.#run((sql) => `${start(sql)} ZORDER BY (${columns.flat().map((name) => sql.name(name))})`),
      };
    };
    return builderFor(undefined);
  }

  /** Gives the table the rows and the schema of an earlier version, as a new commit. */
  restoreToVersion(version: number | bigint, options?: ActionOptions): Promise<DataFrame> {
    return this.#run((sql) => `RESTORE TABLE ${this.#nameIn(sql)} TO VERSION AS OF ${sql.value(version)}`, options);
  }

  /** As `restoreToVersion`, for the version that was the latest at a time. */
  restoreToTimestamp(time: string | Date, options?: ActionOptions): Promise<DataFrame> {
    return this.#run((sql) => `RESTORE TABLE ${this.#nameIn(sql)} TO TIMESTAMP AS OF ${sql.value(time)}`, options);
  }

  /** Deletes the data files that no version within the retention needs. */
  vacuum(options?: VacuumOptions): Promise<VacuumResult>;
  vacuum(retentionHours: number | undefined, options?: VacuumOptions): Promise<VacuumResult>;
  async vacuum(...args: [first?: number | VacuumOptions | undefined, second?: VacuumOptions]): Promise<VacuumResult> {
    const [first, second] = args;
    const hours = args.length > 0 && typeof first !== "object" ? { retentionHours: first } : undefined;
    const { signal, ...given } = { ...(hours ?? (first as VacuumOptions | undefined)), ...second };
    // A misspelt dryRun must not delete anything.
    const options = Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined)) as Options;
    checkOptionNames("vacuum", options, VACUUM_OPTIONS);
    const parsed = parseOptions(VACUUM_OPTIONS, options);
    const context = this.#session.connectorContext({ signal });
    for (const [name, effect] of Object.entries(WITHOUT_VACUUM_OPTION)) {
      if (parsed.dryRun || !(name in given) || name in parsed) continue;
      const message = `The option ${name} was given without a value, so this vacuum ${effect}. Give it a value, or leave it out if that is what you mean.`;
      context.warn({ code: "OPTION_WITHOUT_VALUE", message });
    }
    return vacuum(this.#root, parsed, context);
  }

  #nameIn(sql: Markers): string {
    return this.#name === undefined ? `delta.${quoted(this.#root)}` : sql.name(this.#name);
  }

  #targetIn(sql: Markers): string {
    return this.#alias === undefined ? this.#nameIn(sql) : `${this.#nameIn(sql)} AS ${quoted(this.#alias)}`;
  }

  #run(write: SqlWriter, options?: ActionOptions): Promise<DataFrame> {
    return runStatement(this.#session, write, options);
  }
}
