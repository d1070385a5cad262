import { spawn } from "node:child_process";
import { once } from "node:events";
import { expect, test } from "vitest";
import { outcome } from "../writing/folders.mjs";
import { checkWhole, isChange, proxyTo } from "./interrupted.mjs";
import { SCENARIOS } from "./scenarios.mjs";
import { AZURE, GCS, S3 } from "./stores.mjs";

/** Interrupts a write at its first change, its second, and so on, until one runs to its end. */
async function atEachChange(store, name, interruptedWrite) {
  const scenario = SCENARIOS[name];
  const proxy = await proxyTo(store);
  const { session } = store.session();
  const found = [];
  for (let fatal = 1, wasReached = true; wasReached; fatal++) {
    const folder = store.newFolder();
    await scenario.writeOld(session, folder);
    let changes = 0;
    const result = await interruptedWrite(proxy, folder, (request) => isChange(request) && ++changes === fatal);
    await proxy.reset();
    wasReached = changes >= fatal;
    found.push(await checkWhole(store, session, scenario, folder, `change ${fatal}`));
    if (result === "returned") expect(found.at(-1)).toBe("new");
    if (result === "failed") expect(found.at(-1)).toBe("old");
  }
  expect(found[0]).toBe("old");
  expect(found.at(-1)).toBe("new");
}

test.each(["overwrite", "single file"])("kill -9 at any step of %s on S3 leaves the old rows or the new", (name) =>
  atEachChange(S3, name, async (proxy, folder, isFatal) => {
    const script = new URL("killed-writer.mjs", import.meta.url).pathname;
    const writer = spawn(process.execPath, [script, S3.name, proxy.url, name, folder], { stdio: "inherit" });
    const exited = once(writer, "exit");
    proxy.afterwards = async (request) => isFatal(request) && writer.kill("SIGKILL") && exited;
    const [status, signal] = await exited;
    expect(signal ?? status).toBeOneOf(["SIGKILL", 0]);
  }),
);

const CUT_OFF = [
  ...["dynamic overwrite", "append", "first write", "Delta append"].map((name) => ({ store: S3, name })),
  ...[AZURE, GCS].flatMap((store) => ["overwrite", "single file"].map((name) => ({ store, name }))),
];

// To the store, a writer that never reaches it again has been killed.
test.each(CUT_OFF)(
  "a writer cut off at any step of $name on $store.name leaves the old rows or the new",
  ({ store, name }) =>
    atEachChange(store, name, async (proxy, folder, isFatal) => {
      let isCut = false;
      proxy.rule = (request) => {
        if (isCut) return "reset";
        isCut = isFatal(request);
        return isCut ? "after: reset" : undefined;
      };
      const { session } = store.session({ via: proxy, store: { retries: 0 } });
      const result = await outcome(SCENARIOS[name].writeNew(session, folder));
      if (typeof result !== "string") return "returned";
      expect(result).toBeOneOf(["IO_ERROR", "COMMIT_STATE_UNKNOWN"]);
      return result === "IO_ERROR" ? "failed" : "unknown";
    }),
);

test("a write that is cancelled at any step leaves nothing of itself, unless it has committed", () =>
  atEachChange(S3, "overwrite", async (proxy, folder, isFatal) => {
    const stopper = new AbortController();
    proxy.afterwards = (request) => isFatal(request) && stopper.abort();
    const { session } = S3.session({ via: proxy });
    const result = await outcome(SCENARIOS.overwrite.writeNew(session, folder, stopper.signal));
    if (typeof result !== "string") return "returned";
    expect(result).toBe("CANCELLED");
    expect(await S3.tree(folder)).toEqual(SCENARIOS.overwrite.cleanTree(SCENARIOS.overwrite.before));
    return "failed";
  }));
