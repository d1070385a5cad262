// The same conversions must hold for declared schemas, merged schemas and appends, in every format that has types.
import { join } from "node:path";
import { createSession } from "@millrace/core";
import { csv } from "@millrace/source-csv";
import { delta } from "@millrace/source-delta";
import { orc } from "@millrace/source-orc";
import { parquet } from "@millrace/source-parquet";
import { writer } from "@millrace/writer";
import { describe, expect, test } from "vitest";
import { tempFolder } from "../support/temp-folder.mjs";

const session = createSession({ plugins: [csv(), parquet(), orc(), delta(), writer()], threads: 1 });
const newPath = () => join(tempFolder(), "out");
const failure = (promise) =>
  promise.then(
    () => expect.unreachable("it did not fail"),
    (error) => error,
  );

/** One row, whose column `x` is a SQL expression. */
const row = (x, id = 1) => session.range(1).selectExpr(`${id} AS id`, `${x} AS x`);
const valuesOf = async (frame) =>
  (await (await frame).orderBy("id").collect({ timestamp: "string" })).map(({ x }) => x);

// The value, a type that holds it, and the value in that type.
const LOSSLESS = [
  ["7S", "bigint", 7n],
  ["-7L", "smallint", -7],
  ["9007199254740992L", "double", 2 ** 53],
  ["16777216", "float", 2 ** 24],
  ["10D", "int", 10],
  ["1e18D", "bigint", 10n ** 18n],
  ["10.75D", "decimal(6,3)", "10.750"],
  ["1e-7D", "decimal(12,8)", "0.00000010"],
  ["CAST(0.1 AS float)", "decimal(3,2)", "0.10"],
  ["0.5D", "float", 0.5],
  ["CAST('NaN' AS double)", "float", Number.NaN],
  ["10.10BD", "double", 10.1],
  ["-12.00BD", "tinyint", -12],
  ["1.50BD", "decimal(2,1)", "1.5"],
  ["DATE '2024-03-09'", "timestamp_ntz", "2024-03-09T00:00:00"],
  ["TIMESTAMP_NTZ '1969-12-31 00:00:00'", "date", "1969-12-31"],
  ["CAST(NULL AS string)", "double", null],
  ["CAST(NULL AS double)", "date", null],
  ["CAST(NULL AS int)", "array<string>", null],
  ["array(1L, NULL)", "array<double>", [1, null]],
  ["map(1L, 2D)", "map<int,int>", new Map([[1, 2]])],
  ["named_struct('a', 1L, 'b', CAST(NULL AS string))", "struct<a:int,b:int>", { a: 1, b: null }],
];

// The value, a type that would change it, and the value's text.
const LOSSY = [
  ["10.75D", "int", "10.75"],
  ["9007199254740993L", "double", "9007199254740993"],
  ["16777217", "float", "16777217"],
  ["128", "tinyint", "128"],
  ["0.1D", "float", "0.1"],
  ["CAST('NaN' AS double)", "bigint", "NaN"],
  ["1.25BD", "decimal(9,1)", "1.25"],
  ["1.234567890123456789BD", "double", "1.234567890123456789"],
  ["TIMESTAMP_NTZ '2024-03-09 10:30:00'", "date", "2024-03-09 10:30:00"],
  ["'007'", "int", "007"],
  ["true", "int", "true"],
];

