import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expr } from "@millrace/core/functions";
import { describe, expect, test } from "vitest";
import { tempFolder } from "../support/temp-folder.mjs";
import { dataFiles, interceptedFileSystem, lines, outcome, tree, writingSession } from "./folders.mjs";
import { openPaths, watchCalls } from "./system-calls.mjs";

const { session, warnings } = writingSession();

async function partitioned(type, values, options = {}, own = session) {
  const path = join(tempFolder(), "out");
  const rows = values.map((value, id) => [id, value]);
  await own.createDataFrame(rows, `id INT, k ${type}`).write.partitionBy("k").parquet(path, options);
  return path;
}

async function valuesIn(path, own = session) {
  const rows = await (await own.read.parquet(path)).collect({ timestamp: "string" });
  return rows.sort((a, b) => a.id - b.id).map((row) => row.k);
}

const foldersIn = (path) =>
  readdirSync(path)
    .filter((name) => name !== "_SUCCESS")
    .sort();

describe("partition values", () => {
  test("each gets one directory inside the target, escaped as Spark does, and reads back unchanged", async () => {
    const names = {
      "in/out": "in%2Fout",
      "50%": "50%25",
      "a=b": "a%3Db",
      "..": "..",
      "../../x": "..%2F..%2Fx",
      é: "é",
      "Road Bikes": "Road Bikes",
      NULL: "NULL",
      "a\\b:c*\n": "a%5Cb%3Ac%2A%0A",
      "{x}+": "%7Bx}+",
      "%41": "%2541",
      "\0": "%00",
      __HIVE_DEFAULT_PARTITION__: "%5F_HIVE_DEFAULT_PARTITION__",
      "a._COPYING_": "a._COPYING%5F",
    };
    const path = await partitioned("STRING", Object.keys(names));
    expect(foldersIn(path)).toEqual(
      Object.values(names)
        .map((name) => `k=${name}`)
        .sort(),
    );
    expect(readdirSync(join(path, ".."))).toEqual(["out"]);
    expect(await valuesIn(path)).toEqual(Object.keys(names));
  });

  test("the empty string joins null, with a warning", async () => {
    warnings.length = 0;
    const path = await partitioned("STRING", [null, ""]);
    expect([foldersIn(path), dataFiles(path).length]).toEqual([["k=__HIVE_DEFAULT_PARTITION__"], 1]);
    expect([await valuesIn(path), warnings]).toEqual([[null, null], ["EMPTY_PARTITION_VALUE"]]);
  });

  test.each([
    ["STRING", ["1", "2024-01-01", "007"]],
    ["STRING", ["1", "2"]],
    ["BOOLEAN", [true, false]],
    ["TINYINT", [-128, 127]],
    ["SMALLINT", [1]],
    ["INT", [4, 9]],
    ["BIGINT", [1n, -(2n ** 63n)]],
    ["FLOAT", [1.5, Math.fround(0.1), Number.NaN]],
    ["DOUBLE", [1, 1e300, -Infinity, 0]],
    ["DECIMAL(10,2)", ["12.50", "-0.01"]],
    ["DATE", ["2024-03-09", "0001-01-01"]],
    ["TIMESTAMP_NTZ", ["2024-03-09T10:30:00.123456"]],
    ["BINARY", [new Uint8Array([97, 47])]],
    ["INT", []],
  ])("%s %s comes back with its type", async (type, values) => {
    const path = await partitioned(type, [...values, null]);
    expect((await session.read.parquet(path)).dtypes[1]).toEqual(["k", type.toLowerCase()]);
    expect(await valuesIn(path)).toEqual([...values, null]);
  });

  test("a timestamp is named in the session's zone, and is the same instant in any other", async () => {
    const tokyo = writingSession({ timeZone: "Asia/Tokyo" }).session;
    const time = new Date("2024-03-09T03:00:00Z");
    const path = await partitioned("TIMESTAMP", [time], {}, tokyo);
    await session
      .createDataFrame([[1, time]], "id INT, k TIMESTAMP")
      .write.mode("append")
      .partitionBy("k")
      .parquet(path);
    expect(foldersIn(path)).toEqual(["k=2024-03-09 12%3A00%3A00"]);
    expect((await (await session.read.parquet(path)).collect()).map((row) => row.k)).toEqual([time, time]);
  });

  test.each([
    ["BINARY", new Uint8Array([255]), {}],
    ["STRING", "é".repeat(127), {}],
    ["TIMESTAMP", new Date("2024-10-27T01:30:00Z"), { timeZone: "Europe/Berlin" }],
  ])("a %s that no folder name can hold is refused", async (type, value, options) => {
    await expect(partitioned(type, [value], options)).rejects.toMatchObject({
      code: "INVALID_PARTITION_VALUE",
      column: "k",
    });
  });

  test("values that the disk takes for one name are refused", async () => {
    const local = await interceptedFileSystem(() => {});
    const { file } = local.fileSystems;
    const makeDirectory = (path) => file.makeDirectory(path.replace("k=A", "k=a"));
    const folding = writingSession({
      plugins: [{ name: "folding", fileSystems: { file: { ...file, makeDirectory } } }],
    });
    expect(await outcome(partitioned("STRING", ["a", "A"], {}, folding.session))).toBe("INVALID_PARTITION_VALUE");
  });

  test("a nested column cannot be a partition column", async () => {
    expect(await outcome(partitioned("ARRAY<INT>", [[1]]))).toBe("INVALID_PARTITION_COLUMN_DATA_TYPE");
  });
});

