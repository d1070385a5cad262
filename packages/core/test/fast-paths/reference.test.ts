// Every aggregate, window function and operator, over every type that it takes, in every layout and with every
// pattern of nulls, against a reference that works a value at a time.
import { inspect } from "node:util";
import { col, expr } from "@millrace/core/functions";
import { describe, expect, test } from "vitest";
import { BUILT_INS } from "../../src/functions/registry.js";
import { AGGREGATES, compare, distinct, OPERATORS } from "./reference.mjs";
import { accepted, agrees, casesOf, columnsOf, frameOfCases, ROWS_PER_CASE, SAMPLES } from "./samples.mjs";

const ROWS = Array.from({ length: ROWS_PER_CASE }, (_, row) => row);
const listed = (references) => Object.entries(references).map(([sql, reference]) => ({ sql, reference }));
const shown = (value) => inspect(value, { depth: 4, breakLength: Infinity });

/** Each frame's SQL, and the rows that it holds for a row. Rows are peers in pairs. */
const FRAMES = {
  "ORDER BY i": (row) => [0, row + 1],
  "ORDER BY i div 2": (row) => [0, (row | 1) + 1],
  "ORDER BY i ROWS BETWEEN 2 PRECEDING AND 1 FOLLOWING": (row) => [row - 2, row + 2],
  "ORDER BY i RANGE BETWEEN 2 FOLLOWING AND UNBOUNDED FOLLOWING": (row) => [row + 2, ROWS_PER_CASE],
  "": () => [0, ROWS_PER_CASE],
};
/** These have ways of their own over a window, and get every frame. The others share one way, and get one frame. */
const OWN_WINDOW_PATH = /^(count|sum|try_sum|avg|min|max|first|last)\(v0[,)]/;

const before = (values, row) => values.filter((value) => compare(value, values[row]) < 0);
const nonNull = (values) => values.filter((value) => value !== null);
const upTo = (values, row) => values.filter((value) => compare(value, values[row]) <= 0).length;

const WINDOW_FUNCTIONS = {
  "lag(v0) OVER (PARTITION BY g ORDER BY i)": ([values], row) => values[row - 1] ?? null,
  "lead(v0, 2, v1) OVER (PARTITION BY g ORDER BY i)": ([a, b], row) => (row + 2 < a.length ? a[row + 2] : b[row]),
  "lag(v0, 2) IGNORE NULLS OVER (PARTITION BY g ORDER BY i)": ([a], row) => nonNull(a.slice(0, row)).at(-2) ?? null,
  "lead(v0) IGNORE NULLS OVER (PARTITION BY g ORDER BY i)": ([a], row) => nonNull(a.slice(row + 1))[0] ?? null,
  "nth_value(v0, 2) OVER (PARTITION BY g ORDER BY i)": ([values], row) => (row < 1 ? null : values[1]),
  "nth_value(v0, 2) IGNORE NULLS OVER (PARTITION BY g ORDER BY i)": ([a], row) =>
    nonNull(a.slice(0, row + 1))[1] ?? null,
  "ntile(4) OVER (PARTITION BY g ORDER BY i)": (_, row) => 1 + Math.floor(row / 3),
  "row_number() OVER (PARTITION BY g ORDER BY v0, i)": ([a], row) =>
    before(a, row).length + upTo(a.slice(0, row + 1), row) - before(a.slice(0, row + 1), row).length,
  "rank() OVER (PARTITION BY g ORDER BY v0)": ([values], row) => 1 + before(values, row).length,
  "dense_rank() OVER (PARTITION BY g ORDER BY v0)": ([values], row) => 1 + distinct(before(values, row)).length,
  "percent_rank() OVER (PARTITION BY g ORDER BY v0)": ([a], row) => before(a, row).length / (a.length - 1),
  "cume_dist() OVER (PARTITION BY g ORDER BY v0)": ([values], row) => upTo(values, row) / values.length,
};

function aggregatesOverFrames() {
  return listed(AGGREGATES).flatMap(({ sql, reference }) =>
    Object.entries(FRAMES)
      .filter(([frame]) => OWN_WINDOW_PATH.test(sql) || frame.includes("ROWS"))
      .map(([frame, rowsOf]) => {
        const over = ` OVER (PARTITION BY g ${frame})`;
        const inFrame = (values, row) => values.slice(...rowsOf(row).map((edge) => Math.max(0, edge)));
        return {
          sql: sql.endsWith("))") ? `${sql.slice(0, -1)}${over})` : sql + over,
          reference: (columns, row, about) =>
            reference(
              columns.map((values) => inFrame(values, row)),
              about,
            ),
        };
      }),
  );
}

