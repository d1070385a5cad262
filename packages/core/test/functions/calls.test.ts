import { createSession, Window } from "@millrace/core";
import * as F from "@millrace/core/functions";
import { array, int, struct } from "@millrace/core/types";
import { expect, test } from "vitest";

const session = createSession({ threads: 1 });
const lists = session.createDataFrame(
  [[10, [3, 1, 2], new Map([["a", 1]])]],
  "n int, xs array<int>, m map<string,int>",
);

async function firstRow(frame, ...columns) {
  return (await frame.select(...columns).collect({ rows: "array" }))[0];
}

test("higher-order functions take arrows, which see the row's columns and the arrows around them", async () => {
  expect(
    await firstRow(
      lists,
      F.transform("xs", (x, i) => x.multiply(F.col("n")).plus(i)),
      F.transform("xs", (x) => F.size(F.filter("xs", (y) => y.lt(x)))),
      F.exists("xs", (x) => x.gt(2)),
      F.forall("xs", (x) => x.gt(2)),
      F.aggregate(
        "xs",
        0,
        (total, x) => total.plus(x),
        (total) => total.multiply(2),
      ),
      F.array_sort("xs", (a, b) => b.minus(a)),
      F.zip_with("xs", "xs", (a, b) => a.plus(b)),
      F.transform_keys("m", (key) => F.upper(key)),
      F.map_zip_with("m", "m", (_key, a, b) => a.plus(b)),
    ),
  ).toEqual([[30, 11, 22], [2, 0, 1], true, false, 12, [3, 2, 1], [6, 2, 4], new Map([["A", 1]]), new Map([["a", 2]])]);
});

test("an arrow that gives no Column is refused where it is written", () => {
  expect(() => F.transform("xs", () => 1)).toThrow(/HIGHER_ORDER_FUNCTION_SHOULD_RETURN_COLUMN/);
});

test("from_json takes a schema as a type, and refuses an option that it would not apply", async () => {
  const text = F.lit('{"a b":[1]}');
  expect(await firstRow(lists, F.from_json(text, struct({ "a b": array(int()) })))).toEqual([{ "a b": [1] }]);
  expect(() => lists.select(F.from_json(text, "a int", { allowComments: true }))).toThrow(/INVALID_OPTIONS/);
});

test("to_csv without a quote refuses a value that would be read back as two", async () => {
  const written = (text) => firstRow(lists, F.to_csv(F.struct(F.lit(text), F.lit("c")), { quote: "" }));
  expect(await written("a")).toEqual(["a,c"]);
  await expect(written("a,b")).rejects.toMatchObject({ code: "UNQUOTABLE_VALUE" });
});

test("lag can pass over nulls", async () => {
  const frame = session.createDataFrame(
    [
      [1, "a"],
      [2, null],
      [3, "c"],
    ],
    "i int, s string",
  );
  const lagged = frame.select("i", F.lag("s", 1, "none", true).over(Window.orderBy("i")).alias("before"));
  expect((await lagged.orderBy("i").collect()).map(({ before }) => before)).toEqual(["none", "a", "a"]);
});

test.each([String.raw`\Ga`, String.raw`\X`, String.raw`\p{InGreek}`, String.raw`(?i)(a)\1`, "(?<=a++)b"])(
  "the regular expression %s is refused rather than matched differently",
  async (pattern) => {
    await expect(firstRow(lists, F.lit("a").rlike(pattern))).rejects.toMatchObject({ code: "UNSUPPORTED_FEATURE" });
  },
);

test("a query has one current time, and the next query a later one", async () => {
  const slow = F.udf((id) => {
    for (const start = Date.now(); Date.now() < start + 3; );
    return id;
  }, "bigint");
  const part = session.range(1).select(slow("id"), F.current_timestamp().alias("at"));
  const both = part.union(part.select(F.lit(0n), F.now()));
  const [first, second] = await both.collect();
  expect(first.at).toEqual(second.at);
  expect((await both.collect())[0].at.getTime()).toBeGreaterThan(first.at.getTime());
});

test("ids, uuids and random numbers do not repeat across batches, partitions or calls", async () => {
  const rows = session.range(20_000).union(session.range(20_000));
  const drawn = rows.select(
    F.monotonically_increasing_id().alias("i"),
    F.uuid().alias("u"),
    F.rand().alias("a"),
    F.rand().alias("b"),
  );
  const counts = [...["i", "u", "a"].map((name) => F.count_distinct(name)), F.count_if(F.col("a").neq(F.col("b")))];
  expect(await firstRow(drawn, ...counts)).toEqual([40_000n, 40_000n, 40_000n, 40_000n]);
});

test("a filter on a random column sees the number that is selected", async () => {
  const kept = await session.range(1000).select(F.rand().alias("r")).filter("r < 0.5").collect();
  expect(kept.length).toBeGreaterThan(400);
  expect(kept.filter(({ r }) => r >= 0.5)).toEqual([]);
});

test("an unknown function suggests the nearest, and a wrong argument is named with its type", () => {
  expect(() => lists.selectExpr("regex_replace(n)")).toThrow(/UNRESOLVED_ROUTINE.*regexp_replace/s);
  expect(() => lists.select(F.upper("xs"))).toThrow(/DATATYPE_MISMATCH.*xs: array<int>/);
});

test("upper and lower change every ASCII letter and nothing else", async () => {
  const ascii = String.fromCharCode(...Array.from({ length: 128 }, (_, code) => code));
  const texts = [ascii, "éÿ", ascii.slice(1)];
  const frame = session.createDataFrame(
    texts.map((text) => [text]),
    "s string",
  );
  expect(await frame.select(F.upper("s"), F.lower("s")).collect({ rows: "array" })).toEqual(
    texts.map((text) => [text.toUpperCase(), text.toLowerCase()]),
  );
});
