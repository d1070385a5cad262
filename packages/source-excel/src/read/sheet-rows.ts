// The rows of a sheet, in order. The sheet's declared dimension is often wrong, and is never looked at.
import { isUtf8 } from "node:buffer";
import { type CellRange, MAX_COLUMNS, parseRange } from "../cell-reference.js";
import { corrupt } from "../errors.js";
import { END, MORE, nameId, START, TEXT, XmlScanner } from "../xml/scanner.js";
import { Row } from "./cell.js";
import { CellParser, integerIn } from "./cell-parser.js";
import type { CellTables } from "./workbook.js";

const [SHEET_DATA, ROW, CELL, REFERENCE, MERGE] = ["sheetData", "row", "c", "r", "mergeCell"].map(nameId);
/** LibreOffice allows more rows than Excel does. */
const MAX_ROW_NUMBER = 2 ** 24;
const LETTER_A = 0x41;
const CASE_BIT = 0x20;

/** Gives the rows through a callback, a window at a time, so that a row costs no promise. */
export class SheetRows {
  /** The ranges of merged cells. A sheet lists them after its rows. */
  readonly merges: CellRange[] = [];
  private readonly xml: XmlScanner;
  private readonly parser: CellParser;
  private readonly row = new Row();
  private place: "before" | "inRows" | "after" = "before";
  private isPaused = false;

  constructor(chunks: AsyncGenerator<Uint8Array>, tables: CellTables) {
    this.xml = new XmlScanner(chunks);
    this.parser = new CellParser(this.xml, tables);
  }

  /** Visits the next rows, until the window is used up or `visit` gives false. False at the end of the sheet. */
  async read(visit: (row: Row) => boolean): Promise<boolean> {
    if (!this.isPaused && !(await this.xml.refill())) {
      if (this.place !== "after") throw corrupt("the XML of its sheet is cut off.");
      return false;
    }
    this.isPaused = this.visitWindow(visit);
    return true;
  }

  close(): Promise<void> {
    return this.xml.close();
  }

  /** True if `visit` has asked for a pause. */
  private visitWindow(visit: (row: Row) => boolean): boolean {
    const { xml } = this;
    for (;;) {
      const start = xml.position;
      const token = xml.next();
      if (token === MORE) return false;
      if (token === TEXT) continue;
      if (xml.name === SHEET_DATA) this.place = token === START && !xml.isEmpty ? "inRows" : "after";
      if (token !== START) continue;
      if (xml.name === MERGE) this.noteMerge();
      if (xml.name !== ROW || this.place !== "inRows") continue;
      if (!this.parseRow()) {
        xml.position = start;
        return false;
      }
      if (!visit(this.row)) return true;
    }
  }

  private noteMerge(): void {
    const reference = this.xml.attribute("ref") ?? "";
    const range = parseRange(reference);
    if (range !== undefined && range.lastRow < MAX_ROW_NUMBER && range.lastColumn < MAX_COLUMNS)
      this.merges.push(range);
  }

  /** False if the window ends within the row. */
  private parseRow(): boolean {
    const { xml, row, parser } = this;
    const number = xml.find(REFERENCE) ? integerIn(xml.bytes, xml.start, xml.end) : row.number + 1;
    if (!(number > row.number && number <= MAX_ROW_NUMBER))
      throw corrupt(`the rows of its sheet are out of order after row ${row.number}.`);
    row.width = 0;
    parser.texts.length = 0;
    let column = -1;
    for (let isOpen = !xml.isEmpty; isOpen; ) {
      const token = xml.next();
      if (token === MORE) return false;
      if (token === TEXT) continue;
      if (xml.name === ROW && token !== END) throw corrupt("its XML is damaged.");
      isOpen = xml.name !== ROW;
      if (token !== START || xml.name !== CELL) continue;
      column = xml.find(REFERENCE) ? this.columnOfReference() : column + 1;
      if (column < 0 || column >= MAX_COLUMNS) throw corrupt(`a cell of row ${number} lies outside the sheet.`);
      if (!parser.parse(row.reach(column))) return false;
    }
    const { bytes, length } = parser.texts;
    if (length > 0 && !isUtf8(bytes.subarray(0, length))) throw corrupt(`a text in row ${number} is not UTF-8.`);
    row.number = number;
    return true;
  }

  private columnOfReference(): number {
    const { bytes, start, end } = this.xml;
    let column = 0;
    for (let at = start; at < end && bytes[at] >= LETTER_A; at++)
      column = column * 26 + (bytes[at] & ~CASE_BIT) - LETTER_A + 1;
    return column - 1;
  }
}
