import { connect, type Socket } from "node:net";
import { type Context, MillraceError, throwIfAborted } from "@millrace/core/connector";
import pg from "pg";
import { connectionLost, serverError } from "./errors.js";
import { logIn } from "./log-in.js";
import type { PostgresServer } from "./server.js";
import { beginTransaction, type TransactionMode } from "./transaction.js";

const CANCEL_REQUEST_CODE = 80_877_102;
/** How long a server may take to hear a goodbye, or to report its own timeout. */
const GRACE_SECONDS = 2;

/** Every value stays text, whatever parsers the program has set in pg. */
const AS_TEXT = { getTypeParser: () => String } as pg.CustomTypesConfig;

export type Row = Readonly<Record<string, string | null>>;

/** A logged-in connection with one open transaction. Every wait on it ends when the job is cancelled or the server falls silent. */
export class Connection {
  private failure: unknown;
  /** True once the server has ended a statement with an error, after which it runs nothing until it is told to. */
  private hasServerError = false;
  private isCommitted = false;
  private beforeCommit: readonly string[] = [];
  private closing: Promise<void> | undefined;
  private interrupt: ((error: unknown) => void) | undefined;
  private readonly silenceSeconds: number;
  private readonly onAbort = (): void => {
    this.fail(new MillraceError("CANCELLED", "the job was cancelled.", { cause: this.signal.reason }));
  };

  private constructor(
    readonly client: pg.Client,
    private readonly server: PostgresServer,
    private readonly signal: AbortSignal,
  ) {
    this.silenceSeconds = server.socketTimeout || (server.queryTimeout ? server.queryTimeout + GRACE_SECONDS : 0);
    signal.addEventListener("abort", this.onAbort);
    client.on("error", (error) => this.fail(error));
    this.socket.on("timeout", () => {
      if (this.interrupt === undefined) return;
      const reason = `${server.label} has been silent for ${this.silenceSeconds} s.`;
      this.fail(new MillraceError("QUERY_TIMEOUT", reason, { hint: "Raise socketTimeout or queryTimeout." }));
    });
  }

  static async open(server: PostgresServer, mode: TransactionMode, { signal, settings }: Context): Promise<Connection> {
    const connection = new Connection(await logIn(server, signal), server, signal);
    try {
      connection.beforeCommit = await beginTransaction(connection, server, mode, settings.timeZone);
      return connection;
    } catch (error) {
      await connection.close();
      throw error;
    }
  }

  get socket(): Socket {
    return this.client.connection.stream as Socket;
  }

  /** The id of the server's process, as the login gave it. */
  get processId(): number {
    return (this.client as pg.Client & { processID: number }).processID;
  }

  /** The columns of a query, which is not run and so needs no right to read them. */
  describe(text: string): Promise<readonly pg.FieldDef[]> {
    const start = (resolve: (fields: readonly pg.FieldDef[]) => void, reject: (error: unknown) => void): void => {
      let fields: readonly pg.FieldDef[] = [];
      this.client.query({
        submit: (wire: pg.Connection): void => {
          wire.parse({ name: "", text, types: [] }, true);
          wire.describe({ type: "S", name: "" }, true);
          wire.sync();
        },
        handleRowDescription: (message: { fields: pg.FieldDef[] }): void => {
          fields = message.fields;
        },
        handleError: reject,
        handleReadyForQuery: (): void => resolve(fields),
      });
    };
    return this.wait(() => new Promise(start));
  }

  /** Runs one statement. The extended protocol refuses a second one, so none can ride along in a user's SQL. */
  query(text: string, values: readonly unknown[] = []): Promise<pg.QueryResult<Row>> {
    const config = { text, values: [...values], types: AS_TEXT, queryMode: "extended" };
    return this.wait(() => this.client.query<Row>(config));
  }

  /** Runs any number of statements. */
  async script(text: string): Promise<void> {
    await this.wait(() => this.client.query(text));
  }

  /** Starts something and waits for it. Calls never overlap, and every failure is a MillraceError. */
  async wait<Result>(start: () => Promise<Result>): Promise<Result> {
    try {
      throwIfAborted(this.signal);
      if (this.failure !== undefined) throw this.failure;
      this.socket.setTimeout(this.silenceSeconds * 1000);
      return await new Promise<Result>((resolve, reject) => {
        this.interrupt = reject;
        start().then(resolve, reject);
      });
    } catch (error) {
      if (error instanceof MillraceError) throw error;
      this.hasServerError ||= error instanceof pg.DatabaseError;
      throw error instanceof pg.DatabaseError ? serverError(error) : connectionLost(error, this.server);
    } finally {
      this.interrupt = undefined;
    }
  }

  /** Once COMMIT is sent its outcome must be heard, so from then on a cancelled job does not interrupt. */
  async commit(): Promise<void> {
    for (const statement of this.beforeCommit) await this.query(statement);
    throwIfAborted(this.signal);
    this.signal.removeEventListener("abort", this.onAbort);
    await this.query("COMMIT").catch((error: MillraceError) => {
      if (error.code !== "CONNECTION_LOST" && error.code !== "QUERY_TIMEOUT") throw error;
      const hint = "That was during the commit, so the table has either all of the rows or none. Look before a retry.";
      throw new MillraceError("COMMIT_STATE_UNKNOWN", error.reason, { hint, cause: error });
    });
    this.isCommitted = true;
  }

  /** Ends this and every later wait. The first failure is the one that is reported. */
  fail(error: unknown): void {
    this.failure ??= error;
    this.interrupt?.(this.failure);
  }

  /** Stops whatever runs on the server, which then undoes an open transaction. Never fails. */
  close(): Promise<void> {
    this.closing ??= this.hangUp();
    return this.closing;
  }

  private async hangUp(): Promise<void> {
    const { socket, client } = this;
    this.signal.removeEventListener("abort", this.onAbort);
    const isBusy = !this.hasServerError && !(client as pg.Client & { readyForQuery: boolean }).readyForQuery;
    // A pooler finds the statement to cancel through its client, so the client must still be connected.
    if (isBusy && !socket.destroyed) await this.cancel();
    const timer = setTimeout(() => socket.destroy(), GRACE_SECONDS * 1000);
    if (isBusy) socket.destroy();
    else socket.resume();
    // A pooler throws away a server connection whose client leaves in the middle of a transaction.
    if (!socket.destroyed && !this.isCommitted) await client.query("ROLLBACK").catch(() => {});
    await client.end();
    clearTimeout(timer);
  }

  /** A busy server does not notice that its client has gone, so it is told over a second connection. */
  private cancel(): Promise<void> {
    const { secretKey } = this.client as pg.Client & { secretKey: number };
    const request = Buffer.alloc(16);
    for (const [index, word] of [request.length, CANCEL_REQUEST_CODE, this.processId, secretKey].entries()) {
      request.writeInt32BE(word, 4 * index);
    }
    const { host, port } = this.server;
    const line = host.startsWith("/")
      ? connect(`${host}/.s.PGSQL.${port}`)
      : connect(port, this.socket.remoteAddress ?? host);
    line.setTimeout(GRACE_SECONDS * 1000, () => line.destroy());
    // A server that cannot be reached has nothing to cancel.
    line.on("error", () => {});
    line.resume().write(request);
    return new Promise((resolve) => line.once("close", () => resolve()));
  }
}