describe.each(["parquet", "orc"])("reading %s", (format) => {
  const load = (paths, options) => session.read.format(format).load(paths, options);
  async function filesOf(...values) {
    const paths = values.map(newPath);
    for (const [id, x] of values.entries()) await row(x, id).write.format(format).save(paths[id]);
    return paths;
  }

  test.each(LOSSLESS)("%s can be declared as %s", async (x, type, expected) => {
    expect(await valuesOf(load(await filesOf(x), { schema: `id int, x ${type}` }))).toEqual([expected]);
  });

  test.each(LOSSY)("%s is refused as %s, and the hinted type keeps it", async (x, type, text) => {
    const paths = await filesOf(x);
    const error = await failure(valuesOf(load(paths, { schema: `id int, x ${type}` })));
    expect(error).toMatchObject({ code: `${format.toUpperCase()}_COLUMN_DATA_TYPE_MISMATCH`, column: "x" });
    const [, hinted] = /^Declare the column as (\S+?)[.,]( |$)/.exec(error.hint);
    const frame = await load(paths, { schema: `id int, x ${hinted}` });
    const [{ x: kept }] = await frame.selectExpr("CAST(x AS string) AS x").collect();
    expect(hinted === "double" ? String(Number(kept)) : kept.replace(/(\.\d+?)0+$/, "$1")).toBe(text);
  });

  test.each([
    ["10L", "10.5D", "double", [10, 10.5]],
    ["7S", "5000000000L", "bigint", [7n, 5_000_000_000n]],
    ["7", "1.25BD", "decimal(12,2)", ["7.00", "1.25"]],
    ["1.5BD", "0.125BD", "decimal(4,3)", ["1.500", "0.125"]],
    ["CAST(NULL AS string)", "7", "int", [null, 7]],
    ["CAST(NULL AS double)", "9007199254740993L", "bigint", [null, 2n ** 53n + 1n]],
    ["CAST(NULL AS int)", "array('a')", "array<string>", [null, ["a"]]],
    ["array(1)", "array(0.5D)", "array<double>", [[1], [0.5]]],
  ])("files with %s and %s merge as %s, in either order", async (first, second, type, expected) => {
    const paths = await filesOf(first, second);
    for (const ordered of [paths, paths.toReversed()]) {
      const frame = await load(ordered, { mergeSchema: true });
      expect([frame.dtypes[1][1], await valuesOf(frame)]).toEqual([type, expected]);
    }
  });

  test("a column that is null in every file keeps its type", async () => {
    const frame = await load(await filesOf("CAST(NULL AS date)", "CAST(NULL AS date)"));
    expect(frame.dtypes[1]).toEqual(["x", "date"]);
  });

  test.each([
    ["7", "'seven'", ["7", "seven"]],
    ["9007199254740993L", "0.5D", ["9007199254740993", "0.5"]],
  ])("files with %s and %s have no type but string, as the hint says", async (first, second, expected) => {
    const paths = await filesOf(first, second);
    const { hint } = await failure(valuesOf(load(paths, { mergeSchema: true })));
    expect(hint).toMatch(/^Declare the column as string/);
    expect(await valuesOf(load(paths, { schema: "id int, x string" }))).toEqual(expected);
  });

  test.each([
    ["CAST(id + 9 AS int)", "string", "x = '10'"],
    ["CAST(id + 9 AS int)", "string", "x > '8'"],
    ["id + 9D", "bigint", "x = 10"],
    ["id + 9D", "decimal(5,2)", "x > 9.5"],
    ["CAST(id + 9 AS decimal(9,2))", "int", "x = 10"],
    ["id + 9", "float", "x = 10"],
    ["TIMESTAMP_NTZ '2024-03-09' + make_dt_interval(CAST(id AS int))", "date", "x = DATE '2024-03-10'"],
  ])("statistics of %s read as %s do not hide the row with %s", async (x, type, filter) => {
    const path = newPath();
    await session.range(2).selectExpr(`${x} AS x`).coalesce(1).write.format(format).save(path);
    expect(await (await load(path, { schema: `x ${type}` })).filter(filter).count()).toBe(1);
  });

  test("the writer accepts just as much nesting as the reader does", async () => {
    const nested = (depth) => {
      let [type, value] = [{ kind: "int" }, 1];
      for (let level = 0; level < depth; level++) {
        type = { kind: "struct", fields: [{ name: "x", type, nullable: true }] };
        value = { x: value };
      }
      return { value, frame: session.createDataFrame([value], type) };
    };
    const deepest = format === "parquet" ? 201 : 200;
    const path = newPath();
    await nested(deepest).frame.write.format(format).save(path);
    expect(await (await load(path)).collect()).toEqual([nested(deepest).value]);
    const error = await failure(
      nested(deepest + 1)
        .frame.write.format(format)
        .save(newPath()),
    );
    expect(error).toMatchObject({ code: "UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE", column: "x" });
  });
});

