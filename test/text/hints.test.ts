// Each case provokes an error, does what its hint says, and gets the data unchanged.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import { tempFolder } from "../support/temp-folder.mjs";
import { attempt, suggestionsOf } from "./saved-text.mjs";

const json = { format: "json" };
const latin1 = (text) => Buffer.from(text, "latin1");

/** The hint spells out the setting, so the test takes it from there. */
const SPELLED_OUT = [
  [
    "AMBIGUOUS_HEADER",
    "Ada,Bob\nCyd,Dan\n",
    {},
    [
      ["Ada", "Bob"],
      ["Cyd", "Dan"],
    ],
  ],
  [
    "MALFORMED_RECORD",
    'a,b\n1,"5 inch\n2,x\n',
    {},
    [
      [1, '"5 inch'],
      [2, "x"],
    ],
  ],
  ["MALFORMED_RECORD", 'a,"b\n1,x\n', { header: true }, [[1, "x"]]],
  ["MALFORMED_RECORD", 'a,b\n1,"x\ny"\n', { multiLine: false, header: true }, [[1, "x\ny"]]],
  ["MALFORMED_RECORD", `a,b\n${"1,x\n".repeat(50)}2,"x\\"y"\n`, {}, [...Array(50).fill([1, "x"]), [2, 'x"y']]],
  [
    "MALFORMED_RECORD",
    "a,b\n1,2\n3\n",
    { schema: "a int, b int" },
    [
      [1, 2],
      [3, null],
    ],
  ],
  ["MALFORMED_RECORD", 'w,n\n"1,234",1\n', { schema: "w double, n int" }, [[1.234, 1]]],
  ["MALFORMED_RECORD", 'w,n\n"1,234",1\n', { schema: "w decimal(9,3), n int" }, [["1234.000", 1]]],
  ["MALFORMED_RECORD", "w,n\n1.000,1\n", { schema: "w int, n int" }, [[1000, 1]]],
  ["MALFORMED_RECORD", "d,n\n03/04/2024,1\n", { schema: "d date, n int" }, [["2024-04-03", 1]]],
  ["MALFORMED_RECORD", "d,n\n31/01/24,1\n", { schema: "d date, n int" }, [["2024-01-31", 1]]],
  ["MALFORMED_RECORD", "d,n\n3/4/2024 9:05 PM,1\n", { schema: "d timestamp_ntz, n int" }, [["2024-03-04T21:05:00", 1]]],
  ["HEADER_MISMATCH", "a,b\n1,2\n", { schema: "a int, b int, c int" }, [[1, 2, null]]],
  ["HEADER_MISMATCH", "a,b\n1,2\n", { schema: "x int, y int", enforceSchema: false, header: true }, [[1, 2]]],
  ["CORRUPT_FILE", { "a.csv": "a,b\n1,2\n", "b.csv.gz": "" }, {}, [[1, 2]]],
  ["MALFORMED_RECORD", '{"w":"1,234"}', { ...json, schema: "w double" }, [[1.234]]],
  ["MALFORMED_RECORD", '{"d":"03/04/2024"}', { ...json, schema: "d date" }, [["2024-03-04"]]],
  ["MALFORMED_RECORD", '{"a":\n"x"}', { ...json, multiLine: false }, [["x"]]],
  ["MALFORMED_RECORD", '{"a":/* note */"x"}', json, [["x"]]],
  ["MALFORMED_RECORD", '{a:"x"}', json, [["x"]]],
  ["MALFORMED_RECORD", "{'a':'x'}", { ...json, allowSingleQuotes: false }, [["x"]]],
  ["MALFORMED_RECORD", '{"a":007}', json, [[7n]]],
  ["MALFORMED_RECORD", '{"a":NaN}', { ...json, allowNonNumericNumbers: false }, [[Number.NaN]]],
  ["MALFORMED_RECORD", '{"a":"\\$"}', json, [["$"]]],
  ["MALFORMED_RECORD", '{"a":"x\ty"}', json, [["x\ty"]]],
];

