// Starts and ends the one transaction of a connection.
//
// A pooler in transaction mode, such as PgBouncer, may run each transaction on another server connection, and lends that
// connection to other clients in between. A setting made outside the transaction could thus be missing inside it, and
// would reach those clients. So every setting is made inside, and is local to the transaction.
import { MillraceError, timeZone } from "@millrace/core/connector";
import { quoteText } from "../syntax.js";
import type { Connection } from "./connection.js";
import type { PostgresServer } from "./server.js";

export interface TransactionMode {
  /** As in SQL, such as `READ COMMITTED`. */
  readonly isolation: string;
  readonly isReadOnly: boolean;
  /** The id of an exported snapshot. */
  readonly snapshot?: string | undefined;
}

type Settings = Readonly<Record<string, string>>;

/** `-c name=value` or `--name=value`, where a backslash escapes the next character. */
const STARTUP_SETTING = /(?:^|\s)(?:-c\s*|--)([\w.-]+)=((?:\\.|[^\s\\])*)/g;

const SESSION_STATE = `
  SELECT name, current_setting(name) AS value FROM pg_catalog.pg_settings
  WHERE source = 'session' AND name NOT LIKE 'transaction%'
  UNION ALL SELECT 'role', current_setting('role')`;

const SERVER_KIND =
  "SELECT pg_is_in_recovery() AS standby, current_setting('default_transaction_read_only') AS read_only";

/** What a user's SQL and the text form of values depend on. */
function ownSettings({ queryTimeout, currentSchema }: PostgresServer, zone: string): Settings {
  const { fixedOffset } = timeZone(zone);
  return {
    // Postgres reads "+09:00" as POSIX does, with the opposite sign. A number of hours means what it says.
    TimeZone: fixedOffset === undefined ? zone : fixedOffset === 0 ? "UTC" : String(fixedOffset / 3600),
    DateStyle: "ISO",
    IntervalStyle: "postgres",
    extra_float_digits: "3",
    // A transaction is idle for as long as the rest of the job takes.
    idle_in_transaction_session_timeout: "0",
    ...(queryTimeout !== undefined && { statement_timeout: String(Math.ceil(queryTimeout * 1000)) }),
    ...(currentSchema !== undefined && { search_path: currentSchema }),
  };
}

/** The settings in the parameter `options`, which a pooler refuses or drops. */
function startupSettings({ options = "" }: PostgresServer): Settings {
  const pairs = [...options.matchAll(STARTUP_SETTING)];
  return Object.fromEntries(pairs.map(([, name, value]) => [name.replaceAll("-", "_"), value.replace(/\\(.)/g, "$1")]));
}

function setStatement(settings: Settings, isLocal: boolean): string {
  const calls = Object.entries(settings).map(
    ([name, value]) => `set_config(${quoteText(name)}, ${quoteText(value)}, ${isLocal})`,
  );
  return `SELECT ${calls.join(", ")}`;
}

function beginStatement({ isolation, snapshot }: TransactionMode): string {
  const begin = `BEGIN ISOLATION LEVEL ${isolation}`;
  return snapshot === undefined ? begin : `${begin}; SET TRANSACTION SNAPSHOT ${quoteText(snapshot)}`;
}

/** A pooler makes up the process id that it gives its client. */
async function isPooled(connection: Connection): Promise<boolean> {
  const [{ pid }] = (await connection.query("SELECT pg_backend_pid() AS pid")).rows;
  return Number(pid) !== connection.processId;
}

/** With a single host there is none to choose from, so a wish for a kind of server is only checked. */
async function checkServerKind(connection: Connection, server: PostgresServer): Promise<void> {
  const { target_session_attrs: attributes, targetServerType } = server;
  const wanted = attributes ?? targetServerType;
  if (wanted === undefined || wanted === "any" || wanted.startsWith("prefer")) return;
  const [row] = (await connection.query(SERVER_KIND)).rows;
  const isStandby = row.standby === "t";
  const isReadOnly = isStandby || row.read_only === "on";
  // libpq's primary and standby go by replication, and the JDBC driver's kinds by whether the server takes writes.
  const isOfSecondKind = attributes === "primary" || attributes === "standby" ? isStandby : isReadOnly;
  if (isOfSecondKind === ["standby", "read-only", "secondary", "slave"].includes(wanted)) return;
  const name = attributes === undefined ? "targetServerType" : "target_session_attrs";
  throw new MillraceError("CONNECTION_FAILED", `${server.label} is not a ${wanted} server, which ${name} asks for.`, {
    hint: `Name another host, or set ${name} to "any".`,
  });
}

/** Begins the transaction, and gives the SQL that must run just before a commit. */
export async function beginTransaction(
  connection: Connection,
  server: PostgresServer,
  mode: TransactionMode,
  zone: string,
): Promise<string[]> {
  await checkServerKind(connection, server);
  const { sessionInitStatement, options } = server;
  const init = sessionInitStatement ? `${sessionInitStatement}\n; SET client_encoding = 'UTF8'` : undefined;
  const pooled = (init !== undefined || Boolean(options)) && (await isPooled(connection));
  const settings = { ...(pooled && startupSettings(server)), ...ownSettings(server, zone) };
  const readOnly = mode.isReadOnly || server.readOnly ? "; SET TRANSACTION READ ONLY" : "";
  const begin = beginStatement(mode);
  if (init === undefined) {
    await connection.script(`${begin}; ${setStatement(settings, true)}${readOnly}`);
    return [];
  }
  if (!pooled) {
    // The session is ours alone, so the user's SQL runs before the transaction, where it may do anything.
    await connection.script(setStatement(settings, false));
    await connection.script(init);
    await connection.script(begin + readOnly);
    return [];
  }
  // A rollback undoes a SET in the user's SQL and a commit keeps it, so the session is put back before a commit.
  await connection.script(begin);
  const { rows } = await connection.query(SESSION_STATE);
  const before = Object.fromEntries(rows.map(({ name, value }) => [String(name), String(value)]));
  await connection.script(setStatement(settings, true));
  await connection.script(init + readOnly);
  return ["RESET SESSION AUTHORIZATION", "RESET ALL", setStatement(before, false)];
}
