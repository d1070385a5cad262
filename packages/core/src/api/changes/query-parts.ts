// Shorthands for the queries that carry out a change. They are syntax, so a user's condition may hold subqueries.
import type { Plan } from "../../plan/plan.js";
import type { JoinSyntax, QuerySyntax, SelectSyntax } from "../../plan/query-syntax.js";
import { callSyntax, type Syntax } from "../../plan/syntax.js";
import { BOOLEAN, type DataType } from "../../types/data-type.js";

export const TRUE: Syntax = { kind: "value", type: BOOLEAN, value: true };
export const FALSE: Syntax = { kind: "value", type: BOOLEAN, value: false };

export function nullOf(type: DataType): Syntax {
  return { kind: "value", type, value: null };
}

export function nameOf(name: string): Syntax {
  return { kind: "name", path: [name] };
}

export function aliased(child: Syntax, name: string): Syntax {
  return { kind: "alias", child, name };
}

export function allOf(conditions: readonly Syntax[]): Syntax {
  return conditions.length === 0 ? TRUE : conditions.reduce((all, next) => callSyntax("and", all, next));
}

export function anyOf(conditions: readonly Syntax[]): Syntax {
  return conditions.length === 0 ? FALSE : conditions.reduce((any, next) => callSyntax("or", any, next));
}

/** True where the condition is false or null. */
export function notTrue(condition: Syntax): Syntax {
  return callSyntax("not", callSyntax("coalesce", condition, FALSE));
}

export function rowsOf(plan: Plan): QuerySyntax {
  return { kind: "table", path: [], plan };
}

export function joined(type: JoinSyntax["type"], left: QuerySyntax, right: QuerySyntax, on: Syntax): QuerySyntax {
  return { kind: "join", type, left, right, on, isLateral: false };
}

export function selected(
  list: readonly Syntax[],
  from: QuerySyntax | undefined,
  where?: Syntax,
  keys?: readonly Syntax[],
): SelectSyntax {
  const groupBy = keys && [{ kind: "keys", keys } as const];
  return {
    kind: "select",
    hints: [],
    isDistinct: false,
    list,
    from,
    where,
    groupBy,
    having: undefined,
    windows: [],
    qualify: undefined,
  };
}
