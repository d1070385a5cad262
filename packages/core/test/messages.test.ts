// What the engine tells its users: hints that work, and names that cannot steer a terminal.
import { createSession } from "@millrace/core";
import { parseSchema, vectorFromValues } from "@millrace/core/connector";
import { describe, expect, test } from "vitest";

const session = createSession();
const lenient = createSession({ ansi: false });
const answer = async (own, expression) =>
  (await (await own.sql(`SELECT ${expression}`)).collect({ rows: "array" }))[0][0];
const failureOf = (action) =>
  Promise.resolve()
    .then(action)
    .then(
      () => expect.unreachable(),
      (error) => error,
    );

describe("doing what a hint says gets the data", () => {
  test.each([
    ["CAST('x' AS INT)", "try_cast", "try_cast('x' AS INT)"],
    ["1 / 0", "try_divide", "try_divide(1, 0)"],
    ["1 % 0", "try_mod", "try_mod(1, 0)"],
    ["INTERVAL '1' DAY / 0", "try_divide", "try_divide(INTERVAL '1' DAY, 0)"],
    ["to_number('x', '99')", "try_to_number", "try_to_number('x', '99')"],
    ["url_decode('%')", "try_url_decode", "try_url_decode('%')"],
    ["to_binary('Q', 'base64')", "try_to_binary", "try_to_binary('Q', 'base64')"],
    ["to_timestamp('x', 'yyyy')", "try_to_timestamp", "try_to_timestamp('x', 'yyyy')"],
    ["to_date('x', 'yyyy')", "try_to_date", "try_to_date('x', 'yyyy')"],
    ["element_at(array(1), 2)", "try_element_at", "try_element_at(array(1), 2)"],
    ["array(1)[1]", "get", "get(array(1), 1)"],
    ["make_timestamp(2024, 13, 1, 0, 0, 0)", "ansi: false", "try_make_timestamp(2024, 13, 1, 0, 0, 0)"],
    ["make_date(2024, 13, 1)", "ansi: false", "NULL"],
    ["from_json('x', 'a INT', map('mode', 'FAILFAST')).a", "mode unset", "from_json('x', 'a INT').a"],
  ])("%s names %s", async (failing, named, mended) => {
    const { hint } = await failureOf(() => answer(session, failing));
    expect(hint).toContain(named);
    expect(await answer(session, mended)).toBeNull();
    if (hint.includes("ansi: false")) expect(await answer(lenient, failing)).toBeNull();
  });

  test("a session that already has ansi: false is not told to set it", async () => {
    for (const failing of ["to_number('x', '99')", "INTERVAL '1' DAY / 0", "CAST(array(1) AS INT)", "url_decode('%')"])
      expect((await failureOf(() => answer(lenient, failing))).message).not.toContain("ansi: false");
  });

  test("a cast that only a lenient session has, and a wider operand", async () => {
    expect((await failureOf(() => answer(session, "CAST(true AS TIMESTAMP)"))).hint).toContain("ansi: false");
    expect(await answer(lenient, "unix_micros(CAST(true AS TIMESTAMP))")).toBe(1n);
    expect((await failureOf(() => answer(session, "2147483647 + 1"))).hint).toContain("wider type");
    expect(await answer(session, "CAST(2147483647 AS BIGINT) + 1")).toBe(2147483648n);
  });

  test.each([
    ["1 AS a, 2 AS a", {}, '{ rows: "array" }', { rows: "array" }, [1, 2]],
    ["9007199254740993 AS a", { long: "number" }, 'Leave out { long: "number" }', {}, { a: 9007199254740993n }],
    [
      "timestamp_seconds(9000000000000) AS a",
      {},
      '{ timestamp: "string" }',
      { timestamp: "string" },
      { a: expect.stringContaining("287168-08-24") },
    ],
  ])("the options of collect for %s", async (list, given, named, mended, row) => {
    const frame = await session.sql(`SELECT ${list}`);
    expect((await failureOf(() => frame.collect(given))).hint).toContain(named);
    expect(await frame.collect(mended)).toEqual([row]);
  });

  test("allowMissingColumns, backticks and memoryLimit", async () => {
    const [left, right] = [session.createDataFrame([{ "a.b": 1 }]), session.createDataFrame([{ c: 2 }])];
    expect((await failureOf(() => left.unionByName(right))).hint).toContain("allowMissingColumns");
    expect(await left.unionByName(right, { allowMissingColumns: true }).count()).toBe(2);
    expect((await failureOf(() => left.select("a.b"))).hint).toContain("`a.b`");
    expect(await left.select("`a.b`").collect()).toEqual([{ "a.b": 1 }]);
    const length = (memoryLimit) =>
      createSession({ memoryLimit }).range(1).selectExpr("octet_length(repeat(id, 140000000)) AS n").collect();
    expect((await failureOf(() => length("64MB"))).hint).toContain('memoryLimit to "1GB"');
    expect(await length("1GB")).toEqual([{ n: 140_000_000 }]);
  });
});

