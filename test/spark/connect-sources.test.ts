// Reads, writes, tables and jobs on a real Spark, held to the local engine.
import { once } from "node:events";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { connect, createServer } from "node:net";
import { join } from "node:path";
import { PassThrough, pipeline } from "node:stream";
import { createSession, Observation, sparkConnect } from "millrace";
import { col, lit, sum } from "millrace/functions";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { contentsOf, useSparkServer } from "../support/both-engines.mjs";
import { everyType } from "../support/every-type.mjs";
import { tempFolder } from "../support/temp-folder.mjs";

const TOKEN = "open-sesame";
const server = useSparkServer({ config: { "spark.connect.authenticate.token": TOKEN } });
const local = createSession({ onWarning: () => {} });

function onSpark(options = {}) {
  const session = createSession({
    onWarning: () => {},
    ...options,
    plugins: [sparkConnect(`${server.url}/;token=${TOKEN}`)],
  });
  onTestFinished(() => session.close());
  return session;
}

async function expectAlike(make) {
  expect(await contentsOf(await make(onSpark()))).toEqual(await contentsOf(await make(local)));
}

function dataFiles(folder) {
  return readdirSync(folder, { recursive: true })
    .filter((name) => /(^|\/)part-/.test(name))
    .map((name) => join(folder, name));
}

test("the server refuses a wrong token", async () => {
  const session = createSession({ plugins: [sparkConnect(`${server.url}/;token=wrong`)] });
  await expect(session.range(1).count()).rejects.toMatchObject({ code: "AUTHENTICATION_FAILED" });
});

describe("local rows", () => {
  test("every type goes up and comes back", () => expectAlike((session) => everyType(session, 12)));

  test("names and values stay data", async () => {
    const names = ["a.b", "`", "'; DROP TABLE t; --", "c1", "*", "__proto__"];
    const folder = join(tempFolder(), "it's {a} 50% [x]*");
    const frame = onSpark().createDataFrame([names], names);
    expect(await frame.filter(col("c1").neq(lit("' OR 1=1"))).write.parquet(folder)).toMatchObject({
      rows: 1,
      files: 1,
    });
    const stored = await onSpark().read.parquet(folder.replace(/[{}[\]*]/g, "\\$&"));
    expect([stored.columns, await stored.collect({ rows: "array" })]).toEqual([names, [names]]);
  });

  test("more rows than fit in a plan are uploaded, and stream back in order", async () => {
    const rows = Array.from({ length: 20_000 }, (_, id) => ({ id, text: String(id).padEnd(1000, "x") }));
    const back = await onSpark().createDataFrame(rows).collect();
    expect(back.length).toBe(rows.length);
    expect(back.every(({ id, text }, i) => id === i && text === rows[i].text)).toBe(true);
  });
});

