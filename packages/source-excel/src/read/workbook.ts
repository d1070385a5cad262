// Finds a workbook's sheets, styles and texts, by the relationships between its parts.
import { posix } from "node:path";
import { bufferOf, MillraceError, type ReadableFile, readRange } from "@millrace/core/connector";
import { corrupt, unsupported } from "../errors.js";
import { APPLICATION } from "../write/parts.js";
import { nameId, START, TEXT, walk } from "../xml/scanner.js";
import { ZipArchive } from "../zip/archive.js";
import { NO_STRINGS, readSharedStrings, type SharedStrings } from "./shared-strings.js";
import { readStyles, type Style } from "./styles.js";

export interface Sheet {
  readonly name: string;
  readonly isVisible: boolean;
  /** `undefined` for a sheet without cells, such as a chart. */
  readonly part: string | undefined;
}

/** What the cells of every sheet refer to. */
export interface CellTables {
  readonly styles: readonly Style[];
  readonly strings: SharedStrings;
  readonly isFrom1904: boolean;
}

export interface Workbook {
  readonly archive: ZipArchive;
  readonly sheets: readonly Sheet[];
  /** Whether Millrace was the last to save it. Every row of such a workbook is meant as one. */
  readonly isOwn: boolean;
  readTables(): Promise<CellTables>;
}

interface Relationship {
  readonly id: string | undefined;
  /** The last word of its URL. */
  readonly kind: string;
  readonly part: string;
}

const [RELATIONSHIP, SHEET, PROPERTIES, APPLICATION_NAME] = ["Relationship", "sheet", "workbookPr", "Application"].map(
  nameId,
);
const COMPOUND_FILE = "\xd0\xcf\x11\xe0";
const SEARCHED_BYTES = 64 * 1024;
const SAVE_AS_XLSX = "Save it as .xlsx.";

/** An encrypted workbook and an `.xls` file are both compound files, whose directory tells them apart. */
async function checkIsZip(file: ReadableFile): Promise<void> {
  const start = bufferOf(await readRange(file, 0, Math.min(file.size, 4))).toString("latin1");
  if (start.startsWith("PK")) return;
  if (start !== COMPOUND_FILE) {
    throw new MillraceError("CORRUPT_FILE", "it is not an .xlsx workbook.", {
      hint: "Check the path. If the file is text, read it as csv.",
    });
  }
  const length = Math.min(file.size, SEARCHED_BYTES);
  const ends = Buffer.concat([await readRange(file, 0, length), await readRange(file, file.size - length, length)]);
  if (ends.includes(Buffer.from("Encrypt", "utf16le")))
    throw unsupported("it is encrypted.", "Save it without a password.");
  throw unsupported(
    "it is an .xls workbook of Excel 97 to 2003, or is encrypted.",
    "Save it as .xlsx, without a password.",
  );
}

async function relationshipsOf(archive: ZipArchive, source: string): Promise<Relationship[]> {
  const { dir, base } = posix.parse(source);
  const name = posix.join(dir, "_rels", `${base}.rels`);
  const found: Relationship[] = [];
  if (!archive.has(name)) return found;
  await walk(archive.read(name), (token, xml) => {
    if (token !== START || xml.name !== RELATIONSHIP) return;
    const part = posix.resolve("/", dir, xml.attribute("Target") ?? "").slice(1);
    found.push({ id: xml.attribute("Id"), kind: posix.basename(xml.attribute("Type") ?? ""), part });
  });
  return found;
}

async function isSavedByMillrace(archive: ZipArchive): Promise<boolean> {
  let isOwn = false;
  if (!archive.has("docProps/app.xml")) return isOwn;
  await walk(archive.read("docProps/app.xml"), (token, xml, parent) => {
    if (token === TEXT && parent === APPLICATION_NAME)
      isOwn = bufferOf(xml.bytes).toString("utf8", xml.start, xml.end) === APPLICATION;
  });
  return isOwn;
}

/** Reads the list of sheets. Refuses other kinds of file by name. */
export async function openWorkbook(file: ReadableFile, maxRatio: number | undefined): Promise<Workbook> {
  await checkIsZip(file);
  const archive = await ZipArchive.open(file, maxRatio);
  const main =
    (await relationshipsOf(archive, "")).find(({ kind }) => kind === "officeDocument")?.part ?? "xl/workbook.xml";
  if (main.endsWith(".bin")) throw unsupported("it is a binary .xlsb workbook.", SAVE_AS_XLSX);
  if (archive.has("content.xml")) throw unsupported("it is an OpenDocument file.", SAVE_AS_XLSX);
  if (!archive.has(main))
    throw new MillraceError("CORRUPT_FILE", "it is a zip archive, but no workbook.", { hint: "Check the path." });

  const related = await relationshipsOf(archive, main);
  const sheetParts = new Map(related.filter(({ kind }) => kind === "worksheet").map(({ id, part }) => [id, part]));
  const sheets: Sheet[] = [];
  let isFrom1904 = false;
  await walk(archive.read(main), (token, xml) => {
    if (token !== START) return;
    if (xml.name === PROPERTIES) isFrom1904 ||= /^(1|true)$/.test(xml.attribute("date1904") ?? "");
    if (xml.name !== SHEET) return;
    const isVisible = (xml.attribute("state") ?? "visible") === "visible";
    sheets.push({ name: xml.attribute("name") ?? "", isVisible, part: sheetParts.get(xml.attribute("id")) });
  });
  if (sheets.length === 0) throw corrupt("it has no sheets.");

  const partOf = (wanted: string): string | undefined =>
    related.find(({ kind, part }) => kind === wanted && archive.has(part))?.part;
  const readTables = async (): Promise<CellTables> => {
    const [stylesPart, stringsPart] = ["styles", "sharedStrings"].map(partOf);
    const styles = stylesPart === undefined ? [] : await readStyles(archive.read(stylesPart));
    const strings = stringsPart === undefined ? NO_STRINGS : await readSharedStrings(archive.read(stringsPart));
    return { styles, strings, isFrom1904 };
  };
  return { archive, sheets, isOwn: await isSavedByMillrace(archive), readTables };
}
