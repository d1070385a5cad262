// The kernels that print CSV and JSON, against plain references. MILLRACE_FUZZ multiplies the number of cases.
import { parseSchema, TextBuilder, valuePrinter, vectorFromValues } from "@millrace/core/connector";
import { csv } from "@millrace/source-csv";
import { json } from "@millrace/source-json";
import fc from "fast-check";
import { expect, test } from "vitest";

const SCALE = Number(process.env.MILLRACE_FUZZ ?? 1);
const SETTINGS = { timeZone: "UTC", ansi: true, caseSensitive: false, defaults: "millrace" };
const typeOf = (ddl) => parseSchema(`a ${ddl}`).fields[0].type;
const sample = (arbitrary, count, seed = 1) => fc.sample(arbitrary, { seed, numRuns: count * SCALE });

async function written(plugin, columns, options = {}, { settings = SETTINGS, rows } = {}) {
  const fields = columns.map(({ type }, index) => ({ name: `c${index}`, type, nullable: true }));
  const chunks = [];
  const writer = plugin().formats[0].writer({ kind: "struct", fields }, options, settings);
  const encoder = await writer.open({ write: async (bytes) => chunks.push(Buffer.from(bytes)) });
  await encoder.write({ length: columns[0].length, columns }, rows);
  await encoder.finish();
  return Buffer.concat(chunks).toString();
}

/** Core's printer of single values, which is JavaScript, and has its own tests. */
function spelled(type, values, options = {}, settings = SETTINGS) {
  const print = valuePrinter(type, options, settings)(vectorFromValues(type, values));
  const out = new TextBuilder();
  return values.map((_, row) => {
    out.length = 0;
    print(row, out);
    return Buffer.from(out.bytes.subarray(0, out.length)).toString();
  });
}

async function expectSpelledAlike(ddl, values, options = {}, settings = SETTINGS) {
  const type = typeOf(ddl);
  const text = await written(csv, [vectorFromValues(type, values)], { header: false, ...options }, { settings });
  const wanted = spelled(type, values, options, settings);
  const wrong = text
    .split("\n", values.length)
    .flatMap((line, row) => (line === wanted[row] ? [] : [[line, wanted[row]]]));
  expect(wrong.slice(0, 10), ddl).toEqual([]);
}

const ofAnySize = (bits) =>
  fc
    .tuple(fc.bigInt(-(2n ** (bits - 1n)), 2n ** (bits - 1n) - 1n), fc.bigInt(0n, bits))
    .map(([value, shift]) => value >> shift);
const aroundPowers = (count) =>
  Array.from({ length: count }, (_, power) => 10n ** BigInt(power)).flatMap((unit) => [unit - 1n, unit, -unit]);
const amounts = fc.tuple(ofAnySize(54n), fc.nat(20)).map(([digits, places]) => Number(`${digits}e-${places}`));

test("integers and decimals have all their digits", async () => {
  await expectSpelledAlike("tinyint", sample(ofAnySize(8n).map(Number), 300));
  await expectSpelledAlike("smallint", sample(ofAnySize(16n).map(Number), 300));
  await expectSpelledAlike("int", [-(2 ** 31), ...sample(ofAnySize(32n).map(Number), 1000)]);
  await expectSpelledAlike("bigint", [-(2n ** 63n), ...aroundPowers(19), ...sample(ofAnySize(64n), 2000)]);
  const unscaled = [...aroundPowers(38), 2n ** 64n, -(2n ** 64n), 10n ** 38n - 1n, ...sample(ofAnySize(126n), 300)];
  for (let scale = 0; scale <= 38; scale++) await expectSpelledAlike(`decimal(38,${scale})`, unscaled);
});

test("doubles have the shortest digits that read back the same", async () => {
  const powers = Array.from({ length: 2098 }, (_, power) => 2 ** (power - 1074));
  const tens = Array.from({ length: 632 }, (_, power) => Number(`1e${power - 323}`));
  const neighbours = [...powers, ...tens].flatMap((value) => [value, value * (1 + 2 ** -52), -value * (1 - 2 ** -53)]);
  const random = [...sample(fc.noBias(fc.double()), 10_000), ...sample(amounts, 10_000)];
  await expectSpelledAlike("double", [
    0,
    -0,
    Number.NaN,
    Infinity,
    -Infinity,
    Number.MAX_VALUE,
    ...neighbours,
    ...random,
  ]);
});

