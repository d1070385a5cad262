import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { tableFromArrays, tableFromIPC, tableToIPC } from "apache-arrow";
import { createSession } from "millrace";
import { expect, test } from "vitest";
import { readDamaged } from "../../../test/support/damage.mjs";
import { everyType } from "../../../test/support/every-type.mjs";
import { tempFolder } from "../../../test/support/temp-folder.mjs";

const session = createSession({ threads: 1, onWarning: () => {} });
const TABLE = tableFromArrays({ id: Uint8Array.of(1, 255), name: ["a", "Zoë"] });

test.each(["file", "stream"])("reads the %s that apache-arrow writes, under a declared schema too", async (kind) => {
  const bytes = tableToIPC(TABLE, kind);
  expect(await (await session.read.arrow(bytes)).collect()).toEqual([
    { id: 1, name: "a" },
    { id: 255, name: "Zoë" },
  ]);
  expect(await (await session.read.schema("ID string, other int").arrow(bytes)).first()).toEqual({
    ID: "1",
    other: null,
  });
  await expect((await session.read.schema("id tinyint").arrow(bytes)).collect()).rejects.toMatchObject({
    code: "COLUMN_DATA_TYPE_MISMATCH",
  });
});

test.each([false, true])("apache-arrow reads what is written with stream %s", async (stream) => {
  const path = join(tempFolder(), "out");
  await session.range(20_000).write.arrow(path, { singleFile: true, stream });
  expect([...tableFromIPC(readFileSync(path)).getChild("id")]).toEqual(
    Array.from({ length: 20_000 }, (_, id) => BigInt(id)),
  );
});

test("two streams that were joined are refused, since the second would be lost", async () => {
  const path = join(tempFolder(), "joined.arrows");
  writeFileSync(path, Buffer.concat([tableToIPC(TABLE), tableToIPC(TABLE)]));
  await expect((await session.read.arrow(path)).count()).rejects.toMatchObject({ code: "CORRUPT_FILE" });
});

test.each([{}, { compression: "lz4", stream: true }])(
  "a damaged file written with %j gives rows or a clear error",
  async (options) => {
    const path = join(tempFolder(), "damaged");
    await everyType(session, 40).write.arrow(path, { singleFile: true, ...options });
    await readDamaged(readFileSync(path), path, async () =>
      (await session.read.arrow(path)).selectExpr("hash(string(struct(*)))").collect(),
    );
  },
);
