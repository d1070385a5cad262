import { readFileSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { conformanceChecks } from "@millrace/core/testing";
import { text } from "@millrace/source-text";
import { createSession } from "millrace";
import { describe, expect, test } from "vitest";
import { tempFolder } from "../../../test/support/temp-folder.mjs";

const session = createSession({ threads: 2 });
const linesOf = async (content, options) =>
  (await (await session.read.text(Buffer.from(content), options)).collect()).map(({ value }) => value);
const LINES = Array.from({ length: 500 }, (_, index) => `line ${index} é`);

describe("conformance", () => {
  const path = join(import.meta.dirname, "text.test.ts");
  const rows = readFileSync(path, "utf8")
    .split("\n")
    .slice(0, -1)
    .map((value) => ({ value }));
  const checks = conformanceChecks({
    format: "text",
    plugins: [text()],
    keepsOrder: true,
    data: { path, schema: "value string", rows },
  });
  for (const { name, run } of checks) test(name, run);
});

test.each([
  ["a\r\n\nb\rc", {}, ["a", "", "b", "c"]],
  ["a\n", {}, ["a"]],
  ["", {}, []],
  ["a\nb||c||", { lineSep: "||" }, ["a\nb", "c"]],
  ["a\nb\n", { wholetext: true }, ["a\nb\n"]],
])("%j with %j has Spark's lines", async (content, options, lines) => {
  expect(await linesOf(content, options)).toEqual(lines);
});

test("a line break that straddles two windows is one, and a compressed file is read", async () => {
  const long = "x".repeat(512 * 1024 - 1);
  expect(await linesOf(`${long}\r\n${long}${long}\r\nend`)).toEqual([long, long + long, "end"]);
  expect(await linesOf(gzipSync(LINES.join("\n")))).toEqual(LINES);
});

test("writes one string column, with an empty line for null", async () => {
  const path = join(tempFolder(), "out.txt");
  await session
    .createDataFrame([["a"], [null], ["é"]], "line string")
    .write.text(path, { singleFile: true, lineSep: ";" });
  expect(readFileSync(path, "utf8")).toBe("a;;é;");
  await expect(session.range(1).write.text(`${path}2`)).rejects.toMatchObject({
    code: "UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE",
  });
});

test("binaryFile gives a row for each file, with its partition", async () => {
  const folder = tempFolder({ "k=1/a.png": Buffer.of(0, 255), "k=1/b.txt": "", "k=2/c.png": "" });
  const path = join(folder, "k=1/a.png");
  utimesSync(path, 1_700_000_000, 1_700_000_000);
  const files = await session.read.format("binaryFile").load(folder, { pathGlobFilter: "*.png" });
  const [first, second] = await files.orderBy("path").collect();
  expect(first).toEqual({
    path,
    modificationTime: new Date(1_700_000_000_000),
    length: 2n,
    content: Uint8Array.of(0, 255),
    k: 1,
  });
  expect(second).toMatchObject({ length: 0n, k: 2 });
});
