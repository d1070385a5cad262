import type { ActionOptions, DataFrame } from "@millrace/core";
import { MillraceError } from "@millrace/core/connector";
import type { Assignments, Expression, SqlWriter } from "./statement.js";

/** What a merge does with a row of the table. */
export interface MergeUpdateClause {
  /** Sets some columns. */
  update(set: Assignments): DeltaMergeBuilder;
  /** The same as `update`. */
  updateExpr(set: Assignments): DeltaMergeBuilder;
  delete(): DeltaMergeBuilder;
}

/** What a merge does with a row of the table that the source matches. */
export interface MergeMatchedClause extends MergeUpdateClause {
  /** Sets every column to the source's column of that name. */
  updateAll(): DeltaMergeBuilder;
}

/** What a merge does with a row of the source that matches none. */
export interface MergeInsertClause {
  /** Adds a row with these values, and null in its other columns. */
  insert(values: Assignments): DeltaMergeBuilder;
  /** The same as `insert`. */
  insertExpr(values: Assignments): DeltaMergeBuilder;
  /** Adds the source's row. */
  insertAll(): DeltaMergeBuilder;
}

interface MergeSpec {
  /** All that lies between INTO and the first WHEN. */
  readonly head: SqlWriter;
  readonly clauses: readonly SqlWriter[];
  readonly evolvesSchema: boolean;
  run(write: SqlWriter, options?: ActionOptions): Promise<DataFrame>;
}

/** A clause's values alone, or with a condition, as PySpark's keyword arguments are. */
type WithCondition<Name extends string> = { readonly condition?: Expression } & Readonly<Record<Name, Assignments>>;

/** Takes PySpark's forms: the values, a condition and the values, or an object with both. */
function clauseArguments(name: string, [first, second]: readonly unknown[]): [Expression | undefined, Assignments] {
  if (second !== undefined) return [(first ?? undefined) as Expression | undefined, second as Assignments];
  const { condition, [name]: values } = (first ?? {}) as Record<string, unknown>;
  const isNamed =
    values instanceof Map ||
    (typeof values === "object" && values !== null && Object.getPrototypeOf(values) === Object.prototype);
  return isNamed ? [condition as Expression | undefined, values as Assignments] : [undefined, first as Assignments];
}

/**
 * A MERGE in the making. Each call gives a new builder. A row is taken by the first clause whose condition it meets.
 *
 * ```ts
 * await table.alias("t").merge(changes.alias("s"), "t.id = s.id")
 *   .whenMatchedUpdateAll().whenNotMatchedInsertAll().execute();
 * ```
 */
export class DeltaMergeBuilder {
  readonly #spec: MergeSpec;

  /** @internal */
  constructor(spec: MergeSpec) {
    this.#spec = spec;
  }

  /** Starts a clause for the rows of the table that the source matches. */
  whenMatched(condition?: Expression): MergeMatchedClause {
    return {
      ...this.#updateClause("MATCHED", condition),
      updateAll: () => this.#with("MATCHED", condition, () => "UPDATE SET *"),
    };
  }

  /** Starts a clause for the rows of the source that match none of the table. */
  whenNotMatched(condition?: Expression): MergeInsertClause {
    const insert = (values: Assignments): DeltaMergeBuilder =>
      this.#with("NOT MATCHED", condition, (sql) => `INSERT ${sql.values(values)}`);
    return { insert, insertExpr: insert, insertAll: () => this.#with("NOT MATCHED", condition, () => "INSERT *") };
  }

  /** Starts a clause for the rows of the table that the source does not match. */
  whenNotMatchedBySource(condition?: Expression): MergeUpdateClause {
    return this.#updateClause("NOT MATCHED BY SOURCE", condition);
  }

  /** Sets some columns of the matched rows. */
  whenMatchedUpdate(set: Assignments | WithCondition<"set">): DeltaMergeBuilder;
  whenMatchedUpdate(condition: Expression, set: Assignments): DeltaMergeBuilder;
  whenMatchedUpdate(...args: unknown[]): DeltaMergeBuilder {
    const [condition, set] = clauseArguments("set", args);
    return this.whenMatched(condition).update(set);
  }

  /** Sets every column of the matched rows to the source's column of that name. */
  whenMatchedUpdateAll(condition?: Expression): DeltaMergeBuilder {
    return this.whenMatched(condition).updateAll();
  }

  /** Deletes the matched rows. */
  whenMatchedDelete(condition?: Expression): DeltaMergeBuilder {
    return this.whenMatched(condition).delete();
  }

  /** Adds a row with these values for each row of the source that matches none. */
  whenNotMatchedInsert(values: Assignments | WithCondition<"values">): DeltaMergeBuilder;
  whenNotMatchedInsert(condition: Expression, values: Assignments): DeltaMergeBuilder;
  whenNotMatchedInsert(...args: unknown[]): DeltaMergeBuilder {
    const [condition, values] = clauseArguments("values", args);
    return this.whenNotMatched(condition).insert(values);
  }

  /** Adds each row of the source that matches none. */
  whenNotMatchedInsertAll(condition?: Expression): DeltaMergeBuilder {
    return this.whenNotMatched(condition).insertAll();
  }

  /** Sets some columns of the rows that the source does not match. */
  whenNotMatchedBySourceUpdate(set: Assignments | WithCondition<"set">): DeltaMergeBuilder;
  whenNotMatchedBySourceUpdate(condition: Expression, set: Assignments): DeltaMergeBuilder;
  whenNotMatchedBySourceUpdate(...args: unknown[]): DeltaMergeBuilder {
    const [condition, set] = clauseArguments("set", args);
    return this.whenNotMatchedBySource(condition).update(set);
  }

  /** Deletes the rows that the source does not match. */
  whenNotMatchedBySourceDelete(condition?: Expression): DeltaMergeBuilder {
    return this.whenNotMatchedBySource(condition).delete();
  }

  /** Lets the table gain the columns and fields that the clauses assign and it lacks. */
  withSchemaEvolution(): DeltaMergeBuilder {
    return new DeltaMergeBuilder({ ...this.#spec, evolvesSchema: true });
  }

  /** Carries out the merge as one commit, and gives one row with the numbers of rows that it changed. */
  async execute(options?: ActionOptions): Promise<DataFrame> {
    const { head, clauses, evolvesSchema, run } = this.#spec;
    if (clauses.length === 0) {
      throw new MillraceError("DELTA_MERGE_MISSING_WHEN", "a merge needs at least one clause.", {
        hint: "Add one, such as whenMatchedUpdateAll() or whenNotMatchedInsertAll().",
      });
    }
    const start = evolvesSchema ? "MERGE WITH SCHEMA EVOLUTION INTO" : "MERGE INTO";
    return run((sql) => [start, head(sql), ...clauses.map((clause) => clause(sql))].join(" "), options);
  }

  #updateClause(when: string, condition: Expression | undefined): MergeUpdateClause {
    const update = (set: Assignments): DeltaMergeBuilder =>
      this.#with(when, condition, (sql) => `UPDATE SET ${sql.assignments(set)}`);
    return { update, updateExpr: update, delete: () => this.#with(when, condition, () => "DELETE") };
  }

  #with(when: string, condition: Expression | undefined, action: SqlWriter): DeltaMergeBuilder {
    const clause: SqlWriter = (sql) => `WHEN ${when}${sql.condition("AND", condition)} THEN ${action(sql)}`;
    return new DeltaMergeBuilder({ ...this.#spec, clauses: [...this.#spec.clauses, clause] });
  }
}
