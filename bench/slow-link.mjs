// A process that stands between a client and a server on loopback, holds each request back for a while, and counts.
// It passes bytes on without parsing them, so that it takes little of the CPU that the measured job needs.
import { once } from "node:events";
import { connect, createServer } from "node:net";

const [serverPort, delayMs] = process.argv.slice(2).map(Number);
let counts = { requests: 0, bytes: 0 };

const link = createServer({ noDelay: true }, (client) => {
  const server = connect({ port: serverPort, host: "127.0.0.1", noDelay: true });
  // Without pipelining, the first bytes after an answer start a request.
  let isAnswered = true;
  server.on("data", (chunk) => {
    isAnswered = true;
    counts.bytes += chunk.length;
  });
  server.pipe(client);
  client.on("data", (chunk) => {
    if (!isAnswered) return void server.write(chunk);
    isAnswered = false;
    counts.requests++;
    server.cork();
    server.write(chunk);
    setTimeout(() => server.uncork(), delayMs);
  });
  client.on("error", () => {}).on("close", () => server.destroy());
  server.on("error", () => client.destroy());
});

await once(link.listen(0, "127.0.0.1"), "listening");
process.send(link.address().port);
// Any message asks for the counts since the last one.
process.on("message", () => {
  process.send(counts);
  counts = { requests: 0, bytes: 0 };
});
process.on("disconnect", () => process.exit());
