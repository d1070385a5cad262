import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { MillraceError } from "@millrace/core";
import fc from "fast-check";
import { expect, test } from "vitest";
import { everyType } from "../../../test/support/every-type.mjs";
import { tempFolder } from "../../../test/support/temp-folder.mjs";
import { columnFile, fileOf, patch, session, valuesOf } from "./parquet-file.mjs";

const collect = async (path, options) => (await session.read.parquet(path, options)).collect({ timestamp: "string" });

test.each([
  ["", "the file is empty"],
  ["a,b\n1,2\n3,4\n", "not a Parquet file"],
  ["PAR1 and then the disk was full", "has no footer"],
  ["PAR1\x7f\x7f\x7f\x7fPAR1", "footer claims"],
])("%j is refused with its path and the cause", async (content, cause) => {
  const file = join(tempFolder({ "a.parquet": content }), "a.parquet");
  await expect(collect(file)).rejects.toMatchObject({
    code: "CORRUPT_FILE",
    file,
    reason: expect.stringContaining(cause),
  });
});

test("a changed value in our own file is an error that names the column, unless checksums are off", async () => {
  const file = await columnFile("string", ["a", "middle", "z"], { compression: "none" });
  patch(file, "middle", "muddle");
  await expect(collect(file)).rejects.toMatchObject({ code: "CORRUPT_FILE", file, column: "x" });
  expect(await valuesOf(await session.read.parquet(file, { verifyChecksums: false }))).toEqual(["a", "muddle", "z"]);
});

test("ignoreCorruptFiles passes over a file that is cut off", async () => {
  const file = await columnFile("int", [1]);
  writeFileSync(join(dirname(file), "cut.parquet"), readFileSync(file).subarray(0, -9));
  expect(await collect(dirname(file), { ignoreCorruptFiles: true })).toEqual([{ x: 1 }]);
});

test.each([
  [{ compresion: "zstd" }, "UNKNOWN_OPTION"],
  [{ compression: "lzo" }, "INVALID_OPTION"],
  [{ "parquet.block.size": 0 }, "INVALID_OPTION"],
])("the write options %o are refused before anything is written", async (options, code) => {
  const path = join(tempFolder(), "out");
  await expect(session.range(1).write.parquet(path, options)).rejects.toMatchObject({ code });
  expect(existsSync(path)).toBe(false);
});

const FUZZ_RUNS = Number(process.env.MILLRACE_FUZZ_RUNS ?? 100);

test.each(["none", "snappy", "zstd", "lz4"])("a mutated %s file ends in rows or in our error", async (compression) => {
  const file = await fileOf(everyType(session, 24), { compression, rowGroupRows: 16 });
  const original = readFileSync(file);
  const rows = await collect(file);
  const change = fc.tuple(fc.nat(original.length - 1), fc.oneof(fc.constantFrom(0, 0x7f, 0xff), fc.nat(255)));
  const property = fc.asyncProperty(fc.noBias(fc.array(change, { minLength: 1, maxLength: 3 })), async (changes) => {
    const bytes = Buffer.from(original);
    for (const [at, byte] of changes) bytes[at] = byte;
    writeFileSync(file, bytes);
    await collect(file, { verifyChecksums: false }).catch((error) => {
      expect(error).toBeInstanceOf(MillraceError);
      expect(error.file, error.stack).toBe(file);
      expect(error.cause, error.stack).not.toBeInstanceOf(WebAssembly.RuntimeError);
    });
  });
  await fc.assert(property, { seed: 4, numRuns: FUZZ_RUNS });
  writeFileSync(file, original);
  expect(await collect(file)).toEqual(rows);
});
