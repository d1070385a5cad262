import { DEFAULT_SCOPE, openRemoteFile, ReadBudget, receiveRange } from "@millrace/remote";
import fc from "fast-check";
import { expect, test } from "vitest";

const MEGABYTE = 2 ** 20;
const SIZE = 24 * MEGABYTE;
const CONTENT = new Uint8Array(Uint32Array.from({ length: SIZE / 4 }, (_, index) => index).buffer);

/** A file of `CONTENT`, and the ranges that it has asked for. */
async function open(budget) {
  const requests = [];
  const source = async ({ start, end }) => {
    requests.push({ start, end });
    const middle = (start + end) >> 1;
    return { size: SIZE, version: "1", chunks: [CONTENT.subarray(start, middle), CONTENT.subarray(middle, end)] };
  };
  const file = await openRemoteFile("s3://lake/a", { size: SIZE, version: "1" }, source, budget, DEFAULT_SCOPE);
  const fetched = () => requests.reduce((sum, { start, end }) => sum + end - start, 0);
  return { file, requests, fetched };
}

async function expectRead(file, start, length) {
  const target = new Uint8Array(length);
  const count = await file.readInto(target, start);
  expect(Buffer.compare(target.subarray(0, count), CONTENT.subarray(start, start + length))).toBe(0);
}

test("any reads after any announcements give the file's bytes, and closing frees the whole budget", async () => {
  const range = fc.tuple(fc.nat(SIZE), fc.nat(3 * MEGABYTE)).map(([start, length]) => ({ start, end: start + length }));
  const step = fc.oneof(fc.array(range, { maxLength: 4 }), range);
  const property = fc.asyncProperty(fc.array(step, { maxLength: 12 }), async (steps) => {
    const budget = new ReadBudget(8 * MEGABYTE);
    const { file } = await open(budget);
    for (const next of steps) {
      if (Array.isArray(next)) file.willRead(next);
      else await expectRead(file, next.start, next.end - next.start);
    }
    await file.close();
    const after = await open(budget);
    after.file.willRead([{ start: 0, end: SIZE }]);
    expect(after.fetched()).toBe(4 * MEGABYTE);
  });
  await fc.assert(property, { seed: 1, numRuns: 60 });
});

test("columns that are read side by side are fetched once each, and ahead only as far as the budget", async () => {
  const { file, fetched } = await open(new ReadBudget(8 * MEGABYTE));
  const starts = [0, 8, 16].map((megabytes) => megabytes * MEGABYTE);
  file.willRead(starts.map((start) => ({ start, end: start + 7 * MEGABYTE })));
  for (let done = 0; done < 7 * MEGABYTE; done += MEGABYTE / 4) {
    for (const start of starts) await expectRead(file, start + done, MEGABYTE / 4);
    const read = 3 * (done + MEGABYTE / 4);
    expect(fetched() - read).toBeLessThanOrEqual(8 * MEGABYTE);
    expect(fetched()).toBeGreaterThanOrEqual(Math.min(21 * MEGABYTE, read + 2 * MEGABYTE));
  }
  expect(fetched()).toBe(21 * MEGABYTE);
});

test("ranges close together share a request, and distant ones do not", async () => {
  const { file, requests } = await open(new ReadBudget(8 * MEGABYTE));
  file.willRead([0, 2000, 5000, MEGABYTE].map((start) => ({ start, end: start + 1000 })));
  expect(requests).toEqual([
    { start: 0, end: 6000 },
    { start: MEGABYTE, end: MEGABYTE + 1000 },
  ]);
});

test("a long run of reads that nobody announced is fetched ahead, each byte once", async () => {
  const { file, fetched } = await open(new ReadBudget(32 * MEGABYTE));
  for (let done = 0; done < SIZE; done += MEGABYTE / 8) {
    await expectRead(file, done, MEGABYTE / 8);
    if (done === 8 * MEGABYTE) expect(fetched()).toBeGreaterThanOrEqual(16 * MEGABYTE);
  }
  expect(fetched()).toBe(SIZE);
});

test("reads that overlap get their own bytes, however often the buffers are reused", async () => {
  const source = async (range) => {
    const body = (async function* () {
      await new Promise((resolve) => setTimeout(resolve, range.start % 7));
      yield CONTENT.subarray(range.start, range.end);
    })();
    const extent = { contentRange: `bytes ${range.start}-${range.end - 1}/${SIZE}`, contentLength: undefined };
    return {
      ...(await receiveRange(body, extent, range, { signal: DEFAULT_SCOPE.signal, progress() {} })),
      version: "1",
    };
  };
  const file = await openRemoteFile(
    "s3://lake/a",
    { size: SIZE, version: "1" },
    source,
    new ReadBudget(8 * MEGABYTE),
    DEFAULT_SCOPE,
  );
  file.willRead([{ start: 0, end: SIZE / 2 }]);
  const reader = async (index) => {
    for (let step = 0; step < 5; step++) await expectRead(file, (index * 7_654_321 + step * 300_001) % SIZE, 300_001);
  };
  await Promise.all(Array.from({ length: 40 }, (_, index) => reader(index)));
});