describe("reading", () => {
  const csv = (text, read) => {
    const path = join(tempFolder({ "in.csv": text }), "in.csv");
    return (session) => read(session.read, path);
  };
  const declared = (schema) => (reader, path) => reader.schema(schema).csv(path);

  test.each([
    ["RFC 4180 quoting", 'id,note\n1,"a ""b""\nc\\"\n2, d \n', (reader, path) => reader.csv(path)],
    ["a header in another order, with a column to spare", "y,other,X\n1,z,2\n", declared("x INT, y INT")],
    [
      "a header with other names",
      "a,b\n1,2\n",
      (reader, path) => reader.schema("x INT, y INT").csv(path, { header: true }),
    ],
    [
      "a header with a name repeated and one missing",
      "a,,a\n1,2,3\n",
      (reader, path) => reader.csv(path, { header: true }),
    ],
    ["no header", "1,2\n3,4\n", declared("x INT, y INT")],
    [
      "a malformed record that is kept",
      "x,y\n1,2\n3,oops\n",
      (reader, path) => reader.schema("x INT, y INT, _corrupt_record STRING").csv(path, { mode: "permissive" }),
    ],
  ])("CSV with %s", (_, text, read) => expectAlike(csv(text, read)));

  test.each([
    ["a value of another type", "x,y\n1,12 pcs\n", "x INT, y INT", "FAILED_READ_FILE", /12 pcs/],
    ["a short record", "x,y\n1\n", "x INT, y INT", "FAILED_READ_FILE", /MALFORMED/],
    ["null in a not-null column", "x,y\n,2\n", "x INT NOT NULL, y INT", "NOT_NULL_ASSERT_VIOLATION", /"x"/],
    ["a header that contradicts the schema", "y,z\n1,2\n", "x INT, y INT", "HEADER_MISMATCH", /lacks x/],
  ])("CSV with %s is an error", async (_, text, schema, code, reason) => {
    const reading = csv(text, (reader, path) => reader.schema(schema).csv(path, { header: true }))(onSpark());
    await expect(reading.then((frame) => frame.collect())).rejects.toMatchObject({
      code,
      reason: expect.stringMatching(reason),
    });
  });

  test("CSV files whose headers differ are never read by position", async () => {
    const frame = await onSpark().read.csv(tempFolder({ "a.csv": "x,y\n1,2\n", "b.csv": "y,x\n3,4\n" }));
    await expect(frame.collect()).rejects.toMatchObject({ reason: expect.stringMatching(/header/i) });
  });

  test("JSON in partition folders, where 007 stays text", () => {
    const folder = tempFolder({ "k=007/n=1/a.json": '{"a":1,"b":{"c":[2.5]}}', "k=7/n=2/a.json": '{"a":null}' });
    return expectAlike((session) => session.read.json(folder));
  });

  test("a declared schema may name the partition column first", () => {
    const folder = tempFolder({ "k=1/a.csv": "y,x\n1,2\n", "k=2/a.csv": "y,x\n3,4\n" });
    return expectAlike((session) => session.read.schema("k INT, x INT, y INT").csv(folder, { header: true }));
  });

  test("a missing path has Spark's code", async () => {
    await expect(onSpark().read.parquet(join(tempFolder(), "none"))).rejects.toMatchObject({ code: "PATH_NOT_FOUND" });
  });
});

describe("writing", () => {
  test("Parquet of every type, from either engine, reads the same on the other", async () => {
    const folder = tempFolder();
    const wanted = await contentsOf(everyType(local, 12));
    await everyType(onSpark(), 12).write.parquet(join(folder, "spark"));
    await everyType(local, 12).write.parquet(join(folder, "local"));
    expect(await contentsOf(await local.read.parquet(join(folder, "spark")))).toEqual(wanted);
    expect(await contentsOf(await onSpark().read.parquet(join(folder, "local")))).toEqual(wanted);
  });

  test.each(["csv", "json", "orc"])("%s keeps spaces, quotes and microseconds", async (format) => {
    const target = join(tempFolder(), "out");
    const frame = await onSpark().sql(`SELECT ' a "b"\\n,\\\\ ' AS text, TIMESTAMP '2024-03-09 10:30:00.123456' AS at`);
    await frame.write.format(format).save(target);
    const stored = await onSpark().read.schema(frame.schema).format(format).load(target);
    expect(await stored.collect({ timestamp: "string" })).toEqual([
      { text: ' a "b"\n,\\ ', at: "2024-03-09T10:30:00.123456Z" },
    ]);
  });

  test("save modes and partitions, with a count of what each write made", async () => {
    const target = join(tempFolder(), "out");
    const session = onSpark();
    const writer = (start, end) =>
      session.range(start, end, 1, 1).withColumn("k", col("id").mod(3)).write.partitionBy("k");
    const stored = async () =>
      (await (await local.read.parquet(target)).orderBy("id").collect()).map(({ id }) => Number(id));

    const first = await writer(0, 3).parquet(target);
    const bytes = dataFiles(target).reduce((total, file) => total + statSync(file).size, 0);
    expect(first).toEqual({ rows: 3, files: 3, bytes, partitions: 3 });
    await expect(writer(0, 3).parquet(target)).rejects.toMatchObject({ code: "PATH_ALREADY_EXISTS" });
    expect(await writer(7, 9).mode("ignore").parquet(target)).toEqual({ rows: 0, files: 0, bytes: 0, partitions: 0 });
    expect(await writer(3, 5).mode("append").parquet(target)).toMatchObject({ rows: 2, files: 2, partitions: 2 });
    await writer(6, 7).mode("overwrite").parquet(target, { partitionOverwriteMode: "dynamic" });
    expect(await stored()).toEqual([1, 2, 4, 6]);
    await writer(8, 9).mode("overwrite").parquet(target);
    expect(await stored()).toEqual([8]);
  });

  test("sortBy orders each file", async () => {
    const target = join(tempFolder(), "out");
    await onSpark()
      .range(5, 0, -1, 1)
      .withColumn("k", col("id").mod(2))
      .write.partitionBy("k")
      .sortBy("id")
      .csv(target);
    expect(
      dataFiles(target)
        .sort()
        .map((file) => readFileSync(file, "utf8")),
    ).toEqual(["id\n2\n4\n", "id\n1\n3\n5\n"]);
  });
});

