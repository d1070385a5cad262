import { statSync } from "node:fs";
import { join } from "node:path";
import { conformanceChecks } from "@millrace/core/testing";
import { excel } from "@millrace/source-excel";
import { writer } from "@millrace/writer";
import { createSession } from "millrace";
import { beforeEach, describe, expect, test } from "vitest";
import { readDamaged } from "../../../test/support/damage.mjs";
import { tempFolder } from "../../../test/support/temp-folder.mjs";
import { sheetXml, workbook } from "./workbook.mjs";

const warnings = [];
const session = createSession({ threads: 1, timeZone: "UTC", onWarning: ({ code }) => warnings.push(code) });
const rowsOf = async (source, options) => (await session.read.excel(source, options)).collect();
const book = (rows, setup, after) => workbook({ One: sheetXml(rows, after) }, setup);
beforeEach(() => void warnings.splice(0));

describe("conformance", () => {
  const checks = conformanceChecks({
    format: "excel",
    plugins: [excel(), writer()],
    types: [
      "boolean",
      "tinyint",
      "int",
      "bigint",
      "float",
      "double",
      "decimal(9,2)",
      "decimal(38,10)",
      "string",
      "date",
      "timestamp",
      "timestamp_ntz",
    ],
    canHold: (value, { kind }) => !Object.is(value, -0) && !(kind === "string" && value?.length > 32_767),
    needsSchema: true,
    writeOptions: { inexactValues: "text" },
    queries: 10,
  });
  for (const { name, run } of checks) test(name, run);
});

describe("reading", () => {
  test.each([
    [14, 45360, "2024-03-09"],
    ["d/m/yy\\ h:mm", 45360.5, new Date("2024-03-09T12:00:00Z")],
    ["[$-409]mmm", 59, "1900-02-28"],
    ["h:mm AM/PM", 0.75, "18:00:00"],
    ['0.0 "days"', 2.5, 2.5],
    ["[Red]0.00E+00", 3, 3],
    ["00000", 501, "00501"],
    [14, 60, 60],
  ])("the format %s makes %s into %j", async (format, number, value) => {
    expect(
      await rowsOf(book([["x"], [`<c s="1"><v>${number}</v></c>`]], { formats: [format] }), { header: true }),
    ).toEqual([{ x: value }]);
  });

  test("dates count from 1904 where the workbook says so", async () => {
    const file = book([["day"], ['<c s="1"><v>1</v></c>']], {
      formats: [14],
      properties: '<workbookPr date1904="1"/>',
    });
    expect(await rowsOf(file)).toEqual([{ day: "1904-01-02" }]);
  });

  test("shared, rich, inline and computed texts come whole, and text stays text", async () => {
    const strings = "<si><t/></si><si><r><t>a&amp;</t></r><r><t>b_x000D__x005F_x0041_</t></r><rPh><t>x</t></rPh></si>";
    const cells = [
      '<c t="s"><v>1</v></c>',
      '<c t="str"><f>A1</f><v><![CDATA[<é>]]></v></c>',
      "007",
      "<x:c><x:f>1+1</x:f><x:v>2</x:v></x:c>",
    ];
    expect(await rowsOf(book([["name", "note", "code", "total"], cells], { strings }))).toEqual([
      { name: "a&b\r_x0041_", note: "<é>", code: "007", total: 2 },
    ]);
    expect(warnings).toEqual([]);
  });

  test("titles, margins and gaps are passed over, and a late cell beside the table is kept", async () => {
    const body = Array.from({ length: 150 }, (_, id) => [null, id, "x"]);
    const file = book([["Sales report"], [], [null, "id", "name"], ...body, [], [null, 150, null, "late"]]);
    const rows = await rowsOf(file);
    expect([rows.length, rows.at(-1), warnings]).toEqual([
      151,
      { id: 150, name: null, _c2: "late" },
      ["TITLE_ROWS_SKIPPED"],
    ]);
    expect(await rowsOf(file, { skipRows: 2 })).toEqual(rows);
    expect(await rowsOf(file, { range: "B3:C4" })).toEqual([{ id: 0, name: "x" }]);
    await expect((await session.read.schema("id int, name string").excel(file)).collect()).rejects.toThrow(/cell D155/);
  });

  test("errors, uncomputed formulas and merged cells each give a warning, whose hint works", async () => {
    const rows = [
      ["region", "qty", "total"],
      ["north", '<c t="e"><v>#N/A</v></c>', "<c><f>1+1</f></c>"],
      [null, 2, 3],
    ];
    const file = book(rows, {}, '<mergeCells><mergeCell ref="A2:A3"/></mergeCells>');
    expect(await rowsOf(file)).toEqual([
      { region: "north", qty: null, total: null },
      { region: null, qty: 2, total: 3 },
    ]);
    expect(warnings).toEqual(["ERROR_CELLS_NULLED", "FORMULAS_NOT_COMPUTED", "MERGED_CELLS"]);
    expect(await rowsOf(file, { errorCells: "text", mergedCells: "fill" })).toMatchObject([
      { qty: "#N/A" },
      { region: "north", qty: "2" },
    ]);
  });

  test("a sheet is chosen by name or number, and the sheets can be listed", async () => {
    const file = workbook({ One: sheetXml([["id"], [1]]), "Q1 sales": sheetXml([["id"], [2]]) });
    for (const options of [{ sheet: "q1 sales" }, { sheet: 2 }, { range: "'Q1 sales'!A1" }])
      expect(await rowsOf(file, options)).toEqual([{ id: 2 }]);
    expect([await rowsOf(file), warnings]).toEqual([[{ id: 1 }], ["SHEET_ASSUMED"]]);
    expect((await rowsOf(file, { listSheets: true }))[1]).toEqual({ number: 2, name: "Q1 sales", isVisible: true });
    await expect(rowsOf(file, { sheet: 3 })).rejects.toMatchObject({ code: "SHEET_NOT_FOUND" });
  });

  test("a cell that does not fit the schema follows the mode", async () => {
    const file = book([
      ["qty", "id"],
      [1.5, 1],
      ["12", 2],
    ]);
    const read = async (mode) =>
      (await session.read.schema("id int, qty int, _corrupt_record string").excel(file, { mode })).collect({
        rows: "array",
      });
    await expect(read("failFast")).rejects.toMatchObject({ code: "MALFORMED_RECORD", column: "qty", line: 2 });
    expect(await read("dropMalformed")).toEqual([[2, 12, null]]);
    expect((await read("permissive"))[0]).toEqual([1, null, '["1.5","1"]']);
  });

  test.each([
    [/\.xls workbook/, () => Buffer.from("d0cf11e0a1b11ae1", "hex")],
    [
      /is encrypted\./,
      () => Buffer.concat([Buffer.from("d0cf11e0", "hex"), Buffer.from("EncryptedPackage", "utf16le")]),
    ],
    [/entities/, () => workbook({ One: `<!DOCTYPE x [<!ENTITY a "aa">]>${sheetXml([["&a;"]])}` })],
    [/zip bomb/, () => workbook({ One: " ".repeat(20 * 2 ** 20) })],
    [/cut off/, () => workbook({ One: sheetXml([["id"], [1], [2]]).slice(0, -40) })],
  ])("refuses a file with %s", async (reason, make) => {
    await expect(rowsOf(make())).rejects.toThrow(reason);
  });

  test("damaged XML and a damaged archive give rows or a clear error", async () => {
    const xml = sheetXml([
      ["id", "day"],
      [1, '<c r="B2" s="1"><v>45360</v></c>'],
      [2.5, '<c t="s"><v>0</v></c>'],
    ]);
    const wrap = (bytes) => workbook({ One: bytes }, { strings: "<si><t>a</t></si>", formats: [14] });
    const path = join(tempFolder(), "damaged.xlsx");
    await readDamaged(Buffer.from(xml), path, () => rowsOf(path), wrap);
    await readDamaged(wrap(xml), path, () => rowsOf(path));
  });
});

