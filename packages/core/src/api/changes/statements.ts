// Runs the statements that change a table's rows or look after it. Loaded by the first of them.
import { passThrough, projectPlan } from "../../analyzer/select.js";
import type { TableCommand } from "../../connector/rewrite.js";
import type { JobContext } from "../../plan/executor.js";
import type { Plan } from "../../plan/plan.js";
import type { QuerySyntax } from "../../plan/query-syntax.js";
import type { ChangeRows, Statement } from "../../sql/statement.js";
import { fieldIndex, sameName } from "../../types/data-type.js";
import { MillraceError } from "../../types/errors.js";
import { localDataPlan } from "../local-data.js";
import type { ActionOptions, SessionState } from "../session-state.js";
import { constantOptions, isFileName, pathText, planTable, queryAnalyzer } from "../sql/query-plan.js";
import { Merge } from "./merge.js";
import { optimize } from "./optimize.js";
import { RewriteTarget } from "./rewrite-target.js";

const MERGE_RESULT =
  "num_affected_rows bigint, num_updated_rows bigint, num_deleted_rows bigint, num_inserted_rows bigint";

/** Keeps a plan's rows for the length of some work, which may then read them several times. */
export async function withFixedRows<Result>(
  session: SessionState,
  plan: Plan,
  job: JobContext,
  work: (fixed: Plan) => Promise<Result>,
): Promise<Result> {
  const fixed = projectPlan(plan, plan.output.map(passThrough));
  session.executor.setCached?.(fixed, true);
  try {
    return await session.observing(plan, job, () => work(fixed));
  } finally {
    session.executor.setCached?.(fixed, false);
  }
}

/** A column to set may start with the table's name or alias, unless a column has that name. */
function withoutQualifiers(
  { clauses }: ChangeRows,
  qualifier: string,
  { columns }: RewriteTarget,
): ChangeRows["clauses"] {
  const isQualified = (path: readonly string[]): boolean =>
    path.length > 1 &&
    sameName(path[0], qualifier, false) &&
    (fieldIndex(columns, path[1], false) >= 0 || fieldIndex(columns, path[0], false) < 0);
  return clauses.map(({ action, ...clause }) => ({
    ...clause,
    action:
      typeof action === "string"
        ? action
        : action.map(({ path, value }) => ({ path: isQualified(path) ? path.slice(1) : path, value })),
  }));
}

async function changeRows(session: SessionState, statement: ChangeRows, action: ActionOptions): Promise<Plan> {
  const { operation, table, alias, on, evolvesSchema, commonTables = [] } = statement;
  const { settings } = session;
  const engine = session.localEngine(operation);
  const job = session.newJob(action);
  const loaded = await planTable(session, table, action);
  const qualifier = alias === undefined ? (loaded.output[0]?.qualifier ?? table) : [alias];
  const target = new RewriteTarget(engine, loaded, qualifier, operation, job);
  const analyzer = await queryAnalyzer(session, statement.tables, action);
  const analyze = (child: QuerySyntax): Plan => analyzer.analyze({ kind: "with", tables: commonTables, child });
  const clauses = withoutQualifiers(statement, qualifier[qualifier.length - 1], target);
  const merge = (plan?: Plan): ReturnType<Merge["run"]> => {
    const source = plan && on && { plan, on };
    return new Merge({ target, source, clauses, settings, analyze, evolvesSchema, isLossless: false }).run({
      options: {},
    });
  };
  const { changes } = await (statement.source
    ? withFixedRows(session, analyze(statement.source), job, merge)
    : merge());
  const { inserted = 0, updated = 0, deleted = 0 } = changes ?? {};
  const counts = [inserted + updated + deleted, updated, deleted, inserted];
  if (operation === "MERGE") return localDataPlan([counts], MERGE_RESULT, job);
  return localDataPlan([counts.slice(0, 1)], "num_affected_rows bigint", job);
}

async function runCommand(
  session: SessionState,
  path: readonly string[],
  command: TableCommand,
  action: ActionOptions,
): Promise<Plan> {
  const title = ["history", "detail"].includes(command.kind) ? `DESCRIBE ${command.kind}` : command.kind;
  const { connectors } = session.localEngine(title.toUpperCase());
  const job = session.newJob(action);
  const isFile = await isFileName(session, path, action);
  const isView = !isFile && session.views.find(path) !== undefined;
  const { format, paths } =
    isFile || isView ? { format: path[0], paths: [path[1]] } : await session.tables.relation(pathText(path), job);
  if (!isView) await connectors.prepare("read", format);
  const source = isView ? undefined : connectors.source(format);
  if (source?.runCommand === undefined) {
    const reason = `${title.toUpperCase()} is not supported on ${isView ? "a view" : `a ${format} table`}.`;
    throw new MillraceError("UNSUPPORTED_FEATURE", reason, { hint: "It works on Delta tables." });
  }
  const named = command.kind === "detail" && !isFile ? { ...command, name: pathText(path) } : command;
  const { rows, schema } = await source.runCommand(paths[0], named, job);
  return localDataPlan(rows, schema, job);
}

/** Carries out the statement, and gives its result. */
export async function runChange(
  session: SessionState,
  statement: Statement & { kind: "change" | "optimize" | "restore" | "tableCommand" },
  action: ActionOptions,
): Promise<Plan> {
  switch (statement.kind) {
    case "change":
      return changeRows(session, statement, action);
    case "optimize":
      return optimize(session, statement, action);
    case "tableCommand":
      return runCommand(session, statement.table, statement.command, action);
    case "restore": {
      const asOf = await constantOptions(session, statement.asOf, action);
      return runCommand(session, statement.table, { kind: "restore", asOf }, action);
    }
  }
}
