// Seeded random queries over skewed keys, against DuckDB, on few and on many threads, in memory and with spilling.
// Millrace writes each result to Parquet, and DuckDB counts the rows in which that differs from its own.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { DuckDBInstance } from "@duckdb/node-api";
import { createSession } from "@millrace/core";
import { parquet } from "@millrace/source-parquet";
import { writer } from "@millrace/writer";
import { expect, onTestFinished, test } from "vitest";
import { seededRandom } from "../../bench/data/random.mjs";
import { randomLargeQuery, TABLE_ROWS, tableQuery } from "../support/large-queries.mjs";
import { tempFolder } from "../support/temp-folder.mjs";

const QUERIES_PER_CASE = Number(process.env.MILLRACE_QUERIES ?? 20);
const SEED = Number(process.env.MILLRACE_SEED ?? 0);
const FILES_PER_TABLE = 40;
const SMALL_LIMIT = 2 * 2 ** 20;

/**
 * A low `memoryLimit` allows only two threads. So to spill on more, a session keeps a high limit, and its pool of shared
 * memory is made beforehand for a low one.
 */
function openSession(threads, spills, onProgress) {
  const memoryLimit = spills && threads <= 2 ? SMALL_LIMIT : "8GB";
  const tempDir = tempFolder();
  const session = createSession({ plugins: [parquet(), writer()], threads, memoryLimit, tempDir, onProgress });
  onTestFinished(() => session.close());
  if (spills) expect(session.state.executor.memory.openStore(SMALL_LIMIT, tempDir).pool).toBeDefined();
  return session;
}

test.each(
  [1, 2, 7, 32].flatMap((threads) => [
    [threads, false],
    [threads, true],
  ]),
)(
  "random sorts, joins, groups and windows give DuckDB's rows on %i threads, spilling: %s",
  async (threads, spills) => {
    const folder = tempFolder();
    const duckdb = await (await DuckDBInstance.create()).connect();
    const ask = async (sql) => (await duckdb.runAndReadAll(sql)).getRowsJson();
    let hasSpilled = false;
    const session = openSession(threads, spills, ({ bytesSpilled }) => {
      hasSpilled ||= bytesSpilled > 0;
    });
    for (const name of Object.keys(TABLE_ROWS)) {
      await ask(`CREATE TABLE ${name} AS ${tableQuery(name)}`);
      const path = join(folder, name);
      await ask(
        `COPY (SELECT *, id % ${FILES_PER_TABLE} AS file FROM ${name}) TO '${path}' (FORMAT parquet, PARTITION_BY file)`,
      );
      // One partition for each file, so that every thread has work.
      const files = await Promise.all(readdirSync(path).map((file) => session.read.parquet(join(path, file))));
      files.reduce((all, file) => all.union(file)).createOrReplaceTempView(name);
    }

    const random = seededRandom(SEED + 2 * threads + Number(spills));
    for (let index = 0; index < QUERIES_PER_CASE; index++) {
      const { sql, isOrdered } = randomLargeQuery(random);
      const path = join(folder, `result-${index}`);
      await (await session.sql(sql)).write.parquet(path);
      const ours = `SELECT * FROM read_parquet('${path}/*.parquet')`;
      await ask(`CREATE OR REPLACE TABLE expected AS ${sql}`);
      const differing = `SELECT count(*)::INT FROM ((${ours} EXCEPT ALL FROM expected) UNION ALL (FROM expected EXCEPT ALL ${ours}))`;
      expect(await ask(differing), sql).toEqual([[0]]);
      const misplaced = `SELECT count(*)::INT FROM (${ours}) a POSITIONAL JOIN expected b WHERE a.id <> b.id`;
      if (isOrdered) expect(await ask(misplaced), sql).toEqual([[0]]);
    }
    expect(hasSpilled).toBe(spills);
  },
  600_000,
);
