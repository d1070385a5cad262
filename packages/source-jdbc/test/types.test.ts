import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { failureOf, testDatabase, valuesOf } from "./database.js";

const { sql, url, read, session, newSession } = await testDatabase();

await sql(`
  CREATE TYPE mood AS ENUM ('sad', 'glad');
  CREATE TYPE pair AS (a int, b text);
  CREATE DOMAIN price AS numeric(6,2);
  CREATE DOMAIN cheap AS price CHECK (VALUE < 100);
  CREATE DOMAIN code AS varchar(3)`);

const UUID = "a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11";
const selecting = (expression) => `(SELECT ${expression} AS v) t`;

/** The column's type, a value in SQL, the engine's type, and the value in JavaScript. */
const CASES = [
  ["int2", "-32768", "smallint", -32768],
  ["int4", "2147483647", "int", 2147483647],
  ["int8", "-9223372036854775808", "bigint", -(2n ** 63n)],
  ["float4", "'-Infinity'", "float", -Infinity],
  ["float8", "'-0'", "double", -0],
  ["float8", "'NaN'", "double", Number.NaN],
  ["numeric(38,0)", `-${"9".repeat(38)}`, "decimal(38,0)", `-${"9".repeat(38)}`],
  ["numeric(3,-2)", "12300", "decimal(5,0)", "12300"],
  ["numeric(2,5)", "0.00012", "decimal(5,5)", "0.00012"],
  ["numeric(50,10)", "1.5", "decimal(38,10)", "1.5000000000"],
  ["bool", "true", "boolean", true],
  ["text", "E'a\\\\b\\t😀'", "string", "a\\b\t😀"],
  ["char(4)", "'ab'", "string", "ab  "],
  ["name", "'Zoo'", "string", "Zoo"],
  ["bytea", "'\\x00ff'", "binary", Uint8Array.of(0, 255)],
  ["date", "'0001-01-01'", "date", "0001-01-01"],
  ["timestamp", "'1969-12-31 23:59:59.999999'", "timestamp_ntz", "1969-12-31T23:59:59.999999"],
  ["timestamptz", "'2024-03-09 10:30:00.123+09'", "timestamp", new Date("2024-03-09T01:30:00.123Z")],
  ["uuid", `'${UUID}'`, "string", UUID],
  ["json", `'{"b":1,  "a":12345678901234567890}'`, "string", '{"b":1,  "a":12345678901234567890}'],
  ["jsonb", `'{"b":1,"a":2}'`, "string", '{"a": 2, "b": 1}'],
  ["mood", "'glad'", "string", "glad"],
  ["time", "'10:30:00.000001'", "string", "10:30:00.000001"],
  ["interval", "'14 months 3 hours'", "string", "1 year 2 mons 03:00:00"],
  ["inet", "'192.0.2.1'", "string", "192.0.2.1"],
  ["bit(3)", "'101'", "string", "101"],
  ["int4range", "'[1,5)'", "string", "[1,5)"],
  ["pair", "ROW(NULL, NULL)", "string", "(,)"],
  ["cheap", "12.5", "decimal(6,2)", "12.50"],
  ["int4[]", "'{1,NULL,3}'", "array<int>", [1, null, 3]],
  ["text[]", "'{}'", "array<string>", []],
  ["varchar(5)[]", `'{"a,b",NULL,"NULL"}'`, "array<string>", ["a,b", null, "NULL"]],
  [
    "int8[][]",
    "'{{1,2,3},{4,5,6}}'",
    "array<array<bigint>>",
    [
      [1n, 2n, 3n],
      [4n, 5n, 6n],
    ],
  ],
  ["date[]", "'{2024-02-29}'", "array<date>", ["2024-02-29"]],
  ["cheap[]", "'{1.5}'", "array<decimal(6,2)>", ["1.50"]],
  ["mood[]", "'{sad,glad}'", "array<string>", ["sad", "glad"]],
  ["uuid[]", `'{${UUID}}'`, "array<string>", [UUID]],
  ["code", "'abc'", "string", "abc"],
];

