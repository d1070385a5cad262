import fc from "fast-check";
import { expect, test } from "vitest";
import { failureOf, read, rowsOf } from "./session.js";

const digits = (minLength, maxLength) => fc.string({ unit: fc.constantFrom(..."0123456789"), minLength, maxLength });
const sign = fc.constantFrom("", "", "-", "+");
const column = async (cells, type, options = {}) =>
  (await rowsOf(`v\n${cells.join("\n")}\n`, { schema: `v ${type}`, sep: "|", ...options })).map(([value]) => value);
const inferred = (cells, options = {}) => read(`id,v\n${cells.map((cell, id) => `${id},${cell}\n`).join("")}`, options);

test("doubles are exactly what Number() gives", async () => {
  const exponent = fc.constantFrom("", "", "", "e5", "E-17", "e+300", "e-320");
  const spelled = fc
    .tuple(sign, digits(1, 12), fc.constant("."), digits(0, 19), exponent)
    .map((parts) => parts.join(""));
  const printed = fc.double({ noNaN: true, min: 1e-3, max: 1e18 }).map(String);
  const halfway = ["9007199254740993", "9007199254740995", "4503599627370496.5", "4503599627370497.5", "-0", "-0.0"];
  const cells = [...fc.sample(fc.oneof(spelled, printed), { seed: 1, numRuns: 40_000, unbiased: true }), ...halfway];
  const values = await column(cells, "double");
  expect(cells.filter((cell, row) => !Object.is(values[row], Number(cell)))).toEqual([]);
});

test("longs of any length are exact, and one past the range is refused", async () => {
  const lengths = fc.tuple(fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n), fc.bigInt(0n, 40n));
  const longs = fc.sample(lengths, { seed: 2, numRuns: 5000 }).map(([value, shift]) => value >> shift);
  longs.push(2n ** 63n - 1n, -(2n ** 63n), -(2n ** 32n), -(2n ** 60n), 0n);
  expect(await column(longs, "long")).toEqual(longs);
  await expect(column([2n ** 63n], "long")).rejects.toMatchObject({ code: "MALFORMED_RECORD" });
});

test.each([
  ["byte", 2 ** 7],
  ["short", 2 ** 15],
  ["int", 2 ** 31],
])("a %s takes its whole range and no more", async (type, bound) => {
  expect(await column([-bound, bound - 1, "+7", "007"], type)).toEqual([-bound, bound - 1, 7, 7]);
  for (const cell of [bound, -bound - 1, "3.6", "1e2", "-"]) {
    await expect(column([cell], type)).rejects.toMatchObject({ code: "MALFORMED_RECORD", line: 2, column: "v" });
  }
});

test.each([
  [5, 2],
  [3, 3],
  [15, 0],
  [18, 4],
  [22, 10],
  [38, 6],
  [38, 20],
  [38, 30],
])("decimal(%i,%i) keeps every digit", async (precision, scale) => {
  const parts = fc.tuple(sign, digits(0, precision - scale), digits(0, scale));
  const samples = fc.sample(parts, { seed: 3, numRuns: 1500 });
  const cells = samples.map(([mark, whole, part]) => `${mark}${whole || 0}${part && `.${part}`}`);
  const values = await column(cells, `decimal(${precision},${scale})`);
  const expected = samples.map(([mark, whole, part]) => BigInt(`${mark}0${whole}${part.padEnd(scale, "0")}`));
  expect(values.map((value) => BigInt(value.replace(".", "")))).toEqual(expected);
  const tooLarge = column([`1${"0".repeat(precision - scale)}`], `decimal(${precision},${scale})`);
  await expect(tooLarge).rejects.toMatchObject({ code: "MALFORMED_RECORD" });
});

test("booleans have any case", async () => {
  expect(await column(["TRUE", "false", " True ", "FALSE", "1", "no"], "boolean")).toEqual([
    true,
    false,
    true,
    false,
    true,
    false,
  ]);
  await expect(column(["truest"], "boolean")).rejects.toMatchObject({ code: "MALFORMED_RECORD" });
});

