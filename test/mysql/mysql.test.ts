// The server is as unlike the engine as it can be made: Latin-1, no strict mode, and another time zone.
import { conformanceChecks } from "@millrace/core/testing";
import { jdbc } from "@millrace/source-jdbc";
import { createSession } from "millrace";
import { afterAll, beforeEach, describe, expect, test } from "vitest";
import { startMariaDb } from "../support/mariadb.mjs";

const { url, sql, stop } = await startMariaDb([
  "--sql-mode=",
  "--default-time-zone=+05:30",
  "--character-set-server=latin1",
]);
const warnings = [];
const session = createSession({ timeZone: "Asia/Tokyo", onWarning: ({ code }) => warnings.push(code) });
const read = (table, options = {}) => session.read.jdbc(url, table, options);
const rowsOf = async (frame) => (await frame).collect({ rows: "array" });
const connections = async () => (await sql("SELECT id FROM information_schema.processlist WHERE user = 'etl'")).length;
const tables = async () => (await sql("SHOW TABLES")).flat();
const people = (...rows) => session.createDataFrame(rows, "id int, name string");
afterAll(stop);
beforeEach(() => void warnings.splice(0));

describe("conformance", () => {
  const DAYS = { date: 1, timestamp_ntz: 86_400e6 };
  const checks = conformanceChecks({
    format: "jdbc",
    plugins: [jdbc()],
    types:
      "boolean byte short int long float double decimal(10,2) decimal(38,10) string binary date timestamp timestamp_ntz".split(
        " ",
      ),
    canHold: (value, { kind }) => {
      if (value === null) return true;
      if (kind === "timestamp") return value >= 1_000_000n && value < 2n ** 31n * 1_000_000n;
      if (kind in DAYS) return Number(value) / DAYS[kind] >= -719_162 && Number(value) / DAYS[kind] < 2_932_896;
      return typeof value !== "number" || (Number.isFinite(value) && !Object.is(value, -0));
    },
    place: ({ name }) => ({ options: { url, dbtable: name } }),
    held: connections,
  });
  for (const { name, run } of checks) test(name, run);
});

