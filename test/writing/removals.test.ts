// Each way in which a write to a folder or a table removes rows, as the manual lists them, with another writer at work.
import { join } from "node:path";
import { delta } from "@millrace/source-delta";
import { describe, expect, test } from "vitest";
import { tempFolder } from "../support/temp-folder.mjs";
import { interceptedFileSystem, lines, outcome, writingSession } from "./folders.mjs";

const DYNAMIC = { partitionOverwriteMode: "dynamic" };

/** Rows from such as "1a 2b". */
function rowsOf(session, text) {
  const rows = text.split(" ").map((word) => [Number(word[0]), word[1]]);
  return session.createDataFrame(rows, "id INT, k STRING");
}

const textOf = async (frame) => (await lines(frame)).join(" ").replaceAll(",", "");

/** A table `t` of "1a 2b", partitioned by k, and a table `other` beside it. */
async function warehouseOf(format) {
  const warehouse = tempFolder();
  const open = (plugins = [], options = {}) =>
    writingSession({ warehouse, plugins: [delta(), ...plugins], ...options });
  const { session, warnings } = open();
  for (const name of ["t", "other"])
    await rowsOf(session, "1a 2b").write.format(format).partitionBy("k").saveAsTable(name);
  const append = (text) => rowsOf(session, text).write.insertInto("t");
  return { session, warnings, open, append, path: join(warehouse, "t") };
}

describe.each(["parquet", "delta"])("in %s, while another writer appends to partition b,", (format) => {
  const overwrite = (session) => rowsOf(session, "9a").write.format(format).mode("overwrite");
  // A folder's overwrite comes after the append, and a Delta table's does not replace rows that it has not seen.
  const all = (left) => (format === "delta" ? ["DELTA_CONCURRENT_APPEND", "1a 2b 3b"] : ["done", left]);
  const onlyA = ["done", "2b 3b 9a"];

  test.each([
    ["an overwrite", (session, path) => overwrite(session).partitionBy("k").save(path), all("9a")],
    ["a dynamic overwrite", (session, path) => overwrite(session).partitionBy("k").save(path, DYNAMIC), onlyA],
    ["saveAsTable", (session) => overwrite(session).partitionBy("k").saveAsTable("t"), all("9a")],
    ["insertInto", (session) => overwrite(session).insertInto("t"), all("9a")],
    ["a dynamic insertInto", (session) => overwrite(session).insertInto("t", DYNAMIC), onlyA],
    ["INSERT OVERWRITE", (session) => session.sql("INSERT OVERWRITE t VALUES (9, 'a')"), all("9a")],
    ["a fixed partition", (session) => session.sql("INSERT OVERWRITE t PARTITION (k = 'a') VALUES (9)"), onlyA],
    ...(format === "delta"
      ? [["replaceWhere", (session, path) => overwrite(session).save(path, { replaceWhere: "k = 'a'" }), onlyA]]
      : []),
  ])("%s removes what it was asked to", async (_, write, expected) => {
    const { session, open, append, path } = await warehouseOf(format);
    let rival: Promise<unknown> | undefined;
    // The rival commits when this write starts its data file, which is after its checks and before its commit.
    const slow = await interceptedFileSystem((method, file) => {
      if (method !== "create" || !/(\/\d+-\d+|\.parquet)$/.test(file)) return undefined;
      rival ??= append("3b");
      return rival;
    });
    const result = await outcome(write(open([slow]).session, path).then(() => "done"));
    expect(rival).toBeDefined();
    expect([result, await textOf(session.table("t"))]).toEqual(expected);
    expect(await textOf(session.table("other"))).toBe("1a 2b");
  });

  test("an overwrite from rows that were loaded before is refused where it would remove the new row", async () => {
    const { session, append, path } = await warehouseOf(format);
    const [byPath, byName] = [await session.read.format(format).load(path), await session.table("t")];
    await append("3b");
    const code = format === "delta" ? "DELTA_CONCURRENT_APPEND" : "CONCURRENT_WRITE";
    const write = (frame) => frame.write.format(format).mode("overwrite");
    expect(await outcome(write(byPath).partitionBy("k").save(path))).toBe(code);
    expect(await outcome(write(byPath).partitionBy("k").save(path, DYNAMIC))).toBe(code);
    expect(await outcome(write(byName).insertInto("t"))).toBe(code);
    await write(byPath.filter("k = 'a'").selectExpr("id + 7 AS id", "k")).partitionBy("k").save(path, DYNAMIC);
    expect(await textOf(session.table("t"))).toBe("2b 3b 8a");
    await write(await session.table("t")).insertInto("t");
    expect(await textOf(session.table("t"))).toBe("2b 3b 8a");
  });

  test.each(["TRUNCATE TABLE t", "DROP TABLE t"])("%s leaves the other tables", async (statement) => {
    const { session, append } = await warehouseOf(format);
    await append("3b");
    await session.sql(statement);
    const left = await outcome(session.table("t").then(textOf));
    expect(left).toBe(statement.startsWith("DROP") ? "TABLE_OR_VIEW_NOT_FOUND" : "");
    expect(await textOf(session.table("other"))).toBe("1a 2b");
  });
});

describe("an option that would have limited an overwrite, given without a value,", () => {
  const stop = ({ code, message }) => {
    throw Object.assign(new Error(message), { code });
  };

  test.each([
    ["delta", (write, path) => write.save(path, { replaceWhere: undefined })],
    ["delta", (write, path) => write.option("REPLACEWHERE", null).save(path)],
    ["delta", (write) => write.options({ replaceWhere: undefined }).insertInto("t")],
    ["parquet", (write, path) => write.partitionBy("k").save(path, { partitionOverwriteMode: undefined })],
    ["parquet", (write) => write.saveAsTable("t", { partitionOverwriteMode: undefined })],
    ["parquet", (write) => write.insertInto("t", { partitionOverwriteMode: undefined })],
  ])("is a warning before a row of %s is removed (%#)", async (format, run) => {
    const { session, warnings, open, path } = await warehouseOf(format);
    const write = (own) => rowsOf(own, "9a").write.format(format).mode("overwrite");
    expect(await outcome(run(write(open([], { onWarning: stop }).session), path))).toBe("OPTION_WITHOUT_VALUE");
    expect(await textOf(session.table("t"))).toBe("1a 2b");
    await run(write(session), path);
    expect([warnings, await textOf(session.table("t"))]).toEqual([["OPTION_WITHOUT_VALUE"], "9a"]);
  });

  test("is no warning in an append, or once it has got a value", async () => {
    const { session, warnings, path } = await warehouseOf("delta");
    const write = rowsOf(session, "9a").write.format("delta").options({ replaceWhere: undefined });
    await write.mode("append").save(path);
    await write.mode("overwrite").save(path, { replaceWhere: "k = 'a'", userMetadata: undefined });
    expect([warnings, await textOf(session.table("t"))]).toEqual([[], "2b 9a"]);
  });

  test("includes the partitionBy of a dynamic overwrite", async () => {
    const { session, warnings, path } = await warehouseOf("parquet");
    await rowsOf(session, "9a").write.parquet(path, { mode: "overwrite", partitionBy: undefined, ...DYNAMIC });
    expect(warnings).toEqual(["OVERWRITE_NOT_PARTITIONED"]);
  });
});
