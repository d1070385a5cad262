import { readdirSync } from "node:fs";
import { createSession } from "@millrace/core";
import { parquet } from "@millrace/source-parquet";
import { beforeAll, expect, test } from "vitest";
import { corpusPath } from "../support/corpus.mjs";
import { runPython } from "../support/python.mjs";
import { storedRows } from "../support/stored-values.mjs";

const session = createSession({ plugins: [parquet()], onWarning: () => {} });
const load = (name, options) => session.read.parquet(corpusPath("parquet", name), options);

const NOT_FOR_PYARROW = ["int96_from_spark.parquet", "incorrect_map_schema.parquet"];
const REFUSED_BY_PARQUET_WASM = ["nation.dict-malformed.parquet"];
const names = readdirSync(corpusPath("parquet"), { recursive: true }).filter(
  (name) => name.endsWith(".parquet") && !NOT_FOR_PYARROW.includes(name),
);

let expected = [];
beforeAll(() => {
  const requests = names.map((name) => ({ path: corpusPath("parquet", name) }));
  expected = runPython("test/python/read_parquet.py", requests);
});

test.each(names)("%s gives the columns, the rows and the count that pyarrow gives", async (name) => {
  const frame = await load(name);
  const { columns, rows } = expected[names.indexOf(name)];
  expect(frame.columns).toEqual(columns);
  expect(await storedRows(frame)).toEqual(rows);
  expect(await frame.count()).toBe(rows.length);
});

test("INT96 reaches past the years that nanoseconds can hold", async () => {
  expect((await storedRows(await load("int96_from_spark.parquet"))).flat()).toEqual([
    ...["1704141296123456", "1704070800000000", "253402225200000000", "1735599600000000"],
    ...[null, "9089380393200000000"],
  ]);
});

test("a map whose keys are declared optional gives what DuckDB gives", async () => {
  const name = "incorrect_map_schema.parquet";
  const [{ rows }] = runPython("test/python/read_parquet.py", [{ sql: `FROM '${corpusPath("parquet", name)}'` }]);
  expect(await storedRows(await load(name))).toEqual(rows);
});

test("an encrypted file is refused as such", async () => {
  await expect(load("uniform_encryption.parquet.encrypted")).rejects.toMatchObject({
    code: "UNSUPPORTED_FEATURE",
    message: expect.stringMatching(/uniform_encryption.*encrypted Parquet files/),
  });
});

test.each(names.filter((name) => name.includes("checksum")))("%s is judged by its checksums", async (name) => {
  const warnings = [];
  const wary = createSession({ plugins: [parquet()], onWarning: ({ code }) => warnings.push(code) });
  await (await wary.read.parquet(corpusPath("parquet", name))).collect();
  const verified = await (await load(name, { verifyChecksums: true })).collect().catch((error) => error);
  expect([warnings, verified.code]).toEqual(
    name.includes("corrupt") ? [["CHECKSUM_MISMATCH"], "CORRUPT_FILE"] : [[], undefined],
  );
});

test("NaN in a footer's bounds loses no row", async () => {
  expect(await (await load("nan_in_stats.parquet")).filter("x > 5").collect()).toEqual([{ x: Number.NaN }]);
});

test.each(["fixed_length_decimal", "fixed_length_decimal_legacy", "byte_array_decimal", "int32_decimal"])(
  "each of the values 1 to 24 is found in %s, whatever its writer made of the bounds",
  async (name) => {
    const frame = await load(`${name}.parquet`);
    for (let value = 1; value <= 24; value++) expect(await frame.filter(`value = ${value}`).count()).toBe(1);
  },
);

test.each([...names, ...NOT_FOR_PYARROW])(
  "parquet-wasm reads %s as our own engine does, or refuses it",
  async (name) => {
    const rows = await storedRows(await load(name, { engine: "parquet-wasm" })).catch((error) => error);
    if (REFUSED_BY_PARQUET_WASM.includes(name)) expect(rows).toMatchObject({ code: "UNSUPPORTED_FEATURE" });
    else expect(rows).toEqual(await storedRows(await load(name)));
  },
);
