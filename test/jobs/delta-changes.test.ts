import { join } from "node:path";
import fc from "fast-check";
import { createSession, DeltaTable } from "millrace";
import { col, lit } from "millrace/functions";
import { describe, expect, test } from "vitest";
import { tempFolder } from "../support/temp-folder.mjs";

const session = createSession({ threads: 1, onWarning: () => {} });
const SCHEMA = "id int, qty int, day string";
const FEED = { "delta.enableChangeDataFeed": true };
const arrays = (frame) => frame.collect({ rows: "array" });
const rows = (values, schema = SCHEMA) => session.createDataFrame(values, schema);
const load = (path, options) => session.read.format("delta").load(path, options);
const content = async (path, options) => arrays((await load(path, options)).orderBy("id", "qty"));
const sql = async (text, parameters) => arrays(await session.sql(text, parameters));

/** A table with one commit, and so at least one file, for each list of rows. */
async function tableOf(commits, options = {}, schema = SCHEMA) {
  const path = join(tempFolder(), "table");
  for (const values of commits) await rows(values, schema).write.format("delta").mode("append").save(path, options);
  return { path, name: `delta.\`${path}\``, table: await DeltaTable.forPath(session, path) };
}

const THREE_FILES = [
  [
    [1, 10, "mon"],
    [2, 20, "mon"],
  ],
  [[3, 30, "tue"]],
  [[4, null, "wed"]],
];

async function changesOf(path, startingVersion) {
  const feed = await load(path, { readChangeFeed: true, startingVersion });
  return arrays(feed.select("_commit_version", "_change_type", "id", "qty").orderBy("_commit_version", "id", "qty"));
}

