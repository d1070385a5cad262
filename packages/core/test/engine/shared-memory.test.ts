import { createSession } from "@millrace/core";
import { expect, onTestFinished, test } from "vitest";
import { freeBytes, newPagePool, readPages, writePages } from "../../src/exec/memory/page-pool.js";
import { rowsOf } from "./model.mjs";

const PAGE = 16 * 1024;
const OWNER = 1;

test("bytes that span two segments of the pool come back whole, and a page is free once all its bytes are", () => {
  const pool = newPagePool(2 ** 30 + 4 * PAGE);
  const lastOfFirstSegment = 2 ** 30 / PAGE - 1;
  pool.owners.fill(OWNER + 1, 0, lastOfFirstSegment);
  const bytes = new Uint8Array(2.5 * PAGE).map((_, index) => index % 251);
  const pages = writePages(pool, bytes, OWNER);
  expect([...pages]).toEqual([0, 1, 2].map((index) => lastOfFirstSegment + index));
  const middle = new Uint8Array(2 * PAGE);
  readPages(pool, pages, 100, middle);
  expect(Buffer.compare(middle, bytes.subarray(100, 100 + 2 * PAGE))).toBe(0);

  const owners = () => [...pages].map((page) => pool.owners[page]);
  freeBytes(pool, pages, 100, 2 * PAGE + 1, OWNER);
  expect(owners()).toEqual([OWNER, 0, OWNER]);
  freeBytes(pool, pages, 0, 100, OWNER);
  freeBytes(pool, pages, 2 * PAGE + 1, bytes.length, OWNER);
  expect(owners()).toEqual([0, 0, 0]);
});

async function joinOnThreads(sql) {
  const session = createSession({ threads: 3, memoryLimit: "1GB" });
  onTestFinished(() => session.close());
  const query = await session.sql(sql);
  const { operators } = await query.profile();
  expect(operators.flatMap(({ details }) => details.Strategy ?? [])).toEqual(["shared table"]);
  return rowsOf(query);
}

test("a shared table finds keys that do not fit its scratch space at once, and no key that is longer than that", async () => {
  const key = (number) => `concat(repeat('k', if(id = 6, 600000, 90)), ${number})`;
  const rows = await joinOnThreads(`SELECT count(*), sum(a.id) FROM (SELECT id, ${key("id")} AS k FROM range(600000)) a
    JOIN (SELECT ${key("id * 1000 + 6")} AS k FROM range(10, 600)) b ON a.k = b.k`);
  // The ids from 10,006 to 599,006, in steps of 1,000.
  expect(rows).toEqual([[590n, (590n * (10_006n + 599_006n)) / 2n]]);
});

test("a shared table that several threads have built gives each key's rows in their order", async () => {
  const rows = await joinOnThreads(`SELECT /*+ BROADCAST(b) */ b.id FROM range(0, 600000, 1, 4) a
    JOIN (SELECT id, id % 100000 * 1000003 AS k FROM range(400000)) b ON a.id * 1000003 = b.k AND a.id + b.id % 2 < 2`);
  expect(rows.flat()).toEqual([0n, 100_000n, 200_000n, 300_000n]);
});
