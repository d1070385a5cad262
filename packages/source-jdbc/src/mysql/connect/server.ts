// Where and how to connect, from the URL and the options. An option goes before the URL.
import { checkOptionNames, type Options, option, type ParsedOptions, parseOptions } from "@millrace/core/connector";
import type { Server } from "../../dialect.js";
import { invalidOption, type JdbcSettings, MOST_SECONDS } from "../../options.js";

const DEFAULT_PORT = 3306;

/** By libpq's names, which the options have, and by those of Connector/J. */
const SSL_MODES = {
  disable: "disable",
  disabled: "disable",
  prefer: "prefer",
  preferred: "prefer",
  require: "require",
  required: "require",
  "verify-ca": "verify-ca",
  verify_ca: "verify-ca",
  "verify-full": "verify-full",
  verify_identity: "verify-full",
} as const;

export const CONNECTION_OPTIONS = {
  user: option.text(),
  password: option.text(),
  sslmode: option.choice(Object.keys(SSL_MODES) as (keyof typeof SSL_MODES)[], "ssl-mode"),
  ssl: option.flag("useSSL"),
  sslrootcert: option.text("ssl-ca"),
  sslcert: option.text("ssl-cert"),
  sslkey: option.text("ssl-key"),
  connectTimeout: option.number(0, MOST_SECONDS),
  tinyInt1isBit: option.flag(),
  zeroDateTimeBehavior: option.choice(["exception", "convertToNull", "convert_to_null"]),
};

/** These tune Connector/J. Text is always sent as UTF-8, and timestamps in UTC. */
const IDLE_PARAMETERS =
  /^(useUnicode|characterEncoding|charset|serverTimezone|connectionTimeZone|rewriteBatchedStatements|useCursorFetch|useServerPrepStmts|cachePrepStmts|allowPublicKeyRetrieval|autoReconnect|permitMysqlScheme)$/i;

export interface MysqlServer extends Server, Omit<ParsedOptions<typeof CONNECTION_OPTIONS>, "sslmode"> {
  readonly host: string;
  readonly port: number;
  readonly database: string;
  readonly sslmode: (typeof SSL_MODES)[keyof typeof SSL_MODES];
  readonly queryTimeout: number | undefined;
  readonly sessionInitStatement: string | undefined;
}

/** A URL may hold a password anywhere, so an error quotes none of it. */
function parseUrl(text: string): { url: URL; database: string; login: Options } {
  try {
    const url = new URL(text.replace(/^jdbc:/i, ""));
    const login = {
      ...(url.username && { user: decodeURIComponent(url.username) }),
      ...(url.password && { password: decodeURIComponent(url.password) }),
    };
    // Where a password has a bare slash, the rest of it would be taken for the database, and be shown.
    if (url.hostname !== "" && !url.pathname.includes("@") && url.hash === "")
      return { url, database: decodeURIComponent(url.pathname.slice(1)), login };
  } catch {
    // The error below says all that may be said.
  }
  throw invalidOption(
    'option "url" is not a MySQL URL.',
    "Give mysql://user:password@host:3306/database, with special characters percent-encoded.",
  );
}

/** Does no network I/O. */
export function locate(
  options: Options,
  { url: text = "", queryTimeout, sessionInitStatement }: JdbcSettings,
): MysqlServer {
  const { url, database, login } = parseUrl(text);
  const parameters = Object.fromEntries([...url.searchParams].filter(([name]) => !IDLE_PARAMETERS.test(name)));
  checkOptionNames("a MySQL URL", parameters, CONNECTION_OPTIONS);
  const given = {
    ...parseOptions(CONNECTION_OPTIONS, { ...login, ...parameters }),
    ...parseOptions(CONNECTION_OPTIONS, options),
  };
  const usualMode = given.sslrootcert !== undefined ? "verify-ca" : given.ssl ? "require" : "prefer";
  const port = url.port === "" ? DEFAULT_PORT : Number(url.port);
  return {
    ...given,
    label: `mysql://${url.hostname}:${port}/${database}`,
    host: url.hostname.replace(/^\[|\]$/g, ""),
    port,
    database,
    sslmode: SSL_MODES[given.sslmode ?? (given.ssl === false ? "disable" : usualMode)],
    queryTimeout,
    sessionInitStatement,
  };
}
