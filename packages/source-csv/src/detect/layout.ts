import type { Warning } from "@millrace/core";
import { baseName, bufferOf, MillraceError, type TextFile } from "@millrace/core/connector";
import {
  ambiguousHeader,
  cellsOf,
  commonest,
  countTitles,
  type Expected,
  headerWarning,
  isHeaderVerdict,
  judgeHeader,
  matchCount,
  titleWarning,
  type Verdict,
} from "@millrace/inference";
import { SPACE } from "../marks.js";
import { type Dialect, withSeparator } from "../read/dialect.js";
import { quoteAdvice, withLine } from "../read/faults.js";
import type { Rules } from "../read/rules.js";
import { endOfLine, isLineBreak } from "../read/tokenizer.js";
import { Window } from "../read/window.js";
import { commentWarning, countLines } from "./layout-warnings.js";
import { type SampleRecord, sampleRecords } from "./sample.js";
import { chooseSeparator, type Reading, readSample, SAMPLED_RECORDS } from "./separator.js";

/** How one file is laid out. */
export interface Layout {
  readonly dialect: Dialect;
  readonly header: readonly string[] | undefined;
  /** Where the first record is in the text. */
  readonly dataStart: number;
  /** The number of fields in a record. Those from `namedWidth` on have no name, are empty so far, and may be missing. */
  readonly width: number;
  readonly namedWidth: number;
  /** The records above the header that were found to be titles. */
  readonly titles: readonly string[];
  /** What was assumed about the titles and the header. */
  readonly warnings: readonly Warning[];
  /** The first records below the header. */
  readonly firstRecords: readonly (readonly string[])[];
}

const SAMPLE_BYTES = 16 * 1024;
const PLAIN_RECORDS = 3;
const ENOUGH_BYTES = 2 ** 20;
const JSON_START = /^\s*(\[\s*)?\{\s*"[^"]*"\s*:/;
const SEPARATOR_LINE = /^"?sep=([^\r\n"])"?[,;\t]*[\r\n]/i;

/** Spark and Millrace name their files so. In these, every line is meant as a record. */
export function isEngineOutput(path: string): boolean {
  return /^part-\d{5}/.test(baseName(path));
}

function readStartOfFile(
  window: Window,
  stated: Dialect,
  rules: Rules,
  expected: Expected | undefined,
): Reading & { from: number } {
  const { options, marks, isSpark, isForeign } = rules;
  const start = bufferOf(window.bytes).toString("utf8", 0, Math.min(window.limit, 256));
  const declared = isSpark ? undefined : SEPARATOR_LINE.exec(start)?.[1];
  let from = 0;
  for (let left = options.skipRows || Number(declared !== undefined); left > 0 && from < window.limit; left--) {
    from = endOfLine(window.bytes, from);
  }
  if (isSpark || isForeign || marks.separator !== undefined)
    return { from, ...readSample(window, from, stated, rules) };
  if (options.quote === undefined && JSON_START.test(start)) {
    const hint = "Read it with the json format. If it is CSV, set the option sep.";
    throw new MillraceError("CORRUPT_FILE", "it looks like JSON, not CSV.", { hint });
  }
  if (declared !== undefined) return { from, ...readSample(window, from, withSeparator(stated, declared), rules) };
  return { from, ...chooseSeparator(window, from, stated, rules, expected) };
}

function verdictOnHeader(
  table: readonly SampleRecord[],
  path: string,
  rules: Rules,
  expected: Expected | undefined,
): Verdict {
  const known = rules.options.header ?? (rules.isSpark ? false : expected?.hasHeader);
  if (known !== undefined) return known ? "header" : "data";
  const [first, ...body] = table;
  const verdict = first.isBroken ? "data" : judgeHeader(first.cells, cellsOf(body), expected);
  if (verdict !== "unclear") return verdict;
  if (body.length === 0 && isEngineOutput(path) && expected?.fields === undefined) return "header";
  throw ambiguousHeader(first.cells);
}

/** The `width` and the `namedWidth`. Only a file that `isPadded` may have empty columns at its end. */
function widthsOf(
  table: readonly SampleRecord[],
  isHeader: boolean,
  isPadded: boolean,
  isSpark: boolean,
): [number, number] {
  const [first, ...body] = table;
  const usual = commonest((isHeader && body.length > 0 ? body : table).map(({ cells }) => cells.length));
  const own = isHeader || isSpark ? first.cells.length : usual;
  if (!isPadded) return [own, own];
  const filled = Math.max(...table.filter(({ cells }) => cells.length === usual).map((record) => record.filled), 1);
  if (!isHeader) return [own, filled];
  return [filled <= own ? Math.max(own, usual) : own, Math.max(1, first.filled)];
}