describe("MERGE", () => {
  const CLAUSES = {
    "WHEN MATCHED AND s.qty > 2 THEN DELETE": ["matched", (_, s) => s[1] > 2, () => undefined],
    "WHEN MATCHED AND t.qty < s.qty THEN UPDATE SET *": [
      "matched",
      (t, s) => t[1] !== null && t[1] < s[1],
      (_, s) => s,
    ],
    "WHEN MATCHED THEN UPDATE SET t.qty = 9": ["matched", () => true, (t) => [t[0], 9, t[2]]],
    "WHEN NOT MATCHED AND qty = 1 THEN INSERT (id, day) VALUES (id, 'new')": [
      "source",
      (_, s) => s[1] === 1,
      (_, s) => [s[0], null, "new"],
    ],
    "WHEN NOT MATCHED THEN INSERT *": ["source", () => true, (_, s) => s],
    "WHEN NOT MATCHED BY SOURCE AND qty > 1 THEN UPDATE SET day = 'old'": [
      "target",
      (t) => t[1] > 1,
      (t) => [t[0], t[1], "old"],
    ],
    "WHEN NOT MATCHED BY SOURCE AND day = 'mon' THEN DELETE": ["target", (t) => t[2] === "mon", () => undefined],
  };

  /** A merge by nested loops. */
  function merged(target, source, texts) {
    const apply = (kind, t, s) => {
      const clause = texts.map((text) => CLAUSES[text]).find(([own, meets]) => own === kind && meets(t, s));
      return clause === undefined ? t : clause[2](t, s);
    };
    const matches = (t, s) => t[0] !== null && t[0] === s[0];
    const kept = target.map((t) => {
      const s = source.find((own) => matches(t, own));
      return apply(s === undefined ? "target" : "matched", t, s);
    });
    const added = source.filter((s) => !target.some((t) => matches(t, s))).map((s) => apply("source", undefined, s));
    return [...kept, ...added].filter((row) => row !== undefined);
  }

  test("any clauses give the rows of a merge by nested loops, and the change feed leads from the old rows to them", async () => {
    const row = fc.tuple(fc.option(fc.nat(6)), fc.option(fc.nat(4)), fc.constantFrom("mon", "tue"));
    const cases = fc.tuple(
      fc.array(fc.array(row, { minLength: 1, maxLength: 4 }), { minLength: 1, maxLength: 3 }),
      fc.uniqueArray(row, { selector: ([id]) => id, maxLength: 5 }),
      fc.subarray(Object.keys(CLAUSES), { minLength: 1 }),
      fc.constantFrom({}, { partitionBy: "day" }, { "delta.columnMapping.mode": "name" }),
    );
    const sorted = (values) => values.map((own) => JSON.stringify(own)).sort();
    const property = fc.asyncProperty(cases, async ([commits, source, clauses, options]) => {
      const { path, name } = await tableOf(commits, { ...FEED, ...options });
      await sql(`MERGE INTO ${name} t USING ? s ON t.id = s.id ${clauses.join(" ")}`, [rows(source)]);
      const expected = sorted(merged(commits.flat(), source, clauses));
      expect(sorted(await content(path))).toEqual(expected);
      const feed = await load(path, { readChangeFeed: true, startingVersion: 0 });
      const ofKinds = (kinds) => feed.filter(`_change_type IN (${kinds})`).select("id", "qty", "day");
      const [gained, lost] = [ofKinds("'insert', 'update_postimage'"), ofKinds("'delete', 'update_preimage'")];
      expect([sorted(await arrays(gained.exceptAll(lost))), await lost.exceptAll(gained).count()]).toEqual([
        expected,
        0,
      ]);
    });
    await fc.assert(property, { seed: 16, numRuns: 25 });
  });

  test("only the files that hold a change are written again, and the result counts the rows", async () => {
    const { path, table } = await tableOf(THREE_FILES);
    const before = (await load(path)).inputFiles();
    const source = rows([
      [2, 21, "mon"],
      [3, 0, "tue"],
      [5, 50, "thu"],
    ]);
    const merge = table.alias("t").merge(source, col("t.id").eq(source.col("id")));
    const result = await merge.whenMatchedUpdateAll(source.col("qty").gt(0)).whenNotMatchedInsertAll().execute();
    expect(await result.collect()).toEqual([
      { num_affected_rows: 2n, num_updated_rows: 1n, num_deleted_rows: 0n, num_inserted_rows: 1n },
    ]);
    const after = (await load(path)).inputFiles();
    expect(before.filter((file) => after.includes(file))).toEqual(before.slice(1));
    const [{ operation, operationMetrics }] = await (await table.history(1)).collect();
    expect([operation, operationMetrics.get("numTargetRowsCopied")]).toEqual(["MERGE", "1"]);
  });

  test("PySpark's and Scala's forms of each clause do the same", async () => {
    const source = rows([
      [1, 1, "x"],
      [7, 7, "x"],
    ]).alias("s");
    const forms = [
      (merge) =>
        merge
          .whenMatchedUpdate({ condition: "s.qty > 0", set: { qty: "t.qty + s.qty" } })
          .whenNotMatchedInsert({ values: { id: "s.id", day: lit("new") } })
          .whenNotMatchedBySourceDelete("t.id > 2"),
      (merge) =>
        merge
          .whenMatched("s.qty > 0")
          .updateExpr({ "t.qty": "t.qty + s.qty" })
          .whenNotMatched()
          .insert({ id: col("s.id"), day: "'new'" })
          .whenNotMatchedBySource("t.id > 2")
          .delete(),
    ];
    for (const form of forms) {
      const { path, table } = await tableOf(THREE_FILES);
      await form(table.as("t").merge(source, "t.id = s.id")).execute();
      expect(await content(path)).toEqual([
        [1, 11, "mon"],
        [2, 20, "mon"],
        [7, null, "new"],
      ]);
    }
  });

  test("two source rows for one row are an error, unless both only delete it", async () => {
    const { path, table } = await tableOf(THREE_FILES);
    const merge = table.alias("t").merge(
      rows([
        [1, 5, "a"],
        [1, 6, "b"],
      ]).alias("s"),
      "t.id = s.id",
    );
    await expect(merge.whenMatchedUpdateAll().execute()).rejects.toMatchObject({
      code: "DELTA_MULTIPLE_SOURCE_ROW_MATCHING_TARGET_ROW_IN_MERGE",
    });
    expect(await content(path)).toEqual(THREE_FILES.flat());
    expect((await (await merge.whenMatchedDelete().execute()).first()).num_deleted_rows).toBe(1n);
  });

  test("schema evolution adds columns and nested fields, and structs match by name", async () => {
    const { path, name } = await tableOf(
      [
        [
          [1, 1, { a: 1, b: 2 }, [{ x: 1 }]],
          [2, 2, null, null],
        ],
      ],
      {},
      "id int, qty int, s struct<a:int,b:int>, l array<struct<x:int>>",
    );
    const source = rows(
      [[2, { c: "new", b: 5 }, [{ y: 2, x: 3 }], true]],
      "id int, s struct<c:string,b:int>, l array<struct<y:int,x:int>>, extra boolean",
    );
    const rest = `INTO ${name} t USING ? s2 ON t.id = s2.id WHEN MATCHED THEN UPDATE SET *`;
    await expect(sql(`MERGE ${rest}`, [source])).rejects.toMatchObject({
      code: "DELTA_MERGE_UNRESOLVED_EXPRESSION",
      column: "qty",
    });
    await sql(`MERGE WITH SCHEMA EVOLUTION ${rest}`, [source]);
    expect(await content(path)).toEqual([
      [1, 1, { a: 1, b: 2, c: null }, [{ x: 1, y: null }], null],
      [2, 2, { a: null, b: 5, c: "new" }, [{ x: 3, y: 2 }], true],
    ]);
  });

  test("a source that depends on chance is computed once, and a condition that does is refused", async () => {
    const { path, name } = await tableOf([Array.from({ length: 200 }, (_, id) => [id, 0, "mon"])]);
    await sql(
      `WITH s AS (SELECT id FROM range(200) WHERE uuid() < '8') MERGE INTO ${name} t USING s ON t.id = s.id WHEN MATCHED THEN UPDATE SET qty = 1`,
    );
    expect((await content(path)).map(([id]) => id)).toEqual([...Array(200).keys()]);
    await expect(sql(`DELETE FROM ${name} WHERE rand() < 0.5`)).rejects.toMatchObject({
      code: "DELTA_NON_DETERMINISTIC_FUNCTION_NOT_SUPPORTED",
    });
  });

  test("racing merges lose nothing: each commits or reports a conflict", async () => {
    const { path, table } = await tableOf([[[1, 0, "mon"]]]);
    const add = async (id) => {
      const merge = table.alias("t").merge(
        rows([
          [1, 1, "mon"],
          [id, 1, "tue"],
        ]).alias("s"),
        "t.id = s.id",
      );
      for (;;) {
        const error = await merge
          .whenMatchedUpdate({ qty: "t.qty + s.qty" })
          .whenNotMatchedInsertAll()
          .execute()
          .then(
            () => null,
            (own) => own,
          );
        if (error === null) return;
        expect(error.code).toMatch(/^DELTA_CONCURRENT_/);
      }
    };
    await Promise.all([2, 2, 3, 3].map(add));
    expect(await content(path)).toEqual([
      [1, 4, "mon"],
      [2, 2, "tue"],
      [3, 2, "tue"],
    ]);
  });

  test("racing inserts of one key conflict, and changes of different partitions do not", async () => {
    const { path, table } = await tableOf(THREE_FILES, { partitionBy: "day" });
    const insert = () =>
      table
        .alias("t")
        .merge(rows([[9, 9, "sun"]]).alias("s"), "t.id = s.id")
        .whenNotMatchedInsertAll()
        .execute();
    await Promise.allSettled([insert(), insert()]);
    await Promise.all(["mon", "tue"].map((day) => table.update(col("day").eq(day), { qty: 0 })));
    expect(await content(path)).toEqual([
      [1, 0, "mon"],
      [2, 0, "mon"],
      [3, 0, "tue"],
      [4, null, "wed"],
      [9, 9, "sun"],
    ]);
  });
});

