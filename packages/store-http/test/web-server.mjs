import { createHash } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { gzipSync } from "node:zlib";

/**
 * A web server on loopback for the files in its `files`, by path. `manner` is how it serves them: `ranges`, `whole`,
 * `no length` or `gzip`. `intercept` may answer a request itself, and then gives true.
 */
export async function startWebServer(manner = "ranges") {
  const site = { files: new Map(), requests: [], intercept: () => false };
  const server = createServer((request, response) => {
    site.requests.push({ url: request.url, headers: request.headers });
    if (site.intercept(request, response)) return;
    const content = site.files.get(request.url.split("?")[0]);
    if (content === undefined) return void response.writeHead(404).end();
    const bytes = Buffer.from(content);
    if (manner === "gzip")
      return void response.writeHead(200, { "content-encoding": "gzip" }).end(gzipSync(bytes, { level: 1 }));
    if (manner === "no length") return void response.writeHead(200, { "transfer-encoding": "chunked" }).end(bytes);
    const [, first, last] = /^bytes=(\d+)-(\d+)$/.exec(request.headers.range ?? "")?.map(Number) ?? [];
    if (manner === "whole" || first === undefined) return void response.end(bytes);
    if (first >= bytes.length) return void response.writeHead(416).end();
    const part = bytes.subarray(first, last + 1);
    const etag = `"${bytes.length}-${createHash("md5").update(bytes.subarray(0, 1000)).digest("hex")}"`;
    response
      .writeHead(206, { etag, "content-range": `bytes ${first}-${first + part.length - 1}/${bytes.length}` })
      .end(part);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const stop = () => {
    server.closeAllConnections();
    server.close();
  };
  return Object.assign(site, { url: `http://127.0.0.1:${server.address().port}`, stop });
}
