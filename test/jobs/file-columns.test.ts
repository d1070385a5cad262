import { utimesSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { createSession } from "millrace";
import { col } from "millrace/functions";
import { expect, test } from "vitest";
import { tempFolder } from "../support/temp-folder.mjs";

const session = createSession({ threads: 1 });
const FILES = { "day=1/a b.csv": "id\n1\n2\n", "day=2/c.csv": "id\n3\n" };
const arrays = (frame) => frame.collect({ rows: "array" });

test("_metadata tells each row's file, and is in no schema until it is named", async () => {
  const folder = tempFolder(FILES);
  const path = join(folder, "day=1/a b.csv");
  utimesSync(path, 1_700_000_000, 1_700_000_000);
  const frame = await session.read.csv(folder);
  expect(frame.select("*").columns).toEqual(["id", "day"]);
  expect(await frame.select("_metadata.*").first()).toEqual({
    file_path: pathToFileURL(path).href,
    file_name: "a b.csv",
    file_size: 7n,
    file_block_start: 0n,
    file_block_length: 7n,
    file_modification_time: new Date(1_700_000_000_000),
  });
  expect(frame.filter("day = 2").inputFiles()).toEqual(
    Object.keys(FILES).map((name) => pathToFileURL(join(folder, name)).href),
  );
});

test("_metadata is found through filters, projections, aliases and joins, and in SQL", async () => {
  const folder = tempFolder(FILES);
  const frame = await session.read.csv(folder);
  const last = frame.select("id").filter("_metadata.file_name = 'c.csv'");
  expect([last.columns, await arrays(last.withColumn("size", col("_metadata.file_size")))]).toEqual([
    ["id"],
    [[3, 5n]],
  ]);
  const pairs = frame.alias("a").join(frame.alias("b"), col("a.id").plus(1).eq(col("b.id")));
  expect(await arrays(pairs.select("a._metadata.file_name", "b._metadata.file_name").orderBy("a.id"))).toEqual([
    ["a b.csv", "a b.csv"],
    ["a b.csv", "c.csv"],
  ]);
  const counts = `SELECT t._metadata.file_name AS name, count(*) FROM csv.\`${folder}\` t GROUP BY 1 ORDER BY 1`;
  expect(await arrays(await session.sql(counts))).toEqual([
    ["a b.csv", 2n],
    ["c.csv", 1n],
  ]);
  const chosen = await session.sql(
    `SELECT * FROM csv.\`${folder}\` WHERE _metadata.file_size = 5 ORDER BY _metadata.file_name`,
  );
  expect(await chosen.collect()).toEqual([{ id: 3, day: 2 }]);
  expect(() => frame.distinct().select("_metadata")).toThrow(expect.objectContaining({ code: "UNRESOLVED_COLUMN" }));
});

test.each(["parquet", "delta"])("row_index of %s counts the rows that a filter has skipped", async (format) => {
  const path = join(tempFolder(), "out");
  await session.range(100).write.format(format).save(path, { rowGroupRows: 10 });
  const frame = await session.read.format(format).load(path);
  const chosen = frame.filter("id > 96 AND _metadata.row_index < 99 AND _metadata.file_size > 0");
  expect(await arrays(chosen.select("id", "_metadata.row_index"))).toEqual([
    [97n, 97n],
    [98n, 98n],
  ]);
});

test("a real column named _metadata comes first", async () => {
  const frame = await session.read.csv(tempFolder({ "a.csv": "id,_metadata\n1,mine\n" }));
  expect(await arrays(frame.select("_metadata"))).toEqual([["mine"]]);
});

test("a glob that matches nothing gives no rows once the hint is followed, and a plain path is still an error", async () => {
  const folder = tempFolder();
  const reader = session.read.schema("id int");
  const glob = join(folder, "2031-*/*.csv");
  await expect(reader.csv(glob)).rejects.toMatchObject({
    code: "PATH_NOT_FOUND",
    hint: expect.stringContaining("allowNoMatches"),
  });
  const frame = await reader.csv(glob, { allowNoMatches: true });
  expect([frame.columns, await frame.collect()]).toEqual([["id"], []]);
  await expect(reader.csv(join(folder, "typo"), { allowNoMatches: true })).rejects.toMatchObject({
    code: "PATH_NOT_FOUND",
  });
});
