import { createSession } from "@millrace/core";
import { json } from "@millrace/source-json";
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
