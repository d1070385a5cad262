import { describe, expect, test } from "vitest";
import { STORES } from "./stores.mjs";

const ROWS = [
  { value: "a", part: 1 },
  { value: "Zoë", part: 2 },
];

describe.each(STORES)("$name", (store) => {
  test.each(["excel", "avro", "arrow", "text"])("a partitioned folder of %s is written and read", async (format) => {
    const { session } = store.session();
    const folder = store.newFolder();
    await session.createDataFrame(ROWS, "value string, part int").write.partitionBy("part").save(folder, { format });
    expect(await (await session.read.load(folder, { format })).orderBy("part").collect()).toEqual(ROWS);
  });

  test("binaryFile gives an object's bytes", async () => {
    const { session } = store.session();
    const folder = store.newFolder();
    await store.put(`${folder}/a.bin`, "ab");
    expect(await (await session.read.load(folder, { format: "binaryFile" })).collect()).toMatchObject([
      { path: `${folder}/a.bin`, modificationTime: expect.any(Date), length: 2n, content: Uint8Array.of(97, 98) },
    ]);
  });
});
