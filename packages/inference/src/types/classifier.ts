import { SpelledTime, valueParser } from "@millrace/core/connector";
import type { ValueRules } from "../rules.js";
import type { TextCell } from "../values/cell.js";
import { losesDigits } from "../values/double-digits.js";
import { COMMA, type DecimalMark, PLUS, POINT, SPACE, SpelledNumber, ZERO } from "../values/spelled-number.js";
import { isFullDate } from "../values/time-watcher.js";
import { Trait } from "./traits.js";

const EXACT_DIGITS = 15;
const MOST_DECIMAL_DIGITS = 38;
/** With a plus sign, this many digits are a telephone number. */
const TELEPHONE_DIGITS = 7;
const ORDER_TRAITS = { plain: 0, either: Trait.orderInDoubt, dayFirst: Trait.dayFirst, monthFirst: Trait.monthFirst };
const IP_ADDRESS = /^(?:(?:1\d\d|2[0-4]\d|25[0-5]|\d\d?)(?:\.|$)){4}$/;
const SHORT_YEAR = /^\d\d?(\/\d\d?\/|-[a-z]{3}-)\d\d(?<time> \d\d?:\d\d.*)?$/i;
const SPARK_DATE = /^\d{4}-\d\d-\d\d$/;
const SPARK_DOUBLE = /^\s*[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?[dDfF]?\s*$/;

/** What one cell shows. */
export interface Observation {
  traits: number;
  /** The length of an integer beyond 64 bits, or 0. */
  hugeDigits: number;
  /** The digits after the decimal mark of a number without an exponent, or 0. */
  places: number;
  /** Whether the last of those digits is a zero. */
  isPadded: boolean;
  /** The number in its plain form, if it has such digits. */
  plain: string;
}

/** The value of a word for NaN or an infinity. */
export function namedDouble(text: string, { options, isSpark }: ValueRules): number | undefined {
  if (text === (options.nanValue ?? "NaN")) return Number.NaN;
  if (text === (options.positiveInf ?? "Inf")) return Infinity;
  if (text === (options.negativeInf ?? "-Inf")) return -Infinity;
  const words = isSpark ? /^[+-]?(NaN|Infinity)$/ : /^[+-]?(NaN|nan|NAN|Inf|inf|INF|[iI]nfinity)$/;
  if (!words.test(text)) return undefined;
  if (/nan/i.test(text)) return Number.NaN;
  return text[0] === "-" ? -Infinity : Infinity;
}

/** Tells what single cells show. */
export class Classifier {
  private readonly number = new SpelledNumber();
  private readonly time = new SpelledTime();
  private readonly scratch = new Int32Array(2);
  private readonly castToTimestamp: ReturnType<typeof valueParser>;
  private seen!: Observation;

  constructor(private readonly rules: ValueRules) {
    this.castToTimestamp = valueParser({ kind: "timestamp" }, rules.zone);
  }

  /** Classifies a cell that is not null, and has no spaces around it. */
  observe(cell: TextCell): Observation {
    this.seen = { traits: 0, hugeDigits: 0, places: 0, isPadded: false, plain: "" };
    const asNumber = this.rules.isSpark ? this.sparkNumber(cell.value()) : this.spelledNumber(cell);
    this.seen.traits = asNumber || this.timeTraits(cell) || this.wordTraits(cell.value());
    return this.seen;
  }

  private wordTraits(text: string): number {
    if (/^(true|false)$/i.test(text)) return Trait.boolean;
    return namedDouble(text, this.rules) === undefined ? Trait.text : Trait.fraction;
  }

  private sparkNumber(text: string): number {
    if (/^[+-]?\d+$/.test(text)) return this.integerTraits(text);
    return SPARK_DOUBLE.test(text) ? Trait.fraction | Trait.pointMark : 0;
  }

  private spelledNumber(cell: TextCell): number {
    const { number } = this;
    const { decimalMark } = this.rules;
    const traits = this.numberTraits(cell, decimalMark ?? POINT);
    if (decimalMark !== undefined) {
      return traits && traits | (decimalMark === POINT ? Trait.pointMark : Trait.commaMark);
    }
    if (traits === 0) {
      const withComma = this.numberTraits(cell, COMMA);
      return withComma === 0 || IP_ADDRESS.test(cell.value()) ? 0 : withComma | Trait.commaMark;
    }
    if (number.couldBeFraction) return Trait.commaInDoubt;
    if (number.couldBeThousands) return Trait.pointInDoubt;
    return number.hasDecimalMark || number.groupMark === COMMA ? traits | Trait.pointMark : traits;
  }

  /** 0 also for a number whose text says more than its value, as `007` does. */
  private numberTraits(cell: TextCell, mark: DecimalMark): number {
    const { number } = this;
    if (!number.scan(cell, mark) || number.hasLeadingZero) return 0;
    if (!number.isInteger) return this.fractionTraits();
    const hasPlus = number.plain[0] === PLUS;
    if (hasPlus && number.wholeDigits >= TELEPHONE_DIGITS) return 0;
    const { groupMark } = number;
    // Lists, versions and telephone numbers are set apart by these marks too.
    const couldBeList = groupMark === COMMA || groupMark === POINT || groupMark === SPACE;
    const style = (hasPlus ? Trait.plusSign : 0) | (couldBeList ? Trait.groupedInteger : 0);
    const isSpaced = groupMark === SPACE && this.rules.decimalMark === undefined;
    if (number.wholeDigits <= 9) return style | (isSpaced ? Trait.spaced : Trait.int);
    const size = isSpaced ? 0 : this.integerTraits(number.text());
    return size && size | style;
  }

  private fractionTraits(): number {
    const { number, seen } = this;
    const plain = number.text();
    if (number.hasExponent && !Number.isFinite(Number(plain))) return 0;
    let traits: number = Trait.fraction;
    if (number.groupMark !== 0) traits |= Trait.groupedFraction;
    if (losesDigits({ text: number.plain, start: 0, end: number.length })) traits |= Trait.rounded;
    if (number.hasExponent) return traits | (/^\d+e\d/.test(plain) ? Trait.bareExponent : Trait.usualExponent);
    seen.places = number.places;
    seen.isPadded = number.plain[number.length - 1] === ZERO;
    seen.plain = plain;
    return traits;
  }

  private integerTraits(text: string): number {
    const value = Number(text);
    if ((value | 0) === value) return Trait.int;
    const digits = text.replace(/^[+-]?0*/, "");
    if (digits.length <= EXACT_DIGITS) return Trait.long;
    if (digits.length > MOST_DECIMAL_DIGITS) return this.rules.isSpark ? Trait.fraction : 0;
    const inexact = String(Math.abs(value)) === digits ? 0 : Trait.inexact;
    if (BigInt.asIntN(64, BigInt(text)) === BigInt(text)) return Trait.long | inexact;
    this.seen.hugeDigits = digits.length;
    return Trait.huge | inexact;
  }

  private timeTraits(cell: TextCell): number {
    const { text, start, end } = cell;
    const { patterns, options, zone, isSpark } = this.rules;
    const prefersDate = options.preferDate !== false;
    if (prefersDate && patterns.date && !Number.isNaN(patterns.date.readDate(text, start, end))) return Trait.date;
    const { time } = this;
    const isSpelled = time.scan(text, start, end) && (!isSpark || SPARK_DATE.test(cell.value()));
    const order = isSpelled ? ORDER_TRAITS[time.order] : 0;
    // Eight digits are a date only where the schema says so.
    if (isSpelled && end - start === 8 && !isFullDate(cell)) return 0;
    if (patterns.timestamp?.readTimestamp(text, start, end, zone, this.scratch, 0)) return Trait.timestamp;
    if (isSpelled && !time.hasTime && prefersDate && !patterns.date) return Trait.date | order;
    if (patterns.timestamp) return 0;
    if (isSpelled) return Trait.timestamp | order;
    const shortYear = isSpark ? null : SHORT_YEAR.exec(cell.value());
    if (shortYear !== null)
      return Trait.shortYear | (shortYear.groups?.time === undefined ? Trait.date : Trait.timestamp);
    const mayBeCast = isSpark || /^\d{4}-\d\d-\d\d[ T]\d\d:/.test(cell.value());
    return mayBeCast && this.castToTimestamp(cell.value()) !== undefined ? Trait.timestamp : 0;
  }
}
