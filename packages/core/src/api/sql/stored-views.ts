// Views that are kept in the catalog, as the text of their query.
import { isGenerator } from "../../analyzer/generator.js";
import { coerce } from "../../analyzer/resolve-expression.js";
import { projectPlan } from "../../analyzer/select.js";
import type { TableDefinition } from "../../connector/catalog.js";
import type { Options } from "../../connector/options.js";
import { newAttribute, schemaOf } from "../../plan/expression.js";
import type { Plan } from "../../plan/plan.js";
import type { QuerySyntax, TableName } from "../../plan/query-syntax.js";
import type { Syntax } from "../../plan/syntax.js";
import type { CreateStoredView } from "../../sql/catalog-statement.js";
import { parseQuery } from "../../sql/statement-parser.js";
import { MillraceError } from "../../types/errors.js";
import { redactUrls } from "../../types/redact-urls.js";
import type { SessionState } from "../session-state.js";
import { offered } from "../tables/databases.js";
import { storableName } from "../tables/table-name.js";
import { alreadyExists } from "../tables/warehouse-tables.js";
import { checkColumns, withColumns, withFirstColumns } from "./create-view.js";
import { analyzedQuery, inDatabase, planQuery, type StatementOptions } from "./query-plan.js";

function inside(action: StatementOptions, fullName: string): StatementOptions {
  const { signal, enclosing = [] } = action;
  if (!enclosing.includes(fullName)) return { signal, isStored: true, enclosing: [...enclosing, fullName] };
  throw new MillraceError("RECURSIVE_VIEW", `view "${fullName}" would be defined by itself.`);
}

/** As in Spark, the query is analysed at each use, and its columns are cast to the types that the view was made with. */
export async function storedViewPlan(
  session: SessionState,
  { name, database, schema, view }: TableDefinition,
  options: Options,
  action: StatementOptions,
): Promise<Plan> {
  if (view === undefined || Object.keys(options).length > 0) {
    throw new MillraceError("UNSUPPORTED_FEATURE", `"${name}" is a view, which takes no options and has no versions.`);
  }
  const { query, tables } = parseQuery(view.text);
  const pinned = { query, tables: tables.map((table) => inDatabase(table, view.database)) };
  const whole = await planQuery(session, pinned, inside(action, `${database}.${name}`));
  const plan = withFirstColumns(name, view.columns, whole, session);
  const selection = schema.fields.map((field, index) => {
    const expression = coerce(plan.output[index], field.type, session.settings);
    return { expression, attribute: newAttribute({ ...field, type: expression.type, nullable: expression.nullable }) };
  });
  return projectPlan(plan, selection);
}

/** Whether the outermost select list has an expression whose name would be made up from its text. */
function lacksAlias(query: QuerySyntax): boolean {
  const isNamed = (item: Syntax): boolean =>
    item.kind === "cast" ? isNamed(item.child) : ["name", "star", "alias", "aliases", "member"].includes(item.kind);
  if (query.kind === "with" || query.kind === "arranged") return lacksAlias(query.child);
  if (query.kind === "setOperation") return lacksAlias(query.left);
  const isGeneratorCall = (item: Syntax): boolean => item.kind === "call" && isGenerator(item.name);
  return query.kind === "select" && !query.list.every((item) => isNamed(item) || isGeneratorCall(item));
}

/** Refuses to store the text of a query whose paths hold a secret. */
export function checkStorableText(tables: readonly TableName[]): void {
  if (tables.every(({ path }) => path.every((part) => redactUrls(part) === part))) return;
  throw new MillraceError("INVALID_PATH", "this text would be stored, so a URL in it may hold no login and no query.");
}

/** The error for a view or a function in the catalog that would need something which ends with the session. */
export function temporaryReference(name: string): MillraceError {
  return new MillraceError(
    "INVALID_TEMP_OBJ_REFERENCE",
    `a stored definition cannot use "${name}", which is temporary.`,
    {
      hint: "Make both temporary, or neither.",
    },
  );
}

/** Carries out CREATE VIEW, or with `isAlteration` ALTER VIEW … AS, which keeps the comment and the properties. */
export async function createStoredView(
  session: SessionState,
  { table: path, ifExists, columns, comment, properties, query }: CreateStoredView,
  action: StatementOptions,
  isAlteration = false,
): Promise<void> {
  const { databases } = session.warehouse("a view that is not TEMPORARY");
  const job = session.newJob(action);
  const { database, name } = databases.resolve(path);
  const catalog = await databases.catalog(database, job);
  const isSkipped = ifExists === "ignore" && (await catalog.find(storableName(name, "view"), job)) !== undefined;
  if (isSkipped) return;
  checkStorableText(query.tables);
  const { plan, tables } = await analyzedQuery(session, query, inside(action, `${database}.${name}`));
  const temporary = tables.find((table) => !table.isFunction && session.views.find(table.path) !== undefined);
  if (temporary !== undefined) throw temporaryReference(temporary.path.join("."));
  checkColumns(name, plan, columns, session.settings.caseSensitive);
  if (columns === undefined && lacksAlias(query.query)) {
    throw new MillraceError("CREATE_PERMANENT_VIEW_WITHOUT_ALIAS", `a column of view "${name}" has no name.`, {
      hint: "Give each expression one with AS.",
    });
  }
  const definition: TableDefinition = {
    name: storableName(name, "view"),
    format: "view",
    isExternal: true,
    location: undefined,
    options: {},
    partitionBy: [],
    schema: schemaOf((columns === undefined ? plan : withColumns(plan, columns)).output),
    view: { text: query.text, database: databases.current, columns: plan.output.map((column) => column.name) },
  };
  const store = (current: TableDefinition | undefined): TableDefinition => {
    if (current !== undefined && ifExists === "ignore") return current;
    if (current !== undefined && ifExists === "error") throw alreadyExists(name);
    if (current !== undefined && current.view === undefined) {
      throw new MillraceError("EXPECT_VIEW_NOT_TABLE", `"${name}" is a table, and a view cannot replace it.`);
    }
    return { ...(isAlteration ? current : { comment, properties }), ...definition };
  };
  await offered(catalog.update, "views").call(catalog, name, store, job);
}
