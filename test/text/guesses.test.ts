// A guess that could be wrong gives one warning, and the warning's advice settles it.
import { join } from "node:path";
import { createSession } from "millrace";
import { describe, expect, test } from "vitest";
import { tempFolder } from "../support/temp-folder.mjs";
import { attempt, suggestionsOf } from "./saved-text.mjs";

const json = { format: "json" };
const lines = (...records) => records.map((record) => `${record}\n`).join("");
const firstColumn = ({ rows }) => rows.map(([value]) => value);

/** Checks that there is one warning, and that one of the settings which it suggests gives `wanted` without any. */
async function expectSettled(contents, options, code, wanted) {
  const { warnings, error } = await attempt(contents, options);
  expect(error).toBeUndefined();
  expect(warnings.map((warning) => warning.code)).toEqual([code]);
  const results = [];
  for (const setting of suggestionsOf(warnings[0].message)) {
    const result = await attempt(contents, { ...options, ...setting });
    if (result.warnings.length === 0) results.push(result.rows);
  }
  expect(results).toContainEqual(wanted);
}

/** Checks that the only column gets one warning that names it, and keeps its texts when it is declared as string. */
async function expectToldOfTexts(name, texts, code) {
  const contents = lines(`${name},n`, ...texts.map((text) => `"${text}",1`));
  const { warnings } = await attempt(contents);
  expect(warnings).toMatchObject([
    { code, column: name, message: expect.stringMatching(/as (a decimal or as )?string/) },
  ]);
  const declared = await attempt(contents, { schema: `${name} string, n int` });
  expect([firstColumn(declared), declared.warnings]).toEqual([texts, []]);
}

describe("numbers", () => {
  test.each([
    ["price;weight\n2,5;1.234\n", {}, [[2.5, 1234]]],
    [
      "price;weight\n2,5;1.234\n3,5;12.500\n",
      {},
      [
        [2.5, 1234],
        [3.5, 12500],
      ],
    ],
    ["price\tweight\n2.5\t1,234\n", {}, [[2.5, 1234]]],
    [
      'id,weight\n1,1.234\n2,"2,5"\n',
      { schema: "id int, weight double" },
      [
        [1, 1234],
        [2, 2.5],
      ],
    ],
    [
      'id,weight\n1,"1,234"\n2,2.5\n',
      { schema: "id int, weight double" },
      [
        [1, 1234],
        [2, 2.5],
      ],
    ],
    ['{"w":"1.234"}\n{"w":"2,5"}\n', { ...json, schema: "w double" }, [[1234], [2.5]]],
  ])("a mark that may set thousands apart is told of: %j", (contents, options, wanted) =>
    expectSettled(contents, options, "DECIMAL_SEPARATOR_ASSUMED", wanted),
  );

  test.each([
    ["tag_ids", ["1,234", "7,120,305", "9"]],
    ["address", ["1.200.300", "7.120.305"]],
    ["lot", ["12E3", "12000"]],
    ["well", ["1e5", "2E10"]],
    ["version", ["1.1", "1.9", "1.10"]],
    ["size", ["2.5", "3.25", "2.50"]],
    ["release", ["1.9", "1.10"]],
    ["dial", ["+44", "44"]],
  ])("texts that a number would merge or change are told of: %s", (name, texts) =>
    expectToldOfTexts(name, texts, "NUMBERS_ASSUMED"),
  );

  test("measures with uneven zeros stay numbers, without a warning", async () => {
    const result = await attempt("weight,n\n2.70,1\n3.1,2\n");
    expect([firstColumn(result), result.warnings]).toEqual([[2.7, 3.1], []]);
  });

  test.each([
    [["1234567890123456789.0", "1234567890123456788.0"]],
    [["0.12345678901234567890123", "1.5"]],
    [["9007199254740993.5", "2.5"]],
  ])("digits that a double drops are told of, in CSV and JSON alike: %j", async (texts) => {
    await expectToldOfTexts("account", texts, "DIGITS_DROPPED");
    const { warnings } = await attempt(lines(...texts.map((text) => `{"account":${text}}`)), json);
    expect(warnings).toMatchObject([{ code: "DIGITS_DROPPED", column: "account" }]);
  });

  test.each(["tinyint", "smallint", "int"])("12.0 is 12 in a declared %s, and 12.5 is refused", async (type) => {
    const schema = `n ${type}`;
    expect((await attempt("n\n12.0\n-3.00\n", { schema })).rows).toEqual([[12], [-3]]);
    expect((await attempt('{"n":12.0}\n{"n":"-3.00"}\n', { ...json, schema })).rows).toEqual([[12], [-3]]);
    expect((await attempt("n\n12.5\n", { schema })).error.code).toBe("MALFORMED_RECORD");
  });
});