test.each([
  [["1", "-2"], "int", [1, -2]],
  [["1", "2147483648"], "bigint", [1n, 2147483648n]],
  [["1", "92233720368547758070"], "decimal(20,0)", ["1", "92233720368547758070"]],
  [["1", "2.5", "1e3", "NaN", "-Inf"], "double", [1, 2.5, 1000, Number.NaN, -Infinity]],
  [["TRUE", "false", "NA"], "boolean", [true, false, null]],
  [["1", "NA", "N/A", "NULL", "\\N", " 2 ", " "], "int", [1, null, null, null, null, 2, null]],
  [["x", "NA", "NULL", " y "], "string", ["x", "NA", "NULL", " y "]],
  [["NA", "NA"], "string", ["NA", "NA"]],
  [["007", "12"], "string", ["007", "12"]],
  [["+4915112345678", "+4915112345679"], "string", ["+4915112345678", "+4915112345679"]],
  [["192.168.100.200"], "string", ["192.168.100.200"]],
  [["9007199254740993", "0.5"], "string", ["9007199254740993", "0.5"]],
  [["1", "true"], "string", ["1", "true"]],
  [["\u22121.5", "2"], "double", [-1.5, 2]],
  [["20240309"], "int", [20240309]],
  [['"1,234"', '"2,000.5"'], "double", [1234, 2000.5]],
  [['"12,34,567.5"', "1'234.5"], "double", [1234567.5, 1234.5]],
  [["2024-03-09", "NULL"], "date", ["2024-03-09", null]],
  [["03/04/2024", "25/04/2024"], "date", ["2024-04-03", "2024-04-25"]],
  [["3/4/2024", "4/25/2024"], "date", ["2024-03-04", "2024-04-25"]],
  [["25/04/2024", "04/25/2024"], "string", ["25/04/2024", "04/25/2024"]],
  [["2024-02-30"], "string", ["2024-02-30"]],
])("%j is inferred as %s", async (cells, type, values) => {
  const { types, rows, warnings } = await inferred(cells);
  expect([types[1], rows.map(([, value]) => value), warnings]).toEqual([type, values, []]);
});

test.each([
  ["3.6", "double"],
  ["007", "string"],
  ["2147483648", "bigint"],
  ["x", "string"],
])("%s on the last of many lines makes the column %s", async (last, type) => {
  const { types, rows } = await inferred([...Array.from({ length: 20_000 }, (_, row) => row), last]);
  expect([types[1], String(rows.at(-1)[1])]).toEqual([type, last]);
});

test("inference does not depend on where a value stands", async () => {
  const cells = [
    "1",
    "-5000000000",
    "9007199254740993",
    "9223372036854775808",
    "2.5",
    "1.234",
    '"1,5"',
    "01",
    "NA",
    "",
  ];
  cells.push("true", "2024-03-09", "2024-03-09 10:30:00", "x", "1.", "123456789012345678", "0.30000000000000004");
  const pairs = cells.flatMap((first) => cells.map((last) => [first, last]));
  const line = (side) => `${pairs.map((pair) => pair[side])}\n`;
  const options = { header: false, sep: "," };
  const { types } = await read(line(0) + line(1), options);
  expect((await read(line(0).repeat(80) + line(1), options)).types).toEqual(types);
});

test.each([
  "2024-03-09",
  "2024/3/9",
  "2024.03.09",
  "9.3.2024",
  "9 Mar 2024",
  "09-MAR-2024",
  '"March 9, 2024"',
  "Mar 9th 2024",
  '"Sat, 09 Mar 2024"',
  "2024-Mar-09",
  " 2024-03-09 ",
])("%s is the ninth of March", async (cell) => {
  expect(await inferred([cell])).toMatchObject({ types: ["int", "date"], rows: [[0, "2024-03-09"]] });
  expect(await column([cell], "date")).toEqual(["2024-03-09"]);
});

