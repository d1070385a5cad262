import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { join } from "node:path";
import { inspect } from "node:util";
import { generate } from "selfsigned";
import { afterEach, beforeEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { freePort } from "../../../test/support/postgres.mjs";
import { tempFolder } from "../../../test/support/temp-folder.mjs";
import { failureOf, testDatabase, valuesOf } from "./database.js";

function certificate(name, extension, signer) {
  const ca = signer && { key: signer.private, cert: signer.cert };
  const options = { keyType: "ec", algorithm: "sha256", extensions: [extension], ca };
  return generate([{ name: "commonName", value: name }], options);
}

const authority = await certificate("authority", { name: "basicConstraints", cA: true });
const stranger = await certificate("stranger", { name: "basicConstraints", cA: true });
const own = await certificate(
  "server",
  { name: "subjectAltName", altNames: [{ type: 7, ip: "127.0.0.1" }] },
  authority,
);
const client = await certificate("by_cert", { name: "basicConstraints", cA: false }, authority);

const ACCESS = `
  hostssl all by_cert 127.0.0.1/32 cert
  hostnossl all tls_only 127.0.0.1/32 reject
  hostssl all plain_only 127.0.0.1/32 reject
  host all all 127.0.0.1/32 scram-sha-256`;
const { server, sql, url, read, session, expectNoBackends, backendRunning } = await testDatabase({
  mayPool: false,
  files: { "own.crt": own.cert, "own.key": own.private, "root.crt": authority.cert, "access.conf": ACCESS },
  settings: {
    fsync: "off",
    hba_file: "access.conf",
    ssl: "on",
    ssl_cert_file: "../own.crt",
    ssl_key_file: "../own.key",
    ssl_ca_file: "../root.crt",
  },
});

const SECRET = "s3cr3t p@ss/w:rd&x=%+";
const { host, port, user, password, jdbcUrl } = server;
await sql(`
  CREATE ROLE by_cert LOGIN;
  CREATE ROLE tls_only LOGIN PASSWORD '${password}';
  CREATE ROLE plain_only LOGIN PASSWORD '${password}';
  CREATE ROLE "odd user" LOGIN PASSWORD '${SECRET}';
  CREATE TABLE private (v int)`);

const WHO = "(SELECT current_user) t";
const USES_TLS = "(SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()) t";
const SLEEP = "(SELECT pg_sleep(600)::text) t";
const ENDLESS = "(SELECT generate_series(1, 2000000000) AS i) t";
const ask = async (address, table, options) => (await valuesOf(session.read.jdbc(address, table, options)))[0];

// Whatever a URL leaves out leads to this server, and to no file of the user's.
beforeEach(() => {
  for (const name of Object.keys(process.env).filter((key) => key.startsWith("PG"))) vi.stubEnv(name, undefined);
  for (const [name, value] of Object.entries({ PGHOST: host, PGPORT: port, HOME: tempFolder() })) {
    vi.stubEnv(name, String(value));
  }
});
afterEach(async () => {
  vi.unstubAllEnvs();
  await expectNoBackends();
});

/** A listener of the test's own, as a URL. */
async function listen(onSocket) {
  const listener = createServer((socket) => onSocket(socket.on("error", () => {}))).listen(0, host);
  await once(listener, "listening");
  onTestFinished(() => void listener.close());
  return url.replace(`:${port}/`, `:${listener.address().port}/`);
}

/** A way to the server whose connections the test can cut or freeze. */
async function relay() {
  const pairs = [];
  const address = await listen((near) => {
    const far = connect(port, host).on("error", () => {});
    near
      .on("close", () => far.destroy())
      .pipe(far)
      .pipe(near);
    pairs.push({ near, far });
  });
  return { address, last: () => pairs.at(-1) };
}

describe("logging in", () => {
  const [name, secret] = ["odd user", SECRET].map(encodeURIComponent);

  test("takes the user and the password from the URL or from options", async () => {
    expect(await ask(`postgresql://${name}:${secret}@${host}:${port}/postgres`, WHO)).toBe("odd user");
    expect(await ask(`${jdbcUrl}?user=odd+user&password=${secret}&stringtype=unspecified`, WHO)).toBe("odd user");
    expect(await ask(jdbcUrl, WHO, { user: "odd user", password: SECRET, driver: "org.postgresql.Driver" })).toBe(
      "odd user",
    );
  });

  test("takes what is left out from the PG* variables", async () => {
    for (const [variable, value] of Object.entries(server.env)) vi.stubEnv(variable, value);
    expect(await ask("postgres://", WHO)).toBe(user);
    expect(await ask("jdbc:postgresql:postgres", WHO)).toBe(user);
    expect(await ask("postgres://tls_only@/postgres", WHO)).toBe("tls_only");
    expect(await valuesOf(session.read.format("jdbc").option("dbtable", WHO).load())).toEqual([user]);
    vi.stubEnv("PGSSLMODE", "disable");
    expect(await ask("postgres://", USES_TLS)).toBe(false);
  });

  test("finds a password in the password file", async () => {
    const file = join(tempFolder(), "pgpass");
    writeFileSync(file, `${host}:${port}:*:${user}:${password}\n`, { mode: 0o600 });
    expect((await failureOf(ask(jdbcUrl, WHO, { user }))).code).toBe("AUTHENTICATION_FAILED");
    vi.stubEnv("PGPASSFILE", file);
    expect(await ask(jdbcUrl, WHO, { user })).toBe(user);
  });

  test("takes a password file from the URL, unless others may read it", async () => {
    const [own, shared] = [0o600, 0o644].map((mode) => {
      const file = join(tempFolder(), "pgpass");
      writeFileSync(file, `${host}:${port}:*:${user}:${password}\n`, { mode });
      return `${jdbcUrl}?user=${user}&passfile=${file}`;
    });
    expect(await ask(own, WHO)).toBe(user);
    expect(await failureOf(ask(shared, WHO))).toMatchObject({
      code: "AUTHENTICATION_FAILED",
      hint: expect.stringContaining("600"),
    });
  });

  test.each([
    "targetServerType=primary&readOnly=true&gssEncMode=disable&assumeMinServerVersion=9.4&preferQueryMode=simple",
    "target_session_attrs=read-write&keepalives=1&keepalives_idle=30&client_encoding=LATIN1&sslsni=1&gssencmode=prefer",
    "target_session_attrs=prefer-standby&ssl_min_protocol_version=TLSv1.2&pgbouncer=true",
  ])("takes %s", async (parameters) => {
    expect(await ask(`${url}?${parameters}`, "(SELECT 'é€') t")).toBe("é€");
  });

  test.each([
    ["targetServerType=secondary", "CONNECTION_FAILED"],
    ["target_session_attrs=standby", "CONNECTION_FAILED"],
    ["target_session_attrs=read-write&options=-c%20default_transaction_read_only%3Don", "CONNECTION_FAILED"],
    ["gssEncMode=require", "INVALID_OPTION"],
    ["sslfactory=com.example.PinningFactory", "INVALID_OPTION"],
  ])("does not pass over %s, which it cannot honour", async (parameters, code) => {
    expect((await failureOf(ask(`${url}?${parameters}`, WHO))).code).toBe(code);
  });

  test("with readOnly writes nothing", async () => {
    const error = await failureOf(session.range(1).write.jdbc(`${url}?readOnly=true`, "unwritten"));
    expect(error.message).toContain("read-only");
  });

  test.each([
    [
      "a wrong password",
      `postgres://${user}:s3cr3t@${host}:${port}/postgres`,
      "AUTHENTICATION_FAILED",
      "password authentication failed",
    ],
    ["a missing database", `postgres://${name}:${secret}@${host}:${port}/none`, "DATABASE_NOT_FOUND", "does not exist"],
    ["a lack of rights", `${jdbcUrl}?user=${name}&password=${secret}`, "PERMISSION_DENIED", "permission denied"],
    [
      "another database",
      `jdbc:sqlserver://${host}:${port}/db?password=s3cr3t`,
      "UNSUPPORTED_DATABASE",
      "jdbc:sqlserver",
    ],
    ["no URL", "user:s3cr3t@place", "INVALID_OPTION", "not a database URL"],
    ["a slash in a password", `postgres://u:s3cr3t/s3cr3t@${host}:${port}/db`, "INVALID_OPTION", "percent-encoded"],
    ["a percent sign in a password", `postgres://u:s3cr3t%zz@${host}:${port}/db`, "INVALID_OPTION", "percent-encoded"],
    ["an ampersand in a password", `${jdbcUrl}?password=a&s3cr3t=b`, "INVALID_OPTION", "not known"],
    ["parameters after a semicolon", `${jdbcUrl};password=s3cr3t`, "INVALID_OPTION", "percent-encoded"],
    ["a misspelt parameter", `${jdbcUrl}?sslmod=require`, "UNKNOWN_OPTION", "sslmode"],
  ])("%s is an error that holds no password", async (_, address, code, words) => {
    const error = await failureOf(ask(address, "private"));
    expect(error).toMatchObject({ code, message: expect.stringContaining(words) });
    expect(inspect(error, { depth: null, showHidden: true })).not.toContain("s3cr3t");
  });

  test("a plan and a profile hold no password", async () => {
    const frame = await read("private", { password });
    const shown = [
      await frame.explainString(),
      inspect(await frame.profile(), { depth: null }),
      inspect([frame, frame.write, frame.groupBy("v"), session], { depth: null }),
    ];
    expect(shown[0]).toContain(`${host}:${port}/postgres`);
    expect(shown.join()).not.toContain(password);
  });
});

describe("TLS", () => {
  const files = () => {
    const folder = tempFolder({ root: authority.cert, other: stranger.cert, cert: client.cert, key: client.private });
    return (name) => join(folder, name);
  };

  test.each([
    [undefined, user, true],
    ["disable", user, false],
    ["allow", user, false],
    ["allow", "tls_only", true],
    ["prefer", "plain_only", false],
    ["require", user, true],
  ])("sslmode %s for %s uses it: %s", async (sslmode, name, usesTls) => {
    expect(await ask(jdbcUrl, USES_TLS, { user: name, password, sslmode })).toBe(usesTls);
  });

  test("verify-ca checks the signer, and verify-full the host's name too", async () => {
    const file = files();
    const byName = url.replace(host, "localhost");
    expect(await ask(`${url}?sslmode=verify-full`, USES_TLS, { sslrootcert: file("root") })).toBe(true);
    expect(await ask(`${byName}?sslmode=verify-ca`, USES_TLS, { sslrootcert: file("root") })).toBe(true);
    for (const [address, sslrootcert] of [
      [`${byName}?sslmode=verify-full`, file("root")],
      [`${url}?sslmode=verify-ca`, file("other")],
      [`${url}?sslmode=require`, file("other")],
      [`${url}?sslmode=verify-full`, undefined],
      [`${url}?sslmode=verify-full`, file("missing")],
      [`${jdbcUrl}?ssl=true`, file("other")],
      [url, "system"],
    ]) {
      expect((await failureOf(ask(address, USES_TLS, { sslrootcert }))).code).toBe("TLS_FAILED");
    }
  });

  test("sslfactory says whose signature counts", async () => {
    const through = (factory) =>
      ask(`${jdbcUrl}?ssl=true&sslfactory=org.postgresql.ssl.${factory}`, USES_TLS, { user, password });
    expect(await through("NonValidatingFactory")).toBe(true);
    expect(await failureOf(through("DefaultJavaSSLFactory"))).toMatchObject({
      code: "TLS_FAILED",
      message: expect.stringContaining("certificate"),
    });
  });

  test("require does not fall back", async () => {
    const refusing = await listen((socket) => socket.once("data", () => socket.end("N")));
    expect((await failureOf(ask(`${refusing}?sslmode=require`, WHO))).code).toBe("TLS_FAILED");
    const error = await failureOf(ask(jdbcUrl, WHO, { user: "plain_only", password, sslmode: "require" }));
    expect(error.code).toBe("AUTHENTICATION_FAILED");
  });

  test("a client's certificate logs in", async () => {
    const file = files();
    expect(await ask(jdbcUrl, WHO, { user: "by_cert", sslcert: file("cert"), sslkey: file("key") })).toBe("by_cert");
  });

  test("channel binding can be required", async () => {
    expect(await ask(`${url}?channel_binding=require`, USES_TLS)).toBe(true);
    const unbound = ask(`${url}?channel_binding=require&sslmode=disable`, USES_TLS);
    expect((await failureOf(unbound)).code).toBe("AUTHENTICATION_FAILED");
  });

  test("carries many rows both ways", async () => {
    await (await read("(SELECT generate_series(1, 100000) AS i) t")).write.jdbc(`${url}?sslmode=require`, "over_tls");
    expect(await sql("SELECT sum(i) FROM over_tls")).toEqual([{ sum: "5000050000" }]);
  });
});

describe("trouble ends in an error and frees the connection", () => {
  test("a dead server", async () => {
    const error = await failureOf(ask(url.replace(`:${port}/`, `:${await freePort()}/`), WHO));
    expect(error).toMatchObject({ code: "CONNECTION_FAILED", message: expect.stringContaining("ECONNREFUSED") });
  });

  test("a server that never answers", async () => {
    const silent = await listen((socket) => socket.resume());
    expect((await failureOf(ask(silent, WHO, { connectTimeout: 0.1 }))).code).toBe("CONNECTION_FAILED");
    expect((await failureOf(ask(silent, WHO, { signal: AbortSignal.timeout(50) }))).code).toBe("CANCELLED");
  });

  test("a query that takes too long", async () => {
    const error = await failureOf(ask(url, SLEEP, { queryTimeout: 0.3 }));
    expect(error).toMatchObject({ code: "QUERY_TIMEOUT", message: expect.stringContaining("statement timeout") });
  });

  test("an abort, which stops the query on the server", async () => {
    const controller = new AbortController();
    const failure = failureOf((await read(SLEEP)).collect({ signal: controller.signal }));
    await backendRunning("TO STDOUT");
    controller.abort();
    expect((await failure).code).toBe("CANCELLED");
  });

  test("a backend that is ended", async () => {
    const failure = failureOf((await read(SLEEP)).collect());
    await sql("SELECT pg_terminate_backend($1)", [await backendRunning("TO STDOUT")]);
    expect(await failure).toMatchObject({ code: "CONNECTION_LOST", message: expect.stringContaining("administrator") });
  });

  test.each([
    ["is cut", "CONNECTION_LOST", {}, ({ near }) => near.destroy()],
    ["falls silent", "QUERY_TIMEOUT", { socketTimeout: 1 }, ({ far }) => far.unpipe()],
  ])("a connection that %s in the middle of the rows", async (_, code, options, harm) => {
    const { address, last } = await relay();
    const frame = await session.read.jdbc(address, ENDLESS, options);
    const readOn = async () => {
      for await (const { i } of frame) if (i === 1) harm(last());
    };
    expect((await failureOf(readOn())).code).toBe(code);
  });

  test("a reader that stops early", async () => {
    const rows = (await read(ENDLESS, { predicates: ["true", "true"] }))[Symbol.asyncIterator]();
    expect((await rows.next()).value).toEqual({ i: 1 });
    await rows.return();
  });
});