describe("times", () => {
  const NANOS = ["2024-03-09 10:30:00.123456789", "2024-03-09 10:30:00.123456001"];

  test("nanoseconds are told of, in CSV and JSON, inferred or declared", async () => {
    await expectToldOfTexts("at", NANOS, "NANOSECONDS_DROPPED");
    const records = lines(...NANOS.map((at) => JSON.stringify({ at })));
    for (const options of [{ inferTimestamp: true }, { schema: "at timestamp" }, { schema: "at timestamp_ntz" }]) {
      const { warnings } = await attempt(records, { ...json, ...options });
      expect(warnings).toMatchObject([{ code: "NANOSECONDS_DROPPED", column: "at" }]);
    }
  });

  test.each([
    ["at,n\n2024-07-01 12:00:00 BST,1\n", {}],
    ['{"at":"2024-07-01 12:00:00 BST"}\n', { ...json, schema: "at timestamp" }],
  ])("BST is London's time, and is told of: %j", async (contents, options) => {
    const { rows, warnings } = await attempt(contents, options);
    expect(rows[0][0]).toMatch(/^2024-07-01.11:00:00/);
    expect(warnings).toMatchObject([{ code: "TIME_ZONE_ASSUMED", column: "at" }]);
    const [pattern] = suggestionsOf(warnings[0].message);
    const inDhaka = await attempt(contents, { ...options, ...pattern, timeZone: "Asia/Dhaka" });
    expect([inDhaka.rows[0][0], inDhaka.warnings]).toEqual([expect.stringMatching(/^2024-07-01.06:00:00/), []]);
  });

  test.each(["IST", "CST"])("%s, which stands for several zones, is told of", async (zone) => {
    const { warnings } = await attempt(`at,n\n2024-07-01 12:00:00 ${zone},1\n`);
    expect(warnings).toMatchObject([{ code: "TIME_ZONE_ASSUMED" }]);
  });

  test.each(["34567", "2024", "2024-03", "20240309", "10:30:00"])("inferTimestamp leaves %j as text", async (zip) => {
    const { rows, warnings } = await attempt(JSON.stringify({ zip }), { ...json, inferTimestamp: true });
    expect([rows, warnings]).toEqual([[[zip]], []]);
  });

  test("dates that go against dateFormat are not read in the other order", async () => {
    const { rows, warnings } = await attempt("paid,n\n3/4/2024,1\n4/13/2024,2\n", { dateFormat: "dd/MM/yyyy" });
    expect(rows.map(([paid]) => paid)).toEqual(["3/4/2024", "4/13/2024"]);
    expect(warnings).toMatchObject([{ code: "AMBIGUOUS_COLUMN", column: "paid" }]);
  });

  test.each([
    ["dateFormat", "dd/mm/yyyy", "dd/MM/yyyy"],
    ["dateFormat", "yyyy-mm-dd", "yyyy-MM-dd"],
    ["timestampFormat", "yyyy-MM-dd HH:MM:ss", "yyyy-MM-dd HH:mm:ss"],
    ["timestampFormat", "yyyy-MM-dd hh:mm:ss", "yyyy-MM-dd HH:mm:ss"],
  ])("the slip in %s %j is told of, when reading and when writing", async (name, slip, meant) => {
    for (const format of ["csv", "json"]) {
      const { warnings } = await attempt("", { format, schema: "day date", [name]: slip });
      const session = createSession({ onWarning: (warning) => warnings.push(warning) });
      await session.range(1).write.format(format).option(name, slip).save(join(tempFolder(), "out"));
      expect(warnings.map(({ message }) => suggestionsOf(message))).toEqual([[{ [name]: meant }], [{ [name]: meant }]]);
    }
  });
});

