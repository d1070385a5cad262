import { mkdirSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { S3_KEYS, startS3 } from "../../scripts/store-servers.mjs";
import { runPython } from "../support/python.mjs";
import { S3 } from "./stores.mjs";

// On a connection that is kept open, versitygw at times misreads the request after one of pyarrow's uploads.
const server = await startS3({ keepAlive: false });
mkdirSync(join(server.folder, "lake"));
afterAll(server.stop);

const KEYS = ["north", "in/out", "50%", "Road Bikes", "é+&"];
const rowsFrom = (first) => KEYS.map((k, index) => ({ id: first + index, k }));
const byId = (rows) => rows.toSorted((a, b) => a.id - b.id);

function inPython(...steps) {
  return runPython("test/python/on_s3.py", { endpoint: server.url, ...S3_KEYS, steps });
}

test("pyarrow and Millrace read each other's partitioned folders on S3", async () => {
  const { session } = S3.session({ via: server });
  const [ours, theirs] = [S3.newFolder(), S3.newFolder()];
  const write = (first, path) =>
    session
      .createDataFrame(rowsFrom(first), "id LONG, k STRING")
      .write.mode("overwrite")
      .partitionBy("k")
      .parquet(path);
  await write(0, ours);
  await write(10, ours);
  const [read] = inPython(["read parquet", ours], ["write parquet", theirs, rowsFrom(20)]);
  expect(byId(read)).toEqual(rowsFrom(10));
  expect(byId(await (await session.read.parquet(theirs)).collect({ long: "number" }))).toEqual(rowsFrom(20));

  await write(30, theirs);
  expect(byId(inPython(["read parquet", theirs])[0])).toEqual(rowsFrom(30));
});

test("delta-rs and Millrace take turns at one Delta table on S3, past a checkpoint", async () => {
  const { session } = S3.session({ via: server });
  const path = S3.newFolder();
  const append = (first) =>
    session
      .createDataFrame(rowsFrom(first), "id LONG, k STRING")
      .write.format("delta")
      .mode("append")
      .partitionBy("k")
      .save(path);
  await append(0);
  inPython(["write delta", path, rowsFrom(10)]);
  for (let version = 2; version <= 11; version++) await append(10 * version);
  const expected = Array.from({ length: 12 }, (_, version) => rowsFrom(10 * version)).flat();
  expect(readdirSync(join(server.folder, path.slice("s3://".length), "_delta_log"))).toContain(
    "00000000000000000010.checkpoint.parquet",
  );
  expect(byId(inPython(["read delta", path])[0])).toEqual(expected);
  expect(byId(await (await session.read.format("delta").load(path)).collect({ long: "number" }))).toEqual(expected);
});
