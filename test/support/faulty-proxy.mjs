// A proxy on loopback that can fail, delay or cut any request on its way to a server.
import { once } from "node:events";
import { Agent, createServer, request as forward } from "node:http";
import { buffer } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";

/** What can happen to a request. Those that start with "after" let the server carry it out first. */
export const FAULTS = ["throttle", "reset", "stall", "after: error", "after: reset", "after: short body"];

const SLOW_DOWN = '<?xml version="1.0"?><Error><Code>SlowDown</Code><Message>Slow down.</Message></Error>';

function send(target, agent, { method, url, headers }, body) {
  return new Promise((resolve, reject) => {
    const request = forward(target, { method, path: url, headers, agent }, resolve).on("error", reject);
    request.end(body);
  });
}

/**
 * Starts a proxy for the server at `target`. Its `rule` is asked about each request, and may wait. It gives one of
 * `FAULTS`, an answer as `{ status, headers, body }`, or nothing, and may change the request's headers. `afterwards` is
 * awaited between the server's answer and the client's. `requests` lists what has come in.
 */
export async function startProxy(target, { delayMs = 0 } = {}) {
  const agent = new Agent({ keepAlive: true });
  const proxy = { rule: () => {}, afterwards: () => {}, requests: [], open: 0 };

  async function serve(incoming, outgoing) {
    const { method, url, headers } = incoming;
    const request = { method, url, headers, index: proxy.requests.length, bytes: 0 };
    proxy.requests.push(request);
    request.body = await buffer(incoming);
    const fault = await proxy.rule(request);
    const { body } = request;
    request.body = undefined;
    if (delayMs > 0) await sleep(delayMs);
    if (fault === "stall") return;
    if (fault === "reset") return outgoing.destroy();
    if (fault === "throttle") return outgoing.writeHead(503).end(SLOW_DOWN);
    if (fault?.status) return outgoing.writeHead(fault.status, fault.headers).end(fault.body);
    const answer = await send(target, agent, request, body);
    const content = await buffer(answer);
    request.status = answer.statusCode;
    request.bytes = content.length;
    await proxy.afterwards(request);
    if (fault === "after: error") return outgoing.writeHead(500).end();
    if (fault === "after: reset" || (fault === "after: short body" && content.length === 0)) return outgoing.destroy();
    outgoing.writeHead(answer.statusCode, answer.headers);
    if (fault === "after: short body")
      outgoing.write(content.subarray(0, content.length >> 1), () => outgoing.destroy());
    else outgoing.end(content);
  }

  const server = createServer({ keepAliveTimeout: 120_000 }, (incoming, outgoing) => {
    proxy.open++;
    serve(incoming, outgoing)
      .catch(() => outgoing.destroy())
      .finally(() => proxy.open--);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return Object.assign(proxy, {
    url: `http://127.0.0.1:${server.address().port}`,
    /** Waits until the server has answered all that it was sent, and starts again with no rules and no requests. */
    async reset() {
      while (proxy.open > 0) await sleep(2);
      Object.assign(proxy, { rule: () => {}, afterwards: () => {}, requests: [] });
    },
    async stop() {
      server.closeAllConnections();
      agent.destroy();
      await once(server.close(), "close");
    },
  });
}
