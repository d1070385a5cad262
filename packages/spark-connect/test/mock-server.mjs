// A stand-in for Spark's Connect server on loopback, which records every call and fails as a test tells it to.
import { once } from "node:events";
import { createSecureServer, createServer } from "node:http2";
import { create, toBinary } from "@bufbuild/protobuf";
import { Code, ConnectError } from "@connectrpc/connect";
import { connectNodeAdapter } from "@connectrpc/connect-node";
import { createSession } from "@millrace/core";
import { sparkConnect } from "@millrace/spark-connect";
import { tableFromArrays, tableToIPC } from "apache-arrow";
import { onTestFinished } from "vitest";
import { descriptorOf, SERVICE } from "../src/protocol/descriptors.js";

export const COMPLETE = { responseId: "end", resultComplete: {} };

/** A response with one long column. */
export function longs(responseId, values) {
  const data = tableToIPC(tableFromArrays({ r0: BigInt64Array.from(values, BigInt) }));
  return { responseId, arrowBatch: { rowCount: BigInt(values.length), data } };
}

export function sparkFailure(errorClass, message) {
  const descriptor = descriptorOf("google.rpc.ErrorInfo");
  const value = toBinary(descriptor, create(descriptor, { metadata: [{ key: "errorClass", value: errorClass }] }));
  const error = new ConnectError(message, Code.Internal);
  error.details.push({ type: "google.rpc.ErrorInfo", value });
  return error;
}

async function* nothing() {
  yield COMPLETE;
}

const ONE_COLUMN = { struct: { fields: [{ name: "id", dataType: { long: {} }, nullable: true }] } };

const USUAL = {
  config: () => ({ serverSideSessionId: "server-side" }),
  analyzePlan: () => ({ schema: { schema: ONE_COLUMN } }),
  executePlan: nothing,
  reattachExecute: nothing,
  releaseExecute: () => ({}),
  interrupt: ({ operationId }) => ({ interruptedIds: [operationId] }),
  releaseSession: () => ({}),
};

/** `handlers` replace the usual answers. The server ends with the test. */
export async function mockServer(handlers = {}, tls = undefined) {
  const calls = [];
  const sockets = new Set();
  const recording = Object.entries({ ...USUAL, ...handlers }).map(([name, handle]) => [
    name,
    (request, context) => {
      calls.push({ name, request, headers: context.requestHeader });
      return handle(request, context);
    },
  ]);
  const handler = connectNodeAdapter({ routes: (router) => router.service(SERVICE, Object.fromEntries(recording)) });
  const server = tls === undefined ? createServer(handler) : createSecureServer(tls, handler);
  server.on("connection", (socket) => sockets.add(socket));
  await once(server.listen(0, "127.0.0.1"), "listening");
  const url = `sc://127.0.0.1:${server.address().port}`;
  const dropConnections = () => {
    for (const socket of sockets) socket.destroy();
  };
  const stop = () => {
    server.close();
    dropConnections();
  };
  onTestFinished(stop);
  const warnings = [];
  return {
    url,
    calls,
    warnings,
    dropConnections,
    stop,
    requests: (name) => calls.filter((call) => call.name === name).map(({ request }) => request),
    session: ({ parameters = "", ca, retrySeconds, ...options } = {}) =>
      createSession({
        ...options,
        onWarning: (warning) => warnings.push(warning),
        plugins: [sparkConnect(url + parameters, { ca, retrySeconds })],
      }),
  };
}
