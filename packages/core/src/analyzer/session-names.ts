import type { Value } from "../columns/values.js";
import { type Expression, literal } from "../plan/expression.js";
import type { Plan } from "../plan/plan.js";
import type { CallSyntax } from "../plan/syntax.js";
import type { UserFunction } from "../plan/user-code.js";
import type { CreateFunction, ParsedExpression } from "../sql/language-statement.js";
import { type DataType, STRING } from "../types/data-type.js";
import type { Settings } from "../types/settings.js";
import type { QueryContext } from "./query/context.js";
import type { Scope } from "./scope.js";

/** A variable of SQL. Its type is fixed when it is declared. */
export interface Variable {
  readonly type: DataType;
  value: Value;
  /** What DEFAULT assigns. */
  readonly initial?: ParsedExpression | undefined;
}

/** The variables of a script's block or FOR loop, by name in lower case. */
export interface Block {
  readonly label: string | undefined;
  readonly variables: Map<string, Variable>;
}

/** A function that is written in SQL, with the tables of its body loaded. */
export interface Routine {
  scalar(call: CallSyntax, scope: Scope): Expression;
  table(call: CallSyntax, context: QueryContext): Plan;
}

/** What one statement sees beside the session's own names. */
export interface StatementNames {
  /** The functions that it calls, by their written names in lower case. */
  readonly routines?: ReadonlyMap<string, Routine>;
  /** The blocks around it, outermost first. */
  readonly blocks?: readonly Block[] | undefined;
  /** The text of a stored view or function sees none of the session's variables and temporary functions. */
  readonly isStored?: boolean | undefined;
}

/** What names mean in one session, beside columns. The keys of the maps are in lower case. */
export interface SessionNames {
  database: string;
  readonly variables: Map<string, Variable>;
  readonly userFunctions: Map<string, UserFunction>;
  /** The temporary SQL functions. DataFrame calls cannot wait for tables, so they use `routine`, as it was first loaded. */
  readonly functions: Map<string, { statement: CreateFunction; database: string; routine: Routine }>;
  /** Set only while a statement is analysed, which is synchronous. */
  statement: StatementNames;
}

/** Each session has its own settings object, which reaches every place where a name is resolved. */
const bySession = new WeakMap<Settings, SessionNames>();

/** The names of the session that has these settings. */
export function namesOf(settings: Settings): SessionNames {
  let names = bySession.get(settings);
  if (names === undefined) {
    names = {
      database: "default",
      variables: new Map(),
      userFunctions: new Map(),
      functions: new Map(),
      statement: {},
    };
    bySession.set(settings, names);
  }
  return names;
}

/** Other settings for the same session. */
export function changedSettings(settings: Settings, changes: Partial<Settings>): Settings {
  const changed = { ...settings, ...changes };
  bySession.set(changed, namesOf(settings));
  return changed;
}

/** Analyses something with a statement's names in sight. */
export function withStatementNames<Result>(
  settings: Settings,
  statement: StatementNames,
  analyze: () => Result,
): Result {
  const names = namesOf(settings);
  const before = names.statement;
  names.statement = statement;
  try {
    return analyze();
  } finally {
    names.statement = before;
  }
}

/** The SQL function of this name, if there is one. */
export function findRoutine(name: string, settings: Settings): Routine | undefined {
  const { statement, functions } = namesOf(settings);
  const key = name.toLowerCase();
  return statement.routines === undefined ? functions.get(key)?.routine : statement.routines.get(key);
}

/** The variable that a path starts with, and the rest of the path. The innermost block wins, and the session comes last. */
export function findVariable(
  path: readonly string[],
  settings: Settings,
  { blocks = [], isStored }: StatementNames = namesOf(settings).statement,
): { variable: Variable; members: readonly string[] } | undefined {
  if (isStored) return undefined;
  const { variables } = namesOf(settings);
  const places = [
    ...blocks
      .toReversed()
      .flatMap((block) =>
        [[], ...(block.label ? [[block.label]] : [])].map((prefix: string[]) => ({ prefix, known: block.variables })),
      ),
    ...[["system", "session"], ["session"], []].map((prefix) => ({ prefix, known: variables })),
  ];
  const parts = path.map((part) => part.toLowerCase());
  for (const { prefix, known } of places) {
    const variable = prefix.every((part, index) => part === parts[index]) ? known.get(parts[prefix.length]) : undefined;
    if (variable !== undefined) return { variable, members: path.slice(prefix.length + 1) };
  }
  return undefined;
}

/** The value of `current_database()` or its like. `undefined` for any other function. */
export function sessionConstant(name: string, settings: Settings): Expression | undefined {
  const key = name.toLowerCase();
  if (key === "current_catalog") return { ...literal(STRING, "spark_catalog"), label: "current_catalog()" };
  if (key !== "current_database" && key !== "current_schema") return undefined;
  return { ...literal(STRING, namesOf(settings).database), label: "current_schema()" };
}
