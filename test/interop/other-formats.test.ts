import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { createSession } from "millrace";
import { expect, test } from "vitest";
import { requirePackages } from "../../scripts/debian-packages.mjs";
import { everyType } from "../support/every-type.mjs";
import { runPython } from "../support/python.mjs";
import { storedRows } from "../support/stored-values.mjs";
import { tempFolder } from "../support/temp-folder.mjs";

const warnings = [];
const session = createSession({ timeZone: "UTC", onWarning: ({ code }) => warnings.push(code) });
const python = (name, parameters) => runPython("test/python/other_formats.py", [[name, parameters]])[0];
const newPath = (name) => join(tempFolder(), name);
const ORDER = {
  id: 1,
  name: "Zoë & <b>",
  price: 0.1,
  day: "2024-03-09",
  at: new Date("2024-03-09T10:30:00.123Z"),
  paid: true,
};

test.each([
  [null, false],
  ["lz4", false],
  ["zstd", true],
])("reads pyarrow's types, with compression %s and stream %s", async (compression, stream) => {
  const path = newPath("table");
  const expected = python("write_arrow", { path, compression, stream, count: 40_000 });
  expect(await storedRows((await session.read.arrow(path)).offset(39_970))).toEqual(expected);
});

test.each(["none", "lz4", "zstd"])("pyarrow reads every type, with compression %s", async (compression) => {
  const path = newPath("table.arrow");
  const frame = everyType(session, 500).filter("id % 7 > 0");
  await frame.write.arrow(path, { singleFile: true, compression });
  expect(python("read_arrow", { path })).toEqual(await storedRows(frame));
});

test.each([
  ["uncompressed", "bzip2"],
  ["snappy", "xz"],
  ["deflate", "snappy"],
  ["zstandard", "deflate"],
  ["snappy", "zstandard"],
])("fastavro reads every type in %s, and its copy in %s is read", async (compression, codec) => {
  const path = newPath("ours.avro");
  const copy = newPath("theirs.avro");
  const frame = everyType(session, 60);
  await frame.write.avro(path, { singleFile: true, compression });
  expect(python("copy_avro", { path, copy, codec })).toEqual({
    big: "9223372036854775807",
    d38: "7.25",
    day: "1582-10-10",
    instant: "2024-03-09 03:00:00.123000+00:00",
    wall: "9999-12-31 23:59:59.999999",
    nested: "{'a': 1, 'b': {'c': [datetime.date(2020, 2, 29)]}}",
  });
  expect(await storedRows(await session.read.avro(copy))).toEqual(await storedRows(frame));
});

test.each(["openpyxl", "XlsxWriter"])("reads the workbook of %s, with no warning", async (library) => {
  const path = newPath("book.xlsx");
  python("write_workbook", { path, library });
  warnings.splice(0);
  expect([await (await session.read.excel(path)).collect(), warnings]).toEqual([[ORDER], []]);
});

test("openpyxl and LibreOffice find a header, real dates and numbers, and no formula", async () => {
  const folder = tempFolder();
  const path = join(folder, "ours.xlsx");
  const rows = [{ ...ORDER, name: "=1+1" }];
  await session
    .createDataFrame(rows, "id int, name string, price double, day date, at timestamp, paid boolean")
    .write.excel(path);
  expect(python("read_workbook", { path })).toEqual({
    cells: [
      ["n", "1"],
      ["s", "=1+1"],
      ["n", "0.1"],
      ["d", "2024-03-09 00:00:00"],
      ["d", "2024-03-09 10:30:00.123000"],
      ["b", "True"],
    ],
    isBold: true,
    width: 25,
  });

  requirePackages({ "libreoffice-calc-nogui": "/usr/lib/libreoffice/program/libsclo.so" });
  const out = join(folder, "out");
  for (const format of ["csv", "xlsx"]) {
    execFileSync("soffice", [
      `-env:UserInstallation=file://${folder}/profile`,
      "--headless",
      "--convert-to",
      format,
      "--outdir",
      out,
      path,
    ]);
  }
  expect(readFileSync(join(out, "ours.csv"), "utf8")).toBe(
    "id,name,price,day,at,paid\n1,=1+1,0.1,2024-03-09,2024-03-09 10:30:00,TRUE\n",
  );
  expect(await (await session.read.excel(join(out, "ours.xlsx"))).collect()).toEqual(rows);
}, 600_000);
