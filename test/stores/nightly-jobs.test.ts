import { DeltaTable } from "millrace";
import { describe, expect, test } from "vitest";
import { STORES } from "./stores.mjs";

describe.each(STORES)("$name", (store) => {
  test.each(["parquet", "delta"])(
    "an incremental load into %s keeps its inbox, checkpoint and bad records there",
    async (format) => {
      const { session } = store.session();
      const folder = store.newFolder();
      const load = async () => {
        const arrivals = await session.readStream
          .schema("id int")
          .csv(`${folder}/inbox`, { header: true, badRecordsPath: `${folder}/bad` });
        const writer = arrivals.writeStream.format(format).trigger({ availableNow: true });
        await (await writer.start(`${folder}/lake`, { checkpointLocation: `${folder}/state` })).awaitTermination();
      };
      await store.put(`${folder}/inbox/a.csv`, "id\n1\nx\n");
      await load();
      await store.fileSystem.remove(`${folder}/state/commits/0`);
      await store.put(`${folder}/inbox/b.csv`, "id\n2\n");
      await load();
      await load();
      expect(await (await session.read.format(format).load(`${folder}/lake`)).orderBy("id").collect()).toEqual([
        { id: 1 },
        { id: 2 },
      ]);
      expect(await (await session.read.json(`${folder}/bad`)).collect()).toMatchObject([{ line: 3n, text: "x" }]);
    },
  );

  test("a Delta table there is merged into, compacted and restored, and records its changes", async () => {
    const { session } = store.session();
    const path = `${store.newFolder()}/table`;
    const write = (rows, options) =>
      session.createDataFrame(rows, "id int, qty int").write.format("delta").mode("append").save(path, options);
    await write(
      [
        [1, 1],
        [2, 2],
      ],
      { "delta.enableChangeDataFeed": true },
    );
    await write(
      [
        [2, 20],
        [3, 30],
      ],
      { upsertKeys: "id" },
    );
    await write([[4, 4]]);
    const table = await DeltaTable.forPath(session, path);
    await table.optimize().executeCompaction();
    await table.restoreToVersion(1);
    expect(await (await table.toDF()).orderBy("id").collect({ rows: "array" })).toEqual([
      [1, 1],
      [2, 20],
      [3, 30],
    ]);
    const feed = await session.read
      .format("delta")
      .load(path, { readChangeFeed: true, startingVersion: 1, endingVersion: 1 });
    expect(await feed.orderBy("qty").select("_change_type").collect({ rows: "array" })).toEqual([
      ["update_preimage"],
      ["update_postimage"],
      ["insert"],
    ]);
  });
});