describe("a table with a column of every kind", async () => {
  await sql(`
    CREATE TABLE kinds (${CASES.map(([type], i) => `c${i} ${type}`)});
    INSERT INTO kinds VALUES (${CASES.map(([, value]) => value)});
    INSERT INTO kinds DEFAULT VALUES`);
  const printed = (table) => sql(`SELECT t::text FROM ${table} t`);

  test("is read with exact types and values", async () => {
    const frame = await read("kinds");
    expect(frame.dtypes.map(([, type]) => type)).toEqual(CASES.map(([, , type]) => type));
    expect(await frame.collect({ rows: "array" })).toEqual([CASES.map((item) => item[3]), CASES.map(() => null)]);
  });

  test.each(["append", "overwrite"])("is written back unchanged by an %s", async (mode) => {
    await sql(`CREATE TABLE by_${mode} (LIKE kinds)`);
    await (await read("kinds")).write.mode(mode).jdbc(url, `by_${mode}`);
    expect(await printed(`by_${mode}`)).toEqual(await printed("kinds"));
    const types = (table) =>
      sql("SELECT atttypid FROM pg_attribute WHERE attrelid = $1::regclass ORDER BY attnum", [table]);
    expect(await types(`by_${mode}`)).toEqual(await types("kinds"));
  });

  test("is copied whole to a new table", async () => {
    const frame = await read("kinds");
    await frame.write.jdbc(url, "made");
    expect(await (await read("made")).collect()).toEqual(await frame.collect());
  });
});

test("decimals of every precision and scale keep every digit, both ways", async () => {
  const column = fc.integer({ min: 1, max: 38 }).chain((precision) => {
    const digits = fc.stringMatching(new RegExp(`^[0-9]{1,${precision}}$`));
    const value = fc.tuple(fc.boolean(), digits, fc.nat(precision));
    return fc.tuple(fc.constant(precision), fc.nat(precision), fc.array(value, { minLength: 40, maxLength: 40 }));
  });
  const columns = fc.sample(column, { numRuns: 120, seed: 1 });
  const literal = ([precision, scale, values], row) => {
    const [isNegative, digits, zeros] = values[row];
    return `${isNegative ? "-" : ""}${(digits + "0".repeat(zeros)).slice(0, precision)}e-${scale}`;
  };
  const rows = Array.from({ length: 40 }, (_, row) => `(${columns.map((item) => literal(item, row))})`);
  await sql(
    `CREATE TABLE decimals (${columns.map(([precision, scale], i) => `c${i} numeric(${precision},${scale})`)})`,
  );
  await sql(`INSERT INTO decimals VALUES ${rows}`);
  const expected = await sql("SELECT * FROM decimals");
  const frame = await read("decimals");
  expect(await frame.collect()).toEqual(expected);
  await frame.write.jdbc(url, "decimals_back");
  expect(await sql("SELECT * FROM decimals_back")).toEqual(expected);
});

test("a numeric that declares nothing is decimal(38,18)", async () => {
  const values = await valuesOf(read(selecting("unnest('{6,0.125}'::numeric[])")));
  expect(values).toEqual(["6.000000000000000000", "0.125000000000000000"]);
});

