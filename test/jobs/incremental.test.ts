import { appendFileSync, mkdirSync, readdirSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { createSession, DeltaTable } from "millrace";
import { count } from "millrace/functions";
import { describe, expect, onTestFinished, test } from "vitest";
import { tempFolder } from "../support/temp-folder.mjs";

const NOW = { availableNow: true };

/** An inbox, a checkpoint and a target, in a session of their own. */
function job() {
  const folder = tempFolder();
  const warnings = [];
  const session = createSession({
    threads: 1,
    warehouse: join(folder, "warehouse"),
    onWarning: ({ code }) => warnings.push(code),
  });
  onTestFinished(() => session.close());
  const [inbox, checkpointLocation, target] = ["inbox", "state", "lake"].map((name) => join(folder, name));
  mkdirSync(inbox);
  let arrivals = 0;
  const arrive = (name, ...ids) => {
    const path = join(inbox, name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, `id\n${ids.join("\n")}\n`);
    utimesSync(path, 1000, 1000 + arrivals++);
  };
  const files = (options) => session.readStream.schema("id int").csv(inbox, options);
  const run = async (writer, path = target) => {
    const query = await writer.trigger(NOW).start(path ?? undefined, { checkpointLocation });
    await query.awaitTermination();
    return query;
  };
  const landed = async (format = "parquet") =>
    (await (await session.read.format(format).load(target)).orderBy("id").collect()).map(({ id }) => id);
  return { session, warnings, inbox, checkpointLocation, target, arrive, files, run, landed };
}

describe("files", () => {
  test.each(["parquet", "csv", "delta"])(
    "each lands once in %s, and an old one is not opened again",
    async (format) => {
      const { arrive, files, run, landed, inbox } = job();
      const load = async () => run((await files()).filter("id > 0").writeStream.format(format));
      arrive("a.csv", 1, 0, 2);
      const first = await load();
      writeFileSync(join(inbox, "a.csv"), "id\nx\nx\nx\n");
      expect((await load()).recentProgress).toEqual([]);
      arrive("b.csv", 3);
      const third = await load();
      expect(await landed(format)).toEqual([1, 2, 3]);
      expect(third.lastProgress).toMatchObject({
        id: first.id,
        batchId: 1,
        numInputRows: 1,
        sink: { numOutputRows: 1 },
      });
    },
  );

  test.each(["parquet", "delta"])(
    "a batch that %s has already is not written again, even if its file is gone",
    async (format) => {
      const { arrive, files, run, landed, inbox, checkpointLocation } = job();
      arrive("a.csv", 1);
      await run((await files()).writeStream.format(format));
      rmSync(join(checkpointLocation, "commits/0"));
      rmSync(join(inbox, "a.csv"));
      arrive("b.csv", 2);
      await run((await files()).writeStream.format(format));
      expect(await landed(format)).toEqual([1, 2]);
    },
  );

  test("maxFilesPerTrigger cuts batches, oldest first, and the checkpoint stays small", async () => {
    const { arrive, files, run, checkpointLocation } = job();
    const batches = [];
    const gather = async (batch, batchId) => batches.push([batchId, ...(await batch.collect()).map(({ id }) => id)]);
    for (const start of [0, 104]) {
      for (let id = start; id < start + 104; id++) arrive(`${1000 - id}.csv`, id);
      await run((await files({ maxFilesPerTrigger: 2 })).writeStream.foreachBatch(gather), null);
    }
    expect(batches).toEqual(Array.from({ length: 104 }, (_, batchId) => [batchId, 2 * batchId, 2 * batchId + 1]));
    expect(readdirSync(checkpointLocation, { recursive: true }).length).toBeLessThan(25);
  });

  test("a batch that has failed comes again with the same id and the same files", async () => {
    const { arrive, files, run } = job();
    arrive("a.csv", 1);
    const failing = (await files()).writeStream.foreachBatch(() => Promise.reject(new Error("the API is down")));
    await expect(run(failing, null)).rejects.toMatchObject({ code: "FOREACH_BATCH_USER_FUNCTION_ERROR" });
    arrive("b.csv", 2, 3);
    const batches = [];
    await run(
      (await files()).writeStream.foreachBatch(async (batch, id) => batches.push([id, await batch.count()])),
      null,
    );
    expect(batches).toEqual([
      [0, 1],
      [1, 2],
    ]);
  });

  test("partition folders, _metadata, a join with a table and observed metrics work in a stream", async () => {
    const { session, arrive, files, run, target } = job();
    arrive("day=1/a.csv", 1, 2);
    const names = session.createDataFrame([[1, "one"]], "id int, name string");
    const frame = (await files()).selectExpr("*", "_metadata.file_name AS file").join(names, "id", "left");
    const query = await run(frame.observe("seen", count("name").as("named")).writeStream.partitionBy("day"));
    expect(await (await session.read.parquet(target)).orderBy("id").collect()).toEqual([
      { id: 1, file: "a.csv", name: "one", day: 1 },
      { id: 2, file: "a.csv", name: null, day: 1 },
    ]);
    expect(query.lastProgress.observedMetrics).toEqual({ seen: { named: 1n } });
  });

  test("a running query takes files as they come, and keeps a second run off its checkpoint until it stops", async () => {
    const { arrive, files, run, landed, target, checkpointLocation } = job();
    const writer = (await files()).writeStream;
    const query = await writer.trigger({ processingTime: "1 hour" }).start(target, { checkpointLocation });
    await expect(run(writer)).rejects.toMatchObject({ code: "CONCURRENT_QUERY" });
    arrive("a.csv", 1);
    await query.processAllAvailable();
    expect([await landed(), await query.awaitTermination(10), query.isActive]).toEqual([[1], false, true]);
    await query.stop();
    arrive("b.csv", 2);
    await run(writer);
    expect([await landed(), query.isActive, query.exception()]).toEqual([[1, 2], false, null]);
  });

  test("a file that grows after it was loaded is told", async () => {
    const { arrive, files, run, inbox, warnings } = job();
    arrive("a.csv", 1);
    await run((await files()).writeStream);
    appendFileSync(join(inbox, "a.csv"), "2\n");
    await run((await files()).writeStream);
    expect(warnings).toEqual(["LOADED_FILE_CHANGED"]);
  });

  test("toTable makes a table, and upsertKeys keeps one row for each key", async () => {
    const { session, arrive, files, checkpointLocation } = job();
    arrive("a.csv", 1, 2);
    arrive("b.csv", 2, 3);
    const writer = (await files({ maxFilesPerTrigger: 1 })).writeStream.format("delta").trigger(NOW);
    await (await writer.toTable("ids", { checkpointLocation, upsertKeys: "id" })).awaitTermination();
    expect(await (await session.table("ids")).orderBy("id").collect({ rows: "array" })).toEqual([[1], [2], [3]]);
  });

  test.each([
    ["aggregation", (stream) => stream.groupBy("id").count()],
    ["a join of two streams", (stream) => stream.join(stream, "id")],
    ["distinct or dropDuplicates", (stream) => stream.dropDuplicates()],
    ["sorting", (stream) => stream.orderBy("id")],
    ["limit", (stream) => stream.limit(1)],
    ["a full join", (stream, session) => stream.join(session.range(1), "id", "full")],
  ])("%s is refused by name", async (name, step) => {
    const { session, files, run } = job();
    await expect(run(step(await files(), session).writeStream)).rejects.toMatchObject({
      code: "UNSUPPORTED_FEATURE",
      reason: expect.stringContaining(name),
    });
  });

  test("an action on a stream, a missing schema, a missing checkpoint and a target inside the inbox are refused", async () => {
    const { session, files, run, inbox, target } = job();
    const stream = await files();
    await expect(stream.count()).rejects.toMatchObject({ code: "STREAMING_ACTION_NOT_ALLOWED" });
    await expect(stream.write.csv(target)).rejects.toMatchObject({ code: "STREAMING_ACTION_NOT_ALLOWED" });
    await expect(session.readStream.csv(inbox)).rejects.toMatchObject({ code: "UNABLE_TO_INFER_SCHEMA" });
    await expect(stream.writeStream.start(target)).rejects.toMatchObject({ code: "CHECKPOINT_LOCATION_NOT_SET" });
    await expect(run(stream.writeStream, join(inbox, "out"))).rejects.toMatchObject({ code: "INVALID_PATH" });
  });

  test.each([
    ["offsets/0", "{"],
    ["offsets/0", '{"writer":"millrace","version":2}'],
    ["metadata", '{"id":"a query of Spark"}'],
    ["metadata", '{"writer":"millrace","version":1,"id":"a","sources":[{"format":"csv","paths":["/elsewhere"]}]}'],
  ])("a checkpoint whose %s is %s is refused, and nothing is loaded again", async (name, text) => {
    const { arrive, files, run, landed, checkpointLocation } = job();
    arrive("a.csv", 1);
    await run((await files()).writeStream);
    writeFileSync(join(checkpointLocation, name), text);
    await expect(run((await files()).writeStream)).rejects.toMatchObject({ code: "INVALID_CHECKPOINT" });
    expect(await landed()).toEqual([1]);
  });
});

describe("a Delta table", () => {
  function deltaJob() {
    const own = job();
    const append = (...ids) =>
      own.session
        .createDataFrame(
          ids.map((id) => [id]),
          "id int",
        )
        .write.format("delta")
        .mode("append")
        .save(own.inbox, { "delta.enableChangeDataFeed": true });
    const load = async (options) =>
      own.run((await own.session.readStream.format("delta").load(own.inbox, options)).writeStream);
    return { ...own, append, load, table: () => DeltaTable.forPath(own.session, own.inbox) };
  }

  test("gives its rows and then those of each commit, and none for a compaction", async () => {
    const { append, load, landed, table } = deltaJob();
    for (const id of [1, 2, 3]) await append(id);
    expect((await load({ maxFilesPerTrigger: 2 })).recentProgress.map(({ numInputRows }) => numInputRows)).toEqual([
      2, 1,
    ]);
    await append(4);
    await (await table()).optimize().executeCompaction();
    await append(5);
    await load();
    expect(await landed()).toEqual([1, 2, 3, 4, 5]);
  });

  test("an update stops the query, until the hint is followed", async () => {
    const { append, load, landed, table } = deltaJob();
    await append(1, 2);
    await load();
    await (await table()).update("id = 1", { id: 10 });
    await append(3);
    await expect(load()).rejects.toMatchObject({
      code: "DELTA_SOURCE_TABLE_IGNORE_CHANGES",
      hint: expect.stringContaining("skipChangeCommits"),
    });
    await load({ skipChangeCommits: true });
    expect(await landed()).toEqual([1, 2, 3]);
  });

  test("its change feed from the latest version on misses nothing between two runs", async () => {
    const { session, append, load, target, table } = deltaJob();
    await append(1, 2);
    const options = { readChangeFeed: true, startingVersion: "latest" };
    await load(options);
    await (await table()).delete("id = 2");
    await append(3);
    await load(options);
    const feed = (await session.read.parquet(target)).select("id", "_change_type", "_commit_version").orderBy("id");
    expect(await feed.collect({ rows: "array" })).toEqual([
      [2, "delete", 1n],
      [3, "insert", 2n],
    ]);
  });

  test("a table that was made anew is refused", async () => {
    const { append, load, inbox } = deltaJob();
    await append(1);
    await load();
    rmSync(inbox, { recursive: true });
    await append(1);
    await expect(load()).rejects.toMatchObject({ code: "DIFFERENT_DELTA_TABLE_READ_BY_STREAMING_SOURCE" });
  });
});
