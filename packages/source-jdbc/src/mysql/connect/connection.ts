// One connection, with promises, the job's signal, and the session settings that the rest of the dialect relies on.
import { readFileSync } from "node:fs";
import { type Context, MillraceError, throwIfAborted } from "@millrace/core/connector";
import type * as Driver from "mysql2";
import { type DriverError, failureOf } from "./errors.js";
import type { MysqlServer } from "./server.js";

export type TextRow = Readonly<Record<string, string | null>>;

export interface Answer {
  readonly rows: readonly TextRow[];
  readonly fields: readonly Driver.FieldPacket[];
  readonly warningCount: number;
}

const DEFAULT_CONNECT_SECONDS = 10;
/** A reader that is held back by a slow write leaves the server waiting. */
const WAIT_SECONDS = 86_400;

async function loadDriver(): Promise<Pick<typeof Driver, "createConnection">> {
  // A bundler accepts a missing package only where the import itself has a `catch`.
  const driver = await import("mysql2").catch((error: NodeJS.ErrnoException) => {
    if (!error.code?.endsWith("MODULE_NOT_FOUND")) throw error;
    throw new MillraceError("UNSUPPORTED_DATABASE", "MySQL and MariaDB need the package mysql2.", {
      hint: "Run: npm install mysql2",
    });
  });
  return driver.default;
}

function tlsOptions({ sslmode, sslrootcert, sslcert, sslkey }: MysqlServer): Driver.SslOptions {
  return {
    rejectUnauthorized: sslmode.startsWith("verify"),
    verifyIdentity: sslmode === "verify-full",
    ...(sslrootcert !== undefined && sslrootcert !== "system" && { ca: readFileSync(sslrootcert) }),
    ...(sslcert !== undefined && { cert: readFileSync(sslcert) }),
    ...(sslkey !== undefined && { key: readFileSync(sslkey) }),
  };
}

export class Connection {
  isMariaDb = false;
  private isConnected = false;
  private isBusy = false;
  private isClosed = false;
  private failure: DriverError | undefined;
  private readonly waiters = new Set<(error: DriverError) => void>();
  private readonly onAbort = (): void => this.fail(new Error("cancelled"));

  private constructor(
    readonly driver: Driver.Connection,
    private readonly server: MysqlServer,
    private readonly signal: AbortSignal,
  ) {
    driver.on("error", (error: DriverError) => this.fail(error));
    signal.addEventListener("abort", this.onAbort);
  }

  static async open(server: MysqlServer, { signal }: Pick<Context, "signal">): Promise<Connection> {
    throwIfAborted(signal);
    const connection = await Connection.logIn(server, signal, server.sslmode !== "disable");
    try {
      await connection.setUp();
      return connection;
    } catch (error) {
      await connection.close();
      throw error;
    }
  }

  private static async logIn(server: MysqlServer, signal: AbortSignal, usesTls: boolean): Promise<Connection> {
    const { host, port, user, password, database, connectTimeout = DEFAULT_CONNECT_SECONDS } = server;
    const driver = (await loadDriver()).createConnection({
      host,
      port,
      ...(user !== undefined && { user }),
      ...(password !== undefined && { password }),
      ...(database !== "" && { database }),
      ...(usesTls && { ssl: tlsOptions(server) }),
      connectTimeout: 1000 * connectTimeout,
      charset: "UTF8MB4_GENERAL_CI",
      // The server is never to ask for a file of this machine.
      flags: ["-LOCAL_FILES"],
      disableEval: true,
    });
    const connection = new Connection(driver, server, signal);
    try {
      await connection.wait<void>((resolve, reject) => driver.connect((error) => (error ? reject(error) : resolve())));
      connection.isConnected = true;
      return connection;
    } catch (error) {
      await connection.close();
      const lacksTls = connection.failure?.code === "HANDSHAKE_NO_SSL_SUPPORT";
      if (lacksTls && server.sslmode === "prefer") return Connection.logIn(server, signal, false);
      throw error;
    }
  }

