// Jobs on an S3 server on loopback, with 30 ms added to each request. The server runs on the same cores as the job.
import assert from "node:assert/strict";
import { fork } from "node:child_process";
import { once } from "node:events";
import { createReadStream, mkdirSync, readdirSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { s3 } from "@millrace/store-s3";
import { createSession } from "millrace";
import { python } from "../../scripts/python.mjs";
import { S3_KEYS, startS3 } from "../../scripts/store-servers.mjs";
import { goOffline } from "../../test/support/offline-environment.mjs";
import { askDuckDb } from "../against-duckdb.mjs";
import { cached, outputPath } from "../data/cache.mjs";
import { ORDER_ROWS, ordersCsv } from "../data/orders.mjs";
import { WIDE_COLUMNS, WIDE_ROWS, wideCsv } from "../data/wide.mjs";
import { jobCommand } from "../measure.mjs";
import { MAIN_JOB, ordersParquet } from "./main.mjs";

const DELAY_MS = 30;
const PARTITIONS = 1000;
const TWO_COLUMNS = ["key0", "measure0"];

/** The server behind its slow link. Jobs find the link in the environment. */
async function startStore() {
  const server = await startS3();
  mkdirSync(join(server.folder, "lake"));
  const link = fork(new URL("../slow-link.mjs", import.meta.url), [new URL(server.url).port, DELAY_MS]);
  const [port] = await once(link, "message");
  const plugin = s3({ endpoint: server.url, credentials: S3_KEYS });
  Object.assign(process.env, {
    AWS_ENDPOINT_URL: `http://127.0.0.1:${port}`,
    AWS_ACCESS_KEY_ID: S3_KEYS.accessKeyId,
    AWS_SECRET_ACCESS_KEY: S3_KEYS.secretAccessKey,
    AWS_REGION: "us-east-1",
  });
  return {
    /** A session that goes straight to the server. */
    session: createSession({ plugins: [plugin] }),
    folder: join(server.folder, "lake"),
    /** The requests, and the bytes of their answers, since the last call. */
    async counts() {
      link.send("counts");
      return (await once(link, "message"))[0];
    },
    async upload(local, path) {
      if (await plugin.fileSystems.s3.stat(path)) return path;
      const file = await plugin.fileSystems.s3.create(path);
      for await (const chunk of createReadStream(local, { highWaterMark: 2 ** 20 })) await file.write(chunk);
      await file.close();
      return path;
    },
    async stop() {
      link.disconnect();
      await server.stop();
    },
  };
}

/** A contender whose requests are counted from its own start. */
function counted(store, command) {
  return async () => {
    const prepared = await command();
    await store.counts();
    return prepared;
  };
}

function mainJob(store) {
  const job = { ...MAIN_JOB, format: "csv" };
  let localOutput;
  return {
    name: "CSV to partitioned Parquet, S3 to S3",
    contenders: {
      "on S3": counted(store, async () => {
        rmSync(join(store.folder, "out"), { recursive: true, force: true });
        const path = await store.upload(await ordersCsv(), "s3://lake/orders.csv");
        return jobCommand("millrace.mjs", { ...job, path, output: "s3://lake/out" });
      }),
      "on disk": async () => {
        localOutput = outputPath("millrace");
        return jobCommand("millrace.mjs", { ...job, path: await ordersCsv(), output: localOutput });
      },
    },
    check: async () => {
      const { requests } = await store.counts();
      const totals = (folder) =>
        askDuckDb(
          `SELECT region, count(*), sum(hash(t)) FROM read_parquet('${folder}/*/*.parquet') t GROUP BY 1 ORDER BY 1`,
        );
      assert.deepEqual(await totals(join(store.folder, "out")), await totals(localOutput));
      return `${requests} requests`;
    },
  };
}

function planning(store) {
  const path = "s3://lake/partitions";
  const prepare = async () => {
    const rows = store.session.range(PARTITIONS).selectExpr("id", "id AS part");
    await rows.coalesce(1).write.mode("ignore").partitionBy("part").parquet(path);
    return jobCommand("scan.mjs", { action: "plan", format: "parquet", path, part: 500, timed: true });
  };
  return {
    name: "Plan a scan of one of 1,000 partitions on S3",
    contenders: { Millrace: counted(store, prepare) },
    check: async ([{ result }]) => {
      assert.equal(result, 1);
      return `${(await store.counts()).requests} requests`;
    },
  };
}

/** DuckDB writes it, and tells the sizes of its columns. */
async function wideParquet() {
  const types = WIDE_COLUMNS.map(([name, , type]) => `'${name}': '${type}'`).join(", ");
  const rows = `SELECT * FROM read_csv('${await wideCsv()}', header = true, columns = {${types}})`;
  return cached("wide.parquet", (path) => askDuckDb(`COPY (${rows}) TO '${path}' (FORMAT parquet)`));
}

function narrowScan(store) {
  const prepare = async () => {
    const path = await store.upload(await wideParquet(), "s3://lake/wide.parquet");
    return jobCommand("scan.mjs", { action: "scan", format: "parquet", path, columns: TWO_COLUMNS, timed: true });
  };
  return {
    name: "Read 2 of 60 Parquet columns on S3",
    contenders: { Millrace: counted(store, prepare) },
    check: async ([{ result }]) => {
      assert.equal(result, WIDE_ROWS);
      const { requests, bytes } = await store.counts();
      const chosen = `path_in_schema IN ('${TWO_COLUMNS.join("', '")}')`;
      const [[needed]] = await askDuckDb(
        `SELECT sum(total_compressed_size) FROM parquet_metadata('${await wideParquet()}') WHERE ${chosen}`,
      );
      return `${requests} requests; bytes fetched ÷ the columns' bytes: ${(bytes / Number(needed)).toFixed(2)}`;
    },
  };
}

/** The orders as DuckDB partitions them. */
async function ordersByRegion() {
  const source = await ordersParquet();
  return cached("orders-by-region", (path) =>
    askDuckDb(`COPY (FROM '${source}') TO '${path}' (FORMAT parquet, PARTITION_BY region)`),
  );
}

function fullScan(store, shape, localData, timed) {
  const job = async () => {
    const local = await localData();
    const path = `s3://lake/${shape.replaceAll(" ", "-")}`;
    if (statSync(local).isFile()) await store.upload(local, `${path}/orders.parquet`);
    for (const name of statSync(local).isFile() ? [] : readdirSync(local, { recursive: true })) {
      if (name.endsWith(".parquet")) await store.upload(join(local, name), `${path}/${name}`);
    }
    return { action: "scan", format: "parquet", path, timed };
  };
  return {
    name: `Parquet on S3, ${shape}, full scan, ${timed ? "after imports" : "whole process"}`,
    contenders: {
      Millrace: async () => jobCommand("scan.mjs", await job()),
      pyarrow: async () => jobCommand("s3_scan.py", await job(), python()),
    },
    check: (results) => {
      for (const { result } of results) assert.equal(result, ORDER_ROWS);
    },
  };
}

export default async function* cases() {
  const environment = { ...process.env };
  // Whatever is installed must be so before the environment is cut off.
  python();
  goOffline();
  const store = await startStore();
  try {
    yield mainJob(store);
    yield planning(store);
    yield narrowScan(store);
    for (const timed of [false, true]) {
      yield fullScan(store, "one file", ordersParquet, timed);
      yield fullScan(store, "by region", ordersByRegion, timed);
    }
  } finally {
    await store.stop();
    for (const name of Object.keys(process.env)) delete process.env[name];
    Object.assign(process.env, environment);
  }
}
