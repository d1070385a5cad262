import { join } from "node:path";
import { inspect } from "node:util";
import { createSession, Observation } from "millrace";
import { col, count, lit, max, min, rand, sum, udf } from "millrace/functions";
import { int, string, struct } from "millrace/types";
import { expect, test } from "vitest";
import { tempFolder } from "../support/temp-folder.mjs";

const session = createSession({ threads: 1 });
const arrays = (frame) => frame.collect({ rows: "array" });
const SALES = [
  ["north", 1, 2],
  ["north", 2, 4],
  ["south", 3, 6],
  [null, 4, null],
];
const sales = session.createDataFrame(SALES, "region string, qty int, price int");

/** A frame that counts how often its rows are computed. */
function counted(rows) {
  const state = { calls: 0 };
  const tick = udf((id) => {
    state.calls++;
    return id;
  }, "bigint");
  return { state, frame: session.range(rows).select(tick("id").as("id")) };
}

test("foreach waits for each row's promise", async () => {
  const seen = [];
  await sales.foreach(async ({ qty }) => {
    await new Promise(setImmediate);
    seen.push(qty);
  });
  expect(seen).toEqual([1, 2, 3, 4]);
});

test("mapPartitions and foreachPartition get each partition once", async () => {
  const frame = session.range(0, 5000, 1, 2);
  const totals = frame.mapPartitions(async function* (rows) {
    let total = 0n;
    for await (const { id } of rows) total += id;
    yield { total };
  }, "total bigint");
  expect(await arrays(totals)).toEqual([[(2499n * 2500n) / 2n], [((2500n + 4999n) * 2500n) / 2n]]);
  const sizes = [];
  await frame.foreachPartition(async (rows) => {
    sizes.push(0);
    for await (const _ of rows) sizes[sizes.length - 1]++;
  });
  expect(sizes).toEqual([2500, 2500]);
});

test("a partition's function cannot hide a failure of its input", async () => {
  const swallowing = async (rows) => {
    try {
      for await (const _ of rows);
    } catch {}
    return [];
  };
  const failing = session.range(3).selectExpr("1 / id AS ratio").mapPartitions(swallowing);
  await expect(failing.count()).rejects.toMatchObject({ code: "DIVIDE_BY_ZERO" });
});

test("randomSplit puts each row in exactly one part, equal rows too, however the parts are read", async () => {
  const frame = session.range(4000).selectExpr("id % 2000 AS id", "map('a', id % 2000) AS tags");
  const [large, small] = frame.randomSplit([3, 1], 7);
  expect(Math.abs((await large.count()) - 3000)).toBeLessThan(120);
  const all = large.select("id").union(small.select("id"));
  expect(await arrays(all.groupBy("id").count().select("count").distinct())).toEqual([[2n]]);
  const same = session.range(1000).select(lit(1).as("one")).randomSplit([1, 1], 7);
  expect(Math.abs((await same[0].count()) - 500)).toBeLessThan(70);
});

test("repartitionByRange gives ordered ranges of about equal size, and keeps equal keys together", async () => {
  const frame = session.range(4000).selectExpr("(id * 7919) % 1000 AS key").repartitionByRange(4, col("key").desc());
  const numbered = frame.selectExpr("key", "spark_partition_id() AS part");
  const ranges = await arrays(numbered.groupBy("part").agg(min("key"), max("key"), count("*")).orderBy("part"));
  expect(ranges.map(([, , , rows]) => Math.round(Number(rows) / 500))).toEqual([2, 2, 2, 2]);
  expect(ranges.slice(1).map(([, , greatest]) => greatest + 1n)).toEqual(ranges.slice(0, -1).map(([, least]) => least));
  expect((await frame.write.csv(join(tempFolder(), "out"))).files).toBe(4);
  expect(await frame.limit(0).repartitionByRange("key").collect()).toEqual([]);
});

test("observe gives metrics of the rows that were written, and computes them once", async () => {
  const { state, frame } = counted(10);
  const observation = new Observation("totals");
  const observed = frame.observe(observation, count("*").as("rows"), sum("id").as("total"));
  expect((await observed.filter("id > 6").write.parquet(join(tempFolder(), "out"))).rows).toBe(3);
  expect([await observation.get(), state.calls]).toEqual([{ rows: 10n, total: 45n }, 10]);
  expect(() => frame.observe(observation, count("*"))).toThrow(expect.objectContaining({ code: "REUSE_OBSERVATION" }));
});

test("a checkpoint is computed once, and outlasts clearCache, which a cache does not", async () => {
  const { state, frame } = counted(10);
  const fixed = await frame.withColumn("draw", rand()).checkpoint();
  const first = await fixed.collect();
  await frame.cache().collect();
  await frame.collect();
  session.catalog.clearCache();
  expect([await fixed.collect(), state.calls]).toEqual([first, 20]);
  await frame.collect();
  expect(state.calls).toBe(30);
});

test("an overwrite from a checkpoint still sees rows that came after the load", async () => {
  const path = join(tempFolder(), "out");
  await sales.write.parquet(path);
  const fixed = await (await session.read.parquet(path)).checkpoint();
  await sales.write.mode("append").parquet(path);
  await expect(fixed.write.mode("overwrite").parquet(path)).rejects.toThrow(/loaded/);
});

