import { createSession, Session } from "@millrace/core";
import { broadcast, col, concat_ws, expr, from_json, lit, struct, sum, when } from "@millrace/core/functions";
import { int } from "@millrace/core/types";
import { expect, onTestFinished, test, vi } from "vitest";

const session = createSession({ threads: 1 });
const df = session.createDataFrame([
  { k: "a", v: 1 },
  { k: "a", v: 2 },
  { k: "b", v: null },
]);
const v = col("v");
const pending = Promise.resolve(df);
const rowsOf = (frame) => frame.collect({ rows: "array" });

const MISTAKES = {
  INVALID_TYPE: [
    () => v.gt(undefined),
    () => v.between(1),
    () => when(v.gt(1)),
    () => lit(undefined),
    () => v + 1,
    () => v > 1,
    () => v.cast(int),
    () => v.alias(undefined),
    () => sum(v).over("k"),
    () => sum(v).over(col("k")),
    () => expr(v),
    () => concat_ws("-", ["k", "v"]),
    () => struct({ a: v }),
    () => lit([v]),
    () => session.sql("SELECT ?", [[v]]),
    () => from_json("k"),
    () => df.sample(0.5, 1.5),
    () => df.orderBy("v", { ascending: "false" }),
    () => df.summary(1),
    () => df.showString(1, {}),
    () => Session.builder().config(),
    () => broadcast(pending),
    () => df.selectExpr(v),
    () => df.withColumn(undefined, v),
    () => df.withColumns([v]),
    () => df.withColumnRenamed("v"),
    () => df.toDF(1, 2),
    () => df.alias(),
    () => df.transform(1),
    () => df.groupBy("k").agg({ total: sum(v) }),
    () => df.groupBy().pivot("k", "a"),
    () => df.na.fill(undefined),
    () => df.createOrReplaceTempView(),
    () => df.write.partitionBy(v),
    () => df.write.saveAsTable(),
    () => df.write.csv("out", "overwrite"),
    () => session.read.csv("a.csv", "b.csv"),
    () => session.read.csv([pending]),
    () => session.read.option({ header: false }),
    () => session.read.format(),
    () => session.catalog.tableExists(),
    () => createSession({ plugins: [() => ({})] }),
    () => createSession({ onWarning: "ignore" }),
  ],
  WRONG_NUM_ARGS: [
    () => df.union(df, df),
    () => df.subtract(df, df),
    () => df.intersect(df, df),
    () => df.distinct("k"),
    () => df.groupBy("k").count("v"),
    () => df.unionByName(df, df),
    () => df.where(v.gt(1), v.lt(2)),
    () => v.gt(0).and(v.gt(1), v.gt(2)),
    () => v.gt(0).or(v.gt(1), v.gt(2)),
  ],
  UNKNOWN_OPTION: [() => df.collect({ longs: "number" }), () => df.na.drop({ subst: ["k"] })],
  INVALID_OPTION: [() => df.collect({ long: "numbr" }), () => createSession({ tempDir: ["a", "b"] })],
  NOT_COLUMN_OR_STR: [() => df.agg({ v: "max" }, sum(v))],
  PATH_NOT_GIVEN: [() => session.read.csv("")],
  NOT_CALLABLE: [() => session.udf.register("f")],
  MIXED_TYPE_REPLACEMENT: [() => df.na.replace("v", { 1: 5 })],
  FIELD_STRUCT_LENGTH_MISMATCH: [() => session.createDataFrame([{ A: 1 }], "a int")],
  FAILED_EXECUTE_UDF: [() => df.map((row) => ({ x: row.v })).collect()],
  CANNOT_MODIFY_CONFIG: [() => session.conf.set("spark.sql.warehouse.dir", "elsewhere")],
  SQL_CONF_NOT_FOUND: [() => session.conf.get("spark.nothing")],
};

test.each(Object.entries(MISTAKES))("mistaken arguments fail with %s", async (code, calls) => {
  for (const call of calls) await expect(Promise.resolve().then(call), String(call)).rejects.toMatchObject({ code });
});

test("an unknown format's suggestions leave out the engine's own sources", async () => {
  const error = await session.read
    .format("cache")
    .load("x")
    .catch((caught) => caught);
  expect(error.code).toBe("DATA_SOURCE_NOT_FOUND");
  expect(error.message).not.toContain("(cache)");
});

test("a Map does what an object does", async () => {
  expect(df.withColumns(new Map([["x", lit(1)]])).columns).toEqual(["k", "v", "x"]);
  expect(df.withColumnsRenamed(new Map([["v", "w"]])).columns).toEqual(["k", "w"]);
  expect(await rowsOf(await session.sql("SELECT :a", new Map([["a", 1]])))).toEqual([[1]]);
  expect(await rowsOf(df.agg(new Map([["v", "max"]])))).toEqual([[2]]);
  expect(await rowsOf(df.na.fill(new Map([["v", 0]])).select("v"))).toEqual([[1], [2], [0]]);
});

test("PySpark's other spellings work", async () => {
  expect(await rowsOf(df.fillna(0, { subset: ["v"] }).select("v"))).toEqual([[1], [2], [0]]);
  expect(await rowsOf(df.replace("a", "z", { subset: "k" }).select("k"))).toEqual([["z"], ["z"], ["b"]]);
  expect(await rowsOf(df.filter(v.isin(new Set([2, 3]))))).toEqual([["a", 2]]);
  expect(await rowsOf(df.limit(1).melt("k", "v", "name", "value"))).toEqual([["a", "v", 1]]);
  expect(await df.groupby("k").count().count()).toBe(2);
});

test("show takes PySpark's keyword arguments", async () => {
  const log = vi.spyOn(console, "log").mockImplementation(() => {});
  onTestFinished(() => log.mockRestore());
  await df.show({ n: 1, truncate: false });
  await df.show(1, { truncate: false });
  const table = "+---+---+\n|k  |v  |\n+---+---+\n|a  |1  |\n+---+---+\nonly showing top 1 row\n";
  expect(log.mock.calls).toEqual([[table], [table]]);
});

test("tail gives the last rows, across batches", async () => {
  const numbers = session.range(0, 10, 1, 5);
  expect(await numbers.tail(3)).toEqual([{ id: 7n }, { id: 8n }, { id: 9n }]);
  expect(await numbers.tail(0)).toEqual([]);
  expect(await numbers.tail(11)).toHaveLength(10);
});

test("conf gives the settings and the keys that were set, as text", () => {
  const { conf } = Session.builder().config("timeZone", "Asia/Seoul").config("spark.executor.cores", 2).create();
  conf.set("spark.sql.shuffle.partitions", 4);
  expect(conf.get("spark.sql.session.timeZone")).toBe("Asia/Seoul");
  expect(conf.get("spark.sql.ansi.enabled")).toBe("true");
  expect(conf.get("spark.executor.cores")).toBe("2");
  expect(conf.get("spark.sql.shuffle.partitions")).toBe("4");
  expect(conf.get("spark.nothing", null)).toBeNull();
});
