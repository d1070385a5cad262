import { expect, onTestFinished } from "vitest";
import { startProxy } from "../support/faulty-proxy.mjs";
import { readView } from "./scenarios.mjs";

/** A proxy to a store that lasts for the current test. */
export async function proxyTo(store) {
  const proxy = await startProxy(store.url);
  onTestFinished(() => proxy.stop());
  return proxy;
}

export function isChange({ method }) {
  return method !== "GET" && method !== "HEAD";
}

/** Checks that a folder has the old rows or the new in every view, and that the next write clears up. Gives which. */
export async function checkWhole(store, session, scenario, folder, step) {
  const rows = await scenario.read(session, folder);
  expect([scenario.before, scenario.after], step).toContainEqual(rows);
  for (const view of scenario.views) {
    const ids = rows.filter(view.keeps).map((row) => row.split(",")[0]);
    expect(await readView(session, folder, view), `${step}, ${view.path}`).toEqual(ids.sort());
  }
  await scenario.writeNothing(session, folder);
  expect(await store.tree(folder), step).toEqual(scenario.cleanTree(rows));
  expect(await scenario.read(session, folder), step).toEqual(rows);
  return rows.join() === scenario.after.join() ? "new" : "old";
}
