import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createSession } from "@millrace/core";
import { parquet } from "@millrace/source-parquet";
import { afterAll, beforeAll, expect, test } from "vitest";
import { runPython } from "../support/python.mjs";

const folder = mkdtempSync(join(tmpdir(), "millrace-test-"));
beforeAll(() => void runPython("test/python/write_annotated_parquet.py", folder));
afterAll(() => rmSync(folder, { recursive: true }));

/** The rows as arrays, and the warnings. */
async function read(name, schema?, query = (frame) => frame) {
  const warnings = [];
  const session = createSession({ plugins: [parquet()], threads: 1, onWarning: (warning) => warnings.push(warning) });
  const frame = await session.read.parquet(join(folder, `${name}.parquet`), schema === undefined ? {} : { schema });
  return { rows: await query(frame).collect({ rows: "array" }), warnings };
}

const told = (code, text) => expect.objectContaining({ code, message: expect.stringContaining(text) });

test.each(["s", "ms", "us", "ns"])(
  "a duration in %s is told, and is the right interval once declared",
  async (unit) => {
    const { warnings } = await read(`duration-${unit}`);
    expect(warnings).toEqual([told("DURATION_READ_AS_LONG", '"x"'), told("DURATION_READ_AS_LONG", '"laps"')]);
    const [, type] = /Declare it as (.*)\.$/.exec(warnings[0].message);
    const query = (frame) => frame.filter("x = INTERVAL 90 SECONDS").selectExpr("laps[0] = INTERVAL 90 SECONDS");
    expect(await read(`duration-${unit}`, `x ${type}, laps array<${type}>`, query)).toEqual({
      rows: [[true]],
      warnings: [],
    });
  },
);

test("a named RangeIndex is told, and can be declared and filtered", async () => {
  expect((await read("index-named")).warnings).toEqual([told("PANDAS_INDEX_NOT_READ", '"order_id" as long')]);
  const { rows } = await read("index-named", "order_id long, qty int", (frame) => frame.filter("order_id > 101"));
  expect(rows).toEqual([
    [103n, 6],
    [105n, 7],
  ]);
  expect((await read("index-unnamed")).warnings).toEqual([]);
});

test.each([
  ["decimal(10,2)", ["-12.50", null, "1000.00"]],
  ["double", [-12.5, null, 1000]],
  ["string", [`-12.5${"0".repeat(37)}`, null, `1000.${"0".repeat(38)}`]],
])("a decimal of 76 digits is read as %s", async (type, values) => {
  expect(await read("bignumeric", `x ${type}`)).toEqual({ rows: values.map((value) => [value]), warnings: [] });
});

test("a decimal of 76 digits loses none without a word", async () => {
  const hint = expect.stringMatching(/^Declare the column as string/);
  await expect(read("third")).rejects.toMatchObject({ code: "UNSUPPORTED_FEATURE", column: "x", hint });
  await expect(read("third", "x decimal(38,9)")).rejects.toMatchObject({ column: "x", hint });
  expect(await read("third", "x double")).toEqual({ rows: [[1 / 3]], warnings: [told("DIGITS_DROPPED", "as string")] });
  expect((await read("third", "x string")).rows).toEqual([[`0.${"3".repeat(38)}`]]);
});

test.each([
  ["uuid", "UUID_READ_AS_BINARY", "123e4567-e89b-12d3-a456-426614174000"],
  ["time-ms", "TIME_READ_AS_INTERVAL", "09:30:00"],
  ["time-ms", "TIME_READ_AS_INTERVAL", "23:59:59.12"],
  ["time-ns", "TIME_READ_AS_INTERVAL", "00:00:00.000000001"],
])("%s gives the warning %s, and as string a filter finds %s", async (name, code, text) => {
  expect((await read(name)).warnings).toContainEqual(told(code, "Declare it as string"));
  expect(await read(name, "x string", (frame) => frame.filter(`x = '${text}'`))).toEqual({
    rows: [[text]],
    warnings: [],
  });
});
