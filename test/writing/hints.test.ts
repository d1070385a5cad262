// Each hint of the writer and of Delta that names an option or a call is followed, and must give the rows unchanged.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { DeltaTable, delta } from "@millrace/source-delta";
import { expect, test } from "vitest";
import { tempFolder } from "../support/temp-folder.mjs";
import { lines, writingSession } from "./folders.mjs";

const { session } = writingSession({ plugins: [delta()] });
const TWICE = "TIMESTAMP'2024-10-27 01:30:00Z'";
const NOON = "TIMESTAMP'2024-01-01 12:00:00Z'";
const ONE = "1 id, 'a' k";

async function save(path, [columns, { format = "parquet", mode = "append", by = [], ...options } = {}]) {
  const frame = await session.sql(`SELECT ${columns}`);
  await frame.write.format(format).mode(mode).partitionBy(by).options(options).save(path);
}

const inDelta = (options = {}) => ({ format: "delta", ...options });

test.each([
  { old: [ONE], tried: [ONE, { mode: "error" }], hint: '"append"', fix: { mode: "append" }, rows: ["1,a", "1,a"] },
  { old: [ONE], tried: ["2 id"], hint: "mergeSchema", fix: { mergeSchema: true }, rows: ["1,a", "2,null"] },
  { old: [ONE, { by: ["k"] }], tried: [ONE], hint: "partitionBy", fix: { by: ["k"] }, rows: ["1,a", "1,a"] },
  { old: [ONE, inDelta()], tried: [ONE], hint: "Write delta", fix: inDelta(), rows: ["1,a", "1,a"] },
  {
    old: [ONE, { singleFile: true }],
    tried: ["2 id", { mode: "overwrite" }],
    hint: "singleFile",
    fix: { singleFile: true },
    rows: ["2"],
  },
  {
    old: [ONE],
    tried: ["2 id", { mode: "overwrite", singleFile: true }],
    hint: "leave out singleFile",
    fix: { singleFile: false },
    rows: ["2"],
  },
  {
    tried: ["id, id k FROM range(2)", { by: ["k"], maxPartitions: 1 }],
    hint: "maxPartitions",
    fix: { maxPartitions: 2 },
    rows: ["0,0", "1,1"],
  },
  {
    tried: [`1 id, ${TWICE} k`, { by: ["k"], timeZone: "Europe/Berlin" }],
    hint: 'timeZone to "UTC"',
    fix: { timeZone: "UTC" },
    rows: [`1,${new Date("2024-10-27T01:30:00Z")}`],
  },
  {
    old: [`1 id, ${NOON} k`, { by: ["k"], timeZone: "Asia/Tokyo" }],
    tried: [`2 id, ${NOON} k`, { by: ["k"], timeZone: "UTC" }],
    hint: 'timeZone to "Asia/Tokyo"',
    fix: { timeZone: "Asia/Tokyo" },
    rows: [1, 2].map((id) => `${id},${new Date("2024-01-01T12:00:00Z")}`),
  },
  {
    old: [ONE, { format: "csv", sep: ";" }],
    tried: [ONE, { format: "csv", sep: "|" }],
    hint: "Leave the option out",
    fix: { sep: undefined },
    rows: ["1,a", "1,a"],
  },
  {
    old: [ONE, inDelta()],
    tried: ["2 id, 'b' k, true flag", inDelta()],
    hint: "mergeSchema",
    fix: { mergeSchema: true },
    rows: ["1,a,null", "2,b,true"],
  },
  {
    old: [ONE, inDelta()],
    tried: ["array(2) id, 'b' k", inDelta({ mode: "overwrite" })],
    hint: "overwriteSchema",
    fix: { overwriteSchema: true },
    rows: ["2,b"],
  },
  {
    old: [ONE, inDelta()],
    tried: ["2 id, 'b' k", inDelta({ mode: "overwrite", by: ["k"] })],
    hint: "overwriteSchema",
    fix: { overwriteSchema: true },
    rows: ["2,b"],
  },
  {
    old: [ONE, inDelta()],
    tried: ["2 id, 'b' k", inDelta({ mode: "error" })],
    hint: '"overwrite"',
    fix: { mode: "overwrite" },
    rows: ["2,b"],
  },
])("the hint at $hint works for $tried", async ({ old, tried, hint, fix, rows }) => {
  const path = join(tempFolder(), "out");
  if (old) await save(path, old);
  await expect(save(path, tried)).rejects.toMatchObject({ hint: expect.stringContaining(hint) });
  const options = { ...tried[1], ...fix };
  await save(path, [tried[0], options]);
  const { format = "parquet" } = options;
  const reading = format === "parquet" ? { mergeSchema: options.mergeSchema } : {};
  expect(await lines(session.read.load(path, { format, ...reading }))).toEqual(rows);
});

test("Delta's hints at a version and at a shorter retention work", async () => {
  const path = join(tempFolder(), "out");
  await save(path, [ONE, inDelta()]);
  await save(path, ["2 id, 'b' k", inDelta({ mode: "overwrite" })]);
  const read = (options) => session.read.format("delta").options(options).load(path);
  await expect(read({ timestampAsOf: "2001-01-01" })).rejects.toMatchObject({
    hint: expect.stringContaining("versionAsOf 0"),
  });
  expect(await lines(read({ versionAsOf: 0 }))).toEqual(["1,a"]);

  const table = await DeltaTable.forPath(session, path);
  await expect(table.vacuum(0)).rejects.toMatchObject({ hint: expect.stringContaining("enforceRetentionDuration") });
  await table.vacuum(0, { enforceRetentionDuration: false });
  expect([readdirSync(path).length, await lines(read({}))]).toEqual([2, ["2,b"]]);
});
