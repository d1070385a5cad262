import { existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { createSession } from "@millrace/core";
import { delta } from "@millrace/source-delta";
import { writer } from "@millrace/writer";
import { expect, test } from "vitest";
import { tempFolder } from "../../../test/support/temp-folder.mjs";
import {
  actionsOf,
  changedMetadata,
  commit,
  filesIn,
  frameOf,
  load,
  logFile,
  newPath,
  protocolWith,
  save,
  session,
  textOf,
} from "./delta-folder.mjs";

const BY_PART = { partitionBy: ["part"] };

async function tableOf(rows, options) {
  const path = newPath();
  await save(rows, path, options);
  return path;
}

async function expectRefusal(path, writing, error) {
  const before = filesIn(path);
  await expect(writing()).rejects.toMatchObject(error);
  expect(filesIn(path)).toEqual(before);
}

test("the four save modes", async () => {
  const path = newPath();
  expect(await save("1a 2b", path, { mode: "error", ...BY_PART })).toMatchObject({ rows: 2, files: 2, partitions: 2 });
  await expectRefusal(path, () => save("3a", path, { mode: "error" }), { code: "PATH_ALREADY_EXISTS" });
  expect(await save("3a", path, { mode: "ignore" })).toMatchObject({ rows: 0 });
  await save("1a", path);
  expect(await textOf(path)).toBe("1a 1a 2b");
  await save((await load(path)).filter("id = 2"), path, { mode: "overwrite" });
  expect([await textOf(path), await textOf(path, { versionAsOf: 0 })]).toEqual(["2b", "1a 2b"]);
});

test("a write of no rows makes a table with a schema", async () => {
  const frame = await load(await tableOf("", BY_PART));
  expect([frame.columns, await frame.count()]).toEqual([["id", "part"], 0]);
});

test("a folder of other files is not made a table", async () => {
  const path = tempFolder({ "a.parquet": "" });
  await expectRefusal(path, () => save("1a", path, { mode: "overwrite" }), { code: "DELTA_MISSING_TRANSACTION_LOG" });
});

test("a first write that fails leaves nothing", async () => {
  const path = newPath();
  const failing = session.range(30_000).selectExpr("id % 2 AS part", "1 / (id - 29999) AS x");
  await expect(save(failing, path, BY_PART)).rejects.toMatchObject({ code: "DIVIDE_BY_ZERO" });
  expect(existsSync(path)).toBe(false);
});

test("partition values come back unchanged, and keep their place among the columns", async () => {
  const parts = ["in/out", "50%", "%41", "a=b", "..", "é", "a b+c", "null", "__HIVE_DEFAULT_PARTITION__", null];
  const rows = parts.map((part, id) => ({ part, id, at: new Date(id * 1001) }));
  const frame = session.createDataFrame(rows, "part string, id int, at timestamp");
  const read = await load(await tableOf(frame, { partitionBy: ["at", "part"] }));
  expect(await read.orderBy("id").collect()).toEqual(rows);
  expect(read.columns).toEqual(["part", "id", "at"]);
});

test("a dynamic overwrite keeps, replaces and creates partitions", async () => {
  const path = await tableOf("1a 2b", BY_PART);
  await save("3b 4c", path, { mode: "overwrite", partitionOverwriteMode: "dynamic" });
  expect(await textOf(path)).toBe("1a 3b 4c");
});

test("replaceWhere on partition columns replaces whole partitions, and every new row must meet it", async () => {
  const path = await tableOf("1a 2b 3c", BY_PART);
  const options = { mode: "overwrite", replaceWhere: "PART >= 'b'" };
  const mismatch = { code: "DELTA_REPLACE_WHERE_MISMATCH", reason: expect.stringContaining("part = a") };
  await expectRefusal(path, () => save("4b 5a", path, options), mismatch);
  await save("4b", path, options);
  expect(await textOf(path)).toBe("1a 4b");
});

test("replaceWhere on data columns keeps the other rows, null among them, and leaves untouched files alone", async () => {
  const path = await tableOf(
    frameOf("1a 5a 6b 2c 9c").union(session.createDataFrame([[null, "a"]], "id int, part string")),
    BY_PART,
  );
  await save("7d", path, { mode: "overwrite", replaceWhere: "id BETWEEN 5 AND 7" });
  expect(await textOf(path)).toBe("nulla 1a 2c 7d 9c");
  expect(
    actionsOf(path, 1, "remove")
      .map(({ partitionValues }) => partitionValues.part)
      .sort(),
  ).toEqual(["a", "b"]);
});

test.each([
  [{ replaceWhere: "id > 0" }, "INVALID_OPTION"],
  [{ mode: "overwrite", replaceWhere: "id > 0", overwriteSchema: true }, "INVALID_OPTION"],
  [{ mode: "overwrite", replaceWhere: "nope > 0" }, "UNRESOLVED_COLUMN"],
  [{ mode: "overwrite", replaceWhere: "id" }, "DATATYPE_MISMATCH"],
  [{ txnAppId: "job" }, "INVALID_OPTION"],
  [{ "delta.appendOnly": true }, "INVALID_OPTION"],
  [{ mergeSchemas: true }, "UNKNOWN_OPTION"],
  [{ partitionBy: ["id"] }, "DELTA_METADATA_MISMATCH"],
])("%o is refused", async (options, code) => {
  const path = await tableOf("1a");
  await expectRefusal(path, () => save("2a", path, options), { code: expect.stringContaining(code) });
});

test.each(["none", "name", "id"])(
  "with column mapping %s, columns go by name and are added on request",
  async (mode) => {
    const first = session.createDataFrame(
      [{ id: 1, s: [{ a: 1, b: "x" }], p: "p" }],
      "id bigint, s array<struct<a:double,b:string>>, p string",
    );
    const path = await tableOf(first, { "delta.columnMapping.mode": mode, partitionBy: ["p"] });
    const second = session.createDataFrame(
      [{ S: [{ c: true, A: 2 }], ID: 2, more: "m" }],
      "S array<struct<c:boolean,A:int>>, ID int, more string",
    );
    await expectRefusal(path, () => save(second, path), { code: "DELTA_METADATA_MISMATCH", column: "more" });
    await save(second, path, { mergeSchema: true });
    expect(await (await load(path)).orderBy("id").collect()).toEqual([
      { id: 1n, s: [{ a: 1, b: "x", c: null }], p: "p", more: null },
      { id: 2n, s: [{ a: 2, b: null, c: true }], p: null, more: "m" },
    ]);
    expect(await (await load(path)).filter("more = 'm'").selectExpr("s.a AS a").collect()).toEqual([{ a: [2] }]);
  },
);

test("a type changes only with overwriteSchema", async () => {
  const path = await tableOf("1a", BY_PART);
  const frame = session.createDataFrame([{ id: 2n ** 40n }], "id bigint");
  const error = { code: "DELTA_FAILED_TO_MERGE_FIELDS", column: "id" };
  await expectRefusal(path, () => save(frame, path, { mode: "overwrite", mergeSchema: true }), error);
  await save(frame, path, { mode: "overwrite", overwriteSchema: true });
  expect(await (await load(path)).collect()).toEqual([{ id: 2n ** 40n }]);
  expect(await textOf(path, { versionAsOf: 0 })).toBe("1a");
});

test.each(["NULL", "INTERVAL 1 DAY"])("a column of %s cannot be stored", async (value) => {
  const saving = save(session.range(1).selectExpr("id", `${value} AS x`), newPath());
  await expect(saving).rejects.toMatchObject({ code: "DELTA_UNSUPPORTED_DATA_TYPES", column: "x" });
});

test("a timestamp_ntz column raises the protocol, and keeps the features that it had", async () => {
  const path = await tableOf("1a");
  await save(frameOf("2a").selectExpr("*", "TIMESTAMP_NTZ '2020-01-01 00:00:00' AS at"), path, { mergeSchema: true });
  expect(actionsOf(path, 0, "protocol")).toEqual([{ minReaderVersion: 1, minWriterVersion: 2 }]);
  const { protocol } = protocolWith(["timestampNtz"], ["appendOnly", "invariants", "timestampNtz"]);
  expect(actionsOf(path, 1, "protocol")).toEqual([protocol]);
});

test("every tenth commit has a checkpoint, and a retried job adds nothing after it either", async () => {
  const path = newPath();
  const txn = (txnVersion) => ({ txnAppId: "job", txnVersion });
  const big = 2n ** 62n;
  await save("0a", path, txn(big + 1n));
  for (let id = 1; id <= 10; id++) await save(`${id}a`, path, { mode: id === 9 ? "overwrite" : "append" });
  expect(JSON.parse(readFileSync(join(path, "_delta_log/_last_checkpoint"), "utf8"))).toMatchObject({ version: 10 });
  for (let version = 0; version < 10; version++) rmSync(logFile(path, version));
  expect(await save("0a", path, txn(big + 1n))).toMatchObject({ rows: 0 });
  await save("11a", path, txn(big + 2n));
  expect(await textOf(path)).toBe("9a 10a 11a");
});

test("the log's statistics are exact, and bound what they cut", async () => {
  const row = {
    n: 2n ** 63n - 1n,
    d: "12345678901234567890.12",
    s: { t: "x".repeat(40) },
    at: "2020-01-01T00:00:00.000500",
  };
  const path = await tableOf(
    session.createDataFrame([row], "n bigint, d decimal(22,2), s struct<t:string>, at timestamp_ntz"),
  );
  const bounds = (text, at) => `{"n":${row.n},"d":${row.d},"s":{"t":"${text}"},"at":"2020-01-01T00:00:00.${at}"}`;
  expect(actionsOf(path, 0, "add")[0].stats).toBe(
    `{"numRecords":1,"minValues":${bounds("x".repeat(32), "000")},"maxValues":${bounds(`${"x".repeat(32)}\u{10ffff}`, "001")},` +
      '"nullCount":{"n":0,"d":0,"s":{"t":0},"at":0}}',
  );
});

const onId = (change) => (field) => (field.name === "id" ? { ...field, ...change } : field);
const invariant = JSON.stringify({ expression: { expression: "id > 0" } });

test.each([
  [{ "delta.constraints.positive": "id > 0" }, {}, "DELTA_VIOLATE_CONSTRAINT_WITH_VALUES"],
  [{}, { metadata: { "delta.invariants": invariant } }, "DELTA_VIOLATE_CONSTRAINT_WITH_VALUES"],
  [{}, { nullable: false }, "DELTA_NOT_NULL_CONSTRAINT_VIOLATED"],
])("a table with %o %o takes only rows that meet it", async (configuration, change, code) => {
  const path = await tableOf("1a");
  commit(path, 1, changedMetadata(path, configuration, onId(change)));
  await expectRefusal(path, () => save(frameOf("2a").drop("id"), path), { code });
  await save("2a", path);
  expect(await textOf(path)).toBe("1a 2a");
});

test.each([
  ["rowTracking", () => protocolWith([], ["rowTracking"])],
  ["generatedColumns", (path) => changedMetadata(path, {}, onId({ metadata: { "delta.generationExpression": "1" } }))],
  ["identityColumns", (path) => changedMetadata(path, {}, onId({ metadata: { "delta.identity.start": 1 } }))],
  ["no_such_function", (path) => changedMetadata(path, { "delta.constraints.c": "no_such_function(id)" })],
])("a table that needs %s is read, and a write is refused by that name", async (name, action) => {
  const path = await tableOf("1a");
  commit(path, 1, action(path));
  const error = { code: "DELTA_UNSUPPORTED_FEATURES_FOR_WRITE", reason: expect.stringContaining(name) };
  await expectRefusal(path, () => save("2a", path), error);
  expect(await textOf(path)).toBe("1a");
});

test("an append-only table is not overwritten", async () => {
  const appendOnly = await tableOf("1a", { "delta.appendOnly": true });
  const overwrite = () => save("2a", appendOnly, { mode: "overwrite" });
  await expectRefusal(appendOnly, overwrite, { code: "DELTA_CANNOT_MODIFY_APPEND_ONLY" });
});

test("a table in the catalog takes SQL, and a path can be queried", async () => {
  const warehouse = tempFolder();
  const own = createSession({ plugins: [delta(), writer()], warehouse });
  await own.sql("CREATE TABLE t (id bigint, part string) USING delta PARTITIONED BY (part)");
  await own.sql("INSERT INTO t VALUES (1, 'a'), (2, 'b')");
  await own.sql("INSERT OVERWRITE t PARTITION (part = 'b') VALUES (3)");
  expect(await textOf(join(warehouse, "t"))).toBe("1a 3b");
  expect(await (await own.sql(`SELECT sum(id) AS n FROM delta.\`${warehouse}/t\``)).collect()).toEqual([{ n: 4n }]);
});