describe("the cluster's catalog", () => {
  test("a table outlives its session, and takes appends and inserts", async () => {
    const rows = (session, id) => session.createDataFrame([{ k: "a", id }]);
    const result = await rows(onSpark(), 1).write.partitionBy("k").bucketBy(2, "id").saveAsTable("kept");
    expect(result).toMatchObject({ rows: 1, files: 1, partitions: 1 });

    const session = onSpark();
    await rows(session, 2).write.mode("append").saveAsTable("default.kept");
    await rows(session, 3).select("id", "k").write.insertInto("kept");
    expect(await (await session.table("kept")).groupBy("k").agg(sum("id").as("total")).collect()).toEqual([
      { k: "a", total: 6n },
    ]);
    expect(await session.catalog.listTables()).toContainEqual(
      expect.objectContaining({ name: "kept", format: "parquet", tableType: "MANAGED" }),
    );
    expect([await session.catalog.dropTable("kept"), await session.catalog.tableExists("kept")]).toEqual([true, false]);
  });

  test("a partition's value and a column's name stay data in the statements that are sent as SQL", async () => {
    const session = onSpark();
    const [name, value] = ["`a``) --`", `x') --\\ \${env:HOME}`];
    await session.sql(`CREATE TABLE odd (${name} INT, k STRING) USING parquet PARTITIONED BY (k)`);
    await session.sql(`INSERT INTO odd PARTITION (k = ${JSON.stringify(value)}) (${name}) VALUES (1)`);
    expect(await (await session.table("odd")).collect()).toEqual([{ "a`) --": 1, k: value }]);
    await session.sql("DROP TABLE odd");
  });

  test("an external table sees its partitions, and its folder is not overwritten while it is read", async () => {
    const path = join(tempFolder({ "it's/k=1/a.csv": 'x\n"a""b"\n' }), "it's");
    const session = onSpark();
    const table = await session.catalog.createTable("outside", { path, format: "csv" });
    expect(await table.collect()).toEqual([{ x: 'a"b', k: 1 }]);
    await expect(table.write.mode("overwrite").csv(path)).rejects.toMatchObject({ code: "UNSUPPORTED_ON_SPARK" });
    await session.catalog.dropTable("outside");
  });
});

describe("jobs", () => {
  test("a chain of more steps than Spark's analyzer allows by default", async () => {
    let frame = onSpark().range(1);
    for (let step = 0; step < 150; step++) frame = frame.withColumn("id", col("id").plus(1));
    expect(await frame.collect()).toEqual([{ id: 150n }]);
  });

  test("a cached frame is read from Spark's cache until it is unpersisted", async () => {
    const frame = onSpark().range(4321).filter("id > 1").cache();
    expect(await frame.count()).toBe(4319);
    expect(await frame.limit(1).explainString()).toContain("InMemory");
    frame.unpersist();
    await vi.waitFor(async () => expect(await frame.limit(1).explainString()).not.toContain("InMemory"), 30_000);
  });

  test("an abort frees the cluster's cores", async () => {
    const controller = new AbortController();
    const session = onSpark({ onProgress: ({ tasksTotal }) => tasksTotal > 0 && controller.abort() });
    const endless = session.range(0, 10n ** 15n, 1, 2).filter("hash(id) = 1 AND id < 0");
    await expect(endless.count({ signal: controller.signal })).rejects.toMatchObject({ code: "CANCELLED" });
    expect(await session.range(3).count()).toBe(3);
  });

  test("a connection that is cut in mid-result is picked up, and each row comes once", async () => {
    const { url, cut } = await relayTo(server.url);
    const session = createSession({ plugins: [sparkConnect(`${url}/;token=${TOKEN}`)] });
    let [count, total] = [0, 0n];
    for await (const batch of session.range(0, 300_000, 1, 4).batches()) {
      if (count === 0) cut();
      count += batch.numRows;
      for (const id of batch.getChildAt(0)) total += id;
    }
    expect([count, total]).toEqual([300_000, (299_999n * 300_000n) / 2n]);
    await session.close();
  });
});

