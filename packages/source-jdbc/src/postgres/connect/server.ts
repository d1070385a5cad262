import { userInfo } from "node:os";
import {
  checkOptionNames,
  type OptionRule,
  type Options,
  option,
  type ParsedOptions,
  parseOptions,
} from "@millrace/core/connector";
import type { Server } from "../../dialect.js";
import { invalidOption, type JdbcSettings, MOST_SECONDS } from "../../options.js";
import { IDLE_PARAMETERS } from "./idle-parameters.js";
import { parseUrl } from "./url.js";

const DEFAULT_PORT = 5432;
const DEFAULT_CONNECT_SECONDS = 10;
const NON_VALIDATING_FACTORY = "org.postgresql.ssl.NonValidatingFactory";
const SYSTEM_FACTORY = "org.postgresql.ssl.DefaultJavaSSLFactory";
const TLS_VERSIONS = ["TLSv1", "TLSv1.1", "TLSv1.2", "TLSv1.3"] as const;
const CONNECT_TIMEOUT: OptionRule<number> = {
  ...option.number(0, MOST_SECONDS),
  aliases: ["connect_timeout", "loginTimeout"],
};

/** Under the JDBC driver's names, with libpq's as aliases. */
const ACTIVE_OPTIONS = {
  host: option.text(),
  port: option.integer(1, 65_535),
  database: option.text("dbname"),
  user: option.text(),
  password: option.text(),
  ssl: option.flag(),
  sslmode: option.choice(["disable", "allow", "prefer", "require", "verify-ca", "verify-full"]),
  sslrootcert: option.text(),
  sslcert: option.text(),
  sslkey: option.text(),
  sslpassword: option.text(),
  sslcrl: option.text(),
  channelBinding: option.choice(["disable", "prefer", "require"], "channel_binding"),
  connectTimeout: CONNECT_TIMEOUT,
  socketTimeout: option.number(0, MOST_SECONDS),
  applicationName: option.text("application_name"),
  currentSchema: option.text(),
  options: option.text(),
  passfile: option.text(),
  readOnly: option.flag(),
  fallback_application_name: option.text(),
  targetServerType: option.choice([
    "any",
    "primary",
    "master",
    "secondary",
    "slave",
    "preferPrimary",
    "preferSecondary",
    "preferSlave",
  ]),
  target_session_attrs: option.choice(["any", "read-write", "read-only", "primary", "standby", "prefer-standby"]),
  // Millrace has no Kerberos, so it cannot honour "require".
  gssEncMode: option.choice(["disable", "allow", "prefer"]),
  sslfactory: option.choice([
    NON_VALIDATING_FACTORY,
    SYSTEM_FACTORY,
    "org.postgresql.ssl.LibPQFactory",
    "org.postgresql.ssl.jdbc4.LibPQFactory",
  ]),
  ssl_min_protocol_version: option.choice(TLS_VERSIONS),
  ssl_max_protocol_version: option.choice(TLS_VERSIONS),
};

export const CONNECTION_OPTIONS = { ...IDLE_PARAMETERS, ...ACTIVE_OPTIONS };

type ConnectionOptions = ParsedOptions<typeof ACTIVE_OPTIONS>;

const VARIABLES = {
  host: "PGHOST",
  port: "PGPORT",
  database: "PGDATABASE",
  user: "PGUSER",
  password: "PGPASSWORD",
  sslmode: "PGSSLMODE",
  sslrootcert: "PGSSLROOTCERT",
  sslcert: "PGSSLCERT",
  sslkey: "PGSSLKEY",
  sslcrl: "PGSSLCRL",
  channelBinding: "PGCHANNELBINDING",
  connectTimeout: "PGCONNECT_TIMEOUT",
  applicationName: "PGAPPNAME",
  options: "PGOPTIONS",
};

export type PostgresServer = Server &
  ConnectionOptions &
  Required<Pick<ConnectionOptions, "host" | "port" | "database" | "user" | "sslmode" | "connectTimeout">> &
  Pick<JdbcSettings, "queryTimeout" | "sessionInitStatement">;

function fromEnvironment(): ConnectionOptions {
  const set = Object.entries(VARIABLES).filter(([, variable]) => process.env[variable]);
  return parseOptions(
    ACTIVE_OPTIONS,
    Object.fromEntries(set.map(([name, variable]) => [name, process.env[variable] ?? ""])),
  );
}

function checkParameterNames(parameters: Options): void {
  try {
    checkOptionNames("a Postgres URL", parameters, CONNECTION_OPTIONS);
  } catch (error) {
    // What looks like a name may be the end of a password that holds an ampersand.
    const names = Object.keys(parameters).join().toLowerCase();
    if (!names.includes("password")) throw error;
    const known = Object.keys(ACTIVE_OPTIONS).join(", ");
    throw invalidOption("the URL has a parameter that is not known.", `Those that have an effect are ${known}.`);
  }
}

/** The URL comes first, as with the JDBC driver; then the options; then the PG* variables. */
export function locate(options: Options, { url, queryTimeout, sessionInitStatement }: JdbcSettings): PostgresServer {
  const { isJdbc, parameters } = parseUrl(url ?? "postgres://");
  checkParameterNames(parameters);
  const given = { ...parseOptions(ACTIVE_OPTIONS, options), ...parseOptions(ACTIVE_OPTIONS, parameters) };
  const merged = { ...fromEnvironment(), ...given };
  if (url === undefined && merged.host === undefined && merged.database === undefined) {
    throw invalidOption("jdbc needs the option url.", "Give it, or set PGHOST and the other PG* variables.");
  }
  if (merged.host === undefined && (process.env.PGSERVICE || process.env.PGHOSTADDR)) {
    throw invalidOption("PGSERVICE and PGHOSTADDR are not supported.", "Name the host in the URL or in PGHOST.");
  }
  const { host = "localhost", port = DEFAULT_PORT, user = userInfo().username, database = user } = merged;
  const modeOfSslFlag = isJdbc && merged.sslfactory !== NON_VALIDATING_FACTORY ? "verify-full" : "require";
  const usualMode = merged.sslrootcert === "system" ? "verify-full" : "prefer";
  const sslmode = given.sslmode ?? (given.ssl ? modeOfSslFlag : (merged.sslmode ?? usualMode));
  // Java's own trust store has its counterpart in Node's, which is used only together with a check of the host's name.
  const trustsSystem =
    merged.sslfactory === SYSTEM_FACTORY &&
    merged.sslrootcert === undefined &&
    !["disable", "allow", "prefer"].includes(sslmode);
  return {
    ...merged,
    host,
    port,
    user,
    database,
    sslmode,
    ...(trustsSystem && { sslmode: "verify-full", sslrootcert: "system" }),
    connectTimeout: merged.connectTimeout ?? DEFAULT_CONNECT_SECONDS,
    queryTimeout,
    sessionInitStatement,
    label: `${host.includes(":") ? `[${host}]` : host}:${port}/${database}`,
  };
}
