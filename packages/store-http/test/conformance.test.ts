import { fileSystemChecks } from "@millrace/core/testing";
import { http } from "@millrace/store-http";
import { afterAll, describe, test } from "vitest";
import { startWebServer } from "./web-server.mjs";

describe.each(["ranges", "no length"])("a server with %s", async (manner) => {
  const site = await startWebServer(manner);
  afterAll(site.stop);
  let folders = 0;
  const checks = fileSystemChecks({
    fileSystem: http().fileSystems.http,
    newFolder: () => `${site.url}/${folders++}`,
    putFile: (url, bytes) => void site.files.set(new URL(url).pathname, bytes),
  });
  for (const { name, run } of checks) test(name, run);
});