describe.each(["parquet", "orc", "delta"])("appending to %s", (format) => {
  const load = (path) => session.read.format(format).load(path);
  const append = (frame, path, options) => frame.write.format(format).mode("append").save(path, options);
  const code = format === "delta" ? "DELTA_FAILED_TO_MERGE_FIELDS" : "INCOMPATIBLE_APPEND";

  test.each(LOSSLESS)("%s is stored as the %s that is there", async (x, type, expected) => {
    const path = newPath();
    // The first file must hold a value, or its type would have no say.
    const first = expected !== null ? x : { double: "1", date: "'2024-01-01'", "array<string>": "array('a')" }[type];
    await append(row(`CAST(${first} AS ${type})`, 0), path);
    await append(row(x), path);
    const frame = await load(path);
    expect([frame.dtypes[1][1], (await valuesOf(frame))[1]]).toEqual([type, expected]);
  });

  test.each(LOSSY)("%s is refused by a column of %s, which stays as it was", async (x, type, text) => {
    const path = newPath();
    await append(row(`CAST(${type === "date" ? "'2024-01-01'" : 1} AS ${type})`, 0), path);
    const error = await failure(append(row(x), path));
    expect(error).toMatchObject({ code, column: "x", reason: expect.stringContaining(text) });
    expect(await (await load(path)).count()).toBe(1);
  });

  test("each day's CSV fits the first day's, whatever was inferred from it", async () => {
    const days = tempFolder({ mon: "id,x\n1,10.5\n", tue: "id,x\n2,10\n", wed: "id,x\n3,\n" });
    const path = newPath();
    for (const day of ["mon", "tue", "wed"]) await append(await session.read.csv(join(days, day)), path);
    expect(await valuesOf(load(path))).toEqual([10.5, 10, null]);
  });

  test.each(["10", "10L"])("after %s, the hint for 10.75 keeps the value", async (first) => {
    const path = newPath();
    await append(row(first, 0), path);
    const { hint } = await failure(append(row("10.75D"), path));
    if (format === "delta") {
      expect(hint).toContain("cast the column to double, and overwrite it with overwriteSchema");
      const wider = (await load(path)).selectExpr("id", "CAST(x AS double) AS x");
      await wider.write.format(format).mode("overwrite").save(path, { overwriteSchema: true });
    } else {
      expect(hint).toBe("Set the option mergeSchema to widen the column to double.");
    }
    await append(row("10.75D"), path, { mergeSchema: format !== "delta" });
    await append(row("11", 2), path);
    expect(await valuesOf(load(path))).toEqual([10, 10.75, 11]);
  });

  test("a number goes into a column of text after the cast that the hint names", async () => {
    const path = newPath();
    await append(row("'a'", 0), path);
    expect((await failure(append(row("7"), path))).hint).toBe("Cast the column to string first.");
    await append(row("CAST(7 AS string)"), path);
    expect(await valuesOf(load(path))).toEqual(["a", "7"]);
  });

  test("values under a null struct and in rows that a filter dropped are not judged", async () => {
    const path = newPath();
    await append(row("named_struct('a', array(1))", 0), path);
    const x = "CASE WHEN id % 2 = 0 THEN named_struct('a', array(id / 2)) END AS x";
    await append(session.range(1, 4).selectExpr("id", x).filter("id < 3"), path);
    expect(await valuesOf(load(path))).toEqual([{ a: [1] }, null, { a: [1] }]);
  });

  test("a partition column takes the type that is there", async () => {
    const path = newPath();
    for (const [id, x] of ["5L", "5", "6D"].entries()) await append(row(x, id), path, { partitionBy: "x" });
    expect(await valuesOf(load(path))).toEqual([5n, 5n, 6n]);
  });

  if (format === "delta") return;

  test("a column that has been empty so far takes the type of its first values", async () => {
    const path = newPath();
    for (const [id, x] of ["CAST(NULL AS string)", "1.5D", "2"].entries()) await append(row(x, id), path);
    expect(await valuesOf(load(path))).toEqual([null, 1.5, 2]);
  });

  test("a column is not widened to a type that its old values do not fit, nor is mergeSchema hinted again", async () => {
    const path = newPath();
    await append(row("9007199254740993L", 0), path);
    const error = await failure(append(row("0.5D"), path, { mergeSchema: true }));
    expect(error).toMatchObject({ code, column: "x", hint: expect.not.stringContaining("mergeSchema") });
    expect(await valuesOf(load(path))).toEqual([2n ** 53n + 1n]);
  });
});
