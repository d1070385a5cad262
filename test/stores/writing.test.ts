import { randomUUID } from "node:crypto";
import { utimesSync } from "node:fs";
import { DeltaTable } from "millrace";
import { describe, expect, test } from "vitest";
import { lines, outcome } from "../writing/folders.mjs";
import { isChange, proxyTo } from "./interrupted.mjs";
import { SCENARIOS } from "./scenarios.mjs";
import { fileBehind, S3, STORES } from "./stores.mjs";

const RACERS = [0, 1, 2, 3];

describe.each(STORES)("$name", (store) => {
  /** Each racer has a session of its own, and writes its own number. */
  const race = (write) =>
    Promise.all(RACERS.map((id) => outcome(write(store.session().session.range(id, id + 1).write))));
  const read = (path, format = "parquet") => lines(store.session().session.read.format(format).load(path));

  test.each(Object.keys(SCENARIOS))("%s leaves its rows and nothing else", async (name) => {
    const scenario = SCENARIOS[name];
    const { session, warnings } = store.session();
    const folder = store.newFolder();
    await scenario.writeOld(session, folder);
    await scenario.writeNew(session, folder);
    expect(await scenario.read(session, folder)).toEqual(scenario.after);
    expect(await store.tree(folder)).toEqual(scenario.cleanTree(scenario.after));
    expect(warnings).toEqual([]);
  });

  test("error and ignore leave what is there, and overwrite removes other tools' files", async () => {
    const { session } = store.session();
    const folder = store.newFolder();
    await store.put(`${folder}/sub/other.txt`, "x");
    await store.put(`${folder}-beside/other.txt`, "x");
    expect(await outcome(session.range(1).write.parquet(folder))).toBe("PATH_ALREADY_EXISTS");
    await session.range(1).write.mode("ignore").parquet(folder);
    expect(await store.tree(folder)).toEqual(["sub/other.txt"]);
    await session.range(1).write.mode("overwrite").parquet(folder);
    expect(await outcome(session.range(1).write.parquet(folder))).toBe("PATH_ALREADY_EXISTS");
    expect(await store.tree(folder)).toEqual([".millrace-write/journal", "FILE", "_SUCCESS"]);
    expect(await store.tree(`${folder}-beside`)).toEqual(["other.txt"]);
    expect(await outcome(session.range(1).write.mode("overwrite").parquet(`${store.scheme}://lake`))).toBe(
      "UNSAFE_OVERWRITE",
    );
  });

  test("of racing writers all appends land, one overwrite wins whole, and one first write succeeds", async () => {
    const [appended, overwritten, first] = [store.newFolder(), store.newFolder(), store.newFolder()];
    await race((write) => write.mode("append").parquet(appended));
    expect(await read(appended)).toEqual(RACERS.map(String));
    await race((write) => write.mode("overwrite").parquet(overwritten));
    expect(await read(overwritten)).toHaveLength(1);
    const outcomes = await race((write) => write.parquet(first));
    expect(await read(first)).toEqual(RACERS.filter((id) => outcomes[id] !== "PATH_ALREADY_EXISTS").map(String));
    for (const folder of [overwritten, first])
      expect(await store.tree(folder)).toEqual([".millrace-write/journal", "FILE", "_SUCCESS"]);
  });

  test("racing Delta appends all land, and vacuum removes what an overwrite has replaced", async () => {
    const { session } = store.session();
    const path = store.newFolder();
    await session.range(9, 10).write.format("delta").save(path);
    await race((write) => write.format("delta").mode("append").save(path));
    expect(await read(path, "delta")).toEqual([...RACERS, 9].map(String));
    await session.range(7, 8).write.format("delta").mode("overwrite").save(path);
    const table = await DeltaTable.forPath(session, path);
    expect((await table.vacuum()).files).toEqual([]);
    expect((await table.vacuum(0, { enforceRetentionDuration: false })).files).toHaveLength(5);
    expect(await read(path, "delta")).toEqual(["7"]);
  });

  test("MERGE and DELETE change a Delta table", async () => {
    const { session } = store.session();
    const path = store.newFolder();
    await session.range(3).write.format("delta").save(path);
    await session.sql(
      `MERGE INTO delta.\`${path}\` t USING range(2, 5) s ON t.id = s.id WHEN NOT MATCHED THEN INSERT *`,
    );
    await session.sql(`DELETE FROM delta.\`${path}\` WHERE id = 1`);
    expect(await read(path, "delta")).toEqual(["0", "2", "3", "4"]);
  });

  test.each(["parquet", "delta"])("an incremental load into %s takes each new file once", async (format) => {
    const { session, warnings } = store.session();
    const folder = store.newFolder();
    for (const id of [1, 2]) {
      await store.put(`${folder}/inbox/${id}.csv`, `${id}\n`);
      const arrivals = await session.readStream.schema("id INT").csv(`${folder}/inbox`);
      const writing = arrivals.writeStream.format(format).option("checkpointLocation", `${folder}/state`);
      await (await writing.trigger({ availableNow: true }).start(`${folder}/t`)).awaitTermination();
    }
    expect(await read(`${folder}/t`, format)).toEqual(["1", "2"]);
    expect(warnings).toEqual([]);
  });

  test.each(["parquet", "delta"])("a warehouse keeps %s tables", async (format) => {
    const warehouse = store.newFolder();
    const { session, warnings } = store.session({ warehouse });
    await session.sql(`CREATE TABLE t (id INT, k STRING) USING ${format} PARTITIONED BY (k)`);
    expect(await lines(session.table("t"))).toEqual([]);
    await session.sql("INSERT INTO t VALUES (1, 'a'), (2, 'b')");
    await session.sql("INSERT OVERWRITE t PARTITION (k = 'a') VALUES (3)");
    await session.sql(`CREATE TABLE u USING ${format} AS SELECT id FROM t`);
    const other = store.session({ warehouse }).session;
    expect((await other.catalog.listTables()).map(({ name }) => name)).toEqual(["t", "u"]);
    expect(await lines(other.table("t"))).toEqual(["2,b", "3,a"]);
    for (const name of ["t", "u"]) await other.sql(`DROP TABLE ${name}`);
    expect(await store.tree(warehouse)).toEqual([]);
    expect(warnings).toEqual([]);
  });
});