/** The first wrong answer of each expression. `wantedOf` gives an expression's answers for one case. */
function mismatches(expressions, results, cases, wantedOf) {
  return expressions.flatMap((expression, index) => {
    const answers = results[index].values();
    for (const each of cases) {
      for (const [row, wanted] of wantedOf(expression, each.columns).entries()) {
        const got = answers.next().value;
        if (got !== undefined && agrees(got, wanted)) continue;
        return `${expression.sql}, ${each.name}, row ${row} of ${shown(each.columns)}: ${shown(got)}, not ${shown(wanted)}`;
      }
    }
    return [];
  });
}

describe.each(
  Object.keys(SAMPLES).flatMap((type) => [
    [type, "small"],
    [type, "extreme"],
  ]),
)("%s, with %s values", (type, size) => {
  const cases = casesOf([type, type], size === "extreme");
  const frameOf = (chosen) => frameOfCases([type, type], chosen);
  const about = (frame, expression) => ({
    types: frame.schema.fields.slice(2).map((field) => field.type),
    type: expression.type,
  });

  test("each operator gives the reference's answer", async () => {
    const frame = await frameOf(cases);
    const operators = accepted(frame, listed(OPERATORS));
    const results = await columnsOf(frame.selectExpr(operators.map(({ sql }) => sql)));
    const wantedOf = (operator, [a, b]) => {
      const types = about(frame, operator);
      return ROWS.map((row) => operator.reference([a[row], b[row]], types));
    };
    expect(operators.length).toBeGreaterThan(3);
    expect(mismatches(operators, results, cases, wantedOf)[0]).toBeUndefined();
  });

  test("each aggregate gives the reference's answer", async () => {
    const frame = await frameOf(cases);
    const aggregates = accepted(frame, listed(AGGREGATES));
    const grouped = frame.groupBy("g").agg(aggregates.map(({ sql }) => expr(sql)));
    const results = (await columnsOf(grouped.orderBy("g"))).slice(1);
    const wantedOf = (aggregate, columns) => [aggregate.reference(columns, about(frame, aggregate))];
    expect(aggregates.length).toBeGreaterThan(7);
    expect(mismatches(aggregates, results, cases, wantedOf)[0]).toBeUndefined();
  });

  test("each window function gives the reference's answer", async () => {
    // A window sorts its input, which leaves one layout. So each pattern of nulls is tried in one of them, and alone,
    // since a fast path is chosen for a whole batch.
    const chosen = cases.filter((_, index) => index % 6 === 0);
    // The windows that sort by value come last, so that peers in the others keep their order.
    const functions = accepted(await frameOf(chosen), [...aggregatesOverFrames(), ...listed(WINDOW_FUNCTIONS)]);
    const columns = functions.map(({ sql }) => expr(sql));
    expect(functions.length).toBeGreaterThan(30);
    for (const each of chosen) {
      const frame = await frameOf([each]);
      const results = (await columnsOf(frame.select(col("i"), ...columns).orderBy("i"))).slice(1);
      const wantedOf = (call, values) => {
        const types = about(frame, call);
        return ROWS.map((row) => call.reference(values, row, types));
      };
      expect(mismatches(functions, results, [each], wantedOf)[0]).toBeUndefined();
    }
  });

  test.skipIf(type.startsWith("map"))(
    "filters, groups, sorts and joins see the same values in every layout",
    async () => {
      const frame = await frameOf(cases);
      const [left, right] = [0, 1].map((side) => cases.flatMap(({ columns }) => columns[side]));
      const first = async (query) => (await columnsOf(query))[0];
      const isKept = (value, row) => value !== null && right[row] !== null && compare(value, right[row]) <= 0;
      const matchCount = (value) => (value === null ? 0 : right.filter((other) => compare(value, other) === 0).length);
      const joined = frame.select("v0").join(frame.select("v1"), col("v0").eq(col("v1")));
      const pairs = [
        [await first(frame.filter("v0 <= v1").select("v0")), left.filter(isKept)],
        [await first(frame.filter("v0 IS NOT NULL").select("v0")), nonNull(left)],
        [await first(frame.select("v0").orderBy("v0")), left.toSorted(compare)],
        [
          await first(frame.select("v0").orderBy(col("v0").desc()).limit(40)),
          left.toSorted(compare).reverse().slice(0, 40),
        ],
        [await first(frame.select("v0").distinct().orderBy("v0")), distinct(left)],
        [await joined.count(), left.reduce((count, value) => count + matchCount(value), 0)],
      ];
      expect(pairs.filter(([got, wanted]) => !agrees(got, wanted))).toEqual([]);
    },
  );
});

test.each([
  ["Aggregates", AGGREGATES],
  ["Operators and logic", OPERATORS],
])("each of the %s has a reference", (heading, references) => {
  const words = new Set(Object.keys(references).flatMap((sql) => sql.split(/[\s(),]+/)));
  const definitions = BUILT_INS[heading].flatMap((family) => family()).filter(({ isInternal }) => !isInternal);
  expect(
    definitions.filter(({ names }) => !names.some((name) => words.has(name))).map(({ names }) => names[0]),
  ).toEqual([]);
});
