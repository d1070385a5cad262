// The page index and bloom filters save work, and never change an answer.
import { readFileSync, writeFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { columnFile, fileOf, session, valuesOf } from "./parquet-file.mjs";

const scanOf = async (frame) => (await frame.profile()).scans[0];
const ROWS = 6000;

function rowOf(id) {
  return {
    id,
    band: Math.floor(id / 500) % 4 === 1 ? null : Math.floor(id / 100),
    name: `name ${id < ROWS / 2 ? id % 7 : id}`,
    isEven: id % 2 === 0,
    tags: id % 5 === 0 ? null : Array.from({ length: id % 4 }, (_, index) => id + index),
    place: id % 11 === 0 ? null : { x: id % 3 === 0 ? null : id / 2 },
  };
}

const rows = Array.from({ length: ROWS }, (_, id) => rowOf(id));
const SCHEMA = "id int, band int, name string, isEven boolean, tags array<int>, place struct<x:double>";
const pagedFile = () => fileOf(session.createDataFrame(rows, SCHEMA), { pageBytes: 1000, rowGroupRows: 4000 });

test("pages that cannot match are not read", async () => {
  const path = await pagedFile();
  const filtered = async (options) => (await session.read.parquet(path, options)).filter("id BETWEEN 2000 AND 2010");
  const [indexed, whole] = [await scanOf(await filtered({})), await scanOf(await filtered({ usePageIndex: false }))];
  expect(whole.rows).toBe(4000);
  expect(indexed.rows).toBeLessThan(400);
  expect(indexed.bytesRead).toBeLessThan(whole.bytesRead / 2);
});

test("every column gives the matching rows, wherever its pages end", async () => {
  const frame = await session.read.parquet(await pagedFile());
  const id = fc.nat(ROWS);
  const condition = fc.oneof(
    id.map((low) => [`id >= ${low} AND id < ${low + 300}`, (row) => row.id >= low && row.id < low + 300]),
    fc.array(id, { minLength: 1 }).map((ids) => [`id IN (${ids})`, (row) => ids.includes(row.id)]),
    fc.nat(60).map((band) => [`band = ${band}`, (row) => row.band === band]),
    id.map((most) => [`place.x < ${most / 2}`, (row) => (row.place?.x ?? Infinity) < most / 2]),
    id.map((some) => [`name = 'name ${some}'`, (row) => row.name === `name ${some}`]),
    fc.constant(["band IS NULL", (row) => row.band === null]),
  );
  const property = fc.asyncProperty(condition, condition, fc.boolean(), async ([a, passesA], [b, passesB], isBoth) => {
    const found = await frame.filter(`(${a}) ${isBoth ? "AND" : "OR"} (${b})`).collect();
    expect(found).toEqual(rows.filter((row) => (isBoth ? passesA(row) && passesB(row) : passesA(row) || passesB(row))));
  });
  await fc.assert(property, { seed: 1, numRuns: 40 });
});

test("a page index that has been wiped is ignored", async () => {
  const path = await columnFile("int", [...Array(2000).keys()], { pageBytes: 400 });
  const bytes = readFileSync(path);
  const footerStart = bytes.length - 8 - bytes.readUInt32LE(bytes.length - 8);
  writeFileSync(path, bytes.fill(0, footerStart - 40, footerStart));
  expect(await valuesOf((await session.read.parquet(path)).filter("x = 1500"))).toEqual([1500]);
});

// Each row group has the extremes, so only its filter can rule it out.
test.each([
  ["byte", (n) => `${n - 100}`],
  ["int", (n) => `${n * 1000 - 50_000}`],
  ["bigint", (n) => `${n}000000000000`],
  ["float", (n) => `${n}.5`],
  ["double", (n) => `-${n}.1`],
  ["decimal(9,2)", (n) => `-${n}.25`],
  ["decimal(18,2)", (n) => `${n}.25`],
  ["decimal(38,2)", (n) => `-${n}.25`],
  ["date", (n) => `${2000 + n}-03-09`],
  ["timestamp", (n) => `${2000 + n}-03-09 10:00:00.000001`],
  ["string", (n) => `${1000 + n} é ${"x".repeat(n)}`],
  ["binary", (n) => `${1000 + n}`],
])("a bloom filter of %s rules out the row groups without the value", async (type, text) => {
  const numbers = Array.from({ length: 10 }, (_, group) => [1, 200, 10 + group, 40 + group]).flat();
  const texts = session.createDataFrame(
    numbers.map((n) => ({ t: text(n) })),
    "t string",
  );
  const options = { rowGroupRows: 4, "parquet.bloom.filter.enabled#x": true };
  const path = await fileOf(texts.selectExpr(`CAST(t AS ${type}) AS x`), options);
  const literal = (n) => `CAST('${text(n)}' AS ${type})`;
  const frame = await session.read.parquet(path);
  expect(await scanOf(frame.filter(`x = ${literal(13)}`))).toMatchObject({ rowGroupsRead: 1, rowGroupsSkipped: 9 });
  for (const n of new Set(numbers))
    expect(await frame.filter(`x = ${literal(n)}`).count()).toBe(n === 1 || n === 200 ? 10 : 1);
  expect(await frame.filter(`x IN (${literal(11)}, ${literal(47)}, ${literal(99)})`).count()).toBe(2);
  expect(await frame.filter(`x <> ${literal(99)}`).count()).toBe(40);
  const unfiltered = await session.read.parquet(path, { useBloomFilters: false });
  expect(await scanOf(unfiltered.filter(`x = ${literal(13)}`))).toMatchObject({ rowGroupsRead: 10 });
});

test.each([
  ["double", [-0, 5, -5], "double", "x = 0", 1],
  ["double", [Number.NaN, 5], "double", "x = double('NaN')", 1],
  ["int", [-7, 3], "bigint", "x = -7", 1],
  ["int", [-7, 3], "double", "x = 3", 1],
  ["int", [-7, 3], "decimal(12,2)", "x = 3", 1],
  ["float", [0.5, 2], "double", "x = 0.5", 1],
  ["decimal(5,1)", ["1.5", "2.0"], "decimal(9,3)", "x = 1.5", 1],
])("a bloom filter of %s %j loses no row that is read as %s", async (stored, values, declared, filter, count) => {
  const path = await columnFile(stored, values, { "parquet.bloom.filter.enabled": true });
  expect(await (await session.read.schema(`x ${declared}`).parquet(path)).filter(filter).count()).toBe(count);
});

test("a bloom filter for a column that does not exist is refused", async () => {
  const writing = columnFile("int", [1], { "parquet.bloom.filter.enabled#y": true });
  await expect(writing).rejects.toMatchObject({ code: "INVALID_OPTION" });
});
