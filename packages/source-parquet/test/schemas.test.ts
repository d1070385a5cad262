import { createSession } from "@millrace/core";
import { parquet } from "@millrace/source-parquet";
import { expect, test } from "vitest";
import { columnFile, fileOf, patch, session, valuesOf, warnings } from "./parquet-file.mjs";

const readAs = async (path, type) => valuesOf(await session.read.schema(`x ${type}`).parquet(path));

test.each([
  ["tinyint", -3, "bigint", -3n],
  ["int", -(2 ** 31), "bigint", -(2n ** 31n)],
  ["int", 7, "double", 7],
  ["int", 7, "smallint", 7],
  ["int", -7, "decimal(12,2)", "-7.00"],
  ["bigint", -(2n ** 63n), "decimal(20,0)", "-9223372036854775808"],
  ["float", 0.5, "double", 0.5],
  ["decimal(5,2)", "-1.25", "decimal(30,4)", "-1.2500"],
  ["decimal(30,2)", "-1.25", "decimal(5,2)", "-1.25"],
  ["date", "1969-12-31", "timestamp_ntz", "1969-12-31T00:00:00"],
  ["timestamp", new Date(1), "bigint", 1000n],
  ["binary", Uint8Array.of(104, 105), "string", "hi"],
  ["array<int>", [1, null], "array<bigint>", [1n, null]],
  ["map<int,float>", new Map([[1, 2]]), "map<bigint,double>", new Map([[1n, 2]])],
  ["struct<a:int,b:int>", { a: 1, b: 2 }, "struct<B:bigint,c:string>", { B: 2n, c: null }],
  ["array<struct<a:int>>", [{ a: 1 }, null], "array<struct<z:int>>", [{ z: null }, null]],
])("%s %o is read as %s", async (stored, value, type, expected) => {
  expect(await readAs(await columnFile(stored, [value, null, value]), type)).toEqual([expected, null, expected]);
});

test.each([
  ["bigint", 2n ** 31n, "int"],
  ["int", 40_000, "smallint"],
  ["int", 1000, "decimal(4,2)"],
  ["double", 0.1, "float"],
  ["decimal(5,2)", "1.25", "decimal(9,1)"],
  ["decimal(5,2)", "1.25", "int"],
  ["string", "1", "int"],
  ["int", 1, "array<int>"],
  ["array<int>", [1], "struct<a:int>"],
])("%s %o is refused as %s, with the file and the column", async (stored, value, type) => {
  const file = await columnFile(stored, [value]);
  await expect(readAs(file, type)).rejects.toMatchObject({
    code: "PARQUET_COLUMN_DATA_TYPE_MISMATCH",
    file,
    column: "x",
  });
});

test("null in a column that the schema says is not null is an error", async () => {
  const reading = readAs(await columnFile("int", [1, null]), "int NOT NULL");
  await expect(reading).rejects.toMatchObject({ code: "NOT_NULL_ASSERT_VIOLATION", column: "x" });
});

test("a column of nulls keeps its type, and can be read as any other", async () => {
  const path = await fileOf(session.range(2).selectExpr("NULL AS x"));
  expect((await session.read.parquet(path)).dtypes).toEqual([["x", "void"]]);
  expect([await readAs(path, "void"), await readAs(path, "string")]).toEqual([
    [null, null],
    [null, null],
  ]);
});

test("files with differing columns are merged in either order, and only when that is asked for", async () => {
  const narrow = await columnFile("int", [1]);
  const wide = await fileOf(session.createDataFrame([{ x: 2, y: "b" }], "x int, y string"));
  for (const paths of [
    [narrow, wide],
    [wide, narrow],
  ]) {
    const merged = await session.read.parquet(paths, { mergeSchema: true });
    expect(await merged.orderBy("x").collect()).toEqual([
      { x: 1, y: null },
      { x: 2, y: "b" },
    ]);
    expect([await valuesOf(merged.filter("y IS NULL")), await valuesOf(merged.filter("y = 'b'"))]).toEqual([[1], [2]]);
    await expect(session.read.parquet(paths)).rejects.toMatchObject({ code: "FILE_SCHEMAS_DIFFER" });
  }
});

