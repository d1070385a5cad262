import { readFileSync } from "node:fs";
import { afterAll, expect, test } from "vitest";
import { functionNames, missingFunctionNames } from "../../scripts/function-registry.mjs";
import { localEngine } from "../sql/local-engine.mjs";
import { startSpark } from "../support/spark-oracle.mjs";
import { agrees, answerLines } from "../support/sql-answers.mjs";
import { expressionSource, SINGLE_ROWS, SOURCE } from "./random-expressions.mjs";

const readDoc = (name) => readFileSync(new URL(`../../docs/${name}`, import.meta.url), "utf8");
const EXPRESSIONS_PER_RUN = Number(process.env.MILLRACE_RANDOM_EXPRESSIONS ?? 400);
const FIRST_SEED = Number(process.env.MILLRACE_RANDOM_SEED ?? 1);
const COLUMNS_PER_QUERY = 10;
const TIME_LIMIT = 900_000;

const spark = startSpark();
afterAll(() => spark.stop());

/** The text under a heading of the page of differences. */
function section(heading) {
  return readDoc("function-differences.md").split(`## ${heading}\n`)[1].split("\n## ")[0];
}

/** Both engines' answers, if they differ. */
async function difference(sessions, sql, { isApproximate = false, onlyColumns = false } = {}) {
  const answers = await Promise.all(sessions.map((session) => session.answer(sql)));
  const [wanted, got] = answers.map((answer) =>
    answerLines(sql, answer, { isApproximate }).slice(0, onlyColumns ? 1 : undefined),
  );
  return agrees(wanted, got) ? undefined : { sql, wanted, got };
}

test("the reference counts Spark's functions rightly, and offers none that Spark lacks", async () => {
  const { rows } = await spark.open().answer("SHOW FUNCTIONS");
  const theirs = new Set(rows.flat());
  const ours = await functionNames();
  // Spark's grammar has these two, and its list does not.
  expect(ours.filter((name) => !theirs.has(name))).toEqual(["timestampadd", "timestampdiff"]);
  // Spark's list has CASE and CAST, which are syntax and cannot be called.
  const missing = [...theirs].filter(
    (name) => /^\w+$/.test(name) && !ours.includes(name) && !["case", "cast"].includes(name),
  );
  expect(await missingFunctionNames()).toEqual(missing.sort());
  for (const name of missing) {
    expect((await localEngine.open().answer(`SELECT \`${name}\`(1)`)).error, name).toBe("UNSUPPORTED_FEATURE");
  }
  expect(readDoc("functions.md")).toContain(`${ours.length - 2} of the ${theirs.size} `);
});

test(
  "Spark's own examples give Spark's answers, save exactly the listed ones",
  async () => {
    const sessions = [spark.open(), localEngine.open()];
    const varying = [...section("Results that vary").matchAll(/`(\w+)\(\)`/g)].map((match) => match[1]);
    const listed = [...section("Spark's examples that differ").matchAll(/^\| (`.*?) +\| (\d+) +\|/gm)].flatMap(
      ([, names, count]) => names.split(", ").map((name) => [name.replaceAll("`", ""), Number(count)]),
    );
    const results = new Map();
    const found = {};
    for (const name of await functionNames()) {
      const { rows = [] } = await sessions[0].answer(`DESCRIBE FUNCTION EXTENDED \`${name}\``);
      const examples = rows
        .flat()
        .join("\n")
        .matchAll(/> (SELECT.*?);\s*\n/gs);
      for (const [, sql] of examples) {
        const onlyColumns = varying.includes(name) && !/\((?:\d+|null)\)|'/i.test(sql);
        if (!results.has(sql)) results.set(sql, await difference(sessions, sql, { isApproximate: true, onlyColumns }));
        if (results.get(sql) !== undefined) found[name] = [...(found[name] ?? []), results.get(sql)];
      }
    }
    await sessions[1].close();
    const counts = Object.fromEntries(listed);
    expect(Object.entries(found).filter(([name, cases]) => cases.length !== counts[name])).toEqual([]);
    expect(Object.keys(counts).filter((name) => found[name] === undefined)).toEqual([]);
    expect(results.size).toBeGreaterThan(900);
  },
  TIME_LIMIT,
);

const RUNS = [
  { ansi: true, timeZone: "UTC" },
  { ansi: false, timeZone: "UTC" },
  { ansi: true, timeZone: "America/New_York" },
  { ansi: false, timeZone: "Australia/Lord_Howe" },
];

test.each(RUNS.map((settings, i) => [settings, FIRST_SEED + i]))(
  "random expressions agree with Spark under %j, from seed %i",
  async (settings, seed) => {
    const sessions = [spark.open(settings), localEngine.open(settings)];
    const query = (expressions) => `SELECT ${expressions.join(", ")} FROM ${SOURCE}`;
    const expressions = Array.from({ length: EXPRESSIONS_PER_RUN }, expressionSource(seed));
    // A query costs Spark far more than a column does, so those that do not fail go together.
    const [passing, alone] = [[], []];
    for (const expression of expressions) {
      ((await sessions[1].answer(query([expression]))).error === undefined ? passing : alone).push(expression);
    }
    while (passing.length > 0) {
      const together = passing.splice(0, COLUMNS_PER_QUERY);
      if ((await difference(sessions, query(together))) !== undefined) alone.push(...together);
    }
    const differences = [];
    for (const expression of alone) {
      const found = await difference(sessions, query([expression]));
      if (found === undefined) continue;
      // Where several rows fail, either engine may meet another of them first, so each row is tried alone.
      const bothFail = [found.wanted, found.got].every(([line]) => line.startsWith("error"));
      if (!bothFail) differences.push(found);
      for (const row of bothFail ? SINGLE_ROWS : []) {
        differences.push(...[await difference(sessions, `SELECT ${expression} FROM ${row}`)].filter(Boolean));
      }
    }
    await sessions[1].close();
    expect(differences).toEqual([]);
  },
  TIME_LIMIT,
);
