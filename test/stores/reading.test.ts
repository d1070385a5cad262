import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { AZURE_ACCOUNT, AZURE_KEY, S3_KEYS } from "../../scripts/store-servers.mjs";
import { lines, outcome } from "../writing/folders.mjs";
import { proxyTo } from "./interrupted.mjs";
import { AZURE, azureSignature, GCS, S3, STORES } from "./stores.mjs";

const ROWS = 500_000;

describe.each(STORES)("$name", (store) => {
  test("globs find compressed files and their partitions", async () => {
    const folder = store.newFolder();
    for (const [id, day] of ["2025-12", "2026-01", "2026-02"].entries()) {
      await store.put(`${folder}/day=${day}/a.csv.gz`, gzipSync(`id,name\n${id},x\n`));
      await store.put(`${folder}/day=${day}/notes.txt`, "no rows");
    }
    const { session } = store.session();
    const frame = session.read.csv(`${folder}/day=2026-*/*.csv.gz`, { basePath: folder });
    expect(await lines(frame)).toEqual(["1,x,2026-01", "2,x,2026-02"]);
  });

  test("a file that is replaced after the load is FILE_CHANGED, and one that is removed can be skipped", async () => {
    const folder = store.newFolder();
    for (const name of ["a", "b"]) await store.put(`${folder}/${name}.csv`, `name\n${name}\n`);
    const { session } = store.session();
    const frame = await session.read.csv(folder, { header: true, ignoreMissingFiles: true });
    await store.fileSystem.remove(`${folder}/a.csv`);
    expect(await lines(frame)).toEqual(["b"]);
    await store.put(`${folder}/b.csv`, "name\nc\n");
    expect(await outcome(frame.collect())).toBe("FILE_CHANGED");
  });

  test("the command line finds the store and the formats by the environment alone", async () => {
    const env = {
      ...process.env,
      AWS_ENDPOINT_URL: S3.url,
      AWS_ACCESS_KEY_ID: S3_KEYS.accessKeyId,
      AWS_SECRET_ACCESS_KEY: S3_KEYS.secretAccessKey,
      AZURE_STORAGE_CONNECTION_STRING: `DefaultEndpointsProtocol=http;AccountName=${AZURE_ACCOUNT};AccountKey=${AZURE_KEY};BlobEndpoint=${AZURE.url}/${AZURE_ACCOUNT};`,
      STORAGE_EMULATOR_HOST: GCS.url,
    };
    const millrace = (...args) =>
      promisify(execFile)(process.execPath, ["packages/millrace/bin/millrace.js", ...args], { env });
    const folder = store.newFolder();
    await store.put(`${folder}/in.csv`, "id,k\n1,a\n2,b\n");
    await millrace("convert", `${folder}/in.csv`, `${folder}/out`, "--partition-by", "k");
    const { stdout, stderr } = await millrace("inspect", `${folder}/out`);
    expect(stdout).toMatch(/^parquet: 2 columns, 2 rows, 2 partitions, 2 files, 2 row groups.*\| k=a\/part-/s);
    expect(stderr).toBe("");
  });
});

test.each(["csv", "json", "parquet", "orc"])(
  "a large %s file goes to S3 and comes back whole, on two threads",
  async (format) => {
    const { session, warnings } = S3.session({ threads: 2 });
    const path = `${S3.newFolder()}/rows.${format}`;
    const options = {
      singleFile: true,
      ...(format === "parquet" && { rowGroupRows: 100_000 }),
      ...(format === "orc" && { stripeRows: 100_000 }),
    };
    await session
      .range(ROWS)
      .selectExpr("id", "md5(string(id)) AS text")
      .write.format(format)
      .save(path, { ...options, compression: "none" });
    const frame = await session.read.format(format).load(path);
    const totals = frame.selectExpr("count(*)", "sum(id)", "count_if(text = md5(string(id)))");
    expect(await lines(totals)).toEqual([`${ROWS},${(ROWS * (ROWS - 1)) / 2},${ROWS}`]);
    expect(await lines(frame.filter("id = 456789").select("id"))).toEqual(["456789"]);
    expect(warnings).toEqual([]);
  },
);

test("a thousand partitions are planned in ten requests, and one of them is read with one more", async () => {
  const folder = S3.newFolder();
  const rows = S3.session().session.range(1000).selectExpr("id", "id AS part");
  await rows.write.partitionBy("part").parquet(folder);
  const proxy = await proxyTo(S3);
  const frame = await S3.session({ via: proxy }).session.read.parquet(folder);
  expect(proxy.requests.length).toBeLessThanOrEqual(10);
  await proxy.reset();
  expect(await lines(frame.filter("part = 777"))).toEqual(["777,777"]);
  expect(proxy.requests.length).toBe(1);
  expect(await frame.count()).toBe(1000);
});

test.each(["parquet", "orc"])("a narrow scan of %s fetches little more than its columns", async (format) => {
  const path = `${S3.newFolder()}/wide.${format}`;
  const columns = Array.from({ length: 20 }, (_, index) => `xxhash64(id, ${index}) AS c${index}`);
  await S3.session().session.range(100_000).selectExpr(columns).write.format(format).save(path, { singleFile: true });
  const proxy = await proxyTo(S3);
  const frame = await S3.session({ via: proxy }).session.read.format(format).load(path);
  expect((await frame.select("c3", "c11").profile()).rows).toBe(100_000);
  // Hashes do not compress, so each value takes its eight bytes.
  expect(proxy.requests.reduce((sum, { bytes }) => sum + bytes, 0)).toBeLessThan(1.3 * 2 * 8 * 100_000);
});