test("floats have the shortest digits, and a tie goes to the even digit, as in Java", async () => {
  const powers = Array.from({ length: 277 }, (_, power) => 2 ** (power - 149));
  const random = [...sample(fc.noBias(fc.float()), 10_000), ...sample(amounts, 5000)];
  await expectSpelledAlike("float", [0, -0, Number.NaN, -Infinity, ...powers, ...random].map(Math.fround));
  expect(spelled(typeOf("float"), [2097152.25, 2097152.75])).toEqual(["2097152.2", "2097152.8"]);
});

test("dates and timestamps are printed in every year and zone", async () => {
  const edges = [-719163, -719162, -719161, 2932895, 2932896, 2932897];
  const run = Array.from({ length: 1500 }, (_, day) => 10_000 + day);
  await expectSpelledAlike("date", [...edges, ...run, ...sample(fc.integer({ min: -1e6, max: 4e6 }), 5000)]);
  const micros = [
    ...edges.flatMap((day) => [-1n, 0n].map((step) => BigInt(day) * 86_400_000_000n + step)),
    ...Array.from({ length: 2000 }, (_, step) => 1_709_251_200_000_000n + BigInt(step) * 1_800_001_000n),
    ...sample(ofAnySize(60n), 1000),
  ];
  await expectSpelledAlike("timestamp_ntz", micros);
  await expectSpelledAlike("timestamp", micros, {}, { ...SETTINGS, defaults: "spark" });
  for (const timeZone of ["UTC", "-03:30", "Europe/Amsterdam", "America/Los_Angeles"]) {
    await expectSpelledAlike("timestamp", micros, { timeZone });
  }
});

const texts = fc
  .array(fc.oneof(fc.constantFrom(...`,;"'\\\n\r\t #=|\0\x1f\ufeff§é😀`), fc.stringMatching(/^[a-z]{0,20}$/)), {
    maxLength: 5,
  })
  .map((parts) => parts.join(""));

function csvField(value, isFirst, options) {
  const { sep = ",", quote = '"', escape: escapeMark = quote, lineSep = "\n", nullValue = "" } = options;
  if (value === null) return nullValue;
  let text = options.ignoreLeadingWhiteSpace ? value.replace(/^[\0- ]+/, "") : value;
  if (options.ignoreTrailingWhiteSpace) text = text.replace(/[\0- ]+$/, "");
  if (text === "") return options.emptyValue ?? quote + quote;
  const marks = [sep[0], "\n", "\r", lineSep, ...(options.escapeQuotes === false ? [] : [quote])];
  const starts = [quote, ...(isFirst ? ["\ufeff", options.comment ?? quote] : [])];
  const needsQuotes =
    options.quoteAll || /^[\0- ]+$/.test(text) || marks.some((mark) => text.includes(mark)) || starts.includes(text[0]);
  const guard = options.excel && /^[=+\-@\t\r]/.test(text) ? "'" : "";
  if (!needsQuotes) return guard + text;
  const escaped = [...text].map(
    (character) => (character === quote || character === escapeMark ? escapeMark : "") + character,
  );
  return quote + guard + escaped.join("") + quote;
}

test.each([
  {},
  { sep: ";", quote: "'", escape: "\\" },
  { sep: "\t", quoteAll: true },
  { sep: "§", nullValue: "NULL", emptyValue: "" },
  { comment: "#", lineSep: "|", escapeQuotes: false },
  { ignoreLeadingWhiteSpace: true, excel: true, lineSep: "\r" },
  { ignoreTrailingWhiteSpace: true, quote: "§" },
])("text is quoted where CSV needs it, with %j", async (options) => {
  const rows = sample(fc.tuple(fc.option(texts), fc.option(texts)), 1500);
  const columns = [0, 1].map((index) =>
    vectorFromValues(
      typeOf("string"),
      rows.map((row) => row[index]),
    ),
  );
  const lines = rows.map((row) =>
    row.map((value, index) => csvField(value, index === 0, options)).join(options.sep ?? ","),
  );
  const wanted = (options.excel ? "\ufeff" : "") + lines.map((line) => line + (options.lineSep ?? "\n")).join("");
  expect(await written(csv, columns, { header: false, ...options })).toBe(wanted);
});

