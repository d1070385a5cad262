import { select } from "../../analyzer/projections.js";
import { projectPlan } from "../../analyzer/select.js";
import { repeatedName } from "../../columns/to-js.js";
import { newAttribute } from "../../plan/expression.js";
import type { Plan } from "../../plan/plan.js";
import type { ParsedQuery, TableName } from "../../plan/query-syntax.js";
import type { CreateView, ViewColumn } from "../../sql/statement.js";
import { fieldIndex, structType } from "../../types/data-type.js";
import { MillraceError } from "../../types/errors.js";
import { DataFrameReader } from "../reader.js";
import type { ActionOptions, SessionState } from "../session-state.js";
import { fixedView, type View, type Views } from "../views.js";
import { analyzedQuery, inDatabase, planQuery, type StatementOptions } from "./query-plan.js";

/** Checks the names that a view would give its columns. */
export function checkColumns(
  name: string,
  plan: Plan,
  columns: readonly ViewColumn[] | undefined,
  caseSensitive: boolean,
): void {
  if (columns !== undefined && columns.length !== plan.output.length) {
    const reason = `view "${name}" names ${columns.length} columns, and its query has ${plan.output.length}.`;
    throw new MillraceError("CREATE_VIEW_COLUMN_ARITY_MISMATCH", reason);
  }
  const fields = plan.output.map((field, index) => {
    const written = columns?.[index].name ?? field.name;
    return { ...field, name: caseSensitive ? written : written.toLowerCase() };
  });
  const column = repeatedName(structType(fields));
  if (column !== undefined)
    throw new MillraceError("COLUMN_ALREADY_EXISTS", `view "${name}" has two columns of this name.`, { column });
}

/** Gives the columns the names and comments of a view's list. */
export function withColumns(plan: Plan, columns: readonly ViewColumn[]): Plan {
  const selection = columns.map(({ name, comment }, index) => {
    const expression = plan.output[index];
    const metadata = comment === undefined ? expression.metadata : { ...expression.metadata, comment };
    return { expression, attribute: newAttribute({ ...expression, name, metadata }) };
  });
  return projectPlan(plan, selection);
}

/** The columns that a view's query gave when the view was made, from the plan that it gives now. */
export function withFirstColumns(name: string, names: readonly string[], plan: Plan, { settings }: SessionState): Plan {
  const current = plan.output.map((column) => column.name);
  if (current.length === names.length && names.every((column, index) => column === current[index])) return plan;
  const column = names.find((wanted) => fieldIndex(plan.output, wanted, settings.caseSensitive) < 0);
  if (column === undefined)
    return select(
      plan,
      names.map((wanted) => ({ kind: "name", path: [wanted] })),
      settings,
    );
  throw new MillraceError("INCOMPATIBLE_VIEW_SCHEMA_CHANGE", `the query of view "${name}" no longer gives it.`, {
    column,
    hint: "Create the view again.",
  });
}

/** As in Spark, the query is analysed anew at each use, and the view keeps the columns that it was made with. */
function queryView(name: string, query: ParsedQuery, first: Plan, columns: readonly ViewColumn[] | undefined): View {
  const names = first.output.map((column) => column.name);
  const view: View = {
    name,
    uses: query.tables.filter(({ isFunction }) => !isFunction),
    async plan(session, { signal, enclosing }: StatementOptions) {
      checkNotRecursive(view, view, session.views);
      const plan = withFirstColumns(name, names, await planQuery(session, query, { signal, enclosing }), session);
      return columns === undefined ? plan : withColumns(plan, columns);
    },
  };
  return view;
}

function checkNotRecursive(view: View, target: View, views: Views): void {
  const reached = new Set([view]);
  for (const { uses } of reached) {
    for (const used of uses.flatMap(({ path, source = path }) => views.find(source) ?? [])) {
      if (used === target) {
        throw new MillraceError("RECURSIVE_VIEW", `view "${view.name}" would be defined by itself.`, {
          hint: "Give the new view another name.",
        });
      }
      reached.add(used);
    }
  }
}

/** A name that means a table now goes on meaning it, even when a view takes that name. */
function pinned(table: TableName, { views, databases }: SessionState): TableName {
  return views.find(table.path) === undefined ? inDatabase(table, databases.current) : table;
}

async function viewOf(session: SessionState, { name, source }: CreateView, action: ActionOptions): Promise<View> {
  if ("query" in source) {
    const { plan, tables } = await analyzedQuery(session, source.query, action);
    checkColumns(name, plan, source.columns, session.settings.caseSensitive);
    return queryView(
      name,
      { ...source.query, tables: tables.map((table) => pinned(table, session)) },
      plan,
      source.columns,
    );
  }
  const { format = "parquet", options, fields } = source;
  const reader = new DataFrameReader(session, { format, options: {}, schema: fields && structType(fields) });
  const { plan } = await reader.options(options).load(undefined, { signal: action.signal });
  return fixedView(name, plan);
}

export async function createView(session: SessionState, statement: CreateView, action: ActionOptions): Promise<void> {
  const { views } = session;
  const list = statement.isGlobal ? views.global : views.own;
  const view = await viewOf(session, statement, action);
  const earlier = list.find(view.name);
  if (statement.replaces && earlier !== undefined) checkNotRecursive(view, earlier, views);
  list.add(view, statement.replaces);
}
