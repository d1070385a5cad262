// Finds where the table starts among a file's first records.
import type { Warning } from "@millrace/core";
import { quoted } from "../notices.js";
import { commonest, isBlank, kindOf } from "./cell-kinds.js";
import { type Expected, hasExpectedNames, isHeaderVerdict, judgeHeader, matchCount } from "./judge-header.js";

/** One of a file's first records. A record that starts after the end of the one before has blank lines above it. */
export interface SampleRecord {
  readonly cells: readonly string[];
  /** The number of cells up to the last that holds something. */
  readonly filled: number;
  readonly isBroken: boolean;
  readonly start: number;
  readonly end: number;
}

const MOST_TITLES = 20;
const COMMENT_START = /^\s*(#|\/\/|%|--\s)/;

function cellsInUse({ cells }: SampleRecord): number {
  return cells.filter((cell) => !isBlank(cell)).length;
}

/** The cells of the records that are whole. */
export function cellsOf(records: readonly SampleRecord[]): (readonly string[])[] {
  return records.filter(({ isBroken }) => !isBroken).map(({ cells }) => cells);
}

/** The first record with most of the expected names, or else the first that is as full as most. */
function firstFullRecord(records: readonly SampleRecord[], expected: Expected | undefined): number {
  const [first] = records;
  const hasAllNames = expected !== undefined && matchCount(first.cells, expected) === expected.names.length;
  if (hasAllNames && first.filled > 1 && expected.names.length > 1) return 0;
  const matches = records.map(({ cells, filled }) =>
    expected !== undefined && filled > 1 && hasExpectedNames(cells, expected) ? matchCount(cells, expected) : 0,
  );
  const most = Math.max(...matches);
  if (most > 0) return matches.indexOf(most);
  const lowerHalf = records.slice(records.length >>> 1);
  const usual = commonest(lowerHalf.map(({ filled }) => filled).reverse());
  return records.findIndex(({ filled }) => filled >= Math.max(2, usual));
}

/** In one column, a title shows only as one text too many above the values. */
function hasTitleAboveOneColumn(
  [title, name, ...values]: readonly SampleRecord[],
  expected: Expected | undefined,
): boolean {
  const isText = ({ cells }: SampleRecord): boolean => kindOf(cells[0]) === "text";
  if (values.length === 0 || !isText(title) || !isText(name) || values.some(isText)) return false;
  return !hasExpectedNames(title.cells, expected) && (title.end < name.start || hasExpectedNames(name.cells, expected));
}

/** Lines that start like comments are titles, however many separators they hold, if a sure header follows them. */
function countComments(records: readonly SampleRecord[], expected: Expected | undefined): number {
  const index = records.findIndex(({ cells }) => !COMMENT_START.test(cells[0]));
  if (index <= 0 || hasExpectedNames(records[0].cells, expected)) return 0;
  const [first, ...body] = records.slice(index);
  const isOfTable = body.length > 0 && first.cells.length === commonest(body.map(({ cells }) => cells.length));
  // A header may start with such a mark too, as `#id,name` does. A comment has a space after the mark, or another width.
  const last = records[index - 1].cells;
  const isComment = last.length !== first.cells.length || /^\s*\W+\s/.test(last[0]);
  return isOfTable && isComment && judgeHeader(first.cells, cellsOf(body), expected) === "header" ? index : 0;
}

/** With `header` set to true the first record is the header, unless it is plainly a title. */
function isStatedHeader(records: readonly SampleRecord[], index: number, expected: Expected | undefined): boolean {
  const isSetApart = records[index - 1].end < records[index].start;
  return cellsInUse(records[0]) > 1 && !isSetApart && !hasExpectedNames(records[index].cells, expected);
}

/**
 * How many records are titles: comments or narrower records above a header, or lone texts that a blank line sets apart.
 * Any other short first record is a damaged one.
 */
export function countTitles(
  records: readonly SampleRecord[],
  header: boolean | undefined,
  expected: Expected | undefined,
): number {
  if (header === false || records.length < 2) return 0;
  const comments = header === undefined ? countComments(records, expected) : 0;
  if (comments > 0) return comments;
  if (records.every(({ cells }) => cells.length === 1)) return Number(hasTitleAboveOneColumn(records, expected));
  const index = firstFullRecord(records, expected);
  if (index <= 0 || index > MOST_TITLES) return 0;
  if (header === true && isStatedHeader(records, index, expected)) return 0;
  const first = records[index];
  const titles = records.slice(0, index);
  const isTitle = (title: SampleRecord): boolean =>
    cellsInUse(title) < first.filled && !(title.isBroken && title.cells.length > 1);
  if (!titles.every(isTitle)) return 0;
  const verdict = judgeHeader(first.cells, cellsOf(records.slice(index + 1)), expected);
  if (isHeaderVerdict(verdict)) return index;
  const areLoneTexts = titles.every(({ cells, filled }) => filled === 1 && kindOf(cells[0]) === "text");
  const isSetApart = titles[index - 1].end < first.start;
  if (!areLoneTexts || hasExpectedNames(titles[0].cells, expected)) return 0;
  if (header === true) {
    return verdict === "unclear" && (isSetApart || first.filled > 2 || titles[0].cells.length === 1) ? index : 0;
  }
  return isSetApart && /\s/.test(titles[0].cells[0].trim()) ? index : 0;
}

/** The warning for titles that were skipped, which take up `lineCount` lines. */
export function titleWarning(titles: readonly string[], lineCount: number, file: string): Warning | undefined {
  if (titles.length === 0) return undefined;
  const rows = titles.length === 1 ? "a title row" : `${titles.length} title rows`;
  const advice = `If that is right, set the option skipRows to ${lineCount}. If not, set the option skipRows to 0.`;
  const message = `Skipped ${rows} above the header of ${file}, starting with ${quoted(titles[0])}. ${advice}`;
  return { code: "TITLE_ROWS_SKIPPED", message, file };
}
