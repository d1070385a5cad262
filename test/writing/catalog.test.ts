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
