// OPTIMIZE: writes the small files of each partition again as few large ones, with the same rows.
import { resolveExpression } from "../../analyzer/resolve-expression.js";
import { scopeOf } from "../../analyzer/scope.js";
import type { DataFile } from "../../connector/data-file.js";
import { attributesIn } from "../../plan/expression.js";
import type { Plan } from "../../plan/plan.js";
import { printSyntax } from "../../plan/print-syntax.js";
import { resolvedSyntax, type Syntax } from "../../plan/syntax.js";
import type { Statement } from "../../sql/statement.js";
import { STRING } from "../../types/data-type.js";
import { MillraceError } from "../../types/errors.js";
import { Column, call } from "../column.js";
import { DataFrame } from "../data-frame.js";
import { localDataPlan } from "../local-data.js";
import type { ActionOptions, SessionState } from "../session-state.js";
import { planTable } from "../sql/query-plan.js";
import { Window } from "../window.js";
import { nullOf } from "./query-parts.js";
import { CHANGE_TYPE_COLUMN, fileNumberOf, RewriteTarget } from "./rewrite-target.js";

const TARGET_FILE_BYTES = 256 * 2 ** 20;
/** A file of this size gains little from being written again. */
const LARGE_FILE_BYTES = TARGET_FILE_BYTES / 2;
/** The bits of each column's rank that go into a Z-order. */
const Z_BITS = 10;
const MAX_Z_COLUMNS = 6;
const RESULT = "path string, metrics struct<numFilesAdded: bigint, numFilesRemoved: bigint>";

async function filesWhere(
  session: SessionState,
  target: RewriteTarget,
  condition: Syntax | undefined,
): Promise<number[]> {
  if (condition === undefined) return [...target.files.keys()];
  const frame = new DataFrame(session, target.whole());
  const used = attributesIn(resolveExpression(condition, scopeOf(frame.plan, session.settings)));
  const other = used.find(({ name }) => !target.table.partitionColumns?.includes(name));
  if (other !== undefined) {
    throw new MillraceError("DELTA_NON_PARTITION_COLUMN_REFERENCE", "OPTIMIZE can choose only by partition columns.", {
      column: other.name,
    });
  }
  const numbers = frame.filter(new Column(condition)).select(new Column(fileNumberOf(resolvedSyntax(target.rowId))));
  return (await target.collect(numbers.distinct().plan)).map(([number]) => Number(number));
}

/** The small files of the partitions that have several, and the files that hold deleted rows. */
function filesToCompact(files: readonly DataFile[], numbers: readonly number[]): number[] {
  const partitions = new Map<string, number[]>();
  for (const number of numbers) {
    const { size, details, partitionValues } = files[number];
    if (size >= LARGE_FILE_BYTES && details === undefined) continue;
    const key = JSON.stringify(partitionValues.map((value) => (value === null ? null : String(value))));
    const own = partitions.get(key) ?? [];
    partitions.set(key, own);
    own.push(number);
  }
  return [...partitions.values()].filter((own) => own.length > 1 || files[own[0]].details !== undefined).flat();
}

/** The columns' ranks with their bits interleaved, so that rows which are near in all of them get near values. */
function zValue(keys: readonly Column[], partitionKeys: readonly Column[]): Column {
  const bits = keys.flatMap((key, index) => {
    const rank = call("percent_rank").over(Window.partitionBy(partitionKeys).orderBy(key));
    const scaled = rank.multiply(2 ** Z_BITS - 1).cast("bigint");
    return Array.from({ length: Z_BITS }, (_, bit) =>
      call("shiftleft", call("shiftright", scaled, bit).bitwiseAND(1), bit * keys.length + index),
    );
  });
  return bits.reduce((sum, bit) => sum.bitwiseOR(bit));
}

function arranged(
  session: SessionState,
  target: RewriteTarget,
  numbers: readonly number[],
  zOrderBy: readonly Column[],
): Plan {
  const columns = target.columns.map((column) => new Column(resolvedSyntax(column)));
  const partitionKeys = columns.filter((_, index) =>
    target.table.partitionColumns?.includes(target.columns[index].name),
  );
  const bytes = numbers.reduce((sum, number) => sum + target.files[number].size, 0);
  const order = zOrderBy.length > 1 ? [zValue(zOrderBy, partitionKeys)] : zOrderBy;
  const changeType = new Column(nullOf(STRING)).as(CHANGE_TYPE_COLUMN);
  const rows: DataFrame = new DataFrame(session, target.only(numbers)).select(
    ...columns,
    changeType,
    ...order.map((key) => key.as("(order)")),
  );
  const gathered = partitionKeys.length > 0 ? rows.repartition(partitionKeys) : rows;
  if (order.length > 0) {
    const sorted = partitionKeys.length > 0 ? gathered : gathered.coalesce(1);
    return sorted.sortWithinPartitions(...partitionKeys, "`(order)`").drop("(order)").plan;
  }
  return (partitionKeys.length > 0 ? gathered : gathered.coalesce(Math.max(1, Math.floor(bytes / TARGET_FILE_BYTES))))
    .plan;
}

/** Carries out the statement, and gives the numbers of files that it added and removed. */
export async function optimize(
  session: SessionState,
  statement: Statement & { kind: "optimize" },
  action: ActionOptions,
): Promise<Plan> {
  const { table, condition, zOrderBy } = statement;
  const job = session.newJob(action);
  const target = new RewriteTarget(
    session.localEngine("OPTIMIZE"),
    await planTable(session, table, action),
    table,
    "OPTIMIZE",
    job,
  );
  if (zOrderBy.length > MAX_Z_COLUMNS) {
    throw new MillraceError("UNSUPPORTED_FEATURE", `ZORDER BY takes at most ${MAX_Z_COLUMNS} columns.`);
  }
  const chosen = await filesWhere(session, target, condition);
  const numbers = zOrderBy.length > 0 ? chosen : filesToCompact(target.files, chosen);
  const rows = arranged(
    session,
    target,
    numbers,
    zOrderBy.map((path) => new Column({ kind: "name", path })),
  );
  const parameters = {
    predicate: JSON.stringify(condition ? [printSyntax(condition)] : []),
    zOrderBy: JSON.stringify(zOrderBy.map((path) => path.join("."))),
  };
  const { files } = await target.replace(numbers, rows, parameters, { options: { targetFileSize: TARGET_FILE_BYTES } });
  const metrics = { numFilesAdded: files, numFilesRemoved: numbers.length };
  return localDataPlan([{ path: job.fileSystem.resolve(target.path), metrics }], RESULT, job);
}
