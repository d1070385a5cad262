import { createSession } from "@millrace/core";
import { json } from "@millrace/source-json";
import fc from "fast-check";
import { expect, test } from "vitest";
import { tempFolder } from "../../../test/support/temp-folder.mjs";

/** About 9 MB, which is enough to be surveyed and read in pieces. */
const ROWS = 9000;
const NOTE = JSON.stringify(`${'"},{"id": 0}] \\'.repeat(8)}${"x".repeat(830)}\\`);

const records = (members) => Array.from({ length: ROWS }, (_, row) => `{"id":${row},${members(row)},"note":${NOTE}}`);

async function load(files, options = {}) {
  const warnings = [];
  const session = createSession({ plugins: [json()], threads: 2, onWarning: (warning) => warnings.push(warning) });
  try {
    const frame = await session.read.json(tempFolder(files), options);
    const ids = (await frame.select("id").collect()).map(({ id }) => Number(id));
    return { types: Object.fromEntries(frame.dtypes), ids, warnings };
  } finally {
    await session.stop();
  }
}

const ALL_IDS = Array.from({ length: ROWS }, (_, row) => row);

test("one value in any piece of a large file, or in a small file beside it, decides its column's type", async () => {
  const members = (row) =>
    [
      `"a":${row === ROWS / 2 ? "0.12345678901234567890123" : row}`,
      `"b":[{"c":${row === ROWS - 1 ? '"text"' : row}}]`,
      row === ROWS / 3 ? '"d":true,"D":1' : '"d":false',
    ].join(",");
  const files = { "1.json": records(members).join("\n"), "2.json": `{"id":${ROWS},"b":[{"e":1.5}]}` };
  const { types, ids, warnings } = await load(files);
  expect(types).toEqual({
    D: "bigint",
    a: "double",
    b: "array<struct<c:string,e:double>>",
    d: "boolean",
    id: "bigint",
    note: "string",
  });
  expect(ids).toEqual([...ALL_IDS, ROWS]);
  expect(warnings.map(({ column }) => column)).toEqual(["a"]);
});

test("inference on several threads names the line of the first bad record", async () => {
  const content = records((row) => (row % 4000 === 3999 ? '"a":' : '"a":1')).join("\n");
  await expect(load({ "1.json": content })).rejects.toMatchObject({ code: "MALFORMED_RECORD", line: 4000 });
});

/** The objects inside look like records to a reader that has lost count of the brackets. */
const ELEMENTS = records(() => '"inner":[{"id":-1},{"id":-2}]');

/** Where the format cuts a file, and the text of each piece. */
async function piecesOf(content) {
  const bytes = Buffer.from(content);
  const settings = { timeZone: "UTC", defaults: "millrace" };
  const context = { settings, threads: 2, signal: new AbortController().signal, warn: () => {} };
  const readInto = async (target, position) => bytes.copy(target, 0, position);
  const reader = json().formats[0].reader({}, settings);
  const pieces = await reader.split({ path: "/data.json", size: bytes.length, readInto }, 1, {}, context);
  return pieces.map(({ start, end }) => bytes.toString("utf8", start, end));
}

test("an array is cut only between its own elements, whatever its strings hold", async () => {
  const text = fc.string({ unit: fc.constantFrom(..."\"\\\\[]{},'/é", ",{", "x".repeat(30)), maxLength: 20 });
  const some = fc.sample(fc.tuple(text, text, text), { seed: 1, numRuns: 997 });
  const element = (id) => ({ id, [`k${some[id % 997][0]}`]: some[id % 997].map((value) => ({ value })) });
  for (const indent of [0, 1]) {
    const all = Array.from({ length: 30_000 }, (_, id) => element(id));
    const pieces = await piecesOf(JSON.stringify(all, null, indent));
    expect(pieces.length).toBeGreaterThan(10);
    const closed = pieces.map((piece) => piece.replace(/^\[?/, "[").replace(/,\s*$/, "]"));
    expect(closed.flatMap((piece) => JSON.parse(piece).map(({ id }) => id))).toEqual(all.map(({ id }) => id));
  }
});

test("an array is not cut after a string in single quotes, which may hold a bracket", async () => {
  expect(await piecesOf(`[{"a":']'},${ELEMENTS.slice(0, 1000)}]`)).toHaveLength(1);
});

test("a large array gives its rows in order", async () => {
  const { types, ids } = await load({ "1.json": `\ufeff[\n${ELEMENTS.join(",\n")}\n]\n` });
  expect(types).toEqual({ id: "bigint", inner: "array<struct<id:bigint>>", note: "string" });
  expect(ids).toEqual(ALL_IDS);
});

test("the fault that is named in a damaged array is the first, though it misleads the cuts", async () => {
  const damaged = ELEMENTS.with(1900, '{"id":1900}}}');
  const reading = load({ "1.json": `[${damaged.join(",\n")}]` }, { schema: "id long" });
  await expect(reading).rejects.toMatchObject({ code: "MALFORMED_RECORD", line: 1901 });
});
