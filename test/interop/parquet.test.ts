import { readdirSync } from "node:fs";
import { join } from "node:path";
import { createSession } from "@millrace/core";
import { parquet } from "@millrace/source-parquet";
import { writer } from "@millrace/writer";
import { expect, test } from "vitest";
import { everyType } from "../support/every-type.mjs";
import { runPython } from "../support/python.mjs";
import { storedRows } from "../support/stored-values.mjs";
import { tempFolder } from "../support/temp-folder.mjs";

const session = createSession({ plugins: [parquet(), writer()], onWarning: () => {} });
const readElsewhere = (requests) => runPython("test/python/read_parquet.py", requests).map(({ rows }) => rows);

test("we read every type, encoding, codec and page version that pyarrow and DuckDB write", async () => {
  const folder = tempFolder();
  const rows = runPython("test/python/write_parquet.py", folder);
  const names = readdirSync(folder);
  expect(names).toHaveLength(14);
  for (const name of names) {
    expect(await storedRows(await session.read.parquet(join(folder, name))), name).toEqual(rows);
  }

  const frame = await session.read.parquet(join(folder, "plain.parquet"));
  expect(Object.fromEntries(frame.dtypes)).toMatchObject({
    ...{ u8: "smallint", u16: "int", u32: "bigint", u64: "decimal(20,0)", fixed: "binary" },
    ...{ millis: "timestamp", nanos: "timestamp_ntz", time: "interval hour to second" },
  });
  // The least and the greatest value sit on the bounds, where a wrong order would lose them.
  for (const name of ["i8", "i64", "u8", "u32", "u64", "d4", "d15", "d38"]) {
    const values = (await frame.select(name).filter(`${name} IS NOT NULL`).orderBy(name).collect()).map(
      (row) => row[name],
    );
    for (const value of [values[0], values.at(-1)]) {
      const found = await frame.filter(`${name} = ${value}`).count();
      expect(found, name).toBe(values.filter((other) => other === value).length);
    }
  }
});

test("pyarrow and DuckDB read every type that we write, in every codec and layout", async () => {
  const folder = tempFolder();
  const frame = everyType(session, 300);
  const layouts = [
    ...["none", "snappy", "gzip", "brotli", "zstd", "lz4", "lz4_raw"].map((compression) => ({ compression })),
    { dictionary: false, pageBytes: 100, rowGroupRows: 128 },
    { pageBytes: 20 },
  ];
  const requests = [];
  for (const [index, options] of layouts.entries()) {
    const path = join(folder, String(index));
    await frame.write.parquet(path, options);
    requests.push({ path, verify: true });
    // DuckDB does not read Hadoop's framing of LZ4.
    if (options.compression !== "lz4") requests.push({ sql: `FROM '${path}/*.parquet'` });
  }
  const rows = await storedRows(frame);
  for (const [index, read] of readElsewhere(requests).entries()) expect(read, `request ${index}`).toEqual(rows);
});

test("pages that are stored without compressing, and dictionaries that overflow, are read by others", async () => {
  const path = join(tempFolder(), "out");
  const frame = session
    .range(150_000)
    .selectExpr("id * 2654435761 * 16807 AS noise", "CAST(CASE WHEN id < 9000 THEN id % 7 ELSE id END AS int) AS late");
  await frame.write.parquet(path);
  const [ours, theirs] = [await storedRows(frame), readElsewhere([{ path, verify: true }])[0]];
  expect(JSON.stringify(theirs) === JSON.stringify(ours)).toBe(true);
});

test("DuckDB finds each value through our statistics", async () => {
  const path = join(tempFolder(), "out");
  await everyType(session, 60).write.parquet(path, { rowGroupRows: 3 });
  const counts = {
    ...{ "d9 = -2.50": 20, "d9 = 7.25": 20, "d18 = -2.50": 15, "d18 = 7.25": 15, "d38 = -2.50": 15, "d38 = 7.25": 15 },
    ...{ "text = '\uff21'": 12, "text = '\u{1f600}'": 12, "real > 9": 15, "real <> 4": 30, "big < 0": 15 },
    ...{ "single = 0": 15, "flag IS NULL": 20, "day < '1000-01-01'": 15, "bytes > '\\x80'::blob": 15 },
  };
  const sql = (filter) => ({ sql: `SELECT count(*) FROM '${path}/*.parquet' WHERE ${filter}` });
  expect(readElsewhere(Object.keys(counts).map(sql)).flat(2)).toEqual(Object.values(counts).map(String));
});

test("DuckDB probes our bloom filters, and we probe its own", async () => {
  const folder = tempFolder();
  const columns = ["id % 50 * 2 AS number", "concat(repeat('key ', CAST(id % 50 AS int)), id % 50 * 2) AS text"];
  await session
    .range(5000)
    .selectExpr(...columns)
    .write.parquet(join(folder, "ours"), { "parquet.bloom.filter.enabled": true });
  const textOf = (number) => `'${"key ".repeat(number >> 1)}${number}'`;
  const numbers = [...Array(98).keys()];
  const probe = (column, value) =>
    `(SELECT bool_and(bloom_filter_excludes) FROM parquet_bloom_probe('${folder}/ours/*.parquet', '${column}', ${value}))`;
  const probes = numbers.map((number) => ({
    sql: `SELECT ${probe("number", number)}, ${probe("text", textOf(number))}`,
  }));
  const copy = { sql: `COPY (FROM '${folder}/ours/*.parquet') TO '${folder}/theirs.parquet'; SELECT 1` };
  const excluded = readElsewhere([...probes, copy]).map(([row]) => row.map(String));
  const theirs = await session.read.parquet(join(folder, "theirs.parquet"));
  let skipped = 0;
  for (const number of numbers) {
    const isPresent = number % 2 === 0;
    if (isPresent) expect(excluded[number]).toEqual(["false", "false"]);
    for (const filter of [`number = ${number}`, `text = ${textOf(number)}`]) {
      const { rows, scans } = await theirs.filter(filter).profile();
      expect(rows).toBe(isPresent ? 100 : 0);
      skipped += scans[0].rowGroupsSkipped;
    }
  }
  expect(excluded.flat().filter((answer) => answer === "true").length).toBeGreaterThan(90);
  expect(skipped).toBeGreaterThan(90);
});

test("pyarrow's page index leads to the rows that a full scan finds", async () => {
  const folder = tempFolder();
  runPython("test/python/write_parquet.py", folder);
  const path = join(folder, "page-v2.parquet");
  const indexed = await session.read.parquet(path);
  const whole = await session.read.parquet(path, { usePageIndex: false });
  let rowsSaved = 0;
  for (const filter of ["f32 > 0.99", "u64 < 99999999999999999", "day < '0100-01-01'", "d4 > 99", "f64 < 0.01"]) {
    expect(await storedRows(indexed.filter(filter))).toEqual(await storedRows(whole.filter(filter)));
    const rowsRead = async (frame) => (await frame.filter(filter).profile()).scans[0].rows;
    rowsSaved += (await rowsRead(whole)) - (await rowsRead(indexed));
  }
  expect(rowsSaved).toBeGreaterThan(0);
});
