import { describe, expect, test } from "vitest";
import { failureOf, testDatabase, valuesOf } from "./database.js";

const { server, sql, url, read, session, newSession, takeWarnings, expectNoBackends } = await testDatabase();

await sql(`
  CREATE SCHEMA "Sales";
  CREATE TABLE "Sales"."Order Lines" AS SELECT 1 AS "Line ""No""";
  CREATE TABLE "Mixed" AS SELECT 2 AS v;
  CREATE TABLE "Both" AS SELECT 3 AS v;
  CREATE TABLE "both" AS SELECT 4 AS v;
  CREATE TABLE keys (k int8);
  INSERT INTO keys VALUES (1), (50), (NULL);
  CREATE VIEW seen AS SELECT 5 AS v;
  CREATE TABLE many AS SELECT i AS id, DATE '2024-01-01' + i % 100 AS day,
    TIMESTAMPTZ '2024-01-01 00:00+00' + i * INTERVAL '1 minute' AS at FROM generate_series(1, 5000) i`);

const ALL_IDS = Array.from({ length: 5000 }, (_, i) => i + 1);
const sortedIds = async (frame) => (await valuesOf(frame)).sort((a, b) => a - b);
const partitionsOf = async (frame) => /Partitions: (.*)/.exec(await (await frame).explainString())?.[1] ?? "1";

describe("what is read", () => {
  test.each([
    ['"Sales"."Order Lines"', 1],
    ["Mixed", 2],
    ['public."Both"', 3],
    ["Both", 4],
    ["seen", 5],
    ["(SELECT 6 AS v) AS t -- a comment", 6],
  ])("dbtable %s", async (table, value) => {
    expect(await valuesOf(read(table))).toEqual([value]);
  });

  test("a query, with or without a prefix", async () => {
    const reader = session.read.format("jdbc").option("url", url);
    expect(await valuesOf(reader.option("query", "SELECT 7;").load())).toEqual([7]);
    const prefixed = reader.options({ prepareQuery: "WITH w AS (SELECT 8)", query: "SELECT * FROM w -- all" });
    expect(await valuesOf(prefixed.load())).toEqual([8]);
  });

  test("the columns that a schema picks", async () => {
    const frame = await session.read.schema("day STRING, ID BIGINT").jdbc(url, "many");
    expect(await frame.filter("id = 1").collect()).toEqual([{ day: "2024-01-02", ID: 1n }]);
    const strict = session.read.schema("k BIGINT NOT NULL").jdbc(url, "keys");
    expect(await failureOf(valuesOf(strict))).toMatchObject({ code: "NOT_NULL_ASSERT_VIOLATION", column: "k" });
  });

  test("a table on the search path", async () => {
    expect(await valuesOf(read('"Order Lines"', { currentSchema: '"Sales"' }))).toEqual([1]);
  });

  test("a read changes nothing, and runs one statement", async () => {
    await sql("CREATE SEQUENCE counter");
    expect((await failureOf(valuesOf(read("(SELECT nextval('counter')) t")))).message).toContain("read-only");
    expect((await failureOf(read("keys; COMMIT; DROP TABLE keys; SELECT 1"))).code).toBe("PARSE_SYNTAX_ERROR");
    expect(await (await read("keys")).count()).toBe(3);
  });

  test.each([
    ["nowhere", {}, "TABLE_OR_VIEW_NOT_FOUND"],
    ["(SELECT 1 AS a, 2 AS a) t", {}, "COLUMN_ALREADY_EXISTS"],
    ["keys", { query: "SELECT 1" }, "INVALID_OPTION"],
    ["keys", { numPartition: 2 }, "UNKNOWN_OPTION"],
    ["keys", { predicates: [] }, "INVALID_OPTION"],
    ["keys", { partitionColumn: "k", numPartitions: 2 }, "INVALID_OPTION"],
    ["keys", { partitionColumn: "k", lowerBound: 2, upperBound: 1, numPartitions: 2 }, "INVALID_OPTION"],
    ["keys", { partitionColumn: "k", lowerBound: "a", upperBound: 1, numPartitions: 2 }, "INVALID_OPTION"],
    ["keys", { partitionColumn: "j", lowerBound: 1, upperBound: 2, numPartitions: 2 }, "UNRESOLVED_COLUMN"],
    ["(SELECT 'a' AS k) t", { partitionColumn: "k", lowerBound: 1, upperBound: 2, numPartitions: 2 }, "INVALID_OPTION"],
  ])("%s with %j is refused", async (table, options, code) => {
    expect((await failureOf(read(table, options))).code).toBe(code);
    await expectNoBackends();
  });
});