/** Only the user knows the value, so the case gives it, beside the words that ask for it. */
const NAMED = [
  [
    "AMBIGUOUS_SEPARATOR",
    "a,b;c\nd,e;f\n",
    { header: false },
    "option sep",
    { sep: ";" },
    [
      ["a,b", "c"],
      ["d,e", "f"],
    ],
  ],
  ["CORRUPT_FILE", '{"a":"x"}\n', {}, "json format", json, [["x"]]],
  [
    "MALFORMED_RECORD",
    "a,b\n1,2\nx,3\n",
    { schema: "a int, b int" },
    "as string",
    { schema: "a string, b int" },
    [
      ["1", 2],
      ["x", 3],
    ],
  ],
  ["MALFORMED_RECORD", '{"a":"x"}', { ...json, schema: "a int" }, "as string", { schema: "a string" }, [["x"]]],
  ["MALFORMED_RECORD", '{"a":[1]}', { ...json, schema: "a int" }, "as string", { schema: "a string" }, [["[1]"]]],
  [
    "MALFORMED_RECORD",
    "d,n\n2024_03_09,1\n",
    { schema: "d date, n int" },
    "option dateFormat",
    { dateFormat: "yyyy_MM_dd" },
    [["2024-03-09", 1]],
  ],
  [
    "MALFORMED_RECORD",
    "x y\n1,2\n",
    { schema: "a int, b int", header: false, sep: "," },
    "option skipRows",
    { skipRows: 1 },
    [[1, 2]],
  ],
  [
    "NOT_NULL_ASSERT_VIOLATION",
    "a,b\n,2\n",
    { schema: "a int not null, b int" },
    "without notNull()",
    { schema: "a int, b int" },
    [[null, 2]],
  ],
  [
    "NOT_NULL_ASSERT_VIOLATION",
    "a,b\nabc,2\n",
    { schema: "a long not null, b int", mode: "permissive" },
    /"abc".*as string/s,
    { schema: "a string not null, b int" },
    [["abc", 2]],
  ],
  [
    "NOT_NULL_ASSERT_VIOLATION",
    '{"a":"abc"}',
    { ...json, schema: "a long not null", mode: "permissive" },
    /"abc".*as string/s,
    { schema: "a string not null" },
    [["abc"]],
  ],
  [
    "HEADER_MISMATCH",
    "a,b\n1,2\n",
    { schema: "b int, a int", enforceSchema: false },
    "leave out the option enforceSchema",
    { enforceSchema: undefined },
    [[2, 1]],
  ],
  ["TOO_MANY_COLUMNS", "a,b,c\n1,2,3\n", { maxColumns: 2 }, "option maxColumns", { maxColumns: 3 }, [[1, 2, 3]]],
  [
    "RECORD_TOO_LARGE",
    "a,b\nlong,2\n",
    { maxCharsPerColumn: 2 },
    "option maxCharsPerColumn",
    { maxCharsPerColumn: 4 },
    [["long", 2]],
  ],
  [
    "INVALID_ENCODING",
    latin1("a,b\n\xcf\xf0\xe8\xe2\xe5\xf2,2\n"),
    {},
    '"windows-1251"',
    { encoding: "windows-1251" },
    [["Привет", 2]],
  ],
  [
    "FILE_SCHEMAS_DIFFER",
    { "a.csv": "a,b\n1,2\n", "b.csv": "a,c\n3,4\n" },
    {},
    "option mergeSchema",
    { mergeSchema: true },
    [
      [1, 2, null],
      [3, null, 4],
    ],
  ],
  [
    "UNABLE_TO_INFER_SCHEMA",
    { "deep/a.csv": "a,b\n1,2\n" },
    {},
    "recursiveFileLookup",
    { recursiveFileLookup: true },
    [[1, 2]],
  ],
  [
    "CONFLICTING_PARTITION_COLUMN_NAMES",
    { "x=1/a.csv": "a,b\n1,2\n", "y=1/a.csv": "a,b\n3,4\n" },
    {},
    "recursiveFileLookup",
    { recursiveFileLookup: true },
    [
      [1, 2],
      [3, 4],
    ],
  ],
  [
    "INVALID_PARTITION_VALUE",
    { "x=n/a.csv": "a,b\n1,2\n" },
    { schema: "a int, b int, x int" },
    "as string",
    { schema: "a int, b int, x string" },
    [[1, 2, "n"]],
  ],
  [
    "TOO_MANY_COLUMNS",
    Array.from({ length: 21000 }, (_, key) => `{"m":{"k${key}":1}}`).join("\n"),
    json,
    "as a map",
    { schema: "m map<string,int>" },
    Array.from({ length: 21000 }, (_, key) => [new Map([[`k${key}`, 1]])]),
  ],
];

