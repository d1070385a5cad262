import { createReadStream, readFileSync, writeFileSync } from "node:fs";
import { createServer, get } from "node:http";
import { join } from "node:path";
import { PassThrough, Readable, Writable } from "node:stream";
import { buffer, text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import { tableFromArrays } from "apache-arrow";
import { createSession } from "millrace";
import { describe, expect, onTestFinished, test } from "vitest";
import { everyType } from "../support/every-type.mjs";
import { tempFolder } from "../support/temp-folder.mjs";

const session = createSession({ threads: 2, onWarning: () => {} });
const SCHEMA = "id int, name string";
const ROWS = [
  { id: 1, name: "Ada" },
  { id: 2, name: null },
  { id: 3, name: "Zoë 🙂" },
];
const CSV = "id,name\n1,Ada\n2,\n3,Zoë 🙂\n";
const rowsFrom = (source, options) => session.read.schema(SCHEMA).rows(source, options);

/** Counts up for ever, and tells how far it has come and whether it was closed. */
function counter(name = "row") {
  const state = { pulled: 0, isClosed: false };
  async function* rows() {
    try {
      for (;;) yield { id: state.pulled++, name };
    } finally {
      state.isClosed = true;
    }
  }
  return { state, rows };
}

describe("rows from an iterable", () => {
  async function* pages() {
    yield ROWS.slice(0, 2);
    yield [];
    await sleep(1);
    yield ROWS.slice(2);
  }

  test.each([
    ["an array", () => ROWS],
    ["a generator", () => ROWS.values()],
    ["arrays of values", () => ROWS.map(Object.values)],
    ["pages", pages],
    ["a function", () => pages],
    ["an async function", () => async () => ROWS],
    ["a Node stream", () => Readable.from(ROWS)],
    ["a web stream", () => Readable.toWeb(Readable.from(ROWS))],
    ["Arrow among rows", () => [tableFromArrays({ id: Int32Array.of(1), name: ["Ada"] }), ...ROWS.slice(1)].values()],
  ])("%s gives its rows to every action", async (_, source) => {
    const frame = await rowsFrom(source());
    expect(await frame.first()).toEqual(ROWS[0]);
    expect(await Promise.all([frame.collect(), frame.count()])).toEqual([ROWS, 3]);
    expect(await frame.alias("a").join(frame.alias("b"), "id").count()).toBe(3);
  });

  test("inference sees a key and a fraction that come only in the last row", async () => {
    function* rows() {
      for (let id = 0; id < 3000; id++) yield { id, price: 1 };
      yield { id: 3000, price: 1.5, note: "late" };
    }
    const frame = await session.read.rows(rows());
    expect(frame.dtypes).toEqual([
      ["id", "int"],
      ["price", "double"],
      ["note", "string"],
    ]);
    expect([await frame.count(), await frame.tail(1)]).toEqual([3001, [{ id: 3000, price: 1.5, note: "late" }]]);
  });

  test("an endless source is pulled no further than a slow reader asks, and a function's is then closed", async () => {
    // The engine runs 16 MB ahead of its reader, which is 16,000 of these rows and a batch.
    const { state, rows } = counter("r".repeat(1000));
    for await (const row of await rowsFrom(rows)) {
      if (row.id < 10) continue;
      for (let before = -1; before < state.pulled && state.pulled < 100_000; await sleep(100)) before = state.pulled;
      break;
    }
    expect(state.pulled).toBeLessThan(100_000);
    await expect.poll(() => state.isClosed).toBe(true);
  });

  test("rows that have come are not held back by a source that waits", async () => {
    async function* stalling() {
      yield* ROWS;
      await new Promise(() => {});
    }
    expect(await (await rowsFrom(stalling())).take(3)).toEqual(ROWS);
  });

  test("a cancelled action closes the source, and no later one takes the part for the whole", async () => {
    const { state, rows } = counter();
    const frame = await rowsFrom(rows());
    await expect(frame.count({ signal: AbortSignal.timeout(50) })).rejects.toMatchObject({ code: "CANCELLED" });
    await expect.poll(() => state.isClosed).toBe(true);
    await expect(frame.count()).rejects.toMatchObject({ code: "STREAM_FAILED" });
  });

  test("a source that throws leaves the target as it was, at every try", async () => {
    const target = join(tempFolder(), "out");
    await session.createDataFrame(ROWS, SCHEMA).write.parquet(target);
    const cause = new Error("page 2 is gone");
    async function* failing() {
      for (let id = 0; id < 20_000; id++) yield { id };
      throw cause;
    }
    const { write } = await rowsFrom(failing());
    for (const _ of [1, 2]) {
      await expect(write.mode("overwrite").parquet(target)).rejects.toMatchObject({ code: "STREAM_FAILED", cause });
    }
    expect(await (await session.read.parquet(target)).collect()).toEqual(ROWS);
  });
});

describe("a file from a stream", () => {
  const bytes = Buffer.from(CSV);

  test.each([
    ["bytes", () => bytes],
    ["an ArrayBuffer", () => Uint8Array.from(bytes).buffer],
    ["gzip", () => gzipSync(bytes)],
    ["a Blob", () => new Blob([bytes])],
    ["single bytes", () => Readable.from([...bytes].map((byte) => Uint8Array.of(byte)))],
    ["text that is cut inside a character", () => Readable.from(CSV.split(""))],
    ["a web stream", () => new Response(CSV).body],
  ])("%s is inferred, and read twice", async (_, source) => {
    const frame = await session.read.csv(source());
    expect([await frame.collect(), await frame.count()]).toEqual([ROWS, 3]);
  });

  test("a large stream is read on all threads, inside any fence", async () => {
    const fenced = createSession({ threads: 2, allowPaths: [] });
    const lines = Array.from({ length: 300_000 }, (_, id) => `${id},some name to make it long\n`);
    const frame = await fenced.read.schema(SCHEMA).csv(Buffer.from(lines.join("")), { header: false });
    expect(await frame.selectExpr("sum(id) AS total").collect()).toEqual([{ total: (299_999n * 300_000n) / 2n }]);
    await expect(fenced.read.csv("(stream)")).rejects.toMatchObject({ code: "PATH_NOT_ALLOWED" });
    await fenced.close();
  });

  test("a fault names the stream and the line", async () => {
    const path = join(tempFolder(), "orders.csv");
    writeFileSync(path, "id,name\n1,a\nx,b\n");
    const frame = await session.read.schema(SCHEMA).csv(createReadStream(path));
    await expect(frame.collect()).rejects.toMatchObject({ file: "(stream) orders.csv", line: 3 });
  });

  test("a stream that fails, or is cancelled, is an error of the load", async () => {
    const missing = createReadStream(join(tempFolder(), "missing.csv"));
    await expect(session.read.csv(missing)).rejects.toMatchObject({ code: "STREAM_FAILED" });
    const silent = new PassThrough();
    await expect(session.read.csv(silent, { signal: AbortSignal.timeout(20) })).rejects.toMatchObject({
      code: "CANCELLED",
    });
    expect(silent.destroyed).toBe(true);
  });
});

describe("a file to a stream", () => {
  const frame = session.createDataFrame(ROWS, SCHEMA);
  const endless = () => session.range(10n ** 12n);

  test.each(["parquet", "orc"])("%s keeps every type on its way through a stream", async (format) => {
    const rows = everyType(session, 50);
    const pipe = new PassThrough();
    const [read, result] = await Promise.all([session.read[format](pipe), rows.write[format](pipe)]);
    expect(result).toMatchObject({ rows: 50, files: 0 });
    expect(await read.collect()).toEqual(await rows.collect());
  });

  test("a Node stream and a web stream get the bytes that a file would", async () => {
    const path = join(tempFolder(), "out.csv");
    await frame.write.csv(path, { singleFile: true });
    const node = new PassThrough();
    const web = new TransformStream();
    const written = Promise.all([frame.write.csv(node), frame.write.csv(web.writable)]);
    expect(await Promise.all([text(node), text(web.readable)])).toEqual([CSV, readFileSync(path, "utf8")]);
    expect((await written).map(({ bytes }) => bytes)).toEqual([Buffer.byteLength(CSV), Buffer.byteLength(CSV)]);
  });

  test("with end: false, several frames go to one stream", async () => {
    const pipe = new PassThrough();
    await frame.limit(1).write.json(pipe, { end: false });
    await frame.limit(1).write.json(pipe);
    expect(await text(pipe)).toBe('{"id":1,"name":"Ada"}\n'.repeat(2));
  });

  test("a stream that takes nothing holds the job, until it is closed", async () => {
    const stuck = new Writable({ write: () => {} });
    const written = endless()
      .write.csv(stuck)
      .catch((error) => error);
    await sleep(300);
    expect(stuck.writableLength).toBeLessThan(4 * 2 ** 20);
    stuck.destroy();
    expect(await written).toMatchObject({ code: "CANCELLED" });
  });

  test("a web stream's reader that cancels ends the job", async () => {
    const { readable, writable } = new TransformStream();
    const written = endless()
      .write.json(writable)
      .catch((error) => error);
    const reader = readable.getReader();
    await reader.read();
    await reader.cancel();
    expect(await written).toMatchObject({ code: "CANCELLED" });
  });

  test("an HTTP client that hangs up ends the job", async () => {
    const outcome = new Promise((resolve) => {
      const server = createServer((_, response) => endless().write.csv(response).then(resolve, resolve));
      onTestFinished(() => void server.close());
      server.listen(0, "127.0.0.1", () => {
        get({ host: "127.0.0.1", port: server.address().port }, (reply) => reply.once("data", () => reply.destroy()));
      });
    });
    expect(await outcome).toMatchObject({ code: "CANCELLED" });
  });

  test("a job that fails destroys the stream, so that a part is not taken for the whole", async () => {
    const pipe = new PassThrough();
    const failing = session.range(200_000).selectExpr("1 / (id - 199999) AS ratio");
    const outcomes = await Promise.allSettled([failing.write.csv(pipe), buffer(pipe)]);
    expect(outcomes.map(({ reason }) => reason?.code)).toEqual(["DIVIDE_BY_ZERO", "DIVIDE_BY_ZERO"]);
  });

  test("partitionBy and a table format are refused", async () => {
    const refusal = { code: "UNSUPPORTED_OPERATION" };
    await expect(frame.write.partitionBy("id").csv(new PassThrough())).rejects.toMatchObject(refusal);
    await expect(frame.write.format("delta").save(new PassThrough())).rejects.toMatchObject(refusal);
  });
});
