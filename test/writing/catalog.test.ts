import { cpSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createSession } from "millrace";
import { expect, onTestFinished, test } from "vitest";
import { tempFolder } from "../support/temp-folder.mjs";
import { lines, outcome } from "./folders.mjs";

function sessionOver(warehouse) {
  const session = createSession({ warehouse, threads: 1 });
  onTestFinished(() => session.close());
  return session;
}

async function setUp(...statements) {
  const warehouse = join(tempFolder(), "warehouse");
  const session = sessionOver(warehouse);
  for (const statement of statements) await session.sql(statement);
  return { warehouse, session, rows: (text) => lines(session.sql(text)) };
}

test("a warehouse of the first release opens as the database default, and can be altered", async () => {
  const { warehouse, session, rows } = await setUp();
  cpSync(new URL("released/warehouse", import.meta.url), warehouse, { recursive: true });
  expect(await rows("SHOW TABLES")).toEqual(["default,notes,false", "default,orders,false"]);
  await session.sql("INSERT INTO notes VALUES ('longer', 'y')");
  expect(await rows("SELECT * FROM spark_catalog.default.notes")).toEqual(["long,x", "longer,y"]);
  await session.sql("ALTER TABLE orders ADD COLUMN n INT");
  await session.sql("ALTER TABLE orders RENAME TO sales");
  await session.sql("INSERT INTO sales VALUES (3, 30, 'a')");
  expect(await rows("SELECT id, coalesce(n, 0), k FROM sales")).toEqual(["1,0,a", "2,0,b", "3,30,a"]);
});

test("databases and views outlive their session, and session.catalog sees them", async () => {
  const { warehouse } = await setUp(
    "CREATE DATABASE shop COMMENT 'ours'",
    "USE shop",
    "CREATE TABLE t AS SELECT 1 AS a",
    "CREATE VIEW v AS SELECT a + 1 AS b FROM t",
  );
  const later = sessionOver(warehouse);
  await later.sql("CREATE TEMP VIEW t AS SELECT 7 AS a");
  expect(await lines(later.table("shop.v"))).toEqual(["2"]);
  expect(await later.catalog.getDatabase("SHOP")).toEqual({
    name: "shop",
    description: "ours",
    locationUri: join(warehouse, "shop.db"),
  });
  await later.catalog.setCurrentDatabase("shop");
  await later.range(1).write.saveAsTable("u");
  expect((await later.catalog.listTables()).map(({ name, tableType }) => `${name} ${tableType}`)).toEqual([
    "t MANAGED",
    "u MANAGED",
    "v VIEW",
    "t TEMPORARY",
  ]);
  expect(await outcome(later.range(1).write.mode("overwrite").saveAsTable("v"))).toBe("EXPECT_TABLE_NOT_VIEW");
  await later.sql("DROP DATABASE shop CASCADE");
  expect(existsSync(join(warehouse, "shop.db"))).toBe(false);
});

test("a database cannot share a folder with another", async () => {
  const { warehouse, session } = await setUp();
  expect(await outcome(session.sql("CREATE DATABASE twin LOCATION ?", [warehouse]))).toBe("LOCATION_ALREADY_EXISTS");
});

test("of changes made at once none is lost, and one CREATE wins", async () => {
  const { warehouse, rows } = await setUp("CREATE TABLE t AS SELECT 0 AS a");
  const each = (text) => Promise.all([1, 2, 3].map((n) => outcome(sessionOver(warehouse).sql(text(n)))));
  await Promise.all([
    each((n) => `ALTER TABLE t ADD COLUMN c${n} INT`),
    each((n) => `INSERT INTO t (a) VALUES (${n})`),
  ]);
  expect(await rows("SHOW COLUMNS IN t")).toEqual(["a", "c1", "c2", "c3"]);
  expect(await rows("SELECT a FROM t")).toEqual(["0", "1", "2", "3"]);
  const outcomes = await each((n) => `CREATE VIEW v AS SELECT ${n} AS n`);
  expect(outcomes.filter((code) => code === "TABLE_OR_VIEW_ALREADY_EXISTS")).toHaveLength(2);
});

