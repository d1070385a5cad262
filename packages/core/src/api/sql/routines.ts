// Functions that are written in SQL: creating, finding, listing and dropping them.
import { Correlation } from "../../analyzer/correlation.js";
import { inQuery } from "../../analyzer/query/context.js";
import { SqlRoutine } from "../../analyzer/query/routine.js";
import { hasAggregate } from "../../analyzer/resolve-expression.js";
import { namesOf, type Routine } from "../../analyzer/session-names.js";
import type { Definitions, FunctionDefinition } from "../../connector/catalog.js";
import { newAttribute } from "../../plan/expression.js";
import type { Plan } from "../../plan/plan.js";
import type { TableName } from "../../plan/query-syntax.js";
import type { CallSyntax, Syntax } from "../../plan/syntax.js";
import type { CreateFunction, FunctionStatement } from "../../sql/language-statement.js";
import { parseStatement } from "../../sql/statement-parser.js";
import { MillraceError } from "../../types/errors.js";
import { nameMatcher } from "../catalog.js";
import type { SessionState } from "../session-state.js";
import { nothingIfFenced, offered } from "../tables/databases.js";
import { CATALOG_NAME, isStorableName, storableName } from "../tables/table-name.js";
import { listing } from "./listings.js";
import { inDatabase, isBuiltIn, type QueryAnalyzer, queryAnalyzer, type StatementOptions } from "./query-plan.js";
import { checkStorableText, temporaryReference } from "./stored-views.js";

const NEEDS_CONSTANT = ["INVALID_LIMIT_LIKE_EXPRESSION", "NON_FOLDABLE_ARGUMENT"];

/** Loads what the body uses. `database` is that of its names of one part. */
async function bind(
  session: SessionState,
  statement: CreateFunction,
  { title, database }: { title: string; database: string },
  { signal, enclosing = [] }: StatementOptions,
): Promise<{ routine: Routine; analyzer: QueryAnalyzer }> {
  const key = `${title}()`;
  if (enclosing.includes(key))
    throw new MillraceError("CYCLIC_FUNCTION_REFERENCE", `function ${title} would call itself.`);
  const isStored = !statement.isTemporary;
  const tables = statement.tables.map((table) =>
    !isStored && session.views.find(table.path) ? table : inDatabase(table, database),
  );
  const analyzer = await queryAnalyzer(session, tables, { signal, isStored, enclosing: [...enclosing, key] });
  return { routine: new SqlRoutine(statement, title, analyzer), analyzer };
}

async function storedFunctions(
  session: SessionState,
  database: string,
  action: StatementOptions,
): Promise<Definitions<FunctionDefinition> | undefined> {
  if (!session.hasWarehouse) return undefined;
  return (await session.databases.optionalCatalog(database, session.newJob(action)))?.functions;
}

/** The temporary function of a name, or else the stored one, ready to be called. */
export async function loadRoutine(
  session: SessionState,
  { path, source = path }: TableName,
  action: StatementOptions,
): Promise<Routine | undefined> {
  const written = path.join(".").toLowerCase();
  const temporary = action.isStored ? undefined : namesOf(session.settings).functions.get(written);
  if (temporary !== undefined)
    return (await bind(session, temporary.statement, { title: written, database: temporary.database }, action)).routine;
  const { database, name } = session.databases.resolve(source);
  const stored = isStorableName(name)
    ? await (await storedFunctions(session, database, action))
        ?.find(name, session.newJob(action))
        .catch(nothingIfFenced)
    : undefined;
  if (stored === undefined) {
    if (namesOf(session.settings).functions.has(written)) throw temporaryReference(written);
    return undefined;
  }
  const parsed = parseStatement(stored.text, []);
  if (parsed.kind !== "language" || parsed.statement.kind !== "createFunction") {
    throw new MillraceError(
      "UNREADABLE_TABLE_DEFINITION",
      `the stored text of function ${name} is no CREATE FUNCTION.`,
    );
  }
  return (
    await bind(
      session,
      parsed.statement,
      { title: `${CATALOG_NAME}.${database}.${name}`, database: stored.database },
      action,
    )
  ).routine;
}