test("a role with grants on some columns reads those, and no others", async () => {
  await sql(`CREATE ROLE clerk LOGIN PASSWORD 'clerk'; GRANT SELECT (id, day) ON many TO clerk`);
  const frame = await session.read.jdbc(server.jdbcUrl, "many", { user: "clerk", password: "clerk", numPartitions: 2 });
  expect([await sortedIds(frame.select("id")), await frame.count()]).toEqual([ALL_IDS, 5000]);
  expect((await failureOf(frame.collect())).code).toBe("PERMISSION_DENIED");
});

describe("a numeric with more places than decimal(38,18)", () => {
  test.each([
    ["(SELECT avg(v) FROM unnest('{0,0,1}'::int[]) v)", "0.333333333333333333"],
    ["-2::numeric / 3", "-0.666666666666666667"],
    ["5e-19", "0.000000000000000001"],
    ["4.9e-19", "0.000000000000000000"],
    ["1e-300", "0.000000000000000000"],
    ["9999.9999999999999999995", "10000.000000000000000000"],
    ["ARRAY[1::numeric / 3]", ["0.333333333333333333"]],
  ])("%s is rounded, with a warning", async (value, rounded) => {
    takeWarnings();
    expect([await valuesOf(read(`(SELECT ${value} AS v) t`)), takeWarnings()]).toEqual([[rounded], ["DIGITS_DROPPED"]]);
  });

  test("keeps them all as the hinted string, and gives no warning then", async () => {
    takeWarnings();
    const values = await valuesOf(read("(SELECT 1::numeric / 3 AS v) t", { customSchema: "v STRING" }));
    expect([values, takeWarnings()]).toEqual([[`0.${"3".repeat(20)}`], []]);
  });

  test.each([true, false])("is compared, grouped and added as rounded, with pushdown %s", async (pushes) => {
    const table = "(SELECT unnest(ARRAY[1::numeric / 3, 0.3333333333333333334, 0.3333333333333333331]) AS v) t";
    const frame = await read(table, { pushDownPredicate: pushes, pushDownAggregate: pushes });
    const third = "0.333333333333333333";
    const counts = { [`v = ${third}`]: 3, [`v > ${third}`]: 0, [`v <= ${third}`]: 3, [`v NOT IN (${third}, 1)`]: 0 };
    for (const [filter, count] of Object.entries(counts))
      expect(await frame.filter(filter).count(), filter).toBe(count);
    expect(await frame.groupBy("v").count().collect()).toEqual([{ v: third, count: 3n }]);
    takeWarnings();
    expect([await valuesOf(frame.selectExpr("sum(v)")), takeWarnings()]).toEqual([
      ["0.999999999999999999"],
      ["DIGITS_DROPPED"],
    ]);
  });
});

