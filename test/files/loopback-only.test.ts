// The guard is tried on a stand-in for a socket, so that nothing would leave this machine even if it were broken.
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { Socket } from "node:net";
import { Worker } from "node:worker_threads";
import { expect, test } from "vitest";
import { guard, MARK } from "../support/loopback-only.cjs";

function outcomeOf(args) {
  return new Promise((resolve) => {
    const standIn = { connect: () => resolve("connected"), destroy: (error) => resolve(error.code) };
    guard(standIn);
    standIn.connect(...args);
  });
}

test.each([
  [[{ host: "127.0.0.1", port: 1 }], "connected"],
  [[[{ host: "::1", port: 1 }, null]], "connected"],
  [[1], "connected"],
  [["/tmp/a.sock"], "connected"],
  [[{ host: "bucket.example", port: 1 }], "ENOTLOOPBACK"],
  [[[{ host: "127.0.0.1.example", port: 1 }, null]], "ENOTLOOPBACK"],
  [[1, "192.0.2.1"], "ENOTLOOPBACK"],
])("a connection to %j is %s", async (args, outcome) => {
  expect(await outcomeOf(args)).toBe(outcome);
});

test("the guard is on in a test, in its threads and in its child processes", async () => {
  const isOn = `require("node:net").Socket.prototype[Symbol.for("${MARK.description}")]`;
  const worker = new Worker(`require("node:worker_threads").parentPort.postMessage(${isOn})`, {
    eval: true,
    execArgv: [],
  });
  expect([
    Socket.prototype[MARK],
    (await once(worker, "message"))[0],
    execFileSync(process.execPath, ["-p", `String(${isOn})`], { encoding: "utf8" }),
  ]).toEqual([true, true, "true\n"]);
});