describe("in a script", () => {
  test.each(SPELLED_OUT)("a setting in the hint of %s reads %j", async (code, contents, options, wanted) => {
    const { error } = await attempt(contents, options);
    expect(error?.code).toBe(code);
    const results = [];
    for (const setting of suggestionsOf(error.hint)) {
      for (const [name, value] of Object.entries(setting)) expect(String(options[name])).not.toBe(value);
      results.push((await attempt(contents, { ...options, ...setting })).rows);
    }
    expect(results).toContainEqual(wanted);
  });

  test.each(NAMED)(
    "what the hint of %s names reads the file (%#)",
    async (code, contents, options, words, change, wanted) => {
      const { error } = await attempt(contents, options);
      expect(error?.code).toBe(code);
      expect(error.message).toMatch(words);
      const result = await attempt(contents, { ...options, ...change });
      expect(result.error ?? result.rows).toEqual(wanted);
    },
  );
});

describe("on the command line", () => {
  const BIN = fileURLToPath(new URL("../../packages/millrace/bin/millrace.js", import.meta.url));

  /** Runs a line through the shell, as a user who pastes a hint does. */
  function shellIn(files) {
    const cwd = tempFolder(files);
    const run = (line) =>
      spawnSync("sh", ["-c", `"$0" "$1" ${line}`, process.execPath, BIN], { cwd, encoding: "utf8" });
    return { cwd, run };
  }

  test.each([
    [
      "d,n\n3/4/2024 9:05,1\n",
      "--schema 'd timestamp_ntz, n int'",
      "--option timestampNTZFormat='M/d/yyyy H:mm'",
      '{"d":"2024-03-04T09:05:00.000","n":1}',
    ],
    ["a,b\n1\n", "--schema 'a int, b int' --option header=true", "--option mode=permissive", '{"a":1}'],
    ['a,b\n1,"5\n', "--option header=true", "--option quote=", '{"a":1,"b":"\\"5"}'],
    ['{"a":1}\n', "", "--from json", '{"a":1}'],
    ["the option sep,n\n12E3,1\n", "", "--option inferSchema=false", '{"the option sep":"12E3","n":"1"}'],
  ])("the flags in the message about %j work", (contents, flags, suggested, wanted) => {
    const { run } = shellIn({ "in.csv": contents });
    const { stderr } = run(`convert in.csv - --to json ${flags}`);
    expect(stderr).toContain(suggested);
    expect(stderr.replace('"the option sep"', "")).not.toMatch(/the option|notNull|mode to/);
    expect(run(`convert in.csv - --to json ${flags} ${suggested}`).stdout).toBe(`${wanted}\n`);
  });

  test("a hint about the output names the flags for writing", () => {
    const { cwd, run } = shellIn({ "a.csv": "a,b\n1,2\n", "b.csv": "a,b,c\n3,4,5\n", "out.csv": "old" });
    expect(run("convert a.csv out.csv").stderr).toContain("--mode overwrite");
    run("convert a.csv out.csv --mode overwrite");
    expect(readFileSync(join(cwd, "out.csv"), "utf8")).toBe("a,b\n1,2\n");
    run("convert a.csv lake");
    expect(run("convert b.csv lake --mode append").stderr).toContain("--write-option mergeSchema=true");
    expect(run("convert b.csv lake --mode append --write-option mergeSchema=true").status).toBe(0);
  });
});