test("a rename that stopped before the folder moved leaves the table under its old name", async () => {
  const { warehouse, rows } = await setUp("CREATE TABLE t AS SELECT 1 AS a");
  const stored = JSON.parse(readFileSync(join(warehouse, ".catalog/t.json"), "utf8"));
  for (const name of ["t", "u"]) {
    writeFileSync(join(warehouse, `.catalog/${name}.json`), JSON.stringify({ ...stored, name, isMoving: true }));
  }
  expect(await rows("SHOW TABLES")).toEqual(["default,t,false"]);
  expect(await rows("TABLE t")).toEqual(["1"]);
});

test("an external table keeps its files through a rename, and its partitions are never dropped", async () => {
  const { session, rows } = await setUp();
  await session.sql("CREATE TABLE t USING json PARTITIONED BY (k) LOCATION ? AS SELECT 1 AS a, 2 AS k", [
    join(tempFolder(), "t"),
  ]);
  await session.sql("ALTER TABLE t RENAME TO u");
  await session.sql("ALTER TABLE u ADD COLUMN b INT");
  await session.sql("INSERT INTO u VALUES (3, 4, 5)");
  expect(await outcome(session.sql("ALTER TABLE u DROP PARTITION (k = 2)"))).toBe("UNSUPPORTED_FEATURE");
  expect(await rows("SELECT a, coalesce(b, 0), k FROM u")).toEqual(["1,0,2", "3,4,5"]);
});

test("ALTER TABLE on a Delta table is a commit to its log, and its rows can be changed in any database", async () => {
  const { warehouse, session, rows } = await setUp(
    "CREATE DATABASE shop",
    "CREATE TABLE shop.t (id INT, code CHAR(2)) USING delta",
    "INSERT INTO shop.t VALUES (1, 'a')",
    "ALTER TABLE shop.t SET TBLPROPERTIES (delta.enableChangeDataFeed = true, team = 'x')",
    "ALTER TABLE shop.t ADD COLUMNS (n BIGINT)",
    "USE shop",
    "UPDATE t SET n = 5, code = 'b' WHERE code = 'a'",
  );
  expect(await rows("TABLE t")).toEqual(["1,b ,5"]);
  expect(await rows("SELECT _change_type FROM table_changes('shop.t', 4)")).toEqual([
    "update_postimage",
    "update_preimage",
  ]);
  expect(await rows("SHOW TBLPROPERTIES t")).toEqual(["delta.enableChangeDataFeed,true", "team,x"]);
  const commit = readFileSync(join(warehouse, "shop.db/t/_delta_log/00000000000000000002.json"), "utf8");
  expect(commit).toContain('"minWriterVersion":4');
  expect(await outcome(session.sql("UPDATE t SET code = 'long'"))).toBe("EXCEED_LIMIT_LENGTH");
  expect(await outcome(session.sql("ALTER TABLE t SET TBLPROPERTIES (delta.columnMapping.mode = 'name')"))).toBe(
    "UNSUPPORTED_FEATURE",
  );
  await session.sql("RESTORE shop.t TO VERSION AS OF 1");
  expect(await rows("TABLE shop.t")).toEqual(["1,a "]);
});

test("a stored function outlives its session, keeps its database, and can use nothing temporary", async () => {
  const { warehouse, session } = await setUp(
    "CREATE DATABASE shop",
    "USE shop",
    "CREATE TABLE t AS SELECT 5 AS a",
    "CREATE FUNCTION plus(n INT) RETURN (SELECT max(a) FROM t) + n",
    "CREATE FUNCTION rows_of(n INT) RETURNS TABLE RETURN SELECT plus(a) AS b FROM t LIMIT n",
    "CREATE VIEW v AS SELECT * FROM rows_of(1)",
    "CREATE TEMPORARY FUNCTION passing() RETURN 1",
    "DECLARE x = 1",
  );
  expect(await lines(sessionOver(warehouse).sql("SELECT shop.plus(b) FROM shop.v"))).toEqual(["15"]);
  expect(await outcome(session.sql("CREATE VIEW w AS SELECT passing() AS a"))).toBe("INVALID_TEMP_OBJ_REFERENCE");
  expect(await outcome(session.sql("CREATE FUNCTION f() RETURN x"))).toBe("UNRESOLVED_COLUMN");
  expect(await outcome(session.sql("CREATE OR REPLACE FUNCTION plus(n INT) RETURN plus(n)"))).toBe(
    "CYCLIC_FUNCTION_REFERENCE",
  );
});

