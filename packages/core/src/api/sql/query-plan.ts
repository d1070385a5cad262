import { isGenerator } from "../../analyzer/generator.js";
import { isGroupingFunction } from "../../analyzer/grouping-sets.js";
import { analyzeQuery } from "../../analyzer/query/analyze-query.js";
import type { QueryContext } from "../../analyzer/query/context.js";
import { isPendingRecursion } from "../../analyzer/query/recursion.js";
import { type Block, namesOf, type Routine, withStatementNames } from "../../analyzer/session-names.js";
import { unnestSubqueries } from "../../analyzer/unnest/unnest.js";
import { isWindowFunction } from "../../analyzer/window-call.js";
import { valueReader } from "../../columns/values.js";
import type { Options } from "../../connector/options.js";
import { hasFunction } from "../../functions/registry.js";
import { newAttribute } from "../../plan/expression.js";
import type { Plan } from "../../plan/plan.js";
import { printSyntax } from "../../plan/print-syntax.js";
import type { CommonTable, ParsedQuery, QuerySyntax, TableName } from "../../plan/query-syntax.js";
import type { Syntax } from "../../plan/syntax.js";
import { STRING, TIMESTAMP } from "../../types/data-type.js";
import { MillraceError } from "../../types/errors.js";
import { quoteIfNeeded } from "../../types/type-text.js";
import { selected } from "../changes/query-parts.js";
import type { ActionOptions, SessionState } from "../session-state.js";
import { nothingIfFenced } from "../tables/databases.js";
import { DATABASE_NAME, isStorableName } from "../tables/table-name.js";
import { tablePlan } from "../tables/table-plan.js";

/** An action, and where in other definitions its statement stands. */
export interface StatementOptions extends ActionOptions {
  /** The views and functions that are being analysed around it, outermost first. */
  readonly enclosing?: readonly string[] | undefined;
  /** Whether its text is that of a stored view or function. */
  readonly isStored?: boolean | undefined;
  /** The blocks of the script around it, outermost first. */
  readonly blocks?: readonly Block[] | undefined;
}

/** A name as the table calls take it. */
export function pathText(path: readonly string[]): string {
  return path.map(quoteIfNeeded).join(".");
}

/** The first of two parts is a format, as in ``csv.`orders.csv` ``, unless it is a database. */
export async function isFileName(
  session: SessionState,
  path: readonly string[],
  action: ActionOptions,
): Promise<boolean> {
  if (path.length !== 2 || session.views.listFor(path) !== undefined) return false;
  const database = path[0].toLowerCase();
  if (database === DATABASE_NAME) return false;
  if (!isStorableName(path[1])) return true;
  const job = session.newJob(action);
  return (
    (await (session.hasWarehouse
      ? session.databases.find(database, job).catch(nothingIfFenced)
      : session.tables.find(pathText(path), job))) === undefined
  );
}

/** Makes a name of one part mean a table of this database, whatever views there are and whichever database is current. */
export function inDatabase(table: TableName, database: string): TableName {
  return table.path.length === 1 ? { ...table, source: [database, ...table.path] } : table;
}

/** A view, or a scan of a table or of files. */
export async function planTable(
  session: SessionState,
  path: readonly string[],
  action: ActionOptions,
  options?: Options,
): Promise<Plan> {
  const [format, location] = path;
  if (options !== undefined && session.views.find(path) !== undefined) {
    throw new MillraceError(
      "UNSUPPORTED_FEATURE",
      `"${pathText(path)}" is a view, and only a Delta table has versions.`,
    );
  }
  if (!(await isFileName(session, path, action))) return tablePlan(session, pathText(path), options ?? {}, action);
  const relation = { format, options: options ?? {}, paths: [location] };
  try {
    const { fields } = await session.executor.load(relation, session.newJob(action));
    return { kind: "scan", relation, output: fields.map(newAttribute) };
  } catch (error) {
    if (!(error instanceof MillraceError) || error.code !== "DATA_SOURCE_NOT_FOUND") throw error;
    const reason = `there is no table "${pathText(path)}": "${format}" is neither a database nor a format.`;
    throw new MillraceError("TABLE_OR_VIEW_NOT_FOUND", reason, { hint: error.hint, cause: error });
  }
}

