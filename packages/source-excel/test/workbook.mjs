// Workbooks put together from XML, as other programs write them.
import { crc32, deflateRawSync } from "node:zlib";

function zip(parts) {
  const [shorts, words] = [Uint16Array, Uint32Array].map(
    (Items) =>
      (...values) =>
        Buffer.from(Items.from(values).buffer),
  );
  const entries = [];
  const directory = [];
  for (const [name, content] of Object.entries(parts)) {
    const bytes = Buffer.from(content);
    const stored = deflateRawSync(bytes);
    const facts = [shorts(20, 0, 8, 0, 0), words(crc32(bytes), stored.length, bytes.length), shorts(name.length, 0)];
    directory.push(
      words(0x02014b50),
      shorts(20),
      ...facts,
      shorts(0, 0, 0),
      words(0, Buffer.concat(entries).length),
      Buffer.from(name),
    );
    entries.push(words(0x04034b50), ...facts, Buffer.from(name), stored);
  }
  const count = Object.keys(parts).length;
  const end = [
    words(0x06054b50),
    shorts(0, 0, count, count),
    words(Buffer.concat(directory).length, Buffer.concat(entries).length),
    shorts(0),
  ];
  return Buffer.concat([...entries, ...directory, ...end]);
}

function cellXml(value) {
  if (value === null) return "<c/>";
  if (typeof value === "number") return `<c><v>${value}</v></c>`;
  return value.startsWith("<") ? value : `<c t="inlineStr"><is><t>${value}</t></is></c>`;
}

/** A sheet's XML. A cell is a number, a text, null, or its own XML. The declared dimension is always wrong. */
export function sheetXml(rows, after = "") {
  const body = rows.map((cells, index) =>
    cells.length === 0 ? "" : `<row r="${index + 1}">${cells.map(cellXml).join("")}</row>`,
  );
  return `<?xml version="1.0"?><worksheet><dimension ref="A1"/><sheetData>${body.join("\n")}</sheetData>${after}</worksheet>`;
}

/** `sheets` has the XML of each by its name. Style 1 has the first of `formats`, and so on. */
export function workbook(sheets, { strings = "", formats = [], properties = "" } = {}) {
  const relation = (id, kind, target) => `<Relationship Id="${id}" Type="x/${kind}" Target="${target}"/>`;
  const names = Object.keys(sheets);
  const codes = formats.map((code, index) => `<numFmt numFmtId="${200 + index}" formatCode='${code}'/>`);
  const styles = formats.map((code, index) => `<xf numFmtId="${typeof code === "number" ? code : 200 + index}"/>`);
  const list = names.map((name, index) => `<sheet name="${name}" r:id="s${index}"/>`);
  const related = [
    relation("a", "styles", "styles.xml"),
    relation("b", "sharedStrings", "/xl/strings.xml"),
    ...names.map((_, index) => relation(`s${index}`, "worksheet", `${index}.xml`)),
  ];
  return zip({
    "xl/workbook.xml": `<workbook>${properties}<sheets>${list.join("")}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships>${related.join("")}</Relationships>`,
    "xl/styles.xml": `<styleSheet><numFmts>${codes.join("")}</numFmts><cellXfs><xf/>${styles.join("")}</cellXfs></styleSheet>`,
    "xl/strings.xml": `<sst>${strings}</sst>`,
    ...Object.fromEntries(names.map((name, index) => [`xl/${index}.xml`, sheets[name]])),
  });
}