describe("reading", () => {
  test.each([
    ["TINYINT UNSIGNED", "255", "smallint", 255],
    ["INT UNSIGNED", "4294967295", "bigint", 4294967295n],
    ["BIGINT UNSIGNED", "18446744073709551615", "decimal(20,0)", "18446744073709551615"],
    ["INT(5) ZEROFILL", "42", "bigint", 42n],
    ["TINYINT(1)", "1", "boolean", true],
    ["BIT(1)", "1", "boolean", true],
    ["BIT(9)", "257", "binary", Uint8Array.of(1, 1)],
    ["FLOAT", "16777216", "float", 16777216],
    ["DECIMAL(65,1)", `${"9".repeat(60)}.5`, "string", `${"9".repeat(60)}.5`],
    ["DATETIME(6)", "'2024-03-09 10:00:00.000001'", "timestamp_ntz", "2024-03-09T10:00:00.000001"],
    ["TIMESTAMP(3)", "'2024-03-09 10:00:00.123'", "timestamp", new Date("2024-03-09T10:00:00.123Z")],
    ["TIME", "'-838:59:59'", "string", "-838:59:59"],
    ["YEAR", "2024", "smallint", 2024],
    ["JSON", `'{"a": 1.10}'`, "string", '{"a": 1.10}'],
    ["ENUM('é')", "'é'", "string", "é"],
    ["LONGTEXT", "REPEAT('é', 70000)", "string", "é".repeat(70000)],
  ])("%s keeps its value", async (declaration, literal, type, value) => {
    await sql(`CREATE OR REPLACE TABLE one (x ${declaration} NULL); INSERT INTO one VALUES (${literal}), (NULL)`);
    const frame = await read("one");
    expect([frame.dtypes, await rowsOf(frame)]).toEqual([[["x", type]], [[value], [null]]]);
  });

  test("a zero date and a tinyint(1) of 2 are errors whose hints get the data", async () => {
    await sql(
      "CREATE TABLE odd (day DATE NOT NULL, flag TINYINT(1)); INSERT INTO odd VALUES ('0000-00-00', 2), ('2024-01-02', 0)",
    );
    await expect((await read("odd")).select("day").collect()).rejects.toThrow(/zeroDateTimeBehavior/);
    await expect((await read("odd")).select("flag").collect()).rejects.toThrow(/tinyInt1isBit/);
    const lenient = await read("odd", { zeroDateTimeBehavior: "convertToNull", tinyInt1isBit: false });
    expect(await rowsOf(lenient.filter("day IS NULL"))).toEqual([[null, 2]]);
    expect((await rowsOf(read("odd", { customSchema: "day string, flag int" })))[0]).toEqual(["0000-00-00", 2]);
  });

  test("a DATETIME that is read as a timestamp is in the session's zone", async () => {
    const query = "(SELECT CAST('2024-03-09 10:00:00' AS DATETIME) AS at) AS t";
    expect(await rowsOf(read(query, { preferTimestampNTZ: false }))).toEqual([[new Date("2024-03-09T01:00:00Z")]]);
  });

  test("filters, groups and orders are the engine's, whatever the collation", async () => {
    await sql(
      "CREATE TABLE words (word VARCHAR(9), KEY (word)); INSERT INTO words VALUES ('a'), ('A'), ('a '), ('á'), ('B'), ('a%'), (NULL)",
    );
    const words = await read("words");
    expect(await words.filter("word = 'a'").explainString()).toContain("AS BINARY");
    expect(await rowsOf(words.filter("word = 'a'"))).toEqual([["a"]]);
    expect(await rowsOf(words.filter("word IN ('á', '🙂')"))).toEqual([["á"]]);
    expect(await words.filter("word <> 'a'").count()).toBe(5);
    expect(await words.filter("contains(word, 'A') OR endswith(word, '%')").count()).toBe(2);
    expect(await words.groupBy("word").count().count()).toBe(7);
    expect((await rowsOf(words.orderBy("word").limit(4))).flat()).toEqual([null, "A", "B", "a"]);
  });

  test("partitions by the primary key, and by a column, give each row once", async () => {
    await sql(
      "CREATE TABLE many (id INT PRIMARY KEY, n INT); INSERT INTO many SELECT seq, NULLIF(seq % 7, 0) FROM seq_1_to_50000",
    );
    for (const options of [{}, { partitionColumn: "n", lowerBound: 2, upperBound: 6 }]) {
      const frame = await read("many", { numPartitions: 4, ...options });
      expect(await frame.explainString()).toContain("Partitions: 4");
      expect((await rowsOf(frame)).map(([id]) => id).sort((a, b) => a - b)).toEqual(
        Array.from({ length: 50_000 }, (_, index) => index + 1),
      );
    }
  });

  test("a cancelled query stops on the server", async () => {
    const frame = await read("(SELECT SLEEP(100) AS slept FROM seq_1_to_2) AS t");
    await expect(frame.collect({ signal: AbortSignal.timeout(500) })).rejects.toMatchObject({ code: "CANCELLED" });
    await expect.poll(connections).toBe(0);
  });

  test.each([
    [url.replace("s3cr3t", "s3cr3t2"), {}, "AUTHENTICATION_FAILED"],
    [url, { sslmode: "require" }, "TLS_FAILED"],
    [url, {}, "TABLE_OR_VIEW_NOT_FOUND"],
    [url.replace("s3cr3t", "1/s3cr3t"), {}, "INVALID_OPTION"],
  ])("failure %# has its code, and no password", async (place, options, code) => {
    const error = await session.read.jdbc(place, "missing", options).catch((thrown) => thrown);
    expect([error.code, error.message.includes("s3cr3t")]).toEqual([code, false]);
  });
});

