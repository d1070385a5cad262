// Every query file, on the local engine and through Spark Connect.
import { basename } from "node:path";
import { createSession } from "@millrace/core";
import { sparkConnect } from "@millrace/spark-connect";
import { describe, expect, test } from "vitest";
import { BUILT_INS } from "../../packages/core/src/functions/registry.js";
import { localEngine } from "../sql/local-engine.mjs";
import { useSparkServer } from "../support/both-engines.mjs";
import { agrees, millraceEngine } from "../support/sql-answers.mjs";
import { readSqlFile, runStatements, sqlFiles } from "../support/sql-files.mjs";

/** What no query file has. */
const MORE_STATEMENTS = [
  "SELECT jaro_winkler_similarity('mill', 'mile'), validate_utf8('é'), to_number('$1,250.5', '$9,999.9')",
  "SELECT unix_seconds(TIMESTAMP '2024-03-09 10:30:00'), try_make_timestamp(2024, 13, 1, 0, 0, 0), try_make_timestamp_ntz(2024, 3, 1, 0, 0, 1.5)",
  "SELECT map_from_arrays(array(1, 2), array('a', NULL)), sort_array(shuffle(array(3, 1, 2))) AS sorted",
  "SELECT spark_partition_id() >= 0, input_file_name() FROM range(1)",
  "SELECT to_json_with_micros(struct(TIMESTAMP '2024-03-09 10:30:00.123456' AS at)) AS json",
  "SELECT regr_avgy(id, id * 2) FROM range(4)",
  "SELECT try_subtract('x', 1), try_multiply('2', 3), try_mod('7', 0), TIMESTAMP '1582-10-10 03:00:00'",
];

/** `userMap` is refused, as packages/spark-connect/test checks. */
const PLAN_KINDS = `scan local range project filter limit offset aggregate join hint sort union setOperation deduplicate
  window expand explode sample repartition`.split(/\s+/);

const server = useSparkServer();
/** The kinds of plan, and the functions with "()", that Spark has run to the end. */
const covered = new Set();

function cover(node) {
  if (typeof node !== "object" || node === null || ArrayBuffer.isView(node)) return;
  if ("output" in node) covered.add(node.kind);
  else if ("args" in node && "name" in node) covered.add(`${node.name}()`);
  for (const [key, child] of Object.entries(node)) if (key !== "output" && key !== "batches") cover(child);
}

function watchedPlugin() {
  const executor = sparkConnect(server.url).executor();
  async function* execute(plan, context) {
    yield* executor.execute(plan, context);
    cover(plan);
  }
  return { name: "watched", executor: () => ({ ...executor, execute }) };
}

const sparkEngine = millraceEngine((settings) =>
  createSession({ ...settings, onWarning: () => {}, plugins: [watchedPlugin()] }),
);

/** Where a file records that Millrace and Spark differ, or that Spark's error has no name, Spark's answer is right too. */
function isAsExpected({ spark, difference }, local, remote) {
  const isAlike = local.join("\n") === remote.join("\n");
  // The cluster's databases are not listed, so naming one is refused whether or not it exists.
  if (local[0] === "error SCHEMA_NOT_FOUND" && remote[0] === "error UNSUPPORTED_ON_SPARK") return true;

  return isAlike || ((difference !== undefined || spark.includes("error (unnamed)")) && agrees(spark, remote));
}

async function mismatchesIn(statements) {
  const [local, remote] = [await runStatements(localEngine, statements), await runStatements(sparkEngine, statements)];
  return statements.flatMap((statement, i) => {
    const { place, sql } = statement;
    return isAsExpected(statement, local[i].lines, remote[i].lines)
      ? []
      : { place, sql, local: local[i].lines, remote: remote[i] };
  });
}

const makesTables = (path) => readSqlFile(path).some(({ sql }) => /^CREATE (OR REPLACE )?TABLE|saveAsTable/i.test(sql));
const needsWarehouse = (path) => basename(path).startsWith("catalog");
const TIMEOUT = 900_000;

// The server has one catalog, so files that make tables run alone.
test.each(
  sqlFiles()
    .filter((path) => makesTables(path) && !needsWarehouse(path))
    .map((path) => [basename(path), path]),
)("%s gives the same answers", async (_, path) => expect(await mismatchesIn(readSqlFile(path))).toEqual([]), TIMEOUT);

describe.concurrent("without tables", () => {
  test.each(
    sqlFiles()
      .filter((path) => !makesTables(path) && !needsWarehouse(path))
      .map((path) => [basename(path), path]),
  )("%s gives the same answers", async (_, path) => expect(await mismatchesIn(readSqlFile(path))).toEqual([]), TIMEOUT);
});

test.each([
  "CREATE DATABASE shop",
  "USE shop",
  "SET spark.sql.ansi.enabled = false",
  "CREATE FUNCTION f() RETURN 1",
  "CREATE VIEW v AS SELECT 1 AS a",
  "CREATE TABLE t (a INT DEFAULT 1)",
  "CREATE TABLE t LIKE u",
  "ALTER TABLE t RENAME TO u",
  "SHOW PARTITIONS t",
  "SHOW CREATE TABLE t",
])("%s is refused by name", async (sql) => {
  const session = sparkEngine.open();
  expect((await session.answer(sql)).error).toBe("UNSUPPORTED_ON_SPARK");
  await session.close();
});

test("so do the functions and plans that the files leave out", async () => {
  const sessions = [{}];
  expect(await mismatchesIn(MORE_STATEMENTS.map((sql) => ({ sql, sessions, spark: [] })))).toEqual([]);
});

test("Spark has run every kind of plan and every function", () => {
  // A derived function or a time window is gone from a plan once it is analysed.
  const functions = Object.values(BUILT_INS)
    .flat()
    .flatMap((family) => family())
    .filter(({ kind, names }) => kind !== "derived" && !["window", "session_window"].includes(names[0]));
  const missed = functions
    .filter(({ names }) => !names.some((name) => covered.has(`${name}()`)))
    .map(({ names }) => names[0]);
  expect([...PLAN_KINDS.filter((kind) => !covered.has(kind)), ...missed]).toEqual([]);
});
