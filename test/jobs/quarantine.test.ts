import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { createSession } from "millrace";
import { expect, test } from "vitest";
import { tempFolder } from "../support/temp-folder.mjs";

const session = createSession({ threads: 2, onWarning: () => {} });
const SCHEMA = "id int NOT NULL, qty int, note string";
const BAD_RECORD = "file string, line int, column string, reason string, text string";

function job(name, content) {
  const folder = tempFolder();
  const [input, badRecordsPath, target] = [name, "bad", "out"].map((own) => join(folder, own));
  writeFileSync(input, content);
  const format = name.split(".")[1];
  const load = (options) =>
    session.read
      .schema(SCHEMA)
      .format(format)
      .load(input, { badRecordsPath, ...options });
  const bad = async () => (await session.read.schema(BAD_RECORD).json(badRecordsPath)).orderBy("line").collect();
  return { input, badRecordsPath, target, load, bad };
}

const CSV = 'id,qty,note\r\n1,5,"two\r\nlines"\r\n2,12 pcs,b\r\n\r\n,1,c\r\n4,1\r\n5,7,e\r\n';
const JSON_LINES = '{"id":1,"qty":5}\n{"id":2,"qty":"12 pcs"}\n\n{"qty":1}\n{"id":4,\n{"id":5,"qty":7}\n';

test.each([
  [
    "a.csv",
    CSV,
    [
      [4, "qty", /cannot read "12 pcs" as int/, "2,12 pcs,b"],
      [6, "id", /null/, ",1,c"],
      [7, null, /2 fields, not 3/, "4,1"],
    ],
  ],
  [
    "a.csv.gz",
    gzipSync(CSV),
    [
      [4, "qty", /12 pcs/, "2,12 pcs,b"],
      [6, "id", /null/, ",1,c"],
      [7, null, /2 fields/, "4,1"],
    ],
  ],
  [
    "a.json",
    JSON_LINES,
    [
      [2, "qty", /12 pcs/, '{"id":2,"qty":"12 pcs"}'],
      [4, "id", /null/, '{"qty":1}'],
      [5, null, /./, '{"id":4,'],
    ],
  ],
])(
  "%s keeps its good rows, and each bad one has its file, line, column, reason and text",
  async (name, content, expected) => {
    const { input, target, load, bad } = job(name, content);
    const frame = await load();
    expect(await frame.write.parquet(target)).toMatchObject({ rows: 2, badRecords: 3 });
    expect(await frame.select("id").collect()).toEqual([{ id: 1 }, { id: 5 }]);
    expect(await (await load()).count()).toBe(2);
    expect(await bad()).toEqual(
      expected.map(([line, column, reason, text]) => ({
        file: input,
        line,
        column,
        reason: expect.stringMatching(reason),
        text,
      })),
    );
  },
);

test("a record in a JSON array has the line where it starts", async () => {
  const { load, bad } = job("a.json", '[\n  {"id": 1},\n  {\n    "id": "x"\n  }\n]\n');
  expect(await (await load()).count()).toBe(1);
  expect(await bad()).toMatchObject([{ line: 3, column: "id", text: '{\n    "id": "x"\n  }' }]);
});

test.each([
  ["a.csv", (id, qty) => `${id},${qty},some text that makes the file large`],
  ["a.json", (id, qty) => `{"id":${id},"qty":${qty},"note":"some text"}`],
])("the lines of %s are right when it is read in pieces on all threads", async (name, lineOf) => {
  const lines = Array.from({ length: 300_000 }, (_, index) => lineOf(index + 1, index % 9973 === 5 ? '"x"' : 1));
  const { target, load, bad } = job(name, lines.join("\n"));
  const expected = Array.from({ length: 31 }, (_, index) => 9973 * index + 6);
  expect(await (await load()).write.parquet(target)).toMatchObject({ rows: 300_000 - 31, badRecords: 31 });
  expect((await bad()).map(({ line, text }) => [line, text])).toEqual(expected.map((line) => [line, lines[line - 1]]));
  await expect((await load({ maxBadRecords: 30 })).count()).rejects.toMatchObject({ code: "TOO_MANY_BAD_RECORDS" });
});

test("maxBadRecords fails a write before it commits, and as many as it says are allowed", async () => {
  const { target, load, bad } = job("a.csv", CSV);
  await expect((await load({ maxBadRecords: 2 })).write.parquet(target)).rejects.toMatchObject({
    code: "TOO_MANY_BAD_RECORDS",
  });
  expect([existsSync(target), (await bad()).length]).toEqual([false, 3]);
  expect((await (await load({ maxBadRecords: 3 })).write.parquet(target)).badRecords).toBe(3);
});

test("a clean file makes no folder, and a folder that cannot be written fails the job", async () => {
  const clean = job("a.csv", "id,qty,note\n1,2,a\n");
  expect([(await (await clean.load()).write.csv(clean.target)).badRecords, existsSync(clean.badRecordsPath)]).toEqual([
    0,
    false,
  ]);
  const { badRecordsPath, load } = job("a.csv", CSV);
  writeFileSync(badRecordsPath, "a file");
  await expect((await load({ ignoreCorruptFiles: true })).count()).rejects.toMatchObject({
    code: "BAD_RECORDS_NOT_WRITTEN",
  });
});

test.each([[{ mode: "failFast" }], [{ badRecordsPath: null, maxBadRecords: 1 }]])(
  "the options %j are refused",
  async (options) => {
    await expect(job("a.csv", CSV).load(options)).rejects.toMatchObject({ code: "INVALID_OPTION" });
  },
);
