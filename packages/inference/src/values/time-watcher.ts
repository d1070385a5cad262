// Dates and times that can be read, but not without a guess or a loss.
import { type DateOrder, SpelledTime, timeZone } from "@millrace/core/connector";
import { quoted } from "../notices.js";
import type { TimeKind, ValueRules } from "../rules.js";
import { type ByteSpan, textOf } from "./cell.js";
import { PATTERN_OPTIONS, patternAdvice } from "./patterns.js";
import { COMMA, POINT, ZERO } from "./spelled-number.js";

/** CAST also reads a bare year, which would turn any number into a date. */
export const STARTS_WITH_DATE = /^[+-]?\d{4,7}-\d\d?-\d\d?([ T]\d|$)/;

const COLON = 0x3a;
const MICROSECOND_PLACES = 6;
const ZONE_ABBREVIATION = /^(.*:\d\d(?:\.\d*)?\s*)([A-Za-z]{3,4})$/;
/** Each of these has one meaning, in every season. */
const SURE_ABBREVIATIONS = /^(UTC|GMT|EST|MST|HST|JST)$/i;
const PLAUSIBLE_YEAR = /^(1[5-9]|2[01])\d\d$/;

const spelled = new SpelledTime();

/** Whether inference may take the text for a date: it has a day, and is more than digits, unlike `34567`. */
export function isFullDate(cell: ByteSpan): boolean {
  if (!spelled.scan(cell.text, cell.start, cell.end)) return /^\d{4}-\d\d?-\d\d?[ T]\d/.test(textOf(cell));
  return cell.end - cell.start !== 8 || !/^\d+$/.test(textOf(cell));
}

function hasNanoseconds({ text, start, end }: ByteSpan): boolean {
  let mark = end - MICROSECOND_PLACES - 2;
  while (mark > start && !((text[mark] === POINT || text[mark] === COMMA) && text[mark - 3] === COLON)) mark--;
  if (mark <= start) return false;
  for (let at = mark + 1; at < end && (text[at] - ZERO) >>> 0 <= 9; at++) {
    if (at > mark + MICROSECOND_PLACES && text[at] !== ZERO) return true;
  }
  return false;
}

function orderName(order: DateOrder): string {
  return order === "dayFirst" ? "the day first" : "the month first";
}

/** Looks at the values of one column that are not in plain ISO form, and notes a warning for each kind of doubt. */
export class TimeWatcher {
  constructor(
    private readonly column: string,
    private readonly kind: TimeKind,
    private readonly rules: ValueRules,
  ) {}

  /** Call this for each value that has been read. */
  checkPrecision(cell: ByteSpan): void {
    if (this.kind === "date" || this.rules.isSpark || !hasNanoseconds(cell)) return;
    const describe = (): string =>
      `has nanoseconds, as in ${quoted(textOf(cell))}, and a timestamp keeps microseconds. ` +
      "Declare the column as string to keep every digit.";
    this.rules.notices.add("NANOSECONDS_DROPPED", this.column, describe);
  }

  /** Call this for a date that was read in `order`. `isBorrowed` is true if only other columns show that order. */
  checkOrder(cell: ByteSpan, order: DateOrder, isBorrowed: boolean): void {
    const { rules, kind } = this;
    const isContrary = rules.dateOrder !== undefined && rules.dateOrder !== order;
    if (!isContrary && !isBorrowed) return;
    const describe = (): string => {
      const example = textOf(cell);
      const reason = isContrary ? "unlike the pattern that is set" : "as other columns have it";
      return `reads ${quoted(example)} with ${orderName(order)}, ${reason}. ${patternAdvice(kind, example, order, rules)}`;
    };
    rules.notices.add("DATE_ORDER_ASSUMED", this.column, describe);
  }

  /** Call this for a text that CAST can read. Gives the text to hand to CAST, for which `BST` would be Bangladesh. */
  forCast(text: string): string {
    if (this.rules.isSpark) return text;
    if (/^[+-]?\d+$/.test(text) && !PLAUSIBLE_YEAR.test(text)) {
      const describe = (): string => `reads ${quoted(text)} as a year. Declare the column as string to keep the text.`;
      this.rules.notices.add("NUMBER_READ_AS_YEAR", this.column, describe);
    }
    const [, clock, abbreviation] = (this.kind === "timestamp" && ZONE_ABBREVIATION.exec(text)) || [];
    if (abbreviation === undefined || SURE_ABBREVIATIONS.test(abbreviation)) return text;
    const region = abbreviation.toUpperCase() === "BST" ? "Europe/London" : abbreviation;
    const describe = (): string => {
      const { id } = timeZone(region);
      const pattern = clock
        .trim()
        .replace(/^\S+?([ T])\d+:\d+:\d+/, (_, gap) => `yyyy-MM-dd${gap === "T" ? "'T'" : " "}HH:mm:ss`);
      const literal = `${pattern.replace(/\d/g, "S")}${clock.slice(clock.trimEnd().length)}'${abbreviation}'`;
      return (
        `reads ${quoted(text)} in the zone ${id}, though an abbreviation can stand for several offsets. ` +
        `Set the option ${PATTERN_OPTIONS.timestamp} to "${literal}" and the option timeZone to the zone that is meant, ` +
        "or declare the column as string."
      );
    };
    this.rules.notices.add("TIME_ZONE_ASSUMED", this.column, describe);
    return clock + region;
  }
}