describe("writing", () => {
  test("each save mode does what it says, and text stays text", async () => {
    const hostile = "'); DROP TABLE x; -- \\ ? 🙂";
    const save = (mode, id) => people([id, hostile]).write.mode(mode).jdbc(url, "`my ``table`");
    await save("error", 1);
    await expect(save("error", 2)).rejects.toMatchObject({ code: "TABLE_OR_VIEW_ALREADY_EXISTS" });
    await save("ignore", 3);
    await save("append", 4);
    expect(await sql("SELECT * FROM `my ``table`")).toEqual([
      ["1", hostile],
      ["4", hostile],
    ]);
    await save("overwrite", 5);
    expect(await sql("SELECT id FROM `my ``table`")).toEqual([["5"]]);
  });

  test.each([
    ["InnoDB", {}],
    ["MyISAM", {}],
    ["InnoDB", { truncate: false, createTableColumnTypes: "name VARCHAR(3)" }],
  ])("a failed overwrite of a table in %s with %j leaves the old rows, and nothing else", async (engine, options) => {
    await sql(
      `CREATE OR REPLACE TABLE kept (id INT PRIMARY KEY, name VARCHAR(3)) ENGINE ${engine}; INSERT INTO kept VALUES (0, 'old')`,
    );
    const before = await tables();
    const rows = session.range(1, 200_000).selectExpr("int(id) AS id", "if(id = 199999, 'too long', 'new') AS name");
    await expect(rows.write.mode("overwrite").jdbc(url, "kept", options)).rejects.toMatchObject({
      code: "INVALID_VALUE",
    });
    expect([await sql("SELECT * FROM kept"), await tables()]).toEqual([[["0", "old"]], before]);
    await (await read("kept")).selectExpr("id + 1 AS id", "name").write.mode("overwrite").jdbc(url, "kept", options);
    expect([await sql("SELECT * FROM kept"), await tables()]).toEqual([[["1", "old"]], before]);
  });

  test("an overwrite never empties a table that refers to the target", async () => {
    await sql(
      "CREATE TABLE parent (id INT PRIMARY KEY, name TEXT); CREATE TABLE child (id INT REFERENCES parent (id) ON DELETE CASCADE)",
    );
    await expect(people([1, "a"]).write.mode("overwrite").jdbc(url, "parent")).rejects.toMatchObject({
      code: "DEPENDENT_OBJECTS_EXIST",
    });
  });

  test("upsertKeys updates by its keys alone, and tells texts apart as the engine does", async () => {
    const upsert = (table, keys, ...rows) =>
      people(...rows)
        .write.mode("append")
        .jdbc(url, table, { upsertKeys: keys });
    await upsert("fresh", "name", [1, "a"], [2, "A"], [3, "a "]);
    await upsert("fresh", "name", [4, "a"]);
    expect((await sql("SELECT id FROM fresh ORDER BY id")).flat()).toEqual(["2", "3", "4"]);

    await sql("CREATE TABLE users (id INT PRIMARY KEY, name VARCHAR(9) UNIQUE); INSERT INTO users VALUES (1, 'ada')");
    await upsert("users", "id", [1, "bo"], [2, "cy"]);
    await expect(upsert("users", "id", [3, "di"], [4, "bo"])).rejects.toMatchObject({ code: "CONSTRAINT_VIOLATION" });
    expect(await sql("SELECT * FROM users ORDER BY id")).toEqual([
      ["1", "bo"],
      ["2", "cy"],
    ]);
    await expect(upsert("users", "id, name", [1, "x"])).rejects.toMatchObject({ code: "INVALID_OPTION" });
  });

  test("a timestamp goes to a DATETIME as the session's wall clock, with a warning if the column has fewer digits", async () => {
    await sql("CREATE TABLE times (at DATETIME)");
    await session
      .createDataFrame([[new Date("2024-03-09T01:00:00Z")]], "at timestamp")
      .write.mode("append")
      .jdbc(url, "times");
    expect([await sql("SELECT * FROM times"), warnings]).toEqual([
      [["2024-03-09 10:00:00"]],
      ["VALUES_MAY_BE_ROUNDED"],
    ]);
  });
});