describe("writing", () => {
  test("a path that ends in .xlsx is one file, in which rows of nulls are kept", async () => {
    const path = join(tempFolder(), "report.xlsx");
    const rows = [{ a: null }, { a: "=1+1" }, { a: " \u0001\r\n_x0041_ " }, { a: null }];
    await session.createDataFrame(rows, "a string").write.excel(path);
    expect([statSync(path).isFile(), await rowsOf(path), warnings]).toEqual([true, rows, []]);
  });

  test.each([
    ["1234567890123456L", "1234567890123456"],
    ["DATE '1899-12-31'", "1899-12-31"],
    ["TIMESTAMP '2024-03-09 10:00:00.000001'", "2024-03-09 10:00:00.000001"],
    ["double('NaN')", "NaN"],
  ])("%s, which Excel would change, is an error whose hint keeps it", async (sql, text) => {
    const path = join(tempFolder(), "out.xlsx");
    const frame = session.range(1).selectExpr(`${sql} AS x`);
    await expect(frame.write.excel(path)).rejects.toMatchObject({ code: "VALUE_WOULD_CHANGE" });
    await frame.write.excel(path, { inexactValues: "text" });
    expect(await rowsOf(path)).toEqual([{ x: text }]);
  });

  test("a row past the last, and a text that Excel would cut, are errors", async () => {
    const write = (count, sql) =>
      session.range(count).selectExpr(`${sql} AS x`).write.excel(join(tempFolder(), "out.xlsx"));
    await expect(write(2 ** 20, "int(null)")).rejects.toMatchObject({ code: "TOO_MANY_ROWS" });
    await expect(write(1, "repeat('x', 32768)")).rejects.toMatchObject({ code: "VALUE_TOO_LARGE" });
  });
});