describe("partitions", () => {
  test.each([
    [0, 100, 4, [25, 50, 75]],
    [1, 100, 3, [34, 67]],
    [0, 10, 4, [3, 5, 7]],
    [1, 4, 10, [2, 3]],
    [0, 10, 3, [3, 6]],
    [1, 3, 10, [2]],
    [5, 5, 3, []],
    [-(2n ** 63n), 2n ** 63n - 1n, 2, [0]],
  ])("from %s to %s in %s are cut where Spark cuts, and hold every row once", async (lower, upper, count, cuts) => {
    const frame = await session.read.jdbc(url, "keys", "K", lower, upper, count);
    expect((await partitionsOf(frame)).match(/(?<=< )-?\d+/g) ?? []).toEqual(cuts.map(String));
    expect((await valuesOf(frame)).map(String).sort()).toEqual(["1", "50", "null"]);
  });

  test.each([
    ["day", "2024-01-11", "2024-01-31", "DATE '2024-01-21'"],
    ["at", "2024-01-01 00:00:00", "2024-01-03 00:00:00", "TIMESTAMPTZ '2024-01-02 00:00:00+00'"],
  ])("follow the column %s", async (partitionColumn, lowerBound, upperBound, cut) => {
    const frame = await read("many", { partitionColumn, lowerBound, upperBound, numPartitions: 2 });
    expect(await partitionsOf(frame)).toContain(cut);
    expect(await sortedIds(frame)).toEqual(ALL_IDS);
  });

  test("follow a list of predicates, each of which stays whole beside a filter", async () => {
    const frame = await session.read.jdbc(url, "many", ["id = 9 OR id = 1", "id = 3 -- three"]);
    expect(await valuesOf(frame.filter("id > 1"))).toEqual([9, 3]);
    expect(await valuesOf(read("many", { predicates: '["id = 2", "id = 1"]' }))).toEqual([2, 1]);
  });

  test("need no column for a table, also one that is partitioned or has grown", async () => {
    await sql(`
      CREATE TABLE split (id int) PARTITION BY RANGE (id);
      CREATE TABLE split_low PARTITION OF split FOR VALUES FROM (0) TO (1000);
      CREATE TABLE split_high PARTITION OF split DEFAULT;
      INSERT INTO split SELECT generate_series(1, 3000)`);
    const frame = await read("split", { numPartitions: 4 });
    await sql("INSERT INTO split SELECT generate_series(3001, 5000)");
    expect(await partitionsOf(frame)).toMatch(/^4 /);
    expect(await sortedIds(frame)).toEqual(ALL_IDS);
  });

  test("of a view need a column, and the user is told", async () => {
    takeWarnings();
    expect(await valuesOf(read("seen", { numPartitions: 4 }))).toEqual([5]);
    expect(takeWarnings()).toEqual(["NOT_PARTITIONED"]);
  });

  test("are read on worker threads too", async () => {
    const table = "(SELECT * FROM many) t";
    expect(await sortedIds(newSession({ threads: 2 }).read.jdbc(url, table, "id", 1, 5000, 12))).toEqual(ALL_IDS);
  });
});

// Behind a pooler the statement that makes the change would be part of the read, and be undone with it.
describe.skipIf(server.isPooled)("a change in the middle of a read", () => {
  /** The connections describe the table, hold the snapshot, and read the two partitions. The last makes the change. */
  async function readDuring(table, change) {
    await sql(`CREATE TABLE ${table} AS SELECT unnest('{1,99}'::int[]) AS k; CREATE SEQUENCE ${table}_logins`);
    const sessionInitStatement = `DO $$ BEGIN IF nextval('${table}_logins') = 4 THEN ${change}; END IF; END $$`;
    const partitioning = { partitionColumn: "k", lowerBound: 0, upperBound: 100, numPartitions: 2 };
    return valuesOf(read(table, { ...partitioning, sessionInitStatement }));
  }

  test("does not show a row twice that moves between partitions", async () => {
    expect(await readDuring("moved", "UPDATE moved SET k = 98 WHERE k = 1")).toEqual([1, 99]);
    expect(await sql("SELECT k FROM moved ORDER BY k")).toEqual([{ k: 98 }, { k: 99 }]);
  });

  test("does no harm if it adds an index", async () => {
    expect(await readDuring("indexed", "CREATE INDEX ON indexed (k)")).toEqual([1, 99]);
  });

  test.each([
    ["emptied", "TRUNCATE emptied"],
    ["remade", "DROP TABLE remade; CREATE TABLE remade (k int)"],
  ])("is an error if the table is %s, which a snapshot does not outlast", async (table, change) => {
    expect((await failureOf(readDuring(table, change))).code).toBe("TABLE_CHANGED");
  });

  test("of a column's type is not misread", async () => {
    await sql("CREATE TABLE altered AS SELECT 1 AS v");
    const frame = await read("altered");
    await sql("ALTER TABLE altered ALTER v TYPE float4");
    expect(await failureOf(frame.collect())).toMatchObject({ code: "TABLE_CHANGED", column: "v" });
  });
});
