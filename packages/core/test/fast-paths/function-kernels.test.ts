// The functions that work on whole columns in WebAssembly, against plain JavaScript, or against the code that takes a
// value at a time, which a batch of fewer than 64 rows gets.
import { createSession } from "@millrace/core";
import { afterAll, describe, expect, test } from "vitest";
import { frameOf, randomSource, rowsOf } from "../engine/model.mjs";

const SCHEMA = "id int, s string, t string, n int, i int, l long, a string, b string, x double, micros long";
const TYPED = ["*", "cast(a AS decimal(12,2)) p", "cast(b AS decimal(9,4)) q", "timestamp_micros(micros) ts"];
const PIECES = [..."aaabbe  ,.-_01Z\n", "ab", "é", "ß", "Ǆ", "ÿ", "東", "京", "😀", "\u2028", "sixteen letters."];
const DOUBLES = [Number.NaN, Infinity, -Infinity, 0, -0, 1.5, -2.5];

function randomRows(seed, rarePieces = []) {
  const random = randomSource(seed);
  const pieces = [...PIECES, ...rarePieces];
  const orNull = (value) => (random(12) === 0 ? null : value);
  const text = (most) => orNull(Array.from({ length: random(most) }, () => pieces[random(pieces.length)]).join(""));
  const signed = (size) => random(2 * size) - size;
  return Array.from({ length: 240 }, (_, id) => [
    id,
    text(14),
    text(3),
    orNull(signed(6) || 7),
    orNull(signed(30_000)),
    orNull(BigInt(signed(2 ** 30)) * 3n),
    orNull(`${signed(500)}.${random(4) * 25}`),
    orNull(`${signed(90)}.${random(10_000)}`),
    orNull(DOUBLES[random(DOUBLES.length)]),
    orNull(BigInt(signed(2 ** 30)) * BigInt(random(2) === 0 ? 2_000_003 : 50_000_017)),
  ]);
}

const sessions = ["UTC", "+05:30", "America/New_York"].map((timeZone) => createSession({ threads: 1, timeZone }));
afterAll(() => Promise.all(sessions.map((session) => session.close())));

/** The values of some expressions, as text, by expression. A sort after them has their results lent. */
async function valuesOf(session, rows, expressions, partitions) {
  const texts = expressions.map((sql, index) => `cast(${sql} AS string) AS c${index}`);
  const frame = frameOf(session, rows, SCHEMA, partitions).selectExpr(TYPED);
  const results = await rowsOf(frame.selectExpr("id", ...texts).orderBy("id"));
  return Object.fromEntries(expressions.map((sql, index) => [sql, results.map((row) => row[index + 1])]));
}

async function expectSameAsValueAtATime(session, rows, expressions) {
  expect(await valuesOf(session, rows, expressions, 1)).toEqual(await valuesOf(session, rows, expressions, 5));
}

function substring(text, position, count) {
  const characters = [...text];
  const first = position < 0 ? characters.length + position : Math.max(0, position - 1);
  return characters.slice(Math.max(0, first), Math.max(0, first + count)).join("");
}

function substringIndex(text, delimiter, count) {
  const places = [...Array(text.length).keys()].filter((at) => text.startsWith(delimiter, at));
  const place = places.at(count > 0 ? count - 1 : count);
  if (delimiter === "") return "";
  return place === undefined ? text : count > 0 ? text.slice(0, place) : text.slice(place + delimiter.length);
}

const partOf = (text, delimiter, n) => (delimiter === "" ? [text] : text.split(delimiter)).at(n > 0 ? n - 1 : n) ?? "";

const REFERENCES = {
  "substring(s, n, 3)": ({ s, n }) => substring(s, n, 3),
  "substring(s, 2, n)": ({ s, n }) => substring(s, 2, n),
  "substring(s, -20, 19)": ({ s }) => substring(s, -20, 19),
  "substring(s, n)": ({ s, n }) => substring(s, n, 1e6),
  "trim(s)": ({ s }) => s.replace(/^ +| +$/g, ""),
  "ltrim(s)": ({ s }) => s.replace(/^ +/, ""),
  "length(s)": ({ s }) => [...s].length,
  "split_part(s, t, n)": ({ s, t, n }) => partOf(s, t, n),
  "split_part(s, 'a', -2)": ({ s }) => partOf(s, "a", -2),
  "split_part('a,b.c', t, 1)": ({ t }) => partOf("a,b.c", t, 1),
  "substring_index(s, t, n)": ({ s, t, n }) => substringIndex(s, t, n),
  "substring_index(s, 'aa', -1)": ({ s }) => substringIndex(s, "aa", -1),
  "concat(s, '/', t)": ({ s, t }) => `${s}/${t}`,
  "replace(s, t, '<long replacement>')": ({ s, t }) => (t === "" ? s : s.split(t).join("<long replacement>")),
  "replace(s, 'a', t)": ({ s, t }) => s.split("a").join(t),
  "reverse(s)": ({ s }) => [...s].reverse().join(""),
  "upper(s)": ({ s }) => s.toUpperCase(),
  "lower(s)": ({ s }) => s.toLowerCase(),
  "s LIKE '%a%b%'": ({ s }) => /a.*b/s.test(s),
  "s LIKE 'a%a'": ({ s }) => /^a.*a$/s.test(s),
  "s LIKE 'a'": ({ s }) => s === "a",
  "contains(s, 'sixteen letters.a')": ({ s }) => s.includes("sixteen letters.a"),
  "s < t": ({ s, t }) => Buffer.compare(Buffer.from(s), Buffer.from(t)) < 0,
};