  /** Waits for something that the driver does. It fails if the connection does, or the job is cancelled. */
  async wait<Result>(
    start: (resolve: (result: Result) => void, reject: (error: DriverError) => void) => void,
  ): Promise<Result> {
    let waiter = (_error: DriverError): void => {};
    try {
      if (this.failure !== undefined) throw this.failure;
      return await new Promise<Result>((resolve, reject) => {
        waiter = reject;
        this.waiters.add(waiter);
        start(resolve, reject);
      });
    } catch (error) {
      if (!this.isConnected) this.failure ??= error as DriverError;
      throwIfAborted(this.signal);
      throw error instanceof MillraceError ? error : failureOf(error as DriverError, this.server, this.isConnected);
    } finally {
      this.waiters.delete(waiter);
    }
  }

  /** Runs a statement with a small result. Every value comes as text. */
  async query(sql: string): Promise<Answer> {
    const typeCast = (field: Driver.TypeCastField): string | null => field.string("utf8");
    this.setBusy(true);
    return this.wait<Answer>((resolve, reject) => {
      this.driver.query({ sql, typeCast }, (error, result, fields = []) => {
        this.setBusy(false);
        if (error) reject(error);
        else if (Array.isArray(result)) resolve({ rows: result as TextRow[], fields, warningCount: 0 });
        else resolve({ rows: [], fields, warningCount: "warningStatus" in result ? result.warningStatus : 0 });
      });
    });
  }

  /** Says whether the server is at work on a statement, which `close` must then stop. */
  setBusy(isBusy: boolean): void {
    this.isBusy = isBusy;
  }

  /** The server undoes what is not committed. Never throws. */
  async close(): Promise<void> {
    if (this.isClosed) return;
    this.isClosed = true;
    this.signal.removeEventListener("abort", this.onAbort);
    if (this.isConnected && !this.isBusy && this.failure === undefined) {
      await this.wait<void>((resolve) => this.driver.end(() => resolve())).catch(() => {});
    }
    // The server notices a closed socket only when it next writes to it.
    if (this.isBusy) await this.killOnServer().catch(() => {});
    this.driver.resume();
    this.driver.destroy();
  }

  private async killOnServer(): Promise<void> {
    const other = await Connection.logIn(this.server, new AbortController().signal, this.server.sslmode !== "disable");
    await other.query(`KILL ${Number(this.driver.threadId)}`).finally(() => other.close());
  }

  private fail(error: DriverError): void {
    this.failure ??= error;
    for (const waiter of this.waiters) waiter(error);
  }

  private async setUp(): Promise<void> {
    const { sessionInitStatement, queryTimeout } = this.server;
    if (sessionInitStatement) await this.query(sessionInitStatement);
    const [{ version, mode }] = (await this.query("SELECT version() AS version, @@sql_mode AS mode")).rows;
    this.isMariaDb = /mariadb/i.test(version ?? "");
    // Without a strict mode the server would cut or change a value that does not fit, and only warn.
    const modes = (mode ?? "")
      .split(",")
      .filter((name) => /^\w+$/.test(name) && !/^(EMPTY_STRING_IS_NULL|ORACLE)$/.test(name));
    const settings = [
      "NAMES utf8mb4",
      "time_zone = '+00:00'",
      `sql_mode = '${[...modes, "STRICT_ALL_TABLES", "NO_AUTO_VALUE_ON_ZERO"].join(",")}'`,
      "sql_select_limit = 18446744073709551615",
      `net_write_timeout = ${WAIT_SECONDS}`,
      `wait_timeout = ${WAIT_SECONDS}`,
    ];
    if (queryTimeout)
      settings.push(
        this.isMariaDb
          ? `max_statement_time = ${queryTimeout}`
          : `max_execution_time = ${Math.ceil(1000 * queryTimeout)}`,
      );
    await this.query(`SET ${settings.join(", ")}`);
  }
}
