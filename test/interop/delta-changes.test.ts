// delta-rs carries out the same changes on a twin table, and each engine reads both tables and both change feeds.
import { join } from "node:path";
import { createSession, DeltaTable } from "millrace";
import { expect, test } from "vitest";
import { runPython } from "../support/python.mjs";
import { sortedRows, storedRows } from "../support/stored-values.mjs";
import { tempFolder } from "../support/temp-folder.mjs";

const session = createSession({ onWarning: () => {} });
const deltaRs = (...steps) => runPython("test/python/delta_rs.py", steps);
const frameOf = (rows) => session.createDataFrame(rows, "id int, part string");
const FEED = { "delta.enableChangeDataFeed": "true" };
const ROWS = Array.from({ length: 12 }, (_, id) => ({ id, part: ["a", "b", "c"][id % 3] }));
const SOURCE = [
  { id: 0, part: "gone" },
  { id: 1, part: "c" },
  { id: 20, part: "d" },
  { id: 21, part: "skip" },
];

async function changesOf(path) {
  const feed = await session.read.format("delta").load(path, { readChangeFeed: true, startingVersion: 0 });
  return feed.select("_commit_version", "_change_type", "id", "part").collect({ rows: "array", long: "number" });
}

test.each([[[]], [["part"]]])(
  "changes to a table partitioned by %j are those that delta-rs makes",
  async (partitionBy) => {
    const [ours, theirs] = [join(tempFolder(), "ours"), join(tempFolder(), "theirs")];
    await frameOf(ROWS).write.format("delta").partitionBy(partitionBy).save(ours, FEED);
    const table = await DeltaTable.forPath(session, ours);
    const merged = await table
      .alias("t")
      .merge(frameOf(SOURCE).alias("s"), "t.id = s.id")
      .whenMatchedDelete("s.part = 'gone'")
      .whenMatchedUpdateAll()
      .whenNotMatchedInsertAll("s.part <> 'skip'")
      .whenNotMatchedBySourceUpdate("t.id > 9", { part: "'old'" })
      .execute();
    await table.update("id = 4", { id: "id + 100" });
    await table.delete("id = 5");

    const clauses = [
      ["when_matched_delete", { predicate: "s.part = 'gone'" }],
      ["when_matched_update_all", {}],
      ["when_not_matched_insert_all", { predicate: "s.part <> 'skip'" }],
      ["when_not_matched_by_source_update", { predicate: "t.id > 9", updates: { part: "'old'" } }],
    ];
    const [, counts, , , theirRows, theirFeed, ourRows, ourFeed, operations] = deltaRs(
      ["write", { path: theirs, rows: ROWS, partition_by: partitionBy, configuration: FEED }],
      ["merge", { path: theirs, rows: SOURCE, clauses }],
      ["update", { path: theirs, predicate: "id = 4", updates: { id: "id + 100" } }],
      ["delete", { path: theirs, where: "id = 5" }],
      ["read", { path: theirs }],
      ["changes", { path: theirs }],
      ["read", { path: ours }],
      ["changes", { path: ours }],
      ["operations", { path: ours }],
    );
    expect((await merged.collect({ rows: "array", long: "number" }))[0].slice(1)).toEqual(counts);
    expect(operations).toEqual(["DELETE", "UPDATE", "MERGE", "WRITE"]);
    expect(sortedRows(ourRows)).toEqual(sortedRows(theirRows));
    for (const feed of [ourFeed, await changesOf(ours), await changesOf(theirs)])
      expect(sortedRows(feed)).toEqual(sortedRows(theirFeed));

    await table.optimize().executeCompaction();
    await table.restoreToVersion(0);
    const [compacted, restored] = deltaRs(["read", { path: ours, version: 3 }], ["read", { path: ours }]);
    expect([sortedRows(compacted), sortedRows(restored)]).toEqual([
      sortedRows(theirRows),
      sortedRows(await storedRows(frameOf(ROWS))),
    ]);
  },
);
