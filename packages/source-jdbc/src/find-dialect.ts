import { MillraceError, type Options } from "@millrace/core/connector";
import type { Dialect, Server } from "./dialect.js";
import { invalidOption, type JdbcSettings, parseJdbcOptions, urlOf } from "./options.js";

const LOADERS = {
  postgres: async (): Promise<Dialect> => (await import("./postgres/dialect.js")).postgres,
  mysql: async (): Promise<Dialect> => (await import("./mysql/dialect.js")).mysql,
};

export type DialectName = keyof typeof LOADERS;

const URL_FORMS = "Give a URL such as postgres://host:5432/database or jdbc:mysql://host:3306/database.";

/** A database, and the options for one read or write of it. */
export interface Database {
  readonly dialectName: DialectName;
  readonly dialect: Dialect;
  readonly server: Server;
  readonly settings: JdbcSettings;
}

/** A URL may hold a password anywhere, so an error quotes no more than its scheme. */
function dialectNameOf(url: string | undefined): DialectName {
  if (url === undefined || /^(jdbc:)?postgres(ql)?:/i.test(url)) return "postgres";
  if (/^(jdbc:)?(mysql|mariadb):/i.test(url)) return "mysql";
  const scheme = /^jdbc:\w+(?=:)|^[a-z][\w+]*(?=:\/\/)/i.exec(url)?.[0];
  if (scheme === undefined) throw invalidOption('option "url" is not a database URL.', URL_FORMS);
  const reason = `the jdbc connector works with Postgres, MySQL and MariaDB, and this is a ${scheme} URL.`;
  throw new MillraceError("UNSUPPORTED_DATABASE", reason, { hint: URL_FORMS });
}

/** Loads the dialect, and with it the driver, on first need. */
export function loadDialect(name: DialectName): Promise<Dialect> {
  return LOADERS[name]();
}

/** `action` is such as "reading jdbc". */
export async function findDatabase(action: string, options: Options): Promise<Database> {
  const dialectName = dialectNameOf(urlOf(options));
  const dialect = await loadDialect(dialectName);
  const settings = parseJdbcOptions(action, options, dialect.options);
  return { dialectName, dialect, settings, server: dialect.locate(options, settings) };
}
