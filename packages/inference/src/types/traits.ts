// What a column's values have shown so far, as bits. The type and the spelling follow from them.
import { type DataType, type DateOrder, decimalType } from "@millrace/core/connector";
import { COMMA, type DecimalMark, POINT } from "../values/spelled-number.js";

/** How one column writes what can be written in two ways. Unset where nothing says. Plain data. */
export interface Spelling {
  readonly decimalMark?: DecimalMark | undefined;
  readonly dateOrder?: DateOrder | undefined;
  /** Whether a value such as `1,234,567` or `1,234.5` proves that the column sets its thousands apart. */
  readonly showsGrouping?: boolean;
  /** Whether only other columns show `dateOrder`. */
  readonly isOrderBorrowed?: boolean;
}

export const Trait = {
  text: 1,
  boolean: 1 << 1,
  int: 1 << 2,
  long: 1 << 3,
  /** An integer beyond 64 bits. */
  huge: 1 << 4,
  /** An integer that a double would change. */
  inexact: 1 << 5,
  fraction: 1 << 6,
  /** A number that can be read only with this decimal mark. */
  pointMark: 1 << 7,
  commaMark: 1 << 8,
  /** Like `1.234` and `1,234`. */
  pointInDoubt: 1 << 9,
  commaInDoubt: 1 << 10,
  /** Like `555 123 456`, which may be a telephone number. */
  spaced: 1 << 11,
  date: 1 << 12,
  timestamp: 1 << 13,
  dayFirst: 1 << 14,
  monthFirst: 1 << 15,
  orderInDoubt: 1 << 16,
  /** Like `31/01/24`, whose century and order only a pattern can tell. */
  shortYear: 1 << 17,
  /** Like `7,120,305`, which may be a list. */
  groupedInteger: 1 << 18,
  /** Like `1,234.5`. */
  groupedFraction: 1 << 19,
  /** Like `12E3`, which may be a code. Programs write `1.2E4` or `1e+05`. */
  bareExponent: 1 << 20,
  usualExponent: 1 << 21,
  /** A fraction with more digits than a double holds. */
  rounded: 1 << 22,
  /** Like `+44`. */
  plusSign: 1 << 23,
  /** Only names an example: a fraction that ends in a zero. */
  padded: 1 << 24,
  // No value has the remaining traits. They record how a column's doubts were settled.
  /** `1.234` or `1,234` is taken for 1234. */
  assumedThousands: 1 << 25,
  /** Only other columns show the decimal mark, or the order of day and month. */
  borrowedMark: 1 << 26,
  borrowedOrder: 1 << 27,
  /** The column has dates that could be in either order, and others that go against the user's pattern. */
  contraryOrder: 1 << 28,
} as const;

const MARKS = Trait.pointMark | Trait.commaMark;
const ORDERS = Trait.dayFirst | Trait.monthFirst;
const PLAIN_NUMBER = Trait.int | Trait.long | Trait.huge | Trait.fraction;
const NUMBER = PLAIN_NUMBER | Trait.pointInDoubt | Trait.commaInDoubt | Trait.spaced;
const THOUSANDS = Trait.int | Trait.assumedThousands;
export const TIME = Trait.date | Trait.timestamp;

/** Whether `traits` has all the bits of `wanted`. */
export function covers(traits: number, wanted: number): boolean {
  return (traits & wanted) === wanted;
}

function isMixed(traits: number): boolean {
  return (traits & Trait.text) !== 0 || [NUMBER, TIME, Trait.boolean].filter((kind) => traits & kind).length > 1;
}

function markOf(traits: number): DecimalMark | undefined {
  return (traits & MARKS) === Trait.pointMark ? POINT : (traits & MARKS) === Trait.commaMark ? COMMA : undefined;
}

function orderOf(traits: number): DateOrder | undefined {
  const orders = traits & ORDERS;
  return orders === Trait.dayFirst ? "dayFirst" : orders === Trait.monthFirst ? "monthFirst" : undefined;
}

/** Whether the values show both decimal marks, or both orders of day and month. */
export function hasConflict(traits: number): boolean {
  return covers(traits, MARKS) || covers(traits, ORDERS);
}

