// Tells a verdict on a header that the cells prove from one that goes by their style.
import { isSureName, isUsualName, styleOf } from "./cell-kinds.js";
import { type Column, isOddOneOut, isValue, namesValues, YEAR } from "./columns.js";

/** What people put in place of a missing number. */
const PLACEHOLDER = /^([-–—?.*]+|none|nil|unknown|missing|tbd|tba|pending|error|#[a-z/0]+[!?]|[<>]\s?[\d.]+)$/i;
const LETTER = /^[a-z]\d?$/i;

function isNamed({ top, below }: Column): boolean {
  return isSureName(top) && below.filter(isSureName).length <= below.length / 2;
}

/** The cell's letters and digits by their class, so that `AX-100` and `BX-25` have the same shape. */
function shapeOf(cell: string): string {
  return cell
    .replace(/\p{Lu}/gu, "A")
    .replace(/\p{Ll}/gu, "a")
    .replace(/\d+/g, "9");
}

/** Whether the names count up, as `a, b, c` and `V1, V2, V3` do. */
function isNumbered(columns: readonly Column[]): boolean {
  const tops = columns.map(({ top }) => top.toLowerCase());
  const stem = tops[0].replace(/\d+$/, "");
  const first = Number(tops[0].slice(stem.length) || Number.NaN);
  const isNext = (top: string, index: number): boolean =>
    top === `${stem}${first + index}` || top === String.fromCharCode(tops[0].charCodeAt(0) + index);
  return tops.length > 1 && tops.every(isNext);
}

function isSureAboveText(columns: readonly Column[]): boolean {
  const isAboveAddresses = ({ top, below }: Column): boolean =>
    below.length > 0 && styleOf(top) !== "address" && below.every((cell) => styleOf(cell) === "address");
  const isLetter = ({ top, below }: Column): boolean => LETTER.test(top) && !below.some((cell) => LETTER.test(cell));
  if (columns.some(isAboveAddresses) || isNumbered(columns) || columns.every(isLetter)) return true;
  const named = columns.filter(isNamed).length;
  if (named === columns.length || (named >= 2 && 2 * named >= columns.length)) return true;
  // Words and style are two signs, which together are enough.
  const hasUsualName = columns.some(({ top }) => isUsualName(top));
  return hasUsualName && columns.every((column) => isNamed(column) || isOddOneOut(column));
}

/** For a record that is judged a header: whether more than its style says so. */
export function isSurelyHeader(all: readonly Column[]): boolean {
  const columns = all.filter(({ topKind }) => topKind === "text");
  if (columns.some((column) => namesValues(column, 0.5) && !PLACEHOLDER.test(column.top))) return true;
  // Years or dates above figures could be a row, unless a name or an empty corner stands beside them.
  if (all.some(({ topKind }) => isValue(topKind))) return all[0].top === "" || columns.some(isNamed);
  return columns.length > 0 && isSureAboveText(columns);
}

function isProgression(cells: readonly string[]): boolean {
  const numbers = cells.map(Number);
  const step = numbers[1] - numbers[0];
  return step > 0 && numbers.every((number, index) => number === numbers[0] + index * step);
}

/** Whether the values of the first record could label their columns, as years, dates or `0, 1, 2` do. */
function couldBeLabels(all: readonly Column[]): boolean {
  const values = all.filter(({ topKind }) => isValue(topKind));
  const tops = values.map(({ top }) => top);
  const hasText = all.some(({ topKind }) => topKind === "text");
  if (!hasText && tops.every((top, index) => top === String(index))) {
    return tops.length > 1 || values[0].below.some((cell) => !/^-?\d+$/.test(cell));
  }
  if (values.some(({ kinds }) => kinds.length > 0 && !kinds.some(isValue))) return true;
  if (tops.length < 2) return false;
  const rises = tops.every((top, index) => index === 0 || Number(top) > Number(tops[index - 1]));
  if (rises && tops.every((top) => YEAR.test(top))) {
    return values.some(({ below }) => !below.every((cell) => YEAR.test(cell)));
  }
  const secondRow = values.flatMap(({ below }) => below.slice(0, 1));
  return tops.length > 2 && secondRow.length === tops.length && isProgression(tops) && !isProgression(secondRow);
}

/** For a record that is judged a row: whether it is so like the rows below that it cannot be a header. */
export function isSurelyData(all: readonly Column[]): boolean {
  const texts = all.filter(({ topKind }) => topKind === "text");
  const hasName = texts.some(
    (column) => isUsualName(column.top) && isNamed(column) && !column.below.includes(column.top),
  );
  if (hasName || texts.some((column) => namesValues(column, 1))) return false;
  if (all.some(({ topKind }) => isValue(topKind))) return !couldBeLabels(all);
  if (texts.length === 0) return true;
  const isLikeOthers = ({ top, below }: Column): boolean =>
    below.includes(top) || styleOf(top) === "address" || (/\d/.test(top) && below.map(shapeOf).includes(shapeOf(top)));
  return (
    !isNumbered(texts) &&
    texts.some(isLikeOthers) &&
    !texts.some((column) => column.below.length > 1 && isOddOneOut(column))
  );
}
