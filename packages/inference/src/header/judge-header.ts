// Judges whether a record is a header, by how it differs from the records below it.
import type { Warning } from "@millrace/core";
import { type Field, MillraceError } from "@millrace/core/connector";
import { quoted } from "../notices.js";
import { commonest, isBlank, isUsualName, kindOf, styleOf } from "./cell-kinds.js";
import { isSurelyData, isSurelyHeader } from "./certainty.js";
import { headerKey, isPositionalName } from "./column-names.js";
import { type Cells, type Column, columnsOf, isOddOneOut, isValue, namesValues, YEAR } from "./columns.js";

/** A likely verdict goes by style alone, and deserves a warning. */
export type Verdict = "header" | "likelyHeader" | "unclear" | "likelyData" | "data";

/** The columns that the file is expected to have: from the user's schema, or from inference. */
export interface Expected {
  readonly names: readonly string[];
  /** Only for the user's schema. */
  readonly fields?: readonly Field[];
  /** What inference found, if it found the same in every file. */
  readonly hasHeader?: boolean | undefined;
}

const NAME_START = /^[\p{L}_#]/u;
const BOOLEAN_WORD = /^(y|n|t|f|yes|no)$/i;
const LONGEST_NAME = 128;

/** How many of the expected names the record has. Case never matters here. */
export function matchCount(cells: Cells, { names }: Expected): number {
  const keys = new Set(cells.map((cell) => headerKey(cell, false)));
  return names.filter((name) => keys.has(headerKey(name, false))).length;
}

/** Whether the record has at least half of the expected names, or has only such names. */
export function hasExpectedNames(cells: Cells, expected: Expected | undefined): boolean {
  if (expected === undefined) return false;
  const matches = matchCount(cells, expected);
  const named = cells.filter((cell) => !isBlank(cell));
  if (matches === 0) return false;
  if (matches === named.length || (matches === expected.names.length && matches > 1)) return true;
  return 2 * matches >= expected.names.length && named.every((cell) => kindOf(cell) === "text");
}

/** Years or dates above figures, or numbers that count up after a name, as in a table with a column for each. */
function hasLabels(columns: readonly Column[]): boolean {
  const values = columns.filter(({ topKind }) => isValue(topKind));
  const isLabel = ({ top, topKind, below, kinds }: Column): boolean =>
    below.length > 0 &&
    (YEAR.test(top) ? !below.some((cell) => YEAR.test(cell)) : topKind === "time" && !kinds.includes("time"));
  const countsUp = values.every(({ top }, index) => index === 0 || Number(top) === Number(values[index - 1].top) + 1);
  const followsName = isUsualName(columns[0].top) && !columns[0].below.some(isUsualName);
  if (values.length >= 2 && countsUp && followsName) return true;
  const hasNames = columns.some(
    ({ top, topKind, kinds }) => topKind === "text" && (isUsualName(top) || kinds.some(isValue)),
  );
  return values.every(isLabel) && (hasNames || (values.length >= 2 && (countsUp || values[0].topKind === "time")));
}

function isLikeValues({ top, below }: Column): boolean {
  if (below.includes(top) || top.length > LONGEST_NAME || styleOf(top) === "address") return true;
  return (
    styleOf(top) === "digits" && !isUsualName(top) && below.length > 0 && commonest(below.map(styleOf)) === "digits"
  );
}

/** Where no column holds numbers, dates or booleans. */
function judgeText(all: readonly Column[], trustsLetters: boolean): Verdict {
  const columns = all.filter(({ topKind }) => topKind === "text");
  if (columns.length === 0) return "data";
  const isAlphabet =
    columns.length > 1 && columns.every(({ top }, index) => top.toLowerCase() === String.fromCharCode(97 + index));
  const isLetter = ({ top, below }: Column): boolean =>
    /^[a-z]\d?$/i.test(top) && (isAlphabet || !below.some((cell) => /^[a-z]\d?$/i.test(cell)));
  const isNamed = (column: Column): boolean =>
    (isUsualName(column.top) && column.below.filter(isUsualName).length <= column.below.length / 2) ||
    (trustsLetters && isLetter(column));
  const likeValues = columns.filter(isLikeValues).length;
  if (columns.every(isNamed) && likeValues < columns.length) return "header";
  if (columns.length > 1 && likeValues === 0 && columns.every(isOddOneOut)) return "header";
  const likeNames = columns.filter((column) => isNamed(column) || (column.below.length >= 2 && isOddOneOut(column)));
  const isAboveCodes = ({ top, below }: Column): boolean =>
    below.length > 0 &&
    below.every((cell) => /digits|address/.test(styleOf(cell))) &&
    !/digits|address/.test(styleOf(top));
  const isHeader = 2 * likeNames.length >= columns.length || columns.some(isAboveCodes);
  if (likeValues > 0) return isHeader && likeNames.length > likeValues ? "unclear" : "data";
  return isHeader ? "header" : "unclear";
}

function judgeAlone(columns: readonly Column[]): Verdict {
  if (!columns.some(({ topKind }) => isValue(topKind))) {
    return columns.some((column) => namesValues(column, 0.5)) ? "header" : judgeText(columns, true);
  }
  if (hasLabels(columns)) return "header";
  // A name among values is a bad value if they are many more.
  const names = columns.filter((column) => namesValues(column, 1) && !/\d/.test(column.top));
  const values = columns.filter(({ topKind }) => isValue(topKind));
  const isOutvoted = values.length >= 3 * names.length && !names.some(({ top }) => isUsualName(top));
  return isOutvoted ? "data" : "unclear";
}

/** The record has none or few of the schema's names. Taking data for a header would lose a row, so that needs proof. */
function judgeBySchema(columns: readonly Column[], fields: readonly Field[], matches: number): Verdict {
  if (columns.some(({ topKind }) => isValue(topKind))) return hasLabels(columns) ? "header" : "data";
  const isTyped = (index: number): boolean => !["string", "binary"].includes(fields[index]?.type.kind ?? "string");
  const misfits = columns.filter((column, index) => {
    const couldBeName = column.topKind === "text" && NAME_START.test(column.top) && !BOOLEAN_WORD.test(column.top);
    return couldBeName && (isTyped(index) || namesValues(column, 1));
  });
  const usualNames = columns.filter(({ top }) => isUsualName(top)).length;
  if (matches > 0 && (misfits.length > 0 || judgeText(columns, false) !== "data")) return "header";
  if (misfits.length === 0) {
    return 2 * usualNames > columns.length && judgeText(columns, false) === "header" ? "unclear" : "data";
  }
  if (misfits.some(({ top }) => isUsualName(top))) return "header";
  if (misfits.length >= 2 && !columns.some(isLikeValues)) return "header";
  // One misfit may be one bad value, so the other columns decide.
  return judgeText(
    columns.filter((column) => !misfits.includes(column)),
    true,
  ) === "header"
    ? "header"
    : "data";
}

/** With a schema, a record that fits it is data unless it clearly looks like names. */
function gradeBySchema(verdict: Verdict, columns: readonly Column[], fields: readonly Field[]): Verdict {
  const hasValues = columns.some(({ topKind }) => isValue(topKind));
  if (verdict === "header") return hasValues && !isSurelyHeader(columns) ? "likelyHeader" : verdict;
  if (verdict !== "data" || columns.length !== fields.length) return verdict;
  const isInDoubt = hasValues ? !isSurelyData(columns) : judgeText(columns, false) === "header";
  return isInDoubt ? "likelyData" : verdict;
}

function grade(verdict: Verdict, columns: readonly Column[]): Verdict {
  if (verdict === "header") return isSurelyHeader(columns) ? verdict : "likelyHeader";
  return verdict === "data" && !isSurelyData(columns) ? "likelyData" : verdict;
}

/** Whether the record is to be read as a header. */
export function isHeaderVerdict(verdict: Verdict): boolean {
  return verdict === "header" || verdict === "likelyHeader";
}

/** The warning for a verdict on the `first` record of a file, if the verdict is only likely. */
export function headerWarning(verdict: Verdict, first: Cells, file: string): Warning | undefined {
  if (verdict !== "likelyHeader" && verdict !== "likelyData") return undefined;
  const isHeader = verdict === "likelyHeader";
  const message =
    `The first record of ${file}, ${quoted(first.join(", "))}, is read as ${isHeader ? "the header" : "a row"}, by its style alone. ` +
    `If it is ${isHeader ? "a row" : "the header"}, set the option header to ${!isHeader}. If not, set the option header to ${isHeader}.`;
  return { code: "HEADER_ASSUMED", message, file };
}

/** Judges the `first` record of a table, given some of the records below it. */
export function judgeHeader(first: Cells, body: readonly Cells[], expected: Expected | undefined): Verdict {
  if (hasExpectedNames(first, expected)) return "header";
  if (first.every((cell) => isPositionalName(cell.trim()))) return "header";
  // One cell above a wider table is a damaged record or a title, but no header.
  const isNarrow = first.length === 1 && body.length > 0 && body.every((cells) => cells.length > 1);
  if (isNarrow && expected?.names.length !== 1) return "data";
  const columns = columnsOf(first, body);
  if (expected?.fields !== undefined) {
    const verdict = judgeBySchema(columns, expected.fields, matchCount(first, expected));
    return gradeBySchema(verdict, columns, expected.fields);
  }
  const verdict = judgeAlone(columns);
  // Earlier files had no header.
  const followsData = expected?.names.every(isPositionalName) && !columns.some((column) => namesValues(column, 1));
  return followsData && (verdict === "unclear" || !first.every(isUsualName)) ? "data" : grade(verdict, columns);
}

/** The error for a first record whose verdict is unclear. */
export function ambiguousHeader(first: Cells): MillraceError {
  const shown = JSON.stringify(first.join(", ").slice(0, 120));
  return new MillraceError("AMBIGUOUS_HEADER", `the first record, ${shown}, could be a header or data.`, {
    hint: "Set the option header to true or false.",
  });
}