const PATTERNS = [
  ...["[aeiou]+", "a*", "a*?b", "(a|ab)(e|b)?", "^\\w+", "\\s+$", "[^a ]{2,3}", "(?i)z.", "(\\d)(\\w)?", "\\bab"],
  ...[
    "(?<=a)[^a]",
    "(?<!a)b(?!e)",
    "(?:(a)|b)+",
    "(a*)*b",
    "[é-ÿ東]+.",
    ".$",
    "(?m)^.",
    "\\p{L}+",
    "(a)\\1",
    "a++b",
    "😀|",
  ],
];

describe.each([
  ["common characters", randomRows(1)],
  ["characters that only the general code maps", randomRows(2, ["Σ", "İ", "ﬃ", "𐐀", "\0"])],
])("text of %s", (_, rows) => {
  test("cutting, joining and searching give what JavaScript's own methods give", async () => {
    const values = await valuesOf(sessions[0], rows, [...Object.keys(REFERENCES), "concat_ws(t, s, 'x', a)"], 1);
    for (const [sql, reference] of Object.entries(REFERENCES)) {
      const expected = rows.map(([, s, t, n]) => {
        const hasNull = Object.entries({ s, t, n }).some(
          ([name, value]) => value === null && new RegExp(`\\b${name}\\b`).test(sql),
        );
        return hasNull ? null : String(reference({ s, t, n }));
      });
      expect(values[sql], sql).toEqual(expected);
    }
    const joined = rows.map((row) =>
      row[2] === null ? null : [row[1], "x", row[6]].filter((part) => part !== null).join(row[2]),
    );
    expect(values["concat_ws(t, s, 'x', a)"]).toEqual(joined);
  });

  test("mapping characters gives the same as a value at a time", () =>
    expectSameAsValueAtATime(sessions[0], rows, ["initcap(s)", "translate(s, 'aé東 ', '😀Ab')"]));

  test("regular expressions give the same as RegExp", () => {
    const calls = PATTERNS.flatMap((pattern) => {
      const quoted = `'${pattern.replaceAll("\\", "\\\\")}'`;
      const group = /\((?!\?)/.test(pattern) ? 1 : 0;
      return [
        `rlike(s, ${quoted})`,
        `regexp_extract(s, ${quoted}, ${group})`,
        `regexp_replace(s, ${quoted}, '<$${group}|$0>')`,
        `split(s, ${quoted})`,
        `split(s, ${quoted}, 2)`,
      ];
    });
    return expectSameAsValueAtATime(sessions[0], rows, calls);
  });
});

test("arithmetic, rounding, casts and comparisons give the same as a value at a time", () => {
  const rounded = ["round", "bround", "floor", "ceil"].flatMap((name) =>
    ["p, 1", "q, 0", "p, -1", "l, -3", "i, -1"].map((args) => `${name}(${args})`),
  );
  const casts = [
    "p AS int",
    "q AS long",
    "p AS double",
    "l AS double",
    "i AS decimal(9,3)",
    "q AS decimal(5,2)",
    "l AS int",
  ];
  return expectSameAsValueAtATime(sessions[0], randomRows(3), [
    ...[
      "p + q",
      "p - q",
      "p * q",
      "1 - q",
      "i * i",
      "i + 1",
      "l * i",
      "l - i",
      "try_multiply(i * i, i)",
      "try_multiply(l, l)",
    ],
    ...["p < q", "p >= 0.25", "l = 0", "i <= n", "x > 0", "x = double('NaN')", "x <= -x", "p * l * l > l"],
    ...[...rounded, "floor(q)", "ceil(p)", ...casts.map((cast) => `try_cast(${cast})`), "try_cast(p AS decimal(4,2))"],
  ]);
});

test.each([...sessions.keys()])("dates and times give the same as a value at a time, in zone %i", (index) => {
  const fields = ["year", "quarter", "month", "day", "hour", "minute", "second", "date"].map((name) => `${name}(ts)`);
  const patterns = ["yyyy-MM-dd", "d/M/yyyy H:m:s.SSS", "Q·yyyyMMddHHmmssSSSSSS", "yy MMM"];
  const formats = patterns.map((pattern) => `date_format(ts, '${pattern}')`);
  const units = [
    "ts",
    "cast(ts AS long)",
    "unix_millis(ts)",
    "timestamp_millis(l)",
    "timestamp_seconds(i)",
    "cast(l AS timestamp)",
  ];
  const zones = ["from", "to"].map((way) => `${way}_utc_timestamp(ts, 'Europe/London')`);
  const beyondKernels = ["year(ts + INTERVAL 9000 YEARS)", "date_format(ts - INTERVAL 2000 YEARS, 'yyyy')"];
  return expectSameAsValueAtATime(sessions[index], randomRows(4), [
    ...fields,
    ...formats,
    ...units,
    ...zones,
    ...beyondKernels,
  ]);
});

test("sums of few groups are exact, also where they pass what a double holds", async () => {
  const frame = sessions[0].range(20_000).selectExpr("id % 3 AS g", "if(id % 7 = 0, NULL, id * 30000000007 - 5) AS v");
  const totals = await rowsOf(frame.groupBy("g").sum("v").orderBy("g"));
  const expected = [0n, 1n, 2n].map((group) => [group, 0n]);
  for (let id = 0n; id < 20_000n; id++) if (id % 7n !== 0n) expected[id % 3n][1] += id * 30_000_000_007n - 5n;
  expect(totals).toEqual(expected);
});