/** Analyses a call on columns of the parameters' types, so that a mistake in the body shows when the function is made. */
async function checked(
  session: SessionState,
  statement: CreateFunction,
  title: string,
  action: StatementOptions,
): Promise<Routine> {
  const { routine, analyzer } = await bind(session, statement, { title, database: session.databases.current }, action);
  const { context } = analyzer;
  const columns = statement.parameters.map(({ name, type }) => newAttribute({ name, type, nullable: true }));
  const scope = inQuery({ columns, settings: session.settings }, context);
  const args = columns.map(({ name }): Syntax => ({ kind: "name", path: [name] }));
  const call: CallSyntax = { kind: "call", name: title, args };
  try {
    if (!("value" in statement.body)) routine.table(call, { ...context, outer: new Correlation(scope) });
    else if (hasAggregate(routine.scalar(call, scope))) {
      throw new MillraceError("USER_DEFINED_FUNCTIONS", `the body of ${title} has an aggregate outside a subquery.`);
    }
  } catch (error) {
    // LIMIT and range take only constants, which the arguments of a real call may be.
    const needsConstant = error instanceof MillraceError && NEEDS_CONSTANT.includes(error.code);
    if (!needsConstant) throw error;
  }
  const view = analyzer.used.find((table) => !table.isFunction && session.views.find(table.path));
  if (view !== undefined && !statement.isTemporary) throw temporaryReference(view.path.join("."));
  return routine;
}

function alreadyExists(name: string): MillraceError {
  return new MillraceError("ROUTINE_ALREADY_EXISTS", `there is a function ${name} already.`);
}

async function createTemporary(
  session: SessionState,
  statement: CreateFunction,
  action: StatementOptions,
): Promise<void> {
  const { functions, userFunctions, database } = namesOf(session.settings);
  if (statement.name.length > 1)
    throw new MillraceError("INVALID_TEMP_OBJ_QUALIFIER", "a temporary function's name has one part.");
  const name = statement.name[0].toLowerCase();
  const exists = functions.has(name) || userFunctions.has(name);
  if (exists && statement.ifExists === "ignore") return;
  if (isBuiltIn(name) || (exists && statement.ifExists === "error")) throw alreadyExists(name);
  functions.set(name, { statement, database, routine: await checked(session, statement, name, action) });
  userFunctions.delete(name);
}

async function createStored(session: SessionState, statement: CreateFunction, action: StatementOptions): Promise<void> {
  const { databases } = session.warehouse("a function that is not TEMPORARY");
  const job = session.newJob(action);
  const { database, name } = databases.resolve(statement.name);
  const functions = offered((await databases.catalog(database, job)).functions, "functions");
  checkStorableText(statement.tables);
  await checked(session, statement, `${CATALOG_NAME}.${database}.${storableName(name, "function")}`, action);
  const store = (current: FunctionDefinition | undefined): FunctionDefinition => {
    if (current !== undefined && statement.ifExists === "error") throw alreadyExists(name);
    return current !== undefined && statement.ifExists === "ignore"
      ? current
      : { name, text: statement.text, database: databases.current };
  };
  await functions.update(name, store, job);
}

async function drop(
  session: SessionState,
  statement: FunctionStatement & { kind: "dropFunction" },
  action: StatementOptions,
): Promise<boolean> {
  const { functions, userFunctions } = namesOf(session.settings);
  const written = statement.name.join(".").toLowerCase();
  if (statement.isTemporary) return functions.delete(written) || userFunctions.delete(written);
  const { database, name } = session.warehouse("DROP FUNCTION").databases.resolve(statement.name);
  const stored = isStorableName(name) ? await storedFunctions(session, database, action) : undefined;
  const job = session.newJob(action);
  if ((await stored?.find(name, job)) === undefined) return false;
  await stored?.drop(name, job);
  return true;
}

async function show(session: SessionState, pattern: string, action: StatementOptions): Promise<Plan> {
  const { functions, userFunctions, database } = namesOf(session.settings);
  const matches = nameMatcher(pattern);
  const stored = (await (await storedFunctions(session, database, action))?.list(session.newJob(action))) ?? [];
  const names = [
    ...[...functions.keys(), ...userFunctions.keys()].filter(matches),
    ...stored.filter(({ name }) => matches(name)).map(({ name }) => `${CATALOG_NAME}.${database}.${name}`),
  ];
  return listing(
    session,
    "function STRING NOT NULL",
    names.sort().map((name) => [name]),
  );
}

/** Carries out CREATE FUNCTION, DROP FUNCTION or SHOW USER FUNCTIONS. Only the last has a result. */
export async function runFunctionStatement(
  session: SessionState,
  statement: FunctionStatement,
  action: StatementOptions,
): Promise<Plan | undefined> {
  if (statement.kind === "showFunctions") return show(session, statement.pattern, action);
  if (statement.kind === "createFunction")
    await (statement.isTemporary ? createTemporary : createStored)(session, statement, action);
  else if (!(await drop(session, statement, action)) && !statement.mayBeMissing) {
    throw new MillraceError(
      "ROUTINE_NOT_FOUND",
      `there is no ${statement.isTemporary ? "temporary" : "stored"} function ${statement.name.join(".")}.`,
    );
  }
  return undefined;
}