describe("UPDATE and DELETE", () => {
  test("a row whose condition is null stays, and subqueries may choose rows and values", async () => {
    const { path, name } = await tableOf(THREE_FILES, FEED);
    expect(await sql(`DELETE FROM ${name} WHERE qty > 20`)).toEqual([[1n]]);
    expect(
      await sql(
        `UPDATE ${name} t SET t.qty = (SELECT max(qty) FROM ${name}) + id WHERE id IN (SELECT 1 UNION SELECT 4)`,
      ),
    ).toEqual([[2n]]);
    expect(await content(path)).toEqual([
      [1, 21, "mon"],
      [2, 20, "mon"],
      [4, 24, "wed"],
    ]);
    expect(await changesOf(path, 3)).toEqual([
      [3n, "delete", 3, 30],
      [4n, "update_preimage", 1, 10],
      [4n, "update_postimage", 1, 21],
      [4n, "update_preimage", 4, null],
      [4n, "update_postimage", 4, 24],
    ]);
    expect(await sql(`SELECT id FROM table_changes(?, 3, 3)`, [name])).toEqual([[3]]);
  });

  test("an update may move a row to another partition, and set a field of a null struct", async () => {
    const { path, table } = await tableOf(
      [[[1, 1, "mon", null]]],
      { partitionBy: "day" },
      `${SCHEMA}, s struct<a:int,b:int>`,
    );
    await table.update({ day: lit("tue"), "s.b": "qty" });
    expect(await content(path)).toEqual([[1, 1, "tue", { a: null, b: 1 }]]);
  });

  test("a statement that changes nothing makes no commit, and a delete of all leaves an empty table", async () => {
    const { path, table } = await tableOf(THREE_FILES);
    await table.delete("id > 100");
    expect(await (await table.history()).count()).toBe(3);
    await expect(table.delete(undefined)).rejects.toMatchObject({ code: "INVALID_ARGUMENT" });
    await table.delete();
    expect(await content(path)).toEqual([]);
  });

  test.each([
    ["UPDATE % SET qty = 1, qty = 2", "DELTA_CONFLICT_SET_COLUMN", {}],
    ["UPDATE % SET qyt = 1", "UNRESOLVED_COLUMN", {}],
    ["UPDATE % SET qty = 3000000000", "CAST_OVERFLOW", {}],
    ["DELETE FROM % WHERE id = 1", "DELTA_CANNOT_MODIFY_APPEND_ONLY", { "delta.appendOnly": true }],
    [
      "MERGE INTO % USING range(1) ON true WHEN MATCHED THEN DELETE WHEN MATCHED THEN DELETE",
      "NON_LAST_MATCHED_CLAUSE_OMIT_CONDITION",
      {},
    ],
  ])("%s is refused as %s, and changes nothing", async (text, code, options) => {
    const { path, name } = await tableOf(THREE_FILES, options);
    await expect(sql(text.replace("%", name))).rejects.toMatchObject({ code });
    expect(await content(path)).toEqual(THREE_FILES.flat());
  });

  test("a folder of Parquet files is refused by name", async () => {
    const path = join(tempFolder(), "out");
    await rows([[1, 1, "a"]]).write.parquet(path);
    await expect(sql(`DELETE FROM parquet.\`${path}\``)).rejects.toThrow(/DELETE is not supported on a parquet table/);
  });
});