describe("many partitions", () => {
  const ROWS = 300_000;
  const scattered = (own, count) =>
    own
      .range(0, ROWS, 1, 1)
      .selectExpr("id", "cast(id * 3 AS string) AS text", "id % 3 = 0 AS flag", `cast(id * 7 % ${count} AS int) AS k`);

  test("unsorted rows that outgrow memory leave one file each, in order, with few files open", async () => {
    let hasSpilled = false;
    const onProgress = ({ bytesSpilled }) => {
      hasSpilled ||= bytesSpilled > 0;
    };
    const small = writingSession({ memoryLimit: "16MB", onProgress }).session;
    const path = join(tempFolder(), "out");
    let mostOpen = 0;
    const watch = (call) => {
      if (call.name === "openSync") mostOpen = Math.max(mostOpen, openPaths(path).length);
    };
    const result = await watchCalls(path, watch, () => scattered(small, 300).write.partitionBy("k").parquet(path));
    expect(result).toMatchObject({ rows: ROWS, files: 300, partitions: 300 });
    expect([hasSpilled, mostOpen <= 128]).toEqual([true, true]);
    const back = await session.read.parquet(path);
    expect(
      await back.filter("id * 7 % 300 = k AND text = cast(id * 3 AS string) AND flag = (id % 3 = 0)").count(),
    ).toBe(ROWS);
    const ids = (await back.filter("k = 7").collect({ long: "number" })).map((row) => row.id);
    expect(ids).toEqual(Array.from({ length: 1000 }, (_, i) => 1 + 300 * i));
  });

  test("partitions that turn up late join those whose files are open", async () => {
    const path = join(tempFolder(), "out");
    const rows = session
      .range(0, 40_000, 1, 1)
      .withColumn("k", expr("id % (CASE WHEN id < 20000 THEN 4 ELSE 100 END)"));
    expect(await rows.write.partitionBy("k").parquet(path)).toMatchObject({ rows: 40_000, files: 100 });
    expect(await (await session.read.parquet(path)).filter("k = 1").count()).toBe(5000 + 200);
  });

  test("past the limit comes a refusal that names the column, and nothing is left", async () => {
    const folder = tempFolder();
    const write = scattered(session, 2).write.partitionBy("k", "id").parquet(join(folder, "out"));
    await expect(write).rejects.toMatchObject({ code: "TOO_MANY_PARTITIONS", column: "id" });
    expect(tree(folder)).toEqual([]);
  });
});

describe("the shape of the output", () => {
  async function rowsByFile(write, options = {}) {
    const path = join(tempFolder(), "out");
    await write.parquet(path, options);
    const read = async (file) =>
      (await (await session.read.parquet(file.path)).collect({ long: "number" })).map((row) => row.id);
    return Promise.all(dataFiles(path).map(read));
  }
  const numbers = (count, parts = 1) => session.range(0, count, 1, parts).withColumn("k", expr("id % 2"));

  test("maxRecordsPerFile holds in each partition", async () => {
    const files = await rowsByFile(numbers(10).write.partitionBy("k"), { maxRecordsPerFile: 2 });
    expect(files).toEqual([[0, 2], [4, 6], [8], [1, 3], [5, 7], [9]]);
  });

  test.each([20_000, "300KB"])("files come near a target size of %s", async (targetFileSize) => {
    const path = join(tempFolder(), "out");
    const target = targetFileSize === "300KB" ? 300 * 1024 : 20_000;
    const rows = numbers(target / 2).withColumn("text", expr("cast(id * 7919 % 100003 AS string)"));
    await rows.write.parquet(path, { targetFileSize });
    const sizes = dataFiles(path).map(({ size }) => size / target);
    expect(sizes.length).toBeGreaterThan(2);
    expect(sizes.slice(0, -1).filter((size) => size < 0.85 || size > 1.2)).toEqual([]);
    expect(await (await session.read.parquet(path)).count()).toBe(target / 2);
  });

  test("coalesce and repartition decide the number of files", async () => {
    expect(await rowsByFile(numbers(4, 4).coalesce(1).write)).toEqual([[0, 1, 2, 3]]);
    expect(await rowsByFile(numbers(90).repartition(3).write)).toHaveLength(3);
    expect(await rowsByFile(numbers(90, 6).repartition("k").write.partitionBy("k"))).toHaveLength(2);
  });

  test("sortBy orders the rows of each file", async () => {
    const rows = numbers(6).withColumn("rank", expr("-id"));
    expect(await rowsByFile(rows.write.partitionBy("k").sortBy("rank"))).toEqual([
      [4, 2, 0],
      [5, 3, 1],
    ]);
    const path = join(tempFolder(), "one.parquet");
    await rows.write.sortBy("rank").parquet(path, { singleFile: true });
    expect(await lines((await session.read.parquet(path)).limit(1))).toEqual(["5,1,-5"]);
  });

  test("progress counts the rows that have been written", async () => {
    const events = [];
    const own = writingSession({ onProgress: (event) => events.push(event) }).session;
    await own.range(0, 1000, 1, 4).write.parquet(join(tempFolder(), "out"));
    expect(events.at(-1)).toMatchObject({ rowsWritten: 1000, tasksDone: events.at(-1).tasksTotal });
  });
});