/** The spelling that the traits show. */
export function spellingOf(traits: number): Spelling {
  return {
    decimalMark: markOf(traits),
    dateOrder: orderOf(traits),
    showsGrouping: (traits & (Trait.groupedInteger | Trait.groupedFraction)) !== 0,
    isOrderBorrowed: (traits & Trait.borrowedOrder) !== 0,
  };
}

function withMark(traits: number, fileMark: number, isCommaSeparated: boolean): number {
  if (traits & MARKS) return traits;
  if (isCommaSeparated && traits & Trait.pointInDoubt) return traits | Trait.pointMark;
  return fileMark === 0 ? traits : traits | fileMark | (traits & Trait.commaInDoubt ? Trait.borrowedMark : 0);
}

function withOrder(traits: number, fileOrder: number, stated: DateOrder | undefined): number {
  const own = orderOf(traits);
  const isContrary = own !== undefined && stated !== undefined && own !== stated;
  if (isContrary && traits & Trait.orderInDoubt) return traits | Trait.contraryOrder;
  if (traits & ORDERS || fileOrder === 0) return traits;
  return traits | (stated === undefined ? fileOrder | Trait.borrowedOrder : Trait[stated]);
}

/**
 * A column that does not show its own spelling takes that of the file's other columns, if they agree. The order that
 * the user has `stated` goes before theirs.
 */
export function withFileSpelling(
  columns: readonly number[],
  isCommaSeparated: boolean,
  stated: DateOrder | undefined,
): number[] {
  const shown = columns.reduce((all, traits) => (isMixed(traits) ? all : all | traits), 0);
  // Between commas, a point is the decimal mark unless something says otherwise.
  const pointByDefault = isCommaSeparated && shown & Trait.pointInDoubt && !(shown & MARKS) ? Trait.pointMark : 0;
  const mark = covers(shown, MARKS) ? 0 : (shown & MARKS) | pointByDefault;
  const order = covers(shown, ORDERS) ? 0 : shown & ORDERS;
  return columns.map((traits) => withOrder(withMark(traits, mark, isCommaSeparated), order, stated));
}

/** Replaces what was in doubt by what it means, where the spelling is known. */
export function settled(traits: number): number {
  const { decimalMark, dateOrder } = spellingOf(traits);
  let result = dateOrder === undefined ? traits : traits & ~Trait.orderInDoubt;
  if (decimalMark === undefined) return result;
  if (traits & Trait.pointInDoubt) result |= decimalMark === POINT ? Trait.fraction : THOUSANDS;
  if (traits & Trait.commaInDoubt) result |= decimalMark === COMMA ? Trait.fraction : THOUSANDS;
  return result & ~(Trait.pointInDoubt | Trait.commaInDoubt);
}

/** What is in doubt, if a doubt keeps the column as text. */
export function doubtOf(traits: number): "decimalMark" | "dateOrder" | undefined {
  if (isMixed(traits)) return undefined;
  if (traits & (Trait.orderInDoubt | Trait.shortYear | Trait.contraryOrder)) return "dateOrder";
  const isOnlySpaced = (traits & NUMBER) === Trait.spaced;
  const isPointOpen = covers(traits, Trait.pointInDoubt | MARKS);
  return traits & Trait.commaInDoubt || isOnlySpaced || isPointOpen ? "decimalMark" : undefined;
}

/** The narrowest type that holds values with these settled traits. `digits` is the length of the longest integer. */
export function typeOf(traits: number, digits: number, mayRound: boolean): DataType {
  if (isMixed(traits) || doubtOf(traits) !== undefined) return { kind: "string" };
  if (traits & (Trait.fraction | Trait.pointInDoubt)) {
    return { kind: traits & Trait.inexact && !mayRound ? "string" : "double" };
  }
  if (traits & Trait.huge) return decimalType(Math.max(digits, traits & Trait.long ? 20 : 0), 0);
  if (traits & NUMBER) return { kind: traits & Trait.long ? "long" : "int" };
  if (traits & TIME) return { kind: traits & Trait.timestamp ? "timestamp" : "date" };
  return { kind: traits & Trait.boolean ? "boolean" : "string" };
}