describe("headers", () => {
  /** The file is read as `wanted`, or a message's advice leads there. */
  async function expectRightOrTold(contents, wanted) {
    const { rows, warnings, error } = await attempt(contents);
    const messages = [...warnings, ...(error === undefined ? [] : [error])].map(({ message }) => message);
    const results = [rows];
    for (const setting of messages.flatMap(suggestionsOf)) results.push((await attempt(contents, setting)).rows);
    expect(results.map((result) => result?.length)).toContain(wanted);
  }

  test.each([
    ["apple,fruit\nred cabbage,leaf vegetable\nsweet potato,root vegetable\n", 3],
    ["Rome,Italy\nNew York,United States\nCape Town,South Africa\n", 3],
    ["specimen,read_1\nS-10,s10_a.gz\nS-11,s11_a.gz\n", 2],
    ["How did you first hear about us?,What could we do better next time?\na friend,nothing\nthe radio,faster\n", 2],
    ["name,1990,2000\nA,1200,1900\nB,2100,1800\n", 2],
    ["0,1,2\n5,7,9\n4,3,8\n", 2],
    [",0,1\n0,5.5,7.5\n1,4.5,3.5\n", 2],
    ["# exported nightly, do not edit\nid,qty\n1,2\n", 1],
    ["Exported on Monday, by the nightly job\nid,qty\n1,2\n3,4\n", 2],
    ['id\titem\tqty\n1\t"Slim disk\t4\n2\tcable\t5\n3\tdisk 5"\t6\n', 3],
    ['id,item,qty\n1,"Slim disk,4\n2,disk 5",6\n', 2],
  ])("no row is lost or gained without a word: %j", expectRightOrTold);

  test("commas in the values of a ragged file with tabs do not make its header a title", async () => {
    const { columns } = await attempt("make\tprice\tnote\nTesla\t80,000\nFord\t35,000\nVolt\t5,000\n", {
      mode: "permissive",
    });
    expect(columns.slice(0, 3)).toEqual(["make", "price", "note"]);
  });

  test("a byte-order mark inside joined files stays in no value", async () => {
    const { rows } = await attempt("\ufeffa,1\nb,2\n\ufeffc,3\n", { header: false });
    expect(rows.map(([name]) => name)).toEqual(["a", "b", "c"]);
    expect((await attempt('\ufeff{"a":1}\n\ufeff{"a":2}\n', json)).rows).toEqual([[1n], [2n]]);
  });

  test("with header set, a first line of names is the header, and wider rows are malformed", async () => {
    const { error } = await attempt("id,name\nA1,Ada,admin\n2,Bob,3\n", { header: true });
    expect(error).toMatchObject({ code: "MALFORMED_RECORD", line: 2 });
  });

  test("with header set, one cell above a wide table is still a title", async () => {
    const { columns, warnings } = await attempt("Sales\nid,name,qty\n1,Ada,3\n2,Bob,4\n", { header: true });
    expect([columns, warnings]).toMatchObject([["id", "name", "qty"], [{ code: "TITLE_ROWS_SKIPPED" }]]);
  });
});

describe("a byte that the stated encoding lacks", () => {
  const files = {
    csv: "id,name\n1,a\n2,b\x81\n3,c\n",
    json: lines(...["a", "b\x81", "c"].map((name, at) => `{"id":${at + 1},"name":"${name}"}`)),
  };
  const cases = Object.keys(files).flatMap((format) => ["UTF-8", "windows-1252"].map((encoding) => [format, encoding]));

  test.each(cases)("costs its own record at most, in %s as %s", async (format, encoding) => {
    for (const mode of ["permissive", "dropMalformed"]) {
      const options = { format, encoding, mode, schema: "id int, name string" };
      const { rows, warnings } = await attempt(Buffer.from(files[format], "latin1"), options);
      expect(rows.filter(([id]) => id !== 2)).toEqual([
        [1, "a"],
        [3, "c"],
      ]);
      expect(warnings).toHaveLength(1);
    }
  });

  test.each(cases)(
    "is an error with its line, which suggests other encodings, in %s as %s",
    async (format, encoding) => {
      const bytes = Buffer.from(files[format], "latin1");
      const { error } = await attempt(bytes, { format, encoding });
      expect(error).toMatchObject({ code: "INVALID_ENCODING", line: format === "csv" ? 3 : 2 });
      expect(error.hint).not.toContain(encoding);
      const [, suggested] = /such as "([^"]+)"/.exec(error.hint);
      expect((await attempt(bytes, { format, encoding: suggested })).rows).toHaveLength(3);
    },
  );
});
