import { hiddenColumnsOf } from "../../analyzer/hidden-columns.js";
import { alias } from "../../analyzer/projections.js";
import { type Value, valueReader } from "../../columns/values.js";
import type { DataFile } from "../../connector/data-file.js";
import type { Options } from "../../connector/options.js";
import type { Rewritable, Rewrite } from "../../connector/rewrite.js";
import type { ScanRequest, Table } from "../../connector/source.js";
import type { WriteRequest, WriteResult } from "../../connector/write.js";
import type { LocalExecutor } from "../../exec/local-executor.js";
import { ROW_BITS, ROW_ID_COLUMN } from "../../files/file-columns.js";
import type { JobContext } from "../../plan/executor.js";
import { type Attribute, schemaOf } from "../../plan/expression.js";
import type { Plan, ScanPlan } from "../../plan/plan.js";
import { callSyntax, type Syntax } from "../../plan/syntax.js";
import { INT } from "../../types/data-type.js";
import { MillraceError } from "../../types/errors.js";

/** The last column of the rows that a rewrite is given. */
export const CHANGE_TYPE_COLUMN = "(change type)";

/** The number of the file that a row id belongs to. */
export function fileNumberOf(rowId: Syntax): Syntax {
  return callSyntax("shiftright", rowId, { kind: "value", type: INT, value: ROW_BITS });
}

/** The table that a statement changes, at the version that was loaded. */
export class RewriteTarget {
  readonly table: Table;
  readonly rewritable: Rewritable;
  readonly files: readonly DataFile[];
  readonly columns: readonly Attribute[];
  readonly rowId: Attribute;
  private readonly scan: ScanPlan;
  private readonly scans: ScanRequest[] = [];

  constructor(
    private readonly engine: LocalExecutor,
    plan: Plan,
    private readonly qualifier: readonly string[],
    private readonly operation: Rewrite["operation"],
    private readonly job: JobContext,
  ) {
    const table = plan.kind === "scan" ? engine.tableOf(plan.relation) : undefined;
    if (plan.kind !== "scan" || table?.rewritable === undefined || table.files === undefined) {
      const what = plan.kind === "scan" ? `a ${plan.relation.format} table` : "a view";
      throw new MillraceError("UNSUPPORTED_FEATURE", `${operation} is not supported on ${what}.`, {
        hint: "It changes Delta tables. For any other, write the new rows with mode overwrite.",
      });
    }
    this.scan = plan;
    this.table = table;
    this.rewritable = table.rewritable;
    this.files = table.files.list;
    this.columns = plan.output;
    this.rowId = hiddenColumnsOf(plan).find(({ name }) => name === ROW_ID_COLUMN) as Attribute;
  }

  get path(): string {
    return this.scan.relation.paths[0];
  }

  /** All the rows, with their ids. The sink is told of each scan, since the statement rests on what they saw. */
  whole(): Plan {
    const { table, scans } = this;
    const scan = (request: ScanRequest): ReturnType<Table["scan"]> => table.scan(scans[scans.push(request) - 1]);
    return this.planOf({ ...table, scan }, [...this.columns, this.rowId]);
  }

  /** The rows of the files with these numbers. */
  only(numbers: Iterable<number>): Plan {
    return this.planOf(this.rewritable.only(this.filesAt(numbers)), this.columns);
  }

  /** Runs a query that has few rows. */
  async collect(plan: Plan): Promise<Value[][]> {
    const rows: Value[][] = [];
    for await (const { length, columns } of this.engine.execute(plan, this.job)) {
      const readers = columns.map(valueReader);
      for (let row = 0; row < length; row++) rows.push(readers.map((read) => read(row)));
    }
    return rows;
  }

  /** Commits `rows` in place of the files with these numbers. */
  replace(
    numbers: Iterable<number>,
    rows: Plan,
    parameters: Rewrite["parameters"],
    how: Partial<Pick<WriteRequest, "partitionBy" | "table">> & { readonly options: Options },
  ): Promise<WriteResult> {
    const { operation, scans, table } = this;
    const rewrite = { operation, version: table.version, scans, files: this.filesAt(numbers), parameters };
    const request = {
      partitionBy: [],
      ...how,
      schema: schemaOf(rows.output),
      path: this.path,
      mode: "append",
      rewrite,
    } as const;
    return this.engine.write(rows, this.scan.relation.format, request, this.job);
  }

  private filesAt(numbers: Iterable<number>): DataFile[] {
    return [...numbers].sort((a, b) => a - b).map((number) => this.files[number]);
  }

  private planOf(table: Table, output: readonly Attribute[]): Plan {
    const relation = { ...this.scan.relation };
    this.engine.addTable(relation, table);
    return alias({ kind: "scan", relation, output }, this.qualifier);
  }
}
