import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { inspect } from "node:util";
import { gzipSync } from "node:zlib";
import { createSession, http } from "millrace";
import { expect, onTestFinished, test } from "vitest";
import { tempFolder } from "../../../test/support/temp-folder.mjs";
import { lines, outcome } from "../../../test/writing/folders.mjs";
import { startWebServer } from "./web-server.mjs";

const CSV = "id,name\n1,a\n2,b\n";
const ROWS = ["1,a", "2,b"];

async function serve(manner = "ranges") {
  const site = await startWebServer(manner);
  onTestFinished(site.stop);
  site.files.set("/a.csv", CSV);
  return site;
}

function redirect(site, from, location) {
  site.intercept = ({ url }, response) => url.startsWith(from) && response.writeHead(302, { location }).end();
}

test.each(["ranges", "whole", "no length", "gzip"])(
  "text and Parquet are read from a server with %s",
  async (manner) => {
    const site = await serve(manner);
    const session = createSession({ threads: 1, tempDir: tempFolder() });
    const file = join(tempFolder(), "a.parquet");
    await (await session.read.csv(`${site.url}/a.csv`)).write.parquet(file, { singleFile: true });
    site.files.set("/a.parquet", readFileSync(file));
    expect(await lines(session.read.parquet(`${site.url}/a.parquet`))).toEqual(ROWS);
  },
);

test("a file without ranges is downloaded once for all threads, and its copy is replaced by the next", async () => {
  const site = await serve("no length");
  const count = 400_000;
  site.files.set("/big.csv", Array.from({ length: count }, (_, id) => `${id},some text to fill\n`).join(""));
  const tempDir = tempFolder();
  const session = createSession({ threads: 2, tempDir });
  const frame = await session.read.schema("id LONG, text STRING").csv(`${site.url}/big.csv`);
  expect(await lines(frame.selectExpr("sum(id)"))).toEqual([String((count * (count - 1)) / 2)]);
  expect(site.requests).toHaveLength(1);
  site.files.set("/big.csv", CSV);
  expect(await lines(session.read.csv(`${site.url}/big.csv`))).toEqual(ROWS);
  expect(readdirSync(tempDir, { recursive: true })).toHaveLength(2);
  expect(await outcome(frame.count())).toBe("FILE_CHANGED");
});

test("a signed query and a login reach the server, and nothing that is shown", async () => {
  const site = await serve();
  site.files.set("/a.csv.gz", gzipSync(CSV));
  const session = createSession({ threads: 1 });
  const url = `${site.url.replace("//", "//user:hunter2@")}/a.csv.gz?X-Amz-Signature=hunter2&x=[1]`;
  const frame = await session.read.csv(url);
  expect(await lines(frame)).toEqual(ROWS);
  expect(site.requests[0]).toMatchObject({
    url: "/a.csv.gz?X-Amz-Signature=hunter2&x=[1]",
    headers: { authorization: `Basic ${btoa("user:hunter2")}` },
  });
  const shown = [
    await frame.explainString("extended"),
    await frame.profile(),
    await frame.selectExpr("input_file_name()").collect(),
  ];
  shown.push(
    await session.read
      .schema("id DATE")
      .csv(url)
      .then((bad) => bad.collect())
      .catch((error) => error),
  );
  shown.push(await session.read.csv(url.replace("a.csv", "b.csv")).catch((error) => error));
  shown.push(await session.sql(`CREATE TABLE t USING csv LOCATION '${url}'`).catch((error) => error));
  shown.push(await session.sql(`SELECT nope FROM csv.\`${url}\``).catch((error) => error));
  shown.push(await session.sql(`SELECT FROM FROM csv.\`${url}\``).catch((error) => error));
  expect(inspect(shown, { depth: 20 })).not.toContain("hunter2");
});

test("headers and a login do not follow a redirect to another server", async () => {
  const [first, second] = [await serve(), await serve()];
  redirect(first, "/moved", `${second.url}/a.csv`);
  const headers = {
    [`${first.url}/moved`]: async () => ({ "X-Token": "secret" }),
    [`${first.url}/mov`]: { "X-Other": "secret" },
  };
  const session = createSession({ threads: 1, plugins: [http({ headers })] });
  expect(await lines(session.read.csv(`${first.url.replace("//", "//user:secret@")}/moved/a.csv`))).toEqual(ROWS);
  expect(Object.keys(first.requests[0].headers)).toEqual(expect.arrayContaining(["x-token", "authorization"]));
  expect(first.requests[0].headers).not.toHaveProperty("x-other");
  expect(JSON.stringify(second.requests)).not.toMatch(/secret|authorization/);
});

test("a redirect stays within allowPaths, and on the web", async () => {
  const [first, second] = [await serve(), await serve()];
  const session = createSession({ threads: 1, allowPaths: [`${first.url}/open`] });
  first.files.set("/open/b.csv", CSV);
  const targets = [
    ["/open/b.csv", ROWS],
    ["/a.csv", "PATH_NOT_ALLOWED"],
    ["/open/..%2fa.csv", "PATH_NOT_ALLOWED"],
    [`${second.url}/open/a.csv`, "PATH_NOT_ALLOWED"],
    [`file://${join(tempFolder({ "a.csv": CSV }), "a.csv")}`, "IO_ERROR"],
    ["/open/a.csv", "IO_ERROR"],
  ];
  for (const [location, expected] of targets) {
    redirect(first, "/open/a.csv", location);
    expect(await outcome(lines(session.read.csv(`${first.url}/open/a.csv`))), location).toEqual(expected);
  }
  expect(second.requests).toEqual([]);
});

test.each(["ranges", "no length"])(
  "throttling, a reset, a stall and a short body are outlasted with %s",
  async (manner) => {
    const site = await serve(manner);
    const faults = [
      (response) => response.writeHead(429, { "retry-after": "0" }).end(),
      (response) => response.destroy(),
      () => true,
      (response) => response.writeHead(200, { "content-length": CSV.length }).write("id,na", () => response.destroy()),
    ];
    const session = createSession({ threads: 1, tempDir: tempFolder(), plugins: [http({ timeoutSeconds: 0.2 })] });
    for (const fault of faults) {
      let requests = 0;
      site.intercept = (_, response) => requests++ % 2 === 0 && requests < 4 && fault(response) !== undefined;
      expect(await lines(session.read.csv(`${site.url}/a.csv`))).toEqual(ROWS);
    }
  },
);

test("each failure has its own error", async () => {
  const site = await serve();
  const session = createSession({ threads: 1, plugins: [http({ retries: 0 })] });
  const frame = await session.read.csv(`${site.url}/a.csv`);
  site.files.set("/a.csv", CSV.replace("a\n", "z\n"));
  expect(await outcome(frame.collect())).toBe("FILE_CHANGED");
  expect(await outcome(session.read.csv(`${site.url}/*.csv`))).toBe("PATH_NOT_FOUND");
  expect(await outcome(session.range(1).write.csv(`${site.url}/out`))).toBe("UNSUPPORTED_OPERATION");
  for (const [status, code] of [
    [401, "PERMISSION_DENIED"],
    [403, "PERMISSION_DENIED"],
    [500, "IO_ERROR"],
  ]) {
    site.intercept = (_, response) => response.writeHead(status).end();
    expect(await outcome(session.read.csv(`${site.url}/a.csv`))).toBe(code);
  }
});
