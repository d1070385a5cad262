import { expect, test } from "vitest";
import { tempFolder } from "../../../test/support/temp-folder.mjs";
import { csvSession } from "./session.js";

const FILLER = "x".repeat(200);
/** About 9 MB, which is enough to be surveyed in pieces. */
const ROWS = 42_000;

const lines = (count, line) => Array.from({ length: count }, (_, row) => `${line(row)},${FILLER}\n`).join("");

async function load(files, options = {}) {
  const { session, warnings } = csvSession({ threads: 3 });
  try {
    const frame = await session.read.csv(tempFolder(files), options);
    return { types: Object.fromEntries(frame.dtypes), rows: await frame.count(), warnings };
  } finally {
    await session.stop();
  }
}

test("one value in any piece of a large file decides its column's type", async () => {
  const line = (row) =>
    [
      row === ROWS - 1 ? 2 ** 40 : row,
      row === ROWS / 2 ? 0.5 : row,
      row === ROWS / 3 ? "n/a yet" : row,
      row === ROWS - 9 ? "2024-03-09 10:00:00" : "2024-03-09",
      row === ROWS - 5 ? "25/03/2024" : "01/02/2024",
      row,
    ].join(",");
  const { types, rows, warnings } = await load({ "a.csv": `a,b,c,d,e,f,note\n${lines(ROWS, line)}` });
  expect(types).toEqual({ a: "bigint", b: "double", c: "string", d: "timestamp", e: "date", f: "int", note: "string" });
  expect(rows).toBe(ROWS);
  expect(warnings).toEqual([]);
});

function manyFiles(changed) {
  const usual = `id,qty,note\n${lines(ROWS / 40, (row) => `${row},1`)}`;
  return { ...Object.fromEntries(Array.from({ length: 40 }, (_, index) => [`${10 + index}.csv`, usual])), ...changed };
}

test("many small files merge their types and their columns", async () => {
  const files = manyFiles({ "20.csv": "qty,id,paid,note\n0.5,1,true,a\n", "45.csv": "id,paid\n1,false\n2,true\n" });
  const { types, rows } = await load(files, { mergeSchema: true });
  expect(types).toEqual({ id: "int", qty: "double", note: "string", paid: "boolean" });
  expect(rows).toBe(ROWS - (2 * ROWS) / 40 + 3);
});

test("the first bad file is named, or passed over on request", async () => {
  const files = manyFiles({ "30.csv": "PK\x03\x04", "40.csv": "%PDF-1.7" });
  await expect(load(files)).rejects.toMatchObject({ code: "CORRUPT_FILE", file: expect.stringMatching(/30\.csv$/) });
  const { types, rows } = await load(files, { ignoreCorruptFiles: true });
  expect(types).toEqual({ id: "int", qty: "int", note: "string" });
  expect(rows).toBe(ROWS - (2 * ROWS) / 40);
});