function layoutOf(
  reading: Reading & { from: number },
  sample: Window,
  path: string,
  rules: Rules,
  expected: Expected | undefined,
): Layout {
  const { options, isSpark } = rules;
  const { records, from } = reading;
  const isPadded = !isSpark && !isEngineOutput(path);
  const titles = isPadded && options.skipRows === undefined ? countTitles(records, options.header, expected) : 0;
  const table = records.slice(titles);
  const [first] = table;
  // Errors about the header take their line from here.
  sample.position = first.start;
  const verdict = verdictOnHeader(table, path, rules, expected);
  const isHeader = isHeaderVerdict(verdict);
  if (isHeader && first.isBroken) {
    const hint = quoteAdvice(options);
    throw new MillraceError("MALFORMED_RECORD", "a quote in the header is not closed at the end of its field.", {
      hint,
    });
  }
  const [width, namedWidth] = widthsOf(table, isHeader, isPadded, isSpark);
  // With one column, an empty line is how null is written; a file that quotes its empty strings shows that it does so.
  const quotesEmptyText = table.some(({ cells }) => cells[0] === "");
  const meansNull = !isSpark && (reading.dialect.skips === "spaces" || quotesEmptyText);
  const keepsEmptyLines = width === 1 && (options.skipBlankRows === undefined ? meansNull : !options.skipBlankRows);
  const titleTexts = records.slice(0, titles).map(({ cells, filled }) => cells.slice(0, filled).join(", "));
  const warnings = [
    titleWarning(titleTexts, countLines(sample.bytes.subarray(0, first.start)), path),
    (isHeader && isPadded ? commentWarning(table, sample.bytes, options, path) : undefined) ??
      headerWarning(verdict, first.cells, path),
  ];
  return {
    dialect: keepsEmptyLines ? { ...reading.dialect, skips: "nothing" } : reading.dialect,
    header: isHeader ? first.cells.map((cell) => (isSpark ? cell : cell.trim())) : undefined,
    dataStart: isHeader ? first.end : keepsEmptyLines ? from : first.start,
    width,
    namedWidth,
    titles: titleTexts,
    warnings: warnings.filter((warning) => warning !== undefined),
    firstRecords: cellsOf(table.slice(Number(isHeader))),
  };
}

/** Whether a quote follows nothing but spaces after a separator or a line break. */
function mayHaveLateQuote(text: Buffer, { quote, separator }: Dialect): boolean {
  const spaceAndQuote = Uint8Array.of(SPACE, quote);
  for (let at = text.indexOf(spaceAndQuote); at >= 0; at = text.indexOf(spaceAndQuote, at + 1)) {
    let before = at;
    while (before >= 0 && text[before] <= SPACE && !isLineBreak(text[before])) before--;
    const isAtFieldStart = before < 0 || isLineBreak(text[before]) || separator.includes(text[before]);
    if (isAtFieldStart || separator.some((byte) => byte <= SPACE)) return true;
  }
  return false;
}

/**
 * Most files of a folder start with just the expected names, and have no quote that could be meant in another way.
 * A few records are then enough, which matters where the files are many and small.
 */
function readPlainStart(
  window: Window,
  dialect: Dialect,
  { options }: Rules,
  expected: Expected | undefined,
): Reading | undefined {
  if (expected === undefined || options.header === false || options.skipRows !== undefined) return undefined;
  const records = sampleRecords(window, dialect, 0, PLAIN_RECORDS);
  const names = records[0]?.cells ?? [];
  const isRegular = records.every(({ cells, isBroken }) => cells.length === names.length && !isBroken);
  const hasAllNames = names.length === expected.names.length && matchCount(names, expected) === names.length;
  if (records.length < PLAIN_RECORDS || names.length < 2 || !isRegular || !hasAllNames) return undefined;
  const text = bufferOf(window.bytes).subarray(0, window.limit);
  const quote = String.fromCharCode(dialect.quote);
  return text.includes(`\\${quote}`) || mayHaveLateQuote(text, dialect) ? undefined : { dialect, records };
}

/** Where blank rows count, a file of empty lines is one column of nulls. */
function layoutOfEmptyLines(
  dialect: Dialect,
  dataStart: number,
  rules: Rules,
  expected: Expected | undefined,
): Layout | undefined {
  const areNulls = dialect.skips === "spaces" && !rules.isSpark && expected?.names.length === 1;
  if (!areNulls || (rules.options.header ?? expected.hasHeader) === true) return undefined;
  return {
    dialect: { ...dialect, skips: "nothing" },
    header: undefined,
    dataStart,
    width: 1,
    namedWidth: 1,
    titles: [],
    warnings: [],
    firstRecords: [],
  };
}

/** Reads the start of a file, and gives that too. There is no layout if the file has no record. */
export async function detectLayout(
  text: TextFile,
  path: string,
  rules: Rules,
  expected: Expected | undefined,
): Promise<{ layout: Layout | undefined; sample: Window }> {
  const keepsBlankRows = rules.options.skipBlankRows === undefined && isEngineOutput(path);
  const stated: Dialect = keepsBlankRows ? { ...rules.dialect, skips: "spaces" } : rules.dialect;
  const sample = new Window(stated.quote, SAMPLE_BYTES);
  const stream = text.stream();
  try {
    for (;;) {
      await sample.refill(stream);
      const plain = readPlainStart(sample, stated, rules, expected);
      if (plain !== undefined)
        return { layout: layoutOf({ ...plain, from: 0 }, sample, path, rules, expected), sample };
      const reading = readStartOfFile(sample, stated, rules, expected);
      const count = reading.records.length;
      const isEnough = count >= SAMPLED_RECORDS / 2 || (count > 0 && sample.bytes.length >= ENOUGH_BYTES);
      if (!isEnough && !sample.isAtEnd) continue;
      if (count > 0) return { layout: layoutOf(reading, sample, path, rules, expected), sample };
      return { layout: layoutOfEmptyLines(stated, reading.from, rules, expected), sample };
    }
  } catch (error) {
    throw await withLine(error, text, sample);
  } finally {
    await stream.close();
  }
}
