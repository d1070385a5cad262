import { once } from "node:events";
import { createServer } from "node:http";
import { join } from "node:path";
import { inspect } from "node:util";
import { createSession, s3 } from "millrace";
import { afterEach, expect, onTestFinished, test, vi } from "vitest";
import { S3_KEYS } from "../../scripts/store-servers.mjs";
import { tempFolder } from "../support/temp-folder.mjs";
import { lines, outcome } from "../writing/folders.mjs";
import { proxyTo } from "./interrupted.mjs";
import { AZURE, azureSignature, GCS, S3 } from "./stores.mjs";

afterEach(() => vi.unstubAllEnvs());

async function storedFile(store) {
  const path = `${store.newFolder()}/a.csv`;
  await store.put(path, "id\n1\n");
  return path;
}

/** All that a log could show of the error with which a call fails. */
async function failure(call) {
  const error = await call.then(
    () => expect.unreachable(),
    (thrown) => thrown,
  );
  return { code: error.code, text: inspect(error, { depth: 20, showHidden: true }) };
}

/** A server on loopback that gives the same JSON to every request, and counts them. */
async function jsonServer(answer) {
  const server = createServer((_, response) => {
    mock.calls++;
    response.setHeader("content-type", "application/json").end(JSON.stringify(answer()));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  const mock = { url: `http://127.0.0.1:${server.address().port}`, calls: 0 };
  return mock;
}

test("a profile gives the keys and the endpoint", async () => {
  const keys = `aws_access_key_id=${S3_KEYS.accessKeyId}\naws_secret_access_key=${S3_KEYS.secretAccessKey}`;
  const folder = tempFolder({ config: `[profile etl]\nendpoint_url=${S3.url}\n${keys}\n` });
  vi.stubEnv("AWS_CONFIG_FILE", join(folder, "config"));
  const path = await storedFile(S3);
  expect(await lines(createSession({ plugins: [s3({ profile: "etl" })] }).read.csv(path))).toEqual(["1"]);
  const misnamed = createSession({ plugins: [s3({ profile: "elt", endpoint: S3.url })] });
  expect(await outcome(misnamed.read.csv(path))).toBe("CREDENTIALS_NOT_FOUND");
});

test("a role's credentials are fetched again when they are about to expire", async () => {
  const role = await jsonServer(() => ({
    AccessKeyId: S3_KEYS.accessKeyId,
    SecretAccessKey: S3_KEYS.secretAccessKey,
    Token: "",
    Expiration: new Date(Date.now() + 60_000).toISOString(),
  }));
  vi.stubEnv("AWS_CONTAINER_CREDENTIALS_FULL_URI", role.url);
  vi.stubEnv("AWS_ENDPOINT_URL", S3.url);
  const frame = await createSession().read.csv(await storedFile(S3));
  const { calls } = role;
  expect(await lines(frame)).toEqual(["1"]);
  await expect.poll(() => role.calls).toBeGreaterThan(calls);
});

test("workers get renewed credentials from a function on the main thread", async () => {
  let calls = 0;
  const credentials = () => {
    calls++;
    return { ...S3_KEYS, expiration: new Date(Date.now() + 60_000) };
  };
  const folder = S3.newFolder();
  const { session, warnings } = S3.session({ threads: 2, store: { credentials } });
  // Each thread names its files by its own number.
  const tasks = new Set();
  for (let round = 0; tasks.size < 2 && round < 20; round++) {
    await session
      .range(4_000_000)
      .selectExpr("id % 2 AS k", "xxhash64(id) % 5 AS x")
      .write.mode("overwrite")
      .partitionBy("k")
      .parquet(folder);
    for (const { path } of await S3.fileSystem.list(`${folder}/k=0`)) tasks.add(/part-(\d+)/.exec(path)[1]);
  }
  expect(tasks.size).toBe(2);
  expect(calls).toBeGreaterThan(10);
  expect(await (await session.read.parquet(folder)).count()).toBe(4_000_000);
  expect(warnings).toEqual([]);
});

test("each bucket can have its own credentials, and wrong ones are denied without being shown", async () => {
  const wrong = { accessKeyId: S3_KEYS.accessKeyId, secretAccessKey: "wrong-secret", sessionToken: "session-token" };
  const { session } = S3.session({ store: { buckets: { other: { credentials: wrong } } } });
  expect(await lines(session.read.csv(await storedFile(S3)))).toEqual(["1"]);
  for (const call of [
    () => session.read.csv("s3://other/a.csv"),
    () => session.read.csv("s3://other/a"),
    () => session.range(1).write.csv("s3://other/b"),
  ]) {
    const { code, text } = await failure(call());
    expect(code).toBe("PERMISSION_DENIED");
    expect(text).not.toMatch(/wrong-secret|session-token|Signature=/);
  }
});

test("without credentials nothing is signed, and a denial says so", async () => {
  const proxy = await proxyTo(S3);
  const { session } = S3.session({ via: proxy, store: { credentials: undefined } });
  const { code, text } = await failure(session.read.csv(await storedFile(S3)));
  expect([code, text]).toEqual(["PERMISSION_DENIED", expect.stringContaining("had no credentials")]);
  expect(proxy.requests.filter(({ headers }) => headers.authorization)).toEqual([]);
});

test("a public file is read without the right to list its bucket", async () => {
  const path = await storedFile(S3);
  const proxy = await proxyTo(S3);
  proxy.rule = ({ url }) => (url.split("?")[0].endsWith("/a.csv") ? undefined : { status: 403 });
  expect(await lines(S3.session({ via: proxy }).session.read.csv(path))).toEqual(["1"]);
});

test("a role that has rights to one prefix only can read and write there", async () => {
  const folder = S3.newFolder();
  const prefix = `${folder.slice("s3://lake/".length)}/`;
  const proxy = await proxyTo(S3);
  // As on S3, such a role is denied a missing object too.
  proxy.rule = async ({ method, url }) => {
    const { pathname, searchParams } = new URL(url, S3.url);
    const key = decodeURIComponent(pathname.slice("/lake/".length));
    if (searchParams.has("delete")) return undefined;
    const isMissing =
      key !== "" &&
      (method === "GET" || method === "HEAD") &&
      (await S3.fileSystem.stat(`s3://lake/${key}`))?.isDirectory !== false;
    const isAllowed = (key || (searchParams.get("prefix") ?? "")).startsWith(prefix);
    const listsUploads = method === "GET" && searchParams.has("uploads");
    return isAllowed && !isMissing && !listsUploads ? undefined : { status: 403 };
  };
  const { session, warnings } = S3.session({ via: proxy });
  for (const [path, options] of [[folder], [`${folder}/t.parquet`], [`${folder}/one.parquet`, { singleFile: true }]]) {
    for (const count of [1, 2]) await session.range(count).write.mode("overwrite").parquet(path, options);
    expect(await lines(session.read.parquet(path)), path).toEqual(["0", "1"]);
  }
  expect(warnings).toEqual([]);
});

test("a bucket's region is found, unless the options name another", async () => {
  const path = await storedFile(S3);
  vi.stubEnv("AWS_REGION", "eu-west-3");
  expect(await lines(S3.session().session.read.csv(path))).toEqual(["1"]);
  const { code, text } = await failure(S3.session({ store: { region: "eu-west-3" } }).session.read.csv(path));
  expect([code, text]).toEqual(["WRONG_REGION", expect.stringContaining('"us-east-1"')]);
});

test("an Azure signature works, and shows in no error", async () => {
  const signed = (letters) =>
    AZURE.session({ store: { accountKey: undefined, sasToken: azureSignature(letters) } }).session;
  const folder = AZURE.newFolder();
  await signed("racwdl").range(1).write.parquet(folder);
  expect(await lines(signed("rl").read.parquet(folder))).toEqual(["0"]);
  const { code, text } = await failure(signed("rl").range(1).write.mode("append").parquet(folder));
  expect(code).toBe("PERMISSION_DENIED");
  expect(text).not.toContain("sig=");
});

test("Google's credentials sign each request", async () => {
  const path = await storedFile(GCS);
  const tokens = await jsonServer(() => ({ access_token: "from-exchange", expires_in: 3600, token_type: "Bearer" }));
  const file = join(tempFolder({ subject: "subject-token" }), "subject");
  const subject = {
    audience: "test",
    subject_token_type: "urn:ietf:params:oauth:token-type:jwt",
    credential_source: { file },
  };
  const credentials = { type: "external_account", token_url: tokens.url, ...subject };
  for (const [options, token] of [
    [{ credentials }, "from-exchange"],
    [{ accessToken: () => "from-function" }, "from-function"],
  ]) {
    const proxy = await proxyTo(GCS);
    const { session } = GCS.session({ via: proxy, store: { anonymous: undefined, ...options } });
    expect(await lines(session.read.csv(path))).toEqual(["1"]);
    expect([...new Set(proxy.requests.map(({ headers }) => headers.authorization))]).toEqual([`Bearer ${token}`]);
  }
});