test.each(["parquet", "delta"])(
  "a session's dynamic overwrite spares a %s table's other partitions, but TRUNCATE does not",
  async (format) => {
    const { session, rows } = await setUp(
      `CREATE TABLE t USING ${format} PARTITIONED BY (k) AS SELECT * FROM VALUES (1, 1), (2, 2) u(a, k)`,
      "SET spark.sql.sources.partitionOverwriteMode = dynamic",
      "INSERT OVERWRITE t VALUES (3, 2)",
    );
    expect(await rows("TABLE t")).toEqual(["1,1", "3,2"]);
    const path = join(tempFolder(), "out");
    for (const k of [1, 2]) {
      await (await session.sql("SELECT * FROM t WHERE k = ?", [k])).write
        .format(format)
        .partitionBy("k")
        .mode("overwrite")
        .save(path);
    }
    expect(await lines(session.read.format(format).load(path))).toEqual(["1,1", "3,2"]);
    await session.sql("TRUNCATE TABLE t");
    expect(await rows("TABLE t")).toEqual([]);
  },
);

test("SET refuses a key that it would not follow, and RESET brings back the session's own value", async () => {
  const { session, rows } = await setUp("-- Seoul\nSET TIME ZONE 'Asia/Seoul';", "RESET");
  expect(await rows("SELECT hour(TIMESTAMP '2024-01-01 00:00:00Z')")).toEqual(["0"]);
  expect(await outcome(session.sql("SET spark.sql.groupByOrdinal = false"))).toBe("CANNOT_MODIFY_CONFIG");
});

test("a script's variables reach UPDATE and INSERT, and an endless script can be cancelled", async () => {
  const { session, rows } = await setUp(
    "CREATE TABLE t (a INT) USING delta",
    "BEGIN DECLARE n = 4; DECLARE name = 't'; INSERT INTO IDENTIFIER(name) VALUES (n); UPDATE t SET a = a + n WHERE a = n; END",
  );
  expect(await rows("TABLE t")).toEqual(["8"]);
  expect(
    await outcome(session.sql("BEGIN l: LOOP ITERATE l; END LOOP; END", [], { signal: AbortSignal.timeout(20) })),
  ).toBe("CANCELLED");
});

test("a warehouse outside allowPaths does not get in the way of files and functions", async () => {
  const session = createSession({ warehouse: tempFolder(), allowPaths: ["absent"], threads: 1 });
  expect(await outcome(session.sql("SELECT * FROM parquet.absent"))).toBe("PATH_NOT_FOUND");
  expect(await outcome(session.sql("SELECT nothing(1)"))).toBe("UNRESOLVED_ROUTINE");
});

test("a CHAR column is padded in a fixed partition, and in files that another program wrote", async () => {
  const { session, rows } = await setUp(
    "CREATE TABLE p (n INT, c CHAR(3)) PARTITIONED BY (c)",
    "INSERT INTO p PARTITION (c = 'a') VALUES (1)",
    "INSERT OVERWRITE p PARTITION (c = 'a') VALUES (2)",
  );
  expect(await rows("TABLE p")).toEqual(["2,a  "]);
  const folder = tempFolder();
  writeFileSync(join(folder, "codes.json"), '{"c":"a"}\n{"c":"long"}\n');
  await session.sql("CREATE TABLE e (c CHAR(3)) USING json LOCATION ?", [folder]);
  expect(await rows("SELECT e.c FROM e WHERE c IN ('a', 'long')")).toEqual(["a  ", "long"]);
});

test("a Delta table refuses a default, and takes the rows of a table that has one", async () => {
  const { session, rows } = await setUp(
    "CREATE TABLE t (a INT DEFAULT 1)",
    "INSERT INTO t VALUES (DEFAULT)",
    "CREATE TABLE d USING delta AS SELECT * FROM t",
  );
  expect(await rows("TABLE d")).toEqual(["1"]);
  expect(await outcome(session.sql("CREATE TABLE e (a INT DEFAULT 1) USING delta"))).toBe("UNSUPPORTED_FEATURE");
});