describe("upsertKeys", () => {
  const upsert = (frame, path, options) =>
    frame.write
      .format("delta")
      .mode("append")
      .save(path, { upsertKeys: "id", ...options });

  test("makes the table, then updates the columns that the frame has and adds the other rows", async () => {
    const path = join(tempFolder(), "table");
    await upsert(
      rows([
        [1, 10, "mon"],
        [2, 20, "mon"],
      ]),
      path,
    );
    const result = await upsert(
      rows(
        [
          [2n, 21],
          [3n, 30],
        ],
        "id bigint, qty double",
      ),
      path,
    );
    expect(result).toMatchObject({ rows: 2, changes: { inserted: 1, updated: 1 } });
    expect(await content(path)).toEqual([
      [1, 10, "mon"],
      [2, 21, "mon"],
      [3, 30, null],
    ]);
  });

  test("refuses a key that comes twice, and a value that the table would change", async () => {
    const { path } = await tableOf(THREE_FILES);
    await expect(
      upsert(
        rows([
          [8, 1, "a"],
          [8, 2, "b"],
        ]),
        path,
      ),
    ).rejects.toThrow(/\(id\) = \(8\) occurs more than once/);
    await expect(upsert(rows([[1, 1.5]], "id int, qty double"), path)).rejects.toThrow(
      /cannot hold the double value 1.5/,
    );
    expect(await content(path)).toEqual(THREE_FILES.flat());
  });
});