/** A type, values of it as `vectorFromValues` takes them, and each as `JSON.parse` gives it back. */
const same = (value) => value;
const SCALARS = [
  { ddl: "string", value: texts, parsed: same },
  { ddl: "int", value: fc.integer(), parsed: same },
  { ddl: "boolean", value: fc.boolean(), parsed: same },
  { ddl: "double", value: fc.double(), parsed: (value) => (Number.isFinite(value) ? value : String(value)) },
  { ddl: "date", value: fc.nat(1e5), parsed: (days) => new Date(days * 864e5).toISOString().slice(0, 10) },
  { ddl: "binary", value: fc.uint8Array(), parsed: (bytes) => Buffer.from(bytes).toString("base64") },
];
const maybe = (kind) => fc.option(kind.value, { freq: 4 });
const orNull = (kind, value) => (value === null ? null : kind.parsed(value));
const { kind: KINDS } = fc.letrec((tie) => ({
  kind: fc.oneof({ maxDepth: 3 }, fc.constantFrom(...SCALARS), tie("struct"), tie("array"), tie("map")),
  struct: fc.array(tie("kind"), { minLength: 1, maxLength: 3 }).map((kinds) => ({
    ddl: `struct<${kinds.map((kind, index) => `\`"${index}\`:${kind.ddl}`)}>`,
    value: fc.tuple(...kinds.map(maybe)),
    parsed: (values) => Object.fromEntries(kinds.map((kind, index) => [`"${index}`, orNull(kind, values[index])])),
  })),
  array: tie("kind").map((kind) => ({
    ddl: `array<${kind.ddl}>`,
    value: fc.array(maybe(kind), { maxLength: 3 }),
    parsed: (items) => items.map((item) => orNull(kind, item)),
  })),
  map: tie("kind").map((kind) => ({
    ddl: `map<int,${kind.ddl}>`,
    value: fc.uniqueArray(fc.tuple(fc.integer(), maybe(kind)), { maxLength: 3, selector: ([key]) => key }),
    parsed: (entries) => Object.fromEntries(entries.map(([key, item]) => [key, orNull(kind, item)])),
  })),
}));

/** Text and lists get offsets that do not start at 0. */
function sliceOf(type, values) {
  const { validity, length } = vectorFromValues(type, values);
  const longer = vectorFromValues(type, [...values.slice(-3), ...values]);
  if (longer.offsets === undefined) return vectorFromValues(type, values);
  return { ...longer, validity, length, offsets: longer.offsets.subarray(3) };
}

function dictionaryOf(type, values) {
  const flat = vectorFromValues(type, values);
  const entries = values.filter((value) => value !== null).reverse();
  let left = entries.length;
  const indices = Int32Array.from(values, (value) => (value === null ? 0 : --left));
  return { ...flat, layout: "dictionary", indices, dictionary: vectorFromValues(type, entries) };
}

test("nested values are what JSON.parse reads back, from flat, sliced and dictionary vectors, and chosen rows", async () => {
  for (const [seed, kind] of sample(KINDS, 40).entries()) {
    const type = typeOf(kind.ddl);
    const values = fc.sample(maybe(kind), { seed, numRuns: 60 });
    const columns = [vectorFromValues(type, values), sliceOf(type, values), dictionaryOf(type, values)];
    const rows = seed % 2 ? Int32Array.from({ length: 25 }, (_, index) => (7 * index) % 60) : undefined;
    const text = await written(json, columns, { ignoreNullFields: false }, { rows });
    const wanted = [...(rows ?? values.keys())].map((row) => orNull(kind, values[row]));
    expect(
      text
        .trimEnd()
        .split("\n")
        .map((line) => JSON.parse(line)),
      kind.ddl,
    ).toEqual(wanted.map((value) => ({ c0: value, c1: value, c2: value })));
  }
});

test("a morsel that ends early, at long values or long lists, loses no row", async () => {
  const long = Array.from({ length: 40 }, (_, row) => (row % 3 ? String(row % 10).repeat(100_000) : null));
  const lists = Array.from({ length: 40 }, (_, row) => (row % 4 ? Array(3000).fill(row) : null));
  const columns = [dictionaryOf(typeOf("string"), long), vectorFromValues(typeOf("array<int>"), lists)];
  const wanted = long.map((c0, row) => `${JSON.stringify({ c0: c0 ?? undefined, c1: lists[row] ?? undefined })}\n`);
  expect((await written(json, columns)) === wanted.join("")).toBe(true);
});
