// Queries that make much from little, or are very long, stay within their limits and can be stopped.
import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { createSession } from "@millrace/core";
import { col } from "@millrace/core/functions";
import { expect, test } from "vitest";
import { boundedMatcher } from "../src/functions/string/bounded-matcher.js";
import { javaRegex } from "../src/functions/string/java-regex.js";
import { randomSource } from "./engine/model.mjs";

const MEGABYTE = 2 ** 20;
const session = createSession({ memoryLimit: "256MB", threads: 1 });
const firstRow = async (frame) => (await frame.collect({ rows: "array" }))[0];

function repeated(count, start, step) {
  return Array.from({ length: count }).reduce((made, _, index) => step(made, index), start);
}

test.each([
  ["repeat(x, 20000)", 600],
  ["lpad(x, 60000, 'ab')", 600],
  ["space(60000 + length(x))", 600],
  ["replace(repeat(x, 100), '1', repeat('y', 1000))", 900],
  ["sequence(id, id + 8000)", 600],
  ["array_repeat(x, 8000)", 600],
])("%s comes in batches of a bounded size", async (expression, rows) => {
  const frame = session.range(rows).selectExpr("id", "CAST(id AS STRING) AS x").selectExpr(expression);
  const lengths = [];
  for await (const batch of frame.plainBatches()) lengths.push(batch.length);
  expect(lengths.reduce((sum, length) => sum + length)).toBe(rows);
  expect(Math.max(...lengths)).toBeLessThan(rows / 2);
});

test("a generator that makes 29 million rows keeps the process small", async () => {
  const script = `
    import { createSession } from "@millrace/core";
    const session = createSession({ memoryLimit: "256MB", threads: 1 });
    const count = await session.range(8000).selectExpr("explode(sequence(id, id + 3650))").count();
    console.log(JSON.stringify([count, process.memoryUsage().arrayBuffers]));`;
  const run = promisify(execFile)(process.execPath, ["--input-type=module", "-e", script], {
    cwd: import.meta.dirname,
  });
  const [count, bytes] = JSON.parse((await run).stdout);
  expect(count).toBe(8000 * 3651);
  expect(bytes).toBeLessThan(200 * MEGABYTE);
});

test.each([
  "length(repeat(x, 1000000))",
  "size(sequence(id, id + 1000000))",
  "levenshtein(repeat(x, 20000), repeat('ab', 20000))",
  "aggregate(sequence(id, id + 100000), 0L, (sum, item) -> sum + item)",
])("%s over a million rows hears its signal", async (expression) => {
  const frame = session.range(1_000_000).selectExpr("id", "CAST(id AS STRING) AS x").selectExpr(`max(${expression})`);
  await expect(frame.collect({ signal: AbortSignal.timeout(30) })).rejects.toMatchObject({ code: "CANCELLED" });
});

test.each([
  "lpad(id, 2000000000, 'x')",
  "rpad(id, 2000000000, 'x')",
  "repeat(id, 2000000000)",
  "space(2000000000 + CAST(id AS INT))",
])("%s is refused", async (expression) => {
  await expect(session.range(9).selectExpr(expression).collect()).rejects.toMatchObject({ code: "BATCH_TOO_LARGE" });
});

test("a pattern that backtracks without end still gives its answer", async () => {
  const sentence = "the quick brown fox jumps over the lazy dog again and again";
  const frame = session.createDataFrame([{ t: `${sentence}!` }, { t: sentence }]);
  const answers = frame.selectExpr("t rlike '^([a-z]+ ?)+$'", "regexp_replace(t, '^([a-z]+ ?)+$', '$1')");
  expect(await answers.collect({ rows: "array" })).toEqual([
    [false, `${sentence}!`],
    [true, "again"],
  ]);
});

test("the bounded matcher finds what RegExp finds", () => {
  const random = randomSource(5);
  const pick = (items) => items[random(items.length)];
  const atom = (depth) =>
    depth > 0 && random(3) === 0
      ? `(${pick(["", "", "?:"])}${pattern(depth - 1)})`
      : pick(["a", "b", ".", "[ab]", "\\w", "é"]);
  const piece = (depth) =>
    random(8) === 0
      ? pick(["^", "$", "\\b", "(?=a)", "(?<!b)"])
      : atom(depth) + pick(["", "", "*", "+", "?", "*?", "{1,2}"]);
  const branch = (depth) => Array.from({ length: 1 + random(3) }, () => piece(depth)).join("");
  const pattern = (depth) => (random(4) === 0 ? `${branch(depth)}|${branch(depth)}` : branch(depth));
  const found = (match, groups) => match && [match.index, ...Array.from({ length: groups }, (_, i) => match[i])];
  for (let round = 0; round < 300; round++) {
    const written = pattern(2);
    const { regex } = javaRegex(written);
    const text = Array.from({ length: random(7) }, () => pick(["a", "b", " ", "é"])).join("");
    regex.lastIndex = 0;
    const wanted = regex.exec(text);
    const groups = wanted?.length ?? 0;
    expect(found(boundedMatcher(regex, written)(text, 0), groups), `${written} on "${text}"`).toEqual(
      found(wanted, groups),
    );
  }
});

test("thousands of chained conditions work as they do in SQL", async () => {
  const anyOf = repeated(3000, col("id").eq(0), (made, index) => made.or(col("id").eq(index + 5)));
  const noneOf = repeated(3000, col("id").neq(0), (made, index) =>
    col("id")
      .neq(index + 5)
      .and(made),
  );
  const filtered = repeated(4000, session.range(10), (made, index) => made.filter(col("id").neq(index + 5)));
  expect(await session.range(10).filter(anyOf).count()).toBe(6);
  expect(await session.range(10).filter(noneOf).count()).toBe(4);
  expect(await filtered.count()).toBe(5);
});

test("a long sum works, and one that is too deep is a MillraceError", async () => {
  const sum = (count) => session.range(1).select(repeated(count, col("id"), (made) => made.plus(1)).alias("sum"));
  expect(await firstRow(sum(500))).toEqual([500n]);
  const tooDeep = expect.objectContaining({ code: "FAILED_TO_PARSE_TOO_COMPLEX" });
  expect(() => sum(50_000)).toThrow(tooDeep);
  expect(() => session.range(1).selectExpr(`id${" + 1".repeat(50_000)}`)).toThrow(tooDeep);
  expect(() => session.range(1).selectExpr(`${"(".repeat(50_000)}id${")".repeat(50_000)}`)).toThrow(tooDeep);
});
