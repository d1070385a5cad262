import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { everyType } from "../../../test/support/every-type.mjs";
import { tempFolder } from "../../../test/support/temp-folder.mjs";
import { columnFile, fileOf, patch, session, valuesOf } from "./parquet-file.mjs";

const WASM = { engine: "parquet-wasm" };
const PAIRS = [
  ["millrace", "parquet-wasm"],
  ["parquet-wasm", "millrace"],
  ["parquet-wasm", "parquet-wasm"],
];
const rowsOf = (frame) => frame.collect({ timestamp: "string" });

test.each(PAIRS)("every type that %s writes is read by %s", async (writer, reader) => {
  const frame = everyType(session, 300).selectExpr(
    "*",
    "array(INTERVAL '3' MONTH) AS months",
    "named_struct('span', INTERVAL '1 02:03:04.5' DAY TO SECOND) AS spans",
    "IF(id % 3 = 0, NULL, named_struct('required', DATE '2024-03-09')) AS masked",
    "CAST(id % 10 AS decimal(1,0)) AS digit",
    "NULL AS nothing",
  );
  const expected = await rowsOf(frame);
  for (const dictionary of [true, false]) {
    const file = await fileOf(frame, { engine: writer, dictionary, rowGroupRows: 128, pageBytes: 200 });
    const read = await session.read.parquet(file, { engine: reader });
    expect(await rowsOf(read)).toEqual(expected);
    expect(await read.count()).toBe(300);
  }
});

test.each(["none", "snappy", "gzip", "brotli", "zstd", "lz4", "lz4_raw"])(
  "each engine reads the other's %s pages",
  async (compression) => {
    const values = Array.from({ length: 3000 }, (_, row) => `row ${row}`);
    for (const [writer, reader] of PAIRS.slice(0, 2)) {
      const file = await columnFile("string", values, { engine: writer, compression });
      expect(await valuesOf(await session.read.parquet(file, { engine: reader }))).toEqual(values);
    }
  },
);

test.each(PAIRS)("a filter finds each value that %s writes and %s reads", async (writer, reader) => {
  const file = await fileOf(everyType(session, 12), { engine: writer, rowGroupRows: 4 });
  const frame = await session.read.parquet(file, { engine: reader });
  const conditions = ["real > 9", "real <> 4", "text = '\uff21'", "d38 = -2.50", "d9 < 0", "day > DATE '9000-01-01'"];
  for (const condition of conditions) {
    const expected = await everyType(session, 12).filter(condition).select("id").collect();
    expect(expected.length).toBeGreaterThan(0);
    expect(await frame.filter(condition).select("id").collect(), condition).toEqual(expected);
  }
  expect((await frame.filter("id = 5").profile()).scans[0]).toMatchObject({ rowGroupsRead: 1, rowGroupsSkipped: 2 });
});

test("parquet-wasm reads under a declared schema, with wider types, fewer fields and missing columns", async () => {
  const file = await fileOf(
    session.createDataFrame([{ n: 7, s: { a: 1, b: "x" } }], "n int, s struct<a:int,b:string>"),
  );
  const frame = await session.read.schema("s struct<c:int,b:string>, other date, n double").parquet(file, WASM);
  expect(await frame.collect()).toEqual([{ s: { c: null, b: "x" }, other: null, n: 7 }]);
  await expect((await session.read.schema("s int").parquet(file, WASM)).collect()).rejects.toMatchObject({
    code: "PARQUET_COLUMN_DATA_TYPE_MISMATCH",
  });
});

test("parquet-wasm writes partitions, and a file without rows", async () => {
  const folder = join(tempFolder(), "out");
  const frame = session.range(10).selectExpr("id", "CAST(id % 2 AS int) AS odd");
  await frame.write.partitionBy("odd").parquet(folder, WASM);
  expect(await (await session.read.parquet(folder)).orderBy("id").collect()).toEqual(await frame.collect());
  const empty = await session.read.parquet(await fileOf(frame.limit(0), WASM), WASM);
  expect([empty.columns, await empty.collect()]).toEqual([["id", "odd"], []]);
});

test("a changed value is found by its checksum with parquet-wasm too", async () => {
  const file = await columnFile("string", ["a", "middle", "z"], { compression: "none" });
  patch(file, "middle", "muddle");
  await expect((await session.read.parquet(file, WASM)).collect()).rejects.toMatchObject({
    code: "CORRUPT_FILE",
    file,
  });
});

test("parquet-wasm refuses to write bloom filters before anything is written", async () => {
  const path = join(tempFolder(), "out");
  const written = session.range(1).write.parquet(path, { ...WASM, "parquet.bloom.filter.enabled": true });
  await expect(written).rejects.toMatchObject({ code: "UNSUPPORTED_FEATURE" });
  expect(existsSync(path)).toBe(false);
});
