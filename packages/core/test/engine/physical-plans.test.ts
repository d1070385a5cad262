import { createSession } from "@millrace/core";
import { udf } from "@millrace/core/functions";
import { afterAll, describe, expect, it, onTestFinished } from "vitest";
import { byKeys, COLUMNS, everySession, frameOf, groupsOf, inAnyOrder, randomRows, rowsOf } from "./model.mjs";

const session = createSession({ threads: 1 });
afterAll(() => session.close());

const sessionWith = (options) => {
  const own = createSession(options);
  onTestFinished(() => own.close());
  return own;
};
const named = ({ operators }, name) => operators.filter((operator) => operator.name === name);

describe("the physical plan", () => {
  const TOTALS = `SELECT a.id % 10 AS k, count(*) AS n FROM range(50000) a JOIN range(0, 1000, 2) b ON a.id = b.id
    WHERE a.id % 3 = 0 GROUP BY 1 ORDER BY 1`;

  it("is printed as numbered operators and exchanges, and then their details", async () => {
    const text = await (await session.sql(TOTALS)).explainString("formatted");
    const tree = text.split("\n\n")[0].split("\n").slice(1);
    const names = tree.map((line) => /[A-Z].*(?= \(\d+\)$)/.exec(line)[0]).filter((name) => name !== "Project");
    const aggregation = ["HashAggregate", "Exchange hash", "HashAggregate partial"];
    expect(names.slice(0, 6)).toEqual(["Sort", "Exchange range", ...aggregation, "HashJoin inner"]);
    expect(text).toContain("Left keys: [id]\nRight keys: [id]\nBuild side: right");
  });

  it("tells in a profile the rows that each operator gave", async () => {
    const profile = await (await session.sql(TOTALS)).profile();
    const rowsOfAll = (name) => named(profile, name).map(({ rows }) => rows);
    // The multiples of 6 below 1,000 match, and their last digits are even.
    expect([rowsOfAll("HashJoin inner"), rowsOfAll("HashAggregate"), rowsOfAll("Sort")]).toEqual([[167], [5], [5]]);
    expect(rowsOfAll("Range")).toEqual([50_000, 500]);
    expect(named(profile, "HashJoin inner")[0].peakBytes).toBeGreaterThan(0);
    const time = profile.operators.reduce((sum, { milliseconds }) => sum + milliseconds, 0);
    expect(time).toBeGreaterThan(0);
    expect(time).toBeLessThanOrEqual(profile.milliseconds);
  });

  it("tells which operator spilled, on all threads", async () => {
    const sorted = sessionWith({ threads: 2, memoryLimit: "1MB" }).range(300_000).selectExpr("id * 7919 % 100003 AS k");
    const profile = await sorted.orderBy("k").profile();
    const [exchange] = named(profile, "Exchange range");
    expect(exchange.rows).toBe(300_000);
    expect(exchange.spilledBytes).toBeGreaterThan(8 * 300_000 - 2 ** 20);
    expect(named(profile, "Range")[0].spilledBytes).toBe(0);
  });

  it("is what EXPLAIN ANALYZE gives, with those figures", async () => {
    const [[text]] = await rowsOf(await session.sql(`EXPLAIN ANALYZE ${TOTALS}`));
    expect(text).toMatch(/HashJoin inner \(\d+\) {2}rows=167, time=[\d.]+ ms, memory=\d+ KB/);
    expect(text).toMatch(/== Total ==\nrows=5, /);
  });
});

describe("a plan that is used twice", () => {
  function counted() {
    const calls = { count: 0 };
    const count = (id) => {
      calls.count++;
      return Number(id) % 7;
    };
    return { calls, frame: session.range(100).withColumn("k", udf(count, "int")("id")) };
  }

  it("is computed once for a self-join, and once when it is cached", async () => {
    for (const isCached of [false, true]) {
      const { calls, frame } = counted();
      const used = isCached ? frame.cache() : frame;
      // Two of the seven keys have 15 rows, and the others 14.
      expect(await used.alias("a").join(used.alias("b"), "k").count()).toBe(2 * 15 * 15 + 5 * 14 * 14);
      expect(calls.count).toBe(100);
    }
  });

  it("is computed once for a common table expression, for only the rows and columns that are needed", async () => {
    const query = await session.sql(`WITH t AS (SELECT id % 5 AS k, sum(id) AS total, max(id) AS top, min(id) AS unused
      FROM range(100) GROUP BY 1) SELECT total FROM t WHERE k = 1 UNION ALL SELECT top FROM t WHERE k = 2`);
    expect(await rowsOf(query)).toEqual([[970n], [97n]]);
    const profile = await query.profile();
    expect(named(profile, "Range").map(({ rows }) => rows)).toEqual([100]);
    expect(named(profile, "HashAggregate")).toMatchObject([{ rows: 2, details: { Functions: "[sum(id), max(id)]" } }]);
  });

  it("gives each use the fields of its structs that it asks for", async () => {
    const query = await session.sql(`WITH t AS (SELECT DISTINCT named_struct('a', id, 'b', -id) AS s FROM range(1, 2))
      SELECT x.s.b, y.s.a FROM t x CROSS JOIN t y`);
    expect(await rowsOf(query)).toEqual([[-1n, 1n]]);
  });
});

describe.each(everySession())("the first rows of each group, %s", (_, own) => {
  const ROWS = randomRows(3000, 5);
  const [, , S, , BIG, SKEW] = COLUMNS.keys();
  const compare = byKeys([BIG, true, false]);
  const RANKS = {
    row_number: (_rows, place) => place + 1,
    rank: (rows, place) => rows.findIndex((row) => compare(row, rows[place]) === 0) + 1,
    dense_rank: (rows, place) => new Set(rows.slice(0, place + 1).map((row) => row[BIG])).size,
  };

  it.each([
    ["row_number", "= 1", [S], (rank) => rank === 1],
    ["row_number", "<= 3", [SKEW], (rank) => rank <= 3],
    ["rank", "< 20", [SKEW], (rank) => rank < 20],
    ["dense_rank", "= 2", [], (rank) => rank === 2],
  ])("are those whose %s is %s", async (ranking, test, keys, passes) => {
    const partitions = keys.length === 0 ? "" : `PARTITION BY ${keys.map((key) => COLUMNS[key])}`;
    const ranked = frameOf(own, ROWS).selectExpr("*", `${ranking}() OVER (${partitions} ORDER BY big DESC) AS r`);
    const first = ranked.filter(`r ${test}`);
    const expected = groupsOf(ROWS, (row) => keys.map((key) => row[key])).flatMap((group) => {
      const sorted = group.toSorted(compare).slice(0, 200);
      return sorted.map((row, place) => [...row, RANKS[ranking](sorted, place)]).filter((row) => passes(row.at(-1)));
    });
    expect(inAnyOrder(await rowsOf(first))).toBe(inAnyOrder(expected));
    expect(await first.explainString("formatted")).toContain("GroupLimit partial");
  });
});

describe.each([1, 2])("one huge group on %i threads", (threads) => {
  it.each([
    ["collect_list(id)", "1"],
    ["percentile(id, 0.5)", "if(id % 100 = 0, id, -1)"],
  ])("of %s is refused when it outgrows its share of memoryLimit", async (call, key) => {
    const small = sessionWith({ threads, memoryLimit: "32MB" });
    const query = await small.sql(`SELECT ${call} FROM range(3000000) GROUP BY ${key} + id * 0`);
    await expect(query.collect()).rejects.toMatchObject({ code: "GROUP_TOO_LARGE" });
  });
});