test("a large CSV file without quotes is fetched once", async () => {
  const path = `${S3.newFolder()}/plain.csv`;
  const text = `1,${"x".repeat(98)}\n`.repeat(300_000);
  await S3.put(path, text);
  const proxy = await proxyTo(S3);
  const frame = await S3.session({ via: proxy, threads: 2 }).session.read.schema("id INT, text STRING").csv(path);
  expect(await lines(frame.selectExpr("sum(id)"))).toEqual(["300000"]);
  expect(proxy.requests.reduce((sum, { bytes }) => sum + bytes, 0)).toBeLessThan(1.1 * text.length);
});

test("the markers that other tools leave for folders are no files, and a key may have two slashes in a row", async () => {
  const folder = GCS.newFolder();
  for (const marker of ["/", "/k=a/", "/k=b"]) await GCS.put(folder + marker, "");
  for (const [id, key] of ["k=a/1.csv", "k=b/2.csv"].entries()) await GCS.put(`${folder}/${key}`, `${id}\n`);
  const { session } = GCS.session();
  expect(await lines(session.read.schema("id INT").csv(folder))).toEqual(["0,a", "1,b"]);
  await session.range(1).write.mode("overwrite").csv(folder);
  expect((await GCS.tree(folder)).filter(Boolean)).toEqual([".millrace-write/journal", "FILE", "_SUCCESS"]);

  const doubled = GCS.newFolder();
  await GCS.put(`${doubled}/a//1.csv`, "1\n");
  expect(await lines(session.read.schema("id INT").csv(doubled, { recursiveFileLookup: true }))).toEqual(["1"]);
  expect(await outcome(session.range(1).write.mode("overwrite").csv(doubled))).toBe("UNSAFE_OVERWRITE");
});

test("a listing of many pages has every file", async () => {
  const folder = GCS.newFolder();
  const ids = Array.from({ length: 25 }, (_, id) => String(id));
  for (const store of [AZURE, GCS]) {
    const own = folder.replace("gs:", `${store.scheme}:`);
    await Promise.all(ids.map((id) => store.put(`${own}/k=${Number(id) % 3}/${id}.csv`, `${id}\n`)));
    // The proxy makes the pages small. Unlike a key, Azure's shared access signature does not cover their size.
    const proxy = await proxyTo(store);
    proxy.rule = (request) => {
      request.url = request.url
        .replace("maxresults=5000", "maxresults=4")
        .replace(/\/o\?(?!.*maxResults)/, "/o?maxResults=4&");
    };
    const options = store === AZURE ? { accountKey: undefined, sasToken: azureSignature("rl") } : {};
    const frame = await store.session({ via: proxy, store: options }).session.read.schema("id INT").csv(own);
    expect(proxy.requests.length).toBeGreaterThan(ids.length / 4);
    expect(await lines(frame.select("id"))).toEqual(ids.toSorted());
  }
});

test("s3a:// is the same store, in SQL too", async () => {
  const { session } = S3.session();
  const folder = S3.newFolder();
  await session.range(2).write.parquet(folder.replace("s3:", "s3a:"));
  expect(await lines(session.sql(`SELECT * FROM parquet.\`${folder}\``))).toEqual(["0", "1"]);
  expect(await lines(session.read.parquet(folder.replace("s3:", "s3a:")))).toEqual(["0", "1"]);
});

test("a path on Azure may name its account", async () => {
  const folder = AZURE.newFolder();
  await AZURE.put(`${folder}/a.csv`, "id\n1\n");
  const { session } = AZURE.session();
  const named = folder.replace("az://lake", `abfss://lake@${AZURE_ACCOUNT}.dfs.core.windows.net`);
  expect(await lines(session.read.csv(named))).toEqual(["1"]);
  expect(await outcome(session.read.csv("abfss://lake@localhost/a.csv"))).toBe("INVALID_PATH");
});

test("allowPaths holds on a store", async () => {
  const [inside, outside] = [S3.newFolder(), S3.newFolder()];
  await S3.put(`${outside}/secret.csv`, "id\n1\n");
  await S3.put(`${inside}-more/secret.csv`, "id\n1\n");
  const { session } = S3.session({ allowPaths: [inside], warehouse: `${inside}/warehouse` });
  await session.range(2).write.parquet(`${inside}/t`);
  await session.range(2).write.parquet(`${inside}/one.parquet`, { singleFile: true });
  await session.range(2).write.format("delta").save(`${inside}/d`);
  await session.range(2).write.saveAsTable("kept");
  await session.sql("DROP TABLE kept");
  expect(await lines(session.read.parquet(`${inside.replace("s3:", "s3a:")}/t`))).toEqual(["0", "1"]);
  const escapes = [
    outside,
    `${inside}/../${outside.split("/").at(-1)}`,
    `${inside}-more`,
    `${inside}*/secret.csv`,
    "s3://lake/*/secret.csv",
    "s3://other/a.csv",
  ];
  for (const path of escapes) expect(await outcome(session.read.csv(path)), path).toBe("PATH_NOT_ALLOWED");
  expect(await outcome(session.range(1).write.parquet(`${outside}/t`))).toBe("PATH_NOT_ALLOWED");
});
