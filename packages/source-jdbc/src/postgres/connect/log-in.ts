import { createReadStream, statSync } from "node:fs";
import type { ConnectionOptions } from "node:tls";
import { MillraceError, throwIfAborted } from "@millrace/core/connector";
import pg from "pg";
import { connectionFailure, serverError } from "./errors.js";
import type { PostgresServer } from "./server.js";
import { tlsAttempts } from "./tls.js";

const KEEP_ALIVE_MS = 10_000;
const NO_TLS_ON_SERVER = "The server does not support SSL connections";
const NO_OPTIONS_IN_POOLER = "unsupported startup parameter";
/** The permissions of the group and of others. */
const SHARED_MODE_BITS = 0o077;

async function storedPassword(server: PostgresServer): Promise<string | undefined> {
  const { passfile } = server;
  if (passfile === undefined) {
    const { default: pgpass } = await import("pgpass");
    return new Promise((resolve) => pgpass(server, resolve));
  }
  const status = statSync(passfile, { throwIfNoEntry: false });
  if (!status?.isFile()) return undefined;
  if (process.platform !== "win32" && (status.mode & SHARED_MODE_BITS) !== 0) {
    const hint = "Let only its owner read it, with chmod 600.";
    throw new MillraceError("AUTHENTICATION_FAILED", "other users may read this password file.", {
      file: passfile,
      hint,
    });
  }
  const { default: helper } = await import("pgpass/lib/helper.js");
  return new Promise((resolve) => helper.getPassword(server, createReadStream(passfile), resolve));
}

async function passwordFor(server: PostgresServer): Promise<string> {
  if (server.password) return server.password;
  const stored = await storedPassword(server);
  if (stored !== undefined) return stored;
  throw new MillraceError("AUTHENTICATION_FAILED", `${server.label} wants a password for "${server.user}".`, {
    hint: "Give it in the option password, in the URL, in PGPASSWORD or in the password file.",
  });
}

async function attempt(
  server: PostgresServer,
  ssl: ConnectionOptions | false,
  signal: AbortSignal,
): Promise<pg.Client> {
  const { host, port, database, user, options } = server;
  const needsBinding = server.channelBinding === "require";
  const checkBinding = (isBound: boolean): void => {
    if (!needsBinding || (isBound && ssl)) return;
    throw new MillraceError("AUTHENTICATION_FAILED", `${server.label} does not offer the required channel binding.`);
  };
  let offersBinding = false;
  let hasProvedItself = false;
  const client = new pg.Client({
    ...{ host, port, database, user, options, ssl },
    password: () => {
      checkBinding(offersBinding);
      return passwordFor(server);
    },
    application_name: server.applicationName ?? server.fallback_application_name ?? "millrace",
    connectionTimeoutMillis: server.connectTimeout * 1000,
    enableChannelBinding: needsBinding,
    sslnegotiation: "postgres",
    keepAlive: true,
    keepAliveInitialDelayMillis: KEEP_ALIVE_MS,
  });
  // pg would take missing options from PGOPTIONS, which `server` has accounted for.
  Object.assign((client as pg.Client & { connectionParameters: object }).connectionParameters, { options });
  let stage: "tcp" | "tls" | "login" = "tcp";
  client.connection.once("connect", () => {
    stage = ssl ? "tls" : "login";
  });
  client.connection.once("sslconnect", () =>
    client.connection.stream.once("secureConnect", () => {
      stage = "login";
    }),
  );
  client.connection.once("authenticationSASL", ({ mechanisms }: { mechanisms: string[] }) => {
    offersBinding = mechanisms.includes("SCRAM-SHA-256-PLUS");
  });
  client.connection.once("authenticationSASLFinal", () => {
    hasProvedItself = true;
  });
  // A failure reaches whoever waits. Without a listener, it would end the process as well.
  client.on("error", () => {});
  const hangUp = (): void => void client.connection.stream.destroy();
  signal.addEventListener("abort", hangUp);
  try {
    await client.connect();
    checkBinding(offersBinding && hasProvedItself);
    return client;
  } catch (error) {
    hangUp();
    throwIfAborted(signal);
    if (error instanceof MillraceError) throw error;
    throw error instanceof pg.DatabaseError ? serverError(error) : connectionFailure(error, server, stage);
  } finally {
    signal.removeEventListener("abort", hangUp);
  }
}

/** Connects in the first way that the TLS mode allows and the server accepts. */
async function logInOnce(server: PostgresServer, signal: AbortSignal): Promise<pg.Client> {
  throwIfAborted(signal);
  const [first, second] = tlsAttempts(server);
  try {
    return await attempt(server, first, signal);
  } catch (error) {
    const { code } = error as MillraceError;
    if (second === undefined || (code !== "TLS_FAILED" && code !== "AUTHENTICATION_FAILED")) throw error;
    return attempt(server, second, signal).catch((later: MillraceError) => {
      // Of two failures, a refused login says more than a lack of TLS, and a wrong password more than either.
      const saysLess = later.reason.includes(NO_TLS_ON_SERVER) || later.reason.includes("pg_hba.conf");
      throw saysLess && !(error as MillraceError).reason.includes(NO_TLS_ON_SERVER) ? error : later;
    });
  }
}

/** A pooler may refuse the parameter `options`. It is then left out, and its settings are made in the transaction. */
export function logIn(server: PostgresServer, signal: AbortSignal): Promise<pg.Client> {
  return logInOnce(server, signal).catch((error: MillraceError) => {
    if (!server.options || !error.message.includes(NO_OPTIONS_IN_POOLER)) throw error;
    return logInOnce({ ...server, options: undefined }, signal);
  });
}
