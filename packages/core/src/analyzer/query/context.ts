import type { Plan } from "../../plan/plan.js";
import type { CommonTable, TableName } from "../../plan/query-syntax.js";
import type { Settings } from "../../types/settings.js";
import type { Correlation } from "../correlation.js";
import { type Scope, scopeOf } from "../scope.js";
import { resolveSubquery } from "./subquery.js";

/** What a part of a query can see around it. */
export interface QueryContext {
  readonly settings: Settings;
  /** Throws if there is no such table. */
  table(name: TableName): Plan;
  /** The rows of the recursive tables that have been computed so far. */
  readonly recursions?: ReadonlyMap<CommonTable, Plan> | undefined;
  /** The enclosing query, inside a subquery. */
  readonly outer?: Correlation | undefined;
  /** The names in the nearest BROADCAST hint. */
  readonly broadcast?: readonly string[] | undefined;
}

/** Lets the expressions in a scope hold subqueries, and use the columns of enclosing queries. */
export function inQuery(scope: Scope, context: QueryContext): Scope {
  return { ...scope, outer: context.outer, subquery: (syntax, at) => resolveSubquery(syntax, at, context) };
}

export function queryScope(plan: Plan, context: QueryContext): Scope {
  return inQuery(scopeOf(plan, context.settings), context);
}

/** What a query without FROM selects from. */
export function oneRow(): Plan {
  return { kind: "local", output: [], batches: [{ length: 1, columns: [] }] };
}
