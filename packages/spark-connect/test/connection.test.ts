import { execFile } from "node:child_process";
import { inspect, promisify } from "node:util";
import { Code, ConnectError } from "@connectrpc/connect";
import { sparkConnect } from "@millrace/spark-connect";
import { generate } from "selfsigned";
import { expect, onTestFinished, test, vi } from "vitest";
import { mockServer, sparkFailure } from "./mock-server.mjs";

async function certificate() {
  const extensions = [{ name: "subjectAltName", altNames: [{ type: 7, ip: "127.0.0.1" }] }];
  const { private: key, cert } = await generate([{ name: "commonName", value: "mock" }], {
    keyType: "ec",
    algorithm: "sha256",
    extensions,
  });
  return { key, cert };
}

test("every call carries the token and the headers, and the user's id", async () => {
  const server = await mockServer();
  const session = server.session({ parameters: "/;token=s3%3Bcret;x-cluster-id=blue;user_id=ada;user_agent=etl" });
  await session.range(1).collect();
  await session.close();
  expect(server.calls.map(({ name }) => name)).toEqual(["config", "executePlan", "releaseExecute", "releaseSession"]);
  for (const { headers, request } of server.calls) {
    expect([headers.get("authorization"), headers.get("x-cluster-id")]).toEqual(["Bearer s3;cret", "blue"]);
    expect([request.userContext.userId, headers.get("user_id")]).toEqual(["ada", null]);
  }
  expect(server.requests("executePlan")[0].clientType).toBe("etl");
});

test("the token comes from Spark's environment variable, unless the connection string has one", async () => {
  vi.stubEnv("SPARK_CONNECT_AUTHENTICATE_TOKEN", "from-env");
  onTestFinished(() => vi.unstubAllEnvs());
  const server = await mockServer();
  for (const parameters of ["", "/;token=stated"]) await server.session({ parameters }).range(1).collect();
  const opened = server.calls.filter(({ name }) => name === "config");
  expect(opened.map(({ headers }) => headers.get("authorization"))).toEqual(["Bearer from-env", "Bearer stated"]);
});

test("TLS works with a trusted certificate, and refuses any other", async () => {
  const pair = await certificate();
  const server = await mockServer({}, pair);
  await expect(server.session({ parameters: "/;use_ssl=true" }).range(1).collect()).rejects.toMatchObject({
    code: "TLS_FAILED",
  });
  expect(server.calls).toEqual([]);
  expect(await server.session({ parameters: "/;use_ssl=true", ca: pair.cert }).range(1).collect()).toEqual([]);
});

test.each([
  "http://host:1/;token=hunter2",
  "sc://host:99999/;token=hunter2",
  "sc://host/path;token=hunter2",
  "sc://user:hunter2@host",
  "sc://host/;hunter2",
  "sc://host/;token=hunter2%",
  "sc://host/;token=hunter2%0Aevil",
  "sc://host/;use_ssl=yes;token=hunter2",
])("%s is refused without showing the token", (url) => {
  expect(() => sparkConnect(url)).toThrow(
    expect.objectContaining({ code: "INVALID_CONNECT_URL", message: expect.not.stringContaining("hunter2") }),
  );
});

test("a refused token is named as the cause, and not shown", async () => {
  const server = await mockServer({
    config: () => Promise.reject(new ConnectError("bad token hunter2", Code.Unauthenticated)),
  });
  const error = await server
    .session({ parameters: "/;token=hunter2" })
    .range(1)
    .collect()
    .catch((error) => error);
  expect(error.code).toBe("AUTHENTICATION_FAILED");
  expect(inspect(error)).not.toContain("hunter2");
});

test("a database password is cleared from Spark's errors and plans", async () => {
  const server = await mockServer({
    analyzePlan: ({ explain }) => {
      if (explain) return { explain: { explainString: "Scan [password=p@ss]" } };
      throw sparkFailure("FAILED_JDBC.CONNECTION", "[FAILED_JDBC.CONNECTION] no login with p@ss or p%40ss");
    },
  });
  const session = server.session();
  const error = await session.read.jdbc("postgres://ada:p%40ss@127.0.0.1:1/shop", "t").catch((error) => error);
  expect(error).toMatchObject({ code: "FAILED_JDBC", reason: expect.stringContaining("no login with *** or ***") });
  expect(await session.range(1).explainString()).toBe("Scan [password=***]");
  const sent = server.requests("analyzePlan")[0].schema.plan.root.read.dataSource.options;
  expect(Object.fromEntries(sent.map(({ key, value }) => [key, value]))).toMatchObject({
    url: "jdbc:postgresql://127.0.0.1:1/shop",
    user: "ada",
    password: "p@ss",
  });
});

test("a server that has stopped is reported with its address", async () => {
  const server = await mockServer();
  server.stop();
  await expect(server.session().range(1).collect()).rejects.toMatchObject({
    code: "CONNECTION_FAILED",
    message: expect.stringContaining(server.url.slice("sc://".length)),
  });
});

test("the session's settings are sent before any plan", async () => {
  const server = await mockServer();
  await server.session({ timeZone: "Asia/Seoul", ansi: false }).range(1).collect();
  const { pairs } = server.calls[0].request.operation.set;
  expect(Object.fromEntries(pairs.map(({ key, value }) => [key, value]))).toMatchObject({
    "spark.sql.session.timeZone": "Asia/Seoul",
    "spark.sql.ansi.enabled": "false",
    "spark.sql.caseSensitive": "false",
  });
});

test("after the server has lost the session, the next action starts a new one with the settings", async () => {
  const failures = [sparkFailure("INVALID_HANDLE.SESSION_CLOSED", "closed")];
  const server = await mockServer({ analyzePlan: () => (failures.length > 0 ? Promise.reject(failures.pop()) : {}) });
  const frame = server.session().range(1);
  await expect(frame.explainString()).rejects.toMatchObject({ code: "INVALID_HANDLE" });
  await frame.explainString();
  expect(new Set(server.requests("config").map(({ sessionId }) => sessionId)).size).toBe(2);
});

test("a script that never closes its session ends by itself, and frees its cache and its session", async () => {
  const server = await mockServer();
  const script = `
    import { createSession } from "@millrace/core";
    import { sparkConnect } from "@millrace/spark-connect";
    await createSession({ plugins: [sparkConnect("${server.url}")] }).range(1).cache().collect();`;
  await promisify(execFile)(process.execPath, ["--input-type=module", "--eval", script], { cwd: import.meta.dirname });
  const [persist, unpersist] = server.requests("analyzePlan");
  expect(unpersist.unpersist.relation).toEqual(persist.persist.relation);
  expect(server.calls.at(-1).name).toBe("releaseSession");
});