test.each([
  ["'NaN'::numeric", "INVALID_VALUE", "v DOUBLE", Number.NaN],
  ["'-Infinity'::numeric", "INVALID_VALUE", "v STRING", "-Infinity"],
  ["1e20::numeric", "NUMERIC_VALUE_OUT_OF_RANGE", "v DECIMAL(30,0)", `1${"0".repeat(20)}`],
  [
    "'{{1,2},{3,4}}'::int[]",
    "INVALID_VALUE",
    "v ARRAY<ARRAY<INT>>",
    [
      [1, 2],
      [3, 4],
    ],
  ],
  ["'infinity'::timestamp", "DATETIME_OVERFLOW", "v STRING", "infinity"],
  ["'-infinity'::timestamptz", "DATETIME_OVERFLOW", "v STRING", "-infinity"],
  ["'294276-01-01'::timestamp", "DATETIME_OVERFLOW", "v STRING", "294276-01-01 00:00:00"],
  ["'infinity'::date", "DATETIME_OVERFLOW", "V STRING", "infinity"],
])(
  "%s is an error that names the column, and customSchema is the way out",
  async (value, code, customSchema, exact) => {
    const error = await failureOf(valuesOf(read(selecting(value))));
    expect(error).toMatchObject({ code, column: "v", hint: expect.stringContaining("customSchema") });
    expect(await valuesOf(read(selecting(value), { customSchema }))).toEqual([exact]);
  },
);

test("customSchema rounds decimals, truncates to integers, and checks the range", async () => {
  const as = (value, type) => valuesOf(read(selecting(value), { customSchema: `v ${type}` }));
  expect(await as("0.125", "DECIMAL(5,2)")).toEqual(["0.13"]);
  expect(await as("-1.9", "INT")).toEqual([-1]);
  expect(await as("'7'::text", "BIGINT")).toEqual([7n]);
  expect(await as("-128", "TINYINT")).toEqual([-128]);
  expect((await failureOf(as("128", "TINYINT"))).code).toBe("NUMERIC_VALUE_OUT_OF_RANGE");
  expect((await failureOf(as("1", "MAP<INT,INT>"))).code).toBe("UNSUPPORTED_DATA_TYPE");
  const misspelt = await failureOf(read("(SELECT 1 AS total) t", { customSchema: "totl INT" }));
  expect(misspelt).toMatchObject({ code: "UNRESOLVED_COLUMN", hint: 'Did you mean "total"?' });
});

test.each(["Asia/Tokyo", "+09:00"])("a timestamp read as an instant is in the session's zone, %s", async (timeZone) => {
  const table = selecting("TIMESTAMP '2024-01-01 12:00'");
  const instant = [new Date("2024-01-01T03:00:00Z")];
  expect(await valuesOf(newSession({ timeZone }).read.jdbc(url, table, { preferTimestampNTZ: false }))).toEqual(
    instant,
  );
  expect(await valuesOf(newSession({ timeZone, defaults: "spark" }).read.jdbc(url, table))).toEqual(instant);
});

test("an instant keeps its microseconds", async () => {
  await (await read(selecting("TIMESTAMPTZ '1999-12-31 23:59:59.999999+00'"))).write.jdbc(url, "instants");
  expect(await sql("SELECT extract(epoch FROM v) AS seconds FROM instants")).toEqual([{ seconds: "946684799.999999" }]);
});

test("values larger than a batch pass both ways", async () => {
  await (await read("(SELECT repeat(md5(i::text), 200000) AS v FROM generate_series(1, 3) i) t")).write.jdbc(
    url,
    "big",
  );
  const same = "SELECT count(*)::int FROM big JOIN generate_series(1, 3) i ON v = repeat(md5(i::text), 200000)";
  expect(await sql(same)).toEqual([{ count: 3 }]);
});

test.each([
  ["v MAP<INT,INT>", new Map(), "UNSUPPORTED_DATA_TYPE"],
  ["v ARRAY<ARRAY<INT>>", [[1], [2, 3]], "INVALID_VALUE"],
  ["v ARRAY<ARRAY<INT>>", [[1], null], "INVALID_VALUE"],
  ["v STRING", "a\0b", "INVALID_VALUE"],
])("what Postgres cannot hold is refused: %s %j", async (schema, v, code) => {
  expect((await failureOf(session.createDataFrame([{ v }], schema).write.jdbc(url, "refused"))).code).toBe(code);
  expect(await sql("SELECT to_regclass('refused') AS found")).toEqual([{ found: null }]);
});