test("a write whose rows fail leaves no upload, and a first write can follow it", async () => {
  const { session } = S3.session();
  const folder = S3.newFolder();
  const rows = session.range(100_000).selectExpr("id % 3 AS k", "1 / (id - 90000) AS x");
  for (const format of ["parquet", "delta"]) {
    expect(await outcome(rows.write.format(format).partitionBy("k").save(folder))).toBe("DIVIDE_BY_ZERO");
    expect(await S3.tree(folder)).toEqual([]);
  }
  expect((await session.range(1).write.parquet(folder)).rows).toBe(1);
});

test("many large partitions are written within a small memory limit", async () => {
  const { session } = S3.session({ threads: 2, memoryLimit: "32MB" });
  for (const partitions of [20, 150]) {
    const folder = S3.newFolder();
    await session
      .range(400_000)
      .selectExpr("id", "md5(string(id)) AS text", `id % ${partitions} AS k`)
      .write.partitionBy("k")
      .csv(folder);
    const frame = await session.read.schema("id LONG, text STRING, k INT").csv(folder);
    const totals = frame.selectExpr(
      "count(DISTINCT id)",
      `count_if(text = md5(string(id)) AND k = id % ${partitions})`,
    );
    expect(await lines(totals)).toEqual(["400000,400000"]);
    expect((await S3.tree(folder)).filter((path) => !path.endsWith("FILE"))).toEqual([
      ".millrace-write/journal",
      "_SUCCESS",
    ]);
  }
});

test("a reader gets the old rows or the new, wherever in its listing a whole overwrite falls", async () => {
  const { overwrite } = SCENARIOS;
  const { session } = S3.session();
  const proxy = await proxyTo(S3);
  const reader = S3.session({ via: proxy }).session;
  const found = new Set();
  for (let position = 0, wasReached = true; wasReached; position++) {
    const folder = S3.newFolder();
    await overwrite.writeOld(session, folder);
    proxy.rule = async ({ index }) => void (index === position && (await overwrite.writeNew(session, folder)));
    const rows = await outcome(lines(reader.read.schema("id INT, k STRING").parquet(`${folder}/t`)));
    expect([overwrite.before, overwrite.after, "PATH_NOT_FOUND"]).toContainEqual(rows);
    found.add(String(rows));
    wasReached = proxy.requests.length > position;
    await proxy.reset();
  }
  expect(found.size).toBe(3);
});

test("a writer elsewhere that stands still loses its lock after the lease, and can change nothing afterwards", async () => {
  const { overwrite, append } = SCENARIOS;
  const { session } = S3.session();
  const folder = S3.newFolder();
  await overwrite.writeOld(session, folder);
  const proxy = await proxyTo(S3);
  let takeOver: Promise<unknown> | undefined;
  // From the first completion of an upload on, the writer's requests wait until a rival has committed.
  proxy.rule = async (request) => {
    if (request.method === "POST" && request.url.includes("uploadId=")) takeOver ??= append.writeNew(session, folder);
    if (isChange(request)) await takeOver;
  };
  const stalled = S3.session({ via: proxy, store: { timeoutSeconds: 100 } }).session;
  expect(await outcome(overwrite.writeNew(stalled, folder))).toBe("CONCURRENT_WRITE");
  expect(await append.read(session, folder)).toEqual(append.after);
  expect(await S3.tree(folder)).toEqual(append.cleanTree(append.after));
});

test("clearing up after a dead writer leaves the uploads of others", async () => {
  const { session } = S3.session();
  const folder = S3.newFolder();
  const objects = await S3.fileSystem.objectStore();
  const ticket = await (await objects.stage(`${folder}/theirs.bin`, `${folder}/.draft`)).finish();
  await session.range(1).write.mode("overwrite").parquet(folder);
  expect(await objects.publish(`${folder}/theirs.bin`, ticket)).toBe(true);
});

test("a writer on another machine keeps its uploads, and blocks an overwrite from above, until it is silent for ten minutes", async () => {
  const { session } = S3.session();
  const [outer, id] = [S3.newFolder(), randomUUID()];
  const marker = `${outer}/t/.millrace-write/v1.0123456789abcdef.1.1.abcd.0_${id}/started`;
  await S3.put(marker, "0");
  const objects = await S3.fileSystem.objectStore();
  await (await objects.stage(`${outer}/t/part-00000-${id}-c000.parquet`, `${outer}/.draft`)).finish();
  const append = () => session.range(1).write.mode("append").parquet(`${outer}/t`);
  await append();
  expect(await outcome(session.range(1).write.mode("overwrite").parquet(outer))).toBe("CONCURRENT_WRITE");
  expect(await S3.tree(`${outer}/t`)).toContain("UPLOAD");

  const longAgo = new Date(Date.now() - 11 * 60_000);
  utimesSync(fileBehind(marker), longAgo, longAgo);
  await append();
  expect(await S3.tree(`${outer}/t`)).toEqual([".millrace-write/journal", "FILE", "FILE", "_SUCCESS"]);
});
