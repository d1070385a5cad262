import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { deflateSync, gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { tempFolder } from "../../../test/support/temp-folder.mjs";
import { csvSession, failureOf, rowsOf } from "./session.js";

const TEXT = "id,name\n1,Ann\n2,Bob\n";
const ROWS = [
  [1, "Ann"],
  [2, "Bob"],
];
/** `TEXT` as Python's bz2 module compresses it. */
const BZIP2 = Buffer.from("QlpoOTFBWSZTWR1T4iUAAAddAAAQAAQwADAANiOgACITR5Ro8oQAALVg9MbgtMMFP4u5IpwoSA6p8RKA", "base64");
/** Two frames without checksums or marks, as the first release wrote them: the header with one row, then another row. */
const UNMARKED_ZSTD = Buffer.from("KLUv/SAOcQAAaWQsbmFtZQoxLEFubgootS/9IAYxAAAyLEJvYgo=", "base64");

async function written(query, compression) {
  const path = join(tempFolder(), "data.csv");
  const { session } = csvSession({ threads: 1 });
  await (await session.sql(query)).write.csv(path, { singleFile: true, compression });
  return readFileSync(path);
}

/** Where each frame of a zstd file ends, found by the format's specification. */
function frameEnds(bytes) {
  const ends = [];
  for (let at = 0; at < bytes.length; ends.push(at)) {
    if (bytes[at + 3] === 0x18) {
      at += 8 + bytes.readUInt32LE(at + 4);
      continue;
    }
    const descriptor = bytes[at + 4];
    const isSingleSegment = (descriptor >> 5) & 1;
    at += 5 + (1 - isSingleSegment) + [isSingleSegment, 2, 4, 8][descriptor >> 6];
    for (let isLast = 0; !isLast; ) {
      const header = bytes.readUIntLE(at, 3);
      isLast = header & 1;
      at += 3 + (((header >> 1) & 3) === 1 ? 1 : header >> 3);
    }
    at += descriptor & 4;
  }
  return ends;
}

test.each(["zstd", "gzip", "deflate"])("no flipped bit in a %s file gives other rows", async (compression) => {
  const bytes = await written("SELECT id, id * 7919 % 1000 AS n FROM range(40)", compression);
  const expected = Array.from({ length: 40 }, (_, id) => [id, (id * 7919) % 1000]);
  const options = { name: `data.csv.${compression}`, schema: "id int, n int", session: { threads: 1 } };
  expect(await rowsOf(bytes, options)).toEqual(expected);
  for (let at = 4; at < bytes.length; at += 3) {
    const damaged = Buffer.from(bytes);
    damaged[at] ^= 1 << (at % 8);
    const outcome = await rowsOf(damaged, options).catch((error) => error.code);
    expect([expected, "CORRUPT_FILE"]).toContainEqual(outcome);
  }
});

test("a zstd file that is cut between two frames is refused, and two whole ones can be joined", async () => {
  const bytes = await written("SELECT id, repeat('x', 2000) AS text FROM range(700)", "zstd");
  const ends = frameEnds(bytes);
  expect(ends.length).toBeGreaterThan(3);
  for (const end of ends.slice(0, -1)) expect((await failureOf(bytes.subarray(0, end))).code).toBe("CORRUPT_FILE");
  expect(await rowsOf(bytes)).toHaveLength(700);
  expect(await rowsOf(Buffer.concat([bytes, bytes]), { header: false })).toHaveLength(1402);
});

test("a zstd file without checksums and marks is read", async () => {
  expect(await rowsOf(UNMARKED_ZSTD)).toEqual(ROWS);
});

test.each([
  ["gz", gzipSync(TEXT)],
  ["deflate", deflateSync(TEXT)],
  ["bz2", BZIP2],
  ["zst", UNMARKED_ZSTD.subarray(0, frameEnds(UNMARKED_ZSTD)[0])],
])("a .%s file that is cut at any byte is refused", async (extension, bytes) => {
  const options = { name: `data.csv.${extension}`, schema: "id int, name string" };
  expect((await rowsOf(bytes, options))[0]).toEqual(ROWS[0]);
  for (let length = 0; length < bytes.length; length++) {
    expect((await failureOf(bytes.subarray(0, length), options)).code).toBe("CORRUPT_FILE");
  }
});

test("data after the end of a gzip or deflate stream is not passed over, unless it is padding", async () => {
  const twice = Buffer.concat([deflateSync(TEXT), deflateSync("3,Cy\n")]);
  expect((await failureOf(twice, { name: "data.csv.deflate" })).code).toBe("CORRUPT_FILE");
  const hidden = Buffer.concat([gzipSync(TEXT), Buffer.alloc(1), gzipSync("3,Cy\n")]);
  expect((await failureOf(hidden)).code).toBe("CORRUPT_FILE");
  expect(await rowsOf(Buffer.concat([gzipSync(TEXT), gzipSync("3,Cy\n"), Buffer.alloc(512)]))).toHaveLength(3);
});

test("a zstd frame that claims a window of terabytes is refused", async () => {
  const frame = Buffer.from([0x28, 0xb5, 0x2f, 0xfd, 0x00, 0xf8, 0x09, 0x00, 0x00, 0x61]);
  expect((await failureOf(frame)).code).toBe("CORRUPT_FILE");
});

test("zstd detaches no buffer, however far its memory grows", () => {
  const script = `
    import { blockCodec } from "@millrace/core/connector";
    const zstd = await blockCodec("zstd");
    console.log(zstd.decompress(zstd.compress(new Uint8Array(4e7)), 4e7).length);`;
  const flags = ["--trace-protector-invalidation", "--input-type=module", "--eval", script];
  const output = execFileSync(process.execPath, flags, {
    cwd: fileURLToPath(new URL(".", import.meta.url)),
  }).toString();
  expect(output).toContain("40000000");
  expect(output).not.toContain("ArrayBufferDetaching");
});
