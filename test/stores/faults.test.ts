import { describe, expect, test } from "vitest";
import { FAULTS } from "../support/faulty-proxy.mjs";
import { lines, outcome } from "../writing/folders.mjs";
import { proxyTo } from "./interrupted.mjs";
import { SCENARIOS } from "./scenarios.mjs";
import { AZURE, GCS, S3, STORES } from "./stores.mjs";

const IMPATIENT = { timeoutSeconds: 0.4 };
/** Runs at once, each through a proxy of its own, since most of their time is spent waiting. */
const AT_ONCE = 6;

/** Gives each request of a write and of the read after it a fault in turn. Both must succeed. */
async function withEachRequestFailing(store, name, fault) {
  const scenario = SCENARIOS[name];
  const { session: direct } = store.session();
  let next = 0;
  let requests = Infinity;
  const lane = async () => {
    const proxy = await proxyTo(store);
    const { session, warnings } = store.session({ via: proxy, store: IMPATIENT });
    while (next < requests) {
      const position = next++;
      const folder = store.newFolder();
      await scenario.writeOld(direct, folder);
      proxy.rule = ({ index }) => (index === position ? fault : undefined);
      await scenario.writeNew(session, folder);
      const rows = await scenario.read(session, folder);
      const step = `${fault} at ${position}: ${proxy.requests[position]?.method} ${proxy.requests[position]?.url}`;
      if (proxy.requests.length <= position) requests = Math.min(requests, position);
      await proxy.reset();
      expect(rows, step).toEqual(scenario.after);
      expect(await store.tree(folder), step).toEqual(scenario.cleanTree(rows));
    }
    expect(warnings).toEqual([]);
  };
  await Promise.all(Array.from({ length: AT_ONCE }, lane));
  expect(requests).toBeGreaterThan(5);
}

describe("one failed request changes nothing", () => {
  test.each(["throttle", "stall", "after: short body"])("in an overwrite on S3: %s", (fault) =>
    withEachRequestFailing(S3, "overwrite", fault),
  );

  const others = [
    ...["append", "single file", "Delta append"].map((name) => ({ store: S3, name })),
    ...[AZURE, GCS].map((store) => ({ store, name: "overwrite" })),
  ];
  test.each(others)("in $name on $store.name: a lost answer", ({ store, name }) =>
    withEachRequestFailing(store, name, "after: short body"),
  );
});

describe.each(STORES)("$name", (store) => {
  test("a read outlasts each kind of fault", async () => {
    const path = `${store.newFolder()}/a.csv`;
    await store.put(path, "id\n1\n2\n");
    const proxy = await proxyTo(store);
    const { session } = store.session({ via: proxy, store: IMPATIENT });
    const frame = await session.read.csv(path);
    for (const fault of FAULTS) {
      await proxy.reset();
      proxy.rule = ({ index }) => (index === 0 ? fault : undefined);
      expect(await lines(frame), fault).toEqual(["1", "2"]);
    }
  });

  test("a fault that lasts is an error after the retries, and never a skipped file", async () => {
    const path = `${store.newFolder()}/a.csv`;
    await store.put(path, "id\n1\n");
    const proxy = await proxyTo(store);
    const { session } = store.session({ via: proxy, store: { retries: 2 } });
    const frame = await session.read.csv(path, { ignoreCorruptFiles: true, ignoreMissingFiles: true });
    await proxy.reset();
    proxy.rule = () => "throttle";
    await expect(frame.collect()).rejects.toMatchObject({
      code: "IO_ERROR",
      file: path,
      reason: expect.stringContaining("3 times"),
    });
    expect(proxy.requests.length).toBe(3);
  });

  test("cancelling ends a request that hangs", async () => {
    const proxy = await proxyTo(store);
    const stopper = new AbortController();
    proxy.rule = () => {
      stopper.abort();
      return "stall";
    };
    const { session } = store.session({ via: proxy, store: { timeoutSeconds: 1000 } });
    expect(await outcome(session.read.csv(store.newFolder(), { signal: stopper.signal }))).toBe("CANCELLED");
  });

  test("a missing bucket and a missing path have errors of their own", async () => {
    const { session } = store.session();
    for (const path of ["a.csv", "folder", "*.csv"]) {
      expect(await outcome(session.read.csv(`${store.scheme}://nowhere/${path}`)), path).toBe("BUCKET_NOT_FOUND");
      expect(await outcome(session.read.csv(`${store.newFolder()}/${path}`)), path).toBe("PATH_NOT_FOUND");
    }
    expect(await outcome(session.range(1).write.parquet(`${store.scheme}://nowhere/t`))).toBe("BUCKET_NOT_FOUND");
  });
});

describe("a store that ignores conditional puts", () => {
  /** The emulator of Cloud Storage checks no signatures, so the proxy can take the conditions out. */
  async function careless() {
    const proxy = await proxyTo(GCS);
    proxy.rule = (request) => {
      request.url = request.url.replace(/ifGenerationMatch=\d+/, "");
    };
    return proxy;
  }

  test.each(["first write", "single file", "Delta append"])("is refused before %s changes anything", async (name) => {
    const folder = GCS.newFolder();
    const { session } = GCS.session({ via: await careless() });
    expect(await outcome(SCENARIOS[name].writeNew(session, folder))).toBe("UNSAFE_STORE");
    expect(await GCS.tree(folder)).toEqual([]);
  });

  test.each(Object.keys(SCENARIOS))("takes %s from a single writer", async (name) => {
    const scenario = SCENARIOS[name];
    const folder = GCS.newFolder();
    const { session } = GCS.session({ via: await careless(), store: { singleWriter: true } });
    await scenario.writeOld(session, folder);
    await scenario.writeNew(session, folder);
    expect(await scenario.read(session, folder)).toEqual(scenario.after);
  });
});