describe("upkeep", () => {
  test("OPTIMIZE leaves one file for each chosen partition, the same rows, and nothing in the change feed", async () => {
    const { path, name, table } = await tableOf([...THREE_FILES, ...THREE_FILES], { ...FEED, partitionBy: "day" });
    const before = await content(path);
    expect((await sql(`OPTIMIZE ${name} WHERE day > 'mon'`))[0][1]).toEqual({ numFilesAdded: 2n, numFilesRemoved: 4n });
    await table.optimize().executeCompaction();
    expect(await (await table.detail()).first()).toMatchObject({
      numFiles: 3n,
      partitionColumns: ["day"],
      location: path,
    });
    expect([await content(path), await changesOf(path, 6)]).toEqual([before, []]);
    await expect(sql(`OPTIMIZE ${name} WHERE id = 1`)).rejects.toMatchObject({
      code: "DELTA_NON_PARTITION_COLUMN_REFERENCE",
    });
  });

  test("ZORDER BY puts the rows of each quadrant together", async () => {
    const grid = Array.from({ length: 16 }, (_, cell) => [(cell * 5) % 4, Math.floor(((cell * 5) % 16) / 4), "mon"]);
    const { path, table } = await tableOf([grid.slice(0, 8), grid.slice(8)]);
    await table.optimize().executeZOrderBy("id", "qty");
    const quadrants = (await arrays(await load(path))).map(([x, y]) => (x >> 1) + 2 * (y >> 1));
    expect(quadrants).toEqual([0, 1, 2, 3].flatMap((quadrant) => Array(4).fill(quadrant)));
  });

  test("a table has versions by its name: time travel, history, RESTORE and VACUUM", async () => {
    const own = createSession({ threads: 1, warehouse: tempFolder() });
    const run = async (text, parameters) => arrays(await own.sql(text, parameters));
    await run("CREATE TABLE t USING delta TBLPROPERTIES (delta.enableChangeDataFeed = true) AS SELECT 1 AS id");
    await own
      .sql("SELECT 2 AS id, 'x' AS note")
      .then((frame) => frame.write.mode("append").option("mergeSchema", true).saveAsTable("t"));
    const table = await DeltaTable.forName(own, "t");
    await table.delete("t.id = 1");
    expect(await run("SELECT a.id, b.id FROM t VERSION AS OF 0 a, t b")).toEqual([[1, 2]]);
    const [, [, time]] = await run("DESCRIBE HISTORY t LIMIT 2");
    expect(await run("SELECT count(*) FROM t TIMESTAMP AS OF ?", [time])).toEqual([[2n]]);
    await table.restoreToVersion(0);
    expect(await run("SELECT * FROM t")).toEqual([[1]]);
    await run("RESTORE t TO TIMESTAMP AS OF ?", [time]);
    expect(await run("SELECT * FROM t ORDER BY id")).toEqual([
      [1, null],
      [2, "x"],
    ]);
    expect((await run("DESCRIBE HISTORY t")).map((row) => row[4])).toEqual([
      "RESTORE",
      "RESTORE",
      "DELETE",
      "WRITE",
      "WRITE",
    ]);
    expect(await run("VACUUM t DRY RUN")).toEqual([]);
    await expect(run("VACUUM t RETAIN 0 HOURS")).rejects.toMatchObject({
      code: "DELTA_VACUUM_RETENTION_PERIOD_TOO_SHORT",
    });
  });

  test("RESTORE refuses a version whose files are gone", async () => {
    const { table } = await tableOf(THREE_FILES);
    await table.delete("id = 3");
    await table.vacuum(0, { enforceRetentionDuration: false });
    await expect(table.restoreToVersion(2)).rejects.toMatchObject({ code: "DELTA_RESTORE_MISSING_FILES" });
  });

  test("replaceWhere records only the rows that it replaces, and a table without a feed says so", async () => {
    const { path } = await tableOf(THREE_FILES, FEED);
    await rows([[1, 11, "mon"]])
      .write.format("delta")
      .mode("overwrite")
      .save(path, { replaceWhere: "id = 1" });
    expect(await changesOf(path, 3)).toEqual([
      [3n, "delete", 1, 10],
      [3n, "insert", 1, 11],
    ]);
    await expect(changesOf((await tableOf(THREE_FILES)).path, 0)).rejects.toMatchObject({
      code: "DELTA_MISSING_CHANGE_DATA",
    });
  });
});
