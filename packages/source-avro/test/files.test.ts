import { readFileSync } from "node:fs";
import { join } from "node:path";
import { createSession } from "millrace";
import { expect, test } from "vitest";
import { readDamaged } from "../../../test/support/damage.mjs";
import { everyType } from "../../../test/support/every-type.mjs";
import { tempFolder } from "../../../test/support/temp-folder.mjs";

const session = createSession({ threads: 1, onWarning: () => {} });
const record = (...fields) => ({ type: "record", name: "r", fields });
const rowsOf = async (bytes, options) => (await session.read.avro(bytes, options)).collect();

/** A container file with one block, put together by the specification. */
function container(schema, count, ...bytes) {
  const varint = (value) => (value < 0x80 ? [value] : [(value & 0x7f) | 0x80, ...varint(value >> 7)]);
  const sized = (content) => [...varint(2 * content.length), ...content];
  const sync = Array(16).fill(0xab);
  const header = [
    ...Buffer.from("Obj\x01"),
    2,
    ...sized(Buffer.from("avro.schema")),
    ...sized(Buffer.from(JSON.stringify(schema))),
    0,
  ];
  return Uint8Array.from([...header, ...sync, ...varint(2 * count), ...sized(bytes), ...sync]);
}

test("reads the specification's example, and an array in runs with a stated size", async () => {
  const schema = record(
    { name: "a", type: "long" },
    { name: "b", type: "string" },
    { name: "c", type: { type: "array", items: "int" } },
  );
  const file = container(schema, 1, 0x36, 0x06, 0x66, 0x6f, 0x6f, 0x03, 0x04, 0x06, 0x36, 0x02, 0x01, 0x00);
  expect(await rowsOf(file)).toEqual([{ a: 27n, b: "foo", c: [3, 27, -1] }]);
});

test("a reader's schema applies aliases, defaults, promotions and an enum's default", async () => {
  const suit = (symbols, fallback) => ({ type: "enum", name: "suit", symbols, default: fallback });
  const file = container(
    record({ name: "old", type: "int" }, { name: "gone", type: "string" }, { name: "e", type: suit(["A", "B"]) }),
    1,
    0x04,
    0x02,
    0x78,
    0x02,
  );
  const fields = [
    { name: "e", type: suit(["A", "OTHER"], "OTHER") },
    { name: "fresh", aliases: ["old"], type: ["null", "double"] },
    { name: "tags", type: { type: "map", values: "long" }, default: { k: 7 } },
  ];
  expect(await rowsOf(file, { avroSchema: JSON.stringify(record(...fields)) })).toEqual([
    { e: "OTHER", fresh: 2, tags: new Map([["k", 7n]]) },
  ]);
  for (const field of [
    { name: "lacking", type: "int" },
    { name: "gone", type: "int" },
  ]) {
    await expect(rowsOf(file, { avroSchema: JSON.stringify(record(field)) })).rejects.toMatchObject({
      code: "INCOMPATIBLE_AVRO_SCHEMA",
    });
  }
});

test("a union of several types is a struct, as in Spark, and is written back under its schema", async () => {
  const schema = record({ name: "u", type: ["null", "int", "string"] }, { name: "n", type: ["int", "long"] });
  const file = container(schema, 2, 0x04, 0x02, 0x78, 0x00, 0x02, 0x00, 0x02, 0x04);
  const rows = [
    { u: { member0: null, member1: "x" }, n: 1n },
    { u: null, n: 2n },
  ];
  expect(await rowsOf(file)).toEqual(rows);
  expect((await rowsOf(file, { enableStableIdentifiersForUnionType: true }))[0].u).toEqual({
    member_int: null,
    member_string: "x",
  });
  const path = join(tempFolder(), "out");
  await (await session.read.avro(file)).write.avro(path, { avroSchema: JSON.stringify(schema) });
  expect(await rowsOf(path)).toEqual(rows);
});

test("a record that holds itself is refused, until the hint's option says how deep to read", async () => {
  const file = container(
    record({ name: "id", type: "int" }, { name: "next", type: ["null", "r"] }),
    1,
    2,
    2,
    4,
    2,
    6,
    0,
  );
  await expect(rowsOf(file)).rejects.toThrow(/recursiveFieldMaxDepth/);
  expect(await rowsOf(file, { recursiveFieldMaxDepth: 2 })).toEqual([{ id: 1, next: { id: 2 } }]);
});

test("an array that claims a billion nulls is refused", async () => {
  const file = container(
    record({ name: "a", type: { type: "array", items: "null" } }),
    1,
    0x80,
    0x80,
    0x80,
    0x80,
    0x08,
    0,
  );
  await expect(rowsOf(file)).rejects.toMatchObject({ code: "CORRUPT_FILE" });
});

test("a name or a null that Avro cannot hold is an error", async () => {
  const write = (sql, options) => session.range(1).selectExpr(sql).write.avro(join(tempFolder(), "out"), options);
  await expect(write("1 AS `a b`")).rejects.toThrow(/cannot be a name/);
  const avroSchema = JSON.stringify(record({ name: "a", type: "int" }));
  await expect(write("int(null) AS a", { avroSchema })).rejects.toMatchObject({ code: "INCOMPATIBLE_AVRO_SCHEMA" });
});

test.each(["uncompressed", "deflate"])("a damaged %s file gives rows or a clear error", async (compression) => {
  const path = join(tempFolder(), "damaged");
  await everyType(session, 60).write.avro(path, { singleFile: true, compression });
  await readDamaged(readFileSync(path), path, async () =>
    (await session.read.avro(path)).selectExpr("hash(string(struct(*)))").collect(),
  );
});
