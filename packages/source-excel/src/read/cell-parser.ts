// Reads one `<c>` element. Its attribute `t` says how the value is stored, and its style whether a number is a date.
import { bufferOf, parseDouble, TextBuilder } from "@millrace/core/connector";
import { corrupt } from "../errors.js";
import { MILLIS_PER_DAY, SERIAL_OF_1970, wallClockOf } from "../serial-date.js";
import { END, MORE, nameId, START, TEXT, type XmlScanner } from "../xml/scanner.js";
import { type Cell, Kind } from "./cell.js";
import { PLAIN_STYLE, type Style } from "./styles.js";
import type { CellTables } from "./workbook.js";

const [CELL, STYLE, TYPE, VALUE, FORMULA, PHONETIC_RUN] = ["c", "s", "t", "v", "f", "rPh"].map(nameId);
/** The element that holds text has the name of the attribute that holds the type. */
const RUN_TEXT = TYPE;

/** The first letters of the values of `t`. That of a formula's text, `str`, counts as an inline text's. */
const Stored = { number: 0x6e, shared: 0x73, inline: 0x69, boolean: 0x62, error: 0x65, date: 0x64 } as const;
const ZERO = 0x30;
const MAX_DURATION_DAYS = 1e8;

/** The whole number that some bytes spell, or NaN. */
export function integerIn(bytes: Uint8Array, start: number, end: number): number {
  let value = start < end ? 0 : Number.NaN;
  for (let at = start; at < end; at++) {
    const digit = bytes[at] - ZERO;
    value = digit >= 0 && digit <= 9 ? value * 10 + digit : Number.NaN;
  }
  return value;
}

export class CellParser {
  /** Holds the inline texts of one row. */
  readonly texts = new TextBuilder();

  constructor(
    private readonly xml: XmlScanner,
    private readonly tables: CellTables,
  ) {}

  /** Called after the start tag. False if the window ends within the cell. */
  parse(cell: Cell): boolean {
    const { xml, texts } = this;
    const style = (xml.find(STYLE) && this.tables.styles[integerIn(xml.bytes, xml.start, xml.end)]) || PLAIN_STYLE;
    let stored: number = xml.find(TYPE) ? xml.bytes[xml.start] : Stored.number;
    if (stored === Stored.shared && xml.end - xml.start > 1) stored = Stored.inline;
    const start = texts.length;
    let isInValue = false;
    let isPhonetic = false;
    let hasValue = false;
    let hasFormula = false;
    for (let isOpen = !xml.isEmpty; isOpen; ) {
      const token = xml.next();
      if (token === MORE) return false;
      if (token === TEXT) {
        if (isInValue) xml.addText(texts);
        continue;
      }
      const { name } = xml;
      const opens = token === START && !xml.isEmpty;
      if (name === CELL && token !== END) throw corrupt("its XML is damaged.");
      if (name === PHONETIC_RUN) isPhonetic = opens;
      isInValue = opens && !isPhonetic && (name === VALUE || name === RUN_TEXT);
      hasValue ||= name === VALUE || name === RUN_TEXT;
      hasFormula ||= name === FORMULA;
      isOpen = name !== CELL;
    }
    cell.isBold = style.isBold;
    if (texts.length > start || (hasValue && stored === Stored.inline)) this.store(cell, stored, style, start);
    else cell.kind = hasFormula ? Kind.formula : Kind.empty;
    return true;
  }

  /** The value's bytes are those of `texts` from `start` on. */
  private store(cell: Cell, stored: number, style: Style, start: number): void {
    const { bytes, length } = this.texts;
    if (stored === Stored.inline || stored === Stored.error) {
      cell.kind = stored === Stored.error ? Kind.error : Kind.text;
      cell.text = bytes;
      cell.start = start;
      cell.end = length;
      return;
    }
    this.texts.length = start;
    let number = parseDouble(bytes, start, length);
    if (Number.isNaN(number)) {
      const text = bufferOf(bytes).toString("utf8", start, length).trim();
      if (stored === Stored.date) {
        this.storeIsoDate(cell, text, style);
        return;
      }
      number = /^(true|false)$/.test(text)
        ? Number(text === "true")
        : Number(text.replace(/INF$/i, "Infinity") || Number.NaN);
      if (Number.isNaN(number) && !/^nan$/i.test(text))
        throw corrupt(`a cell has ${JSON.stringify(text.slice(0, 40))} in place of a number.`);
    }
    cell.number = number;
    if (stored === Stored.shared) this.storeShared(cell);
    else if (stored === Stored.boolean) cell.kind = Kind.boolean;
    else this.storeNumber(cell, style, this.tables.isFrom1904);
  }

  private storeShared(cell: Cell): void {
    const { count, offsets, bytes } = this.tables.strings;
    const index = cell.number;
    if (!(Number.isInteger(index) && index >= 0 && index < count))
      throw corrupt("a cell refers to a text that the workbook lacks.");
    cell.kind = Kind.text;
    cell.text = bytes;
    cell.start = offsets[index];
    cell.end = offsets[index + 1];
  }

  /** A number that Excel cannot show as a date stays a number. */
  private storeNumber(cell: Cell, { shows, paddedDigits }: Style, isFrom1904: boolean): void {
    const { number } = cell;
    cell.kind = Kind.number;
    if (shows === "number") {
      if (paddedDigits > 0 && Number.isSafeInteger(number) && number >= 0)
        cell.setText(String(number).padStart(paddedDigits, "0"));
      return;
    }
    const length = Math.round(number * MILLIS_PER_DAY);
    const isTimeOfDay = number >= 0 && length < MILLIS_PER_DAY && (shows === "time" || !isFrom1904);
    if (shows === "duration" || isTimeOfDay) {
      cell.millis = length;
      if (Math.abs(number) < MAX_DURATION_DAYS) cell.kind = shows === "duration" ? Kind.duration : Kind.time;
      return;
    }
    cell.millis = wallClockOf(number, isFrom1904);
    if (!Number.isNaN(cell.millis))
      cell.kind = shows === "date" && cell.millis % MILLIS_PER_DAY === 0 ? Kind.date : Kind.dateTime;
  }

  /** Strict workbooks spell their dates out. */
  private storeIsoDate(cell: Cell, text: string, { shows }: Style): void {
    const [, day, time = "00:00"] = /^(\d{4}-\d\d-\d\d)(?:T([\d:.]+)Z?)?$/.exec(text) ?? [];
    cell.millis = Date.parse(`${day}T${time}Z`);
    cell.number = SERIAL_OF_1970 + cell.millis / MILLIS_PER_DAY;
    if (Number.isNaN(cell.millis)) cell.setText(text);
    else cell.kind = shows !== "dateTime" && cell.millis % MILLIS_PER_DAY === 0 ? Kind.date : Kind.dateTime;
  }
}