test("a column called a.b is not the field b of a", async () => {
  const rows = [{ "a.b": 1, a: { b: 2 } }];
  const frame = await session.read.parquet(await fileOf(session.createDataFrame(rows, "`a.b` int, a struct<b:int>")));
  expect(await frame.filter("`a.b` = 1 AND a.b = 2").collect()).toEqual(rows);
});

test("names match in any case, unless the session says otherwise", async () => {
  const path = await fileOf(session.createDataFrame([{ X: 1 }], "X int"));
  const strict = createSession({ plugins: [parquet()], caseSensitive: true });
  expect(await readAs(path, "int")).toEqual([1]);
  expect(await valuesOf(await strict.read.schema("x int").parquet(path))).toEqual([null]);
});

test("field ids are written, and find a column that has another name", async () => {
  const withIds = (ids) => ({
    type: "struct",
    fields: Object.entries(ids).map(([name, id]) => ({ name, type: "integer", metadata: { "parquet.field.id": id } })),
  });
  const reader = session.read.schema(withIds({ a: 2, c: 1, b: 3 }));
  const path = await fileOf(session.createDataFrame([{ a: 10, b: 20 }], withIds({ a: 1, b: 2 })));
  const byId = await reader.parquet(path, { matchByFieldId: true });
  expect(await byId.filter("a = 20").collect()).toEqual([{ a: 20, c: 10, b: null }]);
  const without = await reader.parquet(await columnFile("int", [1]), { matchByFieldId: true });
  await expect(without.collect()).rejects.toMatchObject({ code: "PARQUET_FIELD_IDS_MISSING" });
});

test("nanoseconds are cut with a warning, or kept as long", async () => {
  const path = await columnFile("timestamp_ntz", ["1969-12-31T23:59:59.998500"]);
  // The unit MICROS, field 2, becomes NANOS, field 3.
  patch(path, [0x8c, 0x12, 0x1c, 0x2c], [0x8c, 0x12, 0x1c, 0x3c]);
  expect(await valuesOf(await session.read.parquet(path, { nanosAsLong: true }))).toEqual([-1500n]);
  expect(warnings).not.toContain("NANOSECONDS_DROPPED");
  expect(await valuesOf(await session.read.parquet(path))).toEqual(["1969-12-31T23:59:59.999998"]);
  expect(warnings).toContain("NANOSECONDS_DROPPED");
});

test("the rebase option decides the calendar only of a file that names none", async () => {
  const path = await columnFile("date", ["1582-10-14", "1000-01-06"]);
  const read = async (datetimeRebaseMode) => valuesOf(await session.read.parquet(path, { datetimeRebaseMode }));
  expect(await read("LEGACY")).toEqual(["1582-10-14", "1000-01-06"]);
  patch(path, "org.apache.spark.version", "org.apache.other.version");
  expect(await read("CORRECTED")).toEqual(["1582-10-14", "1000-01-06"]);
  expect(await read("LEGACY")).toEqual(["1582-10-04", "1000-01-01"]);
  await expect(read("EXCEPTION")).rejects.toMatchObject({ code: "INCONSISTENT_BEHAVIOR_CROSS_VERSION", column: "x" });
});

test("binaryAsString infers string for bare bytes", async () => {
  const path = await columnFile("binary", [Uint8Array.of(104, 105)]);
  patch(path, "spark.sql.parquet.row", "other.sql.parquet.row");
  expect(await valuesOf(await session.read.parquet(path, { binaryAsString: true }))).toEqual(["hi"]);
});

test("a file of 10,000 columns comes back whole", async () => {
  const names = Array.from({ length: 10_000 }, (_, column) => `c${column}`);
  const rows = Array.from({ length: 20 }, (_, row) => names.map((_, column) => 20 * column + row));
  const path = await fileOf(session.createDataFrame(rows, names.map((name) => `${name} INT`).join(", ")));
  expect(await (await session.read.parquet(path)).collect({ rows: "array" })).toEqual(rows);
});