async function relayTo(url) {
  const sockets = [];
  const relay = createServer((near) => {
    const far = connect(Number(url.split(":").at(-1)), "127.0.0.1");
    sockets.push(near, far);
    pipeline(near, far, near, () => {});
  });
  await once(relay.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => relay.close());
  const cut = () => {
    for (const socket of sockets.splice(0)) socket.destroy();
  };
  return { url: `sc://127.0.0.1:${relay.address().port}`, cut };
}

describe("the calls of nightly jobs", () => {
  const sales = (session) =>
    session.createDataFrame(
      [
        ["north", 1, { a: 1, b: 2 }],
        ["north", 2, null],
        ["south", 4, { a: 3, b: 4 }],
      ],
      "region string, qty int, s struct<a:int,b:int>",
    );

  test.each([
    ["withField and dropFields", (frame) => frame.select(col("s").withField("c", col("qty")).dropFields("a").as("s"))],
    ["colRegex", (frame) => frame.select(frame.colRegex("`q.*`"))],
    ["randomSplit", (frame) => frame.randomSplit([1, 1], 3)[0].orderBy("qty")],
    ["repartitionByRange", (frame) => frame.repartitionByRange(2, col("qty").desc()).orderBy("qty")],
    ["transpose", (frame) => frame.select("qty", "region").transpose()],
    ["crosstab", async (frame) => (await frame.stat.crosstab("region", "qty")).orderBy("region_qty")],
    ["freqItems", (frame) => frame.stat.freqItems(["region"], 0.5)],
  ])("%s gives the same rows", (_, call) => expectAlike((session) => call(sales(session))));

  test("statistics, observations, foreach and a write to a stream work", async () => {
    const observation = new Observation();
    const frame = sales(onSpark()).select("qty").observe(observation, sum("qty").as("total"));
    const pipe = new PassThrough();
    await frame.write.csv(pipe);
    expect([pipe.read().toString(), await observation.get()]).toEqual(["qty\n1\n2\n4\n", { total: 7n }]);
    expect(await frame.stat.approxQuantile("qty", [0.5], 0)).toEqual([2]);
    const seen = [];
    await frame.foreach(({ qty }) => seen.push(qty));
    expect(seen).toEqual([1, 2, 4]);
  });

  test.each([
    ["readStream", (session) => session.readStream.schema("id int").csv("inbox")],
    ["reading rows", (session) => session.read.rows([{ id: 1 }])],
    ["reading a stream", (session) => session.read.csv(Buffer.from("id\n1"))],
    ["badRecordsPath", (session) => session.read.csv(tempFolder({ "a.csv": "id\n1" }), { badRecordsPath: "bad" })],
    ["checkpoint", (session) => sales(session).checkpoint()],
    ["inputFiles", async (session) => sales(session).inputFiles()],
    ["foreachPartition", (session) => sales(session).foreachPartition(() => {})],
    [
      "mapPartitions",
      (session) =>
        sales(session)
          .mapPartitions((rows) => rows)
          .collect(),
    ],
    ["DELETE", (session) => session.sql("DELETE FROM orders")],
    ["OPTIMIZE", (session) => session.sql("OPTIMIZE orders")],
    ["VACUUM", (session) => session.sql("VACUUM orders")],
  ])("%s is refused by name", async (name, call) => {
    await expect(call(onSpark())).rejects.toMatchObject({
      code: "UNSUPPORTED_ON_SPARK",
      reason: expect.stringContaining(name),
    });
  });
});
