import { execFileSync } from "node:child_process";
import { existsSync, lstatSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { gunzipSync } from "node:zlib";
import { col, expr } from "@millrace/core/functions";
import { describe, expect, test } from "vitest";
import { tempFolder } from "../support/temp-folder.mjs";
import { dataFiles, lines, outcome, tree, writingSession } from "./folders.mjs";

const { session } = writingSession();
const frame = (rows, schema = "id INT, k STRING") => session.createDataFrame(rows, schema);
const read = (path, options?) => lines(session.read.parquet(path, options));

async function written(rows = [[1, "a"]], ...partitionBy) {
  const path = join(tempFolder(), "out");
  await frame(rows).write.partitionBy(partitionBy).parquet(path);
  return path;
}

describe("save modes", () => {
  test("mode and partitionBy may come among the options, and a path as a file URL", async () => {
    const url = pathToFileURL(await written([[1, "a"]], "k"));
    await frame([[2, "b"]]).write.parquet(url, { mode: "append", partitionBy: "k" });
    expect(await (await session.read.parquet(url)).orderBy("id").collect()).toEqual([
      { id: 1, k: "a" },
      { id: 2, k: "b" },
    ]);
  });

  test("a write gives Spark's layout and tells what it wrote", async () => {
    const path = join(tempFolder(), "new/out");
    const result = await frame([
      [1, "a"],
      [2, "b"],
      [3, "a"],
    ])
      .write.partitionBy("k")
      .parquet(path);
    const file = "part-00000-ID-c000.snappy.parquet";
    expect(tree(path)).toEqual(["_SUCCESS", "k=a", `k=a/${file}`, "k=b", `k=b/${file}`]);
    const bytes = dataFiles(path).reduce((sum, { size }) => sum + size, 0);
    expect(result).toEqual({ rows: 3, files: 2, bytes, partitions: 2 });
    expect(JSON.parse(readFileSync(join(path, "_SUCCESS"), "utf8"))).toMatchObject({ version: 1, partitionBy: ["k"] });
  });

  test("error refuses and ignore passes over whatever is there, even an empty folder", async () => {
    const folder = tempFolder({ "full/rows": "", file: "" });
    mkdirSync(join(folder, "empty"));
    for (const path of ["full", "empty", "file"].map((name) => join(folder, name))) {
      expect(await outcome(frame([[2, "b"]]).write.parquet(path))).toBe("PATH_ALREADY_EXISTS");
      expect(
        (
          await frame([[2, "b"]])
            .write.mode("ignore")
            .parquet(path)
        ).rows,
      ).toBe(0);
    }
    expect(tree(folder)).toEqual(["empty", "file", "full", "full/rows"]);
  });

  test("overwriting the folder being read gives the new rows", async () => {
    const path = await written(
      [
        [1, "a"],
        [2, "b"],
      ],
      "k",
    );
    const old = await session.read.parquet(path);
    await old.withColumn("id", col("id").plus(10)).write.mode("overwrite").partitionBy("k").parquet(path);
    expect(await read(path)).toEqual(["11,a", "12,b"]);
  });

  test("an overwrite that throws on a later batch leaves the old rows and no stray file", async () => {
    const path = await written();
    const failing = session.range(100_000).withColumn("ratio", expr("1 / (id - 90000)"));
    const before = tree(path);
    expect(await outcome(failing.write.mode("overwrite").parquet(path, { maxRecordsPerFile: 5000 }))).toBe(
      "DIVIDE_BY_ZERO",
    );
    expect([tree(path), await read(path)]).toEqual([before, ["1,a"]]);
  });

  test("four files and whatever else is there are overwritten by one", async () => {
    const path = tempFolder({ "notes.txt": "", ".hidden/x": "", _metadata: "" });
    await session.range(4).write.mode("overwrite").parquet(path, { maxRecordsPerFile: 1 });
    expect(tree(path)).toHaveLength(5);
    await frame([[9, "z"]])
      .write.mode("overwrite")
      .parquet(path);
    expect([tree(path).length, await read(path)]).toEqual([2, ["9,z"]]);
  });

  test("the same row appended twice gives two rows in two files", async () => {
    const path = await written();
    await frame([[1, "a"]])
      .write.mode("append")
      .parquet(path);
    expect([dataFiles(path).length, await read(path)]).toEqual([2, ["1,a", "1,a"]]);
  });

  test("a dynamic overwrite finds partitions that another tool spelt differently", async () => {
    const path = tempFolder();
    const columns = "id INT, m INT, k STRING";
    for (const folder of ["m=01/k=a%20b", "m=02/k=a%20b"])
      await frame([[1]], "id INT").write.parquet(join(path, folder));
    const options = { partitionOverwriteMode: "DYNAMIC" };
    await frame([[2, 1, "a b"]], columns)
      .write.mode("overwrite")
      .partitionBy("m", "k")
      .parquet(path, options);
    expect(await lines(session.read.schema(columns).parquet(path))).toEqual(["1,2,a b", "2,1,a b"]);
  });

  test("no rows still give a folder that reads with its schema", async () => {
    for (const path of [await written([]), await written([], "k")]) {
      const empty = await session.read.parquet(path);
      expect([empty.columns, await empty.count()]).toEqual([["id", "k"], 0]);
    }
  });

  test("a file is not replaced by a folder", async () => {
    const folder = tempFolder({ "out.parquet": "mine" });
    expect(await outcome(frame([]).write.mode("overwrite").parquet(join(folder, "out.parquet")))).toBe("NOT_A_FOLDER");
    expect(readFileSync(join(folder, "out.parquet"), "utf8")).toBe("mine");
  });

  test.each([
    ["UNKNOWN_OPTION", (write, path) => write.parquet(path, { maxRecordPerFile: 1 })],
    ["INVALID_OPTION", (write, path) => write.parquet(path, { targetFileSize: "big" })],
    ["INVALID_OPTION", (write, path) => write.partitionBy("k").parquet(path, { singleFile: true })],
    ["ALL_PARTITION_COLUMNS_NOT_ALLOWED", (write, path) => write.partitionBy("id", "k").parquet(path)],
    ["COLUMN_ALREADY_EXISTS", (write, path) => write.partitionBy("k", "K").parquet(path)],
    ["UNSUPPORTED_OPERATION", (write, path) => write.bucketBy(2, "k").parquet(path)],
    ["PATH_NOT_GIVEN", (write) => write.parquet("")],
  ])("a bad request gives %s and makes nothing", async (code, run) => {
    const folder = tempFolder();
    expect(await outcome(run(frame([[1, "a"]]).write, join(folder, "out")))).toBe(code);
    expect(tree(folder)).toEqual([]);
  });
});

describe("an append", () => {
  const append = (path, rows, schema, options = {}, ...partitionBy) =>
    outcome(frame(rows, schema).write.mode("append").partitionBy(partitionBy).parquet(path, options));

  describe.each(["Millrace's", "another tool's"])("to %s folder", (whose) => {
    async function folder() {
      const path = join(tempFolder(), "out");
      await frame([[1, "x", "a"]], "id INT, v STRING, k STRING")
        .write.partitionBy("k")
        .parquet(path);
      if (whose !== "Millrace's") writeFileSync(join(path, "_SUCCESS"), "");
      return path;
    }

    test.each([
      ["a nested type", "id ARRAY<INT>, v STRING, k STRING", { mergeSchema: true }, ["k"]],
      ["another partition type", "id INT, v STRING, k INT", {}, ["k"]],
      ["an added column", "id INT, v STRING, k STRING, w INT", {}, ["k"]],
      ["a missing column", "id INT, k STRING", {}, ["k"]],
      ["no partitioning", "id INT, v STRING, k STRING", {}, []],
      ["other partitioning", "id INT, v STRING, k STRING", {}, ["v"]],
    ])("with %s is refused", async (_, schema, options, partitionBy) => {
      const path = await folder();
      const before = tree(path);
      expect(await append(path, [], schema, options, ...partitionBy)).toBe("INCOMPATIBLE_APPEND");
      expect(tree(path)).toEqual(before);
    });

    test("may have its columns in another order, and with mergeSchema more of them", async () => {
      const path = await folder();
      await append(path, [["a", "y", 2]], "k STRING, v STRING, id INT", {}, "k");
      expect(await read(path)).toEqual(["1,x,a", "2,y,a"]);
      const wider = "id INT, v STRING, w INT, k STRING";
      await append(path, [[3, "z", 7, "b"]], wider, { mergeSchema: true }, "k");
      await append(path, [[4, "z", 8, "b"]], wider, {}, "k");
      expect(await read(path, { mergeSchema: true })).toEqual(["1,x,null,a", "2,y,null,a", "3,z,7,b", "4,z,8,b"]);
    });
  });

  test.each(["rows.csv", "rows.json.gz", "rows", "_delta_log/0.json"])(
    "of Parquet beside %s is refused",
    async (name) => {
      expect(await append(tempFolder({ [name]: "id,k\n1,a\n" }), [[2, "b"]], undefined)).toBe("INCOMPATIBLE_APPEND");
    },
  );
});

describe("an append to text files", () => {
  const write = (path, row, options, schema = "id INT, k STRING") =>
    outcome(frame([row], schema).write.mode("append").csv(path, options));

  test("has the separator, header and column order of the earlier writes", async () => {
    const path = tempFolder();
    await write(path, [1, "a"], { delimiter: ";", header: false });
    await write(path, ["a", 1], {}, "k STRING, id INT");
    expect(dataFiles(path).map((file) => readFileSync(file.path, "utf8"))).toEqual(["1;a\n", "1;a\n"]);
  });

  test.each([
    [{ sep: ";" }, { sep: "|" }, "INCOMPATIBLE_APPEND"],
    [{}, { header: false }, "INCOMPATIBLE_APPEND"],
    [{}, { nullValue: "NA" }, "INCOMPATIBLE_APPEND"],
    [{}, { header: true, sep: ",", compression: "gzip" }, 1],
    [{ header: true }, { HEADER: "TRUE" }, 1],
  ])("written with %j and then %j gives %s", async (first, second, expected) => {
    const path = tempFolder();
    await write(path, [1, "a"], first);
    const result = await write(path, [2, "b"], second);
    expect(result.rows ?? result).toBe(expected);
  });

  test("that another tool wrote must have their column names", async () => {
    const path = tempFolder({ "rows.csv": "id,k\n1,a\n" });
    expect(await write(path, [2, "b"], {}, "id INT, other STRING")).toBe("INCOMPATIBLE_APPEND");
    await write(path, [2n, "b"], {}, "id BIGINT, k STRING");
    expect(await lines(session.read.csv(path))).toEqual(["1,a", "2,b"]);
  });
});

describe("links", () => {
  test("a target that is a link stays one, even if it leads nowhere yet", async () => {
    const folder = tempFolder();
    symlinkSync("real", join(folder, "link"));
    for (const id of [1, 2])
      await frame([[id, "a"]])
        .write.mode("overwrite")
        .parquet(join(folder, "link"));
    expect(lstatSync(join(folder, "link")).isSymbolicLink()).toBe(true);
    expect(await read(join(folder, "real"))).toEqual(["2,a"]);
  });

  test("an overwrite removes a link in the target, and not what it leads to", async () => {
    const [path, outside] = [await written(), tempFolder({ precious: "" })];
    symlinkSync(outside, join(path, "link"));
    symlinkSync(join(outside, "gone"), join(path, "broken"));
    await frame([]).write.mode("overwrite").parquet(path);
    expect([readdirSync(path).length, tree(outside)]).toEqual([2, ["precious"]]);
  });

  test("nothing is written through a partition that is a link", async () => {
    const [path, outside] = [await written([[1, "a"]], "k"), tempFolder()];
    symlinkSync(outside, join(path, "k=b"));
    const write = frame([[2, "b"]])
      .write.mode("overwrite")
      .partitionBy("k")
      .parquet(path);
    expect(await outcome(write)).toBe("UNSAFE_PARTITION_FOLDER");
    expect([tree(outside), await read(path)]).toEqual([[], ["1,a"]]);
  });
});

describe("an overwrite is refused", () => {
  test("of the home folder, the working folder, one above them, or a link to them", () => {
    const top = tempFolder({ "users/me/keep": "", "jobs/today/keep": "" });
    symlinkSync(join(top, "users/me"), join(top, "link"));
    const before = tree(top);
    const targets = [".", "..", "sub/..", join(top, "users/me"), join(top, "users"), join(top, "link"), top];
    const script = `
      const { outcome, writingSession } = await import(${JSON.stringify(new URL("folders.mjs", import.meta.url))});
      const { write } = writingSession().session.range(1);
      for (const path of ${JSON.stringify(targets)}) console.log(await outcome(write.mode("overwrite").parquet(path)));`;
    const home = join(top, "users/me");
    const where = { cwd: join(top, "jobs/today"), env: { ...process.env, HOME: home, USERPROFILE: home } };
    const output = execFileSync(process.execPath, ["--input-type=module", "-e", script], where).toString();
    expect(output.trim().split("\n")).toEqual(targets.map(() => "UNSAFE_OVERWRITE"));
    expect(tree(top)).toEqual(before);
  });

  test("of a Delta table", async () => {
    const path = tempFolder({ "_delta_log/0.json": "" });
    expect(await outcome(frame([]).write.mode("overwrite").parquet(path))).toBe("UNSAFE_OVERWRITE");
    expect(tree(path)).toEqual(["_delta_log", "_delta_log/0.json"]);
  });

  test("of the root, here of a file system that has nothing behind it", async () => {
    const empty = { resolve: (path) => (path === "." ? "/job" : path), realPath: async (path) => path };
    const fake = writingSession({ plugins: [{ name: "fake", fileSystems: { file: empty } }] }).session;
    expect(await outcome(fake.range(1).write.mode("overwrite").parquet("/"))).toBe("UNSAFE_OVERWRITE");
  });
});

describe("singleFile", () => {
  const write = (path, mode, rows = [[1, "a"]]) =>
    outcome(frame(rows).write.mode(mode).parquet(path, { singleFile: true }));

  test("writes exactly the named file, in every mode that can", async () => {
    const folder = tempFolder();
    const path = join(folder, "new/one.parquet");
    expect(await write(path, "error")).toMatchObject({ rows: 1, files: 1, partitions: 0 });
    expect(await write(path, "error")).toBe("PATH_ALREADY_EXISTS");
    expect(await write(path, "append")).toBe("UNSUPPORTED_OPERATION");
    expect(await write(path, "ignore")).toMatchObject({ rows: 0 });
    await write(path, "overwrite", []);
    expect([tree(folder), await read(path)]).toEqual([["new", "new/one.parquet"], []]);
  });

  test("takes its compression from its name", async () => {
    const path = join(tempFolder(), "one.csv.gz");
    await frame([[1, "a"]]).write.csv(path, { singleFile: true });
    expect(gunzipSync(readFileSync(path)).toString()).toBe("id,k\n1,a\n");
  });

  test("keeps a link, and replaces no folder", async () => {
    const folder = tempFolder({ real: "" });
    symlinkSync("real", join(folder, "link"));
    mkdirSync(join(folder, "sub"));
    await write(join(folder, "link"), "overwrite");
    expect([lstatSync(join(folder, "link")).isSymbolicLink(), await read(join(folder, "real"))]).toEqual([
      true,
      ["1,a"],
    ]);
    expect(await write(join(folder, "sub"), "overwrite")).toBe("NOT_A_FILE");
    expect(existsSync(join(folder, "sub"))).toBe(true);
  });
});
