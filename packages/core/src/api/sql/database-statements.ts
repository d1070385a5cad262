import type { DatabaseDefinition } from "../../connector/catalog.js";
import type { JobContext } from "../../plan/executor.js";
import type { Plan } from "../../plan/plan.js";
import type { DatabaseStatement, Properties, PropertyChanges } from "../../sql/catalog-statement.js";
import { MillraceError } from "../../types/errors.js";
import { redactUrls } from "../../types/redact-urls.js";
import type { ActionOptions, SessionState } from "../session-state.js";
import { offered, type SessionDatabases } from "../tables/databases.js";
import { CATALOG_NAME, DATABASE_NAME, databaseName, storableName } from "../tables/table-name.js";
import { GLOBAL_DATABASE } from "../views.js";
import { listing } from "./listings.js";

/** The properties after a SET or an UNSET. */
export function changedProperties(properties: Properties | undefined, changes: PropertyChanges): Properties {
  const entries = Object.entries({ ...properties, ...changes });
  return Object.fromEntries(entries.filter((entry): entry is [string, string] => entry[1] !== undefined));
}

/** Two databases in one folder would have the same tables, and dropping one would empty both. */
async function checkOwnFolder(
  database: DatabaseDefinition,
  databases: SessionDatabases,
  job: JobContext,
): Promise<void> {
  const { location } = database;
  if (location === undefined) return;
  if (redactUrls(location) !== location) {
    throw new MillraceError("INVALID_PATH", "a database's location is stored, so it may hold no login and no query.");
  }
  const root = await databases.catalog(DATABASE_NAME, job);
  const isShared = (await databases.list(job)).some((other) => other.location === location);
  if (!isShared && (await root.databases?.open(database).list(job))?.length === 0) return;
  throw new MillraceError("LOCATION_ALREADY_EXISTS", "this folder is another database's.", { file: location });
}

async function create(
  databases: SessionDatabases,
  { database: path, mayExist, comment, location, properties }: DatabaseStatement & { kind: "createDatabase" },
  job: JobContext,
): Promise<void> {
  const name = storableName(databaseName(path), "database");
  if (name === GLOBAL_DATABASE)
    throw new MillraceError("RESERVED_DATABASE_NAME", `"${name}" holds the global temporary views.`);
  const database = { name, comment, properties, location: location && job.fileSystem.resolve(location) };
  const add = (current: DatabaseDefinition | undefined): DatabaseDefinition => {
    if (current === undefined || mayExist) return current ?? database;
    throw new MillraceError("SCHEMA_ALREADY_EXISTS", `database "${name}" already exists.`, {
      hint: "Add IF NOT EXISTS.",
    });
  };
  const existing = await databases.find(name, job);
  if (existing !== undefined) return void add(existing);
  await checkOwnFolder(database, databases, job);
  await offered((await databases.catalog(DATABASE_NAME, job)).databases, "databases").update(name, add, job);
}

/** The contents go first, one at a time, so that a crash leaves a smaller database and never tables without one. */
async function drop(
  databases: SessionDatabases,
  { database: path, mayBeMissing, cascades }: DatabaseStatement & { kind: "dropDatabase" },
  job: JobContext,
): Promise<void> {
  const name = databaseName(path);
  if (name === DATABASE_NAME)
    throw new MillraceError("UNSUPPORTED_FEATURE", `the database "${name}" cannot be dropped.`);
  if (mayBeMissing && (await databases.find(name, job)) === undefined) return;
  const catalog = await databases.catalog(name, job);
  const tables = await catalog.list(job);
  const functions = (await catalog.functions?.list(job)) ?? [];
  const [first] = [...tables, ...functions];
  if (first !== undefined && !cascades) {
    throw new MillraceError("SCHEMA_NOT_EMPTY", `database "${name}" still holds "${first.name}".`, {
      hint: "Add CASCADE to drop all that is in it, with the files of its managed tables.",
    });
  }
  for (const table of tables) await catalog.drop(table.name, job);
  for (const routine of functions) await catalog.functions?.drop(routine.name, job);
  await (await databases.catalog(DATABASE_NAME, job)).databases?.drop(name, job);
}

function describe(session: SessionState, database: DatabaseDefinition, isExtended: boolean): Plan {
  const pairs = Object.entries(database.properties)
    .sort()
    .map(([key, value]) => `(${key},${value})`);
  return listing(session, "info_name STRING NOT NULL, info_value STRING", [
    ["Catalog Name", CATALOG_NAME],
    ["Namespace Name", database.name],
    ["Comment", database.comment ?? ""],
    ["Location", database.location ?? ""],
    ...(isExtended ? [["Properties", pairs.length === 0 ? "" : `(${pairs.join(", ")})`]] : []),
  ]);
}

/** Carries out CREATE, ALTER, DROP or DESCRIBE DATABASE. Only the last has a result. */
export async function runDatabaseStatement(
  session: SessionState,
  statement: DatabaseStatement,
  action: ActionOptions,
): Promise<Plan | undefined> {
  const isNeedless =
    statement.kind === "createDatabase" && statement.mayExist && databaseName(statement.database) === DATABASE_NAME;
  if (isNeedless) return undefined;
  const { databases } = session.warehouse(statement.kind.replace("Database", " database").toUpperCase());
  const job = session.newJob(action);
  if (statement.kind === "createDatabase") return void (await create(databases, statement, job));
  if (statement.kind === "dropDatabase") return void (await drop(databases, statement, job));
  const database = await databases.require(databaseName(statement.database), job);
  if (statement.kind === "describeDatabase") return describe(session, database, statement.isExtended);
  const change = (current: DatabaseDefinition | undefined): DatabaseDefinition => {
    if (current === undefined) throw new MillraceError("SCHEMA_NOT_FOUND", `there is no database "${database.name}".`);
    return { ...current, properties: changedProperties(current.properties, statement.properties) };
  };
  await offered((await databases.catalog(DATABASE_NAME, job)).databases, "databases").update(
    database.name,
    change,
    job,
  );
}