test("stat gives quantiles, moments, cross tables, frequent items and samples", async () => {
  const { stat } = sales;
  expect(await stat.approxQuantile("qty", [0, 0.5, 1], 0)).toEqual([1, 2, 4]);
  expect(await stat.approxQuantile(["qty", "price"], [1], 0.01)).toEqual([[4], [6]]);
  expect(await sales.dropna().stat.corr("qty", "price")).toBeCloseTo(1);
  expect(await sales.dropna().stat.cov("qty", "price")).toBeCloseTo(2);
  expect(await (await stat.crosstab("region", "price")).orderBy("region_price").collect()).toEqual([
    { region_price: "north", 2: 1n, 4: 1n, 6: 0n, null: 0n },
    { region_price: "null", 2: 0n, 4: 0n, 6: 0n, null: 1n },
    { region_price: "south", 2: 0n, 4: 0n, 6: 1n, null: 0n },
  ]);
  expect(await stat.freqItems(["region", "qty"], 0.4).collect()).toEqual([
    { region_freqItems: ["north"], qty_freqItems: [] },
  ]);
  expect(await arrays(stat.sampleBy("region", { north: 1, south: 0 }, 1).select("qty"))).toEqual([[1], [2]]);
  expect(await arrays(stat.sampleBy("region", new Map([[null, 1]])).select("qty"))).toEqual([[4]]);
});

test("transpose makes a column of each row, in the order of the index", async () => {
  const turned = await session
    .createDataFrame(
      [
        ["b", 1, 2.5],
        ["a", 3, null],
        [null, 0, 0],
      ],
      "name string, x int, y double",
    )
    .transpose();
  expect(turned.dtypes).toEqual([
    ["key", "string"],
    ["a", "double"],
    ["b", "double"],
  ]);
  expect(await arrays(turned)).toEqual([
    ["x", 3, 1],
    ["y", null, 2.5],
  ]);
});

test("colRegex chooses columns by their whole names", () => {
  expect(sales.select(sales.colRegex("`(QTY|pri.*)`")).columns).toEqual(["qty", "price"]);
  expect(sales.select(sales.colRegex("`(qty)?+.+`")).columns).toEqual(["region", "price"]);
  expect(sales.select(sales.colRegex(/r.*/)).columns).toEqual(["region"]);
});

test("withField and dropFields change a struct at any depth, and leave null as it is", async () => {
  const frame = session.createDataFrame(
    [[{ a: 1, b: { c: 2, d: 3 } }], [null]],
    "s struct<a:int,b:struct<c:int,d:int>>",
  );
  const changed = col("s")
    .withField("b.c", lit("x"))
    .withField("e", col("s.a").plus(1))
    .dropFields("a", "b.d", "nothing");
  expect(await arrays(frame.select(changed))).toEqual([[{ b: { c: "x" }, e: 2 }], [null]]);
  expect(() => frame.select(col("s").dropFields("a", "b"))).toThrow(
    expect.objectContaining({ code: "CANNOT_DROP_ALL_FIELDS" }),
  );
});

test("writeTo makes, appends to and overwrites a table, by column name", async () => {
  const own = createSession({ threads: 1, warehouse: tempFolder() });
  const rows = (...values) => own.createDataFrame(values, "day string, qty int");
  const content = async (name) => arrays((await own.table(name)).select("day", "qty").orderBy("qty"));
  await expect(rows().writeTo("t").append()).rejects.toMatchObject({ code: "TABLE_OR_VIEW_NOT_FOUND" });
  for (const format of ["parquet", "delta"]) {
    await rows(["it's", 1], ["tue", 2]).writeTo(format).using(format).partitionedBy(col("day")).create();
    await rows(["wed", 3]).select("qty", "day").writeTo(format).append();
    await rows(["tue", 4]).writeTo(format).overwritePartitions();
    expect(await content(format)).toEqual([
      ["it's", 1],
      ["wed", 3],
      ["tue", 4],
    ]);
    await expect(rows().writeTo(format).create()).rejects.toMatchObject({ code: "TABLE_OR_VIEW_ALREADY_EXISTS" });
  }
  await rows(["it's", 5])
    .writeTo("delta")
    .overwrite(col("day").isin("it's", "wed").and(col("qty").gte(1)));
  expect(await content("delta")).toEqual([
    ["tue", 4],
    ["it's", 5],
  ]);
  await rows(["sun", 6]).writeTo("parquet").overwrite(lit(true));
  expect(await content("parquet")).toEqual([["sun", 6]]);
});

test("a schema grows by add, and schemas and Columns print as text", () => {
  const schema = struct({ id: int().notNull() }).add("name", string()).add("price", "decimal(9,2)", false);
  expect(schema.toDDL()).toBe("id INT NOT NULL,name STRING,price DECIMAL(9,2) NOT NULL");
  expect([`${schema}`, inspect(schema)]).toEqual(Array(2).fill("struct<id:int,name:string,price:decimal(9,2)>"));
  const column = col("qty").lte(3).and(col("name").isNotNull()).as("small");
  expect(inspect(column)).toBe("Column<((qty <= 3) AND isnotnull(name)) AS small>");
});

test("a session is closed by its asyncDispose", async () => {
  const own = createSession();
  await own[Symbol.asyncDispose]();
  await expect(own.range(1).count()).rejects.toMatchObject({ code: "SESSION_CLOSED" });
});

test.each([
  [() => sales.rdd, "mapPartitions"],
  [() => sales.toPandas(), "toArrow"],
  [() => session.sparkContext.parallelize([1]), "createDataFrame"],
])("%s says what to use instead", (call, advice) => {
  expect(call).toThrow(expect.objectContaining({ code: "UNSUPPORTED_FEATURE", hint: expect.stringContaining(advice) }));
});