test.each([
  ["reflect('a', 'b')", "UNSUPPORTED_FEATURE", /udf/],
  ["st_srid(1)", "UNSUPPORTED_FEATURE", /udf/],
  ["uper('a')", "UNRESOLVED_ROUTINE", /^Did you mean "upper"\?$/],
  ["row_numbr()", "UNRESOLVED_ROUTINE", /^Did you mean "row_number"\?$/],
  ["frobnicate(1)", "UNRESOLVED_ROUTINE", /^$/],
])("%s is %s, and only a near name is suggested", async (expression, code, hint) => {
  const error = await failureOf(() => answer(session, expression));
  expect([error.code, error.hint ?? ""]).toEqual([code, expect.stringMatching(hint)]);
});

test.each([
  ["date", "2024-03-09"],
  ["int", undefined],
  ["int", 2 ** 31],
  ["bigint", 1.5],
  ["decimal(3,1)", 1000n],
  ["array<date>", [new Date(0)]],
])("vectorFromValues refuses a %s from %o", (name, value) => {
  const [{ type }] = parseSchema(`a ${name}`).fields;
  expect(() => vectorFromValues(type, [value])).toThrow(expect.objectContaining({ code: "INVALID_VALUE" }));
});

test("a misspelt name in a row is a warning, and a member that is only left out is none", () => {
  const warnings = [];
  const own = createSession({ onWarning: (warning) => warnings.push(warning) });
  own.createDataFrame([{ id: 1, qty: 5, note: "left out" }, { id: 2 }], "id int, qty int");
  expect(warnings).toEqual([]);
  own.createDataFrame([{ id: 1, qyt: 5 }], "id int, qty int");
  own.createDataFrame([{ lines: [{ Qty: 5 }] }], "lines array<struct<qty: int>>");
  expect(warnings).toMatchObject([
    { code: "UNKNOWN_FIELD", message: expect.stringMatching(/"qyt".*"qty"/) },
    { code: "UNKNOWN_FIELD", message: expect.stringMatching(/"lines.Qty".*"lines.qty"/) },
  ]);
});

test("control characters and marks of direction are spelt out wherever a name or a value is printed", async () => {
  const text = "a\x1b[2J\u202eb";
  const frame = session.createDataFrame([{ [text]: text }]);
  const printed = [
    frame.schema.treeString(),
    await frame.explainString("extended"),
    await frame.showString(),
    (await failureOf(() => frame.select("missing"))).message,
  ];
  for (const each of printed) expect(each).toContain("a\\x1b[2J\\u202eb");
  expect(printed.filter((each) => each.includes("\x1b") || each.includes("\u202e"))).toEqual([]);
});

test("toJSON keeps microseconds, unless Spark's defaults are asked for", async () => {
  const json = async (own) => {
    const frame = await own.sql("SELECT timestamp_micros(1) AS a, timestamp_micros(1000) AS b");
    return (await frame.toJSON().collect())[0].value;
  };
  const millis = '"b":"1970-01-01T00:00:00.001Z"}';
  expect(await json(createSession({ timeZone: "UTC" }))).toBe(`{"a":"1970-01-01T00:00:00.000001Z",${millis}`);
  expect(await json(createSession({ timeZone: "UTC", defaults: "spark" }))).toBe(
    `{"a":"1970-01-01T00:00:00.000Z",${millis}`,
  );
});