test.each([
  "2024-03-19T21:05:00",
  "2024-03-19 21:05",
  "2024-03-19T21:05:00.000Z",
  "2024-03-19 22:05:00+01",
  "19.03.2024 21:05",
  "3/19/2024 9:05 PM",
  "19 Mar 2024 21:05:00 GMT",
  "2024-03-19T16:05:00-0500",
  "2024-03-20 06:05:00 Asia/Tokyo",
])("%s is five past nine in the evening", async (cell) => {
  const { frame, types } = await inferred([cell]);
  expect([types[1], (await frame.collect())[0].v]).toEqual(["timestamp", new Date(Date.UTC(2024, 2, 19, 21, 5))]);
});

test("a number is no date", async () => {
  await expect(column(["45000"], "date")).rejects.toMatchObject({ code: "MALFORMED_RECORD" });
});

test.each([
  [["03/04/2024", "05/06/2024"], "date", { dateFormat: "dd/MM/yyyy" }, "2024-04-03"],
  [["1/31/24", "2/1/24"], "date", { dateFormat: "M/d/yy" }, "2024-01-31"],
  [['"1,234"', '"5,678"'], "double", { decimalSeparator: "," }, 1.234],
])("%j is not guessed at, and the option that settles it is named", async (cells, type, options, first) => {
  const [option] = Object.keys(options);
  const { types, warnings } = await inferred(cells);
  expect(types[1]).toBe("string");
  expect(warnings).toEqual([{ code: "AMBIGUOUS_COLUMN", column: "v", message: expect.stringContaining(option) }]);
  await expect(column(cells, type)).rejects.toMatchObject({ line: 2, hint: expect.stringContaining(option) });
  expect((await inferred(cells, options)).rows[0][1]).toBe(first);
  expect((await column(cells, type, options))[0]).toBe(first);
});

test("a late value settles the spelling of the early ones, also with a schema", async () => {
  const text = `day;amount\n${"03/04/2024;1.234\n".repeat(5000)}25/04/2024;0,5\n`;
  for (const schema of [undefined, "day date, amount double"]) {
    const rows = await rowsOf(text, { schema });
    expect([rows[0], rows.at(-1)]).toEqual([
      ["2024-04-03", 1234],
      ["2024-04-25", 0.5],
    ]);
  }
});

test("a value against its column's spelling is malformed", async () => {
  const error = await failureOf("a;b\n1;2,5\n1;3,5\n1;4.5\n", { schema: "a int, b double" });
  expect(error).toMatchObject({ code: "MALFORMED_RECORD", hint: expect.stringContaining("decimalSeparator") });
});

test("Spark's options for values are obeyed", async () => {
  const named = { nanValue: "none", positiveInf: "high", negativeInf: "low", nullValue: "-1" };
  expect(await column(["none", "high", "low", "-1", "-10"], "double", named)).toEqual([
    Number.NaN,
    Infinity,
    -Infinity,
    null,
    -10,
  ]);
  expect(await column(["-", '""', "--"], "string", { nullValue: "-", emptyValue: "?" })).toEqual([null, "?", "--"]);
  expect(await column(["1.234,5"], "decimal(6,1)", { locale: "de-DE" })).toEqual(["1234.5"]);
  const fallback = { dateFormat: "d.M.yy", enableDateTimeParsingFallback: true };
  expect(await column(["9.3.24", "2024-03-10"], "date", fallback)).toEqual(["2024-03-09", "2024-03-10"]);
  const { frame } = await inferred(["9/3/2024 09:00"], { timestampFormat: "d/M/yyyy HH:mm", timeZone: "Asia/Tokyo" });
  expect((await frame.collect())[0].v).toEqual(new Date(Date.UTC(2024, 2, 9)));
  expect((await inferred(["2024-03-09"], { preferDate: false })).types[1]).toBe("timestamp");
  expect((await inferred(["1"], { inferSchema: false })).types).toEqual(["string", "string"]);
});
