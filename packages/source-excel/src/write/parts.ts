// The parts of a workbook that do not depend on its rows.
import { escaped } from "../xml/escapes.js";

export const APPLICATION = "Millrace";
export const SHEET_PART = "xl/worksheets/sheet1.xml";

/** The numbers of the styles that every workbook has. Those of decimals follow, by their scale. */
export const StyleId = { header: 1, date: 2, dateTime: 3, duration: 4, text: 5, decimal: 6 } as const;

const MAX_SHOWN_SCALE = 15;
const FIRST_CUSTOM_FORMAT = 164;
const DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
const SCHEMAS = "http://schemas.openxmlformats.org";
const MAIN = `${SCHEMAS}/spreadsheetml/2006/main`;
const RELATIONSHIPS = `${SCHEMAS}/officeDocument/2006/relationships`;
const CONTENT = "application/vnd.openxmlformats-officedocument";

/** The style that shows a decimal's places. */
export function decimalStyle(scale: number): number {
  return StyleId.decimal + Math.min(scale, MAX_SHOWN_SCALE);
}

function relationships(targets: Readonly<Record<string, string>>): string {
  const items = Object.entries(targets).map(
    ([kind, target], index) =>
      `<Relationship Id="rId${index + 1}" Type="${RELATIONSHIPS}/${kind}" Target="${target}"/>`,
  );
  return `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${items.join("")}</Relationships>`;
}

function list(name: string, items: readonly string[]): string {
  return `<${name} count="${items.length}">${items.join("")}</${name}>`;
}

function styles(): string {
  const decimals = Array.from({ length: MAX_SHOWN_SCALE + 1 }, (_, scale) =>
    scale === 0 ? "0" : `0.${"0".repeat(scale)}`,
  );
  const codes = ["yyyy\\-mm\\-dd", "yyyy\\-mm\\-dd\\ hh:mm:ss", "[h]:mm:ss", "@", ...decimals];
  const font = (weight: string): string => `<font>${weight}<sz val="11"/><name val="Calibri"/></font>`;
  const format = (id: number, fontId: number): string =>
    `<xf numFmtId="${id}" fontId="${fontId}" fillId="0" borderId="0" xfId="0" applyNumberFormat="1" applyFont="1"/>`;
  return [
    `<styleSheet xmlns="${MAIN}">`,
    list(
      "numFmts",
      codes.map((code, index) => `<numFmt numFmtId="${FIRST_CUSTOM_FORMAT + index}" formatCode="${code}"/>`),
    ),
    list("fonts", [font(""), font("<b/>")]),
    list(
      "fills",
      ["none", "gray125"].map((pattern) => `<fill><patternFill patternType="${pattern}"/></fill>`),
    ),
    list("borders", ["<border><left/><right/><top/><bottom/><diagonal/></border>"]),
    list("cellStyleXfs", ['<xf numFmtId="0" fontId="0" fillId="0" borderId="0"/>']),
    list("cellXfs", [format(0, 0), format(0, 1), ...codes.map((_, index) => format(FIRST_CUSTOM_FORMAT + index, 0))]),
    list("cellStyles", ['<cellStyle name="Normal" xfId="0" builtinId="0"/>']),
    "</styleSheet>",
  ].join("");
}

function contentTypes(): string {
  const types = {
    "xl/workbook.xml": "spreadsheetml.sheet.main",
    [SHEET_PART]: "spreadsheetml.worksheet",
    "xl/styles.xml": "spreadsheetml.styles",
    "docProps/app.xml": "extended-properties",
  };
  return [
    `<Types xmlns="${SCHEMAS}/package/2006/content-types">`,
    '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>',
    '<Default Extension="xml" ContentType="application/xml"/>',
    ...Object.entries(types).map(
      ([part, type]) => `<Override PartName="/${part}" ContentType="${CONTENT}.${type}+xml"/>`,
    ),
    "</Types>",
  ].join("");
}

/** Every part but the sheet, as its name and its XML. */
export function fixedParts(sheetName: string): [name: string, xml: string][] {
  const sheets = `<sheets><sheet name="${escaped(sheetName)}" sheetId="1" r:id="rId1"/></sheets>`;
  return Object.entries({
    "[Content_Types].xml": contentTypes(),
    "_rels/.rels": relationships({ officeDocument: "xl/workbook.xml", "extended-properties": "docProps/app.xml" }),
    "docProps/app.xml": `<Properties xmlns="${SCHEMAS}/officeDocument/2006/extended-properties"><Application>${APPLICATION}</Application></Properties>`,
    "xl/workbook.xml": `<workbook xmlns="${MAIN}" xmlns:r="${RELATIONSHIPS}"><bookViews><workbookView/></bookViews>${sheets}</workbook>`,
    "xl/_rels/workbook.xml.rels": relationships({ worksheet: "worksheets/sheet1.xml", styles: "styles.xml" }),
    "xl/styles.xml": styles(),
  }).map(([name, xml]) => [name, DECLARATION + xml]);
}

/** What stands before the rows. A header stays in view while the rows scroll. */
export function sheetStart(widths: readonly number[], hasHeader: boolean): string {
  const pane = hasHeader ? '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>' : "";
  const columns = widths.map(
    (width, index) => `<col min="${index + 1}" max="${index + 1}" width="${width}" customWidth="1"/>`,
  );
  const view = `<sheetViews><sheetView workbookViewId="0">${pane}</sheetView></sheetViews>`;
  return `${DECLARATION}<worksheet xmlns="${MAIN}">${view}<cols>${columns.join("")}</cols><sheetData>`;
}

export const SHEET_END = "</sheetData></worksheet>";