/** The values of options that SQL gives as expressions, as text. A time is given with its zone. */
export async function constantOptions(
  session: SessionState,
  options: Readonly<Record<string, Syntax>>,
  action: ActionOptions,
): Promise<Record<string, string>> {
  const texts: Record<string, string> = {};
  for (const [name, child] of Object.entries(options)) {
    const type = /timestamp/i.test(name) ? TIMESTAMP : STRING;
    const plan = await planQuery(
      session,
      { query: selected([{ kind: "cast", child, type, isTry: false }], undefined), tables: [] },
      action,
    );
    for await (const { columns } of session.execute(plan, session.newJob(action))) {
      const value = valueReader(columns[0])(0);
      texts[name] = typeof value === "bigint" ? new Date(Number(value / 1000n)).toISOString() : String(value);
    }
  }
  return texts;
}

/** Analyses any number of queries over tables that were loaded once. */
export interface QueryAnalyzer {
  analyze(query: QuerySyntax): Plan;
  /** For what analyses parts of a query itself, which must happen inside `within`. */
  readonly context: QueryContext;
  /** Runs an analysis with the statement's functions and variables in sight. */
  within<Result>(analyze: () => Result): Result;
  readonly recursions: Map<CommonTable, Plan>;
  /** The names that the queries have really used. */
  readonly used: TableName[];
}

function keyOf({ path, options = {} }: TableName): string {
  return JSON.stringify([path, Object.entries(options).map(([name, value]) => [name, printSyntax(value)])]);
}

/** Whether a call of this name needs no look-up in the catalog. */
export function isBuiltIn(name: string): boolean {
  const isSpecial = /^(struct|range|current_(database|schema|catalog))$/i.test(name);
  return isSpecial || isGenerator(name) || isWindowFunction(name) || isGroupingFunction(name) || hasFunction(name);
}

async function loadRoutines(
  session: SessionState,
  called: readonly TableName[],
  action: StatementOptions,
): Promise<Map<string, Routine>> {
  const { userFunctions } = namesOf(session.settings);
  const routines = new Map<string, Routine>();
  for (const [name, call] of new Map(called.map((own) => [own.path.join(".").toLowerCase(), own]))) {
    if (userFunctions.has(name) || isBuiltIn(name)) continue;
    const routine = await (await import("./routines.js")).loadRoutine(session, call, action);
    if (routine !== undefined) routines.set(name, routine);
  }
  return routines;
}

/** Loads every name first, since analysis cannot wait; one that fails is no error if WITH defines it. */
export async function queryAnalyzer(
  session: SessionState,
  tables: readonly TableName[],
  action: StatementOptions,
): Promise<QueryAnalyzer> {
  const names = new Map(tables.filter(({ isFunction }) => !isFunction).map((name) => [keyOf(name), name]));
  const load = async ({ path, source = path, options }: TableName): Promise<Plan> =>
    planTable(session, source, action, options && (await constantOptions(session, options, action)));
  const results = await Promise.allSettled([...names.values()].map(load));
  const loaded = new Map([...names.keys()].map((key, index) => [key, results[index]]));
  const used = tables.filter(({ isFunction }) => isFunction);
  const routines = await loadRoutines(session, used, action);
  const table = (name: TableName): Plan => {
    used.push(name);
    const result = loaded.get(keyOf(name)) as PromiseSettledResult<Plan>;
    if (result.status === "rejected") throw result.reason;
    return result.value;
  };
  const { settings } = session;
  const recursions = new Map<CommonTable, Plan>();
  const context = { settings, table, recursions };
  const within = <Result>(work: () => Result): Result =>
    withStatementNames(settings, { routines, blocks: action.blocks, isStored: action.isStored }, work);
  const analyze = (query: QuerySyntax): Plan => within(() => unnestSubqueries(analyzeQuery(query, context), settings));
  return { analyze, context, within, recursions, used };
}

/** The result's `tables` are those that were really used, and the functions that are called. */
export async function analyzedQuery(
  session: SessionState,
  { query, tables }: ParsedQuery,
  action: StatementOptions,
): Promise<{ plan: Plan; tables: TableName[] }> {
  const { analyze, within, recursions, used } = await queryAnalyzer(session, tables, action);
  for (;;) {
    try {
      return { plan: analyze(query), tables: used };
    } catch (error) {
      if (!isPendingRecursion(error)) throw error;
      const { computeRecursion } = await import("./recursive-tables.js");
      recursions.set(error.table, await computeRecursion(session, error, within, action));
    }
  }
}

export async function planQuery(session: SessionState, query: ParsedQuery, action: StatementOptions): Promise<Plan> {
  return (await analyzedQuery(session, query, action)).plan;
}
