import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { Code, ConnectError } from "@connectrpc/connect";
import { expect, test, vi } from "vitest";
import { COMPLETE, longs, mockServer, sparkFailure } from "./mock-server.mjs";

const ids = (rows) => rows.map(({ id }) => Number(id));

function failing(error) {
  return () => ({ [Symbol.asyncIterator]: () => ({ next: () => Promise.reject(error) }) });
}

async function* firstRowsThenSilence(_, { signal }) {
  yield longs("a", [1, 2]);
  await once(signal, "abort");
}

async function* theRest() {
  yield longs("b", [3]);
  yield COMPLETE;
}

test("a dropped connection is picked up after the last response, and each row comes once", async () => {
  const server = await mockServer({ executePlan: firstRowsThenSilence, reattachExecute: theRest });
  const rows = [];
  for await (const row of server.session().range(3)) if (rows.push(row) === 2) server.dropConnections();
  expect(ids(rows)).toEqual([1, 2, 3]);
  const [{ operationId }, ...others] = server.requests("executePlan");
  expect(others).toEqual([]);
  expect(server.requests("reattachExecute")).toMatchObject([{ operationId, lastResponseId: "a" }]);
});

test("a stream that ends without its last response is not taken for the whole result", async () => {
  const server = await mockServer({
    async *executePlan() {
      yield longs("a", [1, 2]);
    },
    reattachExecute: theRest,
  });
  expect(ids(await server.session().range(3).collect())).toEqual([1, 2, 3]);
});

const FORGETFUL = {
  executePlan: failing(new ConnectError("gone", Code.Unavailable)),
  reattachExecute: failing(sparkFailure("INVALID_HANDLE.OPERATION_NOT_FOUND", "no such operation")),
};

test("a plan that the server keeps losing is sent three times, and then fails clearly", async () => {
  const server = await mockServer(FORGETFUL);
  await expect(server.session().range(3).collect()).rejects.toMatchObject({ code: "CONNECTION_LOST" });
  expect(server.requests("executePlan")).toHaveLength(3);
});

test("a plan that never reached the server is sent again under the same id", async () => {
  const answers = [theRest, FORGETFUL.executePlan];
  const server = await mockServer({ ...FORGETFUL, executePlan: () => answers.pop()() });
  expect(ids(await server.session().range(3).collect())).toEqual([3]);
  const [first, second] = server.requests("executePlan");
  expect(second).toEqual(first);
});

test("if the first copy of a plan arrives after all, the run that it started is followed", async () => {
  const sent = [failing(sparkFailure("INVALID_HANDLE.OPERATION_ALREADY_EXISTS", "twice")), FORGETFUL.executePlan];
  const reattached = [theRest, FORGETFUL.reattachExecute];
  const server = await mockServer({ executePlan: () => sent.pop()(), reattachExecute: () => reattached.pop()() });
  expect(ids(await server.session().range(3).collect())).toEqual([3]);
});

test("a plan is not sent again once the server has answered it", async () => {
  const server = await mockServer({ ...FORGETFUL, executePlan: firstRowsThenSilence });
  const read = async () => {
    for await (const _ of server.session().range(3).batches()) server.dropConnections();
  };
  await expect(read()).rejects.toMatchObject({ code: "CONNECTION_LOST" });
  expect(server.requests("executePlan")).toHaveLength(1);
});

test("a write is not sent again to a server that has lost its session", async () => {
  const reattachExecute = failing(sparkFailure("INVALID_HANDLE.SESSION_NOT_FOUND", "restarted"));
  const server = await mockServer({ ...FORGETFUL, reattachExecute });
  const writing = server.session().range(3).write.mode("append").parquet("s3a://bucket/out");
  await expect(writing).rejects.toMatchObject({ code: "COMMIT_STATE_UNKNOWN" });
  expect(server.requests("executePlan")).toHaveLength(1);
});

test("a broken stream is tried for retrySeconds", async () => {
  const server = await mockServer({ ...FORGETFUL, reattachExecute: FORGETFUL.executePlan });
  const reading = server.session({ retrySeconds: 0.3 }).range(3).collect();
  await expect(reading).rejects.toMatchObject({ code: "CONNECTION_LOST" });
  // The pauses are 40, 160, and the 100 ms that are left.
  expect(server.requests("reattachExecute")).toHaveLength(3);
});

test("a write whose stream broke is followed to its end", async () => {
  const server = await mockServer({
    executePlan: FORGETFUL.executePlan,
    async *reattachExecute() {
      yield { responseId: "a", observedMetrics: [{ values: [{ long: 3n }] }] };
      yield COMPLETE;
    },
  });
  expect(await server.session().range(3).write.format("delta").save("s3a://bucket/out")).toMatchObject({ rows: 3 });
  expect(server.requests("executePlan")).toHaveLength(1);
});

test("Spark's error keeps its code, and is not tried again", async () => {
  const failure = sparkFailure("DIVIDE_BY_ZERO", "[DIVIDE_BY_ZERO] Division by zero.");
  const server = await mockServer({ executePlan: failing(failure) });
  await expect(server.session().range(3).collect()).rejects.toMatchObject({
    name: "MillraceError",
    message: "[DIVIDE_BY_ZERO] Division by zero.",
  });
  expect(server.requests("reattachExecute")).toEqual([]);
});

test("an abort interrupts the job, also while the reader is busy", async () => {
  const server = await mockServer({ executePlan: firstRowsThenSilence });
  const controller = new AbortController();
  const batches = server.session().range(3).batches({ signal: controller.signal });
  await batches.next();
  controller.abort();
  const [{ operationId }] = server.requests("executePlan");
  await vi.waitFor(() => expect(server.requests("interrupt")).toMatchObject([{ operationId }]), 30_000);
  await expect(batches.next()).rejects.toMatchObject({ code: "CANCELLED" });
});

test("an interrupt that overtakes its plan is repeated", async () => {
  const controller = new AbortController();
  const answers = [["found"], []];
  const server = await mockServer({
    async *executePlan(_, { signal }) {
      controller.abort();
      await once(signal, "abort");
      yield COMPLETE;
    },
    interrupt: () => ({ interruptedIds: answers.pop() }),
  });
  await expect(server.session().range(3).collect({ signal: controller.signal })).rejects.toMatchObject({
    code: "CANCELLED",
  });
  expect(answers).toEqual([]);
});

test("a slow reader holds the server back, and one that leaves stops the job", async () => {
  // Random, since the mock compresses.
  const megabyte = longs("a", new BigInt64Array(randomBytes(2 ** 20).buffer));
  let sent = 0;
  const server = await mockServer({
    async *executePlan() {
      for (; sent < 200; sent++) yield megabyte;
    },
  });
  for await (const _ of server.session().range(3).batches()) {
    await sleep(500);
    expect(sent).toBeLessThan(10);
    break;
  }

  expect(server.calls.slice(-2).map(({ name }) => name)).toEqual(["interrupt", "releaseExecute"]);
});
